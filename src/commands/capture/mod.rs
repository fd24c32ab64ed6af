//! `mt9v capture`

mod access;
pub(super) mod bring_up;
mod doctor;
mod ending;
mod run;
mod self_test;
pub(super) mod timing;

use std::path::PathBuf;
use std::time::Duration;

use anyhow::ensure;
use indicatif::ProgressBar;
use mt9v_bsp::boards::Choices;
use mt9v_bsp::host::{Edges, Losses, Transport};
use mt9v_engine::Engine;
use mt9v_sensors::{Setup, Size};
use mt9v_sim::board::simulate_with;
use mt9v_sim::{Fault, Image, models};

use self::access::Access;
use self::doctor::{Doctor, DoctorArgs};
use self::run::Run;
pub(super) use self::run::frame_limit;
use self::timing::Timing;
use super::Outcome;
use crate::boards::{BoardName, WiringArgs, warn};
use crate::changes::ChangeArgs;
use crate::idle::Maker;
use crate::images;
use crate::output::{OutputArgs, unless_stopped};
use crate::setup::{SetupArgs, effect};
use crate::surroundings::SurroundingsArgs;

/// The least that a real sensor is given for a frame, as its set-up may not be known.
pub(super) const FRAME_LIMIT: Duration = Duration::from_secs(5);

/// The corner of the drawn scene that the rust engine is given.
const TINY_SCENE: Size = Size::new(64, 16);

/// Take frames from a board, real or simulated
///
/// A real board says itself which sensor, link and pixel format it was built for.
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  mt9v capture --board ulx3s --simulate\n  \
    mt9v capture --board ulx3s --frames 10 --set gain=2@5 --read 0xBB")]
pub(crate) struct Args {
    /// The board
    #[arg(long, ignore_case = true)]
    board: BoardName,
    /// How many frames to take, or 0 for no end; two fields are one frame [default: 1, or one for
    /// each image]
    #[arg(long, value_name = "N")]
    frames: Option<u32>,
    /// Stop after this long, and keep what has come
    #[arg(long, value_name = "SECONDS", value_parser = crate::values::seconds, alias = "timeout")]
    time_limit: Option<Duration>,
    #[command(flatten)]
    changes: ChangeArgs,
    /// Write a register, first or after N frames
    #[arg(long, value_name = "REGISTER=VALUE[@N]", value_parser = Access::write)]
    write: Vec<Access>,
    /// Read a register, first or after N frames; after any writes that are due then
    #[arg(long, value_name = "REGISTER[@N]", value_parser = Access::read)]
    read: Vec<Access>,
    /// The longest that the bring-up may take, in seconds [default: 10, and all that its steps may
    /// wait]
    #[arg(long, value_name = "SECONDS", value_parser = crate::values::seconds)]
    bring_up_limit: Option<Duration>,
    /// Which edges on the pin event_in are stamped [default: rising]
    #[arg(long, value_name = "EDGES", ignore_case = true, value_parser = timing::edges_parser())]
    event_edges: Option<Edges>,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    doctor: DoctorArgs,
    #[command(flatten)]
    setup: SetupArgs,
    #[command(flatten)]
    connection: Connection,
    #[command(flatten)]
    simulated: SimulatedArgs,
    #[command(flatten)]
    surroundings: SurroundingsArgs,
    #[command(flatten)]
    wiring: WiringArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "A real board")]
struct Connection {
    /// Its IPv4 address, serial port or serial number [default: the only board on USB]
    #[arg(long, conflicts_with = "simulate")]
    port: Option<String>,
    /// Load this bitstream first
    #[arg(long, value_name = "FILE", conflicts_with = "simulate")]
    bitstream: Option<PathBuf>,
    /// The serial port's rate, as given to `build` [default: its fastest; simulated, a bit a clock]
    #[arg(long)]
    baud: Option<u32>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "A simulated board")]
struct SimulatedArgs {
    /// Simulate the board's top level and the sensor
    #[arg(long)]
    simulate: bool,
    /// What the sensor sees, one a frame in turn; for stereo, master then slave
    #[arg(long, value_name = "FILE")]
    image: Vec<PathBuf>,
    /// rust, verilator or auto
    #[arg(long, default_value = "auto")]
    engine: Engine,
    /// Leave the sensor's connector empty
    #[arg(long)]
    unplugged: bool,
    /// Make a mistake in the wiring, which stays
    #[arg(long, value_name = "NAME", ignore_case = true)]
    #[arg(conflicts_with_all = ["unplugged", "self_test"])]
    #[arg(value_parser = super::sim::fault_parser(Fault::can_last))]
    fault: Option<Fault>,
}

impl Maker for Args {
    fn shaping_options(command: clap::Command) -> clap::Command {
        use clap::Args;
        SetupArgs::augment_args(WiringArgs::augment_args(command)).arg(clap::Arg::new("baud"))
    }

    /// A real board is wired as it was built, whatever the options say.
    fn product(&self) -> anyhow::Result<String> {
        let setup = self.setup.on(self.board, &self.wiring).join(None)?;
        let wiring = self.simulated.simulate.then(|| self.wiring.options()).transpose()?;
        let project =
            self.board.board()?.project(&setup, &wiring.unwrap_or_default(), &self.choices())?;
        Ok(format!("{:?}{:?}{}", project.files(), self.timing().changes, self.wiring.self_test))
    }

