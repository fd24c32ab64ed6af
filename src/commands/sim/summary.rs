//! What a run came to, in a few plain lines.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::time::Duration;

use mt9v_engine::Engine;
use mt9v_hdl::video::Frame;
use mt9v_sensors::program::{Action, Failure, Step};
use mt9v_sensors::{Setup, explain_value};
use mt9v_sim::bench::{BenchOptions, Event};

use crate::output::{FrameWriter, OutputArgs, Tally, abridged, interrupted};

pub(super) struct Summary<'a> {
    setup: &'a Setup,
    options: &'a BenchOptions,
    engine: Engine,
    chip: Option<(u16, Duration)>,
    failures: Vec<String>,
    locked_at: Option<Duration>,
    timed_out: bool,
    /// A frame does not show its image.
    differs: bool,
    /// The first of those that is clean.
    clean_but_differs: Option<usize>,
    /// A clean frame could not be compared with its image.
    has_unknown: bool,
    /// The frames that have a timestamp, the last of those, and the microseconds since the first.
    stamps: Option<(u64, u32, f64)>,
}

impl<'a> Summary<'a> {
    pub(super) fn new(setup: &'a Setup, options: &'a BenchOptions, engine: Engine) -> Self {
        Self {
            setup,
            options,
            engine,
            chip: None,
            failures: Vec::new(),
            locked_at: None,
            timed_out: false,
            differs: false,
            clean_but_differs: None,
            has_unknown: false,
            stamps: None,
        }
    }

    /// A frame has gone to `frames` before it comes here.
    pub(super) fn add(
        &mut self,
        event: Event,
        time: Duration,
        frames: &mut FrameWriter,
    ) -> anyhow::Result<()> {
        match event {
            Event::BroughtUp(version) => self.chip = Some((version, time)),
            Event::Failed(failure) => self.failures.push(explain(&failure)),
            Event::Locked => self.locked_at = Some(time),
            Event::TimedOut => self.timed_out = true,
            Event::Frame { frame, equals_input } if frame.height > 0 || frame.is_damaged() => {
                self.judge(&frame, frames.tally().all.saturating_sub(1), equals_input);
                frames.push("equals_input", equals_input)?;
            }
            _ => {}
        }
        Ok(())
    }

    fn judge(&mut self, frame: &Frame, index: usize, equals_input: Option<bool>) {
        self.differs |= equals_input == Some(false);
        self.has_unknown |= frame.is_ok() && equals_input.is_none();
        if frame.is_ok() && equals_input == Some(false) {
            self.clean_but_differs.get_or_insert(index);
        }
        if let Some(now) = frame.timestamp.filter(|_| frame.field == 0) {
            let (count, last, span) = self.stamps.unwrap_or((0, now, 0.0));
            self.stamps = Some((count + 1, now, span + f64::from(now.wrapping_sub(last))));
        }
    }

    /// Whether the bring-up went well, and every frame that was wanted came and shows its image.
    pub(super) fn is_sound(&self, frames: &FrameWriter) -> bool {
        let all_came = match self.entries_due() {
            Some(due) => frames.tally().all as u64 >= due || frames.is_closed(),
            None => frames.is_stopped(),
        };
        self.failures.is_empty() && all_came && !self.differs
    }

    /// `None` for a run with no end.
    fn entries_due(&self) -> Option<u64> {
        let frames = Some(self.options.frames).filter(|&frames| frames != OutputArgs::ENDLESS)?;
        Some(frames * if self.is_interlaced() { 2 } else { 1 })
    }

    fn is_interlaced(&self) -> bool {
        self.setup.output().second_field.is_some()
    }

    /// Adds to the report what only a simulation knows.
    pub(super) fn report(&self, frames: &mut FrameWriter) -> anyhow::Result<()> {
        frames.set("chip_version", self.chip.map(|(version, _)| version))?;
        frames.set("bring_up_failures", &self.failures)?;
        if frames.tally().all == 0 {
            frames.set("equals_input", [(); 0])?;
        }
        Ok(())
    }

    pub(super) fn print(&self, frames: &FrameWriter, recordings: &[(&str, &Option<PathBuf>)]) {
        let line = |label: &str, text: &dyn std::fmt::Display| say!("{label:9} {text}");
        if let Some(fault) = self.options.fault {
            line("injected", &format!("{fault}, seed {}", self.options.seed));
        }
        self.failures.iter().for_each(|failure| line("bring-up", &format!("failed at {failure}")));
        line("chip", &self.chip());
        line("lock", &self.lock());
        line("frames", &self.frames(frames));
        if self.chip.is_some() {
            line("rate", &self.rate(frames));
        }
        if frames.tally().all > 0 {
            line("faults", &faults(frames.tally()));
            line("picture", &self.picture(frames.tally()));
        }
        frames.closing_lines("png").iter().for_each(|(label, text)| line(label, text));
        for (label, path) in recordings {
            path.iter().for_each(|path| line(label, &path.display()));
        }
    }

