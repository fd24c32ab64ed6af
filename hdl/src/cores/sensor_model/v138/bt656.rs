//! The MT9V138's BT.656 stream (its Tables 6, 7, 25 and 26), a byte a clock.
//!
//! ```text
//! FF 00 00 EAV  80 10 80 10 …  FF 00 00 SAV  Cb Y Cr Y …
//! |         276 or 288 bytes               |  1,440   |
//! ```
//!
//! | | Blank lines | Active lines | F changes at |
//! |---|---|---|---|
//! | NTSC | 1-19, 264-282 | 20-263, 283-525 | 4, 266 |
//! | PAL | 624-22, 311-335 | 23-310, 336-623 | 1, 313 |

use rust_hdl::prelude::*;

use crate::sensor_model::image::Film;
use crate::sensor_model::raster::{Raster, Stage};
use crate::sensor_model::scene::Scene;
use crate::{LazyBlock, with_defaults};

/// Each field is one frame of the raster.
#[derive(LazyBlock)]
pub(super) struct Bt656Encoder {
    pub clock: Signal<In, Clock>,
    /// The video begins anew 4 ms after this falls.
    pub stops: Signal<In, Bit>,
    pub is_pal: Signal<In, Bit>,
    pub is_mirrored: Signal<In, Bit>,
    pub is_on: Signal<Out, Bit>,
    pub dout: Signal<Out, Bits<10>>,
    raster: Raster,
    scene: Scene,
    field: DFF<Bit>,
    next_byte: Signal<Local, Bits<12>>,
    /// The row of the woven picture, and twice that plus one.
    row: Signal<Local, Bits<16>>,
    middle: Signal<Local, Bits<16>>,
    scaled: Signal<Local, Bits<32>>,
    /// The blank line at which F changes.
    turning_row: Signal<Local, Bits<16>>,
    data: Signal<Local, Bits<8>>,
    f: Signal<Local, Bit>,
    v: Signal<Local, Bit>,
    h: Signal<Local, Bit>,
    /// An image has 480 rows, which PAL stretches to 576. The pattern needs no stretching.
    stretches: Constant<Bit>,
    /// 5/12, in units of 1/65,536.
    scale: Constant<Bits<16>>,
}

impl Bt656Encoder {
    pub(super) fn new(film: Option<&Film>) -> Self {
        with_defaults!(Bt656Encoder {
            scene: Scene::new(film, 0, true),
            stretches: Constant::new(film.is_some()),
            scale: Constant::new(27_307.into()),
        })
    }
}

impl Logic for Bt656Encoder {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, field);
        clock!(self, clock, raster, scene);
        self.raster.restart.next = self.stops.val();
        self.raster.advance.next = true;
        self.raster.width.next = 1440.into();
        self.raster.gap.next = 0.into();
        self.raster.rest_rows.next = 0.into();
        self.raster.first_rest_rows.next = 63.into();
        if self.is_pal.val() {
            self.raster.lead.next = 288.into();
            self.raster.row_length.next = 1728.into();
            self.raster.lead_rows.next = bit_cast::<16, 1>(self.field.q.val().into()) + 24;
            self.raster.height.next = 288.into();
            self.turning_row.next = 2.into();
        } else {
            self.raster.lead.next = 276.into();
            self.raster.row_length.next = 1716.into();
            self.raster.lead_rows.next = 19.into();
            self.raster.height.next = 244 - bit_cast::<16, 1>(self.field.q.val().into());
            self.turning_row.next = 3 - bit_cast::<16, 1>(self.field.q.val().into());
        }
        self.field.d.next =
            !self.stops.val() & (self.field.q.val() ^ self.raster.picture_ends.val());
        self.is_on.next = !self.stops.val() & !self.raster.is_fresh.val();

        self.scene.rewind.next = self.stops.val();
        self.scene.turns.next = self.raster.picture_ends.val() & self.field.q.val();
        self.scene.reads.next = true;
        self.next_byte.next = self.raster.pixel.val() + 1;
        self.scene.x.next = self.next_byte.val() >> 1;
        if self.is_mirrored.val() {
            self.scene.x.next = 719 - (self.next_byte.val() >> 1);
        }
        self.row.next = (self.raster.row.val() << 1) | bit_cast::<16, 1>(self.field.q.val().into());
        self.middle.next = (self.row.val() << 1) | 1;
        self.scaled.next = self.middle.val() * self.scale.val();
        self.scene.y.next = self.row.val().get_bits::<12>(0);
        if self.stretches.val() & self.is_pal.val() {
            self.scene.y.next = self.scaled.val().get_bits::<12>(16);
        }

        self.v.next = self.raster.stage.val() != Stage::Picture;
        self.f.next =
            self.field.q.val() ^ (self.v.val() & (self.raster.row.val() < self.turning_row.val()));
        self.h.next = self.raster.column.val() < 4;
        if self.h.val() | (self.raster.pixel.val() >= 0xFFC) {
            match self.raster.column.val().get_bits::<2>(0).index() {
                0 => self.data.next = 0xFF.into(),
                3 => {
                    // XY is 1, F, V, H, V^H, F^H, F^V, F^V^H. So each of the three flips its bits.
                    self.data.next = 0x80.into();
                    if self.f.val() {
                        self.data.next = self.data.val() ^ 0x47;
                    }
                    if self.v.val() {
                        self.data.next = self.data.val() ^ 0x2B;
                    }
                    if self.h.val() {
                        self.data.next = self.data.val() ^ 0x1D;
                    }
                }
                _ => self.data.next = 0.into(),
            }
        } else if self.v.val() | !self.raster.in_width.val() {
            self.data.next = 0x80.into();
            if self.raster.column.val().get_bit(0) {
                self.data.next = 0x10.into();
            }
        } else {
            match self.raster.column.val().get_bits::<2>(0).index() {
                0 => self.data.next = self.scene.ycbcr.val().get_bits::<8>(8),
                2 => self.data.next = self.scene.ycbcr.val().get_bits::<8>(16),
                _ => self.data.next = self.scene.ycbcr.val().get_bits::<8>(0),
            }
        }
        self.dout.next = bit_cast::<10, 8>(self.data.val()) << 2;
    }
}
