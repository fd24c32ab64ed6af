//! The MT9V012 (its Tables 3, 4 and 6). A pixel period is two master clocks.
//!
//! ```text
//! FRAME_VALID __/‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾\__
//! LINE_VALID  _____________/‾‾‾‾‾‾‾\_______/‾‾‾‾‾‾‾\_____
//!               |    6     | width |       | width | 6|
//! serial      0 3FF 0 3FF 0  pixels    0     pixels  0
//! ```

mod timing;

use mt9v_sensors::Setup;
use rust_hdl::prelude::*;

use self::timing::V012Timing;
use super::bus::{Field, Registers, WritesOut};
use super::chip::ChipPins;
use super::image::Film;
use super::scene::Scene;
use crate::{LazyBlock, with_defaults};

#[derive(LazyBlock)]
pub(super) struct V012 {
    pub clock: Signal<In, Clock>,
    pub pins: ChipPins,
    bus: Registers,
    /// R0xF0. The other pages belong to a chip around this sensor, and hold nothing here.
    page: Field<3>,
    /// R0x0D bit 2.
    soft_standby: Field<1>,
    /// R0x0D bit 4.
    outputs_off: Field<1>,
    /// R0x0D bit 10.
    second_address: Field<1>,
    /// R0x0D bit 15: the shadowed registers wait.
    holds_changes: Field<1>,
    /// R0x0A bit 8.
    inverts_pixclk: Field<1>,
    /// R0x20 bits 15 and 14: XOR, and continuous.
    line_form: Field<2>,
    timing: V012Timing,
    scene: Scene,
    /// R0x0D bit 0, and the clock after it was set.
    is_held: DFF<Bit>,
    restores: DFF<Bit>,
    is_asleep: DFF<Bit>,
    /// A restart waits for the end of the pixel period, so no packet is cut.
    restarts: DFF<Bit>,
    in_second_half: DFF<Bit>,
    writes_reset: Signal<Local, Bit>,
    is_stopped: Signal<Local, Bit>,
    word: Signal<Local, Bits<10>>,
    /// The MODE0 pin.
    is_serial: Constant<Bit>,
}

impl V012 {
    pub(super) fn new(setup: &Setup, film: Option<&Film>) -> Self {
        let part = setup.part();
        with_defaults!(V012 {
            bus: Registers::new(part),
            page: Field::direct(part, (0xF0, 0)),
            soft_standby: Field::direct(part, (0x0D, 2)),
            outputs_off: Field::direct(part, (0x0D, 4)),
            second_address: Field::direct(part, (0x0D, 10)),
            holds_changes: Field::direct(part, (0x0D, 15)),
            inverts_pixclk: Field::direct(part, (0x0A, 8)),
            line_form: Field::direct(part, (0x20, 14)),
            timing: V012Timing::new(part),
            scene: Scene::new(film, 0, false),
            is_serial: Constant::new(setup.wire().is_serial()),
        })
    }
}

