//! Faults on demand: what goes wrong between a sensor and the gateware.

mod injector;
mod lasting;
mod parallel;
mod serial;
mod wires;

use std::fmt;
use std::str::FromStr;

use mt9v_sensors::{Link, Part, Sensor, Setup, Wire};

use crate::bench::BenchError;

pub(crate) use injector::{Aim, Injector};
pub(crate) use wires::Wires;

/// When a fault strikes in a run of the bench, and when it ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Span {
    /// A mistake in the wiring or set-up: from power-up until the first frame has been sent.
    FirstFrame,
    /// From a seeded place in the first frame until that has been sent.
    RestOfFrame,
    /// Briefly, at a seeded place in the first frame.
    Moment,
    /// From power-up until the sequencer gives up.
    BringUp,
}

/// The links on which a fault can happen.
#[derive(Clone, Copy, PartialEq, Eq)]
enum On {
    Any,
    /// `parallel` and `bt656`.
    Bus,
    Parallel,
    Serial,
    Stereo,
    /// The LVDS links of the MT9V022, V032 and V034, less this one.
    LvdsBut(Option<Link>),
}

macro_rules! faults {
    ($($(#[doc = $doc:literal])+ $fault:ident = $name:literal, $span:ident, $on:expr;)+) => {
        /// A fault that the bench can inject.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Fault {
            $($(#[doc = $doc])+ $fault,)+
        }

        impl Fault {
            /// Every fault.
            pub const ALL: &[Self] = &[$(Self::$fault),+];

            /// The word for it on the command line.
            pub const fn name(self) -> &'static str {
                match self { $(Self::$fault => $name,)+ }
            }

            /// What it does, in a line.
            pub const fn description(self) -> &'static str {
                match self { $(Self::$fault => concat!($($doc),+).trim_ascii(),)+ }
            }

            pub(crate) const fn span(self) -> Span {
                match self { $(Self::$fault => Span::$span,)+ }
            }

            const fn on(self) -> On {
                match self { $(Self::$fault => $on,)+ }
            }
        }
    };
}

faults! {
    /// The sampling edge of PIXCLK falls where the other pins change.
    ClockPhase = "clock-phase", FirstFrame, On::Bus;
    /// The pins are sampled only one and a half times a clock.
    FewSamples = "few-samples", FirstFrame, On::Bus;
    /// FRAME_VALID is inverted.
    InvertedFrameValid = "inverted-fv", FirstFrame, On::Parallel;
    /// LINE_VALID is inverted.
    InvertedLineValid = "inverted-lv", FirstFrame, On::Parallel;
    /// FRAME_VALID and LINE_VALID are swapped.
    SwappedValids = "swapped-fv-lv", FirstFrame, On::Parallel;
    /// One data line is stuck.
    StuckData = "stuck-data", FirstFrame, On::Bus;
    /// The data lines are in reverse order.
    ReversedBits = "reversed-bits", FirstFrame, On::Bus;
    /// The two wires of the serial pair are swapped.
    SwappedPair = "swapped-pair", FirstFrame, On::Serial;
    /// The sensor sends 8-bit packets.
    SendsLvds8 = "sends-lvds8", FirstFrame, On::LvdsBut(Some(Link::Lvds8));
    /// The sensor sends 10-bit packets.
    SendsLvds10 = "sends-lvds10", FirstFrame, On::LvdsBut(Some(Link::Lvds10));
    /// The sensor sends stereo packets.
    SendsStereo = "sends-stereo", FirstFrame, On::LvdsBut(Some(Link::Stereo));
    /// The training pattern is left on.
    Training = "training", FirstFrame, On::LvdsBut(None);
    /// The serial pair is idle.
    IdleWire = "idle-wire", FirstFrame, On::Serial;
    /// The link's clock stops while the sensor runs on.
    StoppedClock = "stopped-clock", RestOfFrame, On::Any;
    /// The user's design takes no pixels.
    Stall = "stall", RestOfFrame, On::Any;
    /// Serial bits are lost or doubled, or a pulse of PIXCLK is lost.
    Slip = "slip", Moment, On::Any;
    /// All video lines but the clock are low for a while.
    Dropout = "dropout", Moment, On::Any;
    /// A sync line, a start or stop bit, or a byte of a timing code is wrong once.
    Glitch = "glitch", Moment, On::Any;
    /// Any one line or serial bit is wrong once.
    BitFlip = "bit-flip", Moment, On::Any;
    /// The sensor is reset, and the bring-up has to run again.
    SensorReset = "sensor-reset", Moment, On::Any;
    /// The gateware is reset.
    CameraReset = "camera-reset", Moment, On::Any;
    /// The sensor acknowledges nothing.
    Nack = "nack", BringUp, On::Any;
    /// SDA is held low.
    StuckSda = "stuck-sda", BringUp, On::Any;
    /// FRAME_VALID and LINE_VALID are both inverted.
    InvertedValids = "inverted-fv-lv", FirstFrame, On::Parallel;
    /// FRAME_VALID is not connected, and reads low.
    LooseFrameValid = "loose-fv", FirstFrame, On::Parallel;
    /// The stereo slave is one packet behind the master.
    OutOfLockstep = "out-of-lockstep", FirstFrame, On::Stereo;
    /// In snapshot or slave mode, no trigger reaches the sensor.
    NoTrigger = "no-trigger", FirstFrame, On::Any;
}

impl Fault {
    /// Whether it can happen on this sensor's link.
    pub fn applies_to(self, sensor: Sensor, link: Link) -> bool {
        self.applies_on(Part::from(sensor).wire(link))
    }

    /// Refuses a set-up in which it cannot happen.
    pub(crate) fn check(self, setup: &Setup) -> Result<(), BenchError> {
        if !self.applies_on(setup.wire()) {
            let (sensor, link) = (setup.sensor(), setup.link());
            Err(BenchError::FaultElsewhere { fault: self, sensor, link })
        } else if self == Self::NoTrigger && !setup.output().trigger.is_external() {
            Err(BenchError::Unsupported("the fault no-trigger needs --trigger snapshot or slave"))
        } else {
            Ok(())
        }
    }

    fn applies_on(self, wire: Wire) -> bool {
        match self.on() {
            On::Any => true,
            On::Bus => !wire.is_serial(),
            On::Parallel => wire.has_sync_lines(),
            On::Serial => wire.is_serial(),
            On::Stereo => wire.is_stereo(),
            On::LvdsBut(other) => wire.has_reserved_words() && Some(wire.link()) != other,
        }
    }
}

/// The names of some faults, for a message.
pub(crate) fn list(keep: impl Fn(Fault) -> bool) -> String {
    let kept = Fault::ALL.iter().filter(|fault| keep(**fault));
    kept.map(|fault| fault.name()).collect::<Vec<_>>().join(", ")
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// A word that names no fault.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("unknown fault {:?}; there are {}", .0, list(|_| true))]
pub struct UnknownFault(String);

impl FromStr for Fault {
    type Err = UnknownFault;

    fn from_str(word: &str) -> Result<Self, UnknownFault> {
        let found = Self::ALL.iter().find(|fault| fault.name().eq_ignore_ascii_case(word));
        found.copied().ok_or_else(|| UnknownFault(word.to_owned()))
    }
}
