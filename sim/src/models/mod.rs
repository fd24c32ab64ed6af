//! The sensors at their pins, written from the datasheets.
//!
//! A model gives timing, framing and register behaviour, and is configured through SCL and SDA
//! alone. It adds no noise to the image that it looks at, and no gain or exposure unless its
//! [`Light`] asks for that.
//!
//! ```
//! use mt9v_sensors::{Link, Sensor};
//! use mt9v_sim::Image;
//! use mt9v_sim::models::{self, Inputs, Wiring};
//!
//! let grey = Image::from_fn(752, 480, |_, _| [500; 3]);
//! let mut sensor = models::new(Sensor::Mt9v034, Link::Parallel, &[grey], &Wiring::default())?;
//! let mut pins = std::iter::repeat_with(|| sensor.step(Inputs::default()));
//! let first_pixel = pins.find(|pins| pins.pixclk_rose && pins.line_valid).unwrap();
//! assert_eq!(first_pixel.dout, 500);
//! assert_eq!(first_pixel.serial, 0, "LVDS is off at power-up");
//! # Ok::<(), mt9v_sensors::NoSuchLink>(())
//! ```

mod array;
mod chip;
mod i2c;
mod kind;
mod light;
mod model;
pub(crate) mod pins;
mod port;
mod registers;
mod shared_bus;
mod tape;
mod v012;
mod v03x;
pub(crate) mod v138;
mod wiring;

use mt9v_sensors::{Link, NoSuchLink, Part, Sensor, Setup};

use crate::Image;
use kind::{Kind, Order};
pub use light::Light;
pub use model::{Model, Progress, TrueExposure};
pub use pins::{Inputs, Outputs};
pub use wiring::{Skew, Wiring};

/// A model for each family of sensors.
const KINDS: &[Kind] = &[v012::KIND, v03x::KIND, v138::KIND];

/// A model just after power-up, wired for `link`.
///
/// It shows one of `images` a frame, in turn. For stereo they are master, slave, master and so on,
/// and a last master without a slave serves as both.
pub fn new(
    sensor: Sensor,
    link: Link,
    images: &[Image],
    wiring: &Wiring,
) -> Result<Box<dyn Model>, NoSuchLink> {
    of_part(sensor.into(), link, images, wiring)
}

/// As [`new`], for any [`Part`].
pub fn of_part(
    part: Part,
    link: Link,
    images: &[Image],
    wiring: &Wiring,
) -> Result<Box<dyn Model>, NoSuchLink> {
    part.check_link(link)?;
    Ok((kind(part).power_up)(&Order { part, link, images, wiring }))
}

/// The model that `setup` was made for, with the default skew.
pub fn for_setup(setup: &Setup, images: &[Image]) -> Box<dyn Model> {
    wired(setup, images, &Wiring::of(setup))
}

/// As [`for_setup`], on a board of the caller's own.
pub fn wired(setup: &Setup, images: &[Image], wiring: &Wiring) -> Box<dyn Model> {
    let (part, link) = (setup.part(), setup.link());
    (kind(part).power_up)(&Order { part, link, images, wiring })
}

pub(crate) fn kind(part: Part) -> &'static Kind {
    let found = KINDS.iter().find(|kind| kind.family == part.family());
    found.expect("every family of sensors has a model in KINDS")
}
