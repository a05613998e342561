// SPDX-License-Identifier: GPL-2.0

//! What the power sequence needs from a board: lines to switch, and time.

use crate::logic::units::{Instant, Nanos};

/// A line to the panel that the driver switches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Line {
    /// The regulator behind VDD.
    VddSupply,
    /// A switch after that regulator. VDD is on when both are.
    VddEnable,
    DynamicContrast,
    Vled,
    Pwm,
    LedEnable,
}

impl Line {
    /// Every line, in the order in which they go on.
    pub(crate) const ALL: [Self; 6] = [
        Self::VddSupply,
        Self::VddEnable,
        Self::DynamicContrast,
        Self::Vled,
        Self::Pwm,
        Self::LedEnable,
    ];

    /// The device tree property that provides the line.
    pub(crate) fn property(self) -> &'static str {
        match self {
            Self::VddSupply => "power-supply",
            Self::VddEnable => "enable-gpios",
            Self::DynamicContrast => "dcr-gpios",
            Self::Vled => "vled-supply",
            Self::Pwm => "pwms",
            Self::LedEnable => "led-enable-gpios",
        }
    }
}

/// What to do with a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Drive {
    /// For the PWM this means disabled, which may leave its output at either level.
    Off,
    /// For every line but the PWM.
    On,
    /// For the PWM alone. A duty of zero holds its output inactive.
    Pulses { period: Nanos, duty: Nanos },
}

/// A board, as the power sequence sees it. Any method may sleep.
///
/// Methods that take a line are called only for lines that the board [has](Self::has).
pub(crate) trait Hardware {
    type Error: Copy;

    fn has(&self, line: Line) -> bool;

    /// Takes charge of a line without changing it, and tells whether it is on.
    fn adopt(&mut self, line: Line) -> Result<bool, Self::Error>;

    /// Returns once the line has settled, a supply's ramp included. Failure changes nothing.
    fn drive(&mut self, line: Line, drive: Drive) -> Result<(), Self::Error>;

    /// Whether a supply that was driven off is on anyway, because it is shared or always on.
    fn is_kept_on(&self, supply: Line) -> bool;

    /// Tells the user that `adopt` or `drive` failed.
    fn report(&self, line: Line, error: Self::Error);

    /// Whether a separate backlight device is lit; `None` if the board has none.
    fn separate_backlight_lit(&self) -> Option<bool>;

    /// Turns a separate backlight off. The DRM core does so while the panel is registered, so this
    /// is called only when a sequencer is created or dropped.
    fn darken_separate_backlight(&mut self);

    fn now(&self) -> Instant;

    /// Never returns early, and returns at once if `deadline` has passed.
    fn sleep_until(&mut self, deadline: Instant);
}
