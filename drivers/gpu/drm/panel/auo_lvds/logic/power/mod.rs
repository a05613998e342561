// SPDX-License-Identifier: GPL-2.0

//! When each of the panel's lines goes on and off.

mod backlight;
mod backlight_supply;
pub(crate) mod duty;
mod handover;
pub(crate) mod hardware;
mod lines;
pub(crate) mod sequence;
mod vdd;
pub(crate) mod wiring;
