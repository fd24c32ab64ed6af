//! `mt9v decode` on a video link.

use std::ops::ControlFlow;

use anyhow::{Context, anyhow, ensure};
use mt9v_decode::{Decoder, Mt9v012Serial, Options, Timing};
use mt9v_engine::Engine;
use mt9v_sensors::{
    Bayer, BusFormat, Factor, LineValid, Link, Receiver, Settings, Setup, Size, Standard,
};

use super::{Outcome, cannot_read, summary};
use crate::output::{Folder, FrameWriter, Stopped, interrupted};

/// Noise on the sync lines could otherwise fill a disk with files.
const MOST_FRAMES: usize = 100_000;

#[derive(clap::Args)]
#[group(id = "video")]
pub(super) struct Args {
    /// The size that each frame must have; give it twice for two contexts, or for field 0 and then
    /// field 1. The MT9V012's serial mode counts by it, 640x480 by default
    #[arg(long, value_name = "WxH")]
    size: Vec<Size>,
    /// auto, rust or verilator
    #[arg(long, default_value_t)]
    engine: Engine,
    /// Also write the samples as received
    #[arg(long)]
    raw: bool,
    /// Take the pins this many analyser samples after the clock edge; before it, if negative
    #[arg(long, value_name = "SAMPLES", default_value_t = 0, allow_negative_numbers = true)]
    phase: i32,
    /// The bus is wired top to bottom
    #[arg(long)]
    reverse_bits: bool,
    /// LINE_VALID in vertical blanking: normal, continuous or xor
    #[arg(long, value_name = "FORM", default_value_t, ignore_case = true)]
    #[arg(value_parser = crate::values::one_of(LineValid::ALL, LineValid::name))]
    line_valid: LineValid,
    /// The samples are a colour mosaic: rggb, grbg, gbrg or bggr [MT9V012: grbg]
    #[arg(long, value_name = "ORDER")]
    bayer: Option<Bayer>,
    /// The bytes on a parallel bus: uyvy, vyuy, yuyv, yvyu, rgb565, rgb555, rgb444x, rgbx444,
    /// bayer10 or bayer8+2 [MT9V138: uyvy]
    #[arg(long, value_name = "FORMAT")]
    pixel_format: Option<BusFormat>,
    /// An LVDS link sends each pixel 1, 2 or 4 times
    #[arg(long, value_name = "N", default_value_t = Factor::One)]
    column_binning: Factor,
    /// BT.656: ntsc or pal. The stream shows its own; you get a note if that is the other
    #[arg(long)]
    standard: Option<Standard>,
    /// The frames are fields, field 0 first
    #[arg(long)]
    interlaced: bool,
    /// The MT9V012's serial mode: packets between two rows
    #[arg(long, value_name = "PACKETS", default_value_t = Mt9v012Serial::default().blanking)]
    blanking: u16,
    /// The MT9V012's serial mode: packets from the marker's start to the first pixel (unconfirmed)
    #[arg(long, value_name = "PACKETS", default_value_t = Mt9v012Serial::default().first_pixel)]
    first_pixel: u16,
}

