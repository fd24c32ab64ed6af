//! Lays the 5×5 tiles over the frame. Each has a digital gain, and a weight in automatic exposure.

use super::map::*;
use super::member::V03x;
use super::output::Readout;
use crate::family::Plan;
use crate::family::limits::within;
use crate::program::Bits;
use crate::{Factor, Settings, SetupError, Window};

pub(super) fn lay_out(plan: &mut Plan, settings: &Settings) -> Result<(), SetupError> {
    let tuning = &settings.tuning;
    let gains =
        settings.contexts().into_iter().filter_map(|context| context.tone.tile_gain.as_ref());
    let is_tiled = gains.into_iter().any(|gains| gains.len() > 1) || tuning.auto_weights.is_some();
    let has_edges = tuning.tile_columns.or(tuning.tile_rows).is_some();
    if tuning.auto_region.is_some() && (is_tiled || has_edges) {
        return Err(SetupError::Conflict(
            "--auto-region lays the tiles out itself; with tiles of your own, give --auto-weights",
        ));
    }
    if tuning.auto_region.is_none() && !is_tiled && !has_edges {
        return Ok(());
    }
    let readout = Readout::new(&plan.state, &Bank::A);
    let (size, array) = (readout.sizes().0, plan.state.sensor.array());
    let is_doubled =
        V03x::of(plan.state.sensor).doubles_binned_tiles && readout.column_binning == Factor::Four;

    let fifths = |length: u32| [1, 2, 3, 4].map(|tile| tile * length / 5);
    let mut columns = tuning.tile_columns.unwrap_or(fifths(size.width));
    let mut rows = tuning.tile_rows.unwrap_or(fifths(size.height));
    let mut fields = Vec::new();
    if let Some(Window { x, y, size: region }) = tuning.auto_region {
        within("auto-region width", region.width, 1..=size.width)?;
        within("auto-region height", region.height, 1..=size.height)?;
        within("auto-region x", x, 0..=size.width - region.width)?;
        within("auto-region y", y, 0..=size.height - region.height)?;
        // The inner nine tiles cover the region.
        let thirds = |start: u32, length: u32| [0, 1, 2, 3].map(|tile| start + tile * length / 3);
        (columns, rows) = (thirds(x, region.width), thirds(y, region.height));
        fields.extend((0..25).map(|tile| {
            let is_inner = (1..4).contains(&(tile % 5)) && (1..4).contains(&(tile / 5));
            Bits {
                register: TILES + tile,
                mask: TILE_WEIGHT,
                value: if is_inner { TILE_WEIGHT } else { 0 },
            }
        }));
    }
    let axes = [
        ("tile column", columns, size.width, TILE_COLUMNS, 1 + u16::from(is_doubled), array.width),
        ("tile row", rows, size.height, TILE_ROWS, 1, array.height),
    ];
    for (name, inner, length, first, factor, end) in axes {
        let (mut edges, mut least) = (vec![0], 0);
        for edge in inner {
            edges.push(factor * within(name, edge, least..=length)?);
            least = edge;
        }
        edges.push(end as u16);
        fields.extend((first..).zip(edges).map(|(register, value)| Bits {
            register,
            mask: u16::MAX,
            value,
        }));
    }
    plan.assign(&fields);
    Ok(())
}
