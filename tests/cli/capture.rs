//! `mt9v capture --board ulx3s`. Expected pixels are worked out here from the image.

use std::io::{Read, Write};
use std::process::Stdio;
use std::time::Duration;

use mt9v_bsp::host::Transport;
use mt9v_engine::Engine;
use mt9v_sensors::{Link, Sensor, Settings, Setup, Size};
use mt9v_sim::board::SimulatedUlx3s;
use mt9v_sim::{Image, models};
use serde_json::{Value, json};
use serialport::{SerialPort, TTYPort};

use crate::scratch::{Run, Scratch};

/// The same design as in the tests of `mt9v-sim`, so that Verilator builds it once.
const TINY: &str = "capture --board ulx3s --simulate --link parallel --image 0.pgm --raw";
const WIDTH: u32 = 24;
const HEIGHT: u32 = 4;

fn tiny_image(number: u8) -> Vec<u8> {
    (0..WIDTH * HEIGHT).map(|place| (place * 37) as u8 ^ number).collect()
}

fn with_tiny_images() -> Scratch {
    let scratch = Scratch::new();
    for number in 0..2 {
        let header = format!("P5 {WIDTH} {HEIGHT} 255\n").into_bytes();
        scratch.write(&format!("{number}.pgm"), [header, tiny_image(number)].concat());
    }
    scratch
}

fn ten_bits(value: u8) -> u16 {
    u16::from(value) << 2 | u16::from(value) >> 6
}

/// The raw file that a link gives for an 8-bit image.
fn over(link: &str, image: &[u8]) -> Vec<u8> {
    let least = if link == "parallel" { 0 } else { 4 };
    match link {
        "lvds8" | "stereo" => image.iter().map(|&value| value.max(4)).collect(),
        _ => image.iter().flat_map(|&value| ten_bits(value).max(least).to_le_bytes()).collect(),
    }
}

pub(crate) fn report(scratch: &Scratch) -> Value {
    serde_json::from_str(&scratch.text("out/report.json")).unwrap()
}

/// Every raw file that the report lists.
pub(crate) fn raw_files(scratch: &Scratch) -> Vec<Vec<u8>> {
    let report = report(scratch);
    let names =
        report["frames"].as_array().unwrap().iter().flat_map(|frame| frame["raw"].as_array());
    let read =
        |name: &Value| std::fs::read(scratch.path("out").join(name.as_str().unwrap())).unwrap();
    names.flatten().map(read).collect()
}

/// The real image, or in stereo the real pair, through a link.
fn gives_back_the_real_image(link: &str, more: &str) {
    let (scratch, mut arguments, mut expected) = (Scratch::new(), String::new(), Vec::new());
    for side in 0..1 + usize::from(link == "stereo") {
        let name = format!("euroc_cam{side}.png");
        let Some(path) = mt9v_testkit::shared_data(&format!("images/{name}")) else { return };
        std::fs::copy(&path, scratch.path(&name)).unwrap();
        arguments += &format!(" --image {name}");
        expected.push(over(link, &image::open(path).unwrap().into_luma8()));
    }
    let arguments =
        format!("capture --board ulx3s --simulate --raw --link {link}{arguments} {more}");
    scratch.mt9v(&arguments).ended(0).says("chip version 0x1324").says("1 of 752x480, 1 clean");
    assert!(raw_files(&scratch) == expected, "{arguments}: the pixels differ");
}

#[test]
fn a_real_image_comes_back_bit_for_bit() {
    gives_back_the_real_image("lvds10", "");
}

#[test]
#[ignore = "a Verilator build each; `tests/run boards` runs it"]
fn a_real_image_comes_back_over_every_other_link_and_input() {
    for link in ["parallel", "lvds8", "stereo"] {
        gives_back_the_real_image(link, "");
    }
    gives_back_the_real_image("lvds10", "--swap-polarity");
    gives_back_the_real_image("stereo", "--input deserializer");
    gives_back_the_real_image("lvds10", "--input forwarded");
    gives_back_the_real_image("stereo", "--input forwarded");
}

/// BT.656 converts the image, so the fields are compared with those of `sim`, which checks them.
#[test]
#[ignore = "a Verilator build each; `tests/run boards` runs it"]
fn the_other_sensors_give_the_frames_that_sim_gives() {
    let Some(path) = mt9v_testkit::shared_data("images/euroc_cam0.png") else { return };
    let cases = ["mt9v138 --link bt656", "mt9v138 --link parallel", "mt9v012 --link lvds10"];
    for sensor in cases {
        let [simulated, captured] = ["sim", "capture --board ulx3s --simulate"].map(|command| {
            let scratch = Scratch::new();
            std::fs::copy(&path, scratch.path("image.png")).unwrap();
            scratch.mt9v(&format!("{command} --sensor {sensor} --image image.png --raw")).ended(0);
            raw_files(&scratch)
        });
        assert!(!captured.is_empty() && captured == simulated, "{sensor}: the pixels differ");
    }
}

