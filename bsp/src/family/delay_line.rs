//! A SERDES behind a delay line of 128 taps that stops at its ends, as ECP5 and Gowin have.

use mt9v_hdl::{PlainBlock, with_defaults};
use rust_hdl::prelude::*;

use super::description::Delay;
use super::primitive::Primitive;
use super::serdes::{Serdes, SerdesOptions, SerdesPorts};

pub(super) const DELAY_LINE: Delay =
    Delay { taps: 128, tap_picoseconds: 25, tap_range_picoseconds: [25, 25], is_endless: false };

/// Model of a family's cells. The delay moves on the fall of `advance`, and stops at its last tap.
/// The gearing gives nothing until it has been reset with its clock stopped.
#[derive(PlainBlock, Default)]
struct Input<const CHUNK: usize> {
    pad_p: Signal<In, Bit>,
    pad_n: Signal<In, Bit>,
    serdes_clock: Signal<In, Clock>,
    stop: Signal<In, Bit>,
    reset: Signal<In, Bit>,
    load_n: Signal<In, Bit>,
    advance: Signal<In, Bit>,
    word_clock: Signal<Out, Clock>,
    samples: Signal<Out, Bits<CHUNK>>,
    model_samples: Signal<In, Bits<CHUNK>>,
    model_tap: Signal<Out, Bits<7>>,
    /// Stands in for the asynchronous paths of `stop` and `reset`.
    model_clock: Signal<In, Clock>,
    aligned: DFF<Bit>,
    tap: DFF<Bits<7>>,
    was_advancing: DFF<Bit>,
    word: DFF<Bits<CHUNK>>,
}

impl<const CHUNK: usize> Logic for Input<CHUNK> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, model_clock, aligned);
        if self.reset.val() {
            self.aligned.d.next = self.stop.val();
        }

        dff_setup!(self, serdes_clock, tap, was_advancing, word);
        self.was_advancing.d.next = self.advance.val();
        if !self.load_n.val() {
            self.tap.d.next = 0.into();
        } else if self.was_advancing.q.val() & !self.advance.val() & !self.tap.q.val().all() {
            self.tap.d.next = self.tap.q.val() + 1;
        }
        self.word.d.next = 0.into();
        if self.aligned.q.val() & !self.stop.val() {
            self.word.d.next = self.model_samples.val();
        }
        self.word_clock.next = self.serdes_clock.val();
        self.samples.next = self.word.q.val();
        self.model_tap.next = self.tap.q.val();
    }
}

/// Starts the gearing, and makes the delay line wrap round after one bit.
#[derive(PlainBlock)]
pub(super) struct DelayLineSerdes<const CHUNK: usize> {
    ports: SerdesPorts,
    cells: Primitive<Input<CHUNK>>,
    last_tap: Constant<Bits<7>>,
    clock: Signal<Local, Clock>,
    stop: DFF<Bit>,
    reset: DFF<Bit>,
    link_clock: Signal<Local, Clock>,
    tap: DFF<Bits<7>>,
    load: DFF<Bit>,
    advance: DFF<Bit>,
}

impl<const CHUNK: usize> DelayLineSerdes<CHUNK> {
    /// `verilog` has the ports of [`Input`].
    pub(super) fn new(options: SerdesOptions, verilog: &str) -> Self {
        with_defaults!(DelayLineSerdes {
            cells: Primitive::new(options.primitives, Input::default(), verilog),
            last_tap: Constant::new((options.turn_taps - 1).to_bits()),
        })
    }
}

impl<const CHUNK: usize> Serdes for DelayLineSerdes<CHUNK> {
    fn ports(&self) -> &SerdesPorts {
        &self.ports
    }

    fn ports_mut(&mut self) -> &mut SerdesPorts {
        &mut self.ports
    }
}

impl<const CHUNK: usize> Logic for DelayLineSerdes<CHUNK> {
    #[hdl_gen]
    fn update(&mut self) {
        // The divider and the gearing must leave reset on the same edge, so the clock is stopped.
        self.clock.next = self.ports.clock.val();
        dff_setup!(self, clock, stop, reset);
        self.stop.d.next = self.ports.uptime.val().get_bits::<2>(6) == 1;
        self.reset.d.next = self.ports.uptime.val().get_bits::<4>(4) == 5;

        self.link_clock.next = self.cells.word_clock.val();
        dff_setup!(self, link_clock, tap, load, advance);
        self.load.d.next = false;
        self.advance.d.next = false;
        if self.ports.delay_rewind.val()
            | (self.ports.delay_step.val() & (self.tap.q.val() == self.last_tap.val()))
        {
            self.load.d.next = true;
            self.tap.d.next = 0.into();
        } else if self.ports.delay_step.val() {
            self.advance.d.next = true;
            self.tap.d.next = self.tap.q.val() + 1;
        }

        self.cells.pad_p.next = self.ports.serial_p.val();
        self.cells.pad_n.next = self.ports.serial_n.val();
        self.cells.serdes_clock.next = self.ports.serdes_clock.val();
        self.cells.stop.next = self.stop.q.val();
        self.cells.reset.next = self.reset.q.val();
        self.cells.load_n.next = !self.load.q.val();
        self.cells.advance.next = self.advance.q.val();
        self.cells.model_clock.next = self.clock.val();
        self.cells.model_samples.next = self.ports.model_samples.val().get_bits::<CHUNK>(0);
        self.ports.model_tap.next = bit_cast::<8, 7>(self.cells.model_tap.val());
        self.ports.link_clock.next = self.link_clock.val();
        self.ports.samples.next = bit_cast::<8, CHUNK>(self.cells.samples.val());
        self.ports.delay_busy.next = false;
        self.ports.phase_step.next = false;
    }
}
