//! The MT9V138's video with FRAME_VALID and LINE_VALID (its Table 28).
//!
//! A pixel takes two clocks, and two periods of PIXCLK, or one as 10-bit Bayer. So the true rates
//! need a clock of 54 MHz, which the chip makes with its PLL. FRAME_VALID leads the first row and
//! trails the last by six periods.

use mt9v_sensors::Part;
use rust_hdl::prelude::*;

use super::firmware::PortMode;
use super::format::PixelFormatter;
use crate::sensor_model::bus::{Field, Writes};
use crate::sensor_model::image::Film;
use crate::sensor_model::raster::{Raster, Stage};
use crate::sensor_model::scene::Scene;
use crate::{LazyBlock, with_defaults};

#[derive(LazyBlock)]
pub(super) struct Progressive {
    pub clock: Signal<In, Clock>,
    pub writes: Writes,
    /// The video begins anew 126 rows after this falls.
    pub stops: Signal<In, Bit>,
    pub port: Signal<In, PortMode>,
    pub is_pal: Signal<In, Bit>,
    pub is_mirrored: Signal<In, Bit>,
    pub latches: Signal<Out, Bit>,
    pub is_on: Signal<Out, Bit>,
    pub pixclk: Signal<Out, Bits<2>>,
    pub frame_valid: Signal<Out, Bit>,
    pub line_valid: Signal<Out, Bit>,
    pub dout: Signal<Out, Bits<10>>,
    /// R0x3002.
    top: Field<10>,
    /// R0x3004.
    left: Field<10>,
    /// R0x3006.
    bottom: Field<10>,
    /// R0x3008.
    right: Field<10>,
    /// R0x332E.
    format: Field<8>,
    raster: Raster,
    scene: Scene,
    formatter: PixelFormatter,
    columns: Signal<Local, Bits<12>>,
    rows: Signal<Local, Bits<16>>,
    width: Signal<Local, Bits<12>>,
    next_clock: Signal<Local, Bits<12>>,
    offset: Signal<Local, Bits<12>>,
}

impl Progressive {
    pub(super) fn new(part: Part, film: Option<&Film>) -> Self {
        with_defaults!(Progressive {
            top: Field::shadowed(part, (0x3002, 0)),
            left: Field::shadowed(part, (0x3004, 0)),
            bottom: Field::shadowed(part, (0x3006, 0)),
            right: Field::shadowed(part, (0x3008, 0)),
            format: Field::shadowed(part, (0x332E, 0)),
            scene: Scene::new(film, 0, true),
        })
    }
}

impl Logic for Progressive {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, top, left, bottom, right, format, raster, scene);
        Writes::link(&mut self.writes, &mut self.top.writes);
        Writes::link(&mut self.writes, &mut self.left.writes);
        Writes::link(&mut self.writes, &mut self.bottom.writes);
        Writes::link(&mut self.writes, &mut self.right.writes);
        Writes::link(&mut self.writes, &mut self.format.writes);

        // The window is from 2x2 to 680x512, and its width is even.
        self.columns.next = bit_cast::<12, 10>(self.right.value.val() - self.left.value.val()) + 1;
        self.rows.next = bit_cast::<16, 10>(self.bottom.value.val() - self.top.value.val()) + 1;
        if self.right.value.val() <= self.left.value.val() {
            self.width.next = 2.into();
        } else if self.columns.val() > 680 {
            self.width.next = 680.into();
        } else {
            self.width.next = self.columns.val() & 0xFFE;
        }
        if self.bottom.value.val() <= self.top.value.val() {
            self.raster.height.next = 2.into();
        } else if self.rows.val() > 512 {
            self.raster.height.next = 512.into();
        } else {
            self.raster.height.next = self.rows.val();
        }
        self.raster.restart.next = self.stops.val();
        self.raster.advance.next = true;
        self.raster.width.next = self.width.val() << 1;
        self.raster.gap.next = 0.into();
        self.raster.lead_rows.next = 20.into();
        self.raster.first_rest_rows.next = 126.into();
        self.raster.row_length.next = 1716.into();
        self.raster.rest_rows.next = 25.into();
        if self.is_pal.val() {
            self.raster.row_length.next = 1728.into();
            self.raster.rest_rows.next = 125.into();
        }
        self.raster.lead.next = 6.into();
        self.pixclk.next = 0b10.into();
        if self.port.val() == PortMode::Bayer10 {
            self.raster.lead.next = 12.into();
            self.pixclk.next = 0b00.into();
            if self.raster.column.val().get_bit(0) {
                self.pixclk.next = 0b11.into();
            }
        }
        self.latches.next = self.stops.val() | self.raster.frame_ends.val();
        self.is_on.next = !self.stops.val() & !self.raster.is_fresh.val();

        // The image lies at column 24 and row 20. Mirrored raw data starts one column on, and so on
        // the same colour.
        self.next_clock.next = self.raster.pixel.val() + 1;
        if !self.is_mirrored.val() {
            self.offset.next = self.next_clock.val() >> 1;
        } else if self.port.val() == PortMode::Processed {
            self.offset.next = self.width.val() - 1 - (self.next_clock.val() >> 1);
        } else {
            self.offset.next = self.width.val() - (self.next_clock.val() >> 1);
        }
        self.scene.x.next = bit_cast::<12, 10>(self.left.value.val()) - 24 + self.offset.val();
        self.scene.y.next =
            bit_cast::<12, 10>(self.top.value.val()) - 20 + self.raster.row.val().get_bits::<12>(0);
        self.scene.rewind.next = self.stops.val();
        self.scene.turns.next = self.raster.picture_ends.val();
        self.scene.reads.next = true;

        self.formatter.port.next = self.port.val();
        self.formatter.format.next = self.format.value.val();
        self.formatter.place.next = self.raster.pixel.val().get_bits::<2>(0);
        self.formatter.sample.next = self.scene.sample.val();
        self.formatter.ycbcr.next = self.scene.ycbcr.val();
        self.formatter.rgb.next = self.scene.rgb.val();
        self.frame_valid.next = (self.raster.stage.val() == Stage::Picture)
            & (!self.raster.in_last_row.val()
                | (self.raster.column.val() < ((self.width.val() + self.raster.lead.val()) << 1)));
        self.line_valid.next = self.frame_valid.val() & self.raster.in_width.val();
        self.dout.next = 0.into();
        if self.line_valid.val() {
            self.dout.next = self.formatter.dout.val();
        }
    }
}
