//! The groups of ports that a board's camera has.

use mt9v_hdl::Ports;
use mt9v_hdl::host::CameraControl;
use rust_hdl::prelude::*;

/// The sensor's pins other than its clock and video, under their names in a pin file.
#[derive(LogicInterface, Ports, Default)]
pub struct SensorWires {
    /// The level of SCLK.
    pub scl: Signal<In, Bit>,
    /// The level of SDATA.
    pub sda: Signal<In, Bit>,
    /// Pull SCLK low.
    pub scl_low: Signal<Out, Bit>,
    /// Pull SDATA low.
    pub sda_low: Signal<Out, Bit>,
    /// RESET_BAR.
    pub reset_bar: Signal<Out, Bit>,
    /// STANDBY.
    pub standby: Signal<Out, Bit>,
    /// The stereo slave's S_CTRL_ADR0.
    pub s_ctrl_adr: Signal<Out, Bit>,
    /// EXPOSURE.
    pub exposure: Signal<Out, Bit>,
    /// STFRM_OUT.
    pub stfrm_out: Signal<Out, Bit>,
    /// STLN_OUT.
    pub stln_out: Signal<Out, Bit>,
}

/// The pins that tie frames to a time, under their names in a pin file.
#[derive(LogicInterface, Ports, Default)]
pub struct TimeWires {
    /// The sensor's LED_OUT.
    pub led_out: Signal<In, Bit>,
    /// Starts a frame in snapshot and slave mode.
    pub trigger_in: Signal<In, Bit>,
    /// Its edges are stamped.
    pub event_in: Signal<In, Bit>,
    /// High during each exposure.
    pub strobe: Signal<Out, Bit>,
}

/// The camera's end of a [`CameraControl`], which has the ports' meanings.
#[derive(LogicInterface, Ports, Default)]
#[join = "CameraControl"]
pub(crate) struct Controlled {
    pub restart: Signal<In, Bit>,
    pub busy: Signal<Out, Bit>,
    pub done: Signal<Out, Bit>,
    pub error: Signal<Out, Bits<4>>,
    pub step: Signal<Out, Bits<12>>,
    pub value: Signal<Out, Bits<16>>,
    pub locked: Signal<Out, Bit>,
    pub eye: Signal<Out, Bits<8>>,
    pub request_valid: Signal<In, Bit>,
    pub request_write: Signal<In, Bit>,
    pub request_register: Signal<In, Bits<16>>,
    pub request_data: Signal<In, Bits<16>>,
    pub request_ready: Signal<Out, Bit>,
    pub request_error: Signal<Out, Bits<4>>,
    pub request_value: Signal<Out, Bits<16>>,
}
