// SPDX-License-Identifier: GPL-2.0

//! A regulator that is switched at run time, and the check of its voltage.

use super::{log, supply_chain::SupplyChain};
use crate::{
    abstractions::regulator::ParentRegulator,
    logic::{
        catalog,
        power::hardware::{Reading, State},
        units::{Micros, Millivolts},
    },
};
use kernel::{
    c_str,
    device::Device,
    prelude::*,
    regulator::{Disabled, Enabled, Regulator, Voltage},
};

enum Handle {
    Off(Regulator<Disabled>),
    On(Regulator<Enabled>),
}

/// Dropping it switches it off.
pub(crate) struct Rail {
    property: &'static str,
    /// `None` only while it is being switched.
    state: Option<Handle>,
    /// The parent that has the switch, if this regulator has none.
    switch: Option<ParentRegulator>,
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
        let supply_chain = SupplyChain::trace(node, property);
        let property = property.to_str()?;
        let unavailable = log::unavailable(dev, property);
        let regulator = Regulator::<Disabled>::get(dev, name).map_err(&unavailable)?;
        let switch = match supply_chain.below_switch {
            Some(child) => {
                Some(ParentRegulator::get(dev, &child, c_str!("vin")).map_err(&unavailable)?)
            }
            None => None,
        };
        Ok(Some(Self {
            property,
            state: Some(Handle::Off(regulator)),
            switch,
            boot_on: supply_chain.boot_on,
            rise: supply_chain.rise,
        }))
    }

    /// Whether it is on, by anyone's doing.
    pub(crate) fn read(&self) -> Reading {
        let on = match (&self.state, &self.switch) {
            (Some(Handle::Off(_)), Some(switch)) => switch.is_enabled(),
            // A failed query reads as on, so a single answer is not proof.
            (Some(Handle::Off(regulator)), None) => Ok((0..2).all(|_| regulator.is_enabled())),
            _ => Ok(true),
        };
        Reading {
            state: on.map_or(State::Unknown, State::from),
            set_by_firmware: self.boot_on,
        }
    }

    /// Switching on returns [`Self::rise`] before it has risen.
    pub(crate) fn switch(&mut self, on: bool) -> Result {
        let (state, result) = match self.state.take().ok_or(EINVAL)? {
            Handle::Off(regulator) if on => match regulator.try_into_enabled() {
                Ok(regulator) => (Handle::On(regulator), Ok(())),
                Err(failure) => (Handle::Off(failure.regulator), Err(failure.error)),
            },
            Handle::On(regulator) if !on => match regulator.try_into_disabled() {
                Ok(regulator) => (Handle::Off(regulator), Ok(())),
                Err(failure) => (Handle::On(failure.regulator), Err(failure.error)),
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
            message if found > max => return Err(log::dev_err_probe(dev, EINVAL, message)),
            message if found < min => log::warn(dev, message),
            _ => {}
        }
        Ok(())
    }

    /// `None` if the regulator has no way of knowing.
    fn voltage(&self, dev: &Device) -> Result<Option<Millivolts>> {
        let voltage = match self.state.as_ref().ok_or(EINVAL)? {
            Handle::Off(regulator) => regulator.get_voltage(),
            Handle::On(regulator) => regulator.get_voltage(),
        };
        match voltage.map(|voltage| voltage.as_microvolts().unsigned_abs()) {
            Ok(0) => Ok(None),
            Ok(microvolts) => Ok(Some(Millivolts(microvolts.div_ceil(1000)))),
            Err(error) if error == EINVAL => Ok(None),
            Err(error) => Err(log::dev_err_probe(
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
            Handle::Off(regulator) => regulator.set_voltage(min, max),
            Handle::On(regulator) => regulator.set_voltage(min, max),
        }
    }
}
