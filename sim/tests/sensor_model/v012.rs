//! The MT9V012. The figures are those of its Tables 3 and 4.

use mt9v_sensors::{Link, Sensor};

use crate::rig::{Rig, pulses, rises};
use crate::{exported, noise, pattern_images, plain};

const RESET: u16 = 0x0D;
const RESTART: u16 = 0x000A;
/// A window of 10x4, and what it makes in master clocks.
const SMALL: [(u16, u16); 5] = [(0x03, 4), (0x04, 10), (0x05, 140), (0x06, 8), (0x09, 9)];
const ROW: usize = 2 * (10 + 140);
const FRAME: usize = (4 + 8) * ROW;

/// The gateware restarts only between two pixels, so the write must end there.
fn restart(rig: &mut Rig) {
    rig.run(rig.clocks % 2);
    rig.restart(RESET, RESTART);
}

#[test]
fn the_parallel_bus_masks_a_frame_whose_window_has_changed() {
    let setup = plain(Sensor::Mt9v012, Link::Parallel);
    let mut rig = Rig::new(exported("v012", &setup, &[]), &setup, &pattern_images());
    assert_eq!(rig.read(0), Some(0x1222));
    rig.write(&SMALL);
    restart(&mut rig);
    let pins = rig.watch(3 * FRAME);
    assert_eq!(pulses(&pins, |pins| pins.frame_valid)[0], 3 * ROW + 2 * (6 + 10 + 6));
    let starts = rises(&pins, |pins| pins.frame_valid);
    assert_eq!(starts[1] - starts[0], FRAME);

    rig.write(&[(0x20, 0x0403)]);
    let starts = rises(&rig.watch(4 * FRAME), |pins| pins.frame_valid);
    assert_eq!(starts.len(), 3, "one frame of four is masked");
    // A long exposure, context A's blanking, and the least blanking.
    let changes: [&[_]; 3] =
        [&[(0x09, 15)], &[(0x07, 150), (0x08, 9), (0xC8, 8)], &[(0x07, 0), (0x08, 0), (0x09, 1)]];
    for writes in changes {
        rig.write(writes);
        rig.run(3 * FRAME);
    }
    rig.write(&[(0x09, 9)]);
    // These act at once in the gateware, and at the next row in the Rust model.
    for write in [(0x20, 0x4400), (0x20, 0x8400), (0x0A, 0x0111)] {
        rig.compares = false;
        rig.write(&[write]);
        restart(&mut rig);
        rig.compares = true;
        rig.run(FRAME);
    }

    rig.compares = false;
    rig.write(&[(0xF0, 1), (0x03, 77)]);
    assert_eq!(rig.read(0x03), Some(0));
    rig.write(&[(0xF0, 0), (RESET, 0x0408)]);
    assert_eq!(rig.read(0x03), None);
    rig.address = 0x90;
    assert_eq!(rig.read(0x03), Some(4));
    rig.write(&[(RESET, 0x0409)]);
    rig.address = 0xBA;
    assert_eq!((rig.read(0x03), rig.read(RESET)), (Some(480), Some(0x0009)));
}

#[test]
fn the_serial_mode_marks_each_frame_and_needs_only_the_bit_clock() {
    let setup = plain(Sensor::Mt9v012, Link::Lvds10);
    let images = [noise(10, 4, 5), noise(10, 4, 6)];
    let mut rig = Rig::new(exported("v012_serial", &setup, &images), &setup, &images);
    rig.write(&SMALL);
    restart(&mut rig);
    let halves: Vec<_> = rig.watch(2 * FRAME + ROW).iter().map(|pins| pins.serial).collect();
    let marker = [0x3F, 0x1F, 0x01, 0x00, 0x3F, 0x1F];
    assert_eq!(halves.windows(6).filter(|halves| *halves == marker).count(), 2);
}
