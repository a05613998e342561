// SPDX-License-Identifier: GPL-2.0

//! Kernel traces that start anywhere, or that lost events.

mod common;

use common::*;
use lvds_check::Verdict;

fn unmarked(edges: &[Edge]) -> String {
    edges
        .iter()
        .map(|&(time, channel, on)| {
            ftrace_line(time, &format!("gpio_value: {channel} set {}", u8::from(on)))
        })
        .collect()
}

#[test]
fn a_trace_that_starts_lit_shows_it() {
    for (off_time, expected) in [(520.0, &[][..]), (100.0, &["VDD off to VDD on"])] {
        let report = check(unmarked(&cycles(with_gap(9, off_time), 0)[5..15]), GPIO_MAP).unwrap();
        assert_eq!(broken(&report), expected, "\n{report}");
        assert_eq!(worst(&report, "VLED off to LVDS off"), 210.0);
    }
}

#[test]
fn a_probe_that_writes_off_is_no_power_cycle() {
    for (order, step) in [([0, 2, 4, 3, 1], 5000), ([4, 3, 2, 1, 0], 10)] {
        let probe: Vec<Edge> = order
            .into_iter()
            .zip(0..)
            .map(|(channel, index)| (index * step, channel, false))
            .collect();
        let report = check(unmarked(&[probe, cycles(GOOD, 100_000)].concat()), GPIO_MAP).unwrap();
        assert_eq!(report.verdict(), Verdict::Kept, "{report}");
    }
}

#[test]
fn a_regulator_that_goes_off_was_on() {
    let events = [
        (0, "regulator_disable_complete: name=vdd_lcd"),
        (100_000, "regulator_enable_complete: name=vdd_lcd"),
        (100_001, "regulator_enable_complete: name=vdd_3v3"),
    ];
    let report = check(
        events
            .map(|(time, event)| ftrace_line(time, event))
            .concat(),
        "",
    )
    .unwrap();
    assert_eq!(broken(&report), ["VDD off to VDD on"]);
    assert_eq!(report.notes.unused, ["vdd_3v3"]);
}

#[test]
fn nothing_is_judged_across_lost_events() {
    for notice in [
        "CPU:0 [LOST 12 EVENTS]",
        "CPU:0 [12 EVENTS DROPPED]",
        "CPU:3 [EVENTS DROPPED]",
        "  sh 12 [000] 0.1: PERF_RECORD_LOST lost 3",
    ] {
        for (gaps, verdict) in [
            (GOOD, Verdict::NotChecked),
            (with_gap(1, 150.0), Verdict::Broken),
        ] {
            let edges = cycles(gaps, 100_000);
            for first in 0..20 {
                for count in 1..=3.min(20 - first) {
                    let text = format!(
                        "{}{notice}\n{}",
                        unmarked(&edges[..first]),
                        unmarked(&edges[first + count..])
                    );
                    let report = check(text, GPIO_MAP).unwrap();
                    assert_eq!(report.verdict(), verdict, "{count} from {first}\n{report}");
                }
            }
        }
    }
}

#[test]
fn a_gap_goes_back_to_the_last_event_of_its_cpu() {
    let edges = cycles(GOOD, 100_000);
    // CPU 1 lost LVDS going off, and CPU 0 went on without it.
    let text = [
        unmarked(&edges[..8]).replace("[000]", "[001]"),
        unmarked(&edges[9..11]),
        "CPU:1 [LOST 1 EVENTS]\n".into(),
        unmarked(&edges[11..]),
    ];
    assert_eq!(
        check(text.concat(), GPIO_MAP).unwrap().verdict(),
        Verdict::NotChecked
    );
}

#[test]
fn a_duty_or_a_period_may_be_rounded_to_nanoseconds() {
    for (period, duty, expected) in [
        (83_333, 4166, &[][..]),
        (83_333, 4165, &["PWM duty"]),
        (100_000, 4999, &["PWM duty"]),
        (49_999, 9000, &["PWM frequency"]),
    ] {
        let event = format!(
            "pwm_apply: pwmchip0.0: period={period} duty_cycle={duty} polarity=0 enabled=1 err=0"
        );
        let report = check_as("b133xw01", ftrace_line(0, &event), "pwm=pwmchip0.0").unwrap();
        assert_eq!(broken(&report), expected, "\n{report}");
        assert_eq!(report.rules_with(Verdict::Kept).len(), 2 - expected.len());
    }
}
