//! A camera's receiver of a serial link: packets, and then frames.

use mt9v_sensors::{Receiver, Setup};
use rust_hdl::prelude::*;

use super::payloads::Payloads;
use crate::crossing::Synchronizer;
use crate::fixed::Setting;
use crate::lvds::{MT9V012_FIRST_PIXEL, Mt9v012PayloadRx, PayloadRx};
use crate::stereo::StereoSplitter;
use crate::video::{SIZE_BITS, StatusOut, VideoOut};
use crate::{LazyBlock, ParameterError};

/// One of `mono`, `stereo` and `counted` holds a block: the one that the link needs.
#[derive(LazyBlock, Default)]
pub(super) struct SerialReceiver<const CHUNK: usize> {
    pub(super) clock: Signal<In, Clock>,
    /// Resets what finds the frames.
    pub(super) reset: Signal<In, Bit>,
    /// Resets what finds the packets, which may lock while the program still runs.
    pub(super) lock_reset: Signal<In, Bit>,
    /// The receiver has lost its place, and must wait for a frame's start.
    pub(super) flush: Signal<In, Bit>,
    pub(super) serial_data: Signal<In, Bits<CHUNK>>,
    pub(super) serial_valid: Signal<In, Bit>,
    pub(super) payload: Signal<In, Bits<16>>,
    pub(super) payload_valid: Signal<In, Bit>,
    pub(super) payload_locked: Signal<In, Bit>,
    /// From another clock: what the receivers count by. Frames are marked while these change.
    pub(super) column_bin: Signal<In, Bits<2>>,
    pub(super) width: Signal<In, Bits<SIZE_BITS>>,
    pub(super) height: Signal<In, Bits<SIZE_BITS>>,
    pub(super) blanking: Signal<In, Bits<SIZE_BITS>>,
    pub(super) locked: Signal<Out, Bit>,
    /// A chunk is here, or a payload from outside.
    pub(super) tick: Signal<Out, Bit>,
    pub(super) m_axis: VideoOut<16>,
    pub(super) status: StatusOut,

    packets: Payloads<CHUNK>,
    mono: Vec<PayloadRx<10>>,
    stereo: Vec<StereoSplitter>,
    counted: Vec<Mt9v012PayloadRx>,

    column_bin_sync: Synchronizer<2>,
    /// With `counted` there are three: of the width, the height and the blanking.
    raster_sync: Vec<Synchronizer<SIZE_BITS>>,
    first_pixel: Setting<Bits<SIZE_BITS>>,
    no_reserved_words: Setting<Bit>,
}

impl<const CHUNK: usize> SerialReceiver<CHUNK> {
    pub(super) fn new(setup: &Setup, deserialized: bool) -> Result<Self, ParameterError> {
        let wire = setup.wire();
        let mut receiver = Self {
            packets: Payloads::new(wire, deserialized)?,
            no_reserved_words: Setting::new(!wire.has_reserved_words()),
            ..Self::default()
        };
        match wire.receiver() {
            Receiver::Counted => {
                receiver.raster_sync.resize_with(3, Synchronizer::default);
                receiver.first_pixel = Setting::number("first pixel", MT9V012_FIRST_PIXEL.into())?;
                receiver.counted.push(Mt9v012PayloadRx::default());
            }
            Receiver::Stereo => receiver.stereo.push(StereoSplitter::before_size_check()),
            _ => receiver.mono.push(PayloadRx::new(wire.link())?.before_size_check()),
        }
        Ok(receiver)
    }
}

impl<const CHUNK: usize> Logic for SerialReceiver<CHUNK> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, packets, column_bin_sync);
        self.column_bin_sync.sig_in.next = self.column_bin.val();
        for i in 0..self.raster_sync.len() {
            self.raster_sync[i].clock.next = self.clock.val();
        }
        self.packets.reset.next = self.lock_reset.val();
        self.packets.serial_data.next = self.serial_data.val();
        self.packets.serial_valid.next = self.serial_valid.val();
        self.packets.outside.next = self.payload.val();
        self.packets.outside_valid.next = self.payload_valid.val();
        self.packets.outside_locked.next = self.payload_locked.val();
        self.locked.next = self.packets.locked.val();
        self.tick.next = self.packets.tick.val();

        for i in 0..self.mono.len() {
            self.mono[i].clock.next = self.clock.val();
            self.mono[i].reset.next = self.reset.val();
            self.mono[i].flush.next = self.flush.val();
            self.mono[i].payload.next = self.packets.payload.val().get_bits::<10>(0);
            self.mono[i].payload_valid.next = self.packets.valid.val();
            self.mono[i].payload_locked.next = self.packets.locked.val();
            self.mono[i].column_bin.next = self.column_bin_sync.sig_out.val();
            self.mono[i].interlaced.next = false;
            self.mono[i].expected_width.next = 0.into();
            self.mono[i].expected_height.next = 0.into();
            self.m_axis.tdata.next = self.mono[i].m_axis.tdata.val().get_bits::<16>(0);
            self.m_axis.tvalid.next = self.mono[i].m_axis.tvalid.val();
            self.m_axis.tuser.next = self.mono[i].m_axis.tuser.val();
            self.m_axis.tlast.next = self.mono[i].m_axis.tlast.val();
            StatusOut::link(&mut self.status, &mut self.mono[i].status);
        }
        for i in 0..self.stereo.len() {
            self.stereo[i].clock.next = self.clock.val();
            self.stereo[i].reset.next = self.reset.val();
            self.stereo[i].flush.next = self.flush.val();
            self.stereo[i].payload.next = self.packets.payload.val();
            self.stereo[i].payload_valid.next = self.packets.valid.val();
            self.stereo[i].payload_locked.next = self.packets.locked.val();
            self.stereo[i].column_bin.next = self.column_bin_sync.sig_out.val();
            self.stereo[i].interlaced.next = false;
            self.stereo[i].expected_width.next = 0.into();
            self.stereo[i].expected_height.next = 0.into();
            VideoOut::<16>::link(&mut self.m_axis, &mut self.stereo[i].m_axis);
            StatusOut::link(&mut self.status, &mut self.stereo[i].status);
        }
        for i in 0..self.counted.len() {
            self.counted[i].clock.next = self.clock.val();
            self.counted[i].reset.next = self.reset.val();
            self.counted[i].flush.next = self.flush.val();
            self.counted[i].payload.next = self.packets.payload.val().get_bits::<10>(0);
            self.counted[i].payload_valid.next = self.packets.valid.val();
            self.counted[i].payload_locked.next = self.packets.locked.val();
            self.raster_sync[0].sig_in.next = self.width.val();
            self.raster_sync[1].sig_in.next = self.height.val();
            self.raster_sync[2].sig_in.next = self.blanking.val();
            self.counted[i].width.next = self.raster_sync[0].sig_out.val();
            self.counted[i].height.next = self.raster_sync[1].sig_out.val();
            self.counted[i].blanking.next = self.raster_sync[2].sig_out.val();
            self.counted[i].first_pixel.next = self.first_pixel.val();
            self.m_axis.tdata.next = self.counted[i].m_axis.tdata.val().get_bits::<16>(0);
            self.m_axis.tvalid.next = self.counted[i].m_axis.tvalid.val();
            self.m_axis.tuser.next = self.counted[i].m_axis.tuser.val();
            self.m_axis.tlast.next = self.counted[i].m_axis.tlast.val();
            StatusOut::link(&mut self.status, &mut self.counted[i].status);
        }
        self.packets.frame_opens.next = self.m_axis.tvalid.val() | self.no_reserved_words.val();
        self.packets.frame_closes.next = self.status.valid.val();
    }
}
