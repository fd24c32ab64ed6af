//! The plan for a self-test, whose front end only makes the clock of the sensor model.

use mt9v_sensors::{Factor, Scan, Setup, Trigger};

use super::error::FrontEndError;
use super::options::{FrontEndOptions, WayIn};
use super::plan::{FASTEST_MASTER_HZ, Plan};
use crate::family::Family;

pub(super) fn plan(
    family: &'static Family,
    reference_hz: u32,
    setup: &Setup,
) -> Result<Plan, FrontEndError> {
    if let Some(feature) = left_out_of_the_model(setup) {
        return Err(FrontEndError::NotInTheModel { feature });
    }
    let wanted_hz = f64::from(setup.output().timing.master_hz);
    let (hz, dividers) = (family.pll_limits)
        .dividers(reference_hz, wanted_hz, 0.0..=FASTEST_MASTER_HZ, 1, None)
        .ok_or(FrontEndError::no_clock(family, reference_hz, wanted_hz, None))?;
    let options = FrontEndOptions { way_in: WayIn::Deserializer, ..FrontEndOptions::default() };
    let mut plan = Plan::new(family, reference_hz, setup, &options)?;
    [plan.master_hz, plan.sensor_clock_hz, plan.link_clock_hz] = [hz.round() as u32; 3];
    (plan.dividers, plan.is_self_test) = (Some(dividers), true);
    Ok(plan)
}

/// A setting with which the model would not send its pattern in frames of the expected size.
fn left_out_of_the_model(setup: &Setup) -> Option<&'static str> {
    let output = setup.output();
    let is_whole = [output.row_binning, output.column_binning, output.zoom] == [Factor::One; 3];
    let is_interlaced = output.scan != Scan::Progressive && !setup.wire().has_timing_codes();
    let features = [
        (!is_whole, "binning, skipping or zoom"),
        (is_interlaced, "interlace"),
        (output.trigger == Trigger::Slave, "slave mode"),
        (output.test_pattern, "a test pattern other than its own"),
        (
            output.size != output.window.size && output.second_field.is_none(),
            "dark or border pixels",
        ),
    ];
    features.into_iter().find_map(|(is_asked, feature)| is_asked.then_some(feature))
}
