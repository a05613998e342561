// SPDX-License-Identifier: GPL-2.0

//! The panel node's plain values. One that makes no sense gets a warning and is ignored.

use crate::{
    abstractions::{
        connector::{Bus, BusFormat},
        panel::Orientation,
    },
    board::log,
    logic::{
        timing::{Axis, Mode},
        units::{Kilohertz, Size},
    },
};
use kernel::{
    c_str,
    device::{property::FwNode, Device},
    prelude::*,
    str::CString,
};

/// The properties of the panel's own LED driver. gpiolib accepts the singular spelling too.
const OWN_BACKLIGHT: [&CStr; 5] = [
    c_str!("vled-supply"),
    c_str!("pwms"),
    c_str!("led-enable-gpios"),
    c_str!("led-enable-gpio"),
    c_str!("default-brightness"),
];

/// A device's node, or a child of it.
pub(crate) struct Properties<'a> {
    dev: &'a Device,
    node: &'a FwNode,
}

impl<'a> Properties<'a> {
    pub(crate) fn of(dev: &'a Device) -> Result<Self> {
        Ok(Self {
            dev,
            node: dev.fwnode().ok_or(ENODEV)?,
        })
    }

    pub(crate) fn has(&self, name: &CStr) -> bool {
        self.node.property_present(name)
    }

    /// Whether two properties hold the same phandle.
    pub(crate) fn same_supplier(&self, first: &CStr, second: &CStr) -> bool {
        self.cell(first)
            .is_some_and(|phandle| self.cell(second) == Some(phandle))
    }

    /// Fails, naming the property and the `reason`, if the node describes an own backlight.
    pub(crate) fn forbid_own_backlight(&self, reason: &str) -> Result {
        match OWN_BACKLIGHT.iter().find(|name| self.has(name)) {
            Some(name) => Err(log::probe_error(
                self.dev,
                EINVAL,
                format_args!("{} is not allowed: {reason}", text(name)),
            )),
            None => Ok(()),
        }
    }

    pub(crate) fn label(&self) -> Option<CString> {
        self.string(c_str!("label"))
    }

    pub(crate) fn default_brightness(&self, max: u8) -> Option<u8> {
        self.bounded(c_str!("default-brightness"), 0, max.into())?
            .try_into()
            .ok()
    }

    pub(crate) fn size(&self, default: Size) -> Size {
        let length = |name| self.bounded(name, 1, u16::MAX.into())?.try_into().ok();
        Size {
            width_mm: length(c_str!("width-mm")).unwrap_or(default.width_mm),
            height_mm: length(c_str!("height-mm")).unwrap_or(default.height_mm),
        }
    }

    pub(crate) fn orientation(&self) -> Orientation {
        let Some(degrees) = self.cell(c_str!("rotation")) else {
            return Orientation::Unknown;
        };
        Orientation::from_rotation(degrees).unwrap_or_else(|| {
            log::warn(
                self.dev,
                format_args!("rotation is {degrees}, not 0, 90, 180 or 270; ignoring it"),
            );
            Orientation::Unknown
        })
    }

    /// The bus format, and the polarities in `panel-timing`, which a board may need inverted.
    pub(crate) fn bus(&self) -> Bus {
        let timing = self.node.get_child_by_name(c_str!("panel-timing"));
        let flag = |name| self.child(timing.as_deref()?).flag(name);
        Bus {
            format: self.bus_format(),
            data_enable_high: flag(c_str!("de-active")).unwrap_or(true),
            drive_on_rising_edge: flag(c_str!("pixelclk-active")),
        }
    }

    /// The typical values in `panel-timing`, not yet checked against the panel's limits.
    pub(crate) fn panel_timing(&self) -> Option<Mode> {
        let node = self.node.get_child_by_name(c_str!("panel-timing"))?;
        let timing = self.child(&node);
        let unsupported = [
            c_str!("interlaced"),
            c_str!("doublescan"),
            c_str!("doubleclk"),
        ];
        if let Some(name) = unsupported.iter().find(|name| timing.has(name)) {
            timing.ignore_timing(name, "is not supported");
            return None;
        }
        let axis = |[active, front_porch, sync, back_porch]: [&CStr; 4]| {
            Some(Axis::new(
                timing.typical(active)?,
                timing.typical(front_porch)?,
                timing.typical(sync)?,
                timing.typical(back_porch)?,
            ))
        };
        Some(Mode {
            clock: Kilohertz(timing.typical(c_str!("clock-frequency"))? / 1000),
            horizontal: axis([
                c_str!("hactive"),
                c_str!("hfront-porch"),
                c_str!("hsync-len"),
                c_str!("hback-porch"),
            ])?,
            vertical: axis([
                c_str!("vactive"),
                c_str!("vfront-porch"),
                c_str!("vsync-len"),
                c_str!("vback-porch"),
            ])?,
            hsync_high: timing.flag(c_str!("hsync-active")).unwrap_or(false),
            vsync_high: timing.flag(c_str!("vsync-active")).unwrap_or(false),
        })
    }

    fn bus_format(&self) -> BusFormat {
        let name = c_str!("data-mapping");
        let is = |mapping| self.node.property_match_string(name, mapping).is_ok();
        if is(c_str!("jeida-24")) {
            return BusFormat::Jeida24;
        }
        if self.has(name) && !is(c_str!("jeida-18")) {
            let found = self.string(name);
            log::warn(
                self.dev,
                format_args!(
                    "data-mapping is \"{}\", the panel expects jeida-18 or jeida-24; ignoring it",
                    found.as_deref().map_or("", text)
                ),
            );
        }
        BusFormat::Jeida18
    }

    fn child<'b>(&self, node: &'b FwNode) -> Properties<'b>
    where
        'a: 'b,
    {
        Properties {
            dev: self.dev,
            node,
        }
    }

    /// A timing value: one cell, or the middle one of minimum, typical and maximum.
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
            self.ignore_timing(name, "needs one cell or three");
        }
        value
    }

    fn ignore_timing(&self, name: &CStr, problem: &str) {
        log::warn(
            self.dev,
            format_args!("panel-timing: {} {problem}; ignoring it", text(name)),
        );
    }

    fn flag(&self, name: &CStr) -> Option<bool> {
        self.cell(name).map(|value| value != 0)
    }

    fn bounded(&self, name: &CStr, min: u32, max: u32) -> Option<u32> {
        let value = self.cell(name)?;
        let allowed = (min..=max).contains(&value);
        if !allowed {
            log::warn(
                self.dev,
                format_args!("{} is {value}, not {min} to {max}; ignoring it", text(name)),
            );
        }
        allowed.then_some(value)
    }

    fn cell(&self, name: &CStr) -> Option<u32> {
        let value = self.node.property_read(name).optional();
        if value.is_none() && self.has(name) {
            log::warn(
                self.dev,
                format_args!("{} needs one cell; ignoring it", text(name)),
            );
        }
        value
    }

    fn string(&self, name: &CStr) -> Option<CString> {
        self.node.property_read(name).optional()
    }
}

/// For a message.
pub(crate) fn text(string: &CStr) -> &str {
    string.to_str().unwrap_or("?")
}
