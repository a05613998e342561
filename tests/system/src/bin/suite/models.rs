// SPDX-License-Identifier: GPL-2.0

//! Each model with its example device tree, on each machine.

use crate::{assert_all_in, assert_no_message, facts, Suite};
use anyhow::Result;
use lvds_check::{Channel, Nanos};
use system_tests::{variations::HOGS, Board, Guest, Kernel, Outcome, Picture};

#[derive(Clone, Copy)]
struct Expected {
    model: &'static str,
    pixels: (usize, usize),
    /// As modetest lists them: both directions' active, sync start, sync end and total; clock.
    timing: &'static str,
    millimetres: &'static str,
    pwm_period: Option<Nanos>,
    /// The least milliseconds from VDD to light, and from light to the end of LVDS.
    floors: [f64; 2],
}

const EXPECTED: [Expected; 4] = [
    Expected {
        model: "b089aw01",
        pixels: (1024, 600),
        timing: "1024 1048 1184 1344 600 603 604 625 50400",
        millimetres: "195x113",
        pwm_period: Some(5_000_000),
        floors: [250.0, 110.0],
    },
    Expected {
        model: "b101ew05",
        pixels: (1280, 800),
        timing: "1280 1288 1298 1408 800 803 804 816 68930",
        millimetres: "217x136",
        pwm_period: Some(2_000_000),
        floors: [220.0, 220.0],
    },
    Expected {
        model: "b133ew04",
        pixels: (1280, 800),
        timing: "1280 1328 1360 1440 800 803 809 823 72500",
        millimetres: "286x179",
        pwm_period: None,
        floors: [200.0, 200.0],
    },
    Expected {
        model: "b133xw01",
        pixels: (1366, 768),
        timing: "1366 1411 1443 1456 768 771 777 793 69300",
        millimetres: "293x165",
        pwm_period: Some(1_000_000),
        floors: [220.0, 220.0],
    },
];

pub fn add(suite: &mut Suite) {
    for (index, expected) in EXPECTED.into_iter().enumerate() {
        let model = expected.model;
        let on_the_bridge = move |kernel| on_the_virtual_bridge(kernel, expected, index % 2 == 0);
        suite.add(format!("{model}_on_the_debug_kernel"), move || {
            on_the_bridge(Kernel::Debug)
        });
        suite.add_on_every_series(model, on_the_bridge);
        suite.add(format!("{model}_on_imx6ul"), move || {
            with_picture(Guest::new(Kernel::Imx6ul, model), expected)
        });
        suite.add(format!("{model}_with_a_saturated_cpu"), move || {
            // Slow instructions make the busy loops cheap to emulate.
            let guest = Guest::new(Kernel::Imx6ul, model).icount_shift(4);
            guest
                .run(&format!(
                    "load_driver; {HOGS}; client cycles=5; killall yes"
                ))?
                .pins()
                .assert_cycles(5);
            Ok(())
        });
        suite.add(format!("{model}_without_high_resolution_timers"), move || {
            let guest = Guest::new(Kernel::Imx6ul, model).kernel_arguments("highres=off");
            let outcome = guest.run("load_driver; client cycles=5; section timers; grep resolution /proc/timer_list")?;
            assert!(outcome.section("timers").contains(" 10000000 nsecs"));
            outcome.pins().assert_cycles(5);
            Ok(())
        });
    }
    suite.add("b101ew05_on_imx6ul_with_the_lts_kernel", || {
        with_picture(
            Guest::new(Kernel::Lts, "b101ew05").on(Board::Encoder),
            EXPECTED[1],
        )
    });
    suite.add("b133xw01_runs_at_50_hz", || {
        let outcome = Guest::quick("b133xw01")
            .run("load_driver; section query; client query mode=1 cycles=2")?;
        assert_eq!(
            facts(outcome.section("query"), "mode"),
            [
                "1366x768 in 1456x793 at 69300 kHz, preferred",
                "1366x768 in 1456x793 at 57731 kHz"
            ]
        );
        assert!(outcome.recorded("link ")[0].contains("57731 kHz"));
        outcome.pins().assert_cycles(2);
        Ok(())
    });
}

