//! What a frame should hold, from the image and the set-up alone. No model is asked.

use mt9v_hdl::video::Frame;
use mt9v_sensors::{Bayer, Output, PixelFormat, Scan, Setup, Size, Wire};

use crate::Image;
use crate::models::v138::{colour_bar, image_place, rgb_word, ycbcr};

/// Whether `frame` is what the sensor's frame `index` should give, if the sensor sends `output`.
pub(super) fn equals_input(
    frame: &Frame,
    setup: &Setup,
    output: &Output,
    images: &[Image],
    index: u64,
) -> Option<bool> {
    let (wire, skips) = (setup.wire(), setup.part().skips_lines());
    let views = images.chunks(wire.sides() as usize);
    let turn = index.checked_rem(views.len() as u64)?;
    let view = views.clone().nth(turn as usize)?;
    let images = [view.first()?, view.last()?];
    let (size, pixels) = Expectation { wire, skips, output, images }.pixels(frame.field)?;
    Some(size.width as usize == frame.width && pixels == frame.pixels)
}

/// One frame's worth of what is known beforehand.
struct Expectation<'a> {
    wire: Wire,
    /// The sensor leaves lines out, and does not average them.
    skips: bool,
    output: &'a Output,
    /// The images of the master and the slave; the same twice for one sensor.
    images: [&'a Image; 2],
}

impl Expectation<'_> {
    /// The size and `tdata` of a frame or field. There is no rule for a V03x test pattern, nor for
    /// dark lines and borders.
    fn pixels(&self, field: u8) -> Option<(Size, Vec<u16>)> {
        let output = self.output;
        let size = output.second_field.filter(|_| field == 1).unwrap_or(output.size);
        if !self.wire.has_timing_codes() && (output.test_pattern || !self.is_plain_window()) {
            return None;
        }
        let woven = self.wire.has_timing_codes() || output.scan != Scan::Progressive;
        let mut pixels = Vec::with_capacity((size.width * size.height) as usize);
        for row in 0..size.height {
            let y = if woven { 2 * row + u32::from(field) } else { row };
            pixels.extend((0..size.width).map(|x| self.pixel(x, y)));
        }
        Some((size, pixels))
    }

    fn is_plain_window(&self) -> bool {
        let output = self.output;
        let rows = output.window.size.height / output.row_binning.get();
        let rows = match output.scan {
            Scan::Progressive => rows,
            Scan::Interlaced => rows.div_ceil(2),
            Scan::SingleField => rows / 2,
        };
        output.size == Size::new(output.window.size.width / output.column_binning.get(), rows)
    }

    #[inline]
    fn pixel(&self, x: u32, y: u32) -> u16 {
        let (wire, [image, slave]) = (self.wire, self.images);
        if self.output.bus_format.is_some() && self.output.format.bayer().is_none() {
            return self.processed(x, y);
        }
        if self.skips {
            return self.skipped(x, y);
        }
        let lowest = if wire.has_reserved_words() { 4 } else { 0 };
        let sent = |image| (self.binned(image, x, y) >> (10 - wire.pixel_bits())).max(lowest);
        if wire.is_stereo() { sent(slave) << 8 | sent(image) } else { sent(image) }
    }

    /// The place in the image of the pixel that is read after so many columns and rows. A flip
    /// shifts the window by one.
    #[inline]
    fn place(&self, columns: u32, rows: u32) -> (i32, i32) {
        let (output, size) = (self.output, self.output.window.size);
        let x = if output.flip_columns { size.width - columns } else { columns };
        let y = if output.flip_rows { size.height - rows } else { rows };
        (output.corner.0 + x as i32, output.corner.1 + y as i32)
    }

    #[inline(always)]
    fn sample(&self, image: &Image, columns: u32, rows: u32) -> u16 {
        let (x, y) = self.place(columns, rows);
        match self.output.format.bayer().map(Bayer::red) {
            None => image.grey(x, y),
            // Green is one step from red, and blue two.
            Some((red_x, red_y)) => {
                image.rgb(x, y)[(((columns ^ red_x) & 1) + ((rows ^ red_y) & 1)) as usize]
            }
        }
    }

    #[inline(always)]
    fn binned(&self, image: &Image, x: u32, y: u32) -> u16 {
        match (self.output.column_binning.get(), self.output.row_binning.get()) {
            (1, 1) => self.sample(image, x, y),
            bin => self.averaged(image, x, y, bin),
        }
    }

    /// Columns are averaged. So are two rows, unless they differ by 200: then the darker wins.
    fn averaged(&self, image: &Image, x: u32, y: u32, (across, down): (u32, u32)) -> u16 {
        let pair = |a: u16, b: u16| if a.abs_diff(b) < 200 { a.midpoint(b) } else { a.min(b) };
        let column = |x| {
            let at = |row| self.sample(image, x, down * y + row);
            match down {
                1 => at(0),
                2 => pair(at(0), at(1)),
                _ => pair(pair(at(0), at(1)), pair(at(2), at(3))),
            }
        };
        (across * x..across * (x + 1)).map(column).sum::<u16>() / across as u16
    }

    /// Skipping keeps the first two of each four or eight lines. Zoom repeats each pixel, and
    /// follows each row with black ones.
    fn skipped(&self, x: u32, y: u32) -> u16 {
        let (output, zoom) = (self.output, self.output.zoom.get());
        if !y.is_multiple_of(zoom) {
            return 0;
        }
        let line = |index: u32, skip: u32| index / 2 * 2 * skip + index % 2;
        let columns = line(x / zoom, output.column_binning.get());
        self.sample(self.images[0], columns, line(y / zoom, output.row_binning.get()))
    }

    /// A pixel from the MT9V138's colour pipeline, which mirrors without a shift.
    fn processed(&self, x: u32, y: u32) -> u16 {
        let output = self.output;
        let standard = output.standard.filter(|_| self.wire.has_timing_codes());
        let rgb = |x: u32| {
            let x = if output.flip_columns { output.size.width - 1 - x } else { x };
            let (x, y) = match standard {
                Some(standard) => image_place(standard, x, y),
                None => (output.corner.0 + x as i32, output.corner.1 + y as i32),
            };
            self.images[0].rgb(x, y)
        };
        let luma_and_chroma = |first_chroma_is_cb: bool| {
            let [cb, even, cr, odd] = match standard {
                Some(standard) if output.test_pattern => colour_bar(standard, x & !1),
                _ => ycbcr([rgb(x & !1), rgb(x | 1)]),
            };
            let is_even = x.is_multiple_of(2);
            [if is_even { even } else { odd }, if is_even == first_chroma_is_cb { cb } else { cr }]
        };
        match output.format {
            PixelFormat::Rgb565 => rgb_word(rgb(x), [5, 6, 5]),
            PixelFormat::Rgb555 => rgb_word(rgb(x), [5, 5, 5]),
            PixelFormat::Rgb444 => rgb_word(rgb(x), [4, 4, 4]),
            PixelFormat::Yuyv => u16::from_le_bytes(luma_and_chroma(true)),
            PixelFormat::Yvyu => u16::from_le_bytes(luma_and_chroma(false)),
            _ => u16::from_be_bytes(luma_and_chroma(true)),
        }
    }
}
