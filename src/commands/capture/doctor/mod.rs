//! Why a board gave no picture: `capture` examines it, names a cause, and keeps what it found.

mod bug_report;
mod cause;
mod findings;
mod recording;

use std::path::{Path, PathBuf};
use std::time::Duration;

use mt9v_bsp::host::{HostError, RecorderTrigger, Session, Status};
use mt9v_decode::Diagnosis;
use mt9v_engine::Engine;
use mt9v_hdl::host::protocol::board::HAS_RECORDER;
use mt9v_hdl::video::Frame;
use mt9v_sensors::Setup;

use self::findings::Findings;
use self::recording::Form;
use super::bring_up;
use crate::commands::decode::summary::{diagnosis_json, print_diagnosis};
use crate::output::{Folder, FrameWriter};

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

/// Follows a capture, and examines the board after it.
pub(super) struct Doctor<'a> {
    setup: &'a Setup,
    engine: Engine,
    inputs: Vec<&'a Path>,
    wires: Option<(Folder, String)>,
    bug_report: Option<Folder>,
    /// The status whose lock and eye were printed.
    shown: Option<Status>,
    has_seen_pixels: bool,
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
            has_seen_pixels: false,
            diagnosis: None,
            places: Vec::new(),
        })
    }

    /// Refuses a recording that this board cannot give, and undoes an examination that was cut off.
    pub(super) fn greet(&self, session: &mut Session) -> anyhow::Result<()> {
        let gateware = session.status().gateware;
        if let Some((_, name)) = &self.wires {
            Form::of_file(name, gateware.part.wire(gateware.link))?;
        }
        if self.wires.is_some() || session.has(HAS_RECORDER)? {
            session.hold_tap(None)?;
        }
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
        let is_drawn = session.running().is_some_and(|it| it.setup().output().test_pattern);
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

    /// The run was stopped while it waited for the pin `trigger_in` to start its first frame.
    pub(super) fn waited_in_vain(&mut self) {
        let mut hint = cause::no_trigger("no frame came before the run was stopped");
        hint.is_hint = true;
        self.keep(Some(hint));
    }

    /// Examines the board if the run `is_whole` and no frame was clean, or if the user has asked
    /// for what that finds.
    pub(super) fn conclude(
        &mut self,
        session: &mut Session,
        writer: &mut FrameWriter,
        is_whole: bool,
    ) -> anyhow::Result<()> {
        let mut status = session.await_lock(Duration::ZERO)?;
        let is_ill = is_whole && writer.tally().clean == 0;
        let mut findings = None;
        if is_ill || self.is_asked() {
            let is_thorough = is_ill || self.bug_report.is_some();
            let mut found = Findings::new(status, self.setup)?;
            match found.gather(session, is_thorough, is_ill.then_some(self.engine)) {
                Err(error) if matches!(error.downcast_ref(), Some(HostError::Interrupted)) => {
                    return Err(error);
                }
                Err(error) if !self.is_asked() => {
                    note!("warning: the examination failed: {error:#}")
                }
                result => result?,
            }
            if is_ill {
                self.keep(Some(cause::name(&found, writer.tally())));
            }
            status = found.status;
            findings = Some(found);
        }

        if self.shown.is_some_and(|shown| (shown.locked, shown.eye) != (status.locked, status.eye))
        {
            bring_up::show_link(&status, "now ");
            writer.set("bring_up", bring_up::BringUp::of(&status, self.setup))?;
        }
        findings.map_or(Ok(()), |findings| self.save(&findings, writer))
    }

    pub(super) fn report(&self, writer: &mut FrameWriter) -> anyhow::Result<()> {
        self.diagnosis.iter().try_for_each(|it| writer.set("diagnosis", diagnosis_json(it)))
    }

    /// The last lines of the summary.
    pub(super) fn print(&self) {
        self.diagnosis.iter().for_each(print_diagnosis);
        self.places.iter().for_each(|(label, path)| say!("{label:10} {}", path.display()));
    }

    pub(super) fn is_asked(&self) -> bool {
        self.wires.is_some() || self.bug_report.is_some()
    }

    /// The options that `decode` suggests are for a file, and mean nothing to a board.
    fn keep(&mut self, diagnosis: Option<Diagnosis>) {
        self.diagnosis = diagnosis;
        self.diagnosis.iter_mut().for_each(|it| it.options = None);
    }

    fn save(&mut self, findings: &Findings, writer: &FrameWriter) -> anyhow::Result<()> {
        match (&mut self.wires, &findings.recording) {
            (Some((folder, name)), Some(recording)) => {
                folder.write(name, recording.file(Form::of_file(name, findings.built.wire())?))?;
                self.places.push(("wires", folder.path().join(name)));
            }
            (Some(_), None) => note!("warning: the link has no clock, so no wires were recorded"),
            (None, _) => {}
        }

        let is_asked = self.bug_report.is_some();
        let usual = writer.folder().filter(|_| writer.tally().clean == 0);
        let usual = || usual.map(|path| Folder::open(&path.join("bug-report"), &self.inputs));
        let Some(folder) = self.bug_report.take().map(Ok).or_else(usual) else { return Ok(()) };
        let diagnosis = self.diagnosis.as_ref();
        match folder
            .and_then(|folder| bug_report::write(folder, findings, writer.tally(), diagnosis))
        {
            Ok(path) => self.places.push(("bug report", path)),
            Err(error) if is_asked => return Err(error),
            Err(error) => note!("warning: {error:#}"),
        }
        Ok(())
    }
}
