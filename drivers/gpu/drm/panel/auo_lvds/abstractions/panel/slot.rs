// SPDX-License-Identifier: GPL-2.0

//! The memory and code that a host calls through, for as long as it may.
//!
//! A host keeps its `drm_panel` pointer when the panel's driver is unbound, and the DRM core tells
//! neither side about the other's departure. So the `drm_panel` lives in a *slot*, which a driver
//! fills while it is bound. Callbacks on an empty slot do nothing.
//!
//! A slot pins this module, where its function table and callbacks are. That has to start before a
//! host can find the panel: once `rmmod` has begun, it is too late to refuse.
//!
//! When its driver leaves, a slot is freed if hosts are known to count their references, and none
//! has one. Otherwise it becomes an *orphan*, which the next driver of the same device fills again,
//! so there is at most one per device.

use super::{
    callbacks::{Head, Occupancy, FUNCS},
    operations::{ConnectorType, Operations},
};
use crate::abstractions::{backlight::Backlight, bindings, device, global::Global};
use core::{mem::offset_of, ptr, ptr::NonNull};
use kernel::{
    device::{Bound, Device},
    error::from_err_ptr,
    prelude::*,
    sync::{aref::ARef, Arc},
};

/// The list of orphans.
static ORPHANS: Global<Option<Slot>> = Global::new(None);

/// The allocation that the DRM core frees when the panel's last reference goes.
#[repr(C)]
struct Container {
    head: Head,
    /// The core and the panel bridge use `drm_panel::dev` without a reference of their own.
    dev: ARef<Device>,
    /// The rest of the list while this is an orphan, protected by [`ORPHANS`].
    next_orphan: Option<Slot>,
}

/// The owning handle of a slot. Dropping it instead of releasing it leaks the slot.
///
/// # Invariants
///
/// It points to an initialised [`Container`], and owns one reference to its panel and one to this
/// module. There is one handle per slot.
pub(super) struct Slot(NonNull<Container>);

// SAFETY: Panel and module references may be dropped on any thread, and the rest is `Send + Sync`.
unsafe impl Send for Slot {}

impl Slot {
    /// Returns an empty slot whose panel is on no list: the device's orphan, or else a new one.
    pub(super) fn acquire(dev: &Device<Bound>, connector_type: ConnectorType) -> Result<Self> {
        match ORPHANS.with(|orphans| Self::take_orphan(orphans, dev)) {
            Some(orphan) => Ok(orphan),
            None => Self::allocate(dev, connector_type),
        }
    }

    pub(super) fn as_raw(&self) -> *mut bindings::drm_panel {
        // CAST: `Container` is `repr(C)`, and starts with the panel.
        self.0.as_ptr().cast()
    }

    /// Starts passing callbacks on to `operations`.
    ///
    /// # Safety
    ///
    /// `backlight` must last until the slot is released.
    pub(super) unsafe fn fill(
        &self,
        operations: Arc<dyn Operations>,
        backlight: Option<&Backlight>,
    ) {
        self.replace(
            Some(operations),
            backlight.map_or(ptr::null_mut(), Backlight::as_raw),
        );
    }

    /// Empties the slot, and frees it unless a host may still call through it.
    ///
    /// # Safety
    ///
    /// The panel must not be on the DRM core's list.
    pub(super) unsafe fn release(self) {
        self.replace(None, ptr::null_mut());

        if self.host_may_have_it() {
            return ORPHANS.with(|orphans| {
                // SAFETY: The container is valid by the type invariant, and we hold `ORPHANS`.
                unsafe { (*self.0.as_ptr()).next_orphan = orphans.take() };
                *orphans = Some(self);
            });
        }

        // SAFETY: No host has a reference, and none can get one, so the container is ours alone.
        // We own both references by the type invariant. The module's code outlasts its reference,
        // because its exit waits for the driver core to finish with every device.
        unsafe {
            ptr::drop_in_place(&raw mut (*self.0.as_ptr()).head.occupancy);
            ptr::drop_in_place(&raw mut (*self.0.as_ptr()).dev);
            bindings::drm_panel_put(self.as_raw());
            bindings::panel_helper_put_this_module();
        }
    }

