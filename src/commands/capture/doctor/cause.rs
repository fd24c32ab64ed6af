//! From what was measured to a cause. The surest evidence is asked first, and none is guessed.

use mt9v_bsp::front_end::WayIn;
use mt9v_decode::{Cause, Diagnosis};
use mt9v_hdl::export::front::megahertz;
use mt9v_hdl::recorder::WORD_BITS;
use mt9v_sensors::program::ErrorCode;
use mt9v_sensors::{LineValid, Outage};

use super::findings::{DOUT, FRAME_VALID, Findings, LINE_VALID};
use crate::output::{Tally, abridged};

const UNDO: &str = "take out the script's line or the --write that does this; if there is none, the \
                    sensor has lost its settings: check its supply and RESET_BAR, and reset the board";

/// Why none of the frames in `tally` is clean, if the evidence tells.
pub(super) fn name(found: &Findings, tally: &Tally) -> Option<Diagnosis> {
    match found.status.done {
        true => registers(found)
            .or_else(|| clock(found))
            .or_else(|| stillness(found, tally))
            .or_else(|| recording(found))
            .or_else(|| frames(found, tally)),
        false => bring_up(found),
    }
}

pub(super) fn unknown(found: &Findings, tally: &Tally) -> Diagnosis {
    let remedy = if !found.status.done {
        "begin with the step at which the bring-up failed, and check --sensor and the script"
    } else if found.losses.in_transit > 0 {
        "check the cable to the host, and the host's load; --self-test tries that link alone"
    } else if found.lacks_recorder {
        "build the bitstream again with its wire recorder, which tells more causes apart"
    } else {
        "try --self-test, which needs no sensor; then report this, with the bug-report folder"
    };
    let evidence =
        format!("no usual mistake fits. Measured: {}", measured(found, tally).join("; "));
    Diagnosis::new(Cause::Unknown, evidence, remedy)
}

pub(super) fn no_trigger(evidence: &str) -> Diagnosis {
    let evidence = format!("the sensor is in snapshot or slave mode, and {evidence}");
    let remedy = "check the wire to EXPOSURE, and in slave mode those to STFRM_OUT and STLN_OUT; with \
                  --trigger-rate 0, pulses must come on the pin trigger_in";
    Diagnosis::new(Cause::NoTrigger, evidence, remedy)
}

fn bring_up(found: &Findings) -> Option<Diagnosis> {
    let code = ErrorCode::from_code(found.status.error)?;
    let evidence = format!("the bring-up failed at step {}: {code}", found.status.step);
    let remedy = match code {
        // The only loops of a stereo program are those that bring the two into step.
        ErrorCode::Exhausted if found.built.wire().is_stereo() => {
            return Some(Diagnosis::out_of_lockstep(evidence));
        }
        ErrorCode::NoDevice => {
            "check the sensor's supply, its input clock and RESET_BAR, the wires SCL and SDA, and \
             that the address pins agree with --address"
        }
        ErrorCode::SclStuck | ErrorCode::SdaStuck => "check that line's pull-up, and the supply",
        _ => return None,
    };
    Some(Diagnosis::new(Cause::NoAnswer, evidence, remedy))
}

fn registers(found: &Findings) -> Option<Diagnosis> {
    // The board may have run its bring-up long ago, at power-up.
    let Some(sensor) = &found.sensor else {
        let refusal = found.refusal.as_ref()?;
        let evidence =
            format!("the bring-up went well, but the sensor no longer answers ({refusal})");
        let remedy = "check its supply, its input clock, RESET_BAR, SCL and SDA; then reset the board, \
                      which runs the bring-up again";
        return Some(Diagnosis::new(Cause::NoAnswer, evidence, remedy));
    };
    if let Some((outage, evidence)) = sensor.outage() {
        let cause = match outage {
            Outage::Training => Cause::TrainingPattern,
            Outage::OtherLink => Cause::WrongLink,
            _ => Cause::IdleWire,
        };
        return Some(Diagnosis::new(cause, format!("in the sensor, {evidence}"), UNDO));
    }
    let (now, built) = (sensor.output().signals, found.built.output().signals);
    let inverted = (
        now.invert_frame_valid != built.invert_frame_valid,
        now.invert_line_valid != built.invert_line_valid,
    );
    let cause = match inverted {
        _ if !found.is_known || !sensor.wire().has_sync_lines() => return None,
        (true, true) => Cause::SyncInverted,
        (true, false) => Cause::FrameValidInverted,
        (false, true) => Cause::LineValidInverted,
        (false, false) if now.line_valid != built.line_valid => Cause::LineValidForm,
        (false, false) => return None,
    };
    let evidence = "the sensor's polarity register is not as the board was built for";
    Some(Diagnosis::new(cause, evidence, UNDO))
}

