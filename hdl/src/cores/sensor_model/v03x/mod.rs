//! The MT9V022, MT9V032 and MT9V034, alone or as a stereo pair.
//!
//! A pair has no address pin here, and so cannot tell a broadcast from a write to the master. Both
//! sensors follow every write to the master's address, and are always in lockstep. The slave also
//! answers at its own address, 8 higher, where its registers only read back.

mod lvds;
mod mode;
mod shutter;
mod signals;
mod test_pattern;
mod timing;
mod window;

use mt9v_sensors::{Part, Sensor, Setup};
use rust_hdl::prelude::*;

use self::lvds::Lvds;
use self::signals::BusSignals;
use self::test_pattern::TestGenerator;
use self::timing::V03xTiming;
use super::bus::{Field, Registers, WritesOut};
use super::chip::ChipPins;
use super::image::Film;
use super::scene::Scene;
use crate::{LazyBlock, with_defaults};

fn is_v034(part: Part) -> bool {
    part.nearest() == Sensor::Mt9v034
}

/// A field of context A, and its place in an MT9V034's context B, which R0x07 bit 15 chooses.
fn in_context<const N: usize>(part: Part, a: (u16, u8), b: (u16, u8)) -> Field<N> {
    Field::with_twin(part, a, is_v034(part).then_some([b, (0x07, 15)]))
}

#[derive(LazyBlock)]
pub(super) struct V03x {
    pub clock: Signal<In, Clock>,
    pub pins: ChipPins,
    bus: Registers,
    slave_bus: Vec<Registers>,
    /// R0xFE.
    lock: Field<16>,
    /// For one clock after R0x0C bit 0 was set.
    soft_reset: DFF<Bit>,
    timing: V03xTiming,
    scenes: Vec<Scene>,
    test: TestGenerator,
    sample: Signal<Local, Bits<10>>,
    /// The last scene's.
    slave_sample: Signal<Local, Bits<10>>,
    is_read_mode: Signal<Local, Bit>,
    /// The link is one of these two.
    signals: Vec<BusSignals>,
    lvds: Vec<Lvds>,
    address: Constant<Bits<8>>,
    has_context_b: Constant<Bit>,
}

impl V03x {
    pub(super) fn new(setup: &Setup, films: &[Film]) -> Self {
        let (part, wire) = (setup.part(), setup.wire());
        let scene = |side| Scene::new(films.get(side as usize), side, false);
        with_defaults!(V03x {
            bus: Registers::new(part),
            slave_bus: Vec::from_iter(wire.is_stereo().then(|| Registers::new(part))),
            lock: Field::direct(part, (0xFE, 0)),
            timing: V03xTiming::new(part),
            test: TestGenerator::new(part),
            scenes: (0..wire.sides()).map(scene).collect(),
            signals: Vec::from_iter((!wire.is_serial()).then(|| BusSignals::new(part))),
            lvds: Vec::from_iter(wire.is_serial().then(|| Lvds::new(part, wire.is_stereo()))),
            address: Constant::new(setup.device().address.to_bits()),
            has_context_b: Constant::new(is_v034(part)),
        })
    }
}

