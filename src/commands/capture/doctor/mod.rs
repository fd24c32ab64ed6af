//! Why a board gave no picture: `capture` examines it, names a cause, and keeps what it found.

mod bug_report;
mod cause;
mod findings;
mod recording;

use std::path::{Path, PathBuf};
use std::time::Duration;

use mt9v_bsp::host::{RecorderTrigger, Session, Status};
use mt9v_decode::{Cause, Diagnosis};
use mt9v_engine::Engine;
use mt9v_hdl::host::protocol::board::{HAS_RECORDER, HAS_SELF_TEST};
use mt9v_hdl::video::Frame;
use mt9v_sensors::Setup;

use self::findings::{Findings, Scope};
use self::recording::Form;
use super::bring_up;
use crate::commands::decode::summary::{diagnosis_json, print_diagnosis};
use crate::output::{Folder, FrameWriter, Tally};

/// The words to record after a fault: enough to show how the wires went on.
const AFTER_A_FAULT: u32 = 256;

#[derive(clap::Args)]
#[command(next_help_heading = "Finding a fault")]
pub(super) struct DoctorArgs {
    /// Save the board's own recording of its input, for `decode`: VCD, or by the name .bits or .656
    #[arg(long, value_name = "FILE")]
    wires: Option<PathBuf>,
    /// Write what a bug report needs here [default: bug-report among the frames, if none is clean]
    #[arg(long, value_name = "DIR")]
    bug_report: Option<PathBuf>,
}

/// How the taking of frames ended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ending {
    /// By itself, with frames or without.
    Whole,
    /// By Ctrl-C or the time limit.
    Stopped,
    /// Likewise, in a wait for the pin `trigger_in`, which has no other end.
    GivenUp,
    /// By an error.
    Failed,
}

/// Follows a capture, and examines the board after it.
pub(super) struct Doctor<'a> {
    setup: &'a Setup,
    engine: Engine,
    inputs: Vec<&'a Path>,
    wires: Option<(Folder, String)>,
    bug_report: Option<Folder>,
    /// The status whose lock and eye were printed.
    shown: Option<Status>,
    is_self_test: bool,
    has_seen_pixels: bool,
    findings: Option<Findings>,
    diagnosis: Option<Diagnosis>,
    places: Vec<(&'static str, PathBuf)>,
}

