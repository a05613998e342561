// SPDX-License-Identifier: GPL-2.0

//! The timing rules of a power sequence.
//!
//! The driver waits for the minimum of a rule and then acts at once, which keeps its maximum.

use crate::logic::units::{
    Millis,
    Range, //
};
use core::fmt;

pub(super) const fn between(min_ms: u32, max_ms: u32) -> Range<Millis> {
    assert!(min_ms <= max_ms, "minimum above maximum");
    Range::new(Millis(min_ms), Millis(max_ms))
}

pub(super) const fn at_least(min_ms: u32) -> Range<Millis> {
    between(min_ms, u32::MAX)
}

/// The backlight pin at which a datasheet counts the long waits after and before LVDS.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum WaitsAt {
    /// LED_EN, so VLED and PWM may be on during the waits. If the board ties LED_EN high, the waits
    /// are counted at the last pin that it does switch.
    LedEnable,
    /// VLED, so every backlight pin is off during the waits. This is the stricter of the two.
    Vled,
}

macro_rules! delays {
    ($($(#[$doc:meta])* $rule:ident,)*) => {
        /// Every rule of a power sequence, each named for the two edges that it lies between.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) struct Delays {
            pub(crate) waits_at: WaitsAt,
            $($(#[$doc])* pub(crate) $rule: Range<Millis>,)*
            /// How long VDD may take to fall.
            pub(crate) max_fall_time: Millis,
        }

        impl Delays {
            /// Returns the sequence that suits both.
            pub(crate) fn stricter(&self, other: &Self) -> Self {
                Self {
                    waits_at: self.waits_at.max(other.waits_at),
                    $($rule: self.$rule.stricter(other.$rule),)*
                    max_fall_time: self.max_fall_time.max(other.max_fall_time),
                }
            }

            /// Returns each rule, in the order in which they apply.
            pub(crate) fn rules_mut(&mut self) -> [&mut Range<Millis>; 9] {
                [$(&mut self.$rule),*]
            }

            /// Calls `visit` with each rule and its name, in the order in which they apply.
            pub(crate) fn for_each(
                &self,
                mut visit: impl FnMut(&str, &Range<Millis>) -> fmt::Result,
            ) -> fmt::Result {
                let names = &[$(stringify!($rule)),*];
                names.iter().zip([$(&self.$rule),*]).try_for_each(|(name, rule)| visit(name, rule))
            }
        }
    };
}

delays! {
    vdd_on_to_lvds_on,
    /// Ends at the pin that [`Self::waits_at`] names.
    lvds_on_to_backlight_on,
    vled_on_to_pwm_on,
    pwm_on_to_en_on,
    en_off_to_pwm_off,
    pwm_off_to_vled_off,
    /// Starts at the same pin.
    backlight_off_to_lvds_off,
    lvds_off_to_vdd_off,
    /// Starts at the end of the fall.
    vdd_off_to_vdd_on,
}

impl Delays {
    /// Returns the off time with the fall, of which software sees only the start.
    pub(crate) fn off_time(&self) -> Millis {
        let (off, fall) = (self.vdd_off_to_vdd_on.min, self.max_fall_time);
        Millis(off.0.saturating_add(fall.0))
    }
}

impl Range<Millis> {
    /// Returns how far past its minimum a wait may be planned, up to `wanted`. That leaves as much
    /// room again for it to end late.
    pub(crate) fn slack(self, wanted: Millis) -> Millis {
        Millis(self.max.0.saturating_sub(self.min.0) / 2).min(wanted)
    }
}
