// SPDX-License-Identifier: GPL-2.0

//! A rule is kept only if the capture shows it, and broken only if the samples cannot explain it.

mod common;

use common::{instruments::*, *};
use fastrand::Rng;
use lvds_check::{Report, Verdict};

const ALL: [usize; 5] = [0, 1, 2, 3, 4];
/// With room for ramps of 2 ms.
const ROOMY: [f64; 10] = [
    20.0, 250.0, 30.0, 30.0, 200.0, 30.0, 30.0, 250.0, 20.0, 700.0,
];

/// Checks a B133XW01 capture with 1 ms between samples, after `change` has had each of them.
fn on_the_bench(gaps: [f64; 10], flags: &[&str], change: impl Fn(&mut [f64; 5])) -> (i32, String) {
    let mut samples = volts(
        &cycles(gaps, 20_000),
        1000,
        Board {
            noise: 0.004,
            ..BOARD
        },
    );
    samples.iter_mut().for_each(|sample| change(&mut sample.1));
    let file = scope_of(&samples, &ALL);
    command(
        &[("a", file.as_bytes())],
        &[&["b133xw01", "a"], flags].concat(),
    )
}

#[track_caller]
fn assert_result((code, text): (i32, String), status: i32, part: &str) {
    assert!(
        code == status && text.contains(part),
        "{code}, not {status} with '{part}':\n{text}"
    );
}

#[test]
fn a_capture_without_an_edge_proves_nothing() {
    for level in [[0.0; 5], [3.3, 3.3, 12.0, 3.3, 3.3]] {
        let result = on_the_bench(ROOMY, &[], |volts| *volts = level);
        assert!(
            result.1.contains("steady at") || level[0] == 0.0,
            "{}",
            result.1
        );
        assert_result(result, 2, "no timing or rise was checked");
    }
}

#[test]
fn a_probe_that_is_ten_times_off_is_read_or_named() {
    let mut hasty = ROOMY;
    hasty[1] = 100.0;
    assert_result(
        on_the_bench(hasty, &[], |volts| volts[1] /= 10.0),
        1,
        "LVDS on to LED_EN on at least 200 ms 160.00 ms",
    );
    for (channel, ratio) in [(0, 10.0), (0, 0.1), (2, 10.0), (4, 10.0)] {
        let flag = format!("{}={ratio}", NAMES[channel]);
        let change = |volts: &mut [f64; 5]| volts[channel] /= ratio;
        assert_result(
            on_the_bench(ROOMY, &[], change),
            2,
            &format!("--probe {flag}"),
        );
        assert_result(
            on_the_bench(ROOMY, &["--probe", &flag], change),
            0,
            "0 broken",
        );
    }
    assert_result(
        on_the_bench(ROOMY, &[], |volts| volts[4] = 0.33),
        2,
        "en reads 0.33 V",
    );
}

#[test]
fn a_link_that_stays_low_breaks_the_rules() {
    let result = on_the_bench(ROOMY, &[], |volts| volts[1] = 0.0);
    assert_result(result, 1, "BROKEN (out of order)");
    for (end, status) in [(0.045, 2), (0.08, 1)] {
        let file = format!("Time [s],vdd,lvds\n-0.1,0,0\n0,1,0\n{end},1,0\n");
        assert_result(
            command(&[("a", file.as_bytes())], &["b133xw01", "a"]),
            status,
            "VDD on to LVDS on",
        );
    }
}

#[test]
fn a_vdd_that_is_fed_through_the_inputs_has_no_off_time() {
    for floor in [0.5, 1.2, 2.2] {
        let result = on_the_bench(ROOMY, &[], |volts| volts[0] = volts[0].max(floor));
        assert_result(result, 1, "VDD off to VDD on at least 500 ms 0.00 ms");
    }
}

#[test]
fn an_input_must_reach_the_high_level_of_its_datasheet() {
    for (channel, name) in [(PWM, "PWM"), (4, "LED_EN")] {
        let result = on_the_bench(ROOMY, &[], |volts| volts[channel] *= 1.8 / 3.3);
        assert_result(
            result,
            1,
            &format!("{name} high voltage 2.5 to 5.5 V 1.80 V"),
        );
    }
}

#[test]
fn the_enable_pin_of_a_rail_has_no_voltage_rule() {
    let change = |volts: &mut [f64; 5]| volts[2] = if volts[2] > 1.0 { 3.3 } else { 0.0 };
    assert_result(on_the_bench(ROOMY, &[], change), 1, "VLED voltage");
    assert_result(
        on_the_bench(ROOMY, &["--enable-pin=vled"], change),
        0,
        "VLED on to PWM on",
    );
}

