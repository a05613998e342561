// SPDX-License-Identifier: GPL-2.0

//! The power state machine.
//!
//! ```text
//!           prepare   enable                         disable        unprepare
//! VDD     __/"""""""""""""""""""""""""""""""""""""""""""""""""""""""""""\________/"
//! LVDS    _______/"""""""""""""""""""""""""""""""""""""""""""""""""\______________
//! VLED    _______________/"""""""""""""""""""""""""""""""""\______________________
//! PWM     ___________________/||||||||||||||||||||||||||\_________________________
//! LED_EN  _______________________/""""""""""""""""""\_____________________________
//! ```
//!
//! The host starts LVDS between `prepare` and `enable`, and stops it between `disable` and
//! `unprepare`. Every other input must be low while VDD is off.
//!
//! - A wait is a deadline, counted from the edge that its rule starts at. Edges are timed after
//!   the call that made them returns, so a slow supply only makes a wait longer.
//! - A line is on, off or unknown, and each step is safe for whichever an unknown one is.
//! - Going up stops at the first failure, and undoes what it did, in order.
//! - Going down always finishes.
//! - VDD lingers after `unprepare`: some hosts stop LVDS only then, and a mode change is over
//!   before VDD would fall.

use super::{
    hardware::{Drive, Hardware, Level, Line},
    lamp::Lamp,
    lines::Lines,
    takeover,
    vdd::Vdd,
};
use crate::logic::{
    catalog::Delays,
    units::{Instant, Micros, Millis, Nanos},
};

/// How long VDD stays on after `unprepare`.
const LINGER: Millis = Millis(20);
/// How much of the time without LVDS is kept in hand for a timer that fires a 10 ms tick late.
const TIMER_MARGIN: Micros = Micros(15_000);
/// The same for a host that takes a little longer than it has declared.
const HOST_MARGIN: Micros = Micros(1000);

/// How far up the sequence the panel is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stage {
    /// VDD is off, or not known to be on.
    Off,
    /// VDD is on, and goes off when [`Sequencer::expire`] is called at this time.
    Lingering(Instant),
    /// VDD is on.
    Powered,
    /// The host is sending LVDS, so the backlight may be on.
    Streaming,
}

/// Why the machine is going down.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Halt {
    Suspend,
    Hibernation,
    Shutdown,
}

/// Why the panel did not light.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum EnableError<E> {
    /// `prepare` failed, or was never called.
    Unpowered,
    Line(E),
}

/// Drives one panel. Dropping it turns the panel off in order.
pub(crate) struct Sequencer<H: Hardware> {
    lines: Lines<H>,
    vdd: Vdd,
    lamp: Lamp,
    delays: Delays,
    link_delay: Micros,

    stage: Stage,
    /// Whether the host has prepared the panel, and so will unprepare it.
    prepared: bool,
    halt: Option<Halt>,
    dynamic_contrast: bool,

    /// Since when LVDS has been on while streaming; otherwise, since when it may have been off.
    link_changed_at: Instant,
    /// Whether `enable` is to time the host from VDD's rise.
    timing_host: bool,
    host_reported: bool,
}

impl<H: Hardware> Sequencer<H> {
    /// Takes the panel over from firmware: as it is if that is safe, and dark if not.
    ///
    /// If VDD is off, it went off no later than `quiet_since`.
    pub(crate) fn take_over(
        hardware: H,
        delays: &Delays,
        pwm_period: Nanos,
        quiet_since: Instant,
    ) -> Result<Self, H::Error> {
        let now = hardware.now();
        let mut this = Self {
            lines: Lines::new(hardware),
            vdd: Vdd {
                off_at: Some(quiet_since),
                risen_at: Instant::BOOT,
                latency: Micros(0),
            },
            lamp: Lamp {
                period: pwm_period,
                level: 0,
                off_at: None,
            },
            delays: *delays,
            link_delay: Micros(0),
            stage: Stage::Off,
            prepared: false,
            halt: None,
            dynamic_contrast: false,
            link_changed_at: now,
            timing_host: false,
            host_reported: false,
        };
        let legacy = takeover::survey(&mut this.lines);
        if legacy.lit {
            this.stage = Stage::Streaming;
        }
        takeover::hold_rails(&mut this.lines)?;

        if legacy.vdd_was_cut {
            this.vdd.off_at = Some(now);
        }
        if !legacy.lit {
            this.lines.hardware.darken_separate_backlight();
            this.darken();
            // An input that reads as off is not driven off yet.
            this.lines.insist(Line::LedEnable, Drive::Off);
            if this.lines.vdd() == Level::On {
                this.stage = Stage::Powered;
                // Its regulator's own probe may have switched it on just now.
                this.vdd.risen_at = now + this.lines.hardware.rise_time(Line::VddSupply);
            }
        }
        if !legacy.keep_dynamic_contrast {
            this.lines.insist(Line::DynamicContrast, Drive::Off);
        }
        this.dynamic_contrast = this.lines.level(Line::DynamicContrast) == Level::On;
        Ok(this)
    }

