// SPDX-License-Identifier: GPL-2.0

//! The supplies, GPIOs, PWM and backlight that the device tree provides.

use crate::{
    abstractions::{backlight::Backlight, gpio, pwm, time},
    board::{log, rail::Rail},
    logic::{
        catalog::{self, LedDriver},
        power::{
            duty::{nearest_level, periods},
            hardware::{Drive, Hardware, Line},
        },
        units::{Instant, Nanos},
    },
};
use kernel::{
    c_str,
    device::{Bound, Device},
    prelude::*,
    sync::aref::ARef,
};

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
    separate_backlight: Option<Backlight>,
}

impl Board {
    /// Requests everything, and moves no pin.
    pub(crate) fn get(dev: &Device<Bound>) -> Result<Self> {
        let mut board = Self {
            dev: ARef::from(&**dev),
            controls: KBox::new(Default::default(), GFP_KERNEL)?,
            separate_backlight: Backlight::get_optional(dev)
                .map_err(log::unavailable(dev, "backlight"))?,
        };
        for line in Line::ALL {
            board.controls[line as usize] = Self::get_control(dev, line)?;
        }
        Ok(board)
    }

    fn get_control(dev: &Device<Bound>, line: Line) -> Result<Option<Control>> {
        let supply =
            |name, property| Ok(Rail::get_optional(dev, name, property)?.map(Control::Rail));
        let gpio_name = match line {
            Line::VddSupply => return supply(c_str!("power"), c_str!("power-supply")),
            Line::Vled => return supply(c_str!("vled"), c_str!("vled-supply")),
            Line::Pwm
                if !dev
                    .fwnode()
                    .is_some_and(|node| node.property_present(c_str!("pwms"))) =>
            {
                return Ok(None)
            }
            Line::Pwm => {
                let pwm = pwm::Pwm::get(dev).map_err(log::unavailable(dev, line.property()))?;
                return Ok(Some(Control::Pwm(pwm)));
            }
            Line::VddEnable => c_str!("enable"),
            Line::DynamicContrast => c_str!("dcr"),
            Line::LedEnable => c_str!("led-enable"),
        };
        let gpio = gpio::Output::get_optional(dev, gpio_name)
            .map_err(log::unavailable(dev, line.property()))?;
        Ok(gpio.map(Control::Gpio))
    }

    pub(crate) fn separate_backlight(&self) -> Option<Backlight> {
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

    /// The brightness level nearest to what the PWM puts out.
    pub(crate) fn pwm_level(&self) -> Option<u8> {
        let state = self.pwm()?.state();
        Some(nearest_level(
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

    fn adopt(&mut self, line: Line) -> Result<bool> {
        match self.controls[line as usize].as_mut().ok_or(ENODEV)? {
            Control::Rail(supply) => {
                let on = supply.is_on();
                supply.switch(on).map(|()| on)
            }
            Control::Gpio(gpio) => {
                // What an undriven pin reads means nothing, except that a panel may pull LED_EN up.
                let on = (line == Line::LedEnable || !gpio.is_input()) && gpio.is_active()?;
                if !on {
                    gpio.set(false)?;
                }
                Ok(on)
            }
            Control::Pwm(pwm) => {
                let state = pwm.state();
                Ok(state.enabled && state.duty_ns > 0)
            }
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
                period_ns: match pwm.state().period_ns {
                    0 => periods(catalog::UNLISTED_LED_DRIVER.pwm).max.0.into(),
                    present => present,
                },
                duty_ns: 0,
                enabled: false,
            }),
        }
    }

    fn is_kept_on(&self, supply: Line) -> bool {
        matches!(&self.controls[supply as usize], Some(Control::Rail(supply)) if supply.is_on())
    }

    fn report(&self, line: Line, error: Error) {
        self.report_property(line.property(), error);
    }

    fn separate_backlight_lit(&self) -> Option<bool> {
        self.separate_backlight.as_ref().map(Backlight::is_lit)
    }

    fn darken_separate_backlight(&mut self) {
        if let Some(Err(error)) = self.separate_backlight.as_ref().map(Backlight::disable) {
            self.report_property("backlight", error);
        }
    }

    fn now(&self) -> Instant {
        Instant(time::since_boot())
    }

    fn sleep_until(&mut self, deadline: Instant) {
        time::sleep_until(deadline.0);
    }
}
