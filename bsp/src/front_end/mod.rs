//! From a sensor's pins to the link side of a camera: clocks, pads, delay and SERDES.
//!
//! ```text
//! reference ─ PLL ─┬─ DDR register ──────────────────────────────────── the sensor's clock
//!                  └──────────┬──── or a second PLL ─────────────────── SHFT_CLKOUT
//! serial_p/n ─── delay ─── SERDES ─── trainer or oversampler ────────── serial_data
//! data, lock_n ────────────────────── deserializer input ────────────── payload
//! data, frame_valid, line_valid ─────────────────────────────────────── dout
//! ```
//!
//! Each vendor primitive comes from a [`Family`], as Verilog for synthesis and a model for simulation.
//! The models take a word of samples a clock from a [`Pair`], which holds the delay and the jitter.

mod clocks;
mod error;
mod options;
mod pads;
mod pair;
mod plan;
mod probe;
mod recovery;
mod self_test;
mod shift_clock;
mod system;

pub use clocks::ClockOutput;
pub use error::FrontEndError;
pub use options::{Edge, FrontEndOptions, WayIn};
pub use pads::SensorPads;
pub use pair::{Channel, Pair};
pub use plan::Plan;
pub use probe::{WireProbe, WireProbePort};
pub use system::SystemPll;

pub use crate::family::{Primitive, Primitives};

use mt9v_hdl::phy::DeserializerInput;
use mt9v_hdl::{ParameterError, PlainBlock, Ports, with_defaults};
use mt9v_sensors::Setup;
use rust_hdl::prelude::*;

use crate::family::{AnySerdes, ECP5, Family, SPARTAN6, SerdesOptions};
use clocks::{ClockInput, Pll, Uptime};
use recovery::Recovery;
use shift_clock::ShiftClock;

/// Everything between the pads and a `Camera<CHUNK>`, whose link side has the same names.
///
/// ```
/// use mt9v_bsp::front_end::{FrontEnd, FrontEndOptions, Primitives};
/// use mt9v_sensors::{Link, Sensor, Settings, Setup};
///
/// let setup = Setup::new(Sensor::Mt9v034, Link::Lvds10, &Settings::default(), None)?;
/// let front = FrontEnd::ecp5(25_000_000, &setup, &FrontEndOptions::default(), Primitives::Vendor)?;
/// assert_eq!(front.plan().link_clock_hz, 80_000_000);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(PlainBlock, Ports)]
pub struct FrontEnd<const CHUNK: usize> {
    /// To the sensor.
    pub pads: SensorPads,
    /// The PLL's input.
    pub reference: Signal<In, Clock>,
    /// The system clock.
    pub clock: Signal<In, Clock>,
    /// Synchronous to `clock`, active high. It resets the PLL too.
    pub reset: Signal<In, Bit>,
    /// On `clock`: the sensor's clock runs. A camera must stay in reset until then.
    pub ready: Signal<Out, Bit>,
    /// On `clock`: a trained input is at the centre of its eye.
    pub eye_trained: Signal<Out, Bit>,
    /// On `clock`: the eye's width in taps, or 0.
    pub eye_width: Signal<Out, Bits<8>>,
    /// The clock of everything below.
    pub link_clock: Signal<Out, Clock>,
    /// The receiver's lock.
    pub link_locked: Signal<In, Bit>,
    /// FRAME_VALID.
    pub frame_valid: Signal<Out, Bit>,
    /// LINE_VALID.
    pub line_valid: Signal<Out, Bit>,
    /// DOUT.
    pub dout: Signal<Out, Bits<10>>,
    /// The serial wire, first bit in bit 0.
    pub serial_data: Signal<Out, Bits<CHUNK>>,
    /// `serial_data` is new.
    pub serial_valid: Signal<Out, Bit>,
    /// A deserializer's payload.
    pub payload: Signal<Out, Bits<16>>,
    /// `payload` is new.
    pub payload_valid: Signal<Out, Bit>,
    /// The deserializer is locked.
    pub payload_locked: Signal<Out, Bit>,
    /// There is one on a trained input whose options ask for a recorder.
    pub probe: Vec<WireProbe>,
    pll: Primitive<Pll>,
    sensor_clock: Primitive<ClockOutput>,
    uptime: Uptime,
    is_self_test: Constant<Bit>,
    // Each of these holds one block or none.
    pixel_clock: Vec<Primitive<ClockInput>>,
    deserializer: Vec<DeserializerInput>,
    serdes: Vec<AnySerdes>,
    recovery: Vec<Recovery<CHUNK>>,
    shift: Vec<ShiftClock>,
    _plan: Plan,
}

