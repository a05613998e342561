// SPDX-License-Identifier: GPL-2.0

//! CSV, as analysers and oscilloscopes export it and spreadsheets save it again.

mod fields;
mod header;

use super::{
    samples::{Samples, UNKNOWN},
    text::for_each_line,
    units::{number, to_time},
};
use crate::{channel::event::Nanos, channel::map::ChannelMap};
use anyhow::{anyhow, bail, ensure, Result};
use chrono::{DateTime, FixedOffset};
use fields::is_comment;
use header::{Header, Preamble};
use std::io::BufRead;

/// More than any probe delivers.
const MAX_VOLTS: f64 = 1e6;

pub(super) fn read(text: impl BufRead, map: &ChannelMap) -> Result<Samples> {
    let mut preamble = Preamble::default();
    let mut table: Option<Table> = None;
    for_each_line(text, |number, line| match &mut table {
        Some(_) if is_comment(line) => Ok(()),
        Some(table) => table.row(line),
        None => preamble
            .line(number, line, map)
            .map(|header| table = header.map(Table::new)),
    })?;
    table.ok_or_else(|| preamble.into_error())?.finish()
}

struct Table {
    header: Header,
    samples: Samples,
    /// No time so far has had a fraction.
    has_whole_times: bool,
    decimal_mark: Option<char>,
    first_date: Option<DateTime<FixedOffset>>,
    rows: u64,
    first_time: Option<Nanos>,
}

impl Table {
    fn new(header: Header) -> Self {
        Self {
            samples: Samples::new(header.assignment.clone(), header.samples_per_second),
            header,
            has_whole_times: true,
            decimal_mark: None,
            first_date: None,
            rows: 0,
            first_time: None,
        }
    }

    fn row(&mut self, line: &str) -> Result<()> {
        if self.rows == 0 && self.header.take_units(line)? {
            self.samples.assignment = self.header.assignment.clone();
            return Ok(());
        }
        self.header.splitter.split(line)?;
        let (fields, columns) = (self.header.splitter.len(), self.header.scales.len());
        if fields == 0 {
            return Ok(());
        }
        ensure!(fields <= columns, "{fields} fields, but the header has {columns}; decimal commas need semicolons or quotes");

        let time = to_time(self.nanoseconds()?)?;
        self.first_time.get_or_insert(time);
        self.rows += 1;
        self.samples.advance(time)?;
        let Header {
            splitter,
            assignment,
            scales,
            ..
        } = &self.header;
        self.samples.set(|column, _| {
            Ok(Some(match splitter.field(column) {
                "0" => 0.0,
                "1" if scales[column] == 1.0 => 1.0,
                "X" | "x" | "" if splitter.has(column) => UNKNOWN,
                text => match number(text).filter(|value| value.abs() < MAX_VOLTS) {
                    Some(value) => (value * scales[column]) as f32,
                    None => bail!(
                        "{} is '{text}', not 0, 1 or a voltage within the instrument's range",
                        assignment.signals[column]
                    ),
                },
            }))
        })
    }

    fn nanoseconds(&mut self) -> Result<f64> {
        let (start, unit) = (
            self.header.start,
            self.header.nanoseconds_per_unit.unwrap_or(1e9),
        );
        let Some(column) = self.header.time_column else {
            return Ok(start + self.rows as f64 * unit);
        };
        let text = self.header.splitter.field(column);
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

        let value = number(text).ok_or_else(|| anyhow!("the time '{text}' is not a number"))?;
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
        ensure!(self.rows > 0, "there are no samples below the header");
        ensure!(
            self.first_time != Some(self.samples.end) || self.rows < 2,
            "the time column never advances; with sigrok-cli, use -O vcd or plain -O csv"
        );
        ensure!(
            self.header.nanoseconds_per_unit.is_some() || !self.has_whole_times,
            "all times are whole numbers, so their unit is unclear: name the column 'Time [s]', or [ms], [us] or [ns]"
        );
        let samples = self.samples.finish()?;
        match samples.tracks.iter().find(|track| track.min > track.max) {
            Some(empty) => bail!("the column of {} has no values", empty.probe.channel.name()),
            None => Ok(samples),
        }
    }
}
