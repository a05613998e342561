// SPDX-License-Identifier: GPL-2.0

//! How coarsely a file's times are rounded, from the digits that they are printed with.

/// Times with fewer digits than this were typed by someone, who meant them exactly.
const MIN_DIGITS: i32 = 4;

/// Places are powers of ten, in the unit of the times.
pub(super) struct Digits {
    /// Where the first digit of the largest times is, and the last digit of the longest of those.
    largest: Option<(i32, i32)>,
    finest: i32,
    /// A time ends in a zero that only a fixed format would print.
    is_padded: bool,
    has_exponent: bool,
}

impl Digits {
    pub fn new() -> Self {
        Self {
            largest: None,
            finest: i32::MAX,
            is_padded: false,
            has_exponent: false,
        }
    }

    /// Takes a number as it is printed, and the power of ten that its unit is worth.
    pub fn see(&mut self, text: &str, unit: i32) {
        let (mut significant, mut decimals, mut last, mut exponent) = (0, None, b'1', 0);
        for (index, byte) in text.bytes().enumerate() {
            match byte {
                b'0'..=b'9' => {
                    significant += i32::from(significant > 0 || byte != b'0');
                    (decimals, last) = (decimals.map(|count| count + 1), byte);
                }
                b'.' | b',' => decimals = Some(0),
                b'e' | b'E' => {
                    let digits = text[index + 1..].trim_end_matches(|c: char| !c.is_ascii_digit());
                    exponent = digits.parse::<i16>().map_or(0, i32::from);
                    self.has_exponent |= significant >= 3;
                    break;
                }
                _ => {}
            }
        }
        if significant == 0 {
            return;
        }
        let place = unit + exponent - decimals.unwrap_or(0);
        let first = place + significant - 1;
        self.is_padded |= decimals > Some(0) && last == b'0';
        self.finest = self.finest.min(place);
        self.largest = match self.largest {
            Some((largest, finest)) if largest == first => Some((first, finest.min(place))),
            Some(larger) if larger.0 > first => Some(larger),
            _ => Some((first, place)),
        };
    }

    /// Returns the step of the largest times. `has_twins` says that many rows share their time.
    pub fn rounding(&self, has_twins: bool) -> Option<f64> {
        let (first, last) = self.largest?;
        // A format with so many significant digits gives the smaller times more decimals.
        let is_formatted = self.is_padded || self.finest < last;
        (has_twins || is_formatted && (self.has_exponent || first - last + 1 >= MIN_DIGITS))
            .then(|| 10f64.powi(last))
    }
}
