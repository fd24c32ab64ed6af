//! When a frame starts, and what each of its clocks carries (MT9V034 Figure 8 and Table 4).
//!
//! ```text
//! LED_OUT     ‾‾‾‾\_________________________________________/‾‾‾‾‾‾‾‾‾\____
//! FRAME_VALID ______________/‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾\__________
//! LINE_VALID  __________________/‾‾‾‾‾‾‾‾\_______/‾‾‾‾‾‾‾‾\________________
//!                 | 4 rows  |   | width  |23|    | width  |23 |       | frame start
//! LVDS                     0   1  pixels  2     1  pixels  2   3
//! ```
//!
//! At a frame's start its exposure ends, and the shadowed registers take effect. So the exposure
//! time that they then hold is that of the frame after it. The lengths that follow from them take
//! many sums, and so are ready only a clock later.

use mt9v_sensors::Part;
use rust_hdl::prelude::*;

use super::lvds::Carries;
use super::mode::ExposureMode;
use super::shutter::ShutterTimer;
use super::window::Window;
use crate::sensor_model::bus::{Field, Writes};
use crate::sensor_model::raster::{Raster, Stage};
use crate::{LazyBlock, with_defaults};

#[derive(LazyBlock)]
pub(super) struct V03xTiming {
    pub clock: Signal<In, Clock>,
    pub writes: Writes,
    pub reset: Signal<In, Bit>,
    pub soft_reset: Signal<In, Bit>,
    pub standby: Signal<In, Bit>,
    pub exposure: Signal<In, Bit>,
    pub is_awake: Signal<Out, Bit>,
    pub latches: Signal<Out, Bit>,
    pub led: Signal<Out, Bit>,
    pub in_frame: Signal<Out, Bit>,
    pub in_width: Signal<Out, Bit>,
    pub word: Signal<Out, Carries>,
    /// The next clock's place in the image.
    pub x: Signal<Out, Bits<12>>,
    pub y: Signal<Out, Bits<12>>,
    pub picture_ends: Signal<Out, Bit>,

    window: Window,
    mode: ExposureMode,
    /// R0x1B: bit 0 disables LED_OUT, and bit 1 inverts it.
    led_control: Field<2>,
    raster: Raster,
    /// In snapshot mode it times the exposure, and otherwise the wait for it.
    timer: ShutterTimer,
    was_awake: DFF<Bit>,
    was_restarted: DFF<Bit>,
    /// No frame has started, and no restart has come, since the reset.
    is_cold: DFF<Bit>,
    last_exposure: DFF<Bit>,
    was_triggered: DFF<Bit>,
    gap: DFF<Bits<12>>,
    rest_rows: DFF<Bits<16>>,
    first_rest_rows: DFF<Bits<16>>,
    /// The wait for an exposure begins, and began a clock ago.
    opens: Signal<Local, Bit>,
    opened: DFF<Bit>,
    triggers: Signal<Local, Bit>,
    is_triggered: Signal<Local, Bit>,
    may_start: Signal<Local, Bit>,
    advances: Signal<Local, Bit>,
    is_exposing: Signal<Local, Bit>,
    rows_to_start: Signal<Local, Bits<16>>,
    clocks_to_start: Signal<Local, Bits<12>>,
    clocks_left: Signal<Local, Bits<12>>,
}

impl V03xTiming {
    pub(super) fn new(part: Part) -> Self {
        with_defaults!(V03xTiming {
            window: Window::new(part),
            mode: ExposureMode::new(part),
            led_control: Field::shadowed(part, (0x1B, 0)),
        })
    }
}

