// SPDX-License-Identifier: GPL-2.0

//! Measures a stream of events against the rules.

use crate::{
    channel::event::{millis, Change, Channel, Event, Nanos, Ramp, Rise, SECOND},
    check::excerpt::{self, Excerpt, Span},
    check::finding::{Finding, Measurement},
    check::report::{Notes, Report},
    rules::datasheet::{Datasheet, FALL_TIME},
    rules::rule::{rules, Listed, Measure},
};

/// When a channel last changed: at `time`, or up to `slack` before.
#[derive(Clone, Copy, Debug)]
struct Edge {
    time: Nanos,
    slack: Nanos,
    /// A wait for a rail ends where its ramp starts, and one after it starts at `time`.
    ramp: Option<Ramp>,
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

/// What the whole trace has shown of a channel, gaps or not.
#[derive(Clone, Copy, Debug, Default)]
struct History {
    exists: bool,
    changes: bool,
    has_volts: bool,
}

/// Whether `edge` exists, and no `other` came after it.
fn is_latest(edge: Option<Edge>, other: Option<Edge>) -> bool {
    edge.map(|edge| edge.serial) > other.map(|other| other.serial)
}

/// Checks one trace, in constant memory.
pub struct Checker {
    datasheet: Datasheet,
    sample_period: Nanos,
    histories: [History; Channel::ALL.len()],
    findings: Vec<Finding>,
    pins: [Pin; Channel::ALL.len()],
    edges: u64,
    excerpt: Excerpt,
}

impl Checker {
    pub fn new(datasheet: &Datasheet) -> Self {
        Self {
            datasheet: *datasheet,
            sample_period: 0,
            histories: Default::default(),
            findings: rules(datasheet).into_iter().map(Finding::new).collect(),
            pins: Default::default(),
            edges: 0,
            excerpt: Excerpt::default(),
        }
    }

    /// Allows each interval an error of one sample.
    pub fn with_sample_period(self, sample_period: Nanos) -> Self {
        Self {
            sample_period,
            ..self
        }
    }

    pub fn see(&mut self, event: Event) {
        let Event {
            time,
            channel,
            change,
        } = event;
        let level = self.pin(channel).level;
        self.histories[channel as usize].exists |= change.level().is_some();
        match change {
            Change::Initial(on) => {
                self.pins[channel as usize].level = Some(on);
                self.excerpt.start(channel, on);
                self.check_inputs(time);
            }
            Change::On if level != Some(true) => self.edge(channel, true, time, Rise::default()),
            Change::Rising(rise) if level != Some(true) => self.edge(channel, true, time, rise),
            Change::Off { slack } if level != Some(false) => {
                self.edge(channel, false, time, Rise { slack, ramp: None })
            }
            Change::On | Change::Rising(_) | Change::Off { .. } => {}
            Change::Volts(volts) => self.volts(channel, volts, time),
            Change::Lost => {
                self.close(time);
                self.pins = self.pins.map(|pin| Pin {
                    level: pin.level,
                    ..Pin::default()
                });
                self.pins[channel as usize].level = None;
            }
            Change::Pulses {
                period,
                duty,
                tolerance,
            } => self.pulses(time, period, duty, tolerance),
        }
    }

    /// `end` is the last time that the trace covers.
    pub fn finish(mut self, end: Nanos) -> Report {
        self.close(end);

        let history = |channel: Channel| self.histories[channel as usize];
        self.findings.retain(|finding| {
            let channels = finding.rule.measure.channels();
            match finding.rule.listed {
                Listed::Always => true,
                Listed::WithoutVled => !history(Channel::Vled).changes,
                Listed::Implied => {
                    channels.iter().all(|&channel| history(channel).changes)
                        && !finding
                            .rule
                            .passes_over(&self.datasheet)
                            .iter()
                            .any(|&channel| history(channel).changes)
                }
                Listed::WithVolts => history(channels[0]).has_volts,
            }
        });
        for finding in &mut self.findings {
            let measure = finding.rule.measure;
            for channel in measure.channels().into_iter().rev() {
                if !history(channel).exists {
                    finding.set_aside(format!("no {} channel", channel.name()));
                } else if measure.unit() == "ms" && !history(channel).changes {
                    finding.set_aside(format!("{} never changes", channel.name()));
                }
            }
        }
        Report {
            panel: self.datasheet.name,
            findings: self.findings,
            notes: Notes::default(),
            excerpt: self.excerpt,
        }
    }

