//! One pass of a capture through the gateware.

use std::ops::ControlFlow;

use mt9v_hdl::video::{Assembler, Faults, Frame};

use super::clocking::{Clocking, Ending, Strobe, Word, until};
use super::diagnosis::{Score, Texture};
use super::receiver::{CHUNK, Event, Packer, Receiver};
use super::timing::{Stopwatch, Timing};
use super::{DecodeError, Options};
use crate::capture::{Role, Sample};

/// Ticks that empty every core's pipeline.
const FLUSH_TICKS: usize = 48;
/// Ticks between two calls that bring no frame.
const HEARTBEAT: u64 = 1 << 14;

/// Packets in which a rehearsal looks for a lock: more than a default vertical blanking.
const REHEARSAL_PACKETS: usize = 50_000;

/// One way to read a capture: the user's, or a guess at what they meant.
#[derive(Clone)]
pub(super) struct Reading {
    pub(super) options: Options,
    pub(super) falling: bool,
    /// Pins to invert, after any swap.
    pub(super) inverted: u32,
    /// FRAME_VALID and LINE_VALID change places.
    pub(super) swapped: bool,
}

impl Reading {
    pub(super) fn of(options: &Options) -> Self {
        Self { options: options.clone(), falling: false, inverted: 0, swapped: false }
    }

    pub(super) fn strobe(&self) -> Strobe {
        Strobe { falling: self.falling, phase: self.options.phase }
    }

    #[inline]
    fn rewire(&self, mut sample: Sample, bits: u32) -> Sample {
        if self.swapped && sample.is(Role::FrameValid) != sample.is(Role::LineValid) {
            sample.pins ^= Role::FrameValid.mask() | Role::LineValid.mask();
        }
        if self.options.reverse_bits {
            let data = sample.data().reverse_bits() >> (u16::BITS - bits);
            sample.pins = sample.pins & !Role::Data.mask() | u32::from(data);
        }
        Sample { pins: sample.pins ^ self.inverted, ..sample }
    }
}

/// The cores, and all that watches their stream.
pub(super) struct Pass {
    receiver: Receiver,
    packer: Option<Packer>,
    assembler: Assembler,
    stopwatch: Stopwatch,
    /// Ticks of the receiver in a pixel clock or a packet.
    ticks_per_clock: u64,
    ticks: u64,
    has_open_frame: bool,
    open_frame_stalled: bool,
    pub(super) score: Score,
    pub(super) texture: Texture,
    pub(super) ending: Ending,
    /// The clock stopped inside a frame.
    pub(super) stalled: bool,
}

impl Pass {
    /// Runs until the capture ends or `watch` breaks. `watch` gets each frame, and is also called
    /// now and then without one.
    pub(super) fn run(
        clocking: &Clocking,
        reading: &Reading,
        watch: &mut dyn FnMut(&Self, Option<Frame>) -> ControlFlow<()>,
    ) -> Result<Self, DecodeError> {
        let bits = clocking.capture.bits();
        let mut pass = Self::new(&reading.options, bits)?;
        if reading.options.wire().has_valid_bits() {
            pass.rehearse(clocking, reading);
        }
        let ending = clocking.words(reading.strobe(), |Word { pins, after_stall }| {
            if after_stall {
                pass.stall();
            }
            let Some(event) = pass.receiver.push(reading.rewire(pins, bits)) else {
                return ControlFlow::Continue(());
            };
            match pass.take(event) {
                None if !pass.ticks.is_multiple_of(HEARTBEAT) => ControlFlow::Continue(()),
                frame => watch(&pass, frame),
            }
        });
        if ending.stalled {
            pass.stall();
        }
        pass.ending = ending;
        let ticks = pass.ticks;
        for _ in 0..FLUSH_TICKS {
            let event = pass.receiver.flush();
            if let Some(frame) = pass.take(event) {
                let _ = watch(&pass, Some(frame));
            }
        }
        Ok(Self { ticks, ..pass })
    }

    /// Lets the receiver lock on the capture's head, which it then gets again. A stream that is
    /// framed by its valid bits alone may decide the lock only inside the first picture.
    fn rehearse(&mut self, clocking: &Clocking, reading: &Reading) {
        let (mut packet, mut packets) = (Vec::new(), 0);
        clocking.words(reading.strobe(), |word| {
            packet.push(reading.rewire(word.pins, clocking.capture.bits()));
            if Some(packet.len() as u64) != reading.options.packet_bits() {
                return ControlFlow::Continue(());
            }
            packets += 1;
            let is_locked = self.receiver.rehearse(&packet);
            packet.clear();
            until(is_locked || packets == REHEARSAL_PACKETS)
        });
    }

    fn new(options: &Options, bits: u32) -> Result<Self, DecodeError> {
        let stream_bits = if options.wire().has_timing_codes() { 8 } else { bits };
        let packer =
            options.byte_pairs().map(|format| Packer::new(format, stream_bits, options.engine));
        Ok(Self {
            receiver: Receiver::new(options, bits)?,
            packer: packer.transpose()?,
            assembler: Assembler::default(),
            stopwatch: Stopwatch::default(),
            ticks_per_clock: options.packet_bits().map_or(1, |bits| bits / CHUNK as u64),
            ticks: 0,
            has_open_frame: false,
            open_frame_stalled: false,
            score: Score::default(),
            texture: Texture::new(stream_bits),
            ending: Ending::default(),
            stalled: false,
        })
    }

    /// Pixel clocks or packets so far.
    pub(super) fn clocks(&self) -> u64 {
        self.ticks / self.ticks_per_clock
    }

    pub(super) fn timing(&self, clocking: &Clocking, options: &Options) -> Timing {
        let seconds = clocking.word_time().zip(clocking.capture.seconds_per_unit());
        let words = options.packet_bits().unwrap_or(1) as f64;
        let clock_hz = seconds.map(|(period, unit)| 1.0 / (period * unit * words));
        let repeat = options.packet_bits().map_or(1, |_| options.repeat.get().into());
        self.stopwatch.timing(clock_hz, self.ticks_per_clock, repeat)
    }

    /// A receiver with no clock cannot see time pass. On a board, the camera's watchdog does this.
    fn stall(&mut self) {
        self.open_frame_stalled |= self.has_open_frame;
        self.stalled |= self.has_open_frame;
    }

    #[inline]
    fn take(&mut self, event: Option<Event>) -> Option<Frame> {
        self.ticks += 1;
        if let Some(Event::Pixel { tdata, tuser, tlast }) = event {
            self.has_open_frame = true;
            self.stopwatch.pixel(self.ticks, tuser, tlast);
            self.texture.add(tdata, tlast);
        }
        match self.packer.as_mut().map_or(event, |packer| packer.push(event))? {
            Event::Pixel { tdata, tuser, tlast } => {
                self.assembler.push(tdata, tuser, tlast);
                None
            }
            Event::Status(mut status) => {
                self.has_open_frame = false;
                if std::mem::take(&mut self.open_frame_stalled) {
                    status.faults = status.faults | Faults::STALLED;
                }
                let frame = self.assembler.close(status);
                self.stopwatch.close(&frame);
                self.score.add(&frame);
                Some(frame)
            }
        }
    }
}
