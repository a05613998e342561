// SPDX-License-Identifier: GPL-2.0

//! The handover from firmware, which may have left the panel on.
//!
//! A reading is not a fact. A pin with a pull-up reads as on, and some parts cannot be read at all.
//! So the panel counts as lit only if a line shows that firmware meant to light it, and no line is
//! known to be off. Otherwise the backlight goes dark, which is safe in every state. VDD is never
//! moved: only the bridge knows whether LVDS is running.

use super::{
    hardware::{
        Drive,
        Hardware,
        Line,
        State, //
    },
    lines::Lines, //
};

/// What the sequence starts from.
pub(super) struct Handover {
    /// Firmware is showing a picture.
    pub(super) lit: bool,
    /// Firmware had VDD on, and the kernel has switched it off at some time since.
    pub(super) vdd_was_cut: bool,
    /// Firmware turned VDD and dynamic contrast on.
    pub(super) dynamic_contrast: bool,
}

/// Reads every line into `lines`, and moves none.
pub(super) fn survey<H: Hardware>(lines: &mut Lines<H>) -> Handover {
    let mut set_by_firmware = [false; Line::COUNT];
    for line in Line::OWN {
        if lines.has(line) {
            let reading = lines.hardware.read(line);
            lines.assume(line, reading.state);
            set_by_firmware[line as usize] = reading.set_by_firmware;
        }
    }
    let is_meant = |line: Line, state| set_by_firmware[line as usize] && lines.state(line) == state;
    let is_off = |line| lines.has(line) && lines.state(line) == State::Off;

    let powered = !is_off(Line::VddSupply) && !is_off(Line::VddEnable);
    let evidence = lines.hardware.is_separate_backlight_lit()
        || Line::BACKLIGHT
            .iter()
            .any(|&line| is_meant(line, State::On));
    let lit = powered && evidence && !Line::BACKLIGHT.iter().any(|&line| is_off(line));
    let found = Handover {
        lit,
        vdd_was_cut: is_meant(Line::VddSupply, State::Off),
        dynamic_contrast: lines.vdd() == State::On && is_meant(Line::DynamicContrast, State::On)
            || lit && lines.state(Line::DynamicContrast) == State::On,
    };

    // A GPIO that reads as on may be off, so it has to be driven and waited for like one that is.
    for line in [Line::VddEnable, Line::DynamicContrast, Line::LedEnable] {
        lines.assume(line, lines.state(line).min(State::Unknown));
    }
    if lines.has(Line::Straps) {
        lines.assume(Line::Straps, State::Unknown);
    }
    // Where one backlight line may be on, another's "off" is not trusted with the gaps.
    if Line::BACKLIGHT
        .iter()
        .any(|&line| lines.state(line) != State::Off)
    {
        for line in Line::BACKLIGHT {
            if lines.has(line) && lines.state(line) == State::Off && !line.is_rail() {
                lines.assume(line, State::Unknown);
            }
        }
    }
    found
}

/// Holds the rails that are on, which the kernel would cut as unused.
pub(super) fn hold_rails<H: Hardware>(lines: &mut Lines<H>) -> Result<(), H::Error> {
    // Backwards, so that a failure cannot drop VDD under a line that is not ours yet.
    for rail in [Line::Vled, Line::VddSupply] {
        if lines.state(rail) == State::On {
            lines.drive(rail, Drive::On)?;
        }
    }
    Ok(())
}
