// SPDX-License-Identifier: GPL-2.0

//! A datasheet as a list of things to measure, each with its likely fix.

use crate::{
    datasheet::{between, Datasheet, Limit},
    signal::Channel::{self, En, Lvds, Pwm, Vdd, Vled},
};

/// What a rule measures. Of two channels, the outer goes on first and off last.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Measure {
    GoingOn { outer: Channel, inner: Channel },
    GoingOff { outer: Channel, inner: Channel },
    OffTime,
    InputsWithoutVdd,
    Frequency,
    Duty,
}

impl Measure {
    pub fn name(self) -> String {
        match self {
            Self::GoingOn { outer, inner } => {
                format!("{} on to {} on", outer.label(), inner.label())
            }
            Self::GoingOff { outer, inner } => {
                format!("{} off to {} off", inner.label(), outer.label())
            }
            Self::OffTime => "VDD off to VDD on".into(),
            Self::InputsWithoutVdd => "inputs high without VDD".into(),
            Self::Frequency => "PWM frequency".into(),
            Self::Duty => "PWM duty".into(),
        }
    }

    pub fn unit(self) -> &'static str {
        match self {
            Self::Frequency => "Hz",
            Self::Duty => "%",
            Self::InputsWithoutVdd => "inputs",
            _ => "ms",
        }
    }

    /// The channels that it cannot do without.
    pub fn channels(self) -> Vec<Channel> {
        match self {
            Self::GoingOn { outer, inner } | Self::GoingOff { outer, inner } => vec![outer, inner],
            Self::OffTime | Self::InputsWithoutVdd => vec![Vdd],
            Self::Frequency | Self::Duty => vec![Pwm],
        }
    }

    /// What usually cures a value that is too low, or else too high.
    pub fn fix(self, too_low: bool) -> &'static str {
        match (self, too_low) {
            (Self::GoingOn { outer: Vdd, .. } | Self::GoingOff { outer: Vdd, .. }, true)
            | (Self::InputsWithoutVdd, _) => {
                "give the panel node its model's compatible and every pin's GPIO with the right \
                 polarity, and the LVDS encoder its powerdown-gpios"
            }
            (Self::GoingOn { outer: Vdd, .. }, false) => {
                "shorten startup-delay-us on VDD's regulator, and remove regulator-boot-on unless \
                 firmware lights the panel"
            }
            (Self::GoingOff { outer: Vdd, .. }, false) => {
                "use the model's own compatible, and make power-supply a regulator that nothing \
                 else keeps on"
            }
            (Self::GoingOn { outer: Lvds, .. } | Self::GoingOff { outer: Lvds, .. }, _) => {
                "bind panel_auo_lvds instead of panel-lvds, and describe the backlight in the \
                 panel node (vled-supply, pwms, led-enable-gpios, or backlight)"
            }
            (Self::GoingOn { .. } | Self::GoingOff { .. }, _) => {
                "move vled-supply, pwms and led-enable-gpios from pwm-backlight into the panel \
                 node, and declare VLED's rise time in startup-delay-us"
            }
            (Self::OffTime, _) => {
                "bind panel_auo_lvds, or set off-on-delay-us on VDD's regulator; if firmware \
                 lights the panel, add regulator-boot-on"
            }
            (Self::Frequency, _) => "change the period in pwms",
            (Self::Duty, _) => {
                "put pwms in the panel node and check its polarity flag, or start \
                 brightness-levels at 5 %"
            }
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Rule {
    pub measure: Measure,
    pub limit: Limit,
    /// It stands in for VLED's rule, and is worth listing only where that cannot be checked.
    pub(crate) understudy: bool,
}

/// In the order of a power cycle.
pub(crate) fn rules(sheet: &Datasheet) -> Vec<Rule> {
    let rule = |measure, limit| Rule {
        measure,
        limit,
        understudy: false,
    };
    let on = |outer, inner, limit| rule(Measure::GoingOn { outer, inner }, limit);
    let off = |inner, outer, limit| rule(Measure::GoingOff { outer, inner }, limit);
    let backlight = |rule: Rule, line| Rule {
        understudy: line != Vled && sheet.led_driver.is_some(),
        ..rule
    };

    let mut rules = vec![on(Vdd, Lvds, sheet.vdd_on_to_lvds_on)];
    rules.extend(
        [Vled, Pwm, En].map(|line| backlight(on(Lvds, line, sheet.lvds_on_to_backlight_on), line)),
    );
    if let Some(led) = &sheet.led_driver {
        rules.extend([
            on(Vled, Pwm, led.vled_on_to_pwm_on),
            on(Pwm, En, led.pwm_on_to_en_on),
            off(En, Pwm, led.en_off_to_pwm_off),
            off(Pwm, Vled, led.pwm_off_to_vled_off),
        ]);
    }
    rules.extend(
        [En, Pwm, Vled]
            .map(|line| backlight(off(line, Lvds, sheet.backlight_off_to_lvds_off), line)),
    );
    rules.extend([
        off(Lvds, Vdd, sheet.lvds_off_to_vdd_off),
        rule(Measure::OffTime, sheet.vdd_off_to_vdd_on),
        rule(Measure::InputsWithoutVdd, between(0.0, 0.0)),
    ]);
    if let Some(led) = &sheet.led_driver {
        rules.push(rule(Measure::Frequency, led.hertz));
        rules.extend(led.duty_percent.map(|limit| rule(Measure::Duty, limit)));
    }
    rules
}
