// SPDX-License-Identifier: GPL-2.0

//! Brightness to PWM duty, and back.
//!
//! Brightness 1 is just above the panel's minimum duty and the maximum is 100 %, linear in between.
//! All arithmetic stays within 32 bits, because 32-bit kernels have no 64-bit division.

use crate::logic::units::{
    Hertz,
    Nanos,
    Range, //
};

/// The maximum brightness of a backlight with a PWM.
pub(crate) const MAX_BRIGHTNESS: u8 = u8::MAX;

/// The brightness at which a backlight starts unless told otherwise: about 80 % duty.
pub(crate) const DEFAULT_BRIGHTNESS: u8 = 200;

const STEPS: u32 = MAX_BRIGHTNESS as u32 - 1;

/// A clamped period and the lowest duty stay 2 % inside their limits, because controllers round.
const MARGIN_DIVISOR: u32 = 50;

/// A duty cycle, whatever the period.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Duty {
    /// Zero holds the output inactive.
    pub(crate) brightness: u8,
    /// The panel's minimum.
    pub(crate) min_percent: u8,
}

impl Duty {
    pub(crate) const ZERO: Self = Self {
        brightness: 0,
        min_percent: 0,
    };

    /// Returns the time for which the PWM is active in each `period`.
    pub(crate) fn of(self, period: Nanos) -> Nanos {
        let Some(step) = u32::from(self.brightness).checked_sub(1) else {
            return Nanos(0);
        };
        let percent = u32::from(self.min_percent.min(100));
        let min = period.0 / 100 * percent + (period.0 % 100 * percent).div_ceil(100);
        let min = min.saturating_add(min / MARGIN_DIVISOR).min(period.0);
        let span = period.0 - min;
        Nanos(min + span / STEPS * step + span % STEPS * step / STEPS)
    }
}

/// Returns the brightness above zero whose duty is nearest to `found`.
pub(crate) fn nearest_brightness(found: Nanos, period: Nanos, min_percent: u8) -> u8 {
    let error = |brightness| {
        Duty {
            brightness,
            min_percent,
        }
        .of(period)
        .0
        .abs_diff(found.0)
    };
    (1..MAX_BRIGHTNESS)
        .find(|&brightness| error(brightness) <= error(brightness + 1))
        .unwrap_or(MAX_BRIGHTNESS)
}

/// Returns the PWM periods whose frequency lies in `frequency`.
pub(crate) fn periods(frequency: Range<Hertz>) -> Range<Nanos> {
    const SECOND: u32 = 1_000_000_000;
    Range::new(
        Nanos(SECOND.div_ceil(frequency.max.0.max(1))),
        Nanos(SECOND / frequency.min.0.max(1)),
    )
}

/// Returns `period` if it is allowed, or else one that is a little inside the nearer limit.
pub(crate) fn clamp_period(period: Nanos, allowed: Range<Nanos>) -> Nanos {
    let Range { min, max } = allowed;
    allowed.nearest(if period < min {
        Nanos(min.0.saturating_add(min.0 / MARGIN_DIVISOR))
    } else if period > max {
        Nanos(max.0 - max.0 / MARGIN_DIVISOR)
    } else {
        period
    })
}
