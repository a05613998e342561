// SPDX-License-Identifier: GPL-2.0

//! What is known about each line, and what happens when switching one fails.

use super::hardware::{
    Drive,
    Hardware,
    Line,
    State, //
};
use crate::logic::units::Instant;

/// There is no other way to switch a line off, so a failure is worth another attempt.
const ATTEMPTS_TO_SWITCH_OFF: u32 = 3;

/// A board's lines, with their state.
pub(super) struct Lines<H> {
    pub(super) hardware: H,
    states: [State; Line::COUNT],
    /// Lines whose last change failed, and which have had their one message.
    failing: [bool; Line::COUNT],
}

impl<H: Hardware> Lines<H> {
    pub(super) fn new(hardware: H) -> Self {
        Self {
            hardware,
            states: [State::Off; Line::COUNT],
            failing: Default::default(),
        }
    }

    pub(super) fn has(&self, line: Line) -> bool {
        self.hardware.has(line)
    }

    /// Returns the state in which the driver keeps the line. That is `Off` for an absent line.
    pub(super) fn state(&self, line: Line) -> State {
        self.states[line as usize]
    }

    /// Records a state that the driver has not driven.
    pub(super) fn assume(&mut self, line: Line, state: State) {
        self.states[line as usize] = state;
    }

    /// Returns the state at the panel, where other users of a rail count too. An absent line is on.
    pub(super) fn at_panel(&self, line: Line) -> State {
        match self.state(line) {
            _ if !self.has(line) => State::On,
            State::Off | State::Unknown if line.is_rail() => self.hardware.read(line).state,
            state => state,
        }
    }

    pub(super) fn vdd(&self) -> State {
        match self.at_panel(Line::VddEnable) {
            State::Off => State::Off,
            switch => switch.min(self.at_panel(Line::VddSupply)),
        }
    }

    /// Returns whether the line may be on because switching it failed.
    pub(super) fn is_stuck(&self, line: Line) -> bool {
        self.failing[line as usize] && self.state(line) != State::Off
    }

    /// Sets the line, with one attempt. Does nothing for an absent line.
    pub(super) fn drive(&mut self, line: Line, drive: Drive) -> Result<(), H::Error> {
        if !self.has(line) {
            return Ok(());
        }
        let before = self.state(line);
        let wanted = match drive {
            Drive::On => State::On,
            Drive::Pulses(duty) if duty.brightness > 0 => State::On,
            Drive::Off | Drive::Pulses(_) => State::Off,
        };
        let result = self.hardware.drive(line, drive);
        let failing = &mut self.failing[line as usize];
        match result {
            Err(error) if !core::mem::replace(failing, true) => self.hardware.report(line, error),
            Err(_) => {}
            // Leaving a line off may not reach the part, so it does not show that the part works.
            Ok(()) => *failing &= wanted.max(before) != State::On,
        }
        // A call that failed may have moved the line all the same.
        let is_certain = result.is_ok() || wanted == before;
        self.assume(line, if is_certain { wanted } else { State::Unknown });
        result
    }

    /// Switches a line on unless it is, and returns when it will have risen.
    pub(super) fn raise(&mut self, line: Line, drive: Drive) -> Result<Instant, H::Error> {
        if !self.has(line) || self.state(line) == State::On {
            return Ok(Instant::BOOT);
        }
        self.drive(line, drive)?;
        Ok(self.hardware.now() + self.hardware.rise_time(line))
    }

    /// Sets the line, with up to three attempts. If all fail, the next step tries again.
    pub(super) fn drive_with_retries(&mut self, line: Line, drive: Drive) {
        for _ in 0..ATTEMPTS_TO_SWITCH_OFF {
            if self.drive(line, drive).is_ok() {
                break;
            }
        }
    }

    /// Switches a line off unless it is.
    pub(super) fn switch_off(&mut self, line: Line) {
        if self.state(line) != State::Off {
            self.drive_with_retries(line, Drive::Off);
        }
    }
}
