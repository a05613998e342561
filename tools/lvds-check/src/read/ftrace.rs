// SPDX-License-Identifier: GPL-2.0

//! The text of the kernel's `trace` file.

use super::{text::for_each_line, to_time};
use crate::{
    map::{ChannelMap, Probe, MOST_SIGNALS},
    signal::{Change, Channel, Event, Nanos, Sink},
};
use anyhow::{anyhow, bail, ensure, Context, Result};
use std::{io::BufRead, str::FromStr};

/// Starts a message from `trace_marker`, `trace_printk` or any other event that is meant for us.
const MARK: &str = "lvds-check:";

#[derive(Clone, Copy)]
enum Value {
    Level(bool),
    Pulses { duty: u64, period: u64 },
}

pub(super) fn is_ftrace(line: &str) -> bool {
    line.starts_with("# tracer:") || split(line).is_some()
}

/// Finds timestamp, event and message in `  task-12  [000] .....  3.141592: event: message`.
fn split(line: &str) -> Option<(&str, &str, &str)> {
    line.match_indices(": ").find_map(|(colon, _)| {
        let (before, stamp) = line[..colon].rsplit_once(' ')?;
        let is_number = !stamp.is_empty()
            && stamp
                .bytes()
                .all(|byte| byte.is_ascii_digit() || byte == b'.');
        let (event, message) = line[colon + 2..].split_once(':')?;
        (is_number && before.contains('[') && before.contains(']'))
            .then(|| (stamp, event.trim(), message.trim()))
    })
}

pub(super) fn read(text: impl BufRead, map: &ChannelMap, sink: Sink<'_>) -> Result<Nanos> {
    let mut reader = Reader {
        map,
        sink,
        signals: Vec::new(),
        known: Default::default(),
        start: None,
        now: 0,
    };
    for_each_line(text, |line| reader.line(line))?;
    map.check(
        &reader
            .signals
            .into_iter()
            .map(|(name, _)| name)
            .collect::<Vec<_>>(),
    )?;
    Ok(reader.now)
}

struct Reader<'a, 'b> {
    map: &'a ChannelMap,
    sink: Sink<'b>,
    signals: Vec<(String, Vec<Probe>)>,
    /// The channels whose level the trace has shown.
    known: [bool; Channel::ALL.len()],
    /// Whether a mark has said that the panel starts lit.
    start: Option<bool>,
    now: Nanos,
}

impl Reader<'_, '_> {
    fn line(&mut self, line: &str) -> Result<()> {
        let counts = line
            .split_once("entries-written: ")
            .and_then(|(_, rest)| rest.split(' ').next()?.split_once('/'));
        let lost = counts.is_some_and(|(kept, written)| kept != written)
            || (line.contains("[LOST ") && line.contains("EVENTS]"));
        ensure!(
            !lost,
            "the kernel lost events: raise buffer_size_kb and record again"
        );

        let Some((stamp, event, message)) = split(line).filter(|_| !line.starts_with('#')) else {
            return Ok(());
        };
        ensure!(
            stamp.contains('.'),
            "'{stamp}' is not in seconds: set trace_clock to boot"
        );
        let time = to_time(stamp.parse::<f64>()? * 1e9)?;
        ensure!(
            time >= self.now,
            "time goes backwards, to {stamp}: set trace_clock to boot"
        );
        self.now = time;
        self.event(event, message)
            .with_context(|| format!("cannot read '{event}: {message}'"))
    }

    fn event(&mut self, event: &str, message: &str) -> Result<()> {
        let words: Vec<&str> = message.split_whitespace().collect();
        let failed = words.iter().any(|word| word.starts_with("err=-"));
        match (event, &words[..]) {
            (_, [MARK, "start", "lit"]) => self.start = Some(true),
            (_, [MARK, "start", "dark"]) => self.start = Some(false),
            (_, [MARK, "initial", settings @ ..]) => self.settings(settings, true)?,
            (_, [MARK, settings @ ..]) => self.settings(settings, false)?,
            ("gpio_value", [number, "set", level]) => {
                self.signal(
                    &format!("gpio{number}"),
                    Value::Level(level.parse::<i32>()? != 0),
                    false,
                )?;
            }
            ("gpio_value", [_, "get", _]) => {}
            ("regulator_enable_complete" | "regulator_disable_complete", _) => {
                let on = event == "regulator_enable_complete";
                self.signal(message.trim_start_matches("name="), Value::Level(on), false)?;
            }
            ("pwm_apply" | "pwm_round_waveform_tohw", _) if failed => {}
            ("pwm_apply", [name, ..]) => {
                let enabled = field::<u8>(&words, "enabled=")? != 0;
                let duty = if enabled {
                    field(&words, "duty_cycle=")?
                } else {
                    0
                };
                let period = if enabled {
                    field(&words, "period=")?
                } else {
                    0
                };
                self.signal(
                    name.trim_end_matches(':'),
                    Value::Pulses { duty, period },
                    false,
                )?;
            }
            ("pwm_round_waveform_tohw", [name, waveform, ..]) => {
                self.signal(name.trim_end_matches(':'), value(waveform)?, false)?;
            }
            ("gpio_value" | "pwm_apply" | "pwm_round_waveform_tohw", _) => {
                bail!("it is incomplete")
            }
            _ => {}
        }
        Ok(())
    }

    fn settings(&mut self, settings: &[&str], initial: bool) -> Result<()> {
        settings.iter().try_for_each(|setting| {
            let (name, text) = setting
                .split_once('=')
                .ok_or_else(|| anyhow!("'{setting}' is not SIGNAL=VALUE"))?;
            self.signal(name, value(text)?, initial)
        })
    }

    fn signal(&mut self, name: &str, value: Value, initial: bool) -> Result<()> {
        let index = self
            .signals
            .iter()
            .position(|(known, _)| known == name)
            .unwrap_or_else(|| {
                self.signals.push((name.into(), self.map.probes(name)));
                self.signals.len() - 1
            });
        ensure!(
            index < MOST_SIGNALS,
            "there are more than the limit of {MOST_SIGNALS} signals"
        );

        for &Probe { channel, inverted } in &self.signals[index].1 {
            let (on, pulses) = match value {
                Value::Level(level) => (level != inverted, None),
                Value::Pulses { period: 0, .. } => (false, None),
                Value::Pulses { duty, period } => {
                    let active = if inverted {
                        period.saturating_sub(duty)
                    } else {
                        duty.min(period)
                    };
                    let (duty, period) = (active as f64 / period as f64, to_time(period as f64)?);
                    (
                        active > 0,
                        (active > 0).then_some(Change::Pulses {
                            period,
                            duty,
                            tolerance: 1e-9,
                        }),
                    )
                }
            };
            // Drivers write "off" to pins that are off already, so a first "off" is an edge only
            // if the panel is known to have been lit.
            let first = !std::mem::replace(&mut self.known[channel as usize], true);
            let level_only = initial || (first && on == self.start.unwrap_or(false));
            let level = if level_only {
                Change::Initial(on)
            } else {
                Change::edge(on)
            };
            for change in [level].into_iter().chain(pulses) {
                (self.sink)(Event {
                    time: self.now,
                    channel,
                    change,
                });
            }
        }
        Ok(())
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
