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
//! - Going up stops at the first failure, and undoes what it did, in order.
//! - Going down always finishes.
//! - A panel that firmware left lit is taken over as it is.

use crate::logic::{
    catalog::Delays,
    power::{
        duty::duty,
        hardware::{Drive, Hardware, Line},
        lines::Lines,
    },
    units::{Instant, Millis, Nanos},
};

/// The lines of the panel's own LED driver.
const BACKLIGHT_LINES: [Line; 3] = [Line::Vled, Line::Pwm, Line::LedEnable];

/// How far up the sequence the panel is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stage {
    Off,
    /// VDD is on.
    Powered,
    /// The host is sending LVDS, so the backlight may be on.
    Streaming,
}

/// What is known about the last time that VDD went off.
#[derive(Clone, Copy)]
enum VddOff {
    /// Not since the kernel started, but a warm reboot may have cut it just before.
    BeforeBoot,
    At(Instant),
    /// It was still on when the driver last looked.
    KeptOn,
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
    delays: Delays,
    pwm_period: Nanos,

    stage: Stage,
    level: u8,
    dynamic_contrast: bool,
    suspended: bool,

    vdd_off: VddOff,
    lvds_on_at: Instant,
    backlight_off_at: Option<Instant>,
}

impl<H: Hardware> Sequencer<H> {
    /// Takes the panel over from firmware: as it is if that is safe, and dark if not.
    pub(crate) fn take_over(
        hardware: H,
        delays: Delays,
        pwm_period: Nanos,
    ) -> Result<Self, H::Error> {
        let mut this = Self {
            lines: Lines::new(hardware),
            delays,
            pwm_period,
            stage: Stage::Off,
            level: 0,
            dynamic_contrast: false,
            suspended: false,
            vdd_off: VddOff::BeforeBoot,
            lvds_on_at: Instant::BOOT,
            backlight_off_at: None,
        };
        // Backwards, so that a failure cannot drop VDD under a line that is not ours yet.
        for line in Line::ALL.into_iter().rev() {
            this.lines.adopt(line)?;
        }

        let powered = this.vdd_is_live();
        if powered {
            this.vdd_off = VddOff::KeptOn;
        }
        let lit = this
            .lines
            .hardware
            .separate_backlight_lit()
            .unwrap_or(this.is_lit());
        if powered && lit {
            this.stage = Stage::Streaming;
        } else {
            this.lines.hardware.darken_separate_backlight();
            this.darken();
            if powered {
                this.stage = Stage::Powered;
            } else {
                this.release_vdd();
            }
        }
        this.dynamic_contrast = this.lines.is_on(Line::DynamicContrast);
        Ok(this)
    }

    /// Sets what only the identified panel can tell. Moves no line.
    pub(crate) fn configure(&mut self, delays: Delays, pwm_period: Nanos, level: u8) {
        (self.delays, self.pwm_period, self.level) = (delays, pwm_period, level);
    }

    pub(crate) fn hardware(&self) -> &H {
        &self.lines.hardware
    }

    pub(crate) fn stage(&self) -> Stage {
        self.stage
    }

    /// Whether the panel has a backlight of its own, and that is on.
    pub(crate) fn is_lit(&self) -> bool {
        let mut present = BACKLIGHT_LINES
            .iter()
            .filter(|&&line| self.lines.has(line))
            .peekable();
        present.peek().is_some() && present.all(|&line| self.lines.is_on(line))
    }

    pub(crate) fn dynamic_contrast(&self) -> bool {
        self.dynamic_contrast
    }

    /// Runs `read` in a power cycle of its own, with the backlight off. `None` if VDD is on anyway.
    pub(crate) fn pulse_vdd<T>(&mut self, read: impl FnOnce() -> T) -> Result<Option<T>, H::Error> {
        if self.vdd_is_live() {
            return Ok(None);
        }
        self.power_up()?;
        let result = read();
        self.power_down();
        Ok(Some(result))
    }

    /// Starts the off time after a power cycle that the sequencer did not make itself.
    pub(crate) fn note_vdd_off(&mut self) {
        self.vdd_off = VddOff::At(self.now());
    }

    /// Switches VDD on, and returns when the host may start LVDS.
    pub(crate) fn prepare(&mut self) -> Result<(), H::Error> {
        if self.stage != Stage::Off {
            return Ok(());
        }
        // Another try at any line that was stuck last time.
        self.unprepare();

        self.power_up()?;
        self.stage = Stage::Powered;
        let vdd_on_at = self.now();
        if self.dynamic_contrast {
            // Reported already, and no reason to stay dark.
            let _ = self.lines.drive(Line::DynamicContrast, Drive::On);
        }
        self.wait(vdd_on_at, self.delays.vdd_on_to_lvds_on.least);
        Ok(())
    }

    /// Lights the panel's own backlight, or returns when a separate one may light.
    pub(crate) fn enable(&mut self) -> Result<(), EnableError<H::Error>> {
        if self.stage == Stage::Off {
            return Err(EnableError::Unpowered);
        }
        self.stage = Stage::Streaming;
        self.lvds_on_at = self.now();
        if self.has_separate_backlight() {
            self.wait(self.lvds_on_at, self.delays.lvds_on_to_backlight_on.least);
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
            self.backlight_off_at = Some(self.now());
        }
        if let Some(edge) = self.backlight_off_at {
            self.wait(edge, self.delays.backlight_off_to_lvds_off.least);
        }
    }

    /// Switches VDD off. The next `prepare` waits for what is left of the off time.
    pub(crate) fn unprepare(&mut self) {
        self.disable();
        self.power_down();
        self.stage = Stage::Off;
    }

