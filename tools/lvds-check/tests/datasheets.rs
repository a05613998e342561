// SPDX-License-Identifier: GPL-2.0

//! Datasheet files: the built-in ones, and the user's own.

mod common;

use common::*;
use lvds_check::{rules::built_in_names, Datasheet};

const OWN: &str = include_str!("common/own-panel.toml");

#[test]
fn every_built_in_file_is_valid_and_named_in_the_help() {
    let (_, help) = command(&[], &["--help"]);
    assert!(built_in_names().len() >= 9);
    for name in built_in_names() {
        assert_eq!(name.parse::<Datasheet>().unwrap().name, name);
        assert!(help.contains(name), "{help}");
    }
}

#[test]
fn an_own_file_sets_the_rules_however_it_was_saved() {
    let capture = csv(&cycles(GOOD, 0));
    let stricter = OWN.replace(
        "lvds_on_to_backlight_on = { min = 200 }",
        "lvds_on_to_backlight_on.min = 450",
    );
    let windows = format!("\u{feff}{}", stricter.replace('\n', "\r\n"));
    let utf16: Vec<u8> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for (file, status) in [
        (OWN.as_bytes(), 0),
        (stricter.as_bytes(), 1),
        (windows.as_bytes(), 1),
        (&utf16, 1),
    ] {
        let (code, text) = command(
            &[("p320.toml", file), ("a", capture.as_bytes())],
            &["p320.toml", "a"],
        );
        assert!(code == status && text.contains("\np320: "), "{text}");
    }
}

#[test]
fn a_mistake_is_named_with_its_line_and_key() {
    for (right, wrong, expected) in [
        (
            "version = 1",
            "version = 2\nfuture = 1",
            "line 4: version: it is 2",
        ),
        ("version = 1", "", "missing field `version`"),
        (
            "\"vled\"",
            "\"pwm\"",
            "line 7: waits_counted_at: unknown variant `pwm`",
        ),
        (
            "min = 0, max = 50",
            "min = 60, max = 50",
            "line 8: vdd_on_to_lvds_on: min is 60",
        ),
        (
            "{ max = 50 }",
            "50",
            "line 11: lvds_off_to_vdd_off: invalid type: integer `50`, expected a limit",
        ),
        (
            "{ max = 50 }",
            "{}",
            "line 11: lvds_off_to_vdd_off: it needs min, max or both",
        ),
        (
            "{ max = 50 }",
            "{ maximum = 50 }",
            "line 11: lvds_off_to_vdd_off: unknown field `maximum`",
        ),
        (
            "{ min = 500 }",
            "{ min = -1 }",
            "line 12: vdd_off_to_vdd_on: -1 is not a number from 0",
        ),
        (
            "{ min = 500 }",
            "{ min = nan }",
            "line 12: vdd_off_to_vdd_on: NaN is not",
        ),
        ("min = 3.0", "min = 3,0", "line 15: volts: "),
        (
            "max_fall_time",
            "fall",
            "line 17: fall: unknown field `fall`",
        ),
        (
            "vdd_off_to_vdd_on = { min = 500 }",
            "",
            "line 6: [sequence]: missing field `vdd_off_to_vdd_on`",
        ),
    ] {
        let file = OWN.replacen(&format!("{right}\n"), &format!("{wrong}\n"), 1);
        let file = if file == OWN {
            OWN.replacen(right, wrong, 1)
        } else {
            file
        };
        let (code, text) = command(&[("own.toml", file.as_bytes())], &["own.toml", "absent"]);
        assert!(
            code == 2 && text.contains("own.toml: line") && text.contains(expected),
            "{text}"
        );
    }
}
