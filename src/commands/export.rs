//! `mt9v export`

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, bail, ensure};
use clap::Args as _;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use mt9v_bsp::export::Target;
use mt9v_bsp::family::{self, FAMILIES, Family};
use mt9v_bsp::front_end::WayIn;
use mt9v_hdl::camera::{CameraOptions, Pace};
use mt9v_hdl::export::{Core, Export, ExportOptions, FRONT_END};
use mt9v_hdl::i2c::Speed;
use mt9v_hdl::sensor_model::SceneImage;
use mt9v_sensors::{Setup, Size};
use mt9v_sim::Image;

use super::Outcome;
use crate::idle::Maker;
use crate::input::InputArgs;
use crate::options::Line;
use crate::output::Folder;
use crate::setup::SetupArgs;
use crate::{images, values};

/// Write cores as Verilog, with constraints, a port table and a FuseSoC file
#[derive(clap::Args)]
#[command(after_help = "Examples:
  mt9v export camera --sensor mt9v034 --link lvds10 --clock 50MHz --out rtl
  mt9v export sensor-model --sensor mt9v034 --link lvds10 --image scene.png --out sim
  mt9v export camera --family xc7 --reference 125MHz --link stereo --out rtl
  mt9v export async-fifo --width 32 --depth 512 --name wide_fifo --out rtl")]
pub(crate) struct Args {
    /// The cores
    #[arg(value_name = "CORE", value_parser = cores(), ignore_case = true)]
    #[arg(required_unless_present = "all", conflicts_with = "all")]
    cores: Vec<Item>,
    /// Every core, and with --family the front end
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
    fpga: FpgaArgs,
    #[command(flatten, next_help_heading = None)]
    setup: SetupArgs,
}

/// What can be exported.
#[derive(Clone, Copy, PartialEq)]
enum Item {
    Core(Core),
    FrontEnd,
}

impl Item {
    fn all() -> impl Iterator<Item = Self> {
        Core::ALL.iter().copied().map(Self::Core).chain([Self::FrontEnd])
    }

    /// Its name, and what it is.
    fn title(self) -> (&'static str, &'static str) {
        match self {
            Self::Core(core) => (core.name(), core.summary()),
            Self::FrontEnd => FRONT_END,
        }
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "From the pins")]
struct FpgaArgs {
    /// Put this FPGA family's pads, clocks and SERDES inside a camera
    #[arg(long, value_name = "F", value_parser = families(), ignore_case = true)]
    #[arg(requires = "reference")]
    family: Option<&'static Family>,
    /// The clock that you give the family's PLL, such as 25MHz
    #[arg(long, value_name = "RATE", value_parser = values::clock, requires = "family")]
    reference: Option<u32>,
    #[command(flatten)]
    input: InputArgs,
}

fn families() -> impl TypedValueParser<Value = &'static Family> {
    let names = FAMILIES.iter().map(|it| PossibleValue::new(it.name()).help(it.to_string()));
    PossibleValuesParser::new(names).try_map(|name| family::named(&name))
}

