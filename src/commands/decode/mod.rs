//! `mt9v decode`

mod damage;
mod i2c;
pub(super) mod summary;
mod video;

use std::path::{Path, PathBuf};
use std::str::FromStr;

use anyhow::{Context, anyhow};
use clap::Args as _;
use mt9v_decode::capture::{self, Map, Radix};
use mt9v_sensors::{Link, Part};

use super::Outcome;
use crate::idle::Maker;

const EXAMPLES: &str = "Examples:
  mt9v decode wire.bits --link lvds10
  mt9v decode pins.csv --link parallel --map 'clk=PCLK,fv=!VSYNC,lv=HREF,data=D'
  mt9v decode bus.sr --link i2c --sensor mt9v034 > setup.ini";

/// Run the gateware on captured wires: write the frames, or say why there are none
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// CSV, VCD, FST or sigrok .sr; .656 or .bin (a byte a clock); .bits (the serial wire)
    capture: PathBuf,
    /// parallel, lvds8, lvds10, stereo, bt656, or i2c for a register script
    #[arg(long)]
    link: Wires,
    /// The image sensor [default: any that sends grey]
    #[arg(long, ignore_case = true, value_parser = crate::values::one_of(Part::ALL, Part::name))]
    sensor: Option<Part>,
    /// The folder for the frames and report.json, or for the script
    #[arg(long, value_name = "DIR", default_value = "out")]
    out: PathBuf,

    /// The channel of each wire (clk, fv, lv, data, valid, scl, sda); ! inverts it [default: usual names]
    #[arg(long, value_name = "WIRE=CHANNEL,..", help_heading = "Reading the capture")]
    map: Option<Map>,
    /// Take 8 or 10 bits from the top of the bus [default: as many as it has]
    #[arg(long, value_name = "8|10", value_parser = bits, help_heading = "Reading the capture")]
    bits: Option<u32>,
    /// hex, dec, oct or bin: for CSV numbers that do not show theirs
    #[arg(long, help_heading = "Reading the capture")]
    radix: Option<Radix>,
    /// Samples a second, such as 100e6 or 100MHz, for a capture that has no time
    #[arg(long, value_name = "HZ", value_parser = crate::values::rate, help_heading = "Reading the capture")]
    sample_rate: Option<f64>,

    #[command(flatten, next_help_heading = "Video")]
    video: video::Args,
    #[command(flatten, next_help_heading = "I2C")]
    i2c: i2c::Args,
}

#[derive(Clone, Copy)]
enum Wires {
    Video(Link),
    I2c,
}

impl FromStr for Wires {
    type Err = anyhow::Error;

    fn from_str(word: &str) -> anyhow::Result<Self> {
        if word.eq_ignore_ascii_case("i2c") {
            return Ok(Self::I2c);
        }
        word.parse().map(Self::Video).map_err(|unknown| anyhow!("{unknown}, i2c"))
    }
}

fn bits(text: &str) -> anyhow::Result<u32> {
    text.parse().ok().filter(|bits| [8, 10].contains(bits)).context("a bus has 8 or 10 bits")
}

fn cannot_read(capture: &Path) -> String {
    format!("cannot decode {}", capture.display())
}

impl Maker for Args {
    fn shaping_options(command: clap::Command) -> clap::Command {
        video::Args::augment_args(i2c::Args::augment_args(command))
    }

    fn product(&self) -> anyhow::Result<String> {
        match self.link {
            Wires::Video(link) => video::effect(self, link),
            Wires::I2c => Ok(format!("{:?}", self.i2c.address)),
        }
    }
}

impl Args {
    pub(crate) fn run(self) -> anyhow::Result<Outcome> {
        if capture::is_fst(&self.capture) {
            let failure = cannot_read(&self.capture);
            damage::end_with(format!("error: {failure}: it is not a whole FST file"));
        }
        match self.link {
            Wires::Video(link) => video::run(&self, link),
            Wires::I2c => i2c::run(&self),
        }
    }

    fn capture_options(&self) -> capture::Options {
        let mut options = capture::Options::default();
        options.map = self.map.clone().unwrap_or_default();
        options.bits = self.bits;
        options.radix = self.radix;
        options.sample_rate = self.sample_rate;
        options
    }
}
