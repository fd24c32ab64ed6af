//! camera-axi on the sensor models: by its registers, and through its C driver.

mod driver;
mod memory;
mod registers;
mod rig;
mod time;

use mt9v_hdl::camera::CameraOptions;
use mt9v_sensors::{Link, Sensor, Settings, Setup, Size};
use mt9v_sim::Image;

/// Its 306 bytes end inside a word and inside a burst, and overflow the small core's queue.
const SIZE: Size = Size::new(51, 6);
const SIZE_B: Size = Size::new(24, 8);

/// A 10-bit sample. It is never a reserved word, and the mean of two neighbours is whole.
fn sample(x: u32, y: u32) -> u16 {
    ((y * 96 + x * 8) % 1000 + 16) as u16
}

fn scene() -> Image {
    Image::from_fn(64, 16, |x, y| [sample(x, y); 3])
}

/// What an 8-bit link gives of a window.
fn picture(x: u32, y: u32, size: Size) -> Vec<u8> {
    let row = |y| (x..x + size.width).map(move |x| (sample(x, y) >> 2) as u8);
    (y..y + size.height).flat_map(row).collect()
}

/// Most tests share one design, since each costs a build.
fn small_camera() -> (Setup, CameraOptions) {
    let (mut settings, mut options) = (Settings::default(), CameraOptions::new(26_666_667));
    settings.context.window = Some(SIZE.into());
    settings.context.vertical_blanking = Some(4);
    let mut b = settings.context.clone();
    b.window = Some(SIZE_B.into());
    (settings.context_b, options.depth) = (Some(b), 64);
    (Setup::new(Sensor::Mt9v034, Link::Lvds8, &settings, None).unwrap(), options)
}
