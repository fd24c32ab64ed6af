//! The MT9V138, which is set up through host commands.
//!
//! The commands' codes are the datasheet's. Their parameters are second-hand, from drivers of the
//! MT9V126; the format bits, the window and the progressive timing are unconfirmed.

mod firmware;

use std::ops::RangeInclusive;
use std::time::Duration;

pub(crate) use self::firmware::{commands, flicker, variables};
use super::{Family, Plan, State, Trouble, limits};
use crate::host::{self, Command};
use crate::program::{Action, Bits, Step};
use crate::{BusFormat, Factor, Link, Output, Part, Scan, Settings, SetupError, Signals, Size};
use crate::{Standard, Timing, Trigger, Window, control};

const CLOCKS_CONTROL: u16 = 0x0016;
const INVERT_PIXEL_CLOCK: u16 = 1 << 14;
const RESET: u16 = 0x001A;
const SOFT_RESET: u16 = 1 << 0;
const PHYSICAL_ADDRESS: u16 = 0x098A;
const LOGICAL_ADDRESS: u16 = 0x098E;
/// These reach the memory at the address that was last chosen.
const VARIABLE_DATA: RangeInclusive<u16> = 0x0990..=0x099F;
const Y_START: u16 = 0x3002;
const X_START: u16 = 0x3004;
const Y_END: u16 = 0x3006;
const X_END: u16 = 0x3008;
const CORNER: (u32, u32) = (0x18, 0x14);
const OUTPUT_FORMAT: u16 = 0x332E;
const RGB: u16 = 1 << 5;

// Parameters of Set Parallel Mode.
const BT656: u8 = 0x10;
const BT656_BEFORE_OVERLAY: u8 = 0x20;
const COLOUR_PIPE: u8 = 0x30;
const COLOUR_BARS: u8 = 0x50;
const BAYER_10: u8 = 0x60;
const BAYER_8_PLUS_2: u8 = 0x70;

// System states.
const ENTER_STREAMING: u8 = 0x30;
const STREAMING: u8 = 0x31;
const ENTER_SUSPEND: u8 = 0x40;
const ENTER_STANDBY: u8 = 0x50;
const LEAVE_STANDBY: u8 = 0x54;

/// From a reset until the firmware listens (Table 32), and until video can come (Table 34).
const BOOT: Duration = Duration::from_millis(50);
const FIRST_VIDEO: Duration = Duration::from_millis(235);

/// These bits are clear in the results success, EACCES and EALREADY, but not in EAGAIN or EINVAL.
const UNLESS_REFUSED_FOR_GOOD: u16 = 0x7FE7;

/// Each format's parallel mode and output format register.
const FORMATS: [(BusFormat, u8, u16); 10] = [
    (BusFormat::Uyvy, COLOUR_PIPE, 0),
    (BusFormat::Vyuy, COLOUR_PIPE, 1),
    (BusFormat::Yuyv, COLOUR_PIPE, 2),
    (BusFormat::Yvyu, COLOUR_PIPE, 3),
    (BusFormat::Rgb565, COLOUR_PIPE, RGB),
    (BusFormat::Rgb555, COLOUR_PIPE, RGB | 1 << 6),
    (BusFormat::Rgb444x, COLOUR_PIPE, RGB | 2 << 6),
    (BusFormat::RgbX444, COLOUR_PIPE, RGB | 3 << 6),
    (BusFormat::Bayer10, BAYER_10, 0),
    (BusFormat::Bayer8Plus2, BAYER_8_PLUS_2, 0),
];

pub(crate) struct V138;

