//! What comes out: a folder in which nothing of the user's is lost, and frames with their report,
//! on standard output or in a recording.

mod files;
mod folder;
mod frames;
mod interrupt;
mod ledger;
mod pipe;
mod recording;
mod report;
mod room;
mod ros;
mod tally;

pub(crate) use folder::Folder;
pub(crate) use frames::{FrameWriter, OutputArgs};
pub(crate) use interrupt::{Stopped, interrupted, unless_stopped, watch as watch_for_interrupts};
pub(crate) use tally::{SizeCount, Tally, abridged};
