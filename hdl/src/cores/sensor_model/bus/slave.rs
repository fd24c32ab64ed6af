//! The slave side of the two-wire bus, from levels to bytes.
//!
//! ```text
//! scl       \_/‾\_/‾\_ … _/‾\_/‾\_/‾\_
//! pulses     0  1   2       8   9   1
//! sda_low   _________________/‾‾‾\____    the acknowledge
//! received  _________________|________    also `addressed`
//! sends     _____________________|____    in a read
//! ```
//!
//! It changes SDA only after SCL has fallen, and never holds SCL.

use rust_hdl::prelude::*;

use crate::LazyBlock;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Role {
    /// Waiting for a start.
    Idle,
    Address,
    Receiver,
    Sender,
}

#[derive(LazyBlock, Default)]
pub(super) struct I2cSlave {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub scl: Signal<In, Bit>,
    pub sda: Signal<In, Bit>,
    pub sda_low: Signal<Out, Bit>,
    /// The last eight bits on the bus.
    pub heard: Signal<Out, Bits<8>>,
    /// `heard` is an address of this device.
    pub answers: Signal<In, Bit>,
    /// For one clock: `heard` is such an address, or a byte that the master wrote.
    pub addressed: Signal<Out, Bit>,
    pub received: Signal<Out, Bit>,
    /// For one clock: `reply` is taken, for the master to read.
    pub sends: Signal<Out, Bit>,
    pub reply: Signal<In, Bits<8>>,
    role: DFF<Role>,
    last_scl: DFF<Bit>,
    last_sda: DFF<Bit>,
    pulses: DFF<Bits<4>>,
    /// The bus's bits come in at the bottom, as a reply leaves at the top.
    shifter: DFF<Bits<8>>,
    pulls: DFF<Bit>,
    falls: Signal<Local, Bit>,
    byte_ends: Signal<Local, Bit>,
    acknowledge_ends: Signal<Local, Bit>,
}

impl Logic for I2cSlave {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, role, last_scl, last_sda, pulses, shifter, pulls);
        self.last_scl.d.next = self.scl.val();
        self.last_sda.d.next = self.sda.val();
        self.falls.next = self.last_scl.q.val() & !self.scl.val();
        self.byte_ends.next = self.falls.val() & (self.pulses.q.val() == 8);
        self.acknowledge_ends.next = self.falls.val() & (self.pulses.q.val() == 9);

        self.heard.next = self.shifter.q.val();
        self.addressed.next =
            self.byte_ends.val() & (self.role.q.val() == Role::Address) & self.answers.val();
        self.received.next = self.byte_ends.val() & (self.role.q.val() == Role::Receiver);
        // A reply follows an address with the read bit, and each reply that is acknowledged.
        self.sends.next = self.acknowledge_ends.val()
            & (((self.role.q.val() == Role::Address) & self.shifter.q.val().get_bit(1))
                | ((self.role.q.val() == Role::Sender) & !self.shifter.q.val().get_bit(0)));

        if self.reset.val() {
            self.role.d.next = Role::Idle;
            self.pulls.d.next = false;
        } else if self.scl.val() & !self.last_scl.q.val() {
            self.shifter.d.next =
                (self.shifter.q.val() << 1) | bit_cast::<8, 1>(self.sda.val().into());
            self.pulses.d.next = self.pulses.q.val() + 1;
        } else if self.scl.val() & (self.sda.val() != self.last_sda.q.val()) {
            // SDA falls for a start, and rises for a stop.
            self.pulses.d.next = 0.into();
            self.role.d.next = Role::Address;
            if self.sda.val() {
                self.role.d.next = Role::Idle;
            }
        } else if self.byte_ends.val() {
            self.pulls.d.next = self.addressed.val() | self.received.val();
            if (self.role.q.val() == Role::Address) & !self.answers.val() {
                self.role.d.next = Role::Idle;
            }
        } else if self.acknowledge_ends.val() {
            self.pulses.d.next = 0.into();
            self.shifter.d.next = self.reply.val();
            self.pulls.d.next = self.sends.val() & !self.reply.val().get_bit(7);
            if self.sends.val() {
                self.role.d.next = Role::Sender;
            } else if self.role.q.val() == Role::Address {
                self.role.d.next = Role::Receiver;
            } else if self.role.q.val() == Role::Sender {
                self.role.d.next = Role::Idle;
            }
        } else if self.falls.val() {
            self.pulls.d.next =
                (self.role.q.val() == Role::Sender) & !self.shifter.q.val().get_bit(7);
        }
        self.sda_low.next = self.pulls.q.val();
    }
}
