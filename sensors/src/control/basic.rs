//! The controls that shape the frames and the link. Each family checks and writes them together.

use super::Form::{self, Repeated, Running, Switch, Value};
use super::change::Standby;
use super::home::{Home, on};
use super::tuning::{V03X, V034, V138};
use super::value::{self, Parsed, Slot, Value as _, integer};
use super::{Access, Control};
use crate::family::{v03x, v138};
use crate::{BusFormat, Context, Factor, LineValid, Scan, Settings, Standard, Trigger};

pub(super) const GROUP: &str = "Sensor settings";

#[rustfmt::skip]
pub(super) fn controls() -> Vec<Control> {
    vec![
        context("window", Value("WxH[+X+Y]"), |it, text| it.window.put(text),
            "The part of the array to read, counted from the default window's corner"),
        context("flip", Value("WAY"), flip, "Mirror the picture, turn it upside down, or both")
            .words(vec!["horizontal", "vertical", "both", "none"])
            .live([on(V138).by(v138::mirror), on(&[crate::Sensor::Mt9v012]), on(V03X)]),
        context("bin", Value("N|CxR"), binning,
            "Bin columns and rows by 1, 2 or 4, as in 2 or 4x1; the mt9v012 skips them")
            .aliases(&["skip", "binning"]),
        context("fps", Value("N"), |it, text| it.fps.put(text),
            "Frames a second, by the blanking; in snapshot and slave mode, by the trigger"),
        context("hblank", Value("COLUMNS"), |it, text| it.horizontal_blanking.put(text),
            "Blank columns a row [default: the sensor's, or what a narrow window needs]"),
        context("vblank", Value("ROWS"), |it, text| it.vertical_blanking.put(text),
            "Blank rows a frame [default: the sensor's, or what a long exposure needs]"),
        context("exposure", Value("ROWS|TIME"), |it, text| it.exposure.put(text),
            "A fixed exposure in rows, or a time such as 5ms or 800us [default: automatic]"),
        context("fine-shutter", Switch, |it, text| put(&mut it.fine_shutter, text),
            "Make the mt9v034's exposure time exact to a clock, and not round it to rows"),
        context("gain", Value("FACTOR"), |it, text| it.gain.put(text),
            "A fixed analog gain, such as 1.5 [default: automatic]"),
        context("hdr", Switch, |it, text| put(&mut it.hdr, text), "High dynamic range"),
        sensor("zoom", Value("N"), |it, text| put(&mut it.zoom, text), "Digital zoom of the mt9v012")
            .words(Factor::words()).live([]),
        sensor("colour", Switch, |it, text| put(&mut it.colour, text),
            "The mt9v022, mt9v032 or mt9v034 is the colour part")
            .aliases(&["color"]),
        sensor("test-pattern", Value("PATTERN"), |it, text| it.test_pattern.put(text),
            "vertical, horizontal, diagonal, a 10-bit value, or on bt656 bars")
            .live([on(V03X).by(v03x::test_pattern), on(V138).by(v138::parallel_mode)]),
        sensor("scan", Value("SCAN"), |it, text| put(&mut it.scan, text),
            "The order in which rows are read")
            .words(Scan::words()),
        sensor("trigger", Value("MODE"), |it, text| put(&mut it.trigger, text), "What starts a frame")
            .words(Trigger::words()),
        sensor("context", Value("CONTEXT"), start_in, "The context that the sensor is in")
            .words(vec!["a", "b"]).live([]),
        sensor("invert", Repeated("PINS"), invert, "Signals of the parallel bus to invert")
            .words(vec!["fv", "lv", "pixclk"]),
        sensor("line-valid", Value("FORM"), |it, text| put(&mut it.signals.line_valid, text),
            "What LINE_VALID does during vertical blanking")
            .words(LineValid::words()),
        sensor("standard", Value("STANDARD"), |it, text| it.standard.put(text),
            "The mt9v138's television standard [default: ntsc]")
            .words(Standard::words()),
        sensor("pixel-format", Value("FORMAT"), |it, text| it.bus_format.put(text),
            "What the mt9v138 sends on the parallel link [default: uyvy]")
            .words(BusFormat::words()),
        sensor("address", Value("ADDRESS"), address,
            "The sensor's I2C address in write form, such as 0x98"),
        sensor("shared-bus", Switch, |it, text| put(&mut it.shared_bus, text),
            "Two mt9v012 share the I2C bus; the standby pin goes to the second"),
        sensor("defect-correction", Switch, |it, text| put(&mut it.defect_correction, text),
            "Have the mt9v034 replace the bad pixels that its factory found; most drivers do not")
            .live([on(V034).by(v03x::defect_correction)]),
        sensor("stereo-delays", Value("CLOCK,DATA,LATENCY"), |it, text| it.stereo_delays.put(text),
            "The stereo master's delays, such as 0,0,0 [default: search for them]"),
        sensor("any-version", Switch, |it, text| put(&mut it.any_version, text),
            "Go on whatever the chip version reads"),
        sensor("sensor-mhz", Value("MHZ"), master_clock,
            "The sensor's master clock [default: 26.67; 27 on the mt9v012 and mt9v138]"),
        sensor(Standby::NAME, Running("on|off|TIME"), |_, text| Standby::parse(text).map(drop),
            "Stop the sensor to save power, until it is woken or for a time")
            .live([]),
    ]
}

