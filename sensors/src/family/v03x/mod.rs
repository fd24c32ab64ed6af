//! The MT9V022, V032 and V034.

mod configure;
mod driver;
mod follow;
mod frame;
mod map;
mod member;
mod output;
mod pace;
mod shutter;
mod stereo;
mod tiles;
mod troubles;

use std::time::Duration;

pub(crate) use self::configure::{defect_correction, test_pattern};
use self::map::*;
pub(crate) use self::member::V03x;
use super::{Family, Plan, State, Trouble};
use crate::part::Feature;
use crate::program::{Action, Bits, Pin, Step};
use crate::{Link, Output, Part, Settings, SetupError};

/// The slowest master clock at which a public design runs LVDS.
const SLOWEST_LVDS_HZ: u32 = 25_000_000;

impl Family for V03x {
    fn name(&self) -> &'static str {
        "v03x"
    }

    fn begin(&self, sensor: Part, link: Link, settings: &Settings) -> Result<Plan, SetupError> {
        let mut plan = Plan::new(sensor, settings.address.unwrap_or(sensor.addresses()[0]));
        let master_hz = sensor.master_hz_with(settings);
        plan.hard_reset(master_hz, Duration::ZERO);
        if link == Link::Stereo {
            stereo::check_versions(&mut plan, settings)?;
        } else {
            plan.check_version(settings.any_version, "the sensor");
        }
        plan.restore([LOCK]);
        for &(register, value) in self.recommended {
            plan.push(Action::Write { register, values: vec![value] }, "recommended, Table 8");
        }
        match link {
            Link::Stereo => stereo::pair(&mut plan, settings)?,
            Link::Lvds8 | Link::Lvds10 => {
                // MT9V032 Appendix A. Its soft reset follows the script.
                plan.set_flag(LVDS_DATA, PAD_POWER_DOWN, false);
                plan.set_flag(LVDS_MASTER, LVDS_POWER_DOWN, false);
                plan.set_flag(LVDS_PAYLOAD, 1, link == Link::Lvds10);
            }
            Link::Parallel | Link::Bt656 => {}
        }
        if link != Link::Parallel && master_hz < SLOWEST_LVDS_HZ {
            plan.warnings.push(format!(
                "LVDS is specified only at the full rate, and may not work at {} MHz: give \
                 --sensor-mhz 26.67, or use the parallel link",
                f64::from(master_hz) / 1e6
            ));
        }
        configure::apply(&mut plan, link, settings)?;
        restore(&mut plan, link);
        Ok(plan)
    }

    fn end(&self, plan: &mut Plan, link: Link, settings: &Settings) {
        let lock = plan.state.get(LOCK);
        if lock == ALL_LOCKED {
            plan.write(LOCK, UNLOCKED);
        }
        follow::apply(plan, link, settings);
        if link == Link::Stereo {
            stereo::restore_roles(plan);
        } else if settings.shift_clock {
            // After the script, which may hold the register's default. A stereo pair has it on anyway.
            plan.set_flag(LVDS_CLOCK, PAD_POWER_DOWN, false);
        }
        plan.write(RESET, 1);
        plan.write(RESET, 0);
        let polarity = self.polarity;
        let checked = [Bank::A.height, Bank::A.width, Bank::A.read_mode, polarity, LVDS_MASTER];
        if link == Link::Stereo {
            stereo::alone(plan, |plan| plan.read_back(&checked));
        } else {
            plan.read_back(&checked);
        }
        let output = self.output(&plan.state, link, plan.state.sensor.master_hz_with(settings));
        let is_confirmed = link == Link::Stereo && !output.trigger.is_external();
        if is_confirmed {
            stereo::confirm(plan, &output);
        }
        plan.push(Action::Read { register: 0 }, "Chip Version");
        // The check above ends inside a frame, and then the camera could not tell the fields apart.
        if !is_confirmed || output.second_field.is_some() {
            // The bit clears itself. With no write after it, the program is over before the new
            // frame begins, and the camera keeps that frame.
            let values = vec![1];
            plan.push(Action::Write { register: RESET, values }, "Reset: start a new frame");
        }
        if lock == ALL_LOCKED {
            plan.write(LOCK, lock);
        }
    }

    fn reframe(&self, plan: &mut Plan, link: Link, settings: &Settings) -> Result<(), SetupError> {
        frame::contexts(plan, link, settings)?;
        tiles::lay_out(plan, settings)?;
        frame::lengthen_blanking(plan, settings);
        plan.set_flag(CHIP_CONTROL, CONTEXT_B, settings.start_in_context_b);
        follow::apply(plan, link, settings);
        Ok(())
    }

    fn read_back(&self, state: &State, settings: &mut Settings) {
        frame::read_back(state, settings);
    }

    /// The sensor ends its frame first. Once woken, it is given a moment before the bus is used.
    fn standby(&self, state: &State, on: bool) -> Vec<Step> {
        let frame =
            self.output(state, Link::Parallel, state.sensor.master_hz()).timing.frame_time();
        let wait = if on { frame } else { Duration::from_micros(100) };
        [Action::Drive(Pin::Standby, on), Action::Delay(wait)]
            .map(|action| Step::new(action, ""))
            .into()
    }

    fn output(&self, state: &State, link: Link, master_hz: u32) -> Output {
        output::of_context(state, link, master_hz, is_in_context_b(state))
    }

    fn troubles(&self, state: &State, link: Option<Link>) -> Vec<Trouble> {
        troubles::find(state, link)
    }

    fn script_troubles(&self, state: &State) -> Vec<Trouble> {
        troubles::of_script(state)
    }

    fn shaping_registers(&self, part: Part) -> Vec<u16> {
        let mut registers =
            vec![CHIP_CONTROL, PIXEL_MODE, AUTOMATIC, FIELD_BLANKING, self.polarity];
        registers.extend([LVDS_MASTER, LVDS_CLOCK, LVDS_DATA, LVDS_SYNC, LVDS_PAYLOAD]);
        registers.extend([self.longest_auto_exposure, ROW_NOISE]);
        for bank in [Bank::A, Bank::B].iter().take(1 + usize::from(part.has(Feature::ContextB))) {
            registers.extend(bank.column_start..=bank.vertical_blanking);
            registers.extend([bank.read_mode, bank.first_knee, bank.knee_control, bank.shutter]);
            registers.extend(
                [bank.gain].into_iter().chain(self.has_fine_shutter.then_some(bank.fine_shutter)),
            );
        }
        registers.push(LOCK);
        registers
    }

    fn shutter(&self, state: &State) -> Option<crate::Shutter> {
        Some(shutter::of(state))
    }

    fn ignores(&self, state: &State, Bits { register, .. }: Bits) -> Option<String> {
        let is_read_mode = register == Bank::A.read_mode
            || (register == Bank::B.read_mode && state.sensor.has(Feature::ContextB));
        let is_locked = match state.get(LOCK) {
            ALL_LOCKED => register != LOCK,
            READ_MODE_LOCKED => is_read_mode,
            _ => false,
        };
        let label = || state.sensor.register_label(register);
        is_locked.then(|| format!("R0xFE has locked {}, so the write does nothing", label()))
    }

    fn advises(&self, write: Bits) -> bool {
        write.register == SNAPSHOT_BITS || self.recommended.contains(&(write.register, write.value))
    }

    fn contexts(&self, state: &State, link: Link, master_hz: u32) -> Option<[Output; 2]> {
        has_two_contexts(state)
            .then(|| [false, true].map(|b| output::of_context(state, link, master_hz, b)))
    }

    fn context_switch(&self, state: &State, b: bool) -> Option<(u16, u16)> {
        Some((CHIP_CONTROL, state.get(CHIP_CONTROL) & !CONTEXT_B | super::flag(b, CONTEXT_B)))
    }

    fn driver_facts(
        &self,
        state: &State,
        link: Link,
        settings: &Settings,
    ) -> Vec<(&'static str, u32)> {
        driver::facts(state, link, settings)
    }

    fn trouble_at_run_time(&self, link: Link, register: u16) -> Option<Trouble> {
        let cause =
            "the write reaches both sensors, and this register tells the master from the slave";
        (link == Link::Stereo && [CHIP_CONTROL, LVDS_MASTER].contains(&register))
            .then(|| Trouble::link_off(link, register, cause))
    }

    fn lasting_effect(
        &self,
        link: Link,
        output: &Output,
        register: u16,
        _: u16,
    ) -> Option<&'static str> {
        match register {
            CHIP_CONTROL | LVDS_MASTER..=LVDS_LATENCY if link == Link::Stereo => {
                Some("the two sensors may be out of step")
            }
            RESET if output.timing.field_blanking > 0 => Some("a restart may swap the fields"),
            _ => None,
        }
    }
}

