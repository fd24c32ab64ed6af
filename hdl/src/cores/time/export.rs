//! The exports of `timekeeper` and `timed-camera`.

use super::camera::periods;
use super::{TimedCamera, Timekeeper};
use crate::Design;
use crate::camera::export::around_camera;
use crate::export::{Made, Order, Product, with_constant};

pub(crate) fn timekeeper(order: &Order) -> Made {
    let keeper = Timekeeper::new(order.setup, order.clock_hz(), &order.options.time)?;
    let is_free_running = !order.setup.output().trigger.is_external();
    let design = Design::new(order.name, keeper)
        .without(|port| is_free_running && port.contains("trigger_"));
    facts(Product::new(design).picture(order.setup).timed_clock("`clock`", order), order)
}

pub(crate) fn camera(order: &Order) -> Made {
    let (setup, options) = (order.setup, order.options);
    let design = with_constant!("chunk" = options.chunk, CHUNK in [1, 2, 4, 6, 8] =>
        TimedCamera::<CHUNK>::design(order.name, setup, &options.camera, &options.time)?);
    facts(around_camera(design, order)?, order)
}

pub(crate) fn facts(product: Product, order: &Order) -> Made {
    let product = product.fact("Events kept", order.options.time.events.to_string());
    Ok(match periods(order.setup, &order.options.camera)? {
        (_, 0) => product,
        (built, shortest) => {
            product.fact("`trigger_period`", format!("{built} for this rate; {shortest} or more"))
        }
    })
}
