//! Frames for the board, and readers of its own. None has its check sequence.

pub(crate) type Bytes = Vec<u8>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Node {
    pub(crate) mac: [u8; 6],
    pub(crate) ip: [u8; 4],
    pub(crate) port: u16,
}

pub(crate) const BOARD: Node = Node { mac: [2, 77, 3, 4, 5, 6], ip: [192, 0, 2, 9], port: 19796 };
pub(crate) const HOST: Node =
    Node { mac: [2, 0xA1, 0xB2, 0xC3, 0xD4, 0xE5], ip: [192, 0, 2, 254], port: 50_001 };
pub(crate) const PLAYER: Node = Node { mac: [6, 9, 8, 7, 6, 5], ip: [192, 0, 2, 77], port: 5004 };

pub(crate) fn be(bytes: &[u8]) -> usize {
    bytes.iter().fold(0, |number, &byte| number << 8 | usize::from(byte))
}

/// RFC 1071.
pub(crate) fn checksum(bytes: &[u8]) -> [u8; 2] {
    let mut sum: usize = bytes.chunks(2).map(|pair| be(pair) << (16 - 8 * pair.len())).sum();
    while sum > 0xFFFF {
        sum = (sum >> 16) + (sum & 0xFFFF);
    }
    (!sum as u16).to_be_bytes()
}

fn length(bytes: usize) -> [u8; 2] {
    (bytes as u16).to_be_bytes()
}

pub(crate) fn ethernet(to: [u8; 6], from: [u8; 6], kind: u16, data: &[u8]) -> Bytes {
    let mut frame = [&to[..], &from, &kind.to_be_bytes(), data].concat();
    frame.resize(frame.len().max(60), 0);
    frame
}

pub(crate) fn arp(operation: u8, from: Node, to: Node) -> Bytes {
    let (link, target) = if operation == 1 { ([255; 6], [0; 6]) } else { (to.mac, to.mac) };
    let fields = [&[0, 1, 8, 0, 6, 4, 0, operation][..], &from.mac, &from.ip, &target, &to.ip];
    ethernet(link, from.mac, 0x0806, &fields.concat())
}

pub(crate) fn ip(from: Node, to: Node, protocol: u8, data: &[u8]) -> Bytes {
    let rest = [0, 0, 0x40, 0, 64, protocol, 0, 0];
    let packet = [&[0x45, 0][..], &length(20 + data.len()), &rest, &from.ip, &to.ip, data];
    with_ip_checksum(ethernet(to.mac, from.mac, 0x0800, &packet.concat()))
}

pub(crate) fn with_ip_checksum(mut frame: Bytes) -> Bytes {
    frame[24..26].fill(0);
    let sum = checksum(&frame[14..34]);
    frame[24..26].copy_from_slice(&sum);
    frame
}

/// `data` begins with the identifier and the sequence number.
pub(crate) fn icmp(kind: u8, from: Node, to: Node, data: &[u8]) -> Bytes {
    let sum = checksum(&[&[kind, 0], data].concat());
    ip(from, to, 1, &[&[kind, 0], &sum, data].concat())
}

pub(crate) fn ping(data: &[u8]) -> Bytes {
    icmp(8, HOST, BOARD, data)
}

pub(crate) fn echo(data: &[u8]) -> Bytes {
    icmp(0, BOARD, HOST, data)
}

pub(crate) fn udp(from: Node, to: Node, data: &[u8]) -> Bytes {
    let header = [from.port.to_be_bytes(), to.port.to_be_bytes(), length(8 + data.len())].concat();
    let sum = checksum(&[&from.ip, &to.ip, &[0, 17][..], &header[4..], &header, data].concat());
    ip(from, to, 17, &[&header, &sum[..], data].concat())
}

pub(crate) fn command(from: Node, words: [u16; 3], key: [u8; 4], video: Option<Node>) -> Bytes {
    let (ip, port) = video.map_or(([0; 4], 0), |to| (to.ip, to.port));
    let words = words.map(u16::to_le_bytes).concat();
    udp(from, BOARD, &[b"MT", &words[..], &key, &ip, &port.to_be_bytes()].concat())
}

/// The data of a datagram from the board to `to`, whose headers must all be right.
pub(crate) fn datagram(frame: &[u8], to: Node) -> Option<&[u8]> {
    if frame[..6] != to.mac || frame[12..14] != [8, 0] || frame[23] != 17 {
        return None;
    }
    let mut expected = udp(BOARD, to, &frame[42..]);
    expected[40..42].fill(0);
    assert_eq!(frame[..42], expected[..42]);
    Some(&frame[42..])
}

fn words(bytes: &[u8]) -> Vec<u16> {
    bytes.chunks(2).map(|pair| u16::from_le_bytes([pair[0], pair[1]])).collect()
}

/// A challenge or an answer.
#[derive(Clone, Debug)]
pub(crate) struct Reply {
    pub(crate) is_answer: bool,
    pub(crate) used_key: [u8; 4],
    pub(crate) next_key: [u8; 4],
    /// The link's speed, the flags, the status and the board's registers.
    pub(crate) words: Vec<u16>,
}

impl Reply {
    pub(crate) fn parse(frame: &[u8], to: Node) -> Option<Self> {
        let data = datagram(frame, to).filter(|data| data.starts_with(b"MT9V\x01"))?;
        assert!(matches!((data[5], data.len()), (b'K', 18) | (b'A', 114)), "{data:x?}");
        Some(Self {
            is_answer: data[5] == b'A',
            used_key: data[6..10].try_into().unwrap(),
            next_key: data[10..14].try_into().unwrap(),
            words: words(&data[14..]),
        })
    }

    pub(crate) fn status(&self, word: usize) -> u16 {
        self.words[2 + word]
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Rtp {
    pub(crate) sequence: usize,
    pub(crate) timestamp: usize,
    /// The words of the extension's element, in a packet with the marker.
    pub(crate) extension: Option<Vec<u16>>,
    pub(crate) field: usize,
    pub(crate) line: usize,
    pub(crate) offset: usize,
    pub(crate) samples: Bytes,
}

impl Rtp {
    pub(crate) fn parse(frame: &[u8], to: Node) -> Option<Self> {
        let data = datagram(frame, to).filter(|data| data[0] >> 6 == 2)?;
        assert!(matches!(data[..2], [0x80, 96] | [0x90, 224]) && data[8..12] == BOARD.ip);
        let has_extension = data[0] == 0x90;
        let extension = has_extension.then(|| {
            assert_eq!((be(&data[12..14]), data[16]), (0x1000, 1));
            words(&data[18..][..data[17].into()])
        });
        let payload = &data[12 + usize::from(has_extension) * (4 + 4 * be(&data[14..16]))..];
        assert_eq!(be(&payload[2..4]), payload.len() - 8);
        Some(Self {
            sequence: be(&payload[..2]) << 16 | be(&data[2..4]),
            timestamp: be(&data[4..8]),
            extension,
            field: be(&payload[4..6]) >> 15,
            line: be(&payload[4..6]) & 0x7FFF,
            offset: be(&payload[6..8]),
            samples: payload[8..].to_vec(),
        })
    }
}
