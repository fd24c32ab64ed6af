//! Checks the frames of a board whose sensor is the model inside its FPGA, and gives the verdict.

mod pattern;

use mt9v_bsp::host::Losses;
use mt9v_hdl::video::{Faults, Frame};
use mt9v_sensors::Setup;
use serde::Serialize;

use self::pattern::{Pattern, Pixel};
use crate::output::FrameWriter;

/// The wrong pixels that are listed.
const LISTED: usize = 8;

/// Fewer wrong pixels than this may have their wrong bits in common by chance.
const FEWEST_FOR_A_LINE: u64 = 8;

/// The model has no PLL, so an MT9V138's parallel frames take this many times as long.
pub(super) const SLOWNESS: u32 = 2;

/// The report's `self_test`.
#[derive(Default, Serialize)]
pub(super) struct SelfTest {
    ok: bool,
    simulated: bool,
    checked_pixels: u64,
    wrong_pixels: u64,
    pixel_bits: WrongBits,
    /// The same errors by their place in the 16-bit words into which the board packs its pixels.
    memory_bits: WrongBits,
    first_wrong: Vec<WrongPixel>,
    /// Frames that came with an error, and so were not checked.
    marked_frames: u64,
    cause: Option<String>,
    /// One for each set-up that the sensor has had, since a change takes some frames to show.
    #[serde(skip)]
    patterns: Vec<Pattern>,
    #[serde(skip)]
    has_options: bool,
    /// The board passes each row on, so it has no memory chip to blame.
    #[serde(skip)]
    streams: bool,
    /// What a pixel takes in the memory.
    #[serde(skip)]
    packed_bits: u32,
}

#[derive(Serialize)]
struct WrongPixel {
    frame: usize,
    #[serde(flatten)]
    pixel: Pixel,
}

/// Masks of the bits that were ever 0 in place of 1, and 1 in place of 0.
#[derive(Default, Serialize)]
struct WrongBits {
    low: u16,
    high: u16,
}

impl WrongBits {
    /// Adds those of a pixel whose bit 0 is at `offset`.
    fn add(&mut self, pixel: &Pixel, offset: u32) {
        self.low |= (pixel.wrong_bits() & pixel.expected).rotate_left(offset);
        self.high |= (pixel.wrong_bits() & pixel.received).rotate_left(offset);
    }

    fn count(&self) -> u32 {
        (self.low | self.high).count_ones()
    }

    /// In words, if no more than two are wrong.
    fn few(&self, noun: &str) -> Option<String> {
        let describe = |bit| match [self.low, self.high].map(|mask| mask >> bit & 1 != 0) {
            [true, true] => Some(format!("{noun} {bit} is wrong both ways")),
            [true, false] => Some(format!("{noun} {bit} reads 0 where it should be 1")),
            [false, true] => Some(format!("{noun} {bit} reads 1 where it should be 0")),
            [false, false] => None,
        };
        let bits: Vec<_> = (0..u16::BITS).filter_map(describe).collect();
        matches!(bits.len(), 1 | 2).then(|| bits.join(", and "))
    }
}

impl SelfTest {
    /// Labels the run at once, so that the pattern passes for a picture nowhere, however the run
    /// ends. `has_options` says that the command's options are those that the board was built with.
    pub(super) fn begin(
        has_options: bool,
        simulated: bool,
        streams: bool,
        writer: &mut FrameWriter,
    ) -> anyhow::Result<Self> {
        note!("note: this is a self-test, so the frames show a pattern that is made in the FPGA");
        let test = Self { simulated, has_options, streams, ..Self::default() };
        writer.set("self_test", &test)?;
        Ok(test)
    }

    /// Takes note of the sensor's set-up, which may have changed.
    pub(super) fn expect(&mut self, setup: &Setup) {
        self.packed_bits = setup.wire().sides() * setup.output().format.bits().next_multiple_of(2);
        let pattern = Pattern::new(setup.output(), setup.wire());
        if !self.patterns.contains(&pattern) {
            self.patterns.push(pattern);
            // An MT9V138 is mirrored by a command, which leaves no trace in a register.
            let may_be_mirrored = !self.has_options && setup.output().bus_format.is_some();
            self.patterns.extend(may_be_mirrored.then(|| pattern.mirrored()));
        }
    }

    /// Checks every pixel of the report's frame `index`, and marks it if one is wrong.
    pub(super) fn check(&mut self, index: usize, frame: &mut Frame) {
        if !frame.is_ok() {
            self.marked_frames += 1;
            return;
        }
        self.checked_pixels += frame.pixels.len() as u64;
        if self.patterns.iter().any(|pattern| pattern.has(frame)) {
            return;
        }
        frame.faults = Faults::WRONG_PIXELS;
        let differences = self.patterns.iter().map(|pattern| pattern.differences(frame));
        for pixel in differences.min_by_key(Vec::len).unwrap_or_default() {
            self.wrong_pixels += 1;
            let place = (pixel.row * frame.width + pixel.column) as u32;
            self.pixel_bits.add(&pixel, 0);
            self.memory_bits.add(&pixel, place * self.packed_bits);
            if self.first_wrong.len() < LISTED {
                self.first_wrong.push(WrongPixel { frame: index, pixel });
            }
        }
    }

