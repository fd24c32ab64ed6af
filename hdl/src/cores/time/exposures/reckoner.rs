//! Works out from the registers how long before the next frame's first pixel its exposure will end,
//! and how long before it will have begun.
//!
//! A sensor takes a frame's exposure from its registers one frame ahead, so there is a whole frame's
//! time for this. It needs no multiplier: `budget` gains a row's ticks for each row, and loses a
//! microsecond's for each microsecond that is counted.

use mt9v_sensors::{Output, Shutter};
use rust_hdl::prelude::*;

use crate::fixed::Setting;
use crate::{LazyBlock, ParameterError};

/// The bits of `budget` below a whole tick. The kernel has this number too.
const FRACTION_BITS: i32 = 18;

/// From the sensor's pins to the stamper, a first pixel takes about so many pixel clocks, and then
/// so many of the camera's.
const PIXEL_LATENCY: f64 = 7.0;
const CLOCK_LATENCY: f64 = 8.0;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Task {
    AwaitRows,
    CountLead,
    CountExposure,
    Done,
}

#[derive(LazyBlock, Default)]
pub(super) struct Reckoner {
    pub(super) clock: Signal<In, Clock>,
    /// A frame has begun, and has had the last result.
    pub(super) begins: Signal<In, Bit>,
    /// With `begins`: the sensor may have started that frame with other registers than these.
    pub(super) is_in_doubt: Signal<In, Bit>,
    /// The result will not hold for the next frame that comes.
    pub(super) is_upset: Signal<In, Bit>,
    pub(super) is_automatic: Signal<In, Bit>,
    pub(super) rows: Signal<In, Bits<16>>,
    pub(super) fine: Signal<In, Bits<12>>,
    pub(super) width: Signal<In, Bits<12>>,
    pub(super) blanking: Signal<In, Bits<12>>,
    pub(super) wants_poll: Signal<Out, Bit>,
    /// For one clock: `polled` is the rows that automatic exposure has chosen.
    pub(super) has_polled: Signal<In, Bit>,
    pub(super) polled: Signal<In, Bits<16>>,
    pub(super) is_ready: Signal<Out, Bit>,
    /// Microseconds to the first pixel from the exposure's end, and from its start.
    pub(super) since_end: Signal<Out, Bits<12>>,
    pub(super) since_start: Signal<Out, Bits<24>>,

    stage: DFF<Task>,
    is_sure: DFF<Bit>,
    is_polling: DFF<Bit>,
    row: DFF<Bits<12>>,
    /// Ticks that have not been counted yet: signed, with 18 bits after the point.
    budget: DFF<Bits<32>>,
    lead_rows_left: DFF<Bits<3>>,
    rows_left: DFF<Bits<16>>,
    count: DFF<Bits<24>>,
    lead: DFF<Bits<12>>,
    columns: Signal<Local, Bits<12>>,
    addend: Signal<Local, Bits<32>>,

    /// The trigger gives the exposure's start, so its length is not needed.
    is_triggered: Setting<Bit>,
    skip: Setting<Bits<2>>,
    border: Setting<Bits<12>>,
    shortest_row: Setting<Bits<12>>,
    lead_rows: Setting<Bits<3>>,
    extra_rows: Setting<Bits<16>>,
    /// These three are in the form of `budget`.
    first_budget: Setting<Bits<32>>,
    less_overhead: Setting<Bits<32>>,
    less_microsecond: Setting<Bits<32>>,
}

