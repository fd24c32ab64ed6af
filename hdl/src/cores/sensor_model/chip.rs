//! The logic of one family of sensors, behind the pins that they all have.

use mt9v_sensors::{Sensor, Setup};
use rust_hdl::prelude::*;

use super::image::Film;
use super::v03x::V03x;
use super::v012::V012;
use super::v138::V138;
use crate::{LazyBlock, with_defaults};

/// The inputs on the master clock, and the outputs before their registers.
#[derive(LogicInterface, Default)]
pub(super) struct ChipPins {
    pub reset: Signal<In, Bit>,
    pub standby: Signal<In, Bit>,
    pub exposure: Signal<In, Bit>,
    pub scl: Signal<In, Bit>,
    pub sda: Signal<In, Bit>,
    pub sda_low: Signal<Out, Bit>,
    /// Otherwise the outputs below are not driven, and read 0.
    pub is_on: Signal<Out, Bit>,
    pub led: Signal<Out, Bit>,
    /// PIXCLK in the first half of this clock, in bit 0, and in the second.
    pub pixclk: Signal<Out, Bits<2>>,
    pub frame_valid: Signal<Out, Bit>,
    pub line_valid: Signal<Out, Bit>,
    pub dout: Signal<Out, Bits<10>>,
    pub packet: Signal<Out, Bits<18>>,
}

#[derive(LazyBlock, Default)]
pub(super) struct Chip {
    pub clock: Signal<In, Clock>,
    /// The inputs on `clock`, and the outputs before their registers.
    pub pins: ChipPins,
    v012: Vec<V012>,
    v03x: Vec<V03x>,
    v138: Vec<V138>,
}

impl Chip {
    /// `films` has one for each side, or none for the pattern.
    pub(super) fn new(setup: &Setup, films: &[Film]) -> Self {
        match setup.sensor() {
            Sensor::Mt9v012 => with_defaults!(Chip { v012: vec![V012::new(setup, films.first())] }),
            Sensor::Mt9v138 => with_defaults!(Chip { v138: vec![V138::new(setup, films.first())] }),
            _ => with_defaults!(Chip { v03x: vec![V03x::new(setup, films)] }),
        }
    }
}

impl Logic for Chip {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0..self.v012.len() {
            self.v012[i].clock.next = self.clock.val();
            ChipPins::link(&mut self.pins, &mut self.v012[i].pins);
        }
        for i in 0..self.v03x.len() {
            self.v03x[i].clock.next = self.clock.val();
            ChipPins::link(&mut self.pins, &mut self.v03x[i].pins);
        }
        for i in 0..self.v138.len() {
            self.v138[i].clock.next = self.clock.val();
            ChipPins::link(&mut self.pins, &mut self.v138[i].pins);
        }
    }
}
