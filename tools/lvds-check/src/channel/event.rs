// SPDX-License-Identifier: GPL-2.0

//! What a trace is made of, whichever file it came from.

use anyhow::{anyhow, Error};
use std::str::FromStr;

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

    /// Whether it is a supply, with a voltage range and a rise time.
    pub fn is_rail(self) -> bool {
        matches!(self, Self::Vdd | Self::Vled)
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL
            .into_iter()
            .find(|channel| channel.name().eq_ignore_ascii_case(name.trim()))
    }
}

impl FromStr for Channel {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::named(name).ok_or_else(|| {
            anyhow!(
                "no channel '{name}': they are {}",
                Self::ALL.map(Self::name).join(", ")
            )
        })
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
    /// Noise on a rail's fall may have moved it by `blur`, either way.
    Off { slack: Nanos, blur: Nanos },
    /// It went on, but not in an instant.
    Rising(Rise),
    /// The PWM runs like this. The errors of `duty` and of `period` are fractions of the period.
    Pulses {
        period: Nanos,
        duty: f64,
        tolerance: [f64; 2],
    },
    /// The PWM had this duty for one period of a fade.
    Fading { duty: f64, tolerance: f64 },
    /// It has this voltage for most of the time that it is on.
    Volts(Volts),
    /// A rail's lowest or highest voltage while it was on, and when that was.
    Extreme(Volts, Nanos),
    /// How the rail fell that has just gone off. If it never drained, this is a part of its fall.
    Fell(Ramp),
    /// The PWM has a pulse or a period that is too short for the sample rate.
    Unresolved,
    /// The PWM has pulses of a single sample, so it may have others that no sample hit.
    /// If it `fades` in from such pulses, it has probably started earlier than it seems.
    Faint { fades: bool },
    /// It may have changed unseen from here on, as when a PWM is low at the end of a capture.
    Unknown,
    /// The capture has a gap here, so the level is unknown until it is seen again.
    Lost,
}

/// How a channel went on.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Rise {
    /// It may have been on this much earlier.
    pub slack: Nanos,
    pub ramp: Option<Ramp>,
}

/// A rail's way up or down, as an oscilloscope saw it. The event's time is that of its 90 % point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ramp {
    /// Between the first samples beyond 10 % and beyond 90 %.
    pub length: Nanos,
    /// The same between the interpolated crossings, and how far it may be from `length`.
    pub interpolated: Nanos,
    pub error: Nanos,
    /// How far noise may have moved its ends.
    pub blur: Nanos,
    /// When the rail had fallen below 10 %, if it got there.
    pub drained_at: Option<Nanos>,
}

/// A voltage, and how far the oscilloscope's noise and steps may have moved it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Volts {
    pub value: f64,
    pub resolution: f64,
}

impl Change {
    /// The level that it leaves, if it says.
    pub fn level(self) -> Option<bool> {
        match self {
            Self::Initial(on) => Some(on),
            Self::On | Self::Rising(_) => Some(true),
            Self::Off { .. } => Some(false),
            Self::Pulses { .. }
            | Self::Volts(_)
            | Self::Extreme(..)
            | Self::Fell(_)
            | Self::Fading { .. }
            | Self::Faint { .. }
            | Self::Unresolved
            | Self::Unknown
            | Self::Lost => None,
        }
    }

    pub fn edge(on: bool) -> Self {
        if on {
            Self::On
        } else {
            Self::Off { slack: 0, blur: 0 }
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
