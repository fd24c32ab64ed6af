//! `--fps` and `--set`.

use serde_json::json;

use super::{Shoot, Studio, grid, sample};

// Tests share these set-ups, and so their Verilator builds.
const V034: &str = "--vblank 9 --colour --context-b 16x8+1+0";
const V012: &str = "--sensor mt9v012 --bin-b 2";

/// The microseconds from each frame to the next.
fn gaps(run: &Shoot) -> Vec<u64> {
    let times: Vec<_> =
        run.frames().iter().map(|it| it["timestamp_us"].as_u64().unwrap()).collect();
    times.windows(2).map(|pair| pair[1] - pair[0]).collect()
}

#[test]
fn the_size_the_binning_and_the_bayer_order_follow_a_change() {
    let studio = Studio::with_images(16, 8);
    let changes = "--set window=6x4+1+2@1 --set bin=2@2 --set window=8x2@2";
    let run = studio.tiny(&format!("{V034} {changes}"));
    let forms: Vec<_> = run
        .frames()
        .iter()
        .map(|it| json!([it["width"], it["height"], it["pixel_format"]]))
        .collect();
    assert_eq!(
        forms,
        [
            json!([16, 8, "bayer_bggr16le"]),
            json!([6, 4, "bayer_gbrg16le"]),
            json!([4, 1, "gray10le"])
        ]
    );
    assert_eq!(run.samples()[1], grid(6, 4, |x, y| sample(0, x + 1, y + 2).max(4)));
}

#[test]
fn the_exposure_the_gain_and_the_rate_change_while_frames_go_on() {
    let studio = Studio::with_images(16, 8);
    let first = "--set fps=1250 --set fine-shutter --set exposure=100us --set gain=1";
    let later = "--set exposure=200us@4 --set gain=2@4 --set fps=1000@4";
    let run = studio.tiny(&format!("{V034} {first} {later} --frames 9"));
    let (frames, gaps) = (run.frames(), gaps(&run));
    for (index, exposure, gain, gap) in [(3, 100, 1.0, 800), (8, 200, 2.0, 1000)] {
        let frame = &frames[index];
        assert!(frame["exposure_us"].as_u64().unwrap().abs_diff(exposure) <= 1, "{frame}");
        assert!(frame["gain"] == gain && gaps[index - 1].abs_diff(gap) <= 1, "{frame} {gaps:?}");
    }
}

#[test]
fn with_a_trigger_the_rate_is_the_trigger_s() {
    let studio = Studio::with_images(16, 8);
    for mode in ["snapshot", "slave"] {
        let options = "--link parallel --exposure 4 --fps 1000 --frames 5 --set fps=800@2";
        let gaps = gaps(&studio.tiny(&format!("{options} --trigger {mode}")));
        assert!(gaps[0].abs_diff(1000) <= 1 && gaps[3].abs_diff(1250) <= 1, "{mode}: {gaps:?}");
    }
}

#[test]
fn standby_leaves_a_gap_and_no_marked_frame() {
    let studio = Studio::with_images(16, 8);
    for sensor in [V034, V012] {
        let run = studio.tiny(&format!("{sensor} --set standby=4ms@1"));
        assert!(gaps(&run)[0] > 4000, "{sensor}");
    }
}

#[test]
fn two_contexts_of_one_size_each_have_their_own_bayer_order() {
    let studio = Studio::with_images(16, 8);
    let run = studio.tiny(&format!("{V034} --switch-context --frames 3"));
    let formats: Vec<_> = run.frames().iter().map(|it| it["pixel_format"].clone()).collect();
    assert_eq!(formats, ["bayer_bggr16le", "bayer_gbrg16le", "bayer_bggr16le"]);
}

#[test]
fn the_v012_switches_to_its_preview() {
    let studio = Studio::with_images(16, 8);
    let run = studio.tiny(&format!("{V012} --switch-context"));
    let skipped = |index: u32| index / 2 * 4 + index % 2;
    assert_eq!(run.samples()[1], grid(8, 4, |x, y| sample(0, skipped(x), skipped(y))));
}

#[test]
fn a_change_that_cannot_be_is_refused_before_the_run() {
    let studio = Studio::with_images(16, 8);
    for (options, words) in [
        ("--set gain=9@3", "--set gain=9@3: gain 9 is outside 1 to 4"),
        ("--set trigger=slave", "cannot change while the sensor runs"),
        ("--set gain=2@3 --frames 2", "--frames is 2"),
        ("--set gain=2@x", "a count of frames"),
    ] {
        studio.sim(options).ended(2).says(words);
    }
}
