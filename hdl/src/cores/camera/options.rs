//! What a camera needs to know beyond its sensor's set-up.

use mt9v_sensors::Setup;

use crate::i2c::SequencerOptions;
use crate::trigger::pace::Pace;

/// The parameters of a [`Camera`](super::Camera).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CameraOptions {
    /// The frequency of `clock`, from 2 to 400 MHz, the bus's speed and the ROM's size.
    pub sequencer: SequencerOptions,
    /// Pixels that the FIFO holds: a power of two. The default is 1,024.
    pub depth: usize,
    /// A serial link comes from an external deserializer, as payloads.
    pub deserialized: bool,
    /// What starts frames in snapshot and slave mode.
    pub pace: Pace,
}

impl CameraOptions {
    /// The defaults, for a clock of this frequency.
    pub const fn new(clock_hz: u32) -> Self {
        Self {
            sequencer: SequencerOptions::new(clock_hz),
            depth: 1024,
            deserialized: false,
            pace: Pace::Fastest,
        }
    }

    /// Whether a camera's `port` has no use on this link and in this mode.
    pub(crate) fn is_idle(&self, setup: &Setup, port: &str) -> bool {
        let is_serial = setup.wire().is_serial();
        match port {
            "frame_valid" | "line_valid" => !setup.wire().has_sync_lines(),
            "dout" => is_serial,
            "serial_data" | "serial_valid" => !is_serial || self.deserialized,
            "payload" | "payload_valid" | "payload_locked" => !is_serial || !self.deserialized,
            _ => port.starts_with("trigger_") && !setup.output().trigger.is_external(),
        }
    }
}
