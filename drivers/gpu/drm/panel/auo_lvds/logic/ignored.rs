// SPDX-License-Identifier: GPL-2.0

//! Supplies and GPIOs under the names that other panel bindings give them.

use super::power::hardware::Line;

const EEPROM_SUPPLY: &str = "vedid-supply";

/// For a supply or GPIO property that the driver does not know, the one that was likely meant.
pub(crate) fn likely_meant(name: &[u8]) -> Option<&'static str> {
    // gpiolib accepts the singular too.
    let is = |known: &str| matches!(known.as_bytes().strip_prefix(name), Some(b"" | b"s"));
    if is(EEPROM_SUPPLY) || Line::ALL.iter().any(|line| is(line.property())) {
        return None;
    }

    let has = |parts: &[&str]| {
        name.split(|byte| b"-_,".contains(byte)).any(|word| {
            let word = word.strip_prefix(b"v").unwrap_or(word);
            parts.iter().any(|part| word.starts_with(part.as_bytes()))
        })
    };
    let for_backlight = has(&["led", "bl", "backlight"]);
    let line = if name.ends_with(b"-supply") {
        if has(&["edid", "ddc", "eeprom"]) {
            return Some(EEPROM_SUPPLY);
        } else if for_backlight {
            Line::Vled
        } else {
            Line::VddSupply
        }
    } else if !name.ends_with(b"gpios") && !name.ends_with(b"gpio") {
        return None;
    } else if has(&["dcr", "contrast"]) {
        Line::DynamicContrast
    } else if for_backlight {
        Line::LedEnable
    } else {
        Line::VddEnable
    };
    Some(line.property())
}
