//! `mt9v stream`

mod sdp;

use std::net::SocketAddrV4;
use std::path::PathBuf;
use std::thread::sleep;
use std::time::Duration;

use anyhow::ensure;
use indicatif::ProgressBar;
use mt9v_bsp::boards::{Board, Choices};
use mt9v_bsp::host::{HostError, Session, Transport};
use mt9v_engine::Engine;
use mt9v_sensors::Setup;
use mt9v_sim::board::Bench;
use mt9v_sim::{Image, models};

use self::sdp::Video;
use super::Outcome;
use super::capture::{FRAME_LIMIT, bring_up, frame_limit, timing};
use crate::boards::{BoardName, WiringArgs, warn};
use crate::idle::Maker;
use crate::images;
use crate::output::{Folder, interrupted, unless_stopped, watch_for_interrupts};
use crate::setup::{SetupArgs, effect};

/// A run of so many frames waits this long after its SDP file, for a player to start.
const PLAYER_START: Duration = Duration::from_secs(2);

/// The pause before a board that reports trouble is asked again.
const RETRY: Duration = Duration::from_millis(250);

/// Have a board with Ethernet send RTP video to a player, such as ffplay
///
/// It writes the SDP file that tells the player what comes, and keeps the video running until it is
/// stopped. A stock player cannot tell a damaged frame from a clean one; `capture` can.
#[derive(clap::Args)]
#[command(after_help = "Example:
  mt9v stream --board colorlight-i5 --simulate --to 127.0.0.1:5004 --sdp video.sdp &
  ffplay -protocol_whitelist file,udp,rtp video.sdp")]
pub(crate) struct Args {
    /// The board
    #[arg(long, ignore_case = true)]
    board: BoardName,
    /// Where the video goes: a machine on the board's own network, or loopback with --simulate
    #[arg(long, value_name = "ADDRESS:PORT")]
    to: SocketAddrV4,
    /// The SDP file to write
    #[arg(long, value_name = "FILE")]
    sdp: PathBuf,
    /// How many frames to send, or 0 for no end; two fields are one frame
    #[arg(long, value_name = "N", default_value_t = 0)]
    frames: u32,
    /// A real board's IPv4 address
    #[arg(long, value_name = "ADDRESS", conflicts_with = "simulate")]
    port: Option<String>,
    /// Simulate the board's top level and the sensor
    #[arg(long)]
    simulate: bool,
    /// What the simulated sensor sees, one a frame in turn; for stereo, master then slave
    #[arg(long, value_name = "FILE", requires = "simulate")]
    image: Vec<PathBuf>,
    /// rust, verilator or auto
    #[arg(long, default_value = "auto")]
    engine: Engine,
    #[command(flatten)]
    setup: SetupArgs,
    #[command(flatten)]
    wiring: WiringArgs,
}

impl Maker for Args {
    fn shaping_options(command: clap::Command) -> clap::Command {
        use clap::Args;
        SetupArgs::augment_args(WiringArgs::augment_args(command))
    }

    /// A real board is wired as it was built, whatever the options say.
    fn product(&self) -> anyhow::Result<String> {
        let setup = self.setup.on(self.board, &self.wiring).join(None)?;
        let wiring = self.simulate.then(|| self.wiring.options()).transpose()?.unwrap_or_default();
        Ok(format!(
            "{:?}",
            self.board.board()?.project(&setup, &wiring, &Choices::default())?.files()
        ))
    }

    fn outline(&self) -> anyhow::Result<String> {
        Ok(effect(&self.setup.join(None)?))
    }
}

impl Args {
    pub(crate) fn run(self) -> anyhow::Result<Outcome> {
        let board = self.board.board()?;
        ensure!(board.streams(), "the {} has no Ethernet; try `mt9v capture`", board.name());
        let load = || images::load(&self.image, self.setup.sensor(), self.setup.link());
        let images = self.simulate.then(load).transpose()?;
        let window = images.as_deref().map(images::window);
        let setup = self.setup.on(self.board, &self.wiring).setup(window)?;
        let inputs = self.image.iter().chain(&self.wiring.pins).map(PathBuf::as_path);
        let inputs: Vec<_> = inputs.chain(self.setup.script()).collect();
        let sdp = Folder::around(&self.sdp, &inputs)?;

        watch_for_interrupts();
        let result = match images {
            Some(images) => self.simulated(board, &setup, &images, sdp),
            None => self.real(board, &setup, sdp),
        };
        match result {
            Err(error) if matches!(error.downcast_ref(), Some(HostError::Interrupted)) => {
                Ok(Outcome::Done)
            }
            result => result,
        }
    }

