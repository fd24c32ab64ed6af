//! The MT9V022, MT9V032 and MT9V034: which row comes when.

mod automatic;
mod config;
mod monitor;
mod rows;
mod serializer;
mod shutter;
mod stereo;
mod tone;

use std::collections::VecDeque;
use std::iter::repeat_n;

use mt9v_sensors::{Link, Scan, Sensor, Trigger};

use super::array::{Array, BGGR};
use super::chip::{Chip, Core};
use super::kind::{Kind, Order};
use super::model::Model;
use super::pins::{Inputs, Outputs};
use super::port::{Addressing, RegisterSpace};
use super::registers::Registers;
use super::tape::{PixelClock, Tape};
use config::{Build, Config, LEAD_ROWS};
use monitor::Monitor;
use rows::{FRAME_END_BLANKING, Row};
use serializer::{SINGLE_PACKET, STEREO_PACKET, Serializer, Word};
use shutter::Shutter;
use stereo::Stereo;

pub(super) const KIND: Kind = Kind {
    family: "v03x",
    power_up,
    steps_per_master_clock: 1,
    steps_per_system_clock: 1,
    has_early_edge: false,
};

fn power_up(order: &Order) -> Box<dyn Model> {
    let Order { part: sensor, images, wiring, .. } = *order;
    let chip = |images, wire_bits| {
        let address = if wiring.s_ctrl_adr1 { 0xB0 } else { 0x90 };
        let (dark_rows, has_led) = (wiring.dark_rows_from_short_blanking, !wiring.no_led_out);
        let build = Build { sensor, address, wire_bits, dark_rows, has_led };
        let array = Array::new(images, wiring.colour.then_some(BGGR)).lit(order);
        Chip::new(V03x::new(build), array, wire_bits, order.master_hz())
    };
    if order.link != Link::Stereo {
        return Box::new(chip(images.to_vec(), SINGLE_PACKET));
    }
    let masters = images.chunks(2).flat_map(<[_]>::first).cloned().collect();
    let slaves = images.chunks(2).flat_map(<[_]>::last).cloned().collect();
    let [master, slave] = [masters, slaves].map(|images| chip(images, STEREO_PACKET));
    Box::new(Stereo::new(master, slave, wiring.skew, wiring.pll_lock))
}

/// The clocks that vertical blanking lasts beyond its rows (Table 4).
const EXTRA_CLOCKS: u32 = 4;
/// From STLN_OUT to the row's P1, which puts the first pixel R0x05 + 4 clocks after the pulse.
const LINE_LATENCY: u64 = FRAME_END_BLANKING as u64 + 4;
/// How often a waiting sensor looks at its triggers. Shorter than `LINE_LATENCY`.
const IDLE_CLOCKS: u32 = 16;

const RESET: u16 = 0x0C;
const LOCK: u16 = 0xFE;
const STEREO_ERROR_CONTROL: u16 = 0xB7;
const STEREO_ERROR_FLAG: u16 = 0xB8;

/// A piece of the plan for a frame.
#[derive(Clone, Copy)]
enum Part {
    Row(Row),
    /// FRAME_VALID falls, and this many clocks pass. `last` is clear between two fields.
    Close {
        clocks: u32,
        last: bool,
    },
}

/// What the trigger pins have asked for.
#[derive(Default)]
struct Requests {
    is_exposing: bool,
    readout: bool,
    row_due: Option<u64>,
}

struct V03x {
    build: Build,
    registers: Registers,
    config: Config,
    shutter: Shutter,
    monitor: Monitor,
    inputs: Inputs,
    requests: Requests,
    plan: VecDeque<Part>,
    /// Clocks that the rows so far were short of, because they hold whole pixel periods.
    owed: i32,
    in_frame: bool,
    asleep: bool,
    restarted: bool,
    /// The plan is new, and the exposure that ends with it has no place in time yet.
    is_unscheduled: bool,
}

impl V03x {
    fn new(build: Build) -> Self {
        let mut registers = Registers::new(build.sensor);
        let config = Config::read(build, &registers);
        // The global shutter must expose a whole frame before there is one to read.
        let first_exposure = repeat_n(Part::BLANK, config.exposure_rows as usize);
        Self {
            shutter: Shutter::new(build, &mut registers),
            monitor: Monitor::default(),
            build,
            registers,
            config,
            inputs: Inputs::default(),
            requests: Requests::default(),
            plan: first_exposure.collect(),
            owed: 0,
            in_frame: false,
            asleep: false,
            restarted: false,
            is_unscheduled: false,
        }
    }

    fn serializer(&self) -> &Serializer {
        &self.config.serializer
    }

    fn latch(&mut self) {
        self.config = Config::read(self.build, &self.registers);
        self.shutter.latch(&self.config, &mut self.registers);
    }

