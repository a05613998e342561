// SPDX-License-Identifier: GPL-2.0

//! Judges a trace of an LVDS panel's pins against the power sequence in its datasheet.
//!
//! [`read`] turns a file into [`Event`]s, a [`Judge`] measures them against a [`Datasheet`], and
//! its [`Report`] becomes text, JSON or a [`diagram`]. Nothing keeps more than a few events.
//!
//! The rules are written from the datasheets, and share nothing with the driver that they judge.

pub mod datasheet;
pub mod diagram;
pub mod judge;
pub mod map;
pub mod read;
pub mod report;
pub mod rule;
pub mod signal;

pub use datasheet::Datasheet;
pub use judge::Judge;
pub use map::ChannelMap;
pub use read::read;
pub use report::{Report, Verdict};
pub use signal::{Change, Channel, Event, Nanos};
