//! Waits for a number of rows and a number of clocks, with no multiplier.

use rust_hdl::prelude::*;

use crate::LazyBlock;

/// Either number may be negative, in two's complement. The clock with `loads` is the first.
#[derive(LazyBlock, Default)]
pub(super) struct ShutterTimer {
    pub clock: Signal<In, Clock>,
    pub loads: Signal<In, Bit>,
    pub rows: Signal<In, Bits<17>>,
    pub clocks: Signal<In, Bits<13>>,
    pub row_length: Signal<In, Bits<12>>,
    pub is_over: Signal<Out, Bit>,
    rows_left: DFF<Bits<17>>,
    clocks_left: DFF<Bits<13>>,
    rows_now: Signal<Local, Bits<17>>,
    clocks_now: Signal<Local, Bits<13>>,
    borrows: Signal<Local, Bit>,
}

impl Logic for ShutterTimer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, rows_left, clocks_left);
        self.rows_now.next = self.rows_left.q.val();
        self.clocks_now.next = self.clocks_left.q.val();
        if self.loads.val() {
            self.rows_now.next = self.rows.val();
            self.clocks_now.next = self.clocks.val();
        }
        self.borrows.next = self.clocks_now.val().get_bit(12) | !self.clocks_now.val().any();
        self.is_over.next =
            self.rows_now.val().get_bit(16) | (!self.rows_now.val().any() & self.borrows.val());

        self.rows_left.d.next = self.rows_now.val();
        self.clocks_left.d.next = self.clocks_now.val() - 1;
        if self.is_over.val() {
            self.clocks_left.d.next = 0.into();
        } else if self.borrows.val() {
            self.rows_left.d.next = self.rows_now.val() - 1;
            self.clocks_left.d.next =
                self.clocks_now.val() - 1 + bit_cast::<13, 12>(self.row_length.val());
        }
    }
}
