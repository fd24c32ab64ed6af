//! A board on a network: commands with their keys, and frames out of RTP.
//!
//! Such a board stores no frame, so the store is here. A thread reads the socket all the time, and
//! the frames that the session has allowed wait in a queue until it asks for them.

use std::collections::VecDeque;
use std::io;
use std::net::{Ipv4Addr, SocketAddr, SocketAddrV4, UdpSocket};
use std::sync::Arc;
use std::sync::mpsc;
use std::time::{Duration, Instant};

use mt9v_hdl::ethernet::protocol::{ANSWER, BOARD_WORDS, CHALLENGE, VERSION};
use mt9v_hdl::host::protocol::{BLOCK_WORDS, COMMAND_WORDS, MAX_WAITING, Operation};
use socket2::{Domain, SockRef, Socket, Type};

use super::rtp::Depacketizer;
use super::{Arrival, Transport};

/// The socket's buffer that rides out a 30 ms stall of this program, at a stereo pair's rate.
const BUFFER_BYTES: usize = 4 << 20;

/// Frames and replies that may wait. A board that keeps to its allowance never fills it.
const QUEUE: usize = 4 * MAX_WAITING as usize;

/// How long a board may go without an ARP answer from where its video is to go.
const ARP_LIMIT: Duration = Duration::from_secs(2);

enum Received {
    Reply(Vec<u8>),
    Frame(Arrival),
}

/// The host's end of `docs/network-protocol.md`.
pub struct UdpTransport {
    socket: Arc<UdpSocket>,
    /// Gives the next thing that has come, or that comes within the time.
    next: Box<dyn FnMut(Duration) -> Option<Received> + Send>,
    /// How long `receive` waits for something to come.
    wait: Duration,
    opened: Instant,
    video: SocketAddrV4,
    /// An earlier session's allowance has been thrown away, so commands may name `video`.
    asks_for_video: bool,
    /// When the board first and last said that it cannot reach `video`.
    unreached: Option<(Instant, Instant)>,
    key: [u8; 4],
    /// The key before it, whose answer a challenge to a doubled command may have overtaken.
    last_key: [u8; 4],
    command: [u16; COMMAND_WORDS],
    is_answered: bool,
    board_words: [u16; BOARD_WORDS],
    frames: VecDeque<Arrival>,
}

impl UdpTransport {
    /// Talks to the board at `board`, and to nothing else. Its video goes to `video`, or with
    /// `None` to this transport.
    pub fn open(board: SocketAddrV4, video: Option<SocketAddrV4>) -> io::Result<Self> {
        let mut transport = Self::connect(board, video)?;
        transport.socket.set_read_timeout(Some(Duration::from_millis(100)))?;
        let (socket, (sender, received)) = (transport.socket.clone(), mpsc::sync_channel(QUEUE));
        std::thread::Builder::new().name("mt9v-udp".into()).spawn(move || {
            let mut depacketizer = Depacketizer::default();
            // Until the transport is gone. An error is the timeout, or news of a lost command.
            while Arc::strong_count(&socket) > 1 {
                if let Ok(Some(received)) = read(&socket, &mut depacketizer) {
                    // What finds the queue full is lost, and the session counts it.
                    let _ = sender.try_send(received);
                }
            }
        })?;
        transport.next = Box::new(move |wait| received.recv_timeout(wait).ok());
        transport.wait = Duration::from_millis(10);
        Ok(transport)
    }

    /// For a simulated board, whose time passes only between calls. It has no thread, so a run
    /// does not depend on when that would get its turn.
    pub(crate) fn in_step(board: SocketAddrV4, video: Option<SocketAddrV4>) -> io::Result<Self> {
        let mut transport = Self::connect(board, video)?;
        transport.socket.set_nonblocking(true)?;
        let (socket, mut depacketizer) = (transport.socket.clone(), Depacketizer::default());
        transport.next = Box::new(move |_| {
            std::iter::from_fn(|| read(&socket, &mut depacketizer).ok()).flatten().next()
        });
        Ok(transport)
    }

    fn connect(board: SocketAddrV4, video: Option<SocketAddrV4>) -> io::Result<Self> {
        let socket = UdpSocket::from(roomy_socket()?);
        socket.connect(board)?;
        let SocketAddr::V4(own) = socket.local_addr()? else {
            unreachable!("it is an IPv4 socket")
        };
        Ok(Self {
            socket: Arc::new(socket),
            next: Box::new(|_| None),
            wait: Duration::ZERO,
            opened: Instant::now(),
            video: video.unwrap_or(own),
            asks_for_video: false,
            unreached: None,
            key: [0; 4],
            last_key: [0; 4],
            command: [0; COMMAND_WORDS],
            is_answered: true,
            board_words: [0; BOARD_WORDS],
            frames: VecDeque::new(),
        })
    }

    /// A send fails while the cable is out, which is as if the packet had been lost.
    fn send(&self) {
        let nowhere = SocketAddrV4::new(Ipv4Addr::UNSPECIFIED, 0);
        let video = if self.asks_for_video { self.video } else { nowhere };
        let words = self.command.map(u16::to_le_bytes).concat();
        let parts =
            [b"MT", &words[..], &self.key, &video.ip().octets(), &video.port().to_be_bytes()];
        let _ = self.socket.send(&parts.concat());
    }

    fn allows_frames(&self) -> bool {
        self.command[0] as u8 == Operation::Allow as u8
    }

    /// Takes all that has come, and gives the status of the last answer.
    fn take_received(&mut self, wait: Duration) -> io::Result<Option<Vec<u8>>> {
        let mut status = None;
        let mut next = (self.next)(wait);
        while let Some(received) = next {
            match received {
                Received::Reply(bytes) => status = self.take_reply(&bytes)?.or(status),
                Received::Frame(_) if self.frames.len() == QUEUE => {}
                Received::Frame(arrival) => self.frames.push_back(arrival),
            }
            next = (self.next)(Duration::ZERO);
        }
        Ok(status)
    }

