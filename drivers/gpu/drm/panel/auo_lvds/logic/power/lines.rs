// SPDX-License-Identifier: GPL-2.0

//! Which lines are on, and what happens when switching one fails.

use crate::logic::power::hardware::{Drive, Hardware, Line};

/// Nothing can be done instead of switching a line off, so that is worth trying again.
const ATTEMPTS_TO_SWITCH_OFF: u32 = 3;

/// A board's lines, with their state.
pub(crate) struct Lines<H> {
    pub(crate) hardware: H,
    on: [bool; Line::ALL.len()],
    /// Lines whose last change failed, and which have had their one message.
    failing: [bool; Line::ALL.len()],
}

impl<H: Hardware> Lines<H> {
    pub(crate) fn new(hardware: H) -> Self {
        Self {
            hardware,
            on: Default::default(),
            failing: Default::default(),
        }
    }

    pub(crate) fn has(&self, line: Line) -> bool {
        self.hardware.has(line)
    }

    /// Whether the driver holds the line on.
    pub(crate) fn is_on(&self, line: Line) -> bool {
        self.on[line as usize]
    }

    /// Whether the line is on at the panel, by anyone's doing. An absent line is tied on.
    pub(crate) fn is_live(&self, line: Line) -> bool {
        let is_supply = matches!(line, Line::VddSupply | Line::Vled);
        !self.has(line) || self.is_on(line) || (is_supply && self.hardware.is_kept_on(line))
    }

    pub(crate) fn adopt(&mut self, line: Line) -> Result<(), H::Error> {
        if self.has(line) {
            let found = self.hardware.adopt(line);
            self.on[line as usize] = self.note(line, found)?;
        }
        Ok(())
    }

    /// Tries once. Does nothing for an absent line.
    pub(crate) fn drive(&mut self, line: Line, drive: Drive) -> Result<(), H::Error> {
        if !self.has(line) {
            return Ok(());
        }
        let result = self.hardware.drive(line, drive);
        let on = match drive {
            Drive::Off => false,
            Drive::On => true,
            Drive::Pulses { duty, .. } => duty.0 > 0,
        };
        // Leaving a line off may not reach the part, so it does not show that the part works.
        if result.is_err() || on || self.is_on(line) {
            self.note(line, result)?;
        }
        self.on[line as usize] = on;
        Ok(())
    }

    /// Tries hard. A line that is stuck stays marked as on, so the next step tries again.
    pub(crate) fn insist(&mut self, line: Line, drive: Drive) {
        for _ in 0..ATTEMPTS_TO_SWITCH_OFF {
            if self.drive(line, drive).is_ok() {
                break;
            }
        }
    }

    /// Switches a line off if it is on, and tells whether it was.
    pub(crate) fn switch_off(&mut self, line: Line) -> bool {
        let was_on = self.is_on(line);
        if was_on {
            self.insist(line, Drive::Off);
        }
        was_on
    }

    fn note<T>(&mut self, line: Line, result: Result<T, H::Error>) -> Result<T, H::Error> {
        let known = core::mem::replace(&mut self.failing[line as usize], result.is_err());
        if let (Err(error), false) = (&result, known) {
            self.hardware.report(line, *error);
        }
        result
    }
}
