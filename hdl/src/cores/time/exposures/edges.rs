//! The edges of the pins that show an exposure, each as a pulse of one clock.

use mt9v_sensors::Shutter;
use rust_hdl::prelude::*;

use crate::LazyBlock;
use crate::crossing::Synchronizer;
use crate::fixed::Setting;

#[derive(LazyBlock, Default)]
pub(super) struct Edges {
    pub(super) clock: Signal<In, Clock>,
    /// From any clock.
    pub(super) led_out: Signal<In, Bit>,
    /// Bit 0: the sensor does not drive LED_OUT. Bit 1: it inverts it.
    pub(super) led_control: Signal<In, Bits<2>>,
    pub(super) exposure: Signal<In, Bit>,
    pub(super) stfrm_out: Signal<In, Bit>,
    pub(super) led_rises: Signal<Out, Bit>,
    pub(super) led_falls: Signal<Out, Bit>,
    pub(super) exposure_rises: Signal<Out, Bit>,
    pub(super) stfrm_rises: Signal<Out, Bit>,
    led_sync: Synchronizer<1>,
    led_before: DFF<Bit>,
    exposure_before: DFF<Bit>,
    stfrm_before: DFF<Bit>,
    led_changes: Signal<Local, Bit>,
    was_lit: Signal<Local, Bit>,
    has_led: Setting<Bit>,
}

impl Edges {
    pub(super) fn new(shutter: &Shutter) -> Self {
        Self { has_led: Setting::new(shutter.led_control.mask != 0), ..Self::default() }
    }
}

impl Logic for Edges {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, led_before, exposure_before, stfrm_before);
        clock!(self, clock, led_sync);
        self.led_sync.sig_in.next = self.led_out.val().into();
        self.led_before.d.next = self.led_sync.sig_out.val().any();
        self.led_changes.next = self.has_led.val()
            & !self.led_control.val().get_bit(0)
            & (self.led_sync.sig_out.val().any() != self.led_before.q.val());
        self.was_lit.next = self.led_before.q.val() != self.led_control.val().get_bit(1);
        self.led_rises.next = self.led_changes.val() & !self.was_lit.val();
        self.led_falls.next = self.led_changes.val() & self.was_lit.val();

        self.exposure_before.d.next = self.exposure.val();
        self.stfrm_before.d.next = self.stfrm_out.val();
        self.exposure_rises.next = self.exposure.val() & !self.exposure_before.q.val();
        self.stfrm_rises.next = self.stfrm_out.val() & !self.stfrm_before.q.val();
    }
}
