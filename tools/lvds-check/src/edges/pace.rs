// SPDX-License-Identifier: GPL-2.0

//! A first look at how a channel toggles.

use crate::channel::event::{Nanos, MILLISECOND};

/// Edges further apart than this are no toggling: no link is on for so short a time.
const SLOWEST: Nanos = 40 * MILLISECOND;
/// A clock has at least this many edges, over longer than a rail may chatter.
const MIN_EDGES: i64 = 16;
const MIN_LENGTH: Nanos = 20 * MILLISECOND;
/// Narrower pulses than this are spikes, however regular, unless a PWM fades through them.
pub(super) const MAX_WIDTHS_PER_PERIOD: Nanos = 200;

#[derive(Clone, Copy, Default)]
struct Run {
    edges: i64,
    length: Nanos,
    high: Nanos,
    longest_low: Nanos,
}

/// How a link's clock looks to an analyser that is far too slow for it.
#[derive(Clone, Copy)]
pub(super) struct Alias {
    /// It has stopped when it is low for longer.
    pub pause: Nanos,
    /// For how long it can run unseen.
    pub longest_low: Nanos,
}

/// What a PWM does that changes how its pulses are read.
#[derive(Clone, Copy, Default)]
pub(super) struct Traits {
    /// It toggles within one step of the file's rounded times.
    pub outruns_the_times: bool,
    /// Its pulses grow from as narrow as spikes, or shrink to that.
    pub fades_from_nothing: bool,
}

pub(super) struct Pace {
    /// How many edges have the time of the edge before.
    twins: i64,
    /// The last period, and how long it was high.
    cycle: (Nanos, Nanos),
    fades_from_nothing: bool,
    last: Option<Nanos>,
    rose: Option<Nanos>,
    run: Run,
    /// The longest run that is high for neither nearly all nor nearly none of its time.
    best: Run,
    /// For each power of two, the time spent in periods of that length.
    periods: [Nanos; 64],
}

impl Pace {
    pub fn new() -> Self {
        Self {
            twins: 0,
            cycle: (0, 0),
            fades_from_nothing: false,
            last: None,
            rose: None,
            run: Run::default(),
            best: Run::default(),
            periods: [0; 64],
        }
    }

    pub fn see(&mut self, time: Nanos, on: bool) {
        let width = self.last.replace(time).map_or(SLOWEST, |last| time - last);
        self.twins += i64::from(width == 0);
        let run = &mut self.run;
        if width >= SLOWEST {
            *run = Run::default();
        } else {
            (run.edges, run.length) = (run.edges + 1, run.length + width);
            if on {
                run.longest_low = run.longest_low.max(width);
            } else {
                run.high += width;
            }
            let is_balanced = (run.length / 5..=run.length - run.length / 5).contains(&run.high);
            if run.edges > self.best.edges && is_balanced {
                self.best = *run;
            }
        }
        let period = if on {
            self.rose.replace(time).map(|rose| time - rose)
        } else {
            None
        };
        if let Some(period) = period.filter(|period| (1..SLOWEST).contains(period)) {
            self.periods[period.ilog2() as usize] += period;
            let high = period - width;
            let (before, was) = std::mem::replace(&mut self.cycle, (period, high));
            let narrowest = period / MAX_WIDTHS_PER_PERIOD;
            self.fades_from_nothing |= (period - before).abs() <= period / 50
                && high.min(was) < narrowest
                && (narrowest..10 * narrowest).contains(&high.max(was));
        }
    }

    /// `None` for a channel that carries a level.
    pub fn alias(&self) -> Option<Alias> {
        let Run {
            edges,
            length,
            longest_low,
            ..
        } = self.best;
        (edges >= MIN_EDGES && length >= MIN_LENGTH).then(|| {
            let pause = (length / edges * 16).clamp(10 * MILLISECOND, 100 * MILLISECOND);
            Alias {
                pause,
                longest_low: longest_low.min(pause),
            }
        })
    }

    pub fn traits(&self) -> Traits {
        Traits {
            outruns_the_times: self.twins >= MIN_EDGES,
            fades_from_nothing: self.fades_from_nothing,
        }
    }

    /// The period that most of the toggling has, to within a factor of two.
    pub fn period(&self) -> Option<Nanos> {
        let (power, time) = self
            .periods
            .iter()
            .enumerate()
            .max_by_key(|(_, time)| **time)?;
        (*time > 0).then_some(1 << power)
    }
}
