// SPDX-License-Identifier: GPL-2.0

//! Weighs the compatible, the EDID and `panel-timing`, and settles how the panel is driven.
//!
//! What would harm the panel is refused. Anything else gets one warning and a picture, because a
//! dark screen is the hardest fault to debug.

use crate::logic::{
    catalog::{Delays, LedDriver, Model, STRICTEST_DELAYS, UNLISTED_LED_DRIVER},
    detect::{
        block::BaseBlock,
        part::{identify, Identity, Part},
    },
    timing::{Limits, Mode, Violation, SINGLE_LINK_CLOCK},
    units::Size,
};
use core::fmt;

/// Where warnings go.
pub(crate) type Warn<'a> = &'a dyn Fn(fmt::Arguments<'_>);

/// Where a fact came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Source {
    DeviceTree,
    Edid,
    Datasheet,
}

/// Why a panel that only its EDID describes cannot be driven.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Refusal {
    DisplayPort,
    OtherMaker,
    TwoLinks,
    NoMode,
}

impl Refusal {
    pub(crate) fn reason(self) -> &'static str {
        match self {
            Self::DisplayPort => "an eDP panel, not LVDS",
            Self::OtherMaker => "another maker's panel",
            Self::TwoLinks => "above 85 MHz, so it needs two LVDS links",
            Self::NoMode => "no usable mode",
        }
    }
}

/// Everything that the driver has decided about its panel.
///
/// It is large, so its constructors are not inlined: their copies of it would share a stack frame.
#[derive(Debug)]
pub(crate) struct Profile {
    /// `None` for a panel that the catalog does not list.
    pub(crate) part: Option<Part>,
    pub(crate) identified_by: Source,
    pub(crate) size: Size,
    pub(crate) limits: Limits,
    pub(crate) delays: Delays,
    pub(crate) led_driver: Option<LedDriver>,
    /// Most preferred first, with room for the device tree's, the EDID's and the datasheet's.
    modes: [Option<(Mode, Source)>; 2 + Model::MOST_MODES],
}

impl Profile {
    /// For a compatible that names a model.
    #[inline(never)]
    pub(crate) fn named(named: Part, edid: Option<BaseBlock<'_>>, warn: Warn<'_>) -> Self {
        let found = edid.and_then(|edid| identify(edid).listed());
        // The EDID knows better what is plugged in, unless it only lacks the revision.
        let better = found.filter(|found| !found.is_model_of(named) || found.revision.is_some());
        let mut profile = match better {
            Some(found) => Self::listed(found, Source::Edid),
            None => Self::listed(named, Source::DeviceTree),
        };
        match (edid, found) {
            (None, _) => {}
            (Some(edid), Some(found)) => {
                profile.reconcile(named, found, warn);
                profile.offer_edid_or_warn(edid, warn);
            }
            (Some(edid), None) => {
                let verdict = match profile.offer_edid(edid) {
                    Ok(()) => "using",
                    Err(_) => "outside the limits, so ignoring",
                };
                warn(format_args!(
                    "compatible says {}, but the EDID says {edid}; {verdict} its mode",
                    named.model.name
                ));
            }
        }
        profile
    }

    /// For `auo,lvds-panel`.
    #[inline(never)]
    pub(crate) fn detected(edid: BaseBlock<'_>, warn: Warn<'_>) -> Result<Self, Refusal> {
        let (identity, timing) = (identify(edid), edid.timing());
        if edid.is_displayport() {
            return Err(Refusal::DisplayPort);
        }
        let mut profile = match identity {
            Identity::OtherMaker => return Err(Refusal::OtherMaker),
            _ if timing.is_some_and(|(mode, _)| mode.clock > SINGLE_LINK_CLOCK) => {
                return Err(Refusal::TwoLinks)
            }
            Identity::Listed(part) => Self::listed(part, Source::Edid),
            Identity::UnlistedAuo => {
                let (mode, size) = timing.ok_or(Refusal::NoMode)?;
                Self::unlisted(&mode, size)
            }
        };
        if profile.part.is_some() {
            profile.offer_edid_or_warn(edid, warn);
        } else {
            profile.offer_edid(edid).map_err(|_| Refusal::NoMode)?;
            warn(format_args!(
                "unlisted panel {edid}: best effort, with the strictest sequence and VLED \
                 checked only against 21 V; please report this line"
            ));
        }
        Ok(profile)
    }