    /// At the end or a gap, an edge that is overdue by then is missing.
    fn close(&mut self, time: Nanos) {
        let end = Edge {
            time,
            slack: 0,
            ramp: None,
            serial: u64::MAX,
        };
        for index in 0..self.findings.len() {
            if let Some(since) = self.awaited_since(index) {
                self.overdue(index, since, end);
            }
        }
    }

    fn index_of(&self, measure: Measure) -> Option<usize> {
        self.findings
            .iter()
            .position(|finding| finding.rule.measure == measure)
    }

    fn volts(&mut self, rail: Channel, volts: f64, time: Nanos) {
        let is_first = !std::mem::replace(&mut self.histories[rail as usize].has_volts, true);
        if let (true, Channel::Vdd, Some(index)) = (is_first, rail, self.index_of(Measure::OffTime))
        {
            // The fall can be seen, so no time has to be set aside for it.
            self.findings[index].rule.limit.min -= FALL_TIME;
        }
        self.quantity(
            Measure::Voltage(rail),
            (volts * 1000.0).round() / 1000.0,
            0.0,
            time,
        );
    }

    fn rise_time(&mut self, rail: Channel, edge: Edge, ramp: Ramp) {
        let Some(index) = self.index_of(Measure::RiseTime(rail)) else {
            return;
        };
        let finding = &mut self.findings[index];
        let (min, max) = (
            millis(ramp.length - ramp.error),
            millis(ramp.length + ramp.error),
        );
        if min <= 0.0 && max >= finding.rule.limit.min {
            return finding.excuse("too few samples on the ramp");
        }
        let value = millis(ramp.interpolated);
        let error = if value < finding.rule.limit.min {
            max - value
        } else {
            value - min
        };
        self.record(
            index,
            [edge, edge],
            Measurement {
                value,
                min: value,
                max: value,
                error,
                time: edge.time,
            },
        );
    }

    fn pin(&self, channel: Channel) -> Pin {
        self.pins[channel as usize]
    }

    fn edge(&mut self, channel: Channel, on: bool, time: Nanos, Rise { slack, ramp }: Rise) {
        self.edges += 1;
        let serial = self.edges;
        let edge = Edge {
            time,
            slack,
            ramp,
            serial,
        };
        self.histories[channel as usize].changes = true;
        self.excerpt.add_edge(excerpt::Edge {
            serial,
            time,
            ramp: ramp.map_or(0, |ramp| ramp.length),
            channel,
            on,
        });
        if let Some(ramp) = ramp {
            self.rise_time(channel, edge, ramp);
        }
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
                    // A rail that never drained has had no off time at all.
                    let time = edge.ramp.map_or(fell.time, |ramp| {
                        ramp.drained_at.unwrap_or(edge.time - ramp.length)
                    });
                    self.interval(index, Edge { time, ..fell }, edge);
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
        if millis(now.time - now.slack - since.time - self.sample_period)
            > self.findings[index].rule.limit.max
        {
            self.interval(index, since, now);
        }
    }

    fn interval(&mut self, index: usize, from: Edge, to: Edge) {
        let apparent = to.time - to.ramp.map_or(0, |ramp| ramp.length) - from.time;
        let measurement = Measurement {
            value: millis(apparent),
            min: millis(apparent - to.slack),
            max: millis(apparent + from.slack),
            error: millis(self.sample_period),
            time: to.time,
        };
        self.record(index, [from, to], measurement);
    }

    fn record(&mut self, index: usize, [from, to]: [Edge; 2], measurement: Measurement) {
        let finding = &mut self.findings[index];
        let kept = finding.measure(measurement);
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

    fn pulses(
        &mut self,
        time: Nanos,
        period: Nanos,
        duty: f64,
        [duty_error, period_error]: [f64; 2],
    ) {
        // At 100 % nothing toggles, so there is no frequency to get wrong.
        if duty < 1.0 {
            let hertz = SECOND as f64 / period as f64;
            self.quantity(Measure::Frequency, hertz, hertz * period_error, time);
        }
        self.quantity(Measure::Duty, duty * 100.0, duty_error * 100.0, time);
    }

    fn quantity(&mut self, measure: Measure, value: f64, error: f64, time: Nanos) {
        if let Some(index) = self.index_of(measure) {
            self.findings[index].measure(Measurement {
                error: 0.0,
                value,
                min: value - error,
                max: value + error,
                time,
            });
        }
    }
}
