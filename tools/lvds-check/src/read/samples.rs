// SPDX-License-Identifier: GPL-2.0

//! An instrument's samples, a track per channel.

use crate::{
    channel::event::{seconds, Nanos},
    channel::map::{Assignment, Probe},
    read::spool::{pack, unpack, Spool},
};
use anyhow::{ensure, Result};
use std::io;

/// A bit or a voltage, or [`UNKNOWN`].
pub(crate) type Sample = (Nanos, f32);

/// What a sample is in a gap.
pub(crate) const UNKNOWN: f32 = f32::NAN;

/// One channel's samples. Of a run of equal ones, the first and the last are kept.
pub(crate) struct Track {
    pub probe: Probe,
    /// Of the signals in the [`Assignment`].
    signal: usize,
    /// Whether it has any value but 0 and 1.
    pub is_analog: bool,
    pub min: f32,
    pub max: f32,
    /// What the stored values are multiplied by.
    ratio: f32,
    spool: Spool<12>,
    value: f32,
    stored: Option<Sample>,
}

impl Track {
    pub fn samples(&mut self) -> io::Result<impl Iterator<Item = io::Result<Sample>> + '_> {
        let ratio = self.ratio;
        let sample = move |record: [u8; 12]| {
            (
                Nanos::from_le_bytes(unpack(&record, 0)),
                f32::from_le_bytes(unpack(&record, 8)) * ratio,
            )
        };
        Ok(self.spool.records()?.map(move |record| record.map(sample)))
    }

    /// Applies a probe's ratio, if the channel is analog.
    pub fn scale(&mut self, ratio: f32) {
        if self.is_analog {
            (self.ratio, self.min, self.max) = (ratio, self.min * ratio, self.max * ratio);
        }
    }

    fn store(&mut self, sample: Sample) -> io::Result<()> {
        self.stored = Some(sample);
        self.spool
            .push(pack(&[&sample.0.to_le_bytes(), &sample.1.to_le_bytes()]))
    }

    /// Tells whether the value has changed since the sample at `before`.
    fn commit(&mut self, before: Nanos, now: Nanos) -> io::Result<bool> {
        let (stored_at, stored) = self.stored.unwrap_or((before, UNKNOWN));
        if stored.to_bits() == self.value.to_bits() {
            return Ok(false);
        }
        if stored_at != before {
            self.store((before, stored))?;
        }
        self.is_analog |= self.value != 0.0 && self.value != 1.0 && !self.value.is_nan();
        (self.min, self.max) = (self.min.min(self.value), self.max.max(self.value));
        self.store((now, self.value)).map(|()| true)
    }
}

/// A capture from an analyser or an oscilloscope.
pub(crate) struct Samples {
    pub assignment: Assignment,
    pub tracks: Vec<Track>,
    /// The time between samples, as the file states it or as its rows show it.
    pub period: Option<Nanos>,
    /// The largest time that all changes of the channels are whole multiples of apart.
    pub grid: Nanos,
    pub end: Nanos,
    start: Option<Nanos>,
    before: Nanos,
    rows: i64,
    repeats: i64,
    last_change: Option<Nanos>,
    min_step: Nanos,
    max_step: Nanos,
    /// Whether each file that it came from has only one signal.
    is_per_channel: bool,
}

impl Samples {
    pub(super) fn new(assignment: Assignment, samples_per_second: Option<f64>) -> Self {
        let track = |&(signal, probe)| Track {
            probe,
            signal,
            is_analog: false,
            min: f32::INFINITY,
            max: f32::NEG_INFINITY,
            ratio: 1.0,
            spool: Spool::default(),
            value: UNKNOWN,
            stored: None,
        };
        Self {
            tracks: assignment.probes.iter().map(track).collect(),
            is_per_channel: assignment
                .signals
                .iter()
                .filter(|name| !name.is_empty())
                .count()
                == 1,
            assignment,
            period: samples_per_second.map(|rate| (1e9 / rate).round() as Nanos),
            grid: 0,
            end: 0,
            start: None,
            before: 0,
            rows: 0,
            repeats: 0,
            last_change: None,
            min_step: Nanos::MAX,
            max_step: 0,
        }
    }

