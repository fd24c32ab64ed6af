//! The timekeeper alone, beside a camera that the test plays.

use mt9v_hdl::time::{TimeOptions, Timekeeper};
use mt9v_hdl::video::{Exposure, ExposureSource, Faults, Status};
use mt9v_sensors::{Link, Sensor, Settings, Setup, Trigger};
use mt9v_testkit::Twin;

const CLOCKS_A_MICROSECOND: u64 = 4;
/// A transfer on the bus, in clocks.
const TRANSFER: u32 = 20;
const WRAP: u64 = 1 << 32;

struct Bench {
    dut: Twin,
    /// The microseconds that have passed with no clock.
    skipped: u64,
    clocks: u64,
    busy_for: u32,
    /// What the sensor's R0xBA holds.
    gain: u16,
    /// The register of each transfer that has ended, and whether the master was alone for it.
    transfers: Vec<(u64, bool)>,
    /// The microseconds in which the trigger rose, and the clocks for which the strobe was high.
    triggers: Vec<u64>,
    strobe_clocks: u64,
}

impl Bench {
    /// A stereo pair in snapshot mode, with automatic gain, and a ring of eight events.
    fn new() -> Self {
        let (mut settings, mut options) = (Settings::default(), TimeOptions::default());
        (settings.trigger, options.events) = (Trigger::Snapshot, 8);
        let setup = Setup::new(Sensor::Mt9v034, Link::Stereo, &settings, None).unwrap();
        let keeper = Timekeeper::new(&setup, 4_000_000, &options).unwrap();
        let mut dut = Twin::new("mt9v_timekeeper", keeper);
        dut.reset();
        dut.set("camera_program_done", true);
        let (skipped, clocks, busy_for, transfers, triggers, strobe_clocks) = Default::default();
        let mut bench =
            Self { dut, skipped, clocks, busy_for, gain: 16, transfers, triggers, strobe_clocks };
        bench.wait(100);
        bench.transfers.clear();
        bench
    }

    fn now(&self) -> u64 {
        self.skipped + self.clocks / CLOCKS_A_MICROSECOND
    }

    fn tick(&mut self) {
        let (now, dut) = (self.now(), &mut self.dut);
        dut.set("camera_microseconds", now as u32);
        self.busy_for = if dut.is("camera_request_valid") { self.busy_for + 1 } else { 0 };
        dut.set("camera_request_ready", self.busy_for == TRANSFER);
        dut.set("camera_request_value", self.gain);
        dut.settle();
        if self.busy_for == TRANSFER {
            self.transfers.push((dut.get("camera_request_register"), dut.is("master_alone")));
        }
        let was_high = dut.is("camera_trigger_in");
        dut.tick();
        self.triggers.extend((dut.is("camera_trigger_in") && !was_high).then_some(now));
        self.strobe_clocks += u64::from(dut.is("strobe"));
        self.clocks += 1;
    }

    fn wait(&mut self, microseconds: u64) {
        (0..microseconds * CLOCKS_A_MICROSECOND).for_each(|_| self.tick());
    }

    /// Holds a pin high, and gives the time at which it rose.
    fn pulse(&mut self, pin: &str, microseconds: u64) -> u64 {
        let start = self.now();
        self.dut.set(pin, true);
        self.wait(microseconds);
        self.dut.set(pin, false);
        start
    }

    /// Offers a frame's first pixel, and gives its time.
    fn open(&mut self) -> u64 {
        self.pulse("camera_m_axis_tvalid", 1)
    }

    /// Gives the status of the frame that began at `time`, and what the timekeeper adds to it.
    fn close(&mut self, time: u64) -> Status {
        self.dut.set("camera_frame_timestamp", time as u32);
        self.dut.set("camera_status_valid", true);
        self.dut.settle();
        let [epoch, start, end, gain, source] =
            ["epoch", "exposure_start", "exposure_end", "gain", "source"]
                .map(|port| self.dut.get(&format!("stamp_{port}")));
        self.tick();
        self.dut.set("camera_status_valid", false);
        (1..CLOCKS_A_MICROSECOND).for_each(|_| self.tick());
        let words = [epoch, epoch >> 16, start, start >> 16, end, end >> 16, gain, source];
        Status::new(1, 1, 0, Faults::NONE).stamped(0, time as u32).timed(words.map(|it| it as u16))
    }

    /// An exposure of 50 µs, and its frame's first pixel.
    fn expose_and_open(&mut self) -> (Option<Exposure>, u64) {
        let start = self.pulse("led_out", 50);
        self.wait(20);
        (Some(Exposure::new(start, 50, ExposureSource::Measured)), self.open())
    }
}

#[test]
fn a_frame_keeps_its_exposure_and_gain_while_later_ones_go_by() {
    let mut bench = Bench::new();
    bench.gain = 24;
    let (exposure, time) = bench.expose_and_open();
    bench.gain = 48;
    for _ in 0..3 {
        bench.pulse("led_out", 30);
        bench.wait(10);
    }
    let status = bench.close(time);
    assert_eq!((status.exposure, status.gain.unwrap().factor()), (exposure, 1.5));
}

