//! The core `ethernet`: a camera's frames as RTP video over Gigabit Ethernet, and its control by UDP.
//!
//! ```text
//!  clock                                                     phy_clock
//!  s_axis, status ─ writer, notes ─┬─ async-fifo ─────────── station ─ gmii
//!  camera ─ control ─ answerer ────┘                            │
//!                        └────────────── commands ──────────────┘
//! ```
//!
//! It stores no frame: a row leaves while the next one comes in. It answers ARP and ping, and sends
//! video only to the fixed address, or to one that a host names with the key from an earlier reply.
//! There is no authentication.

mod answerer;
mod entry;
pub(crate) mod export;
mod notes;
mod options;
mod ports;
mod speed;
mod station;
mod ticker;
mod writer;

pub mod protocol;

pub use options::EthernetOptions;
pub use ports::{Addresses, Gmii};

use rust_hdl::prelude::*;

use self::answerer::Answerer;
use self::entry::Entry;
use self::notes::Notes;
use self::speed::SpeedMeter;
use self::station::Station;
use self::ticker::Ticker;
use self::writer::Writer;
use crate::crossing::{AsyncFifo, Synchronizer};
use crate::host::{BoardBus, CameraControl, CommandOut, Control, Identity};
use crate::time::StampIn;
use crate::video::{StatusIn, VideoIn};
use crate::{LazyBlock, ParameterError, Ports, with_defaults};

/// Everything between a camera and a PHY. Each change of the link's speed starts the PHY's side
/// afresh, so its clock may stop or stumble.
///
/// ```
/// use mt9v_hdl::ethernet::{Ethernet, EthernetOptions};
/// use mt9v_hdl::host::Identity;
/// use mt9v_sensors::{Link, PixelFormat, Sensor};
///
/// let identity = Identity::new(Sensor::Mt9v034.into(), Link::Stereo, PixelFormat::Gray8, false);
/// assert!(Ethernet::new(&identity, &EthernetOptions::new(50_000_000)).is_ok());
/// ```
#[derive(LazyBlock, Ports)]
pub struct Ethernet {
    /// The camera's clock.
    pub clock: Signal<In, Clock>,
    /// Synchronous, active high.
    pub reset: Signal<In, Bit>,
    /// The camera's pixels.
    pub s_axis: VideoIn<16>,
    /// Takes a pixel.
    pub s_axis_tready: Signal<Out, Bit>,
    /// The status that closes a frame.
    pub status: StatusIn,
    /// A status has to wait.
    pub status_hold: Signal<Out, Bit>,
    /// With the status: the camera's count of frames.
    pub frame_count: Signal<In, Bits<16>>,
    /// With the status: the frame's time, in microseconds.
    pub frame_timestamp: Signal<In, Bits<32>>,
    /// With the status: the frame's exposure and gain.
    pub stamp: StampIn,
    /// The camera's bring-up, lock and register access.
    pub camera: CameraControl,
    /// The request on `camera` is for the camera's own device, 0xFE, and not for the sensor.
    pub tells_camera: Signal<Out, Bit>,
    /// The board's own registers. With none, tie `bus_word` to 0.
    pub bus: BoardBus,
    /// The link runs at a gigabit, as video needs.
    pub link_gigabit: Signal<Out, Bit>,
    /// It runs at 10 or 100 Mb/s. Everything but video still works.
    pub link_slow: Signal<Out, Bit>,
    /// A frame that starts now is sent.
    pub streaming: Signal<Out, Bit>,
    /// The board's addresses, and where its video goes with no host.
    pub address: Addresses,
    /// The PHY's receive clock, which serves for sending too.
    pub phy_clock: Signal<In, Clock>,
    /// To the PHY.
    pub gmii: Gmii,

    control: Control,
    answerer: Answerer,
    writer: Writer,
    notes: Notes,
    ticker: Ticker,
    meter: SpeedMeter,
    fifo: AsyncFifo<Entry>,
    station: Station,
    /// Flushes the FIFO, which resets the PHY's side even if its clock is stopped just now.
    restarting: DFF<Bit>,
    for_host: DFF<Bit>,
    for_fixed: DFF<Bit>,
    host_sync: Synchronizer<1>,
    fixed_sync: Synchronizer<1>,
    phy_reset: DFF<Bit>,
    slow_sync: Synchronizer<1>,
    pendulum_sync: Synchronizer<1>,
    /// A flush throws the entries away, so that the camera never waits for the link.
    takes_entry: Signal<Local, Bit>,
}

impl Ethernet {
    /// A core for the camera that `identity` describes.
    pub fn new(identity: &Identity, options: &EthernetOptions) -> Result<Self, ParameterError> {
        options.check()?;
        let carriage = identity.carriage()?;
        Ok(with_defaults!(Ethernet {
            control: Control::new(&Identity { is_extended: true, ..*identity }),
            writer: Writer::new(carriage.is_interlaced),
            ticker: Ticker::new(options.clock_hz, options.lease),
            meter: SpeedMeter::new(options.clock_hz),
            fifo: AsyncFifo::new(512)?,
            station: Station::new(&carriage, identity.format_word()),
        }))
    }
}

