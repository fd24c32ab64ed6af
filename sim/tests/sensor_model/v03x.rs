//! The MT9V022, V032 and V034. The figures are those of the MT9V034's Tables 4 and 5.

use mt9v_hdl::Design;
use mt9v_hdl::sensor_model::SensorModel;
use mt9v_sensors::{Link, Sensor};

use crate::rig::{Rig, pulses, rises};
use crate::{exported, noise, pattern, pattern_images, plain};

const RESET: u16 = 0x0C;
/// An MT9V034's shortest row, and the frame that `SMALL` makes of it.
const ROW: usize = 704;
const FRAME: usize = 8 * ROW + 4;
/// A window of 8x3, five blank rows, and a fixed exposure of two rows.
const SMALL: [(u16, u16); 5] = [(0x03, 3), (0x04, 8), (0x06, 5), (0x0B, 2), (0xAF, 0)];

/// An MT9V034 on its parallel bus, with two images of different sizes.
fn parallel() -> Rig {
    // Each test writes the same file, so none may do that while another's simulator reads it.
    static FILES: std::sync::Mutex<()> = std::sync::Mutex::new(());
    let _alone = FILES.lock();
    let setup = plain(Sensor::Mt9v034, Link::Parallel);
    let images = [noise(12, 5, 1), noise(10, 6, 2)];
    let mut rig = Rig::new(exported("v034", &setup, &images), &setup, &images);
    rig.write(&SMALL);
    rig.restart(RESET, 1);
    rig.compares_led = true;
    rig
}

#[test]
fn the_window_flips_contexts_and_polarities_change_at_frame_starts() {
    let mut rig = parallel();
    let pins = rig.watch(2 * FRAME);
    assert_eq!(pulses(&pins, |pins| pins.line_valid)[..3], [8; 3]);
    assert_eq!(pulses(&pins, |pins| pins.frame_valid)[0], 3 * ROW);
    let starts = rises(&pins, |pins| pins.frame_valid);
    assert_eq!(starts[1] - starts[0], FRAME);

    let context_b = [(0xCB, 2), (0xCC, 20), (0xCE, 4), (0xD2, 1), (0x0E, 0x20), (0x07, 0x8388)];
    let changes: [&[_]; 9] = [
        &[(0x01, 0), (0x02, 7), (0x05, 800)],
        &[(0x01, 3), (0x02, 4), (0x0D, 0x0330)],
        &[(0x72, 0x0015)],
        &[(0x72, 0x000A), (0x07, 0x0308)],
        &context_b,
        &[(0x7F, 0x3800)],
        &[(0x7F, 0x6555)],
        &[(0xFE, 0xDEAD), (0xCC, 4), (0xFE, 0xDEAF), (0x0E, 0)],
        &[(0x7F, 0), (0x72, 0)],
    ];
    for writes in changes {
        rig.write(writes);
        rig.run(FRAME + 2 * ROW);
    }
    assert_eq!(pulses(&rig.watch(2 * FRAME), |pins| pins.line_valid)[..2], [20; 2]);
}

#[test]
fn led_out_shows_an_exposure_that_takes_two_frames_to_change() {
    let mut rig = parallel();
    rig.run(7 * ROW + 100);
    assert!(rig.seen.last().unwrap().frame_valid);
    rig.seen.clear();
    rig.write(&[(0x0B, 1)]);
    rig.run(3 * FRAME);
    assert_eq!(pulses(&rig.seen, |pins| pins.led)[..2], [2 * ROW, ROW]);

    rig.write(&[(0x0B, 10), (0xD5, 900)]);
    let pins = rig.watch(7 * FRAME);
    let starts = rises(&pins, |pins| pins.frame_valid);
    assert_eq!(starts[3] - starts[2], (10 + 2) * ROW + 900 + 4);
    assert_eq!(pulses(&pins, |pins| pins.led).last(), Some(&(10 * ROW + 900)));

    // Sequential mode, and the two bits of R0x1B.
    rig.write(&[(0x0B, 2), (0x07, 0x0288)]);
    for control in [2, 3, 0] {
        rig.write(&[(0x1B, control)]);
        rig.restart(RESET, 1);
        rig.run(2 * FRAME);
    }
}

#[test]
fn in_snapshot_mode_a_frame_follows_each_trigger() {
    let mut rig = parallel();
    rig.write(&[(0x07, 0x0398), (0xD5, 30)]);
    rig.restart(RESET, 1);
    assert!(rig.watch(FRAME).iter().all(|pins| !pins.frame_valid && !pins.led));
    for rows in [2, 1] {
        rig.write(&[(0x0B, rows)]);
        rig.seen.clear();
        // The second edge comes during the frame, and is ignored.
        for clocks in [5, 3 * ROW, 5, FRAME + 3] {
            rig.inputs.exposure ^= true;
            rig.run(clocks);
        }
        let exposure = usize::from(rows) * ROW + 30;
        assert_eq!(pulses(&rig.seen, |pins| pins.led), [exposure]);
        assert_eq!(rises(&rig.seen, |pins| pins.frame_valid), [4 + exposure + 4 * ROW]);
    }
}