    /// Abandons the frame, and begins the next one's vertical blanking.
    fn restart(&mut self) {
        self.latch();
        (self.requests, self.owed, self.in_frame) = (Requests::default(), 0, false);
        self.plan.clear();
        self.monitor = Monitor::default();
        let blank_rows = self.shutter.restart(&self.config, &mut self.registers);
        self.plan_blanking(blank_rows);
        self.is_unscheduled = true;
    }

    /// Whether the mode lets a frame start now.
    fn is_triggered(&mut self, now: u64) -> bool {
        match self.config.trigger {
            Trigger::Master | Trigger::Sequential => true,
            Trigger::Snapshot => self.requests.is_exposing && self.shutter.left(now).is_none(),
            Trigger::Slave => std::mem::take(&mut self.requests.readout),
        }
    }

    fn plan_frame(&mut self) {
        let config = self.config;
        let lines = config.rows.lines();
        let mut blanking = config.vertical_blanking.saturating_sub(config.rows.dark);
        let (mut readout_rows, mut clocks) = (lines, EXTRA_CLOCKS);
        match config.scan {
            Scan::Progressive => self.plan_field(LEAD_ROWS, 0..lines),
            Scan::SingleField => {
                readout_rows = lines / 2;
                self.plan_field(LEAD_ROWS, (0..readout_rows).map(|row| 2 * row));
            }
            Scan::Interlaced => {
                self.plan_field(LEAD_ROWS, (0..lines).step_by(2));
                self.plan.push_back(Part::Close { clocks: 0, last: false });
                self.plan_field(config.field_blanking, (1..lines).step_by(2));
                blanking = blanking.saturating_sub(config.field_blanking + config.rows.dark);
            }
        }
        // Table 5: a long exposure stretches the blanking.
        let exposure_rows = match config.trigger {
            Trigger::Master if config.automatic_exposure => None,
            Trigger::Master => {
                (config.exposure_rows + 2).checked_sub(readout_rows + config.vertical_blanking)
            }
            Trigger::Sequential => Some(self.shutter.rows(&config)),
            Trigger::Snapshot | Trigger::Slave => None,
        };
        if let Some(rows) = exposure_rows {
            blanking += rows;
            clocks += config.exposure_clocks;
        }
        self.plan.push_back(Part::Close { clocks, last: true });
        self.plan_blanking(blanking.saturating_sub(LEAD_ROWS));
        self.is_unscheduled = true;
    }

    /// A sensor that runs freely ends an exposure at each frame start, which is the plan's end.
    fn schedule(&mut self, now: u64) {
        let clocks = |part: &Part| match *part {
            Part::Row(_) => u64::from(self.config.row_clocks()),
            Part::Close { clocks, .. } => clocks.into(),
        };
        if !self.config.trigger.is_external() {
            let end = now + self.plan.iter().map(clocks).sum::<u64>();
            self.shutter.open_until(now..end, &self.config);
        }
    }

    fn plan_field(&mut self, blank_rows: u32, rows: impl Iterator<Item = u32>) {
        self.plan_blanking(blank_rows - 1);
        self.plan.push_back(Part::Row(Row::Blank { opens: true }));
        self.plan.extend(repeat_n(Part::Row(Row::Dark), self.config.rows.dark as usize));
        self.plan.extend(rows.map(|index| Part::Row(Row::Active(index))));
    }

    fn plan_blanking(&mut self, rows: u32) {
        self.plan.extend(repeat_n(Part::BLANK, rows as usize));
    }

    /// The whole pixel periods in `clocks`, and at least one. The difference is carried.
    fn periods(&mut self, clocks: u32) -> u32 {
        let (due, bin) = (self.owed + clocks as i32, self.config.columns.bin as i32);
        let periods = (due / bin).max(1);
        self.owed = due - periods * bin;
        periods as u32
    }

    fn set_clock(&self, tape: &mut Tape) {
        let inverted = self.config.signals.invert_pixel_clock != self.config.late_pixel_clock;
        tape.set_clock(PixelClock { inverted, ..PixelClock::centred(self.config.columns.bin) });
    }

    fn idle(&self, clocks: u32, tape: &mut Tape) {
        let pins = self.config.pins(self.in_frame, false, Word::Blank);
        tape.hold(pins, clocks.div_ceil(self.config.columns.bin));
    }

    /// In slave mode, the clocks to wait before looking again for the next row's pulse.
    fn wait_for_row(&mut self, now: u64) -> Option<u32> {
        match self.requests.row_due {
            _ if self.config.trigger != Trigger::Slave => None,
            None => Some(IDLE_CLOCKS),
            Some(due) if due > now => Some((due - now) as u32),
            Some(_) => self.requests.row_due.take().and(None),
        }
    }

