// SPDX-License-Identifier: GPL-2.0

//! What a capture shows about one rule.

use crate::{
    channel::event::Nanos,
    rules::{measure::Measure, rule::Rule},
};

pub(super) const TOO_FEW_SAMPLES: &str = "too few samples";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Kept,
    Broken,
    NotChecked,
}

impl Verdict {
    pub(crate) fn word(self) -> &'static str {
        match self {
            Self::Kept => "kept",
            Self::Broken => "broken",
            Self::NotChecked => "not checked",
        }
    }
}

/// A measured value, and how far it can be trusted.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Measurement {
    pub value: f64,
    /// How much lower and higher the signal itself lets it be, as when an edge chatters.
    pub slack: [f64; 2],
    /// How much further off the sample rate lets it be.
    pub resolution: f64,
    /// The same for noise, at its very worst.
    pub noise: f64,
    pub time: Nanos,
}

/// A value in its rule's unit, and what it shows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Reading {
    pub value: f64,
    /// How far the true value may be from it.
    pub resolution: f64,
    pub time: Nanos,
    pub verdict: Verdict,
}

/// What a capture shows about one rule.
#[derive(Clone, Debug)]
pub struct Finding {
    pub rule: Rule,
    /// How many times it was measured.
    pub count: u64,
    /// The file that shows it, if separate runs are checked together.
    pub file: Option<String>,
    /// The worst reading on the side of the minimum, and on the side of the maximum.
    pub(super) low: Option<Reading>,
    pub(super) high: Option<Reading>,
    /// When its second edge first came without its first.
    pub(super) out_of_order: Option<Nanos>,
    /// Its second edge came once, and another time it did not.
    pub(super) is_left_open: bool,
    /// Why it is not checked, if it is not.
    pub(super) excuse: Option<String>,
}

impl Finding {
    pub(super) fn new(rule: Rule) -> Self {
        Self {
            rule,
            count: 0,
            file: None,
            low: None,
            high: None,
            out_of_order: None,
            is_left_open: false,
            excuse: None,
        }
    }

    pub fn name(&self) -> String {
        self.rule.measure.name()
    }

    pub fn verdict(&self) -> Verdict {
        match self.worst() {
            _ if self.out_of_order.is_some() => Verdict::Broken,
            Some(worst) => worst.verdict,
            None => Verdict::NotChecked,
        }
    }

    /// Returns the reading that is nearest to a limit, or farthest beyond one.
    pub fn worst(&self) -> Option<Reading> {
        match (self.low, self.high) {
            (Some(low), Some(high)) if self.badness(high) > self.badness(low) => Some(high),
            (low, high) => low.or(high),
        }
    }

    /// Returns the worst reading, unless a missing edge is worse than all that were measured.
    pub(crate) fn shown(&self) -> Option<Reading> {
        self.worst()
            .filter(|worst| self.out_of_order.is_none() || worst.verdict == Verdict::Broken)
    }

    pub(crate) fn time(&self) -> Option<Nanos> {
        self.shown().map(|worst| worst.time).or(self.out_of_order)
    }

    /// Returns why it is not checked, or why it is broken without a value.
    pub(crate) fn reason(&self) -> Option<&str> {
        match (self.verdict(), self.shown()) {
            (Verdict::NotChecked, Some(_)) => {
                let is_voltage = matches!(self.rule.measure, Measure::Voltage(_));
                Some(self.excuse.as_deref().unwrap_or(if is_voltage {
                    "too much noise"
                } else {
                    TOO_FEW_SAMPLES
                }))
            }
            (Verdict::NotChecked, None) => Some(self.excuse.as_deref().unwrap_or("never happens")),
            (_, shown) => shown.is_none().then_some("out of order"),
        }
    }

    /// Whether the true value of the worst reading may lie on either side of a limit.
    pub(crate) fn is_close(&self) -> bool {
        self.shown().is_some_and(|worst| {
            worst.verdict != Verdict::Broken && self.margin(worst.value) < worst.resolution
        })
    }

    /// Records a measurement, and returns what it shows.
    pub(super) fn measure(&mut self, measurement: Measurement) -> Reading {
        let Measurement {
            value,
            slack: [below, above],
            resolution,
            noise,
            time,
        } = measurement;
        let limit = self.rule.limit;
        let best = value
            .clamp(limit.min, limit.max)
            .clamp(value - below, value + above);
        let max = if self.rule.measure == Measure::Duty && limit.max >= 100.0 {
            f64::INFINITY
        } else {
            limit.max
        };
        let (distance, bound, is_low) = if best - limit.min <= max - best {
            (best - limit.min, limit.min, true)
        } else {
            (max - best, max, false)
        };
        // A frequency or a duty is an average, which is better than its resolution suggests.
        let is_certain = distance
            >= if self.rule.measure.is_time() {
                resolution
            } else {
                0.0
            };
        let is_fine =
            resolution + if distance < 0.0 { noise } else { 0.0 } <= max_resolution(bound);
        let resolution = resolution + noise;
        // A time is off by less than a sample, so one that is a whole sample short cannot be within.
        // It is not broken either, because the instrument's clock may be a little slow.
        let may_be_within =
            !self.rule.measure.is_time() || distance >= 0.0 || -distance < resolution * 0.999;
        let verdict = if -distance > resolution * (1.0 + 1e-9) {
            Verdict::Broken
        } else if is_certain || is_fine && may_be_within {
            Verdict::Kept
        } else {
            Verdict::NotChecked
        };
        let (value, slack) = match verdict {
            Verdict::Broken => (best, 0.0),
            _ => (value, (best - value).abs()),
        };
        let reading = Reading {
            value,
            resolution: resolution + slack,
            time,
            verdict,
        };

        self.count += 1;
        let before = if is_low { self.low } else { self.high };
        if before.is_none_or(|before| self.badness(reading) > self.badness(before)) {
            *(if is_low {
                &mut self.low
            } else {
                &mut self.high
            }) = Some(reading);
        }
        reading
    }

    /// Forgets all readings, because the capture cannot show this rule.
    pub(super) fn set_aside(&mut self, reason: String) {
        *self = Self {
            excuse: Some(reason),
            ..Self::new(self.rule.clone())
        };
    }

    /// Orders readings: by their verdict, and then by how near they are to breaking the rule.
    pub(super) fn badness(&self, reading: Reading) -> (u8, f64, f64) {
        let rank = match reading.verdict {
            Verdict::Kept => 0,
            Verdict::NotChecked => 1,
            Verdict::Broken => 2,
        };
        (rank, -self.margin(reading.value), reading.resolution)
    }

    fn margin(&self, value: f64) -> f64 {
        let limit = self.rule.limit;
        // Being near "at least 0" or "at most 100 %" is no risk, so the other bound decides.
        if limit.min == 0.0 && limit.max.is_finite() && value >= 0.0 {
            limit.max - value
        } else if self.rule.measure == Measure::Duty && value <= limit.max {
            value - limit.min
        } else {
            (value - limit.min).min(limit.max - value)
        }
    }
}

/// Returns the coarsest resolution at which a value that is this close to `bound` counts as kept.
fn max_resolution(bound: f64) -> f64 {
    let coarsest = (bound / 20.0).max(1.0);
    let coarsest = if bound > 0.0 {
        coarsest.min(bound / 10.0)
    } else {
        coarsest
    };
    // A sample period is rounded to nanoseconds.
    coarsest * 1.001
}
