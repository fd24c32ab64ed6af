//! `mt9v capture` on a board that is wired wrongly.

use mt9v_bsp::boards::BOARDS;
use serde_json::Value;

use crate::scratch::{Run, Scratch};

/// A frame of a few rows, so that a wait for one is short.
const TINY: &str = "--simulate --image scene.pgm --exposure 2 --vblank 12";
const PARALLEL: &str = "--link parallel";
const LVDS: &str = "--link lvds10";
const STEREO: &str = "--link stereo --image scene.pgm";
const SNAPSHOT: &str = "--link parallel --trigger snapshot";

/// Options, a fault that is made, and the cause that must be named.
type Case = (&'static str, &'static str, &'static str);

const CASES: &[Case] = &[
    (PARALLEL, "stopped-clock", "stopped_clock"),
    (PARALLEL, "clock-phase", "clock_phase"),
    (PARALLEL, "swapped-fv-lv", "sync_swapped"),
    (PARALLEL, "inverted-fv", "frame_valid_inverted"),
    (PARALLEL, "inverted-lv", "line_valid_inverted"),
    (PARALLEL, "stuck-data", "stuck_data_line"),
    (SNAPSHOT, "no-trigger", "no_trigger"),
    (LVDS, "idle-wire", "idle_wire"),
    (LVDS, "training", "training_pattern"),
    (LVDS, "swapped-pair", "swapped_pair"),
    (LVDS, "sends-lvds8", "wrong_link"),
    (STEREO, "out-of-lockstep", "out_of_lockstep"),
];

const MORE_CASES: &[Case] = &[
    (PARALLEL, "inverted-fv-lv", "sync_inverted"),
    (PARALLEL, "loose-fv", "stuck_sync_line"),
    (PARALLEL, "reversed-bits", "reversed_bits"),
    (PARALLEL, "few-samples", "too_few_samples"),
    (PARALLEL, "nack", "no_answer"),
    (LVDS, "stopped-clock", "stopped_clock"),
    (LVDS, "sends-stereo", "wrong_link"),
    (STEREO, "swapped-pair", "swapped_pair"),
    (STEREO, "sends-lvds10", "wrong_link"),
    ("--link lvds8", "sends-lvds10", "wrong_link"),
    ("--link lvds10 --trigger snapshot", "no-trigger", "no_trigger"),
];

fn boards() -> impl Iterator<Item = &'static str> {
    BOARDS.iter().map(|board| board.name()).chain(cfg!(feature = "xem6010").then_some("xem6010"))
}

/// With a smooth scene that has some noise, as a camera's has.
fn studio() -> Scratch {
    let (scratch, mut random) = (Scratch::new(), fastrand::Rng::with_seed(1));
    let pixels = (0..64 * 6).map(|n| (n % 64 * 3 + n / 64 * 9) as u8 + random.u8(..6));
    scratch.write("scene.pgm", Vec::from_iter(b"P5 64 6 255\n".iter().copied().chain(pixels)));
    scratch
}

fn capture(scratch: &Scratch, board: &str, options: &str) -> (Run, Value) {
    let run = scratch.mt9v(&format!("capture --board {board} {TINY} {options}"));
    assert!(run.status < 2, "{options}: {}", run.stderr);
    (run, diagnosis(scratch, "out"))
}

fn diagnosis(scratch: &Scratch, folder: &str) -> Value {
    let report: Value =
        serde_json::from_str(&scratch.text(&format!("{folder}/report.json"))).unwrap();
    report["diagnosis"].clone()
}

fn names(board: &str, cases: &[Case]) {
    for (options, fault, cause) in cases {
        let (run, found) = capture(&studio(), board, &format!("{options} --fault {fault}"));
        assert_eq!(found["cause"], *cause, "{board} {options} {fault}:\n{}", run.stdout);
        // These two leave every frame whole.
        let is_hint = matches!(*fault, "stuck-data" | "reversed-bits");
        assert_eq!(found["hint"], is_hint);
        run.ended(i32::from(!is_hint)).says(found["remedy"].as_str().unwrap());
    }
}

#[test]
fn each_usual_fault_is_named_with_its_remedy() {
    names("ulx3s", CASES);
}

#[test]
fn a_write_to_the_polarity_register_is_named() {
    for (value, cause) in [(2, "frame_valid_inverted"), (4, "line_valid_form")] {
        let (run, found) = capture(&studio(), "ulx3s", &format!("{PARALLEL} --write 0x72={value}"));
        assert_eq!(found["cause"], cause);
        run.ended(1).says("the --write that does this");
    }
}

#[test]
fn the_other_boards_name_a_swapped_pair() {
    let others = boards().filter(|board| !matches!(*board, "ulx3s" | "colorlight-i9"));
    others.for_each(|board| names(board, &[(LVDS, "swapped-pair", "swapped_pair")]));
}

#[test]
#[ignore = "long; run by `tests/run boards`"]
fn every_board_names_every_fault() {
    boards().for_each(|board| names(board, &[CASES, MORE_CASES].concat()));
}

