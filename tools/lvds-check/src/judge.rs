// SPDX-License-Identifier: GPL-2.0

//! Measures a stream of events against the rules.

use crate::{
    datasheet::Datasheet,
    diagram::{Excerpt, Span},
    report::{Finding, Measurement, Report},
    rule::{rules, Measure},
    signal::{millis, Change, Channel, Event, Nanos, SECOND},
};

/// When a channel last changed: at `time`, or up to `slack` before.
#[derive(Clone, Copy, Debug)]
struct Edge {
    time: Nanos,
    slack: Nanos,
    /// Orders edges that have the same time.
    serial: u64,
}

#[derive(Clone, Copy, Debug, Default)]
struct Pin {
    /// `None` until the trace shows it.
    level: Option<bool>,
    rose: Option<Edge>,
    fell: Option<Edge>,
}

impl Pin {
    fn changes(&self) -> bool {
        self.rose.is_some() || self.fell.is_some()
    }
}

/// Whether `edge` exists, and no `other` came after it.
fn is_latest(edge: Option<Edge>, other: Option<Edge>) -> bool {
    edge.map(|edge| edge.serial) > other.map(|other| other.serial)
}

/// Judges one trace, in constant memory.
pub struct Judge {
    panel: &'static str,
    findings: Vec<Finding>,
    pins: [Pin; Channel::ALL.len()],
    edges: u64,
    excerpt: Excerpt,
}

impl Judge {
    pub fn new(sheet: &Datasheet) -> Self {
        Self {
            panel: sheet.name,
            findings: rules(sheet).into_iter().map(Finding::new).collect(),
            pins: Default::default(),
            edges: 0,
            excerpt: Excerpt::default(),
        }
    }

    pub fn see(&mut self, event: Event) {
        let Event {
            time,
            channel,
            change,
        } = event;
        let level = self.pin(channel).level;
        match change {
            Change::Initial(on) => {
                self.pins[channel as usize].level = Some(on);
                self.excerpt.start(channel, on);
                self.check_inputs(time);
            }
            Change::On if level != Some(true) => self.edge(channel, true, time, 0),
            Change::Off { slack } if level != Some(false) => self.edge(channel, false, time, slack),
            Change::On | Change::Off { .. } => {}
            Change::Pulses {
                period,
                duty,
                tolerance,
            } => self.pulses(time, period, duty, tolerance),
        }
    }

    /// `end` is the last time that the trace covers.
    pub fn finish(mut self, end: Nanos) -> Report {
        let end = Edge {
            time: end,
            slack: 0,
            serial: u64::MAX,
        };
        for index in 0..self.findings.len() {
            if let Some(since) = self.awaited_since(index) {
                self.overdue(index, since, end);
            }
        }

        let pins = self.pins;
        for finding in &mut self.findings {
            let measure = finding.rule.measure;
            let is_interval = measure.unit() == "ms";
            for channel in measure.channels().into_iter().rev() {
                let pin = &pins[channel as usize];
                if pin.level.is_none() {
                    finding.set_aside(format!("no {} channel", channel.name()));
                } else if is_interval && !pin.changes() {
                    finding.set_aside(format!("{} never changes", channel.name()));
                }
            }
        }
        let vled_changes = pins[Channel::Vled as usize].changes();
        self.findings
            .retain(|finding| !(finding.rule.understudy && vled_changes));
        Report {
            panel: self.panel,
            findings: self.findings,
            excerpt: self.excerpt,
        }
    }

    fn pin(&self, channel: Channel) -> Pin {
        self.pins[channel as usize]
    }

    fn edge(&mut self, channel: Channel, on: bool, time: Nanos, slack: Nanos) {
        self.edges += 1;
        let edge = Edge {
            time,
            slack,
            serial: self.edges,
        };
        self.excerpt.add_edge(edge.serial, time, channel, on);
        for index in 0..self.findings.len() {
            self.apply(index, channel, on, edge);
        }

        let pin = &mut self.pins[channel as usize];
        pin.level = Some(on);
        *(if on { &mut pin.rose } else { &mut pin.fell }) = Some(edge);
        self.check_inputs(time);
    }

