// SPDX-License-Identifier: GPL-2.0

//! What a kernel wrote to its signals. A trace has no levels, only writes, and not every write is
//! an edge.

use crate::{
    channel::event::Nanos,
    channel::map::Assignment,
    read::spool::{pack, unpack, Spool},
};
use std::{io, ops::Range};

#[derive(Clone, Copy)]
pub(crate) enum Value {
    Level(bool),
    Pulses { duty: u64, period: u64 },
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    /// The signal may have had this value already.
    Write,
    /// It had the other one: a regulator is traced only when it really switches.
    Switch,
    /// It has had this value for a while.
    Initial,
}

#[derive(Clone, Copy)]
pub(crate) struct Write {
    pub time: Nanos,
    /// Of the signals in the [`Assignment`].
    pub signal: usize,
    pub kind: Kind,
    pub value: Value,
}

/// Beyond this many, gaps are joined.
const MAX_GAPS: usize = 4096;

#[derive(Default)]
pub(crate) struct Trace {
    pub assignment: Assignment,
    /// What a mark says, if one does.
    pub starts_lit: Option<bool>,
    /// Whether any line names `panel_auo_lvds`, as a mark of `lvds-record` does.
    pub is_bound: bool,
    /// Where the first gap is, for a message.
    pub gap: Option<String>,
    /// The writes, by number, among which others are missing. In order, and apart.
    pub gaps: Vec<Range<u64>>,
    pub count: u64,
    pub end: Nanos,
    spool: Spool<28>,
}

impl Trace {
    pub(super) fn push(&mut self, write: Write) -> io::Result<()> {
        let (is_pulses, duty, period) = match write.value {
            Value::Level(level) => (false, level.into(), 0),
            Value::Pulses { duty, period } => (true, duty, period),
        };
        self.count += 1;
        self.spool.push(pack(&[
            &write.time.to_le_bytes(),
            &duty.to_le_bytes(),
            &period.to_le_bytes(),
            &(write.signal as u16).to_le_bytes(),
            &[write.kind as u8, is_pulses.into()],
        ]))
    }

    /// Notes a gap here, which goes back to the write `since`.
    pub(super) fn lose(&mut self, since: Option<u64>) {
        let mut start = since.unwrap_or(self.count);
        while let Some(last) = self
            .gaps
            .last()
            .filter(|last| last.end >= start || self.gaps.len() == MAX_GAPS)
        {
            start = start.min(last.start);
            self.gaps.pop();
        }
        self.gaps.push(start..self.count);
    }

    pub fn writes(&mut self) -> io::Result<impl Iterator<Item = io::Result<Write>> + '_> {
        let write = |record: [u8; 28]| {
            let [duty, period] = [8, 16].map(|at| u64::from_le_bytes(unpack(&record, at)));
            Write {
                time: Nanos::from_le_bytes(unpack(&record, 0)),
                signal: u16::from_le_bytes(unpack(&record, 24)).into(),
                kind: [Kind::Write, Kind::Switch, Kind::Initial][usize::from(record[26])],
                value: if record[27] == 0 {
                    Value::Level(duty != 0)
                } else {
                    Value::Pulses { duty, period }
                },
            }
        };
        Ok(self.spool.records()?.map(move |record| record.map(write)))
    }
}
