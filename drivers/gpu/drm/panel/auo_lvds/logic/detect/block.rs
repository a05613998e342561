// SPDX-License-Identifier: GPL-2.0

//! The fields of an EDID base block that matter to an LVDS panel.
//!
//! The DRM helpers check header and checksum, but decode a block only for a connector, and the
//! panel has to be known before there is one.

use crate::logic::{
    timing::{
        Axis,
        Mode, //
    },
    units::{
        Kilohertz,
        Size, //
    }, //
};
use core::fmt::{
    self,
    Write, //
};

/// An EDID base block.
pub(crate) type Bytes = [u8; 128];

const FIRST_DESCRIPTOR: usize = 54;
const DESCRIPTOR_LEN: usize = 18;
type Descriptor = [u8; DESCRIPTOR_LEN];

/// A view of a block. No content makes an accessor panic.
#[derive(Clone, Copy)]
pub(crate) struct BaseBlock<'a>(pub(crate) &'a Bytes);

impl<'a> BaseBlock<'a> {
    /// The three letters of the vendor code.
    pub(crate) fn vendor(self) -> [u8; 3] {
        let packed = u16::from_be_bytes([self.0[8], self.0[9]]);
        [packed >> 10, packed >> 5, packed].map(|letter| b'@' + (letter & 0x1f) as u8)
    }

    /// Whether the panel says that its input is DisplayPort, which only EDID 1.4 can express.
    pub(crate) fn is_displayport(self) -> bool {
        self.0[19] >= 4 && self.0[20] & 0x8f == 0x85
    }

    /// Returns the bits per colour if the panel states them, which needs EDID 1.4 too.
    pub(crate) fn bits_per_colour(self) -> Option<u8> {
        match (self.0[19], self.0[20] >> 4) {
            (4.., depth @ 0x9..=0xe) => Some(2 * (depth - 6)),
            _ => None,
        }
    }

    /// The text descriptors, each without its terminator and padding.
    pub(crate) fn texts(self) -> impl Iterator<Item = &'a [u8]> {
        self.descriptors()
            .filter_map(|descriptor| match descriptor {
                [0, 0, _, 0xfc | 0xfe | 0xff, _, text @ ..] => {
                    // From the end: a laptop maker's revision byte may be a line feed too.
                    let end = text.iter().rposition(|&byte| byte > b' ')?;
                    text.get(..=end)
                }
                _ => None,
            })
    }

    /// The preferred mode and the size of its picture, unless it is absent or makes no sense.
    pub(crate) fn timing(self) -> Option<(Mode, Size)> {
        self.nth_timing(0)
    }

    /// The next mode, which many panels have for a lower frame rate.
    pub(crate) fn second_mode(self) -> Option<Mode> {
        self.nth_timing(1).map(|(mode, _)| mode)
    }

    fn nth_timing(self, index: usize) -> Option<(Mode, Size)> {
        let d = self
            .descriptors()
            .filter(|d| d[0] != 0 || d[1] != 0)
            .nth(index)?;
        let join = |low: u8, high: u8| u16::from_le_bytes([low, high & 0x0f]);
        let high_bits = |shift: u8| (d[11] >> shift) & 3;

        let (interlaced, separate_syncs) = (d[17] & 0x80 != 0, d[17] & 0x18 == 0x18);
        let mode = Mode {
            clock: Kilohertz(u32::from(u16::from_le_bytes([d[0], d[1]])) * 10),
            horizontal: axis(
                join(d[2], d[4] >> 4),
                join(d[3], d[4]),
                join(d[8], high_bits(6)),
                join(d[9], high_bits(4)),
            )?,
            vertical: axis(
                join(d[5], d[7] >> 4),
                join(d[6], d[7]),
                ((d[10] >> 4) | (high_bits(2) << 4)).into(),
                ((d[10] & 0x0f) | (high_bits(0) << 4)).into(),
            )?,
            hsync_high: separate_syncs && d[17] & 0x02 != 0,
            vsync_high: separate_syncs && d[17] & 0x04 != 0,
        };
        let size = Size {
            width_mm: join(d[12], d[14] >> 4),
            height_mm: join(d[13], d[14]),
        };
        (!interlaced).then_some((mode, size))
    }

    fn descriptors(self) -> impl Iterator<Item = &'a Descriptor> {
        self.0[FIRST_DESCRIPTOR..]
            .chunks_exact(DESCRIPTOR_LEN)
            .filter_map(<[u8]>::first_chunk)
    }
}

fn axis(active: u16, blanking: u16, front_porch: u16, sync: u16) -> Option<Axis> {
    // Some panels state a sync that outlasts the blanking; the total is what they need.
    let rest = blanking.checked_sub(front_porch)?;
    let sync = sync.min(rest);
    (active > 0 && sync > 0).then(|| {
        Axis::new(
            active.into(),
            front_porch.into(),
            sync.into(),
            (rest - sync).into(),
        )
    })
}

/// What a bug report needs: vendor, product code, name strings and mode.
impl fmt::Display for BaseBlock<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_printable(f, &self.vendor())?;
        write!(f, " {:#06x}", u16::from_le_bytes([self.0[10], self.0[11]]))?;
        for text in self.texts() {
            f.write_str(" \"")?;
            write_printable(f, text)?;
            f.write_str("\"")?;
        }
        match self.timing() {
            Some((mode, _)) => write!(f, ", {mode}"),
            None => Ok(()),
        }
    }
}

fn write_printable(f: &mut fmt::Formatter<'_>, bytes: &[u8]) -> fmt::Result {
    bytes.iter().try_for_each(|&byte| match byte {
        b' '..=b'~' => f.write_char(byte.into()),
        _ => f.write_char('?'),
    })
}
