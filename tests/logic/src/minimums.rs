// SPDX-License-Identifier: GPL-2.0

//! What a driver can reach at best, from a panel's datasheet file.

use lvds_check::{
    rules::datasheet::{Limit, WaitsAt},
    Datasheet,
};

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
        let min = |limit: Option<Limit>| limit.map_or(0.0, |limit| limit.min);
        let [on, off] = led_driver
            .filter(|_| sequence.waits_counted_at != Some(WaitsAt::En))
            .map_or([0.0; 2], |led| {
                [
                    min(led.vled_on_to_pwm_on) + min(led.pwm_on_to_en_on),
                    min(led.en_off_to_pwm_off) + min(led.pwm_off_to_vled_off),
                ]
            });
        let (on, off) = (
            min(sequence.lvds_on_to_backlight_on) + on,
            min(sequence.backlight_off_to_lvds_off) + off,
        );
        Self {
            vdd_on_to_lit: min(sequence.vdd_on_to_lvds_on) + on,
            lit_to_lvds_off: off,
            off_time: min(sequence.vdd_off_to_vdd_on) + vdd.max_fall_time.0,
            mode_change: on + off,
        }
    }
}
