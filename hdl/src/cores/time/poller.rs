//! Reads what automatic control has chosen, through the request port that it shares with the user.
//!
//! ```text
//! wants_gain     _/‾\___________________________
//! request_valid  ______/‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾\___    the user's
//! turn            none X gain     X user    X none
//! has_gain       _______________/‾\_____________    with the camera's request_value
//! ```
//!
//! The two take turns, so neither waits for more than one transfer of the other's.

use mt9v_sensors::Setup;
use rust_hdl::prelude::*;

use super::RequestOut;
use crate::LazyBlock;
use crate::fixed::Setting;
use crate::i2c::RequestPort;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Turn {
    Nobody,
    User,
    Gain,
    Rows,
}

#[derive(LazyBlock, Default)]
pub(super) struct Poller {
    pub(super) clock: Signal<In, Clock>,
    pub(super) reset: Signal<In, Bit>,
    /// The program has ended well.
    pub(super) is_running: Signal<In, Bit>,
    pub(super) request: RequestPort,
    pub(super) camera: RequestOut,
    /// Asks for a read that begins after this clock. One that is under way then gives no answer.
    pub(super) wants_gain: Signal<In, Bit>,
    pub(super) wants_rows: Signal<In, Bit>,
    /// For one clock: the answer is here.
    pub(super) has_gain: Signal<Out, Bit>,
    pub(super) has_rows: Signal<Out, Bit>,
    /// For one clock: the sensor has taken a write of the user's.
    pub(super) has_written: Signal<Out, Bit>,
    /// A stereo slave must leave the master's address, or both would answer.
    pub(super) master_alone: Signal<Out, Bit>,

    turn: DFF<Turn>,
    gain_is_due: DFF<Bit>,
    rows_are_due: DFF<Bit>,
    /// The last transfer was one of this block's.
    has_polled: DFF<Bit>,
    is_polling: Signal<Local, Bit>,
    succeeds: Signal<Local, Bit>,
    address: Setting<Bits<8>>,
    gain_register: Setting<Bits<16>>,
    rows_register: Setting<Bits<16>>,
    is_stereo: Setting<Bit>,
}

impl Poller {
    pub(super) fn new(setup: &Setup) -> Self {
        let (gain, rows) = setup.shutter().map_or((0, 0), |it| (it.gain_output, it.rows_output));
        Self {
            address: Setting::new(setup.device().address.to_bits()),
            gain_register: Setting::new(gain.to_bits()),
            rows_register: Setting::new(rows.to_bits()),
            is_stereo: Setting::new(setup.wire().is_stereo()),
            ..Self::default()
        }
    }
}

impl Logic for Poller {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, turn, gain_is_due, rows_are_due, has_polled);
        self.is_polling.next =
            (self.turn.q.val() == Turn::Gain) | (self.turn.q.val() == Turn::Rows);
        if self.turn.q.val() == Turn::Nobody {
            if self.request.valid.val() & (self.has_polled.q.val() | !self.is_running.val()) {
                self.turn.d.next = Turn::User;
            } else if self.gain_is_due.q.val() & self.is_running.val() {
                self.turn.d.next = Turn::Gain;
                self.gain_is_due.d.next = false;
            } else if self.rows_are_due.q.val() & self.is_running.val() {
                self.turn.d.next = Turn::Rows;
                self.rows_are_due.d.next = false;
            } else if self.request.valid.val() {
                self.turn.d.next = Turn::User;
            }
        } else if self.camera.ready.val() {
            self.turn.d.next = Turn::Nobody;
            self.has_polled.d.next = self.is_polling.val();
        }
        if self.reset.val() | !self.is_running.val() {
            self.gain_is_due.d.next = false;
            self.rows_are_due.d.next = false;
        }
        if self.wants_gain.val() {
            self.gain_is_due.d.next = true;
        }
        if self.wants_rows.val() {
            self.rows_are_due.d.next = true;
        }
        if self.reset.val() {
            self.turn.d.next = Turn::Nobody;
            self.has_polled.d.next = false;
        }

        self.camera.valid.next = self.turn.q.val() != Turn::Nobody;
        self.camera.write.next = self.request.write.val() & !self.is_polling.val();
        self.camera.wide.next = self.request.wide.val() & !self.is_polling.val();
        self.camera.data.next = self.request.data.val();
        self.camera.device.next = self.request.device.val();
        self.camera.register.next = self.request.register.val();
        if self.is_polling.val() {
            self.camera.device.next = self.address.val();
            self.camera.register.next = self.rows_register.val();
            if self.turn.q.val() == Turn::Gain {
                self.camera.register.next = self.gain_register.val();
            }
        }
        self.request.ready.next = self.camera.ready.val() & (self.turn.q.val() == Turn::User);
        self.request.error.next = self.camera.error.val();
        self.request.value.next = self.camera.value.val();
        // A program that has overtaken a read needs the address pin for itself.
        self.master_alone.next =
            self.is_stereo.val() & self.is_polling.val() & self.is_running.val();

        self.succeeds.next = self.camera.ready.val() & !self.camera.error.val().any();
        self.has_gain.next =
            self.succeeds.val() & (self.turn.q.val() == Turn::Gain) & !self.gain_is_due.q.val();
        self.has_rows.next =
            self.succeeds.val() & (self.turn.q.val() == Turn::Rows) & !self.rows_are_due.q.val();
        self.has_written.next = self.succeeds.val()
            & (self.turn.q.val() == Turn::User)
            & self.request.write.val()
            & (self.request.device.val().replace_bit(0, false) == self.address.val());
    }
}
