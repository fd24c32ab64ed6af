//! Changes settings of a sensor whose registers a script, or someone else, may have written.
//!
//! The registers are first read back into settings. The family then sets the frame up twice, from
//! those and from the changed ones, and only what differs between the two is written.

use super::{Plan, State};
use crate::{Context, Link, Scan, Settings, SetupError, Trigger};

/// `own`, with every choice that shapes the frame fixed at what the registers hold.
pub(crate) fn literal(state: &State, link: Link, own: &Settings) -> Settings {
    let (family, mut found) = (state.sensor.0.family, own.clone());
    let master_hz = state.sensor.master_hz_with(own);
    let outputs = match family.contexts(state, link, master_hz) {
        Some(both) => both.to_vec(),
        None => vec![family.output(state, link, master_hz)],
    };
    for (b, output) in [false, true].into_iter().zip(outputs) {
        let context = found.context_mut(b);
        context.window = (!state.sensor.wire(link).has_timing_codes()).then_some(output.window);
        (context.flip_rows, context.flip_columns) = (output.flip_rows, output.flip_columns);
        (context.row_binning, context.column_binning) = (output.row_binning, output.column_binning);
        // No register holds a trigger's rate.
        context.fps = context.fps.filter(|_| output.trigger.is_external());
        (found.trigger, found.signals, found.zoom) = (output.trigger, output.signals, output.zoom);
    }
    family.read_back(state, &mut found);
    found
}

/// The plan of `state` once its frame is set up from `settings`.
fn framed(state: &State, link: Link, settings: &Settings) -> Result<Plan, SetupError> {
    let mut plan = Plan::resume(state);
    state.sensor.0.family.reframe(&mut plan, link, settings).map(|()| plan)
}

/// Choices that the registers do not show: a rate and not a blanking, or a time and not rows.
const INTENTS: [fn(&Context, &mut Context); 5] = [
    |own, to| (to.exposure, to.fine_shutter) = (own.exposure, own.fine_shutter),
    |own, to| to.horizontal_blanking = own.horizontal_blanking,
    |own, to| to.vertical_blanking = own.vertical_blanking,
    |own, to| to.fps = own.fps,
    |own, to| to.gain = own.gain,
];

/// The [`literal`] settings, but with each of `own`'s intents that gives the same registers.
fn found(state: &State, link: Link, own: &Settings) -> Settings {
    let mut found = literal(state, link, own);
    let Ok(registers) = framed(state, link, &found) else { return found };
    let each = INTENTS.chunks(1).map(|intent| (intent, false));
    // A rate gives both blankings, and may fix the exposure, so those are tried together first.
    let together = [(&INTENTS[..], true), (&INTENTS[1..4], false)];
    for (intents, with_tuning) in together.into_iter().chain(each).chain([(&[][..], true)]) {
        let mut trial = found.clone();
        for b in [false, true].into_iter().take(found.contexts().len()) {
            intents.iter().for_each(|intent| intent(own.context_or_a(b), trial.context_mut(b)));
        }
        if with_tuning {
            trial.tuning = own.tuning.clone();
        }
        let same = |plan: Plan| plan.state.differences(&registers.state).is_empty();
        if framed(state, link, &trial).is_ok_and(same) {
            found = trial;
        }
    }
    found
}

