//! Writes each context's window, times and gain, and reads them back.

use std::time::Duration;

use super::map::*;
use super::member::V03x;
use super::output::{Knees, Readout};
use super::pace::{Pace, Times, USUAL_VERTICAL_BLANKING};
use crate::family::limits::{self, within, within_real};
use crate::family::{Plan, State, flag, rate};
use crate::program::Bits;
use crate::{Context, Exposure, Factor, Link, Scan, Settings, SetupError, Size, Trigger};

const USUAL_HORIZONTAL_BLANKING: u32 = 94;

/// Why the exposure cannot be automatic in this mode, if it cannot.
pub(super) fn needs_fixed_exposure(
    link: Link,
    trigger: Trigger,
    has_rate: bool,
) -> Option<&'static str> {
    match (trigger, link) {
        (Trigger::Slave, _) => Some("slave mode has no automatic exposure"),
        (Trigger::Snapshot | Trigger::Sequential, Link::Stereo) => Some(
            "in this mode each sensor is read out when its own exposure ends, so automatic \
             exposure would take a stereo pair out of step",
        ),
        (Trigger::Sequential, _) if has_rate => {
            Some("in sequential mode automatic exposure would change the frame rate")
        }
        _ => None,
    }
}

pub(super) fn contexts(plan: &mut Plan, link: Link, settings: &Settings) -> Result<(), SetupError> {
    // Both contexts share the limits of automatic exposure.
    let (mut shortest, mut longest) = (None, u32::MAX);
    for (bank, context) in [Bank::A, Bank::B].iter().zip(settings.contexts()) {
        let (pace, times) = window(plan, bank, context, settings)?;
        let is_fixed = needs_fixed_exposure(link, settings.trigger, context.fps.is_some());
        light(plan, bank, &pace, times, is_fixed.is_none())?;
        longest = longest.min(times.longest);

        let (row, tuning) = (pace.width + times.blank_columns, &settings.tuning);
        let is_cut = context.exposure.is_none() && times.longest < pace.limit(row)?;
        if is_cut && tuning.auto_exposure_max.is_some() {
            plan.warnings.push(format!(
                "--auto-exposure-max is cut to {} rows, which fit the frame; a lower --fps allows more",
                times.longest
            ));
        }
        if let Some(least) = tuning.auto_exposure_min {
            let rows = pace.rows_of(least, row, longest);
            shortest = Some(rows.map_err(|error| error.about("auto-exposure-min"))?);
        }
    }
    plan.set(V03x::of(plan.state.sensor).longest_auto_exposure, u16::MAX, longest as u16);
    if let Some(rows) = shortest {
        plan.write(SHORTEST_AUTO_EXPOSURE, rows as u16);
    }
    Ok(())
}

/// Context B's defaults are second-hand, so none is relied on.
fn put(plan: &mut Plan, bank: &Bank, register: u16, value: u32) {
    let is_known = bank.shift == 0 || plan.state.was_written(register);
    if !is_known || u32::from(plan.state.get(register)) != value {
        plan.write(register, value as u16);
    }
}

