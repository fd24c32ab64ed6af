//! The options that choose a sensor, a link, settings and a script.

use std::path::{Path, PathBuf};

use mt9v_bsp::BoardOptions;
use mt9v_bsp::boards::Choices;
use mt9v_bsp::front_end::{Plan, WayIn};
use mt9v_sensors::script::{Radix, ReadOptions, Script};
use mt9v_sensors::{Link, Part, Setup, Size, Window};

use crate::boards::{BoardName, WiringArgs};
use crate::input::InputArgs;
use crate::settings::SettingsArgs;
use crate::values::one_of;

#[derive(clap::Args, Clone, Debug)]
pub(crate) struct SetupArgs {
    /// The image sensor [default: mt9v034; mt9v138 with --link bt656]
    #[arg(long, value_name = "S", ignore_case = true)]
    #[arg(value_parser = one_of(Part::ALL, Part::name))]
    sensor: Option<Part>,

    /// How pixels leave it [default: lvds10; parallel on the mt9v012; bt656 on the mt9v138]
    #[arg(long, value_name = "L", ignore_case = true, value_parser = one_of(Link::ALL, Link::name))]
    link: Option<Link>,

    /// A register script to run after the settings; see `mt9v script --help`
    #[arg(long, value_name = "FILE")]
    script: Option<PathBuf>,

    #[command(flatten)]
    reading: ReadingArgs,

    #[command(flatten)]
    settings: SettingsArgs,

    /// What the FPGA's front end asks of the sensor.
    #[arg(skip)]
    shift_clock: bool,
    #[arg(skip)]
    pub(crate) master_hz: Option<u32>,
}

impl SetupArgs {
    pub(crate) fn sensor(&self) -> Part {
        self.sensor.unwrap_or(Part::default_for(self.link))
    }

    pub(crate) fn script(&self) -> Option<&Path> {
        self.script.as_deref()
    }

    pub(crate) fn link(&self) -> Link {
        self.link.unwrap_or(self.sensor().links()[0])
    }

    /// These options, with what `input` needs of the sensor.
    pub(crate) fn behind(&self, input: &InputArgs) -> Self {
        let shift_clock = input.options().forwarded && self.link().wire().is_serial();
        Self { shift_clock, ..self.clone() }
    }

    /// The clock that a front end's PLL really gives the sensor, if `--fps` has to allow for it.
    pub(crate) fn clock_for_fps(&self, plan: impl FnOnce(&Setup) -> Option<Plan>) -> Option<u32> {
        let mut settings = self.settings.settings(None).ok()?;
        settings.context.fps.take().filter(|_| settings.master_hz.is_none())?;
        settings.shift_clock = self.shift_clock;
        let setup = Setup::of_part(self.sensor(), Some(self.link()), &settings, None).ok()?;
        let plan = plan(&setup).filter(|plan| plan.way_in != Some(WayIn::Oversampled))?;
        Some(plan.master_hz).filter(|&hz| hz != setup.output().timing.master_hz)
    }

    /// These options, with what the board's input and PLL ask of the sensor.
    pub(crate) fn on(&self, board: BoardName, wiring: &WiringArgs) -> Self {
        let args = self.behind(&wiring.input);
        let mut options = BoardOptions::default();
        options.front_end = wiring.input.options();
        let top =
            |setup: &_| board.board().ok()?.top_level(setup, &options, &Choices::default()).ok();
        Self { master_hz: args.clock_for_fps(|setup| Some(top(setup)?.plan)), ..args }
    }

    /// The set-up with no script, which may come from a pipe and so can be read only once.
    pub(crate) fn plain(&self) -> Option<Setup> {
        let reading = ReadingArgs { section: None, radix: None };
        Self { script: None, reading, ..self.clone() }.join(None).ok()
    }

    /// Joins the options, and prints the warnings. Unless the user chose a window, it takes the
    /// size of `image`.
    pub(crate) fn setup(&self, image: Option<Size>) -> anyhow::Result<Setup> {
        let (sensor, link) = (self.sensor(), self.link());
        let window = image.and_then(|size| sensor.window_for(link, size));
        if let Some((image, Window { size, .. })) = image.zip(window)
            && (size.width > image.width || size.height > image.height)
        {
            note!(
                "note: the {sensor} has no window of {image}, so black fills the image up to {size}"
            );
        }
        let setup = self.join(window)?;
        setup.warnings().iter().for_each(|warning| note!("warning: {warning}"));
        Ok(setup)
    }

    /// Joins the options, and prints nothing.
    pub(crate) fn join(&self, default_window: Option<Window>) -> anyhow::Result<Setup> {
        let ReadingArgs { section, radix } = &self.reading;
        anyhow::ensure!(
            self.script.is_some() || (section.is_none() && radix.is_none()),
            "--section and --radix need a --script"
        );
        let sensor = self.sensor();
        let script = self.script().map(|path| self.reading.read(path, sensor)).transpose()?;
        let mut settings = self.settings.settings(default_window)?;
        settings.shift_clock = self.shift_clock;
        settings.master_hz = settings.master_hz.or(self.master_hz);
        Ok(Setup::of_part(sensor, Some(self.link()), &settings, script.as_ref())?)
    }
}

/// All that a set-up does to the sensor and its wires, as text to compare.
pub(crate) fn effect(setup: &Setup) -> String {
    format!("{}{:?}", setup.program(), setup.output())
}

/// How to read a script.
#[derive(clap::Args, Clone, Debug)]
pub(crate) struct ReadingArgs {
    /// The script's preset, section, table or function to run
    #[arg(long, value_name = "NAME")]
    section: Option<String>,

    /// The base of the script's numbers that do not show their own
    #[arg(long, ignore_case = true, value_parser = one_of(Radix::ALL, Radix::name))]
    radix: Option<Radix>,
}

impl ReadingArgs {
    pub(crate) fn read(&self, path: &Path, sensor: Part) -> anyhow::Result<Script> {
        let mut options = ReadOptions::default();
        (options.section, options.radix) = (self.section.clone(), self.radix);
        Ok(Script::read_for(path, sensor, &options)?)
    }
}
