// SPDX-License-Identifier: GPL-2.0

//! The mode in `panel-timing`, or the native one in `display-timings`.

use super::{
    log,
    properties::{
        text,
        Properties, //
    }, //
};
use crate::{
    abstractions::of,
    logic::{
        timing::{
            Axis,
            Mode, //
        },
        units::Kilohertz, //
    }, //
};
use kernel::{
    c_str,
    device::property::FwNode,
    prelude::*,
    sync::aref::ARef, //
};

/// What a mode is made of: the clock, and the two axes.
const VALUES: [&CStr; 9] = [
    c_str!("clock-frequency"),
    c_str!("hactive"),
    c_str!("hfront-porch"),
    c_str!("hsync-len"),
    c_str!("hback-porch"),
    c_str!("vactive"),
    c_str!("vfront-porch"),
    c_str!("vsync-len"),
    c_str!("vback-porch"),
];

const UNSUPPORTED: [&CStr; 3] = [
    c_str!("interlaced"),
    c_str!("doublescan"),
    c_str!("doubleclk"),
];

/// A timing's node.
pub(crate) struct Timing<'a> {
    panel: &'a Properties<'a>,
    node: ARef<FwNode>,
    /// For messages.
    pub(crate) name: &'static str,
}

impl<'a> Timing<'a> {
    pub(crate) fn find(panel: &'a Properties<'a>) -> Option<Self> {
        if let Some(node) = panel.node.get_child_by_name(c_str!("panel-timing")) {
            return Some(Self {
                panel,
                node,
                name: "panel-timing",
            });
        }
        let list = panel.node.get_child_by_name(c_str!("display-timings"))?;
        let node =
            of::find_reference(&list, c_str!("native-mode")).or_else(|| list.children().next());
        if node.is_none() {
            log::warn(
                panel.dev,
                format_args!("display-timings is empty; ignoring it"),
            );
        }
        Some(Self {
            panel,
            node: node?,
            name: "display-timings",
        })
    }

    /// Returns the typical values, not yet checked against the panel's limits.
    pub(crate) fn mode(&self, needs_syncs: bool) -> Option<Mode> {
        if let Some(name) = UNSUPPORTED
            .iter()
            .find(|name| self.node.property_present(name))
        {
            self.warn(name, "is not supported; ignoring it");
            return None;
        }
        let mut values = [0; VALUES.len()];
        for (value, name) in values.iter_mut().zip(&VALUES) {
            *value = self.typical(name)?;
        }
        let [clock, width, hfront, hsync, hback, height, vfront, vsync, vback] = values;
        let sync_high = |name| {
            let high = self.flag(name) == Some(true);
            if high && needs_syncs {
                self.warn(name, "is 1, the panel needs 0; passing it on");
            }
            high
        };
        Some(Mode {
            clock: Kilohertz(clock / 1000),
            horizontal: Axis::new(width, hfront, hsync, hback),
            vertical: Axis::new(height, vfront, vsync, vback),
            hsync_high: sync_high(c_str!("hsync-active")),
            vsync_high: sync_high(c_str!("vsync-active")),
        })
    }

    /// Returns the polarity of DE as the node has it, since the board may invert DE on its way.
    pub(crate) fn data_enable_high(&self) -> bool {
        let name = c_str!("de-active");
        let high = self.flag(name) != Some(false);
        if !high {
            self.warn(name, "is 0, the panel needs 1; passing it on");
        }
        high
    }

    pub(crate) fn drive_on_rising_edge(&self) -> Option<bool> {
        self.flag(c_str!("pixelclk-active"))
    }

    /// Reads one cell, or the middle one of minimum, typical and maximum.
    fn typical(&self, name: &CStr) -> Option<u32> {
        let value = match self.node.property_count_elem::<u32>(name) {
            Ok(1) => self.node.property_read(name).optional(),
            Ok(3) => self
                .node
                .property_read::<[u32; 3]>(name)
                .optional()
                .map(|[_, typical, _]| typical),
            _ => None,
        };
        if value.is_none() {
            self.warn(name, "needs one cell or three; ignoring it");
        }
        value
    }

    fn flag(&self, name: &CStr) -> Option<bool> {
        let properties = Properties {
            dev: self.panel.dev,
            node: &self.node,
        };
        properties.cell(name).map(|value| value != 0)
    }

    fn warn(&self, name: &CStr, problem: &str) {
        log::warn(
            self.panel.dev,
            format_args!("{}: {} {problem}", self.name, text(name)),
        );
    }
}
