// SPDX-License-Identifier: GPL-2.0

//! The supply of a separate backlight, for a panel that has its own LED driver.
//!
//! `pwm-backlight` starts its PWM before its supply, and stops the PWM after it. The datasheets
//! want the reverse. So the driver is a second user of that supply, and holds it on from before the
//! backlight starts until after it stops.

use super::{
    backlight::vled_start,
    hardware::{
        Drive,
        Hardware,
        Line,
        State, //
    },
    lines::Lines, //
};
use crate::logic::{
    catalog::{
        Delays,
        WaitsAt, //
    },
    units::Instant, //
};

const SUPPLY: Line = Line::BacklightSupply;

/// Returns whether the driver may be holding the supply on.
pub(super) fn is_held<H: Hardware>(lines: &Lines<H>) -> bool {
    lines.state(SUPPLY) != State::Off
}

/// Holds a supply that is on, so that it goes off in order. Moves no line.
pub(super) fn adopt<H: Hardware>(lines: &mut Lines<H>) {
    if lines.hardware.read(SUPPLY).state == State::On {
        // A failure has been reported, and the next `hold` tries again.
        let _ = lines.drive(SUPPLY, Drive::On);
    }
}

/// Switches off a supply that firmware left on, if it must be off when LVDS starts.
pub(super) fn cut_before_lvds<H: Hardware>(lines: &mut Lines<H>, delays: &Delays) {
    if delays.waits_at == WaitsAt::Vled {
        adopt(lines);
        lines.switch_off(SUPPLY);
    }
}

/// Switches the supply on, and returns when the backlight may start its PWM.
///
/// `earliest` is the end of the long wait after LVDS.
pub(super) fn hold<H: Hardware>(
    lines: &mut Lines<H>,
    delays: &Delays,
    earliest: Instant,
) -> Result<(), H::Error> {
    let start = match delays.waits_at {
        WaitsAt::LedEnable => vled_start(lines, SUPPLY, delays, earliest),
        WaitsAt::Vled => earliest,
    };
    lines.hardware.sleep_until(start);
    let risen_at = lines.raise(SUPPLY, Drive::On)?;
    lines
        .hardware
        .sleep_until(risen_at + delays.vled_on_to_pwm_on.min);
    Ok(())
}

/// Lets go of the supply after the backlight has stopped. Returns the edge from which the wait
/// before LVDS stops is counted.
pub(super) fn release<H: Hardware>(lines: &mut Lines<H>, delays: &Delays) -> Instant {
    let stopped_at = lines.hardware.now();
    if is_held(lines) {
        lines
            .hardware
            .sleep_until(stopped_at + delays.pwm_off_to_vled_off.min);
        lines.switch_off(SUPPLY);
    }
    match delays.waits_at {
        WaitsAt::LedEnable => stopped_at,
        WaitsAt::Vled => lines.hardware.now(),
    }
}
