//! The MT9V012. Its MODE0 pin, not a register, chooses the serial mode.

mod frame;

use std::time::Duration;

use super::{Family, Plan, State, Trouble, flag};
use crate::program::{Action, Bits, Device, Pin, Step};
use crate::{Bayer, Context, Factor, LineValid, Link, Output, Part, PixelFormat, Scan, Settings};
use crate::{SetupError, Signals, Size, Timing, Trigger, Window, control};

const ROW_START: u16 = 0x01;
const COLUMN_START: u16 = 0x02;
const HEIGHT: u16 = 0x03;
const WIDTH: u16 = 0x04;
/// Of context B; context A's are two further on.
const HORIZONTAL_BLANKING: u16 = 0x05;
const VERTICAL_BLANKING: u16 = 0x06;
const SHUTTER: u16 = 0x09;
const ROW_SPEED: u16 = 0x0A;
const INVERT_PIXEL_CLOCK: u16 = 1 << 8;
const EXTRA_DELAY: u16 = 0x0B;
const RESET: u16 = 0x0D;
const HOLD_IN_RESET: u16 = 1 << 0;
const RESTART: u16 = 1 << 1;
const STANDBY: u16 = 1 << 2;
const TOGGLE_SADDR: u16 = 1 << 10;
const READ_MODE: u16 = 0x20;
const READ_MODE_A: u16 = 0x21;
const MIRROR_ROWS: u16 = 1 << 0;
const MIRROR_COLUMNS: u16 = 1 << 1;
/// The bits for 2× and for 4×.
const ROW_SKIP: [u16; 2] = [1 << 2, 1 << 4];
const COLUMN_SKIP: [u16; 2] = [1 << 3, 1 << 5];
const ZOOM: [u16; 2] = [1 << 6, 1 << 7];
const OVERSIZED: u16 = 1 << 8;
const CONTINUOUS_LINE_VALID: u16 = 1 << 14;
const XOR_LINE_VALID: u16 = 1 << 15;
const SHOW_CONTROL: u16 = 0x22;
const FLASH: u16 = 0x23;
/// The LED's and the xenon flash's bit there, and the same bits in `CONTEXT`.
const FLASH_BITS: [(u16, u16); 2] = [(1 << 8, 1 << 2), (1 << 13, 1 << 7)];
const BLUE_GAIN: u16 = 0x2C;
const GLOBAL_GAIN: u16 = 0x2F;
const CONTEXT: u16 = 0xC8;
const CONTEXT_B: u16 = 0x000B;
const PAGE: u16 = 0xF0;

/// The column and row at which the default window starts ("Pixel Array Structure").
const CORNER: (u32, u32) = (38, 18);

pub(crate) struct V012;

