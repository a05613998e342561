// SPDX-License-Identifier: GPL-2.0

//! The shape of a catalog entry, and the checks that it must pass to compile.

use super::delays::Delays;
use crate::logic::{
    timing::{Limits, Mode, SINGLE_LINK_CLOCK},
    units::{Hertz, Millivolts, Range, Size},
};

/// What a supply pin accepts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Voltages {
    pub(crate) allowed: Range<Millivolts>,
    pub(crate) typical: Millivolts,
}

impl Voltages {
    /// For use in constants, where it refuses to compile values that are out of order.
    pub(super) const fn new(min_mv: u32, typical_mv: u32, max_mv: u32) -> Self {
        assert!(
            min_mv <= typical_mv && typical_mv <= max_mv,
            "typical voltage out of range"
        );
        Self {
            allowed: Range::new(Millivolts(min_mv), Millivolts(max_mv)),
            typical: Millivolts(typical_mv),
        }
    }
}

/// The LED driver on the panel's own circuit board.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct LedDriver {
    pub(crate) vled: Voltages,
    pub(crate) pwm: Range<Hertz>,
}

impl LedDriver {
    /// What is safe for both.
    pub(crate) fn stricter(self, other: Self) -> Self {
        let allowed = self.vled.allowed.stricter(other.vled.allowed);
        let typical = allowed.nearest(self.vled.typical.min(other.vled.typical));
        Self {
            vled: Voltages { allowed, typical },
            pwm: self.pwm.stricter(other.pwm),
        }
    }
}

/// A revision whose datasheet allows more than its model's entry does.
#[derive(Debug)]
pub(crate) struct Revision {
    pub(crate) number: u8,
    pub(crate) pwm: Range<Hertz>,
}

/// One panel model.
#[derive(Debug)]
pub(crate) struct Model {
    /// The part number, as on the label.
    pub(crate) name: &'static str,
    pub(crate) size: Size,
    /// The datasheet's modes, the typical one first.
    pub(crate) modes: &'static [Mode],
    pub(crate) limits: Limits,
    /// If not, it goes by DE alone, and where the syncs lie in the blanking is free.
    pub(crate) needs_syncs: bool,
    pub(crate) delays: Delays,
    /// What every revision allows; `None` if the connector carries bare LED strings.
    pub(crate) led_driver: Option<LedDriver>,
    /// For bare LED strings, how fast the board's own LED driver may dim them.
    pub(crate) strings_pwm: Option<Range<Hertz>>,
    pub(crate) revisions: &'static [Revision],
    /// Whether it has the DCR_EN pin.
    pub(crate) dynamic_contrast: bool,
}

impl Model {
    /// The most modes that an entry may list.
    pub(crate) const MAX_MODES: usize = 2;

    /// For use in constants, where it refuses to compile an entry that contradicts itself.
    pub(super) const fn checked(self) -> Self {
        assert!(!self.modes.is_empty() && self.modes.len() <= Self::MAX_MODES);
        assert!(
            self.limits.clock.max.0 <= SINGLE_LINK_CLOCK.0,
            "needs two links"
        );
        let mut modes = self.modes;
        while let [mode, rest @ ..] = modes {
            assert!(
                self.limits.check(mode).is_ok(),
                "mode outside the model's limits"
            );
            modes = rest;
        }

        self.delays.check();

        if let Some(LedDriver { pwm, .. }) = self.led_driver {
            assert!(0 < pwm.min.0 && pwm.min.0 <= pwm.max.0, "empty PWM range");
            let mut revisions = self.revisions;
            while let [revision, rest @ ..] = revisions {
                let Range { min, max } = revision.pwm;
                assert!(
                    0 < min.0 && min.0 <= pwm.min.0 && pwm.max.0 <= max.0,
                    "the model's PWM range does not suit every revision"
                );
                revisions = rest;
            }
        }
        self
    }

    /// The LED driver's limits for one revision, or for all if that is unknown or has no datasheet.
    pub(crate) fn led_driver_of(&self, revision: Option<u8>) -> Option<LedDriver> {
        let mut led_driver = self.led_driver?;
        if let Some(known) = self.revisions.iter().find(|r| Some(r.number) == revision) {
            led_driver.pwm = known.pwm;
        }
        Some(led_driver)
    }
}
