//! The MT9V138. Its parallel port is off until a host command turns it on.
//!
//! The datasheet names the host commands, but not their parameters, and no register of the picture.
//! What the model takes for those is second-hand or unconfirmed.

mod bt656;
mod firmware;
mod format;
mod progressive;

use mt9v_sensors::{Setup, Standard};
use rust_hdl::prelude::*;

use self::bt656::Bt656Encoder;
use self::firmware::{Firmware, PortMode};
use self::progressive::Progressive;
use super::bus::{Field, Registers, WritesOut};
use super::chip::ChipPins;
use super::image::Film;
use crate::{LazyBlock, with_defaults};

#[derive(LazyBlock)]
pub(super) struct V138 {
    pub clock: Signal<In, Clock>,
    pub pins: ChipPins,
    bus: Registers,
    /// For one clock after R0x001A bit 0 was set.
    soft_reset: DFF<Bit>,
    /// R0x0016 bit 14.
    inverts_pixclk: Field<1>,
    firmware: Firmware,
    /// The link is one of these two.
    television: Vec<Bt656Encoder>,
    progressive: Vec<Progressive>,
    pixclk: Signal<Local, Bits<2>>,
    address: Constant<Bits<8>>,
}

impl V138 {
    pub(super) fn new(setup: &Setup, film: Option<&Film>) -> Self {
        let (part, has_codes) = (setup.part(), setup.wire().has_timing_codes());
        with_defaults!(V138 {
            bus: Registers::new(part),
            inverts_pixclk: Field::direct(part, (0x0016, 14)),
            firmware: Firmware::new(setup.settings().standard == Some(Standard::Pal)),
            television: Vec::from_iter(has_codes.then(|| Bt656Encoder::new(film))),
            progressive: Vec::from_iter((!has_codes).then(|| Progressive::new(part, film))),
            address: Constant::new(setup.device().address.to_bits()),
        })
    }
}

impl Logic for V138 {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, soft_reset);
        clock!(self, clock, bus, inverts_pixclk, firmware);
        WritesOut::join(&mut self.bus.writes, &mut self.inverts_pixclk.writes);
        WritesOut::join(&mut self.bus.writes, &mut self.firmware.writes);
        self.soft_reset.d.next = self.bus.writes.valid.val()
            & (self.bus.writes.register.val() == 0x001A)
            & self.bus.writes.value.val().get_bit(0);
        self.bus.reset.next = self.pins.reset.val();
        self.bus.restores.next = self.soft_reset.q.val();
        self.bus.scl.next = self.pins.scl.val();
        self.bus.sda.next = self.pins.sda.val();
        self.pins.sda_low.next = self.bus.sda_low.val();
        self.bus.answers.next = (self.bus.heard.val() & 0xFE) == self.address.val();
        self.bus.is_locked.next = false;
        self.firmware.stored.next = self.bus.stored.val();
        self.bus.shown.next = self.firmware.shown.val();

        self.pins.led.next = false;
        self.pins.packet.next = 0.into();
        for i in 0..self.television.len() {
            self.television[i].clock.next = self.clock.val();
            self.television[i].stops.next =
                self.firmware.stops.val() | (self.firmware.port.val() != PortMode::Bt656);
            self.television[i].is_pal.next = self.firmware.is_pal.val();
            self.television[i].is_mirrored.next = self.firmware.is_mirrored.val();
            self.bus.latches.next = false;
            self.pixclk.next = 0b10.into();
            self.pins.is_on.next = self.television[i].is_on.val();
            self.pins.frame_valid.next = false;
            self.pins.line_valid.next = false;
            self.pins.dout.next = self.television[i].dout.val();
        }
        for i in 0..self.progressive.len() {
            self.progressive[i].clock.next = self.clock.val();
            WritesOut::join(&mut self.bus.writes, &mut self.progressive[i].writes);
            self.progressive[i].stops.next = self.firmware.stops.val()
                | (self.firmware.port.val() == PortMode::Off)
                | (self.firmware.port.val() == PortMode::Bt656);
            self.progressive[i].port.next = self.firmware.port.val();
            self.progressive[i].is_pal.next = self.firmware.is_pal.val();
            self.progressive[i].is_mirrored.next = self.firmware.is_mirrored.val();
            self.bus.latches.next = self.progressive[i].latches.val();
            self.pixclk.next = self.progressive[i].pixclk.val();
            self.pins.is_on.next = self.progressive[i].is_on.val();
            self.pins.frame_valid.next = self.progressive[i].frame_valid.val();
            self.pins.line_valid.next = self.progressive[i].line_valid.val();
            self.pins.dout.next = self.progressive[i].dout.val();
        }
        self.pins.pixclk.next = self.pixclk.val();
        if self.inverts_pixclk.value.val().any() {
            self.pins.pixclk.next = !self.pixclk.val();
        }
    }
}
