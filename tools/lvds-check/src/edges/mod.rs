// SPDX-License-Identifier: GPL-2.0

//! From samples or a kernel's writes to the edges that the panel saw.
//!
//! A sampled channel goes from [`levels`] through [`noise`] and, if it toggles, through [`pwm`] or
//! [`clock`]. Each of those looks ahead on its own, and [`merge`] puts the channels in order again.

mod clock;
pub(crate) mod levels;
pub(crate) mod merge;
pub(crate) mod noise;
mod pace;
mod plateau;
mod pwm;
mod rail;
mod scatter;
mod step;
pub(crate) mod traced;
mod track;
