//! `mt9v sim`

mod summary;

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::Context;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use indicatif::{ProgressBar, ProgressStyle};
use mt9v_decode::picture::Layout;
use mt9v_engine::Engine;
use mt9v_sensors::Setup;
use mt9v_sim::Fault;
use mt9v_sim::bench::{Bench, BenchOptions, Event};
use mt9v_sim::models::Skew;
use tempfile::NamedTempFile;

use super::Outcome;
use crate::changes::ChangeArgs;
use crate::idle::Maker;
use crate::images;
use crate::output::{Folder, FrameWriter, OutputArgs, unless_stopped};
use crate::setup::{SetupArgs, effect};
use summary::Summary;

const EXAMPLES: &str = "\
Examples:
  mt9v sim
  mt9v sim --sensor mt9v034 --link stereo --image left.png --image right.png
  mt9v sim --link parallel --script camera.cfg --vcd pins.vcd
  mt9v sim --fault slip --seed 7";

/// Run the gateware against a model of the sensor, and write the frames that come out
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// A PNG, PGM, JPEG, BMP or TIFF file to look at; several are shown one a frame in turn (for
    /// stereo: master, then slave) [default: a drawn scene]
    #[arg(long = "image", value_name = "FILE")]
    images: Vec<PathBuf>,

    /// Frames to run, or 0 for no end; two fields are one frame [default: one for each image, and
    /// at least 2 with --fault, --standby or --switch-context]
    #[arg(long, value_name = "N")]
    frames: Option<u32>,

    /// rust needs nothing installed; verilator is far faster; auto takes it when it is there
    #[arg(long, value_name = "E", default_value = "auto", ignore_case = true)]
    #[arg(value_parser = engine_parser())]
    engine: Engine,

    #[command(flatten)]
    output: OutputArgs,

    /// Save the sensor's pins as a VCD file
    #[arg(long, value_name = "FILE")]
    vcd: Option<PathBuf>,

    /// Save the serial wire as a .bits file, or BT.656 as a .656 file
    #[arg(long, value_name = "FILE")]
    wire: Option<PathBuf>,

    /// Inject a fault into the bring-up or the first frame
    #[arg(long, value_name = "NAME", value_parser = fault_parser(|_| true), ignore_case = true)]
    fault: Option<Fault>,

    /// Chooses where the fault strikes
    #[arg(long, value_name = "N", default_value_t = 0, requires = "fault")]
    seed: u64,

    /// The stereo pair's skew, in delay elements and packets; the search cures -7 to 7 and 0 to 3
    /// [default: -1,0]
    #[arg(long, value_name = "DELAY,LATENCY", value_parser = parse_skew, allow_hyphen_values = true)]
    skew: Option<Skew>,

    /// Put the sensor in standby after each frame
    #[arg(long)]
    standby: bool,

    /// Switch the sensor to its other context after each frame
    #[arg(long, conflicts_with = "set")]
    switch_context: bool,

    #[command(flatten)]
    changes: ChangeArgs,

    /// The longest that the bring-up may take, in seconds of sensor time
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = crate::values::seconds)]
    bring_up_limit: Duration,

    /// In snapshot and slave mode: frames a second, or 0 to leave them to --trigger-pulses
    /// [default: as many as the sensor allows]
    #[arg(long, value_name = "HZ", value_parser = crate::values::pace)]
    trigger_rate: Option<mt9v_hdl::camera::Pace>,

    #[command(flatten)]
    setup: SetupArgs,

    #[command(flatten)]
    surroundings: crate::surroundings::SurroundingsArgs,
}

impl Maker for Args {
    fn shaping_options(command: clap::Command) -> clap::Command {
        <SetupArgs as clap::Args>::augment_args(command)
    }

    fn product(&self) -> anyhow::Result<String> {
        Ok(effect(&self.setup.join(None)?))
    }
}

impl Args {
    pub(crate) fn run(self) -> anyhow::Result<Outcome> {
        let (sensor, link) = (self.setup.sensor(), self.setup.link());
        sensor.check_link(link)?;
        anyhow::ensure!(
            self.skew.is_none() || link.wire().is_stereo(),
            "--skew needs --link stereo"
        );
        anyhow::ensure!(
            self.vcd.is_none() || self.vcd != self.wire,
            "--vcd and --wire name the same file"
        );
        let images = images::load(&self.images, sensor, link)?;
        let setup = self.setup.setup(Some(images::window(&images)))?;
        let options = self.options(images.len().div_ceil(link.wire().sides() as usize))?;
        self.changes.check(Some(&setup), options.frames)?;

        let inputs: Vec<_> =
            self.images.iter().map(PathBuf::as_path).chain(self.setup.script()).collect();
        let mut frames = self.output.open(&inputs)?;
        let vcd = self.vcd.as_deref().map(|path| Recording::open(path, &inputs)).transpose()?;
        let wire = self.wire.as_deref().map(|path| Recording::open(path, &inputs)).transpose()?;

        let bar = progress_bar(options.frames.checked_mul(rows_per_frame(&setup)));
        let mut bench = unless_stopped(Bench::new(&setup, &images, &options))?;
        vcd.as_ref().map(|vcd| anyhow::Ok(bench.record_waves(vcd.draft.reopen()?)?)).transpose()?;
        wire.as_ref()
            .map(|wire| anyhow::Ok(bench.record_wire(wire.draft.reopen()?)?))
            .transpose()?;

        let mut summary = Summary::new(&setup, &options, bench.engine());
        let ran = take_frames(&mut bench, &setup, &self.changes, &mut frames, &mut summary, &bar);
        bar.finish_and_clear();
        summary.report(&mut frames)?;
        if let Err(error) = ran {
            // As on a full disk: the user still needs to know what came.
            summary.print(&frames, &[]);
            return Err(error);
        }

        bench.finish()?;
        let written = frames.finish()?;
        [vcd, wire].into_iter().flatten().try_for_each(Recording::commit)?;
        summary.print(&frames, &[("waves", &self.vcd), ("wire", &self.wire)]);
        Ok(if summary.is_sound(&frames) { written } else { Outcome::Fault })
    }