/// Writes the window, the blanking and the read mode.
fn window<'a>(
    plan: &mut Plan,
    bank: &Bank,
    context: &'a Context,
    settings: &Settings,
) -> Result<(Pace<'a>, Times), SetupError> {
    let (sensor, member) = (plan.state.sensor, V03x::of(plan.state.sensor));
    let Context { row_binning, column_binning, .. } = *context;
    let interlaced = settings.scan != Scan::Progressive;
    if interlaced && (row_binning, column_binning) != (Factor::One, Factor::One) {
        return Err(SetupError::Conflict("binning does not work with interlaced readout"));
    }
    let least = Size::new(column_binning.get(), if interlaced { 2 } else { row_binning.get() });
    let window = limits::window(sensor, context, least)?;
    let Size { width, height } = window.size;

    let least = member.least_blanking(width, column_binning);
    let columns = context.horizontal_blanking.unwrap_or(USUAL_HORIZONTAL_BLANKING.max(least));
    within("horizontal blanking", columns, least..=1023)?;
    // Between two fields lie R0xBF of the blank rows, and four must be left.
    let fewest =
        u32::from(flag(settings.scan == Scan::Interlaced, plan.state.get(FIELD_BLANKING))) + 4;
    let rows = context.vertical_blanking.unwrap_or(USUAL_VERTICAL_BLANKING);
    within("vertical blanking", rows, fewest..=member.most_vertical_blanking)?;
    let most = if interlaced { INTERLACED_BLANKING.into() } else { member.most_vertical_blanking };

    let longest = sensor.register(member.longest_auto_exposure).map(|it| *it.fields[0].range.end());
    let pace = Pace {
        member,
        context,
        master_hz: sensor.master_hz_with(settings),
        trigger: settings.trigger,
        width,
        rows: if settings.scan == Scan::SingleField {
            height / 2
        } else {
            height / row_binning.get()
        },
        blank_rows: context.vertical_blanking.map_or(fewest..=most, |rows| rows..=rows),
        knees: Knees::of(&plan.state, bank),
        limit: (settings.tuning.auto_exposure_max, longest.map_or(DEFAULT_EXPOSURE, u32::from)),
    };
    let times = match context.fps {
        None => pace.with(columns, rows)?,
        Some(fps) => {
            let all = context.horizontal_blanking.map_or(least..=1023, |columns| columns..=columns);
            rate::nearest(fps, pace.master_hz, all, columns, |columns, time| {
                pace.fit(columns, time)
            })?
        }
    };
    let read_mode = plan.state.get(bank.read_mode) & !0x003F
        | row_binning as u16
        | (column_binning as u16) << 2
        | flag(context.flip_rows, ROW_FLIP)
        | flag(context.flip_columns, COLUMN_FLIP);
    let values = [
        (bank.column_start, CORNER.0 + window.x),
        (bank.row_start, CORNER.1 + window.y),
        (bank.height, height),
        (bank.width, width),
        (bank.horizontal_blanking, times.blank_columns),
        (bank.vertical_blanking, times.blank_rows),
        (bank.read_mode, read_mode.into()),
    ];
    values.into_iter().for_each(|(register, value)| put(plan, bank, register, value));
    Ok((pace, times))
}

/// Writes the exposure, its knees and the gain.
fn light(
    plan: &mut Plan,
    bank: &Bank,
    pace: &Pace,
    times: Times,
    may_adapt: bool,
) -> Result<(), SetupError> {
    let Pace { member, context, .. } = *pace;
    let is_automatic = context.exposure.is_none() && may_adapt;
    let shutter = times.shutter.unwrap_or((times.longest, 0));
    // While the sensor runs, what it does not use stays as it is.
    if !(is_automatic && plan.is_running) {
        put(plan, bank, bank.shutter, shutter.0);
    }
    if member.has_fine_shutter {
        plan.set(bank.fine_shutter, u16::MAX, shutter.1 as u16);
    }
    if context.gain.is_some() || !plan.is_running {
        put(plan, bank, bank.gain, gain(context.gain.unwrap_or(1.0))?);
    }
    let automatic =
        flag(is_automatic, bank.auto_exposure()) | flag(context.gain.is_none(), bank.auto_gain());
    plan.set(AUTOMATIC, bank.auto_exposure() | bank.auto_gain(), automatic);
    plan.set_flag(PIXEL_MODE, member.hdr << bank.shift, context.hdr);

    let tone = &context.tone;
    let has_knees = tone.hdr_knees.is_some() || tone.hdr_ratios.is_some();
    if !context.hdr && (has_knees || tone.hdr_single_knee == Some(true)) {
        plan.warnings.push("the knees change nothing without --hdr".to_owned());
    }
    let Some([first, second]) = tone.hdr_knees else { return Ok(()) };
    if is_automatic || tone.hdr_ratios.is_some() {
        return Err(SetupError::Conflict(
            "--hdr-knees needs a fixed --exposure and no --hdr-ratios, which suit any exposure",
        ));
    }
    let row = pace.width + times.blank_columns;
    let knee = |time| pace.shutter(time, row).map_err(|error| error.about("hdr-knees"));
    let knees = [knee(first)?, knee(second)?];
    if knees[0] > knees[1] || knees[1] > shutter {
        return Err(SetupError::Conflict("--hdr-knees must lie in order within the exposure"));
    }
    for (index, (rows, clocks)) in (0..).zip(knees) {
        let whole = |register, value: u32| Bits { register, mask: u16::MAX, value: value as u16 };
        plan.assign(&[whole(bank.first_knee + index, rows)]);
        if member.has_fine_shutter {
            plan.assign(&[whole(bank.fine_shutter - 2 + index, clocks)]);
        }
    }
    Ok(())
}

