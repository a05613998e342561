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
use core::{
    ptr::NonNull,
    sync::atomic::{
        AtomicBool,
        Ordering, //
    }, //
};
use kernel::{
    device::{
        property::FwNode,
        Device, //
    },
    error::{
        from_err_ptr,
        to_result, //
    },
    prelude::*,
    types::Opaque, //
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
    ///
    /// After a failure its output may be at either level, but a later call still does its job.
    pub(crate) fn set_enabled(&mut self, enabled: bool) -> Result {
        match (self.enabled, enabled) {
            (false, true) => {
                // SAFETY: The handle is valid by the type invariant.
                to_result(unsafe { bindings::regulator_enable(self.handle.as_ptr()) })?;
                // INVARIANT: It is enabled now. After a failure, the core has undone its counts.
                self.enabled = true;
                Ok(())
            }
            (true, false) => self.disable(),
            _ => Ok(()),
        }
    }

    /// `regulator_disable()` keeps our count if the regulator itself fails. If its parent fails,
    /// that count is gone already. The result does not tell which, but the notifications do.
    fn disable(&mut self) -> Result {
        let watch = Watch {
            block: Opaque::new(bindings::notifier_block {
                notifier_call: Some(notify),
                // First, because a consumer that vetoes ends the chain.
                priority: c_int::MAX,
                ..Default::default()
            }),
            is_disabling: AtomicBool::new(false),
        };
        let (handle, block) = (self.handle.as_ptr(), (&raw const watch).cast_mut().cast());
        // SAFETY: The handle is valid by the type invariant. `watch` starts with the block, and
        // stays in place until it is unregistered. This fails only for a block that is registered.
        unsafe { bindings::regulator_register_notifier(handle, block) };
        // SAFETY: The handle is valid and enabled by the type invariant.
        let result = to_result(unsafe { bindings::regulator_disable(handle) });
        // SAFETY: Registered above. This waits for a notification that is under way.
        unsafe { bindings::regulator_unregister_notifier(handle, block) };
        // INVARIANT: The core keeps the count only if it gives up between those two events.
        self.enabled = result.is_err() && watch.is_disabling.load(Ordering::Relaxed);
        result
    }

    /// Returns whether it is on, for this consumer or for another. Its parent is not asked.
    pub(crate) fn is_enabled(&self) -> Result<bool> {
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

/// Listens to a regulator during one `regulator_disable()`.
#[repr(C)]
struct Watch {
    block: Opaque<bindings::notifier_block>,
    /// Whether `REGULATOR_EVENT_PRE_DISABLE` has come without its `REGULATOR_EVENT_DISABLE`.
    is_disabling: AtomicBool,
}

/// # Safety
///
/// `block` must be the start of a [`Watch`].
unsafe extern "C" fn notify(
    block: *mut bindings::notifier_block,
    event: c_ulong,
    _: *mut c_void,
) -> c_int {
    // SAFETY: Guaranteed by the caller.
    let is_disabling = unsafe { &(*block.cast::<Watch>()).is_disabling };
    match event.try_into() {
        Ok(bindings::REGULATOR_EVENT_PRE_DISABLE) => is_disabling.store(true, Ordering::Relaxed),
        Ok(bindings::REGULATOR_EVENT_DISABLE) => is_disabling.store(false, Ordering::Relaxed),
        _ => {}
    }
    0
}

impl Drop for Regulator {
    fn drop(&mut self) {
        // If this fails, the regulator core has logged it, and nothing more can be done.
        let _ = self.set_enabled(false);
        // SAFETY: We own the handle by the type invariant, and do not use it again.
        unsafe { bindings::regulator_put(self.handle.as_ptr()) };
    }
}
