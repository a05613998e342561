// SPDX-License-Identifier: GPL-2.0

//! B089AW01: 8.9 inches, 1024 x 600, with a 5 V LED driver. From the specification of V0.

use super::{
    delays::{Delays, Window},
    model::{LedDriver, Model, Voltages},
};
use crate::logic::{
    timing::{Axis, Limits, Mode},
    units::{Hertz, Kilohertz, Range, Size},
};

pub(crate) static MODEL: Model = Model {
    name: "B089AW01",
    size: Size {
        width_mm: 195,
        height_mm: 113,
    },
    modes: &[Mode::new(
        Kilohertz(50_400),
        Axis::new(1024, 24, 136, 160),
        Axis::new(600, 3, 1, 21),
    )],
    limits: Limits {
        htotal: Range::new(1303, 1534),
        vtotal: Range::new(603, 650),
        ..Limits::single_link(1024, 600)
    },
    needs_syncs: false,
    delays: Delays {
        vdd_on_to_lvds_on: Window::between(30, 50),       // T2
        lvds_on_to_backlight_on: Window::at_least(200),   // T3
        vled_on_to_pwm_on: Window::at_least(10),          // T4
        pwm_on_to_led_en_on: Window::at_least(10),        // T5
        led_en_off_to_pwm_off: Window::at_least(0),       // T6
        pwm_off_to_vled_off: Window::at_least(10),        // T7
        backlight_off_to_lvds_off: Window::at_least(100), // T8
        lvds_off_to_vdd_off: Window::between(0, 50),      // T9
        vdd_off_to_vdd_on: Window::at_least(1010),        // T10 + T11
    },
    led_driver: Some(LedDriver {
        vled: Voltages::new(4500, 5000, 5500),
        // The sheet gives no least frequency.
        pwm: Range::new(Hertz(1), Hertz(1000)),
    }),
    strings_pwm: None,
    revisions: &[],
    dynamic_contrast: false,
}
.checked();
