//! The RTP stream.

use mt9v_engine::Engine;
use mt9v_hdl::host::Identity;
use mt9v_sensors::{Link, PixelFormat, Sensor};

use crate::bench::{Bench, identity};
use crate::camera::Shot;
use crate::packets::{HOST, PLAYER, Rtp};

/// A frame's samples, Cb Y Cr Y, row by row, and its extension.
type Picture = (Vec<Vec<u16>>, Vec<u16>);

/// Wants every packet once and in order, and each row filled from the left.
pub(crate) fn pictures(packets: &[Rtp], depth: usize) -> Vec<Picture> {
    assert!(packets.windows(2).all(|pair| pair[1].sequence == pair[0].sequence + 1));
    let picture = |packets: &[Rtp]| {
        let mut rows: Vec<Vec<u16>> = Vec::new();
        for packet in packets {
            assert_eq!((packet.timestamp, packet.field), (packets[0].timestamp, packets[0].field));
            rows.extend((packet.offset == 0).then(Vec::new));
            assert_eq!(packet.line, rows.len() - 1);
            assert_eq!(packet.offset * 2, rows[packet.line].len());
            let bit = |index: usize| u16::from(packet.samples[index / 8] >> (7 - index % 8) & 1);
            let sample = |n| (n * depth..(n + 1) * depth).fold(0, |sum, at| sum << 1 | bit(at));
            rows[packet.line].extend((0..packet.samples.len() * 8 / depth).map(sample));
        }
        (rows, packets[packets.len() - 1].extension.clone().expect("a marker ends the frame"))
    };
    packets.split_inclusive(|packet| packet.extension.is_some()).map(picture).collect()
}

/// A row of grey as the luma, with an odd row's last pixel twice.
fn grey(mut row: Vec<u16>, neutral: u16) -> Vec<u16> {
    row.resize(row.len().next_multiple_of(2), row[row.len() - 1]);
    row.into_iter().flat_map(|luma| [neutral, luma]).collect()
}

pub(crate) fn side_by_side(shot: &Shot) -> Vec<Vec<u16>> {
    let side =
        |row: &[u16], shift: u16| grey(row.iter().map(|it| it >> shift & 255).collect(), 128);
    shot.rows.iter().map(|row| [side(row, 0), side(row, 8)].concat()).collect()
}

/// Sends frames to the fixed address.
fn sent(engine: Option<Engine>, identity: Identity, shots: &[Shot]) -> Vec<Rtp> {
    let mut bench = Bench::new(engine, identity, Some(PLAYER));
    bench.run(2);
    shots.iter().for_each(|shot| bench.show(shot, 60));
    bench.video(PLAYER)
}

#[test]
fn a_stereo_pair_lies_side_by_side_at_any_width_even_one_that_changes() {
    let widths = [1, 2, 3, 510, 511, 512, 513, 514, 752, 751, 896, 6];
    for (engine, widths) in [(None, &[5, 2][..]), (Some(Engine::Verilator), &widths)] {
        let shots: Vec<_> = widths.iter().map(|&width| Shot::random(7, width, 2, 16)).collect();
        let packets = sent(engine, identity(Link::Stereo, PixelFormat::Gray8), &shots);
        let rows: Vec<_> = pictures(&packets, 8).into_iter().map(|(rows, _)| rows).collect();
        assert_eq!(rows, shots.iter().map(side_by_side).collect::<Vec<_>>());
    }
}

#[test]
fn ten_bits_are_packed_in_groups_of_five_bytes() {
    let shots =
        [(515, 1), (1, 3), (4, 2)].map(|(width, height)| Shot::random(2, width, height, 10));
    let packets = sent(None, identity(Link::Lvds10, PixelFormat::Gray10), &shots);
    for ((rows, _), shot) in pictures(&packets, 10).into_iter().zip(&shots) {
        assert_eq!(rows, shot.rows.iter().map(|row| grey(row.clone(), 512)).collect::<Vec<_>>());
    }
    assert_eq!(packets.len(), 2 + 3 + 2);
}

