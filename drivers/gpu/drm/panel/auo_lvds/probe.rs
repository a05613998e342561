// SPDX-License-Identifier: GPL-2.0

//! From a device tree node to a panel that is ready to register.
//!
//! The order matters. Whatever can defer the probe comes before the first pin moves, so that a
//! retry never repeats a power cycle; and VDD is checked before the EDID can need it.
//!
//! A 32-bit kernel's stack is 8 KiB, and Rust copies a value at each move. So the two large values
//! go to the heap, each in a function that is not inlined and whose frame is soon gone.

use crate::{
    abstractions::{
        connector::{
            Bus,
            BusFormat, //
        },
        edid::Edid,
        platform, //
    },
    board::{
        eeprom::{
            EdidError,
            Eeprom, //
        },
        log,
        pins::Board,
        properties::{
            text,
            Properties, //
        },
        timing::Timing, //
    },
    logic::{
        catalog::{
            unlisted,
            DataMapping,
            Part, //
        },
        detect::{
            block::BaseBlock,
            link,
            profile::Profile, //
        },
        power::{
            duty::{
                DEFAULT_BRIGHTNESS,
                MAX_BRIGHTNESS, //
            },
            hardware::{
                Hardware,
                Line, //
            },
            sequence::Sequencer, //
        },
        units::Instant, //
    },
    panel::Description, //
};
use core::fmt;
use kernel::{
    c_str,
    device::{
        Bound,
        Device, //
    },
    prelude::*, //
};

const NO_LED_DRIVER: &str = "this panel has no LED driver, so it needs a separate backlight";

/// The range of the panel's own backlight device, and where it starts.
#[derive(Clone, Copy)]
pub(crate) struct Brightness {
    pub(crate) brightness: u8,
    pub(crate) max: u8,
}

/// A panel that is ready to register.
pub(crate) struct Probed {
    pub(crate) description: Description,
    pub(crate) sequencer: KBox<Sequencer<Board>>,
    /// `None` if the board controls no line of the panel's LED driver.
    pub(crate) brightness: Option<Brightness>,
    pub(crate) has_dynamic_contrast: bool,
}

/// Probes the panel. `named` is what the compatible says, or `None` for `auo,lvds-panel`.
pub(crate) fn probe(bound: &Device<Bound>, named: Option<Part>) -> Result<Probed> {
    let dev: &Device = bound;
    let properties = Properties::of(dev)?;
    if named.is_some_and(|part| part.model.led_driver.is_none()) {
        properties.forbid_own_backlight(NO_LED_DRIVER)?;
    }
    if properties.has(c_str!("backlight")) {
        properties.forbid_own_backlight("the node has a separate backlight too")?;
    }

    let mut eeprom = Eeprom::get(dev, &properties, named.is_none())?;
    let from_node = if named.is_none() && eeprom.is_none() {
        Some(profile_from_node(dev, &properties)?)
    } else {
        None
    };
    let mut board = Board::get(bound)?;

    properties.warn_of_ignored();
    let vdd = named
        .map(|part| part.model.vdd)
        .or(eeprom.as_ref().map(|_| unlisted::VDD));
    if let Some(vdd) = &vdd {
        board.set_voltage_within(Line::VddSupply, vdd)?;
    }
    if let Some(eeprom) = &mut eeprom {
        eeprom.set_voltage(dev)?;
    }
    if !board.has(Line::VddSupply) && !board.has(Line::VddEnable) {
        log::warn(
            dev,
            format_args!("no power-supply or enable-gpios; taking VDD as always on"),
        );
    }

    let mut sequencer = hand_over(board, named)?;
    let edid = match eeprom {
        Some(eeprom) => accept_edid(dev, named, eeprom.read(dev, &mut sequencer))?,
        None => None,
    };
    let timing = Timing::find(&properties);
    let profile = match from_node {
        Some(profile) => {
            announce_node_panel(dev, &profile, sequencer.hardware());
            profile
        }
        None => {
            let mut profile = identify(dev, &properties, named, edid.as_ref())?;
            offer_node_mode(dev, &properties, timing.as_ref(), &mut profile);
            profile
        }
    };
    // The EDID may have named a model with another VDD.
    if let Some(found) = profile.vdd.filter(|&found| Some(found) != vdd) {
        sequencer
            .hardware_mut()
            .set_voltage_within(Line::VddSupply, &found)?;
    }

    let description = describe(dev, &properties, timing.as_ref(), profile, edid)?;
    let brightness = configure(&properties, &description.profile, &mut sequencer)?;
    let has_dynamic_contrast = check_dynamic_contrast(dev, &description.profile, &mut sequencer)?;
    Ok(Probed {
        description,
        sequencer,
        brightness,
        has_dynamic_contrast,
    })
}

