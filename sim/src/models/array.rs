//! The pixel array: which image it looks at, and through which filter.

use super::kind::Order;
use super::light::Light;
use super::model::{Progress, TrueExposure};
use crate::Image;

/// The channel (0 red, 1 green, 2 blue) of each pixel in a 2×2 cell at the image's corner.
pub(super) type ColourFilter = [[usize; 2]; 2];

pub(super) const GRBG: ColourFilter = [[1, 0], [2, 1]];
pub(super) const BGGR: ColourFilter = [[2, 1], [1, 0]];

/// Shows one image a frame, in turn. Coordinates count from the default window's corner.
pub(super) struct Array {
    images: Vec<Image>,
    filter: Option<ColourFilter>,
    light: Light,
    step_hz: u32,
    /// What the frame that was set up last shows.
    showing: Image,
    /// Its exposure, and that of the frame which has begun last.
    coming: Option<TrueExposure>,
    exposure: Option<TrueExposure>,
    /// A frame was set up after the last rewind, and its readout is still to come.
    exposed: bool,
    begun: u64,
    ended: u64,
}

impl Array {
    /// With no image, the array is black.
    pub(super) fn new(mut images: Vec<Image>, filter: Option<ColourFilter>) -> Self {
        if images.is_empty() {
            images.push(Image::from_fn(0, 0, |_, _| [0; 3]));
        }
        let (light, coming, exposure) = Default::default();
        let (step_hz, showing, exposed) = (1, images[0].clone(), false);
        Self {
            images,
            filter,
            light,
            step_hz,
            showing,
            coming,
            exposure,
            exposed,
            begun: 0,
            ended: 0,
        }
    }

    /// The array in the light that `order` has, for a model whose step is a master clock.
    pub(super) fn lit(self, order: &Order) -> Self {
        Self { light: order.wiring.light.clone(), step_hz: order.master_hz(), ..self }
    }

    pub(super) fn rewind(&mut self) {
        (self.exposed, self.begun, self.ended) = (false, 0, 0);
    }

    /// Frame start: the registers have gone live for the frame that follows.
    pub(super) fn expose(&mut self) {
        self.exposed = true;
        self.showing = self.scene().clone();
    }

    /// Says how that frame has been exposed.
    pub(super) fn integrate(&mut self, exposure: Option<TrueExposure>) {
        self.coming = exposure;
        if let Some(factor) = self.brightness().filter(|_| self.light.shows_in_pixels) {
            let scene = self.scene();
            let pixel =
                |x, y| scene.rgb(x as i32, y as i32).map(|it| (f64::from(it) * factor) as u16);
            self.showing = Image::from_fn(scene.width(), scene.height(), pixel);
        }
    }

    /// The image that the frame which is being set up looks at.
    pub(super) fn scene(&self) -> &Image {
        &self.images[(self.begun % self.images.len() as u64) as usize]
    }

    /// How much brighter than [`scene`](Self::scene) a real sensor's frame would be.
    pub(super) fn brightness(&self) -> Option<f64> {
        let TrueExposure { steps, gain } = self.coming.as_ref()?;
        let seconds = (steps.end - steps.start) as f64 / f64::from(self.step_hz);
        Some(self.light.brightness(self.begun, seconds * gain))
    }

    pub(super) fn shows_light(&self) -> bool {
        self.light.shows_in_pixels
    }

    pub(super) fn exposure(&self) -> Option<TrueExposure> {
        self.exposure.clone()
    }

    /// A row leaves the sensor. The first since `expose` begins a frame.
    pub(super) fn begin_readout(&mut self) {
        self.begun += u64::from(std::mem::take(&mut self.exposed));
        self.exposure.clone_from(&self.coming);
    }

    /// The last row has left, or never will.
    pub(super) fn end_readout(&mut self) {
        self.ended = self.begun;
    }

    pub(super) fn progress(&self) -> Progress {
        let started = self.begun + u64::from(self.exposed);
        Progress { begun: self.begun, ended: self.ended, started }
    }

    pub(super) fn image(&self) -> &Image {
        &self.showing
    }

    /// What the ADC gives for a pixel.
    #[inline(always)]
    pub(super) fn sample(&self, x: i32, y: i32) -> u16 {
        match &self.filter {
            None => self.image().grey(x, y),
            Some(filter) => self.image().rgb(x, y)[filter[y as usize & 1][x as usize & 1]],
        }
    }
}
