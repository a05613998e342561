// SPDX-License-Identifier: GPL-2.0

//! What only an oscilloscope shows.

mod common;

use common::{instruments::*, *};
use lvds_check::{Options, Report, Verdict};

/// With room for slow ramps.
const ROOMY: [f64; 10] = [
    40.0, 210.0, 50.0, 12.0, 100.0, 12.0, 12.0, 210.0, 5.0, 600.0,
];

fn scope(gaps: [f64; 10], period: i64, board: Board) -> Vec<u8> {
    scopes(&volts(&cycles(gaps, 20_000), period, board))
        .swap_remove(0)
        .1
}

fn report(gaps: [f64; 10], board: Board) -> Report {
    check(scope(gaps, 100, board), "").unwrap()
}

#[test]
fn rise_times_and_voltages() {
    for (board, expected) in [
        (BOARD, &[][..]),
        (
            Board {
                rise_ms: 9.5,
                vdd: 3.05,
                vled: 20.5,
                ..BOARD
            },
            &[],
        ),
        (
            Board {
                rise_ms: 11.0,
                ..BOARD
            },
            &["VDD rise time", "VLED rise time"],
        ),
        (
            Board {
                rise_ms: 0.2,
                ..BOARD
            },
            &["VDD rise time", "VLED rise time"],
        ),
        (Board { vdd: 2.8, ..BOARD }, &["VDD voltage"]),
        (Board { vdd: 5.0, ..BOARD }, &["VDD voltage"]),
        (Board { vled: 5.0, ..BOARD }, &["VLED voltage"]),
        (
            Board {
                vled: 24.0,
                noise: 0.1,
                ..BOARD
            },
            &["VLED voltage"],
        ),
    ] {
        let report = report(ROOMY, board);
        assert_eq!(broken(&report), expected, "\n{report}");
        assert!(
            (worst(&report, "VLED rise time") - board.rise_ms).abs() < 0.15,
            "{report}"
        );
        assert!(
            (worst(&report, "VDD voltage") - board.vdd).abs() < 0.02,
            "{report}"
        );
    }
    let five_volts = check_as("b089aw01", scope(ROOMY, 100, BOARD), "").unwrap();
    assert!(broken(&five_volts).contains(&"VLED voltage".into()));
}

#[test]
fn waits_count_from_where_the_sheets_do() {
    // A rail is at 10 % after 1 ms, and at 90 % after 9.
    let report = report(
        ROOMY,
        Board {
            rise_ms: 8.0,
            fall_ms: 80.0,
            noise: 0.0,
            ..BOARD
        },
    );
    for (rule, millis) in [
        ("VDD on to LVDS on", 40.0 - 9.0),
        ("LVDS on to VLED on", 210.0 + 1.0),
        ("VLED on to PWM on", 50.0 - 9.0),
        ("LVDS off to VDD off", 5.0 + 10.0),
        ("VDD off to VDD on", 600.0 - 90.0 + 1.0),
    ] {
        assert!(
            (worst(&report, rule) - millis).abs() < 0.3,
            "{rule}\n{report}"
        );
    }
    assert_eq!(broken(&report), [""; 0]);
}

#[test]
fn a_vdd_that_drains_slowly_has_no_off_time() {
    assert!(broken(&report(
        ROOMY,
        Board {
            fall_ms: 120.0,
            ..BOARD
        }
    ))
    .contains(&"VDD off to VDD on".into()));
}

#[test]
fn a_ramp_between_two_samples_is_not_judged() {
    let report = check(
        scope(
            ROOMY,
            2500,
            Board {
                rise_ms: 0.1,
                ..BOARD
            },
        ),
        "",
    )
    .unwrap();
    assert_eq!(report.verdict(), Verdict::Kept, "{report}");
    assert!(report
        .rules_with(Verdict::NotChecked)
        .contains(&"VDD rise time".into()));
}

#[test]
fn a_channel_that_only_hisses_has_no_edges() {
    for (offset, verdict) in [
        (0.0, None),
        (12.0, Some(Verdict::Kept)),
        (24.0, Some(Verdict::Broken)),
    ] {
        let mut samples = volts(
            &cycles(ROOMY, 20_000),
            500,
            Board {
                vled: 0.0,
                noise: 0.1,
                ..BOARD
            },
        );
        samples.iter_mut().for_each(|sample| sample.1[2] += offset);
        let report = check(&scopes(&samples)[0].1, "").unwrap();
        let voltage = report
            .findings
            .iter()
            .find(|finding| finding.name() == "VLED voltage");
        assert_eq!(
            voltage.map(|finding| finding.verdict()),
            verdict,
            "{report}"
        );
        assert!(
            report.to_string().contains("vled never changes"),
            "{report}"
        );
    }
}

#[test]
fn spikes_move_neither_the_levels_nor_the_edges() {
    let mut samples = volts(&cycles(ROOMY, 20_000), 100, BOARD);
    let mut rng = fastrand::Rng::with_seed(1);
    for (index, stretch) in samples.chunks_exact_mut(211).enumerate() {
        stretch[rng.usize(5..200)].1 = [[9.0, -4.0][index % 2]; 5];
    }
    let report = check(&scopes(&samples[1..])[0].1, "").unwrap();
    assert_eq!(broken(&report), [""; 0], "\n{report}");
    assert!(
        (worst(&report, "VDD voltage") - 3.3).abs() < 0.02
            && (worst(&report, "VDD rise time") - 2.0).abs() < 0.2
    );
}

#[test]
fn levels_can_be_given() {
    let mut samples = volts(&cycles(with_gap(1, 150.0), 20_000), 500, BOARD);
    samples.iter_mut().for_each(|sample| sample.1[1] /= 100.0);
    let file = &scopes(&samples)[0].1;
    let options = Options {
        levels: "lvds=0:0.033".parse().unwrap(),
        ..Options::default()
    };
    assert!(broken(&check_with(OWN_PANEL, file, &options).unwrap())
        .contains(&"LVDS on to VLED on".into()));
}
