// SPDX-License-Identifier: GPL-2.0

//! What a trace is made of, whichever file it came from.

/// A time or an interval, in nanoseconds.
pub type Nanos = i64;

pub const MILLISECOND: Nanos = 1_000_000;
pub const SECOND: Nanos = 1_000_000_000;

/// A signal at the panel's connector. They are listed in the order in which they go on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Channel {
    Vdd,
    Dcr,
    Lvds,
    Vled,
    Pwm,
    En,
}

impl Channel {
    pub const ALL: [Self; 6] = [
        Self::Vdd,
        Self::Dcr,
        Self::Lvds,
        Self::Vled,
        Self::Pwm,
        Self::En,
    ];

    /// The name in a capture and in `--map`.
    pub fn name(self) -> &'static str {
        ["vdd", "dcr", "lvds", "vled", "pwm", "en"][self as usize]
    }

    /// The name in a datasheet.
    pub fn label(self) -> &'static str {
        ["VDD", "DCR_EN", "LVDS", "VLED", "PWM", "LED_EN"][self as usize]
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL
            .into_iter()
            .find(|channel| channel.name().eq_ignore_ascii_case(name.trim()))
    }
}

/// What was seen on a channel.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Change {
    /// It has this level, and nobody knows since when.
    Initial(bool),
    /// It went on, if it was not on already.
    On,
    /// It went off, at most `slack` earlier: a PWM may stop anywhere between two pulses.
    Off { slack: Nanos },
    /// The PWM runs like this. `tolerance` is the measurement's, as a fraction of the period.
    Pulses {
        period: Nanos,
        duty: f64,
        tolerance: f64,
    },
}

impl Change {
    pub fn edge(on: bool) -> Self {
        if on {
            Self::On
        } else {
            Self::Off { slack: 0 }
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Event {
    pub time: Nanos,
    pub channel: Channel,
    pub change: Change,
}

/// Takes events, in the order of their times.
pub type Sink<'a> = &'a mut dyn FnMut(Event);

pub fn millis(interval: Nanos) -> f64 {
    interval as f64 / MILLISECOND as f64
}

pub fn seconds(time: Nanos) -> f64 {
    time as f64 / SECOND as f64
}
