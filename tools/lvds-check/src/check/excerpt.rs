// SPDX-License-Identifier: GPL-2.0

//! The few edges of a trace that its diagram shows.

use crate::{
    channel::event::{Channel, Nanos},
    rules::measure::Measure,
};
use std::collections::VecDeque;

/// Enough for a whole cycle, the off time, and the next power-up.
const EDGES_SHOWN: usize = 15;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    pub serial: u64,
    pub time: Nanos,
    /// How long a rail took to rise before `time`.
    pub ramp: Nanos,
    pub channel: Channel,
    pub on: bool,
}

/// A measured interval, between two edges that are known by their serial numbers.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Span {
    pub measure: Measure,
    pub from: u64,
    pub to: u64,
    pub millis: f64,
    pub broken: bool,
}

/// The part of a trace that gets drawn: its start or, if later, its first broken rule.
#[derive(Clone, Debug, Default)]
pub(crate) struct Excerpt {
    recent: Window,
    first: Option<Window>,
    /// For each rule that broke, the window around the first time.
    broken: Vec<(Measure, Window)>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Window {
    /// The levels before the first edge.
    pub levels: [Option<bool>; Channel::ALL.len()],
    pub edges: VecDeque<Edge>,
    pub spans: Vec<Span>,
    /// The last edge that belongs in it, once that is settled.
    last: Option<u64>,
}

impl Window {
    fn add_edge(&mut self, edge: Edge) {
        if self.last.is_some_and(|last| edge.serial > last) {
            return;
        }
        self.levels[edge.channel as usize].get_or_insert(!edge.on);
        self.edges.push_back(edge);
        if self.edges.len() > EDGES_SHOWN {
            if let Some(old) = self.edges.pop_front() {
                self.levels[old.channel as usize] = Some(old.on);
                self.spans
                    .retain(|span| span.from.min(span.to) > old.serial);
            }
        }
    }

    pub fn column(&self, serial: u64) -> Option<usize> {
        self.edges.iter().position(|edge| edge.serial == serial)
    }
}

impl Excerpt {
    fn windows(&mut self) -> impl Iterator<Item = &mut Window> {
        self.broken
            .iter_mut()
            .map(|(_, window)| window)
            .chain([&mut self.recent])
    }

    pub fn start(&mut self, channel: Channel, on: bool) {
        self.recent.levels[channel as usize].get_or_insert(on);
    }

    pub fn add_edge(&mut self, edge: Edge) {
        if self.first.is_none() && self.recent.edges.len() == EDGES_SHOWN {
            self.first = Some(self.recent.clone());
        }
        self.windows().for_each(|window| window.add_edge(edge));
    }

    /// The window around the first rule that `is_broken` in the end, or else the trace's start.
    pub fn window(&self, is_broken: impl Fn(Measure) -> bool) -> &Window {
        let broken = self.broken.iter().find(|(measure, _)| is_broken(*measure));
        broken
            .map(|(_, window)| window)
            .or(self.first.as_ref())
            .unwrap_or(&self.recent)
    }

    pub fn add_span(&mut self, span: Span) {
        if span.broken {
            self.mark_broken(
                self.recent.edges.back().map_or(0, |edge| edge.serial),
                span.measure,
            );
        }
        // A span that ends with the trace has no second edge.
        let fits = |window: &Window| {
            window.column(span.from).is_some()
                && (window.column(span.to).is_some()
                    || (span.to == u64::MAX
                        && window.last.is_none_or(|last| window.column(last).is_none())))
        };
        self.windows()
            .filter(|window| fits(window))
            .for_each(|window| window.spans.push(span));
    }

    pub fn mark_broken(&mut self, serial: u64, measure: Measure) {
        if self.broken.iter().all(|(known, _)| *known != measure) {
            let last = (serial + EDGES_SHOWN as u64 / 2).max(EDGES_SHOWN as u64);
            self.broken.push((
                measure,
                Window {
                    last: Some(last),
                    ..self.recent.clone()
                },
            ));
        }
    }
}
