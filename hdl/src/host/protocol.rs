//! The numbers that gateware and host agree on. `docs/host-protocol.md` has the layouts.

use mt9v_sensors::Bayer::{Bggr, Gbrg, Grbg, Rggb};
use mt9v_sensors::PixelFormat::{self, *};

/// The protocol's version. It changes when the meaning of any word does.
pub const VERSION: u8 = 1;

/// The two words that open a message from the board: `MT9V` on the wire.
pub const MAGIC: [u16; 2] = [u16::from_le_bytes(*b"MT"), u16::from_le_bytes(*b"9V")];

/// The third word of a frame.
pub const FRAME: u16 = u16::from_le_bytes([VERSION, b'F']);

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
    /// Stop storing frames, and throw away those that wait.
    Discard = 1,
    /// Store frames until `stored` is the first argument; send them until `sent` is the second.
    Allow = 2,
    /// Read the sensor's register that the first argument names.
    Read = 3,
    /// Write the second argument to that register.
    Write = 4,
    /// Run the sensor's bring-up again.
    BringUp = 5,
}
