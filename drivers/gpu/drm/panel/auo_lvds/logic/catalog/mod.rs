// SPDX-License-Identifier: GPL-2.0

//! What the datasheets say, one file per model.
//!
//! To add a model, write its file, list it in [`MODELS`] and give it a line in the match table.

pub(crate) mod b089aw01;
pub(crate) mod b101ew05;
pub(crate) mod b133ew04;
pub(crate) mod b133xw01;
mod delays;
mod model;

pub(crate) use delays::Delays;
pub(crate) use model::{LedDriver, Model, Voltages};

use crate::logic::units::{Hertz, Micros, Millivolts, Range};

/// Every listed model.
pub(crate) const MODELS: &[&Model] = &[
    &b089aw01::MODEL,
    &b101ew05::MODEL,
    &b133ew04::MODEL,
    &b133xw01::MODEL,
];

/// The logic supply, which is the same for all.
pub(crate) const VDD: Voltages = Voltages::new(3000, 3300, 3600);

/// The longest that the datasheets let a rail take to rise, for a board that does not declare it.
pub(crate) const MAX_RISE_TIME: Micros = Micros(10_000);

/// The strictest of every listed model's delays, for a panel that is not listed or not known yet.
pub(crate) const STRICTEST_DELAYS: Delays = {
    let mut delays = MODELS[0].delays;
    let mut remaining = MODELS;
    while let [model, rest @ ..] = remaining {
        delays = delays.stricter(&model.delays);
        remaining = rest;
    }
    delays
};

/// The best guess at an unlisted panel's LED driver.
pub(crate) const UNLISTED_LED_DRIVER: LedDriver = LedDriver {
    vled: Voltages {
        allowed: Range::new(Millivolts(0), Millivolts(21_000)),
        // Where there is a choice, the voltage that cannot harm a 5 V panel.
        typical: Millivolts(5000),
    },
    pwm: Range::new(Hertz(200), Hertz(1000)),
};

const _: () = STRICTEST_DELAYS.check();
