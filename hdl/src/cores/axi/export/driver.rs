//! The C driver of one export: the files in `driver/`, with its figures and its name filled in.

use mt9v_sensors::program::ErrorCode;
use mt9v_sensors::{Factor, Output, Scan, Setup, Size, Trigger};

use super::map;
use crate::axi::pixel_bytes;
use crate::axi::registers::{MAGIC, Register, VERSION};
use crate::camera::change;
use crate::export::Order;
use crate::video::Faults;

/// The controls of each family of sensors that has any.
const CONTROLS: [(&str, &str); 2] =
    [("v03x", include_str!("driver/v03x.c")), ("v012", include_str!("driver/v012.c"))];

fn outputs(setup: &Setup) -> impl Iterator<Item = &Output> {
    [false, true].into_iter().filter_map(|b| setup.context_output(b)).chain([setup.output()])
}

/// A buffer that holds any frame or field of the set-up.
pub(super) fn buffer_bytes(setup: &Setup) -> u32 {
    let sizes = outputs(setup).flat_map(|output| [Some(output.size), output.second_field]);
    let pixels = sizes.flatten().map(|size| size.width * size.height).max().unwrap_or(0);
    (pixels * pixel_bytes(setup)).next_multiple_of(64)
}

/// Whether a frame is just its window, binned: with no fields, no dark pixels and no zoom.
fn is_plain(output: &Output) -> bool {
    let Size { width, height } = output.window.size;
    let binned = Size::new(width / output.column_binning.get(), height / output.row_binning.get());
    (output.size, output.scan, output.zoom) == (binned, Scan::Progressive, Factor::One)
}

fn defines(values: impl IntoIterator<Item = (impl AsRef<str>, u32)>) -> String {
    let lines = values.into_iter().map(|(name, value)| {
        format!("#define MT9V_{} UINT32_C({value})\n", name.as_ref().to_uppercase())
    });
    lines.collect()
}

/// With `--name`, that name takes the place of `mt9v`, so that two drivers can be linked together.
fn named(text: &str, order: &Order) -> String {
    let prefix = order.options.name.as_deref().unwrap_or("mt9v");
    let parts = text.split("mt9v_camera_axi").map(|part| {
        part.replace("mt9v_", &format!("{prefix}_"))
            .replace("MT9V_", &format!("{}_", prefix.to_uppercase()))
    });
    parts.collect::<Vec<_>>().join(order.name)
}

pub(super) fn header(order: &Order, table: &[Register], shortest_period: u32) -> String {
    let (setup, output) = (order.setup, order.setup.output());
    let figures = defines([
        ("clock_hz", order.clock_hz()),
        ("width", output.size.width),
        ("height", output.size.height),
        ("pixel_bytes", pixel_bytes(setup)),
        ("buffer_bytes", buffer_bytes(setup)),
        ("array_width", setup.part().array().width),
        ("array_height", setup.part().array().height),
        ("events_kept", order.options.time.events as u32),
        ("shortest_period_us", shortest_period),
    ]);
    // The list ends at the first fault that no gateware sets.
    let faults = (0..).map(|bit| Faults::from_bits(1 << bit)).map_while(|fault| {
        let name = fault.names().next().filter(|_| fault != Faults::WRONG_PIXELS)?;
        Some((format!("fault_{name}"), fault.bits().into()))
    });
    let errors = ErrorCode::ALL.iter().map(|error| format!("// {:4}  {error}\n", error.code()));
    let text = include_str!("driver/driver.h")
        .replace("// {figures}\n", &figures)
        .replace("// {faults}\n", &defines(faults))
        .replace("// {errors}\n", &errors.collect::<String>())
        .replace("// {registers}\n", &map::c_macros(table));
    named(&text, order)
}

pub(super) fn source(order: &Order) -> String {
    let (setup, output) = (order.setup, order.setup.output());
    let is_slave = output.trigger == Trigger::Slave;
    let is_like_first = |it: &Output| (it.repeat, it.signals) == (output.repeat, output.signals);
    let figures = [
        ("expected_magic", MAGIC.into()),
        ("expected_version", VERSION.into()),
        ("sensor_address", setup.device().address.into()),
        ("sensor_is_wide", (setup.part().register_address_bytes() == 2).into()),
        ("master_hz", order.options.time.master_hz.unwrap_or(output.timing.master_hz)),
        ("row_clocks", output.timing.row_clocks),
        ("is_serial", setup.wire().is_serial().into()),
        ("samples_on_fall", output.signals.invert_pixel_clock.into()),
        ("times_exposure", (!is_slave).into()),
        ("can_reshape", (!is_slave && outputs(setup).all(is_plain)).into()),
        ("has_context_b", setup.context_switch(true).is_some().into()),
        ("contexts_read_alike", outputs(setup).all(is_like_first).into()),
        ("change_device", change::DEVICE.into()),
        ("change_done", change::DONE.0.into()),
        ("change_width", change::WIDTH.into()),
        ("change_height", change::HEIGHT.into()),
        ("change_column_bin", change::COLUMN_BIN.into()),
        ("change_blanking", change::BLANKING.into()),
    ];
    let figures = defines(figures.into_iter().chain(setup.driver_facts()));
    let controls = match CONTROLS.iter().find(|(family, _)| *family == setup.part().family()) {
        Some((_, own)) => format!("{}\n{own}", include_str!("driver/shape.c")),
        None => include_str!("driver/fixed.c").into(),
    };
    let common = include_str!("driver/driver.c").replace("// {figures}\n", &figures);
    named(&format!("{common}\n{controls}"), order)
}
