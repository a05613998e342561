// SPDX-License-Identifier: GPL-2.0

//! CSV, as analysers and oscilloscopes export it and spreadsheets save it again.
//!
//! A file is read by its shape: first its [`block`] of numbers, then its [`time_base`], and then the
//! names and units in its [`header`].

mod block;
mod digits;
mod fields;
mod header;
mod settings;
mod sigrok;
mod time_base;

use super::{
    lines::Lines,
    samples::{Samples, UNKNOWN},
    units::{nanoseconds_per, quantity, time_unit, to_time},
};
use crate::channel::{map::ChannelMap, names::volts_per};
use anyhow::{anyhow, bail, ensure, Context, Result};
use block::{Block, Line};
use chrono::{DateTime, FixedOffset};
use digits::Digits;
use fields::{is_comment, Splitter};
use header::Labels;
use settings::Settings;
use std::io::BufRead;
use time_base::TimeBase;

/// More than any probe delivers.
const MAX_VOLTS: f64 = 1e6;
/// How much of a file decides its shape.
const PREVIEW_LINES: usize = 1000;
const PREVIEW_BYTES: usize = 128 * 1024;

pub(super) fn read(text: impl BufRead, map: &ChannelMap) -> Result<Samples> {
    let (mut lines, mut preview, mut bytes) = (Lines::new(text), Vec::<Line>::new(), 0);
    while preview.len() < PREVIEW_LINES && bytes < PREVIEW_BYTES {
        let Some((number, line)) = lines.next()? else {
            break;
        };
        bytes += line.len();
        preview.push((number, line.into_owned()));
    }
    let Some(block) = Block::find(&preview)? else {
        let has_header = preview.iter().any(|(_, line)| {
            line.split([',', ';', '\t'])
                .any(|cell| time_unit(cell).is_some())
        });
        ensure!(!has_header, "there are no samples below the header");
        bail!(
            "this is neither ftrace text, nor VCD, nor CSV with rows of numbers: {}",
            super::EXPORT
        );
    };

    let mut table = Table::new(&block, map)?;
    let first = block.rows[0].number;
    for (number, line) in preview.iter().filter(|(number, _)| *number >= first) {
        table.row(line).with_context(|| format!("line {number}"))?;
    }
    lines.for_each(|_, line| table.row(line))?;
    table.finish()
}

struct Table {
    splitter: Splitter,
    time: TimeBase,
    /// For each column, what one of its values is worth.
    scales: Vec<f64>,
    /// For each column, a unit that is no voltage. That matters unless the column is digital.
    other_units: Vec<Option<String>>,
    names: Vec<String>,
    samples: Samples,
    /// No time so far has had a fraction.
    has_whole_times: bool,
    decimal_mark: Option<char>,
    first_date: Option<DateTime<FixedOffset>>,
    digits: Digits,
    rows: u64,
    /// How many rows have the time of the row above.
    twins: u64,
}

impl Table {
    fn new(block: &Block, map: &ChannelMap) -> Result<Self> {
        let (settings, labels) = (Settings::of(block), Labels::find(block));
        let place = || format!("line {}", labels.line().unwrap_or(block.rows[0].number));
        let time = TimeBase::find(block, &labels, &settings).with_context(place)?;
        let assignment = map
            .assign(&labels.signals(block, &settings, time.column))
            .with_context(place)?;
        Ok(Self {
            splitter: Splitter::new(block.delimiter),
            time,
            scales: (0..labels.width())
                .map(|column| labels.scale(column).unwrap_or(1.0))
                .collect(),
            other_units: (0..labels.width())
                .map(|column| labels.scale(column).err())
                .collect(),
            names: assignment.signals.clone(),
            samples: Samples::new(
                assignment,
                settings.interval().map(|interval| 1e9 / interval),
            ),
            has_whole_times: true,
            decimal_mark: None,
            first_date: None,
            digits: Digits::new(),
            rows: 0,
            twins: 0,
        })
    }

