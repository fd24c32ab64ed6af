//! The ULX3S's top level.
//!
//! ```text
//! pads ─ front end ─ camera and host link ─ serial link ─ ftdi_rxd, ftdi_txd
//! wires ───────────────┘        └─ SDRAM FIFO ─ sdram
//! ```

use mt9v_hdl::crossing::Synchronizer;
use mt9v_hdl::host::{CommandOut, HostLinkOptions, SdramFifo, SdramPins, SerialLink, WordOut};
use mt9v_hdl::{PlainBlock, Ports, with_defaults};
use mt9v_sensors::Setup;
use rust_hdl::prelude::*;

use crate::boards::BoardTiming;
use crate::boards::ecp5::Clocking;
use crate::family::ECP5;
use crate::front_end::{
    ClockOutput, FrontEnd, FrontEndOptions, Plan, Primitive, Primitives, SensorPads, SystemPll,
    WireProbe,
};
use crate::pins::Wiring;
use crate::{BoardError, HostedCamera, SensorWires, TimeWires};

/// The system clock.
pub const CLOCK_HZ: u32 = 50_000_000;
const OSCILLATOR_HZ: u32 = 25_000_000;

/// All of the FPGA but its tristate buffers, which a [`Project`](super::Project) adds.
#[derive(PlainBlock, Ports)]
pub struct Ulx3s {
    /// The 25 MHz oscillator. With models for primitives, a bench ticks it at [`CLOCK_HZ`].
    pub oscillator: Signal<In, Clock>,
    /// Resets everything while high.
    pub button: Signal<In, Bit>,
    /// The sensor's clock and video.
    pub pads: SensorPads,
    /// Its other pins.
    pub wires: SensorWires,
    /// From the host.
    pub ftdi_txd: Signal<In, Bit>,
    /// To the host.
    pub ftdi_rxd: Signal<Out, Bit>,
    /// The SDRAM's clock.
    pub sdram_clock: Signal<Out, Bit>,
    /// Its other pins.
    pub sdram: SdramPins,
    /// From bit 0: clocks running, bring-up done, bring-up failed, locked, eye trained, recording.
    pub led: Signal<Out, Bits<8>>,
    /// The host wants more frames than are stored.
    pub recording: Signal<Out, Bit>,
    /// There is one if the board's options have a timing.
    pub time_wires: Vec<TimeWires>,
    system: SystemPll,
    shares_pll: Constant<Bit>,
    pressed: Synchronizer<1>,
    front: FrontEnd<4>,
    camera: HostedCamera<4>,
    buffer: SdramFifo,
    serial: SerialLink,
    clock_out: Primitive<ClockOutput>,
    restarting: DFF<Bit>,
    /// The SDRAM's data, taken on its own rising edge.
    dq: DFF<Bits<16>>,
    clock: Signal<Local, Clock>,
}

impl Ulx3s {
    /// A camera for `setup`, whose host talks at `baud`.
    pub fn new(
        setup: &Setup,
        options: &FrontEndOptions,
        baud: u32,
        primitives: Primitives,
    ) -> Result<Self, BoardError> {
        Self::timed(setup, options, baud, primitives, None)
    }

    pub(super) fn timed(
        setup: &Setup,
        options: &FrontEndOptions,
        baud: u32,
        primitives: Primitives,
        timing: Option<(&BoardTiming, &Wiring)>,
    ) -> Result<Self, BoardError> {
        let Clocking { system, shares_pll, front } =
            Clocking::new([OSCILLATOR_HZ, CLOCK_HZ], setup, options, primitives)?;
        let mut buffer = HostLinkOptions::new(SdramFifo::WORDS);
        buffer.burst_words = SdramFifo::BURST_WORDS;
        Ok(with_defaults!(Ulx3s {
            system,
            shares_pll,
            time_wires: Vec::from_iter(timing.map(|_| TimeWires::default())),
            camera: HostedCamera::timed(setup, front.plan(), CLOCK_HZ, &buffer, timing)?,
            front,
            buffer: SdramFifo::new(CLOCK_HZ.into())?,
            serial: SerialLink::new(CLOCK_HZ.into(), baud)?,
            clock_out: ClockOutput::new(&ECP5, true, primitives),
        }))
    }

    /// The way in and the clocks that the front end chose.
    pub fn plan(&self) -> &Plan {
        self.front.plan()
    }
}

impl Logic for Ulx3s {
    #[hdl_gen]
    fn update(&mut self) {
        self.system.reference.next = self.oscillator.val();
        self.clock.next = self.system.clock.val();
        clock!(self, clock, pressed, restarting, front, camera, buffer, serial, clock_out);
        self.pressed.sig_in.next = self.button.val().into();
        self.restarting.d.next = self.system.reset.val() | self.pressed.sig_out.val().any();
        self.front.reference.next = self.oscillator.val();
        if self.shares_pll.val() {
            self.front.reference.next = self.system.master_clock.val();
        }
        self.front.reset.next = self.restarting.q.val();
        self.camera.reset.next = !self.front.ready.val();
        self.buffer.reset.next = !self.front.ready.val();
        self.serial.reset.next = !self.front.ready.val();

        SensorPads::link(&mut self.pads, &mut self.front.pads);
        SensorWires::link(&mut self.wires, &mut self.camera.wires);
        for i in 0..self.time_wires.len() {
            TimeWires::link(&mut self.time_wires[i], &mut self.camera.time_wires[i]);
        }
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

        WordOut::join(&mut self.camera.store, &mut self.buffer.sink);
        WordOut::join(&mut self.buffer.source, &mut self.camera.fetch);
        self.sdram_clock.next = self.clock_out.pad.val();
        self.sdram.ras_n.next = self.buffer.sdram.ras_n.val();
        self.sdram.cas_n.next = self.buffer.sdram.cas_n.val();
        self.sdram.we_n.next = self.buffer.sdram.we_n.val();
        self.sdram.bank.next = self.buffer.sdram.bank.val();
        self.sdram.address.next = self.buffer.sdram.address.val();
        self.sdram.dq_out.next = self.buffer.sdram.dq_out.val();
        self.sdram.dq_drive.next = self.buffer.sdram.dq_drive.val();
        self.dq.clock.next = !self.clock.val();
        self.dq.d.next = self.sdram.dq_in.val();
        self.buffer.sdram.dq_in.next = self.dq.q.val();

        WordOut::join(&mut self.camera.tx, &mut self.serial.frames);
        self.serial.frames_last.next = self.camera.tx_last.val();
        CommandOut::join(&mut self.serial.command, &mut self.camera.command);
        self.camera.status_index.next = self.serial.status_index.val();
        self.serial.status_word.next = self.camera.status_word.val();
        self.serial.rxd.next = self.ftdi_txd.val();
        self.ftdi_rxd.next = self.serial.txd.val();

        self.recording.next = self.camera.recording.val();
        self.led.next = bits::<8>(0)
            .replace_bit(0, self.front.ready.val())
            .replace_bit(1, self.camera.done.val())
            .replace_bit(2, self.camera.failed.val())
            .replace_bit(3, self.camera.locked.val())
            .replace_bit(4, self.front.eye_trained.val())
            .replace_bit(5, self.camera.recording.val());
    }
}
