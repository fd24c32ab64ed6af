//! `mt9v build`

use std::net::SocketAddrV4;
use std::path::PathBuf;

use anyhow::{Context, ensure};
use mt9v_bsp::boards::{Built, Choices, Event, Project};
use mt9v_bsp::tools::Installed;
use mt9v_sensors::Setup;

use super::Outcome;
use crate::boards::{BoardName, WiringArgs, warn};
use crate::idle::Maker;
use crate::output::Folder;
use crate::setup::SetupArgs;

/// Build a whole camera for a board: a bitstream, or an ISE project
#[derive(clap::Args)]
#[command(after_help = "Example:\n  mt9v build --board ulx3s --device 85f --link lvds10 --program")]
pub(crate) struct Args {
    /// The board
    #[arg(long, ignore_case = true)]
    board: BoardName,
    /// The folder for the project and its bitstream
    #[arg(long, value_name = "DIR", default_value = "out")]
    out: PathBuf,
    /// Write the Verilog and the constraints, and run no tool
    #[arg(long, conflicts_with = "program")]
    sources_only: bool,
    /// Load the bitstream into the board
    #[arg(long)]
    program: bool,
    #[command(flatten)]
    setup: SetupArgs,
    #[command(flatten)]
    wiring: WiringArgs,
    #[command(flatten)]
    choices: ChoiceArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "For some boards")]
struct ChoiceArgs {
    /// An ECP5 board's FPGA: 12f, 25f, 45f or 85f [default: the smallest that it comes with]
    #[arg(long)]
    device: Option<String>,
    /// The serial port's rate [default: its fastest]
    #[arg(long)]
    baud: Option<u32>,
    /// Seeds nextpnr's placer; if timing fails, the next two are tried [default: 1]
    #[arg(long)]
    seed: Option<u16>,
    /// An Ethernet board's own IPv4 address, by which `capture` and `stream` then name it
    #[arg(long, value_name = "ADDRESS")]
    port: Option<String>,
    /// Where an Ethernet board sends its video by itself, while no host asks for it
    #[arg(long, value_name = "ADDRESS:PORT")]
    stream_to: Option<SocketAddrV4>,
}

impl Maker for Args {
    fn shaping_options(command: clap::Command) -> clap::Command {
        use clap::Args;
        SetupArgs::augment_args(WiringArgs::augment_args(ChoiceArgs::augment_args(command)))
    }

    fn product(&self) -> anyhow::Result<String> {
        let project = self.project(&self.setup.on(self.board, &self.wiring).join(None)?)?;
        let settings = (!self.sources_only).then(|| project.tool_settings());
        Ok(format!("{:?}{settings:?}", project.files()))
    }

    fn outline(&self) -> anyhow::Result<String> {
        Ok(self.setup.join(None)?.program().to_string())
    }
}

impl Args {
    pub(crate) fn run(self) -> anyhow::Result<Outcome> {
        let (board, setup) =
            (self.board.board()?, self.setup.on(self.board, &self.wiring).setup(None)?);
        let project = self.project(&setup)?;
        warn(board.warnings(&self.choices()).into_iter().chain(project.warning()));
        if !self.sources_only {
            warn(board.tools(self.program)?.iter().filter_map(Installed::warning));
        }

        let mut folder = self.write_sources(&*project)?;
        say!("camera     {} over {}", setup.part(), setup.link());
        if self.wiring.self_test {
            say!("self-test  the sensor is a model inside the FPGA, and the connector is not used");
        }
        for (signal, ball) in project.wiring().signals() {
            say!("  {signal:<13} {:<4} {}", ball.name, ball.label);
        }
        board.facts(&self.choices()).iter().for_each(|(word, fact)| say!("{word:10} {fact}"));
        say!("project    {}", folder.path().display());
        say!("sources    {}", folder.path().join(&project.files()[0].0).display());
        if self.sources_only {
            return Ok(Outcome::Done);
        }

        match run_tools(&*project, &mut folder)? {
            Built::Bitstream(bits) => {
                folder.write(&project.bitstream(), bits)?;
                let bitstream = folder.path().join(project.bitstream());
                say!("bitstream  {}", bitstream.display());
                if self.program {
                    board.load(&bitstream)?;
                    say!("loaded into the board");
                }
            }
            Built::LeftToDo(steps) => {
                say!("{steps}");
                ensure!(!self.program, "--program needs a bitstream");
            }
            Built::Fault(reason) => {
                note!("error: {reason}\n{}", see_the_logs(&folder));
                return Ok(Outcome::Fault);
            }
            other => {
                anyhow::bail!("the build ended in a way that this command does not know: {other:?}")
            }
        }
        Ok(Outcome::Done)
    }

    fn choices(&self) -> Choices {
        let ChoiceArgs { device, baud, seed, port, stream_to } = &self.choices;
        let mut choices = Choices::default();
        (choices.device, choices.baud, choices.seed) = (device.clone(), *baud, *seed);
        (choices.port, choices.video_to) = (port.clone(), *stream_to);
        choices
    }

    fn project(&self, setup: &Setup) -> anyhow::Result<Box<dyn Project>> {
        let project = self.board.board()?.project(setup, &self.wiring.options()?, &self.choices());
        project.map_err(|error| self.wiring.blame(error))
    }

    /// What an earlier build made goes now, so that it is never taken for this one's.
    fn write_sources(&self, project: &dyn Project) -> anyhow::Result<Folder> {
        let inputs = self.setup.script().into_iter().chain(self.wiring.pins.as_deref());
        let mut folder = Folder::open(&self.out, &inputs.collect::<Vec<_>>())?;
        let products = [project.records(), vec![project.bitstream()]].concat();
        products.iter().try_for_each(|name| folder.check(name))?;
        folder.write_all(project.files())?;
        products.iter().try_for_each(|name| folder.remove(name))?;
        Ok(folder)
    }
}

fn run_tools(project: &dyn Project, folder: &mut Folder) -> anyhow::Result<Built> {
    let mut records = Vec::new();
    let built = project.build(&mut |event| match event {
        Event::Running(tool) => note!("running {tool}"),
        Event::Figure(name, figures) => say!("{name:10} {figures}"),
        Event::Record(name, bytes) => records.push((name, bytes)),
        _ => {}
    });
    records.iter().try_for_each(|(name, bytes)| folder.write(name, bytes))?;
    if records.is_empty() { Ok(built?) } else { built.with_context(|| see_the_logs(folder)) }
}

fn see_the_logs(folder: &Folder) -> String {
    format!("see the logs in {}", folder.path().display())
}
