// SPDX-License-Identifier: GPL-2.0

//! The flaws of real probing.

mod common;

use common::*;
use fastrand::Rng;
use lvds_check::{Options, Verdict};

const LVDS: usize = 1;

/// Inverts a channel for `width` microseconds.
fn disturb(edges: &mut Vec<Edge>, channel: usize, start: i64, width: i64) {
    let level = |edges: &[Edge], time| {
        edges
            .iter()
            .rfind(|edge| edge.1 == channel && edge.0 <= time)
            .is_some_and(|edge| edge.2)
    };
    let (before, after) = (level(edges, start), level(edges, start + width));
    for edge in edges
        .iter_mut()
        .filter(|edge| edge.1 == channel && (start + 1..=start + width).contains(&edge.0))
    {
        edge.2 ^= true;
    }
    edges.extend([(start, channel, !before), (start + width, channel, after)]);
    edges.sort_by_key(|edge| edge.0);
}

#[test]
fn noise_below_the_threshold_never_changes_a_verdict() {
    for seed in 0..700 {
        let mut rng = Rng::with_seed(seed);
        let mut gaps = [
            10.0, 215.0, 20.0, 20.0, 100.0, 20.0, 20.0, 215.0, 10.0, 530.0,
        ];
        let (index, value) = [
            (4, 100.0),
            (0, 56.0),
            (1, 194.0),
            (2, 5.0),
            (7, 194.0),
            (9, 504.0),
        ][rng.usize(..6)];
        gaps[index] = value;
        let clean = cycles(gaps, 0);
        let mut edges = match rng.u8(..4) {
            0 => clean.clone(),
            kind => toggling(&clean, 2000, [40, 200, 1500][usize::from(kind) - 1]),
        };
        let expected = broken(&check(csv(&edges), "").unwrap());

        // Bounce after some edges, and glitches anywhere.
        for &(time, channel, _) in &clean {
            if rng.bool() {
                disturb(&mut edges, channel, time + rng.i64(1..20), rng.i64(1..15));
            }
        }
        for slot in 0..20 {
            disturb(
                &mut edges,
                rng.usize(..5),
                slot * 90_000 + rng.i64(0..80_000),
                rng.i64(1..900),
            );
        }
        let report = check(csv(&edges), "").unwrap();
        assert_eq!(broken(&report), expected, "seed {seed}\n{report}");
        assert!(!report.notes.filtered.is_empty());
    }
}

#[test]
fn a_dropout_counts_unless_the_threshold_says_otherwise() {
    for (channel, rule) in [(0, "VDD off to VDD on"), (LVDS, "VLED off to LVDS off")] {
        let mut edges = cycles(GOOD, 0);
        disturb(&mut edges, channel, 280_000, 2000);
        assert!(broken(&check(csv(&edges), "").unwrap()).contains(&rule.into()));
        let report = check_with(
            OWN_PANEL,
            csv(&edges),
            &Options {
                noise: 3_000_000,
                ..Options::default()
            },
        )
        .unwrap();
        assert_eq!(report.verdict(), Verdict::Kept);
        assert!(
            report
                .to_string()
                .contains(&format!("noise: 1 on {}, up to 2 ms long", NAMES[channel])),
            "{report}"
        );
    }
}

#[test]
fn crosstalk_never_adds_up_to_an_edge() {
    for channel in [0, LVDS, 2, 4] {
        let mut edges = cycles(GOOD, 0);
        for time in (600_050..700_000).step_by(100) {
            edges.extend([(time, channel, true), (time + 2, channel, false)]);
        }
        edges.sort_by_key(|edge| edge.0);
        assert_eq!(
            check(csv(&edges), "").unwrap().verdict(),
            Verdict::Kept,
            "{channel}"
        );
    }
}

#[test]
fn a_link_is_on_while_its_aliased_clock_toggles() {
    for seed in 0..100 {
        let mut rng = Rng::with_seed(seed);
        let gap = [200.0, 170.0][seed as usize % 2];
        let mut edges = cycles(
            [1.0, gap, 12.0, 12.0, 100.0, 12.0, 12.0, 200.0, 1.0, 520.0],
            0,
        );
        let times: Vec<i64> = edges
            .iter()
            .filter(|edge| edge.1 == LVDS)
            .map(|edge| edge.0)
            .collect();
        edges.retain(|edge| edge.1 != LVDS || !edge.2);
        for run in times.chunks(2) {
            // A sample of a clock is a toss of a coin.
            edges.extend(
                (run[0]..run[1])
                    .step_by(500)
                    .map(|time| (time, LVDS, rng.bool())),
            );
        }
        edges.sort_by_key(|edge| edge.0);
        let report = check(csv(&edges), "").unwrap();
        let expected = if gap < 200.0 {
            &["LVDS on to VLED on"][..]
        } else {
            &[]
        };
        assert_eq!(broken(&report), expected, "seed {seed}\n{report}");
    }
}

#[test]
fn ringing_hides_neither_duty_nor_frequency() {
    for (high, expected) in [(100, &["PWM duty"][..]), (300, &[])] {
        let mut edges = toggling(&cycles(GOOD, 0), 5000, high);
        let rings: Vec<Edge> = edges
            .iter()
            .filter(|edge| edge.1 == PWM)
            .flat_map(|&(time, _, on)| [(time + 1, PWM, !on), (time + 2, PWM, on)])
            .collect();
        edges.extend(rings);
        edges.sort_by_key(|edge| edge.0);
        let report = check(csv(&edges), "").unwrap();
        assert_eq!(broken(&report), expected, "\n{report}");
        assert_eq!(worst(&report, "PWM frequency"), 200.0);
    }
}

#[test]
fn a_pulse_of_two_samples_may_be_two_and_a_half() {
    for (high, is_broken) in [(2, false), (1, true)] {
        let edges = toggling(&cycles(GOOD, 1), 50, high);
        let file = instruments::analysers(&edges[..], 100_000)
            .into_iter()
            .find(|file| file.0 == "DSView")
            .unwrap();
        let report = check_as("b133xw01", file.1, &file.2).unwrap();
        assert_eq!(report.verdict() == Verdict::Broken, is_broken, "{report}");
    }
}

#[test]
fn a_pwm_that_fades_is_on_from_its_first_pulse_to_its_last() {
    // The first duty, and what each period adds to it. The PWM starts 12 ms before LED_EN.
    for (first, step, expected) in [
        (0.06, 0.02, &[][..]),
        (0.01, 0.03, &["PWM duty"]),
        (0.0005, 0.0005, &["PWM duty"]),
    ] {
        for (after_vled, wait) in [(12.0, &[][..]), (2.0, &["VLED on to PWM on"])] {
            let edges = cycles(with_gap(2, after_vled), 0);
            let mut edges = toggling(&edges, 2000, 1);
            let pulses: Vec<_> = edges
                .iter_mut()
                .filter(|edge| edge.1 == PWM && !edge.2)
                .collect();
            let count = pulses.len() / 2;
            for (index, fall) in pulses.into_iter().enumerate() {
                let from_an_end = (index % count).min(count - 1 - index % count);
                fall.0 += (2000.0 * (first + step * from_an_end as f64)).round() as i64 - 1;
            }
            edges.sort_by_key(|edge| edge.0);
            let report = check(csv(&edges), "").unwrap();
            assert_eq!(broken(&report), [wait, expected].concat(), "\n{report}");
            assert_eq!(worst(&report, "VLED on to PWM on"), after_vled);
            assert_eq!(worst(&report, "PWM frequency"), 500.0);
        }
    }
}
