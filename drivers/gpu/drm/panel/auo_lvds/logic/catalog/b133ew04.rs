// SPDX-License-Identifier: GPL-2.0

//! B133EW04: 13.3 inches, 1280 x 800, with no LED driver. From the specification of V1.

use super::{
    delays::{Delays, Window},
    model::Model,
};
use crate::logic::{
    timing::{Axis, Limits, Mode},
    units::{Hertz, Kilohertz, Range, Size},
};

const NO_RULE: Window = Window::at_least(0);

pub(crate) static MODEL: Model = Model {
    name: "B133EW04",
    size: Size {
        width_mm: 286,
        height_mm: 179,
    },
    // The clock of the sheet's table and EDID, which gives 61.18 Hz; its prose says 68.9 MHz.
    modes: &[Mode::new(
        Kilohertz(72_500),
        Axis::new(1280, 48, 32, 80),
        Axis::new(800, 3, 6, 14),
    )],
    limits: Limits::single_link(1280, 800),
    needs_syncs: true,
    delays: Delays {
        vdd_on_to_lvds_on: Window::between(0, 50),      // T2
        lvds_on_to_backlight_on: Window::at_least(200), // T5
        vled_on_to_pwm_on: NO_RULE,
        pwm_on_to_led_en_on: NO_RULE,
        led_en_off_to_pwm_off: NO_RULE,
        pwm_off_to_vled_off: NO_RULE,
        backlight_off_to_lvds_off: Window::at_least(200), // T6
        lvds_off_to_vdd_off: Window::between(0, 50),      // T3
        vdd_off_to_vdd_on: Window::at_least(410),         // T7 + T4
    },
    led_driver: None,
    strings_pwm: Some(Range::new(Hertz(100), Hertz(20_000))),
    revisions: &[],
    dynamic_contrast: false,
}
.checked();
