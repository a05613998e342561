// SPDX-License-Identifier: GPL-2.0

//! The names and units of a CSV file's columns, from the lines above its numbers.

use super::{
    block::{is_number, Block, Row},
    settings::Settings,
};
use crate::{
    channel::{
        map::Signal,
        names::{split_unit, volts_per},
    },
    read::units::time_unit,
};

/// The row of names and the row of units. A file may lack either.
pub(super) struct Labels<'a> {
    names: Option<&'a Row>,
    units: Option<&'a Row>,
    /// The number of columns that the rows of numbers may have.
    width: usize,
}

impl<'a> Labels<'a> {
    pub fn find(block: &'a Block) -> Self {
        let width = block.columns.last().map_or(0, |last| last + 1);
        let has_cell_per_column =
            |row: &Row| row.cells.len() >= width && !row.cell(width - 1).is_empty();
        let is_units = |row: &&Row| {
            let is_unit = |cell: &str| {
                volts_per(cell).is_some() || cell.starts_with(['(', '[']) || cell == "A"
            };
            let cells = || block.columns.iter().map(|&column| row.cell(column));
            cells().any(|cell| volts_per(cell).is_some())
                && cells().all(|cell| cell.is_empty() || is_unit(cell) || time_unit(cell).is_some())
        };
        // NumPy writes its names as a comment. Any other comment is passed over.
        let mut above = block
            .above
            .iter()
            .rev()
            .filter(|row| {
                !row.is_comment || row.cells.len() > 1 && time_unit(row.cell(0)).is_some()
            })
            .peekable();
        let units = above.next_if(is_units);
        let is_setting = |row: &Row| {
            row.cell(0).contains([':', '=']) && row.cells.len() <= 2 && is_number(row.cell(1))
        };
        let names = above.next().filter(|row| {
            (has_cell_per_column(row) || row.cells.len() > 1 && row.names_time())
                && !is_setting(row)
        });
        Self {
            names,
            units,
            width: names.map_or(width, |row| row.cells.len()),
        }
    }

    pub fn name(&self, column: usize) -> &str {
        self.names.map_or("", |row| row.cell(column))
    }

    pub fn unit(&self, column: usize) -> &str {
        self.units.map_or("", |row| row.cell(column))
    }

    pub fn width(&self) -> usize {
        self.width
    }

    /// Returns the number of the line with the names, or else `None`.
    pub fn line(&self) -> Option<u64> {
        self.names.map(|row| row.number)
    }

    /// Returns what one of a column's values is worth, in volts.
    pub fn scale(&self, column: usize) -> f64 {
        let name = self.name(column);
        volts_per(self.unit(column))
            .or(volts_per(name))
            .unwrap_or(split_unit(name).1)
    }

    /// Returns a signal for each column. One that is no channel, such as the time, has no name.
    pub fn signals(&self, block: &Block, settings: &Settings, time: Option<usize>) -> Vec<Signal> {
        let is_channel = |column: usize| {
            // Some instruments repeat the time before each channel.
            let is_time = time.is_some_and(|time| {
                let is_copy = block.rows.len() > 16
                    && block
                        .rows
                        .iter()
                        .all(|row| row.cell(column) == row.cell(time));
                column == time || is_copy
            });
            let is_filled = block.rows.iter().any(|row| {
                column < row.cells.len()
                    && (!row.cell(column).is_empty() || !self.name(column).is_empty())
            });
            let is_setting = self.name(column).contains('=') || is_number(self.unit(column));
            !is_time
                && !is_setting
                && (block.columns.contains(&column) || is_filled && !self.name(column).is_empty())
        };
        let (mut sources, mut position) = (settings.sources().into_iter(), 0);
        let signal = |column| {
            if !is_channel(column) {
                return Signal::default();
            }
            position += 1;
            // sigrok calls every digital column "logic".
            let own = Some(self.name(column))
                .filter(|name| !name.is_empty() && *name != "logic" && volts_per(name).is_none());
            let mut names = own.map(String::from).into_iter().chain(sources.next());
            Signal {
                name: names.next().unwrap_or_else(|| position.to_string()),
                aliases: names.collect(),
            }
        };
        (0..self.width).map(signal).collect()
    }
}
