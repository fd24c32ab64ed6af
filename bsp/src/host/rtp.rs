//! Makes frames of a board's RTP packets, in whatever order they come.

use std::collections::{BTreeMap, VecDeque};
use std::ops::Range;

use mt9v_hdl::ethernet::protocol::{EXTENSION, PAYLOAD_TYPE};
use mt9v_hdl::host::protocol::{FORMATS, INTERLACED};
use mt9v_hdl::video::{Assembler, Faults, Status};
use mt9v_sensors::PixelFormat;

use super::Arrival;

/// Frames that may lack packets at once. The oldest is then given up.
const MOST_OPEN: usize = 4;

/// The packets of the tallest frame that a camera can measure.
const MOST_PACKETS: usize = 4 * 4096;

/// The words of the header extension's element.
type Extension = [u16; 18];

struct Packet<'a> {
    number: u32,
    timestamp: u32,
    extension: Option<Extension>,
    /// It has a row's first pixels, and the frame's.
    opens_row: bool,
    opens_frame: bool,
    samples: &'a [u8],
}

impl<'a> Packet<'a> {
    /// `None` for anything that no board sends.
    fn parse(datagram: &'a [u8]) -> Option<Self> {
        let (header, mut rest) = datagram.split_first_chunk::<12>()?;
        let extension = match (header[0], header[1] ^ PAYLOAD_TYPE) {
            (0x80, 0) => None,
            (0x90, 0x80) => {
                let words = u16::from_be_bytes([*rest.get(2)?, *rest.get(3)?]);
                let (whole, after) = rest.split_at_checked(4 + 4 * usize::from(words))?;
                let element = whole.get(6..)?.first_chunk::<{ size_of::<Extension>() }>()?;
                rest = after;
                Some(std::array::from_fn(|i| {
                    u16::from_le_bytes([element[2 * i], element[2 * i + 1]])
                }))
            }
            _ => return None,
        };
        let (piece, samples) = rest.split_first_chunk::<8>()?;
        let [high, length, line, offset] =
            [0, 2, 4, 6].map(|at| u16::from_be_bytes([piece[at], piece[at + 1]]));
        (usize::from(length) == samples.len()).then(|| Self {
            number: u32::from(high) << 16 | u32::from(u16::from_be_bytes([header[2], header[3]])),
            timestamp: u32::from_be_bytes([header[4], header[5], header[6], header[7]]),
            extension,
            opens_row: offset == 0,
            opens_frame: offset == 0 && line & 0x7FFF == 0,
            samples,
        })
    }
}

/// The packets of one frame so far. Their numbers count from that of the one which came first.
#[derive(Default)]
struct Open {
    timestamp: u32,
    origin: u32,
    /// Whether each opens a row, and where its samples are.
    packets: BTreeMap<i32, (bool, Range<usize>)>,
    samples: Vec<u8>,
    first: Option<i32>,
    last: Option<(i32, Extension)>,
}

impl Open {
    fn add(&mut self, packet: &Packet) {
        let number = packet.number.wrapping_sub(self.origin) as i32;
        if self.packets.len() < MOST_PACKETS && !self.packets.contains_key(&number) {
            let start = self.samples.len();
            self.samples.extend_from_slice(packet.samples);
            self.packets.insert(number, (packet.opens_row, start..self.samples.len()));
            self.first = self.first.or(packet.opens_frame.then_some(number));
            self.last = self.last.or(packet.extension.map(|words| (number, words)));
        }
    }

    /// The extension, once every packet from the first to the last is here.
    fn whole(&self) -> Option<Extension> {
        let (first, (last, extension)) = self.first.zip(self.last)?;
        let ends = (*self.packets.first_key_value()?.0, *self.packets.last_key_value()?.0);
        let is_whole =
            ends == (first, last) && last.abs_diff(first) as usize == self.packets.len() - 1;
        is_whole.then_some(extension)
    }

    fn frame(&self, extension: Extension) -> Option<Arrival> {
        let [kind, format, width, height, faults, count, low, high, sequence, dropped, stamp @ ..] =
            extension;
        let [code, pixel_bits] = format.to_le_bytes();
        let format = *FORMATS.get(usize::from(code & !INTERLACED).checked_sub(1)?)?;
        let is_stereo = u32::from(pixel_bits) == 2 * format.bits();
        let (width, field) = (usize::from(width), (height >> 15) as u8);
        let status = Status::new(width, (height & 0x7FFF).into(), field, Faults::from_bits(faults))
            .stamped(count, u32::from(high) << 16 | u32::from(low))
            .timed(stamp);

        let (mut assembler, mut row) = (Assembler::default(), Vec::new());
        let mut packets = self.packets.values().peekable();
        while let Some((_, range)) = packets.next() {
            unpack(format, &self.samples[range.clone()], &mut row);
            if packets.peek().is_none_or(|(opens_row, _)| *opens_row) {
                join_row(&mut row, is_stereo, width);
                let is_top = assembler.rows() == 0;
                for (column, &pixel) in row.iter().enumerate() {
                    assembler.push(pixel, is_top && column == 0, column + 1 == row.len());
                }
                row.clear();
            }
        }
        let frame = assembler.close(status);
        (kind == EXTENSION).then_some(Arrival { frame, sequence, dropped, has_stamp: true })
    }
}

