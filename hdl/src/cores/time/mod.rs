//! Frames that know when they were exposed, and events on the same clock.
//!
//! A [`Timekeeper`] goes beside a [`Camera`](crate::camera::Camera), and a [`TimedCamera`] is the
//! two joined. `docs/time.md` says how each time is found, and how well.

mod camera;
mod epoch;
mod events;
pub(crate) mod export;
mod exposures;
mod keeper;
mod options;
mod pacer;
mod poller;
mod ports;
pub(crate) mod table;

pub use camera::TimedCamera;
pub(crate) use camera::periods;
pub use keeper::Timekeeper;
pub use options::TimeOptions;
pub use ports::{CameraView, RequestOut, StampIn, StampOut};
