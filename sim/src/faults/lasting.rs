//! A fault that stays, as a mistake in a board's wiring does.

use fastrand::Rng;
use mt9v_sensors::Setup;

use super::{Aim, Fault, Injector, Span};
use crate::bench::BenchError;
use crate::models::{Inputs, Model, Outputs, Progress, TrueExposure};

struct Miswired {
    sensor: Box<dyn Model>,
    injector: Injector,
}

impl Fault {
    /// Whether it can be there from power-up on, and stay.
    pub fn can_last(self) -> bool {
        matches!(self.span(), Span::FirstFrame | Span::BringUp) || self == Self::StoppedClock
    }

    /// `sensor` as it is seen through this fault, for good.
    pub fn lasting(
        self,
        setup: &Setup,
        sensor: Box<dyn Model>,
    ) -> Result<Box<dyn Model>, BenchError> {
        self.check(setup)?;
        if !self.can_last() {
            return Err(BenchError::Unsupported("only a fault of the wiring can last"));
        }
        let injector = Injector::new(self, setup, Aim::default(), u64::MAX, &mut Rng::with_seed(0));
        Ok(Box::new(Miswired { sensor, injector }))
    }
}

impl Model for Miswired {
    fn step(&mut self, inputs: Inputs) -> Outputs {
        let sent = self.sensor.step(self.injector.inputs(inputs));
        self.injector.wires(sent).pins
    }

    fn clock_hz(&self) -> u32 {
        self.sensor.clock_hz()
    }

    fn rewind(&mut self) {
        self.sensor.rewind();
    }

    fn progress(&self) -> Progress {
        self.sensor.progress()
    }

    fn exposure(&self) -> Option<TrueExposure> {
        self.sensor.exposure()
    }
}
