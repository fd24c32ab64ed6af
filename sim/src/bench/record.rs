//! Saves what reaches the gateware: the pins as a VCD file, or the bare wire.

use std::io::{self, BufWriter, Write};

use vcd::{IdCode, SimulationCommand, TimescaleUnit, Value};

use crate::faults::Wires;

/// Where a recording goes.
pub(super) type Sink = Box<dyn Write + Send>;

const SCALARS: [&str; 6] = ["scl", "sda", "pixclk", "fv", "lv", "led_out"];

/// The sensor's pins, in true time to the nearest nanosecond.
pub(super) struct Waves {
    writer: vcd::Writer<BufWriter<Sink>>,
    step_hz: u64,
    scalars: [IdCode; 6],
    dout: IdCode,
    /// What the file holds so far: the scalars, and DOUT.
    written: Option<([bool; 6], u16)>,
    lines_before: u16,
    led_out: bool,
}

impl Waves {
    pub(super) fn new(sink: Sink, sensor: &str, step_hz: u32) -> io::Result<Self> {
        let mut writer = vcd::Writer::new(BufWriter::with_capacity(1 << 16, sink));
        writer.version(concat!("mt9v ", env!("CARGO_PKG_VERSION")))?;
        writer.timescale(1, TimescaleUnit::NS)?;
        writer.add_module(sensor)?;
        let mut scalars = [IdCode::FIRST; 6];
        for (id, name) in scalars.iter_mut().zip(SCALARS) {
            *id = writer.add_wire(1, name)?;
        }
        let dout = writer.add_wire(10, "dout")?;
        writer.upscope()?;
        writer.enddefinitions()?;
        let step_hz = step_hz.into();
        Ok(Self { writer, step_hz, scalars, dout, written: None, lines_before: 0, led_out: false })
    }

    /// `bus` is the levels of SCL and SDA.
    pub(super) fn step(&mut self, step: u64, bus: [bool; 2], wires: &Wires) -> io::Result<()> {
        let (start, middle) = (self.nanoseconds(2 * step), self.nanoseconds(2 * step + 1));
        let ([first, second], lines) = (wires.pins.pixclk, wires.lines());
        self.led_out = wires.pins.led_out;
        if wires.late.is_some() {
            let early = wires.lines_at_edge(self.lines_before);
            let clock_before = self.written.is_some_and(|(scalars, _)| scalars[2]);
            self.change(start, bus, clock_before, early)?;
            self.change(start + 1, bus, first, early)?;
            self.change(start + 2, bus, first, lines)?;
        } else {
            self.change(start, bus, first, lines)?;
        }
        self.lines_before = lines;
        self.change(middle, bus, second, lines)
    }

    pub(super) fn finish(mut self, step: u64) -> io::Result<()> {
        self.writer.timestamp(self.nanoseconds(2 * step))?;
        self.writer.flush()
    }

    fn nanoseconds(&self, half_steps: u64) -> u64 {
        let rate = u128::from(2 * self.step_hz);
        ((u128::from(half_steps) * 1_000_000_000 + rate / 2) / rate) as u64
    }

    fn change(&mut self, time: u64, bus: [bool; 2], pixclk: bool, lines: u16) -> io::Result<()> {
        let [fv, lv] = [Wires::FRAME_VALID, Wires::LINE_VALID].map(|line| lines & line != 0);
        let (scalars, dout) = ([bus[0], bus[1], pixclk, fv, lv, self.led_out], lines & 0x3FF);
        let before = self.written.replace((scalars, dout));
        if before == self.written {
            return Ok(());
        }
        self.writer.timestamp(time)?;
        if before.is_none() {
            self.writer.begin(SimulationCommand::Dumpvars)?;
        }
        for (index, (id, level)) in self.scalars.into_iter().zip(scalars).enumerate() {
            if before.is_none_or(|(scalars, _)| scalars[index] != level) {
                self.writer.change_scalar(id, level)?;
            }
        }
        if before.is_none_or(|(_, before)| before != dout) {
            // No leading zeros: sigrok-cli 0.7.2 gives up at the first value of several digits.
            let digits =
                (0..=dout.max(1).ilog2()).rev().map(|bit| Value::from(dout >> bit & 1 != 0));
            self.writer.change_vector(self.dout, digits)?;
        }
        if before.is_none() { self.writer.end() } else { Ok(()) }
    }
}

/// Bits packed into bytes, first bit in bit 0: a `.bits` file, or with whole bytes a `.656` file.
pub(super) struct Bits {
    sink: BufWriter<Sink>,
    waiting: u64,
    count: u32,
}

impl Bits {
    pub(super) fn new(sink: Sink) -> Self {
        Self { sink: BufWriter::with_capacity(1 << 16, sink), waiting: 0, count: 0 }
    }

    pub(super) fn push(&mut self, bits: u32, count: u8) -> io::Result<()> {
        self.waiting |= u64::from(bits) << self.count;
        self.count += u32::from(count);
        let bytes = self.count / 8;
        self.sink.write_all(&self.waiting.to_le_bytes()[..bytes as usize])?;
        (self.waiting, self.count) = (self.waiting >> (8 * bytes), self.count % 8);
        Ok(())
    }

    /// Bits short of a byte are dropped: padding would be bits that the wire never carried.
    pub(super) fn finish(mut self) -> io::Result<()> {
        self.sink.flush()
    }
}
