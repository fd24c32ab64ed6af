//! Where video goes: to the address that a host has asked for, for eight ticks from its last
//! command, and otherwise to the fixed one.
//!
//! It asks for that address by ARP at every tick, and video goes only while one of the last eight
//! was answered. The answers also keep a switch from forgetting a receiver that only listens, and
//! sending the video to all its ports.

use rust_hdl::prelude::*;

use super::signals::{CueIn, Kind, Source, WindowIn};
use crate::LazyBlock;

/// The address changes only as an answer or an ARP request starts, so never inside a video packet.
#[derive(LazyBlock, Default)]
pub(super) struct Destination {
    pub(super) clock: Signal<In, Clock>,
    pub(super) reset: Signal<In, Bit>,
    pub(super) tick: Signal<In, Bit>,
    pub(super) fixed_address: Signal<In, Bits<32>>,
    pub(super) fixed_port: Signal<In, Bits<16>>,
    /// What the command that is being answered asks for. With port 0, nothing.
    pub(super) wanted_address: Signal<In, Bits<32>>,
    pub(super) wanted_port: Signal<In, Bits<16>>,
    pub(super) window: WindowIn,
    pub(super) was_arp: Signal<In, Bit>,
    pub(super) owes_arp_request: Signal<Out, Bit>,
    /// Video can go to a host's address, or to the fixed one. Both are flip-flops.
    pub(super) to_host: Signal<Out, Bit>,
    pub(super) to_fixed: Signal<Out, Bit>,
    pub(super) cue: CueIn,
    /// The word that the cue names, a clock later; else 0.
    pub(super) word: Signal<Out, Bits<16>>,
    address: DFF<Bits<32>>,
    port: DFF<Bits<16>>,
    mac_start: DFF<Bits<16>>,
    mac_end: DFF<Bits<32>>,
    /// The sender of the frame under way, if it is ARP.
    sender_start: DFF<Bits<16>>,
    sender_end: DFF<Bits<32>>,
    saw_address: DFF<Bit>,
    was_at_sender: DFF<Bit>,
    is_sender: DFF<Bit>,
    /// Each of these loses a one at every tick.
    lease: DFF<Bits<8>>,
    trust: DFF<Bits<8>>,
    is_due: DFF<Bit>,
    /// A request for this address has gone out.
    has_asked: DFF<Bit>,
    has_fixed: DFF<Bit>,
    is_wanted: DFF<Bit>,
    moves: DFF<Bit>,
    /// Each of these is high for one clock.
    learns: DFF<Bit>,
    renews: DFF<Bit>,
    falls_back: DFF<Bit>,
    serves_host: DFF<Bit>,
    serves_fixed: DFF<Bit>,
    named: DFF<Bits<16>>,
    is_asking: Signal<Local, Bit>,
}

impl Logic for Destination {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, address, port, mac_start, mac_end, sender_start, sender_end, named);
        dff_setup!(self, clock, saw_address, was_at_sender, is_sender, lease, trust, is_due);
        dff_setup!(self, clock, has_asked, has_fixed, is_wanted, moves, learns, renews, falls_back);
        dff_setup!(self, clock, serves_host, serves_fixed);

        match self.window.seen.val().index() {
            24 => self.sender_start.d.next = self.window.recent.val().get_bits::<16>(0),
            28 => self.sender_end.d.next = self.window.recent.val(),
            _ => {}
        }
        self.saw_address.d.next = self.window.recent.val() == self.address.q.val();
        self.was_at_sender.d.next = self.window.seen.val() == 32;
        if self.was_at_sender.q.val() {
            // A group's address is no receiver.
            self.is_sender.d.next =
                self.saw_address.q.val() & !self.sender_start.q.val().get_bit(8);
        }

        self.has_fixed.d.next = self.fixed_port.val().any();
        self.is_wanted.d.next = self.wanted_port.val().any();
        self.moves.d.next = self.wanted_address.val() != self.address.q.val();
        self.is_asking.next = self.cue.kind.val() == Kind::ArpRequest;
        self.learns.d.next = self.was_arp.val() & self.is_sender.q.val() & self.has_asked.q.val();
        self.renews.d.next =
            self.cue.starts.val() & (self.cue.kind.val() == Kind::Answer) & self.is_wanted.q.val();
        self.falls_back.d.next =
            self.cue.starts.val() & self.is_asking.val() & !self.lease.q.val().get_bit(0);

        if self.cue.starts.val() & self.is_asking.val() {
            self.is_due.d.next = false;
        }
        if self.cue.done.val() & self.is_asking.val() & !self.is_due.q.val() {
            self.has_asked.d.next = true;
        }
        if self.learns.q.val() {
            self.mac_start.d.next = self.sender_start.q.val();
            self.mac_end.d.next = self.sender_end.q.val();
            self.trust.d.next = 0xFF.into();
        } else if self.tick.val() {
            self.trust.d.next = self.trust.q.val() >> 1;
        }
        if self.renews.q.val() {
            self.address.d.next = self.wanted_address.val();
            self.port.d.next = self.wanted_port.val();
            self.lease.d.next = 0xFF.into();
            if self.moves.q.val() | !self.has_asked.q.val() {
                self.has_asked.d.next = false;
                self.is_due.d.next = true;
                self.trust.d.next = 0.into();
            }
        } else if self.tick.val() {
            self.lease.d.next = self.lease.q.val() >> 1;
            self.is_due.d.next = self.lease.q.val().get_bit(1) | self.has_fixed.q.val();
            if self.lease.q.val().get_bits::<2>(0) == 1 {
                self.has_asked.d.next = false;
                self.trust.d.next = 0.into();
            }
        }
        if self.falls_back.q.val() {
            self.address.d.next = self.fixed_address.val();
            self.port.d.next = self.fixed_port.val();
        }
        if self.reset.val() {
            self.address.d.next = 0.into();
            self.lease.d.next = 0.into();
            self.trust.d.next = 0.into();
            self.has_asked.d.next = false;
            self.is_due.d.next = self.has_fixed.q.val();
        }
        self.serves_host.d.next = self.trust.q.val().get_bit(0) & self.lease.q.val().get_bit(0);
        self.serves_fixed.d.next =
            self.trust.q.val().get_bit(0) & !self.lease.q.val().get_bit(0) & self.has_fixed.q.val();

        match self.cue.source.val() {
            Source::TheirMacHigh => self.named.d.next = self.mac_start.q.val(),
            Source::TheirMacMiddle => self.named.d.next = self.mac_end.q.val().get_bits::<16>(16),
            Source::TheirMacLow => self.named.d.next = self.mac_end.q.val().get_bits::<16>(0),
            Source::TheirIpHigh => self.named.d.next = self.address.q.val().get_bits::<16>(16),
            Source::TheirIpLow => self.named.d.next = self.address.q.val().get_bits::<16>(0),
            Source::TheirPort => self.named.d.next = self.port.q.val(),
            _ => self.named.d.next = 0.into(),
        }
        self.word.next = self.named.q.val();
        self.owes_arp_request.next = self.is_due.q.val();
        self.to_host.next = self.serves_host.q.val();
        self.to_fixed.next = self.serves_fixed.q.val();
    }
}