#[test]
fn images_come_in_turn_with_register_accesses_between_them() {
    let scratch = with_tiny_images();
    let run = scratch.mt9v(&format!("{TINY} --image 1.pgm --frames 3 --read R0x04@2")).ended(0);
    assert!(run.stdout.find("bring-up") < run.stdout.find("R0x04 = 0x0018"), "{}", run.stdout);
    assert_eq!(raw_files(&scratch), [0, 1, 0].map(|number| over("parallel", &tiny_image(number))));
    assert_eq!(
        report(&scratch)["registers"],
        json!([{ "op": "read", "register": 4, "value": WIDTH, "after_frames": 2 }])
    );
}

#[test]
fn a_write_reaches_the_running_sensor() {
    // A window of another height than the camera was built for is marked.
    let scratch = with_tiny_images();
    let run = scratch.mt9v(&format!("{TINY} --frames 3 --write 3=2@1")).ended(1).says("wrong_size");
    run.says("frames will be 24x2").says(" of 24x4, ").says(" of 24x2, 0 clean");
    let frames = &report(&scratch)["frames"];
    assert_eq!([&frames[0]["height"], &frames[2]["height"]], [HEIGHT, 2]);
}

#[test]
fn a_write_that_no_wire_shows_marks_the_frames_after_it() {
    // With DOUT disabled the frames are whole, and black.
    let scratch = with_tiny_images();
    let run =
        scratch.mt9v(&format!("{TINY} --frames 3 --write 7=0x0308@1 --write 0x35=200")).ended(1);
    run.says("disables the parallel output")
        .says("outside its legal range")
        .says("3 of 24x4, 1 clean");
    assert_eq!(report(&scratch)["frames"][2]["errors"], json!(["reconfigured"]));
}

#[test]
fn an_unplugged_sensor_is_reported_with_its_step() {
    let scratch = with_tiny_images();
    scratch.mt9v(&format!("{TINY} --unplugged")).ended(1).says("no device acknowledges");
    let report = report(&scratch);
    assert_eq!((&report["frames"], &report["bring_up"]["ok"]), (&json!([]), &json!(false)));
    assert!(report["bring_up"]["failed_step"].as_u64() > Some(0));
}

#[test]
fn ctrl_c_keeps_the_frames_so_far() {
    let scratch = with_tiny_images();
    let mut command = scratch.command("mt9v", &format!("{TINY} --frames 50000 --time-limit 600"));
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    while !scratch.path("out/frame0002.raw").exists() {
        assert_eq!(child.try_wait().unwrap(), None, "it ended by itself");
        std::thread::sleep(Duration::from_millis(10));
    }
    Run::of(scratch.command("sh", "-c").arg(format!("kill -INT {}", child.id()))).ended(0);
    assert_eq!(child.wait().unwrap().code(), Some(0));
    let files = raw_files(&scratch);
    assert!((3..50_000).contains(&files.len()));
    assert!(files.iter().all(|file| *file == over("parallel", &tiny_image(0))));
}

/// A pseudo-terminal's two ends, and the name by which the command opens the second.
fn terminal() -> (TTYPort, TTYPort, String) {
    let (master, slave) = TTYPort::pair().unwrap();
    let name = slave.name().unwrap();
    (master, slave, name)
}

fn tiny_board() -> SimulatedUlx3s {
    let mut settings = Settings::default();
    settings.context.window = Some(Size::new(WIDTH, HEIGHT).into());
    let setup = Setup::new(Sensor::Mt9v034, Link::Parallel, &settings, None).unwrap();
    let pixels = tiny_image(0);
    let image =
        Image::from_fn(WIDTH, HEIGHT, |x, y| [ten_bits(pixels[(y * WIDTH + x) as usize]); 3]);
    let sensor = Some(models::for_setup(&setup, &[image]));
    let mut options = mt9v_bsp::BoardOptions::default();
    options.timing = Some(Default::default());
    SimulatedUlx3s::new(&setup, &options, None, sensor, Engine::Auto).unwrap()
}

