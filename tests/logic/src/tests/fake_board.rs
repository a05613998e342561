// SPDX-License-Identifier: GPL-2.0

//! A board with a fake clock, which records its pins for the judge.

use crate::logic::{
    power::hardware::{Drive, Hardware, Line},
    units::Instant,
};
use lvds_check::{Change, Channel, Datasheet, Event, Judge, Report};
use std::{cell::RefCell, rc::Rc};

#[derive(Default)]
pub struct Bench {
    pub now: i64,
    pub lines: Vec<Line>,
    pub on: Vec<Line>,
    pub separate_backlight: Option<bool>,
    /// How long each call takes.
    pub latency: i64,
    /// The number of calls until one fails.
    pub fail_after: Option<u32>,
    pub reports: Vec<Line>,
    pub events: Vec<Event>,
}

impl Bench {
    pub fn record(&mut self, channel: Channel, change: Change) {
        self.events.push(Event {
            time: self.now,
            channel,
            change,
        });
    }

    pub fn set_separate_backlight(&mut self, on: bool) {
        if let Some(lit) = &mut self.separate_backlight {
            *lit = on;
            self.record(Channel::En, Change::edge(on));
        }
    }

    pub fn report(&self, sheet: &Datasheet) -> Report {
        let mut judge = Judge::new(sheet);
        self.events.iter().for_each(|&event| judge.see(event));
        judge.finish(self.now)
    }
}

#[derive(Clone)]
pub struct FakeBoard(pub Rc<RefCell<Bench>>);

fn channel(line: Line) -> Channel {
    match line {
        Line::VddSupply | Line::VddEnable => Channel::Vdd,
        Line::DynamicContrast => Channel::Dcr,
        Line::Vled => Channel::Vled,
        Line::Pwm => Channel::Pwm,
        Line::LedEnable => Channel::En,
    }
}

impl Hardware for FakeBoard {
    type Error = ();

    fn has(&self, line: Line) -> bool {
        self.0.borrow().lines.contains(&line)
    }

    fn adopt(&mut self, line: Line) -> Result<bool, ()> {
        let mut bench = self.0.borrow_mut();
        let on = bench.on.contains(&line);
        bench.record(channel(line), Change::Initial(on));
        Ok(on)
    }

    fn drive(&mut self, line: Line, drive: Drive) -> Result<(), ()> {
        let mut bench = self.0.borrow_mut();
        bench.now += bench.latency;
        let fails = bench.fail_after == Some(0);
        bench.fail_after = bench.fail_after.and_then(|calls| calls.checked_sub(1));
        if fails {
            return Err(());
        }

        bench.on.retain(|&other| other != line);
        match drive {
            Drive::Off => {}
            Drive::Pulses { duty, .. } if duty.0 == 0 => {}
            Drive::On | Drive::Pulses { .. } => bench.on.push(line),
        }
        let on = bench
            .lines
            .iter()
            .filter(|&&other| channel(other) == channel(line))
            .all(|other| bench.on.contains(other));
        bench.record(channel(line), Change::edge(on));
        if let (Drive::Pulses { period, duty }, true) = (drive, on) {
            let duty = f64::from(duty.0) / f64::from(period.0);
            bench.record(
                Channel::Pwm,
                Change::Pulses {
                    period: period.0.into(),
                    duty,
                    tolerance: 1e-9,
                },
            );
        }
        Ok(())
    }

    fn is_kept_on(&self, _: Line) -> bool {
        false
    }

    fn report(&self, line: Line, (): ()) {
        self.0.borrow_mut().reports.push(line);
    }

    fn separate_backlight_lit(&self) -> Option<bool> {
        self.0.borrow().separate_backlight
    }

    fn darken_separate_backlight(&mut self) {
        self.0.borrow_mut().set_separate_backlight(false);
    }

    fn now(&self) -> Instant {
        Instant(self.0.borrow().now)
    }

    fn sleep_until(&mut self, deadline: Instant) {
        let mut bench = self.0.borrow_mut();
        bench.now = bench.now.max(deadline.0);
    }
}
