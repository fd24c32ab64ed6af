//! `mt9v decode`, on real captures and on what `mt9v sim` saves.

use std::ops::ControlFlow;

use mt9v_decode::capture::{Bus, Capture, Options};
use mt9v_testkit::shared_data;
use serde_json::{Value, json};

use crate::output::{file, frames, report};
use crate::scratch::Scratch;

/// A folder with a copy of a real capture, and that capture's bytes.
fn with_capture(name: &str) -> Option<(Scratch, Vec<u8>)> {
    let (scratch, bytes) = (Scratch::new(), std::fs::read(shared_data(name)?).unwrap());
    scratch.write(name.split_once('/')?.1, &bytes);
    Some((scratch, bytes))
}

/// A folder with `0.pgm` and `1.pgm`, of noise.
fn with_images() -> Scratch {
    let (scratch, mut random) = (Scratch::new(), fastrand::Rng::with_seed(1));
    for name in ["0.pgm", "1.pgm"] {
        let pixels = (0..24 * 6).map(|_| random.u8(..));
        scratch.write(name, b"P5 24 6 255\n".iter().copied().chain(pixels).collect::<Vec<_>>());
    }
    scratch
}

/// Each entry's pixel format and raw bytes.
fn pictures(scratch: &Scratch) -> Vec<(Value, Vec<u8>)> {
    let raw = |frame: &Value| file(scratch, frame["raw"][0].as_str().unwrap());
    frames(scratch).iter().map(|frame| (frame["pixel_format"].clone(), raw(frame))).collect()
}

/// The 1,440 bytes after each SAV of an active line that an EAV follows.
fn active_rows(bytes: &[u8]) -> Vec<u8> {
    let is_row = |line: &&[u8]| {
        matches!(line[..4], [0xFF, 0, 0, 0x80 | 0xC7]) && line[1444..] == [0xFF, 0, 0]
    };
    bytes.windows(1447).filter(is_row).flat_map(|line| &line[4..1444]).copied().collect()
}

#[track_caller]
fn assert_one_partial_frame(scratch: &Scratch, shape: Value, raw: &[u8]) {
    let [frame] = &frames(scratch)[..] else { panic!("{}", report(scratch)) };
    let keys = ["width", "height", "pixel_format", "field"];
    assert_eq!(json!(keys.map(|key| &frame[key])), shape);
    assert_eq!((&frame["ok"], &frame["errors"]), (&json!(false), &json!(["partial"])));
    assert!(file(scratch, "frame0000.raw") == raw);
    assert_eq!(report(scratch)["diagnosis"], Value::Null);
}

#[test]
fn a_pal_decoder_s_bytes_give_one_field() {
    let Some((scratch, bytes)) = with_capture("bt656/pal_colorbar.656") else { return };
    scratch.mt9v("decode pal_colorbar.656 --link bt656 --raw").ended(0);
    assert_one_partial_frame(&scratch, json!([720, 288, "uyvy422", 0]), &active_rows(&bytes));
    assert_eq!(report(&scratch)["timing"]["row_clocks"], 1728);
}

#[test]
fn an_ntsc_decoder_s_pins_give_the_rows_of_its_bytes() {
    let Some((scratch, bytes)) = with_capture("bt656/ntsc_lines.656") else { return };
    scratch.write("pins.csv", with_capture("bt656/ntsc_lines_100MHz.csv").unwrap().1);
    for capture in ["ntsc_lines.656 --engine rust", "pins.csv --sample-rate 100MHz"] {
        scratch.mt9v(&format!("decode {capture} --link bt656 --raw")).ended(0);
        assert_one_partial_frame(&scratch, json!([720, 20, "uyvy422", 1]), &active_rows(&bytes));
        // An NTSC line is 63.556 µs.
        let row_us = report(&scratch)["timing"]["row_us"].as_f64();
        assert_eq!(
            row_us.map(|us| (us - 63.556).abs() < 0.02),
            capture.contains("MHz").then_some(true)
        );
    }
}

#[test]
fn ntsc_data_taken_a_tick_late_is_a_clock_phase_fault_that_the_named_option_mends() {
    let Some((scratch, csv)) = with_capture("bt656/ntsc_lines_100MHz.csv") else { return };
    let csv = String::from_utf8(csv).unwrap();
    let rows: Vec<_> = csv.lines().map(|line| line.rsplit_once(',').unwrap()).collect();
    let late = rows[1..].windows(2).map(|pair| format!("{},{}\n", pair[0].0, pair[1].1));
    scratch.write("late.csv", format!("{},{}\n", rows[0].0, rows[0].1) + &late.collect::<String>());

    scratch.mt9v("decode late.csv --link bt656").ended(1).says("clock phase");
    let diagnosis = &report(&scratch)["diagnosis"];
    assert_eq!(
        (&diagnosis["cause"], &diagnosis["options"]),
        (&json!("clock_phase"), &json!("--phase -1"))
    );
    assert!(frames(&scratch)[0]["errors"].as_array().unwrap().contains(&json!("framing")));

    let bytes = std::fs::read(shared_data("bt656/ntsc_lines.656").unwrap()).unwrap();
    scratch.mt9v("decode late.csv --link bt656 --raw --phase -1").ended(0);
    assert_one_partial_frame(&scratch, json!([720, 20, "uyvy422", 1]), &active_rows(&bytes));
}

