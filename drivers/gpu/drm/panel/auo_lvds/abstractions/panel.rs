// SPDX-License-Identifier: GPL-2.0

//! DRM panels.
//!
//! C header: `include/drm/drm_panel.h`

use super::{backlight::Backlight, bindings, connector::Connector, panel_slot::Slot};
use core::mem::ManuallyDrop;
use kernel::{
    device::{Bound, Device},
    prelude::*,
    sync::Arc,
};

/// The kind of link to the panel.
#[derive(Clone, Copy)]
#[repr(u32)]
pub(crate) enum ConnectorType {
    Lvds = bindings::DRM_MODE_CONNECTOR_LVDS,
}

/// Which edge of the panel is at the top of the device.
#[derive(Clone, Copy)]
#[repr(i32)]
pub(crate) enum Orientation {
    Unknown = bindings::drm_panel_orientation_DRM_MODE_PANEL_ORIENTATION_UNKNOWN,
    Normal = bindings::drm_panel_orientation_DRM_MODE_PANEL_ORIENTATION_NORMAL,
    BottomUp = bindings::drm_panel_orientation_DRM_MODE_PANEL_ORIENTATION_BOTTOM_UP,
    LeftUp = bindings::drm_panel_orientation_DRM_MODE_PANEL_ORIENTATION_LEFT_UP,
    RightUp = bindings::drm_panel_orientation_DRM_MODE_PANEL_ORIENTATION_RIGHT_UP,
}

impl Orientation {
    /// For the value of a `rotation` property.
    pub(crate) fn from_rotation(degrees: u32) -> Option<Self> {
        match degrees {
            0 => Some(Self::Normal),
            90 => Some(Self::RightUp),
            180 => Some(Self::BottomUp),
            270 => Some(Self::LeftUp),
            _ => None,
        }
    }
}

/// A panel driver. Every method may sleep, and calls do not overlap.
///
/// The usual order is `prepare`, video on, `enable`, and then `disable`, video off, `unprepare`.
/// A driver must not rely on it: it may be bound, or unbound, at any point of a host's cycle.
pub(crate) trait Operations: Send + Sync {
    /// Powers the panel. After a failure `enable` is still called, but `unprepare` is not.
    fn prepare(&self) -> Result;

    /// Shows the picture. After a failure a separate backlight stays off, and `disable` is skipped.
    fn enable(&self) -> Result;

    /// Hides the picture. It cannot fail, because the core would then skip the next `enable`.
    fn disable(&self);

    /// Removes power. It cannot fail, because the core would then skip the next `prepare`.
    fn unprepare(&self);

    /// Describes the panel and its modes.
    fn get_modes(&self, connector: &mut Connector) -> Result;

    /// How the panel is mounted.
    fn orientation(&self) -> Orientation;
}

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
