//! The forms and polarities of the parallel bus: R0x74, or on the MT9V034 R0x72.

use mt9v_sensors::Part;
use rust_hdl::prelude::*;

use super::is_v034;
use crate::sensor_model::bus::{Field, Writes};
use crate::{LazyBlock, with_defaults};

#[derive(LazyBlock)]
pub(super) struct BusSignals {
    pub clock: Signal<In, Clock>,
    pub writes: Writes,
    pub in_frame: Signal<In, Bit>,
    pub in_width: Signal<In, Bit>,
    pub sample: Signal<In, Bits<10>>,
    pub pixclk: Signal<Out, Bits<2>>,
    pub frame_valid: Signal<Out, Bit>,
    pub line_valid: Signal<Out, Bit>,
    pub dout: Signal<Out, Bits<10>>,
    /// From bit 0: invert LINE_VALID, invert FRAME_VALID, XOR, continuous, invert PIXCLK.
    polarity: Field<5>,
    /// R0x07 bit 7.
    enable: Field<1>,
    line: Signal<Local, Bit>,
}

impl BusSignals {
    pub(super) fn new(part: Part) -> Self {
        with_defaults!(BusSignals {
            polarity: Field::shadowed(part, (if is_v034(part) { 0x72 } else { 0x74 }, 0)),
            enable: Field::shadowed(part, (0x07, 7)),
        })
    }
}

impl Logic for BusSignals {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, polarity, enable);
        Writes::link(&mut self.writes, &mut self.polarity.writes);
        Writes::link(&mut self.writes, &mut self.enable.writes);
        match self.polarity.value.val().get_bits::<2>(2).index() {
            0 => self.line.next = self.in_width.val() & self.in_frame.val(),
            1 => self.line.next = self.in_width.val() ^ self.in_frame.val(),
            _ => self.line.next = self.in_width.val(),
        }
        self.line_valid.next = self.line.val() ^ self.polarity.value.val().get_bit(0);
        self.frame_valid.next = self.in_frame.val() ^ self.polarity.value.val().get_bit(1);
        // PIXCLK rises in the middle of each pixel.
        self.pixclk.next = 0b10.into();
        if self.polarity.value.val().get_bit(4) {
            self.pixclk.next = 0b01.into();
        }
        self.dout.next = 0.into();
        if self.enable.value.val().any() & self.in_frame.val() & self.in_width.val() {
            self.dout.next = self.sample.val();
        }
    }
}
