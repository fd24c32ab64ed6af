//! The MT9V138. The gateware leaves out its start-up times, so the two are aligned at their video.

use mt9v_sensors::Link;
use mt9v_sensors::Sensor::Mt9v138;
use mt9v_sim::Image;

use crate::rig::{Pins, Rig, pulses};
use crate::{exported, noise, plain};

const SET_STATE: u16 = 0x8100;
const SET_ENCODING_MODE: u16 = 0x8603;
const FLIP: u16 = 0x8604;
const SET_PARALLEL_MODE: u16 = 0x8801;

fn booted(name: &str, link: Link, images: &[Image]) -> Rig {
    let setup = plain(Mt9v138, link);
    let mut rig = Rig::new(exported(name, &setup, images), &setup, images);
    // Table 34: 235 ms until there can be video.
    let (steps, inputs) = (rig.model.clock_hz() / 1000 * 235, rig.inputs);
    (0..steps).for_each(|_| _ = rig.model.step(inputs));
    assert_eq!(rig.read(0), Some(0x2281));
    rig
}

/// Gives the result.
fn command(rig: &mut Rig, code: u16, parameter: u8) -> u16 {
    rig.compares = false;
    rig.transfer(&[0xFC, 0x00, parameter], 0).unwrap();
    rig.write(&[(0x0040, code)]);
    assert_eq!(rig.read(0x0040), Some(code), "the doorbell outlasts a poll");
    rig.run(12_000);
    rig.read(0x0040).unwrap()
}

/// The last of `commands` must start the video, or change it.
fn start(rig: &mut Rig, commands: &[(u16, u8)]) {
    for &(code, parameter) in commands {
        assert_eq!(command(rig, code, parameter), 0);
    }
    rig.model.rewind();
    rig.align();
}

/// The SAV codes of active video: XY is 0x80 in field 0, and 0xC7 in field 1.
fn active_lines(pins: &[Pins]) -> usize {
    let bytes: Vec<_> = pins.iter().map(|pins| pins.dout >> 2).collect();
    bytes.windows(4).filter(|code| matches!(code, [0xFF, 0, 0, 0x80 | 0xC7])).count()
}

fn television(name: &str) -> Rig {
    booted(name, Link::Bt656, &[noise(640, 480, 7), noise(33, 9, 8)])
}

/// A window of 10x2, which reaches past the first image, in Cb Y Cr Y.
fn progressive(name: &str) -> Rig {
    let mut rig = booted(name, Link::Parallel, &[noise(9, 3, 9), noise(12, 4, 10)]);
    rig.write(&[(0x3002, 0x15), (0x3004, 0x1A), (0x3006, 0x16), (0x3008, 0x23)]);
    start(&mut rig, &[(SET_PARALLEL_MODE, 0x30), (SET_STATE, 0x30)]);
    rig
}

#[test]
fn the_first_rows_agree_on_both_links() {
    let mut rig = television("v138_bt656");
    assert_eq!(command(&mut rig, 0x8FFF, 0), 15, "ENOSYS");
    assert_eq!(command(&mut rig, SET_PARALLEL_MODE, 0x11), 12, "EINVAL");
    start(&mut rig, &[(SET_PARALLEL_MODE, 0x10), (SET_STATE, 0x30)]);
    assert_eq!(active_lines(&rig.watch(22 * 1716)), 3, "lines 20 to 22");

    let pins = progressive("v138").watch(23 * 1716);
    assert_eq!(pulses(&pins, |pins| pins.line_valid), [20; 2]);
}

#[test]
#[ignore = "it is long; `tests/run sensor-model` runs it"]
fn bt656_agrees_for_a_whole_frame_of_ntsc_and_of_mirrored_pal() {
    let mut rig = television("v138_frames");
    for (pal, lines, line_bytes, active) in [(0, 525, 1716, 487), (1, 625, 1728, 576)] {
        let set_up = [(SET_ENCODING_MODE, pal), (FLIP, pal), (SET_PARALLEL_MODE, 0x10)];
        start(&mut rig, &[&set_up[..], &[(SET_STATE, 0x30)]].concat());
        assert_eq!(active_lines(&rig.watch(lines * line_bytes - 1)), active);
        // The next frame has the next image.
        rig.run(27 * line_bytes);

        assert_eq!(command(&mut rig, 0x8101, 0), 0);
        assert_eq!(rig.read(0xFC00), Some(0x3100), "it is streaming");
        rig.write(&[(0x001A, 1)]);
        rig.run(2 * line_bytes);
    }
}

#[test]
#[ignore = "it is long; `tests/run sensor-model` runs it"]
fn the_parallel_port_agrees_in_every_format() {
    const FRAME: usize = (2 + 45) * 1716;
    let mut rig = progressive("v138_formats");
    // Each is written during a frame, and is the next one's format.
    for format in [0x01, 0x02, 0x20, 0x61, 0xA2, 0xE0, 0x03] {
        rig.write(&[(0x332E, format)]);
        assert_eq!(pulses(&rig.watch(FRAME), |pins| pins.line_valid), [20; 2]);
    }
    for change in [(FLIP, 1), (SET_PARALLEL_MODE, 0x60), (SET_PARALLEL_MODE, 0x70)] {
        start(&mut rig, &[change]);
        assert_eq!(pulses(&rig.watch(FRAME / 2), |pins| pins.line_valid), [20; 2]);
    }
}
