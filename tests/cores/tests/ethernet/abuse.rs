//! Damaged frames, foreign ones, floods and a pulled cable.

use mt9v_engine::Engine;

use crate::bench::{Bench, STATUS, WRITE, sealed};
use crate::camera::{PIXEL_NS, Shot};
use crate::packets::{
    BOARD, Bytes, HOST, Node, PLAYER, Reply, Rtp, arp, command, echo, icmp, ip, ping, udp,
    with_ip_checksum,
};
use crate::video::{pictures, side_by_side};

const VERILATOR: Option<Engine> = Some(Engine::Verilator);

fn changed(mut frame: Bytes, offset: usize, bits: u8) -> Bytes {
    frame[offset] ^= bits;
    frame
}

/// Frames as they are on the line, none of which may have any effect. `write` is a good command.
fn unfit(write: &Bytes) -> Vec<(String, Bytes)> {
    let (good, asking) = (ping(&[9; 30]), arp(1, HOST, BOARD));
    let mut frames = vec![
        ("a runt".to_owned(), ping(&[9; 4])[..59].to_vec()),
        ("a giant".into(), ping(&[9; 1477])),
        ("a jumbo frame".into(), [&good[..], &[0; 2048]].concat()),
        ("a cut packet".into(), ping(&[0; 40])[..77].to_vec()),
        ("a ping with no number".into(), ping(&[9; 3])),
        ("an echo".into(), icmp(0, HOST, BOARD, &[9; 30])),
        ("TCP".into(), ip(HOST, BOARD, 6, &good[34..])),
        ("a ping to all".into(), icmp(8, HOST, Node { mac: [255; 6], ..BOARD }, &[9; 30])),
        ("another port".into(), udp(HOST, Node { port: 19797, ..BOARD }, &write[42..])),
        ("a longer datagram".into(), udp(HOST, BOARD, &[&write[42..], &[0]].concat())),
        ("another magic".into(), udp(HOST, BOARD, &changed(write.clone(), 43, 1)[42..])),
    ];
    for (name, frame) in [("ping", &good), ("command", write)] {
        // The addresses, the type, a group as the sender, and all that a checksum covers.
        for offset in (0..7).chain(12..60) {
            frames.push((format!("{name}, byte {offset}"), changed(frame.clone(), offset, 1)));
        }
        // Options, another version, a first fragment, later ones, and other addresses.
        for (offset, bits) in [(14, 3), (14, 0x20), (20, 0x20), (20, 1), (21, 1), (30, 1), (33, 1)]
        {
            let frame = with_ip_checksum(changed(frame.clone(), offset, bits));
            frames.push((format!("{name}, byte {offset} with its checksum"), frame));
        }
    }
    for offset in (0..7).chain(12..22).chain(38..42) {
        frames.push((format!("ARP, byte {offset}"), changed(asking.clone(), offset, 1)));
    }
    let mut line: Vec<_> = frames.into_iter().map(|(name, frame)| (name, sealed(&frame))).collect();
    for offset in 68..72 {
        line.push(("a bad check sequence".into(), changed(sealed(write), offset, 0x10)));
    }
    line.push(("a frame inside garbage".into(), [&[0x55, 0x17], &sealed(&good)[..]].concat()));
    line
}

#[test]
fn no_damaged_or_foreign_frame_has_any_effect() {
    let mut bench = Bench::stereo(VERILATOR, None);
    bench.ask(STATUS, [0, 0], None);
    bench.settle();
    let write = bench.next_command(WRITE, [1, 2], None);
    for (name, bytes) in unfit(&write) {
        bench.send_raw(&bytes);
        assert!(bench.settle().is_empty() && bench.writes.is_empty(), "{name}");
    }
    bench.send(&write);
    bench.line[40].2 = true;
    assert!(bench.settle().is_empty() && bench.writes.is_empty(), "the PHY's error");

    // A checksum of 0 is none, and a PHY may eat some of the preamble.
    let mut unchecked = write;
    unchecked[40..42].fill(0);
    bench.send_raw(&sealed(&unchecked)[6..]);
    assert!(bench.reply_to(bench.key).is_answer && bench.writes == [(1, 2)]);
}

/// Bytes for the line: noise, or a piece of a good frame.
fn garbage(random: &mut fastrand::Rng, longest: usize) -> Bytes {
    let good = [ping(&[5; 40]), arp(1, HOST, BOARD), command(HOST, [0; 3], [0; 4], None)];
    let mut bytes = sealed(&good[random.usize(..3)]);
    bytes.truncate(random.usize(..bytes.len()));
    bytes.extend((0..random.usize(..longest) * random.usize(..2)).map(|_| random.u8(..)));
    bytes
}

