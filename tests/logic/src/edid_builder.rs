// SPDX-License-Identifier: GPL-2.0

//! Makes EDID blocks for tests.

/// Width, horizontal total, height, vertical total, and the clock in kHz.
pub type Timing = [u32; 5];

/// The modes in the EDIDs of the listed models.
pub const B089AW01: Timing = [1024, 1454, 600, 630, 54_960];
pub const B101EW05: Timing = [1280, 1464, 800, 808, 71_200];
pub const B133EW04: Timing = [1280, 1423, 800, 846, 72_500];
pub const B133XW01: Timing = [1366, 1494, 768, 803, 72_000];

/// An EDID 1.4 block that claims 8 bits per colour, with one mode and two strings.
pub fn block(vendor: &str, name: &[u8], timing: Timing) -> [u8; 128] {
    let mut block = [0; 128];
    block[1..7].fill(0xff);
    let code = vendor
        .bytes()
        .fold(0u16, |code, letter| (code << 5) | u16::from(letter - b'@'));
    block[8..10].copy_from_slice(&code.to_be_bytes());
    block[10..12].copy_from_slice(&0x102c_u16.to_le_bytes());
    block[18..23].copy_from_slice(&[1, 4, 0xa0, 22, 13]);

    let [width, htotal, height, vtotal, clock] = timing;
    let split = |a: u32, b: u32| [a as u8, b as u8, (((a >> 8) << 4) | (b >> 8)) as u8];
    block[54..56].copy_from_slice(&((clock / 10) as u16).to_le_bytes());
    block[56..59].copy_from_slice(&split(width, htotal - width));
    block[59..62].copy_from_slice(&split(height, vtotal - height));
    block[62..65].copy_from_slice(&[8, 10, 0x11]);
    block[66..69].copy_from_slice(&split(222, 125));
    block[71] = 0x18;

    for (start, text) in [(90, name), (108, b"Color LCD")] {
        let padded: Vec<u8> = text
            .iter()
            .copied()
            .chain([b'\n'])
            .chain([b' '; 13])
            .take(13)
            .collect();
        block[start + 3] = 0xfe;
        block[start + 5..start + 18].copy_from_slice(&padded);
    }
    with_byte(block, 126, 0)
}

/// Adds a second mode.
pub fn with_second_mode(mut edid: [u8; 128], timing: Timing) -> [u8; 128] {
    edid[72..90].copy_from_slice(&block("AUO", b"", timing)[54..72]);
    with_byte(edid, 126, 0)
}

/// Changes one byte, and keeps the checksum right.
pub fn with_byte(mut block: [u8; 128], index: usize, value: u8) -> [u8; 128] {
    block[index] = value;
    block[127] = block[..127]
        .iter()
        .fold(0u8, |sum, &byte| sum.wrapping_sub(byte));
    block
}

/// The same panel with a DisplayPort input.
pub fn as_edp(block: [u8; 128]) -> [u8; 128] {
    with_byte(block, 20, 0x95)
}
