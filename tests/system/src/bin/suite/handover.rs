// SPDX-License-Identifier: GPL-2.0

//! Taking over from firmware.

use crate::{assert_no_message, Suite};
use logic_tests::edid_builder::{block, B101EW05};
use lvds_check::Channel::{Lvds, Vdd};
use system_tests::{variations::LEFT_LIT, Guest, Kernel};

pub fn add(suite: &mut Suite) {
    suite.add("a_lit_panel_stays_lit_until_the_first_blank", || {
        let guest = Guest::new(Kernel::Debug, "b101ew05")
            .dts(LEFT_LIT)
            .panel("default-brightness = <255>;");
        let outcome = guest
            .edid(&block("AUO", b"B101EW05 V1", B101EW05))
            .dts(r#"&board { test,edid-needs = "vdd"; };"#)
            .run(
                "mark probe; load_driver; cat $BACKLIGHT/brightness
            mark cleanup; sleep 40
            client 'mark modeset' on 'mark blank' off 'mark next' cycles=1",
            )?;
        assert_no_message(&outcome);
        let pins = outcome.pins();
        assert!(!outcome
            .trace_in("probe")
            .any(|line| line.contains("pwm_apply")));
        // Firmware's 40 %.
        assert_eq!(outcome.section("probe"), "94");
        assert!(pins
            .pulses()
            .iter()
            .all(|&(_, duty)| (duty - 40.0).abs() < 0.25));
        for phase in ["probe", "cleanup", "modeset"] {
            assert_eq!(pins.during(phase).order(), "", "{phase}");
        }
        assert_eq!(pins.during("blank").order(), "en- pwm- vled- lvds- vdd-");
        pins.assert_cycles(1);
        Ok(())
    });
    // Each has one kind of evidence, and parts that say nothing.
    for (name, unreadable, boot_on) in [
        ("led_en_as_an_output", r#""pwm""#, false),
        ("a_running_pwm", r#""en", "switch""#, false),
        ("a_rail_that_is_boot_on", r#""pwm", "en", "dcr""#, true),
    ] {
        suite.add(format!("{name}_is_evidence_enough"), move || {
            let outcome = Guest::quick("b101ew05")
                .dts(LEFT_LIT)
                .panel("enable-gpios = <VDD_SWITCH_GPIO 0>;")
                .dts(&format!(
                    r#"&board {{ test,unreadable = {unreadable}; test,firmware-on = "vdd", "switch", "lvds", "vled", "pwm", "en"; }};"#
                ))
                .dts(if boot_on { "" } else { "&vled { /delete-property/ regulator-boot-on; };" })
                .run("mark probe; load_driver; client 'mark modeset' on 'mark blank' off 'mark next' cycles=1")?;
            assert_no_message(&outcome);
            let pins = outcome.pins_mapped("vdd=switch");
            assert!(!outcome.trace_in("probe").any(|line| line.contains("pwm_apply")));
            assert_eq!(pins.during("probe").order() + &pins.during("modeset").order(), "");
            assert_eq!(pins.during("blank").order(), "en- pwm- vled- lvds- vdd-");
            pins.assert_cycles(1);
            Ok(())
        });
    }
    for model in ["b101ew05", "b133ew04"] {
        suite.add(format!("{model}_suspended_before_any_modeset_stays_dark"), move || {
            let outcome = Guest::new(Kernel::Lts, model)
                .dts(LEFT_LIT)
                .run("load_driver; mark asleep; suspend_for_seconds 3; sleep 1; mark next; client cycles=1")?;
            let pins = outcome.pins();
            assert!(pins.during("asleep").edges().iter().all(|(_, _, on)| !on), "{}", pins.order());
            assert_eq!(pins.during("asleep").left_on(), []);
            pins.assert_cycles(1);
            Ok(())
        });
    }
    suite.add("a_lit_separate_backlight_stays_lit", || {
        let guest = Guest::quick("b133ew04").dts(LEFT_LIT);
        let pins = guest
            .run("mark start; load_driver; client on 'mark blank' off")?
            .pins();
        assert_eq!(pins.during("start").order(), "");
        assert_eq!(pins.left_on(), []);
        pins.assert_kept();
        Ok(())
    });
    suite.add("a_separate_backlight_without_vdd_is_turned_off", || {
        let guest = Guest::quick("b133ew04").dts(
            r#"&board { test,firmware-on = "vled", "pwm", "en"; }; &vled { regulator-boot-on; };"#,
        );
        let pins = guest
            .run("sleep 1; mark probe; load_driver; mark cycle; client cycles=1")?
            .pins();
        assert_eq!(pins.during("probe").order(), "en- vled- pwm-");
        pins.since("cycle").assert_cycles(1);
        Ok(())
    });
    suite.add("dark_and_half_on_states_are_made_safe", || {
        const UP: &str = "vdd+ lvds+ vled+ pwm+ en+";
        let cases = [
            ("none", "", UP),
            ("vled pwm en dcr", "en- pwm- vled- dcr-", UP),
            ("en", "en-", UP),
            ("vdd", "", "lvds+ vled+ pwm+ en+"),
            ("vdd lvds", "", "vled+ pwm+ en+"),
            ("vdd lvds vled pwm", "pwm- vled-", "vled+ pwm+ en+"),
        ];
        let states = cases.map(|case| format!("'{}'", case.0)).join(" ");
        let outcome = Guest::quick("b101ew05").run(&format!(
            r#"load_driver
            for state in {states}; do
                unbind_panel; echo "$state" >$FAULTS/firmware
                mark "probe $state"; bind_panel
                client "mark first $state" on "mark blank $state" off
                mark between
            done"#
        ))?;
        assert_no_message(&outcome);
        let pins = outcome.pins();
        for (state, at_probe, first_picture) in cases {
            let (probe, first, blank) = (
                format!("probe {state}"),
                format!("first {state}"),
                format!("blank {state}"),
            );
            assert_eq!(pins.during(&probe).order(), at_probe, "{state}");
            assert_eq!(pins.during(&first).order(), first_picture, "{state}");
            pins.during(&probe)
                .ignoring(Vdd)
                .ignoring(Lvds)
                .assert_none_broken();
            pins.within(pins.phase(&first).start..pins.phase(&blank).end)
                .assert_kept();
            assert_eq!(pins.during(&blank).left_on(), [], "{state}");
        }
        Ok(())
    });
}