    fn simulated(
        &self,
        board: &dyn Board,
        setup: &Setup,
        images: &[Image],
        sdp: (Folder, String),
    ) -> anyhow::Result<Outcome> {
        let choices = self.choices(Some(self.to));
        let top = board.top_level(setup, &self.wiring.options()?, &choices);
        let top = top.map_err(|error| self.wiring.blame(error))?;
        let video = Video::planned(setup, &top.plan);
        let sensor = Some(models::for_setup(setup, images));
        let bench = unless_stopped(Bench::around(top, setup, sensor, self.engine))?;
        self.write_sdp(&video, sdp)?;
        match started(board.simulate(Box::new(bench), &choices)?, setup)? {
            Some(mut session) => {
                let trigger = timing::trigger_period(&mut session)?.flatten().unwrap_or_default();
                self.keep_running(session, frame_limit(setup) + trigger)
            }
            None => Ok(Outcome::Fault),
        }
    }

    /// A real board does not know its frames' size or rate, so a few of them come here first.
    fn real(
        &self,
        board: &dyn Board,
        setup: &Setup,
        sdp: (Folder, String),
    ) -> anyhow::Result<Outcome> {
        let to_player = board.open(&self.choices(Some(self.to)))?;
        warn(to_player.warning());
        let Some(mut session) = started(board.open(&self.choices(None))?, setup)? else {
            return Ok(Outcome::Fault);
        };
        timing::set(self.wiring.timing, &mut session)?;
        let trigger = timing::trigger_period(&mut session)?.flatten().unwrap_or_default();
        let limit = FRAME_LIMIT.max(frame_limit(setup)) + trigger;
        let Some(video) = Video::measured(&mut session, limit)? else {
            note!("the board sends no clean frames; `mt9v capture` shows what is wrong with them");
            return Ok(Outcome::Fault);
        };
        self.write_sdp(&video, sdp)?;
        self.keep_running(Session::open(to_player, interrupted)?, limit)
    }

    fn choices(&self, video_to: Option<SocketAddrV4>) -> Choices {
        let mut choices = Choices::default();
        (choices.port, choices.video_to) = (self.port.clone(), video_to);
        choices
    }

    fn write_sdp(&self, video: &Video, (mut folder, name): (Folder, String)) -> anyhow::Result<()> {
        folder.write(&name, video.sdp(self.to))?;
        say!("video      {video}, to {}", self.to);
        say!("sdp        {}", self.sdp.display());
        if self.frames > 0 {
            sleep(PLAYER_START);
        }
        Ok(())
    }

    /// `limit` is how long the sensor may take over a frame.
    fn keep_running(&self, mut session: Session, limit: Duration) -> anyhow::Result<Outcome> {
        let fields = 1 + u64::from(session.status().gateware.interlaced);
        let wanted = if self.frames == 0 { u64::MAX } else { u64::from(self.frames) * fields };
        let (mut sent, mut trouble) = (0, None);
        let progress = ProgressBar::new_spinner();
        let result = loop {
            let now = match session.send_on(u16::try_from(wanted - sent).unwrap_or(u16::MAX), limit)
            {
                Ok(0) => Some(format!("no frame for {:.2} s", limit.as_secs_f64())),
                Ok(more) => {
                    sent += u64::from(more);
                    None
                }
                // Video that has run once outlives a pulled cable.
                Err(HostError::NoAnswer) if sent > 0 => Some("the board does not answer".into()),
                Err(HostError::Transport(cause)) if sent > 0 => {
                    sleep(RETRY);
                    Some(cause.to_string())
                }
                Err(error) => break Err(error),
            };
            if let Some(now) = now.as_ref().filter(|_| now != trouble) {
                progress.suspend(|| note!("warning: {now}"));
            }
            trouble = now;
            progress.set_message(format!("{} frames", sent / fields));
            if sent >= wanted || (trouble.is_some() && self.frames > 0) {
                break Ok(if sent >= wanted { Outcome::Done } else { Outcome::Fault });
            }
        };
        progress.finish_and_clear();
        // The video would run on for some seconds. This goes out even after Ctrl-C.
        let _ = session.discard();
        say!("frames     {} sent", sent / fields);
        Ok(result?)
    }
}

/// Waits for the bring-up. If that fails, it says why and gives `None`.
fn started(transport: Box<dyn Transport>, setup: &Setup) -> anyhow::Result<Option<Session>> {
    let mut session = Session::open(transport, interrupted)?;
    let status = session.bring_up_within(bring_up::limit(setup))?;
    if !status.done {
        bring_up::show(&status, setup);
    }
    Ok(status.done.then_some(session))
}
