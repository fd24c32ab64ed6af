//! A board's recording of its wires, as a file that `decode` reads.

use std::fmt::Write;
use std::ops::ControlFlow;
use std::path::Path;

use anyhow::bail;
use mt9v_bsp::front_end::WayIn;
use mt9v_decode::{Decoder, Diagnosis, Mt9v012Serial, Options};
use mt9v_engine::Engine;
use mt9v_hdl::recorder::{SLOT_BITS, WORD_BITS};
use mt9v_sensors::{Receiver, Setup, Signals, Wire};

use super::findings::Findings;

/// The kinds of file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    Vcd,
    Bits,
    Bytes,
}

impl Form {
    /// The one that `decode` will take a file of this name for.
    pub(super) fn of_file(name: &str, wire: Wire) -> anyhow::Result<Self> {
        let extension = Path::new(name).extension().unwrap_or_default().to_ascii_lowercase();
        Ok(match extension.to_str().unwrap_or_default() {
            "bits" if wire.is_serial() => Self::Bits,
            "656" | "bin" if wire.has_timing_codes() => Self::Bytes,
            other @ ("bits" | "656" | "bin" | "sr" | "fst") => {
                bail!("--wires cannot save the {} link as .{other}: use .vcd", wire.link())
            }
            _ => Self::Vcd,
        })
    }
}

enum Samples {
    /// The wire's bits, the first in bit 0 of byte 0.
    Serial(Vec<u8>),
    /// For each clock: the lines at the edge that the camera takes, and at the edge after it.
    Bus { clocks: Vec<[u16; 2]>, data_lines: u32 },
}

pub(super) struct Recording {
    samples: Samples,
    /// Samples a second, or 0 if the clock had stopped.
    rate: f64,
    wire: Wire,
    /// What the camera expects of the sync lines.
    signals: Signals,
}

impl Recording {
    pub(super) fn new(words: Vec<u64>, findings: &Findings) -> Self {
        let expected = if findings.is_known { &findings.built } else { findings.sent() };
        let (wire, output) = (expected.wire(), expected.output());
        let slots = words.iter().flat_map(|word| [*word, word >> SLOT_BITS]);
        let (samples, in_a_word) = match wire.packet_bits() {
            Some(length) if findings.status.gateware.way_in == Some(WayIn::Deserializer) => {
                // The chip has taken the start and stop bits off, and has no payload while unlocked.
                let packets = slots.map(|slot| (slot >> 16 & 1) * ((slot & 0xFFFF) << 1 | 1));
                (serial(packets, length as usize), f64::from(2 * length) / 8.0)
            }
            Some(_) => (serial(words.iter().copied(), WORD_BITS), WORD_BITS as f64 / 8.0),
            None => {
                let clocks = slots.map(|it| [it, it >> 12].map(|lines| lines as u16 & 0xFFF));
                let has_bytes = output.bus_format.is_some_and(|it| it.clocks_per_pixel() == 2);
                let data_lines = if has_bytes || wire.has_timing_codes() { 8 } else { 10 };
                (Samples::Bus { clocks: clocks.collect(), data_lines }, 2.0)
            }
        };
        let rate = findings.word_hz.unwrap_or(0.0) * in_a_word;
        Self { samples, rate, wire, signals: output.signals }
    }

    /// The name and form that suit it best.
    pub(super) fn usual(&self) -> (&'static str, Form) {
        if self.wire.is_serial() { ("wires.bits", Form::Bits) } else { ("wires.vcd", Form::Vcd) }
    }

    /// Whether it is of a serial wire that never changes.
    pub(super) fn is_constant(&self) -> bool {
        let Samples::Serial(bytes) = &self.samples else { return false };
        [0, 0xFF].iter().any(|level| bytes.iter().all(|byte| byte == level))
    }

