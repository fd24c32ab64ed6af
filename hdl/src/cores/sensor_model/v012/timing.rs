//! The MT9V012's window and blanking.
//!
//! The shutter rolls, so a frame whose window or row time has just changed is badly exposed, and is
//! not shown. After a restart, the first frame waits for its integration time.

use mt9v_sensors::Part;
use rust_hdl::prelude::*;

use crate::sensor_model::bus::{Field, Writes};
use crate::sensor_model::raster::{Raster, Stage};
use crate::{LazyBlock, with_defaults};

#[derive(LazyBlock)]
pub(super) struct V012Timing {
    pub clock: Signal<In, Clock>,
    pub writes: Writes,
    pub reset: Signal<In, Bit>,
    pub restart: Signal<In, Bit>,
    /// The pixel period ends with this clock.
    pub advance: Signal<In, Bit>,
    pub in_frame: Signal<Out, Bit>,
    pub in_width: Signal<Out, Bit>,
    /// One of the two words 0x3FF that start a serial frame.
    pub in_marker: Signal<Out, Bit>,
    /// The next period's place in the image.
    pub x: Signal<Out, Bits<12>>,
    pub y: Signal<Out, Bits<12>>,
    pub row_ends: Signal<Out, Bit>,
    pub picture_ends: Signal<Out, Bit>,
    pub frame_ends: Signal<Out, Bit>,

    /// R0x01.
    row_start: Field<9>,
    /// R0x02.
    column_start: Field<10>,
    /// R0x03.
    height: Field<9>,
    /// R0x04.
    width: Field<10>,
    /// R0x07 or R0x05, by R0xC8 bit 0.
    blank_columns: Field<11>,
    /// R0x08 or R0x06, by R0xC8 bit 1.
    blank_rows: Field<15>,
    /// R0x09.
    shutter: Field<16>,
    /// R0x20: columns in bit 1, and rows.
    mirrors: Field<2>,
    /// R0x0D bit 8.
    shows_bad_frames: Field<1>,
    raster: Raster,
    is_masked: DFF<Bit>,
    /// There was no restart since the reset, so not even the lead rows count as integration.
    is_cold: DFF<Bit>,
    columns: Signal<Local, Bits<12>>,
    rows: Signal<Local, Bits<16>>,
    /// The rows from a frame's start to the end of its picture.
    busy_rows: Signal<Local, Bits<16>>,
    is_shown: Signal<Local, Bit>,
}

impl V012Timing {
    pub(super) fn new(part: Part) -> Self {
        with_defaults!(V012Timing {
            row_start: Field::shadowed(part, (0x01, 0)),
            column_start: Field::shadowed(part, (0x02, 0)),
            height: Field::shadowed(part, (0x03, 0)),
            width: Field::shadowed(part, (0x04, 0)),
            blank_columns: Field::with_twin(part, (0x07, 0), Some([(0x05, 0), (0xC8, 0)])),
            blank_rows: Field::with_twin(part, (0x08, 0), Some([(0x06, 0), (0xC8, 1)])),
            shutter: Field::shadowed(part, (0x09, 0)),
            mirrors: Field::shadowed(part, (0x20, 0)),
            shows_bad_frames: Field::direct(part, (0x0D, 8)),
        })
    }
}

