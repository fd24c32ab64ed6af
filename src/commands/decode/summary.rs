//! What `mt9v decode` measured, for the terminal and for the report.

use mt9v_decode::{Decoder, Diagnosis, Timing};
use serde_json::{Value, json};

use crate::output::FrameWriter;

/// The most kinds of frame that are listed; the report has them all.
const KINDS: usize = 8;

pub(super) fn timing_json(timing: &Timing) -> Value {
    let microseconds = |clocks| timing.seconds(clocks).map(|seconds| seconds * 1e6);
    json!({
        "clock_hz": timing.clock_hz,
        "row_clocks": timing.row_clocks,
        "row_us": microseconds(timing.row_clocks),
        "horizontal_blanking_clocks": timing.horizontal_blanking_clocks,
        "horizontal_blanking_us": microseconds(timing.horizontal_blanking_clocks),
        "vertical_blanking_clocks": timing.vertical_blanking_clocks,
        "vertical_blanking_us": microseconds(timing.vertical_blanking_clocks),
        "frame_clocks": timing.frame_clocks,
        "frame_rate": timing.frame_rate(),
    })
}

pub(crate) fn diagnosis_json(diagnosis: &Diagnosis) -> Value {
    json!({
        "cause": diagnosis.cause.name(),
        "evidence": diagnosis.evidence,
        "options": diagnosis.options,
        "remedy": diagnosis.remedy,
        "hint": diagnosis.is_hint,
    })
}

pub(super) fn print(
    decoder: &Decoder,
    timing: &Timing,
    frames: &FrameWriter,
    diagnosis: Option<&Diagnosis>,
) {
    say!("wires      {}", decoder.map());
    if let Some(hertz) = timing.clock_hz {
        say!("clock      {:.3} MHz", hertz / 1e6);
    }
    let length = |clocks: u64| match timing.seconds(Some(clocks)) {
        Some(seconds) => format!("{clocks} clocks ({:.2} us)", seconds * 1e6),
        None => format!("{clocks} clocks"),
    };
    if let Some((row, blank)) = timing.row_clocks.zip(timing.horizontal_blanking_clocks) {
        say!("row        {}, of which blanking {}", length(row), length(blank));
    }
    if let Some((frame, blank)) = timing.frame_clocks.zip(timing.vertical_blanking_clocks) {
        let rate =
            timing.frame_rate().map(|rate| format!("; {rate:.2} a second")).unwrap_or_default();
        say!("frame      {}, with blanking of {}{rate}", length(frame), length(blank));
    }
    print_frames(frames);
    diagnosis.into_iter().for_each(print_diagnosis);
    for (label, text) in frames.closing_lines("picture") {
        say!("{label:10} {text}");
    }
}

pub(crate) fn print_diagnosis(diagnosis: &Diagnosis) {
    let title = if diagnosis.is_hint { "hint" } else { "diagnosis" };
    say!("{title:11}{}", diagnosis.to_string().replace('\n', "\n           "));
}

fn print_frames(frames: &FrameWriter) {
    let kinds = &frames.tally().kinds;
    for (first, count) in kinds.iter().take(KINDS) {
        let verdict = if first.ok { "ok".to_owned() } else { first.errors.join(", ") };
        say!(
            "frames     {count} of {}x{} {}: {verdict}",
            first.width,
            first.height,
            first.pixel_format
        );
    }
    match kinds.len() {
        0 => say!("frames     none"),
        1..=KINDS => {}
        all => say!("frames     {} more kinds", all - KINDS),
    }
}
