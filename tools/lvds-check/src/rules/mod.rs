// SPDX-License-Identifier: GPL-2.0

//! What a datasheet allows.

pub mod datasheet;
mod file;
pub mod measure;
pub mod rule;

pub use file::built_in_names;
