//! The options of `sim` and `capture --simulate` that say what is around the sensor.

use mt9v_sim::Pulses;
use mt9v_sim::models::Light;

#[derive(clap::Args, Default, PartialEq)]
#[command(next_help_heading = "Around a simulated sensor")]
pub(crate) struct SurroundingsArgs {
    /// Pulse the event pin so many times a second, as an IMU does
    #[arg(long, value_name = "HZ", value_parser = pulse_rate)]
    imu_rate: Option<f64>,
    /// Pulse the trigger input so many times a second
    #[arg(long, value_name = "HZ", value_parser = pulse_rate)]
    pub(crate) trigger_pulses: Option<f64>,
    /// The light on the scene, one level a frame in turn, such as 1,1,0.3,0.3; automatic exposure
    /// and gain follow it [default: 1]
    #[arg(long, value_name = "LEVELS", value_delimiter = ',', value_parser = level)]
    light: Vec<f64>,
    /// Let the light, the exposure and the gain show in the pixels; 0.5 ms gives the image as it is
    #[arg(long)]
    brightness: bool,
    /// Leave the sensor's LED_OUT unwired, so that exposures have to be worked out
    #[arg(long)]
    pub(crate) no_led_out: bool,
}

impl SurroundingsArgs {
    pub(crate) fn pulses(&self) -> Pulses {
        let mut pulses = Pulses::default();
        (pulses.event_hz, pulses.trigger_hz) = (self.imu_rate, self.trigger_pulses);
        pulses
    }

    pub(crate) fn light(&self) -> Light {
        let mut light = Light::default();
        (light.levels, light.shows_in_pixels) = (self.light.clone(), self.brightness);
        light
    }
}

fn pulse_rate(text: &str) -> Result<f64, &'static str> {
    let rate = text.parse().ok().or_else(|| crate::values::rate(text).ok());
    rate.filter(|rate| (0.01..=50e3).contains(rate)).ok_or("give a rate from 0.01 to 50000")
}

fn level(text: &str) -> Result<f64, &'static str> {
    let level = text.trim().parse().ok();
    level.filter(|level| (0.0..=1000.0).contains(level)).ok_or("a level is from 0 to 1000")
}
