//! Commands and their answers, over a transport that may lose either.

use std::time::Duration;

use mt9v_hdl::host::protocol::Operation;

use super::deframer::{Deframer, Message};
use super::message::{Block, Header};
use super::{Arrival, HostError, Status, Transport};

/// Times that a command is sent before the board counts as gone.
pub(super) const TRIES: usize = 10;

/// The longest wait for an answer while bytes come that belong to no message.
const BABBLE: Duration = Duration::from_secs(1);

pub(super) struct Channel {
    pub(super) transport: Box<dyn Transport>,
    should_stop: Box<dyn FnMut() -> bool>,
    deframer: Deframer,
    buffer: Vec<u8>,
    tag: u8,
    /// The status that has the last command's tag.
    answer: Option<Status>,
    /// The frame that came last, until it is taken.
    pub(super) frame: Option<Arrival>,
    /// The board's registers that the last command has read.
    pub(super) data: Option<Vec<u16>>,
}

impl Channel {
    pub(super) fn new(
        transport: Box<dyn Transport>,
        should_stop: Box<dyn FnMut() -> bool>,
    ) -> Self {
        let (deframer, buffer) = (Deframer::default(), vec![0; 1 << 20]);
        let (answer, frame, data) = Default::default();
        Self { transport, should_stop, deframer, buffer, tag: 0, answer, frame, data }
    }

    pub(super) fn elapsed(&self) -> Duration {
        self.transport.elapsed()
    }

    /// Has the board carry out a command once, however often it must be sent.
    pub(super) fn ask(
        &mut self,
        operation: Operation,
        [first, second]: [u16; 2],
    ) -> Result<Status, HostError> {
        self.tag = self.tag.wrapping_add(1);
        (self.answer, self.data) = (None, None);
        let code = u16::from_le_bytes([operation as u8, self.tag]);
        for _ in 0..TRIES {
            if let Some(words) = self.transport.command([code, first, second])? {
                self.take_block(&words)?;
                // A frame of an earlier session may be stuck in the pipe, and hold up the board.
                self.read()?;
            }
            self.listen(|channel| channel.answer.is_some())?;
            if let Some(status) = self.answer {
                return Ok(status);
            }
        }
        Err(HostError::NoAnswer)
    }

    /// Reads until `has_come`, or until it is plain that nothing more will.
    pub(super) fn listen(&mut self, has_come: impl Fn(&Self) -> bool) -> Result<(), HostError> {
        let (mut last_byte, mut last_sense) = (self.elapsed(), self.elapsed());
        while !has_come(self) {
            // Timed before the read: a host that was held up must not take that for silence.
            let now = self.elapsed();
            if self.read()? > 0 {
                last_byte = self.elapsed();
            } else if now - last_byte > self.transport.patience() {
                self.deframer.abandon();
                return self.take_messages();
            }
            if self.deframer.is_in_frame() {
                last_sense = self.elapsed();
            } else if now - last_sense > BABBLE {
                break;
            }
        }
        Ok(())
    }

    fn read(&mut self) -> Result<usize, HostError> {
        if (self.should_stop)() {
            return Err(HostError::Interrupted);
        }
        let count = self.transport.receive(&mut self.buffer)?;
        self.deframer.push(&self.buffer[..count]);
        self.take_messages()?;
        self.frame = self.frame.take().or_else(|| self.transport.arrival());
        Ok(count)
    }

    fn take_messages(&mut self) -> Result<(), HostError> {
        while let Some(message) = self.deframer.next() {
            match message {
                Message::Block(words) => self.take_block(&words)?,
                Message::Frame(Header { sequence, dropped, notes, .. }, frame) => {
                    self.frame = Some(Arrival { frame, sequence, dropped, has_stamp: notes > 0 });
                }
                Message::Data(tag, words) if tag == self.tag => self.data = Some(words),
                Message::Data(..) => {}
            }
        }
        Ok(())
    }

    fn take_block(&mut self, words: &Block) -> Result<(), HostError> {
        let answer = Status::parse(words)?.filter(|status| status.tag == self.tag);
        self.answer = answer.or(self.answer);
        Ok(())
    }
}
