// SPDX-License-Identifier: GPL-2.0

//! The `lvds-check` command.

use anyhow::{Context, Result};
use clap::Parser;
use lvds_check::{diagram, ChannelMap, Datasheet, Judge, Report, Verdict};
use serde_json::json;
use std::{
    fs::{self, File},
    io::{self, Read, Write},
    path::{Path, PathBuf},
    process::ExitCode,
};

const CANNOT_JUDGE: u8 = 2;
const NOTHING_CHECKED: &str = "no rule could be checked: capture a whole off and on cycle";

/// Checks a trace of an AUO LVDS panel's pins against the power sequence in its datasheet.
#[derive(Parser)]
#[command(
    version,
    after_help = "Exit status: 0 all rules kept, 1 a rule is broken, 2 the file cannot be judged."
)]
struct Arguments {
    /// b089aw01, b101ew05, b101ew05-v0, b101ew05-v1, b133ew04, b133xw01 or unlisted
    panel: Datasheet,

    /// ftrace text, VCD or CSV; - is standard input
    file: PathBuf,

    /// Signals that are not called vdd, lvds, vled, pwm, en or dcr; ! or ~ inverts: vdd=D0,lvds=~D1
    #[arg(long, value_name = "CHANNEL=SIGNAL,...")]
    map: Option<ChannelMap>,

    /// Leave out the rules that a separate backlight device answers for
    #[arg(long)]
    separate_backlight: bool,

    /// Print JSON instead of a table
    #[arg(long)]
    json: bool,

    /// Draw the timing diagram
    #[arg(long, value_name = "OUT")]
    svg: Option<PathBuf>,
}

fn judge(arguments: &Arguments) -> Result<Report> {
    let sheet = if arguments.separate_backlight {
        arguments.panel.with_separate_backlight()
    } else {
        arguments.panel
    };
    let mut judge = Judge::new(&sheet);
    let map = arguments.map.clone().unwrap_or_default();
    let end = open(&arguments.file)
        .and_then(|file| lvds_check::read(file, &map, &mut |event| judge.see(event)))
        .with_context(|| arguments.file.display().to_string())?;

    let report = judge.finish(end);
    if let Some(path) = &arguments.svg {
        fs::write(path, diagram::draw(&report)).with_context(|| path.display().to_string())?;
    }
    Ok(report)
}

fn open(path: &Path) -> Result<Box<dyn Read>> {
    Ok(if path == Path::new("-") {
        Box::new(io::stdin())
    } else {
        Box::new(File::open(path)?)
    })
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let (text, mut json, status, error) = match judge(&arguments) {
        Ok(report) => {
            let (status, error) = match report.verdict() {
                Verdict::Kept => (0, None),
                Verdict::Broken => (1, None),
                Verdict::NotChecked => (CANNOT_JUDGE, Some(NOTHING_CHECKED.into())),
            };
            (report.to_string(), report.to_json(), status, error)
        }
        Err(error) => (
            String::new(),
            json!({}),
            CANNOT_JUDGE,
            Some(format!("{error:#}")),
        ),
    };
    if let Some(error) = &error {
        json["error"] = json!(error);
    }
    let output = if arguments.json {
        format!("{json:#}\n")
    } else {
        text
    };
    // A reader that has seen enough may close the pipe; the status still holds.
    let _ = io::stdout().write_all(output.as_bytes());
    if let Some(error) = error {
        eprintln!("lvds-check: {error}");
    }
    ExitCode::from(status)
}
