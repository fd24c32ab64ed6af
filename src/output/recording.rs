//! `--mcap`: a recording that can always be completed.
//!
//! A reader needs the index at an MCAP file's end, and a full disk has no room for one. So zeros
//! run ahead of the messages: before a message is written, the file already has the bytes for it
//! and for the whole index. When the zeros no longer fit, the recording ends in the room that it has.

use std::collections::{BTreeMap, HashMap};
use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};
use mcap::records::{MessageHeader, Metadata};

use super::folder::{Folder, is_held, refusal};
use super::report::Keys;
use super::room::{Contents, Room};
use super::ros::Message;

const FORMAT: u32 = 1;
const LIBRARY: &str = concat!("mt9v ", env!("CARGO_PKG_VERSION"));

/// The index has an entry for each chunk, in memory until the end; a reader loads a chunk whole.
const CHUNK: u64 = 8 << 20;

// Upper bounds of what the format adds, in bytes, with its index entries.
const PER_MESSAGE: u64 = 47;
const PER_CHUNK: u64 = 512;
/// The header, schemas, channels, statistics and footer.
const PER_FILE: u64 = 8 << 10;
/// Kept for the command's keys; more is asked for if they need it.
const FOR_KEYS: u64 = 4 << 10;

/// An earlier recording stays until this one has something to write.
pub(super) struct Recording {
    pub(super) path: PathBuf,
    open: Option<Open>,
    is_finished: bool,
}

impl Recording {
    /// Refuses a file that may not be replaced.
    pub(super) fn new(path: &Path) -> anyhow::Result<Self> {
        Folder::open(path.parent().unwrap_or(path), &[])?;
        match fs::symlink_metadata(path) {
            Err(error) if error.kind() == ErrorKind::NotFound => {}
            _ => drop(claim(path)?),
        }
        Ok(Self { path: path.to_owned(), open: None, is_finished: false })
    }

    pub(super) fn is_open(&self) -> bool {
        self.open.is_some()
    }

    /// Writes all of `messages`, or none if the disk is full.
    pub(super) fn write(&mut self, messages: &[Message]) -> anyhow::Result<()> {
        let written = self.open()?.write(messages);
        written.with_context(|| format!("cannot add to {}, which ends here", self.path.display()))
    }

    /// Writes `keys` and the index.
    pub(super) fn finish(&mut self, keys: &Keys) -> anyhow::Result<()> {
        if !std::mem::replace(&mut self.is_finished, true) {
            self.open()?;
        }
        let finished = self.open.take().map_or(Ok(()), |open| open.finish(keys));
        finished.with_context(|| format!("cannot complete {}", self.path.display()))
    }

    fn open(&mut self) -> anyhow::Result<&mut Open> {
        let cannot_write = || format!("cannot write {}", self.path.display());
        let open = match self.open.take() {
            Some(open) => open,
            None => Open::new(claim(&self.path)?, &self.path).with_context(cannot_write)?,
        };
        Ok(self.open.insert(open))
    }
}

/// Opens the file for this run alone, if it is new, empty, or a recording as `mt9v` left it.
fn claim(path: &Path) -> anyhow::Result<File> {
    let cannot_write = || format!("cannot write {}", path.display());
    let is_plain = fs::symlink_metadata(path).ok().is_none_or(|found| found.is_file());
    ensure!(is_plain, refusal(path, "is not a plain file"));
    let mut options = File::options();
    let file = options.read(true).write(true).create(true).truncate(false).open(path);
    let mut file = file.with_context(cannot_write)?;
    ensure!(!is_held(&file), "another mt9v is recording to {}", path.display());
    let is_ours = is_ours(&mut file).with_context(cannot_write)?;
    ensure!(is_ours, refusal(path, "is not a recording as mt9v left it"));
    Ok(file)
}

/// A recording is too long to be hashed like other files. It is known by the library that its header
/// names, and by its end: MCAP's own, or the zeros that a killed run leaves.
fn is_ours(file: &mut File) -> io::Result<bool> {
    let (mut start, mut end) = (Vec::new(), [0; 8]);
    Read::take(&*file, 64).read_to_end(&mut start)?;
    if start.len() < 64 {
        return Ok(start.is_empty());
    }
    file.seek(SeekFrom::End(-8))?;
    file.read_exact(&mut end)?;
    let names_us = start.starts_with(mcap::MAGIC) && start.windows(5).any(|word| word == b"mt9v ");
    Ok(names_us && (end == mcap::MAGIC || end == [0; 8]))
}

struct Open {
    writer: mcap::Writer<BufWriter<Contents>>,
    /// Each topic's channel, and its messages so far.
    channels: HashMap<&'static str, (u16, u32)>,
    room: Room,
    /// The bytes of the room that are spoken for, chunks aside.
    taken: u64,
}

impl Open {
    fn new(mut file: File, path: &Path) -> anyhow::Result<Self> {
        file.set_len(0)?;
        file.rewind()?;
        let (mut room, taken) =
            (Room::new(File::options().append(true).open(path)?), PER_FILE + FOR_KEYS);
        if let Err(error) = room.grow_to(taken + PER_CHUNK) {
            file.set_len(0)?;
            return Err(error.into());
        }
        let options = mcap::WriteOptions::new().profile("ros2").library(LIBRARY);
        // The chunks have checksums of their own.
        let options = options.chunk_size(Some(CHUNK)).calculate_data_section_crc(false);
        let mut writer = options.create(BufWriter::new(Contents::new(file)))?;
        writer.flush()?;
        Ok(Self { writer, channels: HashMap::new(), room, taken })
    }

    fn take(&mut self, bytes: u64) -> io::Result<()> {
        let taken = self.taken + bytes;
        self.room.grow_to(taken + PER_CHUNK * (1 + taken / CHUNK))?;
        self.taken = taken;
        Ok(())
    }

    fn write(&mut self, messages: &[Message]) -> anyhow::Result<()> {
        self.take(messages.iter().map(|it| PER_MESSAGE + it.bytes.len() as u64).sum())?;
        for Message { topic, kind, stamp, bytes } in messages {
            let (channel_id, sequence) = match self.channels.get(topic) {
                Some(&(id, last)) => (id, last.wrapping_add(1)),
                None => {
                    let definition = kind.definition.as_bytes();
                    let schema = self.writer.add_schema(kind.name, "ros2msg", definition)?;
                    (self.writer.add_channel(schema, topic, "cdr", &BTreeMap::new())?, 0)
                }
            };
            self.channels.insert(topic, (channel_id, sequence));
            let (log_time, publish_time) = (*stamp, *stamp);
            let header = MessageHeader { channel_id, sequence, log_time, publish_time };
            self.writer.write_to_known_channel(&header, bytes)?;
        }
        Ok(())
    }

    fn finish(mut self, keys: &Keys) -> anyhow::Result<()> {
        let pairs = keys.iter().map(|(key, value)| (key.clone(), value.to_string()));
        let mut metadata: BTreeMap<_, _> = pairs.collect();
        let bytes: usize = metadata.iter().map(|(key, value)| 8 + key.len() + value.len()).sum();
        if self.take((bytes as u64).saturating_sub(FOR_KEYS)).is_err() {
            metadata.clear();
        }
        metadata.insert("format".into(), FORMAT.to_string());
        self.writer.write_metadata(&Metadata { name: "mt9v".into(), metadata })?;
        self.writer.finish()?;
        let contents = self.writer.into_inner().into_inner().map_err(|it| it.into_error())?;
        Ok(contents.trim()?)
    }
}
