//! The registers as the bus sees them: the pointer, auto-increment and byte-wise access.
//!
//! A register is written when its low byte comes. The sensor's logic gets each write at that time,
//! and keeps the fields that it needs. A reset takes 256 clocks to restore what the registers read
//! back, which is less than a write takes.

mod field;
mod slave;
mod store;

pub(super) use field::{Field, Writes, WritesOut};

use mt9v_sensors::Part;
use rust_hdl::prelude::*;

use self::slave::I2cSlave;
use self::store::Store;
use crate::{LazyBlock, with_defaults};

#[derive(LazyBlock)]
pub(super) struct Registers {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    /// A reset of the registers alone, which leaves the bus running.
    pub restores: Signal<In, Bit>,
    /// The shadowed fields take effect.
    pub latches: Signal<In, Bit>,
    pub scl: Signal<In, Bit>,
    pub sda: Signal<In, Bit>,
    pub sda_low: Signal<Out, Bit>,
    /// A byte of the bus, and whether it is an address of this sensor.
    pub heard: Signal<Out, Bits<8>>,
    pub answers: Signal<In, Bit>,
    /// What the register at the pointer holds, and what the sensor lets it read.
    pub stored: Signal<Out, Bits<16>>,
    pub shown: Signal<In, Bits<16>>,
    /// A write to that register does nothing.
    pub is_locked: Signal<In, Bit>,
    /// For the fields. `register` is always the one at the pointer.
    pub writes: WritesOut,

    slave: I2cSlave,
    store: Store,
    /// It counts bytes, so bit 0 is set for a register's low byte.
    pointer: DFF<Bits<16>>,
    address_bytes_left: DFF<Bits<2>>,
    /// The last address was the byte-wise register, which stands for the low byte at the pointer.
    is_bytewise: DFF<Bit>,
    high_byte: DFF<Bits<8>>,
    /// The words of the store that a reset has cleared.
    cleared: DFF<Bits<9>>,
    is_data: Signal<Local, Bit>,
    is_low: Signal<Local, Bit>,
    /// An MT9V138's variables, from 0x8000 on, take single bytes.
    is_variable: Signal<Local, Bit>,
    heard_word: Signal<Local, Bits<16>>,
    /// The address has two bytes, and counts bytes.
    is_wide: Constant<Bit>,
    pointer_bits: Constant<Bits<16>>,
    bytewise_register: Constant<Bits<8>>,
}

impl Registers {
    pub(super) fn new(part: Part) -> Self {
        let is_wide = part.register_address_bytes() > 1;
        with_defaults!(Registers {
            store: Store::new(part),
            is_wide: Constant::new(is_wide),
            pointer_bits: Constant::new(if is_wide { 0xFFFF } else { 0x1FF }.into()),
            bytewise_register: Constant::new(part.bytewise_register().unwrap_or(0).to_bits()),
        })
    }
}

impl Logic for Registers {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, pointer, address_bytes_left, is_bytewise, high_byte, cleared);
        clock!(self, clock, slave, store);
        self.slave.reset.next = self.reset.val();
        self.slave.scl.next = self.scl.val();
        self.slave.sda.next = self.sda.val();
        self.slave.answers.next = self.answers.val();
        self.sda_low.next = self.slave.sda_low.val();
        self.heard.next = self.slave.heard.val();
        self.heard_word.next = bit_cast::<16, 8>(self.heard.val());

        self.is_data.next = self.slave.received.val() & !self.address_bytes_left.q.val().any();
        if self.reset.val() {
            self.pointer.d.next = 0.into();
            self.is_bytewise.d.next = false;
        } else if self.slave.addressed.val() {
            if self.is_wide.val() {
                self.address_bytes_left.d.next = 2.into();
            } else {
                self.address_bytes_left.d.next = 1.into();
                self.pointer.d.next = self.pointer.q.val().replace_bit(0, self.is_bytewise.q.val());
            }
        } else if self.is_data.val() | self.slave.sends.val() {
            self.pointer.d.next = (self.pointer.q.val() + 1) & self.pointer_bits.val();
        } else if self.slave.received.val() {
            self.address_bytes_left.d.next = self.address_bytes_left.q.val() >> 1;
            self.is_bytewise.d.next = self.heard.val() == self.bytewise_register.val();
            if self.is_wide.val() {
                self.pointer.d.next = (self.pointer.q.val() << 8) | self.heard_word.val();
            } else if self.heard.val() == self.bytewise_register.val() {
                self.pointer.d.next = self.pointer.q.val() | 1;
            } else {
                self.pointer.d.next = self.heard_word.val() << 1;
            }
        }
        self.writes.register.next = self.pointer.q.val() >> 1;
        if self.is_wide.val() {
            self.writes.register.next = self.pointer.q.val() & 0xFFFE;
        }

        self.is_low.next = self.pointer.q.val().get_bit(0);
        self.is_variable.next = self.is_wide.val() & self.pointer.q.val().get_bit(15);
        self.slave.reply.next = self.shown.val().get_bits::<8>(8);
        if self.is_low.val() {
            self.slave.reply.next = self.shown.val().get_bits::<8>(0);
        } else if self.is_data.val() {
            self.high_byte.d.next = self.heard.val();
        }
        self.writes.valid.next = self.is_data.val()
            & (self.is_low.val() | self.is_variable.val())
            & !self.is_locked.val();
        if !self.is_variable.val() {
            self.writes.value.next =
                (bit_cast::<16, 8>(self.high_byte.q.val()) << 8) | self.heard_word.val();
        } else if self.is_low.val() {
            self.writes.value.next = (self.shown.val() & 0xFF00) | self.heard_word.val();
        } else {
            self.writes.value.next = (self.heard_word.val() << 8) | (self.shown.val() & 0x00FF);
        }
        self.writes.restores.next = self.reset.val() | self.restores.val();
        self.writes.latches.next = self.latches.val();

        self.store.register.next = self.writes.register.val();
        self.store.stores.next = self.writes.valid.val();
        self.store.value.next = self.writes.value.val();
        self.store.clears.next = !self.cleared.q.val().get_bit(8);
        self.store.cleared.next = self.cleared.q.val().get_bits::<8>(0);
        if self.writes.restores.val() {
            self.cleared.d.next = 0.into();
        } else if !self.cleared.q.val().get_bit(8) {
            self.cleared.d.next = self.cleared.q.val() + 1;
        }
        self.stored.next = self.store.stored.val();
    }
}
