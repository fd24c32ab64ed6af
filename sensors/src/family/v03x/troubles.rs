//! States in which an MT9V022, V032 or V034 sends no good frames.

use super::frame::needs_fixed_exposure;
use super::map::*;
use super::member::V03x;
use super::output::{Readout, trigger};
use crate::family::{State, Trouble};
use crate::{Link, Outage, Scan, Trigger};

pub(super) fn find(state: &State, link: Option<Link>) -> Vec<Trouble> {
    let mut troubles = Vec::new();
    for bank in super::banks(state) {
        troubles.extend(frame(state, bank).into_iter().chain(vertical_blanking(state, bank)));
        let reason = link.and_then(|link| needs_fixed_exposure(link, trigger(state), false));
        if let Some(reason) = reason.filter(|_| Readout::new(state, bank).is_automatic()) {
            let text = format!("{reason}: clear R0xAF[{}], or give --exposure", bank.shift);
            troubles.push(Trouble::new(&[AUTOMATIC, CHIP_CONTROL], text));
        }
    }
    let shifts = |bank| Readout::new(state, bank).shifts_pixel_clock();
    if link == Some(Link::Parallel)
        && super::banks(state).any(|bank| shifts(bank) != shifts(&Bank::A))
    {
        let text = "only one context bins columns, which moves PIXCLK's edge: invert R0x72[4] with \
                    each switch";
        troubles.push(Trouble::new(&[Bank::A.read_mode, Bank::B.read_mode], text));
    }
    let monitor_mode = V03x::of(state.sensor).monitor_mode;
    if state.is_set(monitor_mode, 1) {
        let text = format!(
            "monitor mode is on: the sensor sends {} frames, then sleeps for five minutes",
            state.get(MONITOR_FRAMES)
        );
        troubles.push(Trouble::remark("monitor", &[monitor_mode], text));
    }
    // With no link chosen, the script may choose one itself.
    let link = link.or(state.is_set(LVDS_MASTER, LVDS_POWER_DOWN).then_some(Link::Parallel));
    troubles.extend(link.into_iter().flat_map(|link| link_off(state, link)));
    troubles
}

pub(super) fn of_script(state: &State) -> Vec<Trouble> {
    let mut troubles = Vec::new();
    for bank in super::banks(state) {
        let loops = [
            (bank.shutter, "exposure", Readout::new(state, bank).is_automatic(), bank.shift),
            (bank.gain, "gain", state.is_set(AUTOMATIC, bank.auto_gain()), bank.shift + 1),
        ];
        for (register, what, is_on, bit) in loops {
            let default = state.sensor.register(register).and_then(|it| it.default);
            if is_on && default != Some(state.get(register)) {
                let label = state.sensor.register_label(register);
                let text = format!(
                    "{label} does nothing while automatic {what} is on: clear R0xAF[{bit}]"
                );
                troubles.push(Trouble::new(&[register], text));
            }
        }
    }
    if trigger(state) == Trigger::Snapshot && state.get(SNAPSHOT_BITS) & 0x0204 != 0x0204 {
        let text = "R0x20 loses bits 2 and 9, which snapshot mode needs (second-hand): set them";
        troubles.push(Trouble::new(&[SNAPSHOT_BITS], text));
    }
    troubles
}

fn frame(state: &State, bank: &Bank) -> Vec<Trouble> {
    let Readout { start, window, column_binning, .. } = Readout::new(state, bank);
    let (sensor, mut troubles) = (state.sensor, Vec::new());
    let member = V03x::of(sensor);
    let blanking = state.field(bank.horizontal_blanking, 0x3FF);
    let least = member.least_blanking(window.width, column_binning);
    if blanking < least {
        let text = format!(
            "the row is too short: {} columns and {blanking} of blanking; the {sensor} needs {} \
             clocks a row, and here a blanking of at least {least} in {}",
            window.width,
            member.shortest_row,
            sensor.register_label(bank.horizontal_blanking),
        );
        troubles.push(Trouble::new(&[bank.width, bank.horizontal_blanking, bank.read_mode], text));
    }
    // One more column and row than the default window are active.
    let array = sensor.array();
    let ends = [
        ("column", start.0 + window.width, CORNER.0 + array.width, [bank.column_start, bank.width]),
        ("row", start.1 + window.height, CORNER.1 + array.height, [bank.row_start, bank.height]),
    ];
    for (axis, end, last, registers) in ends {
        if end > last + 1 {
            let text = format!("the window ends at {axis} {}, past the last one, {last}", end - 1);
            troubles.push(Trouble::new(&registers, text));
        }
    }
    troubles
}

