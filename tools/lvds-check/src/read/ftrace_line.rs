// SPDX-License-Identifier: GPL-2.0

//! One line of the kernel's `trace` file, of `trace-cmd report`, or of `perf script`.

/// Starts a message from `trace_marker`, `trace_printk` or any other event that is meant for us.
pub(super) const MARK: &str = "lvds-check:";

pub(super) struct Line<'a> {
    pub cpu: Option<u32>,
    pub stamp: &'a str,
    pub event: &'a str,
    pub message: &'a str,
}

pub(super) fn is_ftrace(line: &str) -> bool {
    line.starts_with("# tracer:") || split(line).is_some()
}

/// Takes `task-12 [000] ..... 3.141592: event: message` apart. With `-l` the CPU and the flags are
/// `0.....`, and perf writes `system:event:`.
pub(super) fn split(line: &str) -> Option<Line<'_>> {
    line.match_indices(": ").find_map(|(colon, _)| {
        let (before, stamp) = line[..colon].rsplit_once(' ')?;
        if stamp.is_empty()
            || !stamp
                .bytes()
                .all(|byte| byte.is_ascii_digit() || byte == b'.')
        {
            return None;
        }
        let rest = &line[colon + 2..];
        let (name, message) = rest
            .split_once(": ")
            .or(rest.strip_suffix(':').map(|name| (name, "")))?;
        let event = name.rsplit([' ', ':']).next()?;

        let bracketed = before
            .rsplit_once('[')
            .and_then(|(_, rest)| rest.split_once(']')?.0.parse().ok());
        let flags = before
            .trim_end()
            .rsplit_once(' ')
            .filter(|(task, _)| task.contains('-'))
            .map(|(_, flags)| flags);
        let prefixed = flags.and_then(|flags| {
            flags[..flags.find(|c: char| !c.is_ascii_digit())?]
                .parse()
                .ok()
        });
        let cpu = bracketed.or(prefixed);
        let is_perf = name.contains(':') && stamp.contains('.') && event.contains('_');
        (cpu.is_some() || is_perf).then(|| Line {
            cpu,
            stamp,
            event,
            message: message.trim(),
        })
    })
}

/// How events went missing.
pub(super) enum Loss {
    /// On this CPU, since its last event.
    Dropped(Option<u32>),
    /// The ring buffer wrapped, so the start of the trace is gone.
    Wrapped,
    /// Up to here, some CPU's events are overwritten.
    UpToHere,
}

pub(super) fn loss(line: &str) -> Option<Loss> {
    let counts = line
        .split_once("entries-written: ")
        .and_then(|(_, rest)| rest.split(' ').next()?.split_once('/'));
    let is_dropped = line.contains("[LOST ") && line.contains("EVENTS]")
        || line.contains("EVENTS DROPPED]")
        || line.contains("PERF_RECORD_LOST");
    if is_dropped {
        let named = line
            .split_once("CPU:")
            .and_then(|(_, rest)| rest.split(' ').next()?.parse().ok());
        let bracketed = line
            .split_once('[')
            .and_then(|(_, rest)| rest.split_once(']')?.0.parse().ok());
        Some(Loss::Dropped(named.or(bracketed)))
    } else if line.starts_with("##### CPU") && line.contains("buffer started") {
        Some(Loss::UpToHere)
    } else {
        counts
            .filter(|(kept, written)| kept != written)
            .map(|_| Loss::Wrapped)
    }
}
