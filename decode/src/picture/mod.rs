//! Frames as files that people can use: raw samples, and PNGs in colour where the data is.

mod bayer;
mod colour;

use image::codecs::png::{CompressionType, FilterType, PngEncoder};
use image::{DynamicImage, ImageBuffer};
use mt9v_hdl::video::Frame;
use mt9v_sensors::{Link, Output, PixelFormat, Size};

/// What the pixels of a stream mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Layout {
    /// The format of a pixel; in stereo, of each side.
    pub format: PixelFormat,
    /// A pixel holds the master's sample in its low byte and the slave's in its high byte.
    pub stereo: bool,
    /// Each frame is one field.
    pub interlaced: bool,
}

impl Layout {
    /// Progressive video from one sensor.
    pub fn new(format: PixelFormat) -> Self {
        Self { format, stereo: false, interlaced: false }
    }

    /// What a camera delivers when its sensor sends `output` over `link`.
    pub fn of(output: &Output, link: Link) -> Self {
        Self {
            format: output.format,
            stereo: link.wire().is_stereo(),
            interlaced: output.second_field.is_some(),
        }
    }
}

/// A picture that could not be encoded.
#[derive(Debug, thiserror::Error)]
#[error("cannot encode a PNG: {0}")]
pub struct EncodeError(image::ImageError);

/// One sensor's samples of one frame or field. It is never empty.
///
/// ```
/// use mt9v_hdl::video::{Faults, Frame, Status};
/// use mt9v_sensors::PixelFormat;
/// use mt9v_decode::picture::{Layout, Picture};
///
/// let frame = Frame::new(Status::new(2, 1, 0, Faults::NONE), vec![4, 1023]);
/// let pictures = Picture::split(&frame, Layout::new(PixelFormat::Gray10));
/// assert_eq!(pictures[0].raw(), [4, 0, 0xFF, 3]);
/// assert!(pictures[0].png()?.starts_with(b"\x89PNG"));
/// # Ok::<(), mt9v_decode::picture::EncodeError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Picture {
    width: usize,
    format: PixelFormat,
    samples: Vec<u16>,
}

impl Picture {
    /// The pictures in a frame: one, or for stereo the master's and the slave's. An empty frame
    /// has none.
    pub fn split(frame: &Frame, layout: Layout) -> Vec<Self> {
        if frame.width == 0 || frame.rows().len() == 0 {
            return Vec::new();
        }
        let pixels = &frame.pixels[..frame.rows().len() * frame.width];
        let side = |shift: u32, mask: u16| Self {
            width: frame.width,
            format: layout.format,
            samples: pixels.iter().map(|pixel| pixel >> shift & mask).collect(),
        };
        if layout.stereo { vec![side(0, 0xFF), side(8, 0xFF)] } else { vec![side(0, u16::MAX)] }
    }

    /// Two fields as one picture, with the rows of `first` on the even lines. `None` unless they
    /// have one width and format, and `first` has as many rows as `second` or one more.
    pub fn woven(first: &Self, second: &Self) -> Option<Self> {
        let alike = (first.width, first.format) == (second.width, second.format);
        if !alike || first.height().checked_sub(second.height())? > 1 {
            return None;
        }
        let mut samples = Vec::with_capacity(first.samples.len() + second.samples.len());
        let mut odd_rows = second.rows();
        for row in first.rows() {
            samples.extend_from_slice(row);
            samples.extend_from_slice(odd_rows.next().unwrap_or_default());
        }
        Some(Self { samples, ..*first })
    }

    /// Its width and height.
    pub fn size(&self) -> Size {
        Size::new(self.width as u32, self.height() as u32)
    }

    /// Three bytes for each pixel: red, green and blue, as in an 8-bit PNG.
    pub fn rgb8(&self) -> Vec<u8> {
        self.rendered().into_rgb8().into_raw()
    }

    /// The samples as received, row after row, as FFmpeg reads the format.
    pub fn raw(&self) -> Vec<u8> {
        match self.format.bytes() {
            1 => self.samples.iter().map(|&sample| sample as u8).collect(),
            _ => self.samples.iter().flat_map(|sample| sample.to_le_bytes()).collect(),
        }
    }

    /// The picture as a PNG. Ten-bit samples become the top ten of sixteen bits.
    pub fn png(&self) -> Result<Vec<u8>, EncodeError> {
        let mut png = Vec::new();
        let encoder = PngEncoder::new_with_quality(&mut png, CompressionType::Fast, FilterType::Up);
        self.rendered().write_with_encoder(encoder).map_err(EncodeError)?;
        Ok(png)
    }

    fn rendered(&self) -> DynamicImage {
        let samples = self.samples.iter().copied();
        let rgb = |bits| self.buffer(samples.clone().flat_map(|p| colour::unpack(p, bits)));
        let ycbcr = |order| self.buffer(self.rows().flat_map(|row| colour::bt601(row, order)));
        let mosaic = |order| bayer::interpolate(&self.samples, self.width, order).into_iter();
        let narrow = |sample: u16| sample as u8;
        let widen = |sample: u16| sample << 6 | (sample & 0x3FF) >> 4;
        match self.format {
            PixelFormat::Gray8 => DynamicImage::ImageLuma8(self.buffer(samples.map(narrow))),
            PixelFormat::Gray10 => DynamicImage::ImageLuma16(self.buffer(samples.map(widen))),
            PixelFormat::Bayer8(order) => {
                DynamicImage::ImageRgb8(self.buffer(mosaic(order).map(narrow)))
            }
            PixelFormat::Bayer10(order) => {
                DynamicImage::ImageRgb16(self.buffer(mosaic(order).map(widen)))
            }
            PixelFormat::Uyvy => DynamicImage::ImageRgb8(ycbcr(colour::UYVY)),
            PixelFormat::Yuyv => DynamicImage::ImageRgb8(ycbcr(colour::YUYV)),
            PixelFormat::Yvyu => DynamicImage::ImageRgb8(ycbcr(colour::YVYU)),
            PixelFormat::Rgb565 => DynamicImage::ImageRgb8(rgb([5, 6, 5])),
            PixelFormat::Rgb555 => DynamicImage::ImageRgb8(rgb([5, 5, 5])),
            PixelFormat::Rgb444 => DynamicImage::ImageRgb8(rgb([4, 4, 4])),
        }
    }

    fn buffer<P: image::Pixel>(
        &self,
        channels: impl Iterator<Item = P::Subpixel>,
    ) -> ImageBuffer<P, Vec<P::Subpixel>> {
        ImageBuffer::from_raw(self.width as u32, self.height() as u32, channels.collect())
            .expect("each sample gives one pixel")
    }

    fn height(&self) -> usize {
        self.samples.len() / self.width
    }

    fn rows(&self) -> impl Iterator<Item = &[u16]> {
        self.samples.chunks_exact(self.width)
    }
}
