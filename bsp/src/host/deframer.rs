//! Finds messages in a stream of bytes from which any may be missing.

use mt9v_hdl::host::protocol::{BLOCK_WORDS, DATA, FRAME, MAX_READ, NOTED_FRAME};
use mt9v_hdl::video::Frame;

use super::message::{Block, Header, words_of};

const CRC_BYTES: usize = 4;
const BLOCK_BYTES: usize = 2 * BLOCK_WORDS + CRC_BYTES;

pub(super) enum Message {
    /// Any block that has no payload.
    Block(Block),
    Frame(Header, Frame),
    /// The answer to the read of a board's registers that had this tag.
    Data(u8, Vec<u16>),
}

/// A block that a payload follows.
#[derive(Clone, Copy)]
enum Opening {
    Frame(Header),
    Data { tag: u8, words: u16 },
}

/// Holds at most one frame's bytes, and what the last `push` brought.
#[derive(Default)]
pub(super) struct Deframer {
    bytes: Vec<u8>,
    /// The block whose payload `bytes` begins with.
    open: Option<Opening>,
}

impl Deframer {
    pub(super) fn push(&mut self, bytes: &[u8]) {
        self.bytes.extend_from_slice(bytes);
    }

    pub(super) fn is_in_frame(&self) -> bool {
        self.open.is_some()
    }

    /// Gives up a frame whose end will not come. Its bytes are searched again, since a short
    /// payload has swallowed whatever followed it.
    pub(super) fn abandon(&mut self) {
        self.open = None;
    }

    pub(super) fn next(&mut self) -> Option<Message> {
        loop {
            if let Some(opening) = self.open {
                let payload_bytes = match opening {
                    Opening::Frame(header) => header.payload_bytes,
                    Opening::Data { words, .. } => 2 * usize::from(words),
                };
                let sealed = self.bytes.get(..payload_bytes + CRC_BYTES)?;
                self.open = None;
                if let Some(payload) = unsealed(sealed) {
                    let message = match opening {
                        Opening::Frame(header) => Message::Frame(header, header.frame(payload)),
                        Opening::Data { tag, .. } => Message::Data(tag, words_of(payload)),
                    };
                    self.bytes.drain(..payload_bytes + CRC_BYTES);
                    return Some(message);
                }
            }
            let block = self.next_block()?;
            self.open = match block[2] {
                FRAME | NOTED_FRAME => Header::parse(&block).map(Opening::Frame),
                DATA => Some(Opening::Data { tag: block[3] as u8, words: block[14].min(MAX_READ) }),
                _ => return Some(Message::Block(block)),
            };
        }
    }

    /// Takes the first block with a good CRC, and drops all before it.
    fn next_block(&mut self) -> Option<Block> {
        let found = self.bytes.windows(BLOCK_BYTES).enumerate().find_map(|(start, window)| {
            let bytes = window.starts_with(b"MT9V").then(|| unsealed(window))??;
            Some((
                start,
                std::array::from_fn(|i| u16::from_le_bytes([bytes[2 * i], bytes[2 * i + 1]])),
            ))
        });
        let used = match found {
            Some((start, _)) => start + BLOCK_BYTES,
            None => self.bytes.len().saturating_sub(BLOCK_BYTES - 1),
        };
        self.bytes.drain(..used);
        found.map(|(_, block)| block)
    }
}