    /// Takes effect now if the panel is enabled, or else when it is.
    ///
    /// While `suspended` the backlight is off and the PWM disabled, whatever the level.
    pub(crate) fn set_backlight(&mut self, level: u8, suspended: bool) -> Result<(), H::Error> {
        (self.level, self.suspended) = (level, suspended);
        self.update_backlight()
    }

    /// Takes effect now if VDD is on, or else when it is.
    pub(crate) fn set_dynamic_contrast(&mut self, on: bool) -> Result<(), H::Error> {
        if self.stage != Stage::Off {
            self.lines.drive(
                Line::DynamicContrast,
                if on { Drive::On } else { Drive::Off },
            )?;
        }
        self.dynamic_contrast = on;
        Ok(())
    }

    fn power_up(&mut self) -> Result<(), H::Error> {
        let off_at = match self.vdd_off {
            VddOff::BeforeBoot => Some(Instant::BOOT),
            VddOff::At(edge) => Some(edge),
            // Whoever kept it on may have let go only just now.
            VddOff::KeptOn => (!self.vdd_is_live()).then(|| self.now()),
        };
        if let Some(edge) = off_at {
            self.wait(edge, self.delays.vdd_off_to_vdd_on.least);
        }
        self.lines.drive(Line::VddSupply, Drive::On)?;
        self.lines
            .drive(Line::VddEnable, Drive::On)
            .inspect_err(|_| self.power_down())
    }

    fn power_down(&mut self) {
        if self.release_vdd() {
            self.vdd_off = if self.vdd_is_live() {
                VddOff::KeptOn
            } else {
                VddOff::At(self.now())
            };
        }
    }

    /// Tells whether there was anything to release.
    fn release_vdd(&mut self) -> bool {
        self.lines.switch_off(Line::DynamicContrast);
        self.lines.switch_off(Line::VddEnable) | self.lines.switch_off(Line::VddSupply)
    }

    /// Whether the panel has power, by anyone's doing.
    pub(crate) fn vdd_is_live(&self) -> bool {
        self.lines.is_live(Line::VddEnable) && self.lines.is_live(Line::VddSupply)
    }

    fn update_backlight(&mut self) -> Result<(), H::Error> {
        if self.stage != Stage::Streaming || self.level == 0 || self.suspended {
            self.darken();
            Ok(())
        } else if self.is_lit() {
            self.lines.drive(Line::Pwm, self.pulses(self.level))
        } else {
            self.darken();
            self.light().inspect_err(|_| self.darken())
        }
    }

    fn light(&mut self) -> Result<(), H::Error> {
        if self.lines.is_live(Line::LedEnable) {
            self.lines.drive(Line::Pwm, self.pulses(0))?;
        }
        let steps = [
            (Millis(0), Line::Vled, Drive::On),
            (
                self.delays.vled_on_to_pwm_on.least,
                Line::Pwm,
                self.pulses(self.level),
            ),
            (
                self.delays.pwm_on_to_led_en_on.least,
                Line::LedEnable,
                Drive::On,
            ),
        ];
        let mut previous = None;
        for (gap, line, drive) in steps {
            if self.lines.has(line) {
                match previous {
                    Some(edge) => self.wait(edge, gap),
                    None => self.wait(self.lvds_on_at, self.delays.lvds_on_to_backlight_on.least),
                }
                self.lines.drive(line, drive)?;
                previous = Some(self.now());
            }
        }
        Ok(())
    }

    fn darken(&mut self) {
        let steps = [
            (Millis(0), Line::LedEnable),
            (self.delays.led_en_off_to_pwm_off.least, Line::Pwm),
            (self.delays.pwm_off_to_vled_off.least, Line::Vled),
        ];
        let mut previous = None;
        for (gap, line) in steps {
            if self.lines.is_on(line) {
                if let Some(edge) = previous {
                    self.wait(edge, gap);
                }
                let hold = line == Line::Pwm && self.pwm_alone_keeps_it_dark();
                self.lines
                    .insist(line, if hold { self.pulses(0) } else { Drive::Off });
                previous = Some(self.now());
            }
        }
        self.backlight_off_at = previous.or(self.backlight_off_at);

        // Some PWM drivers refuse to suspend while enabled, even at zero duty.
        let hold = !self.suspended && self.pwm_alone_keeps_it_dark();
        self.lines
            .insist(Line::Pwm, if hold { self.pulses(0) } else { Drive::Off });
    }

    /// If so it must run at zero duty, because a disabled PWM may rest at either level.
    fn pwm_alone_keeps_it_dark(&self) -> bool {
        self.lines.is_live(Line::LedEnable) && self.lines.is_live(Line::Vled)
    }

    fn pulses(&self, level: u8) -> Drive {
        Drive::Pulses {
            period: self.pwm_period,
            duty: duty(level, self.pwm_period),
        }
    }

    fn has_separate_backlight(&self) -> bool {
        self.lines.hardware.separate_backlight_lit().is_some()
    }

    fn now(&self) -> Instant {
        self.lines.hardware.now()
    }

    fn wait(&mut self, edge: Instant, delay: Millis) {
        self.lines.hardware.sleep_until(edge + delay);
    }
}

impl<H: Hardware> Drop for Sequencer<H> {
    fn drop(&mut self) {
        self.lines.hardware.darken_separate_backlight();
        self.unprepare();
        // Whoever drives the panel next cannot know when it went off.
        if let VddOff::At(edge) = self.vdd_off {
            self.wait(edge, self.delays.vdd_off_to_vdd_on.least);
        }
    }
}
