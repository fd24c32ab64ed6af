//! The window and the blanking that the registers ask for (MT9V034 Table 4).

use mt9v_sensors::Part;
use rust_hdl::prelude::*;

use super::{in_context, is_v034};
use crate::sensor_model::bus::{Field, Writes};
use crate::{LazyBlock, with_defaults};

#[derive(LazyBlock)]
pub(super) struct Window {
    pub clock: Signal<In, Clock>,
    pub writes: Writes,
    pub width: Signal<Out, Bits<12>>,
    pub height: Signal<Out, Bits<16>>,
    /// In clocks; longer than programmed where the row would be too short for the ADCs.
    pub row_length: Signal<Out, Bits<12>>,
    /// The vertical blanking, less the four rows that lead a frame.
    pub rest_rows: Signal<Out, Bits<16>>,
    /// A place in the window, and that place in the image.
    pub pixel: Signal<In, Bits<12>>,
    pub row: Signal<In, Bits<12>>,
    pub x: Signal<Out, Bits<12>>,
    pub y: Signal<Out, Bits<12>>,
    /// R0x01, or R0xC9 in context B.
    column_start: Field<10>,
    /// R0x02, or R0xCA.
    row_start: Field<9>,
    /// R0x03, or R0xCB.
    rows: Field<9>,
    /// R0x04, or R0xCC.
    columns: Field<10>,
    /// R0x05, or R0xCD.
    blank_columns: Field<10>,
    /// R0x06, or R0xCE.
    blank_rows: Field<15>,
    /// R0x0D or R0x0E: bit 5 flips the columns, and bit 4 the rows.
    flips: Field<2>,
    asked_length: Signal<Local, Bits<12>>,
    column_offset: Signal<Local, Bits<12>>,
    row_offset: Signal<Local, Bits<12>>,
    /// The notes under Table 5.
    least_blanking: Constant<Bits<12>>,
    least_length: Constant<Bits<12>>,
}

impl Window {
    pub(super) fn new(part: Part) -> Self {
        let (least_blanking, least_length) = if is_v034(part) { (61, 704) } else { (43, 660) };
        with_defaults!(Window {
            column_start: in_context(part, (0x01, 0), (0xC9, 0)),
            row_start: in_context(part, (0x02, 0), (0xCA, 0)),
            rows: in_context(part, (0x03, 0), (0xCB, 0)),
            columns: in_context(part, (0x04, 0), (0xCC, 0)),
            blank_columns: in_context(part, (0x05, 0), (0xCD, 0)),
            blank_rows: in_context(part, (0x06, 0), (0xCE, 0)),
            flips: in_context(part, (0x0D, 4), (0x0E, 4)),
            least_blanking: Constant::new(least_blanking.into()),
            least_length: Constant::new(least_length.into()),
        })
    }
}

impl Logic for Window {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, column_start, row_start, rows, columns, blank_columns, blank_rows);
        clock!(self, clock, flips);
        Writes::link(&mut self.writes, &mut self.column_start.writes);
        Writes::link(&mut self.writes, &mut self.row_start.writes);
        Writes::link(&mut self.writes, &mut self.rows.writes);
        Writes::link(&mut self.writes, &mut self.columns.writes);
        Writes::link(&mut self.writes, &mut self.blank_columns.writes);
        Writes::link(&mut self.writes, &mut self.blank_rows.writes);
        Writes::link(&mut self.writes, &mut self.flips.writes);

        self.width.next = bit_cast::<12, 10>(self.columns.value.val());
        self.height.next = bit_cast::<16, 9>(self.rows.value.val());
        self.asked_length.next = self.width.val() + self.least_blanking.val();
        if bit_cast::<12, 10>(self.blank_columns.value.val()) > self.least_blanking.val() {
            self.asked_length.next =
                self.width.val() + bit_cast::<12, 10>(self.blank_columns.value.val());
        }
        self.row_length.next = self.least_length.val();
        if self.asked_length.val() > self.least_length.val() {
            self.row_length.next = self.asked_length.val();
        }
        self.rest_rows.next = 0.into();
        if self.blank_rows.value.val() > 4 {
            self.rest_rows.next = bit_cast::<16, 15>(self.blank_rows.value.val() - 4);
        }

        // A flip reads from start + size down to start + 1 (MT9V032 Table 8).
        self.column_offset.next = self.pixel.val();
        if self.flips.value.val().get_bit(1) {
            self.column_offset.next = self.width.val() - self.pixel.val();
        }
        self.row_offset.next = self.row.val();
        if self.flips.value.val().get_bit(0) {
            self.row_offset.next = self.height.val().get_bits::<12>(0) - self.row.val();
        }
        // The image lies at column 1 and row 4.
        self.x.next =
            bit_cast::<12, 10>(self.column_start.value.val()) - 1 + self.column_offset.val();
        self.y.next = bit_cast::<12, 9>(self.row_start.value.val()) - 4 + self.row_offset.val();
    }
}
