//! What a core is asked for, and what it answers: the two ends of its `export` function.

use mt9v_sensors::Setup;

use super::front::Front;
use crate::camera::CameraOptions;
use crate::i2c::Rom;
use crate::sensor_model::SceneImage;
use crate::{Design, ParameterError};

/// The parameters of an export. Each core takes those that it has.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ExportOptions {
    /// The module's name. The default for `lvds-rx` is `mt9v_lvds_rx`, and so on.
    pub name: Option<String>,
    /// The bus's width, 8 or 10. The default is 10 for `parallel-rx` and 8 for BT.656.
    pub bits: Option<usize>,
    /// Bits of a serial wire a clock: 1, 2, 4, 6 or 8. The default is 4.
    pub chunk: usize,
    /// Bits in a word of `async-fifo`, from 1 to 64. The default is 18.
    pub width: usize,
    /// Sensors that `trigger` drives: 1, 2, 4 or 8. The default is 1.
    pub sensors: usize,
    /// What `sensor-model` shows, one a frame; in stereo, master then slave. The default is none,
    /// for its pattern.
    pub images: Vec<SceneImage>,
    /// Taps in a turn of the delay line that `eye-trainer` moves, from 8 to 255. The default is 125.
    pub taps: usize,
    /// `eye-trainer` inverts every bit, for a pair whose wires are crossed.
    pub swap_polarity: bool,
    /// The camera's parameters, which its parts share. The default clock is 100 MHz.
    pub camera: CameraOptions,
    /// The timekeeper's parameters.
    pub time: crate::time::TimeOptions,
}

impl Default for ExportOptions {
    fn default() -> Self {
        let camera = CameraOptions::new(100_000_000);
        Self {
            name: None,
            bits: None,
            chunk: 4,
            width: 18,
            sensors: 1,
            images: Vec::new(),
            taps: 125,
            swap_polarity: false,
            camera,
            time: Default::default(),
        }
    }
}

pub(crate) struct Order<'a> {
    /// The module's name.
    pub(crate) name: &'a str,
    pub(crate) setup: &'a Setup,
    pub(crate) options: &'a ExportOptions,
}

impl Order<'_> {
    /// The rate of the user's clock.
    pub(crate) fn clock_hz(&self) -> u32 {
        self.options.camera.sequencer.bus.clock_hz
    }
}

/// A core, and what its `.md` file says beside the ports.
pub(crate) struct Product {
    pub(super) design: Design,
    pub(super) rom: Option<Rom>,
    /// Files that the Verilog reads: the extension and the text.
    pub(super) memories: Vec<(&'static str, String)>,
    /// A property and its value.
    pub(super) facts: Vec<(&'static str, String)>,
    /// A clock and its rate.
    pub(super) clocks: Vec<(&'static str, String)>,
    pub(super) warnings: Vec<String>,
    /// Further sections of the `.md` file.
    pub(super) appendix: String,
    /// Further files: the extension, what begins a comment there, and the text.
    pub(super) files: Vec<(&'static str, &'static str, String)>,
}

pub(crate) type Made = Result<Product, ParameterError>;

impl Product {
    pub(crate) fn new(design: Design) -> Self {
        Self {
            design,
            rom: None,
            memories: Vec::new(),
            facts: Vec::new(),
            clocks: Vec::new(),
            warnings: Vec::new(),
            appendix: String::new(),
            files: Vec::new(),
        }
    }

    pub(crate) fn appendix(self, appendix: String) -> Self {
        Self { appendix, ..self }
    }

    /// A file beside the Verilog. It gets the same header, after `comment` marks.
    pub(crate) fn file(mut self, kind: &'static str, comment: &'static str, text: String) -> Self {
        self.files.push((kind, comment, text));
        self
    }

    pub(crate) fn memories(self, memories: Vec<(&'static str, String)>) -> Self {
        Self { memories, ..self }
    }

    /// Notes something that cannot work as it was asked for, with the figure that would.
    pub(crate) fn warning(mut self, text: Option<String>) -> Self {
        self.warnings.extend(text);
        self
    }

    pub(crate) fn fact(mut self, property: &'static str, value: impl Into<String>) -> Self {
        self.facts.push((property, value.into()));
        self
    }

    /// `clock` is a port's name in backticks, or the words for a clock outside the core.
    pub(crate) fn clock(mut self, clock: &'static str, rate: impl Into<String>) -> Self {
        self.clocks.push((clock, rate.into()));
        self
    }

    /// A clock whose periods the core counts.
    pub(crate) fn timed_clock(self, clock: &'static str, order: &Order) -> Self {
        let rate = megahertz(order.clock_hz());
        self.clock(clock, format!("{rate}. The core's times are made for this rate"))
    }

    /// The front end makes the link's clock and the sensor's, so its rates count.
    pub(super) fn behind(mut self, front: &Front) -> Self {
        self.clocks.retain(|(clock, _)| clock.starts_with('`') && *clock != "`link_clock`");
        self.facts.extend_from_slice(&front.facts);
        self.warnings.extend_from_slice(&front.warnings);
        self
    }

    /// The ROM of the set-up's program, which goes into files of its own.
    pub(crate) fn program(self, order: &Order) -> Made {
        let program = order.setup.program();
        let sequencer = order.options.camera.sequencer;
        let rom = Rom::new(program, sequencer.holding(program).rom_words)?;
        let warning = sequencer.rom_words.filter(|&words| words < rom.size()).map(|words| {
            let (used, size) = (rom.used(), rom.size());
            format!("the program takes {used} words, so the ROM has {size} and not {words}")
        });
        Ok(Self { rom: Some(rom), ..self }.warning(warning))
    }
}

/// To the nearest kilohertz.
pub fn megahertz(hertz: impl Into<f64>) -> String {
    format!("{} MHz", (hertz.into() / 1e3).round() / 1e3)
}

/// Evaluates `$make` with the constant `$n` set to `$value`, which must be among the numbers.
macro_rules! with_constant {
    ($name:literal = $value:expr, $n:ident in [$($number:literal),+] => $make:expr) => {
        match $value {
            $($number => {
                const $n: usize = $number;
                $make
            })+
            other => {
                let legal = [$($number.to_string()),+].join(", ");
                return Err($crate::ParameterError::new($name, other, format!("one of {legal}")));
            }
        }
    };
}
pub(crate) use with_constant;
