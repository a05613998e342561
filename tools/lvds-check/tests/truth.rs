// SPDX-License-Identifier: GPL-2.0

//! Random boards whose every figure is known, as random instruments would capture them.

mod common;

use common::*;
use fastrand::Rng;
use lvds_check::Verdict;
use std::{collections::BTreeMap, fmt::Write};

/// Returns a figure that mostly keeps `min` to `max`, often narrowly, and sometimes does not.
fn figure(rng: &mut Rng, min: f64, max: f64) -> f64 {
    let (near, far) = (0.06 * rng.f64(), 0.7 * rng.f64());
    match rng.u8(..16) {
        0 => min * (1.0 - near),
        1 => min * (1.0 - far),
        2 => max * (1.0 + near),
        3 => max * (1.0 + far),
        4..=6 => min * (1.0 + near),
        7..=9 => max * (1.0 - near),
        _ => min + (max - min) * rng.f64(),
    }
}

/// All times are in milliseconds.
#[derive(Debug)]
struct Rail {
    volts: f64,
    is_rc: bool,
    rise: f64,
    fall: f64,
    /// When it passes 90 %: up, down, and up again.
    edges: [f64; 3],
    /// From when to when it has another voltage.
    away: (f64, f64, f64),
}

impl Rail {
    fn new(rng: &mut Rng, min: f64, max: f64, longest_fall: f64) -> Self {
        let volts = figure(rng, min, max).clamp(min * 0.8, max * 1.3);
        Self {
            volts,
            is_rc: rng.bool(),
            rise: figure(rng, 0.5, 10.0),
            fall: if rng.u8(..6) == 0 {
                100.0 * rng.f64() + 1.0
            } else {
                figure(rng, 0.5, longest_fall)
            },
            edges: [0.0; 3],
            away: (0.0, 0.0, volts),
        }
    }

    fn at(&self, time: f64) -> f64 {
        // How far a ramp has come, `since` its 10 % point.
        let progress = |since: f64, length: f64| match self.is_rc {
            true => (1.0 - 0.9 * 9f64.powf(-since / length)).max(0.0),
            false => (0.1 + 0.8 * since / length).clamp(0.0, 1.0),
        };
        let [first, second] =
            [0, 2].map(|index| progress(time - self.edges[index] + self.rise, self.rise));
        let share = first * (1.0 - progress(time - self.edges[1], self.fall)) + second;
        share.min(1.0)
            * if (self.away.0..self.away.1).contains(&time) {
                self.away.2
            } else {
                self.volts
            }
    }
}

/// The lowest and the highest value that a rule truly has. Where that cannot be known from the
/// pins, the two are swapped.
type Truth = BTreeMap<&'static str, [f64; 2]>;

#[derive(Debug)]
struct Board {
    rails: [Rail; 2],
    /// For LVDS and LED_EN.
    lines: [[f64; 2]; 2],
    pulses: Vec<[f64; 2]>,
    end: f64,
}