impl<'a> Doctor<'a> {
    /// `setup` is the command line's, and `inputs` are the files that the command reads.
    pub(super) fn new(
        args: &DoctorArgs,
        setup: &'a Setup,
        engine: Engine,
        inputs: &[&'a Path],
    ) -> anyhow::Result<Self> {
        let DoctorArgs { wires, bug_report } = args;
        Ok(Self {
            setup,
            engine,
            inputs: inputs.to_vec(),
            wires: wires.as_deref().map(|file| Folder::around(file, inputs)).transpose()?,
            bug_report: bug_report.as_deref().map(|path| Folder::open(path, inputs)).transpose()?,
            shown: None,
            is_self_test: false,
            has_seen_pixels: false,
            findings: None,
            diagnosis: None,
            places: Vec::new(),
        })
    }

    /// Refuses a recording that this board cannot give, and undoes an examination that was cut off.
    pub(super) fn greet(&mut self, session: &mut Session) -> anyhow::Result<()> {
        let (gateware, mut wires) = (session.status().gateware, self.wires.take());
        self.is_self_test = session.has(HAS_SELF_TEST)?;
        if wires.take_if(|_| self.is_self_test).is_some() {
            note!("warning: --wires has nothing to save from a self-test, which uses no pin");
        }
        if let Some((_, name)) = &wires {
            Form::of_file(name, gateware.part.wire(gateware.link))?;
        }
        if wires.is_some() || session.has(HAS_RECORDER)? {
            session.hold_tap(None)?;
        }
        self.wires = wires;
        Ok(())
    }

    /// The bring-up is over, and `shown` has been printed.
    pub(super) fn watch(&mut self, session: &mut Session, shown: Status) -> anyhow::Result<()> {
        self.shown = Some(shown);
        if self.is_asked() && session.has(HAS_RECORDER)? {
            session.arm_recorder(RecorderTrigger::Fault, AFTER_A_FAULT)?;
        }
        Ok(())
    }

    /// A parallel bus frames its pixels rightly even when they are wrong, so the first clean frame's
    /// are looked at.
    pub(super) fn sees(&mut self, frame: &Frame, session: &Session) {
        let gateware = session.status().gateware;
        let setup = session.running().map_or(self.setup, |it| it.setup());
        let is_drawn = self.is_self_test || setup.output().test_pattern;
        if !frame.is_ok() || std::mem::replace(&mut self.has_seen_pixels, true) || is_drawn {
            return;
        }
        if gateware.link.wire().has_sync_lines() {
            let bytes = |pixel: &u16| pixel.to_le_bytes().map(u16::from);
            let hint = match gateware.format.bits() {
                10 => Diagnosis::of_pixels(frame.rows().map(|row| row.iter().copied()), 10),
                16 => Diagnosis::of_pixels(frame.rows().map(|row| row.iter().flat_map(bytes)), 8),
                _ => None,
            };
            self.keep(hint);
        }
    }

    /// Examines the board if its frames have had their chance and none was clean, or if the user has
    /// asked for what that finds. What was found is kept for [`Self::save`], even after an error.
    pub(super) fn examine(
        &mut self,
        session: &mut Session,
        writer: &mut FrameWriter,
        ending: Ending,
    ) -> anyhow::Result<()> {
        let (tally, is_asked) = (writer.tally(), self.is_asked());
        let is_ill = self.shown.is_some() && tally.clean == 0;
        let is_due = match ending {
            Ending::Whole | Ending::GivenUp => is_ill,
            Ending::Stopped => is_ill && tally.all > 0,
            Ending::Failed => false,
        };
        if ending != Ending::Whole && !is_due && !is_asked {
            return Ok(());
        }
        let mut result = session.await_lock(Duration::ZERO).map(drop).map_err(anyhow::Error::from);
        let mut status = session.status();

        if is_due || is_asked {
            if matches!(ending, Ending::Stopped | Ending::GivenUp) {
                note!("note: the board is examined before the run ends");
            }
            let scope = Scope {
                is_thorough: is_ill || self.bug_report.is_some(),
                is_armed: is_asked && self.shown.is_some(),
                engine: is_ill.then_some(self.engine),
            };
            let mut found = Findings::new(session, self.setup)?;
            result = result.and_then(|()| found.gather(session, scope));
            found.failure = result.as_ref().err().map(|error| format!("{error:#}"));
            // A self-test names its own cause.
            if is_ill && !self.is_self_test {
                self.keep(verdict(&found, tally, ending));
            }
            (status, self.findings) = (found.status, Some(found));
        }

        if self.shown.is_some_and(|shown| (shown.locked, shown.eye) != (status.locked, status.eye))
        {
            bring_up::show_link(&status, "now ");
            writer.set("bring_up", bring_up::BringUp::of(&status, self.setup))?;
        }
        match result {
            Err(error) if is_due && !is_asked => {
                note!("warning: the examination failed: {error:#}")
            }
            result => result?,
        }
        Ok(())
    }

    /// Writes the recording and the bug report. `remarks` are further lines for that, with labels.
    pub(super) fn save(
        &mut self,
        writer: &FrameWriter,
        remarks: Vec<(&'static str, String)>,
    ) -> anyhow::Result<()> {
        let saved = self.save_wires();
        let (found, tally) = (self.findings.as_ref(), writer.tally());
        let is_asked = self.bug_report.is_some();
        let usual = writer.folder().filter(|_| found.is_some() && tally.clean == 0);
        let usual = || usual.map(|path| Folder::open(&path.join("bug-report"), &self.inputs));
        let Some(folder) = self.bug_report.take().map(Ok).or_else(usual) else { return saved };
        let diagnosis = self.diagnosis.iter().map(|it| ("diagnosis", it.to_string()));
        let remarks = diagnosis.chain(remarks);
        match folder.and_then(|folder| bug_report::write(folder, found, tally, remarks)) {
            Ok(path) => self.places.push(("bug report", path)),
            Err(error) if is_asked && saved.is_ok() => return Err(error),
            Err(error) => note!("warning: {error:#}"),
        }
        saved
    }

    pub(super) fn report(&self, writer: &mut FrameWriter) -> anyhow::Result<()> {
        self.diagnosis.iter().try_for_each(|it| writer.set("diagnosis", diagnosis_json(it)))
    }

    /// The last lines of the summary.
    pub(super) fn print(&self) {
        self.diagnosis.iter().for_each(print_diagnosis);
        self.places.iter().for_each(|(label, path)| say!("{label:10} {}", path.display()));
    }

    fn is_asked(&self) -> bool {
        self.wires.is_some() || self.bug_report.is_some()
    }

    /// The options that `decode` suggests are for a file, and mean nothing to a board.
    fn keep(&mut self, diagnosis: Option<Diagnosis>) {
        self.diagnosis = diagnosis;
        self.diagnosis.iter_mut().for_each(|it| it.options = None);
    }

    fn save_wires(&mut self) -> anyhow::Result<()> {
        let Some(((folder, name), found)) = self.wires.as_mut().zip(self.findings.as_ref()) else {
            return Ok(());
        };
        match &found.recording {
            Some(recording) => {
                folder.write(name, recording.file(Form::of_file(name, found.built.wire())?))?;
                self.places.push(("wires", folder.path().join(name)));
            }
            None if found.word_hz == Some(0.0) => {
                note!("warning: the link has no clock, so no wires were recorded");
            }
            None => note!("warning: no wires were recorded"),
        }
        Ok(())
    }
}

/// What to say of a board that gave no clean frame.
fn verdict(found: &Findings, tally: &Tally, ending: Ending) -> Option<Diagnosis> {
    let named = cause::name(found, tally);
    if ending == Ending::Whole || tally.all > 0 {
        return Some(named.unwrap_or_else(|| cause::unknown(found, tally)));
    }
    // The run was cut short, and its first frame, or the trigger for that, may have been on its way.
    let waited = || cause::no_trigger("no frame came before the run was stopped");
    let mut named = named.or_else(|| (ending == Ending::GivenUp).then(waited))?;
    named.is_hint |= named.cause == Cause::NoTrigger;
    Some(named)
}