    /// Sets what only the identified panel can tell. Moves no line.
    pub(crate) fn configure(&mut self, delays: &Delays, pwm_period: Nanos, level: u8) {
        (self.delays, self.lamp.period, self.lamp.level) = (*delays, pwm_period, level);
        if self.stage != Stage::Streaming {
            self.darken();
        }
    }

    /// Declares the least time that the host takes from `prepare` to LVDS.
    pub(crate) fn set_link_delay(&mut self, delay: Micros) {
        self.link_delay = delay;
    }

    pub(crate) fn hardware(&self) -> &H {
        &self.lines.hardware
    }

    pub(crate) fn stage(&self) -> Stage {
        self.stage
    }

    /// Whether the panel has a backlight of its own, and that is on.
    pub(crate) fn is_lit(&self) -> bool {
        Lamp::is_lit(&self.lines)
    }

    /// Whether firmware's picture is showing, and no host has taken charge of it.
    pub(crate) fn is_inherited(&self) -> bool {
        self.stage == Stage::Streaming && !self.prepared
    }

    pub(crate) fn dynamic_contrast(&self) -> bool {
        self.dynamic_contrast
    }

    /// Whether the panel has power, by anyone's doing.
    pub(crate) fn vdd(&self) -> Level {
        self.lines.vdd()
    }

    /// Runs `read` in a power cycle of its own. For a panel that is off.
    pub(crate) fn pulse_vdd<T>(&mut self, read: impl FnOnce() -> T) -> Result<T, H::Error> {
        let holds_supply = self.lines.level(Line::VddSupply) == Level::On;
        self.vdd
            .switch_on(&mut self.lines, self.delays.vdd_off_to_vdd_on.least)?;
        let result = read();
        self.vdd.switch_off(&mut self.lines, holds_supply);
        Ok(result)
    }

    /// Starts the off time after a power cycle that the sequencer did not make itself.
    pub(crate) fn note_vdd_off(&mut self) {
        self.vdd.off_at = Some(self.now());
    }

    /// Switches VDD on, and returns when the host may go on to start LVDS.
    pub(crate) fn prepare(&mut self) -> Result<(), H::Error> {
        if let Stage::Lingering(deadline) = self.stage {
            let now = self.now();
            if now < deadline && now + self.link_delay <= self.link_needed_by() - HOST_MARGIN {
                self.stage = Stage::Powered;
            } else {
                self.cut();
            }
        }
        if self.stage == Stage::Off {
            self.power_up()?;
        } else {
            self.vdd.raise(&mut self.lines)?;
        }
        self.prepared = true;
        if self.stage != Stage::Streaming {
            let least = self.delays.vdd_on_to_lvds_on.least;
            self.lines
                .hardware
                .sleep_punctually_until(self.vdd.risen_at + least - self.link_delay);
        }
        Ok(())
    }

    /// Lights the panel's own backlight, or returns when a separate one may light.
    pub(crate) fn enable(&mut self) -> Result<(), EnableError<H::Error>> {
        if matches!(self.stage, Stage::Off | Stage::Lingering(_)) {
            return Err(EnableError::Unpowered);
        }
        self.stage = Stage::Streaming;
        self.link_changed_at = self.now();
        self.time_host();
        if self.has_separate_backlight() {
            self.sleep_until(self.backlight_allowed_at());
        }
        self.update_backlight().map_err(|error| {
            // The DRM core skips `disable` after a failed `enable`, so its wait has to be here.
            self.disable();
            EnableError::Line(error)
        })
    }

    /// Turns the backlight off, and returns when the host may stop LVDS.
    pub(crate) fn disable(&mut self) {
        self.darken();
        if self.stage != Stage::Streaming {
            return;
        }
        self.stage = Stage::Powered;
        if self.has_separate_backlight() {
            self.lamp.off_at = Some(self.now());
        }
        if let Some(edge) = self.lamp.off_at {
            self.sleep_until(edge + self.delays.backlight_off_to_lvds_off.least);
        }
        self.link_changed_at = self.now();
    }

    /// Lets VDD linger, or switches it off if there is no time for that.
    pub(crate) fn unprepare(&mut self) {
        self.disable();
        self.prepared = false;
        let now = self.now();
        let deadline = (now + LINGER).min(self.link_needed_by() - TIMER_MARGIN - self.vdd.latency);
        match self.stage {
            Stage::Lingering(_) => {}
            Stage::Powered if self.halt.is_none() && now < deadline => {
                self.stage = Stage::Lingering(deadline);
            }
            _ => self.cut(),
        }
    }

    /// Ends the lingering if it is due; otherwise tells when it will be.
    pub(crate) fn expire(&mut self) -> Option<Instant> {
        match self.stage {
            Stage::Lingering(deadline) if self.now() < deadline => return Some(deadline),
            Stage::Lingering(_) => self.cut(),
            _ => {}
        }
        None
    }

