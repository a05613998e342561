// SPDX-License-Identifier: GPL-2.0

//! A file that has been read, and can be checked and drawn.

use crate::{
    channel::event::{seconds, Channel, Nanos, Sink},
    channel::map::{Assignment, ChannelMap},
    channel::options::{Levels, Options},
    check::checker::Checker,
    check::report::{Column, Notes, Report},
    edges::{
        levels::{self, Scale},
        merge, traced,
    },
    read::{self, Contents},
    rules::datasheet::Datasheet,
};
use anyhow::{bail, Result};
use std::io::Read;

pub struct Capture {
    contents: Contents,
    /// For each sampled track, how to read it if it is analog.
    scales: Vec<Option<Scale>>,
    noise: Nanos,
}

/// Sends the events in `file` to `sink`, and returns the last time that it covers. A gap is an
/// error.
pub fn read(file: impl Read, map: &ChannelMap, sink: Sink<'_>) -> Result<Nanos> {
    let mut capture = Capture::open(
        file,
        &Options {
            map: map.clone(),
            ..Options::default()
        },
    )?;
    match capture.replay(sink)?.gap {
        Some(gap) => bail!(gap),
        None => Ok(capture.end()),
    }
}

impl Capture {
    pub fn open(file: impl Read, options: &Options) -> Result<Self> {
        let mut contents = read::read(file, &options.map)?;
        let mut scales = Vec::new();
        if let Contents::Samples(samples) = &mut contents {
            for track in &mut samples.tracks {
                let given = options.levels.0[track.probe.channel as usize];
                scales.push(
                    track
                        .is_analog
                        .then(|| levels::find(track, given))
                        .transpose()?,
                );
            }
        }
        Ok(Self {
            contents,
            scales,
            noise: options.noise,
        })
    }

    pub fn check(&mut self, datasheet: &Datasheet) -> Result<Report> {
        let mut check =
            Checker::new(datasheet).with_sample_period(self.sample_period().unwrap_or(0));
        let notes = self.replay(&mut |event| check.see(event))?;
        Ok(Report {
            notes,
            ..check.finish(self.end())
        })
    }

    /// Calls `visit` with the time and the voltage of each sample, if the channel is analog.
    pub(crate) fn measured(
        &mut self,
        channel: Channel,
        mut visit: impl FnMut(Nanos, f64),
    ) -> Result<Option<Levels>> {
        let Contents::Samples(samples) = &mut self.contents else {
            return Ok(None);
        };
        let mut tracks = samples.tracks.iter_mut().zip(&self.scales);
        let Some((track, Some(scale))) = tracks.find(|(track, _)| track.probe.channel == channel)
        else {
            return Ok(None);
        };
        for sample in track.samples()? {
            let (time, volts) = sample?;
            if !volts.is_nan() {
                visit(time, volts.into());
            }
        }
        Ok(Some(scale.levels))
    }

    fn replay(&mut self, sink: Sink<'_>) -> Result<Notes> {
        let (filtered, gap) = match &mut self.contents {
            Contents::Trace(trace) => {
                traced::replay(trace, sink)?;
                (Vec::new(), trace.gap.clone())
            }
            Contents::Samples(samples) => {
                let side = merge::replay(samples, &self.scales, self.noise, sink)?;
                let gap = side.gap.map(|time| {
                    format!(
                        "the capture has a gap after {} s: record again",
                        seconds(time)
                    )
                });
                (side.filtered, gap)
            }
        };
        let assignment = self.assignment();
        let columns = assignment
            .probes
            .iter()
            .enumerate()
            .map(|(index, &(signal, probe))| Column {
                channel: probe.channel,
                name: assignment.signals[signal].clone(),
                inverted: probe.inverted,
                levels: self
                    .scales
                    .get(index)
                    .copied()
                    .flatten()
                    .map(|scale| scale.levels),
            });
        Ok(Notes {
            columns: columns.collect(),
            unused: assignment.unused().map(String::from).collect(),
            sample_period: self.sample_period(),
            filtered,
            gap,
        })
    }

    fn assignment(&self) -> &Assignment {
        match &self.contents {
            Contents::Samples(samples) => &samples.assignment,
            Contents::Trace(trace) => &trace.assignment,
        }
    }

    fn sample_period(&self) -> Option<Nanos> {
        match &self.contents {
            Contents::Samples(samples) => samples.period,
            Contents::Trace(_) => None,
        }
    }

    fn end(&self) -> Nanos {
        match &self.contents {
            Contents::Samples(samples) => samples.end,
            Contents::Trace(trace) => trace.end,
        }
    }
}
