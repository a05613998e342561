// SPDX-License-Identifier: GPL-2.0

//! A supply's edges, where the datasheets count them: it is on from 90 % on its way up to 90 % on
//! its way down.

use super::step::Step;
use crate::channel::event::{Nanos, Ramp};

const BOTTOM: f64 = 0.1;
const TOP: f64 = 0.9;

/// Where a rail passed a level.
#[derive(Clone, Copy)]
struct Crossing {
    /// The first sample beyond it, and the time since the one before.
    sample: Nanos,
    step: Nanos,
    interpolated: Nanos,
}

pub(super) struct Rail {
    noise: Nanos,
    /// It has gone off only if it gets below this, and was not just sagging.
    off_below: f64,
    on: bool,
    on_since: Nanos,
    /// The last two samples, as shares of the swing, and the one before them after smoothing.
    recent: [(Nanos, f64); 2],
    previous: (Nanos, f64),
    left_bottom: Option<Crossing>,
    left_top: Nanos,
    drained_at: Option<Nanos>,
}

impl Rail {
    pub fn new(time: Nanos, share: f64, off_below: f64, noise: Nanos) -> Self {
        Self {
            noise,
            off_below,
            on: share >= TOP,
            on_since: time - noise,
            recent: [(time, share); 2],
            previous: (time, share),
            left_bottom: None,
            left_top: time,
            drained_at: None,
        }
    }

    pub fn is_on(&self) -> bool {
        self.on
    }

    /// Runs a sample behind, so that a spike of one sample on a ramp does not pass for its end.
    pub fn see(&mut self, time: Nanos, share: f64) -> Option<Step> {
        let [before, middle] = self.recent;
        self.recent = [middle, (time, share)];
        let smooth = middle.1.clamp(before.1.min(share), before.1.max(share));
        let is_brief = time - middle.0 < self.noise;
        self.follow(middle.0, if is_brief { smooth } else { middle.1 })
    }

    pub fn finish(&mut self) -> Option<Step> {
        self.follow(self.recent[1].0, self.recent[1].1)
    }

    fn follow(&mut self, time: Nanos, share: f64) -> Option<Step> {
        let (earlier, was) = std::mem::replace(&mut self.previous, (time, share));
        let crossing = |level: f64| Crossing {
            sample: time,
            step: time - earlier,
            interpolated: earlier
                + ((level - was) / (share - was) * (time - earlier) as f64) as Nanos,
        };
        if was >= TOP && share < TOP {
            self.left_top = time;
        }
        let mut step = None;
        if self.on && share < self.off_below {
            self.on = false;
            if self.left_top - self.on_since >= self.noise {
                (self.drained_at, self.left_bottom) = (None, None);
            }
            step = Some(Step::at(self.left_top, false));
        }
        if !self.on && share <= BOTTOM {
            self.drained_at.get_or_insert(time);
        }
        if !self.on && was <= BOTTOM && share > BOTTOM {
            self.left_bottom = Some(crossing(BOTTOM));
        }
        if !self.on && share >= TOP {
            (self.on, self.on_since) = (true, time);
            let top = crossing(TOP);
            // A rail that starts halfway has no rise time to measure.
            let bottom = self.left_bottom.unwrap_or(Crossing {
                step: Nanos::MAX / 4,
                ..top
            });
            let ramp = Ramp {
                length: top.sample - bottom.sample,
                interpolated: top.interpolated - bottom.interpolated,
                error: top.step.max(bottom.step),
                drained_at: self.drained_at,
            };
            step = Some(Step {
                ramp: Some(ramp),
                ..Step::at(time, true)
            });
        }
        step
    }
}
