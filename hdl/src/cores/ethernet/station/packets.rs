//! Every packet that the station sends, as a list of where each of its bytes comes from.

use super::signals::{Kind, Mode, Source};
use crate::ethernet::entry::{ANSWER_NOTES, FRAME_NOTES, ROW_NOTES};
use crate::ethernet::protocol::{
    ANSWER, ANSWER_WORDS, CHALLENGE, EXTENSION, EXTENSION_BYTES, PAYLOAD_TYPE, PORT,
};
use crate::host::protocol::MAGIC;

/// One byte's time on the line.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Step {
    pub(super) mode: Mode,
    pub(super) source: Source,
    pub(super) index: u8,
}

type Steps = Vec<Step>;

const ICMP: u8 = 1;
const UDP: u8 = 17;

/// The steps before a preamble. With the composer's own, they make the gap between frames.
const LEAD_IN: usize = 12;

/// The shortest frame, less its check sequence.
const SHORTEST: usize = 60;

/// The steps of a kind of packet. The last step of an echo or of video is its body's first byte.
/// `format_word` is the pixels' format as the host protocol gives it.
pub(super) fn steps(kind: Kind, format_word: u16) -> Steps {
    let their_ip = words(&[Source::TheirIpHigh, Source::TheirIpLow]);
    match kind {
        Kind::Nothing => Vec::new(),
        Kind::ArpRequest => arp(bytes(&[0xFF; 6]), 1, [bytes(&[0; 6]), their_ip].concat()),
        Kind::ArpReply => arp(request(6..12), 2, request(22..32)),
        Kind::Echo => {
            let icmp = [bytes(&[0, 0]), words(&[Source::EchoChecksum]), request(38..39)];
            ip(request(6..12), request(26..30), ICMP, request(16..18), icmp.concat())
        }
        Kind::Challenge => reply(CHALLENGE, bytes(&[0; 4])),
        Kind::Answer => reply(ANSWER, notes(ANSWER_NOTES..ANSWER_NOTES + ANSWER_WORDS as u8)),
        Kind::Video | Kind::LastVideo => {
            let mac = words(&[Source::TheirMacHigh, Source::TheirMacMiddle, Source::TheirMacLow]);
            let rtp = rtp((kind == Kind::LastVideo).then_some(format_word));
            let udp = udp(words(&[Source::TheirPort]), words(&[Source::UdpLength]), rtp);
            ip(mac, their_ip, UDP, words(&[Source::IpLength]), udp)
        }
    }
}

/// RFC 3550's header and RFC 4175's, for one piece of a row. A frame's last packet has RFC 8285's
/// extension between them, with one element.
fn rtp(last: Option<u16>) -> Steps {
    let (has_extension, marker) = last.map_or((0, 0), |_| (0x10, 0x80));
    let extension = last.map_or(Vec::new(), |format_word| {
        let element =
            [little_endian(&[EXTENSION, format_word]), notes(ROW_NOTES..FRAME_NOTES)].concat();
        let head = [0x10, 0, 0, EXTENSION_BYTES as u8 / 4 - 1, 1, element.len() as u8];
        padded([bytes(&head), element].concat(), EXTENSION_BYTES)
    });
    let big_endian = |note: u8| from(Source::Note, [2 * note + 1, 2 * note]);
    [
        bytes(&[0x80 | has_extension, marker | PAYLOAD_TYPE]),
        words(&[Source::SequenceLow]),
        big_endian(0),
        big_endian(1),
        own_ip(),
        extension,
        words(&[Source::SequenceHigh, Source::SampleLength]),
        big_endian(2),
        words(&[Source::SampleOffset]),
        // From this index, the composer's count ends on the pixels' last byte.
        from(Source::Sample, [3]),
    ]
    .concat()
}

/// A datagram to the sender of a command, with the key that it had and the one to use next.
fn reply(kind: u16, rest: Steps) -> Steps {
    let opening = little_endian(&[MAGIC[0], MAGIC[1], kind]);
    let data = [opening, request(50..54), words(&[Source::KeyHigh, Source::KeyLow]), rest].concat();
    let length = |headers: usize| bytes(&((headers + data.len()) as u16).to_be_bytes());
    let (ip_length, udp_length) = (length(28), length(8));
    ip(request(6..12), request(26..30), UDP, ip_length, udp(request(34..36), udp_length, data))
}

/// A checksum of 0 says that there is none: it would have to go before the data that it covers.
fn udp(port: Steps, length: Steps, data: Steps) -> Steps {
    [bytes(&PORT.to_be_bytes()), port, length, bytes(&[0, 0]), data].concat()
}

/// The header's words are summed in the gap before the frame, so that their checksum is ready.
fn ip(mac: Steps, address: Steps, protocol: u8, length: Steps, data: Steps) -> Steps {
    let (version, never_fragment, hops) = (0x45, 0x40, 64);
    let constant = bytes(&[version + never_fragment + hops, protocol]);
    // The length is the last to be known.
    let summed = [constant, own_ip(), address.clone(), length.clone()].concat();
    let packet = [
        bytes(&[version, 0]),
        length,
        bytes(&[0, 0, never_fragment, 0, hops, protocol]),
        in_mode(Mode::Checksum, bytes(&[0, 0])),
        own_ip(),
        address,
        data,
    ];
    [in_mode(Mode::Summed, summed), preamble(), ethernet(mac, 0x0800, packet.concat())].concat()
}

fn arp(mac: Steps, operation: u8, target: Steps) -> Steps {
    let packet = [bytes(&[0, 1, 8, 0, 6, 4, 0, operation]), own_mac(), own_ip(), target];
    let frame = padded(ethernet(mac, 0x0806, packet.concat()), SHORTEST);
    [in_mode(Mode::Silent, bytes(&[0; LEAD_IN])), preamble(), frame].concat()
}

fn ethernet(mac: Steps, ether_type: u16, data: Steps) -> Steps {
    [mac, own_mac(), bytes(&ether_type.to_be_bytes()), data].concat()
}

fn preamble() -> Steps {
    in_mode(Mode::Preamble, bytes(&[0x55, 0x55, 0x55, 0x55, 0x55, 0x55, 0x55, 0xD5]))
}

fn own_mac() -> Steps {
    words(&[Source::OwnMacHigh, Source::OwnMacMiddle, Source::OwnMacLow])
}

fn own_ip() -> Steps {
    words(&[Source::OwnIpHigh, Source::OwnIpLow])
}

fn from(source: Source, indices: impl IntoIterator<Item = u8>) -> Steps {
    indices.into_iter().map(|index| Step { mode: Mode::Data, source, index }).collect()
}

fn bytes(literal: &[u8]) -> Steps {
    from(Source::Literal, literal.iter().copied())
}

fn little_endian(literal: &[u16]) -> Steps {
    from(Source::Literal, literal.iter().flat_map(|word| word.to_le_bytes()))
}

fn words(sources: &[Source]) -> Steps {
    sources.iter().flat_map(|&source| from(source, [0, 1])).collect()
}

fn request(offsets: std::ops::Range<u8>) -> Steps {
    from(Source::Request, offsets)
}

/// Words of the notes, low byte first.
fn notes(words: std::ops::Range<u8>) -> Steps {
    from(Source::Note, 2 * words.start..2 * words.end)
}

fn in_mode(mode: Mode, steps: Steps) -> Steps {
    steps.into_iter().map(|step| Step { mode, ..step }).collect()
}

fn padded(steps: Steps, length: usize) -> Steps {
    let zeros = bytes(&vec![0; length - steps.len()]);
    [steps, zeros].concat()
}