impl Logic for V012Timing {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, is_masked, is_cold);
        clock!(self, clock, row_start, column_start, height, width, blank_columns, blank_rows);
        clock!(self, clock, shutter, mirrors, shows_bad_frames, raster);
        Writes::link(&mut self.writes, &mut self.row_start.writes);
        Writes::link(&mut self.writes, &mut self.column_start.writes);
        Writes::link(&mut self.writes, &mut self.height.writes);
        Writes::link(&mut self.writes, &mut self.width.writes);
        Writes::link(&mut self.writes, &mut self.blank_columns.writes);
        Writes::link(&mut self.writes, &mut self.blank_rows.writes);
        Writes::link(&mut self.writes, &mut self.shutter.writes);
        Writes::link(&mut self.writes, &mut self.mirrors.writes);
        Writes::link(&mut self.writes, &mut self.shows_bad_frames.writes);

        self.columns.next = bit_cast::<12, 10>(self.width.value.val());
        self.rows.next = bit_cast::<16, 9>(self.height.value.val());
        self.raster.restart.next = self.reset.val() | self.restart.val();
        self.raster.advance.next = self.advance.val();
        self.raster.lead.next = 6.into();
        self.raster.width.next = self.columns.val();
        // The least horizontal blanking, with the default dark columns and sampling time.
        self.raster.row_length.next = self.columns.val() + 132;
        if self.blank_columns.value.val() > 132 {
            self.raster.row_length.next =
                self.columns.val() + bit_cast::<12, 11>(self.blank_columns.value.val());
        }
        self.raster.gap.next = 0.into();
        self.raster.lead_rows.next = 6.into();
        self.raster.height.next = self.rows.val();

        // Table 4: a long integration stretches the frame.
        self.busy_rows.next = self.rows.val() + 6;
        self.raster.rest_rows.next = 1.into();
        if (self.shutter.value.val() > self.busy_rows.val())
            & (self.shutter.value.val()
                > (self.rows.val() + bit_cast::<16, 15>(self.blank_rows.value.val())))
        {
            self.raster.rest_rows.next = self.shutter.value.val() - self.busy_rows.val();
        } else if self.blank_rows.value.val() > 6 {
            self.raster.rest_rows.next = bit_cast::<16, 15>(self.blank_rows.value.val()) - 6;
        }
        self.is_cold.d.next = self.reset.val() | (self.is_cold.q.val() & !self.restart.val());
        self.raster.first_rest_rows.next = 0.into();
        if self.is_cold.q.val() {
            self.raster.first_rest_rows.next = self.shutter.value.val();
        } else if self.shutter.value.val() > 6 {
            self.raster.first_rest_rows.next = self.shutter.value.val() - 6;
        }

        if self.raster.restart.val() {
            self.is_masked.d.next = false;
        } else if self.raster.frame_ends.val() {
            self.is_masked.d.next = self.writes.latches.val()
                & !self.shows_bad_frames.value.val().any()
                & ((self.row_start.written.val() != self.row_start.value.val())
                    | (self.column_start.written.val() != self.column_start.value.val())
                    | (self.height.written.val() != self.height.value.val())
                    | (self.width.written.val() != self.width.value.val())
                    | (self.blank_columns.written.val() != self.blank_columns.value.val())
                    | (self.mirrors.written.val() != self.mirrors.value.val()));
        }
        self.is_shown.next = (self.raster.stage.val() == Stage::Picture) & !self.is_masked.q.val();
        self.in_frame.next = self.is_shown.val()
            & (!self.raster.in_last_row.val()
                | (self.raster.column.val() < (self.columns.val() + 12)));
        self.in_width.next = self.raster.in_width.val();
        self.in_marker.next = self.is_shown.val()
            & !self.raster.row.val().any()
            & ((self.raster.column.val() == 0) | (self.raster.column.val() == 2));
        self.row_ends.next = self.raster.row_ends.val();
        self.picture_ends.next = self.raster.picture_ends.val() & !self.is_masked.q.val();
        self.frame_ends.next = self.raster.frame_ends.val();

        // The image lies at column 38 and row 18. A mirror reads from start + size down.
        self.x.next =
            bit_cast::<12, 10>(self.column_start.value.val()) - 37 + self.raster.pixel.val();
        if self.mirrors.value.val().get_bit(1) {
            self.x.next = bit_cast::<12, 10>(self.column_start.value.val()) - 39
                + self.columns.val()
                - self.raster.pixel.val();
        }
        self.y.next = bit_cast::<12, 9>(self.row_start.value.val()) - 18
            + self.raster.row.val().get_bits::<12>(0);
        if self.mirrors.value.val().get_bit(0) {
            self.y.next = bit_cast::<12, 9>(self.row_start.value.val()) - 18
                + self.rows.val().get_bits::<12>(0)
                - self.raster.row.val().get_bits::<12>(0);
        }
    }
}
