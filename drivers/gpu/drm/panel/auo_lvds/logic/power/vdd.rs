// SPDX-License-Identifier: GPL-2.0

//! VDD: a supply, a switch after it, and the off time between two cycles.

use super::{
    hardware::{
        Drive,
        Hardware,
        Line,
        State, //
    },
    lines::Lines, //
};
use crate::logic::units::{
    Instant,
    Micros,
    Millis, //
};

/// When VDD last moved.
pub(super) struct Vdd {
    /// `None` if that is unknown, so that it may be any time up to the next look.
    pub(super) off_at: Option<Instant>,
    pub(super) risen_at: Instant,
    /// The end of the shortest wait after LVDS.
    pub(super) needed_until: Instant,
    /// How long its supply took to answer, and so may take to switch.
    pub(super) latency: Micros,
}

impl Vdd {
    /// Switches VDD on after the off time. Returns whether it was off, or may have been.
    pub(super) fn switch_on<H: Hardware>(
        &mut self,
        lines: &mut Lines<H>,
        off_time: Millis,
    ) -> Result<bool, H::Error> {
        let asked_at = lines.hardware.now();
        let was_on = lines.vdd() == State::On;
        self.latency = lines.hardware.now().since(asked_at);
        if !was_on {
            let edge = self.off_at.unwrap_or(lines.hardware.now());
            lines.hardware.sleep_until(edge + off_time);
        }
        self.raise(lines)
            .inspect_err(|_| self.switch_off(lines, false))?;
        Ok(!was_on)
    }

    /// Drives on whichever of the two lines is not known to be.
    pub(super) fn raise<H: Hardware>(&mut self, lines: &mut Lines<H>) -> Result<(), H::Error> {
        for line in [Line::VddSupply, Line::VddEnable] {
            self.risen_at = self.risen_at.max(lines.raise(line, Drive::On)?);
        }
        Ok(())
    }

    /// Switches VDD off. DCR_EN and the straps are inputs of the panel, so they go first.
    pub(super) fn switch_off<H: Hardware>(&mut self, lines: &mut Lines<H>, keep_supply: bool) {
        let was_off = lines.vdd() == State::Off;
        lines.hardware.sleep_until(self.needed_until);
        lines.switch_off(Line::DynamicContrast);
        lines.switch_off(Line::Straps);
        lines.switch_off(Line::VddEnable);
        if !keep_supply {
            lines.switch_off(Line::VddSupply);
        }
        if !was_off {
            self.off_at = (lines.vdd() == State::Off).then(|| lines.hardware.now());
        }
    }
}