#[test]
fn a_value_near_its_limit_is_kept_only_if_a_sample_is_short() {
    for (period, gap, expected) in [
        (1000, 200.0, "200.00 ms 0.2400 s kept (resolution 1 ms)"),
        (1000, 199.0, "199.00 ms 0.2390 s not checked"),
        (10_000, 190.0, "190.00 ms 0.2300 s not checked"),
        (3000, 198.0, "198.00 ms 0.2400 s kept (resolution 3 ms)"),
        (
            20_000,
            180.0,
            "not checked (too few samples, resolution 20 ms)",
        ),
        (
            20_000,
            200.0,
            "not checked (too few samples, resolution 20 ms)",
        ),
        (20_000, 220.0, "220.00 ms 0.2600 s kept\n"),
        (20_000, 160.0, "160.00 ms 0.2000 s BROKEN"),
    ] {
        let mut gaps = ROOMY;
        gaps[1] = gap;
        let file = digital(&sampled(&cycles(gaps, 20_000)[..10], period), &ALL[1..3]);
        let (_, text) = command(&[("a", file.as_bytes())], &[OWN_PANEL, "a"]);
        let line = text
            .split_inclusive('\n')
            .find(|line| line.starts_with("LVDS on to VLED on"))
            .unwrap();
        assert!(line.contains(expected), "{text}");
    }
}

#[test]
fn an_aliased_pwm_is_not_checked_and_a_resolved_one_is() {
    for (pwm, sample, expected) in [
        (997, 2000, Verdict::NotChecked),
        (1000, 1900, Verdict::NotChecked),
        (1000, 100, Verdict::Kept),
        (20_000, 20, Verdict::Broken),
    ] {
        let edges = toggling(&cycles(ROOMY, 20_000)[..10], pwm, pwm / 2);
        let report = check_as("b133xw01", digital(&sampled(&edges, sample), &ALL), "").unwrap();
        assert_eq!(
            verdict_of(&report, "PWM frequency"),
            Some(expected),
            "{pwm}, {sample}\n{report}"
        );
        assert_eq!(
            broken(&report).len(),
            usize::from(expected == Verdict::Broken),
            "{report}"
        );
    }
}

fn digital(rows: &[(i64, [bool; 5])], channels: &[usize]) -> String {
    let samples: Vec<_> = rows
        .iter()
        .map(|(time, levels)| (*time as f64 / 1e6, levels.map(f64::from)))
        .collect();
    scope_of(&samples, channels)
        .replace(".000,", ",")
        .replace(".000\n", "\n")
        .replacen("TIME", "Time [s]", 1)
}

fn verdict_of(report: &Report, rule: &str) -> Option<Verdict> {
    report
        .findings
        .iter()
        .find(|finding| finding.name() == rule)
        .map(|finding| finding.verdict())
}

fn verdicts(report: &Report) -> Vec<(String, Verdict)> {
    report
        .findings
        .iter()
        .map(|finding| (finding.name(), finding.verdict()))
        .collect()
}

/// A board that keeps every rule of [`OWN_PANEL`], some of them narrowly.
fn good_gaps(rng: &mut Rng) -> [f64; 10] {
    let min = [0.0, 200.0, 10.0, 10.0, 50.0, 10.0, 10.0, 200.0, 0.0, 510.0];
    min.map(|min| min + [0.2, 3.0, 40.0][rng.usize(..3)] * (0.5 + rng.f64() / 2.0))
}

fn with_pwm(edges: &[Edge], rng: &mut Rng) -> Vec<Edge> {
    let period = rng.i64(1000..=5000);
    match rng.u8(..4) {
        0 => edges.into(),
        _ => toggling(edges, period, period * rng.i64(6..95) / 100),
    }
}

#[test]
fn an_unused_channel_never_changes_a_verdict() {
    for seed in 0..150 {
        let mut rng = Rng::with_seed(seed);
        let gaps = good_gaps(&mut rng).map(|gap| gap * [1.0, 1.0, 0.75][rng.usize(..3)]);
        let edges = with_pwm(&cycles(gaps, 20_000), &mut rng);
        let is_list = rng.bool();
        let rows = if is_list {
            rows(&edges)
        } else {
            sampled(&edges, rng.i64(1000..9000))
        };
        let half_period = [700, 9000, 250_000][rng.usize(..3)];

        let mut more = rows.clone();
        if is_list {
            let blinks = (rows[0].0..rows[rows.len() - 1].0).step_by(half_period as usize);
            more.extend(
                blinks.map(|time| (time, rows[rows.partition_point(|row| row.0 <= time) - 1].1)),
            );
            more.sort_by_key(|row| row.0);
        }
        let spare = more.iter().map(|&(time, levels)| {
            format!(
                "{},{},{}",
                time as f64 / 1e6,
                bits(levels),
                time / half_period % 2
            )
        });
        let with_spare = check(
            format!("Time [s],{},Channel 7\n{}", NAMES.join(","), lines(spare)),
            "",
        )
        .unwrap();
        let without = check(digital(&rows, &ALL), "").unwrap();
        assert_eq!(
            verdicts(&with_spare),
            verdicts(&without),
            "seed {seed}\n{with_spare}{without}"
        );
    }
}

