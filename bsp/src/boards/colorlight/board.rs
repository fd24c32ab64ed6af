//! The two modules behind the boards' interface.

use std::path::Path;
use std::time::Duration;

use mt9v_hdl::ParameterError;
use mt9v_sensors::Setup;

use super::network::{LINK_LOCAL, Network, board_address, destination};
use super::project::{PINS, project, wired};
use super::simulated::Simulated;
use super::top::CLOCK_HZ;
use crate::boards::ecp5::{self, Device, Job, Loader};
use crate::boards::{Board, BoardError, BoardOptions, Choices, Harness, Project, TopLevel};
use crate::front_end::Primitives;
use crate::host::{HostError, Transport, UdpTransport};
use crate::tools::Installed;

/// The Colorlight i5.
pub const I5: &dyn Board = &Module {
    name: "colorlight-i5",
    summary: "Colorlight i5: ECP5 25F, Gigabit Ethernet",
    stem: "mt9v_colorlight_i5",
    device: Device::Lfe5u25,
    led: "U16",
};

/// The Colorlight i9.
pub const I9: &dyn Board = &Module {
    name: "colorlight-i9",
    summary: "Colorlight i9: ECP5 45F, Gigabit Ethernet",
    stem: "mt9v_colorlight_i9",
    device: Device::Lfe5u45,
    led: "L2",
};

/// What a gigabit link may take to come up, if loading a bitstream has reset the PHY.
const NEGOTIATION: Duration = Duration::from_secs(4);

pub(super) struct Module {
    /// It is openFPGALoader's name for it too.
    name: &'static str,
    summary: &'static str,
    /// The outermost Verilog module, and the stem of every file's name.
    pub(super) stem: &'static str,
    device: Device,
    /// The LED's ball.
    pub(super) led: &'static str,
}

impl Board for Module {
    fn name(&self) -> &'static str {
        self.name
    }

    fn summary(&self) -> &'static str {
        self.summary
    }

    fn pins(&self) -> [&'static str; 2] {
        PINS
    }

    fn streams(&self) -> bool {
        true
    }

    fn facts(&self, choices: &Choices) -> Vec<(&'static str, String)> {
        let address = choices.port.clone().unwrap_or_else(|| {
            format!("{LINK_LOCAL}, which is link-local; choose your own with --port")
        });
        let video = choices.video_to.map(|to| ("video", format!("to {to}, while no host asks")));
        [("address", address)].into_iter().chain(video).collect()
    }

    fn project(
        &self,
        setup: &Setup,
        options: &BoardOptions,
        choices: &Choices,
    ) -> Result<Box<dyn Project>, BoardError> {
        let project = project(self, setup, options, &Network::new(choices)?)?;
        Ok(Box::new(Job::new(project, self.device, choices)?))
    }

    fn tools(&self, will_load: bool) -> Result<Vec<Installed>, BoardError> {
        ecp5::tools(will_load)
    }

    fn load(&self, bitstream: &Path) -> Result<(), BoardError> {
        let loaded = Loader::find()?.load_into(self.name, bitstream);
        loaded.map_err(|error| BoardError::Load(bitstream.into(), error))
    }

    fn open(&self, choices: &Choices) -> Result<Box<dyn Transport>, BoardError> {
        let (board, video) = (board_address(choices)?, destination(choices)?);
        if let Some(to) = video.filter(|to| to.ip().is_loopback() && !board.ip().is_loopback()) {
            let rule =
                "one that the board can reach, such as this machine's on the board's network";
            return Err(ParameterError::new("the video's address", to, rule).into());
        }
        if let Some(bitstream) = &choices.bitstream {
            self.load(bitstream)?;
            std::thread::sleep(NEGOTIATION);
        }
        Ok(Box::new(UdpTransport::open(board, video).map_err(HostError::Transport)?))
    }

    fn top_level(
        &self,
        setup: &Setup,
        options: &BoardOptions,
        choices: &Choices,
    ) -> Result<TopLevel, BoardError> {
        if let Some(to) = destination(choices)?.filter(|to| !to.ip().is_loopback()) {
            let rule = "on loopback for a simulated board, such as 127.0.0.1:5004";
            return Err(ParameterError::new("the video's address", to, rule).into());
        }
        let (design, plan, wiring) =
            wired(setup, options, &Network::SIMULATED, Primitives::Models)?;
        Ok(TopLevel::new(design, ("oscillator", CLOCK_HZ), plan, options, &wiring))
    }

    fn simulate(
        &self,
        harness: Box<dyn Harness>,
        choices: &Choices,
    ) -> Result<Box<dyn Transport + Send>, BoardError> {
        Ok(Box::new(Simulated::new(harness, choices.video_to)?))
    }
}
