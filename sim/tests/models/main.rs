//! The sensor models against their datasheets, driven through their pins with no gateware.

mod controls;
mod exposure;
mod host;
mod images;
mod programs;
mod registers;
mod sequencer;
mod stereo;
mod v012;
mod v03x;
mod v138;
