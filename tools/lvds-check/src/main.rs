// SPDX-License-Identifier: GPL-2.0

//! The `lvds-check` command.

use anyhow::{Context, Result};
use clap::Parser;
use lvds_check::{
    channel::event::MILLISECOND, channel::options::GivenLevels, diagram, Capture, ChannelMap,
    Datasheet, Nanos, Options, Report, Verdict,
};
use serde_json::json;
use std::{
    fs::{self, File},
    io::{self, Read, Write},
    path::{Path, PathBuf},
    process::ExitCode,
};

const CANNOT_CHECK: u8 = 2;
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

    /// A kernel trace as text, VCD, CSV or a sigrok session; - is standard input
    file: PathBuf,

    /// Which signal is vdd, lvds, vled, pwm, en or dcr, if its name does not say; ! or ~ inverts: vdd=D0,lvds=~D1
    #[arg(long, value_name = "CHANNEL=SIGNAL,...")]
    map: Option<ChannelMap>,

    /// Leave out the rules that a separate backlight device answers for
    #[arg(long)]
    separate_backlight: bool,

    /// Pulses shorter than this many milliseconds are noise [default: 1]
    #[arg(long, value_name = "MS", value_parser = noise_threshold)]
    noise: Option<Nanos>,

    /// An analog channel's two levels in volts, instead of those found: vdd=0:3.3
    #[arg(long, value_name = "CHANNEL=LOW:HIGH,...")]
    levels: Option<GivenLevels>,

    /// Exit with 2 unless every rule that applies was checked
    #[arg(long)]
    strict: bool,

    /// Print JSON instead of a table
    #[arg(long)]
    json: bool,

    /// Draw the timing diagram
    #[arg(long, value_name = "OUT")]
    svg: Option<PathBuf>,
}

fn noise_threshold(text: &str) -> Result<Nanos, &'static str> {
    let millis = text
        .parse::<f64>()
        .ok()
        .filter(|millis| (0.0..=100.0).contains(millis));
    Ok((millis.ok_or("it must be a number from 0 to 100")? * MILLISECOND as f64).round() as Nanos)
}

/// The exit status, and for status 2 the reason.
fn conclude(report: &Report, strict: bool) -> (u8, Option<String>) {
    let unchecked = report.rules_with(Verdict::NotChecked);
    match report.verdict() {
        Verdict::Broken => (1, None),
        Verdict::NotChecked => (
            CANNOT_CHECK,
            Some(report.notes.gap.clone().unwrap_or(NOTHING_CHECKED.into())),
        ),
        Verdict::Kept if strict && !unchecked.is_empty() => (
            CANNOT_CHECK,
            Some(format!(
                "--strict, and not checked: {}",
                unchecked.join(", ")
            )),
        ),
        Verdict::Kept => (0, None),
    }
}

fn check(arguments: &Arguments) -> Result<Report> {
    let datasheet = if arguments.separate_backlight {
        arguments.panel.with_separate_backlight()
    } else {
        arguments.panel
    };
    let options = Options {
        map: arguments.map.clone().unwrap_or_default(),
        noise: arguments.noise.unwrap_or(Options::default().noise),
        levels: arguments.levels.clone().unwrap_or_default(),
    };
    let mut capture = open(&arguments.file)
        .and_then(|file| Capture::open(file, &options))
        .with_context(|| arguments.file.display().to_string())?;

    let report = capture.check(&datasheet)?;
    if let Some(path) = &arguments.svg {
        fs::write(path, diagram::draw_measured(&report, &mut capture)?)
            .with_context(|| path.display().to_string())?;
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
    let (text, mut json, status, error) = match check(&arguments) {
        Ok(report) => {
            let (status, error) = conclude(&report, arguments.strict);
            (report.to_string(), report.to_json(), status, error)
        }
        Err(error) => (
            String::new(),
            json!({}),
            CANNOT_CHECK,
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
