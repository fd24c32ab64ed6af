//! The one sink for frames: a folder of files, standard output, a recording, or several of them.

use std::path::{Path, PathBuf};

use anyhow::ensure;
use mt9v_decode::picture::{Layout, Picture};
use mt9v_hdl::video::Frame;
use serde::Serialize;

use super::files::Files;
use super::pipe::Pipe;
use super::recording::Recording;
use super::report::{Entry, Keys};
use super::{Folder, Tally, interrupt, interrupted, ros};
use crate::commands::Outcome;

/// Where the frames of a camera go.
#[derive(clap::Args)]
pub(crate) struct OutputArgs {
    /// Also write the samples as they were received, into the folder
    #[arg(long)]
    raw: bool,
    /// The folder for the frames and report.json [default: out; none with --stdout or --mcap]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Write each clean frame's samples to standard output, and all messages to standard error
    #[arg(long)]
    stdout: bool,
    /// Record the clean frames as a ROS 2 bag
    #[arg(long, value_name = "FILE")]
    mcap: Option<PathBuf>,
}

impl OutputArgs {
    /// What `--frames 0` comes to.
    pub(crate) const ENDLESS: u64 = u64::MAX;

    fn is_stream(&self) -> bool {
        self.stdout || self.mcap.is_some()
    }

    /// The frames to take, from the value of `--frames`.
    pub(crate) fn frames(&self, asked: Option<u32>) -> anyhow::Result<Option<u64>> {
        ensure!(
            asked != Some(0) || self.is_stream(),
            "--frames 0 runs until it is stopped, and needs --stdout or --mcap"
        );
        Ok(asked.map(|frames| if frames == 0 { Self::ENDLESS } else { frames.into() }))
    }

    /// `inputs` are the files that the command reads.
    pub(crate) fn open(&self, inputs: &[&Path]) -> anyhow::Result<FrameWriter> {
        let usual = (self.raw || !self.is_stream()).then_some(Path::new("out"));
        let files = |path| Files::new(Folder::open(path, inputs)?, self.raw);
        let mut writer = FrameWriter::to_nowhere();
        writer.pipe = self.stdout.then(Pipe::new).transpose()?;
        writer.files = self.out.as_deref().or(usual).map(files).transpose()?;
        writer.recording = self.mcap.as_deref().map(Recording::new).transpose()?;
        Ok(writer)
    }
}

/// The frames of one run. The report and the recording are completed also when the writer is
/// dropped on an error. From the moment that there is one, Ctrl-C only sets [`interrupted`].
#[derive(Default)]
pub(crate) struct FrameWriter {
    files: Option<Files>,
    pipe: Option<Pipe>,
    recording: Option<Recording>,
    keys: Keys,
    tally: Tally,
    was_finished: bool,
    /// A clean field 0 and its stamp, waiting for field 1.
    first_field: Option<(Vec<Picture>, u64)>,
}

impl FrameWriter {
    /// One that writes to a folder alone.
    pub(crate) fn new(folder: Folder, raw: bool) -> anyhow::Result<Self> {
        let mut writer = Self::to_nowhere();
        writer.files = Some(Files::new(folder, raw)?);
        Ok(writer)
    }

    fn to_nowhere() -> Self {
        interrupt::watch();
        Self::default()
    }

    /// Counts and lists a frame, and passes it on if it is clean. One that was cut before its first
    /// whole row is left out; a damaged one with no pixels has an entry and no files.
    pub(crate) fn write(&mut self, frame: &Frame, layout: Layout) -> anyhow::Result<()> {
        let pictures = Picture::split(frame, layout);
        if pictures.is_empty() && !frame.is_damaged() {
            return Ok(());
        }
        let mut entry = Entry::new(self.tally.all, frame, layout);
        let first_field = self.first_field.take().filter(|_| frame.is_ok() && frame.field == 1);
        let (first, stamp) = first_field.unwrap_or((Vec::new(), entry.stamp));
        let woven: Vec<_> =
            first.iter().zip(&pictures).filter_map(|(a, b)| Picture::woven(a, b)).collect();
        let whole = if layout.interlaced || !frame.is_ok() { &woven } else { &pictures };

        if let Some(files) = &mut self.files {
            files.write(&mut entry, &pictures, &woven, &self.keys)?;
        }
        if let Some(recording) = &mut self.recording {
            let mut messages = ros::images(whole, layout.format, stamp);
            messages.push(ros::entry(&entry)?);
            recording.write(&messages)?;
        }
        if let Some(pipe) = &mut self.pipe {
            pipe.write(whole, layout.format)?;
        }

        self.tally.pictures += usize::from(!pictures.is_empty());
        self.tally.damaged += usize::from(frame.is_damaged());
        if layout.interlaced && frame.is_ok() && frame.field == 0 {
            self.first_field = Some((pictures, entry.stamp));
        }
        self.tally.add(entry);
        Ok(())
    }

