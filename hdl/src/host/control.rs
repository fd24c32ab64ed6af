//! Carries out the host's commands, and gives it the status.

use rust_hdl::prelude::*;

use super::protocol::{MAGIC, STATUS};
use super::{CameraControl, CommandIn, Identity};
use crate::{LazyBlock, with_defaults};

#[derive(LazyBlock)]
pub(crate) struct Control {
    pub(crate) clock: Signal<In, Clock>,
    pub(crate) reset: Signal<In, Bit>,
    pub(crate) command: CommandIn,
    pub(crate) camera: CameraControl,
    pub(crate) stored: Signal<In, Bits<16>>,
    pub(crate) sent: Signal<In, Bits<16>>,
    pub(crate) dropped: Signal<In, Bits<16>>,
    /// The host wants more frames stored.
    pub(crate) wanted: Signal<Out, Bit>,
    pub(crate) send_until: Signal<Out, Bits<16>>,
    pub(crate) discard: Signal<Out, Bit>,
    pub(crate) status_index: Signal<In, Bits<4>>,
    pub(crate) status_word: Signal<Out, Bits<16>>,
    /// The operation that is carried out on this clock, or 0.
    pub(crate) operation: Signal<Out, Bits<8>>,
    /// The host has asked for frames of version 2.
    pub(crate) wants_notes: Signal<Out, Bit>,
    /// The request is for the camera itself, and not for the sensor.
    pub(crate) tells_camera: Signal<Out, Bit>,
    is_extended: Constant<Bit>,
    /// The status words that never change.
    opening: [Constant<Bits<16>>; 7],
    tag: DFF<Bits<8>>,
    /// A `Discard` has come since reset: the host's counts are ours.
    started: DFF<Bit>,
    discarding: DFF<Bit>,
    store_limit: DFF<Bits<16>>,
    send_limit: DFF<Bits<16>>,
    restart: DFF<Bit>,
    was_busy: DFF<Bit>,
    /// What the bring-up read last, which requests would overwrite in the sequencer.
    chip: DFF<Bits<16>>,
    requesting: DFF<Bit>,
    writing: DFF<Bit>,
    register: DFF<Bits<16>>,
    /// What to write, and then what was read.
    value: DFF<Bits<16>>,
    request_error: DFF<Bits<4>>,
    noting: DFF<Bit>,
    telling: DFF<Bit>,
    tells: Signal<Local, Bit>,
    flags: Signal<Local, Bits<16>>,
}

impl Control {
    pub(crate) fn new(identity: &Identity) -> Self {
        let opening = [
            MAGIC[0],
            MAGIC[1],
            STATUS,
            identity.format_word(),
            u16::from_le_bytes([identity.sensor, identity.link]),
            u16::from_le_bytes([identity.way_in, identity.tap_picoseconds]),
            identity.program_check,
        ];
        with_defaults!(Control {
            opening: opening.map(|word| Constant::new(word.to_bits())),
            is_extended: Constant::new(identity.is_extended)
        })
    }
}

impl Logic for Control {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, tag, started, discarding, store_limit, send_limit, restart);
        dff_setup!(
            self,
            clock,
            was_busy,
            chip,
            requesting,
            writing,
            register,
            value,
            request_error
        );
        dff_setup!(self, clock, noting, telling);

        self.operation.next = 0.into();
        if self.command.valid.val() & (self.command.code.val().get_bits::<8>(8) != self.tag.q.val())
        {
            self.tag.d.next = self.command.code.val().get_bits::<8>(8);
            self.operation.next = self.command.code.val().get_bits::<8>(0);
        }
        // The numbers are those of `protocol::Operation`.
        if self.operation.val() == 1 {
            self.started.d.next = true;
            self.noting.d.next = self.is_extended.val() & (self.command.first.val() == 2);
            self.discarding.d.next = true;
            self.store_limit.d.next = self.stored.val();
            self.send_limit.d.next = self.stored.val();
        }
        if (self.operation.val() == 2) & self.started.q.val() {
            self.discarding.d.next = false;
            self.store_limit.d.next = self.command.first.val();
            self.send_limit.d.next = self.command.second.val();
        }
        self.tells.next = self.is_extended.val() & (self.operation.val() == 8);
        if ((self.operation.val() == 3) | (self.operation.val() == 4) | self.tells.val())
            & !self.requesting.q.val()
        {
            self.requesting.d.next = true;
            self.writing.d.next = self.operation.val() != 3;
            self.telling.d.next = self.tells.val();
            self.register.d.next = self.command.first.val();
            self.value.d.next = self.command.second.val();
        }
        self.restart.d.next = self.operation.val() == 5;

        if self.requesting.q.val() & self.camera.request_ready.val() {
            self.requesting.d.next = false;
            self.value.d.next = self.camera.request_value.val();
            self.request_error.d.next = self.camera.request_error.val();
        }
        self.was_busy.d.next = self.camera.busy.val();
        if self.was_busy.q.val() {
            self.chip.d.next = self.camera.value.val();
        }
        if self.reset.val() {
            self.tag.d.next = 0.into();
            self.started.d.next = false;
            self.store_limit.d.next = 0.into();
            self.send_limit.d.next = 0.into();
            self.requesting.d.next = false;
        }

        // No frame is admitted on the clock on which `Discard` takes the count.
        self.wanted.next =
            (self.store_limit.q.val() != self.stored.val()) & (self.operation.val() != 1);
        self.send_until.next = self.send_limit.q.val();
        self.discard.next = self.discarding.q.val();
        self.wants_notes.next = self.noting.q.val();
        self.tells_camera.next = self.telling.q.val();
        self.camera.restart.next = self.restart.q.val();
        self.camera.request_valid.next = self.requesting.q.val();
        self.camera.request_write.next = self.writing.q.val();
        self.camera.request_register.next = self.register.q.val();
        self.camera.request_data.next = self.value.q.val();

        self.flags.next = (bit_cast::<16, 8>(self.tag.q.val()) << 8)
            .replace_bit(0, self.started.q.val())
            .replace_bit(1, self.camera.busy.val() | self.was_busy.q.val() | self.restart.q.val())
            .replace_bit(2, self.camera.done.val())
            .replace_bit(3, self.camera.locked.val())
            .replace_bit(4, self.requesting.q.val())
            .replace_bit(5, self.is_extended.val());
        match self.status_index.val().index() {
            0 => self.status_word.next = self.opening[0].val(),
            1 => self.status_word.next = self.opening[1].val(),
            2 => self.status_word.next = self.opening[2].val(),
            3 => self.status_word.next = self.opening[3].val(),
            4 => self.status_word.next = self.opening[4].val(),
            5 => self.status_word.next = self.opening[5].val(),
            6 => self.status_word.next = self.opening[6].val(),
            7 => self.status_word.next = self.flags.val(),
            8 => {
                self.status_word.next = (bit_cast::<16, 4>(self.camera.error.val()) << 12)
                    | bit_cast::<16, 12>(self.camera.step.val())
            }
            9 => self.status_word.next = self.chip.q.val(),
            10 => self.status_word.next = bit_cast::<16, 8>(self.camera.eye.val()),
            11 => self.status_word.next = bit_cast::<16, 4>(self.request_error.q.val()),
            12 => self.status_word.next = self.value.q.val(),
            13 => self.status_word.next = self.stored.val(),
            14 => self.status_word.next = self.sent.val(),
            _ => self.status_word.next = self.dropped.val(),
        }
    }
}
