//! `--self-test`. Expected pixels are worked out here, by the formula in the sensor model's page.

use std::time::Duration;

use mt9v_bsp::boards::{BOARDS, BoardOptions, Choices, Harness, ulx3s};
use mt9v_engine::{Device, Engine, Pin};
use mt9v_sensors::{Link, Sensor, Settings, Setup, Window};
use mt9v_sim::board::Bench;
use serde_json::json;

use crate::capture::{capture_over_a_port, raw_files, report};
use crate::scratch::Scratch;

/// The default tests share this design, so that Verilator builds it once.
const TINY: &str = "--self-test --link lvds10 --window 48x6+5+3";

fn boards() -> Vec<&'static str> {
    let optional = cfg!(feature = "xem6010").then_some("xem6010");
    BOARDS.iter().map(|board| board.name()).chain(optional).collect()
}

fn is_the_tiny_pattern(raw: &[u8]) -> bool {
    (0..256).any(|f| {
        let sample = |x: u16, y: u16| (4 * (((x + f) ^ y) % 256) + (x + y) % 4).max(4);
        let rows = (3..9).flat_map(|y| (5..53).flat_map(move |x| sample(x, y).to_le_bytes()));
        rows.eq(raw.iter().copied())
    })
}

/// A ULX3S with one of its SDRAM's data lines shorted to the supply.
struct Shorted(Bench, Pin, u64);

impl Harness for Shorted {
    fn device(&mut self) -> &mut Device {
        self.0.device()
    }

    fn clock(&mut self) {
        let Self(bench, data, stuck) = self;
        let word = bench.device().get(*data);
        bench.device().set(*data, word | *stuck);
        bench.clock();
    }

    fn elapsed(&self) -> Duration {
        self.0.elapsed()
    }
}

/// Runs a plain `capture` on a board that was built with `TINY`, and gives the exit status.
fn capture_with_stuck_bits(stuck: u64, scratch: &Scratch) -> Option<i32> {
    let mut settings = Settings::default();
    settings.context.window = Some("48x6+5+3".parse::<Window>().unwrap());
    let setup = Setup::new(Sensor::Mt9v034, Link::Lvds10, &settings, None).unwrap();
    let (mut options, choices) = (BoardOptions::default(), Choices::default());
    (options.front_end.self_test, options.timing) = (true, Some(Default::default()));
    let top = ulx3s::BOARD.top_level(&setup, &options, &choices).unwrap();
    let mut bench = Bench::around(top, &setup, None, Engine::Auto).unwrap();
    let data = bench.device().pin("sdram_dq_in").unwrap();
    let mut board = ulx3s::BOARD.simulate(Box::new(Shorted(bench, data, stuck)), &choices).unwrap();
    capture_over_a_port(&mut *board, scratch, "")
}

#[test]
fn a_simulated_board_gives_the_pattern_and_follows_a_flip() {
    let scratch = Scratch::new();
    let more = "--unplugged --raw --frames 5 --write 0x0D=0x0330@2";
    let run = scratch.mt9v(&format!("capture --board ulx3s --simulate {TINY} {more}")).ended(0);
    run.says("passed: all 1440 pixels").says("in simulation only");
    let files = raw_files(&scratch);
    assert!(files[..2].iter().all(|file| is_the_tiny_pattern(file)) && files[0] != files[1]);
    assert!(!is_the_tiny_pattern(&files[4]));
}

#[test]
fn another_picture_fails_the_check() {
    let scratch = Scratch::new();
    let more = "--frames 3 --write 0x7F=0x2555 --bug-report bug --wires wires.vcd";
    let run = scratch.mt9v(&format!("capture --board ulx3s --simulate {TINY} {more}"));
    run.ended(1).says("self-test  failed").says("many bits are wrong").says("nothing to save");
    let about = scratch.text("bug/about.txt");
    assert!(about.contains("many bits are wrong") && !about.contains("diagnosis"), "{about}");
    assert!(scratch.text("bug/registers.ini").contains("[Registers]"));
}

#[test]
fn a_real_board_says_itself_that_it_is_a_self_test() {
    let scratch = Scratch::new();
    assert_eq!(capture_with_stuck_bits(0, &scratch), Some(0));
    assert!(is_the_tiny_pattern(&raw_files(&scratch)[0]));
    let test = &report(&scratch)["self_test"];
    assert_eq!((&test["ok"], &test["checked_pixels"]), (&json!(true), &json!(48 * 6)));
}

#[test]
fn a_stuck_data_line_of_the_memory_is_named() {
    let scratch = Scratch::new();
    assert_eq!(capture_with_stuck_bits(1 << 1, &scratch), Some(1));
    let report = report(&scratch);
    let test = &report["self_test"];
    assert_eq!(report["frames"][0]["errors"], json!(["wrong_pixels"]));
    assert_eq!(
        (&test["ok"], &test["memory_bits"]),
        (&json!(false), &json!({ "low": 0, "high": 2 }))
    );
    // In row 3, column 5 has (x + y) mod 4 = 0.
    assert_eq!([&test["first_wrong"][0]["column"], &test["first_wrong"][0]["row"]], [0, 0]);
    assert!(test["cause"].as_str().unwrap().contains("data line 1 reads 1 where it should be 0."));
}

#[test]
fn no_board_s_design_has_a_ball_of_the_connector() {
    for board in boards() {
        let pads = |more| {
            let scratch = Scratch::new();
            scratch.mt9v(&format!("build --board {board} --sources-only {more}")).ended(0);
            let verilog = scratch.text(&format!("out/mt9v_{}.v", board.replace('-', "_")));
            let ports = verilog.split_once(");").unwrap().0.split([' ', ',', '\n']);
            let connector =
                ["sysclk", "scl", "sda", "reset_bar", "standby", "serial_p", "event_in"];
            ports.filter(|word| connector.contains(word)).count()
        };
        assert_eq!([pads(""), pads("--self-test")], [7, 0], "{board}");
    }
}

#[test]
fn a_setting_that_the_model_lacks_is_refused() {
    let run = Scratch::new().mt9v("build --board ulx3s --sources-only --self-test --bin 2");
    run.ended(2).says("cannot be used with binning");
}

fn passes(arguments: &str) {
    let scratch = Scratch::new();
    scratch.mt9v(&format!("capture --simulate --self-test {arguments}")).ended(0);
    assert_eq!(report(&scratch)["self_test"]["ok"], true, "{arguments}");
}

#[test]
#[ignore = "a Verilator build each; `tests/run boards` runs it"]
fn every_board_passes() {
    boards().iter().for_each(|board| passes(&format!("--board {board} --frames 2")));
}

#[test]
#[ignore = "a Verilator build each; `tests/run boards` runs it"]
fn every_sensor_and_link_passes() {
    for sensor in Sensor::ALL {
        for link in sensor.links() {
            passes(&format!("--board ulx3s --sensor {sensor} --link {link}"));
        }
    }
    for format in ["yuyv", "vyuy", "rgb565", "rgb555", "rgb444x", "bayer10"] {
        let camera = "--sensor mt9v138 --link parallel --window 64x8+6+2 --flip horizontal";
        passes(&format!("--board ulx3s {camera} --pixel-format {format}"));
    }
    passes("--board ulx3s --window 64x8 --trigger snapshot --frames 2");
}
