// SPDX-License-Identifier: GPL-2.0

//! Turns a stream of events into a finding per rule.

use super::{
    evidence::{self, Pulses},
    excerpt::{self, Excerpt, Span},
    finding::{Finding, Measurement, Verdict},
    pins::{Edge, History, PerChannel, Pin},
    report::{Notes, Report},
    waits::{self, Observation},
};
use crate::{
    channel::event::{millis, Change, Channel, Event, Nanos, Ramp, Rise, Volts, SECOND},
    rules::{datasheet::Datasheet, measure::Measure, rule::rules},
};

/// Checks one capture, in constant memory.
pub struct Checker<'a> {
    datasheet: &'a Datasheet,
    sample_period: Nanos,
    tied: &'a [Channel],
    findings: Vec<Finding>,
    pins: PerChannel<Pin>,
    histories: PerChannel<History>,
    pulses: Option<Pulses>,
    has_unresolved_pulses: bool,
    /// `Some` if the PWM has faint pulses, with whether it fades in from them.
    faint_pulses: Option<bool>,
    edges: u64,
    excerpt: Excerpt,
}

impl<'a> Checker<'a> {
    pub fn new(datasheet: &'a Datasheet) -> Self {
        Self {
            datasheet,
            sample_period: 0,
            tied: &[],
            findings: rules(datasheet).into_iter().map(Finding::new).collect(),
            pins: PerChannel::default(),
            histories: PerChannel::default(),
            pulses: None,
            has_unresolved_pulses: false,
            faint_pulses: None,
            edges: 0,
            excerpt: Excerpt::default(),
        }
    }

    /// Sets the resolution of every interval.
    pub fn with_sample_period(self, sample_period: Nanos) -> Self {
        Self {
            sample_period,
            ..self
        }
    }

    /// Declares the lines that the board ties high.
    pub fn with_tied(self, tied: &'a [Channel]) -> Self {
        Self { tied, ..self }
    }

    pub fn see(&mut self, event: Event) {
        let Event {
            time,
            channel,
            change,
        } = event;
        let level = self.pins[channel].level;
        self.histories[channel].exists |= change.level().is_some();
        self.histories[channel].was_high |= change.level() == Some(true);
        match change {
            Change::Initial(on) => {
                (self.pins[channel].level, self.pins[channel].is_unknown) = (Some(on), false);
                self.excerpt.start(channel, on);
                self.check_inputs(time);
            }
            Change::On if level != Some(true) => self.edge(channel, true, time, Rise::default(), 0),
            Change::Rising(rise) if level != Some(true) => self.edge(
                channel,
                true,
                time,
                rise,
                rise.ramp.map_or(0, |ramp| ramp.blur),
            ),
            Change::Off { slack, blur } if level != Some(false) => {
                self.edge(channel, false, time, Rise { slack, ramp: None }, blur)
            }
            Change::On | Change::Rising(_) | Change::Off { .. } => {}
            Change::Volts(volts) => self.usual_volts(channel, volts, time),
            Change::Extreme(volts, at) => self.volts(channel, volts, at),
            Change::Fell(ramp) if channel == Channel::Vdd => self.fall_time(ramp),
            Change::Fell(_) => {}
            Change::Unresolved => self.has_unresolved_pulses = true,
            Change::Faint { fades } => self.faint_pulses = self.faint_pulses.max(Some(fades)),
            Change::Fading { duty, tolerance } => {
                self.quantity(Measure::Duty, duty * 100.0, tolerance * 100.0, time)
            }
            Change::Unknown => {
                self.close(time, Some(channel));
                self.pins[channel] = Pin {
                    is_unknown: true,
                    ..Pin::default()
                };
            }
            Change::Lost => {
                self.close(time, None);
                self.pins.0 = self.pins.0.map(|pin| Pin {
                    level: pin.level,
                    ..Pin::default()
                });
                self.pins[channel].level = None;
            }
            Change::Pulses {
                period,
                duty,
                tolerance,
            } => self.pulses(time, period, duty, tolerance),
        }
    }

