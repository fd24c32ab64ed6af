//! The vendor-neutral cores, a folder for each. `video` has the stream and status that they share.

pub mod axi;
pub mod bt656;
pub mod buffer;
pub mod camera;
pub mod crossing;
pub mod ethernet;
pub mod format;
pub mod i2c;
pub mod lvds;
pub mod parallel;
pub mod phy;
pub mod recorder;
pub mod sensor_model;
pub mod stereo;
pub mod time;
pub mod trigger;
pub mod video;
