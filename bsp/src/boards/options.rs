//! What a user chooses for a board.

use std::net::SocketAddrV4;
use std::path::PathBuf;
use std::time::Duration;

use mt9v_hdl::camera::Pace;
use mt9v_sensors::Setup;

use crate::front_end::{FrontEndOptions, Plan};
use crate::pins::{Connector, PinError, PinFile, Wiring, used_signals};

/// How a camera is wired to a board.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct BoardOptions {
    /// The user's changes to the board's default pins.
    pub pins: Option<PinFile>,
    /// How the pixels get in.
    pub front_end: FrontEndOptions,
    /// Gives the board the pins `led_out` and `event_in`, and in a triggered mode `trigger_in`.
    pub timing: Option<BoardTiming>,
}

/// What a board does about time. The host can change the first two while it runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BoardTiming {
    /// What starts frames in snapshot and slave mode.
    pub pace: Pace,
    /// Gives the board the pin `strobe`, which is high during each exposure, but for no longer than
    /// this or 65.535 ms.
    pub strobe: Option<Duration>,
    /// The latest events that it keeps for the host: a power of two. The default is the most.
    pub events: usize,
}

impl BoardTiming {
    /// The most events that a board can keep.
    pub const MOST_EVENTS: usize = 8192;
}

impl Default for BoardTiming {
    fn default() -> Self {
        Self { pace: Pace::Fastest, strobe: None, events: Self::MOST_EVENTS }
    }
}

impl BoardOptions {
    /// Checks the pins against a board's `connector.csv` and `camera.csv`. Gives the wiring, and
    /// front-end options that swap back a pair which the pin file crosses.
    pub fn wire(
        &self,
        [connector, default_pins]: [&str; 2],
        setup: &Setup,
        plan: &Plan,
    ) -> Result<(Wiring, FrontEndOptions), PinError> {
        let is_triggered = setup.output().trigger.is_external();
        let mut used = used_signals(setup, plan);
        if let Some(timing) = &self.timing {
            let pins = [
                ("led_out", setup.shutter().is_some_and(|it| it.led_control.mask != 0)),
                ("trigger_in", is_triggered),
                ("event_in", true),
                ("strobe", timing.strobe.is_some()),
            ];
            used.extend(
                pins.iter().filter(|(_, is_used)| *is_used).map(|(pin, _)| pin.to_string()),
            );
        }
        if plan.is_self_test {
            used.clear();
        }
        let wiring = Wiring::new(
            &Connector::parse(connector),
            &PinFile::parse(default_pins.as_bytes())?,
            self.pins.as_ref(),
            &used,
        )?;
        let has_no_timer = self.timing.is_some_and(|timing| timing.pace == Pace::Outside);
        if is_triggered && has_no_timer && wiring.ball("trigger_in").is_none() {
            return Err(PinError::Needed { signal: "trigger_in".into() });
        }
        let front_end = self.front_end_for(&wiring);
        Ok((wiring, front_end))
    }

    pub(super) fn front_end_for(&self, wiring: &Wiring) -> FrontEndOptions {
        let mut front_end = self.front_end;
        front_end.swap_polarity ^= wiring.pair().is_some_and(|pair| pair.swapped);
        front_end
    }
}

/// The choices that only some boards have a use for. `None` is the board's own default.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Choices {
    /// The FPGA, on a board that comes with several.
    pub device: Option<String>,
    /// Seeds the placer.
    pub seed: Option<u16>,
    /// The serial port's rate.
    pub baud: Option<u32>,
    /// Which of several real boards to open. A board on a network is built with this address.
    pub port: Option<String>,
    /// The bitstream to load into it first.
    pub bitstream: Option<PathBuf>,
    /// Where a board on a network sends its video in place of this program: at once if it is opened,
    /// and whenever no host asks for it if it is built.
    pub video_to: Option<SocketAddrV4>,
}