    fn options(&self, images: usize) -> anyhow::Result<BenchOptions> {
        let needs_two = self.fault.is_some() || self.standby || self.switch_context;
        let mut options = BenchOptions::default();
        options.engine = self.engine;
        let usual = (images as u64).max(1 + u64::from(needs_two)).max(self.changes.least_frames());
        options.frames = self.output.frames(self.frames)?.unwrap_or(usual);
        options.fault = self.fault;
        options.seed = self.seed;
        options.skew = self.skew.unwrap_or_default();
        options.standby = self.standby;
        options.switch_context = self.switch_context;
        options.bring_up_limit = self.bring_up_limit;
        options.pace = self.trigger_rate.unwrap_or_default();
        (options.pulses, options.light) = (self.surroundings.pulses(), self.surroundings.light());
        options.no_led_out = self.surroundings.no_led_out;
        Ok(options)
    }
}

/// Runs the bench to its end, or until the user stops it.
fn take_frames(
    bench: &mut Bench,
    setup: &Setup,
    changes: &ChangeArgs,
    frames: &mut FrameWriter,
    summary: &mut Summary,
    bar: &ProgressBar,
) -> anyhow::Result<()> {
    let (mut rows, mut changed_at) = (0, None);
    let fields = 1 + usize::from(setup.output().second_field.is_some());
    bar.set_message("bring-up");
    while let Some(event) = bench.advance()?.filter(|_| !frames.is_stopped()) {
        match &event {
            Event::BroughtUp(_) => bar.set_message("frames"),
            Event::Frame { frame, .. } => {
                bar.suspend(|| frames.write(frame, Layout::of(bench.output(), setup.link())))?;
                rows += frame.height;
            }
            Event::Edge { time } => frames.events(&[*time], 0)?,
            _ => {}
        }
        let is_due = matches!(event, Event::BroughtUp(_) | Event::Frame { .. });
        summary.add(event, bench.time(), frames)?;
        let taken = (frames.tally().all / fields) as u64;
        if is_due && changed_at.replace(taken) != Some(taken) {
            bar.suspend(|| changes.make(taken, frames, |due| Ok(bench.set(due)?)))?;
        }
        bar.set_position((rows + bench.rows_received()) as u64);
    }
    Ok(())
}

/// A file that grows during the run, and takes its name at the end.
struct Recording {
    folder: Folder,
    name: String,
    draft: NamedTempFile,
}

impl Recording {
    fn open(path: &Path, inputs: &[&Path]) -> anyhow::Result<Self> {
        let (folder, name) = Folder::around(path, inputs)?;
        Ok(Self { draft: folder.draft()?, folder, name })
    }

    fn commit(mut self) -> anyhow::Result<()> {
        self.folder.commit(&self.name, self.draft)
    }
}

fn rows_per_frame(setup: &Setup) -> u64 {
    let output = setup.output();
    (output.size.height + output.second_field.map_or(0, |field| field.height)).into()
}

/// It shows only on a terminal. The first Verilator run of a set-up spends seconds compiling.
fn progress_bar(rows: Option<u64>) -> ProgressBar {
    let template = match rows {
        Some(_) => "{spinner} {msg:9} {bar:32.cyan/blue} {pos}/{len} rows",
        None => "{spinner} {msg:9} {pos} rows",
    };
    let style =
        ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
    let bar = ProgressBar::new(rows.unwrap_or(0)).with_style(style).with_message("building");
    if !bar.is_hidden() {
        bar.enable_steady_tick(Duration::from_millis(120));
    }
    bar.with_finish(indicatif::ProgressFinish::AndClear)
}

fn engine_parser() -> impl TypedValueParser<Value = Engine> {
    PossibleValuesParser::new(Engine::ALL.iter().map(|engine| engine.name()))
        .try_map(|name| name.parse::<Engine>())
}

/// Takes the faults that are `offered`.
pub(super) fn fault_parser(offered: fn(Fault) -> bool) -> impl TypedValueParser<Value = Fault> {
    let value = |fault: &Fault| PossibleValue::new(fault.name()).help(fault.description());
    PossibleValuesParser::new(Fault::ALL.iter().filter(|it| offered(**it)).map(value))
        .try_map(|name| name.parse::<Fault>())
}

fn parse_skew(text: &str) -> anyhow::Result<Skew> {
    let (delay, latency) = text.split_once(',').unwrap_or((text, "0"));
    let skew = delay.trim().parse().ok().zip(latency.trim().parse().ok());
    let (delay, latency) = skew.context("it is two small numbers, such as -2,1")?;
    Ok(Skew { delay, latency })
}
