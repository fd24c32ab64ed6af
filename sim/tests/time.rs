//! The timed camera on a sensor model: every stamp is held against the model's true exposure.

use std::collections::BTreeSet;
use std::ops::Range;
use std::time::Duration;

use mt9v_hdl::camera::Pace;
use mt9v_hdl::video::ExposureSource::{self, Measured, Registers, Trigger as Triggered};
use mt9v_hdl::video::Frame;
use mt9v_sensors::{Factor, Link, Scan, Sensor, Settings, Setup, Size, Trigger};
use mt9v_sim::bench::{Bench, BenchOptions, Event};
use mt9v_sim::{Fault, Image};

const SIZE: Size = Size::new(32, 16);

struct Seen {
    frame: Frame,
    exposure: Range<Duration>,
    gain: f64,
}

#[derive(Default)]
struct Run {
    frames: Vec<Seen>,
    edges: Vec<u64>,
}

fn setup(sensor: Sensor, link: Link, change: impl FnOnce(&mut Settings)) -> Setup {
    let mut settings = Settings::default();
    settings.context.window = Some(SIZE.into());
    change(&mut settings);
    Setup::new(sensor, link, &settings, None).unwrap()
}

fn plain() -> Setup {
    setup(Sensor::Mt9v034, Link::Lvds10, |_| {})
}

/// Ten frames in a light that makes both the exposure and the gain change.
fn options(has_led: bool) -> BenchOptions {
    let mut options = BenchOptions::default();
    (options.frames, options.no_led_out) = (10, !has_led);
    options.light.levels = vec![4.0, 4.0, 4.0, 0.3, 0.3, 0.3, 0.3];
    options
}

/// Each of `writes` is made when so many frames have come, and two rows of the next.
fn run(setup: &Setup, options: &BenchOptions, writes: &[(usize, u16, u16)]) -> Run {
    // A stereo slave sees the darker one, so its gain is not the master's.
    let images = [200, 30].map(|least| {
        Image::from_fn(SIZE.width, SIZE.height, |x, y| [(least + 5 * x + 9 * y) as u16; 3])
    });
    let mut bench = Bench::new(setup, &images[..setup.wire().sides() as usize], options).unwrap();
    let (mut run, mut writes) = (Run::default(), writes.iter().peekable());
    while let Some(event) = bench.advance().unwrap() {
        match event {
            Event::Frame { frame, .. } => {
                let (exposure, gain) = bench.true_exposure().zip(bench.true_gain()).unwrap();
                run.frames.push(Seen { frame, exposure, gain });
            }
            Event::Edge { time } => run.edges.push(time),
            Event::TimedOut | Event::Failed(_) => panic!("{event:?}"),
            _ => {}
        }
        let is_due =
            |write: &&(usize, _, _)| write.0 <= run.frames.len() && bench.rows_received() > 0;
        if let Some(&(_, register, value)) = writes.next_if(is_due) {
            bench.write_register(register, value);
        }
    }
    run
}

impl Run {
    /// Whatever a frame says must be true. Gives the frames that say less than all, by `source`.
    #[track_caller]
    fn check(&self, source: ExposureSource) -> Vec<usize> {
        let mut worst: f64 = 0.0;
        for (index, Seen { frame, exposure, gain }) in self.frames.iter().enumerate() {
            let [start, end] = [exposure.start, exposure.end].map(|it| it.as_secs_f64() * 1e6);
            if let Some(stamp) = frame.exposure {
                let error = stamp.middle_ns() as f64 / 1e3 - start.midpoint(end);
                let is_near =
                    error.abs() < 2.0 && (f64::from(stamp.length) - (end - start)).abs() < 2.0;
                assert!(is_near && stamp.source == source, "{index}: {stamp:?}, {exposure:?}");
                worst = worst.max(error.abs());
            }
            assert!(frame.gain.is_none_or(|it| it.factor() == *gain), "{index}: not {gain}");
        }
        println!("{source:?}: the middle is off by at most {worst:.2} us");
        let says_less = |seen: &Seen| seen.frame.exposure.is_none() || seen.frame.gain.is_none();
        (0..self.frames.len()).filter(|&index| says_less(&self.frames[index])).collect()
    }

    fn lengths(&self) -> usize {
        let length = |seen: &Seen| (seen.exposure.end - seen.exposure.start).as_micros() / 10;
        self.frames.iter().map(length).collect::<BTreeSet<_>>().len()
    }

    fn gains(&self) -> usize {
        self.frames.iter().map(|seen| seen.gain.to_bits()).collect::<BTreeSet<_>>().len()
    }

    fn periods(&self) -> BTreeSet<u64> {
        let start = |seen: &Seen| seen.frame.exposure.unwrap().start;
        self.frames.windows(2).map(|pair| start(&pair[1]) - start(&pair[0])).collect()
    }
}

/// With LED_OUT and without it, every frame has its exposure and its gain.
#[track_caller]
fn all_are_stamped(setup: &Setup, unwired: ExposureSource) -> [Run; 2] {
    let wired = if setup.shutter().unwrap().led_control.mask == 0 { unwired } else { Measured };
    [(true, wired), (false, unwired)].map(|(has_led, source)| {
        let run = run(setup, &options(has_led), &[]);
        assert!(run.frames.len() >= 10 && run.frames.iter().all(|seen| seen.frame.is_ok()));
        assert_eq!(run.check(source), [0; 0], "{source:?}");
        run
    })
}

