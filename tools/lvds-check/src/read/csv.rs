// SPDX-License-Identifier: GPL-2.0

//! CSV, as logic analysers export it and spreadsheets save it again.

use super::{
    csv_header::{sigrok_step, time_unit, Sigrok, Splitter, TimeUnit},
    samples::Samples,
    text::for_each_line,
    to_time,
};
use crate::{
    map::{ChannelMap, Probe},
    signal::{Nanos, Sink},
};
use anyhow::{anyhow, bail, ensure, Result};
use std::io::BufRead;

pub(super) fn read(text: impl BufRead, map: &ChannelMap, sink: Sink<'_>) -> Result<Nanos> {
    let mut samples = Samples::new(sink);
    let mut sigrok = Sigrok::default();
    let mut table: Option<Table> = None;
    for_each_line(text, |line| match &mut table {
        Some(_) if is_comment(line) && !is_spreadsheet_error(line) => Ok(()),
        Some(table) => table.row(line, &mut samples),
        None if sigrok.note(line) => Ok(()),
        None => Table::from_header(line, &sigrok, map).map(|found| table = found),
    })?;

    let table = table.ok_or_else(|| {
        anyhow!(
            "this is neither ftrace text, nor VCD, nor CSV with a time column such as 'Time [s]'"
        )
    })?;
    ensure!(table.rows > 0, "there are no samples below the header");
    table.check_time_column()?;
    Ok(samples.finish())
}

fn is_comment(line: &str) -> bool {
    let line = line.trim_start_matches([' ', '"']);
    let is_sigrok_comment = line
        .strip_prefix("; ")
        .is_some_and(|rest| rest.starts_with(char::is_alphabetic));
    is_sigrok_comment
        || ["#", "//", "META ", "FRAME-"]
            .iter()
            .any(|start| line.starts_with(start))
}

/// `#N/A`, `#VALUE!` and the like stand where a time was, and must not pass for comments.
fn is_spreadsheet_error(line: &str) -> bool {
    let first = line
        .split([',', ';', '\t'])
        .next()
        .unwrap_or(line)
        .trim_matches('"');
    first == "#N/A"
        || (first.starts_with('#') && first.ends_with(['!', '?']) && !first.contains(' '))
}

struct Table {
    splitter: Splitter,
    names: Vec<String>,
    probes: Vec<(usize, Probe)>,
    /// `None` if the rows are simply consecutive samples.
    time_column: Option<usize>,
    nanoseconds_per_unit: f64,
    /// The header gives no unit, and no time so far has had a fraction.
    might_not_be_seconds: bool,
    decimal_mark: Option<char>,
    rows: u64,
    first_time: Option<Nanos>,
    time_moves: bool,
}

impl Table {
    /// `None` if `line` is not the header yet.
    fn from_header(line: &str, sigrok: &Sigrok, map: &ChannelMap) -> Result<Option<Self>> {
        let mut splitter = Splitter::for_header(line);
        splitter.split(line)?;
        let mut names: Vec<String> = (0..splitter.len())
            .map(|index| splitter.field(index).into())
            .collect();
        let time = names
            .iter()
            .enumerate()
            .find_map(|(index, name)| Some((index, time_unit(name)?)));

        let nanoseconds_per_unit = match (time, sigrok.samples_per_second) {
            (None, _) if is_comment(line) || names.is_empty() => return Ok(None),
            (None, Some(rate)) => 1e9 / rate,
            (Some(_), Some(rate)) => 1e9 / rate / sigrok_step(rate),
            (Some(_), None) if names.len() < 2 => return Ok(None),
            (Some((_, TimeUnit::Nanoseconds(unit))), None) => unit,
            (Some((_, TimeUnit::Unstated)), None) => 1e9,
            (None, None) => return Ok(None),
        };
        let unnamed = names.iter_mut().filter(|name| *name == "logic");
        unnamed
            .zip(&sigrok.channels)
            .for_each(|(name, channel)| name.clone_from(channel));
        match map.check(&names) {
            // NumPy, for one, writes its header as a comment.
            Err(_) if is_comment(line) => return Ok(None),
            result => result?,
        }

        let probes = names.iter().enumerate().flat_map(|(index, name)| {
            map.probes(name)
                .into_iter()
                .map(move |probe| (index, probe))
        });
        Ok(Some(Self {
            splitter,
            probes: probes.collect(),
            names,
            time_column: time.map(|(index, _)| index),
            nanoseconds_per_unit,
            might_not_be_seconds: matches!(
                (time, sigrok.samples_per_second),
                (Some((_, TimeUnit::Unstated)), None)
            ),
            decimal_mark: None,
            rows: 0,
            first_time: None,
            time_moves: false,
        }))
    }

    fn row(&mut self, line: &str, samples: &mut Samples<'_>) -> Result<()> {
        self.splitter.split(line)?;
        let fields = self.splitter.len();
        if fields == 0 {
            return Ok(());
        }
        ensure!(
            fields <= self.names.len(),
            "{fields} fields, but the header has {}; decimal commas need semicolons or quotes",
            self.names.len()
        );

        let time = to_time(self.time()? * self.nanoseconds_per_unit)?;
        self.time_moves |= *self.first_time.get_or_insert(time) != time;
        self.rows += 1;
        samples.advance(time)?;
        for &(index, probe) in &self.probes {
            let high = match self.splitter.field(index) {
                "0" => false,
                "1" => true,
                text => match number(text) {
                    Some(0.0) => false,
                    Some(1.0) => true,
                    _ => bail!("{} is '{text}', not 0 or 1", self.names[index]),
                },
            };
            samples.set(probe, high);
        }
        Ok(())
    }

    fn time(&mut self) -> Result<f64> {
        let Some(column) = self.time_column else {
            return Ok(self.rows as f64);
        };
        let text = self.splitter.field(column);
        let value = number(text).ok_or_else(|| anyhow!("the time '{text}' is not a number"))?;
        if let Some(mark) = text.chars().find(|c| matches!(c, '.' | ',')) {
            ensure!(
                *self.decimal_mark.get_or_insert(mark) == mark,
                "the time '{text}' has another decimal mark than the rows above, so one of them may group thousands"
            );
        }
        self.might_not_be_seconds &= value.fract() == 0.0;
        Ok(value)
    }

    fn check_time_column(&self) -> Result<()> {
        ensure!(
            self.time_moves || self.rows < 2,
            "the time column never advances; with sigrok-cli, use -O vcd or plain -O csv"
        );
        ensure!(
            !self.might_not_be_seconds,
            "all times are whole numbers, so their unit is unclear: name the column 'Time [s]', or [ms], [us] or [ns]"
        );
        Ok(())
    }
}

fn number(text: &str) -> Option<f64> {
    let value = text
        .parse()
        .or_else(|_| text.replace(',', ".").replace('−', "-").parse());
    value.ok().filter(|value: &f64| value.is_finite())
}
