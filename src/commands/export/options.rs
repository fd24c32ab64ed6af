//! The options of `export` that shape the cores and choose an FPGA.

use std::time::Duration;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use mt9v_bsp::export::Target;
use mt9v_bsp::family::{self, FAMILIES, Family};
use mt9v_bsp::front_end::WayIn;
use mt9v_hdl::camera::{CameraOptions, Pace};
use mt9v_hdl::export::ExportOptions;
use mt9v_hdl::i2c::Speed;

use crate::input::InputArgs;
use crate::values;

#[derive(clap::Args)]
#[command(next_help_heading = "From the pins")]
pub(super) struct FpgaArgs {
    /// Put this FPGA family's pads, clocks and SERDES inside a camera
    #[arg(long, value_name = "F", value_parser = families(), ignore_case = true)]
    #[arg(requires = "reference")]
    pub(super) family: Option<&'static Family>,
    /// The clock that you give the family's PLL, such as 25MHz
    #[arg(long, value_name = "RATE", value_parser = values::clock, requires = "family")]
    reference: Option<u32>,
    #[command(flatten)]
    pub(super) input: InputArgs,
}

fn families() -> impl TypedValueParser<Value = &'static Family> {
    let names = FAMILIES.iter().map(|it| PossibleValue::new(it.name()).help(it.to_string()));
    PossibleValuesParser::new(names).try_map(|name| family::named(&name))
}

#[derive(clap::Args)]
pub(super) struct CoreArgs {
    /// The module's name, so that two copies of a core can live in one design
    #[arg(long, help_heading = "Core")]
    name: Option<String>,
    /// The bus's width: 8 or 10 [default: 10 for parallel-rx, 8 for BT.656]
    #[arg(long, help_heading = "Core")]
    bits: Option<usize>,
    /// Bits of the serial wire a clock: 1, 2, 4, 6 or 8 [default: 4, or the family's]
    #[arg(long, value_name = "BITS", help_heading = "Core")]
    chunk: Option<usize>,
    /// The same as --input deserializer
    #[arg(long, conflicts_with = "input", help_heading = "Core")]
    deserialized: bool,
    /// Bits in a word of async-fifo, up to 64 [default: 18]
    #[arg(long, value_name = "BITS", help_heading = "Core")]
    width: Option<usize>,
    /// Words in a FIFO: a power of two from 16 to 65536 [default: 1024]
    #[arg(long, value_name = "WORDS", help_heading = "Core")]
    depth: Option<usize>,
    /// The frequency of the core's clock, such as 27MHz [default: 100MHz]
    #[arg(long, value_name = "RATE", value_parser = values::clock, help_heading = "Core")]
    clock: Option<u32>,
    /// How long a slave may stretch SCL, in microseconds [default: 100000]
    #[arg(long, value_name = "US", help_heading = "Core")]
    stretch_limit: Option<u64>,
    /// Words in the sequencer's ROM: a power of two [default: the program, and room to spare]
    #[arg(long, value_name = "WORDS", help_heading = "Core")]
    rom_words: Option<usize>,
    /// Sensors that the trigger core drives: 1, 2, 4 or 8 [default: 1]
    #[arg(long, value_name = "N", help_heading = "Core")]
    sensors: Option<usize>,
    /// Taps in a turn of eye-trainer's delay line, from 8 to 255 [default: 125]
    #[arg(long, value_name = "N", help_heading = "Core")]
    taps: Option<usize>,
    /// The I2C mode [default: fast]
    #[arg(long, value_name = "MODE", ignore_case = true, help_heading = "Core")]
    i2c: Option<I2cMode>,
    /// In snapshot and slave mode: frames a second, or 0 to leave them to the trigger input
    /// [default: as many as the sensor allows]
    #[arg(long, value_name = "HZ", value_parser = values::pace, help_heading = "Core")]
    trigger_rate: Option<Pace>,
    /// The latest events that a timekeeper keeps: a power of two [default: 256]
    #[arg(long, value_name = "N", help_heading = "Core")]
    events: Option<usize>,
    /// Take a frame's exposure from LED_OUT alone, which makes a timekeeper smaller
    #[arg(long, help_heading = "Core")]
    led_out_only: bool,
}

impl CoreArgs {
    /// The cores' options, and the FPGA that they are for.
    pub(super) fn options(&self, fpga: &FpgaArgs) -> (ExportOptions, Option<Target>) {
        let mut front_end = fpga.input.options();
        if self.deserialized {
            front_end.way_in = WayIn::Deserializer;
        }
        let mut target = fpga.family.zip(fpga.reference).map(|(it, hz)| Target::new(it, hz));
        target.iter_mut().for_each(|target| target.front_end = front_end);

        let mut options = ExportOptions::default();
        options.name = self.name.clone();
        options.bits = self.bits;
        options.chunk = self.chunk.or(fpga.family.map(Family::chunk)).unwrap_or(options.chunk);
        options.width = self.width.unwrap_or(options.width);
        options.sensors = self.sensors.unwrap_or(options.sensors);
        options.taps = self.taps.unwrap_or(options.taps);
        options.swap_polarity = front_end.swap_polarity;
        options.camera =
            CameraOptions::new(self.clock.unwrap_or(options.camera.sequencer.bus.clock_hz));
        options.camera.pace = self.trigger_rate.unwrap_or_default();
        options.time.events = self.events.unwrap_or(options.time.events);
        options.time.derive = !self.led_out_only;
        options.camera.depth = self.depth.unwrap_or(options.camera.depth);
        options.camera.deserialized = front_end.way_in == WayIn::Deserializer;
        options.camera.sequencer.rom_words = self.rom_words;
        if self.i2c == Some(I2cMode::Standard) {
            options.camera.sequencer.bus.speed = Speed::Standard;
        }
        if let Some(limit) = self.stretch_limit {
            options.camera.sequencer.bus.stretch_limit = Duration::from_micros(limit);
        }
        (options, target)
    }
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum I2cMode {
    /// 100 kHz
    Standard,
    /// 400 kHz
    Fast,
}
