//! Registers whose right values follow from others, and so are written after the script.

use super::frame::needs_fixed_exposure;
use super::map::*;
use super::member::V03x;
use super::output::Readout;
use crate::family::Plan;
use crate::{Link, Settings};

pub(super) fn apply(plan: &mut Plan, link: Link, settings: &Settings) {
    if super::has_two_contexts(&plan.state) {
        match_context_b(plan);
    }
    scale_pixel_count(plan, settings);
    let polarity = V03x::of(plan.state.sensor).polarity;
    if link == Link::Parallel && !plan.scripted.contains(&polarity) {
        let is_shifted = Readout::current(&plan.state).shifts_pixel_clock();
        plan.set_flag(
            polarity,
            INVERT_PIXEL_CLOCK,
            settings.signals.invert_pixel_clock != is_shifted,
        );
    }
    if let Some(reason) =
        needs_fixed_exposure(link, settings.trigger, settings.context.fps.is_some())
        && settings.context.exposure.is_none()
        && !plan.scripted.contains(&Bank::A.shutter)
    {
        let rows = plan.state.get(Bank::A.shutter);
        plan.warnings
            .push(format!("{reason}: it is fixed at {rows} rows; --exposure chooses another"));
    }
}

/// Where nothing has set context B's tone curve, it gets A's, so that a switch does not change it.
fn match_context_b(plan: &mut Plan) {
    let (a, b) = (Bank::A, Bank::B);
    let mut pairs = vec![(a.gain, b.gain)];
    pairs.extend((0..3).map(|index| (a.first_knee + index, b.first_knee + index)));
    if plan.state.is_set(PIXEL_MODE, V03x::of(plan.state.sensor).hdr << b.shift) {
        plan.restore(a.first_step..a.first_step + 4);
        pairs.extend((0..4).map(|index| (a.first_step + index, b.first_step + index)));
    }
    for (from, to) in pairs {
        if !plan.state.was_written(to) {
            plan.write(to, plan.state.get(from));
        }
    }
    plan.restore((b.column_start..=b.vertical_blanking).chain([
        b.read_mode,
        b.shutter,
        b.fine_shutter,
    ]));
}

/// Automatic exposure looks for the brightness below which lie so many pixels. The default suits
/// the whole array; the smallest frame or region gets the same share of its own.
fn scale_pixel_count(plan: &mut Plan, settings: &Settings) {
    const DEFAULT: u64 = 44_000;
    if plan.scripted.contains(&PIXEL_COUNT) {
        return;
    }
    let state = &plan.state;
    let area = |size: crate::Size| u64::from(size.width) * u64::from(size.height);
    let areas = super::banks(state).map(|bank| area(Readout::new(state, bank).sizes().0));
    let areas = areas.chain(settings.tuning.auto_region.map(|region| area(region.size)));
    let count = DEFAULT * areas.min().unwrap_or(0) / area(state.sensor.array());
    plan.write(PIXEL_COUNT, count.clamp(1, DEFAULT) as u16);
}
