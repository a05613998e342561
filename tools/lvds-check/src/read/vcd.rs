// SPDX-License-Identifier: GPL-2.0

//! Value change dumps.

use super::{samples::Samples, to_time};
use crate::{
    map::{ChannelMap, Probe, MOST_SIGNALS},
    signal::{Nanos, Sink},
};
use anyhow::{anyhow, bail, ensure, Context, Result};
use std::io::{BufRead, Cursor, Read};
use vcd::{Command, IdCode, Parser, Value};

/// The parser holds a whole command in memory, and a comment may run over any number of lines.
const LONGEST_COMMAND: u64 = 1024 * 1024;

pub(super) fn is_declaration(line: &str) -> bool {
    let word = line.split_whitespace().next();
    matches!(
        word,
        Some("$comment" | "$date" | "$scope" | "$timescale" | "$var" | "$version")
    )
}

pub(super) fn read(mut text: impl BufRead, map: &ChannelMap, sink: Sink<'_>) -> Result<Nanos> {
    // sigrok-cli may put a line of its own on top, and so may people.
    let (mut first, mut skipped) = (Vec::new(), 0);
    while text.read_until(b'\n', &mut first)? > 0
        && !is_declaration(&String::from_utf8_lossy(&first))
    {
        first.clear();
        skipped += 1;
    }

    // The parser wants white space after the last word too.
    let mut parser = Parser::new(Cursor::new(first).chain(text).chain(&b"\n"[..]).take(0));
    let mut dump = Dump {
        map,
        samples: Samples::new(sink),
        tick: None,
        names: Vec::new(),
        wires: Vec::new(),
        defined: false,
    };
    loop {
        parser.reader().set_limit(LONGEST_COMMAND);
        let command = parser.next();
        let line = skipped + parser.line();
        ensure!(
            parser.reader().limit() > 0,
            "line {line}: a command is longer than the limit of {LONGEST_COMMAND} bytes"
        );
        let Some(command) = command else { break };
        let command = command.map_err(|error| {
            match error
                .get_ref()
                .and_then(|inner| inner.downcast_ref::<vcd::ParseError>())
            {
                Some(error) => anyhow!("line {}: {}", skipped + error.line(), error.kind()),
                None => anyhow!("line {line}: {error}"),
            }
        })?;
        dump.command(command)
            .with_context(|| format!("line {line}"))?;
    }
    ensure!(dump.defined, "the file ends before $enddefinitions");
    Ok(dump.samples.finish())
}

struct Dump<'a, 'b> {
    map: &'a ChannelMap,
    samples: Samples<'b>,
    /// Nanoseconds per time unit.
    tick: Option<f64>,
    names: Vec<String>,
    wires: Vec<(IdCode, Probe)>,
    defined: bool,
}

impl Dump<'_, '_> {
    fn command(&mut self, command: Command) -> Result<()> {
        match command {
            Command::Timescale(count, unit) => {
                self.tick = Some(f64::from(count) * unit.fraction() * 1e9)
            }
            Command::VarDef(_, width, code, name, _) => {
                ensure!(
                    self.names.len() < MOST_SIGNALS,
                    "there are more than the limit of {MOST_SIGNALS} signals"
                );
                let probes = self.map.probes(&name);
                ensure!(
                    probes.is_empty() || width == 1,
                    "'{name}' is {width} bits wide, not one"
                );
                // A simulator lists one wire in every scope that sees it.
                if !probes
                    .first()
                    .is_some_and(|&probe| self.wires.contains(&(code, probe)))
                {
                    self.wires
                        .extend(probes.into_iter().map(|probe| (code, probe)));
                    self.names.push(name);
                }
            }
            Command::Enddefinitions => {
                self.map.check(&self.names)?;
                self.defined = true;
            }
            Command::Timestamp(ticks) => {
                let Some(tick) = self.tick else {
                    bail!("there is no $timescale")
                };
                self.samples.advance(to_time(ticks as f64 * tick)?)?;
            }
            Command::ChangeScalar(code, value) => self.change(code, Some(value)),
            Command::ChangeVector(code, vector) => self.change(code, vector.iter().last()),
            _ => {}
        }
        Ok(())
    }

    fn change(&mut self, code: IdCode, value: Option<Value>) {
        for &(_, probe) in self.wires.iter().filter(|(wire, _)| *wire == code) {
            match value {
                Some(Value::V0) => self.samples.set(probe, false),
                Some(Value::V1) => self.samples.set(probe, true),
                // The datasheets count a floating input as off.
                Some(Value::Z) => self.samples.set(probe, probe.inverted),
                Some(Value::X) | None => {}
            }
        }
    }
}