    /// STANDBY is obeyed when a frame and its blanking are over. Says whether the sensor sleeps.
    fn sleeps(&mut self) -> bool {
        if self.asleep && !self.inputs.standby {
            self.restart();
        }
        self.asleep = self.inputs.standby && self.plan.is_empty();
        self.asleep
    }
}

impl Part {
    const BLANK: Self = Self::Row(Row::Blank { opens: false });
}

impl Core for V03x {
    fn reset(&mut self) {
        *self = Self::new(self.build);
    }

    fn sense(&mut self, before: Inputs, inputs: Inputs, now: u64) {
        self.inputs = inputs;
        let requests = &mut self.requests;
        if inputs.exposure && !before.exposure && !requests.is_exposing {
            let config = Config::read(self.build, &self.registers);
            requests.is_exposing = config.trigger.is_external();
            self.shutter.trigger(now, &config);
        }
        let is_slave = self.config.trigger == Trigger::Slave;
        if inputs.stfrm_out && !before.stfrm_out && is_slave && requests.is_exposing {
            (requests.readout, requests.is_exposing) = (true, false);
            self.shutter.close(now);
        }
        if inputs.stln_out && !before.stln_out && (requests.readout || !self.plan.is_empty()) {
            requests.row_due.get_or_insert(now + LINE_LATENCY);
        }
    }

    #[inline]
    fn led_out(&self, now: u64) -> bool {
        self.shutter.led_out(now)
    }

    fn take_restart(&mut self) -> bool {
        std::mem::take(&mut self.restarted)
    }

    fn lay(&mut self, tape: &mut Tape, array: &mut Array) {
        if self.sleeps() {
            return tape.lay_steps(repeat_n(Outputs::OFF, IDLE_CLOCKS as usize));
        }
        if self.plan.is_empty() && self.monitor.sleeps(tape.now(), self.build, &self.registers) {
            return tape.lay_steps(repeat_n(Outputs::OFF, IDLE_CLOCKS as usize));
        }
        if self.monitor.is_asleep() {
            self.restart();
        }
        if self.plan.is_empty() {
            if self.registers.take_changed() {
                self.latch();
            }
            if self.is_triggered(tape.now()) {
                self.shutter.start_frame(tape.now(), &self.config, &mut self.registers, array);
                self.monitor.count_frame(self.build, &self.registers);
                self.plan_frame();
            }
        }
        if std::mem::take(&mut self.is_unscheduled) {
            self.schedule(tape.now());
        }
        self.set_clock(tape);
        match self.plan.front().copied() {
            None => {
                let left = self.shutter.left(tape.now()).unwrap_or(u64::MAX);
                return self.idle(left.min(IDLE_CLOCKS.into()) as u32, tape);
            }
            Some(Part::Row(row)) => {
                if let Some(clocks) = self.wait_for_row(tape.now()) {
                    return self.idle(clocks, tape);
                }
                self.in_frame = !matches!(row, Row::Blank { .. });
                if self.in_frame {
                    array.begin_readout();
                }
                let periods = self.periods(self.config.row_clocks());
                self.config.lay_row(row, periods, tape, array);
            }
            Some(Part::Close { clocks, last }) => {
                self.in_frame = false;
                let periods = self.periods(clocks);
                tape.hold(self.config.pins(false, false, Word::FrameEnd), 1);
                tape.hold(self.config.pins(false, false, Word::Blank), periods - 1);
                if last {
                    array.end_readout();
                }
                if last && self.config.trigger != Trigger::Slave {
                    self.requests.is_exposing = false;
                }
            }
        }
        self.plan.pop_front();
    }
}

impl RegisterSpace for V03x {
    const ADDRESSING: Addressing = Addressing::Words { bytewise: 0xF0 };

    fn bus_address(&self) -> Option<u8> {
        (!self.asleep).then_some(self.build.address | u8::from(self.inputs.s_ctrl_adr) << 3)
    }

    fn read(&self, register: u16) -> u16 {
        self.registers.get(register)
    }

    fn write(&mut self, register: u16, value: u16) {
        let read_mode = register == 0x0D
            || (register == 0x0E && self.build.sensor.nearest() == Sensor::Mt9v034);
        match self.registers.get(LOCK) {
            0xDEAD if register != LOCK => return,
            0xDEAF if read_mode => return,
            _ => self.registers.write(register, value),
        }
        let soft_reset = register == RESET && value & 1 != 0;
        if soft_reset || (register == STEREO_ERROR_CONTROL && value & 4 != 0) {
            self.registers.set(STEREO_ERROR_FLAG, 0);
        }
        if register == RESET && value & 2 != 0 {
            self.shutter.reset_automatic();
        }
        if soft_reset {
            self.restart();
            self.restarted = true;
        }
    }
}
