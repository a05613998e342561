// SPDX-License-Identifier: GPL-2.0

//! What instruments save, and what they call things.

mod common;

use common::{instruments::*, *};
use fastrand::Rng;
use lvds_check::Verdict;

/// For each gap of [`GOOD`] that has a rule, a value that breaks it by several milliseconds.
const BREAKS: [(usize, f64); 9] = [
    (0, 58.0),
    (1, 190.0),
    (2, 4.0),
    (3, 190.0),
    (5, 4.0),
    (6, 190.0),
    (7, 192.0),
    (8, 56.0),
    (9, 480.0),
];

#[test]
fn another_layout_never_changes_a_verdict() {
    for seed in 0..10 {
        let mut rng = Rng::with_seed(seed);
        let mut gaps = GOOD.map(|gap| gap + 4.0 + 10.0 * rng.f64());
        if let Some(&(index, value)) = BREAKS.get(seed as usize % 10) {
            gaps[index] = value;
        }
        let edges = cycles(gaps, rng.i64(30_000..90_000));
        let expected = broken(&check(csv(&edges), "").unwrap());
        assert_eq!(expected.len(), usize::from(seed % 10 != 9));
        for (name, file, map) in every_layout(&edges, [400, 500][rng.usize(..2)]) {
            let report = check(file, &map).unwrap_or_else(|error| panic!("{name}: {error}"));
            assert_eq!(broken(&report), expected, "seed {seed}, {name}\n{report}");
            assert!(
                report.rules_with(Verdict::Kept).len() >= 9 && report.notes.gap.is_none(),
                "{name}\n{report}"
            );
            assert_eq!(report.notes.unused, [""; 0], "{name}");
        }
    }
}

#[test]
fn no_damage_to_any_layout_makes_a_reader_panic() {
    let files = every_layout(&cycles(GOOD, 30_000)[..10], 5000);
    let scraps = [
        "\n",
        ",",
        ";",
        "\"",
        "-",
        "$",
        "#",
        " ",
        ": ",
        "9999999999",
        "1e18",
        "\u{20ac}",
        "b1 ",
        "$end",
        "/",
        "X",
        "[",
        "e-",
    ];
    let mut checked = 0;
    for seed in 0..6000 {
        let mut rng = Rng::with_seed(seed);
        let (name, file, map) = &files[seed as usize % files.len()];
        let mut file = file.clone();
        for _ in 0..rng.usize(1..4) {
            // Half of it in the header, where the layouts differ.
            let end = if rng.bool() {
                file.len()
            } else {
                file.len().min(200)
            };
            let at = rng.usize(..end);
            match rng.u8(..3) {
                0 => file[at] = rng.u8(..),
                1 => drop(file.drain(at.max(1)..(at + rng.usize(1..40)).min(file.len()))),
                _ => drop(file.splice(at..at, scraps[rng.usize(..scraps.len())].bytes())),
            }
        }
        let options = lvds_check::Options {
            map: map.parse().unwrap(),
            ..Default::default()
        };
        if let Ok(mut capture) = lvds_check::Capture::open(&file[..], &options) {
            let report = capture.check(&OWN_PANEL.parse().unwrap()).unwrap();
            let svg = lvds_check::diagram::draw_measured(&report, &mut capture).unwrap();
            assert!(
                svg.contains(&report.summary()) && !svg.contains("NaN"),
                "seed {seed}, {name}"
            );
            checked += 1;
        }
    }
    assert!((500..5500).contains(&checked), "{checked}");
}

