//! Two to four cameras that share one trigger and one clock, run against sensor models.
//!
//! `cargo run --release --example rig -- 4` prints when each exposed its frames. `rig.rs` is the
//! gateware.

mod rig;

use std::time::Duration;

use anyhow::{Context, ensure};
use mt9v_engine::{Device, Engine};
use mt9v_hdl::Design;
use mt9v_sensors::{Exposure, Link, Sensor, Settings, Setup, Size, Trigger};
use mt9v_sim::models::{self, Inputs};

/// The sensors' master clock, which is the gateware's too.
const CLOCK_HZ: u32 = 26_666_667;
const PERIOD: Duration = Duration::from_millis(3);
const FRAMES: usize = 3;

/// Cameras of different kinds, whose bring-ups and exposures take different times.
const CAMERAS: [(Sensor, u32); 4] =
    [(Sensor::Mt9v034, 10), (Sensor::Mt9v032, 35), (Sensor::Mt9v034, 22), (Sensor::Mt9v022, 4)];

/// One frame's exposure.
#[derive(Debug)]
struct Exposed {
    /// As the gateware has stamped it, in microseconds.
    start: u64,
    length: u64,
    /// The clock on which the model began it.
    true_start: u64,
}

fn setup(&(sensor, rows): &(Sensor, u32)) -> anyhow::Result<Setup> {
    let mut settings = Settings::default();
    settings.trigger = Trigger::Snapshot;
    settings.context.window = Some(Size::new(32, 8).into());
    settings.context.exposure = Some(Exposure::Rows(rows));
    Ok(Setup::new(sensor, Link::Parallel, &settings, None)?)
}

/// The first frames of each of so many cameras.
fn run(cameras: usize) -> anyhow::Result<Vec<Vec<Exposed>>> {
    let setups = CAMERAS[..cameras].iter().map(setup).collect::<Result<Vec<_>, _>>()?;
    let design = Design::new("rig", rig::Rig::new(&setups, CLOCK_HZ, PERIOD)?);
    let mut device = Device::new(design, Engine::Auto)?;
    let (reset, mut clocks) = (device.pin("reset")?, vec![device.pin("clock")?]);
    let mut sensors = Vec::new();
    for (index, setup) in setups.iter().enumerate() {
        let pins = |group, names: &[&str]| -> Result<Vec<_>, _> {
            names.iter().map(|name| device.pin(&format!("{group}_{index}_{name}"))).collect()
        };
        let bus = pins("i2c", &["scl_low", "sda_low", "scl", "sda"])?;
        let control = pins("sensor", &["reset_bar", "exposure"])?;
        let video = pins("sensor", &["led_out", "frame_valid", "line_valid", "dout"])?;
        let stamp = pins("stamp", &["exposure_start", "exposure_end"])?;
        let closes = pins("status", &["valid"])?[0];
        clocks.extend(pins("sensor", &["pixclk"])?);
        sensors.push((models::for_setup(setup, &[]), bus, control, video, stamp, closes));
    }

    let mut frames: Vec<Vec<_>> = setups.iter().map(|_| Vec::new()).collect();
    for clock in 0..CLOCK_HZ / 10 {
        device.set(reset, (clock < 16).into());
        for ((model, bus, control, video, stamp, closes), frames) in
            sensors.iter_mut().zip(&mut frames)
        {
            let mut inputs = Inputs::default();
            (inputs.scl, inputs.sda) = (!device.is_high(bus[0]), !device.is_high(bus[1]));
            (inputs.reset_bar, inputs.exposure) =
                (device.is_high(control[0]), device.is_high(control[1]));
            let out = model.step(inputs);
            device.set(bus[2], inputs.scl.into());
            device.set(bus[3], (inputs.sda && out.sda).into());
            let levels =
                [out.led_out.into(), out.frame_valid.into(), out.line_valid.into(), out.dout];
            video.iter().zip(levels).for_each(|(&pin, level)| device.set(pin, level.into()));
            if device.is_high(*closes) {
                let (start, end) = (device.get(stamp[0]), device.get(stamp[1]));
                let true_start = model.exposure().context("a frame with no exposure")?.steps.start;
                frames.push(Exposed { start, length: end - start, true_start });
            }
        }
        device.tick_all(&clocks);
        if frames.iter().all(|frames| frames.len() == FRAMES) {
            return Ok(frames);
        }
    }
    anyhow::bail!("the frames did not come")
}

fn main() -> anyhow::Result<()> {
    let cameras = std::env::args().nth(1).map_or(Ok(3), |word| word.parse())?;
    ensure!((2..=4).contains(&cameras), "give a number of cameras from 2 to 4");
    for (camera, frames) in run(cameras)?.iter().enumerate() {
        for Exposed { start, length, true_start } in frames {
            println!(
                "camera {camera}: {length:4} us from {start} us (the model: clock {true_start})"
            );
        }
    }
    Ok(())
}

#[test]
fn the_exposures_start_together_and_their_stamps_say_so() {
    let frames = run(3).unwrap();
    let starts =
        |frames: &[Exposed]| Vec::from_iter(frames.iter().map(|it| (it.start, it.true_start)));
    assert!(frames.iter().all(|own| starts(own) == starts(&frames[0])), "{frames:?}");
    assert!(frames[0].windows(2).all(|pair| pair[1].start.abs_diff(pair[0].start + 3000) <= 1));
    // 10 and 22 rows of 704 clocks; 35 rows of 660, and 405 clocks more.
    for (own, length) in frames.iter().zip([264, 881, 581]) {
        assert!(own.iter().all(|it| it.length.abs_diff(length) <= 1), "{own:?}");
    }
}
