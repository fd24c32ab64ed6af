//! The ROM that says where each byte of each kind of packet comes from.

use std::fmt::Write;

use rust_hdl::prelude::*;

use super::packets::{Step, steps};
use super::signals::{Kind, Mode, Source};
use crate::{PlainBlock, with_defaults};

const WORDS: usize = 1024;

/// Gives the step at `address` after the next clock with `enable`.
#[derive(PlainBlock)]
pub(super) struct Program {
    pub(super) clock: Signal<In, Clock>,
    pub(super) enable: Signal<In, Bit>,
    pub(super) address: Signal<In, Bits<10>>,
    /// It is its packet's last step.
    pub(super) is_last: Signal<Out, Bit>,
    pub(super) mode: Signal<Out, Mode>,
    pub(super) source: Signal<Out, Source>,
    pub(super) index: Signal<Out, Bits<8>>,
    _steps: Vec<(Kind, Step)>,
}

impl Program {
    pub(super) fn new(format_word: u16) -> Self {
        use Kind::{Answer, ArpReply, ArpRequest, Challenge, Echo, LastVideo, Video};
        let kinds = [Video, LastVideo, Answer, ArpRequest, ArpReply, Challenge, Echo];
        let tagged = |kind| steps(kind, format_word).into_iter().map(move |step| (kind, step));
        with_defaults!(Program { _steps: kinds.into_iter().flat_map(tagged).collect() })
    }

    /// The address of a kind's first step.
    pub(super) fn start(&self, kind: Kind) -> Constant<Bits<10>> {
        Constant::new(self._steps.iter().take_while(|(other, _)| *other != kind).count().to_bits())
    }

    fn is_last(&self, address: usize) -> bool {
        let kind = |address| self._steps.get(address).map(|&(kind, _): &(Kind, Step)| kind);
        kind(address) != kind(address + 1)
    }
}

impl Logic for Program {
    fn update(&mut self) {
        if self.clock.pos_edge() && self.enable.val() {
            let address = self.address.val().index();
            let spare = Step { mode: Mode::Silent, source: Source::Literal, index: 0 };
            let step = self._steps.get(address).map_or(spare, |&(_, step)| step);
            self.is_last.next = self.is_last(address);
            (self.mode.next, self.source.next) = (step.mode, step.source);
            self.index.next = step.index.to_bits();
        }
    }

    fn connect(&mut self) {
        self.is_last.connect();
        self.mode.connect();
        self.source.connect();
        self.index.connect();
    }

    fn hdl(&self) -> Verilog {
        let mut contents = String::new();
        for (address, &(kind, Step { mode, source, index })) in self._steps.iter().enumerate() {
            let is_last = u32::from(self.is_last(address));
            let word =
                is_last << 16 | (mode as u32) << 13 | (source as u32) << 8 | u32::from(index);
            let about = format!("{kind:?}: {mode:?}, {source:?} {index}");
            let _ = writeln!(contents, "    words[{address}] = 17'h{word:05X};  // {about}");
        }
        let (used, last) = (self._steps.len(), WORDS - 1);
        Verilog::Custom(format!(
            "\
reg [16:0] words [0:{last}];
reg [16:0] word;

integer spare;
initial begin
{contents}    for (spare = {used}; spare <= {last}; spare = spare + 1) words[spare] = 17'h00000;
end

always @(posedge clock)
    if (enable) word <= words[address];

always @(*) {{is_last, mode, source, index}} = word;"
        ))
    }
}
