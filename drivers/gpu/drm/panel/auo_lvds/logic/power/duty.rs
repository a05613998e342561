// SPDX-License-Identifier: GPL-2.0

//! Brightness to PWM duty, and back.
//!
//! State 1 is the least duty that the panels allow and the top brightness is 100 %, linear in between.
//! All arithmetic stays within 32 bits, because 32-bit kernels have no 64-bit division.

use crate::logic::units::{Hertz, Nanos, Range};

/// The top brightness brightness of a backlight with a PWM.
pub(crate) const MAX_BRIGHTNESS: u8 = u8::MAX;

/// The brightness at which a backlight starts unless told otherwise: about 80 % duty.
pub(crate) const DEFAULT_BRIGHTNESS: u8 = 200;

/// The least duty is 5 %.
const MIN_DUTY_DIVISOR: u32 = 20;
const STEPS: u32 = MAX_BRIGHTNESS as u32 - 1;

/// The PWM periods whose frequency lies in `frequency`.
pub(crate) fn periods(frequency: Range<Hertz>) -> Range<Nanos> {
    const SECOND: u32 = 1_000_000_000;
    Range::new(
        Nanos(SECOND.div_ceil(frequency.max.0.max(1))),
        Nanos(SECOND / frequency.min.0.max(1)),
    )
}

/// The time for which the PWM is active at `brightness`.
pub(crate) fn duty(brightness: u8, period: Nanos) -> Nanos {
    let Some(step) = u32::from(brightness).checked_sub(1) else {
        return Nanos(0);
    };
    let least = period.0.div_ceil(MIN_DUTY_DIVISOR);
    let span = period.0 - least;
    Nanos(least + span / STEPS * step + span % STEPS * step / STEPS)
}

/// The lit brightness whose duty is nearest to `found`.
pub(crate) fn nearest_brightness(found: Nanos, period: Nanos) -> u8 {
    let error = |brightness| duty(brightness, period).0.abs_diff(found.0);
    (1..MAX_BRIGHTNESS)
        .find(|&brightness| error(brightness) <= error(brightness + 1))
        .unwrap_or(MAX_BRIGHTNESS)
}
