// SPDX-License-Identifier: GPL-2.0

use super::fake_board::{Bench, FakeBoard};
use crate::logic::{
    catalog::{Model, MODELS, STRICTEST_DELAYS},
    power::{duty::periods, hardware::Line, sequence::Sequencer},
    units::Nanos,
};
use fastrand::Rng;
use lvds_check::{signal::MILLISECOND, Change, Channel, Datasheet, Verdict};
use std::{
    cell::{RefCell, RefMut},
    rc::Rc,
};

const OWN_BACKLIGHT: [Line; 4] = [Line::VddSupply, Line::Vled, Line::Pwm, Line::LedEnable];

/// The DRM core and a bridge, with the core's habit of skipping steps after a failure.
struct Host {
    sequencer: Sequencer<FakeBoard>,
    board: FakeBoard,
    sheet: Datasheet,
    prepared: bool,
    enabled: bool,
}

impl Host {
    fn new(model: &Model, mut bench: Bench) -> Self {
        let mut sheet: Datasheet = model.name.parse().unwrap();
        if bench.separate_backlight.is_some() {
            sheet = sheet.with_separate_backlight();
        }
        bench.record(
            Channel::Lvds,
            Change::Initial(bench.on.contains(&Line::VddSupply)),
        );
        let board = FakeBoard(Rc::new(RefCell::new(bench)));
        let period = model
            .led_driver
            .map_or(Nanos(1), |led| periods(led.pwm).min);
        let mut sequencer = Sequencer::take_over(board.clone(), model.delays, period).unwrap();
        sequencer.configure(model.delays, period, 200);
        Self {
            sequencer,
            board,
            sheet,
            prepared: false,
            enabled: false,
        }
    }

    /// A dark panel, long after boot, with all its lines or else a separate backlight.
    fn typical(model: &Model) -> Self {
        let (lines, separate_backlight) = match model.led_driver {
            Some(_) => (OWN_BACKLIGHT.to_vec(), None),
            None => (vec![Line::VddSupply], Some(false)),
        };
        Self::new(
            model,
            Bench {
                now: 5000 * MILLISECOND,
                lines,
                separate_backlight,
                ..Bench::default()
            },
        )
    }

    fn bench(&self) -> RefMut<'_, Bench> {
        self.board.0.borrow_mut()
    }

    fn on(&mut self) {
        self.prepared = self.prepared || self.sequencer.prepare().is_ok();
        // A real host sends LVDS even to an unpowered panel, which no driver can prevent.
        self.bench()
            .record(Channel::Lvds, Change::edge(self.prepared));
        if !self.enabled && self.sequencer.enable().is_ok() {
            self.enabled = true;
            self.bench().set_separate_backlight(true);
        }
    }

    fn off(&mut self) {
        if std::mem::take(&mut self.enabled) {
            self.bench().set_separate_backlight(false);
            self.sequencer.disable();
        }
        self.bench().record(Channel::Lvds, Change::edge(false));
        if std::mem::take(&mut self.prepared) {
            self.sequencer.unprepare();
        }
    }

    fn milliseconds(&mut self, step: fn(&mut Self)) -> i64 {
        let start = self.bench().now;
        step(self);
        (self.bench().now - start) / MILLISECOND
    }

    fn broken(&self) -> Vec<String> {
        self.bench().report(&self.sheet).rules_with(Verdict::Broken)
    }
}

fn model(name: &str) -> &'static Model {
    MODELS.iter().find(|model| model.name == name).unwrap()
}

#[test]
fn each_model_takes_exactly_its_floor() {
    for (name, up, down, off_time) in [
        ("B089AW01", 250, 110, 1010),
        ("B101EW05", 220, 220, 510),
        ("B133EW04", 200, 200, 410),
        ("B133XW01", 220, 220, 510),
    ] {
        let mut host = Host::typical(model(name));
        let times = [Host::on, Host::off, Host::on].map(|step| host.milliseconds(step));
        assert_eq!(times, [up, down, off_time + up], "{name}");
        assert_eq!(
            host.bench().report(&host.sheet).verdict(),
            Verdict::Kept,
            "{name}"
        );
    }
}

#[test]
fn time_that_has_passed_is_not_waited_again() {
    let mut host = Host::typical(model("B101EW05"));
    host.on();
    host.sequencer.set_backlight(0, false).unwrap();
    host.bench().now += 150 * MILLISECOND;
    assert_eq!(host.milliseconds(Host::off), 50);
    host.bench().now += 500 * MILLISECOND;
    assert_eq!(host.milliseconds(Host::on), 10);
}

#[test]
fn an_unlisted_panel_gets_the_strictest_of_each_rule() {
    let mut host = Host::typical(model("B101EW05"));
    host.sequencer
        .configure(STRICTEST_DELAYS, Nanos(2_000_000), 1);
    host.sheet = "unlisted".parse().unwrap();
    assert_eq!(
        [Host::on, Host::off, Host::on].map(|step| host.milliseconds(step)),
        [250, 220, 1260]
    );
    assert_eq!(host.broken(), [""; 0]);
}