#[derive(clap::Args)]
struct CoreArgs {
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
    fn options(&self, fpga: &FpgaArgs) -> (ExportOptions, Option<Target>) {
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

fn cores() -> impl TypedValueParser<Value = Item> {
    let names =
        Item::all().map(Item::title).map(|(name, help)| PossibleValue::new(name).help(help));
    PossibleValuesParser::new(names).try_map(|name| {
        Item::all().find(|item| item.title().0.eq_ignore_ascii_case(&name)).ok_or("no such core")
    })
}

/// The chosen cores, in memory.
#[derive(Default)]
struct Written {
    /// Each file's name and text.
    files: Vec<(String, String)>,
    /// Each core's Verilog file.
    modules: Vec<String>,
    /// Two cores may give the same one.
    warnings: BTreeSet<String>,
}

impl Maker for Args {
    fn shaping_options(command: clap::Command) -> clap::Command {
        SetupArgs::augment_args(FpgaArgs::augment_args(CoreArgs::augment_args(command)))
    }

    fn product(&self) -> anyhow::Result<String> {
        let setup = self.setup.behind(&self.fpga.input).join(None)?;
        let files = self.write(&setup, &[], |_| String::new())?.files;
        Ok(files.into_iter().map(|(name, text)| name + &text).collect())
    }
}

impl Args {
    pub(crate) fn run(self, line: &Line) -> anyhow::Result<Outcome> {
        let images = match self.images.as_slice() {
            [] => Vec::new(),
            paths => images::load(paths, self.setup.sensor(), self.setup.link())?,
        };
        let window = (!images.is_empty()).then(|| images::window(&images));
        let setup = self.setup.behind(&self.fpga.input).setup(window)?;
        // It makes one core alone, wherever it is written, and needs no set-up file.
        let command =
            |core: &str| line.for_a_shell(&format!("mt9v export {core}"), &["out", "all"]);
        let Written { files, modules, warnings } = self.write(&setup, &images, command)?;
        let link = setup.link();
        if self.cores.contains(&Item::Core(Core::LvdsRx)) && !setup.wire().is_serial() {
            note!("note: {link} is no serial link, so lvds-rx is made for lvds10");
        }
        warnings.iter().for_each(|warning| note!("warning: {warning}"));

        let inputs: Vec<&Path> =
            self.images.iter().map(PathBuf::as_path).chain(self.setup.script()).collect();
        let mut folder = Folder::open(&self.out, &inputs)?;
        folder.write_all(files.iter().map(|(name, text)| (name.as_str(), text.as_bytes())))?;
        for name in modules {
            say!("{}", folder.path().join(name).display());
        }
        say!(
            "Beside each: its ports (.md), an instantiation (.veo), constraints and a FuseSoC file."
        );
        Ok(Outcome::Done)
    }

    fn chosen(&self) -> Vec<Item> {
        let is_in_all = |item| self.all && (item != Item::FrontEnd || self.fpga.family.is_some());
        Item::all().filter(|&item| is_in_all(item) || self.cores.contains(&item)).collect()
    }

    /// `command` gives what a core's headers say made it.
    fn write(
        &self,
        setup: &Setup,
        images: &[Image],
        command: impl Fn(&str) -> String,
    ) -> anyhow::Result<Written> {
        let (items, (mut options, target)) = (self.chosen(), self.core.options(&self.fpga));
        options.images.extend(images.iter().map(|image| {
            let size = Size::new(image.width(), image.height());
            SceneImage::from_fn(size, |x, y| image.rgb(x as i32, y as i32))
        }));
        ensure!(
            options.name.is_none() || items.len() == 1,
            "--name names one module, so export one core with it"
        );
        let make = |item| -> anyhow::Result<Export> {
            Ok(match (item, &target) {
                (Item::Core(core), None) => Export::new(core, setup, &options)?,
                (Item::Core(core), Some(target)) => target.core(core, setup, &options)?,
                (Item::FrontEnd, Some(target)) => target.front_end(setup, &options)?,
                (Item::FrontEnd, None) => bail!("it needs --family and --reference"),
            })
        };
        let (mut written, mut has_pins) = (Written::default(), false);
        for item in items {
            let (name, _) = item.title();
            let export = make(item).with_context(|| format!("cannot make {name}"))?;
            let mut files = export.files(&command(name))?;
            written.modules.push(files[0].0.clone());
            // The models of a family's cells come with each core that has them.
            files.retain(|file| !written.files.contains(file));
            written.files.extend(files);
            written.warnings.extend(export.warnings().iter().cloned());
            has_pins |= item == Item::FrontEnd || export.has_link_side();
        }
        if target.is_some() && !has_pins {
            written.warnings.insert("--family puts pins only into a camera or front-end".into());
        }
        Ok(written)
    }
}