    /// Returns the report. `end` is the last time that the capture covers.
    pub fn finish(mut self, end: Nanos) -> Report {
        self.close(end, None);
        let mut findings = self.findings;
        findings.retain(|finding| evidence::applies(&finding.rule, &self.histories, self.tied));
        if let (Some(led), true) = (
            &self.datasheet.led_driver,
            self.histories[Channel::Pwm].exists,
        ) {
            evidence::allow_for_aliasing(
                &mut findings,
                led,
                self.pulses,
                self.has_unresolved_pulses,
                self.sample_period,
            );
        }
        if let Some(fades) = self.faint_pulses {
            let led = self.datasheet.led_driver.unwrap_or_default();
            let starts_unseen = fades && !evidence::sees_every_pulse(&led, self.sample_period);
            evidence::allow_for_faint_pulses(&mut findings, starts_unseen);
        }
        for finding in &mut findings {
            evidence::require_channels(finding, &self.histories);
        }
        let doubts = findings
            .iter_mut()
            .filter_map(|finding| evidence::doubt_probe(finding, &self.histories))
            .collect();
        Report {
            panel: self.datasheet.name.clone(),
            is_built_in: self.datasheet.is_built_in,
            findings,
            notes: Notes {
                doubts,
                ..Notes::default()
            },
            excerpt: self.excerpt,
        }
    }

    /// Ends the waits of `channel`, or all of them. An edge that is overdue by then is missing.
    fn close(&mut self, time: Nanos, channel: Option<Channel>) {
        let end = Edge {
            time,
            slack: 0,
            blur: 0,
            ramp: None,
            serial: u64::MAX,
        };
        for index in 0..self.findings.len() {
            let measure = self.findings[index].rule.measure;
            let awaited = waits::awaited_since(&self.pins, measure)
                .filter(|_| channel.is_none_or(|channel| measure.channels().contains(&channel)));
            if let Some(since) = awaited {
                self.unfinished(index, since, end);
            }
        }
    }

    fn edge(
        &mut self,
        channel: Channel,
        on: bool,
        time: Nanos,
        Rise { slack, ramp }: Rise,
        blur: Nanos,
    ) {
        self.edges += 1;
        let serial = self.edges;
        let edge = Edge {
            time,
            slack,
            blur,
            ramp,
            serial,
        };
        self.histories[channel].changes = true;
        self.excerpt.add_edge(excerpt::Edge {
            serial,
            time,
            ramp: ramp.map_or(0, |ramp| ramp.length),
            channel,
            on,
        });
        if let Some(ramp) = ramp {
            self.ramp(Measure::RiseTime(channel), edge, ramp);
        }
        for index in 0..self.findings.len() {
            let measure = self.findings[index].rule.measure;
            match waits::observe(&self.pins, measure, channel, on, edge) {
                Some(Observation::Interval(from, to)) => self.interval(index, from, to),
                Some(Observation::Unfinished(since)) => self.unfinished(index, since, edge),
                Some(Observation::OutOfOrder) => {
                    self.findings[index].out_of_order.get_or_insert(time);
                    self.excerpt.mark_broken(serial, measure);
                }
                None => {}
            }
        }

        let pin = &mut self.pins[channel];
        (pin.level, pin.is_unknown) = (Some(on), false);
        *(if on { &mut pin.rose } else { &mut pin.fell }) = Some(edge);
        self.check_inputs(time);
    }

    fn unfinished(&mut self, index: usize, since: Edge, now: Edge) {
        let waited = now.time - now.slack - since.time - since.blur - self.sample_period;
        if millis(waited) > self.findings[index].rule.limit.max {
            self.findings[index].is_left_open |= self.findings[index].count > 0;
            self.interval(index, since, now);
        }
    }

    fn interval(&mut self, index: usize, from: Edge, to: Edge) {
        let measurement = Measurement {
            value: millis(to.time - to.ramp.map_or(0, |ramp| ramp.length) - from.time),
            slack: [to.slack, from.slack].map(millis),
            resolution: millis(self.sample_period),
            noise: millis(from.blur + to.blur),
            time: to.time,
        };
        self.record(index, [from, to], measurement);
    }