/// The soft reset keeps the registers, so the program writes all that a setting can change or that
/// shape the frames.
fn restore(plan: &mut Plan, link: Link) {
    let (member, a) = (V03x::of(plan.state.sensor), Bank::A);
    let mut registers = vec![a.read_mode, a.gain, PIXEL_MODE, ADC_MODE, ROW_NOISE, TEST_PATTERN];
    registers.extend([AUTOMATIC, FIELD_BLANKING, member.longest_auto_exposure]);
    registers.extend([member.polarity, member.monitor_mode]);
    registers.extend(a.column_start..=a.shutter);
    registers.extend(member.has_fine_shutter.then_some(a.fine_shutter));
    if link != Link::Parallel {
        registers.extend(LVDS_MASTER..=LVDS_PAYLOAD);
    }
    plan.restore(registers);
}

fn is_in_context_b(state: &State) -> bool {
    state.sensor.has(Feature::ContextB) && state.is_set(CHIP_CONTROL, CONTEXT_B)
}

/// Whether context B is in use, or was given a size.
fn has_two_contexts(state: &State) -> bool {
    let sized = [Bank::B.width, Bank::B.height, Bank::B.read_mode].map(|r| state.was_written(r));
    state.sensor.has(Feature::ContextB) && (sized.contains(&true) || is_in_context_b(state))
}

/// The contexts that are in use.
fn banks(state: &State) -> impl Iterator<Item = &'static Bank> {
    [&Bank::A, &Bank::B].into_iter().take(1 + usize::from(has_two_contexts(state)))
}
