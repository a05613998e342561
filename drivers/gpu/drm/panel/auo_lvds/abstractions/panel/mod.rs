// SPDX-License-Identifier: GPL-2.0

//! DRM panels.
//!
//! C header: `include/drm/drm_panel.h`

mod callbacks;
mod operations;
mod slot;

pub(crate) use operations::{ConnectorType, Operations, Orientation};

use super::{backlight::Backlight, bindings};
use core::mem::ManuallyDrop;
use kernel::{
    device::{Bound, Device},
    prelude::*,
    sync::Arc,
};
use slot::Slot;

/// A panel that hosts can find through the OF graph.
///
/// Dropping it waits for running callbacks and stops further ones, but does not turn the panel or
/// its backlight off: that is for the `Drop` of the driver's data. A host that still has the panel
/// sees one without modes, until the device is bound again.
///
/// The module cannot be unloaded while it exists, nor afterwards while a host may have the panel.
///
/// # Invariants
///
/// `slot` is on the DRM core's list of panels, and refers to the backlight in `_backlight`.
pub(crate) struct Registration {
    slot: ManuallyDrop<Slot>,
    _backlight: Option<Backlight>,
}

impl Registration {
    /// Registers `dev` as a panel. Hosts may call `operations` before this returns.
    ///
    /// The DRM core turns `backlight` on after `enable` and off before `disable`.
    pub(crate) fn new(
        dev: &Device<Bound>,
        connector_type: ConnectorType,
        backlight: Option<Backlight>,
        operations: Arc<dyn Operations>,
    ) -> Result<Self> {
        let slot = Slot::acquire(dev, connector_type)?;
        // SAFETY: `self` keeps `backlight` until its `Drop` has emptied the slot.
        unsafe { slot.fill(operations, backlight.as_ref()) };
        // SAFETY: The panel is initialised, and an acquired slot is on no list.
        unsafe { bindings::drm_panel_add(slot.as_raw()) };
        // INVARIANT: Established by the two calls above.
        Ok(Self {
            slot: ManuallyDrop::new(slot),
            _backlight: backlight,
        })
    }
}

impl Drop for Registration {
    fn drop(&mut self) {
        // SAFETY: The panel is on the list by the type invariant.
        unsafe { bindings::drm_panel_remove(self.slot.as_raw()) };
        // SAFETY: `self.slot` is not used again, and its panel has just left the list.
        unsafe { ManuallyDrop::take(&mut self.slot).release() };
    }
}
