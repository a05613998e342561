// SPDX-License-Identifier: GPL-2.0

//! Files to events. The format is told from the content.

mod csv;
mod csv_header;
mod ftrace;
mod samples;
mod text;
mod toggling;
mod vcd;

use crate::{
    map::ChannelMap,
    signal::{Nanos, Sink},
};
use anyhow::{ensure, Result};
use std::io::{BufReader, Cursor, Read};

/// How much of a file is looked at to tell its format.
const PREVIEW: u64 = 64 * 1024;

/// Times are kept within ±70 years, so that no sum or difference of them overflows.
const LATEST: f64 = (1u64 << 61) as f64;

/// Sends the events in `file` to `sink`, and returns the last time that it covers.
pub fn read(file: impl Read, map: &ChannelMap, sink: Sink<'_>) -> Result<Nanos> {
    let mut text = text::decode(file)?;
    let mut preview = Vec::new();
    text.by_ref().take(PREVIEW).read_to_end(&mut preview)?;

    let start = String::from_utf8_lossy(&preview).into_owned();
    ensure!(!start.trim().is_empty(), "the file is empty");
    ensure!(
        !start.contains('\0'),
        "this is not text: export the capture as VCD or CSV"
    );

    let text = BufReader::with_capacity(PREVIEW as usize, Cursor::new(preview).chain(text));
    if start.lines().any(vcd::is_declaration) {
        vcd::read(text, map, sink)
    } else if start.lines().any(ftrace::is_ftrace) {
        ftrace::read(text, map, sink)
    } else {
        csv::read(text, map, sink)
    }
}

fn to_time(nanoseconds: f64) -> Result<Nanos> {
    ensure!(nanoseconds.abs() < LATEST, "the time is out of range");
    Ok(nanoseconds.round() as Nanos)
}
