//! A Colorlight whose cable leads to this machine's loopback.
//!
//! ```text
//! top level ─ RGMII ─ PHY model ─ frames ─ a socket on 127.0.0.1 ─ the host's own UDP transport
//! ```
//!
//! A datagram for that socket reaches the board as an Ethernet frame, and the board's datagrams leave
//! from it. Only loopback addresses answer the board's ARP, so nothing can go anywhere else.

use std::io::{self, ErrorKind};
use std::net::{Ipv4Addr, SocketAddr, SocketAddrV4, UdpSocket};
use std::time::Duration;

use mt9v_hdl::ethernet::protocol::PORT;
use mt9v_hdl::host::protocol::{BLOCK_WORDS, COMMAND_WORDS};

use super::network::Network;
use super::phy::Phy;
use crate::boards::{BoardError, Harness};
use crate::host::{Arrival, HostError, Transport, UdpTransport};

/// The clocks that one `receive` simulates.
const SLICE: u32 = 512;

/// The Ethernet address of everything on loopback.
const HOST_MAC: [u8; 6] = [0x02, 0, 127, 0, 0, 1];

const IPV4: [u8; 2] = [8, 0];
const ARP: [u8; 2] = [8, 6];
const UDP: u8 = 17;

/// The board's own top level as a [`Transport`]. Its time passes only while it is read.
pub(super) struct Simulated {
    harness: Box<dyn Harness>,
    phy: Phy,
    /// The board's port.
    socket: UdpSocket,
    host: UdpTransport,
}

impl Simulated {
    /// The video goes to `video`, or with `None` to the host's transport.
    pub(super) fn new(
        mut harness: Box<dyn Harness>,
        video: Option<SocketAddrV4>,
    ) -> Result<Self, BoardError> {
        let connect = || {
            let socket = UdpSocket::bind((Ipv4Addr::LOCALHOST, 0))?;
            socket.set_nonblocking(true)?;
            let board = SocketAddrV4::new(Ipv4Addr::LOCALHOST, socket.local_addr()?.port());
            Ok((socket, UdpTransport::in_step(board, video)?))
        };
        let (socket, host) = connect().map_err(HostError::Transport)?;
        Ok(Self { phy: Phy::new(harness.device())?, harness, socket, host })
    }

    fn pass_in(&mut self) -> io::Result<()> {
        let mut data = [0; 1472];
        match self.socket.recv_from(&mut data) {
            Ok((length, SocketAddr::V4(from))) => self.phy.send(udp_frame(from, &data[..length])),
            // Some systems report here that nobody listens to the video.
            Err(error)
                if ![ErrorKind::WouldBlock, ErrorKind::ConnectionReset].contains(&error.kind()) =>
            {
                return Err(error);
            }
            _ => {}
        }
        Ok(())
    }

    /// A frame has 60 bytes or more.
    fn pass_out(&mut self, frame: &[u8]) -> io::Result<()> {
        let ip = |at: usize| Ipv4Addr::new(frame[at], frame[at + 1], frame[at + 2], frame[at + 3]);
        let number = |at: usize| u16::from_be_bytes([frame[at], frame[at + 1]]);
        if frame[12..14] == ARP && number(20) == 1 && ip(38).is_loopback() {
            let reply = [&frame[14..20], &[0, 2], &HOST_MAC, &frame[38..42], &frame[22..32]];
            self.phy.send(to_board(ARP, &reply.concat()));
        } else if frame[12..14] == IPV4 && frame[23] == UDP && ip(30).is_loopback() {
            let data = frame.get(42..34 + usize::from(number(38))).ok_or(ErrorKind::InvalidData)?;
            self.socket.send_to(data, (ip(30), number(36)))?;
        }
        Ok(())
    }
}

fn to_board(kind: [u8; 2], packet: &[u8]) -> Vec<u8> {
    [&Network::SIMULATED.mac()[..], &HOST_MAC, &kind, packet].concat()
}

/// It has no UDP checksum.
fn udp_frame(from: SocketAddrV4, data: &[u8]) -> Vec<u8> {
    let addresses = [*from.ip(), Network::SIMULATED.ip].map(Ipv4Addr::to_bits);
    let [from_ip, to_ip] = addresses.map(|ip| [(ip >> 16) as u16, ip as u16]);
    let length = data.len() as u16;
    let mut header =
        [&[0x4500, 28 + length, 0, 0, 0x4000 | u16::from(UDP), 0], &from_ip[..], &to_ip].concat();
    header[5] = !((header.iter().map(|&word| u32::from(word)).sum::<u32>() % 0xFFFF) as u16);
    header.extend([from.port(), PORT, 8 + length, 0]);
    let header = header.into_iter().flat_map(u16::to_be_bytes);
    to_board(IPV4, &header.chain(data.iter().copied()).collect::<Vec<_>>())
}

impl Transport for Simulated {
    fn command(&mut self, words: [u16; COMMAND_WORDS]) -> io::Result<Option<[u16; BLOCK_WORDS]>> {
        self.host.command(words)
    }

    fn receive(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.pass_in()?;
        for frame in self.phy.run(&mut *self.harness, SLICE)? {
            self.pass_out(&frame)?;
        }
        self.host.receive(buffer)
    }

    fn elapsed(&self) -> Duration {
        self.harness.elapsed()
    }

    fn patience(&self) -> Duration {
        Duration::from_millis(2)
    }

    fn arrival(&mut self) -> Option<Arrival> {
        self.host.arrival()
    }

    fn board_words(&self) -> Option<&[u16]> {
        self.host.board_words()
    }
}
