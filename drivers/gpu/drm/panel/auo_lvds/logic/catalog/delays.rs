// SPDX-License-Identifier: GPL-2.0

//! The timing rules of a power sequence.

use crate::logic::units::Millis;
use core::fmt;

/// The time allowed between two edges.
///
/// The driver waits out `least` and then acts at once, which is how it keeps `most`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Window {
    pub(crate) min: Millis,
    pub(crate) max: Millis,
}

impl Window {
    pub(super) const fn between(min_ms: u32, max_ms: u32) -> Self {
        Self {
            min: Millis(min_ms),
            max: Millis(max_ms),
        }
    }

    pub(super) const fn at_least(min_ms: u32) -> Self {
        Self::between(min_ms, u32::MAX)
    }

    #[inline(never)]
    const fn stricter(self, other: Self) -> Self {
        Self {
            min: if self.min.0 > other.min.0 {
                self.min
            } else {
                other.min
            },
            max: if self.max.0 < other.max.0 {
                self.max
            } else {
                other.max
            },
        }
    }
}

macro_rules! delays {
    ($($(#[$doc:meta])* $rule:ident,)*) => {
        /// Every rule of a power sequence, each named for the two edges that it lies between.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) struct Delays {
            $($(#[$doc])* pub(crate) $rule: Window,)*
        }

        impl Delays {
            /// The sequence that suits both.
            pub(crate) const fn stricter(&self, other: &Self) -> Self {
                Self { $($rule: self.$rule.stricter(other.$rule),)* }
            }

            /// Calls `visit` with each rule and its name, in the order in which they apply.
            pub(crate) fn for_each(
                &self,
                mut visit: impl FnMut(&str, &Window) -> fmt::Result,
            ) -> fmt::Result {
                $(visit(stringify!($rule), &self.$rule)?;)*
                Ok(())
            }

            pub(super) const fn check(&self) {
                $(assert!(
                    self.$rule.min.0 <= self.$rule.max.0,
                    concat!(stringify!($rule), ": least above most")
                );)*
            }
        }
    };
}

delays! {
    vdd_on_to_lvds_on,
    /// Ends at the first backlight line to rise.
    lvds_on_to_backlight_on,
    vled_on_to_pwm_on,
    pwm_on_to_led_en_on,
    led_en_off_to_pwm_off,
    pwm_off_to_vled_off,
    /// Starts at the last backlight line to fall.
    backlight_off_to_lvds_off,
    lvds_off_to_vdd_off,
    /// Includes the 10 ms that the rail may take to fall: software sees only the start of that.
    vdd_off_to_vdd_on,
}
