// SPDX-License-Identifier: GPL-2.0

//! Times that are printed with too few digits.

mod common;

use common::{instruments::*, *};
use lvds_check::Verdict;

/// Five significant digits: with an exponent, padded with zeros, and as `%g` prints them.
const FORMATS: [fn(f64) -> String; 3] = [
    |time| format!("{time:.4E}"),
    |time| format!("{time:.4}"),
    |time| format!("{time:.4e}").parse::<f64>().unwrap().to_string(),
];

fn file(rows: &[(i64, [bool; 5])], format: fn(f64) -> String) -> String {
    let rows = rows
        .iter()
        .map(|&(time, levels)| format!("{},{}", format(time as f64 / 1e6), bits(levels)));
    format!("Time [s],{}\n{}", NAMES.join(","), lines(rows))
}

#[test]
fn an_even_time_base_is_rebuilt_and_another_is_not_trusted() {
    for (format, period) in FORMATS
        .into_iter()
        .flat_map(|format| [95, 1000].map(|period| (format, period)))
    {
        let edges = toggling(&cycles(GOOD, 770_013)[2..8], period, period * 2 / 5);
        let even = sampled(&edges, 10);
        let report = check(file(&even, format), "").unwrap();
        let hertz = worst(&report, "PWM frequency");
        assert!((hertz * period as f64 / 1e6 - 1.0).abs() < 0.01, "{report}");
        assert_eq!(
            broken(&report).contains(&"PWM frequency".into()),
            period == 95,
            "{report}"
        );
        assert_eq!(
            (report.notes.sample_period, report.notes.rounding),
            (Some(10_000), None)
        );

        let mut with_a_hole = even.clone();
        with_a_hole.drain(100..600);
        for rows in [rows(&edges), with_a_hole] {
            let report = check(file(&rows, format), "").unwrap();
            let is = |verdict| report.rules_with(verdict).contains(&"PWM frequency".into());
            assert!(
                !is(if period == 95 {
                    Verdict::Kept
                } else {
                    Verdict::Broken
                }),
                "{report}"
            );
            assert!(
                report.to_string().contains("times rounded to: 0.1 ms"),
                "{report}"
            );
        }
    }
}

#[test]
fn rounding_is_the_resolution_of_a_list_of_changes() {
    // At 100 s, five digits are steps of 10 ms. The first wait reads as 190 ms.
    for (gap, verdict) in [
        (198.0, Verdict::NotChecked),
        (175.0, Verdict::Broken),
        (210.0, Verdict::Kept),
    ] {
        let rows = rows(&cycles(with_gap(1, gap), 100_001_000)[1..3]);
        let report = check(file(&rows, FORMATS[0]), "").unwrap();
        assert!(
            report
                .rules_with(verdict)
                .contains(&"LVDS on to VLED on".into()),
            "{report}"
        );
    }
}
