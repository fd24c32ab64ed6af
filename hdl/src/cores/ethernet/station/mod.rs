//! All that runs on the PHY's clock: the MAC, ARP, ping, UDP and the RTP sender.
//!
//! ```text
//! rxd ─ receiver ─ parser ─┬─ requests ────┐
//!                          ├─ gate ────────┤
//!                          └─ destination ─┼─ gatherer ─ transmitter ─ txd
//! entry ─ rows ─┬─ pieces ─────────────────┤     │
//!               └─ samples ────────────────┘  composer
//! ```
//!
//! No packet is ever built in memory. The composer reads from a ROM where each byte comes from, and
//! the block that has it hands it over.

mod composer;
mod destination;
mod gate;
mod gatherer;
mod packets;
mod parser;
mod pieces;
mod program;
mod receiver;
mod requests;
mod rows;
mod samples;
mod signals;
mod slot;
mod sum;
mod transmitter;

use rust_hdl::prelude::*;

use self::composer::Composer;
use self::destination::Destination;
use self::gate::Gate;
use self::gatherer::Gatherer;
use self::parser::Parser;
use self::pieces::Pieces;
use self::receiver::Receiver;
use self::requests::Requests;
use self::rows::Rows;
use self::samples::Samples;
use self::signals::{BytesOut, CueOut, Kind, WindowOut};
use self::transmitter::Transmitter;
use super::entry::Entry;
use super::ports::{Addresses, Gmii};
use super::protocol::Carriage;
use crate::host::CommandOut;
use crate::{LazyBlock, with_defaults};

#[derive(LazyBlock)]
pub(super) struct Station {
    pub(super) clock: Signal<In, Clock>,
    pub(super) reset: Signal<In, Bit>,
    /// The link runs at 10 or 100 Mb/s.
    pub(super) is_slow: Signal<In, Bit>,
    /// Changes at every tick of the lease.
    pub(super) pendulum: Signal<In, Bit>,
    pub(super) gmii: Gmii,
    pub(super) addresses: Addresses,
    pub(super) entry: Signal<In, Entry>,
    pub(super) entry_valid: Signal<In, Bit>,
    pub(super) entry_ready: Signal<Out, Bit>,
    /// `valid` is high from a command's arrival until it has been answered. All are flip-flops.
    pub(super) command: CommandOut,
    pub(super) to_host: Signal<Out, Bit>,
    pub(super) to_fixed: Signal<Out, Bit>,
    receiver: Receiver,
    parser: Parser,
    requests: Requests,
    gate: Gate,
    destination: Destination,
    rows: Rows,
    pieces: Pieces,
    samples: Samples,
    composer: Composer,
    gatherer: Gatherer,
    transmitter: Transmitter,
    /// A byte's time passes: on every clock, or on a slow link every other.
    step: DFF<Bit>,
    last_swing: DFF<Bit>,
    tick: DFF<Bit>,
    owed: DFF<Kind>,
}

impl Station {
    pub(super) fn new(carriage: &Carriage, format_word: u16) -> Self {
        with_defaults!(Station {
            pieces: Pieces::new(carriage),
            samples: Samples::new(carriage),
            composer: Composer::new(format_word),
        })
    }
}

