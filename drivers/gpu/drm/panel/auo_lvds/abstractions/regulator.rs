// SPDX-License-Identifier: GPL-2.0

//! Additions to [`kernel::regulator`].
//!
//! C header: `include/linux/regulator/consumer.h`

use super::{bindings, device, of};
use core::ptr::NonNull;
use kernel::{
    device::{property::FwNode, Device},
    error::{from_err_ptr, to_result},
    prelude::*,
};

/// Another node's supply, to look at only.
///
/// # Invariants
///
/// We own the consumer handle, and have not enabled it.
pub(crate) struct ParentRegulator(NonNull<bindings::regulator>);

// SAFETY: A handle may be used and put on any thread.
unsafe impl Send for ParentRegulator {}

impl ParentRegulator {
    /// Gets the regulator in the `<name>-supply` property of `node`.
    pub(crate) fn get(dev: &Device, node: &FwNode, name: &CStr) -> Result<Self> {
        let node = NonNull::new(of::as_of_node(node)).ok_or(ENODEV)?;
        // SAFETY: `dev` and `node` are valid, and the NUL-terminated `name` is copied.
        let regulator = from_err_ptr(unsafe {
            bindings::of_regulator_get_optional(
                device::as_raw(dev),
                node.as_ptr(),
                name.as_char_ptr(),
            )
        })?;
        // INVARIANT: It is new, and ours.
        NonNull::new(regulator).map(Self).ok_or(ENODEV)
    }

    /// Whether it is on, by anyone's doing; may sleep.
    pub(crate) fn is_enabled(&self) -> Result<bool> {
        // SAFETY: The handle is valid by the type invariant.
        let state = unsafe { bindings::regulator_is_enabled(self.0.as_ptr()) };
        to_result(state).map(|()| state > 0)
    }
}

impl Drop for ParentRegulator {
    fn drop(&mut self) {
        // SAFETY: We own the handle by the type invariant, and do not use it again.
        unsafe { bindings::regulator_put(self.0.as_ptr()) };
    }
}