#[test]
fn a_ping_is_answered_straight_after_any_garbage() {
    for (engine, rounds, longest) in [(None, 6, 60), (VERILATOR, 150, 2200)] {
        let (mut bench, mut random) = (Bench::stereo(engine, None), fastrand::Rng::with_seed(9));
        for round in 0..rounds {
            bench.send_raw(&garbage(&mut random, longest));
            let noise = |_| (random.u8(..), random.u8(..8) > 0, random.u8(..8) == 0);
            bench.line.extend((0..30).map(noise));
            bench.send_raw(&[]);
            assert_eq!(bench.exchange(&ping(&[round; 8])), [echo(&[round; 8])]);
        }
    }
}

/// The most that a sensor can send: a stereo pair of MT9V032 at 27 MHz, with the least blanking.
#[test]
fn under_any_flood_a_row_leaves_within_three_row_times_and_the_host_is_answered() {
    let (shot, blanking) = (Shot::random(4, 752, 12, 16), 43);
    let stranger = Node { mac: [2; 6], ip: [192, 0, 2, 66], port: 1 };
    let floods: [&dyn Fn(&mut fastrand::Rng) -> Bytes; 5] = [
        &|_| sealed(&ping(&[7; 1476])),
        &|_| sealed(&ping(&[7; 4])),
        &|_| sealed(&arp(1, stranger, BOARD)),
        &|random| sealed(&command(stranger, [1, 0, 0], [random.u8(..); 4], Some(stranger))),
        &|random| garbage(random, 300),
    ];
    for (index, flood) in floods.into_iter().enumerate() {
        let (mut bench, mut random) = (Bench::stereo(VERILATOR, None), fastrand::Rng::with_seed(3));
        bench.start(1, HOST);
        bench.settle();
        bench.show(&shot, blanking);
        let mut answers = 0;
        while !bench.camera.beats.is_empty() {
            let command = bench.next_command(STATUS, [0, 0], Some(HOST));
            bench.send(&command);
            let (key, before) = (bench.key, bench.sent.len());
            while bench.key == key {
                while bench.line.len() < 200 {
                    bench.send_raw(&flood(&mut random));
                }
                bench.run(1);
                let mut replies =
                    bench.sent[before..].iter().filter_map(|(_, it)| Reply::parse(it, HOST));
                bench.key = replies.next().map_or(key, |reply| reply.next_key);
                assert!(bench.now < 2_000_000, "flood {index}: no answer");
            }
            answers += 1;
        }
        bench.run(60);

        let video = |(time, frame): &(u64, Bytes)| Some((*time, Rtp::parse(frame, HOST)?));
        let (times, packets): (Vec<_>, Vec<_>) = bench.sent.iter().filter_map(video).unzip();
        assert_eq!(pictures(&packets, 8)[0].0, side_by_side(&shot), "flood {index}");
        let delay = |(time, packet): (u64, &Rtp)| time - bench.camera.row_ends[packet.line];
        let longest = times.into_iter().zip(&packets).map(delay).max().unwrap();
        let rows = longest as f64 / ((752 + blanking) * PIXEL_NS) as f64;
        println!("flood {index}: {rows:.2} row times at most, {answers} answers");
        assert!(rows < 3.0 && answers > 1, "flood {index}: {rows} row times, {answers} answers");
    }
}

#[test]
fn video_comes_back_by_itself_after_a_pulled_cable_or_a_slow_link() {
    let mut bench = Bench::stereo(VERILATOR, Some(PLAYER));
    let shot = Shot::random(6, 752, 6, 16);
    for (wait, megabits) in [(70, 0), (41, 100), (83, 10)] {
        bench.show(&shot, 94);
        bench.run(wait);
        (bench.megabits, bench.is_lenient) = (megabits, true);
        bench.run(400);
        bench.is_lenient = false;
        let state = ["link_gigabit", "link_slow", "streaming"].map(|name| bench.port(name));
        assert_eq!(state, [0, u64::from(megabits > 0), 0]);
        bench.sent.clear();
        bench.show(&shot, 94);
        bench.run(200);
        assert!(bench.sent.iter().all(|(_, frame)| Rtp::parse(frame, PLAYER).is_none()));

        (bench.megabits, bench.is_lenient) = (1000, true);
        bench.run(10);
        bench.is_lenient = false;
        bench.show(&shot, 94);
        assert_eq!(pictures(&bench.video(PLAYER), 8)[0].0, side_by_side(&shot), "{megabits}");
    }
}
