// SPDX-License-Identifier: GPL-2.0

//! Boots a guest, runs a script in it, and gives access to what its kernel recorded.
//!
//! It runs in the build root, where `scripts/prepare` has put the guests in `/cache`.

mod guest;
mod outcome;
mod picture;
mod pins;
mod qemu;
mod shell;
pub mod variations;

pub use guest::{supported_series, Board, Guest, Kernel};
pub use outcome::Outcome;
pub use picture::Picture;
pub use pins::Pins;
pub use shell::{shell, shell_failure};

/// The models, as they are named in `dts/`.
pub const MODELS: [&str; 4] = ["b089aw01", "b101ew05", "b133ew04", "b133xw01"];