    /// Starts the sample at `time`.
    pub(super) fn advance(&mut self, time: Nanos) -> Result<()> {
        if self.start.is_none() {
            (self.start, self.before, self.end) = (Some(time), time, time);
        }
        ensure!(
            time >= self.end,
            "time goes backwards, from {} s to {} s",
            seconds(self.end),
            seconds(time)
        );
        let step = time - self.end;
        if step > 0 {
            self.commit()?;
            (self.min_step, self.max_step) = (self.min_step.min(step), self.max_step.max(step));
            (self.before, self.end) = (self.end, time);
        }
        Ok(())
    }

    /// Sets every channel from the value of its signal, unless that is `None`.
    pub(super) fn set(
        &mut self,
        mut value_of: impl FnMut(usize, Probe) -> Result<Option<f32>>,
    ) -> Result<()> {
        for track in &mut self.tracks {
            track.value = value_of(track.signal, track.probe)?.unwrap_or(track.value);
        }
        Ok(())
    }

    pub(super) fn finish(mut self) -> Result<Self> {
        self.commit()?;
        for track in &mut self.tracks {
            if let Some((_, value)) = track.stored.filter(|&(time, _)| time != self.end) {
                track.store((self.end, value))?;
            }
        }
        // The rows are the samples if they come at a steady pace, whether or not anything changes.
        // A list of transitions has rows for unused signals too, but not at such a pace.
        let mean = (self.end - self.start.unwrap_or(0)) / (self.rows - 1).max(1);
        let is_steady = self.repeats >= 2 && self.max_step - self.min_step <= mean / 2;
        let has_volts = self.tracks.iter().any(|track| track.is_analog);
        if is_steady || has_volts && self.rows > 2 && self.max_step / 2 <= mean {
            self.period = self.period.max(Some(mean));
        }
        Ok(self)
    }

    /// Whether the two are other channels of one acquisition, saved as a file per channel.
    pub(super) fn can_join(&self, other: &Self) -> bool {
        let is_new = |track: &Track| {
            self.tracks
                .iter()
                .all(|own| own.probe.channel != track.probe.channel)
        };
        // An oscilloscope corrects each channel's delay by a part of a sample.
        let tolerance = self.period.unwrap_or(0);
        let is_near = |own: Nanos, other: Nanos| (own - other).abs() <= tolerance;
        self.is_per_channel
            && other.is_per_channel
            && other.tracks.iter().all(is_new)
            && is_near(self.start.unwrap_or(0), other.start.unwrap_or(0))
            && is_near(self.end, other.end)
    }

    pub(super) fn join(&mut self, other: Self) {
        let offset = self.assignment.signals.len();
        self.assignment.signals.extend(other.assignment.signals);
        self.tracks
            .extend(other.tracks.into_iter().map(|track| Track {
                signal: track.signal + offset,
                ..track
            }));
        self.tracks.sort_by_key(|track| track.probe.channel);
        self.assignment.probes = self
            .tracks
            .iter()
            .map(|track| (track.signal, track.probe))
            .collect();
        self.period = self.period.max(other.period);
        self.grid = greatest_common_divisor(self.grid, other.grid);
    }

    fn commit(&mut self) -> io::Result<()> {
        let mut changed = false;
        for track in &mut self.tracks {
            changed |= track.commit(self.before, self.end)?;
        }
        self.rows += 1;
        self.repeats += i64::from(!changed);
        if changed {
            let before = self.last_change.replace(self.end).unwrap_or(self.end);
            self.grid = greatest_common_divisor(self.end - before, self.grid);
        }
        Ok(())
    }
}

fn greatest_common_divisor(a: Nanos, b: Nanos) -> Nanos {
    if b == 0 {
        a
    } else {
        greatest_common_divisor(b, a % b)
    }
}
