//! What carries the protocol to a board.

use std::io;
use std::time::Duration;

use mt9v_hdl::host::protocol::{BLOCK_WORDS, COMMAND_WORDS};
use mt9v_hdl::video::Frame;

/// A frame that has come whole, with what its header says of it.
#[derive(Clone, Debug)]
pub struct Arrival {
    pub(super) frame: Frame,
    pub(super) sequence: u16,
    pub(super) dropped: u16,
    pub(super) has_stamp: bool,
}

/// A serial port, FrontPanel, a network, or a simulation of one.
pub trait Transport {
    /// Sends a command. A transport that has the status on wires returns it; with `None`, the
    /// status will come among the bytes of [`receive`](Self::receive).
    fn command(&mut self, words: [u16; COMMAND_WORDS]) -> io::Result<Option<[u16; BLOCK_WORDS]>>;

    /// Reads what the board has sent, into a `buffer` of 64 KiB or more. When there is nothing, it
    /// returns 0 after a wait that is short beside [`patience`](Self::patience).
    fn receive(&mut self, buffer: &mut [u8]) -> io::Result<usize>;

    /// Time since the transport was opened; in a simulation, simulated time.
    fn elapsed(&self) -> Duration;

    /// A silence of this length means that nothing is on its way.
    fn patience(&self) -> Duration {
        Duration::from_millis(250)
    }

    /// The oldest frame that waits, on a transport whose frames do not come among the bytes.
    fn arrival(&mut self) -> Option<Arrival> {
        None
    }

    /// The board's registers from the last command's first argument on, if each status brings some.
    fn board_words(&self) -> Option<&[u16]> {
        None
    }

    /// What the user should change on this machine, lest frames be lost.
    fn warning(&self) -> Option<String> {
        None
    }
}
