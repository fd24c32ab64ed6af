//! LED_OUT, the latencies and automatic control, against the datasheets' text.

use mt9v_sensors::{Link, Sensor};
use mt9v_sim::Image;
use mt9v_sim::models::Wiring;

use crate::host::Host;

const MANUAL: (u16, u16) = (0xAF, 0);
/// A window of 16 columns with this blanking has rows of 800 clocks.
const ROW_OF_800: (u16, u16) = (0x05, 784);

fn grey(level: u16) -> Image {
    Image::from_fn(16, 4, |_, _| [level; 3])
}

fn small(sensor: Sensor, image: Image, wiring: &Wiring, writes: &[(u16, u16)]) -> Host {
    let mut host = Host::wired(sensor, Link::Parallel, &[image], wiring);
    host.set_up(16, 4, &[&[ROW_OF_800, (0x06, 60)], writes].concat());
    host
}

fn manual(sensor: Sensor, writes: &[(u16, u16)]) -> Host {
    small(sensor, grey(100), &Wiring::default(), &[&[MANUAL, (0x0B, 10)], writes].concat())
}

impl Host {
    /// Runs to the next rise of FRAME_VALID. Gives the steps for which LED_OUT was last high.
    fn lit_steps(&mut self) -> u64 {
        self.until(|pins| pins.led_out);
        let steps = self.until(|pins| !pins.led_out) as u64;
        self.until(|pins| pins.frame_valid);
        let truth = self.model.exposure().unwrap().steps;
        assert_eq!(truth.end - truth.start, steps, "the model tells what its pin shows");
        steps
    }

    fn gain(&self) -> f64 {
        self.model.exposure().unwrap().gain
    }

    /// R0xBB, R0xBA and R0xBC after 30 frames.
    fn settled(&mut self) -> [u16; 3] {
        for _ in 0..30 {
            self.lit_steps();
        }
        [0xBB, 0xBA, 0xBC].map(|register| self.read(register).unwrap())
    }
}

#[test]
fn led_out_is_high_for_the_total_integration_time() {
    assert_eq!(manual(Sensor::Mt9v034, &[(0xD5, 123)]).lit_steps(), 10 * 800 + 123);
    assert_eq!(manual(Sensor::Mt9v032, &[]).lit_steps(), 10 * 800 + (800 - 255));
    assert_eq!(manual(Sensor::Mt9v034, &[(0x0B, 100)]).lit_steps(), 100 * 800, "beyond a frame");
}

#[test]
fn r0x1b_inverts_led_out_or_turns_it_off() {
    let high = |control| {
        let mut host = manual(Sensor::Mt9v034, &[(0x1B, control)]);
        host.run(64 * 800 + 4).iter().filter(|pins| pins.led_out).count()
    };
    assert_eq!([0, 1, 2].map(high), [10 * 800, 0, 54 * 800 + 4]);
}

#[test]
fn a_write_during_frame_n_shows_as_the_datasheets_say() {
    for (sensor, overhead, gains) in
        [(Sensor::Mt9v034, 0, [2.0, 2.0]), (Sensor::Mt9v032, 800 - 255, [1.0, 2.0])]
    {
        let mut host = manual(sensor, &[]);
        host.lit_steps();
        host.write(&[(0x0B, 20), (0x35, 33)]);
        let next = [(); 2].map(|()| (host.lit_steps() - overhead, host.gain()));
        assert_eq!(next, [(10 * 800, gains[0]), (20 * 800, gains[1])], "{sensor}");
    }
}

#[test]
fn automatic_control_reaches_the_desired_bin_and_raises_the_gain_only_at_the_limit() {
    let settle = |level, writes: &[(u16, u16)]| {
        let writes = [&[(0xA5, 32), (0xA6, 0), (0xA9, 0), (0xAD, 40)], writes].concat();
        small(Sensor::Mt9v034, grey(level), &Wiring::default(), &writes).settled()
    };
    // At 0.5 ms, which is 16.7 rows, the pixels are the image's. Bin 32 is 512 to 527.
    assert_eq!(settle(260, &[]), [33, 16, 32]);
    assert_eq!(settle(116, &[]), [40, 30, 32]);
    assert_eq!(settle(116, &[(0xAB, 20)]), [40, 20, 21]);
    assert_eq!(settle(1000, &[(0xAC, 12)])[..2], [12, 16]);
}

#[test]
fn automatic_control_looks_only_at_the_tiles_that_have_weight() {
    let halves = || Image::from_fn(16, 4, |x, _| [if x < 8 { 260 } else { 520 }; 3]);
    let rows = |blind_tile| {
        let writes = [(0xA5, 32), (0xA6, 0), (0x9A, 8), (blind_tile, 0x0004)];
        small(Sensor::Mt9v034, halves(), &Wiring::default(), &writes).settled()[0]
    };
    assert!((16..=17).contains(&rows(0x80)) && rows(0x81) == 33);
}

#[test]
fn pixels_follow_the_light_only_when_that_is_asked_for() {
    let pixels = |shows| {
        let mut wiring = Wiring::default();
        (wiring.light.levels, wiring.light.shows_in_pixels) = (vec![1.0, 0.5], shows);
        let writes = [MANUAL, (0x0B, 50), (0x35, 32)];
        let mut host = small(Sensor::Mt9v034, grey(101), &wiring, &writes);
        host.model.rewind();
        [(); 2].map(|()| host.frame()[0][0])
    };
    assert_eq!(pixels(false), [101, 101]);
    // 1.5 ms is three times the image's exposure, and the gain doubles that.
    assert!(matches!(pixels(true), [605 | 606, 302 | 303]));
}