/// Adds the pixels of groups of Cb Y Cr Y to `row`, as the camera gave them.
fn unpack(format: PixelFormat, samples: &[u8], row: &mut Vec<u16>) {
    let pixel = |low, high| u16::from_le_bytes([low, high]);
    let groups = samples.as_chunks().0.iter();
    match (format, format.bits()) {
        (_, 8) => row.extend(samples.as_chunks().0.iter().map(|&[_, luma]| u16::from(luma))),
        (_, 10) => row.extend(
            samples
                .as_chunks()
                .0
                .iter()
                .flat_map(|&[_, b, c, d, e]| [pixel(c, b) >> 4 & 0x3FF, pixel(e, d) & 0x3FF]),
        ),
        (PixelFormat::Yuyv, _) => {
            row.extend(groups.flat_map(|&[cb, y0, cr, y1]| [pixel(y0, cb), pixel(y1, cr)]));
        }
        (PixelFormat::Yvyu, _) => {
            row.extend(groups.flat_map(|&[cb, y0, cr, y1]| [pixel(y0, cr), pixel(y1, cb)]));
        }
        _ => row.extend(groups.flat_map(|&[cb, y0, cr, y1]| [pixel(cb, y0), pixel(cr, y1)])),
    }
}

/// Puts the slave's pixels above the master's, and drops the pixel that made an odd row even.
fn join_row(row: &mut Vec<u16>, is_stereo: bool, width: usize) {
    if is_stereo {
        let half = row.len() / 2;
        let (master, slave) = row.split_at_mut(half);
        master.iter_mut().zip(slave).for_each(|(master, slave)| *master |= *slave << 8);
        row.truncate(half);
    }
    if row.len() == width + 1 {
        row.pop();
    }
}

/// Gives a frame only if all of its packets came. A doubled packet does no harm.
#[derive(Default)]
pub(super) struct Depacketizer {
    open: VecDeque<Open>,
}

impl Depacketizer {
    pub(super) fn push(&mut self, datagram: &[u8]) -> Option<Arrival> {
        let packet = Packet::parse(datagram)?;
        let known = self.open.iter().rposition(|open| open.timestamp == packet.timestamp);
        let index = known.unwrap_or_else(|| {
            self.open.drain(..self.open.len().saturating_sub(MOST_OPEN - 1));
            let (timestamp, origin) = (packet.timestamp, packet.number);
            self.open.push_back(Open { timestamp, origin, ..Open::default() });
            self.open.len() - 1
        });
        self.open[index].add(&packet);
        let extension = self.open[index].whole()?;
        self.open.remove(index)?.frame(extension)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A 3x2 frame of `gray10le`, laid out from RFC 4175: the rows 4, 1023, 512 and 341, 682, 100.
    /// Its packets' numbers wrap.
    fn packets() -> [Vec<u8>; 2] {
        let mut element = [0; 36];
        element[..18].copy_from_slice(&[1, b'F', 2, 10, 3, 0, 2, 0, 0, 0, 7, 0, 9, 0, 0, 0, 5, 0]);
        let rest = [0, 0, 0, 1, 192, 0, 2, 9];
        let first = [0xFF, 0xFF, 0, 10, 0, 0, 0, 0, 0x80, 0, 0x48, 3, 0xFF, 0x80, 0x20, 8, 2, 0];
        let last = [0, 0, 0, 10, 0, 1, 0, 0, 0x80, 0x15, 0x58, 2, 0xAA, 0x80, 6, 0x48, 0, 100];
        [
            [&[0x80, 96, 0xFF, 0xFF][..], &rest, &first].concat(),
            [&[0x90, 224, 0, 0][..], &rest, &[0x10, 0, 0, 10, 1, 36], &element, &[0, 0], &last]
                .concat(),
        ]
    }

    #[test]
    fn a_frame_comes_with_the_last_of_its_packets_in_any_order() {
        for order in [&[0, 1][..], &[1, 0], &[0, 0, 1], &[1, 1, 0]] {
            let mut depacketizer = Depacketizer::default();
            let mut results: Vec<_> =
                order.iter().map(|&index| depacketizer.push(&packets()[index])).collect();
            let Arrival { frame, sequence, .. } = results.pop().flatten().unwrap();
            assert!(results.iter().all(Option::is_none) && frame.is_ok());
            assert_eq!(frame.pixels, [4, 1023, 512, 341, 682, 100]);
            assert_eq!((frame.width, frame.count, frame.timestamp), (3, Some(7), Some(9)));
            assert_eq!(sequence, 5);
        }
    }

    #[test]
    fn two_byte_pixels_get_their_own_order_back() {
        for (format, pixels) in [
            (PixelFormat::Uyvy, [0x0201, 0x0403]),
            (PixelFormat::Rgb565, [0x0201, 0x0403]),
            (PixelFormat::Yuyv, [0x0102, 0x0304]),
            (PixelFormat::Yvyu, [0x0302, 0x0104]),
        ] {
            let mut row = Vec::new();
            unpack(format, &[1, 2, 3, 4], &mut row);
            assert_eq!(row, pixels, "{format:?}");
        }
    }

    #[test]
    fn no_damage_makes_it_panic_or_hold_more_than_a_few_frames() {
        let (mut depacketizer, mut random) = (Depacketizer::default(), fastrand::Rng::with_seed(1));
        for _ in 0..20_000 {
            let mut packet = packets()[random.usize(..2)].clone();
            for _ in 0..random.usize(..3) {
                let place = random.usize(..packet.len());
                packet[place] = random.u8(..);
            }
            packet.truncate(random.usize(..8 * packet.len()));
            if let Some(Arrival { frame, .. }) = depacketizer.push(&packet) {
                assert_eq!(frame.pixels.len(), frame.width * frame.height);
            }
            assert!(depacketizer.open.len() <= MOST_OPEN);
        }
    }
}
