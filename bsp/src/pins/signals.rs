//! The signals that a pin file may name, and the ports of a top level that they meet.

use mt9v_sensors::{Setup, Trigger};

use super::spelling::plain;
use crate::front_end::{Plan, WayIn};

pub(super) const SUMMARY: &str = "sysclk, scl, sda, reset_bar, standby, s_ctrl_adr, exposure, \
    stfrm_out, stln_out, led_out, trigger_in, event_in, strobe, \
    pixclk, frame_valid, line_valid, dout[0] to dout[9], serial_p, serial_n, \
    shift_clock_p, shift_clock_n, rclk, lock_n, and payload[0] to payload[15]";

const CONTROL: [&str; 9] = [
    "sysclk",
    "scl",
    "sda",
    "reset_bar",
    "standby",
    "s_ctrl_adr",
    "exposure",
    "stfrm_out",
    "stln_out",
];

/// The pins that tie frames to a time. A camera can do without all but the last, which it has only
/// when that is asked for.
pub(super) const TIME: [&str; 4] = ["led_out", "trigger_in", "event_in", "strobe"];

/// A board may have its own oscillator, tie these pins off, or bring out only eight data bits.
const OPTIONAL: [&str; 5] = ["sysclk", "reset_bar", "standby", "dout[0]", "dout[1]"];

fn names<const N: usize>(names: [&str; N]) -> impl Iterator<Item = String> {
    names.into_iter().map(String::from)
}

fn bus(name: &str, bits: std::ops::Range<usize>) -> impl Iterator<Item = String> {
    bits.map(move |bit| format!("{name}[{bit}]"))
}

/// The three ways for pixels to come in. No camera uses two, so they may share balls.
fn inputs() -> [Vec<String>; 3] {
    [
        names(["pixclk", "frame_valid", "line_valid"]).chain(bus("dout", 0..10)).collect(),
        names(["serial_p", "serial_n", "shift_clock_p", "shift_clock_n"]).collect(),
        names(["rclk", "lock_n"]).chain(bus("payload", 0..16)).collect(),
    ]
}

/// The signal that `word` names, however it is spelled.
pub(super) fn find(word: &str) -> Option<String> {
    let word = plain(word);
    names(CONTROL).chain(names(TIME)).chain(inputs().concat()).find(|signal| plain(signal) == word)
}

pub(super) fn is_optional(signal: &str) -> bool {
    OPTIONAL.contains(&signal) || gives_way(signal)
}

/// Whether it does without its default ball if a pin file has another use for that. Such a file may
/// be older than the signal.
pub(super) fn gives_way(signal: &str) -> bool {
    TIME[..3].contains(&signal)
}

/// Whether one camera can use both.
pub(super) fn can_meet(a: &str, b: &str) -> bool {
    let way = |signal: &str| inputs().iter().position(|way| way.iter().any(|name| name == signal));
    way(a).zip(way(b)).is_none_or(|(a, b)| a == b)
}

/// The signals that need a ball in this camera.
pub(crate) fn used_signals(setup: &Setup, plan: &Plan) -> Vec<String> {
    let mut used: Vec<_> = names(["sysclk", "scl", "sda", "reset_bar", "standby"]).collect();
    let is_stereo = setup.wire().is_stereo();
    used.extend(names(["s_ctrl_adr"]).filter(|_| is_stereo));
    // In other modes the sensor drives STFRM_OUT and STLN_OUT itself.
    match setup.output().trigger {
        Trigger::Snapshot => used.extend(names(["exposure"])),
        Trigger::Slave => used.extend(names(["exposure", "stfrm_out", "stln_out"])),
        Trigger::Master | Trigger::Sequential => {}
    }
    let [parallel, pair, deserialized] = inputs();
    match plan.way_in {
        None if setup.wire().has_timing_codes() => {
            used.extend(names(["pixclk"]).chain(bus("dout", 2..10)));
        }
        None => used.extend(parallel),
        Some(WayIn::Deserializer) => {
            used.extend(deserialized.into_iter().take(2 + if is_stereo { 16 } else { 10 }));
        }
        Some(_) => used.extend(pair.into_iter().take(if plan.is_forwarded { 4 } else { 2 })),
    }
    used
}