impl Family for V012 {
    fn name(&self) -> &'static str {
        "v012"
    }

    fn begin(&self, sensor: Part, link: Link, settings: &Settings) -> Result<Plan, SetupError> {
        if settings.shared_bus && settings.address == Some(sensor.addresses()[0]) {
            return Err(SetupError::Conflict("on a shared bus the camera's sensor moves to 0x90"));
        }
        // Two sensors both answer here until `end` parts them, and so get the same set-up.
        let mut plan = Plan::new(sensor, sensor.addresses()[0]);
        plan.hard_reset(sensor.master_hz_with(settings), Duration::ZERO);
        plan.check_version(settings.any_version, "the sensor");
        let idle = plan.state.get(RESET);
        for (value, note) in
            [(idle | HOLD_IN_RESET, "Reset: RESET_BAR may not be wired"), (idle, "")]
        {
            plan.push(Action::Write { register: RESET, values: vec![value] }, note);
        }
        control::write_all(&mut plan, link, settings)?;
        frame::write(&mut plan, settings)?;
        plan.set_flag(ROW_SPEED, INVERT_PIXEL_CLOCK, settings.signals.invert_pixel_clock);
        Ok(plan)
    }

    fn end(&self, plan: &mut Plan, _: Link, settings: &Settings) {
        let sensor = plan.state.sensor;
        plan.set(PAGE, 7, 0);
        if settings.shared_bus {
            // "Slave Address": a sensor in standby ignores the write that moves the other.
            plan.push(Action::Drive(Pin::Standby, true), "the second sensor only");
            plan.set_flag(RESET, TOGGLE_SADDR, true);
            plan.push(Action::Drive(Pin::Standby, false), "");
            plan.push(Action::Device(Device::narrow(sensor.addresses()[0])), "the second sensor");
            plan.check_version(settings.any_version, "the second sensor, on the STANDBY pin,");
        } else if settings.address == Some(sensor.addresses()[1]) {
            plan.set_flag(RESET, TOGGLE_SADDR, true);
        }
        plan.follow_sensor();
        plan.read_back(&[HEIGHT, WIDTH, READ_MODE]);
        plan.push(Action::Read { register: 0 }, "Chip Version");
        let values = vec![plan.state.get(RESET) | RESTART];
        plan.push(Action::Write { register: RESET, values }, "Restart: start a new frame");
    }

    fn reframe(&self, plan: &mut Plan, _: Link, settings: &Settings) -> Result<(), SetupError> {
        frame::write(plan, settings)
    }

    fn read_back(&self, state: &State, settings: &mut Settings) {
        frame::read_back(state, settings);
    }

    fn share(&self, from: &Context, to: &mut Context) {
        frame::share(from, to);
    }

    /// The bit does what the pin does, and needs no wire.
    fn standby(&self, _: &State, on: bool) -> Vec<Step> {
        let bits = Bits { register: RESET, mask: STANDBY, value: flag(on, STANDBY) };
        vec![Step::new(Action::Modify(bits), "Standby")]
    }

    fn output(&self, state: &State, link: Link, master_hz: u32) -> Output {
        let other = || output(&switched(state, !state.is_set(CONTEXT, 8)), link, master_hz).size;
        let other_context = has_two_contexts(state, link).then(other);
        Output { other_context, ..output(state, link, master_hz) }
    }

    fn contexts(&self, state: &State, link: Link, master_hz: u32) -> Option<[Output; 2]> {
        has_two_contexts(state, link)
            .then(|| [false, true].map(|b| self.output(&switched(state, b), link, master_hz)))
    }

    fn context_switch(&self, state: &State, b: bool) -> Option<(u16, u16)> {
        Some(switch(state, b))
    }

    fn troubles(&self, state: &State, link: Option<Link>) -> Vec<Trouble> {
        let link = link.unwrap_or(Link::Parallel);
        let serial = link != Link::Parallel;
        let set = |register, mask| (register, state.is_set(register, mask));
        let shaped = set(READ_MODE, CONTINUOUS_LINE_VALID | XOR_LINE_VALID);
        let causes = [
            (true, set(RESET, HOLD_IN_RESET), "R0x0D[0] = 1 holds the sensor in reset"),
            (true, set(RESET, STANDBY), "R0x0D[2] = 1 is standby"),
            (!serial, set(RESET, 1 << 4), "R0x0D[4] = 1 disables the outputs"),
            (serial, (ROW_SPEED, state.get(ROW_SPEED) != 0x0011), "R0x0A must keep its default"),
            (serial, shaped, "R0x20[15:14] must stay 0"),
        ];
        let mut troubles: Vec<_> = (causes.into_iter())
            .filter(|&(counts, (_, holds), _)| counts && holds)
            .map(|(_, (register, _), cause)| Trouble::link_off(link, register, cause))
            .collect();
        if state.is_set(RESET, 1 << 15) {
            let text = "R0x0D[15] stays 1, so the shadowed registers never take effect";
            troubles.push(Trouble::new(&[RESET], text));
        }
        let (register, least) =
            (in_context(state, HORIZONTAL_BLANKING, 1 << 0), least_blanking(state));
        if state.field(register, 0x7FF) < least {
            let name = state.sensor.register_label(register);
            let text = format!("the row is too short: {name} must be at least {least}");
            troubles.push(Trouble::new(&[register], text));
        }
        troubles
    }

    fn shaping_registers(&self, _: Part) -> Vec<u16> {
        (ROW_START..=EXTRA_DELAY)
            .chain(0x2B..=0x2E)
            .chain([RESET, READ_MODE, READ_MODE_A, SHOW_CONTROL, FLASH, CONTEXT, PAGE])
            .collect()
    }

    /// "Integration Time", and "Changes to Gain Settings". The gain is that of the first green.
    fn shutter(&self, state: &State) -> Option<crate::Shutter> {
        const FIRST_GREEN: u16 = 0x2B;
        const SHUTTER_DELAY: u16 = 0x0C;
        let (absent, divider) = (crate::Shutter::ABSENT, 2 * state.field(ROW_SPEED, 7).max(1));
        let gain = if state.was_written(FIRST_GREEN) { FIRST_GREEN } else { GLOBAL_GAIN };
        Some(crate::Shutter {
            led_control: absent,
            context: absent,
            gain: [Bits { register: FIRST_GREEN, ..state.bits(gain, 0xFFF) }, absent],
            common_gain: GLOBAL_GAIN,
            gain_form: crate::GainForm::Doublers,
            gain_latency: crate::GainLatency::WithExposure,
            automatic_gain: [absent; 2],
            automatic_exposure: absent,
            gain_output: 0,
            rows_output: 0,
            rows: state.bits(SHUTTER, u16::MAX),
            fine: absent,
            width: state.bits(WIDTH, 0x3FF),
            blanking: state.bits(in_context(state, HORIZONTAL_BLANKING, 1 << 0), 0x7FF),
            restart: RESET,
            fixed: vec![ROW_SPEED, SHUTTER_DELAY, READ_MODE, READ_MODE_A, CONTEXT],
            divider,
            skip: skip(state, COLUMN_SKIP).get().ilog2(),
            border: 8 * state.field(READ_MODE, 1 << 8),
            shortest_row: 0,
            extra_rows: 0,
            overhead: 182 / divider + state.field(SHUTTER_DELAY, 0x7FF) / 2,
            // A row's exposure ends as its readout begins, six pixel clocks before its pixels.
            lead_rows: 0,
            early: -6,
        })
    }

    fn moved_address(&self, state: &State) -> Option<u8> {
        state.is_set(RESET, TOGGLE_SADDR).then(|| state.sensor.addresses()[1])
    }

    fn on_write(&self, state: &mut State, write: Bits) {
        if write.register == RESET && state.is_set(RESET, HOLD_IN_RESET) {
            state.reset();
            state.set(RESET, state.get(RESET) | HOLD_IN_RESET);
        }
        if write.register == GLOBAL_GAIN {
            (0x2B..=0x2E).for_each(|colour| state.set(colour, state.get(GLOBAL_GAIN)));
        }
        for (own, copy) in FLASH_BITS {
            let (on, register, bit) = match write.register {
                FLASH => (state.is_set(FLASH, own), CONTEXT, copy),
                CONTEXT => (state.is_set(CONTEXT, copy), FLASH, own),
                _ => return,
            };
            if state.is_set(register, bit) != on {
                state.set(register, state.get(register) ^ bit);
            }
        }
    }

    fn lasting_effect(&self, _: Link, _: &Output, register: u16, _: u16) -> Option<&'static str> {
        (register == ROW_SPEED).then_some("the edge of PIXCLK may have moved")
    }
}