impl Family for V138 {
    fn name(&self) -> &'static str {
        "v138"
    }

    fn begin(&self, sensor: Part, link: Link, settings: &Settings) -> Result<Plan, SetupError> {
        let mut plan = Plan::new(sensor, settings.address.unwrap_or(sensor.addresses()[0]));
        plan.hard_reset(sensor.master_hz(), BOOT);
        plan.check_version(settings.any_version, "the sensor");
        for (value, note) in [(SOFT_RESET, "Soft reset: RESET_BAR may not be wired"), (0, "")] {
            plan.push(Action::Modify(Bits { register: RESET, mask: SOFT_RESET, value }), note);
        }
        plan.push(Action::Delay(BOOT), "");
        plan.add(host::wait_until_idle());
        plan.write(LOGICAL_ADDRESS, host::PARAMETERS & 0x7FFF);
        if let Some(patch) = &settings.firmware.patch {
            firmware::patch(&mut plan, patch);
            plan.write(LOGICAL_ADDRESS, host::PARAMETERS & 0x7FFF);
        }
        // Pins choose both of these at power-up (Table 15), so neither default is relied on. A chip
        // that has configured itself may refuse another standard, and then keeps that of its pin.
        let pal = settings.standard == Some(Standard::Pal);
        command(&mut plan, Command::SET_ENCODING_MODE, pal.into(), UNLESS_REFUSED_FOR_GOOD);
        mirror(&mut plan, link, settings)?;
        if settings.signals.invert_pixel_clock {
            let (mask, value) = (INVERT_PIXEL_CLOCK, INVERT_PIXEL_CLOCK);
            plan.push(
                Action::Modify(Bits { register: CLOCKS_CONTROL, mask, value }),
                "Invert PIXCLK",
            );
        }
        window(&mut plan, settings)?;
        parallel_mode(&mut plan, link, settings)?;
        control::write_all(&mut plan, link, settings)?;
        check_rate(&plan.state, link, settings)?;
        Ok(plan)
    }

    fn end(&self, plan: &mut Plan, _: Link, _: &Settings) {
        let wait = FIRST_VIDEO.saturating_sub(plan.state.waited_since_reset());
        if !wait.is_zero() {
            plan.push(Action::Delay(wait), "video comes 235 ms or more after RESET_BAR");
        }
        if !is_stopped(&plan.state) {
            until_streaming().into_iter().for_each(|step| plan.add(step));
        }
        plan.push(Action::Read { register: 0 }, "Chip Version");
    }

    fn reframe(&self, plan: &mut Plan, link: Link, settings: &Settings) -> Result<(), SetupError> {
        if link == Link::Parallel {
            window(plan, settings)?;
        }
        check_rate(&plan.state, link, settings)
    }

    fn read_back(&self, state: &State, settings: &mut Settings) {
        settings.bus_format = (link_of(state) == Some(Link::Parallel)).then(|| bus_format(state));
    }

    fn standby(&self, _: &State, on: bool) -> Vec<Step> {
        let state = u16::from(if on { ENTER_STANDBY } else { LEAVE_STANDBY }) << 8;
        let mut steps = Command::SET_STATE.tries(&[state], u16::MAX);
        steps.extend(if on { Vec::new() } else { until_streaming() });
        steps
    }

    fn output(&self, state: &State, link: Link, master_hz: u32) -> Output {
        let pal = state.parameter_of(Command::SET_ENCODING_MODE) == Some(1);
        let (line_clocks, lines) = if pal { (1728, 625) } else { (1716, 525) };
        let bt656 = link == Link::Bt656;
        let bus_format = if bt656 { BusFormat::Uyvy } else { bus_format(state) };
        let window = if bt656 { state.sensor.array().into() } else { window_of(state) };
        // Tables 8 and 9. A progressive frame takes the time of a field.
        let (size, second_field) = match (bt656, pal) {
            (true, false) => (Size::new(720, 244), Some(Size::new(720, 243))),
            (true, true) => (Size::new(720, 288), Some(Size::new(720, 288))),
            (false, _) => (window.size, None),
        };
        let row_clocks = if bt656 { line_clocks } else { line_clocks / 2 };
        let rows = size.height + second_field.map_or(0, |field| field.height);
        let vertical_blanking = lines - if bt656 { rows } else { state.sensor.array().height };
        let bytes = bus_format.clocks_per_pixel();
        let speed = if bt656 { 1 } else { bytes };
        let invert_pixel_clock = state.is_set(CLOCKS_CONTROL, INVERT_PIXEL_CLOCK);
        Output {
            size,
            second_field,
            other_context: None,
            format: bus_format.pixel_format(),
            bus_format: Some(bus_format),
            signals: Signals { invert_pixel_clock, ..Signals::default() },
            window,
            corner: (window.x as i32, window.y as i32),
            flip_rows: false,
            flip_columns: state
                .parameter_of(Command::ENABLE_HORIZONTAL_FLIP)
                .is_some_and(|on| on != 0),
            row_binning: Factor::One,
            column_binning: Factor::One,
            zoom: Factor::One,
            repeat: Factor::One,
            scan: if bt656 { Scan::Interlaced } else { Scan::Progressive },
            standard: Some(if pal { Standard::Pal } else { Standard::Ntsc }),
            trigger: Trigger::Master,
            test_pattern: mode(state) == COLOUR_BARS,
            timing: Timing {
                master_hz,
                pixel_hz: master_hz * speed,
                row_clocks,
                frame_clocks: u64::from(row_clocks) * u64::from(rows + vertical_blanking),
                horizontal_blanking: (row_clocks * speed).saturating_sub(size.width * bytes),
                vertical_blanking,
                field_blanking: 0,
                exposure_rows: 0,
                trigger_period: None,
            },
        }
    }

    fn troubles(&self, state: &State, link: Option<Link>) -> Vec<Trouble> {
        let link = link.or(link_of(state)).unwrap_or(Link::Bt656);
        let mut troubles = Vec::new();
        if link_of(state) != Some(link) {
            let cause = format!("Set Parallel Mode is last given {:#04X}", mode(state));
            troubles.push(Trouble::link_off(link, host::COMMAND, &cause));
        }
        if is_stopped(state) {
            troubles.push(Trouble::link_off(link, host::COMMAND, "Set State stops the stream"));
        }
        if link == Link::Parallel && window_of(state) != state.sensor.array().into() {
            let text = "a window is unconfirmed on a real mt9v138: drivers leave R0x3002 to R0x3008 \
                        to its firmware, and take 640x480";
            troubles.push(Trouble::remark("window", &[Y_START, X_START, Y_END, X_END], text));
        }
        if state.is_set(OUTPUT_FORMAT, RGB) && state.is_set(OUTPUT_FORMAT, 3) {
            let text = "the camera takes RGB only unswapped: clear R0x332E[1:0]";
            troubles.push(Trouble::new(&[OUTPUT_FORMAT], text));
        }
        troubles
    }

    fn shaping_registers(&self, _: Part) -> Vec<u16> {
        vec![CLOCKS_CONTROL, Y_START, X_START, Y_END, X_END, OUTPUT_FORMAT, host::PARAMETERS]
    }

    fn ignores(&self, state: &State, write: Bits) -> Option<String> {
        let is_late = command_in(write) == Some(Command::SET_ENCODING_MODE)
            && state.parameter_of(Command::SET_STATE).is_some();
        is_late.then(|| "Set Encoding Mode works only before Set State has started the chip".into())
    }

    fn on_write(&self, state: &mut State, write: Bits) {
        match write.register {
            RESET if state.is_set(RESET, SOFT_RESET) => state.reset(),
            LOGICAL_ADDRESS => {
                state.alias = Some((VARIABLE_DATA, 0x8000 | state.get(LOGICAL_ADDRESS)))
            }
            PHYSICAL_ADDRESS => state.alias = None,
            _ => {}
        }
        if let Some(command) = command_in(write) {
            state.commands.insert(command, state.get(host::PARAMETERS));
        }
    }

    /// Vendors' presets leave this wait in a comment, but the firmware needs it.
    fn after_script_step(&self, plan: &mut Plan, writes: &[Bits]) {
        if writes.iter().any(|&write| command_in(write).is_some()) {
            plan.add(host::wait_until_idle());
        }
    }

    fn link_of(&self, state: &State) -> Option<Link> {
        link_of(state)
    }

    fn lasting_effect(
        &self,
        _: Link,
        output: &Output,
        register: u16,
        value: u16,
    ) -> Option<&'static str> {
        let mirrors = Command(value) == Command::ENABLE_HORIZONTAL_FLIP;
        match register {
            RESET => Some("a reset undoes the bring-up"),
            host::COMMAND if mirrors && output.format.bayer().is_some() => {
                Some("the mirror may change the Bayer order")
            }
            _ => None,
        }
    }
}

