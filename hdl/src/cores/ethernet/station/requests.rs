//! The frames that wait for a reply: one of each kind, so that a flood of one kind hides no other.

use rust_hdl::prelude::*;

use super::signals::{BytesIn, CueIn, Kind, Source, WindowIn};
use super::slot::Slot;
use crate::{LazyBlock, with_defaults};

#[derive(LazyBlock)]
pub(super) struct Requests {
    pub(super) clock: Signal<In, Clock>,
    pub(super) reset: Signal<In, Bit>,
    pub(super) bytes: BytesIn,
    pub(super) window: WindowIn,
    pub(super) was_arp_request: Signal<In, Bit>,
    pub(super) was_ping: Signal<In, Bit>,
    pub(super) was_command: Signal<In, Bit>,
    /// With `was_command`: it has the key.
    pub(super) has_key: Signal<In, Bit>,
    /// The frame under way may become the command to carry out.
    pub(super) takes_command: Signal<Out, Bit>,
    pub(super) owes_arp_reply: Signal<Out, Bit>,
    pub(super) owes_echo: Signal<Out, Bit>,
    pub(super) owes_challenge: Signal<Out, Bit>,
    pub(super) owes_answer: Signal<Out, Bit>,
    /// The offset of the ping's last byte, less two.
    pub(super) echo_limit: Signal<Out, Bits<11>>,
    pub(super) cue: CueIn,
    /// The word that the cue names, a clock later; else 0.
    pub(super) word: Signal<Out, Bits<16>>,
    /// The request's byte at the cue's index, three clocks later.
    pub(super) data: Signal<Out, Bits<8>>,
    arp: Slot,
    ping: Slot,
    stranger: Slot,
    command: Slot,
    limit: DFF<Bits<11>>,
    /// An echo differs from its ping only in its type, 0 for 8, so the checksum grows by that.
    raised: DFF<Bits<17>>,
    checksum: DFF<Bits<16>>,
    named: DFF<Bits<16>>,
    chosen: DFF<Bits<8>>,
}

impl Default for Requests {
    fn default() -> Self {
        let [arp, stranger, command] = [false; 3].map(Slot::new);
        with_defaults!(Requests { arp, ping: Slot::new(true), stranger, command })
    }
}

impl Logic for Requests {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, limit, raised, checksum, named, chosen);
        clock!(self, clock, arp, ping, stranger, command);

        BytesIn::link(&mut self.bytes, &mut self.arp.bytes);
        self.arp.reset.next = self.reset.val();
        self.arp.keep.next = self.was_arp_request.val();
        self.arp.free.next = self.cue.done.val() & (self.cue.kind.val() == Kind::ArpReply);
        self.arp.offset.next = self.cue.index.val();
        self.owes_arp_reply.next = self.arp.is_full.val();

        BytesIn::link(&mut self.bytes, &mut self.ping.bytes);
        self.ping.reset.next = self.reset.val();
        self.ping.keep.next = self.was_ping.val();
        self.ping.free.next = self.cue.done.val() & (self.cue.kind.val() == Kind::Echo);
        self.ping.offset.next = self.cue.index.val();
        self.owes_echo.next = self.ping.is_full.val();

        BytesIn::link(&mut self.bytes, &mut self.stranger.bytes);
        self.stranger.reset.next = self.reset.val();
        self.stranger.keep.next = self.was_command.val() & !self.has_key.val();
        self.stranger.free.next = self.cue.done.val() & (self.cue.kind.val() == Kind::Challenge);
        self.stranger.offset.next = self.cue.index.val();
        self.owes_challenge.next = self.stranger.is_full.val();

        BytesIn::link(&mut self.bytes, &mut self.command.bytes);
        self.command.reset.next = self.reset.val();
        self.command.keep.next = self.was_command.val() & self.has_key.val();
        self.command.free.next = self.cue.done.val() & (self.cue.kind.val() == Kind::Answer);
        self.command.offset.next = self.cue.index.val();
        self.owes_answer.next = self.command.is_full.val();
        self.takes_command.next = self.command.is_copying.val();

        if self.ping.is_copying.val() & self.bytes.valid.val() {
            // The frame's last four bytes are its check sequence.
            self.limit.d.next = self.bytes.offset.val() - 6;
        }
        if self.ping.is_copying.val() & (self.window.seen.val() == 38) {
            self.raised.d.next =
                bit_cast::<17, 16>(self.window.recent.val().get_bits::<16>(0)) + 0x0800;
        }
        self.checksum.d.next =
            self.raised.q.val().get_bits::<16>(0) + self.raised.q.val().get_bit(16);
        self.echo_limit.next = self.limit.q.val();

        self.named.d.next = 0.into();
        if self.cue.source.val() == Source::EchoChecksum {
            self.named.d.next = self.checksum.q.val();
        }
        match self.cue.kind.val() {
            Kind::ArpReply => self.chosen.d.next = self.arp.data.val(),
            Kind::Echo => self.chosen.d.next = self.ping.data.val(),
            Kind::Challenge => self.chosen.d.next = self.stranger.data.val(),
            _ => self.chosen.d.next = self.command.data.val(),
        }
        self.word.next = self.named.q.val();
        self.data.next = self.chosen.q.val();
    }
}
