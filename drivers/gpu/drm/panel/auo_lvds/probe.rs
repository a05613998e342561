// SPDX-License-Identifier: GPL-2.0

//! From a device tree node to a panel that is ready to register.
//!
//! The order matters. Whatever can defer the probe comes before the first pin moves, so that a
//! retry never repeats a power cycle; and VDD is checked before the EDID can need it.
//!
//! A 32-bit kernel's stack is 8 KiB, and Rust copies a value at each move. So the two large values
//! go to the heap, each in a function that is not inlined and whose frame is soon gone.

use crate::{
    abstractions::{connector::Bus, edid::Edid, platform},
    board::{eeprom::Eeprom, log, properties::Properties, timing::Timing, pins::Board},
    logic::{
        catalog::{STRICTEST_DELAYS, UNLISTED_LED_DRIVER, VDD},
        detect::{block::BaseBlock, part::Part, profile::Profile},
        power::{
            duty::{periods, DEFAULT_BRIGHTNESS, MAX_BRIGHTNESS},
            hardware::{Hardware, Line},
            sequence::Sequencer,
        },
        units::Instant,
    },
    panel::Description,
};
use core::fmt;
use kernel::{
    c_str,
    device::{Bound, Device},
    prelude::*,
};

const NO_LED_DRIVER: &str = "this panel has no LED driver, so it needs a separate backlight";

/// The range of the panel's own backlight device, and where it starts.
#[derive(Clone, Copy)]
pub(crate) struct Brightness {
    pub(crate) brightness: u8,
    pub(crate) max: u8,
}

pub(crate) struct Probed {
    pub(crate) description: Description,
    pub(crate) sequencer: KBox<Sequencer<Board>>,
    /// `None` if the board controls no line of the panel's LED driver.
    pub(crate) brightness: Option<Brightness>,
    pub(crate) has_dynamic_contrast: bool,
}