/// Every control of a context can change while the sensor runs.
fn context(
    name: &str,
    form: Form,
    set: fn(&mut Context, &str) -> Parsed<()>,
    help: &str,
) -> Control {
    Control::new(name, form, help, Access::Context(set, |_| None)).live([])
}

fn sensor(
    name: &str,
    form: Form,
    set: fn(&mut Settings, &str) -> Parsed<()>,
    help: &str,
) -> Control {
    Control::new(name, form, help, Access::Settings(set, |_| None))
}

impl Control {
    fn aliases(self, aliases: &'static [&'static str]) -> Self {
        Self { aliases, ..self }
    }

    fn words(self, words: Vec<&'static str>) -> Self {
        Self { words, ..self }
    }

    /// `homes` write what the family's set-up of the frame leaves out.
    fn live(self, homes: impl Into<Vec<Home>>) -> Self {
        Self { is_live: true, homes: homes.into(), ..self }
    }
}

fn put<T: value::Value>(field: &mut T, text: &str) -> Parsed<()> {
    T::parse(text).map(|value| *field = value)
}

fn flip(context: &mut Context, text: &str) -> Parsed<()> {
    (context.flip_columns, context.flip_rows) = match text.to_ascii_lowercase().as_str() {
        "horizontal" | "h" | "columns" => (true, false),
        "vertical" | "v" | "rows" => (false, true),
        "both" => (true, true),
        "none" => (false, false),
        _ => return Err("give horizontal, vertical, both or none".to_owned()),
    };
    Ok(())
}

fn binning(context: &mut Context, text: &str) -> Parsed<()> {
    let (columns, rows) = text.split_once(['x', 'X']).unwrap_or((text, text));
    (context.column_binning, context.row_binning) = (Factor::parse(columns)?, Factor::parse(rows)?);
    Ok(())
}

fn start_in(settings: &mut Settings, text: &str) -> Parsed<()> {
    settings.start_in_context_b = match text {
        "a" | "A" => false,
        "b" | "B" => true,
        _ => return Err("give a or b".to_owned()),
    };
    Ok(())
}

fn invert(settings: &mut Settings, text: &str) -> Parsed<()> {
    let signals = &mut settings.signals;
    for pin in text.split(',') {
        match pin.trim().to_ascii_lowercase().as_str() {
            "fv" => signals.invert_frame_valid = true,
            "lv" => signals.invert_line_valid = true,
            "pixclk" => signals.invert_pixel_clock = true,
            _ => return Err("give any of fv, lv and pixclk".to_owned()),
        }
    }
    Ok(())
}

fn address(settings: &mut Settings, text: &str) -> Parsed<()> {
    let byte = integer::<u8>(text).ok().filter(|byte| byte % 2 == 0);
    settings.address = Some(byte.ok_or("give an even byte, such as 0x90")?);
    Ok(())
}

fn master_clock(settings: &mut Settings, text: &str) -> Parsed<()> {
    settings.master_hz = Some((f64::parse(text)? * 1e6).round() as u32);
    Ok(())
}
