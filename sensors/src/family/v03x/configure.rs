//! Turns typed settings into register writes.

use super::map::*;
use super::member::V03x;
use super::{frame, tiles};
use crate::family::limits::within;
use crate::family::{Plan, flag};
use crate::part::Feature;
use crate::program::{Action, Bits};
use crate::{LineValid, Link, Scan, Settings, SetupError, Signals, TestPattern, Trigger, control};

pub(super) fn apply(plan: &mut Plan, link: Link, settings: &Settings) -> Result<(), SetupError> {
    let member = V03x::of(plan.state.sensor);
    if plan.state.sensor.has(Feature::ContextB) {
        // Context B powers up companded and with high dynamic range, and A with neither.
        plan.set(ADC_MODE, 3 << Bank::B.shift, LINEAR << Bank::B.shift);
        plan.set_flag(PIXEL_MODE, member.hdr << Bank::B.shift, settings.context.hdr);
    }
    // Its knees power up differently too, and a setting changes only some of their bits.
    if settings.contexts().get(1).is_some_and(|b| b.tone != Default::default()) {
        plan.write(Bank::B.knee_control, plan.state.get(Bank::A.knee_control));
    }
    control::write_all(plan, link, settings)?;
    frame::contexts(plan, link, settings)?;
    tiles::lay_out(plan, settings)?;
    plan.set_flag(PIXEL_MODE, member.colour, settings.colour);
    plan.set(member.polarity, 0x001F, polarity(settings.signals));
    if settings.test_pattern.is_some() {
        test_pattern(plan, link, settings)?;
    }
    modes(plan, settings);
    frame::lengthen_blanking(plan, settings);
    Ok(())
}

fn polarity(signals: Signals) -> u16 {
    flag(signals.invert_line_valid, INVERT_LINE_VALID)
        | flag(signals.invert_frame_valid, INVERT_FRAME_VALID)
        | flag(signals.line_valid == LineValid::Xor, XOR_LINE_VALID)
        | flag(signals.line_valid == LineValid::Continuous, CONTINUOUS_LINE_VALID)
        | flag(signals.invert_pixel_clock, INVERT_PIXEL_CLOCK)
}

pub(crate) fn test_pattern(
    plan: &mut Plan,
    _: Link,
    settings: &Settings,
) -> Result<(), SetupError> {
    let bits = match settings.test_pattern {
        None => {
            plan.write(TEST_PATTERN, 0);
            return Ok(());
        }
        Some(TestPattern::Flat(value)) => 1 << 10 | within("test value", value, 0..=1023)?,
        Some(TestPattern::Vertical | TestPattern::ColourBars) => 1 << 11,
        Some(TestPattern::Horizontal) => 2 << 11,
        Some(TestPattern::Diagonal) => 3 << 11,
    };
    // Row noise correction would alter the pattern (MT9V032 Table 8).
    plan.set_flag(ROW_NOISE, V03x::of(plan.state.sensor).noise_correction, false);
    plan.write(TEST_PATTERN, TEST_ENABLE | bits);
    Ok(())
}

pub(crate) fn defect_correction(
    plan: &mut Plan,
    _: Link,
    settings: &Settings,
) -> Result<(), SetupError> {
    plan.set_flag(CHIP_CONTROL, DEFECT_CORRECTION, settings.defect_correction);
    Ok(())
}

/// One write, so that the sensor passes through no other mode.
fn modes(plan: &mut Plan, settings: &Settings) {
    let scan = match settings.scan {
        Scan::Progressive => 0,
        Scan::Interlaced => 2,
        Scan::SingleField => 3,
    };
    let trigger = match settings.trigger {
        Trigger::Master => MASTER_MODE | SIMULTANEOUS,
        Trigger::Sequential => MASTER_MODE,
        Trigger::Snapshot => MASTER_MODE | SNAPSHOT_MODE | SIMULTANEOUS,
        Trigger::Slave => 0,
    };
    let sensor = plan.state.sensor;
    let clears = sensor.has(Feature::DefectCorrection) && !settings.defect_correction;
    let modes = SCAN_MODE | MASTER_MODE | SNAPSHOT_MODE | SIMULTANEOUS | CONTEXT_B;
    let mask = modes | flag(clears, DEFECT_CORRECTION);
    // A recommended value has these bits in every mode.
    if V03x::of(sensor).recommended.iter().all(|&(register, _)| register != SNAPSHOT_BITS) {
        let value = flag(settings.trigger == Trigger::Snapshot, 0x0204);
        let bits = Bits { register: SNAPSHOT_BITS, mask: 0x0204, value };
        plan.push(Action::Modify(bits), "only snapshot mode needs these bits (second-hand)");
    }
    plan.set(CHIP_CONTROL, mask, scan | trigger | flag(settings.start_in_context_b, CONTEXT_B));
}
