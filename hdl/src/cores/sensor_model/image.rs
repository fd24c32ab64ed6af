//! Images, and the words that the model's memory holds of them.
//!
//! The gateware has no colour pipeline. So an MT9V138's word has the pixel in each form that the
//! sensor can send: from the top, RGB565, Cr, Cb, Y, and the raw sample.

use std::fmt;
use std::sync::Arc;

use mt9v_sensors::{Sensor, Setup, Size};

use crate::ParameterError;

/// Where the parts of a word begin, and how many bits a whole one has.
pub(super) const YCBCR_AT: u32 = 10;
pub(super) const RGB_AT: u32 = 34;
const COLOUR_BITS: u32 = 50;

pub(super) const BLACK: u64 = 0x80_80_10 << YCBCR_AT;

/// As many as 185 images of the largest size have.
const MOST_PIXELS: usize = 1 << 26;

const TELEVISION_WIDTH: usize = 720;

/// Red, green and blue, of 10 bits each.
type Rgb = [u16; 3];

/// A picture for the sensor model to look at.
#[derive(Clone, PartialEq, Eq)]
pub struct SceneImage {
    size: Size,
    pixels: Arc<[Rgb]>,
}

impl SceneImage {
    /// The picture whose red, green and blue at `(x, y)` are `pixel(x, y)`, each at most 1023.
    pub fn from_fn(size: Size, pixel: impl Fn(u32, u32) -> [u16; 3]) -> Self {
        let places = (0..size.height).flat_map(|y| (0..size.width).map(move |x| (x, y)));
        let pixels = places.map(|(x, y)| pixel(x, y).map(|value| value.min(1023)));
        Self { size, pixels: pixels.collect() }
    }

    fn at(&self, x: usize, y: usize) -> Rgb {
        let width = self.size.width as usize;
        self.pixels.get(y * width + x).filter(|_| x < width).copied().unwrap_or_default()
    }
}

impl fmt::Debug for SceneImage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "SceneImage({})", self.size)
    }
}

/// The images of one sensor, all of one size.
#[derive(Clone)]
pub(super) struct Film {
    pub(super) width: usize,
    pub(super) height: usize,
    /// Of a word.
    pub(super) bits: u32,
    pub(super) words: Arc<[u64]>,
    /// The Verilog parameter that names the file, its default, and the extension of that.
    pub(super) parameter: &'static str,
    pub(super) file: String,
    pub(super) kind: &'static str,
}

impl Film {
    /// None if there are no `images`. In stereo they are master, slave, master and so on, and a
    /// last master without a slave serves as both.
    pub(super) fn for_each_side(
        module: &str,
        setup: &Setup,
        images: &[SceneImage],
    ) -> Result<Vec<Self>, ParameterError> {
        let most = |side: fn(Size) -> u32| images.iter().map(|image| side(image.size)).max();
        let Some((width, height)) = most(|size| size.width).zip(most(|size| size.height)) else {
            return Ok(Vec::new());
        };
        let (array, sides) = (setup.part().array(), setup.wire().sides() as usize);
        ParameterError::check("the images' width", width, 1..=array.width)?;
        ParameterError::check("the images' height", height, 1..=array.height)?;

        let in_colour = setup.sensor() == Sensor::Mt9v138;
        let width = match (setup.wire().has_timing_codes(), in_colour) {
            (true, _) => TELEVISION_WIDTH,
            (_, true) => width.next_multiple_of(2) as usize,
            _ => width as usize,
        };
        let height = height as usize;
        let most_images = sides * (MOST_PIXELS / (width * height));
        ParameterError::check("the number of images", images.len(), 1..=most_images)?;

        let names = [("IMAGE_FILE", "mem"), ("SLAVE_IMAGE_FILE", "slave.mem")];
        let film = |(side, &(parameter, kind)): (usize, &(&'static str, &'static str))| {
            let own = images.chunks(sides).map(|set| &set[side.min(set.len() - 1)]);
            let words = own.flat_map(|image| {
                (0..width * height).map(move |at| word(setup, image, at % width, at / width))
            });
            let bits = if in_colour { COLOUR_BITS } else { YCBCR_AT };
            let file = format!("{module}.{kind}");
            Self { width, height, bits, words: words.collect(), parameter, file, kind }
        };
        Ok(names[..sides].iter().enumerate().map(film).collect())
    }

    pub(super) fn images(&self) -> usize {
        self.words.len() / (self.width * self.height)
    }

    /// A word a line. It has no comments, since Vivado allows none.
    pub(super) fn to_mem(&self) -> String {
        let digits = self.bits.div_ceil(4) as usize;
        self.words.iter().map(|word| format!("{word:0digits$X}\n")).collect()
    }
}

fn word(setup: &Setup, image: &SceneImage, x: usize, y: usize) -> u64 {
    // Television has 720 columns, and each is the nearest of the array's 640.
    let stretches = setup.wire().has_timing_codes();
    let at = |x| image.at(if stretches { (2 * x + 1) * 320 / TELEVISION_WIDTH } else { x }, y);
    let [red, green, blue] = at(x).map(u64::from);
    let through = |filter: [[u64; 2]; 2]| filter[y % 2][x % 2];
    match setup.sensor() {
        Sensor::Mt9v012 => through([[green, red], [blue, green]]),
        Sensor::Mt9v138 => {
            let rgb565 = red >> 5 << 11 | green >> 4 << 5 | blue >> 5;
            let ycbcr = ycbcr(at(x), [at(x & !1), at(x | 1)]);
            rgb565 << RGB_AT | ycbcr << YCBCR_AT | through([[green, red], [blue, green]])
        }
        _ if setup.output().format.bayer().is_some() => through([[blue, green], [green, red]]),
        _ => (299 * red + 587 * green + 114 * blue + 500) / 1000,
    }
}

/// BT.601: the pixel's own Y in the low byte, then the mean Cb and Cr of its `pair`.
fn ycbcr(pixel: Rgb, pair: [Rgb; 2]) -> u64 {
    let mix = |weights: [f32; 3], rgb: Rgb| {
        weights.iter().zip(rgb).map(|(weight, value)| weight * f32::from(value)).sum::<f32>()
            / 1023.0
    };
    let chroma = |weights| (128.5 + (mix(weights, pair[0]) + mix(weights, pair[1])) / 2.0) as u64;
    let luma = (16.5 + mix([65.481, 128.553, 24.966], pixel)) as u64;
    chroma([112.0, -93.786, -18.214]) << 16 | chroma([-37.797, -74.203, 112.0]) << 8 | luma
}
