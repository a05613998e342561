// SPDX-License-Identifier: GPL-2.0

//! The command, as a user or a script sees it.

mod common;

use common::{instruments::*, *};
use serde_json::Value;
use std::{fs, process::Command};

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
        (&hasty(), [OWN_PANEL, "capture"], 1, ""),
        (&good, [OWN_PANEL, "absent"], 2, "absent: No such file"),
        (&good, ["b999", "capture"], 2, "the panels are b089aw01"),
        (
            "Time [s],vdd\n0,1\n1,1\n",
            [OWN_PANEL, "capture"],
            2,
            "no timing or rise was checked",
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
fn strict_wants_every_rule_checked() {
    let whole = csv(&toggling(&cycles(GOOD, 0), 2000, 500));
    for (file, status, cause) in [
        (whole.clone(), 0, ""),
        (
            whole.replacen("lvds", "spare", 1),
            2,
            "not checked: VDD on to LVDS on",
        ),
        (hasty(), 1, ""),
    ] {
        let (code, _, errors, _) = run(&file, &[OWN_PANEL, "capture", "--strict"]);
        assert!(code == status && errors.contains(cause), "{code}: {errors}");
    }
}

#[test]
fn flags_that_make_no_sense_are_refused() {
    for flag in [
        "--noise=-1",
        "--noise=nan",
        "--levels=vdd=3:0",
        "--levels=vdd=0:inf",
        "--levels=x=0:1",
    ] {
        assert_eq!(run(&hasty(), &[OWN_PANEL, "capture", flag]).0, 2, "{flag}");
    }
    assert_eq!(
        run(
            &hasty(),
            &[OWN_PANEL, "capture", "--noise=0.1", "--levels=vdd=0:3.3"]
        )
        .0,
        1
    );
}

#[test]
fn the_diagram_has_limits_short_intervals_and_measured_ramps() {
    let svg = run(
        &csv(&cycles(with_gap(0, 0.012), 0)),
        &[OWN_PANEL, "capture"],
    )
    .3;
    for label in ["0.012 ms", "0 to 50 ms", "≥ 200 ms"] {
        assert!(svg.contains(label), "{label}");
    }

    let file = scopes(&volts(&cycles(GOOD, 0), 100, BOARD))
        .swap_remove(0)
        .1;
    let svg = run(&String::from_utf8(file).unwrap(), &[OWN_PANEL, "capture"]).3;
    let document = roxmltree::Document::parse(&svg).unwrap();
    let vdd = document
        .descendants()
        .filter_map(|node| node.attribute("points"))
        .find(|points| points.len() > 1000)
        .unwrap();
    let heights: std::collections::BTreeSet<&str> = vdd
        .split(' ')
        .filter_map(|point| point.split([',', '.']).nth(1))
        .collect();
    assert!(heights.len() > 12 && svg.contains("12.00 V"), "{heights:?}");
}

#[test]
fn a_broken_rule_has_its_limit_value_time_and_fix() {
    let (_, text, ..) = run(&hasty(), &[OWN_PANEL, "capture"]);
    let words = text.split_whitespace().collect::<Vec<_>>().join(" ");
    assert!(
        words.contains("LVDS on to VLED on at least 200 ms 150.00 ms 0.1550 s BROKEN likely fix: "),
        "{text}"
    );

    let json: Value =
        serde_json::from_str(&run(&hasty(), &[OWN_PANEL, "capture", "--json"]).1).unwrap();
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

    let json: Value = serde_json::from_str(&run("", &[OWN_PANEL, "capture", "--json"]).1).unwrap();
    assert_eq!(json["error"], "capture: the file is empty");
}

#[test]
fn the_diagram_has_text_labels_and_broken_intervals_in_red() {
    let svg = run(&hasty(), &[OWN_PANEL, "capture"]).3;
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

#[test]
fn only_a_diagram_is_overwritten() {
    let capture = hasty();
    let diagram = run(&capture, &[OWN_PANEL, "capture"]).3;
    for (old, status) in [
        (&capture[..], 2),
        ("<html><svg/></html>", 2),
        ("", 1),
        (&diagram, 1),
        ("<?xml version='1.0'?>\n<!-- mine -->\n<svg/>", 1),
    ] {
        let scratch = tempfile::tempdir().unwrap();
        let [first, second] = ["a.csv", "b.csv"].map(|name| scratch.path().join(name));
        fs::write(&first, old).unwrap();
        fs::write(&second, &capture).unwrap();
        let output = Command::new(PROGRAM)
            .args([OWN_PANEL, "--svg"])
            .args([&first, &second])
            .output()
            .unwrap();
        assert_eq!(output.status.code(), Some(status));
        assert_eq!(
            fs::read_to_string(first).unwrap(),
            if status == 2 { old } else { &diagram }
        );
    }
}

#[test]
fn no_escape_code_reaches_the_terminal() {
    let name = "a\u{1b}[2J\u{9b}31m";
    let file = hasty().replacen("pwm", name, 1);
    for flag in ["--noise=1", "--json", "--map=pwm=absent"] {
        let (_, output, errors, _) = run(&file, &[OWN_PANEL, "capture", flag]);
        assert!(
            (output.clone() + &errors).contains(r"a\u001b[2J\u009b31m"),
            "{output:?} {errors:?}"
        );
        if flag == "--json" {
            assert_eq!(
                serde_json::from_str::<Value>(&output).unwrap()["unused"][0],
                name
            );
        }
    }
}

#[test]
fn a_fix_is_given_only_where_it_can_apply() {
    // Every wait is wrong.
    let gaps = [90.0, 20.0, 2.0, 300.0, 100.0, 300.0, 2.0, 20.0, 90.0, 50.0];
    let trace = ftrace(&cycles(gaps, 0));
    let bound = ftrace_line(0, "tracing_mark_write: panel_auo_lvds is bound") + &trace;
    for (panel, file, names_the_driver, names_its_properties) in [
        ("b133xw01", &trace, true, true),
        ("b133xw01", &bound, false, true),
        (OWN_PANEL, &bound, false, true),
        (OWN_PANEL, &trace, false, false),
    ] {
        let (_, text, ..) = run(file, &[panel, "capture", "--map", GPIO_MAP]);
        assert_eq!(
            ["bind panel_auo_lvds", "compatible", "led-enable-gpios"]
                .map(|part| text.contains(part)),
            [names_the_driver, names_the_driver, names_its_properties],
            "{text}"
        );
        assert!(
            text.matches("likely fix: ").count() >= 7 && !text.contains("fix: \n"),
            "{text}"
        );
    }
}
