//! Moves one byte a command over an I2C bus, as its only master.
//!
//! A bit, a start and a stop all take the same phases:
//!
//! ```text
//! phase        Hold  Setup   Rise   High   Edge
//! SCL         \_____________......./‾‾‾‾‾‾‾‾‾‾‾‾‾\    a slave may stretch Rise
//! SDA, bit    ======X======================            sampled at the end of High; no Edge
//! SDA, start  ======/‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾\______     on an idle bus, SCL stays high
//! SDA, stop   ======\______________________/‾‾‾‾‾‾     SCL stays high afterwards
//! ```
//!
//! Every command ends with `done`, and every fault leaves both lines released:
//!
//! | Fault | Cause | What the master does |
//! |---|---|---|
//! | `nack` | A written byte is not acknowledged | A stop |
//! | `scl_stuck` | SCL stays low past the limit | Releases SDA |
//! | `sda_stuck` | SDA is low before a start | Nine clocks and a stop, in place of the byte |
//! | `sda_stuck` | SDA is low after a stop | Nothing: the next start clears the bus |

mod filter;
mod pacer;
mod times;

use rust_hdl::prelude::*;

use super::{BusOptions, I2cPins};
use crate::{LazyBlock, ParameterError, Ports, with_defaults};
use filter::LineFilter;
use pacer::{Pacer, Phase};
use times::Times;

/// Open-drain I2C master with clock stretching. One clock domain; the bus may be asynchronous.
#[derive(LazyBlock, Ports)]
pub struct I2cMaster {
    /// Of the frequency that the core was made for.
    pub clock: Signal<In, Clock>,
    /// Synchronous, active high. It releases both lines at once.
    pub reset: Signal<In, Bit>,
    /// The bus.
    pub i2c: I2cPins,
    /// Asks for a byte. Hold it and the other command inputs until `command_ready`.
    pub command_valid: Signal<In, Bit>,
    /// The command is taken on this clock.
    pub command_ready: Signal<Out, Bit>,
    /// A start, or a repeated start, before the byte. An idle bus gets one anyway.
    pub command_start: Signal<In, Bit>,
    /// A stop after the byte.
    pub command_stop: Signal<In, Bit>,
    /// Read the byte, and acknowledge it unless a stop follows; else write it.
    pub command_read: Signal<In, Bit>,
    /// The byte to write.
    pub command_data: Signal<In, Bits<8>>,
    /// High for one clock when the command has ended. Its results stay until the next is taken.
    pub done: Signal<Out, Bit>,
    /// The byte that was on the bus.
    pub read_data: Signal<Out, Bits<8>>,
    /// The written byte was not acknowledged.
    pub nack: Signal<Out, Bit>,
    /// SCL was held low past the limit.
    pub scl_stuck: Signal<Out, Bit>,
    /// SDA was held low before a start, or after a stop.
    pub sda_stuck: Signal<Out, Bit>,
    scl: LineFilter,
    sda: LineFilter,
    pacer: Pacer,
    phase: DFF<Phase>,
    pull_scl: DFF<Bit>,
    pull_sda: DFF<Bit>,
    /// The phases now make a start, or a stop; with neither they make a bit.
    starting: DFF<Bit>,
    stopping: DFF<Bit>,
    reading: DFF<Bit>,
    stop_after: DFF<Bit>,
    /// The byte: its top bit goes out, and the bus's bit comes in below.
    shift: DFF<Bits<8>>,
    /// Bits of the byte that are done; at 8 comes the acknowledge.
    bits: DFF<Bits<4>>,
    ended: DFF<Bit>,
    refused: DFF<Bit>,
    timed_out: DFF<Bit>,
    /// SDA was low when it should have been free.
    jammed: DFF<Bit>,
    takes_command: Signal<Local, Bit>,
    ends_hold: Signal<Local, Bit>,
    times_out: Signal<Local, Bit>,
    ends_high: Signal<Local, Bit>,
    /// That of the acknowledge.
    ends_byte: Signal<Local, Bit>,
    ends_edge: Signal<Local, Bit>,
    is_unanswered: Signal<Local, Bit>,
    needs_stop: Signal<Local, Bit>,
    /// `High` leads to the edge of a start or a stop.
    makes_edge: Signal<Local, Bit>,
    /// SDA is to be low from `Setup` on.
    sends_zero: Signal<Local, Bit>,
}

impl I2cMaster {
    /// Refuses a clock or a stretch limit outside its range.
    pub fn new(options: &BusOptions) -> Result<Self, ParameterError> {
        options.check()?;
        let times = Times::new(options);
        Ok(with_defaults!(I2cMaster {
            scl: LineFilter::new(times.filter),
            sda: LineFilter::new(times.filter),
            pacer: Pacer::new(&times),
        }))
    }
}

