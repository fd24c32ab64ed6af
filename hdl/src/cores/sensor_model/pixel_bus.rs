//! The registers of the parallel bus.
//!
//! PIXCLK can be as fast as the master clock, so it changes on both edges. It is the XOR of a
//! flip-flop on each. Only one of them changes at a time, so it has no glitch.

use rust_hdl::prelude::*;

use crate::LazyBlock;

#[derive(LazyBlock, Default)]
pub(super) struct PixelBus {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    /// Otherwise all the pins go low.
    pub is_on: Signal<In, Bit>,
    /// PIXCLK in the first half of the next clock, in bit 0, and in the second.
    pub next_pixclk: Signal<In, Bits<2>>,
    pub next_frame_valid: Signal<In, Bit>,
    pub next_line_valid: Signal<In, Bit>,
    pub next_dout: Signal<In, Bits<10>>,
    pub pixclk: Signal<Out, Bit>,
    pub frame_valid: Signal<Out, Bit>,
    pub line_valid: Signal<Out, Bit>,
    pub dout: Signal<Out, Bits<10>>,
    on_rise: DFF<Bit>,
    on_fall: DFF<Bit>,
    second_half: DFF<Bit>,
    frame: DFF<Bit>,
    line: DFF<Bit>,
    data: DFF<Bits<10>>,
    drives: Signal<Local, Bit>,
}

impl Logic for PixelBus {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, on_rise, second_half, frame, line, data);
        self.drives.next = self.is_on.val() & !self.reset.val();
        self.frame.d.next = self.drives.val() & self.next_frame_valid.val();
        self.line.d.next = self.drives.val() & self.next_line_valid.val();
        if self.drives.val() {
            self.data.d.next = self.next_dout.val();
        } else {
            self.data.d.next = 0.into();
        }
        self.second_half.d.next = self.drives.val() & self.next_pixclk.val().get_bit(1);
        self.on_rise.d.next = !self.reset.val()
            & ((self.is_on.val() & self.next_pixclk.val().get_bit(0)) ^ self.on_fall.q.val());
        self.on_fall.clock.next = !self.clock.val();
        self.on_fall.d.next = self.second_half.q.val() ^ self.on_rise.q.val();

        self.pixclk.next = self.on_rise.q.val() ^ self.on_fall.q.val();
        self.frame_valid.next = self.frame.q.val();
        self.line_valid.next = self.line.q.val();
        self.dout.next = self.data.q.val();
    }
}
