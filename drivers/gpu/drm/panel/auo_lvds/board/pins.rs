// SPDX-License-Identifier: GPL-2.0

//! The supplies, GPIOs, PWM and backlight that the device tree provides.

use super::{log, rail::Rail};
use crate::{
    abstractions::{backlight::BacklightDevice, gpio, pwm, time},
    logic::{
        catalog::{self, LedDriver},
        power::{
            duty::{nearest_brightness, periods},
            hardware::{Drive, Hardware, Line, Reading, State},
        },
        units::{Instant, Micros, Millis, Nanos},
    },
};
use kernel::{
    c_str,
    device::{Bound, Device},
    prelude::*,
    sync::aref::ARef,
};

/// Each GPIO with its name, and its property in both of the spellings that gpiolib accepts.
const GPIOS: [(Line, &CStr, [&CStr; 2]); 3] = [
    (
        Line::VddEnable,
        c_str!("enable"),
        [c_str!("enable-gpios"), c_str!("enable-gpio")],
    ),
    (
        Line::DynamicContrast,
        c_str!("dcr"),
        [c_str!("dcr-gpios"), c_str!("dcr-gpio")],
    ),
    (
        Line::LedEnable,
        c_str!("led-enable"),
        [c_str!("led-enable-gpios"), c_str!("led-enable-gpio")],
    ),
];

enum Control {
    Rail(Rail),
    Gpio(gpio::Output),
    Pwm(pwm::Pwm),
}

/// The hardware around one panel.
pub(crate) struct Board {
    dev: ARef<Device>,
    /// Indexed by [`Line`].
    controls: KBox<[Option<Control>; Line::ALL.len()]>,
    separate_backlight: Option<BacklightDevice>,
}

impl Board {
    /// Requests everything, and moves no pin. Freeing a pin may move it, so the pins come last,
    /// when nothing else can defer the probe.
    pub(crate) fn get(dev: &Device<Bound>) -> Result<Self> {
        let node = dev.fwnode().ok_or(ENODEV)?;
        let unavailable = |line: Line| log::unavailable(dev, line.property());
        let mut board = Self {
            dev: ARef::from(&**dev),
            controls: KBox::new(Default::default(), GFP_KERNEL)?,
            separate_backlight: BacklightDevice::get_optional(dev)
                .map_err(log::unavailable(dev, "backlight"))?,
        };
        for &(line, name, property) in &[
            (Line::VddSupply, c_str!("power"), c_str!("power-supply")),
            (Line::Vled, c_str!("vled"), c_str!("vled-supply")),
        ] {
            board.controls[line as usize] =
                Rail::get_optional(dev, name, property)?.map(Control::Rail);
        }
        for (line, _, properties) in &GPIOS {
            for property in properties {
                gpio::await_controller(node, property).map_err(unavailable(*line))?;
            }
        }
        if node.property_present(c_str!("pwms")) {
            let pwm = pwm::Pwm::get(dev).map_err(unavailable(Line::Pwm))?;
            board.controls[Line::Pwm as usize] = Some(Control::Pwm(pwm));
        }
        for (line, name, _) in &GPIOS {
            let gpio = gpio::Output::get_optional(dev, name).map_err(unavailable(*line))?;
            board.controls[*line as usize] = gpio.map(Control::Gpio);
        }
        Ok(board)
    }

    pub(crate) fn separate_backlight(&self) -> Option<BacklightDevice> {
        self.separate_backlight.clone()
    }

    /// Brings the supply behind `line`, if there is one, within `limits`.
    pub(crate) fn fit_voltage(&self, line: Line, limits: &catalog::Voltages) -> Result {
        match &self.controls[line as usize] {
            Some(Control::Rail(supply)) => supply.fit_voltage(&self.dev, limits),
            _ => Ok(()),
        }
    }

    /// The period in `pwms`, or the nearest that `led_driver` allows.
    pub(crate) fn pwm_period(&self, led_driver: &LedDriver) -> Nanos {
        let allowed = periods(led_driver.pwm);
        let Some(requested) = self.pwm().map(|pwm| saturate(pwm.requested_period_ns())) else {
            return allowed.min;
        };
        let period = allowed.nearest(requested);
        if period != requested {
            log::warn(
                &self.dev,
                format_args!(
                    "pwms: period is {} ns, the panel allows {} to {} ns; using {} ns",
                    requested.0, allowed.min.0, allowed.max.0, period.0
                ),
            );
        }
        period
    }

