// SPDX-License-Identifier: GPL-2.0

//! What a guest printed, traced and logged.

use crate::{
    guest::{Board, Guest},
    picture::Picture,
    pins::Pins,
};
use anyhow::{bail, ensure, Result};
use lvds_check::Nanos;

/// How the kernel and its sanitizers start a complaint.
const SPLATS: [&str; 10] = [
    "BUG",
    "WARNING",
    "Oops",
    "Internal error",
    "Call trace",
    "Unable to handle",
    "panicked",
    "INFO: ",
    "Poison",
    "Kernel panic",
];

pub struct Outcome {
    pub console: String,
    pub pictures: Vec<Picture>,
    board: Board,
    model: String,
}

impl Outcome {
    pub(crate) fn new(guest: &Guest, console: String, pictures: Vec<Picture>) -> Self {
        Self {
            console,
            pictures,
            board: guest.board,
            model: guest.model.clone(),
        }
    }

    fn find_section(&self, name: &str) -> Option<&str> {
        let (_, rest) = self.console.split_once(&format!("\n@@ {name}\n"))?;
        Some(rest.split("\n@@ ").next().unwrap_or(rest).trim())
    }

    /// What the script printed after `section NAME` or `mark NAME`.
    pub fn section(&self, name: &str) -> &str {
        self.find_section(name)
            .unwrap_or_else(|| panic!("no section '{name}' in:\n{}", self.console))
    }

    /// Fails unless the script ran to its end, and the kernel has nothing to complain of.
    pub fn check_health(&self) -> Result<()> {
        let Some(log) = self.find_section("log") else {
            bail!("the guest died:\n{}", self.console);
        };
        if let Some(start) = SPLATS.iter().filter_map(|splat| log.find(splat)).min() {
            bail!(
                "the kernel complained:\n{}",
                &log[log[..start].rfind('\n').unwrap_or(0)..]
            );
        }
        let script = self.console.split("@@ trace").next().unwrap_or_default();
        ensure!(
            self.section("status") == "0",
            "the script failed:\n{script}\n{}",
            tail(log)
        );
        let leaks = self.find_section("leaks").unwrap_or_default();
        ensure!(leaks.is_empty(), "kmemleak says:\n{leaks}");
        Ok(())
    }

    /// The driver's warnings and errors. They show what a user is told, never what the pins did.
    pub fn messages(&self) -> Vec<&str> {
        messages(self.section("log").lines())
    }

    /// The same, between `mark PHASE` and the next mark.
    pub fn messages_in(&self, phase: &str) -> Vec<&str> {
        messages(phase_of(self.section("log"), phase, "] mark "))
    }

    /// The trace between `mark PHASE` and the next mark.
    pub fn trace_in<'a>(&'a self, phase: &'a str) -> impl Iterator<Item = &'a str> {
        phase_of(self.section("trace"), phase, "tracing_mark_write: mark ")
    }

    /// What the virtual board recorded that starts with `prefix`, without that.
    pub fn recorded(&self, prefix: &str) -> Vec<&str> {
        let prefix = format!("virtual_lvds: {prefix}");
        self.section("trace")
            .lines()
            .filter_map(|line| Some(line.split_once(&prefix)?.1))
            .collect()
    }

    /// The channels of the example device trees on this board.
    pub fn map(&self) -> &'static str {
        match self.board {
            Board::Encoder => "vdd=gpio513,vled=gpio514,en=gpio515,lvds=gpio516,pwm=pwmchip0.0",
            Board::Virtual => "",
        }
    }

    pub fn pins(&self) -> Pins {
        self.pins_mapped(self.map())
    }

    pub fn pins_mapped(&self, map: &str) -> Pins {
        Pins::read(self.section("trace"), map, &self.model)
            .unwrap_or_else(|error| panic!("{error:#}\n{}", self.console))
    }
}

fn tail(text: &str) -> &str {
    &text[text
        .rmatch_indices('\n')
        .nth(15)
        .map_or(0, |(index, _)| index)..]
}

fn phase_of<'a>(text: &'a str, phase: &str, mark: &'static str) -> impl Iterator<Item = &'a str> {
    let start = text
        .find(&format!("{mark}{phase}\n"))
        .or(text.strip_suffix(&format!("{mark}{phase}")).map(str::len));
    let start = start.unwrap_or_else(|| panic!("no mark '{phase}' in:\n{text}"));
    text[start..]
        .lines()
        .skip(1)
        .take_while(move |line| !line.contains(mark))
}

/// The core's "Skipping ..." after a failed step is in the driver's name, but not its message.
fn messages<'a>(log: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    log.filter(|line| line.starts_with("<3>") || line.starts_with("<4>"))
        .filter_map(|line| Some(line.split_once("panel_auo_lvds panel: ")?.1))
        .filter(|message| {
            !message.starts_with("Skipping ") && !message.starts_with("probe with driver")
        })
        .collect()
}

/// The time of a line of the trace.
pub(crate) fn time_of(line: &str) -> Option<Nanos> {
    let seconds: f64 = line.split_once(": ")?.0.rsplit(' ').next()?.parse().ok()?;
    Some((seconds * 1e9).round() as Nanos)
}
