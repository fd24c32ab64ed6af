//! The registers that time an MT9V022, V032 or V034 ("Pixel Integration Control", "Gain Settings").

use super::map::{AUTOMATIC, Bank, CHIP_CONTROL, CONTEXT_B, DARK_COLUMNS, RESET};
use super::member::V03x;
use super::output::Readout;
use crate::family::State;
use crate::part::Feature;
use crate::{GainForm, GainLatency, Shutter};

/// From frame start to FRAME_VALID ("Shadowed Registers"). That the exposure ends at frame start is
/// unconfirmed: it is in a lost figure.
const LEAD_ROWS: u32 = 4;
/// The part of a row's blanking that follows its pixels (Table 4).
const FRAME_END_BLANKING: u32 = 23;

pub(super) fn of(state: &State) -> Shutter {
    let (member, has_b) = (V03x::of(state.sensor), state.sensor.has(Feature::ContextB));
    let bank = if super::is_in_context_b(state) { Bank::B } else { Bank::A };
    let only = |has, register, mask| if has { state.bits(register, mask) } else { Shutter::ABSENT };
    let banks = [(true, Bank::A), (has_b, Bank::B)];
    let shows_dark = bank.shift == 0 && state.is_set(bank.read_mode, DARK_COLUMNS);
    let dark = member.dark_columns * Readout::current(state).column_binning.get();
    Shutter {
        led_control: state.bits(0x1B, 3),
        context: only(has_b, CHIP_CONTROL, CONTEXT_B),
        gain: banks.each_ref().map(|(has, bank)| only(*has, bank.gain, 0x7F)),
        common_gain: Bank::A.gain,
        gain_form: GainForm::Sixteenths,
        // The member with two contexts is the one whose datasheet has no second frame of delay.
        gain_latency: if has_b { GainLatency::Next } else { GainLatency::AfterNext },
        automatic_gain: banks.map(|(has, bank)| only(has, AUTOMATIC, bank.auto_gain())),
        automatic_exposure: state.bits(AUTOMATIC, bank.auto_exposure()),
        gain_output: 0xBA,
        rows_output: 0xBB,
        rows: state.bits(bank.shutter, 0x7FFF),
        fine: only(member.has_fine_shutter, bank.fine_shutter, 0x7FF),
        width: state.bits(bank.width, 0x3FF),
        blanking: state.bits(bank.horizontal_blanking, 0x3FF),
        restart: RESET,
        fixed: Vec::new(),
        divider: 1,
        skip: 0,
        border: 0,
        shortest_row: member.shortest_row,
        extra_rows: (!member.has_fine_shutter).into(),
        overhead: if member.has_fine_shutter { 0 } else { 255 },
        lead_rows: LEAD_ROWS + 1,
        early: (FRAME_END_BLANKING + if shows_dark { dark } else { 0 }) as i32,
    }
}
