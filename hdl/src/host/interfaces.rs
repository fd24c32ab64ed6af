//! The host link's ports toward the transport's commands and toward the camera.

#![expect(missing_docs, reason = "rust-hdl derives `join` without a doc comment")]

use rust_hdl::prelude::*;

use crate::Ports;

/// The board's end of the host's commands.
#[derive(LogicInterface, Ports, Default)]
#[join = "CommandOut"]
pub struct CommandIn {
    /// The operation in the low byte, and a tag in the high byte.
    pub code: Signal<In, Bits<16>>,
    /// The first argument.
    pub first: Signal<In, Bits<16>>,
    /// The second argument.
    pub second: Signal<In, Bits<16>>,
    /// A command is here.
    pub valid: Signal<In, Bit>,
}

/// The transport's end of a [`CommandIn`].
#[derive(LogicInterface, Ports, Default)]
#[join = "CommandIn"]
pub struct CommandOut {
    /// The operation in the low byte, and a tag in the high byte.
    pub code: Signal<Out, Bits<16>>,
    /// The first argument.
    pub first: Signal<Out, Bits<16>>,
    /// The second argument.
    pub second: Signal<Out, Bits<16>>,
    /// A command is here.
    pub valid: Signal<Out, Bit>,
}

/// What the host may learn from a camera, and ask of it.
#[derive(LogicInterface, Ports, Default)]
pub struct CameraControl {
    /// Runs the bring-up again.
    pub restart: Signal<Out, Bit>,
    /// The bring-up is running.
    pub busy: Signal<In, Bit>,
    /// It ended well.
    pub done: Signal<In, Bit>,
    /// Why it failed; else 0.
    pub error: Signal<In, Bits<4>>,
    /// The step at which it ended.
    pub step: Signal<In, Bits<12>>,
    /// The last value that the sequencer read.
    pub value: Signal<In, Bits<16>>,
    /// The receiver is locked to the link.
    pub locked: Signal<In, Bit>,
    /// The width of the trained eye, in taps; else 0.
    pub eye: Signal<In, Bits<8>>,
    /// A register is to be read or written.
    pub request_valid: Signal<Out, Bit>,
    /// It is to be written.
    pub request_write: Signal<Out, Bit>,
    /// Its address.
    pub request_register: Signal<Out, Bits<16>>,
    /// What to write.
    pub request_data: Signal<Out, Bits<16>>,
    /// The transfer has ended.
    pub request_ready: Signal<In, Bit>,
    /// With `request_ready`: why it failed; else 0.
    pub request_error: Signal<In, Bits<4>>,
    /// With `request_ready`: what was read.
    pub request_value: Signal<In, Bits<16>>,
}

/// The end of a board's register bus that the host drives. A read has no effect on anything.
#[derive(LogicInterface, Ports, Default)]
#[join = "BoardPort"]
pub struct BoardBus {
    /// The register.
    pub address: Signal<Out, Bits<16>>,
    /// For one clock: it is written.
    pub write: Signal<Out, Bit>,
    /// What to write.
    pub data: Signal<Out, Bits<16>>,
    /// A run of words is being read, so values of several words must stand still.
    pub reading: Signal<Out, Bit>,
    /// The register of the clock before. Each owner of registers gives 0 for the others'.
    pub word: Signal<In, Bits<16>>,
}

/// The registers' end of a [`BoardBus`].
#[derive(LogicInterface, Ports, Default)]
#[join = "BoardBus"]
pub struct BoardPort {
    /// The register.
    pub address: Signal<In, Bits<16>>,
    /// For one clock: it is written.
    pub write: Signal<In, Bit>,
    /// What to write.
    pub data: Signal<In, Bits<16>>,
    /// A run of words is being read, so values of several words must stand still.
    pub reading: Signal<In, Bit>,
    /// The register of the clock before, or 0 if it is another's.
    pub word: Signal<Out, Bits<16>>,
}
