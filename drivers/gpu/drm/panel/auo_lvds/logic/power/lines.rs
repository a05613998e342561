// SPDX-License-Identifier: GPL-2.0

//! What is known about each line, and what happens when switching one fails.

use super::hardware::{Drive, Hardware, Level, Line};
use crate::logic::units::Instant;

/// Nothing can be done instead of switching a line off, so that is worth trying again.
const ATTEMPTS_TO_SWITCH_OFF: u32 = 3;

/// A board's lines, with their state.
pub(super) struct Lines<H> {
    pub(super) hardware: H,
    levels: [Level; Line::ALL.len()],
    /// Lines whose last change failed, and which have had their one message.
    failing: [bool; Line::ALL.len()],
}

impl<H: Hardware> Lines<H> {
    pub(super) fn new(hardware: H) -> Self {
        Self {
            hardware,
            levels: [Level::Off; Line::ALL.len()],
            failing: Default::default(),
        }
    }

    pub(super) fn has(&self, line: Line) -> bool {
        self.hardware.has(line)
    }

    /// The driver's own part in the line. For an absent line that is none, so `Off`.
    pub(super) fn level(&self, line: Line) -> Level {
        self.levels[line as usize]
    }

    /// Records a level that the driver has not driven.
    pub(super) fn assume(&mut self, line: Line, level: Level) {
        self.levels[line as usize] = level;
    }

    /// The level at the panel, by anyone's doing. An absent line is tied on.
    pub(super) fn at_panel(&self, line: Line) -> Level {
        match self.level(line) {
            _ if !self.has(line) => Level::On,
            Level::Off | Level::Unknown if line.is_rail() => self.hardware.read(line).level,
            level => level,
        }
    }

    pub(super) fn vdd(&self) -> Level {
        match self.at_panel(Line::VddEnable) {
            Level::Off => Level::Off,
            switch => switch.min(self.at_panel(Line::VddSupply)),
        }
    }

    /// Whether the line may be on because switching it failed.
    pub(super) fn is_stuck(&self, line: Line) -> bool {
        self.failing[line as usize] && self.level(line) != Level::Off
    }

    /// Tries once. Does nothing for an absent line.
    pub(super) fn drive(&mut self, line: Line, drive: Drive) -> Result<(), H::Error> {
        if !self.has(line) {
            return Ok(());
        }
        let before = self.level(line);
        let wanted = match drive {
            Drive::On => Level::On,
            Drive::Pulses { duty, .. } if duty.0 > 0 => Level::On,
            Drive::Off | Drive::Pulses { .. } => Level::Off,
        };
        let result = self.hardware.drive(line, drive);
        let failing = &mut self.failing[line as usize];
        match result {
            Err(error) if !core::mem::replace(failing, true) => self.hardware.report(line, error),
            Err(_) => {}
            // Leaving a line off may not reach the part, so it does not show that the part works.
            Ok(()) => *failing &= wanted.max(before) != Level::On,
        }
        // A call that failed may have moved the line all the same.
        let is_certain = result.is_ok() || wanted == before;
        self.assume(line, if is_certain { wanted } else { Level::Unknown });
        result
    }

    /// Switches a line on unless it is, and returns when it will have risen.
    pub(super) fn raise(&mut self, line: Line, drive: Drive) -> Result<Instant, H::Error> {
        if !self.has(line) || self.level(line) == Level::On {
            return Ok(Instant::BOOT);
        }
        self.drive(line, drive)?;
        Ok(self.hardware.now() + self.hardware.rise_time(line))
    }

    /// Tries hard. A line that is stuck is not known to be off, so the next step tries again.
    pub(super) fn insist(&mut self, line: Line, drive: Drive) {
        for _ in 0..ATTEMPTS_TO_SWITCH_OFF {
            if self.drive(line, drive).is_ok() {
                break;
            }
        }
    }

    /// Switches a line off unless it is.
    pub(super) fn switch_off(&mut self, line: Line) {
        if self.level(line) != Level::Off {
            self.insist(line, Drive::Off);
        }
    }
}
