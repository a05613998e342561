// SPDX-License-Identifier: GPL-2.0

//! The panel's own backlight: VLED, PWM and LED_EN, each after a gap, and off in reverse.

use super::{
    duty::duty,
    hardware::{Drive, Hardware, Line, State},
    lines::Lines,
};
use crate::logic::{
    catalog::Delays,
    units::{Instant, Millis, Nanos},
};

/// What the backlight shows when it may be on.
pub(super) struct Backlight {
    pub(super) period: Nanos,
    pub(super) brightness: u8,
    /// When its last line fell.
    pub(super) off_at: Option<Instant>,
}

impl Backlight {
    /// Whether the board has any of its lines, and all are known to be on.
    pub(super) fn is_lit<H: Hardware>(lines: &Lines<H>) -> bool {
        Self::min_state(lines) == Some(State::On)
    }

    /// Lights it, no sooner than `earliest`, or changes its brightness.
    pub(super) fn enable<H: Hardware>(
        &mut self,
        lines: &mut Lines<H>,
        delays: &Delays,
        earliest: Instant,
    ) -> Result<(), H::Error> {
        match Self::min_state(lines) {
            None => return Ok(()),
            Some(State::On) => return lines.drive(Line::Pwm, self.pulses(self.brightness)),
            // Firmware's picture, with a line that cannot be read.
            Some(State::Unknown) if !Line::BACKLIGHT.iter().any(|&line| lines.is_stuck(line)) => {
                if lines.state(Line::Pwm) == State::On {
                    lines.drive(Line::Pwm, self.pulses(self.brightness))?;
                }
            }
            Some(_) => {
                self.disable(lines, delays);
                // Nothing else keeps it dark when VLED rises.
                if lines.at_panel(Line::LedEnable) != State::Off {
                    lines.drive(Line::Pwm, self.pulses(0))?;
                }
            }
        }

        let steps = [
            (Millis(0), Line::Vled, Drive::On),
            (
                delays.vled_on_to_pwm_on.min,
                Line::Pwm,
                self.pulses(self.brightness),
            ),
            (delays.pwm_on_to_led_en_on.min, Line::LedEnable, Drive::On),
        ];
        let mut previous: Option<Instant> = None;
        for (gap, line, drive) in steps {
            if lines.has(line) && lines.state(line) != State::On {
                lines
                    .hardware
                    .sleep_until(previous.map_or(earliest, |edge| edge + gap));
                previous = Some(
                    lines
                        .raise(line, drive)
                        .inspect_err(|_| self.disable(lines, delays))?,
                );
            }
        }
        Ok(())
    }

    /// Leaves the PWM running at zero duty, because a disabled one may rest at either state.
    pub(super) fn disable<H: Hardware>(&mut self, lines: &mut Lines<H>, delays: &Delays) {
        let steps = [
            (Millis(0), Line::LedEnable, Drive::Off),
            (delays.led_en_off_to_pwm_off.min, Line::Pwm, self.pulses(0)),
            (delays.pwm_off_to_vled_off.min, Line::Vled, Drive::Off),
        ];
        let mut previous: Option<Instant> = None;
        for (gap, line, drive) in steps {
            if lines.state(line) != State::Off {
                if let Some(edge) = previous {
                    lines.hardware.sleep_until(edge + gap);
                }
                lines.drive_with_retries(line, drive);
                previous = Some(lines.hardware.now());
            }
        }
        self.off_at = previous.or(self.off_at);
    }

    pub(super) fn pulses(&self, brightness: u8) -> Drive {
        Drive::Pulses {
            period: self.period,
            duty: duty(brightness, self.period),
        }
    }

    fn min_state<H: Hardware>(lines: &Lines<H>) -> Option<State> {
        Line::BACKLIGHT
            .iter()
            .filter(|&&line| lines.has(line))
            .map(|&line| lines.state(line))
            .min()
    }
}