    pub(super) fn file(&self, form: Form) -> Vec<u8> {
        match (&self.samples, form) {
            (Samples::Serial(bytes), Form::Bits) => bytes.clone(),
            (Samples::Bus { clocks, .. }, Form::Bytes) => {
                clocks.iter().map(|[lines, _]| (lines >> 2) as u8).collect()
            }
            (Samples::Serial(bytes), _) => {
                let clocks = bytes.iter().map(|&byte| [byte.into(); 2]);
                self.vcd(&[("serial_data", 0, 8)], clocks)
            }
            (Samples::Bus { clocks, data_lines }, _) => {
                let wires = [("dout", 10 - data_lines, *data_lines), ("lv", 10, 1), ("fv", 11, 1)];
                self.vcd(
                    &wires[..if self.wire.has_sync_lines() { 3 } else { 1 }],
                    clocks.iter().copied(),
                )
            }
        }
    }

    /// Each of `wires` is a name, its lowest bit and its width. A sample is shown from a quarter of
    /// a period before the edge that took it.
    fn vcd(&self, wires: &[(&str, u32, u32)], clocks: impl Iterator<Item = [u16; 2]>) -> Vec<u8> {
        let quarter = if self.rate > 0.0 { (0.25e12 / self.rate).round() as u64 } else { 10_000 };
        let mut text = format!(
            "$version mt9v {} $end\n$timescale 1ps $end\n$scope module board $end\n\
             $var wire 1 ! clk $end\n",
            env!("CARGO_PKG_VERSION")
        );
        for (&(name, _, width), code) in wires.iter().zip('a'..) {
            let range = if width > 1 { format!(" [{}:0]", width - 1) } else { String::new() };
            let _ = writeln!(text, "$var wire {width} {code} {name}{range} $end");
        }
        text += "$upscope $end\n$enddefinitions $end\n#0\n0!\n";
        let mut before = None;
        for (lines, half) in clocks.flatten().zip(0..) {
            let _ = writeln!(text, "#{}", (2 * half + 1) * quarter);
            for (&(_, lowest, width), code) in wires.iter().zip('a'..) {
                let value = |lines: u16| lines >> lowest & ((1 << width) - 1);
                if before.map(value) != Some(value(lines)) {
                    let _ = writeln!(text, "b{:b} {code}", value(lines));
                }
            }
            let _ = writeln!(text, "#{}\n{}!", (2 * half + 2) * quarter, 1 - half % 2);
            before = Some(lines);
        }
        text.into_bytes()
    }

    /// The `--map` that undoes the inversions that the camera was built for.
    pub(super) fn map(&self) -> Option<String> {
        let inverted = [
            (self.signals.invert_frame_valid, "fv=!fv"),
            (self.signals.invert_line_valid, "lv=!lv"),
        ];
        let parts = Vec::from_iter(inverted.into_iter().filter(|it| it.0).map(|it| it.1));
        (self.wire.has_sync_lines() && !parts.is_empty()).then(|| parts.join(","))
    }

    /// Runs `decode` on it, as the link of `setup`. No size is asked for, as it holds a few rows.
    pub(super) fn diagnose(
        &self,
        setup: &Setup,
        engine: Engine,
    ) -> anyhow::Result<Option<Diagnosis>> {
        let (output, mut options) = (setup.output(), Options::new(setup.link()));
        options.engine = engine;
        options.capture.map = self.map().map(|map| map.parse()).transpose()?.unwrap_or_default();
        (options.line_valid, options.repeat) = (self.signals.line_valid, output.repeat);
        options.bus_format = output.bus_format.filter(|_| self.wire.has_sync_lines());
        options.interlaced = output.second_field.is_some();
        if self.wire.receiver() == Receiver::Counted {
            options.size = Some(output.size);
            options.mt9v012.insert(Mt9v012Serial::default()).blanking =
                output.timing.horizontal_blanking as u16;
        }

        let (folder, (name, form)) = (tempfile::tempdir()?, self.usual());
        let path = folder.path().join(name);
        std::fs::write(&path, self.file(form))?;
        let decoder = Decoder::open(&path, options)?;
        Ok(decoder.run(|_, _| ControlFlow::Continue(()))?.diagnose()?)
    }
}

/// Joins runs of `length` bits.
fn serial(runs: impl Iterator<Item = u64>, length: usize) -> Samples {
    let bits: Vec<_> =
        runs.flat_map(|run| (0..length).map(move |n| (run >> n & 1) as u8)).collect();
    let byte = |bits: &[u8]| bits.iter().rev().fold(0, |byte, bit| byte << 1 | bit);
    Samples::Serial(bits.chunks_exact(8).map(byte).collect())
}
