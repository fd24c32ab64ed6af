//! Keeps a copy of the sensor's registers that the stamps depend on: what the bring-up leaves in
//! them, and then what the user writes.

use mt9v_sensors::Shutter;
use rust_hdl::prelude::*;

use crate::LazyBlock;
use crate::fixed::Setting;

const COPIES: usize = 11;

#[derive(LazyBlock, Default)]
pub(super) struct Mirror {
    pub(super) clock: Signal<In, Clock>,
    /// The program runs, and puts the sensor back as it was set up.
    pub(super) reset: Signal<In, Bit>,
    /// For one clock: the sensor has taken `data` for `register`.
    pub(super) has_written: Signal<In, Bit>,
    pub(super) register: Signal<In, Bits<8>>,
    pub(super) data: Signal<In, Bits<16>>,

    pub(super) led_control: Signal<Out, Bits<2>>,
    /// These two are of the context that the sensor is in, or is about to be in.
    pub(super) gain: Signal<Out, Bits<16>>,
    pub(super) gain_is_automatic: Signal<Out, Bit>,
    /// These five are of the context that it starts in.
    pub(super) exposure_is_automatic: Signal<Out, Bit>,
    pub(super) rows: Signal<Out, Bits<16>>,
    pub(super) fine: Signal<Out, Bits<12>>,
    pub(super) width: Signal<Out, Bits<12>>,
    pub(super) blanking: Signal<Out, Bits<12>>,
    /// With `has_written`: the write was to one of the copies.
    pub(super) is_changed: Signal<Out, Bit>,
    /// With `has_written`: `rows` gets another value.
    pub(super) rows_change: Signal<Out, Bit>,
    /// The next frame may not be timed as the copies say.
    pub(super) is_retimed: Signal<Out, Bit>,

    copies: [DFF<Bits<16>>; COPIES],
    /// The user has written to a register of which only the first value is known.
    is_lost: DFF<Bit>,
    /// A bit for each copy that is being written.
    hits: Signal<Local, Bits<COPIES>>,
    restarts: Signal<Local, Bit>,
    registers: [Setting<Bits<8>>; COPIES],
    masks: [Setting<Bits<16>>; COPIES],
    first_values: [Setting<Bits<16>>; COPIES],
    common_gain: Setting<Bits<8>>,
    restart: Setting<Bits<8>>,
    fixed: Vec<Setting<Bits<8>>>,
}

impl Mirror {
    pub(super) fn new(shutter: &Shutter) -> Self {
        let Shutter { gain: [gain_a, gain_b], automatic_gain: [auto_a, auto_b], .. } = *shutter;
        let Shutter { led_control, automatic_exposure, rows, fine, width, blanking, .. } = *shutter;
        #[rustfmt::skip]
        let copies = [
            gain_a, gain_b, auto_a, auto_b, led_control, automatic_exposure, rows,
            fine, width, blanking, shutter.context,
        ];
        let address = |register: u16| Setting::new((register as u8).to_bits());
        Self {
            registers: copies.map(|bits| address(bits.register)),
            masks: copies.map(|bits| Setting::new(bits.mask.to_bits())),
            first_values: copies.map(|bits| Setting::new(bits.value.to_bits())),
            common_gain: address(shutter.common_gain),
            restart: address(shutter.restart),
            fixed: shutter.fixed.iter().copied().map(address).collect(),
            ..Self::default()
        }
    }
}

impl Logic for Mirror {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, is_lost);
        self.hits.next = 0.into();
        for i in 0..COPIES {
            self.hits.next = self.hits.val().replace_bit(
                i,
                self.has_written.val()
                    & self.masks[i].val().any()
                    & (self.register.val() == self.registers[i].val()),
            );
        }
        if self.has_written.val() & (self.register.val() == self.common_gain.val()) {
            self.hits.next = self.hits.val() | 1;
        }
        for i in 0..COPIES {
            self.copies[i].clock.next = self.clock.val();
            self.copies[i].d.next = self.copies[i].q.val();
            if self.reset.val() {
                self.copies[i].d.next = self.first_values[i].val();
            } else if self.hits.val().get_bit(i) {
                self.copies[i].d.next = self.data.val() & self.masks[i].val();
            }
        }
        for i in 0..self.fixed.len() {
            if self.has_written.val() & (self.register.val() == self.fixed[i].val()) {
                self.is_lost.d.next = true;
            }
        }
        if self.reset.val() {
            self.is_lost.d.next = false;
        }

        // Copy 10 is the context; 0 to 3 are the two contexts' gains, and whether they are automatic.
        self.gain.next = self.copies[0].q.val();
        self.gain_is_automatic.next = self.copies[2].q.val().any();
        if self.copies[10].q.val().any() {
            self.gain.next = self.copies[1].q.val();
            self.gain_is_automatic.next = self.copies[3].q.val().any();
        }
        self.led_control.next = self.copies[4].q.val().get_bits::<2>(0);
        self.exposure_is_automatic.next = self.copies[5].q.val().any();
        self.rows.next = self.copies[6].q.val();
        self.fine.next = self.copies[7].q.val().get_bits::<12>(0);
        self.width.next = self.copies[8].q.val().get_bits::<12>(0);
        self.blanking.next = self.copies[9].q.val().get_bits::<12>(0);

        self.restarts.next = self.has_written.val() & (self.register.val() == self.restart.val());
        self.is_changed.next = self.hits.val().any();
        self.rows_change.next =
            self.hits.val().get_bit(6) & (self.data.val() != self.copies[6].q.val());
        self.is_retimed.next = self.hits.val().get_bits::<4>(7).any()
            | self.restarts.val()
            | self.is_lost.q.val()
            | (self.copies[10].q.val() != self.first_values[10].val());
    }
}
