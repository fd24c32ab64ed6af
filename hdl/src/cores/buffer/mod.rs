//! Carries a receiver's pixels and statuses over to the user's clock, where `tready` begins.
//!
//! ```text
//!  s_clock                                       m_clock
//!  s_axis   ─┬─ writer ──── async-fifo ──── reader ─┬─ m_axis
//!  s_status ─┘     └─ snapshot ─ timebase   watchdog └─ status
//! ```
//!
//! A frame's number, time and faults travel through the FIFO among its pixels, so they stay in
//! order with them however late the reader is.

mod entry;
pub(crate) mod export;
mod reader;
mod snapshot;
mod timebase;
mod watchdog;
mod writer;

use rust_hdl::prelude::*;

use self::entry::Entry;
use self::reader::Reader;
use self::snapshot::Snapshot;
use self::timebase::Timebase;
use self::watchdog::Watchdog;
use self::writer::Writer;
use crate::crossing::AsyncFifo;
use crate::video::{StatusIn, StatusOut, VideoIn, VideoOut};
use crate::{LazyBlock, ParameterError, Ports, with_defaults};

/// A FIFO of pixels that keeps frames apart, and numbers and times them.
///
/// | When | The frame |
/// |---|---|
/// | The FIFO is full | Loses its remaining pixels and is marked `overflow`; the next starts whole |
/// | `s_clock` stops for 64 µs inside it | Is closed and marked `stalled`, with no `s_clock` |
/// | `s_reset` comes inside it | Is closed and marked `partial` |
/// | It began before a reset ended | Is dropped, with no status |
///
/// The status gives the size as delivered, and every row ends in `tlast`, a cut one too.
#[derive(LazyBlock, Ports)]
pub struct VideoFifo {
    /// The receiver's clock, 1 MHz to 8 times `m_clock`. It may stop.
    pub s_clock: Signal<In, Clock>,
    /// Active high, from a flip-flop on `s_clock`. Empties the FIFO and restarts the frame count.
    pub s_reset: Signal<In, Bit>,
    /// On `s_clock`: either reset is at work. It serves as the receiver's reset.
    pub s_flushing: Signal<Out, Bit>,
    /// The receiver's pixels.
    pub s_axis: VideoIn<16>,
    /// The receiver's statuses.
    pub s_status: StatusIn,
    /// The user's clock.
    pub m_clock: Signal<In, Clock>,
    /// Synchronous to `m_clock`, active high. Empties the FIFO and restarts the time.
    pub m_reset: Signal<In, Bit>,
    /// The pixels.
    pub m_axis: VideoOut<16>,
    /// The pixel is taken.
    pub m_axis_tready: Signal<In, Bit>,
    /// The status of each frame, after its last pixel.
    pub status: StatusOut,
    /// Makes a status, and all behind it, wait. Tie it to 0 to take each as it comes.
    pub status_hold: Signal<In, Bit>,
    /// With `status_valid`: the frame's number, from 0. A gap shows frames that were lost whole.
    pub frame_count: Signal<Out, Bits<16>>,
    /// With `status_valid`: `microseconds` at the frame's first pixel.
    pub frame_timestamp: Signal<Out, Bits<32>>,
    /// The time since `m_reset`. It wraps after 71 minutes.
    pub microseconds: Signal<Out, Bits<32>>,
    /// `s_clock` has run, out of reset, in the last 64 µs.
    pub link_running: Signal<Out, Bit>,

    writer: Writer,
    fifo: AsyncFifo<Entry>,
    reader: Reader,
    timebase: Timebase,
    watchdog: Watchdog,
    snapshot: Snapshot,
}

impl VideoFifo {
    /// `depth` is a power of two. `clock_hz` is the rate of `m_clock`, from 2 to 400 MHz.
    pub fn new(depth: usize, clock_hz: u32) -> Result<Self, ParameterError> {
        Ok(with_defaults!(VideoFifo {
            fifo: AsyncFifo::new(depth)?,
            timebase: Timebase::new(clock_hz)?,
        }))
    }
}

impl Logic for VideoFifo {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, s_clock, writer, snapshot);
        clock!(self, m_clock, reader, timebase, watchdog);

        self.timebase.reset.next = self.m_reset.val();
        self.microseconds.next = self.timebase.microseconds.val();
        self.snapshot.now.next = self.timebase.coded.val();
        self.snapshot.hold.next = self.writer.is_stamping.val();

        self.watchdog.reset.next = self.m_reset.val();
        self.watchdog.microsecond.next = self.timebase.tick.val();
        self.watchdog.watched_clock.next = self.s_clock.val();
        self.watchdog.watched_reset.next = self.fifo.s_flushing.val();
        self.link_running.next = self.watchdog.running.val();

        self.writer.reset.next = self.fifo.s_flushing.val();
        self.writer.time.next = self.snapshot.time.val();
        VideoIn::<16>::link(&mut self.s_axis, &mut self.writer.s_axis);
        StatusIn::link(&mut self.s_status, &mut self.writer.s_status);

        self.fifo.s_clock.next = self.s_clock.val();
        self.fifo.s_reset.next = self.s_reset.val();
        self.s_flushing.next = self.fifo.s_flushing.val();
        self.fifo.s_axis_tdata.next = self.writer.entry.val();
        self.fifo.s_axis_tvalid.next = self.writer.entry_valid.val();
        self.writer.entry_ready.next = self.fifo.s_axis_tready.val();

        self.fifo.m_clock.next = self.m_clock.val();
        self.fifo.m_reset.next = self.m_reset.val();
        self.reader.entry.next = self.fifo.m_axis_tdata.val();
        self.reader.entry_valid.next = self.fifo.m_axis_tvalid.val();
        self.fifo.m_axis_tready.next = self.reader.entry_ready.val();

        self.reader.reset.next = self.m_reset.val();
        self.reader.flushing.next = self.fifo.m_flushing.val();
        self.reader.link_running.next = self.watchdog.running.val();
        self.reader.m_axis_tready.next = self.m_axis_tready.val();
        self.reader.status_hold.next = self.status_hold.val();
        VideoOut::<16>::link(&mut self.m_axis, &mut self.reader.m_axis);
        StatusOut::link(&mut self.status, &mut self.reader.status);
        self.frame_count.next = self.reader.frame_count.val();
        self.frame_timestamp.next = self.reader.frame_timestamp.val();
    }
}
