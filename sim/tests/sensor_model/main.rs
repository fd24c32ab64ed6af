//! The sensor model in gateware: against the Rust models, and under the camera.

mod camera;
mod rig;
mod v012;
mod v03x;
mod v138;

use mt9v_hdl::Design;
use mt9v_hdl::export::{Core, Export, ExportOptions};
use mt9v_hdl::sensor_model::{SceneImage, SensorModel};
use mt9v_sensors::{Link, Sensor, Settings, Setup, Size};
use mt9v_sim::Image;

fn plain(sensor: Sensor, link: Link) -> Setup {
    Setup::new(sensor, link, &Settings::default(), None).unwrap()
}

/// Random colours. The first row counts up from black, through the reserved values.
fn noise(width: u32, height: u32, seed: u64) -> Image {
    let mut random = fastrand::Rng::with_seed(seed);
    Image::from_fn(width, height, |x, y| match y {
        0 => [(3 * x) as u16; 3],
        _ => [(); 3].map(|()| random.u16(..1024)),
    })
}

/// The raw sample of the pattern, as docs/cores/sensor-model.md gives it.
fn pattern(x: u32, y: u32, side: u32, frame: u32) -> u16 {
    (4 * (((x + frame + 16 * side) ^ y) % 256) + (x + y) % 4) as u16
}

/// The pattern's first frames, for a Rust model to show.
fn pattern_images() -> Vec<Image> {
    (0..16).map(|frame| Image::from_fn(300, 16, |x, y| [pattern(x, y, 0, frame); 3])).collect()
}

/// The exported model. Its image files go into the working folder, where the simulator looks.
fn exported(name: &str, setup: &Setup, images: &[Image]) -> Design {
    let mut options = ExportOptions::default();
    options.name = Some(name.into());
    options.images.extend(images.iter().map(|image| {
        let size = Size::new(image.width(), image.height());
        SceneImage::from_fn(size, |x, y| image.rgb(x as i32, y as i32))
    }));
    std::env::set_current_dir(env!("CARGO_TARGET_TMPDIR")).unwrap();
    let files = Export::new(Core::SensorModel, setup, &options).unwrap().files("a test").unwrap();
    for (name, text) in files.iter().filter(|(name, _)| name.ends_with(".mem")) {
        std::fs::write(name, text).unwrap();
    }
    SensorModel::design(name, setup, &options.images).unwrap()
}