    /// Goes as far down as the host allows. If it has yet to unprepare, that will not linger.
    pub(crate) fn halt(&mut self, halt: Halt) {
        self.halt = Some(halt);
        if self.prepared {
            self.darken();
        } else {
            self.power_down();
        }
    }

    /// Undoes [`Self::halt`].
    pub(crate) fn resume(&mut self) -> Result<(), H::Error> {
        if self.halt.take() == Some(Halt::Hibernation) {
            self.vdd.off_at = None;
        }
        self.update_backlight()
    }

    /// Takes effect now if the panel is enabled, or else when it is.
    pub(crate) fn set_brightness(&mut self, level: u8) -> Result<(), H::Error> {
        self.lamp.level = level;
        self.update_backlight()
    }

    /// Takes effect now if VDD is on, or else when it is.
    pub(crate) fn set_dynamic_contrast(&mut self, on: bool) -> Result<(), H::Error> {
        if self.stage != Stage::Off {
            self.sleep_until(self.vdd.risen_at);
            self.lines.drive(
                Line::DynamicContrast,
                if on { Drive::On } else { Drive::Off },
            )?;
        }
        self.dynamic_contrast = on;
        Ok(())
    }

    fn power_up(&mut self) -> Result<(), H::Error> {
        // Another try at any line that was stuck last time.
        self.darken();
        if Line::ALL.iter().any(|&line| self.lines.is_stuck(line)) {
            self.cut();
        }
        // The kernel that loaded the image may have had the panel on.
        if self.halt == Some(Halt::Hibernation) {
            self.vdd.off_at = None;
        }

        self.timing_host = self
            .vdd
            .switch_on(&mut self.lines, self.delays.vdd_off_to_vdd_on.least)?;
        self.stage = Stage::Powered;
        self.link_changed_at = self.now();
        self.vdd.risen_at = self.vdd.risen_at.max(self.link_changed_at);
        if self.dynamic_contrast {
            // Reported already, and no reason to stay dark.
            let _ = self.set_dynamic_contrast(true);
        }
        Ok(())
    }

    /// The whole way down, with nothing left to do later.
    fn power_down(&mut self) {
        self.disable();
        if let Stage::Lingering(deadline) = self.stage {
            self.sleep_until(deadline);
        }
        self.cut();
    }

    fn cut(&mut self) {
        self.vdd.switch_off(&mut self.lines, false);
        self.stage = Stage::Off;
        self.timing_host = false;
    }

    fn time_host(&mut self) {
        let limit = self.delays.vdd_on_to_lvds_on.most;
        let is_late = self.link_changed_at > self.vdd.risen_at + limit;
        if core::mem::take(&mut self.timing_host) && is_late && !self.host_reported {
            self.host_reported = true;
            let took = self.link_changed_at.since(self.vdd.risen_at);
            self.lines.hardware.report_slow_host(took, limit);
        }
    }

    fn update_backlight(&mut self) -> Result<(), H::Error> {
        if self.stage == Stage::Streaming && self.lamp.level > 0 && self.halt.is_none() {
            let earliest = self.backlight_allowed_at();
            self.lamp.light(&mut self.lines, &self.delays, earliest)
        } else {
            self.darken();
            Ok(())
        }
    }

    fn darken(&mut self) {
        self.lamp.darken(&mut self.lines, &self.delays);
        let rest = match self.halt {
            // Some PWM drivers refuse to suspend while enabled, even at zero duty.
            Some(Halt::Suspend | Halt::Hibernation) => Drive::Off,
            Some(Halt::Shutdown) | None => self.lamp.pulses(0),
        };
        self.lines.insist(Line::Pwm, rest);
    }

    fn backlight_allowed_at(&self) -> Instant {
        self.link_changed_at + self.delays.lvds_on_to_backlight_on.least
    }

    /// The last moment at which VDD may still be on without LVDS.
    fn link_needed_by(&self) -> Instant {
        self.link_changed_at + self.delays.lvds_off_to_vdd_off.most
    }

    fn has_separate_backlight(&self) -> bool {
        self.lines.hardware.has_separate_backlight()
    }

    fn now(&self) -> Instant {
        self.lines.hardware.now()
    }

    fn sleep_until(&mut self, deadline: Instant) {
        self.lines.hardware.sleep_until(deadline);
    }
}

impl<H: Hardware> Drop for Sequencer<H> {
    fn drop(&mut self) {
        self.lines.hardware.darken_separate_backlight();
        self.power_down();
        // A PWM that nobody owns would block suspend.
        self.lines.insist(Line::Pwm, Drive::Off);
        // Whoever drives the panel next cannot know when it went off.
        if let Some(edge) = self.vdd.off_at {
            self.sleep_until(edge + self.delays.vdd_off_to_vdd_on.least);
        }
    }
}