#[test]
fn a_frame_that_waited_in_the_fifo_gets_no_stamp_and_the_next_gets_its_own() {
    let mut bench = Bench::new();
    let (_, first) = bench.expose_and_open();
    bench.pulse("led_out", 30);
    bench.wait(5);
    let start = bench.pulse("led_out", 40);
    bench.wait(5);
    bench.close(first);
    let late = bench.open();
    bench.wait(5);
    let status = bench.close(late);
    assert_eq!((status.exposure, status.gain), (None, None));

    bench.wait(20);
    let third = bench.open();
    bench.wait(5);
    assert_eq!(
        bench.close(third).exposure,
        Some(Exposure::new(start, 40, ExposureSource::Measured))
    );
}

#[test]
fn with_no_led_out_two_triggers_for_one_frame_leave_its_exposure_unknown() {
    let mut bench = Bench::new();
    for triggers in [1, 2, 0, 1] {
        bench.wait(60);
        let mut start = None;
        for _ in 0..triggers {
            start = Some(bench.pulse("camera_trigger_exposure", 4));
            bench.wait(200);
        }
        let time = bench.open();
        bench.wait(10);
        let found = bench.close(time).exposure.map(|it| (it.start, it.source));
        assert_eq!(found, start.filter(|_| triggers == 1).map(|it| (it, ExposureSource::Trigger)));
    }
}

#[test]
fn time_goes_on_past_each_wrap_also_inside_an_exposure_or_a_frame() {
    let mut bench = Bench::new();
    for (wraps, before_wrap) in [(1, 20), (2, 80), (5, 500)] {
        let target = wraps * WRAP - before_wrap;
        while bench.now() < target {
            bench.skipped += (target - bench.now()).min(WRAP / 4);
            bench.wait(1);
        }
        let (exposure, time) = bench.expose_and_open();
        bench.wait(30);
        let status = bench.close(time);
        assert_eq!((status.time, status.exposure), (Some(time), exposure));
        assert_eq!(bench.dut.get("uptime"), bench.now() - 1);
    }
}

#[test]
fn the_user_and_the_gains_reads_take_turns_and_only_those_part_a_stereo_pair() {
    let mut bench = Bench::new();
    bench.dut.set("request_valid", true);
    bench.dut.set("request_register", 0x0B_u8);
    for _ in 0..20 {
        bench.pulse("led_out", 1);
        bench.wait(1);
    }
    assert!(bench.transfers.len() >= 6);
    assert!(bench.transfers.chunks_exact(2).all(|pair| pair == [(0x0B, false), (0xBA, true)]));
}

#[test]
fn the_ring_keeps_the_latest_edges_and_the_count_tells_of_the_rest() {
    let mut bench = Bench::new();
    let mut times = Vec::new();
    for (edges, stamps) in [(1_u8, &[0][..]), (0, &[]), (2, &[3]), (3, &[0, 3])] {
        bench.dut.set("event_edges", edges);
        for _ in 0..3 {
            let start = bench.pulse("event_in", 3);
            bench.wait(2);
            times.extend(stamps.iter().map(|after| start + after));
        }
    }
    assert_eq!(bench.dut.get("event_count"), 12);
    for (index, time) in times.into_iter().enumerate().skip(12 - 8) {
        bench.dut.set("event_index", index as u16);
        bench.tick();
        assert_eq!(bench.dut.get("event_time"), time);
    }
}

#[test]
fn the_triggers_period_changes_while_it_runs_and_the_pin_adds_its_own() {
    let mut bench = Bench::new();
    let start = bench.now();
    bench.dut.set("camera_link_running", true);
    for (period, duration) in [(30_u8, 70), (15, 40), (0, 40)] {
        bench.dut.set("trigger_period", period);
        bench.wait(duration);
    }
    bench.pulse("trigger_in", 50);
    let times: Vec<_> = bench.triggers.iter().map(|time| time - start).collect();
    assert_eq!(times, [0, 30, 60, 75, 90, 105, 150]);
}

#[test]
fn the_strobe_lasts_for_the_exposure_or_its_limit() {
    let mut bench = Bench::new();
    for (limit, microseconds) in [(0_u16, 0), (20, 20), (u16::MAX, 50)] {
        bench.dut.set("strobe_limit", limit);
        bench.expose_and_open();
        let clocks = std::mem::take(&mut bench.strobe_clocks);
        assert_eq!(clocks.div_ceil(CLOCKS_A_MICROSECOND), microseconds);
    }
}

#[test]
fn a_ring_that_is_no_power_of_two_is_refused() {
    let setup = Setup::new(Sensor::Mt9v138, Link::Bt656, &Settings::default(), None).unwrap();
    let mut options = TimeOptions::default();
    options.events = 100;
    let error = Timekeeper::new(&setup, 50_000_000, &options).err().unwrap();
    assert!(error.to_string().contains("events is 100"));
}