impl Logic for Ethernet {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, restarting, for_host, for_fixed);
        clock!(self, clock, control, answerer, writer, notes, ticker, meter, host_sync, fixed_sync);
        dff_setup!(self, phy_clock, phy_reset);
        clock!(self, phy_clock, station, slow_sync, pendulum_sync);

        // The link.
        self.meter.reset.next = self.reset.val();
        self.meter.phy_clock.next = self.phy_clock.val();
        self.meter.phy_reset.next = self.phy_reset.q.val();
        self.meter.is_disturbed.next = self.fifo.s_flushing.val();
        self.link_gigabit.next = self.meter.is_gigabit.val();
        self.link_slow.next = self.meter.is_slow.val();
        self.restarting.d.next = self.reset.val() | self.meter.has_changed_speed.val();
        self.phy_reset.d.next = self.fifo.m_flushing.val();
        self.ticker.reset.next = self.reset.val();
        self.slow_sync.sig_in.next = self.meter.is_slow.val().into();
        self.pendulum_sync.sig_in.next = self.ticker.pendulum.val().into();
        self.station.reset.next = self.phy_reset.q.val();
        self.station.is_slow.next = self.slow_sync.sig_out.val().any();
        self.station.pendulum.next = self.pendulum_sync.sig_out.val().any();
        Addresses::link(&mut self.address, &mut self.station.addresses);
        Gmii::link(&mut self.gmii, &mut self.station.gmii);

        // The commands.
        self.host_sync.sig_in.next = self.station.to_host.val().into();
        self.fixed_sync.sig_in.next = self.station.to_fixed.val().into();
        self.answerer.reset.next = self.fifo.s_flushing.val();
        CommandOut::join(&mut self.station.command, &mut self.answerer.arrival);
        CommandOut::join(&mut self.answerer.command, &mut self.control.command);
        self.answerer.megabits.next = self.meter.megabits.val();
        self.answerer.to_host.next = self.host_sync.sig_out.val().any();
        self.answerer.status_word.next = self.control.status_word.val();
        self.answerer.operation.next = self.control.operation.val();
        BoardBus::link(&mut self.bus, &mut self.answerer.bus);
        self.tells_camera.next = self.control.tells_camera.val();
        self.control.reset.next = self.reset.val();
        CameraControl::link(&mut self.camera, &mut self.control.camera);
        self.control.status_index.next = self.answerer.status_index.val();
        self.control.stored.next = self.writer.stored.val();
        self.control.sent.next = self.writer.sent.val();
        self.control.dropped.next = self.writer.dropped.val();

        // The frames.
        self.for_host.d.next = self.meter.is_gigabit.val()
            & self.host_sync.sig_out.val().any()
            & self.control.wanted.val()
            & !self.control.discard.val();
        self.for_fixed.d.next = self.meter.is_gigabit.val() & self.fixed_sync.sig_out.val().any();
        self.streaming.next = self.for_host.q.val() | self.for_fixed.q.val();
        self.writer.reset.next = self.reset.val();
        self.writer.for_host.next = self.for_host.q.val();
        self.writer.for_fixed.next = self.for_fixed.q.val();
        self.writer.discard.next = self.control.discard.val();
        self.writer.is_gigabit.next = self.meter.is_gigabit.val();
        self.writer.ticks.next = self.ticker.ticks.val();
        VideoIn::<16>::link(&mut self.s_axis, &mut self.writer.s_axis);
        self.s_axis_tready.next = self.writer.s_axis_tready.val();
        self.writer.status_valid.next = self.status.valid.val();
        self.writer.status_field.next = self.status.field.val();
        self.status_hold.next = self.writer.status_hold.val();
        self.writer.note.next = self.notes.word.val();
        self.notes.index.next = self.writer.note_index.val();
        self.notes.rtp_time.next = self.writer.rtp_time.val();
        self.notes.line.next = self.writer.line.val();
        self.notes.is_cut.next = self.writer.is_cut.val();
        self.notes.stored.next = self.writer.stored.val();
        self.notes.dropped.next = self.writer.dropped.val();
        StatusIn::link(&mut self.status, &mut self.notes.status);
        StampIn::link(&mut self.stamp, &mut self.notes.stamp);
        self.notes.frame_count.next = self.frame_count.val();
        self.notes.frame_timestamp.next = self.frame_timestamp.val();

        // Both go through one FIFO, so an answer never overtakes the frames that it counts as sent.
        self.fifo.s_clock.next = self.clock.val();
        self.fifo.s_reset.next = self.restarting.q.val();
        self.takes_entry.next = self.fifo.s_axis_tready.val() | self.fifo.s_flushing.val();
        self.answerer.entry_ready.next = self.takes_entry.val();
        self.writer.entry_ready.next = self.takes_entry.val() & !self.answerer.entry_valid.val();
        self.fifo.s_axis_tvalid.next =
            self.answerer.entry_valid.val() | self.writer.entry_valid.val();
        self.fifo.s_axis_tdata.next = self.writer.entry.val();
        if self.answerer.entry_valid.val() {
            self.fifo.s_axis_tdata.next = self.answerer.entry.val();
        }
        self.fifo.m_clock.next = self.phy_clock.val();
        self.fifo.m_reset.next = false;
        self.station.entry.next = self.fifo.m_axis_tdata.val();
        self.station.entry_valid.next = self.fifo.m_axis_tvalid.val();
        self.fifo.m_axis_tready.next = self.station.entry_ready.val();
    }
}
