//! `mt9v export`

mod options;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use anyhow::{Context, bail, ensure};
use clap::Args as _;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use mt9v_hdl::export::{Core, Export, FRONT_END};
use mt9v_hdl::sensor_model::SceneImage;
use mt9v_sensors::{Setup, Size};
use mt9v_sim::Image;

use self::options::{CoreArgs, FpgaArgs};
use super::Outcome;
use crate::idle::Maker;
use crate::images;
use crate::options::Line;
use crate::output::Folder;
use crate::setup::SetupArgs;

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
        let setup = self.setup_args().join(None)?;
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
        let setup_args = self.setup_args();
        if let Some(mhz) = setup_args.master_hz.map(|hz| f64::from(hz) / 1e6) {
            note!("note: the PLL cannot make the sensor's usual clock, so it gets {mhz:.3} MHz");
        }
        let setup = setup_args.setup(window)?;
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

    /// The sensor's options, with what the input and the family's PLL ask of it.
    fn setup_args(&self) -> SetupArgs {
        let (mut args, (_, target)) =
            (self.setup.behind(&self.fpga.input), self.core.options(&self.fpga));
        args.master_hz = target.and_then(|target| {
            let exact = args.clock_for_fps(|setup| target.plan(setup).ok());
            exact.or_else(|| target.other_master_hz(&args.plain()?))
        });
        args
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