fn options(args: &super::Args, link: Link) -> anyhow::Result<Options> {
    let video = &args.video;
    let at_its_defaults = |part| Setup::of_part(part, Some(link), &Settings::default(), None);
    let setup = args.sensor.map(at_its_defaults).transpose()?;
    let (wire, usual) =
        (setup.as_ref().map_or(link.wire(), Setup::wire), setup.as_ref().map(Setup::output));
    let is_counted = wire.receiver() == Receiver::Counted;
    ensure!(
        video.pixel_format.is_none() || wire.has_sync_lines(),
        "--pixel-format is for --link parallel"
    );
    ensure!(video.standard.is_none() || wire.has_timing_codes(), "--standard is for --link bt656");
    let most = if is_counted { 1 } else { 2 };
    ensure!(video.size.len() <= most, "too many --size options: this link takes {most}");
    let mut serial_mode = Mt9v012Serial::default();
    (serial_mode.blanking, serial_mode.first_pixel) = (video.blanking, video.first_pixel);

    let mut options = Options::new(link);
    options.capture = args.capture_options();
    options.engine = video.engine;
    (options.size, options.second_size) = (video.size.first().copied(), video.size.get(1).copied());
    options.mt9v012 = is_counted.then_some(serial_mode);
    options.bayer = video.bayer.or(usual.and_then(|output| output.format.bayer()));
    options.bus_format = video.pixel_format.or(usual.and_then(|output| output.bus_format));
    options.line_valid = video.line_valid;
    options.repeat = video.column_binning;
    options.interlaced = video.interlaced;
    options.phase = video.phase;
    options.reverse_bits = video.reverse_bits;
    Ok(options)
}

pub(super) fn effect(args: &super::Args, link: Link) -> anyhow::Result<String> {
    let Args { engine, raw, standard, .. } = args.video;
    Ok(format!("{engine} {raw} {standard:?} {}", mt9v_decode::effect(&options(args, link)?)?))
}

pub(super) fn run(args: &super::Args, link: Link) -> anyhow::Result<Outcome> {
    let (path, options) = (&args.capture, options(args, link)?);
    let decoder = Decoder::open(path, options).with_context(|| cannot_read(path))?;
    let mut frames = FrameWriter::new(Folder::open(&args.out, &[path])?, args.video.raw)?;

    let progress = indicatif::ProgressBar::new_spinner();
    let mut written = Ok(());
    let run = decoder.run(|clocks, frame| {
        match frame {
            Some(_) if frames.tally().all == MOST_FRAMES => {
                written = Err(anyhow!("stopped at the limit of {MOST_FRAMES} frames"));
            }
            Some(frame) if written.is_ok() => written = frames.write(&frame, decoder.layout()),
            _ => progress.set_message(format!("{clocks} clocks, {} frames", frames.tally().all)),
        }
        if written.is_err() || interrupted() {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    });
    // Ctrl-C ends a compiler too, whose failure is no news.
    let run = run.map_err(|error| if interrupted() { anyhow!(Stopped) } else { error.into() })?;
    progress.set_message("checking the wires");
    // The frames are safe in the report before the diagnosis, which may take a while.
    frames.set("timing", summary::timing_json(&run.timing()))?;
    let outcome = frames.finish()?;
    let is_whole = written.is_ok() && !interrupted();
    let diagnosis = if is_whole { run.diagnose()? } else { None };
    progress.finish_and_clear();
    frames.set("diagnosis", diagnosis.as_ref().map(summary::diagnosis_json))?;
    frames.set("capture_error", run.damage().map(ToString::to_string))?;
    frames.finish()?;

    summary::print(&decoder, &run.timing(), &frames, diagnosis.as_ref());
    args.video.standard.into_iter().for_each(|expected| compare_standard(expected, &run.timing()));
    let clean_sizes = frames.tally().sizes().iter().filter(|size| size.clean > 0).count();
    if args.video.size.is_empty() && clean_sizes > 1 + usize::from(decoder.layout().interlaced) {
        note!("note: frames differ in size, so some may be pieces; --size marks those");
    }
    written?;
    if let Some(damage) = run.damage() {
        anyhow::bail!("{} to its end: {damage}", cannot_read(path));
    }
    ensure!(!interrupted(), "interrupted; the frames so far are kept");
    Ok(if diagnosis.is_some_and(|found| !found.is_hint) { Outcome::Fault } else { outcome })
}

fn compare_standard(expected: Standard, timing: &Timing) {
    let measured = match timing.row_clocks {
        Some(1716) => Standard::Ntsc,
        Some(1728) => Standard::Pal,
        _ => return,
    };
    if measured != expected {
        note!("note: the capture's lines are those of {measured}, not of {expected}");
    }
}
