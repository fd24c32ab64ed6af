//! The numbers that the Ethernet core and its host agree on. `docs/network-protocol.md` has the
//! layouts.

use mt9v_sensors::PixelFormat;

/// The board's UDP port, from which the video comes too: `MT` in ASCII.
pub const PORT: u16 = 0x4D54;

/// The version of the datagrams and of the header extension.
pub const VERSION: u8 = 1;

/// The third word of the reply to a command that lacked the key.
pub const CHALLENGE: u16 = u16::from_le_bytes([VERSION, b'K']);

/// The third word of the reply to a command that had it.
pub const ANSWER: u16 = u16::from_le_bytes([VERSION, b'A']);

/// The first word of the header extension's element.
pub const EXTENSION: u16 = u16::from_le_bytes([VERSION, b'F']);

/// The board's registers that each answer carries.
pub const BOARD_WORDS: usize = 32;

/// The video's RTP payload type.
pub const PAYLOAD_TYPE: u8 = 96;

/// The RTP timestamp's ticks in a second.
pub const RTP_HZ: u32 = 90_000;

/// An answer's words after its keys: two of the network's, the status, and the board's registers.
pub(super) const ANSWER_WORDS: usize = 2 + crate::host::protocol::BLOCK_WORDS + BOARD_WORDS;

/// The header extension with its own header.
pub(super) const EXTENSION_BYTES: usize = 44;

/// How a camera's pixels travel as YCbCr-4:2:2.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Carriage {
    /// The pixels; in stereo, those of each side.
    pub format: PixelFormat,
    /// Two pictures lie side by side.
    pub is_stereo: bool,
    /// Frames are fields.
    pub is_interlaced: bool,
}

impl Carriage {
    /// For a camera's pixels.
    pub fn new(format: PixelFormat, is_stereo: bool, is_interlaced: bool) -> Self {
        Self { format, is_stereo, is_interlaced }
    }

    /// The bits of a sample: 8 or 10.
    pub fn depth(&self) -> u32 {
        if self.format.bits() == 10 { 10 } else { 8 }
    }

    /// The pixels in a row of the video, where the sensor's has `width`. Pixels travel in pairs, so
    /// an odd row's last one comes twice.
    pub fn width(&self, width: usize) -> usize {
        width.next_multiple_of(2) << usize::from(self.is_stereo)
    }
}
