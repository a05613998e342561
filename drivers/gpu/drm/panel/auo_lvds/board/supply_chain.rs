// SPDX-License-Identifier: GPL-2.0

//! Which regulator really switches a rail, and how long the rail then takes to rise.
//!
//! A fixed regulator without a GPIO always says that it is on. It is what its parents are.

use crate::{
    abstractions::of,
    logic::{catalog::MAX_RISE_TIME, units::Micros},
};
use kernel::{c_str, device::property::FwNode, prelude::*, sync::aref::ARef};

/// More than any board has, so that a loop of supplies ends.
const MAX_PARENTS: usize = 8;

/// What the device tree says about the way from a switch to the panel.
pub(super) struct SupplyChain {
    /// The regulator whose `vin-supply` has the switch, if the panel's own supply has none.
    pub(super) below_switch: Option<ARef<FwNode>>,
    /// Whether there is a switch, and it has `regulator-boot-on`.
    pub(super) boot_on: bool,
    /// How much of the rise is left when the regulator core returns.
    pub(super) rise: Micros,
}

impl SupplyChain {
    /// For the supply in `property`.
    pub(super) fn trace(consumer: &FwNode, property: &CStr) -> Self {
        let mut below_switch = None;
        let mut unwaited = 0u32;
        let mut next = of::find_reference(consumer, property);
        for _ in 0..MAX_PARENTS {
            let Some(node) = next else { break };
            let has = |name| node.property_present(name);
            let is = |name| {
                node.property_match_string(c_str!("compatible"), name)
                    .is_ok()
            };
            let delay = |name| node.property_read::<u32>(name).optional().unwrap_or(0);
            if has(c_str!("regulator-always-on")) {
                break;
            }

            // `None` for a regulator of another kind, whose driver has its own switch.
            let has_gpio = if is(c_str!("regulator-fixed")) {
                Some(has(c_str!("gpio")) || has(c_str!("gpios")))
            } else if is(c_str!("regulator-gpio")) {
                Some(has(c_str!("enable-gpio")) || has(c_str!("enable-gpios")))
            } else {
                None
            };
            let ramp = delay(c_str!("regulator-enable-ramp-delay"));
            let startup = delay(c_str!("startup-delay-us"));
            // The core waits only for a regulator that it switches, and only those two kinds read
            // `startup-delay-us`.
            let waited = match has_gpio {
                Some(false) => 0,
                Some(true) if ramp == 0 => startup,
                _ => ramp,
            };
            unwaited = unwaited.saturating_add(ramp.max(startup).saturating_sub(waited));
            if has_gpio != Some(false) {
                return Self {
                    below_switch,
                    boot_on: has(c_str!("regulator-boot-on")),
                    rise: if waited == 0 && unwaited == 0 {
                        MAX_RISE_TIME
                    } else {
                        Micros(unwaited)
                    },
                };
            }
            next = of::find_reference(&node, c_str!("vin-supply"));
            below_switch = Some(node);
        }
        Self {
            below_switch: None,
            boot_on: false,
            rise: Micros(0),
        }
    }
}
