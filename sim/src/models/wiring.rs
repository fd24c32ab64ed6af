//! The board around a sensor.

use std::time::Duration;

use mt9v_sensors::{Setup, Standard};

/// What no register sets: the part, its straps and the board around it.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Wiring {
    /// The MT9V022, V032 or V034 is the colour part.
    pub colour: bool,
    /// The MT9V138's standard at power-up; NTSC if `None`.
    pub standard: Option<Standard>,
    /// S_CTRL_ADR1 of an MT9V022, V032 or V034 is tied high.
    pub s_ctrl_adr1: bool,
    /// The skew of a stereo pair.
    pub skew: Skew,
    /// A second MT9V012 is on the bus, and STANDBY goes to that one alone.
    pub shared_bus: bool,
    /// The master clock; the datasheet's if `None`.
    pub master_hz: Option<u32>,
    /// How long a stereo slave's PLL takes to give the master its shift clock.
    pub pll_lock: Duration,
    /// An MT9V034 whose vertical blanking is too short for its exposure gives dark rows, as a real
    /// one does. Otherwise it gives the picture all the same.
    pub dark_rows_from_short_blanking: bool,
    /// The MT9V138's SPI_SDI is grounded, so it waits, unconfigured, for the host.
    pub host_configuration: bool,
    /// How often the MT9V138 answers EAGAIN before it takes a command that changes its set-up.
    pub busy_answers: u8,
    /// LED_OUT goes nowhere, so it reads low.
    pub no_led_out: bool,
    /// How the scene is lit.
    pub light: super::Light,
}

impl Wiring {
    /// The board that `setup` takes for granted.
    pub fn of(setup: &Setup) -> Self {
        Self {
            colour: setup.output().format.bayer().is_some(),
            s_ctrl_adr1: matches!(setup.device().address, 0xB0 | 0xB8),
            shared_bus: setup.settings().shared_bus,
            master_hz: Some(setup.output().timing.master_hz),
            pll_lock: Duration::from_millis(2),
            host_configuration: true,
            ..Self::default()
        }
    }
}

/// How far the slave's stream is off when it reaches the master.
///
/// The pair works once the master's R0xB3\[2:0\] less its R0xB2\[2:0\] equals `delay`, and its
/// R0xB4\[1:0\] equals `latency`. So no setting cures a `delay` outside -7 to 7, or a `latency`
/// above 3.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Skew {
    /// In delay elements.
    pub delay: i8,
    /// In packets.
    pub latency: u8,
}

impl Default for Skew {
    /// A skew that the power-up settings do not cure.
    fn default() -> Self {
        Self { delay: -1, latency: 0 }
    }
}