fn clock(found: &Findings) -> Option<Diagnosis> {
    let (wire, gateware) = (found.built.wire(), found.status.gateware);
    let is_stopped =
        found.word_hz.map_or(wire.has_sync_lines() && !found.status.locked, |hz| hz == 0.0);
    if is_stopped {
        let remedy = match gateware.way_in {
            None => "check the wire of PIXCLK, and that STANDBY is low",
            Some(WayIn::Deserializer) => {
                "check the pair to the deserializer chip, its supply and REFCLK, and the wire of RCLK"
            }
            _ if gateware.is_forwarded => "check the pair of SHFT_CLKOUT, and its termination",
            _ => "the FPGA makes this clock itself: check its supply, and try --self-test",
        };
        let evidence = "the sensor answers, but the link's clock does not run";
        return Some(Diagnosis::new(Cause::StoppedClock, evidence, remedy));
    }
    // A sensor that stops its clock between rows still has it run for most of the time.
    let (hz, due) = (2.0 * found.word_hz?, f64::from(found.sent().output().timing.pixel_hz));
    (found.is_known && !wire.is_serial() && hz < 0.6 * due).then(|| {
        let evidence = format!("the FPGA sees PIXCLK at {}, not {}", megahertz(hz), megahertz(due));
        let remedy = "it misses edges: check that wire's length, ground and level; or, if the sensor \
                      has an oscillator of its own, give its rate with --sensor-mhz";
        Diagnosis::new(Cause::TooFewSamples, evidence, remedy)
    })
}

/// Wires that stood still for three frames' time. No recording is long enough to show that.
fn stillness(found: &Findings, tally: &Tally) -> Option<Diagnosis> {
    let (activity, wire, output) = (found.activity?, found.built.wire(), found.sent().output());
    let waits = output.trigger.is_external();
    let is_dead = found.recording.as_ref().is_some_and(|it| it.is_constant());
    if is_dead && found.status.gateware.way_in == Some(WayIn::Deserializer) {
        let evidence = "the deserializer chip's clock runs, but the chip never reports a lock";
        let remedy = "check the wire of its LOCK pin, its REFCLK, and the pair that goes to it";
        return Some(Diagnosis::new(Cause::IdleWire, evidence, remedy));
    }
    if wire.has_sync_lines() {
        let line = match (activity.moved & FRAME_VALID != 0, activity.moved & LINE_VALID != 0) {
            (true, true) => return None,
            (true, false) => Some("LINE_VALID"),
            (false, true) if !waits || output.signals.line_valid == LineValid::Normal => {
                Some("FRAME_VALID")
            }
            (false, _) => None,
        };
        if let Some(line) = line {
            let evidence = format!("{line} never changes, while the other sync line does");
            return Some(Diagnosis::new(Cause::StuckSyncLine, evidence, "check that line's wire"));
        }
    } else if activity.changes > 0 {
        return None;
    }

    // Pixels on a bus whose sync lines are both loose, or frames that were lost, show a trigger.
    let has_pixels = wire.has_sync_lines() && activity.moved & DOUT != 0;
    let is_untriggered = !has_pixels && tally.all == 0 && found.losses.in_transit == 0;
    let is_training = found.decoded.as_ref().is_some_and(|it| it.cause == Cause::TrainingPattern);
    let (evidence, remedy) = match wire.is_serial() {
        _ if is_training => return found.decoded.clone(),
        true if is_dead => (
            "the pair never changes, though the sensor's registers have the link on",
            "check both wires of the pair, its 100 ohm termination, and the sensor's LVDS supply",
        ),
        _ if waits => return is_untriggered.then(|| no_trigger("it sends only blanking")),
        true => ("the pair carries only blanking", "check that STANDBY is low"),
        false => (
            "the clock runs, but no frame starts on the other lines",
            "check their wires, that STANDBY is low, and that the sensor's outputs are enabled",
        ),
    };
    Some(Diagnosis::new(Cause::IdleWire, evidence, remedy))
}

