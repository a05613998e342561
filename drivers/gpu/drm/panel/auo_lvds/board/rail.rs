// SPDX-License-Identifier: GPL-2.0

//! A regulator that is switched at run time, and the check of its voltage.

use super::{feed::Feed, log};
use crate::{
    abstractions::regulator::Watched,
    logic::{
        catalog,
        power::hardware::{Level, Reading},
        units::{Micros, Millivolts},
    },
};
use kernel::{
    c_str,
    device::Device,
    prelude::*,
    regulator::{Disabled, Enabled, Regulator, Voltage},
};

enum State {
    Off(Regulator<Disabled>),
    On(Regulator<Enabled>),
}

/// Dropping it switches it off.
pub(crate) struct Rail {
    property: &'static str,
    /// `None` only while it is being switched.
    state: Option<State>,
    /// The parent that has the switch, if this regulator has none.
    switch: Option<Watched>,
    boot_on: bool,
    pub(crate) rise: Micros,
}

impl Rail {
    /// Gets the regulator `name`, if the node has its `property`.
    pub(crate) fn get_optional(
        dev: &Device,
        name: &CStr,
        property: &'static CStr,
    ) -> Result<Option<Self>> {
        let Some(node) = dev.fwnode().filter(|node| node.property_present(property)) else {
            return Ok(None);
        };
        let feed = Feed::trace(node, property);
        let property = property.to_str()?;
        let unavailable = log::unavailable(dev, property);
        let regulator = Regulator::<Disabled>::get(dev, name).map_err(&unavailable)?;
        let switch = match feed.below_switch {
            Some(child) => Some(Watched::get(dev, &child, c_str!("vin")).map_err(&unavailable)?),
            None => None,
        };
        Ok(Some(Self {
            property,
            state: Some(State::Off(regulator)),
            switch,
            boot_on: feed.boot_on,
            rise: feed.rise,
        }))
    }

    /// Whether it is on, by anyone's doing.
    pub(crate) fn read(&self) -> Reading {
        let on = match (&self.state, &self.switch) {
            (Some(State::Off(_)), Some(switch)) => switch.is_enabled(),
            // A failed query reads as on, so a single answer is not proof.
            (Some(State::Off(regulator)), None) => Ok((0..2).all(|_| regulator.is_enabled())),
            _ => Ok(true),
        };
        Reading {
            level: on.map_or(Level::Unknown, Level::from),
            deliberate: self.boot_on,
        }
    }

    /// Switching on returns [`Self::rise`] before it has risen.
    pub(crate) fn switch(&mut self, on: bool) -> Result {
        let (state, result) = match self.state.take().ok_or(EINVAL)? {
            State::Off(regulator) if on => match regulator.try_into_enabled() {
                Ok(regulator) => (State::On(regulator), Ok(())),
                Err(failure) => (State::Off(failure.regulator), Err(failure.error)),
            },
            State::On(regulator) if !on => match regulator.try_into_disabled() {
                Ok(regulator) => (State::Off(regulator), Ok(())),
                Err(failure) => (State::On(failure.regulator), Err(failure.error)),
            },
            unchanged => (unchanged, Ok(())),
        };
        self.state = Some(state);
        result
    }

    /// Brings an adjustable supply within `limits`, and refuses one that stays above them.
    pub(crate) fn fit_voltage(&self, dev: &Device, limits: &catalog::Voltages) -> Result {
        let (min, max) = (limits.allowed.min, limits.allowed.max);
        // Asking for a voltage that is right already keeps other consumers from raising it.
        let present = self
            .voltage(dev)?
            .filter(|&present| present == limits.allowed.nearest(present));
        // A fixed supply refuses both requests, so only the voltage afterwards counts.
        let _ = self
            .request(present.unwrap_or(limits.typical), max)
            .or_else(|_| self.request(min, max));

        let Some(found) = self.voltage(dev)? else {
            return Ok(());
        };
        match format_args!(
            "{} delivers {} mV, the panel allows {} to {} mV",
            self.property, found.0, min.0, max.0
        ) {
            message if found > max => return Err(log::probe_error(dev, EINVAL, message)),
            message if found < min => log::warn(dev, message),
            _ => {}
        }
        Ok(())
    }

    /// `None` if the regulator has no way of knowing.
    fn voltage(&self, dev: &Device) -> Result<Option<Millivolts>> {
        let voltage = match self.state.as_ref().ok_or(EINVAL)? {
            State::Off(regulator) => regulator.get_voltage(),
            State::On(regulator) => regulator.get_voltage(),
        };
        match voltage.map(|voltage| voltage.as_microvolts().unsigned_abs()) {
            Ok(0) => Ok(None),
            Ok(microvolts) => Ok(Some(Millivolts(microvolts.div_ceil(1000)))),
            Err(error) if error == EINVAL => Ok(None),
            Err(error) => Err(log::probe_error(
                dev,
                error,
                format_args!("cannot read the voltage of {}", self.property),
            )),
        }
    }

    fn request(&self, min: Millivolts, max: Millivolts) -> Result {
        let voltage = |value: Millivolts| {
            Voltage::from_microvolts(value.0.saturating_mul(1000).try_into().unwrap_or(i32::MAX))
        };
        let (min, max) = (voltage(min.min(max)), voltage(max));
        match self.state.as_ref().ok_or(EINVAL)? {
            State::Off(regulator) => regulator.set_voltage(min, max),
            State::On(regulator) => regulator.set_voltage(min, max),
        }
    }
}