/// Sixteenths, and from 2× on only even ones (MT9V032 Table 8).
fn gain(factor: f64) -> Result<u32, SetupError> {
    let factor = within_real("gain", factor, 1.0, 4.0)?;
    Ok(if factor < 2.0 { (factor * 16.0).round() } else { (factor * 8.0).round() * 2.0 } as u32)
}

/// Gives a context that has no chosen blanking or rate the rows that a valid picture needs.
pub(super) fn lengthen_blanking(plan: &mut Plan, settings: &Settings) {
    for (bank, context) in [Bank::A, Bank::B].iter().zip(settings.contexts()) {
        let is_free = context.vertical_blanking.is_none() && context.fps.is_none();
        if let Some(rows) = Readout::new(&plan.state, bank).blanking_needed().filter(|_| is_free) {
            let most =
                if settings.scan == Scan::Progressive { u16::MAX } else { INTERLACED_BLANKING };
            plan.write(bank.vertical_blanking, most.min(rows as u16));
        }
    }
}

pub(super) fn read_back(state: &State, settings: &mut Settings) {
    let (member, master_hz) = (V03x::of(state.sensor), state.sensor.master_hz_with(settings));
    settings.start_in_context_b = super::is_in_context_b(state);
    let (limit, now) =
        (state.field(member.longest_auto_exposure, u16::MAX), Readout::current(state));
    let usual = (now.rows() + now.vertical_blanking()).saturating_sub(2).min(DEFAULT_EXPOSURE);
    let is_chosen = !(usual..=DEFAULT_EXPOSURE).contains(&limit);
    settings.tuning.auto_exposure_max = is_chosen.then_some(Exposure::Rows(limit));
    for bank in super::banks(state) {
        let readout = Readout::new(state, bank);
        let timing = readout.timing(master_hz, false);
        settings.scan = readout.scan;
        let context = settings.context_mut(bank.shift != 0);
        let columns = timing.row_clocks - readout.window.width;
        (context.horizontal_blanking, context.vertical_blanking) = (
            Some(columns.max(member.least_blanking[readout.column_binning as usize])),
            Some(timing.vertical_blanking),
        );
        let fine = if member.has_fine_shutter { state.field(bank.fine_shutter, 0x07FF) } else { 0 };
        let clocks =
            timing.exposure_rows * timing.row_clocks + member.exposure_overhead(timing.row_clocks);
        let time = Duration::from_secs_f64(f64::from(clocks + fine) / f64::from(master_hz));
        context.exposure = (!readout.is_automatic()).then_some(Exposure::Time(time));
        context.fine_shutter = fine > 0;
        let gain = f64::from(state.field(bank.gain, 0x007F)) / 16.0;
        context.gain = (!state.is_set(AUTOMATIC, bank.auto_gain())).then_some(gain.clamp(1.0, 4.0));
        context.hdr = state.is_set(PIXEL_MODE, member.hdr << bank.shift);
    }
}
