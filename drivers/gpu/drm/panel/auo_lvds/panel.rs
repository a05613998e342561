// SPDX-License-Identifier: GPL-2.0

//! A bound panel, and how it answers DRM, the backlight class and sysfs.

use crate::{
    abstractions::{
        backlight,
        connector::{Bus, Connector, DisplayInfo, DisplayMode, Scan},
        edid::Edid,
        panel::{self, Orientation},
        sysfs,
    },
    board::wiring::Board,
    logic::{
        detect::profile::Profile,
        power::sequence::{EnableError, Sequencer},
        timing::Axis,
    },
};
use kernel::{c_str, prelude::*, str::CString, sync::Mutex};

/// All that probe found out, which never changes afterwards.
pub(crate) struct Description {
    pub(crate) profile: KBox<Profile>,
    pub(crate) edid: Option<Edid>,
    pub(crate) bus: Bus,
    pub(crate) orientation: Orientation,
    pub(crate) label: Option<CString>,
}

#[pin_data]
pub(crate) struct Panel {
    pub(crate) description: Description,
    /// The driver's only lock. It is held through a whole step of the sequence, sleeps included.
    #[pin]
    pub(crate) sequencer: Mutex<KBox<Sequencer<Board>>>,
}

impl panel::Operations for Panel {
    fn prepare(&self) -> Result {
        self.sequencer.lock().prepare()
    }

    fn enable(&self) -> Result {
        self.sequencer.lock().enable().map_err(|error| match error {
            EnableError::Unpowered => EIO,
            EnableError::Line(error) => error,
        })
    }

    fn disable(&self) {
        self.sequencer.lock().disable();
    }

    fn unprepare(&self) {
        self.sequencer.lock().unprepare();
    }

    fn get_modes(&self, connector: &mut Connector) -> Result {
        let Description {
            profile, edid, bus, ..
        } = &self.description;
        connector.set_display_info(&DisplayInfo {
            width_mm: profile.size.width_mm,
            height_mm: profile.size.height_mm,
            bits_per_colour: 6,
            bus: *bus,
            edid: edid.as_ref(),
        })?;
        let mut preferred = true;
        for (mode, _) in profile.modes() {
            connector.add_mode(&DisplayMode {
                clock_khz: mode.clock.0,
                horizontal: scan(&mode.horizontal, mode.hsync_high)?,
                vertical: scan(&mode.vertical, mode.vsync_high)?,
                preferred: core::mem::take(&mut preferred),
            })?;
        }
        Ok(())
    }

    fn orientation(&self) -> Orientation {
        self.description.orientation
    }
}

fn scan(axis: &Axis, sync_high: bool) -> Result<Scan> {
    let sync_start = axis.active.saturating_add(axis.front_porch);
    Ok(Scan {
        active: axis.active.try_into()?,
        sync_start: sync_start.try_into()?,
        sync_end: sync_start.saturating_add(axis.sync).try_into()?,
        total: axis.total().try_into()?,
        sync_high,
    })
}

impl backlight::Operations for Panel {
    fn update(&self, request: backlight::Request) -> Result {
        self.sequencer
            .lock()
            .set_backlight(request.brightness.try_into()?, request.suspended)
    }
}

impl sysfs::Switch for Panel {
    const NAME: &'static CStr = c_str!("dynamic_contrast");

    fn get(&self) -> bool {
        self.sequencer.lock().dynamic_contrast()
    }

    fn set(&self, on: bool) -> Result {
        self.sequencer.lock().set_dynamic_contrast(on)
    }
}