impl Reckoner {
    pub(super) fn new(
        output: &Output,
        shutter: &Shutter,
        clock_hz: u32,
        master_hz: Option<u32>,
    ) -> Result<Self, ParameterError> {
        let master_hz = master_hz.unwrap_or(output.timing.master_hz);
        ParameterError::check("master_hz", master_hz, 500_000..=100_000_000)?;
        let tick_hz = f64::from(master_hz) / f64::from(shutter.divider);
        let pixel_hz = f64::from(output.timing.pixel_hz / output.repeat.get());
        let latency = PIXEL_LATENCY / pixel_hz + CLOCK_LATENCY / f64::from(clock_hz);
        // The count comes out half a microsecond long, and the clock's reading is as much short.
        let first_budget = (latency - 1e-6) * tick_hz - f64::from(shutter.early);
        let ticks = |ticks: f64| {
            Setting::new(((ticks * 2f64.powi(FRACTION_BITS)).round() as i32 as u32).to_bits())
        };
        Ok(Self {
            is_triggered: Setting::new(output.trigger.is_external()),
            skip: Setting::number("skip", shutter.skip)?,
            border: Setting::number("border", shutter.border)?,
            shortest_row: Setting::number("shortest row", shutter.shortest_row)?,
            lead_rows: Setting::number("lead rows", shutter.lead_rows)?,
            extra_rows: Setting::number("extra rows", shutter.extra_rows)?,
            first_budget: ticks(first_budget),
            less_overhead: ticks(-f64::from(shutter.overhead)),
            less_microsecond: ticks(-1e-6 * tick_hz),
            ..Self::default()
        })
    }
}

impl Logic for Reckoner {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, stage, is_sure, is_polling, row, budget);
        dff_setup!(self, clock, lead_rows_left, rows_left, count, lead);
        self.columns.next =
            (self.width.val() >> self.skip.val()) + self.blanking.val() + self.border.val();
        self.row.d.next = self.columns.val();
        if self.columns.val() < self.shortest_row.val() {
            self.row.d.next = self.shortest_row.val();
        }
        self.wants_poll.next =
            self.begins.val() & self.is_automatic.val() & !self.is_triggered.val();

        self.addend.next = bit_cast::<32, 12>(self.row.q.val()) << 18;
        if self.stage.q.val() == Task::AwaitRows {
            self.rows_left.d.next = self.rows.val() + self.extra_rows.val();
            if self.is_polling.q.val() {
                self.rows_left.d.next = self.polled.val() + self.extra_rows.val();
            }
            // The lead ends with the first row's first pixel, not with its last.
            self.addend.next = 0.into();
            if self.has_polled.val() | !self.is_polling.q.val() {
                self.stage.d.next = Task::CountLead;
                if self.lead_rows.val().any() {
                    self.addend.next = !bit_cast::<32, 12>(self.width.val()) << 18;
                }
            }
        } else if self.stage.q.val() != Task::Done {
            if !self.budget.q.val().get_bit(31) {
                self.addend.next = self.less_microsecond.val();
                self.count.d.next = self.count.q.val() + 1;
            } else if self.lead_rows_left.q.val().any() {
                self.lead_rows_left.d.next = self.lead_rows_left.q.val() - 1;
            } else if self.stage.q.val() == Task::CountLead {
                self.lead.d.next = self.count.q.val().get_bits::<12>(0);
                self.addend.next =
                    (bit_cast::<32, 12>(self.fine.val()) << 18) + self.less_overhead.val();
                self.stage.d.next = Task::CountExposure;
            } else if self.rows_left.q.val().any() & !self.is_triggered.val() {
                self.rows_left.d.next = self.rows_left.q.val() - 1;
            } else {
                self.stage.d.next = Task::Done;
            }
        }
        self.budget.d.next = self.budget.q.val() + self.addend.val();

        if self.is_upset.val() {
            self.is_sure.d.next = false;
        }
        if self.begins.val() {
            self.stage.d.next = Task::AwaitRows;
            self.is_sure.d.next = !self.is_in_doubt.val() & !self.is_upset.val();
            self.is_polling.d.next = self.wants_poll.val();
            self.budget.d.next = self.first_budget.val();
            self.lead_rows_left.d.next = self.lead_rows.val();
            self.count.d.next = 0.into();
        }
        self.is_ready.next = self.is_sure.q.val() & (self.stage.q.val() == Task::Done);
        self.since_end.next = self.lead.q.val();
        self.since_start.next = self.count.q.val();
    }
}