    /// The edge from which a rule is waiting for its second edge, if it is.
    fn awaited_since(&self, index: usize) -> Option<Edge> {
        match self.findings[index].rule.measure {
            Measure::GoingOn { outer, inner } => {
                let (outer, inner) = (self.pin(outer), self.pin(inner));
                let waiting = outer.level == Some(true) && inner.level != Some(true);
                outer.rose.filter(|_| {
                    waiting
                        && is_latest(outer.rose, inner.rose)
                        && is_latest(outer.rose, inner.fell)
                })
            }
            Measure::GoingOff { outer, inner } => {
                let (outer, inner) = (self.pin(outer), self.pin(inner));
                let waiting = outer.level != Some(false) && inner.level == Some(false);
                inner
                    .fell
                    .filter(|_| waiting && is_latest(inner.fell, outer.rose))
            }
            _ => None,
        }
    }

    /// Applies one rule to an edge that `self.pins` does not show yet.
    fn apply(&mut self, index: usize, channel: Channel, on: bool, edge: Edge) {
        let (first, second, direction) = match self.findings[index].rule.measure {
            Measure::GoingOn { outer, inner } => (outer, inner, true),
            Measure::GoingOff { outer, inner } => (inner, outer, false),
            Measure::OffTime => {
                if let (Channel::Vdd, true, Some(fell)) = (channel, on, self.pin(channel).fell) {
                    self.interval(index, fell, edge);
                }
                return;
            }
            _ => return,
        };
        let latest = |pin: Pin| if direction { pin.rose } else { pin.fell };
        let awaited = self.awaited_since(index);

        if channel == second && on == direction {
            if let Some(since) = awaited {
                self.interval(index, since, edge);
            } else if self.pin(first).level == Some(!direction) {
                self.findings[index].out_of_order(edge.time);
                self.excerpt
                    .mark_broken(edge.serial, self.findings[index].rule.measure);
            }
        } else if channel == first && on == direction {
            // If the second edge came first, this is the one that says by how much.
            let early =
                latest(self.pin(second)).filter(|_| self.pin(second).level == Some(direction));
            let opposite = if direction {
                self.pin(first).fell
            } else {
                self.pin(first).rose
            };
            if let Some(early) = early.filter(|_| is_latest(early, opposite)) {
                self.interval(index, edge, early);
            }
        } else if let (true, Some(since)) = (channel == first, awaited) {
            // The first channel turned back without the second ever following.
            self.overdue(index, since, edge);
        }
    }

    fn overdue(&mut self, index: usize, since: Edge, now: Edge) {
        if millis(now.time - now.slack - since.time) > self.findings[index].rule.limit.max {
            self.interval(index, since, now);
        }
    }

    fn interval(&mut self, index: usize, from: Edge, to: Edge) {
        let finding = &mut self.findings[index];
        let apparent = to.time - from.time;
        let kept = finding.measure(Measurement {
            value: millis(apparent),
            least: millis(apparent - to.slack),
            most: millis(apparent + from.slack),
            time: to.time,
        });
        self.excerpt.add_span(Span {
            measure: finding.rule.measure,
            from: from.serial,
            to: to.serial,
            millis: kept.value,
            broken: !finding.allows(kept.value),
        });
    }

    fn check_inputs(&mut self, time: Nanos) {
        let inputs = [Channel::Dcr, Channel::Lvds, Channel::Pwm, Channel::En]
            .map(|input| self.pin(input).level);
        if self.pin(Channel::Vdd).level == Some(false) && inputs.iter().any(Option::is_some) {
            let high = inputs.iter().filter(|&&level| level == Some(true)).count();
            self.quantity(Measure::InputsWithoutVdd, high as f64, 0.0, time);
        }
    }

    fn pulses(&mut self, time: Nanos, period: Nanos, duty: f64, tolerance: f64) {
        // At 100 % nothing toggles, so there is no frequency to get wrong.
        if duty < 1.0 {
            let hertz = SECOND as f64 / period as f64;
            self.quantity(Measure::Frequency, hertz, hertz * tolerance, time);
        }
        self.quantity(Measure::Duty, duty * 100.0, tolerance * 100.0, time);
    }

    fn quantity(&mut self, measure: Measure, value: f64, error: f64, time: Nanos) {
        if let Some(finding) = self
            .findings
            .iter_mut()
            .find(|finding| finding.rule.measure == measure)
        {
            finding.measure(Measurement {
                value,
                least: value - error,
                most: value + error,
                time,
            });
        }
    }
}
