// SPDX-License-Identifier: GPL-2.0

//! An analog channel's two levels, from its samples.

use crate::{channel::options::Levels, read::samples::Track};
use std::io;

const BINS: usize = 1024;
/// A channel that swings less than this, or never falls to half its top, stays at one level.
const MIN_SWING: f64 = 0.5;
/// That level is "on" if it is above this, as an LVDS pair's common mode is.
const MIN_ON: f64 = 0.8;

/// How to read an analog channel.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scale {
    pub levels: Levels,
    /// Its median while it is high, if it ever is.
    pub top: Option<f64>,
}

/// How long the channel spent in a range of voltages, and its mean there times that.
#[derive(Clone, Copy, Default)]
struct Bin {
    time: f64,
    area: f64,
}

fn total(bins: &[Bin]) -> Bin {
    Bin {
        time: bins.iter().map(|bin| bin.time).sum(),
        area: bins.iter().map(|bin| bin.area).sum(),
    }
}

fn median(bins: &[Bin]) -> Option<f64> {
    let mut left = total(bins).time / 2.0;
    let middle = bins.iter().find(|bin| {
        left -= bin.time;
        left <= 0.0 && bin.time > 0.0
    })?;
    Some(middle.area / middle.time)
}

/// Otsu's method: the split that sets the two parts' means furthest apart, for their weight.
fn best_split(bins: &[Bin]) -> usize {
    let all = total(bins);
    let (mut below, mut best) = (Bin::default(), (0, 0.0));
    for (index, bin) in bins.iter().enumerate() {
        below = Bin {
            time: below.time + bin.time,
            area: below.area + bin.area,
        };
        let above = all.time - below.time;
        let distance = (all.area - below.area) / above - below.area / below.time;
        let merit = below.time * above * distance * distance;
        if above >= 1.0 && merit > best.1 {
            best = (index + 1, merit);
        }
    }
    best.0
}

pub(crate) fn find(track: &mut Track, given: Option<Levels>) -> io::Result<Scale> {
    let (min, span) = (
        f64::from(track.min),
        f64::from(track.max - track.min).max(1e-9),
    );
    let bin_of = |volts: f64| (((volts - min) / span * BINS as f64) as usize).min(BINS - 1);
    let mut bins = vec![Bin::default(); BINS];
    let mut before = None;
    for sample in track.samples()? {
        let (time, volts) = sample?;
        let step = (time - before.replace(time).unwrap_or(time - 1)) as f64;
        if !volts.is_nan() {
            let bin = &mut bins[bin_of(volts.into())];
            (bin.time, bin.area) = (bin.time + step, bin.area + step * f64::from(volts));
        }
    }

    if let Some(levels) = given {
        let top = median(&bins[bin_of((levels.low + levels.high) / 2.0)..]);
        return Ok(Scale {
            levels,
            top: top.filter(|&top| levels.share(top) >= 0.5),
        });
    }
    let (below, above) = bins.split_at(best_split(&bins));
    Ok(
        match (median(below), median(above), median(&bins).unwrap_or(0.0)) {
            (Some(low), Some(high), _) if high - low >= MIN_SWING && low < high / 2.0 => Scale {
                levels: Levels { low, high },
                top: Some(high),
            },
            (.., high) if high >= MIN_ON => Scale {
                levels: Levels { low: 0.0, high },
                top: Some(high),
            },
            (.., low) => Scale {
                levels: Levels {
                    low,
                    high: low + 3.3,
                },
                top: None,
            },
        },
    )
}
