// SPDX-License-Identifier: GPL-2.0

//! Which regulator really switches a rail, and how long the rail then takes to rise.
//!
//! A fixed regulator without a GPIO cannot switch, and always says that it is on. So the driver
//! follows `vin-supply` up to the first regulator that can switch.

use crate::{
    abstractions::of,
    logic::{
        catalog::MAX_RISE_TIME,
        units::Micros, //
    }, //
};
use kernel::{
    c_str,
    device::property::FwNode,
    prelude::*,
    sync::aref::ARef, //
};

/// More than any board has, so that a loop of supplies ends.
const MAX_PARENTS: usize = 8;

/// What the device tree says about the way from a switch to the panel.
pub(super) struct SupplyChain {
    /// The phandle of the nearest regulator that can switch. `None` if the rail is always on.
    pub(super) switch: Option<u32>,
    /// Whether that regulator has `regulator-boot-on`.
    pub(super) boot_on: bool,
    /// How much of the rise is left when the regulator core returns.
    pub(super) rise: Micros,
}

/// Returns the regulator in the `property` of `consumer`, and then its parents.
fn regulators(consumer: &FwNode, property: &CStr) -> impl Iterator<Item = ARef<FwNode>> {
    let parent = |node: &ARef<FwNode>| of::find_reference(node, c_str!("vin-supply"));
    core::iter::successors(of::find_reference(consumer, property), parent).take(MAX_PARENTS)
}

impl SupplyChain {
    /// Follows the supply in the `property` of `consumer`.
    ///
    /// Also returns the regulator whose `vin-supply` is the switch, if the supply itself is not,
    /// and then the switch.
    pub(super) fn trace(consumer: &FwNode, property: &CStr) -> (Self, [Option<ARef<FwNode>>; 2]) {
        let mut below_switch = None;
        let mut unwaited = 0u32;
        for node in regulators(consumer, property) {
            let has = |name| node.property_present(name);
            let is = |name| {
                node.property_match_string(c_str!("compatible"), name)
                    .is_ok()
            };
            let delay = |name| node.property_read::<u32>(name).optional().unwrap_or(0);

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

            // The core ignores `regulator-always-on` on a regulator that cannot switch.
            if has_gpio == Some(false) {
                below_switch = Some(node);
            } else if has(c_str!("regulator-always-on")) {
                break;
            } else {
                let is_declared = waited > 0 || unwaited > 0;
                let rise = if is_declared {
                    Micros(unwaited)
                } else {
                    MAX_RISE_TIME
                };
                let boot_on = has(c_str!("regulator-boot-on"));
                return (
                    Self {
                        switch: phandle(&node),
                        boot_on,
                        rise,
                    },
                    [below_switch, Some(node)],
                );
            }
        }
        (
            Self {
                switch: None,
                boot_on: false,
                rise: Micros(0),
            },
            [None, None],
        )
    }

    /// Returns whether both chains end at the same switch.
    pub(super) fn has_switch_of(&self, other: &Self) -> bool {
        self.switch.is_some() && self.switch == other.switch
    }

    /// Returns whether enabling the supply in the `property` of `consumer` turns this switch on.
    pub(super) fn is_parent_of(&self, consumer: &FwNode, property: &CStr) -> bool {
        self.switch.is_some()
            && regulators(consumer, property).any(|node| phandle(&node) == self.switch)
    }
}

fn phandle(node: &FwNode) -> Option<u32> {
    node.property_read(c_str!("phandle")).optional()
}
