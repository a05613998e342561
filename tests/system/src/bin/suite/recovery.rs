// SPDX-License-Identifier: GPL-2.0

//! Each call in a cycle fails once, before or after it took effect. The next cycle must light.

use crate::{
    install::{build_example, BY_MODALIAS},
    Suite,
};
use anyhow::Result;
use lvds_check::Channel::{En, Lvds, Pwm, Vdd, Vled};
use system_tests::{variations::chained, Guest, Kernel, Outcome, Pins};

const ROUNDS: u32 = 20;

/// A load switch on a GPIO, behind a PMIC's output.
fn switched(guest: Guest) -> Guest {
    guest
        .dts(
            r#"/ { load_switch: load-switch { compatible = "regulator-fixed"; regulator-name = "load-switch";
                gpio = <VDD_SWITCH_GPIO 0>; enable-active-high; vin-supply = <&vdd>; startup-delay-us = <500>; }; };"#,
        )
        .panel("power-supply = <&load_switch>;")
}

pub fn add(suite: &mut Suite) {
    let guest = || Guest::new(Kernel::Lts, "b101ew05");
    for (board, guest, parent) in [
        ("own_parts", guest(), None),
        ("a_switch_behind_a_parent", switched(guest()), Some("vdd")),
        (
            "a_parent_as_the_switch_of_vdd",
            chained(guest(), "power-supply", "vdd", ""),
            Some("vdd"),
        ),
        (
            "a_parent_as_the_switch_of_vled",
            chained(guest(), "vled-supply", "vled", ""),
            Some("vled"),
        ),
    ] {
        for acts in [false, true] {
            let name = format!(
                "{board}_fail_{}_they_act",
                if acts { "after" } else { "before" }
            );
            let guest = guest.clone();
            if board.contains("as_the") || !acts && parent.is_none() {
                suite.add_slow(&name, move || sweep(&guest, acts, parent));
            } else {
                suite.add(name, move || sweep(&guest, acts, parent));
            }
        }
    }
    suite.add_slow("the_example_driver_lights_after_a_failed_parent", || {
        let scratch = build_example(Kernel::Imx6ul, "")?;
        let outcome = switched(Guest::quick("b133ew04"))
            .panel(r#"compatible = "test,example-panel";"#)
            .installed_in(scratch.path())
            .run(&format!(
                "{BY_MODALIAS}; await_display
                client on 'echo vdd >$FAULTS/fail_part' off 'echo >$FAULTS/fail_part; mark next' on off"
            ))?;
        assert_eq!(outcome.recorded("fault "), ["vdd disable"]);
        assert!(panel_pins(&outcome)?.during("next").order().starts_with("vdd+ lvds+"));
        Ok(())
    });
}

/// The panel has VDD while the supply is on, and the switch too if the board uses that.
fn panel_pins(outcome: &Outcome) -> Result<Pins> {
    let (mut levels, mut trace) = ([false, true], String::new());
    for line in outcome.section("trace").lines() {
        let pin = ["vdd=", "switch="]
            .iter()
            .enumerate()
            .find_map(|(index, name)| {
                let (start, level) = line.split_once(name)?;
                start
                    .contains("lvds-check: ")
                    .then_some((index, start, level))
            });
        match pin {
            Some((index, start, level)) => {
                levels[index] = level == "1";
                trace += &format!("{start}vdd={}\n", u8::from(levels == [true; 2]));
            }
            None => trace += &format!("{line}\n"),
        }
    }
    Pins::read(&trace, "", "b101ew05")
}

fn sweep(guest: &Guest, acts: bool, parent: Option<&str>) -> Result<()> {
    let outcome = guest.run(&format!(
        r#"load_driver; echo 1 >$PANEL/dynamic_contrast; echo {} >$FAULTS/fail_acts
        for n in $(seq {ROUNDS}); do
            set -- "$@" "mark fault $n; echo $n >\$FAULTS/fail_call" on "brightness $((100 + n)) || true" off \
                "echo 0 >\$FAULTS/fail_call; mark next $n" cycles=1
        done
        client "$@""#,
        u8::from(acts)
    ))?;
    let pins = panel_pins(&outcome)?;
    let (mut count, mut is_leaked) = (0, false);
    for n in 1..=ROUNDS {
        let phase = format!("fault {n}");
        let fault = outcome
            .trace_in(&phase)
            .find_map(|line| Some(line.split_once("virtual_lvds: fault ")?.1));
        count += u32::from(fault.is_some());
        // From then on the regulator core counts a user of the parent, and never switches it again.
        is_leaked |= parent.is_some_and(|parent| fault == Some(&format!("{parent} disable")));
        let (faulty, next) = (pins.during(&phase), pins.during(&format!("next {n}")));
        if !is_leaked {
            assert_eq!(faulty.left_on(), [], "{fault:?}");
            // The regulator core of 6.18 hides a failure of its own GPIO from every consumer.
            if fault != Some("switch set") {
                faulty.ignoring(Lvds).assert_none_broken();
            }
            next.assert_cycles(1);
        } else if acts {
            assert_eq!(
                [Pwm, En].map(|line| next.times(line, true).len()),
                [0; 2],
                "without power"
            );
        } else {
            assert_eq!(next.times(En, true).len(), 1);
            match next.left_on()[..] {
                [] => next.assert_cycles(1),
                [rail @ (Vdd | Vled)] => next.tied(rail).assert_kept(),
                ref left_on => panic!("{left_on:?}"),
            }
        }
    }
    assert!(
        (9..ROUNDS).contains(&count),
        "{count} faults: the rounds must outnumber the calls"
    );
    assert_eq!(is_leaked, parent.is_some());
    Ok(())
}
