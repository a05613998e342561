// SPDX-License-Identifier: GPL-2.0

//! Files to samples or traced events. The format is told from the content.

mod csv;
mod ftrace;
mod ftrace_line;
pub(crate) mod samples;
mod session;
mod spool;
mod text;
pub(crate) mod trace;
mod units;
mod vcd;

use crate::channel::map::ChannelMap;
use anyhow::{ensure, Result};
use samples::Samples;
use std::io::{BufReader, Cursor, Read};
use trace::Trace;

/// How much of a file is looked at to tell its format.
const PREVIEW: u64 = 64 * 1024;
const ZIP_SIGNATURE: &[u8] = b"PK\x03\x04";

pub(crate) enum Contents {
    Samples(Samples),
    Trace(Trace),
}

pub(crate) fn read(mut file: impl Read, map: &ChannelMap) -> Result<Contents> {
    let mut signature = Vec::new();
    file.by_ref()
        .take(ZIP_SIGNATURE.len() as u64)
        .read_to_end(&mut signature)?;
    let is_zip = signature == ZIP_SIGNATURE;
    let file = Cursor::new(signature).chain(file);
    if is_zip {
        return session::read(file, map).map(Contents::Samples);
    }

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
        vcd::read(text, map).map(Contents::Samples)
    } else if start.lines().any(ftrace_line::is_ftrace) {
        ftrace::read(text, map).map(Contents::Trace)
    } else {
        csv::read(text, map).map(Contents::Samples)
    }
}