#[test]
fn an_ov7670_s_bus_gives_three_rows_of_eight_bits_and_needs_its_vsync_inverted() {
    let Some((scratch, csv)) = with_capture("parallel/ov7670_lines.csv") else { return };
    let csv = String::from_utf8(csv).unwrap();
    let rows: Vec<Vec<_>> = csv.lines().skip(1).map(|line| line.split(',').collect()).collect();
    let pixels =
        rows.windows(2).filter(|pair| [pair[0][0], pair[1][0], pair[1][2]] == ["0", "1", "1"]);
    let pixels: Vec<_> =
        pixels.map(|pair| u8::from_str_radix(&pair[1][3][2..], 16).unwrap()).collect();
    assert_eq!(pixels.len(), 3 * 1280 + 214);

    let decode =
        |options| scratch.mt9v(&format!("decode ov7670_lines.csv --link parallel --raw {options}"));
    for options in
        ["--map fv=!CAM_VS", "--bits 8 --map clk=CAM_PCLK,fv=!CAM_VS,lv=CAM_HS,data=CAM_D"]
    {
        decode(options).ended(0);
        assert_one_partial_frame(&scratch, json!([1280, 3, "gray", null]), &pixels[..3840]);
    }
    decode("").ended(1).says("fv=!CAM_VS");
    assert_eq!(report(&scratch)["diagnosis"]["cause"], "frame_valid_inverted");
}

#[test]
fn the_pins_that_sim_saves_give_its_frames_and_a_script_that_repeats_its_set_up() {
    let scratch = with_images();
    let sim = |options: &str| {
        let images = "--image 0.pgm --image 1.pgm --frames 2 --vblank 4";
        scratch
            .mt9v(&format!("sim --link parallel --engine rust {images} --raw {options}"))
            .ended(0);
        pictures(&scratch)
    };
    scratch.write("vendor.ini", "[flip]\nREG=0x0D, 0x0330\nREG=0x04, 16\n");
    let sent = sim("--script vendor.ini --vcd pins.vcd");
    assert_eq!((sent.len(), sent[0].1.len()), (2, 16 * 6 * 2));

    scratch.mt9v("decode pins.vcd --link parallel --raw").ended(0);
    // Frames this short also pass during the bring-up, and only the camera leaves those out.
    assert!(pictures(&scratch).ends_with(&sent));

    let run = scratch.mt9v("decode pins.vcd --link i2c --sensor mt9v034").ended(0);
    let run = run.says("REG=0x0D, 0x0330  // Read Mode").says("read 0x00 = 0x1324");
    assert_eq!(file(&scratch, "captured.ini"), run.stdout.as_bytes());
    assert_eq!(sim("--script out/captured.ini"), sent);
}

#[test]
fn two_sizes_mark_every_frame_that_has_neither() {
    let scratch = with_images();
    let sim = "sim --link parallel --engine rust --image 0.pgm --context-b 8x4 --switch-context";
    scratch.mt9v(&format!("{sim} --fault dropout --seed 1 --vcd pins.vcd")).ended(1);
    let decode = "decode pins.vcd --link parallel --engine rust";
    scratch.mt9v(decode).says("frames differ in size");
    scratch.mt9v(&format!("{decode} --size 24x6 --size 8x4")).ended(1);
    let clean: Vec<_> = frames(&scratch).iter().map(|frame| frame["ok"] == true).collect();
    assert_eq!(clean, [false, false, true]);
}

#[test]
fn what_cannot_be_decoded_gets_one_message_and_status_2() {
    let scratch = Scratch::new();
    scratch.write("empty.vcd", "");
    scratch.write("a.656", [0; 8]);
    for (arguments, message) in [
        ("missing.csv --link parallel", "missing.csv"),
        ("empty.vcd --link parallel", "empty"),
        (". --link bt656", "not a regular file"),
        ("a.656 --link lvds10", "--link bt656"),
        ("a.656 --link hdmi", "bt656, i2c"),
        ("a.656 --link bt656 --sensor mt9v034", "it has lvds10"),
        ("a.656 --link bt656 --size 99999x1", "limits"),
        ("a.656 --link bt656 --map pclk", "WIRE=CHANNEL"),
        ("a.656 --link i2c", "--sensor"),
    ] {
        scratch.mt9v(&format!("decode {arguments}")).ended(2).says(message);
    }
    assert!(!scratch.path("out").exists());
}

#[test]
fn no_damage_in_an_fst_file_crashes_the_command() {
    let scratch = Scratch::new();
    let bench = "module b; reg scl = 1, sda = 1; initial begin $dumpfile(\"whole.fst\"); $dumpvars;
                 repeat (50) begin #1000 scl = ~scl; #1000 sda = $random; end end endmodule";
    scratch.write("bench.v", bench);
    scratch.tool("iverilog", "bench.v").ended(0);
    scratch.tool("vvp", "a.out -fst").ended(0);
    let (whole, mut panics) = (std::fs::read(scratch.path("whole.fst")).unwrap(), 0);
    // The header ends at byte 330.
    for at in (330..whole.len()).step_by(2) {
        let mut bytes = whole.clone();
        bytes[at] ^= 0x7F;
        scratch.write("bad.fst", bytes);
        let run = scratch.mt9v("decode bad.fst --link i2c --sensor mt9v034");
        assert!(run.status <= 2, "byte {at}: {}", run.stderr);
        if run.stderr == "error: cannot decode bad.fst: it is not a whole FST file\n" {
            // That was a panic, which the library makes an error.
            let capture = Capture::open(&scratch.path("bad.fst"), Bus::I2c, &Options::default());
            assert!(capture.and_then(|it| it.read(|_| ControlFlow::Continue(()))).is_err());
            panics += 1;
        }
    }
    assert!(panics > 0, "the reader no longer panics, so its guards may go");
}
