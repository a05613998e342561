// SPDX-License-Identifier: GPL-2.0

//! What a panel driver implements.

use crate::abstractions::{
    bindings,
    connector::Connector, //
};
use kernel::prelude::*;

/// The kind of link to the panel.
#[derive(Clone, Copy)]
#[repr(u32)]
pub(crate) enum ConnectorType {
    Lvds = bindings::DRM_MODE_CONNECTOR_LVDS,
}

/// Which edge of the panel is at the top of the device.
pub(crate) type Orientation = bindings::drm_panel_orientation;

impl Orientation {
    /// Converts the value of a `rotation` property.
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

/// A panel driver. Every method may sleep.
///
/// The four that switch the panel do not overlap. A commit waits for them while others wait for its
/// fences, so they must not allocate with `GFP_KERNEL`, nor take a lock under which anything does.
///
/// The usual order is `prepare`, video on, `enable`, and then `disable`, video off, `unprepare`.
/// A driver must not rely on it: it may be bound, or unbound, at any point of a bridge's cycle.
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

    /// Returns how the panel is mounted.
    fn orientation(&self) -> Orientation;
}