impl Logic for I2cMaster {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, phase, pull_scl, pull_sda, starting, stopping, reading, stop_after);
        dff_setup!(self, clock, shift, bits, ended, refused, timed_out, jammed);
        clock!(self, clock, scl, sda, pacer);
        self.scl.reset.next = self.reset.val();
        self.scl.pad.next = self.i2c.scl.val();
        self.sda.reset.next = self.reset.val();
        self.sda.pad.next = self.i2c.sda.val();
        self.pacer.reset.next = self.reset.val();
        self.pacer.phase.next = self.phase.q.val();
        self.pacer.command.next = self.command_valid.val();
        self.pacer.scl.next = self.scl.level.val();

        self.takes_command.next = self.pacer.due.val() & (self.phase.q.val() == Phase::Idle);
        self.ends_hold.next = self.pacer.due.val() & (self.phase.q.val() == Phase::Hold);
        self.times_out.next =
            self.pacer.due.val() & (self.phase.q.val() == Phase::Rise) & !self.scl.level.val();
        self.ends_high.next = self.pacer.due.val() & (self.phase.q.val() == Phase::High);
        self.ends_byte.next =
            self.ends_high.val() & self.bits.q.val().get_bit(3) & !self.stopping.q.val();
        self.ends_edge.next = self.pacer.due.val() & (self.phase.q.val() == Phase::Edge);
        self.is_unanswered.next = self.sda.level.val() & !self.reading.q.val();
        self.needs_stop.next =
            self.is_unanswered.val() | self.stop_after.q.val() | self.jammed.q.val();
        self.makes_edge.next =
            self.stopping.q.val() | (self.starting.q.val() & self.sda.level.val());

        // The phases, and SCL.
        if self.pacer.due.val() {
            match self.phase.q.val() {
                Phase::Idle => self.phase.d.next = Phase::Hold,
                Phase::Hold => self.phase.d.next = Phase::Setup,
                Phase::Setup => {
                    self.phase.d.next = Phase::Rise;
                    self.pull_scl.d.next = false;
                }
                Phase::Rise => {
                    self.phase.d.next = Phase::Idle;
                    if self.scl.level.val() {
                        self.phase.d.next = Phase::High;
                    }
                }
                Phase::High => {
                    self.phase.d.next = Phase::Hold;
                    self.pull_scl.d.next = !self.makes_edge.val();
                    if self.makes_edge.val() {
                        self.phase.d.next = Phase::Edge;
                    } else if self.bits.q.val().get_bit(3) & !self.needs_stop.val() {
                        self.phase.d.next = Phase::Idle;
                    }
                }
                Phase::Edge => {
                    self.phase.d.next = Phase::Idle;
                    if self.starting.q.val() {
                        self.phase.d.next = Phase::Hold;
                        self.pull_scl.d.next = true;
                    }
                }
            }
        }
        self.ended.d.next = self.times_out.val()
            | (self.ends_byte.val() & !self.needs_stop.val())
            | (self.ends_edge.val() & !self.starting.q.val());

        // SDA.
        if self.starting.q.val() | self.stopping.q.val() | self.jammed.q.val() {
            self.sends_zero.next = self.stopping.q.val();
        } else if self.bits.q.val().get_bit(3) {
            self.sends_zero.next = self.reading.q.val() & !self.stop_after.q.val();
        } else {
            self.sends_zero.next = !self.reading.q.val() & !self.shift.q.val().get_bit(7);
        }
        self.pull_sda.d.next = (self.ends_hold.val() & self.sends_zero.val())
            | (self.ends_high.val() & self.starting.q.val() & self.sda.level.val())
            | (self.pull_sda.q.val()
                & !self.ends_hold.val()
                & !self.times_out.val()
                & !(self.ends_high.val() & self.stopping.q.val()));

        // The byte.
        self.starting.d.next = self.starting.q.val()
            & !self.ends_edge.val()
            & !(self.ends_high.val() & !self.sda.level.val());
        self.stopping.d.next =
            self.stopping.q.val() | (self.ends_byte.val() & self.needs_stop.val());
        if self.ends_high.val() & !self.starting.q.val() & !self.bits.q.val().get_bit(3) {
            self.bits.d.next = self.bits.q.val() + 1;
            self.shift.d.next = (self.shift.q.val() << 1).replace_bit(0, self.sda.level.val());
        }

        // The faults.
        self.refused.d.next = self.refused.q.val()
            | (self.ends_byte.val() & self.is_unanswered.val() & !self.jammed.q.val());
        self.timed_out.d.next = self.timed_out.q.val() | self.times_out.val();
        self.jammed.d.next = self.jammed.q.val()
            | (!self.sda.level.val()
                & ((self.ends_high.val() & self.starting.q.val())
                    | (self.ends_edge.val() & !self.starting.q.val())));

        if self.takes_command.val() {
            self.starting.d.next = self.command_start.val() | !self.pull_scl.q.val();
            self.stopping.d.next = false;
            self.reading.d.next = self.command_read.val();
            self.stop_after.d.next = self.command_stop.val();
            self.shift.d.next = self.command_data.val();
        }
        if self.takes_command.val() | self.reset.val() {
            self.bits.d.next = 0.into();
            self.refused.d.next = false;
            self.timed_out.d.next = false;
            self.jammed.d.next = false;
        }
        if self.reset.val() {
            self.phase.d.next = Phase::Idle;
            self.pull_scl.d.next = false;
            self.pull_sda.d.next = false;
            self.shift.d.next = 0.into();
            self.ended.d.next = false;
        }

        self.i2c.scl_low.next = self.pull_scl.q.val();
        self.i2c.sda_low.next = self.pull_sda.q.val();
        self.command_ready.next = self.takes_command.val();
        self.done.next = self.ended.q.val();
        self.read_data.next = self.shift.q.val();
        self.nack.next = self.refused.q.val();
        self.scl_stuck.next = self.timed_out.q.val();
        self.sda_stuck.next = self.jammed.q.val();
    }
}
