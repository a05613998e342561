// SPDX-License-Identifier: GPL-2.0

//! The figures in AUO's datasheets.

use anyhow::{anyhow, Error};
use std::str::FromStr;

/// What a datasheet allows, both ends included.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Limit {
    pub min: f64,
    /// Infinite if there is none.
    pub max: f64,
}

pub(crate) const fn between(min: f64, max: f64) -> Limit {
    Limit { min, max }
}

pub(crate) const fn at_least(min: f64) -> Limit {
    between(min, f64::INFINITY)
}

pub(crate) const VDD_VOLTS: Limit = between(3.0, 3.6);
/// From 10 to 90 %, for VDD and VLED alike.
pub(crate) const RISE_TIME: Limit = between(0.5, 10.0);
/// The part of the off time that is VDD's to fall in.
pub(crate) const FALL_TIME: f64 = 10.0;

/// The rules of the LED driver on a panel. Times are in milliseconds.
#[derive(Clone, Copy, Debug)]
pub struct LedDriver {
    pub vled_on_to_pwm_on: Limit,
    pub pwm_on_to_en_on: Limit,
    pub en_off_to_pwm_off: Limit,
    pub pwm_off_to_vled_off: Limit,
    pub volts: Limit,
    pub hertz: Limit,
    pub duty_percent: Option<Limit>,
}

/// One panel's rules. Times are in milliseconds.
#[derive(Clone, Copy, Debug)]
pub struct Datasheet {
    pub name: &'static str,
    pub vdd_on_to_lvds_on: Limit,
    pub lvds_on_to_backlight_on: Limit,
    pub backlight_off_to_lvds_off: Limit,
    pub lvds_off_to_vdd_off: Limit,
    /// The datasheet's off time, plus the 10 ms that it gives the rail to fall.
    pub vdd_off_to_vdd_on: Limit,
    pub led_driver: Option<LedDriver>,
}

/// Which of T8 to T11 is which gap is unknown, so each must keep the bounds of all four.
const fn t8_to_t11(min_volts: f64, min_hertz: f64, max_hertz: f64) -> Option<LedDriver> {
    let gap = between(10.0, 180.0);
    Some(LedDriver {
        vled_on_to_pwm_on: gap,
        pwm_on_to_en_on: gap,
        en_off_to_pwm_off: gap,
        pwm_off_to_vled_off: gap,
        volts: between(min_volts, 21.0),
        hertz: between(min_hertz, max_hertz),
        duty_percent: Some(between(5.0, 100.0)),
    })
}

const B101EW05: Datasheet = Datasheet {
    name: "b101ew05",
    vdd_on_to_lvds_on: between(0.0, 50.0),
    lvds_on_to_backlight_on: at_least(200.0),
    backlight_off_to_lvds_off: at_least(200.0),
    lvds_off_to_vdd_off: between(0.0, 50.0),
    vdd_off_to_vdd_on: at_least(510.0),
    led_driver: t8_to_t11(5.5, 200.0, 1000.0),
};

/// Every panel that can be judged.
pub const DATASHEETS: [Datasheet; 7] = [
    Datasheet {
        name: "b089aw01",
        vdd_on_to_lvds_on: between(30.0, 50.0),
        lvds_on_to_backlight_on: at_least(200.0),
        backlight_off_to_lvds_off: at_least(100.0),
        lvds_off_to_vdd_off: between(0.0, 50.0),
        vdd_off_to_vdd_on: at_least(1010.0),
        led_driver: Some(LedDriver {
            vled_on_to_pwm_on: at_least(10.0),
            pwm_on_to_en_on: at_least(10.0),
            en_off_to_pwm_off: at_least(0.0),
            pwm_off_to_vled_off: at_least(10.0),
            volts: between(4.5, 5.5),
            hertz: between(0.0, 1000.0),
            duty_percent: None,
        }),
    },
    B101EW05,
    Datasheet {
        name: "b101ew05-v0",
        led_driver: t8_to_t11(5.5, 100.0, 1000.0),
        ..B101EW05
    },
    Datasheet {
        name: "b101ew05-v1",
        led_driver: t8_to_t11(5.5, 200.0, 20_000.0),
        ..B101EW05
    },
    Datasheet {
        name: "b133ew04",
        vdd_off_to_vdd_on: at_least(410.0),
        led_driver: None,
        ..B101EW05
    },
    Datasheet {
        name: "b133xw01",
        led_driver: t8_to_t11(6.0, 100.0, 20_000.0),
        ..B101EW05
    },
    // The strictest of each rule above. Its least VLED is unknown.
    Datasheet {
        name: "unlisted",
        vdd_on_to_lvds_on: between(30.0, 50.0),
        vdd_off_to_vdd_on: at_least(1010.0),
        led_driver: t8_to_t11(0.0, 200.0, 1000.0),
        ..B101EW05
    },
];

impl Datasheet {
    /// Without the rules that a separate backlight device answers for.
    pub fn with_separate_backlight(self) -> Self {
        Self {
            led_driver: None,
            ..self
        }
    }
}

impl FromStr for Datasheet {
    type Err = Error;

    /// Takes a name or a compatible, in any letter case.
    fn from_str(text: &str) -> Result<Self, Error> {
        let name = text.to_ascii_lowercase();
        let name = name.trim_start_matches("auo,");
        DATASHEETS
            .into_iter()
            .find(|datasheet| datasheet.name == name)
            .ok_or_else(|| {
                anyhow!(
                    "the panels are {}",
                    DATASHEETS.map(|datasheet| datasheet.name).join(", ")
                )
            })
    }
}
