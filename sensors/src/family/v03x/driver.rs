//! What a driver must know of a member of the family.

use super::frame::needs_fixed_exposure;
use super::map::{Bank, DEFAULT_EXPOSURE, INTERLACED_BLANKING, SHORTEST_AUTO_EXPOSURE};
use super::member::V03x;
use super::output::{Readout, trigger};
use crate::family::{State, limits};
use crate::part::Feature;
use crate::{Link, Scan, Settings};

pub(super) fn facts(state: &State, link: Link, settings: &Settings) -> Vec<(&'static str, u32)> {
    let member = V03x::of(state.sensor);
    let [a, b] = [Bank::A, Bank::B].map(|bank| state.field(bank.vertical_blanking, 0x7FFF));
    let most_blank_rows = match settings.scan {
        Scan::Progressive => member.most_vertical_blanking,
        _ => INTERLACED_BLANKING.into(),
    };
    let has_fewest = state.was_written(SHORTEST_AUTO_EXPOSURE);
    let fewest = if has_fewest { state.get(SHORTEST_AUTO_EXPOSURE) } else { 1 };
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
        ("blanking_holds_knees", member.blanking_holds_knees.into()),
        ("blank_rows_a", a),
        ("blank_rows_b", b),
        ("most_blank_rows", most_blank_rows),
        ("automatic_limit", member.longest_auto_exposure.into()),
        ("fewest_automatic_rows", fewest.into()),
        ("most_automatic_rows", most_automatic_rows(state, settings)),
    ]
}

/// The limit of automatic exposure in a frame that is long enough for any.
fn most_automatic_rows(state: &State, settings: &Settings) -> u32 {
    let (member, master_hz) = (V03x::of(state.sensor), state.sensor.master_hz_with(settings));
    let limit = state.field(member.longest_auto_exposure, u16::MAX);
    let is_cut_by = |bank: &Bank| {
        let readout = Readout::new(state, bank);
        limit + 2 == readout.rows() + readout.vertical_blanking()
    };
    if ![Bank::A, Bank::B].iter().zip(settings.contexts()).any(|(bank, _)| is_cut_by(bank)) {
        return limit;
    }
    let row = Readout::current(state).timing(master_hz, false).row_clocks;
    let seconds = |clocks| f64::from(clocks) / f64::from(master_hz);
    let times = (seconds(row), seconds(member.exposure_overhead(row)));
    let chosen = settings.tuning.auto_exposure_max.map(|it| limits::exposure(it, times, 0x7FFF));
    chosen.map_or(DEFAULT_EXPOSURE, |rows| rows.map_or(limit, u32::from))
}