impl Logic for V03xTiming {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, was_awake, was_restarted, is_cold, last_exposure, was_triggered);
        dff_setup!(self, clock, gap, rest_rows, first_rest_rows, opened);
        clock!(self, clock, window, mode, led_control, raster, timer);
        Writes::link(&mut self.writes, &mut self.window.writes);
        Writes::link(&mut self.writes, &mut self.mode.writes);
        Writes::link(&mut self.writes, &mut self.led_control.writes);

        self.mode.height.next = self.window.height.val();
        self.mode.row_length.next = self.window.row_length.val();
        self.mode.blank_rows.next = self.window.rest_rows.val();
        self.gap.d.next = self.mode.gap.val();
        self.rest_rows.d.next = self.mode.rest_rows.val();
        // The global shutter must expose a whole frame before there is one to read.
        self.first_rest_rows.d.next = self.mode.first_rest_rows.val();
        if self.is_cold.q.val() {
            self.first_rest_rows.d.next = self.mode.rows.val();
        }
        self.raster.lead.next = self.window.row_length.val() - self.window.width.val() - 23;
        self.raster.width.next = self.window.width.val();
        self.raster.row_length.next = self.window.row_length.val();
        self.raster.gap.next = self.gap.q.val();
        self.raster.lead_rows.next = 4.into();
        self.raster.height.next = self.window.height.val();
        self.raster.rest_rows.next = self.rest_rows.q.val();
        self.raster.first_rest_rows.next = 0.into();
        if self.mode.runs_freely.val() {
            self.raster.first_rest_rows.next = self.first_rest_rows.q.val();
        }

        // STANDBY is obeyed when a frame and its blanking are over.
        self.is_awake.next =
            !self.standby.val() | (self.was_awake.q.val() & !self.raster.at_start.val());
        self.was_awake.d.next = self.is_awake.val() | self.reset.val();
        self.raster.restart.next = self.reset.val() | self.soft_reset.val() | !self.is_awake.val();
        self.was_restarted.d.next = self.raster.restart.val();

        // Until the picture has ended, another edge of EXPOSURE is ignored.
        self.last_exposure.d.next = self.exposure.val();
        self.triggers.next =
            self.exposure.val() & !self.last_exposure.q.val() & !self.was_triggered.q.val();
        self.is_triggered.next = self.triggers.val() | self.was_triggered.q.val();
        self.was_triggered.d.next = self.is_triggered.val()
            & self.mode.is_snapshot.val()
            & !self.raster.restart.val()
            & !self.raster.picture_ends.val();

        self.opens.next = self.raster.at_start.val() | self.was_restarted.q.val();
        self.opened.d.next = self.opens.val();
        self.rows_to_start.next = self.window.height.val() + self.rest_rows.q.val() + 4;
        self.clocks_to_start.next = self.gap.q.val();
        if self.raster.is_fresh.val() {
            self.rows_to_start.next = self.first_rest_rows.q.val();
            self.clocks_to_start.next = 0.into();
        }
        self.timer.row_length.next = self.window.row_length.val();
        if self.mode.runs_freely.val() {
            self.timer.loads.next = self.opened.q.val();
            self.timer.rows.next = bit_cast::<17, 16>(self.rows_to_start.val())
                - bit_cast::<17, 16>(self.mode.rows.val());
            self.timer.clocks.next = bit_cast::<13, 12>(self.clocks_to_start.val())
                - bit_cast::<13, 12>(self.mode.clocks.val())
                - 1;
            self.is_exposing.next = !self.is_cold.q.val()
                & ((!self.opens.val() & self.timer.is_over.val())
                    | (self.was_restarted.q.val() & self.mode.exposes_at_once.val()));
            self.may_start.next = true;
        } else {
            self.timer.loads.next = self.triggers.val();
            self.timer.rows.next = bit_cast::<17, 16>(self.mode.rows.val());
            self.timer.clocks.next = bit_cast::<13, 12>(self.mode.clocks.val());
            self.is_exposing.next =
                self.mode.is_snapshot.val() & self.is_triggered.val() & !self.timer.is_over.val();
            self.may_start.next =
                self.mode.is_snapshot.val() & self.is_triggered.val() & self.timer.is_over.val();
        }
        self.led.next = (self.is_exposing.val() ^ self.led_control.value.val().get_bit(1))
            & !self.led_control.value.val().get_bit(0);
        self.advances.next = self.may_start.val() | !self.raster.at_start.val();
        self.raster.advance.next = self.advances.val();
        self.latches.next =
            self.raster.restart.val() | self.raster.frame_ends.val() | !self.advances.val();
        self.is_cold.d.next = self.reset.val() | (self.is_cold.q.val() & !self.latches.val());

        self.window.pixel.next = self.raster.pixel.val() + 1;
        self.window.row.next = self.raster.row.val().get_bits::<12>(0);
        self.x.next = self.window.x.val();
        self.y.next = self.window.y.val();
        self.in_frame.next = self.raster.stage.val() == Stage::Picture;
        self.in_width.next = self.raster.in_width.val();
        self.picture_ends.next = self.raster.picture_ends.val();

        self.clocks_left.next = self.window.row_length.val() - self.raster.column.val();
        self.word.next = Carries::Blank;
        if self.in_frame.val() {
            if self.in_width.val() {
                self.word.next = Carries::Pixel;
            } else if self.raster.pixel.val().all() {
                self.word.next = Carries::RowStart;
            } else if self.clocks_left.val() == 23 {
                self.word.next = Carries::RowEnd;
            }
        } else if (self.raster.stage.val() == Stage::Gap) & !self.raster.column.val().any() {
            self.word.next = Carries::FrameEnd;
        } else if (self.raster.stage.val() == Stage::Lead) & self.raster.in_last_row.val() {
            if self.clocks_left.val() == 2 {
                self.word.next = Carries::FrameStart;
            } else if self.clocks_left.val() < 4 {
                self.word.next = Carries::Guard;
            }
        }
    }
}
