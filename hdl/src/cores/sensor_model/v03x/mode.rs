//! The exposure that the registers ask for, and what it adds to a frame (MT9V034 Table 5).

use mt9v_sensors::Part;
use rust_hdl::prelude::*;

use super::{in_context, is_v034};
use crate::sensor_model::bus::{Field, Writes};
use crate::{LazyBlock, with_defaults};

#[derive(LazyBlock)]
pub(super) struct ExposureMode {
    pub clock: Signal<In, Clock>,
    pub writes: Writes,
    pub height: Signal<In, Bits<16>>,
    pub row_length: Signal<In, Bits<12>>,
    /// The blank rows after the picture, as programmed.
    pub blank_rows: Signal<In, Bits<16>>,
    /// In slave mode it is neither of these, and waits for pins that the model does not have.
    pub runs_freely: Signal<Out, Bit>,
    pub is_snapshot: Signal<Out, Bit>,
    /// The exposure lasts these rows and these clocks.
    pub rows: Signal<Out, Bits<16>>,
    pub clocks: Signal<Out, Bits<12>>,
    /// The clocks and the rows between the picture's end and the next frame's start.
    pub gap: Signal<Out, Bits<12>>,
    pub rest_rows: Signal<Out, Bits<16>>,
    /// If it runs freely: the rows from a soft reset to the first frame's start, and whether the
    /// exposure fills them all.
    pub first_rest_rows: Signal<Out, Bits<16>>,
    pub exposes_at_once: Signal<Out, Bit>,
    /// R0x07 bit 3: master, and bit 4: snapshot.
    mode: Field<2>,
    /// R0x07 bit 8.
    simultaneous: Field<1>,
    /// R0x0B, or R0xD2 in context B.
    shutter: Field<15>,
    /// R0xD5, or R0xD8.
    fine_shutter: Field<11>,
    /// R0xAF bit 0, or bit 8.
    automatic: Field<1>,
    /// R0xBD, or on the MT9V034 R0xAD. With no light to measure, automatic exposure rests there.
    longest: Field<15>,
    /// The longest exposure that leaves the frame its programmed length.
    fitting_rows: Signal<Local, Bits<16>>,
    spare_clocks: Signal<Local, Bits<12>>,
    waited_rows: Signal<Local, Bits<16>>,
    overlaps: Signal<Local, Bit>,
    has_fine_shutter: Constant<Bit>,
}

impl ExposureMode {
    pub(super) fn new(part: Part) -> Self {
        with_defaults!(ExposureMode {
            mode: Field::shadowed(part, (0x07, 3)),
            simultaneous: Field::shadowed(part, (0x07, 8)),
            shutter: in_context(part, (0x0B, 0), (0xD2, 0)),
            fine_shutter: in_context(part, (0xD5, 0), (0xD8, 0)),
            automatic: in_context(part, (0xAF, 0), (0xAF, 8)),
            longest: Field::shadowed(part, (if is_v034(part) { 0xAD } else { 0xBD }, 0)),
            has_fine_shutter: Constant::new(is_v034(part)),
        })
    }
}

impl Logic for ExposureMode {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, mode, simultaneous, shutter, fine_shutter, automatic, longest);
        Writes::link(&mut self.writes, &mut self.mode.writes);
        Writes::link(&mut self.writes, &mut self.simultaneous.writes);
        Writes::link(&mut self.writes, &mut self.shutter.writes);
        Writes::link(&mut self.writes, &mut self.fine_shutter.writes);
        Writes::link(&mut self.writes, &mut self.automatic.writes);
        Writes::link(&mut self.writes, &mut self.longest.writes);

        self.runs_freely.next = self.mode.value.val() == 0b01;
        self.is_snapshot.next = self.mode.value.val() == 0b11;
        self.overlaps.next = self.runs_freely.val() & self.simultaneous.value.val().any();
        // Automatic exposure never slows a sensor that exposes during its readout.
        self.fitting_rows.next = self.height.val() + self.blank_rows.val() + 2;
        self.rows.next = bit_cast::<16, 15>(self.longest.value.val());
        if self.automatic.value.val().any() {
            if self.overlaps.val()
                & (bit_cast::<16, 15>(self.longest.value.val()) > self.fitting_rows.val())
            {
                self.rows.next = self.fitting_rows.val();
            }
        } else if self.is_snapshot.val() {
            self.rows.next = bit_cast::<16, 15>(self.shutter.written.val());
        } else {
            self.rows.next = bit_cast::<16, 15>(self.shutter.value.val());
        }
        // The MT9V032's "Total Integration".
        self.clocks.next = self.row_length.val() - 255;
        if self.has_fine_shutter.val() {
            self.clocks.next = bit_cast::<12, 11>(self.fine_shutter.value.val());
        }

        self.gap.next = 4.into();
        self.rest_rows.next = self.blank_rows.val();
        if self.runs_freely.val() & !self.overlaps.val() {
            // In sequential mode the exposure follows the blanking.
            self.gap.next = self.clocks.val() + 4;
            self.rest_rows.next = self.blank_rows.val() + self.rows.val();
        } else if self.overlaps.val()
            & !self.automatic.value.val().any()
            & (self.rows.val() >= self.fitting_rows.val())
        {
            self.rest_rows.next = self.rows.val() - self.height.val() - 2;
            if self.has_fine_shutter.val() {
                self.gap.next = self.clocks.val() + 4;
            }
        }

        // No datasheet says how the frame after a soft reset is exposed. Here it waits for whole
        // rows that hold its exposure and 64 clocks, with one row of an automatic exposure.
        self.spare_clocks.next = self.clocks.val() + 64;
        self.waited_rows.next = self.rows.val();
        if self.automatic.value.val().any() {
            self.waited_rows.next = 1.into();
        }
        self.waited_rows.next = self.waited_rows.val()
            + 1
            + (self.spare_clocks.val() > self.row_length.val())
            + (self.spare_clocks.val() > (self.row_length.val() << 1));
        self.exposes_at_once.next = self.automatic.value.val().any()
            & (self.rows.val() > 3)
            & (self.rows.val() >= self.blank_rows.val());
        if self.waited_rows.val() > self.blank_rows.val() {
            self.first_rest_rows.next = self.waited_rows.val();
        } else {
            self.first_rest_rows.next = self.blank_rows.val();
        }
    }
}
