// SPDX-License-Identifier: GPL-2.0

//! The even time base that fits a file's rows best.

use crate::channel::event::Nanos;

/// The time of each row, as a straight line.
#[derive(Clone, Copy)]
pub(super) struct Line {
    origin: Nanos,
    offset: f64,
    pub step: f64,
}

impl Line {
    pub fn time(self, row: u32) -> Nanos {
        self.origin + (self.offset + self.step * f64::from(row)).round() as Nanos
    }
}

/// Fits a [`Line`] by least squares, a row at a time.
#[derive(Default)]
pub(super) struct Fit {
    origin: Option<Nanos>,
    count: f64,
    /// Of the times, and of each time times its row.
    sum: i128,
    moment: i128,
}

impl Fit {
    pub fn see(&mut self, row: u32, time: Nanos) {
        let time = i128::from(time - *self.origin.get_or_insert(time));
        self.count = f64::from(row) + 1.0;
        self.sum += time;
        self.moment += time * i128::from(row);
    }

    /// `None` if there are too few rows to show a pace.
    pub fn line(&self) -> Option<Line> {
        let (count, sum) = (self.count, self.sum as f64);
        let middle = (count - 1.0) / 2.0;
        let step = (self.moment as f64 - middle * sum) / (count * (count * count - 1.0) / 12.0);
        (count >= 16.0 && step > 0.0).then_some(Line {
            origin: self.origin?,
            offset: sum / count - step * middle,
            step,
        })
    }
}
