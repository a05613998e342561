// SPDX-License-Identifier: GPL-2.0

//! One commit lights two panels.

use crate::Suite;
use lvds_check::{
    Channel::{En, Lvds, Pwm, Vdd, Vled},
    Verdict,
};
use system_tests::Guest;

/// The second panel has the i.MX6UL's own pins.
const SECOND: &str = r#"/ {
        second_vdd: second-vdd { compatible = "regulator-fixed"; regulator-name = "second"; gpio = <&gpio1 1 0>;
            enable-active-high; startup-delay-us = <500>; };
        second { compatible = "auo,b133xw01"; power-supply = <&second_vdd>; led-enable-gpios = <&gpio1 3 0>;
            port { second_in: endpoint { remote-endpoint = <&second_out>; }; }; };
    };
    &display { test,second-port; port@1 { reg = <1>; second_out: endpoint { remote-endpoint = <&second_in>; }; }; };"#;

pub fn add(suite: &mut Suite) {
    suite.add("both_light_also_after_suspend", || {
        let outcome = Guest::quick("b101ew05").dts(SECOND).run(
            r#"echo 1 >$TRACING/events/gpio/gpio_value/enable; load_driver; sleep 1
            for port in 1 2; do
                connector=/sys/class/drm/card0-LVDS-$port
                set -- "$@" -s "$(cat $connector/connector_id):#0"
            done
            mark on
            { sleep 2; mark sleep; echo devices >/sys/power/pm_test; echo freeze >/sys/power/state; mark off; } >/dev/null |
                modetest -M virtual-lvds "$@""#,
        )?;
        assert!(!outcome.section("log").contains("the bridge took"));
        let second = outcome.pins_mapped("vdd=gpio513,lvds=second,en=gpio515").ignoring(Vled).ignoring(Pwm);
        for pins in [outcome.pins(), second] {
            let resumed = pins.during("sleep");
            assert_eq!(resumed.times(En, true).len(), 1, "{}", resumed.order());
            assert!([Vdd, Lvds, En].iter().all(|line| resumed.left_on().contains(line)));
            assert!(pins.during("on").left_on().contains(&En));
            let broken = pins.report().rules_with(Verdict::Broken);
            let is_maximum = |rule: &String| ["VDD on to LVDS on", "LVDS off to VDD off"].contains(&&**rule);
            assert!(broken.iter().all(is_maximum), "{}", pins.report());
        }
        Ok(())
    });
}
