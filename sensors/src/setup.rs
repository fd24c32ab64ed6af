//! A sensor, a link, settings and a script, joined into one program.

use std::time::Duration;

use crate::family::{self, Plan, State};
use crate::program::{Action, Device, Program};
use crate::script::{Form, Review, Script, ScriptError, ScriptStep, Warning};
use crate::{Link, Output, Part, Sensor, Settings, SetupError, Wire};

/// The bring-up of one sensor on one link, and what that sensor then sends.
///
/// The program resets the sensor, checks its chip version, turns the link on, writes the settings,
/// runs the script, and reads the main registers back. The first frame to start after its end has
/// the whole set-up.
///
/// ```
/// use mt9v_sensors::{Link, PixelFormat, Sensor, Settings, Setup, Size};
///
/// let mut settings = Settings::default();
/// settings.context.window = Some(Size::new(640, 480).into());
/// let setup = Setup::new(Sensor::Mt9v034, Link::Lvds8, &settings, None)?;
///
/// assert_eq!(setup.output().format, PixelFormat::Gray8);
/// assert_eq!(setup.output().timing.row_clocks, 640 + 94);
/// assert!(setup.program().to_string().contains("write 0x04 0x0280"));
/// # Ok::<(), mt9v_sensors::SetupError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Setup {
    link: Link,
    settings: Settings,
    program: Program,
    output: Output,
    /// Contexts A and B, if both were set up.
    contexts: Option<[Output; 2]>,
    warnings: Vec<Warning>,
    state: State,
}

impl Setup {
    /// Checks the settings, and writes the program. The script runs after the settings,
    /// unless it is a whole printed program: that takes the place of all.
    pub fn new(
        sensor: Sensor,
        link: Link,
        settings: &Settings,
        script: Option<&Script>,
    ) -> Result<Self, SetupError> {
        Self::of_part(sensor.into(), Some(link), settings, script)
    }

    /// For judging a script that may choose the link itself: the sensor starts on its parallel
    /// port, and there is no warning about a link unless the script leaves none on.
    pub fn on_any_link(
        sensor: Sensor,
        settings: &Settings,
        script: &Script,
    ) -> Result<Self, SetupError> {
        Self::of_part(sensor.into(), None, settings, Some(script))
    }

    /// As [`new`](Self::new), for any [`Part`]. With no link `chosen`, as
    /// [`on_any_link`](Self::on_any_link).
    pub fn of_part(
        part: Part,
        chosen: Option<Link>,
        settings: &Settings,
        script: Option<&Script>,
    ) -> Result<Self, SetupError> {
        let bus = part.links().iter().copied().find(|link| !link.wire().is_serial());
        let link = chosen.or(bus).unwrap_or(part.links()[0]);
        part.check_link(link)?;
        family::check_settings(part, link, settings)?;

        let family = part.0.family;
        // A script may change the window, so the frame rate waits until it has run.
        let mut early = settings.clone();
        if script.is_some() {
            early.context.fps = None;
            early.context_b.iter_mut().for_each(|context| context.fps = None);
        }
        let mut plan = family.begin(part, link, &early)?;
        let unscripted = plan.state.clone();
        let mut review = script.map(|script| run(&mut plan, script)).transpose()?;
        let link = chosen.or(family.link_of(&plan.state)).unwrap_or(link);
        let is_bring_up = script.is_some_and(Script::is_bring_up);
        if !is_bring_up {
            if script.is_some() && settings.contexts().iter().any(|context| context.fps.is_some()) {
                family::set_rates(&mut plan, link, (&unscripted, &early), settings)?;
            }
            family.end(&mut plan, link, settings);
        }

        let state = plan.state.clone();
        let (output, contexts) = outputs(&state, link, settings);
        plan.warnings.extend(missed_rate(&output, settings));
        let mut troubles = family.troubles(&state, chosen);
        if let Some(review) = &mut review {
            troubles = review.blame(troubles);
            // A bring-up restores registers that it does not use.
            if !is_bring_up {
                review.blame(family.script_troubles(&state));
            }
        }
        troubles.retain(|it| !(settings.window_fits_image && it.remark_on == Some("window")));
        let own = plan.warnings.drain(..).chain(troubles.into_iter().map(|trouble| trouble.text));
        let mut warnings: Vec<_> = own.map(Warning::without_file).collect();
        warnings.dedup();
        warnings
            .extend(review.into_iter().flat_map(|review| review.finish(link, &output, settings)));
        let (settings, program) = (settings.clone(), plan.finish()?);
        Ok(Self { link, settings, program, output, contexts, warnings, state })
    }

