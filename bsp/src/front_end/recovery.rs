//! Makes bits of a SERDES's samples, by training or by oversampling, and reports the eye.

use mt9v_hdl::crossing::Synchronizer;
use mt9v_hdl::phy::{EyeTrainer, Oversampler};
use mt9v_hdl::{ParameterError, PlainBlock};
use rust_hdl::prelude::*;

use super::options::WayIn;
use super::plan::Plan;
use super::probe::{TapHolder, WireProbe};

/// Holds one trainer or one oversampler.
#[derive(PlainBlock, Default)]
pub(super) struct Recovery<const CHUNK: usize> {
    pub(super) clock: Signal<In, Clock>,
    /// On `clock`: the SERDES runs.
    pub(super) ready: Signal<In, Bit>,
    pub(super) eye_trained: Signal<Out, Bit>,
    pub(super) eye_width: Signal<Out, Bits<8>>,
    /// The clock of everything below.
    pub(super) link_clock: Signal<In, Clock>,
    pub(super) link_locked: Signal<In, Bit>,
    pub(super) samples: Signal<In, Bits<CHUNK>>,
    pub(super) delay_step: Signal<Out, Bit>,
    pub(super) delay_rewind: Signal<Out, Bit>,
    pub(super) delay_busy: Signal<In, Bit>,
    pub(super) serial_data: Signal<Out, Bits<CHUNK>>,
    pub(super) serial_valid: Signal<Out, Bit>,
    pub(super) probe: Vec<WireProbe>,
    holder: Vec<TapHolder>,
    trainer: Vec<EyeTrainer<CHUNK>>,
    oversampler: Vec<Oversampler<CHUNK>>,
    link_ready: Synchronizer<1>,
    trained: Synchronizer<1>,
    /// The width is set many clocks before `trained` rises.
    width: Synchronizer<8>,
}

impl<const CHUNK: usize> Recovery<CHUNK> {
    pub(super) fn new(plan: &Plan) -> Result<Self, ParameterError> {
        let mut recovery = Self::default();
        if plan.way_in == Some(WayIn::Trained) {
            let [most_taps, fewest_taps] =
                plan.delay.tap_range_picoseconds.map(|tap| plan.taps_a_bit(tap));
            let trainer =
                EyeTrainer::new(plan.packet_bits, fewest_taps / 4..=most_taps, plan.polarity)?;
            recovery.trainer.push(trainer.with_turn(plan.taps_a_bit(plan.tap_picoseconds))?);
        } else {
            recovery.oversampler.push(Oversampler::new(plan.polarity)?);
        }
        if plan.probed_taps().is_some() {
            recovery.probe.push(WireProbe::default());
            recovery.holder.push(TapHolder::new(plan.polarity));
        }
        Ok(recovery)
    }
}

impl<const CHUNK: usize> Logic for Recovery<CHUNK> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, trained, width);
        self.link_ready.clock.next = self.link_clock.val();
        self.link_ready.sig_in.next = self.ready.val().into();
        self.trained.sig_in.next = 0.into();
        self.width.sig_in.next = 0.into();
        self.delay_step.next = false;
        self.delay_rewind.next = false;
        self.serial_data.next = 0.into();
        self.serial_valid.next = true;

        for i in 0..self.trainer.len() {
            self.trainer[i].clock.next = self.link_clock.val();
            self.trainer[i].reset.next = !self.link_ready.sig_out.val().any();
            self.trainer[i].samples.next = self.samples.val();
            self.trainer[i].link_locked.next = self.link_locked.val();
            self.trainer[i].delay_busy.next = self.delay_busy.val();
            self.delay_step.next = self.trainer[i].delay_step.val();
            self.delay_rewind.next = self.trainer[i].delay_rewind.val();
            self.serial_data.next = self.trainer[i].serial_data.val();
            self.trained.sig_in.next = self.trainer[i].trained.val().into();
            self.width.sig_in.next = self.trainer[i].eye_width.val();
        }
        for i in 0..self.holder.len() {
            self.holder[i].samples.next = bit_cast::<8, CHUNK>(self.samples.val());
            self.probe[i].bits.next = self.holder[i].bits.val();
            self.holder[i].clock.next = self.link_clock.val();
            self.holder[i].ready.next = self.link_ready.sig_out.val().any();
            self.holder[i].holds.next = self.probe[i].holds.val();
            self.holder[i].tap.next = self.probe[i].tap.val();
            self.holder[i].delay_busy.next = self.delay_busy.val();
            self.trainer[i].reset.next = self.holder[i].stops_trainer.val();
            if self.holder[i].is_holding.val() {
                self.delay_step.next = self.holder[i].delay_step.val();
                self.delay_rewind.next = self.holder[i].delay_rewind.val();
            }
        }
        for i in 0..self.oversampler.len() {
            self.oversampler[i].clock.next = self.link_clock.val();
            self.oversampler[i].reset.next = !self.link_ready.sig_out.val().any();
            self.oversampler[i].samples.next = self.samples.val();
            self.serial_data.next = self.oversampler[i].serial_data.val();
            self.serial_valid.next = self.oversampler[i].serial_valid.val();
        }

        // When the link's clock stops, the trainer cannot take its word back.
        self.eye_trained.next = self.trained.sig_out.val().any() & self.ready.val();
        self.eye_width.next = 0.into();
        if self.trained.sig_out.val().any() & self.ready.val() {
            self.eye_width.next = self.width.sig_out.val();
        }
    }
}
