//! Exposures, the trigger, the strobe and events, as the driver gives them.

use mt9v_sensors::{Link, Sensor, Setup, Trigger};

use crate::driver::{Driver, INVALID, small_driver};
use crate::rig::Port;
use crate::small_camera;

impl Driver {
    /// Takes a clean frame. Gives its first pixel's time, its exposure's source and its gain, after
    /// checking its exposure against the model's last before that pixel.
    #[track_caller]
    fn timed_frame(&mut self) -> [i64; 3] {
        self.ok("give 4096");
        let [_, 0, _, _, time, start, length, source, gain] = self.results("take")[..] else {
            panic!("the frame is damaged")
        };
        let (from, to) = *self.rig.exposures.iter().rfind(|it| it.1 < time as f64).unwrap();
        let errors = [start as f64 - from, (start + length) as f64 - to];
        assert!(errors.iter().all(|error| error.abs() < 2.0), "{errors:?} µs, from {source}");
        [time, source, gain]
    }
}

#[test]
fn a_frame_has_its_exposure_and_gain_with_led_out_or_without() {
    for (is_wired, source) in [(true, 1), (false, 3)] {
        let mut driver = small_driver();
        driver.rig.wires_led_out = is_wired;
        for (exposure, gain) in [(130, 384), (700, 640)] {
            driver.ok(&format!("exposure {exposure}"));
            driver.ok(&format!("gain {gain}"));
            driver.rig.pass_frames(3);
            assert_eq!(driver.timed_frame()[1..], [source, gain]);
        }
    }
}

#[test]
fn the_trigger_has_the_driver_s_period_and_the_strobe_its_limit() {
    let (setup, options) = small_camera();
    let mut settings = setup.settings().clone();
    settings.trigger = Trigger::Snapshot;
    let setup = Setup::new(Sensor::Mt9v034, Link::Lvds8, &settings, None).unwrap();
    let mut driver = Driver::new(&setup, options);
    driver.rig.pass_frames(2);
    for call in ["exposure 130", "gain 256", "period 2000", "strobe 30"] {
        driver.ok(call);
    }
    // The readout alone takes ten rows of 26.4 µs (MT9V034 Table 5).
    for call in ["period 1", "period 263", "period 16777216"] {
        assert_eq!(driver.call(call), INVALID, "{call}");
    }
    driver.rig.pass_frames(2);
    let [first, ..] = driver.timed_frame();
    driver.rig.strobe_clocks = 0;
    assert!((driver.timed_frame()[0] - first).abs_diff(2000) <= 1);
    assert!(driver.rig.strobe_clocks.abs_diff(800) <= 27, "{}", driver.rig.strobe_clocks);
    driver.ok("period 0");
}

#[test]
fn events_come_in_order_with_their_times_and_a_gap_shows_those_that_were_missed() {
    let mut driver = small_driver();
    driver.ok("watch 1 1");
    driver.ok("enable 8");
    let mut times = Vec::new();
    // The core keeps 256. A reader that has missed some goes on with the latest 128.
    for (edges, first) in [(3, 0), (256, 3), (300, 559 - 128)] {
        assert!(!driver.rig.dut.is(Port::irq));
        for _ in 0..edges {
            times.push(driver.rig.microseconds());
            driver.rig.dut.set(Port::event_in, times.len() % 2 == 1);
            driver.rig.run(100);
        }
        assert!(driver.rig.dut.is(Port::irq) && driver.call("acknowledge") & 8 != 0);
        for (number, &edge) in times.iter().enumerate().skip(first) {
            let event = driver.results("event");
            assert!(event[0] == number as i64 && (event[1] as f64 - edge).abs() < 1.5, "{event:?}");
        }
        assert_eq!(driver.call("event"), -1);
    }
}