#[test]
fn standby_waits_for_the_frame_and_a_reset_restores_every_register() {
    let mut rig = parallel();
    rig.run(4 * ROW);
    rig.inputs.standby = true;
    let pins = rig.watch(FRAME + ROW);
    assert_eq!(pulses(&pins, |pins| pins.frame_valid), [3 * ROW]);
    assert_eq!(pins.last().unwrap().pixclk, [false; 2]);
    assert_eq!(rig.read(0), None);
    // The Rust model looks at STANDBY only now and then.
    (rig.inputs.standby, rig.compares) = (false, false);
    rig.run(32);

    // A burst, a read-only register, and byte-wise access.
    rig.transfer(&[0x00, 1, 2, 3, 4, 0, 6], 0).unwrap();
    rig.transfer(&[0x08, 0x01], 0).unwrap();
    rig.transfer(&[0xF0, 0x23], 0).unwrap();
    assert_eq!(rig.transfer(&[0x00], 6).unwrap(), [0x13, 0x24, 3, 4, 0, 6]);
    assert_eq!(rig.transfer(&[0x08], 1).unwrap(), [0x01]);
    assert_eq!(rig.transfer(&[0xF0], 1).unwrap(), [0x23]);
    assert_eq!(rig.read(RESET), Some(0));
    rig.address = 0x98;
    assert_eq!(rig.read(0), None);

    rig.address = 0x90;
    rig.reset();
    assert_eq!(rig.read(0x04), Some(752));
    // Between the two lie the results of automatic exposure.
    rig.transfer(&[0x00], 2 * 0xBA).unwrap();
    rig.transfer(&[0xBD], 2 * 0x33).unwrap();
}

#[test]
fn a_board_gets_the_pattern_in_whole_packets() {
    let setup = plain(Sensor::Mt9v032, Link::Lvds10);
    let design = Design::new("v032_packets", SensorModel::new(&setup));
    let mut rig = Rig::new(design, &setup, &pattern_images());
    rig.write(&SMALL);
    rig.write(&[(0x01, 251), (0xB1, 0), (0xB6, 1)]);
    rig.restart(RESET, 1);
    rig.compares_led = true;
    assert!(rig.watch(FRAME).iter().all(|pins| pins.serial == 0), "the driver is still off");

    rig.write(&[(0xB3, 0)]);
    rig.restart(RESET, 1);
    let words: Vec<_> = rig.watch(3 * FRAME).iter().map(|pins| pins.serial as u16 >> 1).collect();
    assert!(words.windows(3).any(|words| words == [1023, 0, 1023]));
    for (frame, y) in [(0, 0), (1, 2)] {
        let pixels = (250..258).map(|x| pattern(x, y, 0, frame).max(4));
        let row: Vec<_> = [1].into_iter().chain(pixels).chain([2]).collect();
        assert!(words.windows(10).any(|words| words == row), "frame {frame}");
    }
    // Eight bits, the training and test signals, sequential mode, and a bypassed PLL.
    for write in [(0xB6, 0), (0xB5, 1), (0xB1, 8), (0x07, 0x0288), (0xB1, 1)] {
        rig.write(&[write]);
        rig.run(2 * FRAME);
    }
}

#[test]
fn a_stereo_pair_sends_both_images_bit_by_bit() {
    let setup = plain(Sensor::Mt9v022, Link::Stereo);
    let images = [noise(8, 3, 3), noise(8, 3, 4)];
    let mut rig = Rig::new(exported("v022_stereo", &setup, &images), &setup, &images);
    // MT9V032 Appendix A. The gateware has no pin that moves the slave, and needs none.
    rig.write(&SMALL);
    rig.write(&[(0xB1, 0), (0x07, 0x03A8), (0xB3, 0), (0xB2, 0), (0xB7, 3)]);
    rig.inputs.s_ctrl_adr = true;
    rig.write(&[(0xB1, 1)]);
    rig.address = 0x98;
    rig.write(&[(0xB1, 0), (0x07, 0x03E8)]);
    assert_eq!(rig.read(0x07), Some(0x03E8));
    rig.address = 0x90;
    assert_eq!(rig.read(0x07), Some(0x03A8));
    // The Rust model's slave takes a clock to lock.
    (rig.inputs.s_ctrl_adr, rig.compares) = (false, false);
    rig.restart(RESET, 1);
    (rig.compares, rig.compares_led) = (true, true);
    let pins = rig.watch(FRAME + 2 * ROW);
    assert_eq!(rises(&pins, |pins| pins.serial >> 1 == 0x0202).len(), 3, "three rows end");
    rig.inputs.s_ctrl_adr = true;
    assert_eq!(rig.read(0xB8), Some(0));
}
