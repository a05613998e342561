// SPDX-License-Identifier: GPL-2.0

//! Turns a sampled PWM's pulses into on, off, frequency and duty.
//!
//! Whether a falling edge was the last one shows only later, so events on the other channels wait
//! until then.

use crate::signal::{Change, Channel, Event, Nanos, Sink, MILLISECOND};

/// A PWM has stopped when it has been low for three periods, but at least this long.
const SHORTEST_PAUSE: Nanos = 15 * MILLISECOND;
/// The same while its period is unknown.
const LONGEST_PAUSE: Nanos = 100 * MILLISECOND;
const MOST_WAITING: usize = 4096;

/// Periods are averaged, so that the sample rate matters less.
const PERIODS_PER_READING: i64 = 16;
const LEAST_PERIODS: i64 = 3;
const TOLERANCE: f64 = 0.003;

/// A series of similar periods.
#[derive(Default)]
struct Series {
    count: i64,
    length: Nanos,
    high: Nanos,
    /// A full reading came just before, so a short rest would only add error.
    continues: bool,
}

pub(super) struct Toggling<'a> {
    sink: Sink<'a>,
    /// The start of the last pulse.
    rose: Option<Nanos>,
    /// The end of the last pulse, while it is open whether another follows.
    fell: Option<Nanos>,
    on: bool,
    /// The last whole period, and its low part.
    period: Option<(Nanos, Nanos)>,
    series: Series,
    waiting: Vec<Event>,
    started: Option<Nanos>,
}

impl<'a> Toggling<'a> {
    pub fn new(sink: Sink<'a>) -> Self {
        Self {
            sink,
            rose: None,
            fell: None,
            on: false,
            period: None,
            series: Series::default(),
            waiting: Vec::new(),
            started: None,
        }
    }

    pub fn see(&mut self, event: Event) {
        self.stop_if_quiet(event.time);
        match (event.channel, event.change) {
            (Channel::Pwm, Change::On) => self.pulse(event),
            (Channel::Pwm, Change::Off { .. }) => self.fell = Some(event.time),
            // The capture may have begun between two pulses.
            (Channel::Pwm, Change::Initial(false)) => self.started = Some(event.time),
            (Channel::Pwm, _) => {
                self.on = true;
                (self.sink)(event);
            }
            (channel, change) => {
                let unpowered = matches!(channel, Channel::Vled | Channel::Vdd)
                    && matches!(change, Change::Off { .. } | Change::Initial(false));
                if unpowered || self.waiting.len() == MOST_WAITING {
                    self.stop(event.time);
                }
                if self.fell.is_some() || self.started.is_some() {
                    self.waiting.push(event);
                } else {
                    (self.sink)(event);
                }
            }
        }
    }

    pub fn finish(mut self, end: Nanos) {
        self.stop_if_quiet(end);
        if self.started.is_some() {
            self.stop(end);
        }
        self.release();
        self.read_series(end);
    }

    fn pulse(&mut self, event: Event) {
        if let Some(time) = self.started.take() {
            self.on = true;
            (self.sink)(Event {
                time,
                change: Change::Initial(true),
                ..event
            });
        }
        self.release();
        if !std::mem::replace(&mut self.on, true) {
            (self.sink)(event);
        }
        if let (Some(rose), Some(fell)) = (self.rose.replace(event.time), self.fell.take()) {
            let length = event.time - rose;
            if self.series.count > 0
                && (length - self.series.length / self.series.count).abs() > length / 4
            {
                self.read_series(rose);
            }
            self.period = Some((length, event.time - fell));
            self.series.count += 1;
            self.series.length += length;
            self.series.high += fell - rose;
            if self.series.count == PERIODS_PER_READING {
                self.read_series(event.time);
            }
        }
    }

    fn read_series(&mut self, time: Nanos) {
        let Series {
            count,
            length,
            high,
            continues,
        } = std::mem::take(&mut self.series);
        self.series.continues = count == PERIODS_PER_READING;
        if count == PERIODS_PER_READING || (count >= LEAST_PERIODS && !continues) {
            let change = Change::Pulses {
                period: length / count,
                duty: high as f64 / length as f64,
                tolerance: TOLERANCE,
            };
            (self.sink)(Event {
                time,
                channel: Channel::Pwm,
                change,
            });
        }
    }

    fn stop_if_quiet(&mut self, now: Nanos) {
        let (since, pause) = match (self.started, self.period) {
            (Some(started), _) => (Some(started), SHORTEST_PAUSE),
            (None, Some((period, _))) => {
                (self.fell, (3 * period).clamp(SHORTEST_PAUSE, LONGEST_PAUSE))
            }
            (None, None) => (self.fell, LONGEST_PAUSE),
        };
        if since.is_some_and(|since| now - since > pause) {
            self.stop(now);
        }
    }

    /// It stopped between its last pulse and the time at which the next was due, or else `now`.
    fn stop(&mut self, now: Nanos) {
        if let Some(time) = self.started.take() {
            (self.sink)(Event {
                time,
                channel: Channel::Pwm,
                change: Change::Initial(false),
            });
        } else if let Some(fell) = self.fell.take() {
            let due = match (self.rose.take(), self.period.take()) {
                (Some(rose), Some((period, low))) => {
                    (rose + period).clamp(fell, fell + low.max(period))
                }
                _ => fell,
            };
            self.read_series(fell);
            self.series.continues = false;
            self.on = false;

            let time = due.min(now);
            let position = self.waiting.partition_point(|event| event.time <= time);
            self.waiting.insert(
                position,
                Event {
                    time,
                    channel: Channel::Pwm,
                    change: Change::Off { slack: time - fell },
                },
            );
        }
        self.release();
    }

    fn release(&mut self) {
        self.waiting.drain(..).for_each(&mut *self.sink);
    }
}
