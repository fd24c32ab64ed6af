//! The numbers that gateware and host agree on. `docs/host-protocol.md` has the layouts.

use mt9v_sensors::Bayer::{Bggr, Gbrg, Grbg, Rggb};
use mt9v_sensors::PixelFormat::{self, *};

/// The version that every board speaks, and that of its status.
pub const VERSION: u8 = 1;

/// The version that adds notes to a frame, and a board's own registers. A board offers it in its
/// status, and a host asks for it with [`Operation::Discard`].
pub const EXTENDED: u8 = 2;

/// The two words that open a message from the board: `MT9V` on the wire.
pub const MAGIC: [u16; 2] = [u16::from_le_bytes(*b"MT"), u16::from_le_bytes(*b"9V")];

/// The third word of a frame.
pub const FRAME: u16 = u16::from_le_bytes([VERSION, b'F']);

/// The third word of a frame that has notes.
pub const NOTED_FRAME: u16 = u16::from_le_bytes([EXTENDED, b'F']);

/// The third word of the answer to [`Operation::ReadBoard`].
pub const DATA: u16 = u16::from_le_bytes([EXTENDED, b'D']);

/// The most words of one such answer.
pub const MAX_READ: u16 = 512;

/// The third word of a status message.
pub const STATUS: u16 = u16::from_le_bytes([VERSION, b'S']);

/// Words in a frame's header or in the status, the first three included, the CRC not.
pub const BLOCK_WORDS: usize = 16;

/// Words in a command: its code and two arguments.
pub const COMMAND_WORDS: usize = 3;

/// The most frames that wait on a board, however small they are.
pub const MAX_WAITING: u16 = 63;

/// The most pixels of one frame that a board keeps.
pub const MAX_PIXELS: u32 = 1 << 19;

/// A pixel format's code is its place here, counted from 1. The list may only grow at the end.
#[rustfmt::skip]
pub const FORMATS: &[PixelFormat] = &[
    Gray8, Gray10,
    Bayer8(Rggb), Bayer8(Grbg), Bayer8(Gbrg), Bayer8(Bggr),
    Bayer10(Rggb), Bayer10(Grbg), Bayer10(Gbrg), Bayer10(Bggr),
    Uyvy, Yuyv, Yvyu, Rgb565, Rgb555, Rgb444,
];

/// In a format's code: frames are fields.
pub const INTERLACED: u8 = 0x80;

/// The low byte of a command's code. The high byte is a tag: a command with the tag of the one
/// before it does nothing, so the host may repeat a command whose answer it missed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Operation {
    /// Nothing: only the status is wanted.
    Status = 0,
    /// Stop storing frames, and throw away those that wait. The first argument is the version that
    /// later frames are to have, or 0 for the first.
    Discard = 1,
    /// Store frames until `stored` is the first argument; send them until `sent` is the second.
    Allow = 2,
    /// Read the sensor's register that the first argument names.
    Read = 3,
    /// Write the second argument to that register.
    Write = 4,
    /// Run the sensor's bring-up again.
    BringUp = 5,
    /// Version 2: from the board's register that the first argument names, read as many words as the
    /// second says.
    ReadBoard = 6,
    /// Version 2: write the second argument to that register.
    WriteBoard = 7,
    /// Version 2: as `Write`, but to the camera's own [device](crate::camera::change::DEVICE).
    TellCamera = 8,
}

/// A board's own registers, which version 2 reaches. A value of several words has the lowest first.
pub mod board {
    /// What the board has: the bits below.
    pub const CAPABILITIES: u16 = 0;
    /// The latest events that it keeps.
    pub const EVENTS_KEPT: u16 = 1;
    /// Two words: the events since its reset.
    pub const EVENT_COUNT: u16 = 2;
    /// Four words: the microseconds since then.
    pub const UPTIME: u16 = 4;
    /// Two words: the trigger's least period, in microseconds.
    pub const SHORTEST_PERIOD: u16 = 8;
    /// Two words: its period, or 0 for none. It changes when the second is written.
    pub const TRIGGER_PERIOD: u16 = 10;
    /// The most microseconds for which the strobe is high.
    pub const STROBE_LIMIT: u16 = 12;
    /// Bit 0 makes rising edges events, and bit 1 falling ones.
    pub const EVENT_EDGES: u16 = 13;
    /// Bit 0 holds STANDBY high.
    pub const STANDBY: u16 = 14;
    /// The triggers that came during a frame, and started none.
    pub const TRIGGERS_MISSED: u16 = 15;
    /// Eleven words: the wire recorder's state.
    pub const RECORDER: u16 = 0x0200;
    /// Bit 0 arms it. Bit 1 is a trigger, and bit 2 makes a fault one.
    pub const RECORDER_CONTROL: u16 = 0x020C;
    /// The words that it records after a trigger, in sixteens.
    pub const RECORDER_AFTER: u16 = 0x020D;
    /// The words of a pause whose end is a trigger, or 0.
    pub const RECORDER_PAUSE: u16 = 0x020E;
    /// Bit 8 holds a trained input's delay at the tap in the low byte.
    pub const RECORDER_TAP: u16 = 0x020F;
    /// Four registers for each recorded word, oldest first.
    pub const RECORDING: u16 = 0x8000;
    /// Two words for each event that is kept, in a ring.
    pub const EVENTS: u16 = 0x4000;

    /// A capability: the event pin is wired.
    pub const HAS_EVENTS: u16 = 1 << 0;
    /// The sensor is in snapshot or slave mode.
    pub const HAS_TRIGGER: u16 = 1 << 1;
    /// The strobe is wired.
    pub const HAS_STROBE: u16 = 1 << 2;
    /// STANDBY is wired.
    pub const HAS_STANDBY: u16 = 1 << 3;
    /// The sensor is the model inside the FPGA, so the frames show its pattern.
    pub const HAS_SELF_TEST: u16 = 1 << 6;
    /// The board has a wire recorder.
    pub const HAS_RECORDER: u16 = 1 << 7;
}
