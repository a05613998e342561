// SPDX-License-Identifier: GPL-2.0

//! The command, as a user or a script sees it.

mod common;

use common::*;
use serde_json::Value;
use std::{
    fs,
    io::{BufWriter, Write},
    process::{Command, Stdio},
};

const PROGRAM: &str = env!("CARGO_BIN_EXE_lvds-check");

/// Exit status, output, errors, and the diagram.
fn run(file: &str, arguments: &[&str]) -> (i32, String, String, String) {
    let scratch = tempfile::tempdir().unwrap();
    fs::write(scratch.path().join("capture"), file).unwrap();
    let output = Command::new(PROGRAM)
        .args(arguments)
        .args(["--svg", "out.svg"])
        .current_dir(&scratch)
        .output()
        .unwrap();
    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    (
        output.status.code().unwrap(),
        stdout,
        stderr,
        fs::read_to_string(scratch.path().join("out.svg")).unwrap_or_default(),
    )
}

fn hasty() -> String {
    let mut gaps = GOOD;
    gaps[1] = 150.0;
    csv(&cycles(gaps, 0))
}

#[test]
fn exit_statuses() {
    let good = csv(&cycles(GOOD, 0));
    for (file, arguments, status, cause) in [
        (&good[..], ["auo,B101EW05", "capture"], 0, ""),
        (&hasty(), ["b101ew05", "capture"], 1, ""),
        (&good, ["b101ew05", "absent"], 2, "absent: No such file"),
        (&good, ["b999", "capture"], 2, "the panels are b089aw01"),
        (
            "Time [s],vdd\n0,1\n1,1\n",
            ["b101ew05", "capture"],
            2,
            "no rule could be checked",
        ),
    ] {
        let (code, _, errors, _) = run(file, &arguments);
        assert!(
            code == status && errors.contains(cause) && errors.is_empty() == cause.is_empty(),
            "{code}: {errors}"
        );
    }
}

#[test]
fn a_broken_rule_has_its_limit_value_time_and_fix() {
    let (_, text, ..) = run(&hasty(), &["b101ew05", "capture"]);
    let words = text.split_whitespace().collect::<Vec<_>>().join(" ");
    assert!(
        words.contains("LVDS on to VLED on at least 200 ms 150.00 ms 0.1550 s BROKEN likely fix: "),
        "{text}"
    );

    let json: Value =
        serde_json::from_str(&run(&hasty(), &["b101ew05", "capture", "--json"]).1).unwrap();
    let rule = &json["rules"][1];
    assert_eq!(
        [&json["verdict"], &rule["verdict"], &rule["rule"]],
        ["broken", "broken", "LVDS on to VLED on"]
    );
    assert_eq!(
        [&rule["min"], &rule["worst"], &rule["at_seconds"]],
        [200.0, 150.0, 0.155]
    );
    assert!(rule["max"].is_null() && rule["fix"].is_string());

    let json: Value = serde_json::from_str(&run("", &["b101ew05", "capture", "--json"]).1).unwrap();
    assert_eq!(json["error"], "capture: the file is empty");
}

#[test]
fn the_diagram_has_text_labels_and_broken_intervals_in_red() {
    let svg = run(&hasty(), &["b101ew05", "capture"]).3;
    let document = roxmltree::Document::parse(&svg).unwrap();
    let texts = |colour| -> Vec<&str> {
        let nodes = document
            .descendants()
            .filter(|node| node.has_tag_name("text") && node.attribute("fill") == Some(colour));
        nodes
            .filter_map(|node| node.text())
            .map(str::trim)
            .collect()
    };
    assert_eq!(
        texts("#d00000"),
        ["150.0 ms", "150.0 ms", "broken: LVDS on to VLED on"]
    );
    for label in [
        "VDD", "LVDS", "VLED", "PWM", "LED_EN", "5.0 ms", "12.0 ms", "210.0 ms", "520.0 ms",
    ] {
        assert!(texts("#222222").contains(&label), "{label}");
    }
}

fn usage_of(process: u32) -> Option<(u64, u64)> {
    let [status, stat] = ["status", "stat"]
        .map(|file| fs::read_to_string(format!("/proc/{process}/{file}")).unwrap());
    let kilobytes = status.split_once("VmHWM:")?.1.split_whitespace().next()?;
    Some((
        kilobytes.parse().ok()?,
        stat.split(' ').nth(13)?.parse().ok()?,
    ))
}

/// Pipes in samples at 100 kHz with a toggling PWM; returns peak kilobytes and CPU ticks.
fn stream(samples: i64) -> (u64, u64) {
    let mut child = Command::new(PROGRAM)
        .args(["b101ew05", "-"])
        .stdin(Stdio::piped())
        .stdout(Stdio::null())
        .spawn()
        .unwrap();
    let mut input = BufWriter::new(child.stdin.take().unwrap());
    writeln!(input, "Time [us],{}", NAMES.join(",")).unwrap();
    let cycle: Vec<(i64, String)> = rows(&toggling(&cycles(GOOD, 20_000), 1000, 500))
        .into_iter()
        .map(|(time, levels)| (time, bits(levels)))
        .collect();
    for time in (0..samples).map(|sample| sample * 10) {
        let row = cycle.partition_point(|row| row.0 <= time % 2_500_000) - 1;
        writeln!(input, "{time},{}", cycle[row].1).unwrap();
    }
    input.flush().unwrap();

    let usage = usage_of(child.id()).unwrap();
    drop(input);
    assert!(child.wait().unwrap().success());
    usage
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "reads /proc")]
fn ten_million_samples_take_little_memory_and_linear_time() {
    let ((_, few), (kilobytes, many)) = (stream(1_000_000), stream(10_000_000));
    assert!(
        kilobytes < 50_000 && many < 25 * few.max(5),
        "{kilobytes} kB, {few} and {many} ticks"
    );
}
