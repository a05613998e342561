// SPDX-License-Identifier: GPL-2.0

//! Finds and reads a datasheet file, built in or the user's own.

use super::datasheet::Datasheet;
use crate::encoding;
use anyhow::{anyhow, ensure, Context, Error, Result};
use serde::{de::DeserializeOwned, Deserialize};
use std::{fs::File, io::Read, path::Path, str::FromStr};
use toml::Spanned;

/// The newest version of the format. Every older one must stay readable.
const VERSION: u32 = 1;
const MAX_BYTES: u64 = 1 << 20;

/// Each file in `datasheets/`: its name and its text.
const BUILT_IN: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/datasheets.rs"));

/// Returns the names that `PANEL` may be.
pub fn built_in_names() -> Vec<&'static str> {
    BUILT_IN.iter().map(|(name, _)| *name).collect()
}

impl FromStr for Datasheet {
    type Err = Error;

    /// Takes a built-in name or a compatible, in any letter case, or else the path of a file.
    fn from_str(panel: &str) -> Result<Self> {
        let name = panel.to_ascii_lowercase();
        let name = name.trim_start_matches("auo,");
        if let Some((name, text)) = BUILT_IN.iter().find(|(known, _)| *known == name) {
            return Self::from_toml(name, text);
        }
        let path = Path::new(panel);
        ensure!(
            path.exists() || panel.contains('/') || name.ends_with(".toml"),
            "the panels are {}, or the path of a datasheet file",
            built_in_names().join(", ")
        );
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        read(path)
            .and_then(|text| Self::from_toml(&name, &text))
            .with_context(|| panel.to_owned())
    }
}

impl Datasheet {
    /// Reads the text of a datasheet file. An error names the line and the key.
    pub fn from_toml(name: &str, text: &str) -> Result<Self> {
        #[derive(Deserialize)]
        struct Versioned {
            version: Spanned<u32>,
        }
        // First, because a newer file may have keys that are unknown here.
        let Versioned { version } = parse(text)?;
        ensure!(
            (1..=VERSION).contains(version.get_ref()),
            "{}: it is {}, but this lvds-check reads only version {VERSION}",
            place(text, version.span().start),
            version.get_ref()
        );
        Ok(Self {
            name: name.into(),
            ..parse(text)?
        })
    }
}

fn read(path: &Path) -> Result<String> {
    let mut bytes = Vec::new();
    encoding::decode(File::open(path)?)?
        .take(MAX_BYTES + 1)
        .read_to_end(&mut bytes)?;
    ensure!(
        bytes.len() as u64 <= MAX_BYTES,
        "it is too large for a datasheet file"
    );
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

fn parse<T: DeserializeOwned>(text: &str) -> Result<T> {
    toml::from_str(text).map_err(|error| {
        let message = error.message().replace('\n', "; ");
        match error
            .span()
            .filter(|span| span.start > 0 || !message.starts_with("missing"))
        {
            Some(span) => anyhow!("{}: {message}", place(text, span.start)),
            None => anyhow!("line 1: {message}"),
        }
    })
}

/// Returns the number of the line that has the byte at `offset`, and the key on that line.
fn place(text: &str, offset: usize) -> String {
    let index = text
        .bytes()
        .take(offset)
        .filter(|&byte| byte == b'\n')
        .count();
    let line = text.lines().nth(index).unwrap_or_default();
    match line.split(['=', '#']).next().unwrap_or_default().trim() {
        "" => format!("line {}", index + 1),
        key => format!("line {}: {key}", index + 1),
    }
}
