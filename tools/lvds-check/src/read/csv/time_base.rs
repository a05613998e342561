// SPDX-License-Identifier: GPL-2.0

//! Finds how the rows of a CSV file map to time: by a column, or by a stated sample interval.

use super::{block::Block, header::Labels, settings::Settings, sigrok};
use crate::read::units::{nanoseconds_per, quantity, starts_as_time, time_unit};
use anyhow::{bail, ensure, Result};

/// An unnamed column with longer steps than this is more likely in milliseconds than in seconds.
const MAX_UNNAMED_STEP: f64 = 0.05;

#[derive(Clone, Copy)]
pub(super) struct TimeBase {
    /// `None` if the rows are simply consecutive samples.
    pub column: Option<usize>,
    /// `None` if no unit is stated, so that the times count as seconds if they have fractions.
    pub nanoseconds_per_unit: Option<f64>,
    pub start: f64,
}

impl TimeBase {
    /// Fails if the file leaves its time base in doubt.
    pub fn find(block: &Block, labels: &Labels, settings: &Settings) -> Result<Self> {
        let interval = settings.interval();
        let label = |column| {
            let units = [labels.unit(column), labels.name(column)].map(time_unit);
            units.into_iter().flatten().reduce(Option::or)
        };
        let labelled = || (0..labels.width()).filter_map(|column| Some((column, label(column)?)));
        // A column that says only "x" or "s" after the channels is one of them.
        let is_likely = |(column, _): &(usize, Option<f64>)| {
            *column <= block.columns[0] || labels.name(*column).len() > 1
        };
        // Agilent's logic analysers put the time last, with a unit in each cell.
        let has_units = |column: &usize| {
            block.rows.iter().all(|row| {
                quantity(row.cell(*column)).is_some_and(|(_, unit)| nanoseconds_per(unit).is_some())
            })
        };
        let labelled = labelled()
            .filter(is_likely)
            .find(|(_, unit)| unit.is_some())
            .or_else(|| Some((block.columns.iter().copied().find(has_units)?, None)))
            .or(labelled().find(is_likely));
        let column = labelled.map_or(block.columns[0], |(column, _)| column);

        let cells: Vec<(f64, &str)> = block
            .rows
            .iter()
            .filter_map(|row| quantity(row.cell(column)))
            .collect();
        let steps: Vec<f64> = cells.windows(2).map(|pair| pair[1].0 - pair[0].0).collect();
        let mean = steps.iter().sum::<f64>() / steps.len() as f64;
        let advances = mean > 0.0 && steps.iter().all(|&step| step >= 0.0);
        let is_even = advances && steps.iter().all(|step| (step - mean).abs() <= mean / 2.0);
        let is_count = !steps.is_empty() && steps.iter().all(|&step| step == 1.0);
        let has_own_units = cells
            .iter()
            .any(|(_, unit)| nanoseconds_per(unit).is_some());
        let by_column = |unit| Self {
            column: Some(column),
            nanoseconds_per_unit: unit,
            start: 0.0,
        };
        let by_interval = |column, interval| Self {
            column,
            nanoseconds_per_unit: Some(interval),
            start: settings.start(),
        };
        let stated_unit = labelled.and_then(|(_, unit)| unit);

        let (name, unit) = (labels.name(column), labels.unit(column));
        let is_time = labelled.is_some() || starts_as_time(name);
        let unknown_unit = [
            Some(unit.into()).filter(|_| is_time && !unit.is_empty() && time_unit(unit).is_none()),
            // A stated interval can still show what such a column is.
            Some(name.into()).filter(|_| {
                is_time
                    && interval.is_none()
                    && stated_unit.is_none()
                    && starts_as_time(name)
                    && time_unit(name).is_none()
            }),
            settings
                .time_unit_name()
                .filter(|unit| stated_unit.is_none() && nanoseconds_per(unit).is_none()),
        ];
        if let (Some(unit), false) = (unknown_unit.into_iter().flatten().next(), has_own_units) {
            bail!("the unit of time in '{unit}' is not known: name the column 'Time [s]', or [ms], [us] or [ns]");
        }
        let step = sigrok::step_in(cells.iter().map(|cell| cell.0));
        // Its first time is one step. Later versions start at zero.
        let is_old_sigrok = settings
            .is_old_sigrok()
            .unwrap_or(labels.name(column + 1) == "logic" && step > 0.0 && cells[0].0 == step);

        Ok(match (labelled.is_some(), interval) {
            (true, Some(interval)) if is_old_sigrok => by_column(Some(interval / sigrok::step_at(1e9 / interval).0)),
            (true, None) if is_old_sigrok && stated_unit.is_some() => by_column(Some(1e9 / sigrok::rate(step, stated_unit.unwrap_or(0.0))? / step)),
            _ if stated_unit.is_some() || has_own_units => by_column(stated_unit.or(Some(1e9))),
            (_, Some(interval)) if is_count || labels.name(column) == "samples" => by_interval(Some(column), interval),
            (true, interval) => {
                let unit = settings.time_unit();
                ensure!(
                    unit.is_some() || !is_even || interval.is_none_or(|interval| mean * 1e9 < 500.0 * interval),
                    "the time column disagrees with the stated sample interval: name it 'Time [s]', or [ms], [us] or [ns]"
                );
                by_column(unit)
            }
            (false, Some(interval)) if advances && block.columns.len() > 1 && (mean * 1e9 / interval - 1.0).abs() < 0.05 => by_column(Some(1e9)),
            (false, Some(interval)) => {
                ensure!(
                    !is_even || steps.len() < 100 || block.columns.len() == 1,
                    "the first column rises as a time does, but not by the stated sample interval: name it 'Time [s]', or [ms], [us] or [ns]"
                );
                by_interval(None, interval)
            }
            (false, None) if advances && block.columns.len() > 1 && labels.name(column).is_empty() && labels.unit(column).is_empty() && mean < MAX_UNNAMED_STEP => {
                by_column(settings.time_unit())
            }
            (false, None) => bail!(
                "the time base is unclear: no column is named as a time, and no sample interval is stated; \
                 name the column 'Time [s]', or [ms], [us] or [ns]"
            ),
        })
    }
}
