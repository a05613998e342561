// SPDX-License-Identifier: GPL-2.0

//! Which signal in a file is which channel.

use crate::{channel::event::Channel, channel::names};
use anyhow::{anyhow, bail, ensure, Error, Result};
use std::str::FromStr;

/// The most signals that a file may have.
pub(crate) const MAX_SIGNALS: usize = 1024;

/// A channel, and whether the file has it upside down.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Probe {
    pub channel: Channel,
    pub inverted: bool,
}

/// The value of `--map`: `vdd=D0,lvds=!D1`. A channel that it leaves out is found by name.
#[derive(Clone, Debug, Default)]
pub struct ChannelMap(Vec<(String, Probe)>);

/// Calls `take` for each `CHANNEL=VALUE` in a list. `form` is for the message.
pub(crate) fn for_each_setting(
    text: &str,
    form: &str,
    mut take: impl FnMut(Channel, &str) -> Result<()>,
) -> Result<()> {
    let mut seen = Vec::new();
    for entry in text.split(',').filter(|entry| !entry.trim().is_empty()) {
        let (name, value) = entry
            .split_once('=')
            .ok_or_else(|| anyhow!("'{entry}' is not {form}"))?;
        let Some(channel) = Channel::named(name) else {
            bail!(
                "no channel '{name}': they are {}",
                Channel::ALL.map(Channel::name).join(", ")
            );
        };
        ensure!(!seen.contains(&channel), "'{name}' is mapped twice");
        seen.push(channel);
        take(channel, value.trim())?;
    }
    Ok(())
}

impl FromStr for ChannelMap {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut entries = Vec::new();
        for_each_setting(text, "CHANNEL=SIGNAL", |channel, signal| {
            let inverted = signal.starts_with(['!', '~']);
            entries.push((
                signal.trim_start_matches(['!', '~']).into(),
                Probe { channel, inverted },
            ));
            Ok(())
        })?;
        Ok(Self(entries))
    }
}

/// What became of a file's signals.
#[derive(Clone, Debug, Default)]
pub(crate) struct Assignment {
    pub signals: Vec<String>,
    /// With the index of the signal. One wire may feed several pins.
    pub probes: Vec<(usize, Probe)>,
}

impl Assignment {
    pub fn unused(&self) -> impl Iterator<Item = &str> {
        let is_unused = |index| self.probes.iter().all(|(used, _)| *used != index);
        let signals = self.signals.iter().enumerate();
        signals
            .filter(move |(index, name)| is_unused(*index) && !name.is_empty())
            .map(|(_, name)| name.as_str())
    }
}

impl ChannelMap {
    /// Finds each channel by the map, or else by its own name, or else by what schematics call it.
    pub(crate) fn assign(&self, signals: &[String]) -> Result<Assignment> {
        self.assign_guessing(signals, names::guess)
    }

    /// Fails unless there is at least one channel, none twice, and all that are in the map.
    pub(crate) fn assign_guessing(
        &self,
        signals: &[String],
        guess: fn(&str) -> Option<Channel>,
    ) -> Result<Assignment> {
        let is_called = |signal: &str, name: &str| {
            [signal.trim(), names::split_unit(signal).0]
                .iter()
                .any(|signal| signal.eq_ignore_ascii_case(name))
        };
        let find = |fits: &dyn Fn(&str) -> bool| -> Vec<usize> {
            (0..signals.len())
                .filter(|&index| fits(&signals[index]))
                .collect()
        };
        let is_free = |signal: &str| self.0.iter().all(|(name, _)| !is_called(signal, name));

        let mut probes = Vec::new();
        for channel in Channel::ALL {
            let mapped = self.0.iter().find(|(_, probe)| probe.channel == channel);
            let found = match mapped {
                Some((name, _)) => find(&|signal| is_called(signal, name)),
                None => Some(find(&|signal| {
                    is_free(signal) && Channel::named(signal) == Some(channel)
                }))
                .filter(|exact| !exact.is_empty())
                .unwrap_or_else(|| {
                    find(&|signal| {
                        is_free(signal)
                            && (is_called(signal, channel.name()) || guess(signal) == Some(channel))
                    })
                }),
            };
            match (&found[..], mapped) {
                (&[index], _) => probes.push((
                    index,
                    mapped.map_or(
                        Probe {
                            channel,
                            inverted: false,
                        },
                        |entry| entry.1,
                    ),
                )),
                ([], None) => {}
                ([], Some((name, _))) => {
                    bail!("--map names '{name}', but the file has {}", list(signals))
                }
                _ => bail!(
                    "{} signals could be {} ({}): choose one with --map, or rename the others",
                    found.len(),
                    channel.name(),
                    list(found.iter().map(|&index| &signals[index]))
                ),
            }
        }
        ensure!(
            !probes.is_empty(),
            "no channel is named vdd, lvds, vled, pwm or en; the file has {}: name them with --map",
            list(signals)
        );
        Ok(Assignment {
            signals: signals.to_vec(),
            probes,
        })
    }
}

fn list<'a>(signals: impl IntoIterator<Item = &'a String>) -> String {
    let names: Vec<&str> = signals
        .into_iter()
        .map(String::as_str)
        .filter(|name| !name.is_empty())
        .take(40)
        .collect();
    if names.is_empty() {
        "no signal".into()
    } else {
        names.join(", ")
    }
}
