// SPDX-License-Identifier: GPL-2.0

//! What stands above a CSV file's samples: titles, sigrok's comments, and the row of names.

use anyhow::{ensure, Result};
use csv_core::{ReadRecordResult, ReaderBuilder};

use crate::map::MOST_SIGNALS;

/// Splits lines into fields.
pub(super) struct Splitter {
    reader: csv_core::Reader,
    bytes: Vec<u8>,
    ends: Vec<usize>,
    count: usize,
}

impl Splitter {
    pub fn new(delimiter: u8) -> Self {
        let reader = ReaderBuilder::new().delimiter(delimiter).build();
        Self {
            reader,
            bytes: Vec::new(),
            ends: vec![0; MOST_SIGNALS + 1],
            count: 0,
        }
    }

    /// For the line of names. A comma is the delimiter only if nothing else is.
    pub fn for_header(line: &str) -> Self {
        Self::new(
            [b'\t', b';', b'|']
                .into_iter()
                .find(|byte| line.as_bytes().contains(byte))
                .unwrap_or(b','),
        )
    }

    pub fn split(&mut self, line: &str) -> Result<()> {
        self.bytes.resize(line.len() + 1, 0);
        self.reader.reset();
        let (result, _, written, ended) =
            self.reader
                .read_record(line.as_bytes(), &mut self.bytes, &mut self.ends);
        let (last, _, _, more) =
            self.reader
                .read_record(&[], &mut self.bytes[written..], &mut self.ends[ended..]);
        ensure!(
            ![result, last].contains(&ReadRecordResult::OutputEndsFull),
            "there are more than the limit of {MOST_SIGNALS} signals"
        );
        self.count = ended + more;
        Ok(())
    }

    /// The number of fields, without empty ones at the end.
    pub fn len(&self) -> usize {
        (0..self.count)
            .rposition(|index| !self.field(index).is_empty())
            .map_or(0, |last| last + 1)
    }

    /// Trimmed, and empty if the line has no such field.
    pub fn field(&self, index: usize) -> &str {
        if index >= self.count {
            return "";
        }
        let start = index
            .checked_sub(1)
            .map_or(0, |previous| self.ends[previous]);
        let text = std::str::from_utf8(&self.bytes[start..self.ends[index]]).unwrap_or("?");
        text.trim_matches(|c: char| c.is_whitespace() || c == '"')
    }
}

/// How a time column counts.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum TimeUnit {
    Nanoseconds(f64),
    Unstated,
}

/// The unit of a column called `name`, if that is a time column: `Time [s]`, `t`, `microseconds`.
pub(super) fn time_unit(name: &str) -> Option<TimeUnit> {
    let name = name.to_lowercase();
    let mut words = name
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty() && *word != "in");
    let unit = |word: &str| {
        Some(TimeUnit::Nanoseconds(match word {
            "s" | "sec" | "secs" | "second" | "seconds" => 1e9,
            "ms" | "milliseconds" => 1e6,
            "us" | "µs" | "μs" | "microseconds" => 1e3,
            "ns" | "nanoseconds" => 1.0,
            "ps" | "picoseconds" => 1e-3,
            _ => return None,
        }))
    };
    match (words.next()?, words.next(), words.next()) {
        ("t" | "time" | "timestamp" | "samples", None, _) => Some(TimeUnit::Unstated),
        ("t" | "time" | "timestamp", Some(word), None) => unit(word),
        (word, None, _) if word.len() > 2 => unit(word),
        _ => None,
    }
}

/// What sigrok's comments say.
#[derive(Default)]
pub(super) struct Sigrok {
    /// Its names for the columns that the header only calls `logic`.
    pub channels: Vec<String>,
    pub samples_per_second: Option<f64>,
}

impl Sigrok {
    /// Tells whether `line` is one of sigrok's notes.
    pub fn note(&mut self, line: &str) -> bool {
        let line = line.trim_matches([';', ',', '"', ' ', '\t']);
        let Some((key, value)) = line.split_once(':') else {
            return false;
        };
        if key.starts_with("Channels (") {
            self.channels = value
                .split([',', ';'])
                .map(|name| name.trim_matches([' ', '"']).into())
                .collect();
        } else if key == "Samplerate" || key == "META samplerate" {
            let (number, unit) = value.trim().split_once(' ').unwrap_or((value.trim(), "Hz"));
            let scale = ["Hz", "kHz", "MHz", "GHz"]
                .iter()
                .position(|known| *known == unit);
            let rate = number
                .parse::<f64>()
                .ok()
                .zip(scale)
                .map(|(number, scale)| number * 1e3f64.powi(scale as i32));
            self.samples_per_second = rate.filter(|rate| (1.0..=1e12).contains(rate));
        } else {
            return false;
        }
        true
    }
}

/// How far sigrok's time column moves per sample. It rounds that down to a whole number of its
/// unit (41 ns at 24 MHz), so the column has to be read as a count of samples.
pub(super) fn sigrok_step(samples_per_second: f64) -> f64 {
    let per_second = [1.0, 1e3, 1e6, 1e9]
        .into_iter()
        .find(|&unit| unit >= samples_per_second)
        .unwrap_or(1e12);
    (per_second / samples_per_second).floor()
}
