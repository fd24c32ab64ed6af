//! The video of the MT9V022, V032 and V034.

use mt9v_sensors::{Link, Sensor};
use mt9v_sim::Image;
use mt9v_sim::models::Wiring;

use crate::host::{Host, at, places, spelled};

fn v034(width: u16, height: u16, writes: &[(u16, u16)]) -> Host {
    let mut host = Host::new(Sensor::Mt9v034, Link::Parallel, &[places()]);
    host.set_up(width, height, writes);
    host
}

#[test]
fn the_power_up_timing_is_that_of_table_4() {
    for sensor in [Sensor::Mt9v022, Sensor::Mt9v032, Sensor::Mt9v034] {
        let mut host = Host::new(sensor, Link::Lvds10, &[]);
        assert_eq!(host.frame_steps(), 444_154);
        assert_eq!(host.until(|pins| pins.line_valid), 71);
        assert_eq!(host.until(|pins| !pins.line_valid), 752);
        assert_eq!(host.until(|pins| pins.line_valid), 94);
        assert_eq!(host.until(|pins| !pins.frame_valid), 406_080 - 846 - 71);
        assert!(host.run(50_000).iter().all(|pins| pins.serial == 0), "LVDS is off");
    }
}

#[test]
fn a_short_row_and_a_long_exposure_are_stretched_as_table_5_says() {
    assert_eq!(v034(8, 2, &[]).frame_steps(), 6 * 704 + 4);
    assert_eq!(
        v034(8, 2, &[(0x0D, 0x0308), (0x05, 697)]).frame_steps().abs_diff(6 * 705 + 4) / 4,
        0
    );
    assert_eq!(v034(8, 2, &[(0xAF, 0), (0x0B, 20), (0xD5, 9)]).frame_steps(), 22 * 704 + 9 + 4);
    let mut v032 = Host::new(Sensor::Mt9v032, Link::Parallel, &[]);
    v032.set_up(8, 2, &[]);
    assert_eq!(v032.frame_steps(), 6 * 660 + 4);
}

#[test]
fn a_flip_reads_from_start_plus_size_down() {
    let window = |mode| v034(3, 2, &[(0x01, 3), (0x02, 5), (0x0D, mode)]).frame();
    assert_eq!(window(0x0300), at(&[1, 2], &[2, 3, 4]));
    assert_eq!(window(0x0320), at(&[1, 2], &[5, 4, 3]));
    assert_eq!(window(0x0310), at(&[3, 2], &[2, 3, 4]));
    assert_eq!(v034(2, 1, &[(0x01, 16)]).frame(), [[115, 0]], "black outside the image");
}

#[test]
fn binning_averages_but_takes_the_darker_of_two_distant_rows() {
    let rows = [[100, 104, 100, 100], [110, 114, 300, 900]];
    let image = Image::from_fn(4, 2, |x, y| [rows[y as usize][x as usize]; 3]);
    let binned = |mode| {
        let mut host = Host::new(Sensor::Mt9v034, Link::Parallel, std::slice::from_ref(&image));
        host.set_up(4, 2, &[(0x0D, mode)]);
        host.frame()
    };
    assert_eq!(binned(0b0001), [[105, 109, 100, 100]]);
    assert_eq!(binned(0b0100), [[102, 100], [112, 600]]);
    assert_eq!(binned(0b1000), [[101], [356]]);
}

#[test]
fn two_fields_are_the_even_rows_and_then_the_odd_ones() {
    let mut host = v034(2, 5, &[(0x07, 0x038A), (0xBF, 2), (0x06, 8)]);
    assert_eq!([host.frame(), host.frame()], [at(&[0, 2, 4], &[0, 1]), at(&[1, 3], &[0, 1])]);
    assert_eq!(host.frame_steps() + host.frame_steps(), 2 * (3 + 2) * 704);
    assert_eq!(v034(2, 4, &[(0x07, 0x038B), (0x02, 5)]).frame(), at(&[1, 3], &[0, 1]));
}

#[test]
fn test_data_replaces_the_picture() {
    assert_eq!(v034(2, 1, &[(0x7F, 0x2555)]).frame(), [[0x155, 0x155]]);
    assert_eq!(v034(2, 1, &[(0x7F, 0x6555)]).frame(), [[0x155, 0x2AA]]);
    assert_eq!(v034(2, 2, &[(0x7F, 0x3800)]).frame(), [[0, 1], [1, 2]]);
}

#[test]
fn the_colour_part_starts_on_blue() {
    let mut wiring = Wiring::default();
    wiring.colour = true;
    let image = Image::from_fn(2, 2, |_, _| [100, 200, 300]);
    let mut host = Host::wired(Sensor::Mt9v034, Link::Parallel, &[image], &wiring);
    host.set_up(2, 2, &[]);
    assert_eq!(host.frame(), [[300, 200], [200, 100]]);
}

#[test]
fn the_polarity_register_moved_between_the_v032_and_the_v034() {
    for (sensor, own, other) in [(Sensor::Mt9v032, 0x74, 0x72), (Sensor::Mt9v034, 0x72, 0x74)] {
        let high = |register, value| {
            let mut host = Host::new(sensor, Link::Parallel, &[]);
            host.set_up(700, 1, &[(0x05, 100), (register, value)]);
            let frame = host.run(5 * 800 + 4 + 1600).split_off(1600);
            let count = |pin: fn(&_) -> bool| frame.iter().filter(|&pins| pin(pins)).count();
            (count(|pins| pins.frame_valid), count(|pins| pins.line_valid), frame[0].pixclk)
        };
        assert_eq!(high(other, 0x13), (800, 700, [false, true]));
        assert_eq!(high(own, 0x13), (4004 - 800, 4004 - 700, [true, false]));
        assert_eq!(high(own, 0x08).1, 5 * 700);
        assert_eq!(high(own, 0x04).1, 4 * 700 + 100);
    }
}

