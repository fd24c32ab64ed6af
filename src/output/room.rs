//! A file with zeros after its contents, so that what is still to come has its room on the disk.

use std::fs::File;
use std::io::{self, ErrorKind, Seek, SeekFrom, Write};

static ZEROS: [u8; 1 << 16] = [0; _];

/// The contents, which overwrite the zeros. To whoever writes them, the file ends where they do.
pub(super) struct Contents {
    file: File,
    position: u64,
    length: u64,
}

impl Contents {
    /// `file` is empty.
    pub(super) fn new(file: File) -> Self {
        Self { file, position: 0, length: 0 }
    }

    /// Gives back the room that is left.
    pub(super) fn trim(self) -> io::Result<()> {
        self.file.set_len(self.length)
    }
}

impl Write for Contents {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.file.write(bytes)?;
        self.position += written as u64;
        self.length = self.length.max(self.position);
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

impl Seek for Contents {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.position = self.file.seek(match to {
            SeekFrom::End(offset) => SeekFrom::Start(self.length.saturating_add_signed(offset)),
            to => to,
        })?;
        Ok(self.position)
    }
}

/// The far end of the same file.
pub(super) struct Room {
    file: File,
    length: u64,
}

impl Room {
    /// `file` is empty, and opened to append.
    pub(super) fn new(file: File) -> Self {
        Self { file, length: 0 }
    }

    /// Adds zeros until the file has `length` bytes. They are written: a hole would reserve nothing.
    pub(super) fn grow_to(&mut self, length: u64) -> io::Result<()> {
        while self.length < length {
            // Whole pages, so that small messages seldom come here.
            let count = (length - self.length).next_multiple_of(4096).min(ZEROS.len() as u64);
            match self.file.write(&ZEROS[..count as usize])? {
                0 => return Err(ErrorKind::WriteZero.into()),
                written => self.length += written as u64,
            }
        }
        Ok(())
    }
}