impl Logic for V03x {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, soft_reset);
        clock!(self, clock, bus, lock, timing, test);
        WritesOut::join(&mut self.bus.writes, &mut self.lock.writes);
        WritesOut::join(&mut self.bus.writes, &mut self.timing.writes);
        WritesOut::join(&mut self.bus.writes, &mut self.test.writes);
        self.bus.reset.next = self.pins.reset.val();
        self.bus.restores.next = false;
        self.bus.latches.next = self.timing.latches.val();
        self.bus.scl.next = self.pins.scl.val();
        self.bus.sda.next = self.pins.sda.val();
        self.bus.answers.next =
            ((self.bus.heard.val() & 0xFE) == self.address.val()) & self.timing.is_awake.val();
        self.bus.shown.next = self.bus.stored.val();
        self.is_read_mode.next = (self.bus.writes.register.val() == 0x0D)
            | (self.has_context_b.val() & (self.bus.writes.register.val() == 0x0E));
        self.bus.is_locked.next = ((self.lock.value.val() == 0xDEAF) & self.is_read_mode.val())
            | ((self.lock.value.val() == 0xDEAD) & (self.bus.writes.register.val() != 0xFE));
        self.pins.sda_low.next = self.bus.sda_low.val();
        for i in 0..self.slave_bus.len() {
            self.slave_bus[i].clock.next = self.clock.val();
            self.slave_bus[i].reset.next = self.pins.reset.val();
            self.slave_bus[i].restores.next = false;
            self.slave_bus[i].latches.next = false;
            self.slave_bus[i].scl.next = self.pins.scl.val();
            self.slave_bus[i].sda.next = self.pins.sda.val();
            self.slave_bus[i].answers.next = self.timing.is_awake.val()
                & ((self.slave_bus[i].heard.val() == self.address.val())
                    | ((self.slave_bus[i].heard.val() & 0xFE) == (self.address.val() | 8)));
            self.slave_bus[i].shown.next = self.slave_bus[i].stored.val();
            self.slave_bus[i].is_locked.next = self.bus.is_locked.val();
            self.pins.sda_low.next = self.bus.sda_low.val() | self.slave_bus[i].sda_low.val();
        }

        self.soft_reset.d.next = self.bus.writes.valid.val()
            & (self.bus.writes.register.val() == 0x0C)
            & self.bus.writes.value.val().get_bit(0);
        self.timing.reset.next = self.pins.reset.val();
        self.timing.soft_reset.next = self.soft_reset.q.val();
        self.timing.standby.next = self.pins.standby.val();
        self.timing.exposure.next = self.pins.exposure.val();
        self.pins.is_on.next = self.timing.is_awake.val();
        self.pins.led.next = self.timing.led.val();

        for i in 0..self.scenes.len() {
            self.scenes[i].clock.next = self.clock.val();
            self.scenes[i].rewind.next = self.pins.reset.val() | self.soft_reset.q.val();
            self.scenes[i].turns.next = self.timing.picture_ends.val();
            self.scenes[i].reads.next = true;
            self.scenes[i].x.next = self.timing.x.val();
            self.scenes[i].y.next = self.timing.y.val();
            self.slave_sample.next = self.scenes[i].sample.val();
        }
        self.sample.next = self.scenes[0].sample.val();
        self.test.x.next = self.timing.x.val().get_bits::<10>(0);
        self.test.y.next = self.timing.y.val().get_bits::<10>(0);
        if self.test.is_on.val() {
            self.sample.next = self.test.sample.val();
            self.slave_sample.next = self.test.sample.val();
        }

        self.pins.pixclk.next = 0.into();
        self.pins.frame_valid.next = false;
        self.pins.line_valid.next = false;
        self.pins.dout.next = 0.into();
        for i in 0..self.signals.len() {
            self.signals[i].clock.next = self.clock.val();
            WritesOut::join(&mut self.bus.writes, &mut self.signals[i].writes);
            self.signals[i].in_frame.next = self.timing.in_frame.val();
            self.signals[i].in_width.next = self.timing.in_width.val();
            self.signals[i].sample.next = self.sample.val();
            self.pins.pixclk.next = self.signals[i].pixclk.val();
            self.pins.frame_valid.next = self.signals[i].frame_valid.val();
            self.pins.line_valid.next = self.signals[i].line_valid.val();
            self.pins.dout.next = self.signals[i].dout.val();
        }
        self.pins.packet.next = 0.into();
        for i in 0..self.lvds.len() {
            self.lvds[i].clock.next = self.clock.val();
            WritesOut::join(&mut self.bus.writes, &mut self.lvds[i].writes);
            self.lvds[i].word.next = self.timing.word.val();
            self.lvds[i].in_frame.next = self.timing.in_frame.val();
            self.lvds[i].sample.next = self.sample.val();
            self.lvds[i].slave_sample.next = self.slave_sample.val();
            self.pins.packet.next = self.lvds[i].packet.val();
        }
    }
}
