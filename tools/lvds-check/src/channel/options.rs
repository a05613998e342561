// SPDX-License-Identifier: GPL-2.0

//! What a user may say about a capture.

use crate::{
    channel::event::{Channel, Nanos, MILLISECOND},
    channel::map::{for_each_setting, ChannelMap},
};
use anyhow::{anyhow, Error, Result};
use std::str::FromStr;

#[derive(Clone, Debug)]
pub struct Options {
    pub map: ChannelMap,
    /// A pulse shorter than this is noise.
    pub noise: Nanos,
    pub levels: GivenLevels,
    pub ratios: ProbeRatios,
    /// The lines that the board ties high.
    pub tied: Vec<Channel>,
    /// The rails that are probed at the enable pin of their switch.
    pub enable_pins: Vec<Channel>,
    /// Whether each file is a run of its own, whatever its time base.
    pub separate_runs: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            map: ChannelMap::default(),
            noise: MILLISECOND,
            levels: GivenLevels::default(),
            ratios: ProbeRatios::default(),
            tied: Vec::new(),
            enable_pins: Vec::new(),
            separate_runs: false,
        }
    }
}

/// An analog channel's two levels, in volts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Levels {
    pub low: f64,
    pub high: f64,
}

impl Levels {
    /// How far `volts` is on the way from low to high.
    pub fn share(self, volts: f64) -> f64 {
        (volts - self.low) / (self.high - self.low)
    }
}

/// The value of `--levels`: `vdd=0:3.3,vled=0:12`.
#[derive(Clone, Debug, Default)]
pub struct GivenLevels(pub [Option<Levels>; Channel::ALL.len()]);

impl FromStr for GivenLevels {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut given = Self::default();
        for_each_setting(text, "CHANNEL=LOW:HIGH", |channel, value| {
            let levels = value
                .split_once(':')
                .and_then(|(low, high)| {
                    Some(Levels {
                        low: low.trim().parse().ok()?,
                        high: high.trim().parse().ok()?,
                    })
                })
                .filter(|levels| levels.low < levels.high && (levels.high - levels.low).is_finite())
                .ok_or_else(|| anyhow!("'{value}' is not LOW:HIGH, in volts and in that order"))?;
            given.0[channel as usize] = Some(levels);
            Ok(())
        })?;
        Ok(given)
    }
}

/// The value of `--probe`: `vdd=10`. A channel's voltages are multiplied by its ratio.
#[derive(Clone, Debug, Default)]
pub struct ProbeRatios(pub [Option<f32>; Channel::ALL.len()]);

impl FromStr for ProbeRatios {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut ratios = Self::default();
        for_each_setting(text, "CHANNEL=RATIO", |channel, value| {
            let ratio = value.trim_end_matches(['x', 'X']).parse().ok();
            let ratio = ratio
                .filter(|ratio| (0.001..=1000.0).contains(ratio))
                .ok_or_else(|| anyhow!("'{value}' is not a ratio from 0.001 to 1000"))?;
            ratios.0[channel as usize] = Some(ratio);
            Ok(())
        })?;
        Ok(ratios)
    }
}