/// The bytes before a CRC, if it is theirs.
fn unsealed(sealed: &[u8]) -> Option<&[u8]> {
    let (bytes, crc) = sealed.split_last_chunk()?;
    (crc32fast::hash(bytes) == u32::from_le_bytes(*crc)).then_some(bytes)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    /// The example of `docs/host-protocol.md`. Its CRCs are from Python's `zlib.crc32`.
    const EXAMPLE: [u8; 50] = [
        0x4D, 0x54, 0x39, 0x56, 0x01, 0x46, 0x02, 0x0A, 0x03, 0x00, 0x02, 0x00, 0x00, 0x00, 0x07,
        0x00, 0xA0, 0x86, 0x01, 0x00, 0x01, 0x00, 0x00, 0x00, 0x06, 0x00, 0x00, 0x00, 0x05, 0x00,
        0x00, 0x00, 0xE5, 0x70, 0x44, 0xD0, 0x04, 0xFC, 0x0F, 0x60, 0x55, 0xAA, 0x92, 0x01, 0x00,
        0x00, 0xA0, 0xFB, 0x6A, 0xB8,
    ];

    fn frames(chunks: &[&[u8]]) -> Vec<Frame> {
        let mut deframer = Deframer::default();
        let mut frames = Vec::new();
        for chunk in chunks {
            deframer.push(chunk);
            while let Some(message) = deframer.next() {
                if let Message::Frame(_, frame) = message {
                    frames.push(frame);
                }
            }
        }
        frames
    }

    #[test]
    fn the_documented_frame_is_read_even_a_byte_at_a_time() {
        let [frame] = &frames(&EXAMPLE.chunks(1).collect::<Vec<_>>())[..] else { panic!() };
        assert_eq!((frame.width, frame.height, frame.is_ok()), (3, 2, true));
        assert_eq!((frame.count, frame.timestamp), (Some(7), Some(100_000)));
        assert_eq!(frame.pixels, [4, 1023, 512, 0x155, 0x2AA, 100]);
    }

    #[test]
    fn the_documented_frame_of_version_2_has_its_stamp() {
        const NOTED: [u8; 66] = [
            0x4D, 0x54, 0x39, 0x56, 0x02, 0x46, 0x02, 0x0A, 0x03, 0x00, 0x02, 0x00, 0x00, 0x00,
            0x07, 0x00, 0xA0, 0x86, 0x01, 0x00, 0x01, 0x00, 0x00, 0x00, 0x06, 0x00, 0x00, 0x08,
            0x05, 0x00, 0x00, 0x00, 0x03, 0x3C, 0xEA, 0xE2, 0x01, 0x00, 0x00, 0x00, 0x18, 0x73,
            0x01, 0x00, 0x38, 0x86, 0x01, 0x00, 0x80, 0x01, 0x01, 0x00, 0x04, 0xFC, 0x0F, 0x60,
            0x55, 0xAA, 0x92, 0x01, 0x00, 0x00, 0x0F, 0xF9, 0x35, 0x27,
        ];
        let [frame] = &frames(&[&NOTED])[..] else { panic!() };
        assert_eq!(frame.pixels, frames(&[&EXAMPLE])[0].pixels);
        let (wrap, exposure) = (1 << 32, frame.exposure.unwrap());
        assert_eq!((frame.time, exposure.start), (Some(wrap + 100_000), wrap + 95_000));
        assert_eq!((exposure.length, exposure.source.name()), (4896, "led_out"));
        assert_eq!(frame.gain.unwrap().factor(), 1.5);
    }

    #[test]
    fn any_run_of_lost_bytes_costs_only_its_own_frame() {
        for start in 0..EXAMPLE.len() {
            for end in start + 1..=EXAMPLE.len() {
                let found = frames(&[&EXAMPLE[..start], &EXAMPLE[end..], &EXAMPLE]);
                assert_eq!(found, frames(&[&EXAMPLE]), "without bytes {start}..{end}");
            }
        }
    }

    #[test]
    fn no_frame_with_a_flipped_bit_gets_through() {
        for bit in 0..EXAMPLE.len() * 8 {
            let mut bytes = EXAMPLE;
            bytes[bit / 8] ^= 1 << (bit % 8);
            assert_eq!(frames(&[&bytes, &EXAMPLE]).len(), 1, "bit {bit}");
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(6),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn no_sealed_header_panics_or_hides_the_next_frame(words in any::<[u16; 13]>(), mask: u16) {
            let mut bytes = EXAMPLE[..6].to_vec();
            bytes.extend(words.iter().flat_map(|word| (word & mask & 0x0A03).to_le_bytes()));
            bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
            bytes.extend(EXAMPLE);

            let mut deframer = Deframer::default();
            deframer.push(&bytes);
            let found = deframer.next().or_else(|| {
                deframer.abandon();
                deframer.next()
            });
            prop_assert!(matches!(found, Some(Message::Frame(_, frame)) if frame.width == 3));
        }
    }
}
