// SPDX-License-Identifier: GPL-2.0

//! Properties that other panel bindings have, and that this driver ignores.

/// The driver's own supplies and GPIOs. gpiolib accepts `-gpio` for `-gpios` too.
const KNOWN: [&str; 6] = [
    "power-supply",
    "vled-supply",
    "vedid-supply",
    "enable-gpios",
    "led-enable-gpios",
    "dcr-gpios",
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
    let is_known = |known: &&str| matches!(known.as_bytes().strip_prefix(name), Some(b"" | b"s"));
    ENDINGS
        .iter()
        .any(|ending| name.ends_with(ending.as_bytes()))
        && !KNOWN.iter().any(is_known)
}