fn output(state: &State, link: Link, master_hz: u32) -> Output {
    let is_set = |mask| state.is_set(READ_MODE, mask);
    let (column, row) = (state.field(COLUMN_START, 0x3FF), state.field(ROW_START, 0x1FF));
    let window = Size::new(state.field(WIDTH, 0x3FF), state.field(HEIGHT, 0x1FF));
    let (row_binning, column_binning) = (skip(state, ROW_SKIP), skip(state, COLUMN_SKIP));
    let zoom = if is_set(ZOOM[0]) { Factor::Two } else { factor(false, is_set(ZOOM[1])) };

    // The border takes its time whether it is shown or not; dark pixels take the blanking's.
    let border = if is_set(OVERSIZED) { 8 } else { 0 };
    let read = Size::new(
        window.width / column_binning.get() + border,
        window.height / row_binning.get() + border,
    );
    let hidden = if is_set(1 << 9) { 0 } else { border };
    let shown = |mask, count| if state.is_set(SHOW_CONTROL, mask) { count } else { 0 };
    let dark_rows = shown(1 << 7, state.field(SHOW_CONTROL, 7) + 5);
    let size = Size::new(read.width - hidden + shown(1 << 9, 22), read.height - hidden + dark_rows);

    // Even rows and columns are green; a mirrored readout begins at start + size (Table 6).
    let first_column = column + if is_set(MIRROR_COLUMNS) { window.width } else { 0 };
    let first_row = row + if is_set(MIRROR_ROWS) { window.height } else { 0 };
    let order = Bayer::Grbg.shifted(first_column, first_row + dark_rows.saturating_sub(2));
    let signals = Signals {
        invert_pixel_clock: state.is_set(ROW_SPEED, INVERT_PIXEL_CLOCK),
        line_valid: LineValid::from_bits(is_set(CONTINUOUS_LINE_VALID), is_set(XOR_LINE_VALID)),
        ..Signals::default()
    };
    let mut timing = timing(state, read, master_hz);
    timing.horizontal_blanking =
        (timing.horizontal_blanking + read.width).saturating_sub(size.width);
    Output {
        size,
        second_field: None,
        other_context: None,
        // Zoom's repeats and blank rows are no mosaic.
        format: if zoom == Factor::One { PixelFormat::Bayer10(order) } else { PixelFormat::Gray10 },
        bus_format: None,
        signals: if link == Link::Parallel { signals } else { Signals::default() },
        window: Window {
            x: column.saturating_sub(CORNER.0),
            y: row.saturating_sub(CORNER.1),
            size: window,
        },
        corner: (column as i32 - CORNER.0 as i32, row as i32 - CORNER.1 as i32),
        flip_rows: is_set(MIRROR_ROWS),
        flip_columns: is_set(MIRROR_COLUMNS),
        row_binning,
        column_binning,
        zoom,
        repeat: Factor::One,
        scan: Scan::Progressive,
        standard: None,
        trigger: Trigger::Master,
        test_pattern: false,
        timing,
    }
}

