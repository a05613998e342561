// SPDX-License-Identifier: GPL-2.0

//! Files to samples or traced events. The format is told from the content.

mod csv;
mod fit;
mod ftrace;
mod ftrace_line;
mod lines;
pub(crate) mod samples;
mod session;
mod spool;
pub(crate) mod trace;
mod units;
mod vcd;

use crate::{
    channel::map::{Assignment, ChannelMap},
    encoding,
};
use anyhow::{ensure, Result};
use samples::Samples;
use std::io::{BufReader, Cursor, Read};
use trace::Trace;

/// How much of a file is looked at to tell its format.
const PREVIEW: u64 = 64 * 1024;
const EXPORT: &str = "export the capture as CSV, in the instrument's own program";
const ZIP_SIGNATURE: &[u8] = b"PK\x03\x04";

pub(crate) enum Contents {
    Samples(Samples),
    Trace(Trace),
}

impl Contents {
    pub fn assignment(&self) -> &Assignment {
        match self {
            Self::Samples(samples) => &samples.assignment,
            Self::Trace(trace) => &trace.assignment,
        }
    }

    /// Whether the two are other channels of one acquisition.
    pub fn can_join(&self, other: &Self) -> bool {
        matches!((self, other), (Self::Samples(own), Self::Samples(other)) if own.can_join(other))
    }

    /// Adds the channels of `other`, for which [`Self::can_join`] holds.
    pub fn join(&mut self, other: Self) {
        if let (Self::Samples(own), Self::Samples(other)) = (self, other) {
            own.join(other);
        }
    }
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

    let mut text = encoding::decode(file)?;
    let mut preview = Vec::new();
    text.by_ref().take(PREVIEW).read_to_end(&mut preview)?;
    let start = String::from_utf8_lossy(&preview).into_owned();
    ensure!(!start.trim().is_empty(), "the file is empty");
    let is_binary = |byte: &&u8| byte.is_ascii_control() && !byte.is_ascii_whitespace();
    let binary = preview.iter().filter(is_binary).count();
    ensure!(
        !start.contains('\0') && binary <= 1 + preview.len() / 50,
        "this is not text: {EXPORT}"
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
