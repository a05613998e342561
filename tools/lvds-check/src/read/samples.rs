// SPDX-License-Identifier: GPL-2.0

//! An instrument's samples, a track per channel.

use crate::{
    channel::event::{seconds, Nanos},
    channel::map::{Assignment, Probe},
    read::fit::{Fit, Line},
    read::spool::{pack, unpack, Spool},
};
use anyhow::{ensure, Result};
use std::io;

/// A bit or a voltage, or [`UNKNOWN`].
pub(crate) type Sample = (Nanos, f32);

/// What a sample is in a gap.
pub(crate) const UNKNOWN: f32 = f32::NAN;

/// Finer rounding than this changes no verdict.
const MAX_EXACT: Nanos = 1000;

/// A sample's time as the file gives it, and its number.
type Place = (Nanos, u32);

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
    /// The times of the rows, if they are better than those in the file.
    line: Option<Line>,
    spool: Spool<16>,
    value: f32,
    stored: Option<(Place, f32)>,
}

impl Track {
    pub fn samples(&mut self) -> io::Result<impl Iterator<Item = io::Result<Sample>> + '_> {
        let (ratio, line) = (self.ratio, self.line);
        let sample = move |((time, row), value): (Place, f32)| {
            (line.map_or(time, |line| line.time(row)), value * ratio)
        };
        Ok(self.records()?.map(move |record| record.map(sample)))
    }

    fn records(&mut self) -> io::Result<impl Iterator<Item = io::Result<(Place, f32)>> + '_> {
        let fields = |record: [u8; 16]| {
            let place = (
                Nanos::from_le_bytes(unpack(&record, 0)),
                u32::from_le_bytes(unpack(&record, 8)),
            );
            (place, f32::from_le_bytes(unpack(&record, 12)))
        };
        Ok(self.spool.records()?.map(move |record| record.map(fields)))
    }

    /// Applies a probe's ratio, if the channel is analog.
    pub fn scale(&mut self, ratio: f32) {
        if self.is_analog {
            (self.ratio, self.min, self.max) = (ratio, self.min * ratio, self.max * ratio);
        }
    }

    fn store(&mut self, sample: (Place, f32)) -> io::Result<()> {
        self.stored = Some(sample);
        let ((time, row), value) = sample;
        self.spool.push(pack(&[
            &time.to_le_bytes(),
            &row.to_le_bytes(),
            &value.to_le_bytes(),
        ]))
    }

    /// Tells whether the value has changed since the sample at `before`.
    fn commit(&mut self, before: Place, now: Place) -> io::Result<bool> {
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
    /// The step to which the times are rounded, if that adds to their error.
    pub rounding: Nanos,
    /// The largest time that all changes of the channels are whole multiples of apart.
    pub grid: Nanos,
    pub end: Nanos,
    start: Option<Nanos>,
    before: Place,
    row: u32,
    fit: Fit,
    /// Only those with a time of their own.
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
            line: None,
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
            rounding: 0,
            before: (0, 0),
            row: 0,
            fit: Fit::default(),
            rows: 1,
            repeats: 0,
            last_change: None,
            min_step: Nanos::MAX,
            max_step: 0,
        }
    }

    /// Starts the sample at `time`, unless that is the time of the last one.
    pub(super) fn advance(&mut self, time: Nanos) -> Result<()> {
        if self.start.is_some() && time == self.end {
            return Ok(());
        }
        self.next_row(time)
    }

    /// Starts a sample, which may have the same rounded time as the last one.
    pub(super) fn next_row(&mut self, time: Nanos) -> Result<()> {
        if self.start.is_none() {
            (self.start, self.before, self.end) = (Some(time), (time, 0), time);
            return Ok(());
        }
        ensure!(
            time >= self.end,
            "time goes backwards, from {} s to {} s",
            seconds(self.end),
            seconds(time)
        );
        self.commit()?;
        let step = time - self.end;
        if step > 0 {
            self.rows += 1;
            (self.min_step, self.max_step) = (self.min_step.min(step), self.max_step.max(step));
        }
        (self.before, self.end) = ((self.end, self.row), time);
        self.row = self.row.wrapping_add(1);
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
        let end = (self.end, self.row);
        for track in &mut self.tracks {
            if let Some((_, value)) = track.stored.filter(|&(place, _)| place != end) {
                track.store((end, value))?;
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

    /// The same, for times that are rounded to steps of `rounding`.
    pub(super) fn finish_rounded(self, rounding: Nanos) -> Result<Self> {
        let stated = self.period;
        let mut this = self.finish()?;
        let has_twins = this.rows <= i64::from(this.row);
        let is_even = this.period.is_some() && !has_twins && this.max_step - this.min_step <= 2;
        if is_even || rounding <= MAX_EXACT && !has_twins {
            return Ok(this);
        }
        // A list of changes may lie on a line too, but no two of its rows are alike.
        let has_samples = this.repeats >= 2 || this.tracks.iter().any(|track| track.is_analog);
        match this.fit.line() {
            Some(line) if has_samples && this.is_on(line, rounding)? => {
                this.tracks
                    .iter_mut()
                    .for_each(|track| track.line = Some(line));
                (this.start, this.end) = (Some(line.time(0)), line.time(this.row));
                this.period = stated.max(Some(line.step.round().max(1.0) as Nanos));
            }
            _ if rounding > MAX_EXACT => this.rounding = rounding,
            _ => {}
        }
        Ok(this)
    }

    /// Whether rounding explains how far each stored sample is from `line`.
    fn is_on(&mut self, line: Line, rounding: Nanos) -> io::Result<bool> {
        for track in &mut self.tracks {
            for record in track.records()? {
                let ((time, row), _) = record?;
                if (time - line.time(row)).abs() > rounding - rounding / 4 {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// How far the time between two samples' edges may be off. `None` for exact times.
    pub fn resolution(&self) -> Option<Nanos> {
        (self.period.is_some() || self.rounding > 0)
            .then(|| self.period.unwrap_or(0) + self.rounding)
    }

    /// Whether the two are other channels of one acquisition, saved as a file per channel.
    pub(super) fn can_join(&self, other: &Self) -> bool {
        let is_new = |track: &Track| {
            self.tracks
                .iter()
                .all(|own| own.probe.channel != track.probe.channel)
        };
        // An oscilloscope corrects each channel's delay by a part of a sample.
        let tolerance = self.resolution().unwrap_or(0);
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
        self.rounding = self.rounding.max(other.rounding);
        self.grid = greatest_common_divisor(self.grid, other.grid);
    }

    fn commit(&mut self) -> io::Result<()> {
        let mut changed = false;
        for track in &mut self.tracks {
            changed |= track.commit(self.before, (self.end, self.row))?;
        }
        self.fit.see(self.row, self.end);
        self.repeats += i64::from(!changed);
        if changed {
            let before = self.last_change.replace(self.end).unwrap_or(self.end);
            self.grid = greatest_common_divisor(self.end - before, self.grid);
        }
        Ok(())
    }
}

pub(super) fn greatest_common_divisor(a: Nanos, b: Nanos) -> Nanos {
    if b == 0 {
        a
    } else {
        greatest_common_divisor(b, a % b)
    }
}