    /// This set-up once `value` has been written to `register` of the running sensor.
    ///
    /// Its [`output`](Self::output) is what the sensor then sends, and its
    /// [`warnings`](Self::warnings) are those that the write would get as a line of a script. Its
    /// program and settings stay as they are.
    ///
    /// ```
    /// use mt9v_sensors::{Factor, Link, Sensor, Settings, Setup};
    ///
    /// let setup = Setup::new(Sensor::Mt9v034, Link::Lvds10, &Settings::default(), None)?;
    /// assert_eq!(setup.after_write(0x0D, 0x0304).output().repeat, Factor::Two);
    /// assert!(setup.after_write(0xB1, 0x0002).warnings()[0].text.contains("powers LVDS down"));
    /// # Ok::<(), mt9v_sensors::SetupError>(())
    /// ```
    #[must_use]
    pub fn after_write(&self, register: u16, value: u16) -> Self {
        let (link, family, mut state) = (self.link, self.part().0.family, self.state.clone());
        let script = Script::of_write(register, value);
        let mut review = Review::new(&script, self.part());
        // A request goes to the sensor, wherever an earlier write has moved it.
        state.apply(&Action::Device(state.device()));
        for step in script.steps() {
            review.step(step, &state);
            state.apply(&step.action);
        }
        // A trouble that cannot be blamed on the write was there before it.
        review.blame(family.troubles(&state, Some(link)));
        review.blame(family.trouble_at_run_time(link, register).into_iter().collect());
        let (output, contexts) = outputs(&state, link, &self.settings);
        let warnings = (review.finish(link, &output, &self.settings).into_iter())
            .map(|warning| Warning::without_file(warning.text))
            .collect();
        Self { contexts, output, warnings, state, ..self.clone() }
    }

    /// This set-up as the running sensor has it now. `read` gives the value of a register.
    ///
    /// The settings that a board was built with need not be known: start from the default ones.
    pub fn read_from<E>(&self, mut read: impl FnMut(u16) -> Result<u16, E>) -> Result<Self, E> {
        let mut plan = Plan::resume(&self.state);
        for register in self.part().shaping_registers() {
            plan.set(register, u16::MAX, read(register)?);
        }
        Ok(self.after(&mut plan, self.settings.clone()))
    }

    /// This set-up once `plan` has run, with the warnings that are new.
    pub(crate) fn after(&self, plan: &mut Plan, settings: Settings) -> Self {
        let texts = |state| {
            let troubles = self.part().0.family.troubles(state, Some(self.link));
            troubles.into_iter().map(|trouble| trouble.text).collect::<Vec<_>>()
        };
        let (old, (output, contexts)) =
            (texts(&self.state), outputs(&plan.state, self.link, &settings));
        let mut warnings = std::mem::take(&mut plan.warnings);
        warnings.extend(texts(&plan.state).into_iter().filter(|text| !old.contains(text)));
        warnings.extend(missed_rate(&output, &settings));
        let warnings = warnings.into_iter().map(Warning::without_file).collect();
        Self { settings, output, contexts, warnings, state: plan.state.clone(), ..self.clone() }
    }

    pub(crate) fn state(&self) -> &State {
        &self.state
    }