#[test]
fn under_automatic_control_each_frame_has_its_own_exposure_and_gain() {
    for run in all_are_stamped(&plain(), Registers) {
        assert!(run.lengths() >= 3 && run.gains() >= 2);
        let overlaps = |pair: &[Seen]| {
            pair[1].exposure.start.as_micros() < u128::from(pair[0].frame.time.unwrap())
        };
        assert!(run.frames.windows(2).any(overlaps), "an exposure begins before the readout");
    }
}

#[test]
fn frames_after_a_fault_are_stamped_rightly_or_not_at_all() {
    for fault in
        [Fault::Dropout, Fault::Slip, Fault::Stall, Fault::StoppedClock, Fault::SwappedPair]
    {
        for (has_led, source) in [(true, Measured), (false, Registers)] {
            let mut options = options(has_led);
            options.fault = Some(fault);
            let run = run(&plain(), &options, &[]);
            let mut unstamped = run.check(source);
            unstamped.retain(|&index| run.frames[index].frame.is_ok());
            // The registers that timed the first clean frame were to be read during the one before.
            assert!(unstamped.len() <= usize::from(!has_led), "{fault}: {unstamped:?}");
            assert!(run.frames.iter().filter(|seen| seen.frame.is_ok()).count() >= 8, "{fault}");
        }
    }
}

#[test]
fn stamps_follow_what_the_user_writes() {
    let writes = [(1, 0xAF, 0), (2, 0x0B, 7), (3, 0x35, 40), (4, 0xD5, 300), (7, 0x05, 900)];
    let [lit, unlit] = [true, false].map(|has_led| {
        let mut options = options(has_led);
        options.frames = 12;
        run(&plain(), &options, &writes)
    });
    assert_eq!(lit.check(Measured), [0; 0]);
    assert_eq!(lit.frames[11].gain, 2.5);
    let unstamped = unlit.check(Registers);
    assert!(unstamped.len() <= 5 && !unstamped.contains(&11), "{unstamped:?}");
}

#[test]
fn an_imus_pulses_are_all_stamped_on_the_frames_clock() {
    let mut options = options(true);
    options.pulses.event_hz = Some(1000.0);
    let run = run(&plain(), &options, &[]);
    let last_frame = run.frames[9].frame.time.unwrap();
    assert!(run.edges.len() as u64 >= last_frame / 1000);
    assert_eq!(run.edges, (1..=run.edges.len() as u64).map(|n| 1000 * n).collect::<Vec<_>>());
}

#[test]
fn a_stereo_pair_in_snapshot_mode_follows_the_timer_or_the_trigger_input() {
    let setup = setup(Sensor::Mt9v034, Link::Stereo, |it| it.trigger = Trigger::Snapshot);
    assert!(all_are_stamped(&setup, Triggered).iter().all(|run| run.gains() >= 2));
    for (pace, trigger_hz, period) in
        [(Pace::Every(Duration::from_millis(4)), None, 4000), (Pace::Outside, Some(200.0), 5000)]
    {
        let mut options = options(true);
        (options.frames, options.pace, options.pulses.trigger_hz) = (4, pace, trigger_hz);
        assert_eq!(run(&setup, &options, &[]).periods(), [period].into());
    }
}

#[test]
fn two_fields_share_an_exposure_and_an_mt9v032s_gain_comes_a_frame_later() {
    let setup = setup(Sensor::Mt9v032, Link::Parallel, |it| it.scan = Scan::Interlaced);
    for run in all_are_stamped(&setup, Registers) {
        assert!(run.frames.chunks(2).all(|pair| pair[0].frame.exposure == pair[1].frame.exposure));
    }
    let run = run(&setup, &options(true), &[(2, 0xAF, 0), (6, 0x35, 48)]);
    assert!(run.check(Measured).is_empty() && run.frames[19].gain == 3.0);
}

#[test]
#[ignore = "builds seven cameras; `tests/run stamps` runs it"]
fn so_it_is_in_every_other_mode_and_on_the_mt9v012() {
    let in_mode = |sensor, trigger| setup(sensor, Link::Lvds8, |it| it.trigger = trigger);
    all_are_stamped(&in_mode(Sensor::Mt9v022, Trigger::Sequential), Registers);
    all_are_stamped(&in_mode(Sensor::Mt9v034, Trigger::Slave), Triggered);
    all_are_stamped(&in_mode(Sensor::Mt9v032, Trigger::Snapshot), Triggered);
    let binned = |it: &mut Settings| {
        (it.context.column_binning, it.context.exposure) =
            (Factor::Four, Some(mt9v_sensors::Exposure::Rows(2000)));
    };
    all_are_stamped(&setup(Sensor::Mt9v034, Link::Parallel, binned), Registers);

    for link in [Link::Parallel, Link::Lvds10] {
        let setup = setup(Sensor::Mt9v012, link, |it| it.context.gain = Some(2.5));
        all_are_stamped(&setup, Registers);
        let run = run(&setup, &options(false), &[(1, 0x09, 9), (1, 0x2F, 0x2A0), (5, 0x2B, 40)]);
        assert!(run.check(Registers).len() <= 4 && run.gains() == 3 && run.lengths() == 2);
    }

    let setup = setup(Sensor::Mt9v034, Link::Lvds10, |it| {
        let mut b = it.context.clone();
        (b.gain, b.exposure) = (Some(3.0), Some(mt9v_sensors::Exposure::Rows(5)));
        it.context_b = Some(b);
    });
    let mut switching = options(true);
    switching.switch_context = true;
    let run = run(&setup, &switching, &[]);
    assert!(run.check(Measured).is_empty() && run.gains() >= 2);
}
