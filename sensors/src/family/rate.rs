//! Finds the blanking for a frame rate.

use std::ops::RangeInclusive;

use super::limits::within_real;
use crate::SetupError;

/// Ten parts in a million: finer than the master clock's own crystal.
const EXACT: f64 = 1e-5;
/// A rate this far past a limit is that limit, as people round.
const NEAR: f64 = 1e-4;

/// The set-up that comes nearest to `fps`, with a horizontal blanking as near to `usual` as that
/// allows. Given a blanking and a frame's time in master clocks, `fit` gives the set-up that is
/// nearest to it, and that one's time.
pub(super) fn nearest<T>(
    fps: f64,
    master_hz: u32,
    blanking: RangeInclusive<u32>,
    usual: u32,
    fit: impl Fn(u32, f64) -> Result<(T, f64), SetupError>,
) -> Result<T, SetupError> {
    let (hz, fit) = (f64::from(master_hz), &fit);
    let mut all: Vec<_> = blanking.collect();
    all.sort_by_key(|columns| columns.abs_diff(usual));
    let fits = |clocks: f64| all.iter().filter_map(move |&columns| fit(columns, clocks).ok());

    let miss = |clocks: f64| (clocks * fps / hz - 1.0).abs();
    let mut best = fit(usual, hz / fps)?;
    for next in fits(hz / fps) {
        if miss(best.1) <= EXACT {
            break;
        }
        best = if miss(next.1) < miss(best.1) { next } else { best };
    }
    if miss(best.1) <= NEAR {
        return Ok(best.0);
    }
    let rates = |clocks| fits(clocks).map(|(_, clocks)| 100.0 * hz / clocks);
    let slowest = rates(f64::MAX).fold(f64::MAX, f64::min).ceil() / 100.0;
    let fastest = rates(0.0).fold(0.0, f64::max).floor() / 100.0;
    within_real("frame rate", fps, slowest.min(fastest), fastest).map(|_| best.0).map_err(|error| {
        let advice = match fps > fastest {
            true => "fewer rows, binning or a shorter exposure allow more",
            false => "this is as far as the blanking or the trigger's timer goes",
        };
        SetupError::Control { name: "fps".to_owned(), cause: format!("{error} ({advice})") }
    })
}
