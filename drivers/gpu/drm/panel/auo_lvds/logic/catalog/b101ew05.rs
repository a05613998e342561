// SPDX-License-Identifier: GPL-2.0

//! B101EW05: 10.1 inches, 1280 x 800. From the specifications of V0 and V1.

use super::{
    delays::{Delays, Window},
    model::{LedDriver, Model, Revision, Voltages},
};
use crate::logic::{
    timing::{Axis, Limits, Mode},
    units::{Hertz, Kilohertz, Range, Size},
};

/// The sheet does not say which of T8 to T11 is which gap, so each gap keeps the bounds of all.
const BACKLIGHT_GAP: Window = Window::between(10, 180);

pub(crate) static MODEL: Model = Model {
    name: "B101EW05",
    size: Size {
        width_mm: 217,
        height_mm: 136,
    },
    // The sheet's horizontal blanking of 168 contradicts its total; only 128 gives 60 Hz.
    modes: &[Mode::new(
        Kilohertz(68_930),
        Axis::new(1280, 8, 10, 110),
        Axis::new(800, 3, 1, 12),
    )],
    limits: Limits {
        clock: Range::new(Kilohertz(64_000), Kilohertz(85_000)),
        // The least blanking, 40, is stricter than the sheet's least total of 1310.
        htotal: Range::new(1320, 2047),
        vtotal: Range::new(808, 1023),
        ..Limits::single_link(1280, 800)
    },
    needs_syncs: false,
    delays: DELAYS,
    led_driver: Some(LedDriver {
        vled: Voltages::new(5500, 12_000, 21_000),
        pwm: Range::new(Hertz(200), Hertz(1000)),
    }),
    strings_pwm: None,
    revisions: &[
        Revision {
            number: 0,
            pwm: Range::new(Hertz(100), Hertz(1000)),
        },
        Revision {
            number: 1,
            pwm: Range::new(Hertz(200), Hertz(20_000)),
        },
    ],
    dynamic_contrast: true,
}
.checked();

pub(super) const DELAYS: Delays = Delays {
    vdd_on_to_lvds_on: Window::between(0, 50),      // T2
    lvds_on_to_backlight_on: Window::at_least(200), // T3
    vled_on_to_pwm_on: BACKLIGHT_GAP,
    pwm_on_to_led_en_on: BACKLIGHT_GAP,
    led_en_off_to_pwm_off: BACKLIGHT_GAP,
    pwm_off_to_vled_off: BACKLIGHT_GAP,
    backlight_off_to_lvds_off: Window::at_least(200), // T4
    lvds_off_to_vdd_off: Window::between(0, 50),      // T5
    vdd_off_to_vdd_on: Window::at_least(510),         // T6 + T7
};
