// SPDX-License-Identifier: GPL-2.0

//! Suspend, power-off and reboot.

use crate::{assert_no_message, Suite};
use anyhow::Result;
use lvds_check::{
    signal::MILLISECOND,
    Channel::{Pwm, Vdd},
};
use system_tests::{Guest, Kernel, Pins};

const DOWN: &str = "en- pwm- vled- lvds- vdd-";
const UP: &str = "vdd+ lvds+ vled+ pwm+ en+";

pub fn add(suite: &mut Suite) {
    for kernel in [Kernel::Debug, Kernel::Lts] {
        suite.add(
            format!("suspend_lit_and_unlit_on_{}", kernel.name()),
            move || suspend(kernel),
        );
    }
    suite.add("a_pwm_that_is_held_low_is_disabled_for_suspend", || {
        let outcome = Guest::new(Kernel::Debug, "b133xw01").without(&["vled-supply", "led-enable-gpios"]).run(
            "load_driver
            client 'mark unlit; suspend_for_seconds 3' 'mark on' on 'mark lit; suspend_for_seconds 3' 'mark end' off",
        )?;
        let states = |phase| -> Vec<bool> {
            outcome.trace_in(phase).filter(|line| line.contains("pwm_apply")).map(|line| line.contains("enabled=1")).collect()
        };
        assert_eq!(states("unlit"), [false, true]);
        assert!(states("lit").contains(&false));
        assert_eq!(states("end"), [true]);
        assert!(outcome.pins().during("lit").left_on().contains(&Pwm));
        outcome.pins().assert_kept();
        Ok(())
    });
    suite.add("suspend_with_a_separate_backlight", || {
        let outcome = Guest::new(Kernel::Debug, "b133ew04")
            .run("load_driver; client on 'suspend_for_seconds 3' off")?;
        outcome.pins().assert_cycles(2);
        Ok(())
    });

    for command in ["poweroff", "reboot"] {
        suite.add(
            format!("{command}_leaves_the_panel_off_in_order"),
            move || shut_down(command),
        );
    }
    suite.add("the_off_time_holds_across_a_warm_reboot", || {
        let pins = Guest::new(Kernel::Imx6ul, "b089aw01")
            .run("load_driver; client 'mark request' cycles=1")?
            .pins();
        assert!(
            pins.phase("request").start < 900 * MILLISECOND,
            "the guest must ask before the off time is over"
        );
        assert!((1010..1015).contains(&(pins.times(Vdd, true)[0] / MILLISECOND)));
        Ok(())
    });
    suite.add("a_slower_boot_does_not_wait_for_the_off_time", || {
        let pins = Guest::new(Kernel::Imx6ul, "b089aw01")
            .run("sleep 1; mark load; load_driver; client cycles=1")?
            .pins();
        assert!(pins.times(Vdd, true)[0] - pins.phase("load").start < 100 * MILLISECOND);
        Ok(())
    });
}

fn suspend(kernel: Kernel) -> Result<()> {
    let outcome = Guest::new(kernel, "b089aw01").checking_for_leaks().run(
        "load_driver; echo 1 >$TRACING/events/power/suspend_resume/enable
        client on 'brightness 1' 'mark lit; suspend_for_seconds 4' 'mark off' off \
            'mark unlit; suspend_for_seconds 4' 'mark relight' on off",
    )?;
    assert_no_message(&outcome);
    let pins = outcome.pins();
    pins.assert_cycles(3);
    assert_eq!(pins.during("lit").order(), format!("{DOWN} {UP}"));
    assert_eq!(pins.during("lit").pulses(), [(5_000_000, 5.0)]);
    assert_eq!(pins.during("unlit").order(), "");

    // Awake for much less than the off time, so a clock that stops in suspend would wait.
    assert!(outcome
        .trace_in("unlit")
        .any(|line| line.contains("timekeeping_freeze") || line.contains("machine_suspend")));
    assert!(
        pins.during("relight").times(Vdd, true)[0] - pins.phase("relight").start
            < 100 * MILLISECOND
    );
    Ok(())
}

/// The trace buffer goes down with the machine, so the events are printed on the console.
fn shut_down(command: &str) -> Result<()> {
    let outcome = Guest::new(Kernel::Debug, "b101ew05").kernel_arguments("tp_printk").run_unchecked(&format!(
        "start_board; load_driver; client on 'section down; dmesg -n 8; echo 1 >$FAULTS/announce; {command} -f'"
    ))?;
    let console = outcome.section("down");
    assert!(console.contains("reboot: "), "{console}");
    assert!(
        !["Skipping", "WARNING", "BUG"]
            .iter()
            .any(|word| console.contains(word)),
        "{console}"
    );

    let event = |line: &str| {
        line.strip_prefix('[')?
            .split_once("] ")
            .map(|(time, rest)| format!("x-1 [000] . {}: {rest}\n", time.trim()))
    };
    let pins = Pins::read(
        &console.lines().filter_map(event).collect::<String>(),
        "",
        "b101ew05",
    )?;
    assert_eq!(pins.order(), DOWN);
    pins.assert_kept();
    Ok(())
}
