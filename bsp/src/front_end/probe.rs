//! Lets a recorder see a trained input before its trainer, and hold the delay line at any tap.

#![expect(missing_docs, reason = "rust-hdl derives `join` without a doc comment")]

use mt9v_hdl::crossing::Synchronizer;
use mt9v_hdl::phy::Polarity;
use mt9v_hdl::{PlainBlock, Ports, with_defaults};
use rust_hdl::prelude::*;

/// The front end's end of the wires to a recorder.
#[derive(LogicInterface, Ports, Default)]
#[join = "WireProbePort"]
pub struct WireProbe {
    /// On `link_clock`: the SERDES's bits, trained or not, first bit in bit 0.
    pub bits: Signal<Out, Bits<8>>,
    /// From a flip-flop on any clock: stop the trainer. It starts afresh when this falls.
    pub holds: Signal<In, Bit>,
    /// Likewise: the tap to go to meanwhile.
    pub tap: Signal<In, Bits<8>>,
}

/// The recorder's end of a [`WireProbe`].
#[derive(LogicInterface, Ports, Default)]
#[join = "WireProbe"]
pub struct WireProbePort {
    /// The SERDES's bits.
    pub bits: Signal<In, Bits<8>>,
    /// Stop the trainer.
    pub holds: Signal<Out, Bit>,
    /// The tap to go to meanwhile.
    pub tap: Signal<Out, Bits<8>>,
}

/// Walks the delay line to a tap, in the trainer's place. The bits of `tap` cross one by one, so it
/// may set out for a wrong one; it goes on until it is at the right one.
#[derive(PlainBlock)]
pub(super) struct TapHolder {
    pub(super) clock: Signal<In, Clock>,
    /// The SERDES runs.
    pub(super) ready: Signal<In, Bit>,
    pub(super) holds: Signal<In, Bit>,
    pub(super) tap: Signal<In, Bits<8>>,
    pub(super) delay_busy: Signal<In, Bit>,
    pub(super) samples: Signal<In, Bits<8>>,
    /// The samples, with a pair that is known to be crossed swapped back.
    pub(super) bits: Signal<Out, Bits<8>>,
    pub(super) is_holding: Signal<Out, Bit>,
    pub(super) stops_trainer: Signal<Out, Bit>,
    pub(super) delay_step: Signal<Out, Bit>,
    pub(super) delay_rewind: Signal<Out, Bit>,
    holding: Synchronizer<1>,
    wanted: Synchronizer<8>,
    stopping: DFF<Bit>,
    /// Leaves the delay line 16 clocks for each move.
    pace: DFF<Bits<4>>,
    moves: DFF<Bit>,
    at: DFF<Bits<8>>,
    is_short: DFF<Bit>,
    is_beyond: DFF<Bit>,
    step: DFF<Bit>,
    rewind: DFF<Bit>,
    inversion: Constant<Bits<8>>,
}

impl TapHolder {
    pub(super) fn new(polarity: Polarity) -> Self {
        let inversion = if polarity == Polarity::Swapped { u8::MAX } else { 0 };
        with_defaults!(TapHolder { inversion: Constant::new(inversion.to_bits()) })
    }
}

impl Logic for TapHolder {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, stopping, pace, moves, at, is_short, is_beyond, step, rewind);
        clock!(self, clock, holding, wanted);
        self.bits.next = self.samples.val() ^ self.inversion.val();
        self.holding.sig_in.next = self.holds.val().into();
        self.wanted.sig_in.next = self.tap.val();
        self.is_holding.next = self.holding.sig_out.val().any();
        self.stopping.d.next = self.is_holding.val() | !self.ready.val();

        self.pace.d.next = self.pace.q.val() + 1;
        self.moves.d.next = self.pace.q.val().all() & !self.delay_busy.val();
        self.is_short.d.next = self.at.q.val() < self.wanted.sig_out.val();
        self.is_beyond.d.next = self.at.q.val() > self.wanted.sig_out.val();
        self.step.d.next = self.moves.q.val() & self.is_short.q.val();
        self.rewind.d.next = self.moves.q.val() & self.is_beyond.q.val();
        if self.step.q.val() {
            self.at.d.next = self.at.q.val() + 1;
        }
        if self.rewind.q.val() {
            self.at.d.next = 0.into();
        }
        // Where the trainer has left the line is not known, so the first move is a rewind.
        if !self.is_holding.val() {
            self.at.d.next = 255.into();
        }
        self.stops_trainer.next = self.stopping.q.val();
        self.delay_step.next = self.step.q.val();
        self.delay_rewind.next = self.rewind.q.val();
    }
}