    fn row(&mut self, line: &str) -> Result<()> {
        if is_comment(line) {
            return Ok(());
        }
        self.splitter.split(line)?;
        let (fields, columns) = (self.splitter.len(), self.scales.len());
        if fields == 0 {
            return Ok(());
        }
        ensure!(fields <= columns, "{fields} fields, but the header has {columns}; decimal commas need semicolons or quotes");

        let time = to_time(self.nanoseconds()?)?;
        self.twins += u64::from(self.rows > 0 && time == self.samples.end);
        self.rows += 1;
        self.samples.next_row(time)?;
        let (splitter, scales, names) = (&self.splitter, &self.scales, &self.names);
        self.samples.set(|column, _| {
            Ok(Some(match splitter.field(column) {
                "0" => 0.0,
                "1" if scales[column] == 1.0 => 1.0,
                "X" | "x" | "" if splitter.has(column) => UNKNOWN,
                text => {
                    let volts = quantity(text).and_then(|(value, unit)| {
                        Some(value * if unit.is_empty() { scales[column] } else { volts_per(unit)? })
                    });
                    volts.filter(|volts| volts.abs() < MAX_VOLTS).ok_or_else(|| {
                        anyhow!("{} is '{text}', not 0, 1 or a voltage within the instrument's range", names[column])
                    })? as f32
                }
            }))
        })
    }

    fn nanoseconds(&mut self) -> Result<f64> {
        let (start, unit) = (
            self.time.start,
            self.time.nanoseconds_per_unit.unwrap_or(1e9),
        );
        let Some(column) = self.time.column else {
            return Ok(start + self.rows as f64 * unit);
        };
        let text = self.splitter.field(column);
        if self.first_date.is_some() || self.rows == 0 {
            if let Ok(date) = text.parse::<DateTime<FixedOffset>>() {
                self.has_whole_times = false;
                let elapsed = date - *self.first_date.get_or_insert(date);
                return Ok(elapsed
                    .num_nanoseconds()
                    .map_or(f64::INFINITY, |time| time as f64));
            }
            ensure!(
                self.first_date.is_none(),
                "the time '{text}' is not a date, as those above are"
            );
        }

        let (value, own) =
            quantity(text).ok_or_else(|| anyhow!("the time '{text}' is not a number"))?;
        let unit = if own.is_empty() {
            self.digits.see(text, 0);
            unit
        } else {
            let own_unit = nanoseconds_per(own)
                .ok_or_else(|| anyhow!("the time '{text}' is not a number in s, ms, us or ns"))?;
            self.digits.see(
                text.trim_end_matches(own),
                (own_unit / unit).log10().round() as i32,
            );
            own_unit
        };
        if let Some(mark) = text.chars().find(|c| matches!(c, '.' | ',')) {
            ensure!(
                *self.decimal_mark.get_or_insert(mark) == mark,
                "the time '{text}' has another decimal mark than the rows above, so one of them may group thousands"
            );
        }
        self.has_whole_times &= value.fract() == 0.0;
        Ok(start + value * unit)
    }

    fn finish(self) -> Result<Samples> {
        ensure!(
            self.twins + 1 != self.rows || self.rows < 2,
            "the time column never advances; with sigrok-cli, use -O vcd or plain -O csv"
        );
        ensure!(
            self.time.nanoseconds_per_unit.is_some() || !self.has_whole_times,
            "all times are whole numbers, so their unit is unclear: name the column 'Time [s]', or [ms], [us] or [ns]"
        );
        // A list of changes may have a few rows for one time too.
        let has_twins = self.twins >= 16 && self.twins > self.rows / 64;
        let rounding = self.digits.rounding(has_twins).unwrap_or(0.0)
            * self.time.nanoseconds_per_unit.unwrap_or(1e9);
        let samples = self.samples.finish_rounded(to_time(rounding)?)?;
        for (track, &(column, _)) in samples.tracks.iter().zip(&samples.assignment.probes) {
            if let (Some(unit), true) = (&self.other_units[column], track.is_analog) {
                bail!(
                    "the unit '{unit}' of {} is not known as a voltage: use V or mV",
                    self.names[column]
                );
            }
        }
        match samples.tracks.iter().find(|track| track.min > track.max) {
            Some(empty) => bail!("the column of {} has no values", empty.probe.channel.name()),
            None => Ok(samples),
        }
    }
}
