//! A board's wire recorder, behind its registers. The addresses are those of the host protocol.

use mt9v_hdl::host::BoardPort;
use mt9v_hdl::recorder::WireRecorder;
use mt9v_hdl::{ParameterError, PlainBlock, with_defaults};
use mt9v_sensors::Wire;
use rust_hdl::prelude::*;

use crate::front_end::{Plan, WayIn};

/// The words that a board keeps: 4 lines of BT.656, 9 rows of a parallel MT9V034, or 19 of LVDS.
const DEPTH: usize = 4096;

/// The link side and the probe's two wires have the meanings that they have on a front end.
#[derive(PlainBlock)]
pub(super) struct BoardRecorder<const CHUNK: usize> {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    /// The bring-up is to run again, which needs the trainer.
    pub restart: Signal<In, Bit>,
    pub bus: BoardPort,
    pub microseconds: Signal<In, Bits<32>>,
    /// The camera has marked a frame, or has lost its lock.
    pub fault: Signal<In, Bit>,
    pub link_clock: Signal<In, Clock>,
    pub frame_valid: Signal<In, Bit>,
    pub line_valid: Signal<In, Bit>,
    pub dout: Signal<In, Bits<10>>,
    pub serial_data: Signal<In, Bits<CHUNK>>,
    pub serial_valid: Signal<In, Bit>,
    pub payload: Signal<In, Bits<16>>,
    pub payload_locked: Signal<In, Bit>,
    pub holds: Signal<Out, Bit>,
    pub tap: Signal<Out, Bits<8>>,

    core: WireRecorder<CHUNK>,
    arms: DFF<Bit>,
    at_once: DFF<Bit>,
    on_fault: DFF<Bit>,
    after: DFF<Bits<16>>,
    pause: DFF<Bits<16>>,
    holding: DFF<Bit>,
    held_tap: DFF<Bits<8>>,
    /// The address of the clock before.
    at: DFF<Bits<16>>,
    /// These stand still during a read, so that their words belong together.
    words: DFF<Bits<32>>,
    changes: DFF<Bits<32>>,
    now: DFF<Bits<32>>,
    depth: Constant<Bits<16>>,
    taps: Constant<Bits<16>>,
}

impl<const CHUNK: usize> BoardRecorder<CHUNK> {
    pub(super) fn new(wire: Wire, plan: &Plan) -> Result<Self, ParameterError> {
        Ok(with_defaults!(BoardRecorder {
            core: WireRecorder::new(wire, plan.way_in == Some(WayIn::Deserializer), DEPTH)?,
            depth: Constant::new(DEPTH.to_bits()),
            taps: Constant::new(plan.probed_taps().unwrap_or(0).to_bits()),
        }))
    }
}

impl<const CHUNK: usize> Logic for BoardRecorder<CHUNK> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, arms, at_once, on_fault, after, pause, holding, held_tap);
        dff_setup!(self, clock, at, words, changes, now);
        self.core.link_clock.next = self.link_clock.val();
        self.core.frame_valid.next = self.frame_valid.val();
        self.core.line_valid.next = self.line_valid.val();
        self.core.dout.next = self.dout.val();
        self.core.serial_data.next = self.serial_data.val();
        self.core.serial_valid.next = self.serial_valid.val();
        self.core.payload.next = self.payload.val();
        self.core.payload_locked.next = self.payload_locked.val();
        self.core.clock.next = self.clock.val();
        self.core.reset.next = self.reset.val();
        self.core.arm.next = self.arms.q.val();
        self.core.trigger.next = self.at_once.q.val() | (self.on_fault.q.val() & self.fault.val());
        self.core.after.next = bit_cast::<20, 16>(self.after.q.val()) << 4;
        self.core.pause.next = self.pause.q.val();
        self.holds.next = self.holding.q.val();
        self.tap.next = self.held_tap.q.val();

        self.arms.d.next = false;
        if self.bus.write.val() & (self.bus.address.val().get_bits::<12>(4) == 32) {
            match self.bus.address.val().get_bits::<4>(0).index() {
                12 => {
                    self.arms.d.next = self.bus.data.val().get_bit(0);
                    self.at_once.d.next = self.bus.data.val().get_bit(1);
                    self.on_fault.d.next = self.bus.data.val().get_bit(2);
                }
                13 => self.after.d.next = self.bus.data.val(),
                14 => self.pause.d.next = self.bus.data.val(),
                15 => {
                    self.held_tap.d.next = self.bus.data.val().get_bits::<8>(0);
                    self.holding.d.next = self.bus.data.val().get_bit(8);
                }
                _ => {}
            }
        }
        if self.reset.val() | self.restart.val() {
            self.holding.d.next = false;
        }
        if self.reset.val() {
            self.at_once.d.next = false;
            self.on_fault.d.next = false;
            self.pause.d.next = 0.into();
        }

        if !self.bus.reading.val() {
            self.words.d.next = self.core.words.val();
            self.changes.d.next = self.core.changes.val();
            self.now.d.next = self.microseconds.val();
        }
        self.at.d.next = self.bus.address.val();
        self.core.read_index.next = bit_cast::<16, 13>(self.bus.address.val().get_bits::<13>(2));
        self.bus.word.next = 0.into();
        if self.at.q.val().get_bit(15) {
            match self.at.q.val().get_bits::<2>(0).index() {
                0 => self.bus.word.next = self.core.read_data.val().get_bits::<16>(0),
                1 => self.bus.word.next = self.core.read_data.val().get_bits::<16>(16),
                2 => self.bus.word.next = self.core.read_data.val().get_bits::<16>(32),
                _ => {}
            }
        } else if self.at.q.val().get_bits::<12>(4) == 32 {
            match self.at.q.val().get_bits::<4>(0).index() {
                0 => {
                    self.bus.word.next = bits::<16>(0)
                        .replace_bit(0, self.core.triggered.val())
                        .replace_bit(1, self.core.done.val())
                }
                1 => self.bus.word.next = self.core.length.val().get_bits::<16>(0),
                2 => self.bus.word.next = self.depth.val(),
                3 => self.bus.word.next = self.taps.val(),
                4 => self.bus.word.next = self.words.q.val().get_bits::<16>(0),
                5 => self.bus.word.next = self.words.q.val().get_bits::<16>(16),
                6 => self.bus.word.next = self.changes.q.val().get_bits::<16>(0),
                7 => self.bus.word.next = self.changes.q.val().get_bits::<16>(16),
                8 => self.bus.word.next = self.now.q.val().get_bits::<16>(0),
                9 => self.bus.word.next = self.now.q.val().get_bits::<16>(16),
                10 => self.bus.word.next = bit_cast::<16, 12>(self.core.moved.val()),
                _ => {}
            }
        }
    }
}
