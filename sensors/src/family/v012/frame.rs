//! Writes the window, each context's blanking and skipping, the exposure and the gains, and reads
//! them back.

use std::time::Duration;

use super::*;
use crate::family::limits::{self, within, within_real};
use crate::family::rate;
use crate::{Context, Exposure};

const USUAL_BLANKING: (u32, u32) = (244, 29);
const USUAL_EXPOSURE: u32 = 509;
/// Red, the green in its rows, the other green and blue, with their gains at power-up.
const COLOURS: [(u16, f64); 4] = [(0x2D, 1.0), (0x2B, 1.0), (0x2E, 1.0), (BLUE_GAIN, 2.0)];

/// One context's registers: horizontal and vertical blanking, and read mode.
fn banks(state: &State, contexts: usize) -> Vec<[u16; 3]> {
    let (a, b) = ([0x07, 0x08, READ_MODE_A], [HORIZONTAL_BLANKING, VERTICAL_BLANKING, READ_MODE]);
    let in_use =
        |index: usize, select| if state.is_set(CONTEXT, select) { b[index] } else { a[index] };
    if contexts == 2 { vec![a, b] } else { vec![[in_use(0, 1), in_use(1, 2), in_use(2, 8)]] }
}

/// A context has its own blanking and its own skipping by 2, and nothing else.
pub(super) fn share(from: &Context, to: &mut Context) {
    let skip = |from, to| if from == Factor::Four || to == Factor::Four { from } else { to };
    *to = Context {
        horizontal_blanking: to.horizontal_blanking,
        vertical_blanking: to.vertical_blanking,
        fps: to.fps,
        row_binning: skip(from.row_binning, to.row_binning),
        column_binning: skip(from.column_binning, to.column_binning),
        ..from.clone()
    };
}

pub(super) fn write(plan: &mut Plan, settings: &Settings) -> Result<(), SetupError> {
    let (sensor, first, contexts) = (plan.state.sensor, &settings.context, settings.contexts());
    let mut second = settings.context_or_a(true).clone();
    share(first, &mut second);
    if second != *settings.context_or_a(true) {
        return Err(SetupError::Conflict(
            "the mt9v012's contexts differ only in blanking, frame rate and skipping by 2",
        ));
    }
    let skip = first.row_binning.get().max(second.row_binning.get());
    let window = limits::window(sensor, first, Size::new(9, 2 * skip))?;
    // The datasheet gives two defaults for the row start, so it is always written.
    plan.write(ROW_START, (CORNER.1 + window.y) as u16);
    plan.set(COLUMN_START, u16::MAX, (CORNER.0 + window.x) as u16);
    plan.set(HEIGHT, u16::MAX, window.size.height as u16);
    plan.set(WIDTH, u16::MAX, window.size.width as u16);
    times(plan, settings, window.size)?;

    let skips = |context: &Context| {
        bits_for(context.row_binning, ROW_SKIP) | bits_for(context.column_binning, COLUMN_SKIP)
    };
    let mut read_mode = flag(first.flip_rows, MIRROR_ROWS)
        | flag(first.flip_columns, MIRROR_COLUMNS)
        | bits_for(settings.zoom, ZOOM)
        | flag(settings.signals.line_valid == LineValid::Continuous, CONTINUOUS_LINE_VALID)
        | flag(settings.signals.line_valid == LineValid::Xor, XOR_LINE_VALID);
    let by_two = ROW_SKIP[0] | COLUMN_SKIP[0];
    for ([.., mode], context) in banks(&plan.state, contexts.len()).into_iter().zip(&contexts) {
        read_mode |= skips(context) & if mode == READ_MODE { u16::MAX } else { !by_two };
        if mode == READ_MODE_A {
            plan.write(mode, plan.state.get(mode) & !by_two | skips(context) & by_two);
        }
    }
    plan.set(READ_MODE, 0xC0FF, read_mode);
    if let Some(time) = settings.tuning.flash_time {
        let step = 1024e6 * f64::from(pixel_clocks(&plan.state))
            / f64::from(sensor.master_hz_with(settings));
        let asked = time.as_secs_f64() * 1e6;
        let time =
            within_real("flash-time in microseconds", asked, step.floor(), (254.0 * step).ceil())?;
        plan.set(FLASH, 0x00FF, (time / step).round() as u16);
    }
    if contexts.len() == 2 {
        let (register, value) = switch(&plan.state, settings.start_in_context_b);
        plan.write(register, value);
    }
    gains(plan, settings)
}

