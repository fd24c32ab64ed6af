//! The export of `eye-trainer`.

use super::{EyeTrainer, Polarity};
use crate::export::{Made, Order, Product, with_constant};
use crate::{Design, ParameterError};

pub(crate) fn trainer(order: &Order) -> Made {
    let options = order.options;
    let packet_bits = order.setup.wire().packet_bits().unwrap_or(12) as usize;
    let polarity = if options.swap_polarity { Polarity::Swapped } else { Polarity::Straight };
    ParameterError::check("taps", options.taps, 8..=255)?;
    let taps = options.taps as u8;
    // The other serial cores take one bit a clock, so that is no error among them.
    let chunk = if options.chunk == 1 { 2 } else { options.chunk };
    let design = with_constant!("chunk" = chunk, CHUNK in [2, 4, 6, 8] =>
        Design::new(order.name, EyeTrainer::<CHUNK>::new(packet_bits, taps / 4..=taps, polarity)?));
    let warning = "the eye trainer takes 2 bits a clock or more, so it is made for 2";
    Ok(Product::new(design)
        .fact("Packets", format!("{packet_bits} bits"))
        .fact("Delay line", format!("It wraps round after {taps} taps, which should be one bit"))
        .clock("`clock`", format!("The wire's bit rate divided by {chunk}"))
        .warning((chunk != options.chunk).then(|| warning.into())))
}
