//! The export of `sensor-model`.

use mt9v_sensors::{Sensor, Setup, Standard};

use super::image::Film;
use super::{SensorModel, bench};
use crate::export::{Made, Order, Product, megahertz};

pub(crate) fn model(order: &Order) -> Made {
    let Order { name, setup, options } = *order;
    let films = Film::for_each_side(name, setup, &options.images)?;
    let (part, wire) = (setup.part(), setup.wire());
    let mut product = Product::new(SensorModel::at_pins(name, setup, &films))
        .fact("Sensor", format!("`{part}`{}, on the link `{}`", variant(setup), setup.link()))
        .fact("I2C address", format!("{:#04X} to write, after a reset", address(setup)))
        .fact("Picture", picture(&films))
        .memories(films.iter().map(|film| (film.kind, film.to_mem())).collect())
        .file("tb.sv", "//", bench::text(name, setup, &films))
        .appendix(bench::commands(name));

    let master = megahertz(master_hz(setup));
    let sysclk = match wire.input_clocks() {
        1 => master,
        _ => "Not used: the master clock is made of `serial_clock`".into(),
    };
    product = product.clock("`sysclk`", sysclk);
    if let Some(bits) = wire.bits_per_master_clock() {
        let rate = megahertz(f64::from(master_hz(setup)) * f64::from(bits));
        product = product.clock("`serial_clock`", format!("{rate}: {bits} times the master clock"));
    }
    Ok(product)
}

/// The model has no PLL, so it needs the 54 MHz that an MT9V138 makes for its parallel link.
pub(super) fn master_hz(setup: &Setup) -> u32 {
    let is_doubled = setup.sensor() == Sensor::Mt9v138 && setup.wire().has_sync_lines();
    setup.part().master_hz() << u32::from(is_doubled)
}

/// Where it answers after a reset. An MT9V012 has no address pin.
pub(super) fn address(setup: &Setup) -> u8 {
    match setup.sensor() {
        Sensor::Mt9v012 => setup.part().addresses()[0],
        _ => setup.device().address,
    }
}

fn variant(setup: &Setup) -> &'static str {
    match (setup.settings().colour, setup.settings().standard) {
        (true, _) => " in colour",
        (_, Some(Standard::Pal)) => " with PAL at power-up",
        _ => "",
    }
}

fn picture(films: &[Film]) -> String {
    let Some(film @ Film { width, height, .. }) = films.first() else {
        return "The moving pattern, whose formula is in the Verilog".into();
    };
    let files =
        films.iter().map(|film| format!("`{}` (parameter `{}`)", film.file, film.parameter));
    let files = files.collect::<Vec<_>>().join(" and ");
    format!("{} of {width}x{height}, from {files}", film.images())
}
