// SPDX-License-Identifier: GPL-2.0

//! Regulator consumers, for the supply of any device tree node.
//!
//! [`kernel::regulator`] can get only a device's own supplies, and it reports a failed
//! `regulator_is_enabled()` as "on".
//!
//! C header: [`include/linux/regulator/consumer.h`](srctree/include/linux/regulator/consumer.h)
//!
//! # Examples
//!
//! ```ignore
//! if let Some(mut vdd) = Regulator::of_get_optional(dev, node, c_str!("power"))? {
//!     vdd.set_enabled(true)?;
//! }
//! ```

use super::{
    bindings,
    device,
    of, //
};
use core::ptr::NonNull;
use kernel::{
    device::{
        property::FwNode,
        Device, //
    },
    error::{
        from_err_ptr,
        to_result, //
    },
    prelude::*, //
};

/// A consumer's handle of a regulator. Every method may sleep. Dropping it disables it.
///
/// # Invariants
///
/// We own `handle`, and it is enabled once if `enabled` is set, and otherwise not at all.
pub(crate) struct Regulator {
    handle: NonNull<bindings::regulator>,
    enabled: bool,
}

// SAFETY: A handle may be used and put on any thread.
unsafe impl Send for Regulator {}

impl Regulator {
    /// Gets the regulator in the `<name>-supply` property of `node`, if there is one.
    pub(crate) fn of_get_optional(
        dev: &Device,
        node: &FwNode,
        name: &CStr,
    ) -> Result<Option<Self>> {
        let Some(node) = NonNull::new(of::as_of_node(node)) else {
            return Ok(None);
        };
        // SAFETY: `dev` and `node` are valid, and the NUL-terminated `name` is copied.
        let handle = unsafe {
            bindings::of_regulator_get_optional(
                device::as_raw(dev),
                node.as_ptr(),
                name.as_char_ptr(),
            )
        };
        match from_err_ptr(handle) {
            // INVARIANT: The handle is new, so it is ours and not enabled.
            Ok(handle) => Ok(NonNull::new(handle).map(|handle| Self {
                handle,
                enabled: false,
            })),
            Err(error) if error == ENODEV => Ok(None),
            Err(error) => Err(error),
        }
    }

    /// Enables or disables it for this consumer. Does nothing if it is in that state already.
    pub(crate) fn set_enabled(&mut self, enabled: bool) -> Result {
        let handle = self.handle.as_ptr();
        to_result(match (self.enabled, enabled) {
            // SAFETY: The handle is valid by the type invariant.
            (false, true) => unsafe { bindings::regulator_enable(handle) },
            // SAFETY: The handle is valid and enabled by the type invariant.
            (true, false) => unsafe { bindings::regulator_disable(handle) },
            _ => 0,
        })?;
        // INVARIANT: The call above succeeded, or none was needed.
        self.enabled = enabled;
        Ok(())
    }

    /// Returns whether it is on, for this consumer or for another.
    pub(crate) fn is_enabled(&self) -> Result<bool> {
        if self.enabled {
            return Ok(true);
        }
        // SAFETY: The handle is valid by the type invariant.
        let state = unsafe { bindings::regulator_is_enabled(self.handle.as_ptr()) };
        to_result(state).map(|()| state > 0)
    }

    /// Returns its voltage in microvolts. Fails with `EINVAL` if it has no way of knowing.
    pub(crate) fn get_voltage(&self) -> Result<u32> {
        // SAFETY: The handle is valid by the type invariant.
        let microvolts = unsafe { bindings::regulator_get_voltage(self.handle.as_ptr()) };
        to_result(microvolts).map(|()| microvolts.unsigned_abs())
    }

    /// Asks for a voltage between two values in microvolts.
    pub(crate) fn set_voltage(&mut self, min_uv: u32, max_uv: u32) -> Result {
        let (min, max) = (min_uv.try_into()?, max_uv.try_into()?);
        // SAFETY: The handle is valid by the type invariant.
        to_result(unsafe { bindings::regulator_set_voltage(self.handle.as_ptr(), min, max) })
    }
}

impl Drop for Regulator {
    fn drop(&mut self) {
        // If this fails, the regulator core has logged it, and nothing more can be done.
        let _ = self.set_enabled(false);
        // SAFETY: We own the handle by the type invariant, and do not use it again.
        unsafe { bindings::regulator_put(self.handle.as_ptr()) };
    }
}