/// Runs `capture` as for a real board, with none of its options, and gives the exit status.
pub(crate) fn capture_over_a_port(
    board: &mut dyn Transport,
    scratch: &Scratch,
    more: &str,
) -> Option<i32> {
    let (mut line, _slave, port) = terminal();
    let arguments = format!("capture --board ulx3s --port {port} --raw --time-limit 600 {more}");
    let mut child = scratch.command("mt9v", &arguments).stdout(Stdio::null()).spawn().unwrap();
    let (mut buffer, mut heard, mut said) = ([0; 4096], Vec::new(), Vec::new());
    line.set_timeout(Duration::ZERO).unwrap();
    while child.try_wait().unwrap().is_none() {
        let count = line.read(&mut buffer).unwrap_or(0);
        heard.extend(&buffer[..count]);
        while heard.len() >= 12 {
            let bytes: Vec<u8> = heard.drain(..12).collect();
            let words = [2, 4, 6].map(|at| u16::from_le_bytes([bytes[at], bytes[at + 1]]));
            board.command(words).unwrap();
        }
        // Whole messages go at once, so that a busy machine cannot put a silence into one.
        match board.receive(&mut buffer).unwrap() {
            0 => line.write_all(&std::mem::take(&mut said)).unwrap(),
            count => said.extend(&buffer[..count]),
        }
    }
    child.wait().unwrap().code()
}

#[test]
fn over_a_serial_port_the_board_says_what_it_was_built_for() {
    let scratch = Scratch::new();
    assert_eq!(capture_over_a_port(&mut tiny_board(), &scratch, ""), Some(0));
    assert_eq!(raw_files(&scratch), [over("parallel", &tiny_image(0))]);
    assert_eq!(report(&scratch)["bring_up"]["link"], "parallel");
}

#[test]
fn on_a_real_board_a_harmful_write_marks_its_frames_and_does_not_reach_the_next_run() {
    let (mut board, scratch) = (tiny_board(), Scratch::new());
    let writes = "--frames 2 --write 0x35=32 --write 7=0x0308@1";
    assert_eq!(capture_over_a_port(&mut board, &scratch, writes), Some(1));
    let errors = [0, 1].map(|index| report(&scratch)["frames"][index]["errors"].clone());
    assert_eq!(errors, [json!([]), json!(["reconfigured"])]);

    assert_eq!(capture_over_a_port(&mut board, &scratch, ""), Some(0));
    assert_eq!(raw_files(&scratch), [over("parallel", &tiny_image(0))]);
}

#[test]
fn on_a_real_board_settings_change_by_name_and_the_next_run_finds_it_as_built() {
    let (mut board, scratch) = (tiny_board(), Scratch::new());
    let changes = "--set exposure=500us --set standby=2ms@1 --set window=20x2+2+1@2";
    assert_eq!(capture_over_a_port(&mut board, &scratch, changes), Some(0));
    let (image, whole) = (tiny_image(0), over("parallel", &tiny_image(0)));
    let part = over("parallel", &[&image[26..46], &image[50..70]].concat());
    assert_eq!(raw_files(&scratch), [whole.clone(), whole.clone(), part]);

    for (options, status) in [("--write 3=2", 1), ("", 0)] {
        assert_eq!(capture_over_a_port(&mut board, &scratch, options), Some(status), "{options}");
    }
    assert_eq!(raw_files(&scratch), [whole]);
}

#[test]
fn a_silent_port_ends_at_the_time_limit_or_in_a_message() {
    let ((_line, _slave, port), scratch) = (terminal(), Scratch::new());
    let capture = format!("capture --board ulx3s --port {port}");
    scratch.mt9v(&format!("{capture} --time-limit 0.1")).ended(1).says("the time limit has passed");
    scratch.mt9v(&capture).ended(2).says("the board does not answer");
}

#[test]
fn bad_options_are_refused() {
    let scratch = with_tiny_images();
    let cases = [
        ("--port nowhere", "cannot open the serial port nowhere"),
        ("--port 0.pgm", "cannot open the serial port 0.pgm"),
        ("--port nowhere --baud 5", "baud is 5"),
        ("--port nowhere --image 0.pgm", "--simulate"),
        ("--simulate --write 0x35", "REGISTER=VALUE"),
        ("--simulate --write 0x35=70000", "no number from 0 to 65535"),
        ("--simulate --read 4@2", "--frames is 1"),
        ("--simulate --time-limit nan", "seconds above 0"),
        ("--simulate --frames 0", "--frames"),
    ];
    for (arguments, message) in cases {
        scratch.mt9v(&format!("capture --board ulx3s {arguments}")).ended(2).says(message);
    }
    scratch.mt9v(&format!("{TINY} --write 0x135=1")).ended(2).says("registers end at 0xFF");
}
