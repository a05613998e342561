// SPDX-License-Identifier: GPL-2.0

//! Brightness to PWM duty, and back.
//!
//! Level 1 is the least duty that the panels allow and the top level is 100 %, linear in between.
//! All arithmetic stays within 32 bits, because 32-bit kernels have no 64-bit division.

use crate::logic::units::{Hertz, Nanos, Range};

/// The top brightness level of a backlight with a PWM.
pub(crate) const MAX_LEVEL: u8 = u8::MAX;

/// The level at which a backlight starts unless told otherwise: about 80 % duty.
pub(crate) const DEFAULT_LEVEL: u8 = 200;

/// The least duty is 5 %.
const LEAST_DUTY_DIVISOR: u32 = 20;
const STEPS: u32 = MAX_LEVEL as u32 - 1;

/// The PWM periods whose frequency lies in `frequency`.
pub(crate) fn periods(frequency: Range<Hertz>) -> Range<Nanos> {
    const SECOND: u32 = 1_000_000_000;
    Range::new(
        Nanos(SECOND.div_ceil(frequency.max.0.max(1))),
        Nanos(SECOND / frequency.min.0.max(1)),
    )
}

/// The time for which the PWM is active at `level`.
pub(crate) fn duty(level: u8, period: Nanos) -> Nanos {
    let Some(step) = u32::from(level).checked_sub(1) else {
        return Nanos(0);
    };
    let least = period.0.div_ceil(LEAST_DUTY_DIVISOR);
    let span = period.0 - least;
    Nanos(least + span / STEPS * step + span % STEPS * step / STEPS)
}

/// The lit level whose duty is nearest to `found`.
pub(crate) fn nearest_level(found: Nanos, period: Nanos) -> u8 {
    let error = |level| duty(level, period).0.abs_diff(found.0);
    (1..MAX_LEVEL)
        .find(|&level| error(level) <= error(level + 1))
        .unwrap_or(MAX_LEVEL)
}
