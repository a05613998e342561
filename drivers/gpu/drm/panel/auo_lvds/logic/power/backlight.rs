// SPDX-License-Identifier: GPL-2.0

//! The panel's own backlight: VLED, PWM and LED_EN, each after a gap, and off in reverse.

use super::{
    duty::Duty,
    hardware::{
        Drive,
        Hardware,
        Line,
        State, //
    },
    lines::Lines, //
};
use crate::logic::{
    catalog::{
        Delays,
        WaitsAt, //
    },
    units::{
        Instant,
        Millis, //
    }, //
};

/// How much sooner than necessary the PWM starts, so that a slow controller does not delay LED_EN.
const PWM_LEAD: Millis = Millis(10);

const PWM_LOW: Drive = Drive::Pulses(Duty::ZERO);

/// The brightness that the user has set, and when the backlight went off.
pub(super) struct Backlight {
    pub(super) duty: Duty,
    /// The edge from which the wait before LVDS stops is counted.
    pub(super) off_at: Option<Instant>,
}

impl Backlight {
    /// Returns whether the board has any of its lines, and none is known to be off.
    pub(super) fn is_lit<H: Hardware>(lines: &Lines<H>) -> bool {
        Self::min_state(lines) > Some(State::Off)
    }

    /// Lights the panel, no sooner than `earliest`, or changes its brightness.
    pub(super) fn enable<H: Hardware>(
        &mut self,
        lines: &mut Lines<H>,
        delays: &Delays,
        earliest: Instant,
    ) -> Result<(), H::Error> {
        let pulses = Drive::Pulses(self.duty);
        match Self::min_state(lines) {
            None => return Ok(()),
            Some(State::On) => return lines.drive(Line::Pwm, pulses),
            // Firmware's picture, with a line that the driver has not driven yet.
            Some(State::Unknown) if !Line::BACKLIGHT.iter().any(|&line| lines.is_stuck(line)) => {
                if lines.state(Line::Pwm) == State::On {
                    lines.drive(Line::Pwm, pulses)?;
                }
            }
            Some(_) => {
                self.disable(lines, delays);
                // Nothing else keeps it dark when VLED rises.
                if lines.at_panel(Line::LedEnable) != State::Off {
                    lines.drive(Line::Pwm, PWM_LOW)?;
                }
            }
        }

        // A line may rise during the long wait only while a later one keeps the panel dark.
        let start = |early, later: &[Line]| {
            let stays_dark = later.iter().any(|&line| keeps_dark(lines, line));
            if delays.waits_at == WaitsAt::LedEnable && stays_dark {
                early
            } else {
                earliest
            }
        };
        let (before_pwm, before_led_en) = (delays.vled_on_to_pwm_on, delays.pwm_on_to_en_on);
        let pwm_at = start(
            earliest - before_led_en.min - before_led_en.slack(PWM_LEAD),
            &[Line::LedEnable],
        );
        let vled_at = start(
            vled_start(lines, Line::Vled, delays, pwm_at),
            &[Line::Pwm, Line::LedEnable],
        );
        let steps = [
            (vled_at, Millis(0), Line::Vled, Drive::On),
            (pwm_at, before_pwm.min, Line::Pwm, pulses),
            (earliest, before_led_en.min, Line::LedEnable, Drive::On),
        ];
        let mut gaps = Gaps::default();
        for (start, gap, line, drive) in steps {
            let deadline = gaps.deadline(gap).max(start);
            if lines.has(line) && lines.state(line) != State::On {
                lines.hardware.sleep_until(deadline);
                let risen_at = lines
                    .raise(line, drive)
                    .inspect_err(|_| self.disable(lines, delays))?;
                gaps = Gaps::after(risen_at);
            }
        }
        Ok(())
    }

    /// Switches the lines off. The PWM stays at zero duty, because a disabled one may rest high.
    pub(super) fn disable<H: Hardware>(&mut self, lines: &mut Lines<H>, delays: &Delays) {
        let steps = [
            (Millis(0), Line::LedEnable, Drive::Off),
            (delays.en_off_to_pwm_off.min, Line::Pwm, PWM_LOW),
            (delays.pwm_off_to_vled_off.min, Line::Vled, Drive::Off),
        ];
        let (mut gaps, mut is_dark) = (Gaps::default(), false);
        for (gap, line, drive) in steps {
            let deadline = gaps.deadline(gap);
            if lines.state(line) != State::Off {
                lines.hardware.sleep_until(deadline);
                lines.drive_with_retries(line, drive);
                gaps = Gaps::after(lines.hardware.now());
                if !is_dark || delays.waits_at == WaitsAt::Vled {
                    self.off_at = gaps.edge;
                }
                is_dark |= keeps_dark(lines, line);
            }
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

/// Returns when to switch `supply` on for a PWM that starts at `pwm_at`. That is as early as the
/// gap allows, so that a slow supply does not delay the picture.
pub(super) fn vled_start<H: Hardware>(
    lines: &Lines<H>,
    supply: Line,
    delays: &Delays,
    pwm_at: Instant,
) -> Instant {
    let gap = delays.vled_on_to_pwm_on;
    pwm_at - gap.min - gap.slack(Millis(u32::MAX)) - lines.hardware.rise_time(supply)
}

/// Returns whether `line` is certain to keep the panel dark, whatever the other lines do.
fn keeps_dark<H: Hardware>(lines: &Lines<H>, line: Line) -> bool {
    lines.has(line)
        && lines.state(line) == State::Off
        && (line != Line::Pwm || lines.hardware.is_pwm_held_low())
}

/// The wait since the last edge. The two gaps around a line that is tied count as the longer one.
#[derive(Default)]
struct Gaps {
    edge: Option<Instant>,
    longest: u32,
}

impl Gaps {
    fn after(edge: Instant) -> Self {
        Self {
            edge: Some(edge),
            longest: 0,
        }
    }

    /// Returns when the line after `gap` may move.
    fn deadline(&mut self, gap: Millis) -> Instant {
        self.longest = self.longest.max(gap.0);
        self.edge
            .map_or(Instant::BOOT, |edge| edge + Millis(self.longest))
    }
}