    /// Takes the times of further edges on the event input, and how many more have been `lost`.
    pub(crate) fn events(&mut self, times_us: &[u64], lost: u64) -> anyhow::Result<()> {
        if times_us.is_empty() && lost == 0 {
            return Ok(());
        }
        times_us.iter().try_for_each(|time| self.push("events_us", time))?;
        if let Some(recording) = &mut self.recording {
            recording.write(&Vec::from_iter(times_us.iter().copied().map(ros::event)))?;
        }
        self.tally.events += times_us.len() as u64;
        self.tally.events_lost += lost;
        self.set("events_lost", self.tally.events_lost)
    }

    /// Adds a key of the command's own to the report, beside `format` and `frames`.
    pub(crate) fn set(&mut self, key: &str, value: impl Serialize) -> anyhow::Result<()> {
        self.keys.insert(key.to_owned(), serde_json::to_value(value)?);
        Ok(())
    }

    /// Adds to the end of a list in the report, which may grow as long as the run.
    pub(crate) fn push(&mut self, key: &'static str, item: impl Serialize) -> anyhow::Result<()> {
        self.files.as_mut().map_or(Ok(()), |files| files.push(key, item))
    }

    /// The folder of the frames and the report, if there is one.
    pub(crate) fn folder(&self) -> Option<PathBuf> {
        self.files.as_ref().map(|files| files.report_path().with_file_name(""))
    }

    /// What has come so far.
    pub(crate) fn tally(&self) -> &Tally {
        &self.tally
    }

    /// Whether the reader of standard output has left.
    pub(crate) fn is_closed(&self) -> bool {
        self.pipe.as_ref().is_some_and(|pipe| pipe.is_closed)
    }

    /// Whether the run should end here, by the user's wish.
    pub(crate) fn is_stopped(&self) -> bool {
        interrupted() || self.is_closed()
    }

    /// A summary's last lines, each a label and its text: the events, and what was written where.
    /// `png` labels the first picture.
    pub(crate) fn closing_lines(&self, png: &'static str) -> Vec<(&'static str, String)> {
        let (Tally { events, events_lost, .. }, files) = (&self.tally, self.files.as_ref());
        let shown = |path: &PathBuf| path.display().to_string();
        let lines = [
            (
                "events",
                (events + events_lost > 0).then(|| format!("{events}, and {events_lost} lost")),
            ),
            (png, files.and_then(|files| files.first_png.as_ref()).map(shown)),
            ("report", files.map(|files| shown(&files.report_path()))),
            ("recording", self.recording.as_ref().map(|recording| shown(&recording.path))),
        ];
        lines.into_iter().filter_map(|(label, text)| Some((label, text?))).collect()
    }

    /// Completes the recording and saves the report, also with no frames. The outcome is a fault if
    /// there was no picture, or a frame with an error other than `partial`.
    pub(crate) fn finish(&mut self) -> anyhow::Result<Outcome> {
        self.was_finished = true;
        let Tally { all, clean, damaged, pictures, .. } = self.tally;
        let mut keys = self.keys.clone();
        keys.extend([("entries".into(), all.into()), ("clean".into(), clean.into())]);
        let recorded = self.recording.as_mut().map_or(Ok(()), |recording| recording.finish(&keys));
        recorded.and(self.files.as_mut().map_or(Ok(()), |files| files.save(&self.keys)))?;
        Ok(if pictures > 0 && damaged == 0 { Outcome::Done } else { Outcome::Fault })
    }
}

impl Drop for FrameWriter {
    fn drop(&mut self) {
        let is_open = self.recording.as_ref().is_some_and(Recording::is_open);
        let is_behind = self.files.as_ref().is_some_and(Files::is_behind);
        if !self.was_finished && (is_open || is_behind) {
            // Another error is ending the command, but the user must know what is not whole.
            let _ = self.finish().inspect_err(|error| note!("warning: {error:#}"));
        }
    }
}
