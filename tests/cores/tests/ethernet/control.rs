//! Commands, their keys, and who gets video.

use mt9v_engine::Engine;

use crate::bench::{ALLOW, Bench, DISCARD, LEASE, STATUS, WRITE};
use crate::camera::Shot;
use crate::packets::{BOARD, HOST, Node, PLAYER, Reply, arp, command};

const VERILATOR: Option<Engine> = Some(Engine::Verilator);

/// Shows a small frame, and counts its packets to the host and to the player.
fn packets_of_a_frame(bench: &mut Bench) -> [usize; 2] {
    bench.settle();
    bench.show(&Shot::random(1, 8, 2, 16), 100);
    bench.run(20);
    let sent = bench.settle();
    let video: Vec<_> = sent.iter().filter(|frame| frame[12..14] == [8, 0]).collect();
    let counts = [HOST, PLAYER].map(|to| video.iter().filter(|it| it[..6] == to.mac).count());
    assert_eq!(counts[0] + counts[1], video.len());
    counts
}

#[test]
fn a_command_needs_the_key_of_the_last_reply() {
    let mut bench = Bench::stereo(None, None);
    let first = bench.next_command(WRITE, [0x0B, 0x1234], None);
    let replies = bench.exchange(&first);
    assert_eq!(replies[0].len(), first.len(), "a stranger gets no more than it sent");
    let challenge = Reply::parse(&replies[0], HOST).unwrap();
    assert!(!challenge.is_answer && bench.writes.is_empty());

    bench.key = challenge.next_key;
    let answer = bench.ask(WRITE, [0x0B, 0x1234], None);
    assert_eq!(bench.writes, [(0x0B, 0x1234)]);
    assert_ne!(answer.next_key, challenge.next_key);
    // A gigabit, no video's address; "MT9V", a status, 16 bits of `gray`, an MT9V034 in stereo.
    assert_eq!(answer.words[..7], [1000, 0, 0x544D, 0x5639, 0x5301, 0x1001, 0x0404]);
}

#[test]
fn lost_doubled_and_reordered_commands_each_act_once_and_in_order() {
    let mut bench = Bench::stereo(VERILATOR, None);
    let (mut random, mut earlier) = (fastrand::Rng::with_seed(5), Vec::new());
    for tag in 1..=60u8 {
        let words = [u16::from_le_bytes([WRITE, tag]), 7, tag.into()];
        let mut is_done = false;
        while !is_done {
            earlier.push(command(HOST, words, bench.key, None));
            for _ in 0..random.usize(..4) {
                let is_late = random.bool();
                bench.send(
                    &earlier
                        [if is_late { random.usize(..earlier.len()) } else { earlier.len() - 1 }],
                );
            }
            bench.run(8);
            for frame in bench.settle().iter().filter(|_| random.u8(..4) > 0) {
                let reply = Reply::parse(frame, HOST).unwrap();
                if reply.used_key == bench.key {
                    bench.key = reply.next_key;
                    is_done |= reply.is_answer && reply.status(7) >> 8 == u16::from(tag);
                }
            }
        }
    }
    assert_eq!(bench.writes, (1..=60).map(|value| (7, value)).collect::<Vec<_>>());
}

#[test]
fn a_sender_that_sees_no_reply_starts_nothing() {
    let mut bench = Bench::stereo(VERILATOR, None);
    for (round, key) in [[0; 4], [255; 4], [0, 0, 0, 1]].into_iter().enumerate() {
        for operation in [DISCARD, ALLOW] {
            let code = u16::from_le_bytes([operation, 2 * round as u8 + operation]);
            bench.send(&command(HOST, [code, 100, 100], key, Some(PLAYER)));
            bench.send(&arp(2, PLAYER, BOARD));
        }
    }
    assert!(bench.settle().iter().all(|frame| !Reply::parse(frame, HOST).unwrap().is_answer));
    assert_eq!(packets_of_a_frame(&mut bench), [0, 0]);
}

#[test]
fn the_first_key_depends_on_when_it_is_asked_for() {
    let keys = [3, 4, 5].map(|wait| {
        let mut bench = Bench::stereo(VERILATOR, None);
        bench.run(wait);
        bench.ask(STATUS, [0, 0], None).used_key
    });
    assert!(keys[0] != keys[1] && keys[1] != keys[2], "{keys:?}");
}

#[test]
fn video_stops_when_its_host_falls_silent_whoever_else_talks() {
    let mut bench = Bench::stereo(VERILATOR, None);
    bench.start(100, PLAYER);
    for _ in 0..4 {
        bench.run(LEASE * 3 / 4);
        assert_eq!(packets_of_a_frame(&mut bench), [0, 4]);
        assert_eq!(bench.ask(STATUS, [0, 0], Some(PLAYER)).words[1], 1);
    }
    for _ in 0..4 {
        bench.run(LEASE / 4);
        bench.ask(STATUS, [0, 0], None);
    }
    assert_eq!(packets_of_a_frame(&mut bench), [0, 0]);
    bench.run(LEASE);
    assert!(bench.settle().is_empty(), "nor does it go on asking for the address");
}

#[test]
fn only_as_many_frames_go_as_the_host_allows() {
    let mut bench = Bench::stereo(VERILATOR, None);
    bench.start(2, HOST);
    assert_eq!([(); 3].map(|()| packets_of_a_frame(&mut bench)), [[4, 0], [4, 0], [0, 0]]);
    let answer = bench.ask(STATUS, [0, 0], Some(HOST));
    assert_eq!([13, 14, 15].map(|word| answer.status(word)), [2, 2, 1], "stored, sent, dropped");
}

#[test]
fn discard_gives_up_a_frame_that_never_ends() {
    let mut bench = Bench::stereo(VERILATOR, None);
    bench.start(5, HOST);
    bench.show(&Shot::random(1, 8, 2, 16), 100);
    let status = bench.camera.beats.pop_back().unwrap();
    bench.run(20);
    let answer = bench.ask(DISCARD, [0, 0], Some(HOST));
    assert_eq!([13, 14].map(|word| answer.status(word)), [1, 1]);
    bench.camera.beats.push_back((bench.now, status.1));
    bench.start(1, HOST);
    assert_eq!(packets_of_a_frame(&mut bench), [4, 0]);
}

#[test]
fn fixed_video_goes_while_its_receiver_answers_arp_and_no_host_wants_it() {
    let mut bench = Bench::stereo(VERILATOR, Some(PLAYER));
    bench.run(3);
    assert_eq!(packets_of_a_frame(&mut bench), [0, 4]);
    bench.start(100, HOST);
    assert_eq!(packets_of_a_frame(&mut bench), [4, 0]);
    bench.run(LEASE);
    assert_eq!(packets_of_a_frame(&mut bench), [0, 4]);

    bench.neighbours.clear();
    bench.run(LEASE);
    bench.send(&arp(2, HOST, BOARD));
    assert_eq!(packets_of_a_frame(&mut bench), [0, 0]);
    // Another machine has taken the address.
    bench.neighbours.push(Node { mac: HOST.mac, ..PLAYER });
    bench.run(LEASE / 4);
    assert_eq!(packets_of_a_frame(&mut bench), [4, 0]);
}
