// SPDX-License-Identifier: GPL-2.0

//! sigrok's `.sr` sessions: a ZIP archive with `metadata`, and the samples in numbered chunks.

use super::{
    samples::{Samples, UNKNOWN},
    units::{rate, to_time},
};
use crate::{
    channel::map::{ChannelMap, Signal, MAX_SIGNALS},
    read::spool::temporary_file,
};
use anyhow::{anyhow, ensure, Context, Result};
use ini::{Ini, Properties};
use std::io::{self, BufRead, BufReader, Read, Seek, Write};
use tempfile::SpooledTempFile;
use zip::ZipArchive;

const MAX_BYTES: u64 = 1 << 30;
const MAX_METADATA_BYTES: u64 = 1 << 20;

type Archive = ZipArchive<SpooledTempFile>;

/// Where a signal's samples are.
enum Source {
    Bit(usize),
    /// Its chunks' common name.
    Volts(String),
}

/// Chunks, joined again, and the sample that was read last.
struct Stream {
    file: BufReader<SpooledTempFile>,
    sample: Vec<u8>,
}

pub(super) fn read(file: impl Read, map: &ChannelMap) -> Result<Samples> {
    let mut archive = open(file)?;
    let mut text = Vec::new();
    copy(&mut archive, "metadata", MAX_METADATA_BYTES, &mut text)
        .map_err(|_| anyhow!("this archive is not a sigrok session: {}", super::EXPORT))?;
    let metadata =
        Ini::load_from_str_noescape(&String::from_utf8_lossy(&text)).context("metadata")?;
    let device = metadata
        .section(Some("device 1"))
        .ok_or_else(|| anyhow!("the metadata has no [device 1]"))?;
    let rate = device
        .get("samplerate")
        .and_then(rate)
        .ok_or_else(|| anyhow!("the metadata has no samplerate"))?;
    let (names, sources): (Vec<String>, Vec<Source>) = signals(device).unzip();
    ensure!(
        names.len() <= MAX_SIGNALS,
        "there are more than the limit of {MAX_SIGNALS} signals"
    );

    let assignment = map.assign(
        &names
            .iter()
            .map(|name| Signal::named(name))
            .collect::<Vec<_>>(),
    )?;
    // For each signal that is used, its stream. All bits share one.
    let (mut streams, mut stream_of, mut logic) = (Vec::new(), vec![0; names.len()], None);
    for &(signal, _) in &assignment.probes {
        stream_of[signal] = streams.len();
        match &sources[signal] {
            Source::Volts(name) => streams.push(join(&mut archive, name, size_of::<f32>())?),
            &Source::Bit(bit) => {
                let size = device
                    .get("unitsize")
                    .and_then(|size| size.parse::<u8>().ok())
                    .map_or(0, usize::from);
                ensure!(
                    bit / 8 < size,
                    "the metadata's unitsize has no room for '{}'",
                    names[signal]
                );
                if logic.is_none() {
                    streams.push(join(
                        &mut archive,
                        device.get("capturefile").unwrap_or("logic-1"),
                        size,
                    )?);
                }
                stream_of[signal] = *logic.get_or_insert(stream_of[signal]);
            }
        }
    }

    let mut samples = Samples::new(assignment, Some(rate));
    if streams.is_empty() {
        return samples.finish();
    }
    let mut index = 0u64;
    loop {
        for stream in &mut streams {
            if stream.file.fill_buf()?.is_empty() {
                ensure!(index > 0, "the session has no samples");
                return samples.finish();
            }
            stream
                .file
                .read_exact(&mut stream.sample)
                .context("the last sample is cut short")?;
        }
        samples.advance(to_time(index as f64 * 1e9 / rate)?)?;
        samples.set(|signal, _| {
            let sample = &streams[stream_of[signal]].sample;
            Ok(Some(match sources[signal] {
                Source::Bit(bit) => f32::from((sample[bit / 8] >> (bit % 8)) & 1),
                Source::Volts(_) => Some(f32::from_le_bytes(sample[..].try_into()?))
                    .filter(|volts| volts.abs() < 1e6)
                    .unwrap_or(UNKNOWN),
            }))
        })?;
        index += 1;
    }
}

/// Refuses an archive by the sizes that it declares, before anything is unpacked.
fn open(file: impl Read) -> Result<Archive> {
    let mut copy = temporary_file();
    let packed = io::copy(&mut file.take(MAX_BYTES + 1), &mut copy)?;
    ensure!(
        packed <= MAX_BYTES,
        "the archive is larger than the limit of {MAX_BYTES} bytes"
    );
    let mut archive = ZipArchive::new(copy).context("this is not text, nor a whole ZIP archive")?;
    let mut unpacked = 0u64;
    for index in 0..archive.len() {
        unpacked = unpacked.saturating_add(archive.by_index_raw(index)?.size());
    }
    ensure!(unpacked <= MAX_BYTES, "the archive unpacks to {unpacked} bytes, beyond the limit of {MAX_BYTES}: capture at a lower rate");
    Ok(archive)
}

fn copy(archive: &mut Archive, name: &str, max_bytes: u64, out: &mut impl Write) -> Result<()> {
    let entry = archive.by_name(name).with_context(|| name.to_owned())?;
    let limit = entry.size().min(max_bytes);
    let copied = io::copy(&mut entry.take(limit + 1), out).with_context(|| name.to_owned())?;
    ensure!(
        copied <= limit,
        "{name} unpacks beyond its limit of {limit} bytes"
    );
    Ok(())
}

fn join(archive: &mut Archive, name: &str, sample_size: usize) -> Result<Stream> {
    let mut file = temporary_file();
    let chunk_number = |entry: &str| {
        entry
            .strip_prefix(name)?
            .strip_prefix('-')?
            .parse::<u32>()
            .ok()
    };
    match archive.file_names().filter_map(chunk_number).max() {
        // The first version of the format has no chunks.
        None => copy(archive, name, MAX_BYTES, &mut file)?,
        Some(last) => (1..=last).try_for_each(|chunk| {
            copy(archive, &format!("{name}-{chunk}"), MAX_BYTES, &mut file)
        })?,
    }
    file.rewind()?;
    Ok(Stream {
        file: BufReader::new(file),
        sample: vec![0; sample_size],
    })
}

fn signals(device: &Properties) -> impl Iterator<Item = (String, Source)> + '_ {
    device.iter().filter_map(|(key, name)| {
        let number = |kind| key.strip_prefix(kind)?.parse::<usize>().ok();
        let source = match number("probe") {
            Some(probe) => Source::Bit(probe.checked_sub(1)?),
            None => Source::Volts(format!("analog-1-{}", number("analog")?)),
        };
        Some((name.replace("\\s", " "), source))
    })
}
