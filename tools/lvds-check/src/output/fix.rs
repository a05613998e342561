// SPDX-License-Identifier: GPL-2.0

//! Advice for a broken rule.

use crate::{
    channel::event::Channel::{En, Lvds, Pwm, Vdd},
    check::finding::{Finding, Verdict},
    rules::measure::Measure::{self, *},
};

/// Returns what usually cures a finding, if it is broken.
pub(super) fn fix(finding: &Finding) -> Option<&'static str> {
    let too_low = finding
        .shown()
        .is_none_or(|worst| worst.value < finding.rule.limit.min);
    (finding.verdict() == Verdict::Broken).then(|| likely_fix(finding.rule.measure, too_low))
}

fn likely_fix(measure: Measure, too_low: bool) -> &'static str {
    match (measure, too_low) {
        (RiseTime(_), true) => "slow the rail's switch down with a soft-start capacitor",
        (RiseTime(_), false) => "use less capacitance on the rail, or a faster soft start",
        (FallTime, true) => "discharge the rail through a larger resistor",
        (FallTime, false) => "add a resistor or a switch that discharges the rail",
        (Voltage(Pwm | En), _) => "add a level shifter, or drive the pin from a 3.3 V bank",
        (Voltage(_), _) => "set the supply to the panel's voltage and check that it can carry the load, or check the probe's ratio",
        (GoingOn { outer: Vdd, inner } | GoingOff { outer: Vdd, inner }, _) if inner != Lvds => {
            likely_fix(GoingOn { outer: Lvds, inner }, too_low)
        }
        (GoingOn { outer: Vdd, .. } | GoingOff { outer: Vdd, .. }, true)
        | (InputsWithoutVdd, _) => {
            "give the panel node its model's compatible and every pin's GPIO with the right \
                 polarity, and the LVDS encoder its powerdown-gpios"
        }
        (GoingOn { outer: Vdd, .. }, false) => {
            "shorten startup-delay-us on VDD's regulator, and remove regulator-boot-on unless \
                 firmware lights the panel"
        }
        (GoingOff { outer: Vdd, .. }, false) => {
            "use the model's own compatible, and make power-supply a regulator that nothing \
                 else keeps on"
        }
        (GoingOn { outer: Lvds, .. } | GoingOff { outer: Lvds, .. }, _) => {
            "bind panel_auo_lvds instead of panel-lvds, and describe the backlight in the \
                 panel node (vled-supply, pwms, led-enable-gpios, or backlight)"
        }
        (GoingOn { .. } | GoingOff { .. }, _) => {
            "move vled-supply, pwms and led-enable-gpios from pwm-backlight into the panel \
                 node, and declare VLED's rise time in startup-delay-us"
        }
        (OffTime, _) => {
            "bind panel_auo_lvds, or set off-on-delay-us on VDD's regulator; if firmware \
                 lights the panel, add regulator-boot-on; if VDD does not fall to 0 V, find the \
                 input that feeds it"
        }
        (Frequency, _) => "change the period in pwms",
        (Duty, _) => {
            "put pwms in the panel node and check its polarity flag, or start \
                 brightness-levels at 5 %"
        }
    }
}