#[test]
fn a_write_waits_for_the_frame_start_and_so_does_a_context_switch() {
    let mut host = v034(2, 3, &[(0xCB, 1), (0xCC, 4), (0xCE, 4)]);
    host.until(|pins| pins.frame_valid);
    host.write(&[(0x07, 0x8388)]);
    assert_eq!(host.run(3 * 704).iter().filter(|pins| pins.line_valid).count(), 6);
    assert_eq!(host.frame(), at(&[0], &[0, 1, 2, 3]));
}

#[test]
fn a_snapshot_comes_only_after_a_pulse_and_its_exposure() {
    let mut host = v034(2, 1, &[(0x07, 0x0398), (0xAF, 0), (0x0B, 10)]);
    for _ in 0..2 {
        assert!(host.run(30_000).iter().all(|pins| !pins.frame_valid));
        host.pulse(|pins| &mut pins.exposure);
        assert_eq!(host.until(|pins| pins.frame_valid) / 704, 10 + 4);
        host.until(|pins| !pins.frame_valid);
    }
}

#[test]
fn in_slave_mode_a_row_starts_r0x05_plus_4_clocks_after_its_pulse() {
    let mut host = v034(4, 2, &[(0x07, 0x0380), (0x05, 700)]);
    host.pulse(|pins| &mut pins.exposure);
    host.pulse(|pins| &mut pins.stfrm_out);
    let first_pixels = [(); 6].map(|()| {
        host.pulse(|pins| &mut pins.stln_out);
        host.run(1000).iter().position(|pins| pins.line_valid).map(|steps| steps + 1)
    });
    assert_eq!(first_pixels, [None, None, None, None, Some(704), Some(704)]);
    assert!(!host.step().frame_valid);
}

#[test]
fn standby_lets_the_frame_end_and_then_stops_the_clock_and_the_bus() {
    let mut host = v034(2, 3, &[]);
    host.until(|pins| pins.frame_valid);
    host.pins.standby = true;
    assert_eq!(host.run(20_000).iter().filter(|pins| pins.line_valid).count(), 6);
    assert!(host.run(100).iter().all(|pins| !pins.pixclk_rose));
    assert_eq!(host.read(0), None);
    host.pins.standby = false;
    assert_eq!(host.frame(), at(&[0, 1, 2], &[0, 1]));
}

/// The packets of a 2x1 frame that are not blanking.
fn packets(sensor: Sensor, writes: &[(u16, u16)]) -> Vec<String> {
    let image = Image::from_fn(2, 1, |x, _| [[0b10_1100_0111, 2][x as usize]; 3]);
    let mut host = Host::new(sensor, Link::Lvds10, &[image]);
    host.set_up(2, 1, writes);
    let mut packets: Vec<_> = host.run(7 * 704 + 100).into_iter().map(spelled).collect();
    packets.dedup();
    packets
}

#[test]
fn ten_bit_packets_are_those_of_tables_9_and_11() {
    let (blank, guard) = ("100100000000", "111111111110");
    let start = [blank, guard, "100000000000", guard, blank];
    let row = ["110000000000", "111100011010", "100100000000", "101000000000"];
    let end = [blank, "111000000000", blank];
    assert_eq!(
        packets(Sensor::Mt9v034, &[(0xB1, 0), (0xB6, 1)]),
        [&start[..], &row, &end].concat()
    );
}

#[test]
fn eight_bit_packets_carry_the_top_bits_and_both_valids() {
    let (outside, inside) = ("100100000000", "100100000010");
    let start = [outside, "100000000000", outside, inside];
    let row = ["110000000010", "110001101110", "100100000110", "101000000010"];
    let end = [inside, "111000000000", outside];
    assert_eq!(packets(Sensor::Mt9v034, &[(0xB1, 0)]), [&start[..], &row, &end].concat());
}

#[test]
fn lvds_needs_its_enables_and_can_send_the_training_pattern() {
    let idle = ["000000000000"];
    assert_eq!(packets(Sensor::Mt9v032, &[(0xB1, 0)]), idle);
    assert_eq!(packets(Sensor::Mt9v032, &[(0xB3, 0)]), idle);
    assert_eq!(packets(Sensor::Mt9v032, &[(0xB1, 1), (0xB3, 0)]), idle, "no bypass clock");
    assert_eq!(packets(Sensor::Mt9v032, &[(0xB1, 0), (0xB3, 0), (0xB5, 1)]), ["100000000000"]);
}

#[test]
fn images_come_one_a_frame_in_turn_from_the_rewind() {
    let images = [7, 8, 9].map(|value| Image::from_fn(1, 1, |_, _| [value; 3]));
    let mut host = Host::new(Sensor::Mt9v034, Link::Parallel, &images);
    host.set_up(1, 1, &[(0x06, 8)]);
    host.frame();
    host.model.rewind();
    assert_eq!([(); 4].map(|()| host.frame()[0][0]), [7, 8, 9, 7]);
    assert_eq!(host.model.progress().ended, 4);
}
