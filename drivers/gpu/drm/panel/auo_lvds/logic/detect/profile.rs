// SPDX-License-Identifier: GPL-2.0

//! Weighs the compatible, the EDID and the node's timing, and settles how the panel is driven.
//!
//! What would harm the panel is refused. Anything else gets one warning and a picture, because a
//! dark screen is the hardest fault to debug.

use super::{
    block::BaseBlock,
    modes::{Modes, Source},
    part::{identify, Identity, Part},
};
use crate::logic::{
    blanking,
    catalog::{Delays, LedDriver, STRICTEST_DELAYS, UNLISTED_LED_DRIVER},
    timing::{Limits, Mode, Violation, SINGLE_LINK_CLOCK},
    units::{Hertz, Kilohertz, Range, Size},
};
use core::fmt;

/// Where warnings go.
pub(crate) type Warn<'a> = &'a dyn Fn(fmt::Arguments<'_>);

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
    /// At least one.
    pub(crate) modes: Modes,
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

    /// Makes the mode in the child `node` the preferred one, if the panel allows it.
    pub(crate) fn offer_timing(&mut self, node: &str, mode: &Mode, warn: Warn<'_>) -> bool {
        let checked = self.limits.check(mode);
        match checked {
            Ok(()) => self.modes.prefer(mode, Source::DeviceTree),
            Err(violation) => warn(format_args!("{node}: {violation}; ignoring it")),
        }
        checked.is_ok()
    }

    /// Prefers a mode with a clock that the bridge can make, if the panel allows that clock.
    #[inline(never)]
    pub(crate) fn offer_clock(&mut self, clock: Kilohertz, warn: Warn<'_>) {
        let listed = self.part.and_then(|part| part.model.modes.first());
        let Some(&typical) = listed.or(self.modes.iter().next().map(|(mode, _)| mode)) else {
            return;
        };
        let limits = &self.limits;
        let (mode, allowed) = if self.goes_by_de() {
            (
                blanking::fit(&typical, clock, limits),
                limits.clocks_for(limits.htotal.min, limits.vtotal.min),
            )
        } else {
            (
                Mode { clock, ..typical },
                limits.clocks_for(typical.horizontal.total(), typical.vertical.total()),
            )
        };
        if limits.check(&mode).is_err() {
            return warn(format_args!(
                "clock-frequency is {} kHz, the panel allows {allowed} kHz; ignoring it",
                clock.0
            ));
        }
        if !blanking::is_nominal(&mode) && mode != typical {
            let rate = mode.centihertz();
            warn(format_args!(
                "clock-frequency: the nearest to 60 Hz that the panel allows is {}.{:02} Hz",
                rate / 100,
                rate % 100
            ));
        }
        self.modes.prefer(&mode, Source::DeviceTree);
    }

    /// Whether the panel is known to ignore the syncs.
    pub(crate) fn goes_by_de(&self) -> bool {
        self.part.is_some_and(|part| !part.model.needs_syncs)
    }

    /// How fast the backlight may be dimmed, by whichever LED driver.
    pub(crate) fn pwm(&self) -> Option<Range<Hertz>> {
        self.led_driver
            .map(|led| led.pwm)
            .or(self.part?.model.strings_pwm)
    }

    /// Collects the modes of an EDID that are within the limits. The error is its first mode's.
    pub(crate) fn modes_of(
        &self,
        edid: BaseBlock<'_>,
        modes: &mut Modes,
    ) -> Result<(), Option<Violation>> {
        let mut offer = |mode: Option<Mode>| {
            let mode = mode.ok_or(None)?;
            self.limits.check(&mode)?;
            if !self.goes_by_de() {
                modes.append(&mode, Source::Edid);
            }
            // An unlisted panel may or may not need its syncs, so it gets both splits.
            if self.goes_by_de() || self.part.is_none() {
                modes.append(&blanking::split_for_bridges(&mode), Source::Edid);
            }
            Ok(())
        };
        let first = offer(edid.timing().map(|(mode, _)| mode));
        // It is only an extra, so one that is outside the limits is no news.
        let _ = offer(edid.second_mode());
        first
    }

    fn listed(part: Part, identified_by: Source) -> Self {
        let model = part.model;
        let mut modes = Modes::default();
        for mode in model.modes {
            modes.append(mode, Source::Datasheet);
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
            modes: Modes::default(),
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

    /// Its first mode comes before the datasheet's, and the others after them.
    #[inline(never)]
    fn offer_edid(&mut self, edid: BaseBlock<'_>) -> Result<(), Option<Violation>> {
        let mut found = Modes::default();
        let first = self.modes_of(edid, &mut found);
        let mut is_first = first.is_ok();
        for (mode, source) in found.iter() {
            if core::mem::take(&mut is_first) {
                self.modes.prefer(mode, *source);
            } else {
                self.modes.append(mode, *source);
            }
        }
        first
    }

    fn offer_edid_or_warn(&mut self, edid: BaseBlock<'_>, warn: Warn<'_>) {
        match self.offer_edid(edid) {
            Ok(()) => {}
            Err(Some(violation)) => warn(format_args!("EDID: {violation}; ignoring its mode")),
            Err(None) => warn(format_args!("EDID: no usable mode")),
        }
    }
}
