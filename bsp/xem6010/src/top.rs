//! The XEM6010's top level.
//!
//! ```text
//! pads ─ front end ─ camera and host link ─┬─ block pipe ─ pipe
//! wires ───────────────┘        │          └─ wire_in, trigger_in, status_out
//!                          DDR2 buffer ─ memory
//! ```
//!
//! Everything but the link runs on FrontPanel's 48 MHz. The memory controller's port has FIFOs of
//! its own, and from 48 MHz the PLL makes every sensor's clock exactly.

use mt9v_bsp::boards::BoardTiming;
use mt9v_bsp::front_end::{FrontEnd, FrontEndOptions, Plan, Primitives, SensorPads, WireProbe};
use mt9v_bsp::pins::Wiring;
use mt9v_bsp::{BoardError, HostedCamera, SensorWires, TimeWires};
use mt9v_hdl::crossing::Synchronizer;
use mt9v_hdl::host::protocol::{BLOCK_WORDS, COMMAND_WORDS};
use mt9v_hdl::host::{HostLinkOptions, WordOut};
use mt9v_hdl::{PlainBlock, Ports, with_defaults};
use mt9v_sensors::Setup;
use rust_hdl::prelude::*;

use crate::buffer::{BURST_BITS, BURST_WORDS, Ddr2Buffer, MemoryPort};
use crate::endpoints::SIGNATURE;
use crate::pipe::BlockPipe;

pub(crate) const CLOCK_HZ: u32 = 48_000_000;

/// All of the FPGA but its tristate buffers and the proprietary cores.
#[derive(PlainBlock, Ports)]
pub(crate) struct Xem6010 {
    /// FrontPanel's `ti_clk`.
    pub clock: Signal<In, Clock>,
    /// The sensor's clock and video.
    pub pads: SensorPads,
    /// Its other pins.
    pub wires: SensorWires,
    /// A command's words.
    pub wire_in: [Signal<In, Bits<16>>; COMMAND_WORDS],
    /// Bit 0 carries out the command, and bit 1 resets everything.
    pub trigger_in: Signal<In, Bits<16>>,
    /// The host link's status.
    pub status_out: [Signal<Out, Bits<16>>; BLOCK_WORDS],
    /// The board's own status.
    pub board_out: Signal<Out, Bits<16>>,
    /// The pipe has a whole block.
    pub pipe_ready: Signal<Out, Bit>,
    /// Asks for the pipe's next word.
    pub pipe_read: Signal<In, Bit>,
    /// That word, a clock later.
    pub pipe_data: Signal<Out, Bits<16>>,
    /// Resets the memory controller.
    pub memory_reset: Signal<Out, Bit>,
    /// The controller is ready; asynchronous.
    pub memory_calibrated: Signal<In, Bit>,
    /// The controller's port.
    pub memory: MemoryPort,
    /// Low for on. From bit 0: running, bring-up done, bring-up failed, locked, eye trained, recording.
    pub led_n: Signal<Out, Bits<8>>,
    /// The host wants more frames than are stored.
    pub recording: Signal<Out, Bit>,
    /// There is one if the board's options have a timing.
    pub time_wires: Vec<TimeWires>,
    front: FrontEnd<8>,
    camera: HostedCamera<8>,
    buffer: Ddr2Buffer,
    pipe: BlockPipe,
    start: Start,
    status: StatusWires,
    signature: Constant<Bits<16>>,
}

impl Xem6010 {
    pub(crate) fn new(
        setup: &Setup,
        options: &FrontEndOptions,
        primitives: Primitives,
        timing: Option<(&BoardTiming, &Wiring)>,
    ) -> Result<Self, BoardError> {
        let front = FrontEnd::spartan6(CLOCK_HZ, setup, options, primitives)?;
        // One burst stays free, so that a full ring does not look empty.
        let mut buffer = HostLinkOptions::new((((1 << BURST_BITS) - 1) * BURST_WORDS) as u32);
        buffer.burst_words = BURST_WORDS as u32;
        Ok(with_defaults!(Xem6010 {
            time_wires: Vec::from_iter(timing.map(|_| TimeWires::default())),
            camera: HostedCamera::timed(setup, front.plan(), CLOCK_HZ, &buffer, timing)?,
            front,
            pipe: BlockPipe::new()?,
            signature: Constant::new(SIGNATURE.to_bits()),
        }))
    }

    pub(crate) fn plan(&self) -> &Plan {
        self.front.plan()
    }
}