/// The command that `write` gives, if it rings the doorbell.
fn command_in(write: Bits) -> Option<Command> {
    (write.register == host::COMMAND && write.value & host::DOORBELL != 0)
        .then_some(Command(write.value))
}

/// A byte parameter is the pool's first byte, which is the high one.
fn command(plan: &mut Plan, command: Command, parameter: u8, result_mask: u16) {
    for step in command.tries(&[u16::from(parameter) << 8], result_mask) {
        plan.add(step);
    }
}

/// In host configuration the chip waits to be started; otherwise it streams already, and may
/// refuse the command. So its result does not count, but the state that follows does.
fn until_streaming() -> Vec<Step> {
    let state = Bits { register: host::PARAMETERS, mask: 0xFF00, value: u16::from(STREAMING) << 8 };
    let steps = [
        vec![Step::new(Action::Repeat { tries: 256 }, "")],
        Command::SET_STATE.one_try(&[u16::from(ENTER_STREAMING) << 8]),
        Command::GET_STATE.one_try(&[]),
        vec![Step::new(Action::Until(state), "the firmware must reach its streaming state")],
    ];
    steps.concat()
}

pub(crate) fn mirror(plan: &mut Plan, _: Link, settings: &Settings) -> Result<(), SetupError> {
    command(plan, Command::ENABLE_HORIZONTAL_FLIP, settings.context.flip_columns.into(), u16::MAX);
    Ok(())
}

