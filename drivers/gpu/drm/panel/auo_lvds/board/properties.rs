// SPDX-License-Identifier: GPL-2.0

//! The panel node's plain values. One that makes no sense gets a warning and is ignored.

use super::log;
use crate::{
    abstractions::{connector::BusFormat, of, panel::Orientation},
    logic::{
        power::{duty::periods, hardware::Line},
        ignored::likely_meant,
        units::{Hertz, Kilohertz, Micros, Range, Size},
    },
};
use kernel::{
    c_str,
    device::{
        property::{FwNode, NArgs},
        Device,
    },
    prelude::*,
    str::CString,
};

/// Longer than any bridge takes.
const MAX_LINK_DELAY: Micros = Micros(1_000_000);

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
    pub(super) dev: &'a Device,
    pub(super) node: &'a FwNode,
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
            Some(name) => Err(log::dev_err_probe(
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

    pub(crate) fn link_delay(&self) -> Micros {
        Micros(
            self.bounded(c_str!("auo,link-delay-us"), 0, MAX_LINK_DELAY.0)
                .unwrap_or(0),
        )
    }

    pub(crate) fn clock(&self) -> Option<Kilohertz> {
        self.cell(c_str!("clock-frequency"))
            .map(|hertz| Kilohertz(hertz / 1000))
    }

    /// Names each supply and GPIO that the driver does not know, and tells if one may be VDD's.
    pub(crate) fn warn_of_unknown(&self) -> bool {
        let mut for_vdd = false;
        of::for_each_property(self.node, |name| {
            if let Some(likely) = likely_meant(name.to_bytes()) {
                for_vdd |=
                    likely == Line::VddSupply.property() || likely == Line::VddEnable.property();
                log::warn(
                    self.dev,
                    format_args!(
                        "{} is unknown; ignoring it. Did you mean {likely}?",
                        text(name)
                    ),
                );
            }
        });
        for_vdd
    }

    /// Warns if a separate backlight has a PWM whose frequency is not `allowed`.
    pub(crate) fn check_separate_pwm(&self, allowed: Range<Hertz>) {
        let pwm = of::find_reference(self.node, c_str!("backlight")).and_then(|backlight| {
            backlight
                .property_get_reference_args(c_str!("pwms"), NArgs::Prop(c_str!("#pwm-cells")), 0)
                .ok()
        });
        // The period comes after the channel, if there is one.
        let Some([_, period, ..] | [period]) = pwm.as_ref().map(|pwm| pwm.as_slice()) else {
            return;
        };
        let (period, periods) = (u32::try_from(*period).unwrap_or(u32::MAX), periods(allowed));
        if !(periods.min.0..=periods.max.0).contains(&period) {
            log::warn(
                self.dev,
                format_args!(
                    "backlight: its pwms period is {period} ns ({} Hz), the panel allows {} to {} Hz",
                    1_000_000_000 / period.max(1),
                    allowed.min.0,
                    allowed.max.0
                ),
            );
        }
    }

    pub(crate) fn bus_format(&self) -> BusFormat {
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

    pub(super) fn cell(&self, name: &CStr) -> Option<u32> {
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
