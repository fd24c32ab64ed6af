//! Says what each incoming frame is: ARP, a ping or a command, if it is for us and undamaged.
//!
//! It has no states to get lost in. A frame may be anything at its start, each field rules some
//! kinds out as it passes, and the frame's end, whenever that comes, starts everything afresh. So it
//! keeps up with the line, whatever is on it.

use rust_hdl::prelude::*;

use super::signals::{BytesIn, WindowOut};
use super::sum::Sum;
use crate::LazyBlock;
use crate::ethernet::protocol::PORT;
use crate::fixed::Fixed;

#[derive(LazyBlock, Default)]
pub(super) struct Parser {
    pub(super) clock: Signal<In, Clock>,
    pub(super) mac_address: Signal<In, Bits<48>>,
    pub(super) ip_address: Signal<In, Bits<32>>,
    pub(super) bytes: BytesIn,
    pub(super) window: WindowOut,
    /// Each of these is high for one clock, a clock after the frame's end.
    pub(super) was_arp: Signal<Out, Bit>,
    pub(super) was_arp_request: Signal<Out, Bit>,
    pub(super) was_ping: Signal<Out, Bit>,
    pub(super) was_command: Signal<Out, Bit>,
    header_sum: Sum,
    body_sum: Sum,
    port: Fixed<16, PORT>,
    seen: DFF<Bits<6>>,
    recent: DFF<Bits<32>>,
    /// Each of these compares the window as it was a byte ago.
    had_mac_start: DFF<Bit>,
    had_mac_end: DFF<Bit>,
    had_ip_address: DFF<Bit>,
    had_ones: DFF<Bit>,
    not_ours: DFF<Bit>,
    not_broadcast: DFF<Bit>,
    not_arp: DFF<Bit>,
    not_ip: DFF<Bit>,
    not_ping: DFF<Bit>,
    not_command: DFF<Bit>,
    is_request: DFF<Bit>,
    has_udp_checksum: DFF<Bit>,
    /// The newest byte counts towards the IP header's checksum, or the ping's or the command's.
    in_header: DFF<Bit>,
    in_body: DFF<Bit>,
    /// It stands for the protocol and length in the sum of a command's UDP pseudo-header.
    in_pseudo_header: DFF<Bit>,
    /// Counts down from the IP packet's length.
    left: DFF<Bits<11>>,
    is_last: DFF<Bit>,
    /// Fills with ones after the IP packet. The check sequence must still be to come.
    beyond: DFF<Bits<4>>,
    arp: DFF<Bit>,
    ping: DFF<Bit>,
    command: DFF<Bit>,
    newest: Signal<Local, Bits<8>>,
    word: Signal<Local, Bits<16>>,
    is_good: Signal<Local, Bit>,
    is_good_ip: Signal<Local, Bit>,
}