impl Logic for Station {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, step, last_swing, tick, owed);
        clock!(self, clock, receiver, parser, requests, gate, destination);
        clock!(self, clock, rows, pieces, samples, composer, gatherer, transmitter);
        self.step.d.next = !self.step.q.val() | !self.is_slow.val() | self.reset.val();
        self.last_swing.d.next = self.pendulum.val();
        self.tick.d.next = self.last_swing.q.val() != self.pendulum.val();

        // What comes in.
        self.receiver.reset.next = self.reset.val();
        self.receiver.is_slow.next = self.is_slow.val();
        self.receiver.rxd.next = self.gmii.rxd.val();
        self.receiver.rx_dv.next = self.gmii.rx_dv.val();
        self.receiver.rx_er.next = self.gmii.rx_er.val();
        BytesOut::join(&mut self.receiver.bytes, &mut self.parser.bytes);
        self.parser.mac_address.next = self.addresses.mac.val();
        self.parser.ip_address.next = self.addresses.ip.val();

        self.requests.reset.next = self.reset.val();
        BytesOut::join(&mut self.receiver.bytes, &mut self.requests.bytes);
        WindowOut::join(&mut self.parser.window, &mut self.requests.window);
        self.requests.was_arp_request.next = self.parser.was_arp_request.val();
        self.requests.was_ping.next = self.parser.was_ping.val();
        self.requests.was_command.next = self.parser.was_command.val();
        self.requests.has_key.next = self.gate.has_key.val();

        self.gate.reset.next = self.reset.val();
        WindowOut::join(&mut self.parser.window, &mut self.gate.window);
        self.gate.takes_command.next = self.requests.takes_command.val();
        self.gate.was_command.next = self.parser.was_command.val();
        self.command.code.next = self.gate.code.val();
        self.command.first.next = self.gate.first.val();
        self.command.second.next = self.gate.second.val();
        self.command.valid.next = self.requests.owes_answer.val();

        self.destination.reset.next = self.reset.val();
        self.destination.tick.next = self.tick.q.val();
        self.destination.fixed_address.next = self.addresses.fixed_ip.val();
        self.destination.fixed_port.next = self.addresses.fixed_port.val();
        self.destination.wanted_address.next = self.gate.address.val();
        self.destination.wanted_port.next = self.gate.port.val();
        WindowOut::join(&mut self.parser.window, &mut self.destination.window);
        self.destination.was_arp.next = self.parser.was_arp.val();
        self.to_host.next = self.destination.to_host.val();
        self.to_fixed.next = self.destination.to_fixed.val();

        // The video.
        self.rows.reset.next = self.reset.val();
        self.rows.entry.next = self.entry.val();
        self.rows.entry_valid.next = self.entry_valid.val();
        self.entry_ready.next = self.rows.entry_ready.val();
        self.rows.takes_row.next = self.pieces.takes_row.val();
        self.rows.sent_answer.next = !self.requests.owes_answer.val();
        self.rows.address.next = self.samples.address.val();
        self.rows.reads_answer.next = self.samples.reads_answer.val();
        self.pieces.reset.next = self.reset.val();
        self.pieces.has_row.next = self.rows.has_row.val();
        self.pieces.last_pair.next = self.rows.last_pair.val();
        self.pieces.ends_frame.next = self.rows.ends_frame.val();
        self.samples.step.next = self.step.q.val();
        self.samples.is_rest.next = self.pieces.is_rest.val();
        self.samples.is_slave.next = self.pieces.is_slave.val();
        self.samples.word.next = self.rows.word.val();

        // What goes out.
        self.owed.d.next = Kind::Nothing;
        if self.pieces.owed.val() != Kind::Nothing {
            self.owed.d.next = self.pieces.owed.val();
        } else if self.rows.has_answer.val() {
            self.owed.d.next = Kind::Answer;
        } else if self.destination.owes_arp_request.val() {
            self.owed.d.next = Kind::ArpRequest;
        } else if self.requests.owes_arp_reply.val() {
            self.owed.d.next = Kind::ArpReply;
        } else if self.requests.owes_challenge.val() {
            self.owed.d.next = Kind::Challenge;
        } else if self.requests.owes_echo.val() {
            self.owed.d.next = Kind::Echo;
        }
        self.composer.reset.next = self.reset.val();
        self.composer.step.next = self.step.q.val();
        self.composer.owed.next = self.owed.q.val();
        self.composer.mutes_video.next =
            !self.destination.to_host.val() & !self.destination.to_fixed.val();
        self.composer.echo_limit.next = self.requests.echo_limit.val();
        self.composer.video_limit.next = self.pieces.length.val();
        CueOut::join(&mut self.composer.cue, &mut self.requests.cue);
        CueOut::join(&mut self.composer.cue, &mut self.gate.cue);
        CueOut::join(&mut self.composer.cue, &mut self.destination.cue);
        CueOut::join(&mut self.composer.cue, &mut self.pieces.cue);
        CueOut::join(&mut self.composer.cue, &mut self.samples.cue);
        CueOut::join(&mut self.composer.cue, &mut self.gatherer.cue);

        self.gatherer.mac_address.next = self.addresses.mac.val();
        self.gatherer.ip_address.next = self.addresses.ip.val();
        self.gatherer.cue_mode.next = self.composer.mode.val();
        self.gatherer.word.next = self.requests.word.val()
            | self.gate.word.val()
            | self.destination.word.val()
            | self.pieces.word.val();
        self.gatherer.request_data.next = self.requests.data.val();
        self.gatherer.row_data.next = self.samples.data.val();

        self.transmitter.is_slow.next = self.is_slow.val();
        self.transmitter.step.next = self.step.q.val();
        self.transmitter.data.next = self.gatherer.data.val();
        self.transmitter.mode.next = self.gatherer.mode.val();
        self.gmii.txd.next = self.transmitter.txd.val();
        self.gmii.tx_en.next = self.transmitter.tx_en.val();
    }
}
