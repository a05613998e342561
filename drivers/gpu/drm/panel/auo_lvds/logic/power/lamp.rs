// SPDX-License-Identifier: GPL-2.0

//! The panel's own backlight: VLED, PWM and LED_EN, each after a gap, and off in reverse.

use super::{
    duty::duty,
    hardware::{Drive, Hardware, Level, Line},
    lines::Lines,
};
use crate::logic::{
    catalog::Delays,
    units::{Instant, Millis, Nanos},
};

/// What the backlight shows when it may be on.
pub(super) struct Lamp {
    pub(super) period: Nanos,
    pub(super) level: u8,
    /// When its last line fell.
    pub(super) off_at: Option<Instant>,
}

impl Lamp {
    /// Whether the board has any of its lines, and all are known to be on.
    pub(super) fn is_lit<H: Hardware>(lines: &Lines<H>) -> bool {
        Self::least_level(lines) == Some(Level::On)
    }

    /// Lights it, no sooner than `earliest`, or changes its brightness.
    pub(super) fn light<H: Hardware>(
        &mut self,
        lines: &mut Lines<H>,
        delays: &Delays,
        earliest: Instant,
    ) -> Result<(), H::Error> {
        match Self::least_level(lines) {
            None => return Ok(()),
            Some(Level::On) => return lines.drive(Line::Pwm, self.pulses(self.level)),
            // Firmware's picture, with a line that cannot be read.
            Some(Level::Unknown) if !Line::BACKLIGHT.iter().any(|&line| lines.is_stuck(line)) => {
                if lines.level(Line::Pwm) == Level::On {
                    lines.drive(Line::Pwm, self.pulses(self.level))?;
                }
            }
            Some(_) => {
                self.darken(lines, delays);
                // Nothing else keeps it dark when VLED rises.
                if lines.at_panel(Line::LedEnable) != Level::Off {
                    lines.drive(Line::Pwm, self.pulses(0))?;
                }
            }
        }

        let steps = [
            (Millis(0), Line::Vled, Drive::On),
            (
                delays.vled_on_to_pwm_on.least,
                Line::Pwm,
                self.pulses(self.level),
            ),
            (delays.pwm_on_to_led_en_on.least, Line::LedEnable, Drive::On),
        ];
        let mut previous: Option<Instant> = None;
        for (gap, line, drive) in steps {
            if lines.has(line) && lines.level(line) != Level::On {
                lines
                    .hardware
                    .sleep_until(previous.map_or(earliest, |edge| edge + gap));
                previous = Some(
                    lines
                        .raise(line, drive)
                        .inspect_err(|_| self.darken(lines, delays))?,
                );
            }
        }
        Ok(())
    }

    /// Leaves the PWM running at zero duty, because a disabled one may rest at either level.
    pub(super) fn darken<H: Hardware>(&mut self, lines: &mut Lines<H>, delays: &Delays) {
        let steps = [
            (Millis(0), Line::LedEnable, Drive::Off),
            (
                delays.led_en_off_to_pwm_off.least,
                Line::Pwm,
                self.pulses(0),
            ),
            (delays.pwm_off_to_vled_off.least, Line::Vled, Drive::Off),
        ];
        let mut previous: Option<Instant> = None;
        for (gap, line, drive) in steps {
            if lines.level(line) != Level::Off {
                if let Some(edge) = previous {
                    lines.hardware.sleep_until(edge + gap);
                }
                lines.insist(line, drive);
                previous = Some(lines.hardware.now());
            }
        }
        self.off_at = previous.or(self.off_at);
    }

    pub(super) fn pulses(&self, level: u8) -> Drive {
        Drive::Pulses {
            period: self.period,
            duty: duty(level, self.period),
        }
    }

    fn least_level<H: Hardware>(lines: &Lines<H>) -> Option<Level> {
        Line::BACKLIGHT
            .iter()
            .filter(|&&line| lines.has(line))
            .map(|&line| lines.level(line))
            .min()
    }
}
