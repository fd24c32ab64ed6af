//! Exposures and events, as the reports of `sim` and `capture` give them.

use serde_json::Value;

use crate::scratch::Scratch;

/// The same design as in other tests, so that Verilator builds it once.
const TINY: &str = "--link parallel --window 24x4";

fn report(arguments: &str) -> Value {
    let scratch = Scratch::new();
    scratch.mt9v(arguments).ended(0);
    serde_json::from_str(&scratch.text("out/report.json")).unwrap()
}

fn numbers(list: &Value, key: Option<&str>) -> Vec<u64> {
    let number = |item: &Value| key.map_or(item, |key| &item[key]).as_u64().unwrap();
    list.as_array().unwrap().iter().map(number).collect()
}

/// The IMU's pulses are `period` apart, from before the second frame to the last.
fn has_every_event(report: &Value, period: u64) {
    let events = numbers(&report["events_us"], None);
    let frames = numbers(&report["frames"], Some("timestamp_us"));
    assert!(events.windows(2).all(|pair| pair[1].abs_diff(pair[0] + period) <= 1), "{events:?}");
    assert!(events[0] < frames[1] && events[events.len() - 1] + period > frames[frames.len() - 1]);
    assert_eq!(report["events_lost"], 0);
}

#[test]
fn sim_and_each_board_report_a_changing_exposure_and_an_imus_pulses() {
    let commands =
        ["sim", "capture --simulate --board ulx3s", "capture --simulate --board xem6010"];
    for command in &commands[..2 + usize::from(cfg!(feature = "xem6010"))] {
        for (wiring, source) in [("", "led_out"), ("--no-led-out", "registers")] {
            let around = format!("--imu-rate 1000 --light 20,20,20,2,2,2 {wiring}");
            let report = report(&format!("{command} {TINY} --frames 8 {around}"));
            has_every_event(&report, 1000);
            let frames = &report["frames"];
            let [starts, lengths, times] = ["exposure_start_us", "exposure_us", "timestamp_us"]
                .map(|key| numbers(frames, Some(key)));
            assert!(lengths.iter().any(|&length| length.abs_diff(lengths[0]) > 20), "{lengths:?}");
            for index in 0..8 {
                // Four rows of 704 clocks, and 657 clocks of blanking, at 26.67 MHz.
                let lead = times[index] - starts[index] - lengths[index];
                assert!(lead.abs_diff(130) <= 2, "{command} {wiring}: {lead}");
                assert_eq!(frames[index]["exposure_source"], source);
            }
        }
    }
}

#[test]
fn a_board_keeps_the_frame_rate_although_its_pll_misses_the_usual_clock() {
    // For stereo the ULX3S makes 26.85 MHz in place of 26.67, which would cost 14 µs a frame.
    let board = "capture --simulate --board ulx3s --link stereo --window 24x4";
    let report = report(&format!("{board} --fps 500 --frames 4"));
    let times = numbers(&report["frames"], Some("timestamp_us"));
    assert!((times[3] - times[0]).abs_diff(6000) <= 3, "{times:?}");
}

#[test]
#[ignore = "simulates seconds of a serial port; `tests/run stamps` runs it"]
fn no_event_is_lost_while_the_serial_port_spends_seconds_on_a_frame() {
    let board = "capture --simulate --board ulx3s --baud 3000000 --link parallel";
    has_every_event(&report(&format!("{board} --frames 2 --imu-rate 1000")), 1000);
}

#[test]
fn a_board_is_built_with_the_pins_that_its_options_need() {
    let scratch = Scratch::new();
    let build = "build --board ulx3s --sources-only --trigger snapshot";
    let pins = scratch.mt9v(build).ended(0).says("led_out").says("trigger_in").says("event_in");
    assert!(!pins.stdout.contains("strobe"), "no pin is driven unasked");
    scratch.mt9v(&format!("{build} --strobe 500")).ended(0).says("strobe");
    scratch.write("pins.csv", "trigger_in,none");
    let unwired = format!("{build} --trigger-rate 0 --pins pins.csv");
    scratch.mt9v(&unwired).ended(2).says("trigger_in needs a ball");
}
