//! The video FIFO keeps frames whole and apart, or marks them.

mod bench;
mod throughput;

use bench::{Bench, CLOCK_HZ, DEPTH};
use mt9v_hdl::buffer::VideoFifo;
use mt9v_hdl::video::Faults;

#[test]
fn frames_of_any_size_come_out_whole_and_numbered_under_back_pressure() {
    let mut bench = Bench::new(1);
    bench.readiness = 60;
    let sizes = [(1, 1), (1, 5), (2, 1), (40, 6), (7, 3)];
    let sent = sizes.map(|(width, height)| bench.frame(width, height));
    assert_eq!(bench.faults(), [Faults::NONE; 5]);
    for (number, (frame, pixels)) in bench.frames.iter().zip(sent).enumerate() {
        assert_eq!((frame.width, frame.height), sizes[number]);
        assert_eq!((&frame.pixels, frame.count.unwrap() as usize), (&pixels, number));
    }
}

#[test]
fn the_receivers_field_and_each_of_its_faults_pass_through() {
    let mut bench = Bench::new(2);
    for bit in 0..15 {
        bench.rows(3, 2, 4, true);
        bench.status(bit % 2 == 1, Faults::from_bits(1 << bit));
        bench.idle(20);
        let frame = &bench.frames[bit];
        assert_eq!((frame.faults.bits(), usize::from(frame.field)), (1 << bit, bit % 2));
    }
}

#[test]
fn an_overflow_marks_its_frame_and_the_next_is_whole() {
    for width in [9, 16, 22, 33, 67] {
        let mut bench = Bench::new(3);
        bench.readiness = 0;
        let cut = bench.rows(width, 12, 3, true);
        bench.status(false, Faults::NONE);
        bench.readiness = 100;
        bench.idle(2 * DEPTH);
        let whole = bench.frame(width, 2);
        assert_eq!(bench.faults(), [Faults::OVERFLOW, Faults::NONE]);
        assert_eq!(bench.frames[0].pixels[..DEPTH - 4], cut[..DEPTH - 4]);
        assert_eq!(bench.frames[1].pixels, whole);
    }
}

#[test]
fn frames_lost_whole_leave_a_gap_in_the_count() {
    let mut bench = Bench::new(4);
    bench.readiness = 0;
    for _ in 0..4 {
        bench.frame(10, 10);
    }
    bench.readiness = 100;
    bench.idle(2 * DEPTH);
    bench.frame(10, 10);
    assert_eq!(bench.faults(), [Faults::OVERFLOW, Faults::NONE]);
    assert_eq!([bench.frames[0].count, bench.frames[1].count], [Some(0), Some(4)]);
}

#[test]
fn no_frame_is_clean_and_wrong_however_the_reader_stalls() {
    let (mut bench, mut random) = (Bench::new(5), fastrand::Rng::with_seed(5));
    let mut sent = Vec::new();
    for _ in 0..200 {
        bench.readiness = [0, 20, 100, 100][random.usize(..4)];
        sent.push(bench.rows(random.usize(1..30), random.usize(1..5), random.usize(1..6), true));
        bench.status(false, Faults::NONE);
        bench.idle(random.usize(..30));
    }
    let (clean, marked): (Vec<_>, Vec<_>) = bench.frames.iter().partition(|frame| frame.is_ok());
    assert!(
        clean.len() > 50 && marked.len() > 20,
        "{} clean, {} marked",
        clean.len(),
        marked.len()
    );
    assert!(clean.iter().all(|frame| frame.pixels == sent[frame.count.unwrap() as usize]));
    assert!(marked.iter().all(|frame| frame.faults.contains(Faults::OVERFLOW)));
}

#[test]
fn a_clock_that_stops_inside_a_frame_closes_it_without_that_clock() {
    let mut bench = Bench::new(6);
    bench.rows(8, 2, 4, true);
    (0..3).for_each(|pixel| bench.pixel(pixel, false, false));
    bench.idle(2);
    let microsecond = CLOCK_HZ / 1_000_000;
    (0..55 * microsecond).for_each(|_| bench.tick(false));
    assert!(bench.frames.is_empty() && bench.dut.is("link_running"));
    (0..15 * microsecond).for_each(|_| bench.tick(false));
    assert_eq!(bench.faults(), [Faults::STALLED]);
    assert!(!bench.dut.is("link_running"));

    // What is left of that frame has had its status.
    bench.rows(8, 4, 4, false);
    bench.status(false, Faults::UNEVEN_ROWS);
    let next = bench.frame(8, 2);
    assert_eq!(bench.faults(), [Faults::STALLED, Faults::NONE]);
    assert_eq!(bench.frames[1].pixels, next);
}

#[test]
fn a_clock_that_stops_between_frames_marks_nothing() {
    let mut bench = Bench::new(7);
    bench.frame(4, 4);
    (0..1000).for_each(|_| bench.tick(false));
    bench.idle(40);
    bench.frame(4, 4);
    assert_eq!(bench.faults(), [Faults::NONE; 2]);
}

#[test]
fn a_reset_of_the_link_side_cuts_the_open_frame_and_drops_its_rest() {
    let mut bench = Bench::new(8);
    bench.rows(6, 2, 4, true);
    bench.dut.set("s_reset", true);
    bench.idle(1);
    bench.dut.set("s_reset", false);
    bench.rows(6, 6, 4, false);
    bench.status(false, Faults::NONE);
    let next = bench.frame(6, 2);
    assert_eq!(bench.faults(), [Faults::PARTIAL, Faults::NONE]);
    assert_eq!((&bench.frames[1].pixels, bench.frames[1].count), (&next, Some(0)));
}

#[test]
fn the_timestamp_is_that_of_the_first_pixel_however_late_it_is_read() {
    // 2.5 clocks a microsecond, and long enough to need both halves of the stamp.
    let mut bench = Bench::at(2_500_000, 9);
    let mut starts = Vec::new();
    for wait in [1_000, 165_000] {
        bench.idle(wait);
        bench.readiness = 0;
        starts.push(bench.clocks * 2 / 5);
        bench.frame(4, 4);
        bench.idle(500);
        bench.readiness = 100;
        bench.idle(50);
    }
    for (number, start) in starts.into_iter().enumerate() {
        assert!(
            bench.frames[number].timestamp.unwrap().abs_diff(start) <= 2,
            "{:?} at {start}",
            bench.frames[number]
        );
    }
    assert!(bench.dut.get("microseconds").abs_diff(u64::from(bench.clocks) * 2 / 5) <= 1);
}

#[test]
fn the_timestamp_is_right_in_every_part_of_a_microsecond_and_of_its_code() {
    // Frames come 81 clocks apart, so they begin on each of the 16 clocks in 4 µs.
    let mut bench = Bench::new(10);
    let mut lags = Vec::new();
    for number in 0..16 {
        let start = bench.dut.get("microseconds") as u32;
        bench.frame(1, 1);
        bench.idle(15);
        lags.push(start - bench.frames[number].timestamp.unwrap());
    }
    assert!(lags.iter().all(|&lag| lag <= 1), "{lags:?}");
}

#[test]
fn an_illegal_parameter_is_refused_by_name() {
    assert_eq!(VideoFifo::new(1000, 27_000_000).err().unwrap().name(), "depth");
    assert_eq!(VideoFifo::new(1024, 1_000).err().unwrap().name(), "clock_hz");
}
