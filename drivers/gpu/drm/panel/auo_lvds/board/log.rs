// SPDX-License-Identifier: GPL-2.0

//! The driver's two kinds of message during probe.

use core::fmt;
use kernel::{device::Device, prelude::*};

pub(crate) use crate::abstractions::device::dev_err_probe;

/// Something is wrong, but the panel will light.
pub(crate) fn warn(dev: &Device, message: fmt::Arguments<'_>) {
    dev_warn!(dev, "{}\n", message);
}

/// For `map_err`: names the property whose supplier is missing or failed.
pub(crate) fn unavailable<'a>(dev: &'a Device, property: &'a str) -> impl Fn(Error) -> Error + 'a {
    move |error| dev_err_probe(dev, error, format_args!("cannot get {property}"))
}
