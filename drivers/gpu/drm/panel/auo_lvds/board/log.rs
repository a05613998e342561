// SPDX-License-Identifier: GPL-2.0

//! The driver's messages.

use core::fmt;
use kernel::{
    device::Device,
    prelude::*, //
};

pub(crate) use crate::abstractions::device::dev_err_probe;

/// Logs that something is wrong, though the panel will light.
pub(crate) fn warn(dev: &Device, message: fmt::Arguments<'_>) {
    dev_warn!(dev, "{}\n", message);
}

/// Logs that the part behind `property` has failed.
pub(crate) fn cannot_switch(dev: &Device, property: &str, error: Error) {
    dev_err!(dev, "cannot switch {}: {:?}\n", property, error);
}

/// Returns a function for `map_err`, which names the property whose supplier is missing or failed.
pub(crate) fn unavailable<'a>(dev: &'a Device, property: &'a str) -> impl Fn(Error) -> Error + 'a {
    move |error| dev_err_probe(dev, error, format_args!("cannot get {property}"))
}