#[test]
fn names_from_sheets_and_schematics() {
    let channel = |name: &str| {
        let report = check(format!("Time [s],{name}\n0.5,0\n"), "").ok()?;
        Some(report.notes.columns[0].channel.name())
    };
    for (expected, names) in [
        (
            Some("vdd"),
            &[
                "VDD_3V3",
                "LCD VDD",
                "LCDVCC",
                "+3.3V_LCD",
                "PANEL_PWR_EN",
                "VDD [V]",
            ][..],
        ),
        (Some("lvds"), &["LVDS_EN", "LVDS CLK", "RxCLKIN+"]),
        (
            Some("vled"),
            &["VLED_12V", "LED_VCC", "BL_12V", "BL_PWR_EN"],
        ),
        (
            Some("pwm"),
            &["BL_PWM", "LED-PWM", "VPWM_EN", "LCD_BKLT_PWM"],
        ),
        (
            Some("en"),
            &["LED_EN", "BL_EN", "VLED_EN", "BLON", "Backlight enable"],
        ),
        (Some("dcr"), &["DCR_EN"]),
        (
            None,
            &[
                "BL_EN_N",
                "nLED_EN",
                "LVDS_EN#",
                "VDD_CORE",
                "VDD_1V8",
                "LVDS_VDD",
                "3V3",
                "LED",
                "Channel 0",
                "LCD_EN",
            ],
        ),
    ] {
        for name in names {
            assert_eq!(channel(name), expected, "{name}");
        }
    }
}

#[test]
fn two_candidates_need_a_map() {
    let file = |second| format!("Time [s],LED_EN,{second},spare\n0.5,0,0,0\n");
    assert!(check(file("BL_EN"), "")
        .unwrap_err()
        .contains("2 signals could be en (LED_EN, BL_EN): choose one with --map"));
    for (second, map) in [("BL_EN", "en=BL_EN"), ("en", "")] {
        let text = check(file(second), map).unwrap().to_string();
        assert!(
            text.contains(&format!("signals: en={second}\nunused: LED_EN, spare\n")),
            "{text}"
        );
    }
}

#[test]
fn a_measurement_is_allowed_one_sample_and_no_more() {
    for (period, gap, is_broken) in [
        (1000, 199.0, false),
        (1000, 198.0, true),
        (100, 199.9, false),
        (100, 199.8, true),
    ] {
        for (name, file, map) in analysers(&cycles(with_gap(1, gap), 20_000), period) {
            let is_sampled =
                ["sigrok without times", "WaveForms", "sigrok session"].contains(&name);
            let report = check(file, &map).unwrap();
            assert_eq!(
                report.verdict() == Verdict::Broken,
                is_broken || !is_sampled,
                "{name}, {gap}\n{report}"
            );
        }
    }
}

#[test]
fn nothing_is_checked_across_a_gap_in_the_capture() {
    for (gaps, verdict) in [
        (GOOD, Verdict::NotChecked),
        (with_gap(7, 150.0), Verdict::Broken),
    ] {
        // The first LVDS edge is in the gap.
        let text = csv(&cycles(gaps, 0))
            .replace("0.005000000,1,1,0,0,0", "0.001,X,X,X,X,X\n0.1,1,1,0,0,0");
        let report = check(text, "").unwrap();
        assert_eq!(
            (report.verdict(), worst(&report, "LVDS on to VLED on")),
            (verdict, 210.0),
            "{report}"
        );
        assert!(report.to_string().contains("gap after 0 s"), "{report}");
    }
}

#[test]
fn an_archive_that_unpacks_too_far_is_refused_unread() {
    let honest = session(&[[false; 5]; 1200], "1 kHz");
    // The size of the last entry, in the central directory.
    let size = honest
        .windows(4)
        .rposition(|bytes| bytes == b"PK\x01\x02")
        .unwrap()
        + 24;
    for (declared, cause) in [
        (0x4000_0000u32, "beyond the limit of 1073741824"),
        (10, "logic-1-12"),
    ] {
        let mut archive = honest.clone();
        archive[size..size + 4].copy_from_slice(&declared.to_le_bytes());
        let error = check(archive, "").unwrap_err();
        assert!(error.contains(cause), "{error}");
    }
    assert!(check(zip(&[("other", b"")]), "")
        .unwrap_err()
        .contains("not a sigrok session"));
}
