//! A logic analyser for a camera's input: it keeps the raw wires in block RAM.
//!
//! ```text
//! wires ─ gatherer ─ FIFO ─┬─ ring ──────── read_data
//!       link_clock │ clock └─ activity ──── counts, and the start of a frame
//!
//! arm      _/‾\_____________________________
//! trigger  _______________/‾\_______________
//! words         o o o o o o o a a a             the ring keeps the last of these
//! done     ‾‾‾\_____________________/‾‾‾‾‾‾‾    here with `after` = 3
//! ```
//!
//! Nothing here decodes the link, so it works where a receiver cannot. Only the gatherer runs on
//! `link_clock`: what was recorded can be read after that clock has died.

mod activity;
pub(crate) mod export;
mod gatherer;
mod ring;

use mt9v_sensors::Wire;
use rust_hdl::prelude::*;

use self::activity::Activity;
use self::gatherer::{BothEdges, Gatherer};
use self::ring::Ring;
use crate::crossing::AsyncFifo;
use crate::fixed::Setting;
use crate::{LazyBlock, ParameterError, Ports, with_defaults};

/// The bits of a recorded word. The first in time is bit 0.
pub const WORD_BITS: usize = 48;

/// The bits that one clock of a bus or of a deserializer chip takes in a word.
pub const SLOT_BITS: usize = 24;

/// Records a link that gives `CHUNK` serial bits a clock, or a bus.
#[derive(LazyBlock, Ports)]
pub struct WireRecorder<const CHUNK: usize> {
    /// The clock of the wires. It may stop.
    pub link_clock: Signal<In, Clock>,
    /// FRAME_VALID, straight from its pin.
    pub frame_valid: Signal<In, Bit>,
    /// LINE_VALID.
    pub line_valid: Signal<In, Bit>,
    /// DOUT.
    pub dout: Signal<In, Bits<10>>,
    /// The serial wire, first bit in bit 0.
    pub serial_data: Signal<In, Bits<CHUNK>>,
    /// `serial_data` is new.
    pub serial_valid: Signal<In, Bit>,
    /// A deserializer chip's payload.
    pub payload: Signal<In, Bits<16>>,
    /// That chip is locked.
    pub payload_locked: Signal<In, Bit>,

    /// The clock of everything below. It must be faster than the words come.
    pub clock: Signal<In, Clock>,
    /// Synchronous, active high. It acts as `arm` too.
    pub reset: Signal<In, Bit>,
    /// Forget the recording and the counts, and record until a trigger.
    pub arm: Signal<In, Bit>,
    /// A request, or a fault.
    pub trigger: Signal<In, Bit>,
    /// A frame's start is a trigger too, unless this is 0. A frame starts when the wires wake after
    /// they have only repeated themselves for this many words.
    pub pause: Signal<In, Bits<16>>,
    /// The words to record after the trigger. It may be more than are kept.
    pub after: Signal<In, Bits<20>>,
    /// A trigger has come.
    pub triggered: Signal<Out, Bit>,
    /// So have the words after it, and the recording stands still.
    pub done: Signal<Out, Bit>,
    /// The words that are kept.
    pub length: Signal<Out, Bits<17>>,
    /// Chooses one of them; 0 is the oldest.
    pub read_index: Signal<In, Bits<16>>,
    /// That word, a clock later, once `done`.
    pub read_data: Signal<Out, Bits<WORD_BITS>>,
    /// The words that have come since `arm`, which gives the link's rate.
    pub words: Signal<Out, Bits<32>>,
    /// Those of them that did not repeat what came before.
    pub changes: Signal<Out, Bits<32>>,
    /// The lines of a bus that have changed since `arm`: DOUT, then LINE_VALID and FRAME_VALID.
    pub moved: Signal<Out, Bits<12>>,

    /// There is one on a bus.
    edges: Vec<BothEdges>,
    gatherer: Gatherer,
    fifo: AsyncFifo<Bits<WORD_BITS>>,
    activity: Activity,
    ring: Ring,
    is_serial: Setting<Bit>,
}

