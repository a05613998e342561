// SPDX-License-Identifier: GPL-2.0

//! What datasheets, schematics and instruments call things.

use crate::channel::event::Channel;

/// Words that say whose signal it is, and not which.
const PANEL: [&str; 6] = ["lcd", "panel", "disp", "display", "tft", "lcm"];
const BACKLIGHT: [&str; 6] = ["led", "bl", "bkl", "bklt", "blt", "backlight"];
const SUPPLY: [&str; 5] = ["vdd", "vcc", "dvdd", "pwr", "power"];
const ENABLE: [&str; 4] = ["en", "ena", "enable", "on"];
const CLOCK: [&str; 5] = ["clk", "clock", "clkp", "clkin", "p"];

/// Names that are written without a separator.
const COMPOUNDS: [(&str, [&str; 2]); 14] = [
    ("blen", ["bl", "en"]),
    ("blon", ["bl", "on"]),
    ("blpwm", ["bl", "pwm"]),
    ("enbl", ["en", "bl"]),
    ("lcdvcc", ["lcd", "vcc"]),
    ("lcdvdd", ["lcd", "vdd"]),
    ("leden", ["led", "en"]),
    ("ledpwm", ["led", "pwm"]),
    ("rxclk", ["lvds", "clk"]),
    ("rxclkin", ["lvds", "clk"]),
    ("vbl", ["bl", "vcc"]),
    ("vlcd", ["lcd", "vcc"]),
    ("vled", ["led", "vcc"]),
    ("vpwm", ["led", "pwm"]),
];

/// How many volts one of `unit` is: `V`, `(mV)`, `Volt`.
pub(crate) fn volts_per(unit: &str) -> Option<f64> {
    let is_part = |c: &char| !c.is_whitespace() && !"()[]".contains(*c);
    match unit
        .chars()
        .filter(is_part)
        .collect::<String>()
        .to_lowercase()
        .as_str()
    {
        "v" | "volt" | "volts" | "value" => Some(1.0),
        "mv" | "mvolt" | "millivolt" | "millivolts" => Some(1e-3),
        "uv" | "µv" | "μv" | "microvolt" | "microvolts" => Some(1e-6),
        "kv" => Some(1e3),
        _ => None,
    }
}

/// Splits the last word off a column's name, as in `VDD [V]`, `C1 in V`, `t / s` or `0 (Unit: V)`.
pub(crate) fn split_last_word(name: &str) -> Option<(&str, &str)> {
    let name = name.trim();
    let (rest, word) = match name.strip_suffix([')', ']']) {
        Some(open) => open.rsplit_once(['(', '['])?,
        None => name
            .rsplit_once('/')
            .or(name.rsplit_once(" in "))
            .or(name.strip_prefix("in ").map(|word| ("", word)))?,
    };
    Some((rest.trim(), word.rsplit(':').next()?.trim()))
}

/// Takes the unit off `VDD [V]`, `Channel 1 (mV)` or `CH1V`, and returns its worth in volts.
pub(crate) fn split_unit(name: &str) -> (&str, f64) {
    let separate = split_last_word(name).and_then(|(rest, unit)| Some((rest, volts_per(unit)?)));
    let attached = name.strip_suffix('V').filter(|rest| {
        rest.strip_prefix("CH")
            .is_some_and(|number| number.parse::<u8>().is_ok())
    });
    separate
        .or(attached.map(|rest| (rest, 1.0)))
        .unwrap_or((name, 1.0))
}

/// `3v3`, `12v`, `v`, and the halves of `3.3v`.
fn is_voltage(word: &str) -> bool {
    word.bytes()
        .all(|byte| byte.is_ascii_digit() || byte == b'v')
}

fn words(name: &str) -> Vec<String> {
    let name = split_unit(name).0.to_lowercase();
    let expand = |word: &str| match COMPOUNDS.iter().find(|(compound, _)| *compound == word) {
        Some((_, parts)) => parts.map(String::from).to_vec(),
        None => vec![word.to_owned()],
    };
    name.split([' ', '_', '-', '.', '+'])
        .filter(|word| !word.is_empty())
        .flat_map(expand)
        .collect()
}

/// Whether the name could only be a display's, among all the regulators of a board.
pub(crate) fn is_a_display_s(name: &str) -> bool {
    words(name)
        .iter()
        .any(|word| PANEL.contains(&word.as_str()) || BACKLIGHT.contains(&word.as_str()))
}

/// The channel that a name stands for. One word that is not understood, such as the mark of an
/// active-low signal, makes it none.
pub(crate) fn guess(name: &str) -> Option<Channel> {
    let words = words(name);
    let has = |kind: &[&str]| words.iter().any(|word| kind.contains(&word.as_str()));
    let has_only = |kinds: &[&[&str]]| {
        words.iter().map(String::as_str).all(|word| {
            is_voltage(word)
                || PANEL.contains(&word)
                || kinds.iter().any(|kind| kind.contains(&word))
        })
    };
    let has_voltage = words
        .iter()
        .any(|word| is_voltage(word) && word.contains('v'));

    if has(&["pwm"]) && has_only(&[&["pwm", "dim"], &BACKLIGHT, &ENABLE]) {
        Some(Channel::Pwm)
    } else if has(&["lvds"]) && has_only(&[&["lvds"], &ENABLE, &CLOCK]) && !has_voltage {
        Some(Channel::Lvds)
    } else if has(&["dcr"]) && has_only(&[&["dcr"], &ENABLE]) {
        Some(Channel::Dcr)
    } else if has(&BACKLIGHT) && has_only(&[&BACKLIGHT, &SUPPLY, &ENABLE]) {
        // AUO's own name for LED_EN is VLED_EN, but BL_PWR_EN switches a supply.
        match (
            has(&ENABLE) && !has(&["pwr", "power"]),
            has(&SUPPLY) || has_voltage,
        ) {
            (true, _) => Some(Channel::En),
            (false, is_supply) => is_supply.then_some(Channel::Vled),
        }
    } else {
        let is_supply = has(&SUPPLY[..2]) || has(&PANEL) && (has(&SUPPLY) || has_voltage);
        let is_another_rail = words
            .iter()
            .any(|word| is_voltage(word) && !word.starts_with('3') && word.len() > 1);
        (is_supply && !is_another_rail && has_only(&[&SUPPLY, &ENABLE])).then_some(Channel::Vdd)
    }
}
