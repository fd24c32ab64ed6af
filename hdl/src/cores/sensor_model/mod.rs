//! The core `sensor-model`: an image sensor at its pins, set up through I2C alone.
//!
//! ```text
//! scl, sda ── I2C slave ── registers ── raster ── scene ── encoder ─┬─ pixel bus ── pixclk, dout, …
//!                                                                   └─ packet ── serializer ── serial
//! ```
//!
//! The raster says which pixel is due, and the scene gives its value: from an image file, or from
//! a moving pattern. The model adds no noise, gain or exposure to it.
//!
//! The inputs may come from any clock. Each level of SCL must last four master clocks. `sda_low`
//! follows SCL after three clocks, and the other outputs follow their causes after five.

mod bench;
mod bus;
mod chip;
pub(crate) mod export;
mod image;
mod memory;
mod pixel_bus;
mod raster;
mod scene;
mod serializer;
mod v012;
mod v03x;
mod v138;

pub use image::SceneImage;

use mt9v_sensors::Setup;
use rust_hdl::prelude::*;

use self::chip::Chip;
use self::image::Film;
use self::pixel_bus::PixelBus;
use self::serializer::{ClockDivider, Serializer};
use crate::crossing::Synchronizer;
use crate::{Design, LazyBlock, ParameterError, Ports, with_defaults};

/// One sensor, or a stereo pair, on one link.
///
/// ```
/// use mt9v_hdl::sensor_model::SensorModel;
/// use mt9v_sensors::{Link, Sensor, Settings, Setup};
///
/// let setup = Setup::new(Sensor::Mt9v034, Link::Lvds10, &Settings::default(), None)?;
/// let design = SensorModel::design("my_sensor", &setup, &[])?;
/// assert_eq!(design.ports().last().unwrap().name, "serial");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(LazyBlock, Ports)]
pub struct SensorModel {
    /// The master clock: SYSCLK, CLKIN or EXTCLK.
    pub sysclk: Signal<In, Clock>,
    /// RESET_BAR: the hard reset, active low.
    pub reset_bar: Signal<In, Bit>,
    /// STANDBY.
    pub standby: Signal<In, Bit>,
    /// EXPOSURE: in snapshot mode, a rising edge starts a frame's exposure.
    pub exposure: Signal<In, Bit>,
    /// The level of SCL on the bus.
    pub scl: Signal<In, Bit>,
    /// The level of SDA on the bus.
    pub sda: Signal<In, Bit>,
    /// Pull SDA low; else release it.
    pub sda_low: Signal<Out, Bit>,
    /// LED_OUT: high during the exposure. It is 0 if the sensor has no such pin.
    pub led_out: Signal<Out, Bit>,
    /// PIXCLK.
    pub pixclk: Signal<Out, Clock>,
    /// FRAME_VALID.
    pub frame_valid: Signal<Out, Bit>,
    /// LINE_VALID.
    pub line_valid: Signal<Out, Bit>,
    /// DOUT; a byte is on the top 8 bits.
    pub dout: Signal<Out, Bits<10>>,
    /// A clock at the bit rate, in step with `sysclk` at any phase.
    pub serial_clock: Signal<In, Clock>,
    /// The serial pair. It changes as `serial_clock` rises, and is 0 while it is off.
    pub serial: Signal<Out, Bit>,
    /// The serial bits of this master clock, the first in bit 0.
    pub packet: Signal<Out, Bits<18>>,

    /// There is one where the sensor makes its master clock of the bit clock.
    divider: Vec<ClockDivider>,
    clock: Signal<Local, Clock>,
    wires: Synchronizer<2>,
    controls: Synchronizer<3>,
    /// A write takes two clocks to reach the raster. So must the pins, to keep their order with it.
    controls_later: DFF<Bits<3>>,
    controls_now: DFF<Bits<3>>,
    reset: Signal<Local, Bit>,
    chip: Chip,
    led: DFF<Bit>,
    bits: DFF<Bits<18>>,
    pixel_bus: Vec<PixelBus>,
    serializer: Vec<Serializer>,
}

impl SensorModel {
    /// The model with its pattern and no serializer, for use inside an FPGA. It needs only
    /// `sysclk`, and on a serial link gives a `packet` on each clock.
    ///
    /// Of `setup` it takes what no register sets: the sensor, the link, the bus address, whether it
    /// is the colour part, and the television standard at power-up.
    pub fn new(setup: &Setup) -> Self {
        Self::showing(setup, &[])
    }

