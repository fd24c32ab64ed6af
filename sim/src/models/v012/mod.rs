//! The MT9V012 (its Tables 3, 4, 6, 9 and 10).
//!
//! ```text
//! FRAME_VALID __/‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾\__
//! LINE_VALID  _____________/‾‾‾‾‾‾‾\_______/‾‾‾‾‾‾‾\_____
//!               |    P     |   A   |   Q   |   A   | P|
//! serial      0 3FF 0 3FF 0  pixels    0     pixels  0
//! ```

mod config;
mod flash;

use std::iter::repeat_n;

use mt9v_sensors::{Link, Part};

use super::array::{Array, GRBG};
use super::chip::{Chip, Core};
use super::kind::{Kind, Order};
use super::model::{Model, TrueExposure};
use super::pins::{Inputs, Outputs, line_valid, packet};
use super::port::{Addressing, RegisterSpace};
use super::registers::Registers;
use super::shared_bus::SharedBus;
use super::tape::Tape;
use config::{Config, LEAD_ROWS};
use flash::{ENABLES, FLASH_CONTROL, Flash};

pub(super) const KIND: Kind = Kind {
    family: "v012",
    power_up,
    steps_per_master_clock: 1,
    steps_per_system_clock: 2,
    has_early_edge: true,
};

fn power_up(order: &Order) -> Box<dyn Model> {
    let chip = || {
        let array = Array::new(order.images.to_vec(), Some(GRBG)).lit(order);
        Chip::new(V012::new(order.part, order.link != Link::Parallel), array, 6, order.master_hz())
    };
    if order.wiring.shared_bus {
        return Box::new(SharedBus { first: chip(), second: chip() });
    }
    Box::new(chip())
}

/// P, in pixel clocks. That the first pixel follows the serial marker's start by as many packets is
/// unconfirmed.
const FRAME_EDGE: u32 = 6;
const START_OF_FRAME: [u16; FRAME_EDGE as usize] = [0x3FF, 0, 0x3FF, 0, 0, 0];

const RESET: u16 = 0x0D;
const GLOBAL_GAIN: u16 = 0x2F;
const CONTEXT_CONTROL: u16 = 0xC8;
const PAGE: u16 = 0xF0;
const TOGGLE_SADDR: u16 = 1 << 10;

struct V012 {
    part: Part,
    serial_mode: bool,
    registers: Registers,
    config: Config,
    flash: Flash,
    standby_pin: bool,
    /// Rows since frame start.
    row: u32,
    /// Rows until the next frame start, less `row`.
    rows: u32,
    /// The frame is not shown: it is only integrating, or a change has spoilt it.
    masked: bool,
    restarted: bool,
}

impl V012 {
    /// `serial_mode` is the MODE0 pin.
    fn new(part: Part, serial_mode: bool) -> Self {
        let registers = Registers::new(part);
        let config = Config::read(&registers);
        let (row, rows) = (0, config.shutter_rows);
        Self {
            part,
            serial_mode,
            registers,
            config,
            flash: Flash::default(),
            standby_pin: false,
            row,
            rows,
            masked: true,
            restarted: false,
        }
    }

    /// Truncates the frame. The next one comes after its integration time.
    fn restart(&mut self) {
        self.config = Config::read(&self.registers);
        (self.row, self.rows) = (0, self.config.shutter_rows.saturating_sub(LEAD_ROWS));
        (self.masked, self.restarted, self.flash) = (true, true, Flash::default());
    }

    fn start_frame(&mut self, now: u64, array: &mut Array) {
        let hold_changes = self.registers.bit(RESET, 15);
        let config = if hold_changes { self.config } else { Config::read(&self.registers) };
        // A gain that changes together with the integration time waits for it.
        let gain =
            if config.shutter_rows == self.config.shutter_rows { config } else { self.config };
        let end = now + u64::from(LEAD_ROWS * config.row_steps());
        let steps = end.saturating_sub(self.config.integration_steps())..end;
        let exposure = TrueExposure { steps, gain: gain.green_gain };
        self.flash.start_frame(&self.registers);
        let bad = config.geometry != self.config.geometry;
        self.masked = bad && !self.registers.bit(RESET, 8);
        (self.config, self.row, self.rows) = (config, 0, config.frame_rows());
        if !self.masked {
            array.expose();
            array.integrate(Some(exposure));
        }
    }

    fn outputs_driven(&self) -> bool {
        let floated_by_standby = self.standby_pin && !self.registers.bit(RESET, 6);
        !(self.serial_mode || self.registers.bit(RESET, 4) || floated_by_standby)
    }

    fn is_stopped(&self) -> bool {
        let by_pin = self.standby_pin && !self.registers.bit(RESET, 7);
        by_pin || self.registers.bit(RESET, 2) || self.registers.bit(RESET, 0)
    }

