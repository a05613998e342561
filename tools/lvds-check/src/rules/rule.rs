// SPDX-License-Identifier: GPL-2.0

//! A datasheet as a list of things to measure, each with its likely fix.

use crate::{
    channel::event::Channel::{self, En, Lvds, Pwm, Vdd, Vled},
    rules::datasheet::{between, Datasheet, Limit, RISE_TIME, VDD_VOLTS},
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
    RiseTime(Channel),
    Voltage(Channel),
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
            Self::RiseTime(rail) => format!("{} rise time", rail.label()),
            Self::Voltage(rail) => format!("{} voltage", rail.label()),
        }
    }

    pub fn unit(self) -> &'static str {
        match self {
            Self::Frequency => "Hz",
            Self::Duty => "%",
            Self::Voltage(_) => "V",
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
            Self::RiseTime(rail) | Self::Voltage(rail) => vec![rail],
        }
    }

    /// What usually cures a value that is too low, or else too high.
    pub fn fix(self, too_low: bool) -> &'static str {
        match (self, too_low) {
            (Self::RiseTime(_), true) => "slow the rail's switch down with a soft-start capacitor",
            (Self::RiseTime(_), false) => {
                "use less capacitance on the rail, or a faster soft start"
            }
            (Self::Voltage(_), _) => {
                "set the supply to the panel's voltage, or check the probe's ratio"
            }
            (Self::GoingOn { outer: Vdd, inner } | Self::GoingOff { outer: Vdd, inner }, _)
                if inner != Lvds =>
            {
                Self::GoingOn { outer: Lvds, inner }.fix(too_low)
            }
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

/// When a rule is worth listing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Listed {
    Always,
    /// The wait between LVDS and backlight falls to this line if VLED does not move.
    WithoutVled,
    /// It follows from others, and stands in for them if no channel between its two moves.
    Implied,
    /// Only an oscilloscope can check it.
    WithVolts,
}

#[derive(Clone, Copy, Debug)]
pub struct Rule {
    pub measure: Measure,
    pub limit: Limit,
    pub(crate) listed: Listed,
}

impl Rule {
    /// The channels that an implied rule passes over. The lines of a separate backlight have no
    /// order among themselves.
    pub(crate) fn passes_over(&self, datasheet: &Datasheet) -> Vec<Channel> {
        let [outer, inner] = self.measure.channels()[..] else {
            return Vec::new();
        };
        let chain = if datasheet.led_driver.is_some() {
            &[Lvds, Vled, Pwm][..]
        } else {
            &[Lvds]
        };
        chain
            .iter()
            .copied()
            .filter(|&channel| outer < channel && channel < inner)
            .collect()
    }
}

/// A channel, and the limits going on and going off between it and the one before.
type Link = (Channel, [Limit; 2]);

/// The limits between the two ends of a chain that starts after some channel.
///
/// A backlight line that a capture lacks may be tied high, and then its two gaps are only one. So
/// only across LVDS do the least times add up.
fn across(chain: &[Link]) -> [Limit; 2] {
    [0, 1].map(|direction| {
        chain.windows(2).fold(chain[0].1[direction], |sum, pair| {
            let next = pair[1].1[direction];
            let min = if pair[0].0 == Lvds {
                sum.min + next.min
            } else {
                sum.min.max(next.min)
            };
            between(min, sum.max + next.max)
        })
    })
}

/// Each order in which channels follow VDD.
fn chains(datasheet: &Datasheet) -> Vec<Vec<Link>> {
    let lvds = (
        Lvds,
        [datasheet.vdd_on_to_lvds_on, datasheet.lvds_off_to_vdd_off],
    );
    let backlight = |line| {
        (
            line,
            [
                datasheet.lvds_on_to_backlight_on,
                datasheet.backlight_off_to_lvds_off,
            ],
        )
    };
    match &datasheet.led_driver {
        Some(led) => vec![vec![
            lvds,
            backlight(Vled),
            (Pwm, [led.vled_on_to_pwm_on, led.pwm_off_to_vled_off]),
            (En, [led.pwm_on_to_en_on, led.en_off_to_pwm_off]),
        ]],
        None => [Vled, Pwm, En]
            .map(|line| vec![lvds, backlight(line)])
            .into(),
    }
}

/// In the order of a power cycle.
pub(crate) fn rules(datasheet: &Datasheet) -> Vec<Rule> {
    let mut pairs = std::collections::BTreeMap::new();
    for chain in chains(datasheet) {
        for first in 0..chain.len() {
            let outer = first.checked_sub(1).map_or(Vdd, |before| chain[before].0);
            for last in first..chain.len() {
                let listed = match outer {
                    _ if first == last => Listed::Always,
                    Lvds => Listed::WithoutVled,
                    _ => Listed::Implied,
                };
                pairs.insert(
                    (outer, chain[last].0),
                    (across(&chain[first..=last]), listed),
                );
            }
        }
    }
    let on = pairs
        .iter()
        .map(|(&(outer, inner), &([limit, _], listed))| Rule {
            measure: Measure::GoingOn { outer, inner },
            limit,
            listed,
        });
    let off = pairs
        .iter()
        .rev()
        .map(|(&(outer, inner), &([_, limit], listed))| Rule {
            measure: Measure::GoingOff { outer, inner },
            limit,
            listed,
        });
    let mut rules: Vec<Rule> = on.chain(off).collect();

    let mut add = |measure, limit: Option<Limit>, listed| {
        rules.extend(limit.map(|limit| Rule {
            measure,
            limit,
            listed,
        }))
    };
    let led = datasheet.led_driver;
    add(
        Measure::OffTime,
        Some(datasheet.vdd_off_to_vdd_on),
        Listed::Always,
    );
    add(
        Measure::InputsWithoutVdd,
        Some(between(0.0, 0.0)),
        Listed::Always,
    );
    add(Measure::Frequency, led.map(|led| led.hertz), Listed::Always);
    add(
        Measure::Duty,
        led.and_then(|led| led.duty_percent),
        Listed::Always,
    );
    for (rail, volts) in [(Vdd, Some(VDD_VOLTS)), (Vled, led.map(|led| led.volts))] {
        add(
            Measure::RiseTime(rail),
            volts.and(Some(RISE_TIME)),
            Listed::WithVolts,
        );
        add(Measure::Voltage(rail), volts, Listed::WithVolts);
    }
    rules
}
