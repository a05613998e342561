// SPDX-License-Identifier: GPL-2.0

//! GPIO consumers.
//!
//! C header: `include/linux/gpio/consumer.h`

use super::{bindings, device};
use core::ptr::NonNull;
use kernel::{
    device::Device,
    error::{from_err_ptr, to_result},
    prelude::*,
};

/// A GPIO line that will be an output, but is left as firmware had it until it is first set.
///
/// Values are logical: `true` is active, whichever level that is. Every method may sleep.
///
/// # Invariants
///
/// `desc` came from `gpiod_get_optional` and has not been put. It stays valid even if its chip is
/// removed, after which calls fail.
pub(crate) struct Output {
    desc: NonNull<bindings::gpio_desc>,
    driven: bool,
}

// SAFETY: A descriptor may be used and put on any thread.
unsafe impl Send for Output {}

impl Output {
    /// Requests the line in the `<name>-gpios` property, if there is one.
    pub(crate) fn get_optional(dev: &Device, name: &CStr) -> Result<Option<Self>> {
        // SAFETY: `dev` is valid and `name` is NUL-terminated; gpiolib copies the name.
        let desc = from_err_ptr(unsafe {
            bindings::gpiod_get_optional(
                device::as_raw(dev),
                name.as_char_ptr(),
                bindings::gpiod_flags_GPIOD_ASIS,
            )
        })?;
        // INVARIANT: Neither an error nor null, so it is a descriptor that we own.
        Ok(NonNull::new(desc).map(|desc| Self {
            desc,
            driven: false,
        }))
    }

    /// Whether the line is known to be an input still, so that nothing drives it.
    pub(crate) fn is_input(&self) -> bool {
        // SAFETY: `desc` is valid by the type invariant.
        unsafe { bindings::gpiod_get_direction(self.desc.as_ptr()) > 0 }
    }

    /// Reads the line.
    pub(crate) fn is_active(&self) -> Result<bool> {
        // SAFETY: `desc` is valid by the type invariant.
        let value = unsafe { bindings::gpiod_get_value_cansleep(self.desc.as_ptr()) };
        to_result(value).map(|()| value != 0)
    }

    /// Drives the line.
    pub(crate) fn set(&mut self, active: bool) -> Result {
        let (desc, value) = (self.desc.as_ptr(), active.into());
        to_result(if self.driven {
            // SAFETY: `desc` is valid by the type invariant.
            unsafe { bindings::gpiod_set_value_cansleep(desc, value) }
        } else {
            // SAFETY: `desc` is valid by the type invariant.
            unsafe { bindings::gpiod_direction_output(desc, value) }
        })?;
        self.driven = true;
        Ok(())
    }
}

impl Drop for Output {
    fn drop(&mut self) {
        // SAFETY: We own `desc` by the type invariant, and do not use it again.
        unsafe { bindings::gpiod_put(self.desc.as_ptr()) };
    }
}