impl FrontEnd<4> {
    /// [`new`](Self::new) for an ECP5.
    pub fn ecp5(
        reference_hz: u32,
        setup: &Setup,
        options: &FrontEndOptions,
        primitives: Primitives,
    ) -> Result<Self, FrontEndError> {
        Self::new(&ECP5, reference_hz, setup, options, primitives)
    }
}

impl FrontEnd<8> {
    /// [`new`](Self::new) for a Spartan-6.
    pub fn spartan6(
        reference_hz: u32,
        setup: &Setup,
        options: &FrontEndOptions,
        primitives: Primitives,
    ) -> Result<Self, FrontEndError> {
        Self::new(&SPARTAN6, reference_hz, setup, options, primitives)
    }
}

impl<const CHUNK: usize> FrontEnd<CHUNK> {
    /// For a family whose [`chunk`](Family::chunk) is `CHUNK`, with a PLL that is fed `reference_hz`.
    pub fn new(
        family: &'static Family,
        reference_hz: u32,
        setup: &Setup,
        options: &FrontEndOptions,
        primitives: Primitives,
    ) -> Result<Self, FrontEndError> {
        if CHUNK != family.chunk() {
            let rule = format!("{} on the {family}", family.chunk());
            return Err(ParameterError::new("CHUNK", CHUNK, rule).into());
        }
        let plan = Plan::new(family, reference_hz, setup, options)?;
        let (mut pixel_clock, mut deserializer) = (Vec::new(), Vec::new());
        let (mut serdes, mut recovery, mut shift) = (Vec::new(), Vec::new(), Vec::new());
        if let Some((input, dividers)) = plan.serial_input().zip(plan.serdes_dividers) {
            let ports = (input.serdes)(SerdesOptions {
                primitives,
                is_trained: plan.way_in == Some(WayIn::Trained),
                turn_taps: plan.taps_a_bit(plan.delay.tap_picoseconds),
                dividers,
            });
            serdes.push(AnySerdes { ports });
            recovery.push(Recovery::new(&plan)?);
            if plan.is_forwarded {
                shift.push(ShiftClock::new(family, &input.shift_clock, &dividers, primitives));
            }
        } else if !plan.is_self_test {
            pixel_clock.push(ClockInput::primitive(family, plan.invert_pixel_clock, primitives));
        }
        if plan.way_in == Some(WayIn::Deserializer) && !plan.is_self_test {
            deserializer.push(DeserializerInput::new(plan.packet_bits - 2, plan.polarity)?);
        }
        let mut pll = Pll::primitive(family, plan.dividers.as_ref(), primitives);
        pll.main_is_ticked = Constant::new(plan.is_self_test);
        Ok(with_defaults!(FrontEnd {
            probe: Vec::from_iter(plan.probed_taps().map(|_| WireProbe::default())),
            pll,
            is_self_test: Constant::new(plan.is_self_test),
            sensor_clock: ClockOutput::new(family, false, primitives),
            pixel_clock,
            deserializer,
            serdes,
            recovery,
            shift,
            _plan: plan,
        }))
    }

    /// The way in and the clocks that were chosen.
    pub fn plan(&self) -> &Plan {
        &self._plan
    }
}