impl Board {
    /// `sample` is the instrument's period. No instrument can show a fault that is much shorter.
    /// The second truth has the few rules of which even a perfect reader sees less.
    fn new(rng: &mut Rng, sample: f64, is_analog: bool) -> (Self, [Truth; 2]) {
        let [mut vdd, mut vled] = [
            Rail::new(rng, 3.0, 3.6, 10.0),
            Rail::new(rng, 5.5, 21.0, 80.0),
        ];
        if !is_analog {
            (vdd.rise, vdd.fall, vled.rise) = (0.0, 0.0, 0.0);
        }
        let (mut truth, mut seen) = (Truth::new(), Truth::new());
        let mut wait = |rng: &mut Rng, name, min, max| {
            let value = figure(rng, min, max);
            truth.insert(name, [value; 2]);
            value
        };
        vdd.edges[0] = 40.0 + 10.0 * rng.f64();
        let lvds_on = vdd.edges[0] + wait(rng, "VDD on to LVDS on", 1.0, 50.0);
        vled.edges[0] = lvds_on + wait(rng, "LVDS on to VLED on", 200.0, 230.0) + vled.rise;
        let pwm_on = vled.edges[0] + wait(rng, "VLED on to PWM on", 10.0, 180.0);
        let en_on = pwm_on + wait(rng, "PWM on to LED_EN on", 10.0, 180.0);
        let en_off = en_on + 250.0;
        let stop = en_off + wait(rng, "LED_EN off to PWM off", 10.0, 180.0);
        vled.edges[1] = stop + wait(rng, "PWM off to VLED off", 10.0, 180.0);
        let lvds_off = vled.edges[1] + wait(rng, "VLED off to LVDS off", 200.0, 230.0);
        vdd.edges[1] = lvds_off + wait(rng, "LVDS off to VDD off", 1.0, 50.0);
        let min = if is_analog { 500.0 } else { 510.0 };
        vdd.edges[2] =
            vdd.edges[1] + vdd.fall + wait(rng, "VDD off to VDD on", min, 550.0) + vdd.rise;
        vled.edges[2] = 1e6;
        truth.insert("inputs high without VDD", [0.0; 2]);
        truth.insert("VLED on to LED_EN on", [en_on - vled.edges[0]; 2]);
        truth.insert("LED_EN off to VLED off", [vled.edges[1] - en_off; 2]);

        let mut pulses = vec![[pwm_on, stop]];
        if rng.u8(..4) > 0 {
            let hertz = if sample < 0.015 && rng.u8(..4) == 0 {
                10_500.0
            } else {
                figure(rng, 200.0, 1000.0).max(100.0)
            };
            // A faster PWM may look like any other.
            let period = (1000.0 / hertz).max(if sample > 0.1 { 1.0 } else { 0.0 });
            let duty = figure(rng, 0.05, 0.5);
            let first = if rng.bool() {
                duty
            } else {
                duty.min(figure(rng, 0.05, 0.06))
            };
            let fade = 20.0 + 100.0 * rng.f64();
            let starts = (0..)
                .map(|index| pwm_on + f64::from(index) * period)
                .take_while(|&start| start < stop);
            let width =
                |start: f64| period * (first + (duty - first) * ((start - pwm_on) / fade).min(1.0));
            pulses = starts
                .map(|start| [start, (start + width(start)).min(stop)])
                .collect();
            truth.insert("PWM frequency", [1000.0 / period; 2]);
            truth.insert("PWM duty", [100.0 * first, 100.0 * duty]);
            // A slow fade is averaged over 16 periods.
            seen.insert(
                "PWM duty",
                [100.0 * width(pwm_on + 16.0 * period) / period, 100.0 * duty],
            );
            // It may have stopped anywhere in its last pause. No sample may hit a last pulse that is cut short.
            let [rose, fell] = pulses[pulses.len() - 1];
            let fell_as_seen = if fell - rose < sample {
                pulses[pulses.len() - 2][1]
            } else {
                fell
            };
            for (truth, fell) in [(&mut truth, fell), (&mut seen, fell_as_seen)] {
                truth.insert(
                    "LED_EN off to PWM off",
                    [rose + period - en_off, fell - en_off],
                );
                truth.insert(
                    "PWM off to VLED off",
                    [vled.edges[1] - fell, vled.edges[1] - rose - period],
                );
            }
        }

        for (rail, [rise, voltage]) in [
            (&mut vdd, ["VDD rise time", "VDD voltage"]),
            (&mut vled, ["VLED rise time", "VLED voltage"]),
        ] {
            if rng.u8(..3) == 0 {
                let start = en_on + 60.0 + 50.0 * rng.f64();
                rail.away = (
                    start,
                    start + 3.0 * sample.max(1.0) + 40.0 * rng.f64(),
                    rail.volts * (0.6 + 0.8 * rng.f64()),
                );
            }
            truth.insert(rise, [rail.rise; 2]);
            truth.insert(
                voltage,
                [rail.volts.min(rail.away.2), rail.volts.max(rail.away.2)],
            );
        }
        truth.insert("VDD fall time", [vdd.fall; 2]);
        truth.extend(["PWM high voltage", "LED_EN high voltage"].map(|name| (name, [3.3; 2])));
        let board = Self {
            end: vdd.edges[2] + 25.0,
            rails: [vdd, vled],
            lines: [[lvds_on, lvds_off], [en_on, en_off]],
            pulses,
        };
        (board, [truth, seen])
    }

    fn levels(&self, time: f64) -> [bool; 5] {
        let is_within = |[on, off]: [f64; 2]| (on..off).contains(&time);
        let [vdd, vled] = self
            .rails
            .each_ref()
            .map(|rail| is_within([rail.edges[0], rail.edges[1]]) || time >= rail.edges[2]);
        let pulse = self
            .pulses
            .get(self.pulses.partition_point(|pulse| pulse[1] <= time));
        [
            vdd,
            is_within(self.lines[0]),
            vled,
            pulse.copied().is_some_and(is_within),
            is_within(self.lines[1]),
        ]
    }

