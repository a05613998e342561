// SPDX-License-Identifier: GPL-2.0

//! A CSV file's lines as fields.

use crate::channel::map::MAX_SIGNALS;
use anyhow::{ensure, Result};
use csv_core::{ReadRecordResult, ReaderBuilder};

/// Splits lines into fields.
pub(super) struct Splitter {
    reader: csv_core::Reader,
    bytes: Vec<u8>,
    ends: Vec<usize>,
    count: usize,
    /// Any run of spaces is one delimiter.
    is_aligned: bool,
}

impl Splitter {
    pub fn new(delimiter: u8) -> Self {
        let reader = ReaderBuilder::new().delimiter(delimiter).build();
        Self {
            reader,
            bytes: Vec::new(),
            ends: vec![0; MAX_SIGNALS + 1],
            count: 0,
            is_aligned: delimiter == b' ',
        }
    }

    pub fn split(&mut self, line: &str) -> Result<()> {
        let squeezed;
        let line = if self.is_aligned {
            squeezed = line.split_whitespace().collect::<Vec<_>>().join(" ");
            &squeezed
        } else {
            line
        };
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
            "there are more than the limit of {MAX_SIGNALS} signals"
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

    /// Whether the line has this field, empty or not.
    pub fn has(&self, index: usize) -> bool {
        index < self.count
    }

    /// Returns all fields, empty ones too.
    pub fn fields(&self) -> Vec<String> {
        (0..self.count)
            .map(|index| self.field(index).into())
            .collect()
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

pub(super) fn is_comment(line: &str) -> bool {
    let line = line.trim_start_matches([' ', '"']);
    let is_sigrok_comment = line
        .strip_prefix("; ")
        .is_some_and(|rest| rest.starts_with(char::is_alphabetic));
    (is_sigrok_comment
        || ["#", "//", "META ", "FRAME-"]
            .iter()
            .any(|start| line.starts_with(start)))
        && !is_spreadsheet_error(line)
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