    #[cfg(hosts_count_references)]
    fn host_may_have_it(&self) -> bool {
        // SAFETY: The panel is valid by the type invariant.
        unsafe { bindings::panel_helper_kref_read(&raw const (*self.as_raw()).refcount) > 1 }
    }

    #[cfg(not(hosts_count_references))]
    fn host_may_have_it(&self) -> bool {
        true
    }

    fn replace(
        &self,
        operations: Option<Arc<dyn Operations>>,
        backlight: *mut bindings::backlight_device,
    ) {
        let panel = self.as_raw();
        // SAFETY: The container is initialised by the type invariant.
        let occupancy = unsafe { &(*self.0.as_ptr()).head.occupancy };
        *occupancy.describing.lock() = operations.clone();

        // These two change at once, so a backlight never lights on the word of an empty slot.
        // SAFETY: The panel is valid by the type invariant. The core holds `follower_lock` around
        // each use of `backlight`, and takes it before ours.
        unsafe {
            bindings::panel_helper_mutex_lock(&raw mut (*panel).follower_lock);
            (*panel).backlight = backlight;
        }
        let previous = core::mem::replace(&mut *occupancy.switching.lock(), operations);
        // SAFETY: Locked just above.
        unsafe { bindings::panel_helper_mutex_unlock(&raw mut (*panel).follower_lock) };
        drop(previous);
    }

    fn take_orphan(orphans: &mut Option<Self>, dev: &Device) -> Option<Self> {
        let mut link = orphans;
        loop {
            let orphan = link.as_ref()?;
            // SAFETY: The container is valid by the type invariant, and we have the whole list.
            let (owner, next) = unsafe {
                let container = orphan.0.as_ptr();
                (&*(*container).dev, &mut (*container).next_orphan)
            };
            if ptr::eq(owner, dev) {
                return core::mem::replace(link, next.take());
            }
            link = next;
        }
    }

    fn allocate(dev: &Device<Bound>, connector_type: ConnectorType) -> Result<Self> {
        let occupancy = Occupancy::empty()?;
        let container = allocate_panel(dev, connector_type)?;

        // SAFETY: It has no preconditions. It fails if the module is being unloaded.
        if !unsafe { bindings::panel_helper_try_get_this_module() } {
            // SAFETY: We own the only reference to the panel, which is first in the container.
            unsafe { bindings::drm_panel_put(container.as_ptr().cast()) };
            return Err(ENODEV);
        }
        // SAFETY: The container is allocated, and nothing else refers to it yet.
        unsafe {
            (&raw mut (*container.as_ptr()).head.occupancy).write(occupancy);
            (&raw mut (*container.as_ptr()).dev).write(ARef::from(&**dev));
            (&raw mut (*container.as_ptr()).next_orphan).write(None);
        }
        // INVARIANT: Every field is initialised, and we own both references.
        Ok(Self(container))
    }
}

/// Returns a container with only its panel initialised, and the only reference to that.
fn allocate_panel(
    dev: &Device<Bound>,
    connector_type: ConnectorType,
) -> Result<NonNull<Container>> {
    let dev = device::as_raw(dev);
    // The core's only allocator ties a reference to the binding. A group lets us drop that at once,
    // so that any reference but ours is a host's.
    // SAFETY: `dev` is valid and bound, as managed resources require.
    let group = unsafe { bindings::devres_open_group(dev, ptr::null_mut(), bindings::GFP_KERNEL) };
    if group.is_null() {
        return Err(ENOMEM);
    }
    // SAFETY: As above. Size and offset are those of `Container`, whose alignment `kzalloc`
    // provides, and `FUNCS` is static.
    let container = from_err_ptr(unsafe {
        bindings::__devm_drm_panel_alloc(
            dev,
            size_of::<Container>(),
            offset_of!(Container, head.panel),
            &FUNCS,
            connector_type as c_int,
        )
    });
    if let Ok(container) = container {
        // SAFETY: It starts with an initialised panel, which the group keeps alive.
        unsafe { bindings::drm_panel_get(container.cast()) };
    }
    // SAFETY: `group` was opened on `dev` above.
    unsafe { bindings::devres_release_group(dev, group) };
    NonNull::new(container?.cast()).ok_or(ENOMEM)
}
