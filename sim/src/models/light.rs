//! The light on a sensor's scene.

/// An image is what the sensor would give after this many seconds, at a gain of 1 and a level of 1.
const IMAGE_EXPOSURE: f64 = 0.5e-3;

/// How a scene is lit. Automatic exposure and gain follow it. The default is steady, and leaves the
/// pixels as the image has them.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Light {
    /// The light's level, one a frame in turn; with none it is 1.
    pub levels: Vec<f64>,
    /// Pixels are brighter or darker by the light, the exposure and the gain. At a level and a gain
    /// of 1, an exposure of 0.5 ms gives the image.
    pub shows_in_pixels: bool,
}

impl Light {
    /// How much brighter than its image `frame` is, if its exposure times its gain is `seconds`.
    pub(super) fn brightness(&self, frame: u64, seconds: f64) -> f64 {
        let turn = frame.checked_rem(self.levels.len() as u64);
        turn.map_or(1.0, |turn| self.levels[turn as usize]) * seconds / IMAGE_EXPOSURE
    }
}
