//! What a driver must know of a member of the family.

use super::frame::needs_fixed_exposure;
use super::member::V03x;
use super::output::trigger;
use crate::Link;
use crate::family::State;
use crate::part::Feature;

pub(super) fn facts(state: &State, link: Link) -> Vec<(&'static str, u32)> {
    let member = V03x::of(state.sensor);
    vec![
        ("polarity", member.polarity.into()),
        ("shortest_row", member.shortest_row),
        ("least_blanking_1", member.least_blanking[0]),
        ("least_blanking_2", member.least_blanking[1]),
        ("least_blanking_4", member.least_blanking[2]),
        ("has_two_banks", state.sensor.has(Feature::ContextB).into()),
        ("has_fine_shutter", member.has_fine_shutter.into()),
        ("binning_shifts_pixel_clock", member.binning_shifts_pixel_clock.into()),
        ("may_adapt_exposure", needs_fixed_exposure(link, trigger(state), false).is_none().into()),
    ]
}
