// SPDX-License-Identifier: GPL-2.0

//! Judges a trace of an LVDS panel's pins against the power sequence in its datasheet.
//!
//! A [`Capture`] is a file as [`Event`]s, a [`Judge`] measures them against a [`Datasheet`], and
//! its [`Report`] becomes text, JSON or a [`diagram`]. Samples wait in temporary files, so memory
//! does not grow with the capture.
//!
//! The rules are written from the datasheets, and share nothing with the driver that they judge.

pub mod capture;
pub mod datasheet;
pub mod diagram;
mod edges;
mod excerpt;
mod finding;
pub mod judge;
pub mod map;
mod names;
pub mod options;
mod read;
pub mod report;
pub mod rule;
pub mod signal;
mod spool;

pub use capture::{read, Capture};
pub use datasheet::Datasheet;
pub use finding::{Finding, Verdict};
pub use judge::Judge;
pub use map::ChannelMap;
pub use options::Options;
pub use report::Report;
pub use signal::{Change, Channel, Event, Nanos};
