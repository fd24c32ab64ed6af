//! The cores that can be exported. A new one needs an entry here, and nothing else outside its
//! own folder.

use std::fmt;

use super::recipe::{Made, Order};

/// Declares the enum, an entry a core: its name, the function that makes it, and what it is.
macro_rules! cores {
    ($($core:ident, $name:literal, $make:path, $summary:literal;)+) => {
        /// A core that can be exported.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Core {
            $(#[doc = concat!("`", $name, "`: ", $summary, ".")] $core,)+
        }

        impl Core {
            /// Every core.
            pub const ALL: &[Self] = &[$(Self::$core),+];

            /// The word for it on the command line.
            pub const fn name(self) -> &'static str {
                match self {
                    $(Self::$core => $name,)+
                }
            }

            /// What it is, in a few words.
            pub const fn summary(self) -> &'static str {
                match self {
                    $(Self::$core => $summary,)+
                }
            }

            pub(super) fn make(self, order: &Order) -> Made {
                match self {
                    $(Self::$core => $make(order),)+
                }
            }
        }
    };
}

cores! {
    Camera, "camera", crate::camera::export::camera,
        "bring-up, receiver and FIFO for one sensor and link";
    ParallelRx, "parallel-rx", crate::parallel::export::receiver,
        "the receiver of the parallel pixel bus";
    LvdsRx, "lvds-rx", crate::lvds::export::receiver,
        "the receiver of the serial links";
    StereoSplitter, "stereo-splitter", crate::stereo::export::splitter,
        "stereo packets into master and slave streams";
    I2cSequencer, "i2c-sequencer", crate::i2c::export::sequencer,
        "runs a bring-up program with no CPU";
    Bt656Parser, "bt656-parser", crate::bt656::export::parser,
        "active video out of a BT.656 stream";
    I2cMaster, "i2c-master", crate::i2c::export::master,
        "a byte-level I2C master";
    Bt656Sync, "bt656-sync", crate::bt656::export::sync,
        "finds and corrects the timing codes of BT.656";
    AsyncFifo, "async-fifo", crate::crossing::export::fifo,
        "a FIFO of words between two clocks";
    VideoFifo, "video-fifo", crate::buffer::export::fifo,
        "a FIFO of frames between two clocks, with their number and time";
    PixelPacker, "pixel-packer", crate::format::export::packer,
        "byte pairs into whole pixels";
    Trigger, "trigger", crate::trigger::export::generator,
        "drives the pins of snapshot and slave mode";
    Ethernet, "ethernet", crate::ethernet::export::ethernet,
        "a camera's frames as RTP video over Gigabit Ethernet, and its control by UDP";
    SensorModel, "sensor-model", crate::sensor_model::export::model,
        "a sensor at its pins, to simulate against";
    EyeTrainer, "eye-trainer", crate::phy::export::trainer,
        "moves the delay of a serial input to the centre of its eye";
    CameraAxi, "camera-axi", crate::axi::export::camera,
        "a camera that writes frames to memory, with AXI registers and a C driver";
    WireRecorder, "wire-recorder", crate::recorder::export::recorder,
        "a logic analyser for a camera's input, in block RAM";
    Timekeeper, "timekeeper", crate::time::export::timekeeper,
        "beside a camera: each frame's exposure and gain, a strobe, and stamped events";
    TimedCamera, "timed-camera", crate::time::export::camera,
        "a camera with its timekeeper";
}

impl fmt::Display for Core {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
