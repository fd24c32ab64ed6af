//! The pins between a front end and a sensor.

use mt9v_hdl::Ports;
use rust_hdl::prelude::*;

/// The video pins of every link. Those that a link does not use may be tied to 0.
#[derive(LogicInterface, Ports, Default)]
pub struct SensorPads {
    /// SYSCLK, CLKIN or EXTCLK, and a deserializer's REFCLK.
    pub sensor_clock: Signal<Out, Bit>,
    /// The clock that comes with the pixels: PIXCLK, a deserializer's RCLK, or SHFT_CLKOUT_P.
    pub pixel_clock: Signal<In, Clock>,
    /// FRAME_VALID.
    pub frame_valid: Signal<In, Bit>,
    /// LINE_VALID.
    pub line_valid: Signal<In, Bit>,
    /// DOUT in the low ten bits, or a deserializer's payload.
    pub data: Signal<In, Bits<16>>,
    /// A deserializer's LOCK, active low; or SHFT_CLKOUT_N.
    pub lock_n: Signal<In, Bit>,
    /// The pair's P side.
    pub serial_p: Signal<In, Bit>,
    /// The pair's N side. An ECP5 design leaves it out.
    pub serial_n: Signal<In, Bit>,
    /// Simulation only: one tick for each word of `model_samples`.
    pub model_clock: Signal<In, Clock>,
    /// Simulation only: the word that a [`Pair`](super::Pair) gives for `model_tap`.
    pub model_samples: Signal<In, Bits<8>>,
    /// Simulation only: the setting of the delay line.
    pub model_tap: Signal<Out, Bits<8>>,
}