    fn outline(&self) -> anyhow::Result<String> {
        Ok(effect(&self.setup.join(None)?))
    }
}

impl Args {
    pub(crate) fn run(self) -> anyhow::Result<Outcome> {
        let SimulatedArgs { simulate, image, engine, unplugged, fault } = &self.simulated;
        ensure!(
            *simulate || (image.is_empty() && !unplugged && *engine == Engine::Auto),
            "--image, --engine and --unplugged need --simulate"
        );
        ensure!(*simulate || fault.is_none(), "--fault needs --simulate");
        ensure!(
            *simulate || self.surroundings == SurroundingsArgs::default(),
            "--imu-rate, --trigger-pulses, --light, --brightness and --no-led-out need --simulate"
        );
        let has_scene = !image.is_empty() || self.surroundings != SurroundingsArgs::default();
        if self.wiring.self_test && has_scene {
            note!("warning: images, light and pulses do not reach a self-test, which uses no pin");
        }
        let images_a_frame = self.setup.link().wire().sides();
        let usual = (image.len() as u32 / images_a_frame).max(1);
        let frames = self
            .output
            .frames(self.frames)?
            .unwrap_or(self.changes.least_frames().max(usual.into()));
        let accesses = [&self.write[..], &self.read].concat();
        let last = accesses.iter().map(|access| access.after_frames).max().unwrap_or(0);
        ensure!(
            u64::from(last) <= frames,
            "an access is due after {last} frames, but --frames is {frames}"
        );
        let load = || images::load(image, self.setup.sensor(), self.setup.link());
        let images = simulate.then(load).transpose()?;
        let is_slow = *simulate && engine.resolve() == Engine::Rust;
        if is_slow {
            note!("note: the rust engine takes minutes for a tiny frame; Verilator is far faster");
        }
        let tiny = (is_slow && image.is_empty()).then_some(TINY_SCENE);
        let setup = self
            .setup
            .on(self.board, &self.wiring)
            .setup(tiny.or(images.as_deref().map(images::window)))?;

        self.changes.check(simulate.then_some(&setup), frames)?;

        let board = self.board.board()?;
        warn(board.warnings(&self.choices()));

        let inputs = image.iter().chain(&self.wiring.pins).chain(&self.connection.bitstream);
        let inputs: Vec<_> = inputs.map(PathBuf::as_path).chain(self.setup.script()).collect();
        let writer = self.output.open(&inputs)?;
        let doctor = Doctor::new(&self.doctor, &setup, *engine, &inputs)?;
        let least = if *simulate { Duration::ZERO } else { FRAME_LIMIT };
        let frame_limit = least.max(run::frame_limit(&setup));
        let bring_up_limit = self.bring_up_limit.unwrap_or_else(|| bring_up::limit(&setup));
        let progress = match frames {
            OutputArgs::ENDLESS => ProgressBar::new_spinner(),
            frames => ProgressBar::new(frames),
        };
        let timing = self.timing();
        let mut run = Run {
            setup: &setup,
            frames,
            accesses,
            performed: Vec::new(),
            changes: &self.changes,
            is_known: *simulate,
            timing,
            self_test: None,
            frame_limit,
            losses: Losses::default(),
            writer,
            progress,
            doctor,
        };
        let transport = match images {
            Some(images) => unless_stopped(self.simulate(&setup, &images)),
            None => board.open(&self.choices()).map_err(Into::into),
        };
        let result = transport.and_then(|transport| {
            run.over(transport, self.time_limit.unwrap_or(Duration::MAX), |run, session| {
                run.detect_self_test(session, self.wiring.self_test, board.streams())?;
                run.capture(session, bring_up_limit)
            })
        });
        run.finish(result)
    }

    fn timing(&self) -> Timing {
        let (edges, pulses) = (self.event_edges, self.surroundings.trigger_pulses);
        if !self.simulated.simulate {
            return Timing { changes: self.wiring.timing, edges, outside_wait: timing::FOR_EVER };
        }
        let outside_wait = Duration::from_secs_f64(pulses.map_or(0.0, f64::recip));
        Timing { edges, outside_wait, ..Timing::default() }
    }

    fn choices(&self) -> Choices {
        let Connection { port, bitstream, baud } = &self.connection;
        let mut choices = Choices::default();
        (choices.port, choices.bitstream, choices.baud) = (port.clone(), bitstream.clone(), *baud);
        choices
    }

    fn simulate(&self, setup: &Setup, images: &[Image]) -> anyhow::Result<Box<dyn Transport>> {
        let SimulatedArgs { engine, unplugged, fault, .. } = self.simulated;
        let (board, options) = (self.board.board()?, self.wiring.options()?);
        let (mut wiring, pulses) = (models::Wiring::of(setup), self.surroundings.pulses());
        (wiring.light, wiring.no_led_out) =
            (self.surroundings.light(), self.surroundings.no_led_out);
        let sensor = (!unplugged).then(|| models::wired(setup, images, &wiring));
        let sensor = match fault {
            Some(fault) => sensor.map(|sensor| fault.lasting(setup, sensor)).transpose()?,
            None => sensor,
        };
        let board = simulate_with(board, setup, &options, &self.choices(), sensor, pulses, engine)
            .map_err(|error| self.wiring.blame(error))?;
        Ok(board)
    }
}
