// SPDX-License-Identifier: GPL-2.0

//! When each of the panel's lines goes on and off.

pub(crate) mod duty;
pub(crate) mod hardware;
mod lines;
pub(crate) mod sequence;
