//! When an MT9V022, V032 or V034 exposes a frame, and with what gain.
//!
//! ```text
//! frame start  n                  n + 1              n + 2
//! FRAME_VALID  __/‾‾‾ n ‾‾‾\________/‾ n + 1 ‾\________/‾ n + 2
//! a write           ^
//! LED_OUT      \_______/‾‾ n + 1 ‾\_____________/n + 2\________    the first with the new exposure
//! ```
//!
//! That an exposure ends exactly at frame start is unconfirmed: it is in a lost figure.

use std::ops::Range;

use mt9v_sensors::{Sensor, Trigger};

use super::automatic::{Automatic, Reading};
use super::config::{Build, Config, LEAD_ROWS};
use crate::models::TrueExposure;
use crate::models::array::Array;
use crate::models::registers::Registers;

/// LED_OUT is low for at least so many clocks after a soft reset.
const RESTART_CLOCKS: u32 = 64;

const NEVER: Range<u64> = 0..0;

pub(super) struct Shutter {
    is_v034: bool,
    has_led: bool,
    /// The steps of the exposure that the next frame will have, and its rows.
    open: Range<u64>,
    open_rows: u32,
    /// LED_OUT's level outside those steps, and inside.
    led: [bool; 2],
    automatic: Automatic,
    /// The gain's register at the last frame start.
    earlier_gain: u32,
    is_stereo_slave: bool,
}

impl Shutter {
    pub(super) fn new(build: Build, registers: &mut Registers) -> Self {
        let is_v034 = build.sensor.nearest() == Sensor::Mt9v034;
        let mut shutter = Self {
            is_v034,
            has_led: build.has_led,
            open: NEVER,
            open_rows: 0,
            led: [false; 2],
            automatic: Automatic::new(is_v034),
            earlier_gain: registers.field(0x35, 6, 0),
            is_stereo_slave: false,
        };
        shutter.latch(&Config::read(build, registers), registers);
        shutter
    }

    /// Takes the shadowed registers.
    pub(super) fn latch(&mut self, config: &Config, registers: &mut Registers) {
        let (is_off, is_inverted) = (registers.bit(0x1B, 0), registers.bit(0x1B, 1));
        self.led = [is_inverted, !is_inverted].map(|level| level && self.has_led && !is_off);
        self.is_stereo_slave = registers.bit(0x07, 6);
        self.automatic.keep_within(longest_automatic(config), registers);
    }

    pub(super) fn reset_automatic(&mut self) {
        self.automatic = Automatic::new(self.is_v034);
    }

    #[inline]
    pub(super) fn led_out(&self, now: u64) -> bool {
        self.led[usize::from(self.open.contains(&now))]
    }

    /// The steps for which the exposure will go on, if it is under way.
    pub(super) fn left(&self, now: u64) -> Option<u64> {
        self.open.contains(&now).then(|| self.open.end - now)
    }

    /// The rows of an exposure that begins now. Two sensors never see quite the same light, so a
    /// stereo slave's automatic exposure is a row shorter.
    pub(super) fn rows(&self, config: &Config) -> u32 {
        match config.automatic_exposure {
            true => (self.automatic.rows - u32::from(self.is_stereo_slave)).max(1),
            false => config.exposure_rows,
        }
    }

    /// "Total Integration".
    fn clocks(&self, rows: u32, config: &Config) -> u32 {
        let row = config.row_clocks();
        rows * row + if self.is_v034 { config.exposure_clocks } else { row - 255 }
    }

    /// Abandons the exposure, and gives the blank rows until the first frame start.
    ///
    /// No datasheet says how that frame is exposed. Here a fixed exposure is waited for, and an
    /// automatic one is shortened to fit, so that a stereo pair starts in step.
    pub(super) fn restart(&mut self, config: &Config, registers: &mut Registers) -> u32 {
        (self.open, self.earlier_gain) = (NEVER, registers.field(0x35, 6, 0));
        self.automatic.forget();
        if config.trigger.is_external() {
            return 0;
        }
        let rows_for =
            |rows| (self.clocks(rows, config) + RESTART_CLOCKS).div_ceil(config.row_clocks());
        let least = if config.automatic_exposure { 1 } else { config.exposure_rows };
        let blank_rows = (config.vertical_blanking - LEAD_ROWS).max(rows_for(least));
        if config.automatic_exposure {
            self.automatic.keep_within(blank_rows - rows_for(0), registers);
        }
        blank_rows
    }

    /// Places the next frame's exposure at the end of `frame`.
    pub(super) fn open_until(&mut self, frame: Range<u64>, config: &Config) {
        self.open_rows = self.rows(config);
        let start = frame.end.saturating_sub(self.clocks(self.open_rows, config).into());
        self.open = start.max(frame.start)..frame.end;
    }

    /// EXPOSURE has risen.
    pub(super) fn trigger(&mut self, now: u64, config: &Config) {
        let rows = self.rows(config);
        (self.open, self.open_rows) = match config.trigger {
            Trigger::Snapshot => (now..now + u64::from(self.clocks(rows, config)), rows),
            Trigger::Slave => (now..u64::MAX, 0),
            Trigger::Master | Trigger::Sequential => return,
        };
    }

    /// Ends the exposure, if it has not ended.
    pub(super) fn close(&mut self, now: u64) {
        self.open.end = self.open.end.min(now);
    }

    /// Frame start: hands the exposure to the frame, and gives that its gain ("Gain Settings").
    pub(super) fn start_frame(
        &mut self,
        now: u64,
        config: &Config,
        registers: &mut Registers,
        array: &mut Array,
    ) {
        let in_b = self.is_v034 && registers.bit(0x07, 15);
        let written = registers.field(0x35 + u16::from(in_b), 6, 0);
        let earlier = std::mem::replace(&mut self.earlier_gain, written);
        let adapts_gain = registers.bit(0xAF, if in_b { 9 } else { 1 });
        let adapts_rows = config.automatic_exposure && config.trigger != Trigger::Slave;
        let fixed_rows = (!adapts_rows).then_some(config.exposure_rows);
        let fixed_gain = (!adapts_gain).then_some(if self.is_v034 { written } else { earlier });
        self.automatic.adapt(fixed_rows, fixed_gain, longest_automatic(config), registers);

        let sixteenths = fixed_gain.unwrap_or(self.automatic.gain);
        let sixteenths = if sixteenths < 32 { sixteenths } else { sixteenths & !1 };
        self.close(now);
        let steps = Some(std::mem::replace(&mut self.open, NEVER)).filter(|it| !it.is_empty());
        array.expose();
        array.integrate(
            steps.map(|steps| TrueExposure { steps, gain: f64::from(sixteenths) / 16.0 }),
        );

        if let Some(brightness) = array.brightness().filter(|_| adapts_gain || adapts_rows) {
            let rows = if self.open_rows == 0 { config.exposure_rows } else { self.open_rows };
            let reading = Reading { rows, gain: sixteenths, brightness };
            self.automatic.measure(reading, array.scene(), config, registers);
        }
    }
}

/// Automatic exposure never slows a sensor that exposes during its readout.
fn longest_automatic(config: &Config) -> u32 {
    match (config.automatic_exposure, config.trigger) {
        (false, _) => u32::MAX,
        (true, Trigger::Master) => config.exposure_rows.min(config.frame_rows() - 2),
        (true, _) => config.exposure_rows,
    }
}