impl<const CHUNK: usize> WireRecorder<CHUNK> {
    /// A recorder that keeps `depth` words of `wire`: a power of two from 16 to 65,536. A serial
    /// link that is `deserialized` comes on `payload`.
    pub fn new(wire: Wire, deserialized: bool, depth: usize) -> Result<Self, ParameterError> {
        if !depth.is_power_of_two() || !(16..=1 << 16).contains(&depth) {
            return Err(ParameterError::new("depth", depth, "a power of two from 16 to 65536"));
        }
        if !(1..=8).contains(&CHUNK) || !WORD_BITS.is_multiple_of(CHUNK) {
            return Err(ParameterError::new("CHUNK", CHUNK, "1, 2, 3, 4, 6 or 8"));
        }
        let is_serial = wire.is_serial() && !deserialized;
        Ok(with_defaults!(WireRecorder {
            edges: Vec::from_iter((!wire.is_serial()).then(BothEdges::default)),
            gatherer: Gatherer::new(if is_serial { CHUNK } else { SLOT_BITS }),
            fifo: AsyncFifo::new(16)?,
            activity: Activity::new(wire),
            ring: Ring::new(depth),
            is_serial: Setting::new(is_serial),
        }))
    }
}

impl<const CHUNK: usize> Logic for WireRecorder<CHUNK> {
    #[hdl_gen]
    fn update(&mut self) {
        self.gatherer.clock.next = self.link_clock.val();
        self.gatherer.reset.next = self.fifo.s_flushing.val();
        self.gatherer.slot_valid.next = self.serial_valid.val() | !self.is_serial.val();
        self.gatherer.slot.next = bit_cast::<SLOT_BITS, 16>(self.payload.val())
            .replace_bit(16, self.payload_locked.val());
        if self.is_serial.val() {
            self.gatherer.slot.next = bit_cast::<SLOT_BITS, CHUNK>(self.serial_data.val());
        }
        for i in 0..self.edges.len() {
            self.edges[i].clock.next = self.link_clock.val();
            self.edges[i].lines.next = bit_cast::<12, 10>(self.dout.val())
                .replace_bit(10, self.line_valid.val())
                .replace_bit(11, self.frame_valid.val());
            self.gatherer.slot.next = self.edges[i].slot.val();
        }

        self.fifo.s_clock.next = self.link_clock.val();
        self.fifo.s_reset.next = false;
        self.fifo.s_axis_tdata.next = self.gatherer.word.val();
        self.fifo.s_axis_tvalid.next = self.gatherer.word_valid.val();
        self.fifo.m_clock.next = self.clock.val();
        self.fifo.m_reset.next = self.reset.val();
        self.fifo.m_axis_tready.next = true;

        clock!(self, clock, activity, ring);
        self.activity.reset.next = self.reset.val();
        self.activity.clear.next = self.arm.val() | self.reset.val();
        self.activity.word.next = self.fifo.m_axis_tdata.val();
        self.activity.word_valid.next = self.fifo.m_axis_tvalid.val();
        self.activity.pause.next = self.pause.val();
        self.words.next = self.activity.words.val();
        self.changes.next = self.activity.changes.val();
        self.moved.next = self.activity.moved.val();

        self.ring.arm.next = self.arm.val() | self.reset.val();
        self.ring.word.next = self.fifo.m_axis_tdata.val();
        self.ring.word_valid.next = self.fifo.m_axis_tvalid.val();
        self.ring.trigger.next = self.trigger.val() | self.activity.wakes.val();
        self.ring.after.next = self.after.val();
        self.ring.read_index.next = self.read_index.val();
        self.triggered.next = self.ring.triggered.val();
        self.done.next = self.ring.done.val();
        self.length.next = self.ring.length.val();
        self.read_data.next = self.ring.read_data.val();
    }
}
