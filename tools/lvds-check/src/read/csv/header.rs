// SPDX-License-Identifier: GPL-2.0

//! What stands above a CSV file's samples: titles, comments, and the rows of names and units.

use super::fields::{is_comment, Splitter};
use crate::{
    channel::map::{Assignment, ChannelMap},
    channel::names::{split_unit, volts_per},
    read::units::{nanoseconds_per, number, rate},
};
use anyhow::{anyhow, ensure, Error, Result};

/// How to read the rows.
pub(super) struct Header {
    pub splitter: Splitter,
    /// The time's column has no name here.
    pub assignment: Assignment,
    /// For each column, what one of its values is worth.
    pub scales: Vec<f64>,
    /// `None` if the rows are simply consecutive samples.
    pub time_column: Option<usize>,
    /// `None` if no unit is stated.
    pub nanoseconds_per_unit: Option<f64>,
    pub start: f64,
    pub samples_per_second: Option<f64>,
}

impl Header {
    /// Takes the row of units that oscilloscopes put below the names, and tells whether it is one.
    pub fn take_units(&mut self, line: &str) -> Result<bool> {
        self.splitter.split(line)?;
        let cells = self.splitter.fields();
        let unit = self
            .time_column
            .and_then(|column| cells.get(column))
            .map_or("", String::as_str);
        if unit.eq_ignore_ascii_case("Sequence") {
            // Rigol numbers its rows, and gives their times in two columns of this row.
            let mut take = |name: &str| {
                let column = self
                    .assignment
                    .signals
                    .iter()
                    .position(|signal| signal.eq_ignore_ascii_case(name))?;
                self.assignment.signals[column].clear();
                number(cells.get(column)?)
            };
            let (start, step) = (
                take("Start").unwrap_or(0.0),
                take("Increment").unwrap_or(0.0),
            );
            ensure!(
                step > 0.0,
                "the rows are numbered, but there is no Increment"
            );
            (self.start, self.nanoseconds_per_unit) = (start * 1e9, Some(step * 1e9));
        } else if let Some(nanoseconds) = nanoseconds_per(unit) {
            self.nanoseconds_per_unit = Some(nanoseconds);
        } else {
            return Ok(false);
        }
        for (scale, cell) in self.scales.iter_mut().zip(&cells) {
            *scale = volts_per(cell).unwrap_or(*scale);
        }
        Ok(true)
    }
}

/// Reads the lines up to the header.
#[derive(Default)]
pub(super) struct Preamble {
    /// sigrok's names for the columns that its header only calls `logic`.
    channels: Vec<String>,
    samples_per_second: Option<f64>,
    is_sigrok: bool,
    /// Versions after 0.5 write true times.
    has_true_times: bool,
    /// Siglent's names, which stand above a row of units.
    sources: Vec<String>,
    /// Why the last row that looked like a header was none. A title may look like one.
    refusal: Option<Error>,
}