impl Logic for Xem6010 {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, start, front, camera, buffer, pipe, status);
        self.start.restart.next = self.trigger_in.val().get_bit(1);
        self.start.calibrated.next = self.memory_calibrated.val();
        self.start.clocked.next = self.front.ready.val();
        self.memory_reset.next = self.start.reset_clocks.val();
        self.front.reset.next = self.start.reset_clocks.val();
        self.camera.reset.next = self.start.reset_logic.val();
        self.buffer.reset.next = self.start.reset_logic.val();
        self.pipe.reset.next = self.start.reset_logic.val();

        SensorPads::link(&mut self.pads, &mut self.front.pads);
        SensorWires::link(&mut self.wires, &mut self.camera.wires);
        for i in 0..self.time_wires.len() {
            TimeWires::link(&mut self.time_wires[i], &mut self.camera.time_wires[i]);
        }
        self.front.reference.next = self.clock.val();
        for i in 0..self.front.probe.len() {
            WireProbe::join(&mut self.front.probe[i], &mut self.camera.probe[i]);
        }
        self.camera.link_clock.next = self.front.link_clock.val();
        self.camera.frame_valid.next = self.front.frame_valid.val();
        self.camera.line_valid.next = self.front.line_valid.val();
        self.camera.dout.next = self.front.dout.val();
        self.camera.serial_data.next = self.front.serial_data.val();
        self.camera.serial_valid.next = self.front.serial_valid.val();
        self.camera.payload.next = self.front.payload.val();
        self.camera.payload_valid.next = self.front.payload_valid.val();
        self.camera.payload_locked.next = self.front.payload_locked.val();
        self.camera.eye.next = self.front.eye_width.val();
        self.front.link_locked.next = self.camera.link_locked.val();

        WordOut::join(&mut self.camera.store, &mut self.buffer.store);
        WordOut::join(&mut self.buffer.fetch, &mut self.camera.fetch);
        MemoryPort::link(&mut self.memory, &mut self.buffer.memory);
        WordOut::join(&mut self.camera.tx, &mut self.pipe.tx);
        self.pipe.tx_last.next = self.camera.tx_last.val();
        self.pipe.pipe_read.next = self.pipe_read.val();
        self.pipe_ready.next = self.pipe.pipe_ready.val();
        self.pipe_data.next = self.pipe.pipe_data.val();

        self.camera.command.code.next = self.wire_in[0].val();
        self.camera.command.first.next = self.wire_in[1].val();
        self.camera.command.second.next = self.wire_in[2].val();
        self.camera.command.valid.next = self.trigger_in.val().get_bit(0);
        self.camera.status_index.next = self.status.index.val();
        self.status.word.next = self.camera.status_word.val();
        for i in 0..BLOCK_WORDS {
            self.status_out[i].next = self.status.words[i].val();
        }
        self.board_out.next = self
            .signature
            .val()
            .replace_bit(0, self.pipe.pending.val())
            .replace_bit(1, self.start.memory_ready.val())
            .replace_bit(2, self.front.ready.val());

        self.recording.next = self.camera.recording.val();
        self.led_n.next = !bits::<8>(0)
            .replace_bit(0, !self.start.reset_logic.val())
            .replace_bit(1, self.camera.done.val())
            .replace_bit(2, self.camera.failed.val())
            .replace_bit(3, self.camera.locked.val())
            .replace_bit(4, self.front.eye_trained.val())
            .replace_bit(5, self.camera.recording.val());
    }
}

/// Resets the PLLs at power-up or on request, and the logic until both have come up.
#[derive(PlainBlock, Default)]
struct Start {
    clock: Signal<In, Clock>,
    restart: Signal<In, Bit>,
    /// Asynchronous.
    calibrated: Signal<In, Bit>,
    clocked: Signal<In, Bit>,
    reset_clocks: Signal<Out, Bit>,
    reset_logic: Signal<Out, Bit>,
    memory_ready: Signal<Out, Bit>,
    calibration: Synchronizer<1>,
    age: DFF<Bits<6>>,
    started: DFF<Bit>,
    running: DFF<Bit>,
}

impl Logic for Start {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, age, started, running);
        self.calibration.clock.next = self.clock.val();
        self.calibration.sig_in.next = self.calibrated.val().into();
        self.memory_ready.next = self.calibration.sig_out.val().any();
        if self.restart.val() {
            self.age.d.next = 0.into();
        } else if !self.age.q.val().all() {
            self.age.d.next = self.age.q.val() + 1;
        }
        self.started.d.next = self.age.q.val().all();
        self.running.d.next = self.age.q.val().all() & self.memory_ready.val() & self.clocked.val();
        self.reset_clocks.next = !self.started.q.val();
        self.reset_logic.next = !self.running.q.val();
    }
}

/// Copies the host link's status, a word a clock, to registers that FrontPanel reads at once.
#[derive(PlainBlock, Default)]
struct StatusWires {
    clock: Signal<In, Clock>,
    index: Signal<Out, Bits<4>>,
    word: Signal<In, Bits<16>>,
    words: [Signal<Out, Bits<16>>; BLOCK_WORDS],
    turn: DFF<Bits<4>>,
    copies: [DFF<Bits<16>>; BLOCK_WORDS],
    chosen: Signal<Local, Bits<BLOCK_WORDS>>,
}

impl Logic for StatusWires {
    #[hdl_gen]
    fn update(&mut self) {
        self.turn.clock.next = self.clock.val();
        self.turn.d.next = self.turn.q.val() + 1;
        self.index.next = self.turn.q.val();
        self.chosen.next = bits::<BLOCK_WORDS>(1) << self.turn.q.val();
        for i in 0..BLOCK_WORDS {
            self.copies[i].clock.next = self.clock.val();
            self.copies[i].d.next = self.copies[i].q.val();
            if self.chosen.val().get_bit(i) {
                self.copies[i].d.next = self.word.val();
            }
            self.words[i].next = self.copies[i].q.val();
        }
    }
}
