//! `report.json`, as docs/frames.md describes it.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;

use mt9v_decode::picture::Layout;
use mt9v_hdl::video::Frame;
use mt9v_sensors::Size;
use serde::Serialize;

const FORMAT: u32 = 1;

/// A command's own keys.
pub(super) type Keys = serde_json::Map<String, serde_json::Value>;

/// One frame, or one field.
#[derive(Serialize)]
pub(crate) struct Entry {
    pub(crate) index: usize,
    pub(crate) width: usize,
    pub(crate) height: usize,
    pub(crate) pixel_format: &'static str,
    pub(crate) field: Option<u8>,
    pub(crate) ok: bool,
    pub(crate) errors: Vec<&'static str>,
    pub(super) png: Vec<String>,
    pub(super) raw: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) woven: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    count: Option<u16>,
    #[serde(skip_serializing_if = "Option::is_none")]
    timestamp_us: Option<u64>,
    exposure_start_us: Option<u64>,
    exposure_us: Option<u32>,
    exposure_source: Option<&'static str>,
    gain: Option<f64>,
    /// The moment that a recording gives it, in nanoseconds.
    #[serde(skip)]
    pub(super) stamp: u64,
}

impl Entry {
    /// It lists no files yet.
    pub(super) fn new(index: usize, frame: &Frame, layout: Layout) -> Self {
        let (time, exposure) = (frame.time.or(frame.timestamp.map(u64::from)), frame.exposure);
        Self {
            index,
            width: frame.width,
            height: frame.height,
            pixel_format: layout.format.ffmpeg_name(),
            field: layout.interlaced.then_some(frame.field),
            ok: frame.is_ok(),
            errors: frame.faults.names().collect(),
            png: Vec::new(),
            raw: Vec::new(),
            woven: Vec::new(),
            count: frame.count,
            timestamp_us: time,
            exposure_start_us: exposure.map(|it| it.start),
            exposure_us: exposure.map(|it| it.length),
            exposure_source: exposure.map(|it| it.source.name()),
            gain: frame.gain.map(|gain| gain.factor()),
            stamp: exposure.map_or(time.unwrap_or(0).saturating_mul(1000), |it| it.middle_ns()),
        }
    }

    pub(super) fn size(&self) -> Size {
        Size::new(self.width as u32, self.height as u32)
    }
}

/// The lists that grow with the run. They wait on disk, so that memory stays flat.
pub(super) struct Report(Vec<List>);

struct List {
    key: &'static str,
    items: File,
    /// The bytes of whole items. A write that failed may have left more.
    length: u64,
}

impl Report {
    pub(super) const NAME: &str = "report.json";

    /// It has the list `frames`. The lists wait in `folder`.
    pub(super) fn new(folder: &Path) -> io::Result<Self> {
        let mut report = Self(Vec::new());
        report.list("frames", folder)?;
        Ok(report)
    }

    /// Adds to the end of the list `key`.
    pub(super) fn push(
        &mut self,
        key: &'static str,
        item: impl Serialize,
        folder: &Path,
    ) -> io::Result<()> {
        let list = self.list(key, folder)?;
        let comma = if list.length == 0 { "" } else { "," };
        let line = format!("{comma}\n    {}", serde_json::to_string(&item)?);
        list.items.seek(SeekFrom::Start(list.length))?;
        list.items.write_all(line.as_bytes())?;
        list.length += line.len() as u64;
        Ok(())
    }

    /// A list takes the place of one of `keys` that has its name.
    pub(super) fn write(&mut self, keys: &Keys, json: &mut impl Write) -> io::Result<()> {
        write!(json, "{{\n  \"format\": {FORMAT}")?;
        for List { key, items, length } in &mut self.0 {
            write!(json, ",\n  \"{key}\": [")?;
            items.rewind()?;
            io::copy(&mut items.take(*length), json)?;
            write!(json, "\n  ]")?;
        }
        for (key, value) in keys.iter().filter(|(key, _)| self.0.iter().all(|it| it.key != *key)) {
            write!(json, ",\n  \"{key}\": {}", format!("{value:#}").replace('\n', "\n  "))?;
        }
        writeln!(json, "\n}}")?;
        json.flush()
    }

    fn list(&mut self, key: &'static str, folder: &Path) -> io::Result<&mut List> {
        let place = self.0.iter().position(|list| list.key == key).unwrap_or(self.0.len());
        if place == self.0.len() {
            self.0.push(List { key, items: tempfile::tempfile_in(folder)?, length: 0 });
        }
        Ok(&mut self.0[place])
    }
}
