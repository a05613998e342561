// SPDX-License-Identifier: GPL-2.0

//! A regulator that is switched at run time, and the check of its voltage.

use super::{
    log,
    properties::text,
    supply_chain::SupplyChain, //
};
use crate::{
    abstractions::regulator::Regulator,
    logic::{
        catalog::Voltages,
        power::hardware::{
            Reading,
            State, //
        },
        units::Millivolts, //
    }, //
};
use kernel::{
    c_str,
    device::{
        property::FwNode,
        Device, //
    },
    prelude::*,
    sync::aref::ARef, //
};

/// The name of a supply, and its property.
pub(super) type Supply = (&'static CStr, &'static CStr);

pub(super) const POWER: Supply = (c_str!("power"), c_str!("power-supply"));
pub(super) const VLED: Supply = (c_str!("vled"), c_str!("vled-supply"));
pub(super) const VEDID: Supply = (c_str!("vedid"), c_str!("vedid-supply"));

/// A supply of the panel. Dropping it switches it off.
pub(super) struct Rail {
    property: &'static CStr,
    regulator: Regulator,
    /// The parent regulator that switches it, if it cannot switch itself.
    parent: Option<Regulator>,
    /// The regulator that feeds the switch.
    source: Option<Regulator>,
    pub(super) chain: SupplyChain,
    /// Whether switching has ever failed, so that the core's counts may be wrong.
    has_failed: bool,
    /// Whether switching on has failed last, which may have left it on without a user.
    may_be_unowned: bool,
}

impl Rail {
    /// Gets a supply of `node`, if it has that property. Logs nothing.
    pub(super) fn of_node(
        dev: &Device,
        node: &FwNode,
        (name, property): Supply,
    ) -> Result<Option<Self>> {
        // The regulator core would also look in the node's children.
        if !node.property_present(property) {
            return Ok(None);
        }
        let Some(regulator) = Regulator::of_get_optional(dev, node, name)? else {
            return Ok(None);
        };
        let (chain, [below_switch, switch]) = SupplyChain::trace(node, property);
        let parent_of = |child: Option<ARef<FwNode>>| match child {
            Some(child) => Regulator::of_get_optional(dev, &child, c_str!("vin")),
            None => Ok(None),
        };
        Ok(Some(Self {
            property,
            regulator,
            parent: parent_of(below_switch)?,
            source: parent_of(switch)?,
            chain,
            has_failed: false,
            may_be_unowned: false,
        }))
    }

    /// Gets a supply of the panel's node, if it has that property.
    pub(super) fn get_optional(dev: &Device, supply: Supply) -> Result<Option<Self>> {
        Self::of_node(dev, dev.fwnode().ok_or(ENODEV)?, supply)
            .map_err(log::unavailable(dev, text(supply.1)))
    }

    /// Reads whether it is on, whoever switched it on.
    pub(super) fn read(&self) -> Reading {
        let regulator = self.parent.as_ref().unwrap_or(&self.regulator);
        let is_on = regulator.is_enabled().or_else(|_| regulator.is_enabled());
        let is_fed = || self.source.as_ref().map(Regulator::is_enabled) != Some(Ok(false));
        Reading {
            state: is_on.map_or(State::Unknown, |is_on| (is_on && is_fed()).into()),
            set_by_firmware: self.chain.boot_on,
        }
    }

    /// Switches it. After switching on, it may still rise for [`SupplyChain::rise`].
    pub(super) fn switch(&mut self, on: bool) -> Result {
        // Only a user can switch it off.
        if !on && self.may_be_unowned && self.read().state == State::On {
            self.regulator.set_enabled(true)?;
        }
        let mut result = self.regulator.set_enabled(on);
        // The core never again switches a parent that has failed to go off, even if it did go off.
        if on && self.has_failed && self.read().state == State::Off {
            result = result.and(Err(EIO));
        }
        self.has_failed |= result.is_err();
        self.may_be_unowned = on && result.is_err();
        result
    }

    /// Brings an adjustable supply within `limits`, and refuses one that stays above them.
    pub(super) fn set_voltage_within(&mut self, dev: &Device, limits: &Voltages) -> Result {
        let (min, max, property) = (limits.allowed.min, limits.allowed.max, text(self.property));
        let unreadable = |error| {
            log::dev_err_probe(
                dev,
                error,
                format_args!("cannot read the voltage of {property}"),
            )
        };
        // Asking for a voltage that is right already keeps other consumers from raising it.
        let present = self
            .voltage()
            .map_err(unreadable)?
            .filter(|&present| limits.allowed.contains(present));
        // A fixed supply refuses both requests, so only the voltage afterwards counts.
        let _ = self
            .request(present.unwrap_or(limits.typical), max)
            .or_else(|_| self.request(min, max));

        let Some(found) = self.voltage().map_err(unreadable)? else {
            return Ok(());
        };
        match format_args!(
            "{property} delivers {} mV, the panel allows {} to {} mV",
            found.0, min.0, max.0
        ) {
            message if found > max => return Err(log::dev_err_probe(dev, EINVAL, message)),
            message if found < min => log::warn(dev, message),
            _ => {}
        }
        Ok(())
    }

    /// Returns its voltage, or `None` if the regulator has no way of knowing.
    pub(super) fn voltage(&self) -> Result<Option<Millivolts>> {
        match self.regulator.get_voltage() {
            Ok(0) => Ok(None),
            Ok(microvolts) => Ok(Some(Millivolts(microvolts.div_ceil(1000)))),
            Err(error) if error == EINVAL => Ok(None),
            Err(error) => Err(error),
        }
    }

    fn request(&mut self, min: Millivolts, max: Millivolts) -> Result {
        self.regulator.set_voltage(
            min.min(max).0.saturating_mul(1000),
            max.0.saturating_mul(1000),
        )
    }
}

impl Drop for Rail {
    fn drop(&mut self) {
        // The regulator core has logged a failure, and nothing more can be done.
        let _ = self.switch(false);
    }
}
