// SPDX-License-Identifier: GPL-2.0

//! Reads the panel's EDID, once, with as little power as that takes.

use super::{log, properties::Properties, rail::Rail, pins::Board};
use crate::{
    abstractions::{
        deferral,
        edid::{DdcBus, Edid},
        time,
    },
    logic::{
        catalog::{self, MAX_RISE_TIME},
        power::{
            hardware::State,
            sequence::{Sequencer, Stage},
        },
        units::Instant,
    },
};
use kernel::{c_str, device::Device, prelude::*};

/// How long to wait for a bus that the panel can do without. It ends before the kernel cuts unused
/// regulators, 30 s after boot, which would darken a panel that firmware lit.
const PATIENCE_MS: u32 = 20_000;

/// The EEPROM's bus and supply.
pub(crate) struct Eeprom {
    /// The error is the reason that there is none.
    bus: Result<DdcBus, &'static str>,
    supply: Option<Rail>,
    /// Whether only the EDID can tell which panel this is.
    required: bool,
}

impl Eeprom {
    /// Requests both, if the node has a `ddc-i2c-bus`.
    pub(crate) fn get(
        dev: &Device,
        properties: &Properties<'_>,
        required: bool,
    ) -> Result<Option<Self>> {
        if !properties.has(c_str!("ddc-i2c-bus")) {
            return Ok(None);
        }
        let bus = match DdcBus::get(dev) {
            Ok(bus) => Ok(bus),
            Err(error) if error == ENODEV => Err("the bus is disabled"),
            Err(error)
                if error == EPROBE_DEFER
                    && !required
                    && !deferral::is_worth_waiting(dev, PATIENCE_MS)? =>
            {
                Err("its adapter did not appear")
            }
            Err(error) => return Err(log::unavailable(dev, "ddc-i2c-bus")(error)),
        };
        deferral::stop_waiting(dev);
        // If VEDID is wired to VDD, only the sequencer may switch it.
        let supply = if properties.same_supplier(c_str!("vedid-supply"), c_str!("power-supply")) {
            None
        } else {
            Rail::get_optional(dev, c_str!("vedid"), c_str!("vedid-supply"))?
        };
        Ok(Some(Self {
            bus,
            supply,
            required,
        }))
    }

    pub(crate) fn fit_voltage(&self, dev: &Device) -> Result {
        self.supply
            .as_ref()
            .map_or(Ok(()), |supply| supply.fit_voltage(dev, &catalog::VDD))
    }

    /// Costs at most one power cycle. The error is the reason, for a message.
    pub(crate) fn read(
        mut self,
        dev: &Device,
        sequencer: &mut Sequencer<Board>,
    ) -> Result<Edid, &'static str> {
        let bus = self.bus.as_ref().map_err(|reason| *reason)?;
        let Some(supply) = &mut self.supply else {
            return read_or_pulse(bus, bus.probe_ddc(), self.required, sequencer);
        };

        let vdd_before = sequencer.vdd();
        supply
            .switch(true)
            .map_err(|_| "cannot switch vedid-supply")?;
        let feeds_from_vdd = sequencer.vdd() > vdd_before;
        let edid = read_or_pulse(bus, answers_after_power_up(bus), self.required, sequencer);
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
    required: bool,
    sequencer: &mut Sequencer<Board>,
) -> Result<Edid, &'static str> {
    const SILENT: &str = "nothing answers at 0x50";
    let edid = if answers {
        bus.read_edid()
    } else {
        match sequencer.vdd() {
            State::Off => {}
            // A pulse would end by cutting a VDD that may be on under LVDS, as a refusal does too.
            State::Unknown if required && sequencer.stage() == Stage::Off => {}
            State::Unknown | State::On => return Err(SILENT),
        }
        // VDD may be on for no more than 50 ms without LVDS.
        sequencer
            .pulse_vdd(|| answers_after_power_up(bus).then(|| bus.read_edid_briefly()))
            .map_err(|_| "no power")?
            .ok_or(SILENT)?
    };
    edid.ok_or("corrupt or truncated")
}

fn answers_after_power_up(bus: &DdcBus) -> bool {
    let risen = Instant(time::since_boot()) + MAX_RISE_TIME;
    bus.probe_ddc() || {
        time::sleep_until(risen.0);
        bus.probe_ddc()
    }
}