/// `named` is what the compatible says; `None` leaves it to the EDID.
pub(crate) fn probe(dev: &Device<Bound>, named: Option<Part>) -> Result<Probed> {
    let properties = Properties::of(dev)?;
    if named.is_some_and(|part| part.model.led_driver.is_none()) {
        properties.forbid_own_backlight(NO_LED_DRIVER)?;
    }
    if properties.has(c_str!("backlight")) {
        properties.forbid_own_backlight("the node has a separate backlight too")?;
    }

    let eeprom = Eeprom::get(dev, &properties, named.is_none())?;
    if named.is_none() && eeprom.is_none() {
        return Err(log::dev_err_probe(
            dev,
            EINVAL,
            format_args!("auo,lvds-panel needs ddc-i2c-bus"),
        ));
    }
    let board = Board::get(dev)?;

    let vdd_is_misnamed = properties.warn_of_unknown();
    board.fit_voltage(Line::VddSupply, &VDD)?;
    if let Some(eeprom) = &eeprom {
        eeprom.fit_voltage(dev)?;
    }
    if !vdd_is_misnamed && !board.has(Line::VddSupply) && !board.has(Line::VddEnable) {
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
    let description = describe(dev, &properties, named, edid)?;
    let brightness = configure(&properties, &description.profile, &mut sequencer)?;
    let has_dynamic_contrast = check_dynamic_contrast(dev, &description.profile, &mut sequencer)?;
    Ok(Probed {
        description,
        sequencer,
        brightness,
        has_dynamic_contrast,
    })
}

#[inline(never)]
fn hand_over(board: Board, named: Option<Part>) -> Result<KBox<Sequencer<Board>>> {
    // Allocated first, so that a lack of memory leaves the pins as they are.
    let memory = KBox::new_uninit(GFP_KERNEL)?;
    let delays = named.map_or(&STRICTEST_DELAYS, |part| &part.model.delays);
    // A warm reboot may have cut VDD, and so may a regulator's own probe.
    let quiet_since = if platform::is_loading() {
        Instant::BOOT
    } else {
        board.now()
    };
    let sequencer = Sequencer::hand_over(
        board,
        delays,
        periods(UNLISTED_LED_DRIVER.pwm).max,
        quiet_since,
    )?;
    Ok(KBox::write(memory, sequencer))
}

/// `None` if the read failed, and the compatible says enough to do without.
fn accept_edid(
    dev: &Device,
    named: Option<Part>,
    read: Result<Edid, &str>,
) -> Result<Option<Edid>> {
    match read {
        Ok(edid) => Ok(Some(edid)),
        Err(reason) if named.is_some() => {
            log::warn(
                dev,
                format_args!("ddc-i2c-bus: no readable EDID ({reason}); going by the compatible"),
            );
            Ok(None)
        }
        Err(reason) => Err(log::dev_err_probe(
            dev,
            ENODEV,
            format_args!("ddc-i2c-bus: no readable EDID ({reason})"),
        )),
    }
}

#[inline(never)]
fn identify(dev: &Device, named: Option<Part>, edid: Option<&Edid>) -> Result<KBox<Profile>> {
    let warn = |message: fmt::Arguments<'_>| log::warn(dev, message);
    let edid = edid.map(|edid| BaseBlock(edid.base_block()));
    let profile = match named {
        Some(part) => Profile::named(part, edid, &warn),
        None => {
            let edid = edid.ok_or(ENODEV)?;
            Profile::detected(edid, &warn).map_err(|refusal| {
                log::dev_err_probe(
                    dev,
                    ENODEV,
                    format_args!("cannot drive {edid}: {}", refusal.reason()),
                )
            })?
        }
    };
    Ok(KBox::new(profile, GFP_KERNEL)?)
}

fn describe(
    dev: &Device,
    properties: &Properties<'_>,
    named: Option<Part>,
    edid: Option<Edid>,
) -> Result<Description> {
    let mut profile = identify(dev, named, edid.as_ref())?;
    let warn = |message: fmt::Arguments<'_>| log::warn(dev, message);
    let timing = Timing::find(properties);
    let has_mode = timing.as_ref().is_some_and(|timing| {
        timing
            .mode(profile.part.is_some_and(|part| part.model.needs_syncs))
            .is_some_and(|mode| profile.offer_timing(timing.name, &mode, &warn))
    });
    if let (false, Some(clock)) = (has_mode, properties.clock()) {
        profile.offer_clock(clock, &warn);
    }
    profile.size = properties.size(profile.size);

    Ok(Description {
        profile,
        edid,
        bus: Bus {
            format: properties.bus_format(),
            data_enable_high: timing.as_ref().map(Timing::data_enable_high) != Some(false),
            drive_on_rising_edge: timing.as_ref().and_then(Timing::drive_on_rising_edge),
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
    if profile.led_driver.is_none() {
        properties.forbid_own_backlight(NO_LED_DRIVER)?;
    }
    let led_driver = profile.led_driver.as_ref().unwrap_or(&UNLISTED_LED_DRIVER);
    let board = sequencer.hardware();
    board.fit_voltage(Line::Vled, &led_driver.vled)?;

    if let Some(allowed) = profile.pwm() {
        properties.check_separate_pwm(allowed);
    }

    let max = if board.has(Line::Pwm) {
        MAX_BRIGHTNESS
    } else {
        1
    };
    let default = properties
        .default_brightness(max)
        .unwrap_or(DEFAULT_BRIGHTNESS.min(max));
    // Firmware's picture stays lit, even where its PWM cannot say how brightly.
    let brightness = if sequencer.is_in_handover() {
        board.pwm_brightness().unwrap_or(default.max(1))
    } else {
        default
    };
    let has_backlight = Line::BACKLIGHT.iter().any(|&line| board.has(line));

    sequencer.configure(&profile.delays, board.pwm_period(led_driver), brightness);
    sequencer.set_link_delay(properties.link_delay());
    Ok(has_backlight.then_some(Brightness { brightness, max }))
}

/// Tells whether board and panel both have DCR_EN.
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