impl Preamble {
    /// `None` if `line` is not the header yet.
    pub fn line(
        &mut self,
        line_number: u64,
        line: &str,
        map: &ChannelMap,
    ) -> Result<Option<Header>> {
        if self.note(line) {
            return Ok(None);
        }
        let mut splitter = Splitter::for_header(line);
        splitter.split(line)?;
        let mut names = splitter.fields();
        if let Some(at) = names.iter().position(|name| name == "Source") {
            self.sources = [vec![String::new(); at + 1], names.split_off(at + 1)].concat();
            return Ok(None);
        }

        let time = names
            .iter()
            .enumerate()
            .find_map(|(index, name)| Some((index, time_unit(name)?)));
        let mut setting = |key: &str| {
            let name = names
                .iter_mut()
                .find(|name| name.starts_with(key) && name.contains('='))?;
            number(
                std::mem::take(name)
                    .split_once('=')?
                    .1
                    .trim()
                    .trim_end_matches('s'),
            )
            .map(|seconds| seconds * 1e9)
        };
        // Rigol's newer models have no time column.
        let (start, step) = (setting("t0"), setting("tInc"));
        let sigrok_rate = self.samples_per_second.filter(|_| self.is_sigrok);
        let nanoseconds_per_unit = match (time, sigrok_rate) {
            (None, _) if is_comment(line) || names.is_empty() => return Ok(None),
            (None, _) if step.is_some() => step,
            (None, Some(rate)) if self.refusal.is_none() => Some(1e9 / rate),
            (None, _) => return Ok(None),
            (Some(_), _) if names.len() < 2 => return Ok(None),
            (Some((_, Some(unit))), _) if self.has_true_times => Some(unit),
            (Some(_), Some(rate)) => Some(1e9 / rate / sigrok_step(rate)),
            (Some((_, unit)), None) => unit,
        };

        let scales = names
            .iter()
            .map(|name| volts_per(name).unwrap_or(split_unit(name).1))
            .collect();
        let unnamed = names.iter_mut().filter(|name| *name == "logic");
        unnamed
            .zip(&self.channels)
            .for_each(|(name, channel)| name.clone_from(channel));
        for (name, source) in names
            .iter_mut()
            .zip(&self.sources)
            .filter(|(name, _)| volts_per(name).is_some())
        {
            name.clone_from(source);
        }
        match map.assign(&names) {
            Ok(mut assignment) => {
                if let Some((column, _)) = time {
                    assignment.signals[column].clear();
                }
                Ok(Some(Header {
                    splitter,
                    assignment,
                    scales,
                    time_column: time.map(|(index, _)| index),
                    nanoseconds_per_unit,
                    start: start.unwrap_or(0.0),
                    samples_per_second: self.samples_per_second,
                }))
            }
            // NumPy, for one, writes its header as a comment.
            Err(_) if is_comment(line) => Ok(None),
            // A row of units below it is no better a header.
            Err(_)
                if self.refusal.is_some()
                    && self.sources.is_empty()
                    && names.iter().skip(1).all(|name| volts_per(name).is_some()) =>
            {
                Ok(None)
            }
            Err(error) => {
                self.refusal = Some(error.context(format!("line {line_number}")));
                Ok(None)
            }
        }
    }

    /// Why no header was found.
    pub fn into_error(self) -> Error {
        self.refusal.unwrap_or_else(|| {
            anyhow!("this is neither ftrace text, nor VCD, nor CSV with a time column such as 'Time [s]'")
        })
    }

    /// Tells whether `line` is a note on the channels or the sample rate.
    fn note(&mut self, line: &str) -> bool {
        let line = line.trim_matches([';', ',', '"', ' ', '\t', '#']);
        if let Some((_, version)) = line.split_once("generated by libsigrok ") {
            self.has_true_times = !["0.3", "0.4", "0.5"]
                .iter()
                .any(|old| version.starts_with(old));
            return true;
        }
        match line.split_once(':') {
            Some((key, names)) if key.starts_with("Channels (") => {
                self.channels = names
                    .split([',', ';'])
                    .map(|name| name.trim_matches([' ', '"']).into())
                    .collect();
            }
            Some((key @ ("Samplerate" | "META samplerate" | "Sample rate"), value)) => {
                (self.samples_per_second, self.is_sigrok) = (rate(value), key != "Sample rate");
            }
            _ => return false,
        }
        true
    }
}

/// If `name` is that of a time column, its nanoseconds per unit, if it states them: `Time [s]`,
/// `t`, `microseconds`.
fn time_unit(name: &str) -> Option<Option<f64>> {
    let name = name.to_lowercase();
    let mut words = name
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty() && *word != "in");
    match (words.next()?, words.next(), words.next()) {
        ("t" | "time" | "timestamp" | "samples" | "x", None, _) | ("x", Some("axis"), None) => {
            Some(None)
        }
        ("t" | "time" | "timestamp" | "x", Some(word), None) => nanoseconds_per(word).map(Some),
        (word, None, _) if word.len() > 2 => nanoseconds_per(word).map(Some),
        _ => None,
    }
}

/// How far the time column of sigrok 0.5 moves per sample. It rounds that down to a whole number of
/// its unit (41 ns at 24 MHz), so the column has to be read as a count of samples.
fn sigrok_step(samples_per_second: f64) -> f64 {
    let per_second = [1.0, 1e3, 1e6, 1e9]
        .into_iter()
        .find(|&unit| unit >= samples_per_second)
        .unwrap_or(1e12);
    (per_second / samples_per_second).floor()
}
