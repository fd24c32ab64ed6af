//! Notes each frame's first pixel as the camera offers it.
//!
//! ```text
//! led_falls  _/‾\______________________________________________
//! has_pixel  _____/‾‾‾‾‾‾‾‾\____________/‾‾‾‾‾‾‾‾\__/‾‾‾‾‾‾‾‾\__
//! closes     _______________/‾\___________________/‾\________/‾\
//!                  opens_lit             opens_unlit   late
//! ```
//!
//! A pixel is offered as soon as it has come, unless it had to wait in the FIFO behind the frame
//! before. Then it follows that frame's status with no pause, and is late by a time that nobody
//! knows. Such a frame gets no stamp.

use mt9v_sensors::Output;
use rust_hdl::prelude::*;

use crate::LazyBlock;
use crate::fixed::Setting;

#[derive(LazyBlock, Default)]
pub(super) struct Arrivals {
    pub(super) clock: Signal<In, Clock>,
    pub(super) reset: Signal<In, Bit>,
    /// The program has not ended yet.
    pub(super) is_waiting: Signal<In, Bit>,
    pub(super) has_pixel: Signal<In, Bit>,
    /// A frame's status is here.
    pub(super) closes: Signal<In, Bit>,
    pub(super) field: Signal<In, Bit>,
    pub(super) led_falls: Signal<In, Bit>,
    /// For one clock: the user has written to a register that the stamps depend on.
    pub(super) is_changed: Signal<In, Bit>,
    /// For one clock: a frame begins whose exposure LED_OUT has shown.
    pub(super) opens_lit: Signal<Out, Bit>,
    /// For one clock: another frame begins. A second field is no new frame.
    pub(super) opens_unlit: Signal<Out, Bit>,
    /// The open frame was not late, and there has been time to stamp it.
    pub(super) is_known: Signal<Out, Bit>,
    /// A write came between the last status and this frame. Only LED_OUT could tell on which side of
    /// the sensor's frame start.
    pub(super) is_in_doubt: Signal<Out, Bit>,

    in_frame: DFF<Bit>,
    /// Clocks since a frame began or ended, up to the top.
    pause: DFF<Bits<6>>,
    is_timely: DFF<Bit>,
    opens: DFF<Bit>,
    /// LED_OUT has fallen since the last frame began.
    is_lit: DFF<Bit>,
    awaits_second_field: DFF<Bit>,
    was_changed: DFF<Bit>,
    has_fields: Setting<Bit>,
}

impl Arrivals {
    pub(super) fn new(output: &Output) -> Self {
        Self { has_fields: Setting::new(output.second_field.is_some()), ..Self::default() }
    }
}

impl Logic for Arrivals {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, in_frame, pause, is_timely, opens, is_lit);
        dff_setup!(self, clock, awaits_second_field, was_changed);
        if !self.pause.q.val().all() {
            self.pause.d.next = self.pause.q.val() + 1;
        }
        self.opens.d.next = false;
        if self.has_pixel.val() & !self.in_frame.q.val() {
            self.in_frame.d.next = true;
            self.pause.d.next = 0.into();
            self.is_timely.d.next = self.pause.q.val().all();
            self.opens.d.next = self.pause.q.val().all();
        }
        if self.closes.val() & self.in_frame.q.val() {
            self.awaits_second_field.d.next = self.has_fields.val() & !self.field.val();
            self.was_changed.d.next = false;
        }
        if self.closes.val() | self.reset.val() {
            self.in_frame.d.next = false;
            self.pause.d.next = 0.into();
            self.is_timely.d.next = false;
            self.opens.d.next = false;
        }

        if self.led_falls.val() {
            self.is_lit.d.next = true;
        }
        if self.reset.val() | (self.opens.q.val() & !self.led_falls.val()) {
            self.is_lit.d.next = false;
        }
        if self.is_changed.val() & !self.in_frame.q.val() {
            self.was_changed.d.next = true;
        }
        if self.is_waiting.val() {
            self.awaits_second_field.d.next = false;
            self.was_changed.d.next = false;
        }

        self.opens_lit.next = self.opens.q.val() & self.is_lit.q.val();
        self.opens_unlit.next =
            self.opens.q.val() & !self.is_lit.q.val() & !self.awaits_second_field.q.val();
        self.is_known.next = self.is_timely.q.val() & self.pause.q.val().get_bits::<4>(2).any();
        self.is_in_doubt.next = self.was_changed.q.val();
    }
}