/// The write that chooses a context's blanking and read mode.
fn switch(state: &State, b: bool) -> (u16, u16) {
    (CONTEXT, state.get(CONTEXT) & !CONTEXT_B | flag(b, CONTEXT_B))
}

fn switched(state: &State, b: bool) -> State {
    let (mut state, (register, value)) = (state.clone(), switch(state, b));
    state.set(register, value);
    state
}

/// Whether context A, which is not the default, was set up.
fn has_two_contexts(state: &State, link: Link) -> bool {
    link == Link::Parallel && state.was_written(READ_MODE_A) && state.was_written(CONTEXT)
}

/// Master clocks a pixel.
fn pixel_clocks(state: &State) -> u32 {
    2 * state.field(ROW_SPEED, 7).max(1)
}

/// "Minimum Horizontal Blanking".
fn least_blanking(state: &State) -> u32 {
    47 + u32::from(state.get(0x7E)).div_ceil(2) + 22 * state.field(SHOW_CONTROL, 1 << 8)
}

fn bits_for(factor: Factor, [two, four]: [u16; 2]) -> u16 {
    flag(factor == Factor::Two, two) | flag(factor == Factor::Four, four)
}

fn factor(two: bool, four: bool) -> Factor {
    Factor::ALL[if four { 2 } else { usize::from(two) }]
}

/// Only skipping by 2 has a bit in each context.
fn skip(state: &State, [two, four]: [u16; 2]) -> Factor {
    let mode = if state.is_set(CONTEXT, 1 << 3) { READ_MODE } else { READ_MODE_A };
    factor(state.is_set(mode, two), state.is_set(READ_MODE, four))
}

fn in_context(state: &State, register_b: u16, select: u16) -> u16 {
    if state.is_set(CONTEXT, select) { register_b } else { register_b + 2 }
}

/// Tables 3 and 4.
fn timing(state: &State, read: Size, master_hz: u32) -> Timing {
    let period = pixel_clocks(state);
    let horizontal_blanking = state.field(in_context(state, HORIZONTAL_BLANKING, 1 << 0), 0x7FF);
    let vertical_blanking = state.field(in_context(state, VERTICAL_BLANKING, 1 << 1), 0x7FFF);
    let exposure_rows = state.field(SHUTTER, u16::MAX);
    let row_clocks = (read.width + horizontal_blanking).max(1) * period;
    let rows = (read.height + vertical_blanking).max(exposure_rows).max(1);
    let extra = state.field(EXTRA_DELAY, 0x3FFF) * period;
    Timing {
        master_hz,
        pixel_hz: master_hz / period,
        row_clocks,
        frame_clocks: u64::from(rows) * u64::from(row_clocks) + u64::from(extra),
        horizontal_blanking,
        vertical_blanking,
        field_blanking: 0,
        exposure_rows,
        trigger_period: None,
    }
}
