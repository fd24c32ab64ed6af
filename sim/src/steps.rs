//! A set-up's times in steps of its model.

use mt9v_sensors::Setup;

/// The model's steps in a period of the master clock.
fn steps_per_master_clock(setup: &Setup) -> u32 {
    crate::models::kind(setup.part()).steps_per_master_clock
}

/// The model's steps in a period of PIXCLK.
pub(crate) fn steps_per_pixel_clock(setup: &Setup) -> u32 {
    let timing = setup.output().timing;
    let step_hz = timing.master_hz * steps_per_master_clock(setup);
    ((step_hz + timing.pixel_hz / 2) / timing.pixel_hz).max(1)
}

/// The model's steps in a row, and from one frame to the next.
pub(crate) fn row_and_frame_steps(setup: &Setup) -> (u64, u64) {
    let (timing, steps) = (setup.output().timing, u64::from(steps_per_master_clock(setup)));
    let period = (timing.period().as_secs_f64() * f64::from(timing.master_hz)) as u64;
    (u64::from(timing.row_clocks) * steps, timing.frame_clocks.max(period) * steps)
}