    /// Makes the device tree's mode the preferred one, if the panel allows it.
    pub(crate) fn offer_panel_timing(&mut self, mode: Mode, warn: Warn<'_>) {
        if let Err(violation) = self.prefer(mode, Source::DeviceTree) {
            warn(format_args!("panel-timing: {violation}; ignoring it"));
        }
    }

    /// The modes to offer: at least one, the preferred one first, none twice.
    pub(crate) fn modes(&self) -> impl Iterator<Item = &(Mode, Source)> {
        self.modes.iter().filter_map(Option::as_ref)
    }

    /// Puts `mode` before all that were offered so far, if the panel allows it.
    fn prefer(&mut self, mode: Mode, source: Source) -> Result<(), Violation> {
        self.limits.check(&mode)?;
        // Each entry moves down one place, until one is a repeat or the list ends.
        let mut moving = Some((mode, source));
        for slot in &mut self.modes {
            moving =
                core::mem::replace(slot, moving).filter(|(other, _)| !other.same_timing(&mode));
            if moving.is_none() {
                break;
            }
        }
        Ok(())
    }

    fn listed(part: Part, identified_by: Source) -> Self {
        let model = part.model;
        let mut modes = [None; 2 + Model::MOST_MODES];
        for (slot, mode) in modes.iter_mut().zip(model.modes) {
            *slot = Some((*mode, Source::Datasheet));
        }
        Self {
            part: Some(part),
            identified_by,
            size: model.size,
            limits: model.limits,
            delays: model.delays,
            led_driver: model.led_driver_of(part.revision),
            modes,
        }
    }

    fn unlisted(mode: &Mode, size: Size) -> Self {
        Self {
            part: None,
            identified_by: Source::Edid,
            size,
            limits: Limits::single_link(mode.horizontal.active, mode.vertical.active),
            delays: STRICTEST_DELAYS,
            led_driver: Some(UNLISTED_LED_DRIVER),
            modes: [None; 2 + Model::MOST_MODES],
        }
    }

    /// An EEPROM can be wrong too, so if the two disagree the pins get what is safe for either.
    fn reconcile(&mut self, named: Part, found: Part, warn: Warn<'_>) {
        match (named.revision, found.revision) {
            _ if !found.is_model_of(named) => warn(format_args!(
                "compatible says {}, but the EDID says {}; using its mode, and keeping the \
                 limits of both",
                named.model.name, found.model.name
            )),
            (Some(expected), Some(actual)) if expected != actual => warn(format_args!(
                "compatible says V{expected}, but the EDID says V{actual}; \
                 keeping the limits of both"
            )),
            _ => return,
        }
        self.delays = self.delays.stricter(&named.model.delays);
        if let Some(named) = named.model.led_driver_of(named.revision) {
            self.led_driver = Some(self.led_driver.map_or(named, |found| found.stricter(named)));
        }
    }

    fn offer_edid(&mut self, edid: BaseBlock<'_>) -> Result<(), Option<Violation>> {
        let (mode, _) = edid.timing().ok_or(None)?;
        Ok(self.prefer(mode, Source::Edid)?)
    }

    fn offer_edid_or_warn(&mut self, edid: BaseBlock<'_>, warn: Warn<'_>) {
        match self.offer_edid(edid) {
            Ok(()) => {}
            Err(Some(violation)) => warn(format_args!("EDID: {violation}; ignoring its mode")),
            Err(None) => warn(format_args!("EDID: no usable mode")),
        }
    }
}
