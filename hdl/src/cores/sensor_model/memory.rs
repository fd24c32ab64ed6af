//! The images of a file, row after row and one after another.

use rust_hdl::prelude::*;

use super::image::{BLACK, Film, RGB_AT, YCBCR_AT};
use crate::{PlainBlock, with_defaults};

/// Gives the pixel at `x` and `y` of the current image, one clock after `reads`.
#[derive(PlainBlock)]
pub(super) struct ImageMemory {
    pub clock: Signal<In, Clock>,
    pub rewind: Signal<In, Bit>,
    pub turns: Signal<In, Bit>,
    pub reads: Signal<In, Bit>,
    pub x: Signal<In, Bits<12>>,
    pub y: Signal<In, Bits<12>>,
    pub sample: Signal<Out, Bits<10>>,
    pub ycbcr: Signal<Out, Bits<24>>,
    pub rgb: Signal<Out, Bits<16>>,
    _film: Film,
    /// Where the current image begins.
    _first: usize,
}

impl ImageMemory {
    pub(super) fn new(film: &Film) -> Self {
        with_defaults!(ImageMemory { _film: film.clone() })
    }
}

impl Logic for ImageMemory {
    fn update(&mut self) {
        if !self.clock.pos_edge() {
            return;
        }
        let Film { width, height, bits, ref words, .. } = self._film;
        let (x, y) = (self.x.val().index(), self.y.val().index());
        if self.reads.val() {
            let is_inside = x < width && y < height;
            let word = if is_inside { words[self._first + y * width + x] } else { BLACK };
            let word = word & ((1 << bits) - 1);
            self.sample.next = (word & 0x3FF).into();
            self.ycbcr.next = (word >> YCBCR_AT & 0xFF_FFFF).into();
            self.rgb.next = (word >> RGB_AT).into();
        }
        if self.rewind.val() {
            self._first = 0;
        } else if self.turns.val() {
            self._first = (self._first + width * height) % words.len();
        }
    }

    fn connect(&mut self) {
        self.sample.connect();
        self.ycbcr.connect();
        self.rgb.connect();
    }

    fn hdl(&self) -> Verilog {
        let Film { width, height, bits, words, parameter, file, .. } = &self._film;
        let (top, last, last_image) = (bits - 1, words.len() - 1, words.len() - width * height);
        let (black, padding) = (BLACK & ((1 << bits) - 1), 51 - bits);
        Verilog::Custom(format!(
            r#"// The images, for $readmemh. The simulator or the synthesis tool must be able to find the file.
parameter {parameter} = "{file}";
localparam [31:0] WIDTH = {width}, HEIGHT = {height}, LAST_IMAGE = {last_image};

reg [{top}:0] words [0:{last}];
initial $readmemh({parameter}, words);

reg [31:0] first = 0;  // Where the current image begins.
reg [{top}:0] word = 0;
reg is_outside = 0;
reg unused_top;
wire [31:0] column = {{20'd0, x}}, row = {{20'd0, y}};

always @(posedge clock) begin
    if (reads) begin
        word <= words[first + row * WIDTH + column];
        is_outside <= column >= WIDTH || row >= HEIGHT;
    end
    if (rewind || (turns && first == LAST_IMAGE)) first <= 0;
    else if (turns) first <= first + WIDTH * HEIGHT;
end

always @(*) {{unused_top, rgb, ycbcr, sample}} = {{{padding}'d0, is_outside ? {bits}'h{black:X} : word}};
"#
        ))
    }
}
