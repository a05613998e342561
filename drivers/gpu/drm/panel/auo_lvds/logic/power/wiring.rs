// SPDX-License-Identifier: GPL-2.0

//! Which rules a board's wiring cannot keep, whatever the driver does.

use crate::logic::{
    catalog::{
        Delays,
        WaitsAt, //
    },
    units::Millis, //
};
use core::fmt;

/// What switches a backlight's supply.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Vled {
    /// Nothing: it is absent, always on, or switched together with VDD.
    Fixed,
    /// This driver.
    Switched,
    /// Only a separate backlight without `enable-gpios`. That needs to cut its supply, because its
    /// disabled PWM may rest high, so this driver must not hold the supply on.
    SwitchedByBacklight,
    /// A separate backlight that is no `pwm-backlight`, and of which nothing is known.
    Unknown,
}

impl Vled {
    /// Returns what switches the supply of a separate backlight.
    pub(crate) fn of_separate_backlight(has_own_switch: bool, has_enable_gpios: bool) -> Self {
        match (has_own_switch, has_enable_gpios) {
            (false, _) => Self::Fixed,
            (true, true) => Self::Switched,
            (true, false) => Self::SwitchedByBacklight,
        }
    }
}

/// What a board can switch.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Wiring {
    pub(crate) switches_vdd: bool,
    /// Whether anything can turn the backlight off.
    pub(crate) switches_backlight: bool,
    pub(crate) vled: Vled,
    /// For a separate backlight with a PWM and an enable pin, the gaps that its node puts between
    /// them: going on, and going off.
    pub(crate) backlight_gaps: Option<[Millis; 2]>,
}

impl Wiring {
    /// Returns whether the two gaps of a separate backlight are outside `delays`: on, and off.
    pub(crate) fn lacks_gaps(&self, delays: &Delays) -> [bool; 2] {
        self.backlight_gaps.map_or([false; 2], |[on, off]| {
            [
                !delays.pwm_on_to_en_on.contains(on),
                !delays.en_off_to_pwm_off.contains(off),
            ]
        })
    }

    /// Calls `visit` with the names of some rules that cannot be kept, and with the reason.
    pub(crate) fn for_each_unkept(
        &self,
        delays: &Delays,
        has_led_driver: bool,
        mut visit: impl FnMut(&str, &str) -> fmt::Result,
    ) -> fmt::Result {
        const LONG_WAITS: &str = "lvds_on_to_backlight_on, backlight_off_to_lvds_off";
        if !self.switches_vdd {
            visit(
                "vdd_on_to_lvds_on, lvds_off_to_vdd_off, vdd_off_to_vdd_on",
                "VDD is always on",
            )?;
        }
        if !self.switches_backlight {
            return visit(LONG_WAITS, "nothing switches the backlight");
        }
        if !has_led_driver {
            return Ok(());
        }
        match self.vled {
            Vled::Fixed if delays.waits_at == WaitsAt::Vled => {
                visit(
                    LONG_WAITS,
                    "VLED has no switch of its own, so they hold for the other pins",
                )?;
            }
            Vled::SwitchedByBacklight => visit(
                "vled_on_to_pwm_on, pwm_off_to_vled_off",
                "the backlight has no enable-gpios",
            )?,
            Vled::Fixed | Vled::Switched | Vled::Unknown => {}
        }
        let [on, off] = self.lacks_gaps(delays);
        if on {
            visit(
                "pwm_on_to_en_on",
                "see the backlight's post-pwm-on-delay-ms",
            )?;
        }
        if off {
            visit("en_off_to_pwm_off", "see the backlight's pwm-off-delay-ms")?;
        }
        Ok(())
    }
}
