// SPDX-License-Identifier: GPL-2.0

//! Which signal in a file is which channel.

use crate::signal::Channel;
use anyhow::{anyhow, bail, ensure, Error, Result};
use std::str::FromStr;

/// The most signals that a file may have.
pub(crate) const MOST_SIGNALS: usize = 1024;

/// A channel, and whether the file has it upside down.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Probe {
    pub channel: Channel,
    pub inverted: bool,
}

/// The value of `--map`: `vdd=D0,lvds=!D1`. A channel that it leaves out goes by its own name.
#[derive(Clone, Debug, Default)]
pub struct ChannelMap(Vec<(String, Probe)>);

impl FromStr for ChannelMap {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut entries: Vec<(String, Probe)> = Vec::new();
        for entry in text.split(',').filter(|entry| !entry.trim().is_empty()) {
            let (name, signal) = entry
                .split_once('=')
                .ok_or_else(|| anyhow!("'{entry}' is not CHANNEL=SIGNAL"))?;
            let Some(channel) = Channel::named(name) else {
                bail!(
                    "no channel '{name}': they are {}",
                    Channel::ALL.map(Channel::name).join(", ")
                );
            };
            ensure!(
                entries.iter().all(|(_, probe)| probe.channel != channel),
                "'{name}' is mapped twice"
            );
            let signal = signal.trim();
            let inverted = signal.starts_with(['!', '~']);
            entries.push((
                signal.trim_start_matches(['!', '~']).into(),
                Probe { channel, inverted },
            ));
        }
        Ok(Self(entries))
    }
}

impl ChannelMap {
    /// The channels that `signal` carries; one wire may feed several pins.
    pub(crate) fn probes(&self, signal: &str) -> Vec<Probe> {
        let mapped = self
            .0
            .iter()
            .filter(|(name, _)| name.eq_ignore_ascii_case(signal.trim()));
        let mut probes: Vec<Probe> = mapped.map(|&(_, probe)| probe).collect();
        if probes.is_empty() {
            let own = Channel::named(signal)
                .filter(|&own| self.0.iter().all(|(_, probe)| probe.channel != own));
            probes.extend(own.map(|channel| Probe {
                channel,
                inverted: false,
            }));
        }
        probes
    }

    /// Fails unless the file's `signals` give at least one channel, none twice, and all in the map.
    pub(crate) fn check(&self, signals: &[String]) -> Result<()> {
        let found: Vec<Channel> = signals
            .iter()
            .flat_map(|signal| self.probes(signal))
            .map(|probe| probe.channel)
            .collect();
        let names: Vec<&str> = signals
            .iter()
            .map(String::as_str)
            .filter(|name| !name.is_empty())
            .take(40)
            .collect();
        let available = if names.is_empty() {
            "no signal".into()
        } else {
            names.join(", ")
        };

        if let Some((name, _)) = self
            .0
            .iter()
            .find(|(_, probe)| !found.contains(&probe.channel))
        {
            bail!("--map names '{name}', but the file has {available}");
        }
        ensure!(!found.is_empty(), "no channel is named vdd, lvds, vled, pwm or en; the file has {available}: name them with --map");
        for channel in Channel::ALL {
            let count = found.iter().filter(|&&other| other == channel).count();
            ensure!(
                count < 2,
                "{count} signals could be {}: rename all but one",
                channel.name()
            );
        }
        Ok(())
    }
}
