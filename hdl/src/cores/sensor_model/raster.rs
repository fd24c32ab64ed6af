//! Counts through a frame, and says which pixel period this is.
//!
//! ```text
//!            | lead |   width   |      |
//!  Lead      +--------------------------+   `lead_rows` blank rows; the frame starts at the first
//!  Picture   |      |  pixels   |      |    `height` rows
//!  Gap       +---+                          `gap` periods, which are no row
//!  Rest      +--------------------------+   `rest_rows` blank rows
//!            |        row_length       |
//! ```
//!
//! A restart abandons the frame. The next one starts after `first_rest_rows`.

use rust_hdl::prelude::*;

use crate::LazyBlock;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
pub(super) enum Stage {
    Rest,
    Lead,
    Picture,
    Gap,
}

#[derive(LazyBlock, Default)]
pub(super) struct Raster {
    pub clock: Signal<In, Clock>,
    pub restart: Signal<In, Bit>,
    /// The pixel period ends with this clock.
    pub advance: Signal<In, Bit>,
    pub lead: Signal<In, Bits<12>>,
    pub width: Signal<In, Bits<12>>,
    pub row_length: Signal<In, Bits<12>>,
    pub gap: Signal<In, Bits<12>>,
    pub lead_rows: Signal<In, Bits<16>>,
    pub height: Signal<In, Bits<16>>,
    pub rest_rows: Signal<In, Bits<16>>,
    pub first_rest_rows: Signal<In, Bits<16>>,

    pub stage: Signal<Out, Stage>,
    /// The row of the stage, and the period of the row.
    pub row: Signal<Out, Bits<16>>,
    pub column: Signal<Out, Bits<12>>,
    /// `column`, counted from the first pixel. It wraps below 0.
    pub pixel: Signal<Out, Bits<12>>,
    /// The place of a pixel, in a blank row too.
    pub in_width: Signal<Out, Bit>,
    pub in_last_row: Signal<Out, Bit>,
    /// This is a frame's first period.
    pub at_start: Signal<Out, Bit>,
    /// No frame has started since the restart.
    pub is_fresh: Signal<Out, Bit>,
    /// Each of these is high for the last clock of what it names.
    pub row_ends: Signal<Out, Bit>,
    pub picture_ends: Signal<Out, Bit>,
    pub frame_ends: Signal<Out, Bit>,

    planned: DFF<Stage>,
    rows_done: DFF<Bits<16>>,
    periods_done: DFF<Bits<12>>,
    restarted: DFF<Bit>,
    rows: Signal<Local, Bits<16>>,
    periods: Signal<Local, Bits<12>>,
    next_row: Signal<Local, Bits<16>>,
    next_column: Signal<Local, Bits<12>>,
    next_stage: Signal<Local, Stage>,
}

impl Logic for Raster {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, planned, rows_done, periods_done, restarted);
        // The registers go live with a restart, so only now is it known whether a rest follows it.
        self.is_fresh.next = self.restarted.q.val() & self.first_rest_rows.val().any();
        self.stage.next = self.planned.q.val();
        if self.restarted.q.val() & !self.is_fresh.val() {
            self.stage.next = Stage::Lead;
        }

        self.periods.next = self.row_length.val();
        self.rows.next = self.rest_rows.val();
        self.next_stage.next = Stage::Lead;
        if self.is_fresh.val() {
            self.rows.next = self.first_rest_rows.val();
        } else if self.stage.val() == Stage::Lead {
            self.rows.next = self.lead_rows.val();
            self.next_stage.next = Stage::Picture;
        } else if (self.stage.val() != Stage::Rest) & self.rest_rows.val().any() {
            self.next_stage.next = Stage::Rest;
        }
        if self.stage.val() == Stage::Picture {
            self.rows.next = self.height.val();
            if self.gap.val().any() {
                self.next_stage.next = Stage::Gap;
            }
        } else if self.stage.val() == Stage::Gap {
            self.rows.next = 1.into();
            self.periods.next = self.gap.val();
        }

        self.row.next = self.rows_done.q.val();
        self.column.next = self.periods_done.q.val();
        self.next_row.next = self.row.val() + 1;
        self.next_column.next = self.column.val() + 1;
        self.pixel.next = self.column.val() - self.lead.val();
        self.in_width.next =
            (self.pixel.val() < self.width.val()) & (self.stage.val() != Stage::Gap);
        self.in_last_row.next = self.next_row.val() >= self.rows.val();
        self.at_start.next =
            (self.stage.val() == Stage::Lead) & !self.row.val().any() & !self.column.val().any();
        self.row_ends.next = self.advance.val() & (self.next_column.val() >= self.periods.val());
        self.picture_ends.next =
            self.row_ends.val() & self.in_last_row.val() & (self.stage.val() == Stage::Picture);
        self.frame_ends.next =
            self.row_ends.val() & self.in_last_row.val() & (self.next_stage.val() == Stage::Lead);

        self.planned.d.next = self.stage.val();
        self.restarted.d.next = self.is_fresh.val() & !self.frame_ends.val();
        if self.restart.val() {
            self.planned.d.next = Stage::Rest;
            self.restarted.d.next = true;
            self.rows_done.d.next = 0.into();
            self.periods_done.d.next = 0.into();
        } else if self.row_ends.val() {
            self.periods_done.d.next = 0.into();
            self.rows_done.d.next = self.next_row.val();
            if self.in_last_row.val() {
                self.rows_done.d.next = 0.into();
                self.planned.d.next = self.next_stage.val();
            }
        } else if self.advance.val() {
            self.periods_done.d.next = self.next_column.val();
        }
    }
}
