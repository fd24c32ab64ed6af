//! The Colorlight i5 and i9: Lattice ECP5 modules with Gigabit Ethernet, on their extension board.

mod board;
mod network;
mod phy;
mod project;
mod rgmii;
mod simulated;
mod top;

pub use board::{I5, I9};
