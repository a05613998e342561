// SPDX-License-Identifier: GPL-2.0

//! Boards whose rails and pins say something else than what the panel sees.

use crate::{assert_all_in, assert_no_message, Suite};
use logic_tests::edid_builder::{block, B089AW01, B101EW05};
use lvds_check::{
    Channel::{En, Lvds, Pwm, Vdd, Vled},
    MILLISECOND,
};
use system_tests::{variations::chained, Guest, Kernel};

const PROBE_AND_CYCLE: &str =
    "sleep 1; mark probe; load_driver; sleep 1; mark cycles; client cycles=2";
const SWITCH: &str = "enable-gpios = <VDD_SWITCH_GPIO GPIO_ACTIVE_HIGH>;";

pub fn add(suite: &mut Suite) {
    add_rails(suite);
    add_pins(suite);
    add_rise_times(suite);
    add_off_time(suite);
}

fn add_rails(suite: &mut Suite) {
    for (property, parent, kernel) in [
        ("power-supply", "vdd", Kernel::Imx6ul),
        ("vled-supply", "vled", Kernel::Lts),
    ] {
        suite.add(
            format!("a_{property}_without_a_switch_is_its_parent"),
            move || {
                let outcome = chained(Guest::new(kernel, "b101ew05"), property, parent, "")
                    .run(PROBE_AND_CYCLE)?;
                assert_no_message(&outcome);
                let pins = outcome.pins();
                assert_eq!(pins.during("probe").order(), "");
                assert_all_in(&pins.gaps((Vdd, false), (Vdd, true)), 510.0..=513.0);
                pins.assert_cycles(2);
                Ok(())
            },
        );
    }
    suite.add(
        "always_on_counts_only_on_a_regulator_that_can_switch",
        || {
            let guest = chained(
                Guest::new(Kernel::Imx6ul, "b101ew05"),
                "power-supply",
                "vdd",
                "regulator-always-on;",
            );
            let pins = guest.run(PROBE_AND_CYCLE)?.pins();
            assert_eq!(pins.during("probe").order(), "");
            pins.assert_cycles(2);
            Ok(())
        },
    );
    // The manual warns of this. It is the regulator core's doing, and no consumer can undo it.
    suite.add("boot_on_below_the_switch_keeps_vdd_on_for_good", || {
        let guest = chained(
            Guest::quick("b101ew05"),
            "power-supply",
            "vdd",
            "regulator-boot-on;",
        );
        let pins = guest
            .dts("&middle { regulator-boot-on; };")
            .run("load_driver; client cycles=2; sleep 40")?
            .pins();
        assert_eq!((pins.left_on(), pins.times(En, true).len()), (vec![Vdd], 2));
        Ok(())
    });
    suite.add(
        "a_vedid_below_the_vdd_switch_waits_for_the_off_time",
        || {
            let guest = chained(Guest::quick("b089aw01"), "vedid-supply", "vdd", "").edid(&block(
                "AUO",
                b"B089AW01",
                B089AW01,
            ));
            let outcome = guest
                .dts(r#"&board { test,edid-needs = "vdd"; };"#)
                .run("load_driver; client cycles=2")?;
            assert_no_message(&outcome);
            assert!(
                outcome.pins().times(Vdd, true)[0] >= 1010 * MILLISECOND,
                "a warm reboot may have cut VDD"
            );
            outcome.pins().assert_cycles(2);
            Ok(())
        },
    );
    for (name, eeprom) in [("", false), ("_through_an_edid_read", true)] {
        suite.add(
            format!("a_boot_on_rail_before_a_switch_stays{name}"),
            move || {
                let mut guest = Guest::quick("b101ew05")
                    .panel(SWITCH)
                    .dts("&vdd { regulator-boot-on; };");
                if eeprom {
                    guest = guest
                        .edid(&block("AUO", b"B101EW05 V1", B101EW05))
                        .dts(r#"&board { test,edid-needs = "switch"; };"#);
                }
                let outcome =
                    guest.run("mark probe; load_driver; sleep 40; mark cycles; client cycles=2")?;
                assert_no_message(&outcome);
                assert_eq!(outcome.pins().during("probe").left_on(), [Vdd]);
                assert_eq!(outcome.pins().during("probe").order(), "");
                outcome.pins_mapped("vdd=switch").assert_cycles(2);
                Ok(())
            },
        );
    }
}

fn add_pins(suite: &mut Suite) {
    for (name, absent) in [("a_pwm", &[][..]), ("no_pwm", &["pwms"])] {
        suite.add(format!("led_en_pulled_up_with_{name}_is_no_handover"), move || {
            let outcome = Guest::quick("b101ew05")
                .without(absent)
                .dts(r#"&board { test,pulled-up = "en"; }; &vdd { regulator-always-on; }; &vled { regulator-always-on; };"#)
                .run(PROBE_AND_CYCLE)?;
            let pins = outcome.pins();
            assert_eq!(pins.during("probe").order(), "en-");
            assert_all_in(&pins.gaps((Lvds, true), (En, true)), 200.0..=203.0);
            pins.since("cycles").ignoring(Pwm).assert_kept();
            Ok(())
        });
    }
    suite.add("a_pulled_switch_that_holds_vdd_on_goes_off_in_order", || {
        let outcome = Guest::quick("b101ew05")
            .without(&["power-supply"])
            .panel(SWITCH)
            .dts(r#"&board { test,pulled-up = "switch"; test,firmware-on = "lvds", "vled", "pwm", "en"; };"#)
            .run(PROBE_AND_CYCLE)?;
        let pins = outcome.pins_mapped("vdd=switch");
        assert_eq!(pins.during("probe").order(), "");
        assert!(pins.order().starts_with("en- pwm- vled- lvds- vdd- vdd+"));
        pins.assert_cycles(1);
        Ok(())
    });
    suite.add(
        "an_active_low_switch_that_wrongly_reads_as_on_is_driven",
        || {
            let outcome = Guest::quick("b101ew05")
                .without(&["power-supply"])
                .panel("enable-gpios = <VDD_SWITCH_GPIO GPIO_ACTIVE_LOW>;")
                .dts(r#"&board { test,pulled-up = "switch"; test,reads-low = "switch"; };"#)
                .run(PROBE_AND_CYCLE)?;
            assert_no_message(&outcome);
            outcome.pins_mapped("vdd=!switch").assert_cycles(2);
            Ok(())
        },
    );
    suite.add("parts_that_cannot_be_read_light_a_cold_panel", || {
        let outcome = Guest::quick("b101ew05")
            .panel(SWITCH)
            .dts(r#"&board { test,unreadable = "switch", "en", "dcr", "pwm"; };"#)
            .run(PROBE_AND_CYCLE)?;
        assert_no_message(&outcome);
        outcome.pins_mapped("vdd=switch").assert_cycles(2);
        Ok(())
    });
}

fn add_rise_times(suite: &mut Suite) {
    const UNDECLARED: &str = "{ /delete-property/ startup-delay-us; };";
    let guest = || Guest::new(Kernel::Imx6ul, "b089aw01");
    let switched = guest()
        .without(&["power-supply"])
        .dts("/delete-node/ &vdd;")
        .panel("enable-gpios = <&gpio1 1 0>;");
    for (name, guest, vdd, vled) in [
        ("are_as_declared", guest(), 0.5, 0.5),
        (
            "that_are_not_declared_are_10_ms",
            guest().dts(&format!("&vdd {UNDECLARED} &vled {UNDECLARED}")),
            10.0,
            10.0,
        ),
        ("of_a_gpio_are_10_ms", switched, 10.0, 0.5),
        (
            "that_the_core_ignores_are_kept",
            chained(guest(), "power-supply", "vdd", "startup-delay-us = <5000>;"),
            5.5,
            0.5,
        ),
    ] {
        suite.add(format!("rise_times_{name}"), move || {
            let pins = guest.run(PROBE_AND_CYCLE)?.pins();
            assert_all_in(
                &pins.gaps((Vdd, true), (Lvds, true)),
                vdd + 30.0..=vdd + 31.0,
            );
            assert_all_in(
                &pins.gaps((Vled, true), (Pwm, true)),
                vled + 10.0..=vled + 12.0,
            );
            pins.assert_cycles(2);
            Ok(())
        });
    }
}

fn add_off_time(suite: &mut Suite) {
    suite.add("the_off_time_holds_after_the_regulator_clean_up", || {
        let pins = Guest::quick("b089aw01")
            .dts(r#"&board { test,firmware-on = "vdd"; }; &vdd { regulator-boot-on; };"#)
            .run(
                "until grep -q 'vdd=0' $TRACING/trace; do usleep 200000; done
                load_driver; client cycles=1",
            )?
            .pins();
        assert_all_in(&pins.gaps((Vdd, false), (Vdd, true)), 1010.0..=1500.0);
        Ok(())
    });
    suite.add("the_off_time_holds_after_the_probe_of_a_supplier", || {
        let pins = Guest::quick("b089aw01")
            .run_before_board(
                "sleep 2; modprobe panel_auo_lvds",
                "mark supplier; await_display; client cycles=1",
            )?
            .pins();
        assert!(
            pins.times(Vdd, true)[0] - pins.phase("supplier").start >= 1000 * MILLISECOND,
            "the mark is a little late"
        );
        Ok(())
    });
}
