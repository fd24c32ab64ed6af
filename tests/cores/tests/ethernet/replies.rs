//! ARP and ping.

use mt9v_engine::Engine;

use crate::bench::{Bench, STATUS};
use crate::packets::{BOARD, HOST, PLAYER, arp, checksum, echo, ping};

#[test]
fn arp_is_answered_for_our_address_alone() {
    let mut bench = Bench::stereo(None, None);
    assert_eq!(bench.exchange(&arp(1, HOST, BOARD)), [arp(2, BOARD, HOST)]);
    assert!(bench.exchange(&arp(1, HOST, PLAYER)).is_empty());
    assert!(bench.exchange(&arp(2, HOST, BOARD)).is_empty());

    // A host that has us in its cache asks us directly.
    let mut direct = arp(1, PLAYER, BOARD);
    direct[..6].copy_from_slice(&BOARD.mac);
    assert_eq!(bench.exchange(&direct), [arp(2, BOARD, PLAYER)]);
}

#[test]
fn a_ping_of_any_size_comes_back() {
    let mut random = fastrand::Rng::with_seed(1);
    let every_small_size = (4..90).chain([255, 256, 1023, 1475, 1476]).collect();
    for (engine, sizes) in [(None, vec![4, 23, 60]), (Some(Engine::Verilator), every_small_size)] {
        let mut bench = Bench::stereo(engine, None);
        for size in sizes {
            let data: Vec<_> = (0..size).map(|_| random.u8(..)).collect();
            assert_eq!(bench.exchange(&ping(&data)), [echo(&data)], "{size} bytes");
        }
    }
}

#[test]
fn an_echo_s_checksum_is_right_where_it_wraps() {
    let mut bench = Bench::stereo(Some(Engine::Verilator), None);
    for sum in [0xF7FEu16, 0xF7FF, 0xF800, 0xF8FF, 0xFFFE, 0] {
        // This identifier gives the ping that checksum.
        let [high, low] = checksum(&[[8, 0], sum.to_be_bytes()].concat());
        let data = [high, low, 0, 0];
        assert_eq!(bench.exchange(&ping(&data)), [echo(&data)], "{sum:#x}");
    }
}

#[test]
fn padding_is_no_part_of_a_ping() {
    let mut frame = ping(&[1, 2, 3, 4, 5]);
    frame[43..].fill(0xA7);
    let replies = Bench::stereo(None, None).exchange(&frame);
    assert_eq!(replies[0][..43], echo(&[1, 2, 3, 4, 5])[..43]);
}

#[test]
fn a_slow_link_still_answers_and_says_its_speed() {
    for (engine, megabits) in [(None, 100), (Some(Engine::Verilator), 10)] {
        let mut bench = Bench::stereo(engine, None);
        bench.megabits = megabits;
        bench.run(1800 / megabits);
        assert_eq!((bench.port("link_gigabit"), bench.port("link_slow")), (0, 1));
        assert_eq!(bench.exchange(&arp(1, HOST, BOARD)), [arp(2, BOARD, HOST)]);
        assert_eq!(bench.exchange(&ping(b"slow but sure")), [echo(b"slow but sure")]);
        assert_eq!(u64::from(bench.ask(STATUS, [0, 0], None).words[0]), megabits);
    }
}
