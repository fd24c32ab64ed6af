//! Refuses settings that a sensor cannot take.

use std::ops::RangeInclusive;

use crate::part::Feature;
use crate::{Context, Exposure, Factor, LineValid, Link, Part, Scan, Settings, SetupError};
use crate::{Receiver, Signals, Size, TestPattern, Trigger, Window};

/// `value` as a register holds it, or the error with the limit and the nearest legal value.
pub(crate) fn within(
    setting: &'static str,
    value: u32,
    range: RangeInclusive<u32>,
) -> Result<u16, SetupError> {
    let legal = within_real(setting, value.into(), (*range.start()).into(), (*range.end()).into());
    legal.map(|value| value as u16)
}

pub(crate) fn within_real(
    setting: &'static str,
    value: f64,
    min: f64,
    max: f64,
) -> Result<f64, SetupError> {
    if (min..=max).contains(&value) {
        return Ok(value);
    }
    let nearest = if value > max { max } else { min };
    Err(SetupError::OutOfRange { setting, value, min, max, nearest })
}

/// The window of `context`, which must lie in the array and be at least `least`.
pub(crate) fn window(sensor: Part, context: &Context, least: Size) -> Result<Window, SetupError> {
    let array = sensor.array();
    let window = context.window.unwrap_or(array.into());
    within("window width", window.size.width, least.width..=array.width)?;
    within("window height", window.size.height, least.height..=array.height)?;
    within("window x", window.x, 0..=array.width - window.size.width)?;
    within("window y", window.y, 0..=array.height - window.size.height)?;
    Ok(window)
}

/// An exposure in rows of `row_seconds`, from 1 to `most`. The sensor adds `overhead_seconds`.
pub(crate) fn exposure(
    exposure: Exposure,
    (row_seconds, overhead_seconds): (f64, f64),
    most: u32,
) -> Result<u16, SetupError> {
    match exposure {
        Exposure::Rows(rows) => within("exposure in rows", rows, 1..=most),
        Exposure::Time(time) => {
            let (asked, row) = (time.as_secs_f64() * 1e6, row_seconds * 1e6);
            let longest = (row * f64::from(most)).floor();
            let time = within_real("exposure in microseconds", asked, row.floor(), longest)?;
            Ok(((time - overhead_seconds * 1e6) / row).round().max(1.0) as u16)
        }
    }
}

/// Refuses the first setting that is in use although the sensor or the link lacks it.
pub(crate) fn check(sensor: Part, link: Link, settings: &Settings) -> Result<(), SetupError> {
    settings
        .contexts()
        .iter()
        .try_for_each(|context| check_with(sensor, link, settings, context))?;
    crate::control::check(sensor, link, settings)
}

fn check_with(
    sensor: Part,
    link: Link,
    settings: &Settings,
    context: &Context,
) -> Result<(), SetupError> {
    let (wire, has) = (sensor.wire(link), |feature| sensor.has(feature));
    let (raw, parallel) = (has(Feature::RawControl), wire.has_sync_lines());
    let signals = &settings.signals;
    let binned = (context.row_binning, context.column_binning) != (Factor::One, Factor::One);
    let blanking = context.horizontal_blanking.or(context.vertical_blanking);
    let bars = settings.test_pattern == Some(TestPattern::ColourBars);
    let two_contexts = settings.context_b.is_some() || settings.start_in_context_b;
    let inverted = signals.invert_frame_valid || signals.invert_line_valid;
    let clock_only = *signals == Signals { invert_pixel_clock: true, ..Signals::default() };
    let shaped = *signals != Signals::default() && (wire.is_serial() || !clock_only);
    let uses = [
        ("window", context.window.is_some(), !wire.has_timing_codes()),
        ("blanking setting", blanking.is_some(), raw),
        ("binning", binned, has(Feature::Binning) || has(Feature::Skipping)),
        ("row flip", context.flip_rows, raw),
        ("exposure setting", context.exposure.is_some(), raw),
        ("gain setting", context.gain.is_some(), raw),
        ("high dynamic range", context.hdr, has(Feature::HighDynamicRange)),
        ("fine shutter", context.fine_shutter, has(Feature::FineShutter)),
        ("context B", two_contexts, has(Feature::ContextB) && wire.receiver() != Receiver::Counted),
        ("zoom", settings.zoom != Factor::One, has(Feature::Zoom)),
        ("choice of scan mode", settings.scan != Scan::Progressive, has(Feature::Interlace)),
        ("trigger mode", settings.trigger != Trigger::Master, has(Feature::Trigger)),
        ("grey test pattern", settings.test_pattern.is_some() && !bars, has(Feature::GreyPatterns)),
        ("colour bars", bars, wire.has_timing_codes()),
        ("inverted FRAME_VALID or LINE_VALID", inverted, has(Feature::InvertedSyncs)),
        ("choice of LINE_VALID form", signals.line_valid != LineValid::Normal, raw),
        ("polarity setting", shaped, parallel),
        ("television standard", settings.standard.is_some(), has(Feature::Firmware)),
        (
            "choice of pixel format",
            settings.bus_format.is_some(),
            has(Feature::Firmware) && parallel,
        ),
        ("shared-bus mode", settings.shared_bus, has(Feature::SharedBus)),
        ("choice of defect correction", settings.defect_correction, has(Feature::DefectCorrection)),
        ("SHFT_CLKOUT to forward", settings.shift_clock, wire.has_reserved_words()),
        ("stereo delays", settings.stereo_delays.is_some(), wire.is_stereo()),
    ];
    if let Some(&(setting, ..)) = uses.iter().find(|&&(_, used, exists)| used && !exists) {
        return Err(SetupError::unsupported(sensor, link, setting));
    }
    if let Some(address) = settings.address.filter(|address| !sensor.addresses().contains(address))
    {
        return Err(SetupError::address(sensor, address));
    }
    let slowest = f64::from(sensor.0.slowest_hz) / 1e6;
    let master = f64::from(sensor.master_hz_with(settings)) / 1e6;
    within_real("master clock in MHz", master, slowest, f64::from(sensor.0.fastest_hz) / 1e6)
        .map(drop)
}
