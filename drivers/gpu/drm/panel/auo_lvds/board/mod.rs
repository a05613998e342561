// SPDX-License-Identifier: GPL-2.0

//! The device tree node as hardware. It may use [`crate::logic`] and [`crate::abstractions`].

pub(crate) mod eeprom;
pub(crate) mod log;
pub(crate) mod pins;
pub(crate) mod properties;
mod pwm;
mod rail;
mod separate_backlight;
mod supply_chain;
pub(crate) mod timing;
