// SPDX-License-Identifier: GPL-2.0

//! The DRM core's calls, passed on to whichever driver is in the panel's container.

use super::operations::{
    Operations,
    Orientation, //
};
use crate::abstractions::{
    bindings,
    connector::Connector, //
};
use kernel::{
    error::from_result,
    new_mutex,
    prelude::*,
    sync::{
        Arc,
        Mutex, //
    }, //
};

/// The start of every allocation whose panel uses [`FUNCS`].
#[repr(C)]
pub(super) struct Head {
    pub(super) panel: bindings::drm_panel,
    pub(super) bound_driver: Pin<KBox<BoundDriver>>,
}

/// The driver, or `None`. A callback holds one lock throughout, so emptying both waits for it.
#[pin_data]
pub(super) struct BoundDriver {
    /// Taken by commits, so nothing allocates under it.
    #[pin]
    pub(super) switching: Mutex<Option<Arc<dyn Operations>>>,
    #[pin]
    pub(super) describing: Mutex<Option<Arc<dyn Operations>>>,
}

impl BoundDriver {
    pub(super) fn empty() -> Result<Pin<KBox<Self>>> {
        KBox::pin_init(
            pin_init!(Self {
                switching <- new_mutex!(None),
                describing <- new_mutex!(None),
            }),
            GFP_KERNEL,
        )
    }

    /// An empty container has no power, so it fails to go up, and it is down already.
    fn switch(&self, if_empty: Result, step: fn(&dyn Operations) -> Result) -> c_int {
        let result = self.switching.lock().as_deref().map_or(if_empty, step);
        from_result(|| result.map(|()| 0))
    }
}

pub(super) static FUNCS: bindings::drm_panel_funcs = bindings::drm_panel_funcs {
    prepare: Some(prepare),
    enable: Some(enable),
    disable: Some(disable),
    unprepare: Some(unprepare),
    get_modes: Some(get_modes),
    get_orientation: Some(get_orientation),
    // SAFETY: The table holds only optional functions, and zero is `None`.
    ..unsafe { core::mem::zeroed() }
};

/// # Safety
///
/// `panel` must be in an initialised [`Head`] that lasts for `'a`. That holds in the callbacks of
/// [`FUNCS`] unless a bridge calls after giving up its reference: only containers use that table,
/// and a container is freed only where bridges count references, once none has one.
unsafe fn bound_driver<'a>(panel: *mut bindings::drm_panel) -> &'a BoundDriver {
    // SAFETY: Guaranteed by the caller; `Head` is `repr(C)`, and starts with the panel.
    unsafe { &(*panel.cast::<Head>()).bound_driver }
}

/// # Safety
///
/// As for [`bound_driver`].
unsafe extern "C" fn prepare(panel: *mut bindings::drm_panel) -> c_int {
    // SAFETY: Guaranteed by the caller.
    unsafe { bound_driver(panel) }.switch(Err(ENODEV), |driver| driver.prepare())
}

/// # Safety
///
/// As for [`bound_driver`].
unsafe extern "C" fn enable(panel: *mut bindings::drm_panel) -> c_int {
    // SAFETY: Guaranteed by the caller.
    unsafe { bound_driver(panel) }.switch(Err(ENODEV), |driver| driver.enable())
}

/// # Safety
///
/// As for [`bound_driver`].
unsafe extern "C" fn disable(panel: *mut bindings::drm_panel) -> c_int {
    // SAFETY: Guaranteed by the caller.
    unsafe { bound_driver(panel) }.switch(Ok(()), |driver| {
        driver.disable();
        Ok(())
    })
}

/// # Safety
///
/// As for [`bound_driver`].
unsafe extern "C" fn unprepare(panel: *mut bindings::drm_panel) -> c_int {
    // SAFETY: Guaranteed by the caller.
    unsafe { bound_driver(panel) }.switch(Ok(()), |driver| {
        driver.unprepare();
        Ok(())
    })
}

/// # Safety
///
/// As for [`bound_driver`] and [`Connector::probe`].
unsafe extern "C" fn get_modes(
    panel: *mut bindings::drm_panel,
    connector: *mut bindings::drm_connector,
) -> c_int {
    // SAFETY: Guaranteed by the caller.
    let driver = unsafe { bound_driver(panel) }.describing.lock();
    driver.as_deref().map_or(0, |driver| {
        // SAFETY: Guaranteed by the caller; bridges probe modes under `mode_config.mutex`.
        unsafe { Connector::probe(connector, |connector| driver.get_modes(connector)) }
    })
}

/// # Safety
///
/// As for [`bound_driver`].
unsafe extern "C" fn get_orientation(panel: *mut bindings::drm_panel) -> Orientation {
    // SAFETY: Guaranteed by the caller.
    let driver = unsafe { bound_driver(panel) }.describing.lock();
    driver
        .as_deref()
        .map_or(Orientation::Unknown, Operations::orientation)
}