    /// Each pixel period of the current row: whether it is in a frame, in a row, and its value.
    fn periods(&self, array: &Array) -> Vec<(bool, bool, u16)> {
        let geometry = &self.config.geometry;
        let (width, height) = (geometry.columns.lines(), geometry.rows.lines());
        let index = self.row.checked_sub(LEAD_ROWS).filter(|&row| row < height && !self.masked);
        let (in_frame, last) = (index.is_some(), index == height.checked_sub(1));

        let marker = START_OF_FRAME.map(|word| if index == Some(0) { word } else { 0 });
        let sample = |(x, y)| match array.sample(x, y) {
            sample if array.shows_light() => self.config.tint(sample, x, y),
            sample => sample,
        };
        let pixel = |column| index.and_then(|row| geometry.source(column, row));
        let pixels = (0..width).map(|column| pixel(column).map_or(0, sample));
        let extra = if self.row + 1 == self.rows { self.config.extra_delay } else { 0 };
        let rest = geometry.horizontal_blanking - 2 * FRAME_EDGE + extra;

        let mut periods: Vec<_> = marker.map(|word| (in_frame, false, word)).into();
        periods.extend(pixels.map(|value| (in_frame, true, value)));
        periods.extend(repeat_n((in_frame, false, 0), FRAME_EDGE as usize));
        periods.extend(repeat_n((in_frame && !last, false, 0), rest as usize));
        periods
    }
}

impl Core for V012 {
    fn reset(&mut self) {
        *self = Self::new(self.part, self.serial_mode);
    }

    fn sense(&mut self, _: Inputs, inputs: Inputs, _: u64) {
        self.standby_pin = inputs.standby;
    }

    fn take_restart(&mut self) -> bool {
        std::mem::take(&mut self.restarted)
    }

    fn lay(&mut self, tape: &mut Tape, array: &mut Array) {
        if self.is_stopped() {
            // Standby ends the frame after the current row; waking up restarts.
            self.restart();
            self.restarted = false;
            array.end_readout();
            let pixclk = [self.outputs_driven(); 2];
            return tape.lay_steps(repeat_n(Outputs { pixclk, ..Outputs::OFF }, 16));
        }
        if self.row >= self.rows {
            self.start_frame(tape.now(), array);
        }
        match self.row.checked_sub(LEAD_ROWS) {
            Some(row) if row == self.config.geometry.rows.lines() => array.end_readout(),
            Some(0) if !self.masked => array.begin_readout(),
            _ => {}
        }
        let periods = self.periods(array);
        let lit =
            self.flash.high_for(self.row, periods.len() as u32, &self.config, &self.registers);
        let periods = periods.into_iter().zip((0..).map(|period| period < lit));
        self.row += 1;

        if self.serial_mode {
            return tape.lay_steps(periods.flat_map(|((in_frame, in_row, word), flash)| {
                let pins = Outputs { in_picture: in_frame && in_row, flash, ..Outputs::OFF };
                [packet(word) & 0x3F, packet(word) >> 6].map(|serial| Outputs { serial, ..pins })
            }));
        }
        let (driven, form) = (self.outputs_driven(), config::line_valid_form(&self.registers));
        tape.set_clock(self.config.pixel_clock(&self.registers, driven));
        tape.lay(periods.map(|((in_frame, in_row, value), flash)| Outputs {
            flash: driven && flash,
            frame_valid: driven && in_frame,
            line_valid: driven && line_valid(form, in_frame, in_row),
            dout: if driven && in_row { value } else { 0 },
            in_picture: in_frame && in_row,
            ..Outputs::OFF
        }));
    }
}

impl RegisterSpace for V012 {
    const ADDRESSING: Addressing = Addressing::Words { bytewise: 0xF1 };

    fn bus_address(&self) -> Option<u8> {
        Some(if self.registers.get(RESET) & TOGGLE_SADDR == 0 { 0xBA } else { 0x90 })
    }

    /// The other pages belong to a chip around this sensor, and hold nothing here.
    fn read(&self, register: u16) -> u16 {
        let reachable = register == PAGE || self.registers.field(PAGE, 2, 0) == 0;
        if reachable { self.registers.get(register) } else { 0 }
    }

    fn write(&mut self, register: u16, mut value: u16) {
        if register != PAGE && self.registers.field(PAGE, 2, 0) != 0 {
            return;
        }
        if register == RESET && self.standby_pin {
            value = value & !TOGGLE_SADDR | self.registers.get(RESET) & TOGGLE_SADDR;
        }
        self.registers.write(register, value);
        for (own, copy) in ENABLES {
            let (from, other, to) = match register {
                FLASH_CONTROL => (own, CONTEXT_CONTROL, copy),
                CONTEXT_CONTROL => (copy, FLASH_CONTROL, own),
                _ => break,
            };
            self.registers
                .set(other, self.registers.get(other) & !(1 << to) | (value >> from & 1) << to);
        }
        match register {
            RESET if value & 1 != 0 => {
                self.registers = Registers::new(self.part);
                self.registers.set(RESET, self.registers.get(RESET) | 1);
                self.restart();
            }
            RESET if value & 2 != 0 => self.restart(),
            GLOBAL_GAIN => (0x2B..=0x2E).for_each(|colour| self.registers.set(colour, value)),
            CONTEXT_CONTROL if value & 0x8000 != 0 => self.restart(),
            _ => {}
        }
    }
}
