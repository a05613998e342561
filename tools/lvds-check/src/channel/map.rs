// SPDX-License-Identifier: GPL-2.0

//! Which signal in a file is which channel.

use crate::{channel::event::Channel, channel::names};
use anyhow::{anyhow, bail, ensure, Error, Result};
use std::{path::Path, str::FromStr};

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
pub struct ChannelMap {
    entries: Vec<(String, Probe)>,
    /// The stem of the file, which names its column if it has only one.
    stem: Option<String>,
    /// Whether other files may have the signals that this one lacks.
    is_shared: bool,
}

/// A column of a file, or a wire in it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Signal {
    /// Empty for a column that is no signal, such as the time.
    pub name: String,
    /// What else `--map` may call it, such as its name with its scope.
    pub aliases: Vec<String>,
}

impl Signal {
    pub fn named(name: &str) -> Self {
        Self {
            name: name.into(),
            aliases: Vec::new(),
        }
    }

    fn names(&self) -> impl Iterator<Item = &str> {
        [&self.name]
            .into_iter()
            .chain(&self.aliases)
            .map(String::as_str)
            .filter(|name| !name.is_empty())
    }

    fn is_called(&self, wanted: &str) -> bool {
        let spellings = self
            .names()
            .flat_map(|name| [name.trim(), names::split_unit(name).0]);
        spellings
            .into_iter()
            .any(|name| name.eq_ignore_ascii_case(wanted))
    }
}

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
        let channel: Channel = name.parse()?;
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
        Ok(Self {
            entries,
            ..Self::default()
        })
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
    /// Returns the map for the file at `path`. `is_shared` says that there are other files too.
    pub(crate) fn for_file(&self, path: &Path, is_shared: bool) -> Self {
        Self {
            entries: self.entries.clone(),
            stem: path
                .file_stem()
                .map(|stem| stem.to_string_lossy().into_owned()),
            is_shared,
        }
    }

    /// Finds each channel by the map, or else by its own name, or else by what schematics call it.
    pub(crate) fn assign(&self, signals: &[Signal]) -> Result<Assignment> {
        self.assign_guessing(signals, names::guess)
    }

    /// Fails if a channel has two signals. Unless the map is shared, it also fails if the file has
    /// no channel, or lacks a signal that the map names.
    pub(crate) fn assign_guessing(
        &self,
        signals: &[Signal],
        guess: fn(&str) -> Option<Channel>,
    ) -> Result<Assignment> {
        let mut signals = signals.to_vec();
        let columns: Vec<usize> = (0..signals.len())
            .filter(|&index| !signals[index].name.is_empty())
            .collect();
        if let (&[only], Some(stem)) = (&columns[..], &self.stem) {
            let signal = &mut signals[only];
            if self.is_shared {
                signal
                    .aliases
                    .push(std::mem::replace(&mut signal.name, stem.clone()));
            } else if Channel::named(&signal.name)
                .or(guess(&signal.name))
                .is_none()
            {
                signal.aliases.push(stem.clone());
            }
        }
        let find = |fits: &dyn Fn(usize) -> bool| -> Vec<usize> {
            columns
                .iter()
                .copied()
                .filter(|&index| fits(index))
                .collect()
        };
        // A name wins over a position. Among one-column files, a position says nothing.
        let find_mapped = |name: &str| {
            let named = find(&|index| signals[index].is_called(name));
            let position = name
                .parse::<usize>()
                .ok()
                .filter(|_| named.is_empty() && !(self.is_shared && columns.len() == 1));
            position
                .and_then(|position| columns.get(position.checked_sub(1)?))
                .map_or(named, |&index| vec![index])
        };
        let taken: Vec<usize> = self
            .entries
            .iter()
            .flat_map(|(name, _)| find_mapped(name))
            .collect();
        let find_free = |fits: &dyn Fn(&Signal) -> bool| {
            Some(find(&|index| {
                !taken.contains(&index) && fits(&signals[index])
            }))
            .filter(|found| !found.is_empty())
        };
        let names: Vec<String> = signals.iter().map(|signal| signal.name.clone()).collect();

        let mut probes = Vec::new();
        for channel in Channel::ALL {
            let mapped = self
                .entries
                .iter()
                .find(|(_, probe)| probe.channel == channel);
            let found = match mapped {
                Some((name, _)) => find_mapped(name),
                None => find_free(&|signal| Channel::named(&signal.name) == Some(channel))
                    .or_else(|| {
                        find_free(&|signal| {
                            signal.is_called(channel.name())
                                || signal.names().any(|name| guess(name) == Some(channel))
                        })
                    })
                    .unwrap_or_default(),
            };
            match (&found[..], mapped) {
                (&[index], _) => probes.push((index, mapped.map_or(Probe { channel, inverted: false }, |entry| entry.1))),
                ([], Some((name, _))) if !self.is_shared => bail!("--map names '{name}', but the file has {}", list(&names)),
                ([], _) => {}
                _ => bail!(
                    "{} signals could be {} ({}): choose one with --map, by its name or by its position ({})",
                    found.len(),
                    channel.name(),
                    list(found.iter().map(|&index| &names[index])),
                    list(&found.iter().map(|index| (columns.partition_point(|column| column < index) + 1).to_string()).collect::<Vec<_>>())
                ),
            }
        }
        let assignment = Assignment {
            signals: names,
            probes,
        };
        if !self.is_shared {
            self.require_found(std::slice::from_ref(&assignment))?;
        }
        Ok(assignment)
    }

    /// Fails unless the files have some channel between them, and each one that the map names.
    pub(crate) fn require_found(&self, files: &[Assignment]) -> Result<()> {
        let found = || files.iter().flat_map(|file| &file.probes);
        let have = if files.len() > 1 {
            "the files have"
        } else {
            "the file has"
        };
        let signals = list(files.iter().flat_map(|file| &file.signals));
        for (name, probe) in &self.entries {
            ensure!(
                found().any(|(_, other)| other == probe),
                "--map names '{name}', but {have} {signals}"
            );
        }
        ensure!(
            found().next().is_some(),
            "no channel is named vdd, lvds, vled, pwm or en; {have} {signals}: name them with --map"
        );
        Ok(())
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