/// Creates the sequencer, from whatever state firmware has left the pins in.
#[inline(never)]
fn hand_over(board: Board, named: Option<Part>) -> Result<KBox<Sequencer<Board>>> {
    // Allocated first, so that a lack of memory leaves the pins as they are.
    let memory = KBox::new_uninit(GFP_KERNEL)?;
    let delays = named.map_or(&unlisted::DELAYS, |part| &part.model.delays);
    // A warm reboot may have cut VDD, and so may a regulator's own probe.
    let quiet_since = if platform::is_loading() {
        Instant::BOOT
    } else {
        board.now()
    };
    Ok(KBox::write(
        memory,
        Sequencer::hand_over(board, delays, quiet_since)?,
    ))
}

/// Returns the EDID, or `None` if the read failed and the compatible says enough to do without.
fn accept_edid(
    dev: &Device,
    named: Option<Part>,
    read: Result<Edid, EdidError>,
) -> Result<Option<Edid>> {
    match read {
        Ok(edid) => Ok(Some(edid)),
        Err(error) if named.is_some() => {
            log::warn(
                dev,
                format_args!("ddc-i2c-bus: no readable EDID ({error}); going by the compatible"),
            );
            Ok(None)
        }
        Err(error) => Err(log::dev_err_probe(
            dev,
            error.errno(),
            format_args!("ddc-i2c-bus: no readable EDID ({error})"),
        )),
    }
}

/// Creates the profile of a panel that only its node describes.
#[inline(never)]
fn profile_from_node(dev: &Device, properties: &Properties<'_>) -> Result<KBox<Profile>> {
    let refuse = |reason: fmt::Arguments<'_>| log::dev_err_probe(dev, EINVAL, reason);
    let timing = Timing::find(properties)
        .filter(|_| properties.has(c_str!("data-mapping")))
        .ok_or_else(|| {
            refuse(format_args!(
                "auo,lvds-panel needs ddc-i2c-bus, or else panel-timing and data-mapping"
            ))
        })?;
    let profile = Profile::from_node(timing.mode(false), properties.ports())
        .map_err(|error| refuse(format_args!("{}: {error}", timing.name)))?;
    Ok(KBox::new(profile, GFP_KERNEL)?)
}

fn announce_node_panel(dev: &Device, profile: &Profile, board: &Board) {
    let say = |vdd: fmt::Arguments<'_>| {
        if let Some((mode, _)) = profile.modes.iter().next() {
            log::warn(
                dev,
                format_args!(
                    "unlisted panel, described by its node: {mode}, \
                     with the cautious sequence; VDD is {vdd}"
                ),
            );
        }
    };
    match board.voltage(Line::VddSupply) {
        Some(vdd) => say(format_args!("{} mV, and not checked", vdd.0)),
        None => say(format_args!("unknown")),
    }
}

/// Creates the profile of a panel that its compatible or its EDID identifies.
#[inline(never)]
fn identify(
    dev: &Device,
    properties: &Properties<'_>,
    named: Option<Part>,
    edid: Option<&Edid>,
) -> Result<KBox<Profile>> {
    let warn = |message: fmt::Arguments<'_>| log::warn(dev, message);
    let edid = edid.map(|edid| BaseBlock(edid.base_block()));
    let profile = match named {
        Some(part) => Profile::named(part, edid, &warn),
        None => {
            let edid = edid.ok_or(ENODEV)?;
            Profile::from_edid(edid, properties.ports(), &warn).map_err(|refusal| {
                log::dev_err_probe(dev, ENODEV, format_args!("cannot drive {edid}: {refusal}"))
            })?
        }
    };
    Ok(KBox::new(profile, GFP_KERNEL)?)
}