fn vertical_blanking(state: &State, bank: &Bank) -> Option<Trouble> {
    let (readout, sensor) = (Readout::new(state, bank), state.sensor);
    let (rows, label) =
        (state.get(bank.vertical_blanking), sensor.register_label(bank.vertical_blanking));
    if readout.scan != Scan::Progressive && rows > INTERLACED_BLANKING {
        let text = format!(
            "interlaced readout takes a vertical blanking of {rows} rows as {}: {label} (--vblank) \
             can be at most {INTERLACED_BLANKING}",
            rows & INTERLACED_BLANKING
        );
        return Some(Trouble::new(&[bank.vertical_blanking, CHIP_CONTROL], text));
    }
    let least = readout.blanking_needed()?;
    let is_out_of_reach = readout.scan != Scan::Progressive && least > INTERLACED_BLANKING.into();
    let advice =
        if is_out_of_reach { "; interlacing cannot have that, so expose for less" } else { "" };
    let text = format!(
        "a vertical blanking of {rows} rows gives no valid picture on a real {sensor}: with an \
         exposure of up to {} rows, {label} (--vblank) must be at least {least}{advice}",
        readout.exposure_rows()
    );
    let exposure = [bank.shutter, AUTOMATIC, V03x::of(sensor).longest_auto_exposure];
    let others = [bank.vertical_blanking, bank.first_knee, bank.knee_control];
    Some(Trouble::new(&[exposure, others].concat(), text))
}

fn link_off(state: &State, link: Link) -> Vec<Trouble> {
    let (serial, stereo) = (link != Link::Parallel, link == Link::Stereo);
    let driver = serial && V03x::of(state.sensor).can_stop_lvds_driver;
    // Whether the link needs it, the bits, whether they must be set, and the cause otherwise.
    let needs = [
        (!serial, CHIP_CONTROL, PARALLEL_ENABLE, true, "R0x07[7] = 0 disables the parallel output"),
        (serial, LVDS_MASTER, LVDS_POWER_DOWN, false, "R0xB1[1] = 1 powers LVDS down"),
        (serial, LVDS_MASTER, LVDS_TEST_MODES, false, "R0xB1[3:2] choose a test mode"),
        (driver, LVDS_DATA, PAD_POWER_DOWN, false, "R0xB3[4] = 1 powers the LVDS driver down"),
        (serial, LVDS_SYNC, 1, false, "R0xB5[0] = 1 leaves the training pattern on"),
        (serial && !stereo, CHIP_CONTROL, STEREOSCOPY, false, "R0x07[5] = 1 sends stereo packets"),
        (serial && !stereo, LVDS_MASTER, PLL_BYPASS, false, "R0xB1[0] = 1 bypasses the PLL"),
        (link == Link::Lvds8, LVDS_PAYLOAD, 1, false, "R0xB6[0] = 1 sends 10-bit pixels"),
        (link == Link::Lvds10, LVDS_PAYLOAD, 1, true, "R0xB6[0] = 0 sends 8-bit pixels"),
        (stereo, CHIP_CONTROL, STEREOSCOPY, true, "R0x07[5] = 0 ends stereoscopy mode"),
        (stereo, LVDS_CLOCK, PAD_POWER_DOWN, false, "R0xB2[4] = 1 powers the LVDS receiver down"),
    ];
    needs
        .into_iter()
        .filter(|&(needed, register, mask, set, _)| needed && state.is_set(register, mask) != set)
        .map(|(_, register, mask, _, cause)| match (register, mask) {
            (LVDS_SYNC, _) => Trouble::sending(Outage::Training, link, register, cause),
            (LVDS_PAYLOAD, _) | (CHIP_CONTROL, STEREOSCOPY) => {
                Trouble::sending(Outage::OtherLink, link, register, cause)
            }
            _ => Trouble::link_off(link, register, cause),
        })
        .collect()
}
