// SPDX-License-Identifier: GPL-2.0

//! The one connector and CRTC of a test board.

use anyhow::{Context, Result};
use drm::{
    buffer::DrmFourcc,
    control::{connector, crtc, framebuffer, property, Device, Mode, ModeTypeFlags},
};
use std::{
    fmt::Write,
    fs::{self, File},
    os::fd::{AsFd, BorrowedFd},
};

struct Card(File);

impl AsFd for Card {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.0.as_fd()
    }
}

impl drm::Device for Card {}
impl Device for Card {}

pub struct Display {
    card: Card,
    connector: connector::Handle,
    crtc: crtc::Handle,
    mode: Mode,
    framebuffer: framebuffer::Handle,
}

impl Display {
    pub fn open() -> Result<Self> {
        let path = fs::read_dir("/dev/dri")?
            .next()
            .context("no DRM device")??
            .path();
        let card = Card(File::options().read(true).write(true).open(path)?);
        let resources = card.resource_handles()?;
        let connector = *resources.connectors().first().context("no connector")?;
        let crtc = *resources.crtcs().first().context("no CRTC")?;
        let mode = *card
            .get_connector(connector, true)?
            .modes()
            .first()
            .context("no mode")?;

        let (width, height) = mode.size();
        let buffer =
            card.create_dumb_buffer((width.into(), height.into()), DrmFourcc::Xrgb8888, 32)?;
        let framebuffer = card.add_framebuffer(&buffer, 24, 32)?;
        Ok(Self {
            card,
            connector,
            crtc,
            mode,
            framebuffer,
        })
    }

    pub fn choose_mode(&mut self, index: usize) -> Result<()> {
        self.mode = *self
            .card
            .get_connector(self.connector, true)?
            .modes()
            .get(index)
            .context("no such mode")?;
        Ok(())
    }

    pub fn switch(&self, on: bool) -> Result<()> {
        let connectors = if on { &[self.connector][..] } else { &[] };
        Ok(self.card.set_crtc(
            self.crtc,
            on.then_some(self.framebuffer),
            (0, 0),
            connectors,
            on.then_some(self.mode),
        )?)
    }

    /// Switches off, for longer than any panel may keep VDD without LVDS.
    pub fn power_off(&self) -> Result<()> {
        self.switch(false)?;
        std::thread::sleep(std::time::Duration::from_millis(60));
        Ok(())
    }

    pub fn cycle(&self, count: u32) -> Result<()> {
        (0..count).try_for_each(|_| self.switch(true).and_then(|()| self.power_off()))
    }

    /// Probes the connector again, and returns a line per fact.
    pub fn describe(&self) -> Result<String> {
        let info = self.card.get_connector(self.connector, true)?;
        let (width, height) = info.size().unwrap_or_default();
        let mut text = format!("type {:?}\nsize {width}x{height}\n", info.interface());
        for mode in info.modes() {
            let ((width, height), htotal, vtotal) = (mode.size(), mode.hsync().2, mode.vsync().2);
            let preferred = if mode.mode_type().contains(ModeTypeFlags::PREFERRED) {
                ", preferred"
            } else {
                ""
            };
            writeln!(
                text,
                "mode {width}x{height} in {htotal}x{vtotal} at {} kHz{preferred}",
                mode.clock()
            )?;
        }
        for (&handle, &raw) in &self.card.get_properties(self.connector)? {
            let property = self.card.get_property(handle)?;
            match (
                property.name().to_str()?,
                property.value_type().convert_value(raw),
            ) {
                ("panel orientation", property::Value::Enum(Some(value))) => {
                    writeln!(text, "orientation {}", value.name().to_str()?)?;
                }
                // Another thread's probe may have replaced the blob already.
                ("EDID", _) if raw != 0 => {
                    text.push_str("edid ");
                    for byte in self.card.get_property_blob(raw).unwrap_or_default() {
                        write!(text, "{byte:02x}")?;
                    }
                    text.push('\n');
                }
                _ => {}
            }
        }
        Ok(text)
    }
}
