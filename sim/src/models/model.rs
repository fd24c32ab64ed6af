//! What every model offers.

use std::ops::Range;

use super::pins::{Inputs, Outputs};

/// A sensor, or a pair of them, as the pins show it.
pub trait Model: Send {
    /// Runs one period of [`clock_hz`](Self::clock_hz).
    fn step(&mut self, inputs: Inputs) -> Outputs;

    /// Steps a second: the master clock, or on the MT9V138 the 54 MHz that it makes of that.
    fn clock_hz(&self) -> u32;

    /// Lets the next whole frame show the first image, and counts frames from there. Call it when
    /// the bring-up is done.
    fn rewind(&mut self);

    /// The frames since power-up or the last [`rewind`](Self::rewind).
    fn progress(&self) -> Progress;

    /// How the frame that has begun last was exposed, if the model knows; in stereo, the master's.
    fn exposure(&self) -> Option<TrueExposure> {
        None
    }
}

/// How a model has exposed a frame: what a test holds the gateware's stamp against.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct TrueExposure {
    /// The steps in which it gathered light, counted from power-up. With a rolling shutter, those of
    /// the first row.
    pub steps: Range<u64>,
    /// Its gain, as a factor.
    pub gain: f64,
}

/// How many frames a model has sent. Two fields are one frame.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// Frames whose first row has begun. Frame `n`, from 0, shows image `n`, in turn.
    pub begun: u64,
    /// Those of them that have ended, or were abandoned.
    pub ended: u64,
    /// Frames that have taken their registers, which is a few rows before they begin.
    pub(crate) started: u64,
}
