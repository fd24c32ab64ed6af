//! `mt9v export`

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, ensure};
use clap::Args as _;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use mt9v_hdl::camera::{CameraOptions, Pace};
use mt9v_hdl::export::{Core, Export, ExportOptions};
use mt9v_hdl::i2c::Speed;
use mt9v_hdl::sensor_model::SceneImage;
use mt9v_sensors::{Setup, Size};
use mt9v_sim::Image;

use super::Outcome;
use crate::idle::Maker;
use crate::options::Line;
use crate::output::Folder;
use crate::setup::SetupArgs;
use crate::{images, values};

/// Write cores as Verilog, with constraints, a port table and a FuseSoC file
#[derive(clap::Args)]
#[command(after_help = "Examples:
  mt9v export camera --sensor mt9v034 --link lvds10 --clock 50MHz --out rtl
  mt9v export sensor-model --sensor mt9v034 --link lvds10 --image scene.png --out sim
  mt9v export async-fifo --width 32 --depth 512 --name wide_fifo --out rtl")]
pub(crate) struct Args {
    /// The cores
    #[arg(value_name = "CORE", value_parser = cores(), ignore_case = true)]
    #[arg(required_unless_present = "all", conflicts_with = "all")]
    cores: Vec<Core>,
    /// Every core
    #[arg(long)]
    all: bool,
    /// The folder to write to
    #[arg(long, value_name = "DIR", default_value = "out")]
    out: PathBuf,
    /// A picture for sensor-model, one a frame in turn; for stereo, master then slave. A camera's
    /// window takes its size [default: a moving pattern]
    #[arg(long = "image", value_name = "FILE")]
    images: Vec<PathBuf>,
    #[command(flatten)]
    core: CoreArgs,
    #[command(flatten)]
    setup: SetupArgs,
}

#[derive(clap::Args)]
struct CoreArgs {
    /// The module's name, so that two copies of a core can live in one design
    #[arg(long, help_heading = "Core")]
    name: Option<String>,
    /// The bus's width: 8 or 10 [default: 10 for parallel-rx, 8 for BT.656]
    #[arg(long, help_heading = "Core")]
    bits: Option<usize>,
    /// Bits of the serial wire a clock: 1, 2, 4, 6 or 8 [default: 4]
    #[arg(long, value_name = "BITS", help_heading = "Core")]
    chunk: Option<usize>,
    /// The camera takes its serial link from an external deserializer
    #[arg(long, help_heading = "Core")]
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
    /// The I2C mode [default: fast]
    #[arg(long, value_name = "MODE", ignore_case = true, help_heading = "Core")]
    i2c: Option<I2cMode>,
    /// In snapshot and slave mode: frames a second, or 0 to leave them to the trigger input
    /// [default: as many as the sensor allows]
    #[arg(long, value_name = "HZ", value_parser = values::pace, help_heading = "Core")]
    trigger_rate: Option<Pace>,
}

impl CoreArgs {
    fn options(&self) -> ExportOptions {
        let mut options = ExportOptions::default();
        options.name = self.name.clone();
        options.bits = self.bits;
        options.chunk = self.chunk.unwrap_or(options.chunk);
        options.width = self.width.unwrap_or(options.width);
        options.sensors = self.sensors.unwrap_or(options.sensors);
        options.camera =
            CameraOptions::new(self.clock.unwrap_or(options.camera.sequencer.bus.clock_hz));
        options.camera.pace = self.trigger_rate.unwrap_or_default();
        options.camera.depth = self.depth.unwrap_or(options.camera.depth);
        options.camera.deserialized = self.deserialized;
        options.camera.sequencer.rom_words = self.rom_words;
        if self.i2c == Some(I2cMode::Standard) {
            options.camera.sequencer.bus.speed = Speed::Standard;
        }
        if let Some(limit) = self.stretch_limit {
            options.camera.sequencer.bus.stretch_limit = Duration::from_micros(limit);
        }
        options
    }
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum I2cMode {
    /// 100 kHz
    Standard,
    /// 400 kHz
    Fast,
}

fn cores() -> impl TypedValueParser<Value = Core> {
    let names = Core::ALL.iter().map(|core| PossibleValue::new(core.name()).help(core.summary()));
    PossibleValuesParser::new(names).try_map(|name| {
        Core::ALL
            .iter()
            .copied()
            .find(|core| core.name().eq_ignore_ascii_case(&name))
            .ok_or("no such core")
    })
}

/// The chosen cores, in memory.
#[derive(Default)]
struct Written {
    /// Each file's name and text.
    files: Vec<(String, String)>,
    /// Two cores may give the same one.
    warnings: BTreeSet<String>,
}

impl Maker for Args {
    fn shaping_options(command: clap::Command) -> clap::Command {
        SetupArgs::augment_args(CoreArgs::augment_args(command))
    }

    fn product(&self) -> anyhow::Result<String> {
        let files = self.write(&self.setup.join(None)?, &[], |_| String::new())?.files;
        Ok(files.into_iter().map(|(name, text)| name + &text).collect())
    }
}

impl Args {
    pub(crate) fn run(self, line: &Line) -> anyhow::Result<Outcome> {
        let images = match self.images.as_slice() {
            [] => Vec::new(),
            paths => images::load(paths, self.setup.sensor(), self.setup.link())?,
        };
        let setup = self.setup.setup((!images.is_empty()).then(|| images::window(&images)))?;
        // It makes one core alone, wherever it is written, and needs no set-up file.
        let command = |core| line.for_a_shell(&format!("mt9v export {core}"), &["out", "all"]);
        let Written { files, warnings } = self.write(&setup, &images, command)?;
        let link = setup.link();
        if self.cores.contains(&Core::LvdsRx) && !setup.wire().is_serial() {
            note!("note: {link} is no serial link, so lvds-rx is made for lvds10");
        }
        warnings.iter().for_each(|warning| note!("warning: {warning}"));

        let inputs: Vec<&Path> =
            self.images.iter().map(PathBuf::as_path).chain(self.setup.script()).collect();
        let mut folder = Folder::open(&self.out, &inputs)?;
        folder.write_all(files.iter().map(|(name, text)| (name.as_str(), text.as_bytes())))?;
        for (name, _) in files.iter().filter(|(name, _)| name.ends_with(".v")) {
            say!("{}", folder.path().join(name).display());
        }
        say!(
            "Beside each: its ports (.md), an instantiation (.veo), constraints and a FuseSoC file."
        );
        Ok(Outcome::Done)
    }

    fn chosen(&self) -> Vec<Core> {
        Core::ALL.iter().copied().filter(|core| self.all || self.cores.contains(core)).collect()
    }

    /// `command` gives what a core's headers say made it.
    fn write(
        &self,
        setup: &Setup,
        images: &[Image],
        command: impl Fn(Core) -> String,
    ) -> anyhow::Result<Written> {
        let (cores, mut options) = (self.chosen(), self.core.options());
        options.images.extend(images.iter().map(|image| {
            let size = Size::new(image.width(), image.height());
            SceneImage::from_fn(size, |x, y| image.rgb(x as i32, y as i32))
        }));
        ensure!(
            options.name.is_none() || cores.len() == 1,
            "--name names one module, so export one core with it"
        );
        let mut written = Written::default();
        for core in cores {
            let export = Export::new(core, setup, &options)
                .with_context(|| format!("cannot make {core}"))?;
            written.files.extend(export.files(&command(core))?);
            written.warnings.extend(export.warnings().iter().cloned());
        }
        Ok(written)
    }
}
