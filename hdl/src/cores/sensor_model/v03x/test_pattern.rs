//! The sensor's own test generator, R0x7F.
//!
//! The datasheets do not give the values of its shades of grey: here they rise by one a line.

use mt9v_sensors::Part;
use rust_hdl::prelude::*;

use crate::sensor_model::bus::{Field, Writes};
use crate::{LazyBlock, with_defaults};

/// `sample` follows `x` and `y` after one clock.
#[derive(LazyBlock)]
pub(super) struct TestGenerator {
    pub clock: Signal<In, Clock>,
    pub writes: Writes,
    pub x: Signal<In, Bits<10>>,
    pub y: Signal<In, Bits<10>>,
    pub is_on: Signal<Out, Bit>,
    pub sample: Signal<Out, Bits<10>>,
    /// Bits 9 to 0 are data, which bit 10 uses, and bit 14 inverts in every other column. Bits 12
    /// and 11 choose a shade, and bit 13 turns it all on.
    control: Field<15>,
    value: DFF<Bits<10>>,
}

impl TestGenerator {
    pub(super) fn new(part: Part) -> Self {
        with_defaults!(TestGenerator { control: Field::shadowed(part, (0x7F, 0)) })
    }
}

impl Logic for TestGenerator {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, value);
        clock!(self, clock, control);
        Writes::link(&mut self.writes, &mut self.control.writes);
        if !self.control.value.val().get_bit(10) {
            match self.control.value.val().get_bits::<2>(11).index() {
                1 => self.value.d.next = self.x.val(),
                2 => self.value.d.next = self.y.val(),
                _ => self.value.d.next = self.x.val() + self.y.val(),
            }
        } else if self.control.value.val().get_bit(14) & self.x.val().get_bit(0) {
            self.value.d.next = !self.control.value.val().get_bits::<10>(0);
        } else {
            self.value.d.next = self.control.value.val().get_bits::<10>(0);
        }
        self.is_on.next =
            self.control.value.val().get_bit(13) & self.control.value.val().get_bits::<3>(10).any();
        self.sample.next = self.value.q.val();
    }
}
