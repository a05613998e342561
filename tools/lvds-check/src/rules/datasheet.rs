// SPDX-License-Identifier: GPL-2.0

//! The figures in a panel's datasheet. The fields are the keys of its TOML file.

use serde::Deserialize;

/// What a datasheet allows, both ends included.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(try_from = "Bounds")]
pub struct Limit {
    pub min: f64,
    /// Infinite if there is none.
    pub max: f64,
}

impl Limit {
    pub fn contains(self, value: f64) -> bool {
        (self.min..=self.max).contains(&value)
    }
}

/// A limit as it is written.
#[derive(Deserialize)]
#[serde(
    deny_unknown_fields,
    expecting = "a limit such as { min = 0, max = 50 }"
)]
struct Bounds {
    min: Option<Amount>,
    max: Option<Amount>,
}

impl TryFrom<Bounds> for Limit {
    type Error = String;

    fn try_from(bounds: Bounds) -> Result<Self, String> {
        let min = bounds.min.map_or(0.0, |min| min.0);
        let max = bounds.max.map_or(f64::INFINITY, |max| max.0);
        if bounds.min.is_none() && bounds.max.is_none() {
            Err("it needs min, max or both".into())
        } else if min > max {
            Err(format!("min is {min}, which is above the max of {max}"))
        } else {
            Ok(Self { min, max })
        }
    }
}

/// A number that is finite and not negative.
#[derive(Clone, Copy, Debug, Default, Deserialize)]
#[serde(try_from = "f64")]
pub struct Amount(pub f64);

impl TryFrom<f64> for Amount {
    type Error = String;

    fn try_from(value: f64) -> Result<Self, String> {
        if (0.0..=1e9).contains(&value) {
            Ok(Self(value))
        } else {
            Err(format!("{value} is not a number from 0 to 1000000000"))
        }
    }
}

/// The backlight pin at which the long waits after and before LVDS are counted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum WaitsAt {
    Vled,
    En,
    /// Whichever pin rises first. With an LED driver on the panel, that must be VLED.
    Any,
}

/// The waits between VDD, LVDS and the backlight, in milliseconds.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Sequence {
    pub waits_counted_at: WaitsAt,
    pub vdd_on_to_lvds_on: Limit,
    pub lvds_on_to_backlight_on: Limit,
    pub backlight_off_to_lvds_off: Limit,
    pub lvds_off_to_vdd_off: Limit,
    /// From the end of VDD's fall.
    pub vdd_off_to_vdd_on: Limit,
}

/// The logic supply. Times are in milliseconds, between 10 and 90 %.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Vdd {
    pub volts: Limit,
    pub rise_time: Option<Limit>,
    /// It is added to the off time where a capture does not show the fall.
    #[serde(default)]
    pub max_fall_time: Amount,
}

/// The rules of the LED driver on a panel. Times are in milliseconds.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct LedDriver {
    pub vled_on_to_pwm_on: Limit,
    pub pwm_on_to_en_on: Limit,
    pub en_off_to_pwm_off: Limit,
    pub pwm_off_to_vled_off: Limit,
    pub vled_volts: Limit,
    pub vled_rise_time: Option<Limit>,
    pub pwm_hertz: Limit,
    pub pwm_duty_percent: Option<Limit>,
    pub pwm_high_volts: Option<Limit>,
    pub en_high_volts: Option<Limit>,
}

/// The panel's typical mode and its limits. No capture shows these: the driver's tests read them.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Picture {
    pub size_mm: [u32; 2],
    /// Active, front porch, sync and back porch.
    pub horizontal: [u32; 4],
    pub vertical: [u32; 4],
    pub typical_clock_khz: u32,
    pub clock_khz: Limit,
    pub horizontal_total: Option<Limit>,
    pub vertical_total: Option<Limit>,
    pub frame_rate_hertz: Option<Limit>,
    pub data_mapping: String,
    pub links: u32,
}

/// One panel's rules.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Datasheet {
    /// The name of its file, without `.toml`.
    #[serde(skip)]
    pub name: String,
    /// The version of the file's format.
    pub version: u32,
    pub sequence: Sequence,
    pub vdd: Vdd,
    pub led_driver: Option<LedDriver>,
    pub picture: Option<Picture>,
}

impl Datasheet {
    /// Leaves out the rules that a separate backlight device is responsible for.
    pub fn with_separate_backlight(self) -> Self {
        Self {
            led_driver: None,
            ..self
        }
    }
}
