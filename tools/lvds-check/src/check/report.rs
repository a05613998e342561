// SPDX-License-Identifier: GPL-2.0

//! The result for each rule, as data, text and JSON.

use crate::{
    channel::event::{millis, seconds, Channel, Nanos},
    channel::options::Levels,
    check::excerpt::Excerpt,
    check::finding::{Finding, Verdict},
    edges::noise::Filtered,
};
use serde_json::{json, Value};
use std::fmt;

/// A signal of the file, and the channel that it became.
#[derive(Debug)]
pub struct Column {
    pub channel: Channel,
    pub name: String,
    pub inverted: bool,
    /// `None` for a digital one.
    pub levels: Option<Levels>,
}

/// How the file was read.
#[derive(Debug, Default)]
pub struct Notes {
    pub columns: Vec<Column>,
    pub unused: Vec<String>,
    pub sample_period: Option<Nanos>,
    pub filtered: Vec<(Channel, Filtered)>,
    /// Where something is missing, for a message.
    pub gap: Option<String>,
}

impl fmt::Display for Notes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let column = |column: &Column| {
            let levels = column
                .levels
                .map(|levels| format!(" ({:.2} to {:.2} V)", levels.low, levels.high));
            let sign = if column.inverted { "!" } else { "" };
            format!(
                "{}={sign}{}{}",
                column.channel.name(),
                column.name,
                levels.unwrap_or_default()
            )
        };
        let filtered = |(channel, filtered): &(Channel, Filtered)| {
            format!(
                "{} on {}, up to {} ms long",
                filtered.count,
                channel.name(),
                millis(filtered.longest)
            )
        };
        let lines: [(&str, Vec<String>); 5] = [
            ("signals", self.columns.iter().map(column).collect()),
            ("unused", self.unused.clone()),
            (
                "sampled every",
                self.sample_period
                    .iter()
                    .map(|&period| format!("{} ms", millis(period)))
                    .collect(),
            ),
            (
                "pulses filtered as noise",
                self.filtered.iter().map(filtered).collect(),
            ),
            ("gap", self.gap.iter().cloned().collect()),
        ];
        let mut lines = lines.iter().filter(|(_, items)| !items.is_empty());
        lines.try_for_each(|(title, items)| writeln!(f, "{title}: {}", items.join(", ")))
    }
}

/// What a trace shows about every rule.
#[derive(Debug)]
pub struct Report {
    pub panel: &'static str,
    pub findings: Vec<Finding>,
    pub notes: Notes,
    pub(crate) excerpt: Excerpt,
}

impl Report {
    /// Broken if any rule is, else kept if any rule could be checked and the trace has no gap.
    pub fn verdict(&self) -> Verdict {
        [Verdict::Broken, Verdict::Kept]
            .into_iter()
            .filter(|&verdict| verdict == Verdict::Broken || self.notes.gap.is_none())
            .find(|&verdict| !self.rules_with(verdict).is_empty())
            .unwrap_or(Verdict::NotChecked)
    }

    /// The names of the rules that have this verdict.
    pub fn rules_with(&self, verdict: Verdict) -> Vec<String> {
        self.findings
            .iter()
            .filter(|finding| finding.verdict() == verdict)
            .map(Finding::name)
            .collect()
    }

    pub fn to_json(&self) -> Value {
        let Notes {
            columns,
            unused,
            sample_period,
            filtered,
            gap,
        } = &self.notes;
        let column = |column: &Column| {
            json!({
                "channel": column.channel.name(),
                "column": column.name,
                "inverted": column.inverted,
                "volts": column.levels.map(|levels| [levels.low, levels.high]),
            })
        };
        let filtered = filtered.iter().map(|(channel, filtered)| {
            json!({"channel": channel.name(), "count": filtered.count, "longest_ms": millis(filtered.longest)})
        });
        json!({
            "columns": columns.iter().map(column).collect::<Vec<_>>(),
            "unused": unused,
            "sample_period_ms": sample_period.map(millis),
            "filtered": filtered.collect::<Vec<_>>(),
            "gap": gap,
            "panel": self.panel,
            "verdict": self.verdict().word(),
            "rules": self.findings.iter().map(Finding::to_json).collect::<Vec<_>>(),
        })
    }

    /// One line, with the number of rules per verdict.
    pub fn summary(&self) -> String {
        let counts = [Verdict::Kept, Verdict::Broken, Verdict::NotChecked]
            .map(|verdict| format!("{} {}", self.rules_with(verdict).len(), verdict.word()));
        format!("{}: {}", self.panel, counts.join(", "))
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(
            f,
            "{:<24}{:<18}{:>12}{:>13}  verdict",
            "rule", "limit", "worst", "at"
        )?;
        for finding in &self.findings {
            let at = finding
                .time()
                .map_or("-".into(), |time| format!("{:.4} s", seconds(time)));
            let verdict = match finding.verdict() {
                Verdict::Broken => "BROKEN",
                verdict => verdict.word(),
            };
            write!(
                f,
                "{:<24}{:<18}{:>12}{at:>13}  {verdict}",
                finding.name(),
                finding.limit_text(),
                finding.worst_text()
            )?;
            match finding.reason() {
                Some(reason) => writeln!(f, " ({reason})")?,
                None => writeln!(f)?,
            }
            if let Some(fix) = finding.fix() {
                writeln!(f, "    likely fix: {fix}")?;
            }
        }
        writeln!(f, "{}{}", self.notes, self.summary())
    }
}
