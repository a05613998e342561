// SPDX-License-Identifier: GPL-2.0

//! The device tree node as hardware. It may use [`crate::logic`] and [`crate::abstractions`].

pub(crate) mod eeprom;
pub(crate) mod log;
pub(crate) mod properties;
mod rail;
mod supply_chain;
pub(crate) mod timing;
pub(crate) mod pins;