impl Logic for Parser {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, seen, recent, had_mac_start, had_mac_end, had_ip_address, had_ones);
        dff_setup!(self, clock, not_ours, not_broadcast, not_arp, not_ip, not_ping, not_command);
        dff_setup!(self, clock, is_request, has_udp_checksum, in_header, in_body, in_pseudo_header);
        dff_setup!(self, clock, left, is_last, beyond, arp, ping, command);
        clock!(self, clock, header_sum, body_sum);
        self.newest.next = self.recent.q.val().get_bits::<8>(0);
        self.word.next = self.recent.q.val().get_bits::<16>(0);

        if self.bytes.valid.val() {
            self.recent.d.next =
                (self.recent.q.val() << 8) | bit_cast::<32, 8>(self.bytes.data.val());
            if !self.seen.q.val().all() {
                self.seen.d.next = self.seen.q.val() + 1;
            }
            self.had_mac_start.d.next =
                self.word.val() == self.mac_address.val().get_bits::<16>(32);
            self.had_mac_end.d.next =
                self.recent.q.val() == self.mac_address.val().get_bits::<32>(0);
            self.had_ip_address.d.next = self.recent.q.val() == self.ip_address.val();
            self.had_ones.d.next = self.recent.q.val().get_bits::<24>(0).all();

            self.in_pseudo_header.d.next = false;
            self.left.d.next = self.left.q.val() - 1;
            self.is_last.d.next = self.left.q.val() == 6;
            self.beyond.d.next = (self.beyond.q.val() << 1)
                .replace_bit(0, self.beyond.q.val().get_bit(0) | self.is_last.q.val());
            if self.is_last.q.val() {
                self.in_body.d.next = false;
            }

            match self.seen.q.val().index() {
                3 => self.not_ours.d.next = !self.had_mac_start.q.val(),
                4 => self.not_broadcast.d.next = !self.had_ones.q.val(),
                7 => {
                    self.not_ours.d.next = self.not_ours.q.val() | !self.had_mac_end.q.val();
                    self.not_broadcast.d.next = self.not_broadcast.q.val() | !self.had_ones.q.val();
                    // A reply to a group's address would go to everyone.
                    if self.newest.val().get_bit(0) {
                        self.not_ours.d.next = true;
                        self.not_broadcast.d.next = true;
                    }
                }
                14 => {
                    self.not_arp.d.next = self.word.val() != 0x0806;
                    self.not_ip.d.next = self.word.val() != 0x0800;
                    self.in_header.d.next = true;
                }
                15 => {
                    // IP version 4, with no options.
                    self.not_ip.d.next = self.not_ip.q.val() | (self.newest.val() != 0x45);
                }
                16 => self.not_arp.d.next = self.not_arp.q.val() | (self.word.val() != 1),
                18 => {
                    self.not_arp.d.next = self.not_arp.q.val() | (self.word.val() != 0x0800);
                    self.not_ping.d.next = self.word.val().get_bits::<5>(11).any();
                    self.not_command.d.next = self.word.val() != 46;
                    self.left.d.next = self.word.val().get_bits::<11>(0);
                }
                20 => self.not_arp.d.next = self.not_arp.q.val() | (self.word.val() != 0x0604),
                22 => {
                    self.is_request.d.next = self.word.val().get_bit(0);
                    self.not_arp.d.next =
                        self.not_arp.q.val() | ((self.word.val() != 1) & (self.word.val() != 2));
                    // A fragment has an offset, or says that more follow.
                    self.not_ip.d.next = self.not_ip.q.val() | (self.word.val() & 0xBFFF).any();
                }
                24 => {
                    self.not_ping.d.next = self.not_ping.q.val() | (self.newest.val() != 1);
                    self.not_command.d.next = self.not_command.q.val() | (self.newest.val() != 17);
                }
                25 => self.in_pseudo_header.d.next = !self.not_command.q.val(),
                26 => self.in_body.d.next = !self.not_command.q.val(),
                34 => {
                    self.in_header.d.next = false;
                    self.in_body.d.next = true;
                }
                35 => self.not_ip.d.next = self.not_ip.q.val() | !self.had_ip_address.q.val(),
                36 => self.not_ping.d.next = self.not_ping.q.val() | (self.word.val() != 0x0800),
                38 => {
                    self.not_command.d.next =
                        self.not_command.q.val() | (self.word.val() != self.port.val());
                }
                40 => self.not_command.d.next = self.not_command.q.val() | (self.word.val() != 26),
                42 => {
                    self.has_udp_checksum.d.next = self.word.val().any();
                    self.not_ping.d.next = self.not_ping.q.val() | self.beyond.q.val().get_bit(0);
                }
                43 => self.not_arp.d.next = self.not_arp.q.val() | !self.had_ip_address.q.val(),
                44 => {
                    // A command opens with "MT".
                    self.not_command.d.next =
                        self.not_command.q.val() | (self.word.val() != 0x4D54);
                }
                _ => {}
            }
        }

        self.header_sum.clear.next = self.bytes.ends.val();
        self.header_sum.enable.next = self.bytes.valid.val();
        self.header_sum.data.next = 0.into();
        if self.in_header.q.val() {
            self.header_sum.data.next = self.newest.val();
        }
        self.body_sum.clear.next = self.bytes.ends.val();
        self.body_sum.enable.next = self.bytes.valid.val();
        self.body_sum.data.next = 0.into();
        if self.in_body.q.val() {
            self.body_sum.data.next = self.newest.val();
        } else if self.in_pseudo_header.q.val() {
            self.body_sum.data.next = 43.into();
        }

        self.is_good.next = self.bytes.ends.val() & self.bytes.is_intact.val();
        self.arp.d.next = self.is_good.val()
            & !self.not_arp.q.val()
            & !(self.not_ours.q.val() & self.not_broadcast.q.val());
        self.is_good_ip.next = self.is_good.val()
            & !self.not_ours.q.val()
            & !self.not_ip.q.val()
            & self.header_sum.is_whole.val()
            & self.beyond.q.val().get_bit(3);
        self.ping.d.next =
            self.is_good_ip.val() & !self.not_ping.q.val() & self.body_sum.is_whole.val();
        self.command.d.next = self.is_good_ip.val()
            & !self.not_command.q.val()
            & (self.body_sum.is_whole.val() | !self.has_udp_checksum.q.val());

        if self.bytes.ends.val() {
            self.seen.d.next = 0.into();
            self.in_header.d.next = false;
            self.in_body.d.next = false;
            self.in_pseudo_header.d.next = false;
            self.left.d.next = 0.into();
            self.is_last.d.next = false;
            self.beyond.d.next = 0.into();
        }

        self.window.seen.next = self.seen.q.val();
        self.window.recent.next = self.recent.q.val();
        self.was_arp.next = self.arp.q.val();
        self.was_arp_request.next = self.arp.q.val() & self.is_request.q.val();
        self.was_ping.next = self.ping.q.val();
        self.was_command.next = self.command.q.val();
    }
}