pub(crate) fn parallel_mode(
    plan: &mut Plan,
    link: Link,
    settings: &Settings,
) -> Result<(), SetupError> {
    let chosen = FORMATS.iter().find(|format| Some(format.0) == settings.bus_format);
    let (_, mode, format) = *chosen.unwrap_or(&FORMATS[0]);
    plan.set(OUTPUT_FORMAT, u16::MAX, format);
    let mode = match (link, settings.test_pattern) {
        (Link::Bt656, None) => BT656,
        (Link::Bt656, Some(_)) => COLOUR_BARS,
        _ => mode,
    };
    command(plan, Command::SET_PARALLEL_MODE, mode, u16::MAX);
    Ok(())
}

/// The television standard fixes the rate. NTSC's may be asked for as 30 or 60.
fn check_rate(state: &State, link: Link, settings: &Settings) -> Result<(), SetupError> {
    let rate = V138.output(state, link, state.sensor.master_hz()).timing.frame_rate();
    match settings.context.fps {
        Some(fps) if !(0.998..1.002).contains(&(fps / rate)) => Err(SetupError::Control {
            name: "fps".to_owned(),
            cause: format!(
                "the {} keeps the rate of its --standard, here {rate:.2} frames a second",
                state.sensor
            ),
        }),
        _ => Ok(()),
    }
}

fn window(plan: &mut Plan, settings: &Settings) -> Result<(), SetupError> {
    let window = limits::window(plan.state.sensor, &settings.context, Size::new(2, 2))?;
    let Window { x, y, size } = window;
    let parts = [
        ("window x", x),
        ("window y", y),
        ("window width", size.width),
        ("window height", size.height),
    ];
    if let Some(&(setting, value)) = parts.iter().find(|part| part.1 % 2 != 0) {
        return Err(SetupError::Odd { setting, value });
    }
    if window != window_of(&plan.state) {
        let (x, y) = (CORNER.0 + x, CORNER.1 + y);
        let values =
            [(Y_START, y), (X_START, x), (Y_END, y + size.height - 1), (X_END, x + size.width - 1)];
        values.into_iter().for_each(|(register, value)| plan.write(register, value as u16));
    }
    Ok(())
}

fn window_of(state: &State) -> Window {
    let at = |register| state.field(register, 0x3FF);
    let span = |start, end| (at(end) + 1).saturating_sub(at(start));
    Window {
        x: at(X_START).saturating_sub(CORNER.0),
        y: at(Y_START).saturating_sub(CORNER.1),
        size: Size::new(span(X_START, X_END), span(Y_START, Y_END)),
    }
}

fn mode(state: &State) -> u8 {
    state.parameter_of(Command::SET_PARALLEL_MODE).unwrap_or(0)
}

fn is_stopped(state: &State) -> bool {
    matches!(state.parameter_of(Command::SET_STATE), Some(ENTER_SUSPEND | ENTER_STANDBY))
}

/// The link that the parallel mode makes of the port.
fn link_of(state: &State) -> Option<Link> {
    match mode(state) {
        BT656 | BT656_BEFORE_OVERLAY | COLOUR_BARS => Some(Link::Bt656),
        COLOUR_PIPE | BAYER_10 | BAYER_8_PLUS_2 => Some(Link::Parallel),
        _ => None,
    }
}

fn bus_format(state: &State) -> BusFormat {
    let bits = match (mode(state), state.get(OUTPUT_FORMAT)) {
        (COLOUR_PIPE, bits) if bits & RGB != 0 => bits & 0x00E0,
        (COLOUR_PIPE, bits) => bits & 3,
        _ => 0,
    };
    let found = FORMATS.iter().find(|format| (format.1, format.2) == (mode(state), bits));
    found.map_or(BusFormat::Uyvy, |format| format.0)
}
