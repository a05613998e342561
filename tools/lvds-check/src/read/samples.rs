// SPDX-License-Identifier: GPL-2.0

//! A logic analyser's samples to edges.

use super::toggling::Toggling;
use crate::{
    map::Probe,
    signal::{seconds, Change, Channel, Event, Nanos, Sink},
};
use anyhow::{ensure, Result};

type Levels = [Option<bool>; Channel::ALL.len()];

pub(super) struct Samples<'a> {
    out: Toggling<'a>,
    now: Option<Nanos>,
    before: Levels,
    levels: Levels,
}

impl<'a> Samples<'a> {
    pub fn new(sink: Sink<'a>) -> Self {
        Self {
            out: Toggling::new(sink),
            now: None,
            before: Levels::default(),
            levels: Levels::default(),
        }
    }

    /// Starts the sample at `time`.
    pub fn advance(&mut self, time: Nanos) -> Result<()> {
        match self.now {
            Some(now) if time == now => {}
            Some(now) => {
                ensure!(
                    time > now,
                    "time goes backwards, from {} s to {} s",
                    seconds(now),
                    seconds(time)
                );
                self.flush(now);
            }
            None => {}
        }
        self.now = Some(time);
        Ok(())
    }

    pub fn set(&mut self, probe: Probe, high: bool) {
        self.levels[probe.channel as usize] = Some(high != probe.inverted);
    }

    /// Returns the time of the last sample.
    pub fn finish(mut self) -> Nanos {
        let end = self.now.unwrap_or(0);
        self.flush(end);
        self.out.finish(end);
        end
    }

    /// Edges in one sample have no order, so they get the right one: off inside out, on outside in.
    fn flush(&mut self, time: Nanos) {
        if self.levels == self.before {
            return;
        }
        let falling = Channel::ALL
            .into_iter()
            .rev()
            .map(|channel| (channel, false));
        for (channel, on) in falling.chain(Channel::ALL.map(|channel| (channel, true))) {
            let before = self.before[channel as usize];
            if self.levels[channel as usize] == Some(on) && before != Some(on) {
                let change = if before.is_some() {
                    Change::edge(on)
                } else {
                    Change::Initial(on)
                };
                self.out.see(Event {
                    time,
                    channel,
                    change,
                });
            }
        }
        self.before = self.levels;
    }
}