    fn chip(&self) -> String {
        let (sensor, engine) = (self.setup.part(), self.engine.name());
        match self.chip {
            Some((version, time)) => {
                format!(
                    "{sensor} found, version {version:#06X}, set up in {} ({engine} engine)",
                    ms(time)
                )
            }
            None if self.timed_out => {
                let limit = self.options.bring_up_limit;
                format!(
                    "the bring-up did not end in {limit:?} of sensor time; see --bring-up-limit"
                )
            }
            None => format!("{sensor} not set up"),
        }
    }

    fn lock(&self) -> String {
        match (self.setup.link(), self.locked_at) {
            (link, _) if link.wire().has_sync_lines() => format!("none needed on the {link} link"),
            (link, Some(time)) => format!("{link} locked at {}", ms(time)),
            (link, None) => format!("{link} never locked"),
        }
    }

    fn frames(&self, frames: &FrameWriter) -> String {
        let tally = frames.tally();
        let clean = tally.kinds.iter().map(|(first, _)| first).filter(|first| first.ok);
        let sizes = clean.map(|it| format!("{}x{} {}", it.width, it.height, it.pixel_format));
        let sizes = abridged(sizes, ", ");
        let (clean, due) = (tally.clean, self.entries_due().unwrap_or(tally.all as u64));
        let unit = if self.is_interlaced() { " fields" } else { "" };
        let ending = match (interrupted(), frames.is_closed()) {
            (true, _) => "; interrupted",
            (_, true) => "; the reader left",
            _ if self.timed_out && self.chip.is_some() => "; the sensor sent no more",
            _ => "",
        };
        let colon = if sizes.is_empty() { "" } else { ": " };
        let marked = tally.sizes().into_iter().filter(|it| it.clean < it.all);
        let marked = abridged(marked.map(|it| it.size.to_string()), ", ");
        let label = if marked.is_empty() { "" } else { "; marked: " };
        format!("{clean} of {due}{unit} clean{colon}{sizes}{label}{marked}{ending}")
    }

    /// From the camera's timestamps, if an unbroken run of frames has two.
    fn rate(&self, frames: &FrameWriter) -> String {
        let (rate, source) = match self.stamps {
            Some((count @ 2.., _, span))
                if self.options.fault.is_none() && self.is_sound(frames) =>
            {
                (1e6 * (count - 1) as f64 / span, "the timestamps")
            }
            _ => (self.setup.output().timing.frame_rate(), "the set-up"),
        };
        format!("{rate:.2} frames a second in sensor time, by {source}")
    }

    /// Only the clean frames are judged: the others are known to be wrong.
    fn picture(&self, tally: &Tally) -> String {
        let wanted = if self.setup.output().test_pattern { "the colour bars" } else { "the input" };
        if let Some(index) = self.clean_but_differs {
            format!("frame {index} differs from {wanted}, though the wire shows no fault")
        } else if tally.clean == 0 {
            "no clean frame to compare".to_owned()
        } else if self.has_unknown {
            "not compared with the input: it holds a test pattern, dark lines or a border"
                .to_owned()
        } else if tally.clean < tally.all {
            format!("equals {wanted} in each clean frame")
        } else {
            format!("equals {wanted}")
        }
    }
}

fn explain(failure: &Failure) -> String {
    let hint = match (failure.step.as_ref().map(Step::action), failure.device, failure.value) {
        (Some(Action::Expect(bits)), Some(device), Some(value)) => {
            explain_value(device, bits.register, value)
        }
        _ => None,
    };
    hint.map_or_else(|| failure.to_string(), |hint| format!("{failure}: {hint}"))
}

fn faults(tally: &Tally) -> String {
    let names: BTreeSet<_> =
        tally.marked().flat_map(|entry| entry.errors.iter().copied()).collect();
    let names = Vec::from_iter(names).join(", ");
    match (tally.marked().next(), tally.all - tally.clean) {
        (None, _) => "none".to_owned(),
        (Some(one), 1) => format!("{names} in frame {}", one.index),
        (Some(first), count) => format!("{names} in {count} entries, from frame {}", first.index),
    }
}

fn ms(time: Duration) -> String {
    format!("{:.2} ms", 1e3 * time.as_secs_f64())
}