    fn take_reply(&mut self, bytes: &[u8]) -> io::Result<Option<Vec<u8>>> {
        let Some((head, rest)) = bytes.split_first_chunk::<18>() else { return Ok(None) };
        let word = |at: usize| u16::from_le_bytes([head[at], head[at + 1]]);
        if head[4] != VERSION {
            return Err(io::Error::other(format!(
                "the board speaks version {} of the network protocol, and this program version \
                 {VERSION}: build its bitstream again",
                head[4]
            )));
        }
        let is_answer = word(4) == ANSWER && rest.len() == 2 * (BLOCK_WORDS + BOARD_WORDS);
        // The high byte of the status's word 7 is a command's tag.
        let answers = is_answer && rest[15] == self.command[0].to_le_bytes()[1];
        let is_current = head[6..10] == self.key && (is_answer || word(4) == CHALLENGE);
        let is_overtaken = head[6..10] == self.last_key && answers && !self.is_answered;
        if is_current {
            self.last_key = self.key;
            self.key.copy_from_slice(&head[10..14]);
            if !answers && !self.is_answered {
                self.send();
            }
        }
        if !(answers && is_current || is_overtaken) {
            return Ok(None);
        }
        self.is_answered = true;
        self.check_link(word(14), word(16) & 1 != 0)?;
        let (status, board) = rest.split_at(2 * BLOCK_WORDS);
        self.board_words =
            std::array::from_fn(|i| u16::from_le_bytes([board[2 * i], board[2 * i + 1]]));
        Ok(Some(status.to_vec()))
    }

    /// Says why no video can come, once the session wants some.
    fn check_link(&mut self, megabits: u16, reaches_video: bool) -> io::Result<()> {
        if self.allows_frames() && megabits < 1000 {
            return Err(io::Error::other(format!(
                "the board's link runs at {megabits} Mb/s, and video needs 1000: use a gigabit \
                 port, and a cable with all eight wires"
            )));
        }
        // After a pause of this program the board has to ask anew, so the time starts again.
        let (now, lasting) = (Instant::now(), |it: &(_, Instant)| it.1.elapsed() < ARP_LIMIT / 2);
        let since = self.unreached.filter(lasting).map(|(since, _)| since);
        let since = since.or(self.allows_frames().then_some(now)).filter(|_| !reaches_video);
        self.unreached = since.map(|since| (since, now));
        // A simulated board's network always answers, but may take any time over it.
        if since.is_some_and(|since| now - since > ARP_LIMIT) && !self.wait.is_zero() {
            return Err(io::Error::other(format!(
                "the board gets no ARP answer from {}: the video's receiver must be on the \
                 board's own network, with no router between them",
                self.video.ip()
            )));
        }
        Ok(())
    }
}

impl Transport for UdpTransport {
    fn command(&mut self, words: [u16; COMMAND_WORDS]) -> io::Result<Option<[u16; BLOCK_WORDS]>> {
        // An answer that nobody waited for has the key that this command needs.
        let _ = self.take_received(Duration::ZERO);
        self.asks_for_video |= words[0] as u8 == Operation::Discard as u8;
        (self.command, self.is_answered) = (words, false);
        self.send();
        Ok(None)
    }

    /// Gives a status as a serial port does.
    fn receive(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Some(mut status) = self.take_received(self.wait)? else { return Ok(0) };
        status.extend(crc32fast::hash(&status).to_le_bytes());
        buffer[..status.len()].copy_from_slice(&status);
        Ok(status.len())
    }

    fn elapsed(&self) -> Duration {
        self.opened.elapsed()
    }

    fn arrival(&mut self) -> Option<Arrival> {
        self.frames.pop_front()
    }

    fn board_words(&self) -> Option<&[u16]> {
        Some(&self.board_words)
    }

    fn warning(&self) -> Option<String> {
        small_buffer(SockRef::from(&*self.socket).recv_buffer_size().ok()?)
    }
}

/// Reads one packet, which gives a frame only if it is that frame's last.
fn read(socket: &UdpSocket, depacketizer: &mut Depacketizer) -> io::Result<Option<Received>> {
    let mut buffer = [0; 2048];
    let length = socket.recv(&mut buffer)?;
    Ok(match &buffer[..length] {
        reply @ [b'M', b'T', b'9', b'V', ..] => Some(Received::Reply(reply.to_vec())),
        packet => depacketizer.push(packet).map(Received::Frame),
    })
}

/// A socket with as much of the wanted buffer as the system grants.
fn roomy_socket() -> io::Result<Socket> {
    let socket = Socket::new(Domain::IPV4, Type::DGRAM, None)?;
    // Linux cuts a size down to its limit, where other systems refuse it.
    let _ = [4, 1].iter().find(|&times| socket.set_recv_buffer_size(times * BUFFER_BYTES).is_ok());
    Ok(socket)
}

fn small_buffer(granted: usize) -> Option<String> {
    (granted < BUFFER_BYTES).then(|| {
        format!(
            "the system limits a socket's buffer to {} KiB, so a short stall will lose frames; on \
             Linux, raise the limit with `sudo sysctl -w net.core.rmem_max={}`",
            granted >> 10,
            4 * BUFFER_BYTES
        )
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn linux_s_default_buffer_gets_a_warning_with_the_remedy() {
        assert!(super::small_buffer(2 * 212_992).unwrap().contains("net.core.rmem_max=16777216"));
        assert_eq!(super::small_buffer(2 * 16_777_216), None);
    }
}
