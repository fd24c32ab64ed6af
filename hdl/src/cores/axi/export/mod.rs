//! The export of `camera-axi`, with the files for software.

mod driver;
mod map;

use super::CameraAxi;
use super::registers;
use crate::export::{Made, Order, with_constant};
use crate::{camera, time};

pub(crate) fn camera(order: &Order) -> Made {
    let (setup, options) = (order.setup, &order.options.camera);
    let design = with_constant!("chunk" = order.options.chunk, CHUNK in [1, 2, 4, 6, 8] =>
        CameraAxi::<CHUNK>::design(order.name, setup, options, &order.options.time)?);
    let table = registers::table();
    let (_, shortest_period) = time::periods(setup, options)?;
    let litex = include_str!("litex.py")
        .replace("mt9v_camera_axi", order.name)
        .replace("100_000_000", &order.clock_hz().to_string());
    let buffer = format!("{} bytes, at a multiple of 64", driver::buffer_bytes(setup));
    Ok(time::export::facts(camera::export::around_camera(design, order)?, order)?
        .fact("A frame's buffer", buffer)
        .appendix(format!("\n## Registers\n\n{}", map::markdown(&table)))
        .file("rdl", "//", map::system_rdl(order.name, &table))
        .file("h", "//", driver::header(order, &table, shortest_period))
        .file("c", "//", driver::source(order))
        .file("py", "#", litex))
}
