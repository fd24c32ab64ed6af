//! Writes frames as PNG and raw files, and lists them in `report.json`.

use std::fs::File;
use std::io::BufWriter;
use std::path::PathBuf;

use anyhow::{Context, ensure};
use mt9v_decode::picture::Picture;
use serde::Serialize;

use super::folder::{Folder, is_held};
use super::report::{Entry, Keys, Report};

/// The files of one run. Those of an earlier run stay until this one has something to write.
pub(super) struct Files {
    folder: Folder,
    /// The folder itself, held against other runs.
    _hold: Option<File>,
    raw: bool,
    report: Report,
    /// Entries in the report on disk; `None` while that is an earlier run's.
    saved: Option<usize>,
    listed: usize,
    pub(super) first_png: Option<PathBuf>,
}

impl Files {
    /// Refuses a folder that is in use, or has a report or a frame file that may not be replaced.
    pub(super) fn new(folder: Folder, raw: bool) -> anyhow::Result<Self> {
        let (hold, name) = (File::open(folder.path()).ok(), folder.path().display());
        ensure!(
            !hold.as_ref().is_some_and(is_held),
            "another mt9v is writing its frames to {name}: let it end, or give this one its own --out"
        );
        earlier_files(&folder)?.iter().try_for_each(|name| folder.check(name))?;
        let report =
            Report::new(folder.path()).with_context(|| format!("cannot write to {name}"))?;
        Ok(Self { folder, _hold: hold, raw, report, saved: None, listed: 0, first_png: None })
    }

    /// Writes an entry's `pictures` and any `woven` ones, and lists it with their names.
    pub(super) fn write(
        &mut self,
        entry: &mut Entry,
        pictures: &[Picture],
        woven: &[Picture],
        keys: &Keys,
    ) -> anyhow::Result<()> {
        self.begin()?;
        let stem = format!("frame{:04}", entry.index);
        entry.png = self.write_each(pictures, &stem, "png", |picture| Ok(picture.png()?))?;
        let raw = if self.raw { pictures } else { &[] };
        entry.raw = self.write_each(raw, &stem, "raw", |picture| Ok(picture.raw()))?;
        let stem = format!("{stem}-woven");
        entry.woven = self.write_each(woven, &stem, "png", |picture| Ok(picture.png()?))?;
        if self.first_png.is_none() {
            self.first_png = entry.png.first().map(|name| self.folder.path().join(name));
        }

        self.push("frames", &*entry)?;
        self.listed += 1;
        // A long report is saved less often, so that time stays linear in the number of frames.
        if self.saved.is_none_or(|saved| entry.index >= saved + saved / 32) {
            self.save(keys)?;
        }
        Ok(())
    }

    pub(super) fn push(&mut self, key: &'static str, item: impl Serialize) -> anyhow::Result<()> {
        self.report.push(key, item, self.folder.path()).with_context(|| self.cannot_write())
    }

    /// Saves the report, also one with no frames.
    pub(super) fn save(&mut self, keys: &Keys) -> anyhow::Result<()> {
        self.begin()?;
        let mut draft = self.folder.draft()?;
        let written = self.report.write(keys, &mut BufWriter::new(&mut draft));
        written.with_context(|| self.cannot_write())?;
        self.folder.commit(Report::NAME, draft)?;
        self.saved = Some(self.listed);
        Ok(())
    }

    /// Whether there are frames that the report on disk does not list.
    pub(super) fn is_behind(&self) -> bool {
        self.saved.is_some_and(|saved| saved < self.listed)
    }

    pub(super) fn report_path(&self) -> PathBuf {
        self.folder.path().join(Report::NAME)
    }

    fn cannot_write(&self) -> String {
        format!("cannot write {}", self.report_path().display())
    }

    /// Clears away the earlier run, its report first, so that no report lists a missing file.
    fn begin(&mut self) -> anyhow::Result<()> {
        if self.saved.is_none() {
            let earlier = earlier_files(&self.folder)?;
            earlier.iter().rev().try_for_each(|name| self.folder.remove(name))?;
            self.folder.tidy();
            self.saved = Some(0);
        }
        Ok(())
    }

    fn write_each(
        &mut self,
        pictures: &[Picture],
        stem: &str,
        extension: &str,
        encode: fn(&Picture) -> anyhow::Result<Vec<u8>>,
    ) -> anyhow::Result<Vec<String>> {
        let sides: &[&str] = if pictures.len() == 2 { &["-master", "-slave"] } else { &[""] };
        let write = |(picture, side)| {
            let name = format!("{stem}{side}.{extension}");
            self.folder.write(&name, encode(picture)?).map(|()| name)
        };
        pictures.iter().zip(sides).map(write).collect()
    }
}

/// The files in `folder` with a name that a run uses, the report last.
fn earlier_files(folder: &Folder) -> anyhow::Result<Vec<String>> {
    let mut names = folder.names()?;
    names.retain(|name| name == Report::NAME || is_frame_file(name));
    Ok(names)
}

fn is_frame_file(name: &str) -> bool {
    let Some(numbered) = name.strip_prefix("frame") else { return false };
    let rest = numbered.trim_start_matches(|c: char| c.is_ascii_digit());
    let digits = numbered.len() - rest.len();
    let rest = rest.strip_prefix("-woven").unwrap_or(rest);
    let rest = rest.strip_prefix("-master").or(rest.strip_prefix("-slave")).unwrap_or(rest);
    // Eight digits are more likely a date than a run of ten million files.
    let is_index = digits == 4 || ((5..8).contains(&digits) && !numbered.starts_with('0'));
    is_index && matches!(rest, ".png" | ".raw")
}