    fn fall_time(&mut self, ramp: Ramp) {
        let Some(edge) = &mut self.pins[Channel::Vdd].fell else {
            return;
        };
        // The off time starts at the end of the fall, where the ramp is flattest.
        edge.blur = ramp.drained_at.map_or(0, |_| ramp.blur);
        let edge = *edge;
        let Some(index) = self.index_of(Measure::FallTime) else {
            return;
        };
        let finding = &mut self.findings[index];
        if ramp.drained_at.is_some() {
            self.ramp(Measure::FallTime, edge, ramp);
        } else if millis(ramp.length - ramp.error - ramp.blur) > finding.rule.limit.max {
            self.ramp(Measure::FallTime, edge, Ramp { blur: 0, ..ramp });
        } else {
            finding.excuse = Some("the end of the fall is not shown".into());
        }
    }

    fn ramp(&mut self, measure: Measure, edge: Edge, ramp: Ramp) {
        let Some(index) = self.index_of(measure) else {
            return;
        };
        let finding = &mut self.findings[index];
        let (min, max) = (
            millis(ramp.length - ramp.error),
            millis(ramp.length + ramp.error),
        );
        let limit = finding.rule.limit;
        if min <= 0.0 && max >= limit.min && (limit.min > 0.0 || max > limit.max) {
            finding.excuse = Some("too few samples on the ramp".into());
            return;
        }
        let value = millis(ramp.interpolated);
        let resolution = if value < limit.min {
            max - value
        } else {
            value - min
        };
        self.record(
            index,
            [edge, edge],
            Measurement {
                value,
                resolution,
                noise: millis(ramp.blur),
                time: edge.time,
                ..Measurement::default()
            },
        );
    }

    fn record(&mut self, index: usize, [from, to]: [Edge; 2], measurement: Measurement) {
        let finding = &mut self.findings[index];
        let reading = finding.measure(measurement);
        self.excerpt.add_span(Span {
            measure: finding.rule.measure,
            from: from.serial,
            to: to.serial,
            millis: reading.value,
            broken: reading.verdict == Verdict::Broken,
        });
    }

    fn usual_volts(&mut self, channel: Channel, volts: Volts, time: Nanos) {
        self.histories[channel].volts = Some(volts.value);
        let off_time = self
            .index_of(Measure::OffTime)
            .zip(self.datasheet.sequence.vdd_off_to_vdd_on);
        if let (Channel::Vdd, Some((index, limit))) = (channel, off_time) {
            // The fall can be seen, so no time has to be set aside for it.
            self.findings[index].rule.limit = limit;
        }
        self.volts(channel, volts, time);
    }

    fn volts(&mut self, channel: Channel, volts: Volts, time: Nanos) {
        let value = (volts.value * 1000.0).round() / 1000.0;
        self.quantity(Measure::Voltage(channel), value, volts.resolution, time);
    }

    fn check_inputs(&mut self, time: Nanos) {
        let level = |channel: Channel| self.pins[channel].level;
        let (pwm, en) = match self.datasheet.led_driver {
            Some(_) => (level(Channel::Pwm), level(Channel::En)),
            // These go to the board's own LED driver, and matter only if they light the panel.
            None => {
                let is_dark = [Channel::Vled, Channel::Pwm]
                    .map(level)
                    .contains(&Some(false));
                (
                    level(Channel::Pwm).map(|_| false),
                    level(Channel::En).map(|on| on && !is_dark),
                )
            }
        };
        let inputs = [level(Channel::Dcr), level(Channel::Lvds), pwm, en];
        if self.pins[Channel::Vdd].level == Some(false) && inputs.iter().any(Option::is_some) {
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
        let width = period as f64 * duty;
        self.pulses = Some(Pulses {
            min_width: self.pulses.map_or(width, |seen| seen.min_width.min(width)),
            max_period: self
                .pulses
                .map_or(period, |seen| seen.max_period.max(period)),
        });
        // At 100 % nothing toggles, so there is no frequency to get wrong.
        if duty < 1.0 {
            let hertz = SECOND as f64 / period as f64;
            self.quantity(Measure::Frequency, hertz, hertz * period_error, time);
        }
        self.quantity(Measure::Duty, duty * 100.0, duty_error * 100.0, time);
    }

    fn quantity(&mut self, measure: Measure, value: f64, resolution: f64, time: Nanos) {
        if let Some(index) = self.index_of(measure) {
            self.findings[index].measure(Measurement {
                value,
                resolution,
                time,
                ..Measurement::default()
            });
        }
    }

    fn index_of(&self, measure: Measure) -> Option<usize> {
        self.findings
            .iter()
            .position(|finding| finding.rule.measure == measure)
    }
}
