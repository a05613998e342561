// SPDX-License-Identifier: GPL-2.0

//! Records that are read several times, and may not fit in memory.

use std::io::{self, BufReader, BufWriter, Read, Seek, Write};
use tempfile::SpooledTempFile;

/// A small spool never touches the disk.
const IN_MEMORY: usize = 1 << 20;

pub(crate) fn temporary_file() -> SpooledTempFile {
    SpooledTempFile::new(IN_MEMORY)
}

/// A list of records of `N` bytes.
pub(crate) struct Spool<const N: usize> {
    file: BufWriter<SpooledTempFile>,
    count: u64,
}

impl<const N: usize> Default for Spool<N> {
    fn default() -> Self {
        Self {
            file: BufWriter::new(temporary_file()),
            count: 0,
        }
    }
}

impl<const N: usize> Spool<N> {
    pub fn push(&mut self, record: [u8; N]) -> io::Result<()> {
        self.count += 1;
        self.file.write_all(&record).map_err(|error| {
            io::Error::new(
                error.kind(),
                format!("cannot write a temporary file (TMPDIR moves it): {error}"),
            )
        })
    }

    /// From the start. Nothing may be pushed afterwards.
    pub fn records(&mut self) -> io::Result<impl Iterator<Item = io::Result<[u8; N]>> + '_> {
        self.file.rewind()?;
        let mut file = BufReader::new(self.file.get_mut());
        Ok((0..self.count).map(move |_| {
            let mut record = [0; N];
            file.read_exact(&mut record).map(|()| record)
        }))
    }
}

/// Joins fields into a record.
pub(crate) fn pack<const N: usize>(fields: &[&[u8]]) -> [u8; N] {
    let (mut record, mut at) = ([0; N], 0);
    for field in fields {
        record[at..at + field.len()].copy_from_slice(field);
        at += field.len();
    }
    record
}

/// The field that starts `at` bytes into a record.
pub(crate) fn unpack<const N: usize>(record: &[u8], at: usize) -> [u8; N] {
    std::array::from_fn(|index| record[at + index])
}
