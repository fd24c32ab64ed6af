//! The LVDS block: packets and reserved words (MT9V034 Tables 9 to 12).

use mt9v_sensors::Sensor;

use crate::models::pins::{packet, resample};
use crate::models::registers::Registers;

/// The bits of a packet (Tables 9 and 10). The model has its own figures, to check the gateware's.
pub(super) const SINGLE_PACKET: u8 = 12;
pub(super) const STEREO_PACKET: u8 = 18;

/// The lowest value that is no reserved word. The sheets do not say what blanking carries: this.
const LOWEST_PIXEL: u16 = 4;

/// What a packet carries.
#[derive(Clone, Copy)]
pub(super) enum Word {
    Blank,
    Pixel(u16),
    /// Either side of the frame's start word in 10-bit packets, which gives 1023, 0, 1023.
    Guard,
    FrameStart,
    RowStart,
    RowEnd,
    FrameEnd,
}

/// The LVDS registers.
#[derive(Clone, Copy)]
pub(super) struct Serializer {
    powered: bool,
    driving: bool,
    /// R0xB2\[4\] is clear: the receiver and the shift clock's driver are on.
    pub(super) paired: bool,
    pub(super) pll_bypassed: bool,
    pub(super) stereo: bool,
    pub(super) stereo_slave: bool,
    /// The data's delay less the shift clock's, in delay elements.
    pub(super) delay: i8,
    pub(super) latency: u8,
    square_wave: bool,
    training: bool,
    ten_bits: bool,
    /// The bits a step that the far end takes.
    wire_bits: u8,
}

impl Serializer {
    pub(super) fn read(sensor: Sensor, registers: &Registers, wire_bits: u8) -> Self {
        Self {
            powered: !registers.bit(0xB1, 1),
            // By its Table 12 the MT9V034 drives the pair whatever R0xB3[4] says.
            driving: sensor == Sensor::Mt9v034 || !registers.bit(0xB3, 4),
            paired: !registers.bit(0xB2, 4),
            pll_bypassed: registers.bit(0xB1, 0),
            stereo: registers.bit(0x07, 5),
            stereo_slave: registers.bit(0x07, 6),
            delay: registers.field(0xB3, 2, 0) as i8 - registers.field(0xB2, 2, 0) as i8,
            latency: registers.field(0xB4, 1, 0) as u8,
            square_wave: registers.bit(0xB1, 3),
            training: registers.bit(0xB5, 0),
            ten_bits: registers.bit(0xB6, 0),
            wire_bits,
        }
    }

    /// Whether the pair is driven. Only a stereo master has a clock to bypass its PLL with.
    pub(super) fn is_on(&self) -> bool {
        self.powered && self.driving && (!self.pll_bypassed || self.wire_bits == STEREO_PACKET)
    }

    /// Whether SHFT_CLKOUT is driven (MT9V034 Table 13).
    pub(super) fn sends_clock(&self) -> bool {
        self.powered && self.paired
    }

    /// Whether it sends pixels, and no test signal.
    pub(super) fn sends_video(&self) -> bool {
        self.is_on() && !self.training && !self.square_wave
    }

    /// The wire during one master clock. In stereo the slave's byte is left 0.
    #[inline]
    pub(super) fn wire(&self, word: Word, frame_valid: bool, line_valid: bool) -> u32 {
        if !self.is_on() {
            return 0;
        }
        let ten_bits = self.ten_bits && !self.stereo;
        let value = match word {
            Word::Pixel(pixel) => (if ten_bits { pixel } else { pixel >> 2 }).max(LOWEST_PIXEL),
            Word::Guard if ten_bits => 1023,
            Word::Blank | Word::Guard => LOWEST_PIXEL,
            Word::FrameStart => 0,
            Word::RowStart => 1,
            Word::RowEnd => 2,
            Word::FrameEnd => 3,
        };
        let length = if self.stereo { STEREO_PACKET } else { SINGLE_PACKET };
        let bits = if self.square_wave {
            0x1_5555 >> (STEREO_PACKET - length)
        } else if self.training {
            packet(0)
        } else if ten_bits || self.stereo {
            packet(value)
        } else {
            packet(value | u16::from(line_valid) << 8 | u16::from(frame_valid) << 9)
        };
        if length == self.wire_bits { bits } else { resample(bits, length, self.wire_bits) }
    }
}
