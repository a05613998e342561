// SPDX-License-Identifier: GPL-2.0

//! The time column of sigrok 0.5. It moves by a whole number of its unit per sample, rounded down
//! (41 ns at 24 MHz), so it has to be read as a count of samples.

use crate::{channel::event::Nanos, read::samples::greatest_common_divisor};
use anyhow::{bail, Result};

/// Returns how far these times move per sample.
pub(super) fn step_in(times: impl Iterator<Item = f64>) -> f64 {
    times.fold(0, |step, time| {
        greatest_common_divisor(time.abs() as Nanos, step)
    }) as f64
}

/// Returns the step at a sample rate, and the nanoseconds of its unit.
pub(super) fn step_at(samples_per_second: f64) -> (f64, f64) {
    let samples_per_second = samples_per_second.round();
    let per_second = [1.0, 1e3, 1e6, 1e9]
        .into_iter()
        .find(|&unit| unit >= samples_per_second)
        .unwrap_or(1e12);
    ((per_second / samples_per_second).floor(), 1e9 / per_second)
}

/// Returns the sample rate that has this step and unit, if only one usual rate has them.
pub(super) fn rate(step: f64, unit: f64) -> Result<f64> {
    let round =
        (0..10).flat_map(|power| [1.0, 2.0, 2.5, 4.0, 5.0].map(|rate| rate * 10f64.powi(power)));
    let from_usb_clocks = [3e6, 6e6, 8e6, 12e6, 16e6, 24e6, 48e6];
    let rates = round
        .chain(from_usb_clocks)
        .filter(|&rate| step_at(rate) == (step, unit));
    match rates.collect::<Vec<_>>()[..] {
        [rate] => Ok(rate),
        _ => bail!("sigrok 0.5 rounds its time column, and the sample rate is missing: add a first line such as '; Samplerate: 24 MHz'"),
    }
}
