// SPDX-License-Identifier: GPL-2.0

//! Reads the panel's EDID, once, with as little power as that takes.

use crate::{
    abstractions::{
        edid::{DdcBus, Edid},
        time,
    },
    board::{log, properties::Properties, rail::Rail, wiring::Board},
    logic::{
        catalog,
        power::sequence::Sequencer,
        units::{Instant, Millis},
    },
};
use kernel::{c_str, device::Device, prelude::*};

/// The longest that the datasheets let a rail take to rise, for boards that do not declare it.
const RISE_TIME: Millis = Millis(10);

/// The EEPROM's bus and supply.
pub(crate) struct Eeprom {
    /// `None` if the device tree has disabled the bus.
    bus: Option<DdcBus>,
    supply: Option<Rail>,
}

impl Eeprom {
    /// Requests both, if the node has a `ddc-i2c-bus`.
    pub(crate) fn get(dev: &Device, properties: &Properties<'_>) -> Result<Option<Self>> {
        if !properties.has(c_str!("ddc-i2c-bus")) {
            return Ok(None);
        }
        let bus = match DdcBus::get(dev) {
            Err(error) if error == ENODEV => None,
            bus => Some(bus.map_err(log::unavailable(dev, "ddc-i2c-bus"))?),
        };
        // If VEDID is wired to VDD, only the sequencer may switch it.
        let supply = if properties.same_supplier(c_str!("vedid-supply"), c_str!("power-supply")) {
            None
        } else {
            Rail::get_optional(dev, c_str!("vedid"), c_str!("vedid-supply"))?
        };
        if let Some(supply) = &supply {
            supply.fit_voltage(dev, &catalog::VDD)?;
        }
        Ok(Some(Self { bus, supply }))
    }

    /// Costs at most one power cycle. The error is the reason, for a message.
    pub(crate) fn read(
        mut self,
        dev: &Device,
        sequencer: &mut Sequencer<Board>,
    ) -> Result<Edid, &'static str> {
        let bus = self.bus.as_ref().ok_or("the bus is disabled")?;
        let Some(supply) = &mut self.supply else {
            return read_or_pulse(bus, bus.answers(), sequencer);
        };

        let vdd_was_live = sequencer.vdd_is_live();
        supply
            .switch(true)
            .map_err(|_| "cannot switch vedid-supply")?;
        let feeds_from_vdd = !vdd_was_live && sequencer.vdd_is_live();
        let edid = read_or_pulse(bus, answers_after_power_up(bus), sequencer);
        if supply.switch(false).is_err() {
            log::warn(dev, format_args!("cannot switch vedid-supply off"));
        }
        // Dropping it is one more try.
        drop(self);
        if feeds_from_vdd {
            sequencer.note_vdd_off();
        }
        edid
    }
}

fn read_or_pulse(
    bus: &DdcBus,
    answers: bool,
    sequencer: &mut Sequencer<Board>,
) -> Result<Edid, &'static str> {
    let edid = if answers {
        bus.read_edid()
    } else {
        // VDD may be on for no more than 50 ms without LVDS.
        sequencer
            .pulse_vdd(|| answers_after_power_up(bus).then(|| bus.read_edid_briefly()))
            .map_err(|_| "no power")?
            .flatten()
            .ok_or("nothing answers at 0x50")?
    };
    edid.ok_or("corrupt or truncated")
}

fn answers_after_power_up(bus: &DdcBus) -> bool {
    let risen = Instant(time::since_boot()) + RISE_TIME;
    bus.answers() || {
        time::sleep_until(risen.0);
        bus.answers()
    }
}