    /// The model as a top level, with the pins of its link. With no `images` it shows the pattern.
    /// Otherwise its Verilog reads them from the files that [`Export`](crate::export::Export) writes.
    pub fn design(
        name: &str,
        setup: &Setup,
        images: &[SceneImage],
    ) -> Result<Design, ParameterError> {
        Ok(Self::at_pins(name, setup, &Film::for_each_side(name, setup, images)?))
    }

    fn showing(setup: &Setup, films: &[Film]) -> Self {
        let pixel_bus = Vec::from_iter((!setup.wire().is_serial()).then(PixelBus::default));
        with_defaults!(SensorModel { chip: Chip::new(setup, films), pixel_bus })
    }

    fn at_pins(name: &str, setup: &Setup, films: &[Film]) -> Design {
        let (wire, mut model) = (setup.wire(), Self::showing(setup, films));
        model.serializer.extend(wire.bits_per_master_clock().map(Serializer::new));
        let ratio = wire.input_clocks();
        model.divider.extend((ratio > 1).then(|| ClockDivider::new(ratio)));
        Design::new(name, model).without(|port| match port {
            "pixclk" | "frame_valid" | "line_valid" | "dout" => wire.is_serial(),
            "serial_clock" | "serial" => !wire.is_serial(),
            _ => port == "packet",
        })
    }
}

impl Logic for SensorModel {
    #[hdl_gen]
    fn update(&mut self) {
        self.clock.next = self.sysclk.val();
        for i in 0..self.divider.len() {
            self.divider[i].clock.next = self.serial_clock.val();
            self.clock.next = self.divider[i].divided.val();
        }
        dff_setup!(self, clock, controls_later, controls_now, led, bits);
        clock!(self, clock, wires, controls, chip);

        self.wires.sig_in.next = (bit_cast::<2, 1>(self.sda.val().into()) << 1)
            | bit_cast::<2, 1>(self.scl.val().into());
        self.chip.pins.scl.next = self.wires.sig_out.val().get_bit(0);
        self.chip.pins.sda.next = self.wires.sig_out.val().get_bit(1);
        self.sda_low.next = self.chip.pins.sda_low.val();

        // These registers start at 0, which is also the reset at power-up.
        self.controls.sig_in.next = (bit_cast::<3, 1>(self.exposure.val().into()) << 2)
            | (bit_cast::<3, 1>(self.standby.val().into()) << 1)
            | bit_cast::<3, 1>(self.reset_bar.val().into());
        self.controls_later.d.next = self.controls.sig_out.val();
        self.controls_now.d.next = self.controls_later.q.val();
        self.reset.next = !self.controls_now.q.val().get_bit(0);
        self.chip.pins.reset.next = self.reset.val();
        self.chip.pins.standby.next = self.controls_now.q.val().get_bit(1);
        self.chip.pins.exposure.next = self.controls_now.q.val().get_bit(2);

        // A register behind a pin is loaded once on each path: Icarus shows every load as an edge.
        if self.chip.pins.is_on.val() & !self.reset.val() {
            self.led.d.next = self.chip.pins.led.val();
            self.bits.d.next = self.chip.pins.packet.val();
        } else {
            self.led.d.next = false;
            self.bits.d.next = 0.into();
        }
        self.led_out.next = self.led.q.val();
        self.packet.next = self.bits.q.val();

        self.pixclk.next = false.into();
        self.frame_valid.next = false;
        self.line_valid.next = false;
        self.dout.next = 0.into();
        for i in 0..self.pixel_bus.len() {
            self.pixel_bus[i].clock.next = self.clock.val();
            self.pixel_bus[i].reset.next = self.reset.val();
            self.pixel_bus[i].is_on.next = self.chip.pins.is_on.val();
            self.pixel_bus[i].next_pixclk.next = self.chip.pins.pixclk.val();
            self.pixel_bus[i].next_frame_valid.next = self.chip.pins.frame_valid.val();
            self.pixel_bus[i].next_line_valid.next = self.chip.pins.line_valid.val();
            self.pixel_bus[i].next_dout.next = self.chip.pins.dout.val();
            self.pixclk.next = self.pixel_bus[i].pixclk.val().into();
            self.frame_valid.next = self.pixel_bus[i].frame_valid.val();
            self.line_valid.next = self.pixel_bus[i].line_valid.val();
            self.dout.next = self.pixel_bus[i].dout.val();
        }
        self.serial.next = false;
        for i in 0..self.serializer.len() {
            self.serializer[i].clock.next = self.clock.val();
            self.serializer[i].reset.next = self.reset.val();
            self.serializer[i].packet.next = self.bits.q.val();
            self.serializer[i].serial_clock.next = self.serial_clock.val();
            self.serial.next = self.serializer[i].serial.val();
        }
    }
}