impl Logic for V012 {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, is_held, restores, is_asleep, restarts, in_second_half);
        clock!(self, clock, bus, timing, scene, page, soft_standby, outputs_off, second_address);
        clock!(self, clock, holds_changes, inverts_pixclk, line_form);
        WritesOut::join(&mut self.bus.writes, &mut self.page.writes);
        WritesOut::join(&mut self.bus.writes, &mut self.soft_standby.writes);
        WritesOut::join(&mut self.bus.writes, &mut self.outputs_off.writes);
        WritesOut::join(&mut self.bus.writes, &mut self.second_address.writes);
        WritesOut::join(&mut self.bus.writes, &mut self.holds_changes.writes);
        WritesOut::join(&mut self.bus.writes, &mut self.inverts_pixclk.writes);
        WritesOut::join(&mut self.bus.writes, &mut self.line_form.writes);
        WritesOut::join(&mut self.bus.writes, &mut self.timing.writes);

        self.bus.reset.next = self.pins.reset.val();
        self.bus.restores.next = self.restores.q.val();
        self.bus.scl.next = self.pins.scl.val();
        self.bus.sda.next = self.pins.sda.val();
        self.pins.sda_low.next = self.bus.sda_low.val();
        self.bus.answers.next = (self.bus.heard.val() & 0xFE) == 0xBA;
        if self.second_address.value.val().any() {
            self.bus.answers.next = (self.bus.heard.val() & 0xFE) == 0x90;
        }
        self.bus.is_locked.next =
            self.page.value.val().any() & (self.bus.writes.register.val() != 0xF0);
        self.bus.shown.next = self.bus.stored.val();
        if self.bus.is_locked.val() {
            self.bus.shown.next = 0.into();
        } else if self.is_held.q.val() & (self.bus.writes.register.val() == 0x0D) {
            self.bus.shown.next = self.bus.stored.val() | 1;
        }

        self.writes_reset.next =
            self.bus.writes.valid.val() & (self.bus.writes.register.val() == 0x0D);
        self.restores.d.next = self.writes_reset.val() & self.bus.writes.value.val().get_bit(0);
        if self.writes_reset.val() {
            self.is_held.d.next = self.bus.writes.value.val().get_bit(0);
        }
        // Standby ends the frame after the current row.
        self.is_asleep.d.next = (self.pins.standby.val() | self.soft_standby.value.val().any())
            & (self.is_asleep.q.val() | self.timing.row_ends.val());
        self.is_stopped.next = self.is_held.q.val() | self.is_asleep.q.val();
        self.restarts.d.next = (self.restarts.q.val() & !self.in_second_half.q.val())
            | self.is_stopped.val()
            | (self.writes_reset.val() & self.bus.writes.value.val().get_bit(1))
            | (self.bus.writes.valid.val()
                & (self.bus.writes.register.val() == 0xC8)
                & self.bus.writes.value.val().get_bit(15));
        self.in_second_half.d.next = !self.in_second_half.q.val();
        if self.pins.reset.val() {
            self.is_held.d.next = false;
            self.is_asleep.d.next = false;
            self.restarts.d.next = false;
            self.in_second_half.d.next = false;
        }
        self.timing.reset.next = self.pins.reset.val();
        self.timing.restart.next = self.restarts.q.val() & self.in_second_half.q.val();
        self.timing.advance.next = self.in_second_half.q.val();
        self.bus.latches.next = self.pins.reset.val()
            | self.timing.restart.val()
            | (self.timing.frame_ends.val() & !self.holds_changes.value.val().any());

        self.scene.rewind.next = self.pins.reset.val() | self.timing.restart.val();
        self.scene.turns.next = self.timing.picture_ends.val();
        self.scene.reads.next = self.in_second_half.q.val();
        self.scene.x.next = self.timing.x.val();
        self.scene.y.next = self.timing.y.val();
        self.word.next = 0.into();
        if self.timing.in_frame.val() & self.timing.in_width.val() {
            self.word.next = self.scene.sample.val();
        } else if self.is_serial.val() & self.timing.in_marker.val() {
            self.word.next = 0x3FF.into();
        }

        self.pins.is_on.next = !self.is_stopped.val()
            & (self.is_serial.val()
                | !(self.outputs_off.value.val().any() | self.pins.standby.val()));
        self.pins.led.next = false;
        // Half a packet a clock: the start bit and five bits, then five bits and the stop bit.
        self.pins.packet.next = (bit_cast::<18, 5>(self.word.val().get_bits::<5>(0)) << 1) | 1;
        if self.in_second_half.q.val() {
            self.pins.packet.next = bit_cast::<18, 5>(self.word.val().get_bits::<5>(5));
        }
        // PIXCLK rises half a master clock after the data changes.
        self.pins.pixclk.next = 0b10.into();
        if self.in_second_half.q.val() != self.inverts_pixclk.value.val().any() {
            self.pins.pixclk.next = 0b01.into();
        }
        self.pins.frame_valid.next = self.timing.in_frame.val();
        match self.line_form.value.val().index() {
            0 => {
                self.pins.line_valid.next = self.timing.in_width.val() & self.timing.in_frame.val()
            }
            2 => {
                self.pins.line_valid.next = self.timing.in_width.val() ^ self.timing.in_frame.val()
            }
            _ => self.pins.line_valid.next = self.timing.in_width.val(),
        }
        self.pins.dout.next = self.word.val();
    }
}
