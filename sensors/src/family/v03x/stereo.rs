//! Two sensors in lockstep (MT9V032 Appendix A).
//!
//! The master's address pins are fixed, with S_CTRL_ADR0 low. The sequencer drives the slave's
//! S_CTRL_ADR0: low for a broadcast to both, high to tell them apart.

use std::time::Duration;

use super::map::*;
use crate::family::Plan;
use crate::family::limits::within;
use crate::program::{Action, Bits, Device, Pin};
use crate::{Link, Output, Settings, SetupError, StereoDelays};

/// S_CTRL_ADR0 is this bit of the address (Table 6).
const ADR0: u8 = 0x08;
const ADR1: u8 = 0x20;

const DETECT_AND_HOLD: u16 = 0b011;
const CLEAR: u16 = 0b100;

/// The time that the slave's PLL gets before the first try. No datasheet gives one.
const PLL_LOCK: Duration = Duration::from_millis(5);

/// Runs `steps` with the two apart, so that they reach the master only.
pub(super) fn alone(plan: &mut Plan, steps: impl FnOnce(&mut Plan)) {
    plan.push(Action::Drive(Pin::SecondAdr0, true), "each sensor at its own address");
    steps(plan);
    plan.push(Action::Drive(Pin::SecondAdr0, false), "broadcast");
}

/// Within [`alone`], runs `steps` on the slave.
fn on_slave(plan: &mut Plan, steps: impl FnOnce(&mut Plan)) {
    let slave = Device::narrow(plan.state.device().address | ADR0);
    plan.push(Action::Device(slave), "the stereo slave");
    steps(plan);
    plan.follow_sensor();
}

pub(super) fn check_versions(plan: &mut Plan, settings: &Settings) -> Result<(), SetupError> {
    let address = plan.state.device().address;
    if address & ADR0 != 0 {
        return Err(SetupError::Conflict("a stereo master is at 0x90 or 0xB0, its slave 8 higher"));
    }
    if address & ADR1 != 0 {
        plan.push(Action::Drive(Pin::SecondAdr1, true), "");
    }
    alone(plan, |plan| {
        plan.check_version(settings.any_version, "the stereo master");
        on_slave(plan, |plan| plan.check_version(settings.any_version, "the stereo slave"));
    });
    Ok(())
}

/// Steps 2 to 12.
pub(super) fn pair(plan: &mut Plan, settings: &Settings) -> Result<(), SetupError> {
    plan.set_flag(LVDS_MASTER, LVDS_POWER_DOWN, false);
    plan.set_flag(CHIP_CONTROL, STEREOSCOPY, true);
    plan.set_flag(LVDS_DATA, PAD_POWER_DOWN, false);
    plan.set_flag(LVDS_CLOCK, PAD_POWER_DOWN, false);
    // The flag speaks only at reserved words. With the least blanking and exposure they follow a
    // soft reset within a few rows, and a try is short. The settings undo this.
    plan.write(Bank::A.vertical_blanking, 4);
    plan.write(Bank::A.shutter, 1);
    plan.set_flag(AUTOMATIC, Bank::A.auto_exposure(), false);
    super::restore(plan, Link::Stereo);
    restore_roles(plan);
    plan.push(Action::Delay(PLL_LOCK), "the slave's PLL locks");
    let row = plan.state.get(Bank::A.width) + plan.state.get(Bank::A.horizontal_blanking);
    let eight_rows = time_of(8 * u64::from(row), plan.state.sensor.master_hz_with(settings));
    match settings.stereo_delays {
        None => search(plan, eight_rows),
        Some(delays) => keep(plan, delays, eight_rows)?,
    }
    Ok(())
}

/// Steps 8 to 10: what differs between the two, and what a broadcast to its register undoes.
pub(super) fn restore_roles(plan: &mut Plan) {
    let (lvds, control) = (plan.state.get(LVDS_MASTER), plan.state.get(CHIP_CONTROL));
    alone(plan, |plan| {
        plan.set_flag(LVDS_MASTER, PLL_BYPASS, true);
        plan.set_flag(CHIP_CONTROL, STEREO_SLAVE, false);
        on_slave(plan, |plan| {
            plan.write(LVDS_MASTER, lvds & !PLL_BYPASS);
            plan.write(CHIP_CONTROL, control | STEREO_SLAVE);
        });
    });
}