/// Prefers the node's timing, or else a mode for its `clock-frequency`.
fn offer_node_mode(
    dev: &Device,
    properties: &Properties<'_>,
    timing: Option<&Timing<'_>>,
    profile: &mut Profile,
) {
    let warn = |message: fmt::Arguments<'_>| log::warn(dev, message);
    let has_mode = timing.is_some_and(|timing| {
        timing
            .mode(profile.part.is_some_and(|part| part.model.needs_syncs))
            .is_some_and(|mode| profile.offer_timing(timing.name, &mode, &warn))
    });
    if let (false, Some(clock)) = (has_mode, properties.clock()) {
        profile.offer_clock(clock, &warn);
    }
}

/// Adds what the node says about the link, the size and the mounting.
fn describe(
    dev: &Device,
    properties: &Properties<'_>,
    timing: Option<&Timing<'_>>,
    mut profile: KBox<Profile>,
    edid: Option<Edid>,
) -> Result<Description> {
    let warn = |message: fmt::Arguments<'_>| log::warn(dev, message);
    profile.size = properties.size(profile.size);
    link::check_ports(&profile, properties.ports(), &warn);
    let mapping = link::choose_mapping(
        &profile,
        properties.data_mapping()?.as_deref().map(text),
        &warn,
    );
    Ok(Description {
        profile,
        edid,
        mapping,
        bus: Bus {
            format: match mapping.data_mapping {
                DataMapping::Jeida18 => BusFormat::Jeida18,
                DataMapping::Jeida24 => BusFormat::Jeida24,
                DataMapping::Vesa24 => BusFormat::Vesa24,
            },
            data_enable_high: timing.map(Timing::data_enable_high) != Some(false),
            drive_on_rising_edge: timing.and_then(Timing::drive_on_rising_edge),
        },
        orientation: properties.orientation(),
        label: properties.label(),
    })
}

/// Fits the sequence and the backlight lines to the panel that was found.
fn configure(
    properties: &Properties<'_>,
    profile: &Profile,
    sequencer: &mut Sequencer<Board>,
) -> Result<Option<Brightness>> {
    let led_driver = profile.led_driver.as_ref();
    if led_driver.is_none() {
        properties.forbid_own_backlight(NO_LED_DRIVER)?;
    }
    sequencer.hardware_mut().fit_backlight(profile)?;

    let board = sequencer.hardware();
    let has_backlight = Line::BACKLIGHT.iter().any(|&line| board.has(line));
    let max = if board.has(Line::Pwm) {
        MAX_BRIGHTNESS
    } else {
        1
    };
    let default = properties
        .default_brightness(has_backlight.then_some(max))
        .unwrap_or(DEFAULT_BRIGHTNESS.min(max));
    // Firmware's picture stays lit, even where its PWM cannot say how brightly.
    let brightness = if sequencer.is_in_handover() {
        led_driver
            .and_then(|led_driver| board.pwm_brightness(led_driver))
            .unwrap_or(default.max(1))
    } else {
        default
    };

    sequencer.configure(&profile.delays, led_driver, brightness);
    sequencer.set_link_delay(properties.link_delay());
    Ok(has_backlight.then_some(Brightness { brightness, max }))
}

/// Returns whether board and panel both have DCR_EN.
fn check_dynamic_contrast(
    dev: &Device,
    profile: &Profile,
    sequencer: &mut Sequencer<Board>,
) -> Result<bool> {
    let wired = sequencer.hardware().has(Line::DynamicContrast);
    let supported = profile.part.is_some_and(|part| part.model.dynamic_contrast);
    if wired && !supported {
        log::warn(
            dev,
            format_args!("dcr-gpios: this panel has no DCR_EN pin; keeping it low"),
        );
        sequencer.set_dynamic_contrast(false)?;
    }
    Ok(wired && supported)
}