/// A capture with channels dropped, its window cut, and a sample period between 0.2 and 60 ms.
struct Poorer {
    file: String,
    channels: Vec<usize>,
    window: [i64; 2],
    period: i64,
}

fn poorer(edges: &[Edge], rng: &mut Rng) -> Poorer {
    let period = (200.0 * 300f64.powf(rng.f64())) as i64;
    let kept = rng.usize(..5);
    let channels: Vec<usize> = ALL
        .into_iter()
        .filter(|&channel| channel == kept || rng.u8(..4) > 0)
        .collect();
    let rows = sampled(edges, period);
    let length = if rng.bool() {
        rows.len()
    } else {
        rng.usize(20..=rows.len())
    };
    let start = rng.usize(..=rows.len() - length);
    let rows = &rows[start..start + length];
    let file = if rng.bool() {
        digital(rows, &channels)
    } else {
        let high = [3.3, 3.3, 12.0, 3.3, 3.3];
        let mut noisy = |levels: [bool; 5]| {
            std::array::from_fn(|index| {
                f64::from(levels[index]) * high[index] + (rng.f64() - 0.5) / 20.0
            })
        };
        let samples: Vec<_> = rows
            .iter()
            .map(|&(time, levels)| (time as f64 / 1e6, noisy(levels)))
            .collect();
        scope_of(&samples, &channels)
    };
    Poorer {
        file,
        channels,
        window: [rows[0].0, rows[length - 1].0],
        period,
    }
}

#[test]
fn a_poorer_capture_never_fails_a_good_board() {
    for seed in 0..600 {
        let mut rng = Rng::with_seed(seed);
        let edges = with_pwm(&cycles(good_gaps(&mut rng), 20_000), &mut rng);
        let capture = poorer(&edges, &mut rng);
        for panel in [OWN_PANEL, "b101ew05"] {
            let report = check_as(panel, &capture.file, "").unwrap();
            // These rails rise in no time.
            let mut failed = broken(&report);
            failed.retain(|rule| !rule.ends_with("rise time"));
            assert_eq!(failed, [""; 0], "seed {seed}\n{report}");
        }
    }
}

#[test]
fn a_poorer_capture_never_keeps_a_rule_that_it_shows_broken() {
    let faults = [
        (0, 90.0, "VDD on to LVDS on"),
        (1, 150.0, "LVDS on to VLED on"),
        (2, 3.0, "VLED on to PWM on"),
        (3, 230.0, "PWM on to LED_EN on"),
        (5, 2.0, "LED_EN off to PWM off"),
        (7, 185.0, "VLED off to LVDS off"),
        (8, 60.0, "LVDS off to VDD off"),
        (9, 400.0, "VDD off to VDD on"),
    ];
    let mut shown = 0;
    for seed in 0..600 {
        let mut rng = Rng::with_seed(seed);
        let (mut gaps, (index, value, rule)) =
            (good_gaps(&mut rng), faults[rng.usize(..faults.len())]);
        gaps[index] = value;
        let edges = cycles(gaps, 20_000);
        let capture = poorer(&edges, &mut rng);
        let report = check(&capture.file, "").unwrap();
        assert_ne!(
            verdict_of(&report, rule),
            Some(Verdict::Kept),
            "seed {seed}\n{report}"
        );

        let is_seen = |edge: &Edge| {
            capture.channels.contains(&edge.1)
                && edge.0 > capture.window[0] + 20_000
                && edge.0 < capture.window[1] - 110_000
        };
        if capture.period <= 1000 && edges[index..=index + 1].iter().all(is_seen) && index != 5 {
            assert_eq!(
                verdict_of(&report, rule),
                Some(Verdict::Broken),
                "seed {seed}\n{report}"
            );
            shown += 1;
        }
    }
    assert!(shown > 30, "{shown}");
}

#[test]
fn one_sample_may_be_a_spike_and_two_cannot() {
    for (channel, count, is_analog) in (0..20).map(|case| (case % 5, 1 + case / 5 % 2, case >= 10))
    {
        let mut rows = sampled(&cycles(ROOMY, 20_000), 2000);
        // PWM and LED_EN may pause while the panel is lit, so they get theirs while it is off.
        let start = if channel >= PWM { 600 } else { 220 };
        rows[start..start + count]
            .iter_mut()
            .for_each(|row| row.1[channel] ^= true);
        let file = digital(&rows, &ALL);
        let file = if is_analog {
            file.replace(",1", ",3.3")
        } else {
            file
        };
        let report = check_as("b133xw01", file, "").unwrap();
        let mut failed = broken(&report);
        failed.retain(|rule| rule != "VLED voltage");
        assert_eq!(failed.is_empty(), count == 1, "{channel}\n{report}");
        assert_eq!(
            report.to_string().contains("may be only a spike"),
            count == 1,
            "{channel}\n{report}"
        );
    }
}