impl<const CHUNK: usize> Logic for FrontEnd<CHUNK> {
    #[hdl_gen]
    fn update(&mut self) {
        self.pll.reference.next = self.reference.val();
        self.pll.reset.next = self.reset.val();
        self.pll.model_clock.next = self.pads.model_clock.val();
        self.sensor_clock.clock.next = self.pll.main_clock.val();
        self.pads.sensor_clock.next = self.sensor_clock.pad.val();

        self.uptime.clock.next = self.clock.val();
        self.uptime.reset.next = self.reset.val();
        self.uptime.locked.next = self.pll.locked.val();
        self.ready.next = self.uptime.is_up.val();

        self.frame_valid.next = self.pads.frame_valid.val();
        self.line_valid.next = self.pads.line_valid.val();
        self.dout.next = self.pads.data.val().get_bits::<10>(0);
        self.link_clock.next = self.pads.pixel_clock.val();
        if self.is_self_test.val() {
            self.link_clock.next = self.pll.main_clock.val();
        }
        for i in 0..self.pixel_clock.len() {
            self.pixel_clock[i].pad.next = self.pads.pixel_clock.val();
            self.link_clock.next = self.pixel_clock[i].clock.val();
        }

        self.payload.next = 0.into();
        self.payload_valid.next = false;
        self.payload_locked.next = false;
        for i in 0..self.deserializer.len() {
            self.deserializer[i].clock.next = self.pixel_clock[i].clock.val();
            self.deserializer[i].rout.next = self.pads.data.val();
            self.deserializer[i].lock_n.next = self.pads.lock_n.val();
            self.payload.next = self.deserializer[i].payload.val();
            self.payload_valid.next = true;
            self.payload_locked.next = self.deserializer[i].payload_locked.val();
        }

        self.serial_data.next = 0.into();
        self.serial_valid.next = false;
        self.eye_trained.next = false;
        self.eye_width.next = 0.into();
        self.pads.model_tap.next = 0.into();
        self.pll.phase_step.next = false;
        for i in 0..self.serdes.len() {
            self.serdes[i].ports.serial_p.next = self.pads.serial_p.val();
            self.serdes[i].ports.serial_n.next = self.pads.serial_n.val();
            self.serdes[i].ports.model_samples.next = self.pads.model_samples.val();
            self.serdes[i].ports.serdes_clock.next = self.pll.serdes_clock.val();
            self.serdes[i].ports.word_clock.next = self.pll.word_clock.val();
            self.serdes[i].ports.pll_locked.next = self.pll.locked.val();
            self.serdes[i].ports.clock.next = self.clock.val();
            self.serdes[i].ports.uptime.next = self.uptime.count.val();
            self.serdes[i].ports.phase_done.next = self.pll.phase_done.val();
            self.pll.phase_step.next = self.serdes[i].ports.phase_step.val();
            self.serdes[i].ports.delay_step.next = self.recovery[i].delay_step.val();
            self.serdes[i].ports.delay_rewind.next = self.recovery[i].delay_rewind.val();
            self.recovery[i].clock.next = self.clock.val();
            self.recovery[i].ready.next = self.uptime.is_up.val();
            self.recovery[i].link_clock.next = self.serdes[i].ports.link_clock.val();
            self.recovery[i].link_locked.next = self.link_locked.val();
            self.recovery[i].samples.next = self.serdes[i].ports.samples.val().get_bits::<CHUNK>(0);
            self.recovery[i].delay_busy.next = self.serdes[i].ports.delay_busy.val();
            self.pads.model_tap.next = self.serdes[i].ports.model_tap.val();
            self.link_clock.next = self.serdes[i].ports.link_clock.val();
            self.serial_data.next = self.recovery[i].serial_data.val();
            self.serial_valid.next = self.recovery[i].serial_valid.val();
            self.eye_trained.next = self.recovery[i].eye_trained.val();
            self.eye_width.next = self.recovery[i].eye_width.val();
        }

        for i in 0..self.probe.len() {
            WireProbe::link(&mut self.probe[i], &mut self.recovery[i].probe[i]);
        }

        for i in 0..self.shift.len() {
            self.shift[i].pad_p.next = self.pads.pixel_clock.val();
            self.shift[i].pad_n.next = self.pads.lock_n.val();
            self.shift[i].master_clock.next = self.pll.main_clock.val();
            self.shift[i].model_clock.next = self.pads.model_clock.val();
            self.shift[i].clock.next = self.clock.val();
            self.shift[i].reset.next = self.reset.val();
            self.shift[i].phase_step.next = self.serdes[i].ports.phase_step.val();
            self.pll.phase_step.next = false;
            self.serdes[i].ports.serdes_clock.next = self.shift[i].serdes_clock.val();
            self.serdes[i].ports.word_clock.next = self.shift[i].word_clock.val();
            self.serdes[i].ports.pll_locked.next = self.shift[i].locked.val();
            self.serdes[i].ports.uptime.next = self.shift[i].count.val();
            self.serdes[i].ports.phase_done.next = self.shift[i].phase_done.val();
            self.recovery[i].ready.next = self.shift[i].is_up.val();
        }
    }
}
