//! The LVDS packets (MT9V034 Tables 9 to 12): a start bit 1, the payload, and a stop bit 0.
//!
//! The values 0 to 3 are reserved, so a pixel below 4 is sent as 4. The datasheets do not say what
//! blanking carries: here it is 4 as well.

use mt9v_sensors::Part;
use rust_hdl::prelude::*;

use super::is_v034;
use crate::sensor_model::bus::{Field, Writes};
use crate::{LazyBlock, with_defaults};

/// What a packet carries.
#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
pub(super) enum Carries {
    Blank,
    Pixel,
    /// Either side of `FrameStart`, which in 10-bit packets gives 1023, 0, 1023.
    Guard,
    FrameStart,
    RowStart,
    RowEnd,
    FrameEnd,
}

#[derive(LazyBlock)]
pub(super) struct Lvds {
    pub clock: Signal<In, Clock>,
    pub writes: Writes,
    pub word: Signal<In, Carries>,
    pub in_frame: Signal<In, Bit>,
    pub sample: Signal<In, Bits<10>>,
    pub slave_sample: Signal<In, Bits<10>>,
    pub packet: Signal<Out, Bits<18>>,
    /// R0xB1 bit 0: the PLL is bypassed, and bit 1: LVDS is powered down.
    power: Field<2>,
    /// R0xB1 bit 3.
    square_wave: Field<1>,
    /// R0xB3 bit 4.
    driver_off: Field<1>,
    /// R0xB5.
    training: Field<1>,
    /// R0xB6.
    ten_bits: Field<1>,
    /// R0x07 bit 5.
    stereoscopy: Field<1>,
    is_wide: Signal<Local, Bit>,
    own: Signal<Local, Bits<10>>,
    slaves: Signal<Local, Bits<8>>,
    payload: Signal<Local, Bits<16>>,
    is_off: Signal<Local, Bit>,
    is_pair: Constant<Bit>,
    /// By its Table 12, an MT9V034 drives the pair whatever R0xB3 says.
    can_stop_driver: Constant<Bit>,
}

impl Lvds {
    pub(super) fn new(part: Part, is_pair: bool) -> Self {
        with_defaults!(Lvds {
            power: Field::shadowed(part, (0xB1, 0)),
            square_wave: Field::shadowed(part, (0xB1, 3)),
            driver_off: Field::shadowed(part, (0xB3, 4)),
            training: Field::shadowed(part, (0xB5, 0)),
            ten_bits: Field::shadowed(part, (0xB6, 0)),
            stereoscopy: Field::shadowed(part, (0x07, 5)),
            is_pair: Constant::new(is_pair),
            can_stop_driver: Constant::new(!is_v034(part)),
        })
    }
}

impl Logic for Lvds {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, power, square_wave, driver_off, training, ten_bits, stereoscopy);
        Writes::link(&mut self.writes, &mut self.power.writes);
        Writes::link(&mut self.writes, &mut self.square_wave.writes);
        Writes::link(&mut self.writes, &mut self.driver_off.writes);
        Writes::link(&mut self.writes, &mut self.training.writes);
        Writes::link(&mut self.writes, &mut self.ten_bits.writes);
        Writes::link(&mut self.writes, &mut self.stereoscopy.writes);

        self.is_wide.next = self.ten_bits.value.val().any() & !self.is_pair.val();
        self.own.next = 4.into();
        match self.word.val() {
            Carries::Pixel => {
                if self.is_wide.val() & (self.sample.val() >= 4) {
                    self.own.next = self.sample.val();
                } else if self.sample.val() >= 16 {
                    self.own.next = self.sample.val() >> 2;
                }
            }
            Carries::FrameStart => self.own.next = 0.into(),
            Carries::RowStart => self.own.next = 1.into(),
            Carries::RowEnd => self.own.next = 2.into(),
            Carries::FrameEnd => self.own.next = 3.into(),
            _ => {}
        }
        if self.is_wide.val() & (self.word.val() == Carries::Guard) {
            self.own.next = 1023.into();
        }
        self.slaves.next = self.own.val().get_bits::<8>(0);
        if self.word.val() == Carries::Pixel {
            self.slaves.next = 4.into();
            if self.slave_sample.val() >= 16 {
                self.slaves.next = self.slave_sample.val().get_bits::<8>(2);
            }
        }

        if self.training.value.val().any() {
            self.payload.next = 0.into();
        } else if self.is_pair.val() {
            self.payload.next = (bit_cast::<16, 8>(self.slaves.val()) << 8)
                | bit_cast::<16, 8>(self.own.val().get_bits::<8>(0));
        } else if self.is_wide.val() {
            self.payload.next = bit_cast::<16, 10>(self.own.val());
        } else {
            self.payload.next = (bit_cast::<16, 1>(self.in_frame.val().into()) << 9)
                | (bit_cast::<16, 1>((self.word.val() == Carries::Pixel).into()) << 8)
                | bit_cast::<16, 8>(self.own.val().get_bits::<8>(0));
        }

        // Only a stereo master has a clock to bypass its PLL with. And `serial_clock` has the rate
        // of one length of packet, so the other length cannot be sent.
        self.is_off.next = self.power.value.val().get_bit(1)
            | (self.can_stop_driver.val() & self.driver_off.value.val().any())
            | (!self.is_pair.val() & self.power.value.val().get_bit(0))
            | (self.stereoscopy.value.val().any() != self.is_pair.val());
        if self.is_off.val() {
            self.packet.next = 0.into();
        } else if !self.square_wave.value.val().any() {
            self.packet.next = (bit_cast::<18, 16>(self.payload.val()) << 1) | 1;
        } else if self.is_pair.val() {
            self.packet.next = 0x1_5555.into();
        } else {
            self.packet.next = 0x555.into();
        }
    }
}
