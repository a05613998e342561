// SPDX-License-Identifier: GPL-2.0

//! Measures events against the rules.

pub mod capture;
pub mod checker;
pub(crate) mod excerpt;
pub mod finding;
pub mod report;
