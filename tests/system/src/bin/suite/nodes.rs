// SPDX-License-Identifier: GPL-2.0

//! Nodes as people write them: other bindings' names, and suppliers that never come.

use crate::{assert_no_message, assert_one_message, facts, Suite, QUERY_AND_CYCLE};
use logic_tests::edid_builder::{block, B101EW05};
use system_tests::{
    variations::{LEFT_LIT, TABLET_TIMING},
    Guest,
    Kernel::{Debug, Lts},
};

pub fn add(suite: &mut Suite) {
    add_timings(suite);
    add_names(suite);
    add_late_adapter(suite);
}

fn add_timings(suite: &mut Suite) {
    for (name, native, clock) in [
        ("native_mode", "native-mode = <&second>;", 70_000),
        ("first_child", "", 71_200),
    ] {
        suite.add(format!("display_timings_go_by_their_{name}"), move || {
            let first = TABLET_TIMING.replace("timing: panel-timing", "timing0");
            let second = first
                .replace("timing0", "second: timing1")
                .replace("71200000", "70000000");
            let outcome = Guest::quick("b101ew05")
                .panel(&format!("display-timings {{ {native} {first} {second} }};"))
                .run(QUERY_AND_CYCLE)?;
            assert_no_message(&outcome);
            assert!(outcome.recorded("link ")[0]
                .starts_with(&format!("1280x800 in 1490x815 at {clock} kHz")));
            Ok(())
        });
    }
    suite.add("a_panel_that_needs_its_syncs_names_a_positive_one", || {
        let outcome = Guest::quick("b133ew04")
            .panel(TABLET_TIMING)
            .dts("&timing { vsync-active = <1>; };")
            .run("load_driver; section modetest; modetest -M virtual-lvds -c")?;
        assert_one_message(&outcome, &["vsync-active"]);
        assert!(outcome
            .section("modetest")
            .contains("71200 flags: nhsync, pvsync"));
        Ok(())
    });
}

fn add_names(suite: &mut Suite) {
    suite.add("each_vendor_property_gets_one_warning", || {
        let names = ["vcc-supply", "sel6-8-gpios", "prepare-delay-ms", "bus-format", "brightness-levels"];
        let outcome = Guest::quick("b101ew05")
            .panel("vcc-supply = <&vdd>; sel6-8-gpios = <VDD_SWITCH_GPIO 0>; prepare-delay-ms = <20>; bus-format = <0x1011>; brightness-levels = <0 255>;")
            .run(QUERY_AND_CYCLE)?;
        assert_eq!(outcome.messages(), names.map(|name| {
            let advice = if name.ends_with("gpios") { " (auo,strap-gpios drives a pin while VDD is on)" } else { "" };
            format!("{name} is unknown; ignoring it{advice}")
        }));
        outcome.pins().assert_cycles(2);
        Ok(())
    });
    suite.add("panel_lvds_leaves_a_node_without_a_timing_to_us", || {
        let outcome = Guest::quick("b089aw01")
            .panel(r#"compatible = "auo,b089aw01", "panel-lvds";"#)
            .run(&format!(
                "modprobe panel_lvds; if is_bound; then exit 1; fi; {QUERY_AND_CYCLE}"
            ))?;
        assert!(outcome
            .section("log")
            .contains("problems parsing panel-timing"));
        assert_no_message(&outcome);
        outcome.pins().assert_cycles(2);
        Ok(())
    });
}

fn add_late_adapter(suite: &mut Suite) {
    const HOLD: &str = "echo nothing >/sys/devices/platform/late-ddc/driver_override";
    const RELEASE: &str = "echo >/sys/devices/platform/late-ddc/driver_override; echo late-ddc >/sys/bus/platform/drivers_probe";
    let guest = |kernel| {
        let edid: Vec<String> = block("AUO", b"B101EW05 V1", B101EW05)
            .map(|byte| format!("{byte:02x}"))
            .into();
        Guest::new(kernel, "b101ew05")
            .dts(&format!(r#"/ {{ late-ddc {{ compatible = "test,virtual-ddc"; test,edid = [{}]; late: i2c {{ }}; }}; }};"#, edid.concat()))
            .panel("ddc-i2c-bus = <&late>;")
    };
    suite.add("an_adapter_that_never_appears_is_given_up", move || {
        let outcome = guest(Lts).run_before_board(HOLD, "mark load; modprobe panel_auo_lvds; mark loaded; sleep 15; if is_bound; then exit 1; fi
            sleep 10; await_display; client cycles=2",
        )?;
        assert_one_message(&outcome, &["ddc-i2c-bus", "did not appear"]);
        let load = outcome.pins().phase("load");
        assert!(
            load.end - load.start < lvds_check::SECOND,
            "probe must not sleep"
        );
        outcome.pins().assert_cycles(2);
        Ok(())
    });
    suite.add(
        "the_wait_for_an_adapter_ends_before_the_regulator_clean_up",
        move || {
            let outcome = guest(Lts).dts(LEFT_LIT).run_before_board(
                HOLD,
                "sleep 15; modprobe panel_auo_lvds; sleep 30; is_bound",
            )?;
            assert_one_message(&outcome, &["ddc-i2c-bus", "did not appear"]);
            assert_eq!(outcome.pins().order(), "");
            Ok(())
        },
    );
    suite.add(
        "an_adapter_in_time_is_read_however_late_the_module",
        move || {
            let outcome = guest(Lts).run_before_board(
                HOLD,
                &format!(
                    "sleep 100; modprobe panel_auo_lvds; sleep 15; {RELEASE}; {QUERY_AND_CYCLE}
                unbind_panel; sleep 30; if is_bound; then exit 1; fi"
                ),
            )?;
            assert_no_message(&outcome);
            assert_eq!(
                facts(outcome.section("query"), "mode")[0],
                "1280x800 in 1464x808 at 71200 kHz, preferred"
            );
            Ok(())
        },
    );
    suite.add(
        "the_module_unloads_while_it_waits_for_an_adapter",
        move || {
            guest(Debug)
                .run_before_board(
                    HOLD,
                    "modprobe panel_auo_lvds; sleep 1; rmmod panel_auo_lvds; sleep 30",
                )
                .map(drop)
        },
    );
    suite.add(
        "the_generic_compatible_waits_for_its_adapter_for_good",
        move || {
            let outcome = guest(Lts)
                .panel(r#"compatible = "auo,lvds-panel";"#)
                .run_before_board(
                    HOLD,
                    &format!("modprobe panel_auo_lvds; sleep 100; {RELEASE}; {QUERY_AND_CYCLE}"),
                )?;
            assert_no_message(&outcome);
            outcome.pins().assert_cycles(2);
            Ok(())
        },
    );
}
