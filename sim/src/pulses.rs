//! What else is wired to a simulated camera: an IMU, and a source of triggers.

/// Square waves on a camera's two inputs. Each rises at every whole period after power-up.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Pulses {
    /// Pulses a second on the event pin, as from an IMU's data-ready line.
    pub event_hz: Option<f64>,
    /// Pulses a second on the trigger input.
    pub trigger_hz: Option<f64>,
}

impl Pulses {
    /// The levels of the event pin and of the trigger input in `step`, and the next step in which
    /// one of them changes.
    pub(crate) fn at(&self, step: u64, step_hz: u64) -> ([bool; 2], u64) {
        let waves = [self.event_hz, self.trigger_hz].map(|hz| {
            let Some(half) = hz.map(|hz| step_hz as f64 / hz / 2.0) else {
                return (false, u64::MAX);
            };
            let halves = (step as f64 / half) as u64;
            let change = ((halves + 1) as f64 * half).ceil() as u64;
            (halves > 0 && halves.is_multiple_of(2), change.max(step + 1))
        });
        (waves.map(|(level, _)| level), waves[0].1.min(waves[1].1))
    }
}
