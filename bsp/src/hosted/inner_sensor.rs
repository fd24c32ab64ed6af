//! The self-test's sensor: the model inside the FPGA, in place of the connector.
//!
//! ```text
//! clock          pins ── levels ──┐        ┌── answers ── sda, led_out
//! sensor_clock                    model ───┴── word
//! link_clock                                     └── dout and the sync lines, or payload
//! ```
//!
//! `link_clock` rises as `sensor_clock` falls, once for each word. So a word is taken half a clock
//! from any change, as it is at a real sensor's pins. A serial link has no serializer here: its
//! packets arrive whole, as from a deserializer chip.

use mt9v_hdl::crossing::Synchronizer;
use mt9v_hdl::sensor_model::SensorModel;
use mt9v_hdl::{PlainBlock, with_defaults};
use mt9v_sensors::{BusFormat, Setup};
use rust_hdl::prelude::*;

#[derive(PlainBlock)]
pub(super) struct InnerSensor {
    /// The system clock, and that of the next eight ports.
    pub clock: Signal<In, Clock>,
    pub scl_low: Signal<In, Bit>,
    pub sda_low: Signal<In, Bit>,
    pub reset_bar: Signal<In, Bit>,
    pub standby: Signal<In, Bit>,
    pub exposure: Signal<In, Bit>,
    /// The levels on the bus.
    pub scl: Signal<Out, Bit>,
    pub sda: Signal<Out, Bit>,
    pub led_out: Signal<Out, Bit>,
    /// The model's master clock.
    pub sensor_clock: Signal<In, Clock>,
    /// The clock of the ports below.
    pub link_clock: Signal<Out, Clock>,
    pub frame_valid: Signal<Out, Bit>,
    pub line_valid: Signal<Out, Bit>,
    pub dout: Signal<Out, Bits<10>>,
    pub payload: Signal<Out, Bits<16>>,
    pub payload_locked: Signal<Out, Bit>,

    model: SensorModel,
    /// From bit 0: SCL, SDA, RESET_BAR, STANDBY and EXPOSURE.
    levels: DFF<Bits<5>>,
    /// Bit 0 pulls SDA low, and bit 1 is LED_OUT.
    answers: DFF<Bits<2>>,
    answers_sync: Synchronizer<2>,
    /// FRAME_VALID and LINE_VALID above DOUT; or a payload, and in bit 16 that its packet was whole.
    word: DFF<Bits<17>>,
    word_sync: Synchronizer<17>,
    packet: Signal<Local, Bits<18>>,
    is_whole: Signal<Local, Bit>,
    first_half: DFF<Bits<6>>,
    in_first_half: DFF<Bit>,
    divider: DFF<Bit>,
    link: Signal<Local, Clock>,
    is_serial: Constant<Bit>,
    /// A word lasts two master clocks. A packet then comes in halves.
    is_slow: Constant<Bit>,
    start_and_stop: Constant<Bits<18>>,
}

impl InnerSensor {
    pub(super) fn new(setup: &Setup) -> Self {
        let (wire, output) = (setup.wire(), setup.output());
        let is_slow = output.timing.pixel_hz < output.timing.master_hz
            || output.bus_format == Some(BusFormat::Bayer10);
        let start_and_stop = wire.packet_bits().map_or(0u32, |bits| 1 | 1 << (bits - 1));
        with_defaults!(InnerSensor {
            model: SensorModel::new(setup),
            is_serial: Constant::new(wire.is_serial()),
            is_slow: Constant::new(is_slow),
            start_and_stop: Constant::new(start_and_stop.to_bits()),
        })
    }
}

impl Logic for InnerSensor {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, levels, answers_sync);
        dff_setup!(self, sensor_clock, answers, word, first_half, in_first_half);
        self.levels.d.next = bits::<5>(0)
            .replace_bit(0, !self.scl_low.val())
            .replace_bit(1, !self.sda_low.val() & !self.answers_sync.sig_out.val().get_bit(0))
            .replace_bit(2, self.reset_bar.val())
            .replace_bit(3, self.standby.val())
            .replace_bit(4, self.exposure.val());
        self.scl.next = self.levels.q.val().get_bit(0);
        self.sda.next = self.levels.q.val().get_bit(1);
        self.model.sysclk.next = self.sensor_clock.val();
        self.model.serial_clock.next = self.sensor_clock.val();
        self.model.scl.next = self.scl.val();
        self.model.sda.next = self.sda.val();
        self.model.reset_bar.next = self.levels.q.val().get_bit(2);
        self.model.standby.next = self.levels.q.val().get_bit(3);
        self.model.exposure.next = self.levels.q.val().get_bit(4);
        self.answers.d.next = bits::<2>(0)
            .replace_bit(0, self.model.sda_low.val())
            .replace_bit(1, self.model.led_out.val());
        self.answers_sync.sig_in.next = self.answers.q.val();
        self.led_out.next = self.answers_sync.sig_out.val().get_bit(1);

        self.packet.next = self.model.packet.val();
        self.first_half.d.next = self.model.packet.val().get_bits::<6>(0);
        if self.is_slow.val() {
            self.packet.next =
                (self.model.packet.val() << 6) | bit_cast::<18, 6>(self.first_half.q.val());
        }
        self.is_whole.next = (self.packet.val() & self.start_and_stop.val()) == 1;
        // In the blanking only a packet's own two halves look whole, which puts this in step.
        self.in_first_half.d.next =
            self.is_slow.val() & self.is_whole.val() & !self.in_first_half.q.val();
        if !self.is_serial.val() {
            self.word.d.next = bit_cast::<17, 10>(self.model.dout.val())
                .replace_bit(10, self.model.line_valid.val())
                .replace_bit(11, self.model.frame_valid.val());
        } else if !self.in_first_half.q.val() {
            self.word.d.next =
                self.packet.val().get_bits::<17>(1).replace_bit(16, self.is_whole.val());
        }

        self.divider.clock.next = !self.sensor_clock.val();
        self.divider.d.next = !self.divider.q.val();
        if self.is_slow.val() {
            self.link.next = self.divider.q.val().into();
        } else {
            self.link.next = !self.sensor_clock.val();
        }
        self.link_clock.next = self.link.val();
        self.word_sync.clock.next = self.link.val();
        self.word_sync.sig_in.next = self.word.q.val();
        self.dout.next = self.word_sync.sig_out.val().get_bits::<10>(0);
        self.line_valid.next = self.word_sync.sig_out.val().get_bit(10);
        self.frame_valid.next = self.word_sync.sig_out.val().get_bit(11);
        self.payload.next = self.word_sync.sig_out.val().get_bits::<16>(0);
        self.payload_locked.next = self.word_sync.sig_out.val().get_bit(16);
    }
}
