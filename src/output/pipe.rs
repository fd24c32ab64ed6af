//! `--stdout`: bare samples, which a reader can cut into frames only by counting bytes.

use std::io::{self, ErrorKind, IsTerminal, Write};

use anyhow::{Context, ensure};
use mt9v_decode::picture::Picture;
use mt9v_sensors::{PixelFormat, Size};

pub(super) struct Pipe {
    /// That of the first frame, and so of all.
    form: Option<String>,
    pub(super) is_closed: bool,
}

impl Pipe {
    pub(super) fn new() -> anyhow::Result<Self> {
        ensure!(
            !io::stdout().is_terminal(),
            "--stdout writes bytes that a terminal cannot show: send them to a program or a file"
        );
        crate::terminal::keep_stdout_for_frames();
        Ok(Self { form: None, is_closed: false })
    }

    /// Writes the sides of a frame one after the other, so a stereo pair is twice as tall.
    pub(super) fn write(&mut self, sides: &[Picture], format: PixelFormat) -> anyhow::Result<()> {
        let Some(Size { width, height }) = sides.first().map(Picture::size) else { return Ok(()) };
        let (name, height) = (format.ffmpeg_name(), height as usize * sides.len());
        let form = format!("-pixel_format {name} -video_size {width}x{height}");
        let first = self.form.get_or_insert_with(|| {
            note!("note: standard output carries -f rawvideo {form}");
            form.clone()
        });
        ensure!(
            *first == form,
            "frames changed from {first} to {form}, which a reader of --stdout cannot follow; \
             --mcap can"
        );
        let mut stdout = io::stdout().lock();
        let written = sides.iter().try_for_each(|side| stdout.write_all(&side.raw()));
        match written.and_then(|()| stdout.flush()) {
            Err(error) if error.kind() == ErrorKind::BrokenPipe => self.is_closed = true,
            written => written.context("cannot write to standard output")?,
        }
        Ok(())
    }
}