#[test]
#[ignore = "long; run by `tests/run boards`"]
fn whole_frames_and_the_other_sensors_are_diagnosed() {
    for (options, cause) in [
        ("--link lvds10 --fault swapped-pair", "swapped_pair"),
        (
            "--link lvds10 --input oversampled --sensor mt9v012 --sensor-mhz 25 --fault swapped-pair",
            "swapped_pair",
        ),
        ("--link parallel --fault inverted-lv", "line_valid_inverted"),
        ("--link parallel --sample-edge falling", "clock_phase"),
        ("--sensor mt9v138 --link bt656 --fault stuck-data", "stuck_data_line"),
        ("--sensor mt9v138 --link bt656 --fault reversed-bits", "reversed_bits"),
        ("--sensor mt9v138 --link bt656 --fault clock-phase", "clock_phase"),
    ] {
        let scratch = Scratch::new();
        let run = scratch.mt9v(&format!("capture --board ulx3s --simulate {options}")).ended(1);
        assert_eq!(diagnosis(&scratch, "out")["cause"], cause, "{options}:\n{}", run.stdout);
    }
}

#[test]
fn a_healthy_board_gets_no_cause_and_its_recording_decodes_to_the_same_frame() {
    for (link, file) in [(PARALLEL, "wires.vcd"), (LVDS, "wires.vcd"), (LVDS, "wires.bits")] {
        let scratch = studio();
        let (run, found) = capture(&scratch, "ulx3s", &format!("{link} --raw --wires {file}"));
        assert!(run.status == 0 && found.is_null() && !scratch.path("out/bug-report").exists());

        scratch.mt9v(&format!("decode {file} {link} --raw --out again")).ended(0);
        assert!(diagnosis(&scratch, "again").is_null());
        let frame =
            |folder| std::fs::read(scratch.path(&format!("{folder}/frame0000.raw"))).unwrap();
        assert_eq!(frame("again"), frame("out"));
    }
}

#[test]
fn the_bug_report_has_the_wires_the_registers_the_eye_and_the_versions() {
    let scratch = studio();
    let (run, found) = capture(&scratch, "ulx3s", &format!("{LVDS} --write 0xB5=1 --frames 1"));
    assert_eq!(found["cause"], "training_pattern");
    run.ended(1).says("R0xB5[0] = 1").says("bug report");

    let file = |name| scratch.text(&format!("out/bug-report/{name}"));
    assert!(file("about.txt").contains(env!("CARGO_PKG_VERSION")));
    // The cable's jitter closes 15% of a bit, which has 125 taps.
    let eye = file("eye.txt");
    let open: u32 = eye.split("Open for ").nth(1).unwrap()[..3].trim().parse().unwrap();
    assert!((100..=115).contains(&open) && eye.contains('#'), "{eye}");
    scratch.mt9v(&format!("decode out/bug-report/wires.bits {LVDS} --out again")).ended(1);
    assert_eq!(diagnosis(&scratch, "again")["cause"], "training_pattern");

    let dump = file("registers.ini");
    let differing = Vec::from_iter(dump.lines().filter(|line| line.contains("DIFFERS")));
    assert!(matches!(differing[..], [line] if line.starts_with("REG = 0xB5, 0x0001")), "{dump}");
    let script =
        scratch.mt9v("script out/bug-report/registers.ini --sensor mt9v034 --json").ended(0);
    let script: Value = serde_json::from_str(&script.stdout).unwrap();
    let steps = script["steps"].as_array().unwrap();
    let written = |register: u16| steps.iter().find(|step| step["register"] == register);
    assert_eq!(written(0x04).unwrap()["value"], 64);
    // The chip's version, a trimmed register, and the exposure that is in use.
    assert!([0x00, 0x25, 0xBB].into_iter().all(|register| written(register).is_none()));
}

#[test]
#[ignore = "long; run by `tests/run boards`"]
fn with_no_recorder_the_registers_still_speak_and_nothing_is_guessed() {
    let scratch = studio();
    let lean = |more| capture(&scratch, "ulx3s", &format!("{LVDS} --no-recorder {more}")).1;
    assert_eq!(lean("--write 0xB1=2")["cause"], "idle_wire");
    let found = lean("--fault idle-wire");
    assert_eq!(found["cause"], "unknown");
    assert!(found["evidence"].as_str().unwrap().contains("not locked"));
    let refused = format!("capture --board ulx3s {TINY} {LVDS} --no-recorder --wires wires.vcd");
    scratch.mt9v(&refused).ended(2).says("no wire recorder");
}

#[test]
fn a_board_that_cannot_be_opened_still_gets_its_bug_report() {
    let scratch = Scratch::new();
    scratch
        .mt9v("capture --board ulx3s --port nowhere --bug-report bug")
        .ended(2)
        .says("bug report");
    assert!(
        scratch.text("bug/about.txt").contains("error      cannot open the serial port nowhere")
    );
    assert!(!scratch.path("out/report.json").exists());
}

#[test]
fn an_error_does_not_lose_the_recording_or_the_bug_report() {
    let scratch = studio();
    let options = "--write 0x135=1 --wires wires.vcd --bug-report bug";
    scratch.mt9v(&format!("capture --board ulx3s {TINY} {PARALLEL} {options}")).ended(2);
    assert!(scratch.text("bug/about.txt").contains("error      the mt9v034's registers end"));
    assert!(scratch.text("wires.vcd").contains("$enddefinitions"));
}

#[test]
fn what_cannot_be_done_is_refused() {
    let scratch = studio();
    for (options, cause) in [
        ("--fault slip", "invalid value"),
        ("--fault inverted-fv", "cannot happen on"),
        ("--fault no-trigger", "needs --trigger"),
        ("--wires wires.656", "use .vcd"),
        ("--wires scene.pgm", "is an input"),
    ] {
        scratch
            .mt9v(&format!("capture --board ulx3s {TINY} {LVDS} {options}"))
            .ended(2)
            .says(cause);
    }
    scratch.mt9v("capture --board ulx3s --fault training").ended(2).says("needs --simulate");
}
