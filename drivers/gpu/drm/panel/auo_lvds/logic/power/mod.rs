// SPDX-License-Identifier: GPL-2.0

//! When each of the panel's lines goes on and off.

pub(crate) mod duty;
pub(crate) mod hardware;
mod lamp;
mod lines;
pub(crate) mod sequence;
mod takeover;
mod vdd;
