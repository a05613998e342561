// SPDX-License-Identifier: GPL-2.0

//! Properties that other panel bindings have, and that this driver ignores.

use super::detect::stated;

/// The driver's own properties that would match below. gpiolib accepts `-gpio` for `-gpios` too.
const KNOWN: [&str; 8] = [
    "power-supply",
    "vled-supply",
    "vedid-supply",
    "enable-gpios",
    "led-enable-gpios",
    "dcr-gpios",
    "auo,strap-gpios",
    "auo,link-delay-us",
];

/// The ends of the names that a user expects to have an effect.
const ENDINGS: [&str; 9] = [
    "-supply",
    "gpios",
    "gpio",
    "-delay",
    "-delay-ms",
    "bus-format",
    "brightness-levels",
    "brightness-level",
    "bpc",
];

/// Returns whether a property looks as if it controls the panel, but is not one of the driver's.
pub(crate) fn is_ignored(name: &[u8]) -> bool {
    let is_known = |known: &&str| {
        matches!(known.as_bytes().strip_prefix(name), Some(b"" | b"s")) && !name.ends_with(b"-u")
    };
    let has_ending = |ending: &&str| name.ends_with(ending.as_bytes());
    (name.starts_with(b"auo,") && !stated::is_figure(name) || ENDINGS.iter().any(has_ending))
        && !KNOWN.iter().any(is_known)
}

/// Returns whether an ignored property is a pin that `auo,strap-gpios` can drive.
pub(crate) fn is_strap(name: &[u8]) -> bool {
    name.starts_with(b"reset-gpio") || name.starts_with(b"sel6-8-gpio")
}
