//! The export of `ethernet`.

use super::protocol::PORT;
use super::{Ethernet, EthernetOptions};
use crate::Design;
use crate::export::{Made, Order, Product};
use crate::host::Identity;

pub(crate) fn ethernet(order: &Order) -> Made {
    let (setup, output) = (order.setup, order.setup.output());
    let identity =
        Identity::new(setup.part(), setup.link(), output.format, output.second_field.is_some());
    let core = Ethernet::new(&identity, &EthernetOptions::new(order.clock_hz()))?;
    let depth = identity.carriage()?.depth();
    Ok(Product::new(Design::new(order.name, core))
        .fact("Camera", format!("`{}`, on the link `{}`", setup.part(), setup.link()))
        .measured_frames()
        .fact("Video", format!("`{}` as YCbCr-4:2:2 of {depth} bits", output.format.ffmpeg_name()))
        .fact("UDP port", PORT.to_string())
        .timed_clock("`clock`", order)
        .clock("`phy_clock`", "The PHY's receive clock: 125, 25 or 2.5 MHz. It may stop"))
}
