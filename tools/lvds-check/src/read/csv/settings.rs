// SPDX-License-Identifier: GPL-2.0

//! What an instrument notes about its capture, above the numbers or beside them.

use super::block::Block;
use crate::read::units::{nanoseconds_per, quantity, rate};

/// Each key, in lower case and without spaces or signs, with the values that follow it.
pub(super) struct Settings(Vec<(String, Vec<String>)>);

pub(super) fn plain(key: &str) -> String {
    key.chars()
        .filter(|c| c.is_alphanumeric())
        .collect::<String>()
        .to_lowercase()
}

impl Settings {
    pub fn of(block: &Block) -> Self {
        let above = block.above.iter().map(|row| &row.cells[..]);
        let beside = block
            .rows
            .iter()
            .map(|row| &row.cells[..block.columns[0].min(row.cells.len())]);
        let mut pairs = Vec::new();
        for cells in above.chain(beside) {
            for (index, cell) in cells
                .iter()
                .enumerate()
                .filter(|(_, cell)| cell.contains(char::is_alphabetic))
            {
                let (key, value) = cell.split_once([':', '=']).unwrap_or((cell, ""));
                let values = [value]
                    .into_iter()
                    .chain(cells[index + 1..].iter().map(String::as_str));
                let values = values
                    .map(|value| value.trim().to_owned())
                    .skip_while(String::is_empty);
                pairs.push((
                    plain(key),
                    values
                        .take(64)
                        .take_while(|value| !value.is_empty())
                        .collect(),
                ));
            }
        }
        // Rigol puts a value below its key.
        if let [.., keys, values] = &block.above[..] {
            let below = keys
                .cells
                .iter()
                .zip(&values.cells)
                .skip(block.columns.len());
            pairs.splice(
                ..0,
                below.map(|(key, value)| (plain(key), vec![value.clone()])),
            );
        }
        Self(pairs)
    }

    fn first<T>(
        &self,
        is_key: impl Fn(&str) -> bool,
        read: impl Fn(&str, &str) -> Option<T>,
    ) -> Option<T> {
        let mut pairs = self.0.iter().filter(|(key, _)| is_key(key));
        // Siglent writes the channel in front of a value.
        pairs.find_map(|(key, values)| read(key, values.first()?.rsplit(':').next()?.trim()))
    }

    /// Returns a time in nanoseconds. Its unit may stand after the value or after the key.
    fn time(&self, keys: &[&str]) -> Option<f64> {
        let unit_of = |key: &str| {
            keys.iter().find_map(|name| match key.strip_prefix(name)? {
                "" => Some(1e9),
                unit => nanoseconds_per(unit),
            })
        };
        self.first(
            |key| unit_of(key).is_some(),
            |key, text| match quantity(text)? {
                (value, "") => Some(value * unit_of(key)?),
                (value, unit) => Some(value * nanoseconds_per(unit)?),
            },
        )
    }

    /// Returns the time between two samples, in nanoseconds.
    pub fn interval(&self) -> Option<f64> {
        let keys = [
            "sampleinterval",
            "samplinginterval",
            "timeinterval",
            "sampleperiod",
            "samplingperiod",
            "increment",
            "xincrement",
            "tinc",
            "deltat",
            "dt",
        ];
        let is_rate = |key: &str| {
            key.contains("sampl")
                && (key.ends_with("rate") || key.ends_with("ratehz") || key.ends_with("frequency"))
        };
        // Yokogawa's is in a unit that has a line of its own.
        let yokogawa = self
            .time(&["hresolution"])
            .zip(self.time_unit())
            .map(|(value, unit)| value / 1e9 * unit);
        let stated = self
            .time(&keys)
            .or(yokogawa)
            .filter(|interval| (1e-3..=1e12).contains(interval));
        stated.or(self
            .first(is_rate, |_, text| rate(text))
            .map(|rate| 1e9 / rate))
    }

    /// Returns the time of the first sample, in nanoseconds, for a file that has no times.
    pub fn start(&self) -> f64 {
        self.time(&["t0", "start", "hoffset"]).unwrap_or(0.0)
    }

    /// Returns the nanoseconds per unit of the time column, if they are stated.
    pub fn time_unit(&self) -> Option<f64> {
        nanoseconds_per(&self.time_unit_name()?)
    }

    pub fn time_unit_name(&self) -> Option<String> {
        self.first(
            |key| ["horizontalunits", "xunits", "timeunits", "hunit"].contains(&key),
            |_, unit| Some(unit.to_owned()),
        )
    }

    /// Returns the names of the channels, in the order of their columns.
    pub fn sources(&self) -> Vec<String> {
        let is_key = |key: &str| {
            ["source", "channel"].contains(&key)
                || key
                    .strip_prefix("channels")
                    .is_some_and(|count| count.parse::<u32>().is_ok())
        };
        let values = self
            .0
            .iter()
            .find(|(key, _)| is_key(key))
            .map_or(&[][..], |(_, values)| values);
        let names = values
            .iter()
            .flat_map(|value| value.split([',', ';']))
            .map(|name| name.trim_matches([' ', '"']));
        // The key may stand again before each name.
        names
            .filter(|name| !is_key(&plain(name)))
            .map(String::from)
            .collect()
    }

    /// Whether sigrok 0.5 or older wrote the file, if that is stated. Its time column counts samples
    /// in a rounded unit.
    pub fn is_old_sigrok(&self) -> Option<bool> {
        let mut keys = self.0.iter().map(|(key, _)| key);
        match keys
            .clone()
            .find_map(|key| key.split_once("generatedbylibsigrok"))
        {
            Some((_, version)) => Some(
                ["03", "04", "05"]
                    .iter()
                    .any(|old| version.starts_with(old)),
            ),
            None => keys.any(|key| key == "metasamplerate").then_some(true),
        }
    }
}