/// Adds the steps for what `edit` changes, and gives the settings after it.
pub(crate) fn adjust(
    plan: &mut Plan,
    link: Link,
    own: &Settings,
    edit: impl FnOnce(&mut Plan, &mut Settings) -> Result<(), SetupError>,
) -> Result<Settings, SetupError> {
    let (state, family) = (plan.state.clone(), plan.state.sensor.0.family);
    let found = found(&state, link, own);
    let before = framed(&state, link, &found)?;
    let mut edited = found.clone();
    edit(plan, &mut edited)?;

    let master_hz = state.sensor.master_hz_with(own);
    let timing = family.output(&state, link, master_hz).timing;
    let attempt = |holds_rate: bool| {
        let mut wanted = edited.clone();
        for b in [false, true].into_iter().take(edited.contexts().len()) {
            let rate = (holds_rate && b == found.start_in_context_b).then(|| timing.frame_rate());
            let (own, old, new) =
                (own.context_or_a(b), found.context_or_a(b), wanted.context_mut(b));
            let keeps_row = plan.is_running && new.horizontal_blanking == old.horizontal_blanking;
            give_way(own, old, new, found.trigger, rate);
            // The receiver tells fields apart by the time between them.
            if let (Scan::Interlaced, true, Some(window)) = (found.scan, keeps_row, new.window) {
                new.horizontal_blanking = Some(timing.row_clocks.saturating_sub(window.size.width));
            }
        }
        framed(&plan.state, link, &wanted).map(|after| (wanted, after))
    };
    let (wanted, after) = attempt(true).or_else(|_| attempt(false))?;

    let changed = after.state.differences(&before.state);
    for register in after.written_in_order().filter(|register| changed.contains(register)) {
        let value = after.state.get(register);
        if plan.state.get(register) != value || !plan.state.was_written(register) {
            plan.write(register, value);
        }
    }
    let is_new = |warning: &&String| !before.warnings.contains(warning);
    plan.warnings.extend(after.warnings.iter().filter(is_new).cloned());
    Ok(wanted)
}

/// Gives the frames that a script has left the rates of `settings`. Before the script, the sensor
/// was `unscripted`, and set up from `early`.
pub(crate) fn set_rates(
    plan: &mut Plan,
    link: Link,
    (unscripted, early): (&State, &Settings),
    settings: &Settings,
) -> Result<(), SetupError> {
    let part = plan.state.sensor;
    if let Some(register) = part.page_register() {
        plan.set(register, 7, 0);
    }
    // An exposure that is fixed though nobody chose it only fills the frame, and so gives way.
    let rows = |state| part.0.family.output(state, link, part.master_hz()).timing.exposure_rows;
    let is_filler = rows(unscripted) == rows(&plan.state)
        && literal(unscripted, link, early).context.exposure.is_some();
    let edit = |_: &mut Plan, wanted: &mut Settings| {
        for b in [false, true].into_iter().take(wanted.contexts().len()) {
            let (asked, context) = (settings.context_or_a(b), wanted.context_mut(b));
            context.fps = asked.fps;
            context.exposure = context.exposure.filter(|_| asked.exposure.is_some() || !is_filler);
        }
        Ok(())
    };
    adjust(plan, link, early, edit).map(drop)
}

/// Frees the choices that stand in the way of what has changed from `old` to `new`.
///
/// A blanking that is not `own`'s was chosen for the old window, and most likely for its `rate`.
fn give_way(own: &Context, old: &Context, new: &mut Context, trigger: Trigger, rate: Option<f64>) {
    let shape =
        |it: &Context| (it.window.map(|window| window.size), it.row_binning, it.column_binning);
    let (is_reshaped, is_paced) = (shape(new) != shape(old), new.fps != old.fps);
    if (is_reshaped || is_paced) && new.horizontal_blanking == old.horizontal_blanking {
        new.horizontal_blanking = own.horizontal_blanking;
    }
    let is_foreign = old.vertical_blanking != own.vertical_blanking;
    match (new.vertical_blanking == old.vertical_blanking, trigger.is_external()) {
        (true, true) if is_reshaped || is_paced => new.vertical_blanking = own.vertical_blanking,
        (true, false) if is_paced => new.vertical_blanking = None,
        (true, false) if is_reshaped && is_foreign => {
            let rate = rate.filter(|_| trigger == Trigger::Master);
            (new.vertical_blanking, new.fps) = (None, new.fps.or(rate));
        }
        (false, false) if !is_paced && new.vertical_blanking.is_some() => new.fps = None,
        _ => {}
    }
}
