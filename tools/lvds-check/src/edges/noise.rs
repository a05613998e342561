// SPDX-License-Identifier: GPL-2.0

//! Takes bounce, chatter, ringing and glitches out of a channel.
//!
//! Time at the other level counts up, time back at the old one counts down, and the level changes
//! when the count reaches the threshold. So glitches never add up, however many there are.

use super::step::Step;
use crate::channel::event::Nanos;

/// The pulses that were taken out of a channel.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Filtered {
    pub count: u64,
    pub longest: Nanos,
}

impl Filtered {
    pub(super) fn add(&mut self, width: Nanos) {
        self.count += 1;
        self.longest = self.longest.max(width);
    }
}

pub(super) struct Filter {
    threshold: Nanos,
    level: bool,
    /// The last step that came in.
    raw: Step,
    /// When the count was last zero.
    first: Nanos,
    count: Nanos,
}

impl Filter {
    pub fn new(time: Nanos, level: bool, threshold: Nanos) -> Self {
        Self {
            threshold,
            level,
            raw: Step::at(time, level),
            first: time,
            count: 0,
        }
    }

    /// Returns the step before this one, if that turns out to be real.
    pub fn see(&mut self, step: Step, filtered: &mut Filtered) -> Option<Step> {
        let width = step.last - self.raw.last;
        let mut real = None;
        if self.raw.on == self.level {
            self.count = (self.count - width).max(0);
        } else if self.count + width >= self.threshold {
            real = self.finish();
        } else {
            self.count += width;
            filtered.add(width);
        }
        if self.count == 0 {
            self.first = step.last;
        }
        self.raw = step;
        real
    }

    /// Nothing shows that a last step is noise, so it counts.
    pub fn finish(&mut self) -> Option<Step> {
        self.count = 0;
        (std::mem::replace(&mut self.level, self.raw.on) != self.raw.on).then_some(Step {
            first: self.first,
            ..self.raw
        })
    }
}
