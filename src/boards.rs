//! The options of `build` and `capture` that choose a board and say how the camera is wired to it.

use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::time::Duration;

use anyhow::{Context, ensure};
use clap::builder::{PossibleValue, TypedValueParser};
use mt9v_bsp::boards::{BOARDS, Board, BoardTiming};
use mt9v_bsp::pins::PinFile;
use mt9v_bsp::{BoardError, BoardOptions};
use mt9v_hdl::camera::Pace;

use crate::input::InputArgs;

/// A value of `--board`.
#[derive(Clone, Copy)]
pub(crate) enum BoardName {
    Here(&'static dyn Board),
    /// A board behind the cargo feature of this name, which is off.
    #[cfg_attr(feature = "xem6010", expect(dead_code))]
    LeftOut(&'static str),
}

const OPTIONAL: &[BoardName] = &[
    #[cfg(feature = "xem6010")]
    BoardName::Here(mt9v_xem6010::BOARD),
    #[cfg(not(feature = "xem6010"))]
    BoardName::LeftOut("xem6010"),
];

impl clap::ValueEnum for BoardName {
    fn value_variants<'a>() -> &'a [Self] {
        static ALL: LazyLock<Vec<BoardName>> = LazyLock::new(|| {
            OPTIONAL.iter().copied().chain(BOARDS.iter().copied().map(BoardName::Here)).collect()
        });
        &ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(match *self {
            Self::Here(board) => PossibleValue::new(board.name()).help(board.summary()),
            Self::LeftOut(name) => PossibleValue::new(name).help("Not in this build of mt9v"),
        })
    }
}

impl BoardName {
    pub(crate) fn board(self) -> anyhow::Result<&'static dyn Board> {
        match self {
            Self::Here(board) => Ok(board),
            Self::LeftOut(name) => anyhow::bail!(
                "this mt9v was built without the {}; in a checkout of its source, \
                 `cargo build --release --features {name}` gives one that has it",
                name.to_uppercase()
            ),
        }
    }
}

/// How the camera is wired to the board.
#[derive(clap::Args)]
#[command(next_help_heading = "Wiring")]
pub(crate) struct WiringArgs {
    /// Your own wiring: rows of `signal,ball`, such as `scl,B15`
    #[arg(long, value_name = "FILE")]
    pub(crate) pins: Option<PathBuf>,
    /// Put a model of the sensor inside the FPGA, in place of the connector; `capture` then checks
    /// every pixel of its pattern
    #[arg(long)]
    pub(crate) self_test: bool,
    /// Leave the wire recorder out, and with it most of `capture`'s diagnosis
    #[arg(long)]
    no_recorder: bool,
    #[command(flatten)]
    pub(crate) input: InputArgs,
    #[command(flatten)]
    pub(crate) timing: TimingArgs,
}

/// What a board is built with, and what a host can set on it later.
#[derive(clap::Args, Clone, Copy, Debug, Default, PartialEq)]
#[command(next_help_heading = "Trigger and strobe")]
pub(crate) struct TimingArgs {
    /// In snapshot and slave mode: frames a second, or 0 to leave them to the pin trigger_in
    /// [default: as the set-up has it]
    #[arg(long, value_name = "HZ", value_parser = crate::values::pace)]
    pub(crate) trigger_rate: Option<Pace>,
    /// Drive the pin strobe high during each exposure, for at most so many microseconds: up to 65535
    #[arg(long, value_name = "MICROSECONDS")]
    #[arg(value_parser = clap::value_parser!(u16).map(|it| Duration::from_micros(it.into())))]
    pub(crate) strobe: Option<Duration>,
}

impl WiringArgs {
    pub(crate) fn options(&self) -> anyhow::Result<BoardOptions> {
        let read = |path: &Path| PinFile::read(path).with_context(|| self.in_pin_file());
        let mut options = BoardOptions::default();
        options.pins = self.pins.as_deref().map(read).transpose()?;
        match self.self_test {
            true => options.front_end.self_test = true,
            false => options.front_end = self.input.options(),
        }
        options.front_end.recorder = !self.no_recorder && !self.self_test;
        let timing = options.timing.insert(BoardTiming::default());
        timing.pace = self.timing.trigger_rate.unwrap_or_default();
        timing.strobe = self.timing.strobe;
        ensure!(
            !self.self_test || timing.pace != Pace::Outside,
            "--trigger-rate 0 waits for the pin trigger_in, but --self-test uses no pin"
        );
        Ok(options)
    }

    /// Names the pin file in an error that is about it.
    pub(crate) fn blame(&self, error: BoardError) -> anyhow::Error {
        match error {
            BoardError::Pins(_) => anyhow::Error::new(error).context(self.in_pin_file()),
            _ => error.into(),
        }
    }

    fn in_pin_file(&self) -> String {
        format!("the pin file {}", self.pins.as_deref().unwrap_or(Path::new("")).display())
    }
}

pub(crate) fn warn(warnings: impl IntoIterator<Item = String>) {
    warnings.into_iter().for_each(|warning| note!("warning: {warning}"));
}
