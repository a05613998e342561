// SPDX-License-Identifier: GPL-2.0

//! The kernel's events, as writes to named signals.

use super::{
    ftrace_line::{loss, split, Line, Loss, MARK},
    lines::Lines,
    trace::{Kind, Trace, Value, Write},
    units::to_time,
};
use crate::{
    channel::map::{ChannelMap, Signal, MAX_SIGNALS},
    channel::names,
};
use anyhow::{anyhow, bail, ensure, Context, Result};
use std::{collections::BTreeMap, io::BufRead, str::FromStr};

/// More than any machine has.
const MAX_CPUS: u32 = 8192;

pub(super) fn read(text: impl BufRead, map: &ChannelMap) -> Result<Trace> {
    let mut reader = Reader::default();
    Lines::new(text).for_each(|number, line| reader.line(number, line))?;
    // A board has many regulators that are called VDD or VCC something.
    let guess = |name: &str| names::guess(name).filter(|_| names::is_a_display_s(name));
    let signals: Vec<Signal> = reader
        .signals
        .iter()
        .map(|name| Signal::named(name))
        .collect();
    let mut trace = reader.trace;
    trace.assignment = map
        .assign_guessing(&signals, guess)
        .map_err(|error| trace.gap.clone().map_or(error, |gap| anyhow!(gap)))?;
    Ok(trace)
}

#[derive(Default)]
struct Reader {
    trace: Trace,
    signals: Vec<String>,
    /// For each CPU, how many writes there had been after its last event.
    last_seen: BTreeMap<u32, u64>,
}

impl Reader {
    fn line(&mut self, number: u64, line: &str) -> Result<()> {
        self.trace.is_bound |= line.contains("panel_auo_lvds");
        if let Some(loss) = loss(line) {
            let since = match loss {
                Loss::Dropped(cpu) => cpu.and_then(|cpu| self.last_seen.get(&cpu).copied()),
                Loss::Wrapped => None,
                Loss::UpToHere => Some(0),
            };
            self.trace.lose(since);
            self.trace.gap.get_or_insert_with(|| {
                format!(
                    "line {number}: the kernel lost events: raise buffer_size_kb and record again"
                )
            });
            return Ok(());
        }

        let Some(Line {
            cpu,
            stamp,
            event,
            message,
        }) = split(line).filter(|_| !line.starts_with('#'))
        else {
            return Ok(());
        };
        ensure!(
            stamp.contains('.'),
            "'{stamp}' is not in seconds: set trace_clock to boot"
        );
        let time = to_time(stamp.parse::<f64>()? * 1e9)?;
        ensure!(
            time >= self.trace.end,
            "time goes backwards, to {stamp}: set trace_clock to boot"
        );
        self.trace.end = time;
        self.event(event, message)
            .with_context(|| format!("cannot read '{event}: {message}'"))?;
        self.last_seen.extend(
            cpu.filter(|&cpu| cpu < MAX_CPUS)
                .map(|cpu| (cpu, self.trace.count)),
        );
        Ok(())
    }

    fn event(&mut self, event: &str, message: &str) -> Result<()> {
        let words: Vec<&str> = message.split_whitespace().collect();
        // trace-cmd puts the function that printed a message in front of it.
        let words = &words[words
            .iter()
            .take(3)
            .position(|word| *word == MARK)
            .unwrap_or(0)..];
        let failed = words.iter().any(|word| word.starts_with("err=-"));
        match (event, words) {
            (_, [MARK, "start", "lit"]) => self.trace.starts_lit = Some(true),
            (_, [MARK, "start", "dark"]) => self.trace.starts_lit = Some(false),
            (_, [MARK, "initial", settings @ ..]) => self.settings(settings, Kind::Initial)?,
            (_, [MARK, settings @ ..]) => self.settings(settings, Kind::Write)?,
            ("gpio_value", [number, "set", level]) => {
                self.signal(
                    &format!("gpio{number}"),
                    Value::Level(level.parse::<i32>()? != 0),
                    Kind::Write,
                )?;
            }
            ("gpio_value", [_, "get", _]) => {}
            ("regulator_enable_complete" | "regulator_disable_complete", _) => {
                let on = event == "regulator_enable_complete";
                self.signal(
                    message.trim_start_matches("name="),
                    Value::Level(on),
                    Kind::Switch,
                )?;
            }
            ("pwm_apply" | "pwm_round_waveform_tohw", _) if failed => {}
            ("pwm_apply", [name, ..]) => {
                let enabled = field::<u8>(words, "enabled=")? != 0;
                let duty = if enabled {
                    field(words, "duty_cycle=")?
                } else {
                    0
                };
                let period = if enabled { field(words, "period=")? } else { 0 };
                self.signal(
                    name.trim_end_matches(':'),
                    Value::Pulses { duty, period },
                    Kind::Write,
                )?;
            }
            ("pwm_round_waveform_tohw", [name, waveform, ..]) => {
                self.signal(name.trim_end_matches(':'), value(waveform)?, Kind::Write)?;
            }
            ("gpio_value" | "pwm_apply" | "pwm_round_waveform_tohw", _) => {
                bail!("it is incomplete")
            }
            _ => {}
        }
        Ok(())
    }

    fn settings(&mut self, settings: &[&str], kind: Kind) -> Result<()> {
        settings.iter().try_for_each(|setting| {
            let (name, text) = setting
                .split_once('=')
                .ok_or_else(|| anyhow!("'{setting}' is not SIGNAL=VALUE"))?;
            self.signal(name, value(text)?, kind)
        })
    }

    fn signal(&mut self, name: &str, value: Value, kind: Kind) -> Result<()> {
        let signal = self
            .signals
            .iter()
            .position(|known| known == name)
            .unwrap_or_else(|| {
                self.signals.push(name.into());
                self.signals.len() - 1
            });
        ensure!(
            signal < MAX_SIGNALS,
            "there are more than the limit of {MAX_SIGNALS} signals"
        );
        if let Value::Pulses { period, .. } = value {
            to_time(period as f64)?;
        }
        Ok(self.trace.push(Write {
            time: self.trace.end,
            signal,
            kind,
            value,
        })?)
    }
}

/// `0`, `1`, or `DUTY/PERIOD` in nanoseconds.
fn value(text: &str) -> Result<Value> {
    Ok(match text.split_once('/') {
        Some((duty, period)) => Value::Pulses {
            duty: duty.parse()?,
            period: period.parse()?,
        },
        None => Value::Level(text.parse::<u8>()? != 0),
    })
}

fn field<T: FromStr>(words: &[&str], key: &str) -> Result<T> {
    let text = words.iter().find_map(|word| word.strip_prefix(key));
    text.and_then(|text| text.parse().ok())
        .ok_or_else(|| anyhow!("no number after '{key}'"))
}
