// SPDX-License-Identifier: GPL-2.0

//! A screenshot.

use anyhow::Result;

pub struct Picture {
    pub png: Vec<u8>,
    pub width: usize,
    pub height: usize,
    pixels: Vec<[u8; 3]>,
}

impl Picture {
    pub(crate) fn decode(png: Vec<u8>) -> Result<Self> {
        let mut reader = png::Decoder::new(&png[..]).read_info()?;
        let mut bytes = vec![0; reader.output_buffer_size()];
        let info = reader.next_frame(&mut bytes)?;
        let pixels = bytes
            .chunks(info.color_type.samples())
            .map(|pixel| [pixel[0], pixel[1], pixel[2]])
            .collect();
        Ok(Self {
            png,
            width: info.width as usize,
            height: info.height as usize,
            pixels,
        })
    }

    pub fn pixel(&self, x: usize, y: usize) -> [u8; 3] {
        self.pixels[y * self.width + x]
    }

    pub fn count(&self, wanted: impl Fn([u8; 3]) -> bool) -> usize {
        self.pixels.iter().filter(|&&pixel| wanted(pixel)).count()
    }
}