    /// The brightness state nearest to what the PWM puts out, if it can tell.
    pub(crate) fn pwm_brightness(&self) -> Option<u8> {
        let state = self.pwm()?.read().ok()?;
        Some(nearest_brightness(
            saturate(state.duty_ns),
            saturate(state.period_ns),
        ))
    }

    fn pwm(&self) -> Option<&pwm::Pwm> {
        match &self.controls[Line::Pwm as usize] {
            Some(Control::Pwm(pwm)) => Some(pwm),
            _ => None,
        }
    }

    fn report_property(&self, property: &str, error: Error) {
        dev_err!(
            self.dev,
            "cannot switch {}: error {}\n",
            property,
            error.to_errno()
        );
    }
}

fn saturate(nanoseconds: u64) -> Nanos {
    Nanos(nanoseconds.try_into().unwrap_or(u32::MAX))
}

impl Hardware for Board {
    type Error = Error;

    fn has(&self, line: Line) -> bool {
        self.controls[line as usize].is_some()
    }

    fn read(&self, line: Line) -> Reading {
        let (on, set_by_firmware) = match &self.controls[line as usize] {
            Some(Control::Rail(rail)) => return rail.read(),
            Some(Control::Gpio(gpio)) => match gpio.is_output() {
                Ok(is_output) => (gpio.is_active().ok(), is_output),
                // A pin in some other mode reads as low, whatever its state.
                Err(_) => (None, false),
            },
            Some(Control::Pwm(pwm)) => (
                pwm.read()
                    .ok()
                    .map(|state| state.enabled && state.duty_ns > 0),
                true,
            ),
            None => (None, false),
        };
        Reading {
            state: on.map_or(State::Unknown, State::from),
            set_by_firmware,
        }
    }

    fn drive(&mut self, line: Line, drive: Drive) -> Result {
        match (self.controls[line as usize].as_mut().ok_or(ENODEV)?, drive) {
            (Control::Rail(supply), _) => supply.switch(drive == Drive::On),
            (Control::Gpio(gpio), _) => gpio.set(drive == Drive::On),
            (Control::Pwm(pwm), Drive::Pulses { period, duty }) => pwm.apply(pwm::State {
                period_ns: period.0.into(),
                duty_ns: duty.0.into(),
                enabled: true,
            }),
            (Control::Pwm(pwm), _) => pwm.apply(pwm::State {
                // Some PWM drivers divide by the period even to disable.
                period_ns: periods(catalog::UNLISTED_LED_DRIVER.pwm).max.0.into(),
                duty_ns: 0,
                enabled: false,
            }),
        }
    }

    fn rise_time(&self, line: Line) -> Micros {
        match &self.controls[line as usize] {
            Some(Control::Rail(rail)) => rail.rise,
            // A GPIO has nowhere to declare it.
            _ if line == Line::VddEnable => catalog::MAX_RISE_TIME,
            _ => Micros(0),
        }
    }

    fn report(&self, line: Line, error: Error) {
        self.report_property(line.property(), error);
    }

    fn report_slow_bridge(&self, took: Millis, limit: Millis) {
        log::warn(
            &self.dev,
            format_args!(
                "the bridge took over {} ms from VDD to enable; the panel allows {} ms until LVDS",
                took.0, limit.0
            ),
        );
    }

    fn has_separate_backlight(&self) -> bool {
        self.separate_backlight.is_some()
    }

    fn is_separate_backlight_lit(&self) -> bool {
        self.separate_backlight
            .as_ref()
            .is_some_and(BacklightDevice::is_lit)
    }

    fn disable_separate_backlight(&mut self) {
        if let Some(Err(error)) = self
            .separate_backlight
            .as_ref()
            .map(BacklightDevice::disable)
        {
            self.report_property("backlight", error);
        }
    }

    fn now(&self) -> Instant {
        Instant(time::since_boot())
    }

    fn sleep_until(&mut self, deadline: Instant) {
        time::sleep_until(deadline.0);
    }

    fn sleep_precisely_until(&mut self, deadline: Instant) {
        time::sleep_precisely_until(deadline.0);
    }
}
