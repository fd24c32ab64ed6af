//! The export of `wire-recorder`.

use super::{WORD_BITS, WireRecorder};
use crate::Design;
use crate::export::{Made, Order, Product, with_constant};

pub(crate) fn recorder(order: &Order) -> Made {
    let (wire, camera) = (order.setup.wire(), &order.options.camera);
    let design = with_constant!("chunk" = order.options.chunk, CHUNK in [1, 2, 4, 6, 8] =>
        Design::new(order.name, WireRecorder::<CHUNK>::new(wire, camera.deserialized, camera.depth)?));
    let design = design.without(|port| match port {
        "frame_valid" | "line_valid" => !wire.has_sync_lines(),
        "dout" | "moved" => wire.is_serial(),
        "serial_data" | "serial_valid" => !wire.is_serial() || camera.deserialized,
        "payload" | "payload_locked" => !wire.is_serial() || !camera.deserialized,
        _ => false,
    });
    Ok(Product::new(design)
        .fact("Recording", format!("{} words of {WORD_BITS} bits", camera.depth))
        .clock("`link_clock`", "That of the camera's link side. It may stop")
        .clock(
            "`clock`",
            "More than the words a second: half a bus's clock, or a 48th of the bit rate",
        ))
}
