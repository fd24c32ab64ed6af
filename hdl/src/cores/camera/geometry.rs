//! The size of the frames that a camera expects: that of its set-up, until software announces
//! another by writing to the device address 0xFE.
//!
//! ```text
//! requests     size, to 0xFE   window, to the sensor   register 0 of 0xFE
//! frames       ^    ^      ^      ^      ^      ^      ^      ^      ^      ^
//! is_changing  __/‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾\_______
//! ```
//!
//! A frame of that time may have been read out with half of the new settings, or received with the
//! wrong ones, and still have the right size. So all of them are marked.

use mt9v_sensors::{Receiver, Setup};
use rust_hdl::prelude::*;

use super::change;
use crate::fixed::{Fixed, Setting};
use crate::video::SIZE_BITS;
use crate::{LazyBlock, ParameterError};

/// The frames that can come between a write and its effect: the one under way, one whose settings
/// the sensor has taken already, and one in the FIFO.
pub(super) const DELAY: u16 = 3;

/// Its sizes come straight from flip-flops, so that they may go to a synchroniser.
#[derive(LazyBlock, Default)]
pub(super) struct Geometry {
    pub(super) clock: Signal<In, Clock>,
    /// The program runs, and puts the sensor back as it was set up. A request waits for its end.
    pub(super) reset: Signal<In, Bit>,
    /// The request port asks for a write, of `data` to `register` of `device`.
    pub(super) writes: Signal<In, Bit>,
    pub(super) device: Signal<In, Bits<8>>,
    pub(super) register: Signal<In, Bits<16>>,
    pub(super) data: Signal<In, Bits<16>>,
    /// The request is for this block, and must not go to the bus.
    pub(super) claims: Signal<Out, Bit>,
    /// For one clock: it has been carried out.
    pub(super) answers: Signal<Out, Bit>,
    /// For one clock: the status of a frame that has rows.
    pub(super) frame_ends: Signal<In, Bit>,
    pub(super) is_changing: Signal<Out, Bit>,
    /// The sizes are software's, and no longer the set-up's.
    pub(super) is_announced: Signal<Out, Bit>,
    pub(super) width: Signal<Out, Bits<SIZE_BITS>>,
    pub(super) height: Signal<Out, Bits<SIZE_BITS>>,
    /// The rows of field 1.
    pub(super) second_height: Signal<Out, Bits<SIZE_BITS>>,
    /// A serial link sends each pixel once (0), twice (1) or four times (2).
    pub(super) column_bin: Signal<Out, Bits<2>>,
    /// Packets between the rows of an MT9V012.
    pub(super) blanking: Signal<Out, Bits<SIZE_BITS>>,

    has_written: DFF<Bit>,
    was_announced: DFF<Bit>,
    /// A change has begun, and software has not ended it yet.
    is_open: DFF<Bit>,
    frames_left: DFF<Bits<2>>,
    columns: DFF<Bits<SIZE_BITS>>,
    rows: DFF<Bits<SIZE_BITS>>,
    second_rows: DFF<Bits<SIZE_BITS>>,
    repeat: DFF<Bits<2>>,
    gap: DFF<Bits<SIZE_BITS>>,
    index: Signal<Local, Bits<3>>,
    value: Signal<Local, Bits<SIZE_BITS>>,

    first_width: Setting<Bits<SIZE_BITS>>,
    first_height: Setting<Bits<SIZE_BITS>>,
    first_second_height: Setting<Bits<SIZE_BITS>>,
    first_column_bin: Setting<Bits<2>>,
    first_blanking: Setting<Bits<SIZE_BITS>>,
    has_fields: Setting<Bit>,
    address: Fixed<8, { change::DEVICE as u16 }>,
    done_register: Fixed<3, { change::DONE.0 }>,
    width_register: Fixed<3, { change::WIDTH }>,
    height_register: Fixed<3, { change::HEIGHT }>,
    second_height_register: Fixed<3, { change::SECOND_HEIGHT }>,
    column_bin_register: Fixed<3, { change::COLUMN_BIN }>,
    blanking_register: Fixed<3, { change::BLANKING }>,
    delay: Fixed<2, DELAY>,
}

impl Geometry {
    pub(super) fn new(setup: &Setup) -> Result<Self, ParameterError> {
        let output = setup.output();
        let second_field = output.second_field.unwrap_or(output.size);
        let is_counted = setup.wire().receiver() == Receiver::Counted;
        let blanking = if is_counted { output.timing.horizontal_blanking } else { 0 };
        Ok(Self {
            first_width: Setting::number("width", output.size.width)?,
            first_height: Setting::number("height", output.size.height)?,
            first_second_height: Setting::number("height", second_field.height)?,
            first_column_bin: Setting::number("column binning", output.repeat.get().ilog2())?,
            first_blanking: Setting::number("blanking", blanking)?,
            has_fields: Setting::new(output.second_field.is_some()),
            ..Self::default()
        })
    }
}

impl Logic for Geometry {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, has_written, was_announced, is_open, frames_left);
        dff_setup!(self, clock, columns, rows, second_rows, repeat, gap);
        self.claims.next =
            self.writes.val() & (self.device.val().replace_bit(0, false) == self.address.val());
        self.has_written.d.next = self.claims.val() & !self.has_written.q.val();
        self.answers.next = self.has_written.q.val();

        self.index.next = self.register.val().get_bits::<3>(0);
        self.value.next = self.data.val().get_bits::<SIZE_BITS>(0);
        // The request is still there on the clock of its answer.
        if self.answers.val() {
            self.is_open.d.next = self.index.val() != self.done_register.val();
            if self.index.val() == self.width_register.val() {
                self.columns.d.next = self.value.val();
            }
            if self.index.val() == self.height_register.val() {
                self.rows.d.next = self.value.val();
            }
            if self.index.val() == self.second_height_register.val() {
                self.second_rows.d.next = self.value.val();
            }
            if self.index.val() == self.column_bin_register.val() {
                self.repeat.d.next = self.value.val().get_bits::<2>(0);
            }
            if self.index.val() == self.blanking_register.val() {
                self.gap.d.next = self.value.val();
            }
        }
        if self.is_open.q.val() {
            self.was_announced.d.next = true;
            self.frames_left.d.next = self.delay.val();
        } else if self.frame_ends.val() & self.frames_left.q.val().any() {
            self.frames_left.d.next = self.frames_left.q.val() - 1;
        }
        if self.reset.val() {
            self.has_written.d.next = false;
            self.was_announced.d.next = false;
            self.is_open.d.next = false;
            self.frames_left.d.next = 0.into();
            self.columns.d.next = self.first_width.val();
            self.rows.d.next = self.first_height.val();
            self.second_rows.d.next = self.first_second_height.val();
            self.repeat.d.next = self.first_column_bin.val();
            self.gap.d.next = self.first_blanking.val();
        }

        self.is_changing.next = self.is_open.q.val() | self.frames_left.q.val().any();
        self.is_announced.next = self.was_announced.q.val();
        self.width.next = self.columns.q.val();
        self.height.next = self.rows.q.val();
        self.second_height.next = self.rows.q.val();
        if self.has_fields.val() {
            self.second_height.next = self.second_rows.q.val();
        }
        self.column_bin.next = self.repeat.q.val();
        self.blanking.next = self.gap.q.val();
    }
}