/// Steps 11 and 12, over all 256 settings of the three delays.
///
/// The latency changes fastest. So equal delays with no latency, which suit a pair with no skew,
/// come up every 36 tries, and are still found if the slave's PLL takes 200 ms to lock.
fn search(plan: &mut Plan, wait: Duration) {
    plan.push(Action::Repeat { tries: 256 }, "search for the skew");
    plan.push(Action::Drive(Pin::SecondAdr0, true), "each sensor at its own address");
    for (register, mask, from_bit) in [(LVDS_CLOCK, 7, 2), (LVDS_DATA, 7, 5), (LVDS_LATENCY, 3, 0)]
    {
        let field = Bits { register, mask, value: 0 };
        plan.push(Action::Sweep { field, from_bit }, plan.name_of(register));
    }
    let note = "no delay setting brings the two sensors into step: check the pairs from the slave \
                to the master, and that both share SYSCLK and RESET_BAR";
    until_in_step(plan, wait, note);
}

/// Steps 11 and 12 with known delays, again and again for two seconds.
fn keep(plan: &mut Plan, delays: StereoDelays, wait: Duration) -> Result<(), SetupError> {
    let values = vec![
        within("stereo clock delay", delays.clock, 0..=7)?,
        within("stereo data delay", delays.data, 0..=7)?,
        within("stereo latency", delays.latency, 0..=3)?,
    ];
    alone(plan, |plan| {
        plan.push(Action::Write { register: LVDS_CLOCK, values }, "the given delays")
    });
    plan.push(Action::Repeat { tries: 256 }, "");
    let note = "the given delays do not bring the two sensors into step; without --stereo-delays \
                the program searches for them";
    until_in_step(plan, wait.max(Duration::from_millis(8)), note);
    Ok(())
}

/// Step 12 with the whole set-up: the last soft reset, repeated if it leaves the two out of step.
pub(super) fn confirm(plan: &mut Plan, output: &Output) {
    let timing = output.timing;
    let rows = output.size.height + output.second_field.map_or(0, |field| field.height);
    // The first reserved words come when all of a frame's time but its readout has passed.
    let unread = u64::from(rows.saturating_sub(8)) * u64::from(timing.row_clocks);
    // A fixed exposure may have to pass first, even if it overlaps the readout from then on.
    let is_fixed = !super::output::Readout::current(&plan.state).is_automatic();
    let exposure = u64::from(is_fixed) * u64::from((timing.exposure_rows + 8) * timing.row_clocks);
    let wait = time_of(timing.frame_clocks.saturating_sub(unread).max(exposure), timing.master_hz);
    plan.push(Action::Repeat { tries: 10 }, "");
    until_in_step(plan, wait, "the two sensors are out of step with the whole set-up");
}

/// Closes a loop: restarts both sensors, and leaves if the error flag stays clear for `wait`.
fn until_in_step(plan: &mut Plan, wait: Duration, failure: &str) {
    // The sweeps, or a try that failed, have left the two apart.
    plan.push(Action::Drive(Pin::SecondAdr0, false), "broadcast");
    // The error control is shadowed, so a frame must start with each of its values.
    for control in [DETECT_AND_HOLD | CLEAR, DETECT_AND_HOLD] {
        plan.write(STEREO_ERROR_CONTROL, control);
        plan.write(RESET, 1);
    }
    plan.push(Action::Delay(wait), "");
    alone(plan, |plan| {
        plan.push(Action::Until(Bits { register: STEREO_ERROR, mask: 1, value: 0 }), failure);
    });
}

fn time_of(clocks: u64, master_hz: u32) -> Duration {
    Duration::from_micros(clocks * 1_000_000 / u64::from(master_hz))
}
