//! The export of `camera`.

use super::Camera;
use crate::export::{Made, Order, Product, megahertz, with_constant};
use crate::trigger::TriggerOptions;
use crate::{i2c, lvds, trigger};

pub(crate) fn camera(order: &Order) -> Made {
    let (setup, options) = (order.setup, &order.options.camera);
    let design = with_constant!("chunk" = order.options.chunk, CHUNK in [1, 2, 4, 6, 8] =>
        Camera::<CHUNK>::design(order.name, setup, options)?);
    around_camera(design, order)
}

/// A design that has a camera in it, with the camera's facts.
pub(crate) fn around_camera(design: crate::Design, order: &Order) -> Made {
    let (setup, options) = (order.setup, &order.options.camera);
    let slowest = options.slowest_clock_hz(setup);
    let clock = format!(
        "{}. The core's times are made for this rate. The pixels need {} or more",
        megahertz(order.clock_hz()),
        megahertz(slowest)
    );
    let pixel_rate = megahertz(setup.output().timing.pixel_hz);
    let link_clock = match (setup.wire().is_serial(), options.deserialized) {
        (false, _) => format!("{pixel_rate}: PIXCLK"),
        (true, true) => format!("{pixel_rate}: a payload on each clock"),
        (true, false) => lvds::export::chunk_rate(order),
    };
    let product = Product::new(design)
        .clock("`clock`", clock)
        .clock("`link_clock`", link_clock)
        .picture(setup);
    let product = match TriggerOptions::for_output(order.clock_hz(), setup.output()) {
        Some(times) => trigger::export::frame_rate(product, times, options.pace)?,
        None => product.sensor_frame_rate(setup),
    };
    let product = product.fact("FIFO", format!("{} words", options.depth));
    let overflow = (order.clock_hz() < slowest).then(|| {
        format!(
            "a clock of {} cannot carry the sensor's pixels, so frames will be marked overflow; \
             with a FIFO of {} words it takes --clock {}MHz or more",
            megahertz(order.clock_hz()),
            options.depth,
            f64::from(slowest.div_ceil(100_000)) / 10.0,
        )
    });
    i2c::export::bus(product.warning(overflow), order).program(order)
}
