// SPDX-License-Identifier: GPL-2.0

//! VDD after `unprepare`, and bridges that take their time.

use crate::{assert_all_in, assert_no_message, assert_one_message, Suite};
use lvds_check::Channel::{En, Lvds, Vdd};
use system_tests::{variations::HOGS, Guest, Kernel};

pub fn add(suite: &mut Suite) {
    suite.add("a_mode_change_keeps_vdd_on", || {
        let pins = Guest::new(Kernel::Imx6ul, "b133xw01")
            .run("load_driver; client on mode=1 'mark change' on 'mark off' off")?
            .pins();
        assert_eq!(
            pins.during("change").order(),
            "en- pwm- vled- lvds- lvds+ vled+ pwm+ en+"
        );
        assert_all_in(&pins.gaps((En, false), (En, true)), 400.0..=405.0);
        assert_all_in(&pins.gaps((Lvds, false), (Vdd, false)), 20.0..=21.0);
        pins.assert_kept();
        Ok(())
    });

    let guest = || Guest::new(Kernel::Imx6ul, "b089aw01");
    for (name, guest, before) in [
        ("on_an_idle_board", guest(), "true"),
        ("with_a_saturated_cpu", guest().icount_shift(4), HOGS),
        (
            "without_high_resolution_timers",
            guest().kernel_arguments("highres=off"),
            "true",
        ),
    ] {
        suite.add(
            format!("no_pause_leaves_vdd_alone_for_too_long_{name}"),
            move || {
                let steps: Vec<String> = (0..=50)
                    .step_by(2)
                    .map(|ms| format!("on blank sleep={ms}"))
                    .collect();
                let pins = guest
                    .run(&format!(
                        "load_driver; {before}; client {}; killall -q yes || true",
                        steps.join(" ")
                    ))?
                    .pins();
                assert!(
                    (2..=24).contains(&pins.times(Vdd, true).len()),
                    "some pauses must end in time, and some not"
                );
                pins.assert_cycles(2);
                Ok(())
            },
        );
    }

    suite.add("an_idle_panel_has_no_work", || {
        let outcome = Guest::quick("b101ew05").run(
            "load_driver; echo workqueue_queue_work workqueue_execute_start >>$TRACING/set_event
            client on 'mark lit' sleep=60000 'mark going' off 'mark dark' sleep=60000",
        )?;
        let ours = |phase| {
            outcome
                .trace_in(phase)
                .filter(|line| line.contains("panel_auo_lvds"))
                .count()
        };
        assert_eq!(["lit", "going", "dark"].map(ours), [0, 2, 0]);
        Ok(())
    });
    suite.add("removal_ends_the_delayed_power_off", || {
        let outcome = Guest::new(Kernel::Debug, "b101ew05").run(
            "load_driver; client on blank write=/sys/bus/platform/drivers/panel_auo_lvds/unbind,panel 'mark gone'
            unbind_display; bind_panel; unbind_panel; try rmmod panel_auo_lvds; sleep 1",
        )?;
        assert_eq!(outcome.pins().since("gone").order(), "");
        outcome.pins().assert_cycles(1);
        Ok(())
    });

    suite.add("a_slow_bridge_is_named_once", || {
        let outcome = Guest::quick("b101ew05")
            .run("load_driver; echo 238 >$FAULTS/link_delay_ms; client cycles=3")?;
        assert_one_message(&outcome, &["238 ms", "50 ms"]);
        Ok(())
    });
    suite.add("a_bridge_that_is_slower_than_declared_cycles_vdd", || {
        let pins = Guest::quick("b101ew05")
            .run("load_driver; echo 40 >$FAULTS/link_delay_ms; client on 'mark change' blank sleep=15 on 'mark end' off")?
            .pins();
        assert_eq!(pins.during("change").times(Vdd, true).len(), 1);
        pins.assert_cycles(2);
        Ok(())
    });
    suite.add("a_link_delay_that_would_pass_50_ms_cycles_vdd", || {
        let outcome = Guest::quick("b089aw01")
            .panel("auo,link-delay-us = <40000>;")
            .run(
                "load_driver; echo 40 >$FAULTS/link_delay_ms
            client on 'mark short' blank sleep=5 on 'mark long' blank sleep=15 on 'mark end' off",
            )?;
        assert_no_message(&outcome);
        let pins = outcome.pins();
        assert_eq!(
            ["short", "long"].map(|phase| pins.during(phase).times(Vdd, true).len()),
            [0, 1]
        );
        assert_all_in(&pins.gaps((Vdd, true), (Lvds, true)), 40.0..=42.0);
        pins.assert_cycles(2);
        Ok(())
    });
}
