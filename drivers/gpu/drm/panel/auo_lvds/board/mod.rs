// SPDX-License-Identifier: GPL-2.0

//! The device tree node as hardware. It may use [`crate::logic`] and [`crate::abstractions`].

pub(crate) mod eeprom;
mod feed;
pub(crate) mod log;
pub(crate) mod properties;
mod rail;
pub(crate) mod timing;
pub(crate) mod wiring;
