//! What `capture` shows first: how the sensor's bring-up went.

use std::time::Duration;

use mt9v_bsp::front_end::WayIn;
use mt9v_bsp::host::Status;
use mt9v_sensors::Setup;
use mt9v_sensors::program::{Action, ErrorCode, Failure};
use serde::Serialize;

/// Far more than the transfers of the longest program take.
const MARGIN: Duration = Duration::from_secs(10);

/// The longest that the bring-up of `setup` can take.
pub(crate) fn limit(setup: &Setup) -> Duration {
    let (mut limit, mut rounds) = (MARGIN, 1);
    for step in setup.program().steps() {
        match *step.action() {
            Action::Delay(time) | Action::Poll(_, time) => limit += time * rounds,
            Action::Repeat { tries } => rounds = tries.into(),
            Action::Until(_) => rounds = 1,
            _ => {}
        }
    }
    limit
}

/// The report's `bring_up`.
#[derive(Serialize)]
pub(crate) struct BringUp {
    sensor: &'static str,
    link: &'static str,
    ok: bool,
    chip_version: Option<u16>,
    failed_step: Option<u16>,
    error: Option<String>,
    locked: bool,
    eye_picoseconds: Option<u32>,
}

/// Prints the result. `setup` puts a failed step into words, if the board was built from it.
pub(crate) fn show(status: &Status, setup: &Setup) -> BringUp {
    let gateware = status.gateware;
    let (sensor, link) = (gateware.part, gateware.link);
    say!("board      {sensor} over {link}, {}", gateware.format.ffmpeg_name());

    let report = BringUp::of(status, setup);
    match &report.error {
        Some(error) => say!("bring-up   failed at {error}"),
        None => say!("bring-up   done, chip version 0x{:04X}", status.last_read),
    }
    show_link(status, "");
    report
}

/// Prints the lock and the eye, each after the word `when`.
pub(super) fn show_link(status: &Status, when: &str) {
    let lock = match (status.gateware.link.wire().has_sync_lines(), status.locked) {
        (true, true) => "the pixel clock runs",
        (true, false) => "no pixel clock",
        (_, true) => "locked",
        (_, false) => "not locked",
    };
    say!("link       {when}{lock}");
    if let Some(eye) = eye_picoseconds(status) {
        say!("eye        {when}{} taps, about {eye} ps", status.eye);
    } else if status.gateware.way_in == Some(WayIn::Trained) {
        say!("eye        {when}not found");
    }
}

fn eye_picoseconds(status: &Status) -> Option<u32> {
    Some(u32::from(status.eye) * u32::from(status.gateware.tap_picoseconds)).filter(|&eye| eye > 0)
}

impl BringUp {
    pub(super) fn of(status: &Status, setup: &Setup) -> Self {
        Self {
            sensor: status.gateware.part.name(),
            link: status.gateware.link.name(),
            ok: status.done,
            chip_version: status.done.then_some(status.last_read),
            failed_step: (!status.done).then_some(status.step),
            error: (!status.done).then(|| failure(status, setup)),
            locked: status.locked,
            eye_picoseconds: eye_picoseconds(status),
        }
    }
}

fn failure(status: &Status, setup: &Setup) -> String {
    let Status { error, step, last_read, .. } = *status;
    if status.busy {
        return format!("step {step}: the bring-up did not end in time; see --bring-up-limit");
    }
    let known = Failure::new(setup.program(), error, step, last_read);
    match known.filter(|_| status.gateware.runs(setup.program())) {
        Some(failure) => failure.to_string(),
        None => format!(
            "step {step}: {}; last read 0x{last_read:04X} (with the options that the bitstream was \
             built with, the step is named)",
            ErrorCode::from_code(error).map_or("no error given".into(), |code| code.to_string())
        ),
    }
}
