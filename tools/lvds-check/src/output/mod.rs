// SPDX-License-Identifier: GPL-2.0

//! A report as a table, as JSON and as a diagram.

pub mod diagram;
mod fix;
mod json;
mod table;
