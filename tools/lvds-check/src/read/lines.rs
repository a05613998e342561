// SPDX-License-Identifier: GPL-2.0

//! Decoded text, a line at a time.

use crate::encoding;
use anyhow::{Context, Result};
use std::{
    borrow::Cow,
    io::{self, BufRead},
};

/// The lines that are not blank, each with its number.
pub(super) struct Lines<R> {
    text: R,
    bytes: Vec<u8>,
    number: u64,
}

impl<R: BufRead> Lines<R> {
    pub fn new(text: R) -> Self {
        Self {
            text,
            bytes: Vec::new(),
            number: 0,
        }
    }

    pub fn next(&mut self) -> io::Result<Option<(u64, Cow<'_, str>)>> {
        loop {
            self.bytes.clear();
            if self.text.read_until(b'\n', &mut self.bytes)? == 0 {
                return Ok(None);
            }
            self.number += 1;
            // MS-DOS ends a file with Ctrl-Z.
            while matches!(self.bytes.last(), Some(b'\n' | 0x1a)) {
                self.bytes.pop();
            }
            if !self.bytes.trim_ascii().is_empty() {
                return Ok(Some((self.number, encoding::text(&self.bytes))));
            }
        }
    }

    /// Calls `take` for each line that is left, and adds the line's number to its errors.
    pub fn for_each(mut self, mut take: impl FnMut(u64, &str) -> Result<()>) -> Result<()> {
        while let Some((number, line)) = self.next()? {
            take(number, &line).with_context(|| format!("line {number}"))?;
        }
        Ok(())
    }
}
