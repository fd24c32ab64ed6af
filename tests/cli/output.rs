//! The output folder: nothing of the user's is lost, and nothing stale passes for new.

use std::fs;

use serde_json::{Value, json};

use crate::scratch::Scratch;

const DECODE: &str = "decode pins.csv --link parallel --engine rust";

pub(crate) fn file(scratch: &Scratch, name: &str) -> Vec<u8> {
    fs::read(scratch.path("out").join(name)).unwrap()
}

pub(crate) fn report(scratch: &Scratch) -> Value {
    serde_json::from_slice(&file(scratch, "report.json")).unwrap()
}

pub(crate) fn frames(scratch: &Scratch) -> Vec<Value> {
    report(scratch)["frames"].as_array().unwrap().clone()
}

/// A capture of this many frames of 2×2 pixels, taken on the pixel clock.
fn capture(frames: usize) -> String {
    let (blanking, row) = ("0,0,0x00\n".repeat(8), "1,0,0x00\n1,1,0x1F\n1,1,0x2F\n1,0,0x00\n");
    format!("fv,lv,dout\n{blanking}{}", format!("{row}{row}{blanking}").repeat(frames))
}

fn with_capture(frames: usize) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("pins.csv", capture(frames));
    fs::create_dir(scratch.path("out")).unwrap();
    scratch
}

fn names(scratch: &Scratch) -> Vec<String> {
    let entries = fs::read_dir(scratch.path("out")).unwrap();
    let mut names: Vec<_> =
        entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn a_second_run_replaces_the_first_s_frames_and_nothing_else() {
    let scratch = with_capture(3);
    scratch.write("out/frame1.png", "mine");
    scratch.mt9v(&format!("{DECODE} --raw")).ended(0);
    let expected = json!({
        "index": 2, "width": 2, "height": 2, "pixel_format": "gray", "field": null, "ok": true,
        "errors": [], "png": ["frame0002.png"], "raw": ["frame0002.raw"],
        "exposure_start_us": null, "exposure_us": null, "exposure_source": null, "gain": null,
    });
    assert_eq!((&report(&scratch)["format"], &frames(&scratch)[2]), (&json!(1), &expected));
    assert_eq!(file(&scratch, "frame0002.raw"), [0x1F, 0x2F, 0x1F, 0x2F]);

    scratch.write("pins.csv", capture(1));
    scratch.mt9v(DECODE).ended(0);
    assert_eq!(names(&scratch), [".mt9v-files", "frame0000.png", "frame1.png", "report.json"]);
}

#[test]
fn a_file_of_the_user_s_own_stops_the_run_before_anything_is_written() {
    for name in ["frame0000.png", "frame0001.raw", "report.json", ".mt9v-files"] {
        let scratch = with_capture(2);
        scratch.write(&format!("out/{name}"), "mine");
        scratch.mt9v(DECODE).ended(2).says(name);
        assert_eq!(
            (names(&scratch), file(&scratch, name)),
            (vec![name.to_owned()], b"mine".to_vec())
        );
    }
}

#[test]
fn a_file_that_the_user_edited_is_theirs() {
    let scratch = with_capture(2);
    scratch.mt9v(DECODE).ended(0);
    scratch.write("out/frame0001.png", "retouched");
    scratch.mt9v(DECODE).ended(2).says("frame0001.png has changed");
    assert_eq!(file(&scratch, "frame0001.png"), b"retouched");
    assert_eq!(frames(&scratch).len(), 2);
}

#[cfg(unix)]
#[test]
fn a_symbolic_link_is_not_followed_even_to_nowhere() {
    let scratch = with_capture(1);
    std::os::unix::fs::symlink("../elsewhere", scratch.path("out/report.json")).unwrap();
    scratch.mt9v(DECODE).ended(2).says("symbolic link");
    assert!(!scratch.path("elsewhere").exists());
}

#[test]
fn an_earlier_frame_that_is_now_the_input_is_kept() {
    let scratch = with_capture(1);
    scratch.mt9v(DECODE).ended(0);
    let before = file(&scratch, "frame0000.png");
    scratch.mt9v("sim --engine rust --image out/frame0000.png").ended(2).says("is an input");
    assert_eq!(file(&scratch, "frame0000.png"), before);
}

#[test]
fn frames_before_an_error_stay_listed() {
    let scratch = with_capture(0);
    scratch.write("pins.csv", capture(70) + "1,?,0x00\n");
    scratch.mt9v(DECODE).ended(2).says("line 1130");
    assert_eq!(frames(&scratch).len(), 70);
    assert!(report(&scratch)["capture_error"].as_str().unwrap().starts_with("line 1130"));
}

#[cfg(unix)]
#[test]
fn frames_before_ctrl_c_stay_listed() {
    use std::process::{Command, Stdio};

    let scratch = with_capture(50_000);
    let mut command = scratch.command("mt9v", DECODE);
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    while !scratch.path("out/frame0100.png").exists() {
        assert_eq!(child.try_wait().unwrap(), None);
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(2));

    let listed = frames(&scratch).len();
    assert!((101..50_000).contains(&listed));
    assert_eq!(names(&scratch).len(), listed + 2);
}

/// A run that has begun to write its waves, and has far to go.
#[cfg(unix)]
fn long_run(scratch: &Scratch) -> std::process::Child {
    let sim = "sim --link parallel --window 16x4 --engine rust --frames 50000 --vcd out/pins.vcd";
    let mut child = scratch.command("mt9v", sim).spawn().unwrap();
    while !names(scratch).iter().any(|name| name.starts_with(".mt9v-draft-")) {
        assert_eq!(child.try_wait().unwrap(), None);
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    child
}

#[cfg(unix)]
#[test]
fn a_folder_in_use_is_refused_and_a_killed_run_s_drafts_are_cleared() {
    let scratch = with_capture(1);
    let mut child = long_run(&scratch);
    let (second, during) = (scratch.mt9v(DECODE), names(&scratch));
    child.kill().unwrap();
    child.wait().unwrap();
    second.ended(2).says("another mt9v is writing its frames to out");
    assert!(during.iter().any(|name| name.starts_with(".mt9v-draft-")), "a live one stays");

    scratch.mt9v(DECODE).ended(0);
    assert_eq!(names(&scratch), [".mt9v-files", "frame0000.png", "report.json"]);
}

#[cfg(target_os = "linux")]
#[test]
fn a_failed_write_to_standard_output_is_an_error_unless_the_reader_has_left() {
    use crate::scratch::Run;

    let scratch = with_capture(1);
    scratch.write("gain.txt", "0xAF 0\n0x35 0x0020\n");
    let script = "script gain.txt --sensor mt9v034 --program";
    for arguments in [script, DECODE, "completions bash", "--help", "sim --print-config"] {
        let full = fs::File::options().write(true).open("/dev/full").unwrap();
        let run = Run::of(scratch.command("mt9v", arguments).stdout(full));
        run.ended(2).says("cannot write to standard output");

        let (_, closed) = std::io::pipe().unwrap();
        assert_eq!(Run::of(scratch.command("mt9v", arguments).stdout(closed)).ended(0).stderr, "");
    }
}
