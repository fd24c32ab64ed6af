//! The real host code against the ULX3S's top level, and the frame buffer against its chip.

mod running;
mod sdram;
mod session;
mod time;