    /// What the last write, of `value` to `register`, did that the registers' values do not show, and
    /// that only a new bring-up undoes. Ask the set-up that [`after_write`](Self::after_write) gave.
    pub fn lasting_effect(&self, register: u16, value: u16) -> Option<&'static str> {
        if self.part().bytewise_register() == Some(register) {
            return Some("a whole word for the byte-wise register may change another register");
        }
        self.part().0.family.lasting_effect(self.link, &self.output, register, value)
    }

    /// The sensor.
    pub fn part(&self) -> Part {
        self.state.sensor
    }

    /// The sensor, or the one that [`part`](Self::part) is most like.
    pub fn sensor(&self) -> Sensor {
        self.part().nearest()
    }

    /// What its link puts on the wires.
    pub fn wire(&self) -> Wire {
        self.part().wire(self.link)
    }

    /// Its link.
    pub fn link(&self) -> Link {
        self.link
    }

    /// The settings that came before the script, or that a [`change`](Self::change) left.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// The whole bring-up, for the sequencer.
    pub fn program(&self) -> &Program {
        &self.program
    }

    /// What the sensor sends once the program has run.
    pub fn output(&self) -> &Output {
        &self.output
    }

    /// How its exposure and gain follow from its registers, if its datasheet says.
    pub fn shutter(&self) -> Option<crate::Shutter> {
        self.part().0.family.shutter(&self.state)
    }

    /// What looks wrong in the settings, and then in the script, by line.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// What keeps the sensor from sending good frames on its link, whichever write is to blame.
    pub fn troubles(&self) -> Vec<String> {
        let troubles = self.part().0.family.troubles(&self.state, Some(self.link));
        troubles.into_iter().filter(|it| it.remark_on.is_none()).map(|it| it.text).collect()
    }

    /// The named figures that its family's part of the exported C driver uses.
    #[doc(hidden)]
    pub fn driver_facts(&self) -> Vec<(&'static str, u32)> {
        self.part().0.family.driver_facts(&self.state, self.link, self.settings())
    }

    /// Where the sensor answers once the program has run. A stereo pair both answer here.
    pub fn device(&self) -> Device {
        self.state.device()
    }

    /// What the sensor sends in context A, or with `b` in context B, if both were set up.
    pub fn context_output(&self, b: bool) -> Option<&Output> {
        self.contexts.as_ref().map(|contexts| &contexts[usize::from(b)])
    }

    /// The register and the value that switch to context A, or with `b` to context B, from the
    /// next frame on. `None` unless both were set up, and in stereo, where that register differs
    /// between the two sensors.
    pub fn context_switch(&self, b: bool) -> Option<(u16, u16)> {
        let possible = self.contexts.is_some() && !self.wire().is_stereo();
        self.part().0.family.context_switch(&self.state, b).filter(|_| possible)
    }
}

/// What the sensor sends, and what it does in each context if it has two.
fn outputs(state: &State, link: Link, settings: &Settings) -> (Output, Option<[Output; 2]>) {
    let (family, master_hz) = (state.sensor.0.family, state.sensor.master_hz_with(settings));
    let fps = settings.context_or_a(settings.start_in_context_b).fps;
    let paced = |mut output: Output| {
        let period = fps.and_then(|fps| Duration::try_from_secs_f64(1.0 / fps).ok());
        output.timing.trigger_period = period.filter(|_| output.trigger.is_external());
        output
    };
    let contexts = family.contexts(state, link, master_hz);
    (paced(family.output(state, link, master_hz)), contexts.map(|both| both.map(paced)))
}

/// The warning for a rate that is off by more than rounding explains.
fn missed_rate(output: &Output, settings: &Settings) -> Option<String> {
    let (fps, rate) =
        (settings.context_or_a(settings.start_in_context_b).fps?, output.timing.frame_rate());
    ((rate / fps - 1.0).abs() > 5e-4)
        .then(|| format!("this set-up comes no nearer to --fps {fps} than {rate:.3}"))
}

/// Adds the script's steps, and judges each against the state that it meets.
fn run<'a>(plan: &mut Plan, script: &'a Script) -> Result<Review<'a>, ScriptError> {
    let sensor = plan.state.sensor;
    script.check_fit(sensor)?;
    let mut review = Review::new(script, sensor);
    let (settled, mut reset) = (plan.state.clone(), None);
    if script.is_bring_up() {
        plan.start_over();
    }
    for step in script.steps() {
        if let Some((register, page)) = sensor.page_register().zip(step.page) {
            plan.set(register, 7, page);
        }
        review.step(step, &plan.state);
        let writes = plan.state.writes_of(&step.action);
        plan.scripted.extend(writes.iter().map(|bits| bits.register));
        if script.form() == Form::Program {
            plan.push(step.action.clone(), &step.note);
        } else {
            let name = writes.first().map_or("", |bits| plan.name_of(bits.register));
            let name = if step.note.is_empty() { name } else { &step.note };
            plan.push(step.action.clone(), &format!("script line {} {name}", step.line));
            if !plan.state.is_addressed() {
                plan.follow_sensor();
            }
            if step.note.is_empty() {
                sensor.0.family.after_script_step(plan, &writes);
            }
        }
        reset =
            reset.or_else(|| (!plan.state.lost_since(&settled).is_empty()).then_some(step.line));
    }
    if let Some(line) = reset {
        review.undone(line, &plan.state.lost_since(&settled));
    }
    let moves = |step: &ScriptStep| matches!(step.action, Action::Device(_) | Action::Drive(..));
    if !script.is_bring_up() && script.steps().iter().any(moves) {
        plan.follow_sensor();
    }
    Ok(review)
}