fn on_the_virtual_bridge(
    kernel: Kernel,
    expected: Expected,
    host_makes_connector: bool,
) -> Result<()> {
    let attachment = if host_makes_connector {
        "&display { test,no-connector; };"
    } else {
        ""
    };
    let outcome = exercise(
        Guest::new(kernel, expected.model).dts(attachment),
        expected,
        "",
    )?;
    let [.., htotal, _, _, _, vtotal, clock] = expected.timing.split(' ').collect::<Vec<_>>()[..]
    else {
        unreachable!()
    };
    let (width, height) = expected.pixels;
    let link = format!("{width}x{height} in {htotal}x{vtotal} at {clock} kHz, format 0x1010 jeida-18, flags 0x2, 6 bpc");
    assert_eq!(outcome.recorded("link ")[..3], [&link; 3]);
    Ok(())
}

fn exercise(guest: Guest, expected: Expected, more: &str) -> Result<Outcome> {
    let dimming = "client on 'mark min; brightness 1' 'mark max; brightness 255' 'mark zero; brightness 0' 'mark done'";
    let outcome = guest.run(&format!(
        r#"modprobe "$(cat $PANEL/modalias)"; await_display
        section modetest; modetest -M "$(display_name)" -c
        mark cycles; client cycles=3
        mark rest; {more}
        {}"#,
        if expected.pwm_period.is_some() {
            dimming
        } else {
            ""
        }
    ))?;
    assert_no_message(&outcome);

    let listing = outcome
        .section("modetest")
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ");
    let mode = format!(
        "{} flags: nhsync, nvsync; type: preferred, driver",
        expected.timing
    );
    for part in [&mode, &format!("connected LVDS-1 {}", expected.millimetres)] {
        assert!(listing.contains(part), "no '{part}' in {listing}");
    }

    let pins = outcome.pins();
    pins.during("cycles").assert_cycles(3);
    pins.assert_kept();
    if let Some(period) = expected.pwm_period {
        assert_eq!(pins.during("cycles").pulses(), [(period, 79.4); 3]);
        assert_eq!(pins.during("least").pulses(), [(period, 5.0)]);
        assert_eq!(pins.during("most").pulses(), [(period, 100.0)]);
        assert_eq!(pins.during("zero").order(), "en- pwm- vled-");
        assert_eq!(pins.during("zero").left_on(), [Channel::Vdd, Channel::Lvds]);
        assert!(outcome
            .trace_in("zero")
            .any(|line| line.contains("pwm_apply")
                && line.contains("duty_cycle=0 ")
                && line.contains("enabled=1")));
    }
    Ok(outcome)
}

fn with_picture(guest: Guest, expected: Expected) -> Result<()> {
    let outcome = exercise(guest, expected, "with_test_picture screenshot")?;
    let (pins, [up, down]) = (outcome.pins().during("cycles"), expected.floors);
    assert_all_in(
        &pins.gaps((Channel::Vdd, true), (Channel::En, true)),
        up..=up + 3.0,
    );
    assert_all_in(
        &pins.gaps((Channel::En, false), (Channel::Lvds, false)),
        down..=down + 3.0,
    );
    let picture = &outcome.pictures[0];
    assert_eq!((picture.width, picture.height), expected.pixels);
    assert_colour_bars(picture);
    Ok(())
}

/// Grey, yellow, cyan, green, magenta, red and blue.
fn assert_colour_bars(picture: &Picture) {
    let bar = |index: usize| {
        picture
            .pixel(picture.width * (2 * index + 1) / 14, 0)
            .map(|level| u8::from(level > 128))
    };
    assert_eq!(
        [0, 1, 2, 3, 4, 5, 6].map(bar),
        [
            [1, 1, 1],
            [1, 1, 0],
            [0, 1, 1],
            [0, 1, 0],
            [1, 0, 1],
            [1, 0, 0],
            [0, 0, 1]
        ]
    );
}
