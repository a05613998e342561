// SPDX-License-Identifier: GPL-2.0

//! What a datasheet allows.

pub mod datasheet;
pub mod rule;