#[test]
fn the_judge_notices_another_model_s_delays() {
    let mut host = Host::typical(model("B101EW05"));
    host.sheet = "b089aw01".parse().unwrap();
    [Host::on, Host::off, Host::on]
        .iter()
        .for_each(|step| step(&mut host));
    assert_eq!(host.broken(), ["VDD on to LVDS on", "VDD off to VDD on"]);
}

#[test]
fn a_lit_panel_is_taken_over_without_an_edge() {
    let bench = Bench {
        lines: OWN_BACKLIGHT.to_vec(),
        on: OWN_BACKLIGHT.to_vec(),
        ..Bench::default()
    };
    let mut host = Host::new(model("B101EW05"), bench);
    host.on();
    assert_eq!(host.bench().now, 0);
    assert!(host.sequencer.is_lit());
    host.off();
    assert_eq!(host.bench().on, []);
    assert_eq!(host.broken(), [""; 0]);
}

fn random_bench(model: &Model, rng: &mut Rng) -> Bench {
    let separate = model.led_driver.is_none() || rng.u8(..5) == 0;
    let mut lines: Vec<Line> = Line::ALL.into_iter().filter(|_| rng.u8(..5) > 0).collect();
    lines.retain(|line| !(separate && OWN_BACKLIGHT[1..].contains(line)));
    Bench {
        lines,
        separate_backlight: separate.then_some(false),
        latency: rng.i64(0..3 * MILLISECOND),
        ..Bench::default()
    }
}

#[test]
fn no_order_of_requests_and_faults_breaks_a_rule() {
    for seed in 0..2000 {
        let mut rng = Rng::with_seed(seed);
        let model = MODELS[rng.usize(..MODELS.len())];
        let mut host = Host::new(model, random_bench(model, &mut rng));
        for _ in 0..60 {
            match rng.u8(..9) {
                0 | 1 => host.on(),
                2 | 3 => host.off(),
                4 | 5 => {
                    _ = host
                        .sequencer
                        .set_backlight(rng.u8(..) * rng.u8(..2), rng.u8(..8) == 0)
                }
                6 => _ = host.sequencer.set_dynamic_contrast(rng.bool()),
                7 => host.bench().now += rng.i64(0..700 * MILLISECOND),
                _ => host.bench().fail_after = Some(rng.u32(..12)),
            }
        }
        host.off();
        assert_eq!(
            host.broken(),
            [""; 0],
            "seed {seed}\n{}",
            host.bench().report(&host.sheet)
        );
        assert_eq!(host.bench().on, [], "seed {seed}");
    }
}

#[test]
fn no_order_of_callbacks_breaks_a_rule_that_the_driver_controls() {
    for seed in 0..2000 {
        let mut rng = Rng::with_seed(seed);
        let model = MODELS[rng.usize(..MODELS.len())];
        let Host {
            mut sequencer,
            board,
            sheet,
            ..
        } = Host::new(model, random_bench(model, &mut rng));
        for _ in 0..60 {
            match rng.u8(..5) {
                0 => sequencer.prepare().unwrap(),
                1 => _ = sequencer.enable(),
                2 => sequencer.disable(),
                3 => sequencer.unprepare(),
                _ => sequencer
                    .set_backlight(rng.u8(..) * rng.u8(..2), false)
                    .unwrap(),
            }
        }
        drop(sequencer);
        let bench = board.0.borrow();
        assert_eq!(
            bench.report(&sheet).rules_with(Verdict::Broken),
            [""; 0],
            "seed {seed}"
        );
        assert_eq!(bench.on, [], "seed {seed}");
    }
}

#[test]
fn a_line_that_keeps_failing_is_reported_once() {
    let mut host = Host::typical(model("B101EW05"));
    for _ in 0..3 {
        // VDD, the idle PWM twice, VLED, and then the PWM's first pulses.
        host.bench().fail_after = Some(4);
        host.on();
        assert!(!host.enabled);
        host.off();
    }
    assert_eq!(host.bench().reports, [Line::Pwm]);
}

#[test]
fn each_fault_is_reported_once_and_the_next_cycle_lights() {
    for calls in 0.. {
        let mut host = Host::typical(model("B101EW05"));
        host.bench().fail_after = Some(calls);
        host.on();
        host.off();
        if host.bench().fail_after.is_some() {
            assert!(calls >= 8, "a cycle has eight edges");
            break;
        }
        assert_eq!(host.bench().reports.len(), 1, "call {calls}");
        host.on();
        assert_eq!(host.bench().on, OWN_BACKLIGHT, "call {calls}");
    }
}
