// SPDX-License-Identifier: GPL-2.0

//! What a driver can reach at best, from a panel's datasheet file.

use lvds_check::{rules::datasheet::WaitsAt, Datasheet};

/// The shortest times that a datasheet allows, in milliseconds.
#[derive(Clone, Copy)]
pub struct Minimums {
    pub vdd_on_to_lit: f64,
    pub lit_to_lvds_off: f64,
    pub off_time: f64,
    /// The dark time, if VDD stays on.
    pub mode_change: f64,
}

impl Minimums {
    pub fn of(datasheet: &Datasheet) -> Self {
        let Datasheet {
            sequence,
            vdd,
            led_driver,
            ..
        } = datasheet;
        let [on, off] = led_driver
            .filter(|_| sequence.waits_counted_at != WaitsAt::En)
            .map_or([0.0; 2], |led| {
                [
                    led.vled_on_to_pwm_on.min + led.pwm_on_to_en_on.min,
                    led.en_off_to_pwm_off.min + led.pwm_off_to_vled_off.min,
                ]
            });
        let (on, off) = (
            sequence.lvds_on_to_backlight_on.min + on,
            sequence.backlight_off_to_lvds_off.min + off,
        );
        Self {
            vdd_on_to_lit: sequence.vdd_on_to_lvds_on.min + on,
            lit_to_lvds_off: off,
            off_time: sequence.vdd_off_to_vdd_on.min + vdd.max_fall_time.0,
            mode_change: on + off,
        }
    }
}
