//! `mt9v sim`. Expected pixels are worked out here from the image, by the rule in the manual.

mod changes;
mod faults;
mod input;
mod modes;
mod real;
mod waves;

use std::ops::Deref;
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::scratch::{Run, Scratch};

/// A folder with test images in it.
struct Studio(Scratch);

/// A run, and the files that it left.
struct Shoot {
    run: Run,
    out: PathBuf,
}

impl Deref for Studio {
    type Target = Scratch;

    fn deref(&self) -> &Scratch {
        &self.0
    }
}

impl Deref for Shoot {
    type Target = Run;

    fn deref(&self) -> &Run {
        &self.run
    }
}

/// A 10-bit sample of test image `number`: noise, with black and white at the first row's start.
fn sample(number: u32, x: u32, y: u32) -> u16 {
    match (x, y) {
        (0..4, 0) => [0, 1023, 3, 15][x as usize],
        _ => fastrand::Rng::with_seed(u64::from(number << 24 | y << 12 | x)).u16(..1024),
    }
}

fn grid(width: u32, height: u32, value: impl Fn(u32, u32) -> u16) -> Vec<u16> {
    (0..height).flat_map(|y| (0..width).map(move |x| (x, y))).map(|(x, y)| value(x, y)).collect()
}

/// What a link makes of a 10-bit sample of an MT9V022, V032 or V034.
fn over(link: &str, sample: u16) -> u16 {
    match link {
        "parallel" => sample,
        "lvds10" => sample.max(4),
        _ => (sample >> 2).max(4),
    }
}

impl Studio {
    /// It holds `0.pgm`, `1.pgm` and `2.pgm`, of this size.
    fn with_images(width: u32, height: u32) -> Self {
        let studio = Self(Scratch::new());
        for number in 0..3 {
            let samples = grid(width, height, |x, y| sample(number, x, y) << 6 | 0x2A);
            let bytes = samples.into_iter().flat_map(u16::to_be_bytes);
            let header = format!("P5 {width} {height} 65535\n").into_bytes();
            studio.write(
                &format!("{number}.pgm"),
                header.into_iter().chain(bytes).collect::<Vec<_>>(),
            );
        }
        studio
    }

    fn copy(&self, file: &Path) {
        std::fs::copy(file, self.path("").join(file.file_name().unwrap())).unwrap();
    }

    fn sim(&self, arguments: &str) -> Shoot {
        Shoot { run: self.mt9v(&format!("sim --raw {arguments}")), out: self.path("out") }
    }

    /// A run on `0.pgm` that must end well.
    #[track_caller]
    fn tiny(&self, arguments: &str) -> Shoot {
        self.sim(&format!("--image 0.pgm {arguments}")).ended(0)
    }
}

impl Shoot {
    #[track_caller]
    fn ended(self, status: i32) -> Self {
        Self { run: self.run.ended(status), ..self }
    }

    #[track_caller]
    fn says(self, text: &str) -> Self {
        Self { run: self.run.says(text), ..self }
    }

    fn frames(&self) -> Vec<Value> {
        let report: Value = serde_json::from_slice(&self.file("report.json")).unwrap();
        report["frames"].as_array().unwrap().clone()
    }

    fn file(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.out.join(name)).unwrap()
    }

    /// The samples in an entry's raw file; `side` 1 is the stereo slave.
    fn samples_of(&self, frame: &Value, side: usize) -> Vec<u16> {
        let bytes = self.file(frame["raw"][side].as_str().unwrap());
        let pixels = frame["width"].as_u64().unwrap() * frame["height"].as_u64().unwrap();
        let little_endian =
            |bytes: &[u8]| bytes.iter().rev().fold(0, |sum, &byte| sum << 8 | u16::from(byte));
        bytes.chunks(bytes.len() / pixels as usize).map(little_endian).collect()
    }

    /// The samples of each entry.
    fn samples(&self) -> Vec<Vec<u16>> {
        self.frames().iter().map(|frame| self.samples_of(frame, 0)).collect()
    }
}
