//! What the registers read back: a table of their power-up values, and a RAM of what has changed.
//!
//! The RAM holds each value XOR its power-up value, so a reset has only to clear it.

use std::fmt::Write;

use mt9v_sensors::Part;
use mt9v_sensors::registers::{Access, Register};
use rust_hdl::prelude::*;

use crate::{PlainBlock, with_defaults};

/// `stored` follows `register` after one clock.
#[derive(PlainBlock)]
pub(super) struct Store {
    pub clock: Signal<In, Clock>,
    pub register: Signal<In, Bits<16>>,
    pub stored: Signal<Out, Bits<16>>,
    pub stores: Signal<In, Bit>,
    pub value: Signal<In, Bits<16>>,
    /// Puts one of the RAM's 256 words back to its power-up value.
    pub clears: Signal<In, Bit>,
    pub cleared: Signal<In, Bits<8>>,
    _part: Part,
    _changes: Vec<u16>,
}

/// A line of the table.
#[derive(Clone, Copy, PartialEq)]
struct Entry {
    /// Its word of the RAM.
    slot: usize,
    power_up: u16,
    writable: u16,
}

impl Store {
    pub(super) fn new(part: Part) -> Self {
        with_defaults!(Store { _part: part, _changes: vec![0; 256] })
    }

    fn is_sparse(&self) -> bool {
        self._part.register_address_bytes() > 1
    }

    /// With 8-bit addresses, every one holds a value. Otherwise only the known ones do.
    fn unlisted(&self, address: u16) -> Entry {
        let writable = if self.is_sparse() { 0 } else { u16::MAX };
        Entry { slot: usize::from(address & writable & 0xFF), power_up: 0, writable }
    }

    fn listed(&self, index: usize, register: &Register) -> Entry {
        Entry {
            slot: if self.is_sparse() { index + 1 } else { register.address.into() },
            power_up: register.default.unwrap_or(0),
            writable: !(register.mask_of(Access::ReadOnly)
                | register.mask_of(Access::SelfClearing)),
        }
    }
}

impl Logic for Store {
    fn update(&mut self) {
        if !self.clock.pos_edge() {
            return;
        }
        let (address, all) = (self.register.val().to_u16(), self._part.registers());
        let entry = match all.binary_search_by_key(&address, |register| register.address) {
            Ok(index) => self.listed(index, &all[index]),
            Err(_) => self.unlisted(address),
        };
        let change = if self.clears.val() { 0 } else { self._changes[entry.slot] };
        self.stored.next = (entry.power_up ^ change).to_bits();
        if self.clears.val() {
            self._changes[self.cleared.val().index()] = 0;
        } else if self.stores.val() {
            self._changes[entry.slot] =
                (self.value.val().to_u16() ^ entry.power_up) & entry.writable;
        }
    }

    fn connect(&mut self) {
        self.stored.connect();
    }

    fn hdl(&self) -> Verilog {
        let mut table = String::new();
        for (index, register) in self._part.registers().iter().enumerate() {
            let (address, name) = (register.address, &register.name);
            let entry @ Entry { slot, power_up, writable } = self.listed(index, register);
            if entry != self.unlisted(address) {
                let entry = format!("8'h{slot:02X}, 16'h{power_up:04X}, 16'h{writable:04X}");
                let _ =
                    writeln!(table, "        16'h{address:04X}: entry = {{{entry}}};  // {name}");
            }
        }
        let unlisted =
            if self.is_sparse() { "40'd0" } else { "{register[7:0], 16'h0000, 16'hFFFF}" };
        Verilog::Custom(format!(
            "\
// Each register's word of the RAM, its power-up value, and the bits that a write changes.
reg [39:0] entry;
always @(*)
    case (register)
{table}        default:  entry = {unlisted};
    endcase
wire [7:0] slot = entry[39:32];
wire [15:0] power_up = entry[31:16], writable = entry[15:0];

reg [15:0] changes [0:255];
reg [15:0] change = 0, unchanged = 0;
reg was_clearing = 1;
wire [7:0] written = clears ? cleared : slot;

always @(posedge clock) begin
    if (clears || stores) changes[written] <= clears ? 16'd0 : (value ^ power_up) & writable;
    change <= changes[slot];
    unchanged <= power_up;
    was_clearing <= clears;
end

always @(*) stored = was_clearing ? unchanged : unchanged ^ change;
"
        ))
    }
}
