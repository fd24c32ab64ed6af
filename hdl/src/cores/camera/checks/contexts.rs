//! Follows the MT9V034's context on the request port, where sizes alone would let damage pass.
//!
//! | The two contexts | Danger | So |
//! |---|---|---|
//! | Have one width and two heights | A piece of the taller frame has the size of the shorter | The shorter passes only while it may be in force |
//! | Differ in the repeats of a serial link, or in PIXCLK's edge | The receiver reads both as it reads `a` | Nothing passes while `b` may be in force |

use mt9v_sensors::{Output, Setup};
use rust_hdl::prelude::*;

use crate::LazyBlock;
use crate::camera::geometry::DELAY;
use crate::camera::outputs::outputs;
use crate::fixed::{Fixed, Setting};

/// Its top bit chooses context B.
const CHIP_CONTROL: u16 = 0x07;

#[derive(LazyBlock, Default)]
pub(super) struct ContextWatch {
    pub(super) clock: Signal<In, Clock>,
    pub(super) reset: Signal<In, Bit>,
    pub(super) writes: Signal<In, Bit>,
    pub(super) device: Signal<In, Bits<8>>,
    pub(super) register: Signal<In, Bits<16>>,
    pub(super) data: Signal<In, Bits<16>>,
    /// For one clock: a frame had the size of this context.
    pub(super) came_a: Signal<In, Bit>,
    pub(super) came_b: Signal<In, Bit>,
    pub(super) allows_a: Signal<Out, Bit>,
    pub(super) allows_b: Signal<Out, Bit>,

    /// The last write asked for `b`.
    wants_b: DFF<Bit>,
    /// Frames of the wanted context that must come before the other is known to be over. A write
    /// that failed brings none, and so does no harm.
    frames_left: DFF<Bits<2>>,
    may_be_a: Signal<Local, Bit>,
    may_be_b: Signal<Local, Bit>,

    address: Setting<Bits<8>>,
    /// Context `a` here is the sensor's context B.
    are_swapped: Setting<Bit>,
    a_is_piece_of_b: Setting<Bit>,
    b_is_piece_of_a: Setting<Bit>,
    b_is_unreadable: Setting<Bit>,
    chip_control: Fixed<16, CHIP_CONTROL>,
    delay: Fixed<2, DELAY>,
}

impl ContextWatch {
    /// `None` if there is neither danger.
    pub(super) fn new(setup: &Setup) -> Option<Self> {
        let [a, b] = outputs(setup);
        let rows =
            |output: &Output| output.size.height + output.second_field.map_or(0, |it| it.height);
        let is_piece =
            |of: &Output, it: &Output| it.size.width == of.size.width && rows(it) < rows(of);
        let b_is_unreadable = (a.repeat, a.signals) != (b.repeat, b.signals);
        (is_piece(a, b) || is_piece(b, a) || b_is_unreadable).then(|| Self {
            address: Setting::new(setup.device().address.to_bits()),
            are_swapped: Setting::new(setup.context_output(true) == Some(a)),
            a_is_piece_of_b: Setting::new(is_piece(b, a)),
            b_is_piece_of_a: Setting::new(is_piece(a, b)),
            b_is_unreadable: Setting::new(b_is_unreadable),
            ..Self::default()
        })
    }
}

impl Logic for ContextWatch {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, wants_b, frames_left);
        if self.frames_left.q.val().any()
            & ((self.came_b.val() & self.wants_b.q.val())
                | (self.came_a.val() & !self.wants_b.q.val()))
        {
            self.frames_left.d.next = self.frames_left.q.val() - 1;
        }
        if self.writes.val()
            & (self.device.val().replace_bit(0, false) == self.address.val())
            & (self.register.val() == self.chip_control.val())
            & ((self.data.val().get_bit(15) ^ self.are_swapped.val()) != self.wants_b.q.val())
        {
            self.wants_b.d.next = !self.wants_b.q.val();
            self.frames_left.d.next = self.delay.val();
        }
        if self.reset.val() {
            self.wants_b.d.next = false;
            self.frames_left.d.next = 0.into();
        }

        self.may_be_a.next = !self.wants_b.q.val() | self.frames_left.q.val().any();
        self.may_be_b.next = self.wants_b.q.val() | self.frames_left.q.val().any();
        self.allows_a.next = self.may_be_a.val() | !self.a_is_piece_of_b.val();
        self.allows_b.next = self.may_be_b.val() | !self.b_is_piece_of_a.val();
        if self.b_is_unreadable.val() {
            self.allows_a.next = !self.may_be_b.val();
            self.allows_b.next = false;
        }
    }
}
