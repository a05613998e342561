// SPDX-License-Identifier: GPL-2.0

//! What the power sequence needs from a board: lines to switch, and time.

use crate::logic::units::{Instant, Micros, Millis, Nanos};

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

    /// The lines of the panel's own LED driver, in the same order.
    pub(crate) const BACKLIGHT: [Self; 3] = [Self::Vled, Self::Pwm, Self::LedEnable];

    /// Whether it is a regulator, which others may hold on too.
    pub(crate) fn is_rail(self) -> bool {
        matches!(self, Self::VddSupply | Self::Vled)
    }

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

/// What is known about a line. Of two lines in series, the lesser state counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum State {
    Off,
    Unknown,
    On,
}

impl From<bool> for State {
    fn from(on: bool) -> Self {
        if on {
            Self::On
        } else {
            Self::Off
        }
    }
}

/// What a part says about its line.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reading {
    pub(crate) state: State,
    /// Whether firmware set it: an output, a running PWM, or a switched rail with
    /// `regulator-boot-on`. A pull resistor or a shared rail is on without anyone meaning it.
    pub(crate) set_by_firmware: bool,
}

/// What to do with a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Drive {
    /// For the PWM this means disabled, which may leave its output at either state.
    Off,
    /// For every line but the PWM.
    On,
    /// For the PWM alone. A duty of zero holds its output inactive.
    Pulses { period: Nanos, duty: Nanos },
}

/// A board, as the power sequence sees it. Any method may sleep.
///
/// Lines are read and driven only if the board [has](Self::has) them.
pub(crate) trait Hardware {
    type Error: Copy;

    fn has(&self, line: Line) -> bool;

    /// Moves nothing. The answer may be missing or wrong.
    fn read(&self, line: Line) -> Reading;

    /// A rail goes off only if it was driven on before, and nobody else holds it.
    fn drive(&mut self, line: Line, drive: Drive) -> Result<(), Self::Error>;

    /// How long the line may still be rising after it was driven on.
    fn rise_time(&self, line: Line) -> Micros;

    /// Tells the user that `drive` failed.
    fn report(&self, line: Line, error: Self::Error);

    /// Tells the user how long the bridge took from VDD to `enable`.
    fn report_slow_bridge(&self, took: Millis, limit: Millis);

    fn has_separate_backlight(&self) -> bool;

    /// Whether there is one, and it is lit. Called only when a sequencer is created.
    fn is_separate_backlight_lit(&self) -> bool;

    /// Turns a separate backlight off. The DRM core does so while the panel is registered, so this
    /// is called only when a sequencer is created or dropped.
    fn disable_separate_backlight(&mut self);

    fn now(&self) -> Instant;

    /// Never returns early, and returns at once if `deadline` has passed.
    fn sleep_until(&mut self, deadline: Instant);

    /// The same, for a wait that has little room before its upper bound.
    fn sleep_precisely_until(&mut self, deadline: Instant) {
        self.sleep_until(deadline);
    }
}