/// The blanking, the extra delay and the exposure ("Frame Rate Control").
fn times(plan: &mut Plan, settings: &Settings, window: Size) -> Result<(), SetupError> {
    let (state, contexts) = (&plan.state, settings.contexts());
    let (master_hz, period) = (state.sensor.master_hz_with(settings), pixel_clocks(state));
    let border = if state.is_set(READ_MODE, OVERSIZED) { 8 } else { 0 };
    let read = |context: &Context| {
        let (columns, rows) = (context.column_binning.get(), context.row_binning.get());
        Size::new(window.width / columns + border, window.height / rows + border)
    };
    // By default both contexts have the same row and frame, so that a switch keeps the exposure.
    let [a, b] = [false, true].map(|b| read(settings.context_or_a(b)));
    let usual =
        (a.width.max(b.width) + USUAL_BLANKING.0, a.height.max(b.height) + USUAL_BLANKING.1);
    let (least_columns, least_rows) = (least_blanking(state), 6 + state.field(SHOW_CONTROL, 7));

    // The first context chooses the exposure's rows and the extra delay for both.
    let (mut shutter, mut extra, mut longest) = (None, None::<f64>, USUAL_EXPOSURE);
    for ([horizontal, vertical, _], context) in
        banks(state, contexts.len()).into_iter().zip(contexts)
    {
        let Size { width, height } = read(context);
        let columns = context.horizontal_blanking.unwrap_or(usual.0 - width);
        let rows = context.vertical_blanking.unwrap_or(usual.1 - height);
        within("horizontal blanking", columns, least_columns..=2047)?;
        within("vertical blanking", rows, least_rows..=32767)?;
        let exposure = |columns: u32| {
            let row = f64::from(period * (width + columns)) / f64::from(master_hz);
            let rows = |time| limits::exposure(time, (row, 0.0), 65535).map(u32::from);
            shutter.map(Ok).or_else(|| context.exposure.map(rows)).transpose()
        };
        let fit = |columns: u32, clocks: f64| {
            let (row, pixels) = (f64::from(width + columns), clocks / f64::from(period));
            let total =
                extra.map_or((pixels / row).floor(), |extra| ((pixels - extra) / row).round());
            let least = exposure(columns)?.unwrap_or(0);
            let rows = (total as u32).max(least).saturating_sub(height).clamp(least_rows, 32767);
            let rows = context.vertical_blanking.unwrap_or(rows);
            let whole = row * f64::from((height + rows).max(least));
            let extra = extra.unwrap_or((pixels - whole).round().clamp(0.0, 16383.0));
            Ok(((columns, rows, extra), (whole + extra) * f64::from(period)))
        };
        let all =
            context.horizontal_blanking.map_or(least_columns..=2047, |columns| columns..=columns);
        let (columns, rows, delay) = match context.fps {
            Some(fps) => rate::nearest(fps, master_hz, all, columns, fit)?,
            None => (columns, rows, extra.unwrap_or(0.0)),
        };
        (shutter, extra, longest) = (exposure(columns)?, Some(delay), longest.min(height + rows));
        plan.set(horizontal, u16::MAX, columns as u16);
        plan.set(vertical, u16::MAX, rows as u16);
    }
    plan.set(SHUTTER, u16::MAX, shutter.unwrap_or(longest) as u16);
    plan.set(EXTRA_DELAY, u16::MAX, extra.unwrap_or(0.0) as u16);
    Ok(())
}

fn gains(plan: &mut Plan, settings: &Settings) -> Result<(), SetupError> {
    let (chosen, colours) = (settings.context.gain, settings.tuning.colour_gains.as_deref());
    let overall = within_real("gain", chosen.unwrap_or(1.0), 1.0, 15.875)?;
    let factors = match colours {
        Some(&[red, green, blue]) => [red, green, green, blue],
        Some(&[red, first, second, blue]) => [red, first, second, blue],
        Some(_) => return Err(SetupError::Conflict("--colour-gains takes three or four values")),
        None if plan.is_running => COLOURS.map(|(_, factor)| factor),
        None if chosen.is_none() => return Ok(()),
        None => {
            // The first write sets all four colours.
            plan.write(GLOBAL_GAIN, gain(overall));
            plan.write(BLUE_GAIN, gain(2.0 * overall));
            return Ok(());
        }
    };
    for ((register, _), factor) in COLOURS.into_iter().zip(factors) {
        let factor = within_real("gain times colour gain", overall * factor, 1.0, 31.75)?;
        plan.write(register, gain(factor));
    }
    Ok(())
}

/// Table 8, and beyond it the first digital doubler.
fn gain(factor: f64) -> u16 {
    let (doublers, steps) = match factor {
        ..1.985 => (0x000, 32.0),
        ..7.96 => (0x080, 16.0),
        ..15.92 => (0x180, 8.0),
        _ => (0x380, 4.0),
    };
    doublers | (factor * steps).round() as u16
}

pub(super) fn read_back(state: &State, settings: &mut Settings) {
    let master_hz = state.sensor.master_hz_with(settings);
    let factors = COLOURS.map(|(register, _)| {
        let value = state.get(register);
        (f64::from((value & 0x7F) << (value >> 7 & 0x1F).count_ones()) / 32.0).clamp(1.0, 31.75)
    });
    let overall = factors[1].min(15.875);
    settings.tuning.colour_gains = Some(factors.map(|factor| factor / overall).to_vec());

    let count = settings.contexts().len();
    settings.start_in_context_b = count == 2 && state.is_set(CONTEXT, 8);
    let mut exposure = None;
    for (b, [horizontal, vertical, _]) in [false, true].into_iter().zip(banks(state, count)) {
        let state = if count == 2 { &switched(state, b) } else { state };
        let timing = V012.output(state, Link::Parallel, master_hz).timing;
        let time: Duration = timing.row_time() * timing.exposure_rows.max(1);
        let context = settings.context_mut(b);
        context.horizontal_blanking = Some(state.field(horizontal, 0x07FF));
        context.vertical_blanking = Some(state.field(vertical, 0x7FFF));
        context.fps = (state.get(EXTRA_DELAY) != 0).then(|| timing.frame_rate());
        (context.exposure, context.gain) =
            (Some(*exposure.get_or_insert(Exposure::Time(time))), Some(overall));
    }
}
