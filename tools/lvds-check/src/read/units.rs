// SPDX-License-Identifier: GPL-2.0

//! Times and rates, as files write them.

use crate::channel::event::Nanos;
use anyhow::{ensure, Result};

/// Times are kept within ±35 years, so that no sum or difference of a few of them overflows.
const LATEST: f64 = (1u64 << 60) as f64;

pub(super) fn to_time(nanoseconds: f64) -> Result<Nanos> {
    ensure!(nanoseconds.abs() < LATEST, "the time is out of range");
    Ok(nanoseconds.round() as Nanos)
}

/// With a decimal point or a decimal comma.
pub(super) fn number(text: &str) -> Option<f64> {
    let value = text
        .parse()
        .or_else(|_| text.replace(',', ".").replace('−', "-").parse());
    value.ok().filter(|value: &f64| value.is_finite())
}

/// Splits `600.00uS` or `100.000 000 ms` into its number and its unit, which may be empty.
pub(super) fn quantity(text: &str) -> Option<(f64, &str)> {
    if let Some(value) = number(text) {
        return Some((value, ""));
    }
    let digits = text.trim_end_matches(|c: char| !c.is_ascii_digit());
    let unit = text[digits.len()..].trim();
    Some((
        number(&digits.replace([' ', '\u{a0}'], "")).filter(|_| !unit.is_empty())?,
        unit,
    ))
}

/// Returns samples per second, from `24 MHz`, `1.0GSa/s` or `500`.
pub(super) fn rate(text: &str) -> Option<f64> {
    let (value, unit) = quantity(text.trim())?;
    let prefix = ["Hz", "hz", "Sa/s", "S/s", "Sps", "sps"]
        .iter()
        .find_map(|end| unit.strip_suffix(end));
    let scale = match prefix.unwrap_or(unit).trim() {
        "" => 1.0,
        "k" | "K" => 1e3,
        "M" => 1e6,
        "G" => 1e9,
        _ => return None,
    };
    Some(value * scale).filter(|rate| (1.0..=1e12).contains(rate))
}

/// How many nanoseconds one of `unit` is.
pub(super) fn nanoseconds_per(unit: &str) -> Option<f64> {
    Some(
        match unit
            .trim_matches(['(', ')', '[', ']'])
            .to_lowercase()
            .as_str()
        {
            "s" | "sec" | "secs" | "second" | "seconds" => 1e9,
            "ms" | "milliseconds" => 1e6,
            "us" | "µs" | "μs" | "microseconds" => 1e3,
            "ns" | "nanoseconds" => 1.0,
            "ps" | "picoseconds" => 1e-3,
            _ => return None,
        },
    )
}