    /// Lists only the changes if `sample` is zero.
    fn capture(&self, rng: &mut Rng, sample: f64, is_analog: bool) -> String {
        let mut times: Vec<f64> = if sample > 0.0 {
            (0..(self.end / sample) as u32)
                .map(|index| f64::from(index) * sample)
                .collect()
        } else {
            let rails = self
                .rails
                .iter()
                .flat_map(|rail| rail.edges)
                .filter(|&time| time < self.end);
            rails
                .chain(
                    [
                        self.lines.as_flattened(),
                        self.pulses.as_flattened(),
                        &[0.0, self.end],
                    ]
                    .concat(),
                )
                .collect()
        };
        times.sort_by(f64::total_cmp);
        let (digits, start) = (
            [4, 4, 9][rng.usize(..3)],
            [0.0, -900.0, 3000.0][rng.usize(..3)],
        );
        // Of the swing. An oscilloscope with steps always has some noise too.
        let (noise, step) =
            [(0.0, 1e-4), (0.004, 1e-4), (0.004, 0.006), (0.015, 0.024)][rng.usize(..4)];
        let mut file = format!("Time [s],{}\n", NAMES.join(","));
        for time in times {
            write!(file, "{:.digits$E}", (start + time) / 1000.0).unwrap();
            for (index, level) in self.levels(time).into_iter().enumerate() {
                if is_analog {
                    let rail = self.rails.get(index / 2).filter(|_| index % 2 == 0);
                    let (swing, volts) = rail.map_or((3.3, 3.3 * f64::from(level)), |rail| {
                        (rail.volts, rail.at(time))
                    });
                    let normal = (-2.0 * (1.0 - rng.f64()).ln()).sqrt()
                        * (std::f64::consts::TAU * rng.f64()).cos();
                    let steps = ((volts / swing + noise * normal) / step).round();
                    write!(file, ",{}e-4", (steps * step * swing * 1e4) as i64).unwrap();
                } else {
                    file += if level { ",1" } else { ",0" };
                }
            }
            file += "\n";
        }
        file
    }
}

#[test]
fn no_verdict_contradicts_the_truth() {
    let count = std::env::var("CAPTURES").map_or(400, |count| count.parse().unwrap());
    let (mut wrong, mut decided) = (Vec::new(), BTreeMap::<_, [u64; 2]>::new());
    for seed in 0..count {
        let mut rng = Rng::with_seed(seed);
        let (is_analog, sample) = match rng.u8(..20) {
            0 => (false, 0.013),
            1..=4 => (false, 0.0),
            kind => (kind >= 8, 0.08 * 125f64.powf(rng.f64())),
        };
        let (board, [truth, seen]) = Board::new(&mut rng, sample, is_analog);
        let report = check(board.capture(&mut rng, sample, is_analog), "").unwrap();
        for finding in &report.findings {
            let (name, limit) = (finding.name(), finding.rule.limit);
            let misses_by = |truth: &Truth| {
                truth
                    .get(&name[..])
                    .map(|[low, high]| (limit.min - low).max(high - limit.max))
            };
            let is_right = match finding.verdict() {
                Verdict::NotChecked => continue,
                Verdict::Broken => misses_by(&truth) > Some(0.0),
                Verdict::Kept => {
                    // The report shows a value, and how far the truth may be from it.
                    let worst = finding.worst().unwrap();
                    let shown = (limit.min - worst.value)
                        .max(worst.value - limit.max)
                        .max(0.0);
                    misses_by(&seen)
                        .or(misses_by(&truth))
                        .is_some_and(|miss| miss <= shown + worst.resolution + 0.002)
                }
            };
            if !is_right {
                let line = report
                    .to_string()
                    .lines()
                    .find(|line| line.starts_with(&name))
                    .unwrap()
                    .to_owned();
                wrong.push(format!(
                    "seed {seed}, {sample:.3} ms: {line}, truly {:.3?}",
                    truth.get(&name[..])
                ));
            }
            decided.entry(name).or_default()[usize::from(finding.verdict() == Verdict::Broken)] +=
                1;
        }
    }
    assert!(
        wrong.is_empty(),
        "{} are wrong:\n{}",
        wrong.len(),
        wrong.join("\n")
    );
    // "Not checked" is never wrong, so it must not be the answer to everything.
    decided.retain(|name, _| {
        !["high", "VLED on to LED_EN", "LED_EN off to VLED"]
            .iter()
            .any(|part| name.contains(part))
    });
    assert!(
        decided.len() == 16
            && decided
                .values()
                .flatten()
                .all(|&times| times >= count / 200),
        "{decided:#?}"
    );
}