fn recording(found: &Findings) -> Option<Diagnosis> {
    let mut decoded = found.decoded.clone().filter(|it| !it.is_hint)?;
    match decoded.cause {
        // A few rows prove none of these; the counts have judged them.
        Cause::Unknown | Cause::IdleWire | Cause::StoppedClock | Cause::TooFewSamples => {
            return None;
        }
        Cause::ClockPhase => {
            decoded.evidence =
                "the lines change at the edge of PIXCLK on which the board takes them; \
                                at the other edge the gateware finds a sound picture"
                    .into();
            decoded.remedy = Some("build with the other --sample-edge".into());
        }
        // The register is no mend: a board is built to expect the polarity that it gives the sensor.
        Cause::FrameValidInverted | Cause::LineValidInverted | Cause::SyncInverted
            if found.sensor.is_some() =>
        {
            let remedy = "the sensor's polarity register is right, so look for a buffer or level \
                          shifter that inverts on the way";
            decoded.remedy = Some(remedy.into());
        }
        Cause::SwappedPair => {
            decoded.remedy =
                Some("exchange the pair's wires, or build with --swap-polarity".into());
        }
        _ => {}
    }
    Some(decoded)
}

/// What the camera itself has said of every frame.
fn frames(found: &Findings, tally: &Tally) -> Option<Diagnosis> {
    let all_have_only = |error: &str| {
        let others = |it: &&&str| !matches!(**it, "partial" | "reconfigured");
        tally.all > 0 && tally.marked().all(|entry| entry.errors.iter().filter(others).eq([&error]))
    };
    if all_have_only("stereo_mismatch") {
        return Some(Diagnosis::out_of_lockstep("the two sensors' reserved words differ"));
    }
    let size = found.sensor.as_ref()?.output().size;
    (all_have_only("wrong_size") && tally.sizes().iter().all(|it| it.size == size)).then(|| {
        let evidence = format!("the sensor is set to {size}, and the board expects another size");
        Diagnosis::new(Cause::WrongSize, evidence, "set the window with --set, or build for it")
    })
}

/// Each measurement, in words.
pub(super) fn measured(found: &Findings, tally: &Tally) -> Vec<String> {
    let (status, wire) = (found.status, found.built.wire());
    let mut facts = vec![match status.done {
        true => format!("the link is {}locked", if status.locked { "" } else { "not " }),
        false => format!("the bring-up stopped at step {}", status.step),
    }];
    facts.extend(found.word_hz.map(|hz| match status.gateware.way_in {
        None | Some(WayIn::Deserializer) => format!("its clock runs at {}", megahertz(2.0 * hz)),
        _ => format!("it is sampled at {:.1} Mb/s", hz * WORD_BITS as f64 / 1e6),
    }));
    facts.extend(found.eye.as_ref().map(|eye| {
        let open = eye.opening().map_or(0, |(_, width)| width);
        format!("the eye is open for {open} of {} taps", eye.misses.len())
    }));
    if let Some(activity) = found.activity {
        facts.push(format!(
            "{} of {} words differ from those before",
            activity.changes, activity.words
        ));
        if !wire.is_serial() {
            let (sync, data) = (activity.moved >> 10, activity.moved & DOUT);
            facts.push(format!("the lines that move are FV and LV {sync:02b}, DOUT {data:010b}"));
        }
    }
    let kinds =
        tally.marked().map(|it| format!("{}x{} {}", it.width, it.height, it.errors.join("+")));
    facts.push(match tally.all - tally.clean {
        _ if tally.all == 0 => "no frame came".into(),
        0 => "every frame was clean".into(),
        marked => format!("{marked} marked frames came: {}", abridged(kinds, ", ")),
    });
    let lost = found.losses.in_transit;
    facts.extend((lost > 0).then(|| format!("{lost} frames were lost on the way to the host")));
    facts.extend(found.sensor.iter().flat_map(|sensor| sensor.troubles()));
    facts.extend(found.refusal.iter().map(|it| format!("the sensor refused a read ({it})")));
    facts.extend(found.failure.iter().map(|it| format!("the examination was cut short ({it})")));
    facts
}
