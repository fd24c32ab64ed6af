//! Two sensors on one two-wire bus.

use super::model::{Model, Progress, TrueExposure};
use super::pins::{Inputs, Outputs};

/// The video is the first sensor's. STANDBY goes to the second alone, which is how two MT9V012 come
/// by different addresses.
pub(super) struct SharedBus<M> {
    pub(super) first: M,
    pub(super) second: M,
}

impl<M: Model> Model for SharedBus<M> {
    fn step(&mut self, inputs: Inputs) -> Outputs {
        let first = self.first.step(Inputs { standby: false, ..inputs });
        let second = self.second.step(inputs);
        Outputs { sda: first.sda && second.sda, ..first }
    }

    fn clock_hz(&self) -> u32 {
        self.first.clock_hz()
    }

    fn rewind(&mut self) {
        self.first.rewind();
    }

    fn progress(&self) -> Progress {
        self.first.progress()
    }

    fn exposure(&self) -> Option<TrueExposure> {
        self.first.exposure()
    }
}
