// SPDX-License-Identifier: GPL-2.0

//! Times and rates, as files write them.

use crate::channel::{event::Nanos, names::split_last_word};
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
    let is_part = |c: &char| !c.is_whitespace() && !"()[]".contains(*c);
    let unit = unit
        .chars()
        .filter(is_part)
        .collect::<String>()
        .to_lowercase();
    let unit = unit.trim_end_matches('.');
    let mut seconds = ["seconds", "second", "secs", "sec", "s"].into_iter();
    Some(match seconds.find_map(|name| unit.strip_suffix(name))? {
        "" => 1e9,
        "m" | "milli" => 1e6,
        // The micro sign, the Greek letter, and the first of them after a wrong change of encoding.
        "u" | "µ" | "μ" | "âµ" | "micro" => 1e3,
        "n" | "nano" => 1.0,
        "p" | "pico" => 1e-3,
        _ => return None,
    })
}

/// What an unknown character has become, such as `?`, stays in its word and so spoils the unit.
fn words(label: &str) -> impl Iterator<Item = &str> {
    let is_separator =
        |c: char| c.is_whitespace() || c.is_ascii_punctuation() && c != '?' || "（）".contains(c);
    label
        .split(is_separator)
        .filter(|word| !word.is_empty() && *word != "in")
}

/// Whether a column's name starts with a word for the time.
pub(super) fn starts_as_time(label: &str) -> bool {
    words(&label.to_lowercase())
        .next()
        .is_some_and(|word| ["t", "time", "times", "timestamp", "x"].contains(&word))
}

/// Reads a column's name or unit, such as `Time [s]`, `t` or `(ms)`. Returns `None` if it is not
/// about time or has an unknown unit, and otherwise the nanoseconds per unit if it states them.
pub(super) fn time_unit(label: &str) -> Option<Option<f64>> {
    let (is_time, label) = (starts_as_time(label), label.to_lowercase());
    let mut words = words(&label);
    let (first, second, third) = (words.next()?, words.next(), words.next());
    match (second, third) {
        (None, _) | (Some("axis"), None) if is_time => Some(None),
        (None, _) if ["samples", "sequence", "counter"].contains(&first) => Some(None),
        (None, _) => nanoseconds_per(first).map(Some),
        (Some(unit), None) if is_time => nanoseconds_per(unit).map(Some),
        _ => nanoseconds_per(split_last_word(&label).map_or(&label, |(_, unit)| unit)).map(Some),
    }
}
