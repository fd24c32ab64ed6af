//! A sensor model and the whole camera, run in true time on either engine.
//!
//! ```
//! use mt9v_sensors::{Link, Sensor, Settings, Setup, Size};
//! use mt9v_sim::Image;
//! use mt9v_sim::bench::{Bench, BenchOptions, Event};
//!
//! let mut settings = Settings::default();
//! settings.context.window = Some(Size::new(32, 4).into());
//! let setup = Setup::new(Sensor::Mt9v034, Link::Lvds10, &settings, None)?;
//! let image = Image::from_fn(32, 4, |x, y| [(100 * y + x) as u16; 3]);
//!
//! let mut bench = Bench::new(&setup, &[image], &BenchOptions::default())?;
//! while let Some(event) = bench.advance()? {
//!     if let Event::Frame { frame, equals_input } = event {
//!         assert!(frame.is_ok() && equals_input == Some(true));
//!         assert_eq!(frame.pixels[..6], [4, 4, 4, 4, 4, 5], "LVDS reserves 0 to 3");
//!     }
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod camera;
#[cfg(test)]
mod campaign;
mod expect;
mod record;
mod rig;
mod run;

use std::io;
use std::time::Duration;

use mt9v_engine::{Engine, EngineError};
use mt9v_hdl::ParameterError;
use mt9v_hdl::camera::Pace;
use mt9v_hdl::video::Frame;
use mt9v_sensors::program::{ErrorCode, Failure};
use mt9v_sensors::{Link, Sensor};

use crate::models::{Light, Skew};
use crate::{Fault, Pulses};
pub use run::Bench;

/// What a run does beyond the set-up.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BenchOptions {
    /// The engine that runs the camera.
    pub engine: Engine,
    /// The frames that the sensor sends after its bring-up. Two fields are one frame.
    pub frames: u64,
    /// A fault for the bring-up or the first frame.
    pub fault: Option<Fault>,
    /// Chooses the fault's place, length and line.
    pub seed: u64,
    /// The skew of a stereo pair.
    pub skew: Skew,
    /// Put the sensor in standby for a while after each frame.
    pub standby: bool,
    /// Switch the sensor to its other context during each frame, through the request port.
    pub switch_context: bool,
    /// The longest that a bring-up may take, in sensor time.
    pub bring_up_limit: Duration,
    /// What starts frames in snapshot and slave mode.
    pub pace: Pace,
    /// What comes in on the event pin and the trigger input.
    pub pulses: Pulses,
    /// How the scene is lit.
    pub light: Light,
    /// LED_OUT is not wired to the camera.
    pub no_led_out: bool,
}

impl Default for BenchOptions {
    fn default() -> Self {
        Self {
            engine: Engine::Auto,
            frames: 1,
            fault: None,
            seed: 0,
            skew: Skew::default(),
            standby: false,
            switch_context: false,
            bring_up_limit: Duration::from_secs(10),
            pace: Pace::Fastest,
            pulses: Pulses::default(),
            light: Light::default(),
            no_led_out: false,
        }
    }
}

/// What [`Bench::advance`] came to.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Event {
    /// Only time has passed.
    Running,
    /// The program has ended well. The value that it read last is the chip version.
    BroughtUp(u16),
    /// The program has failed. After an injected fault the bench runs it again; else the run ends.
    Failed(Box<Failure>),
    /// The receiver has found the packet boundary or the timing codes, for the first time.
    Locked,
    /// The camera has closed a frame or a field.
    Frame {
        /// The pixels and the status, as the gateware gave them.
        frame: Frame,
        /// Whether they are what the image and the set-up call for; `None` where that is not known.
        equals_input: Option<bool>,
    },
    /// The bring-up or the next frame is overdue, and the run ends.
    TimedOut,
    /// The camera has stamped a rising edge on its event pin.
    Edge {
        /// In microseconds, on the frames' clock.
        time: u64,
    },
}

/// Why the bench cannot run.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum BenchError {
    /// The camera cannot be built for this set-up.
    #[error(transparent)]
    Parameter(#[from] ParameterError),
    /// The engine cannot start.
    #[error(transparent)]
    Engine(#[from] EngineError),
    /// A recording cannot be written.
    #[error("cannot write the recording")]
    Recording(#[from] io::Error),
    /// The fault belongs to another link.
    #[error(
        "the fault {fault} cannot happen on the {sensor}'s {link} link; there are {}",
        crate::faults::list(|fault| fault.applies_to(*sensor, *link))
    )]
    FaultElsewhere {
        /// What was asked for.
        fault: Fault,
        /// The set-up's sensor.
        sensor: Sensor,
        /// The set-up's link.
        link: Link,
    },
    /// The sensor cannot take a setting.
    #[error(transparent)]
    Setting(#[from] mt9v_sensors::SetupError),
    /// The sensor's firmware refused a step of a change.
    #[error(transparent)]
    Step(#[from] Failure),
    /// The sensor refused a register access.
    #[error("register {register:#06x}: {cause}")]
    Register {
        /// Its address.
        register: u16,
        /// What happened on the bus.
        cause: ErrorCode,
    },
    /// An option needs something that the set-up lacks.
    #[error("{0}")]
    Unsupported(&'static str),
}