    /// Prints and reports the verdict, and says whether the board passed. `went_well` is false if the
    /// bring-up failed or the frames ran out.
    pub(super) fn conclude(
        &mut self,
        went_well: bool,
        losses: Losses,
        writer: &mut FrameWriter,
    ) -> anyhow::Result<bool> {
        self.cause = self.find_cause(went_well, losses);
        self.ok = self.cause.is_none();
        let Self { checked_pixels, wrong_pixels, .. } = self;
        match &self.cause {
            None => {
                say!("self-test  passed: all {checked_pixels} pixels of the pattern are right");
                let memory = if self.streams { "rows" } else { "frames" };
                let parts = format!("clocks, the memory that held the {memory}, and the host link");
                match self.simulated {
                    true => say!("proved     in simulation only, with no toolchain: the {parts}"),
                    false => say!("proved     the toolchain, the {parts}"),
                }
                say!("untested   the connector, the FPGA's input and the sensor");
            }
            Some(cause) => {
                match wrong_pixels {
                    0 => say!("self-test  failed"),
                    _ => say!(
                        "self-test  failed: {wrong_pixels} of {checked_pixels} pixels are wrong"
                    ),
                }
                for WrongPixel { frame, pixel } in &self.first_wrong {
                    let Pixel { column, row, expected, received } = pixel;
                    let place = format!("frame {frame}, row {row}, column {column}");
                    say!("  {place}: 0x{received:04X} in place of 0x{expected:04X}");
                }
                say!("cause      {cause}");
            }
        }
        writer.set("self_test", &*self)?;
        Ok(self.ok)
    }

    fn find_cause(&self, went_well: bool, losses: Losses) -> Option<String> {
        const GATEWARE: &str = "No wire takes part, so look at the board's supply and oscillator, \
                                and at the build's timing and its tools' versions";
        // One bit of 8-bit pixels lies on two of the memory's lines, and is the simpler cause.
        let is_likely = !self.streams && self.memory_bits.count() <= self.pixel_bits.count();
        Some(if (1..FEWEST_FOR_A_LINE).contains(&self.wrong_pixels) {
            format!(
                "too few pixels are wrong to blame a line; more --frames may show one. {GATEWARE}"
            )
        } else if let Some(lines) = self.memory_bits.few("data line").filter(|_| is_likely) {
            format!("the memory's {lines}. Look for a short or an open joint there")
        } else if let Some(bits) = self.pixel_bits.few("bit") {
            format!("the pixels' {bits}. {GATEWARE}")
        } else if self.wrong_pixels > 0 && self.streams {
            format!("many bits are wrong. {GATEWARE}")
        } else if self.wrong_pixels > 0 {
            "many bits are wrong. The host link has a checksum, so that points to the memory's \
             address lines or timing, or to a register that changes the picture"
                .into()
        } else if losses.in_transit > 0 {
            "frames were lost on the host link. Look at its cable, and at the host's load".into()
        } else if self.marked_frames > 0 {
            format!("frames came with errors, and could not be checked. {GATEWARE}")
        } else if !went_well {
            format!("the sensor model did not send its frames. {GATEWARE}")
        } else if self.checked_pixels == 0 {
            "the run was stopped before a frame came".into()
        } else {
            return None;
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The cause for `count` 8-bit pixels in a row whose bit 1 is high.
    fn cause_of_a_high_bit(count: u32) -> String {
        let mut test = SelfTest { wrong_pixels: count.into(), ..SelfTest::default() };
        for place in 0..count {
            let pixel = Pixel { column: place as usize, row: 0, expected: 4, received: 6 };
            test.pixel_bits.add(&pixel, 0);
            test.memory_bits.add(&pixel, 8 * place);
        }
        test.find_cause(true, Losses::default()).unwrap()
    }

    #[test]
    fn a_board_that_stores_no_frame_has_no_memory_to_blame() {
        let blames_memory = |low, streams| {
            let [pixel_bits, memory_bits] = [0xFF, low].map(|low| WrongBits { low, high: 0 });
            let test = SelfTest { pixel_bits, memory_bits, streams, ..SelfTest::default() };
            let cause = SelfTest { wrong_pixels: 100, ..test }.find_cause(true, Losses::default());
            cause.unwrap().contains("memory")
        };
        for lines in [0x0010, 0xFFFF] {
            assert!(blames_memory(lines, false) && !blames_memory(lines, true));
        }
    }

    #[test]
    fn the_memory_is_blamed_neither_for_one_pixel_nor_for_a_bit_of_every_pixel() {
        assert!(cause_of_a_high_bit(1).starts_with("too few pixels"));
        assert!(cause_of_a_high_bit(100).starts_with("the pixels' bit 1 reads 1"));
    }
}