#[test]
fn two_byte_pixels_come_as_cb_y_cr_y() {
    let shot = Shot { rows: vec![vec![0xB1A1, 0xB2A2, 0xB3A3, 0xB4A4]], ..Shot::default() };
    for (format, samples) in [
        (PixelFormat::Uyvy, [0xA1, 0xB1, 0xA2, 0xB2, 0xA3, 0xB3, 0xA4, 0xB4]),
        (PixelFormat::Yuyv, [0xB1, 0xA1, 0xB2, 0xA2, 0xB3, 0xA3, 0xB4, 0xA4]),
        (PixelFormat::Yvyu, [0xB2, 0xA1, 0xB1, 0xA2, 0xB4, 0xA3, 0xB3, 0xA4]),
        (PixelFormat::Rgb565, [0xA1, 0xB1, 0xA2, 0xB2, 0xA3, 0xB3, 0xA4, 0xB4]),
    ] {
        let shots = std::slice::from_ref(&shot);
        let packets = sent(Some(Engine::Rust), identity(Link::Parallel, format), shots);
        assert_eq!(packets[0].samples, samples, "{format:?}");
    }
}

#[test]
fn a_packet_s_field_is_the_other_one_than_the_last_frame_s() {
    let identity = Identity::new(Sensor::Mt9v138.into(), Link::Bt656, PixelFormat::Uyvy, true);
    let shots = [0, 1, 0, 0, 1].map(|field| Shot { field, ..Shot::random(3, 2, 1, 16) });
    let packets = sent(Some(Engine::Rust), identity, &shots);
    let fields = |packet: &Rtp| (packet.field, packet.extension.as_ref().unwrap()[3] >> 15);
    let fields: Vec<_> = packets.iter().map(fields).collect();
    assert_eq!(fields, [(0, 0), (1, 1), (0, 0), (1, 0), (1, 1)], "guessed, and true");
}

#[test]
fn the_last_packet_has_the_frame_s_count_times_and_faults() {
    let mut bench = Bench::stereo(None, None);
    bench.show(&Shot::random(1, 2, 1, 16), 10);
    bench.start(1, HOST);
    bench.show(&Shot { faults: 0x0112, ..Shot::random(1, 3, 2, 16) }, 60);
    let (_, extension) = pictures(&bench.video(HOST), 8).remove(0);
    let header = [0x4601, 0x1001, 3, 2, 0x0112, 1, 0x0001, 0x0201, 1, 1];
    assert_eq!(extension, [&header[..], &[3, 4, 5, 6, 7, 8, 9, 2]].concat());
}

#[test]
fn a_row_too_long_is_cut_and_marked_and_the_next_frame_is_whole() {
    let shots = [Shot::random(1, 1100, 2, 16), Shot::default(), Shot::random(2, 8, 2, 16)];
    let packets = sent(Some(Engine::Verilator), identity(Link::Stereo, PixelFormat::Gray8), &shots);
    let [(cut, marked), (whole, clean)] = pictures(&packets, 8).try_into().unwrap();
    assert_eq!((cut[1].len(), marked[4]), (4 * 896, 1 << 7));
    assert_eq!((whole, clean[4]), (side_by_side(&shots[2]), 0));
    assert_eq!(clean[9], 1, "the frame with no pixels counts as dropped");
}

#[test]
fn timestamps_count_90_000_a_second() {
    let mut bench = Bench::stereo(Some(Engine::Verilator), Some(PLAYER));
    for _ in 0..2 {
        bench.run(2);
        bench.show(&Shot::random(1, 2, 1, 16), 10);
        bench.run(998);
    }
    let packets = bench.video(PLAYER);
    assert_eq!(packets[2].timestamp - packets[0].timestamp, 90);
}
