//! The timekeeper's groups of ports.

#![expect(missing_docs, reason = "rust-hdl derives `join` without a doc comment")]

use rust_hdl::prelude::*;

use crate::Ports;
use crate::i2c::RequestPort;
use crate::video::FAULT_BITS;

/// What is known of a frame's time. It is valid with the camera's `status_valid`.
#[derive(LogicInterface, Ports, Default)]
#[join = "StampIn"]
pub struct StampOut {
    /// With `status_valid`: the bits of the frame's time above `frame_timestamp`.
    pub epoch: Signal<Out, Bits<32>>,
    /// With `status_valid`: `microseconds` when the frame's exposure began.
    pub exposure_start: Signal<Out, Bits<32>>,
    /// With `status_valid`: `microseconds` when it ended.
    pub exposure_end: Signal<Out, Bits<32>>,
    /// With `status_valid`: the frame's gain in 256ths, or 0 if it is not known.
    pub gain: Signal<Out, Bits<16>>,
    /// With `status_valid`: the exposure is not known (0), or is from LED_OUT (1), the trigger (2)
    /// or the registers (3).
    pub source: Signal<Out, Bits<2>>,
}

/// The receiving end of a [`StampOut`].
#[derive(LogicInterface, Ports, Default)]
pub struct StampIn {
    /// With `status_valid`: the bits of the frame's time above `frame_timestamp`.
    pub epoch: Signal<In, Bits<32>>,
    /// With `status_valid`: `microseconds` when the frame's exposure began.
    pub exposure_start: Signal<In, Bits<32>>,
    /// With `status_valid`: `microseconds` when it ended.
    pub exposure_end: Signal<In, Bits<32>>,
    /// With `status_valid`: the frame's gain in 256ths, or 0 if it is not known.
    pub gain: Signal<In, Bits<16>>,
    /// With `status_valid`: the exposure is not known (0), or is from LED_OUT (1), the trigger (2)
    /// or the registers (3).
    pub source: Signal<In, Bits<2>>,
}

/// The outputs of a camera that a timekeeper watches, under the camera's names.
#[derive(LogicInterface, Ports, Default)]
pub struct CameraView {
    /// The camera's `microseconds`.
    pub microseconds: Signal<In, Bits<32>>,
    /// Its `program_done`.
    pub program_done: Signal<In, Bit>,
    /// Its `link_running`.
    pub link_running: Signal<In, Bit>,
    /// Its `m_axis_tvalid`.
    pub m_axis_tvalid: Signal<In, Bit>,
    /// Its `status_valid`.
    pub status_valid: Signal<In, Bit>,
    /// Its `status_field`.
    pub status_field: Signal<In, Bit>,
    /// Its `status_faults`.
    pub status_faults: Signal<In, Bits<FAULT_BITS>>,
    /// Its `frame_timestamp`.
    pub frame_timestamp: Signal<In, Bits<32>>,
    /// Its `trigger_exposure`, or 0 if it has none.
    pub trigger_exposure: Signal<In, Bit>,
    /// Its `trigger_stfrm_out`, or 0 if it has none.
    pub trigger_stfrm_out: Signal<In, Bit>,
}

/// The end of a [`RequestPort`] that asks.
#[derive(LogicInterface, Ports, Default)]
#[join = "RequestPort"]
pub struct RequestOut {
    /// To the camera's `request_valid`.
    pub valid: Signal<Out, Bit>,
    /// To its `request_write`.
    pub write: Signal<Out, Bit>,
    /// To its `request_wide`.
    pub wide: Signal<Out, Bit>,
    /// To its `request_device`.
    pub device: Signal<Out, Bits<8>>,
    /// To its `request_register`.
    pub register: Signal<Out, Bits<16>>,
    /// To its `request_data`.
    pub data: Signal<Out, Bits<16>>,
    /// Its `request_ready`.
    pub ready: Signal<In, Bit>,
    /// Its `request_error`.
    pub error: Signal<In, Bits<4>>,
    /// Its `request_value`.
    pub value: Signal<In, Bits<16>>,
}
