//! Settings of a running sensor.

use mt9v_sensors::Link::{Bt656, Lvds10, Parallel, Stereo};
use mt9v_sensors::Sensor::*;
use mt9v_sensors::control::{Change, Setting};
use mt9v_sensors::{Bayer, Setup, SetupError, Size};

use crate::controls::{set_up, writes};
use crate::{listing, with_script};

fn change(setup: &Setup, settings: &str) -> Result<Change, SetupError> {
    setup.change(&settings.split(' ').map(str::parse).collect::<Result<Vec<Setting>, _>>()?)
}

fn steps(setup: &Setup, settings: &str) -> String {
    listing(change(setup, settings).unwrap().program())[1..].join("; ")
}

/// What a host finds on a board that was built with `built`, if it knows no more than the sensor.
fn found_on_a_board(built: &Setup) -> Setup {
    let (registers, part) = (writes(built.program()), built.part());
    let default = |register| part.register(register).and_then(|it| it.default).unwrap_or(0);
    let read =
        |register| Ok::<_, ()>(registers.get(&register).copied().unwrap_or(default(register)));
    set_up(built.sensor(), built.link(), "").unwrap().read_from(read).unwrap()
}

#[test]
fn only_what_changes_is_written() {
    let v034 = set_up(Mt9v034, Lvds10, "").unwrap();
    assert_eq!(steps(&v034, "exposure=5ms"), "write 0x0B 0x009E; write 0xAF 0x0002");
    assert_eq!(steps(&v034, "gain=2"), "write 0x35 0x0020; write 0xAF 0x0001");
    assert_eq!(steps(&v034, "gain=auto"), "");
    assert_eq!(steps(&v034, "companding"), "modify 0x1C 0x0001 mask 0x0001");
    assert_eq!(
        steps(&v034, "black-offset=auto"),
        "modify 0x47 0x0000 mask 0x0001; write 0x48 0x0000"
    );
    let contexts = set_up(Mt9v034, Lvds10, "context-b=64x48").unwrap();
    assert_eq!(steps(&contexts, "context=b"), "write 0x07 0x8188");
    assert_eq!(
        steps(&contexts, "context=b gain=2"),
        "write 0x36 0x0020; write 0xAF 0x0103; write 0x07 0x8188"
    );
    let v012 = set_up(Mt9v012, Parallel, "colour-gains=1.5,1,1").unwrap();
    assert_eq!(
        steps(&v012, "gain=2"),
        "write 0x2D 0x00B0; write 0x2B 0x00A0; write 0x2E 0x00A0; write 0x2C 0x00A0"
    );
    assert_eq!(steps(&v012, "standby"), "modify 0x0D 0x0004 mask 0x0004");
    assert!(
        steps(&set_up(Mt9v138, Bt656, "").unwrap(), "flip=horizontal")
            .contains("write 0x40 0x8604")
    );
}

#[test]
fn a_time_counts_in_the_rows_that_a_script_has_set() {
    // Rows of 1,752 clocks, which are 65.7 µs. The script's other choices stay.
    let setup = with_script(Mt9v034, Lvds10, "0x05 1000\n0xAD 100\n0x0D 0x0340");
    assert_eq!(steps(&setup, "exposure=6.57ms"), "write 0x0B 0x0064; write 0xAF 0x0002");
}

#[test]
fn the_rate_and_the_exposure_time_hold_when_the_window_changes_whoever_chose_them() {
    for sensor in [Mt9v032, Mt9v034, Mt9v012] {
        let built = set_up(sensor, Parallel, "fps=20 exposure=10ms").unwrap();
        for setup in [found_on_a_board(&built), built] {
            let after = change(&setup, "window=320x200+1+1").unwrap().setup().clone();
            let timing = after.output().timing;
            let exposure = (timing.row_time() * timing.exposure_rows).as_secs_f64();
            assert_eq!(after.output().size, Size::new(320, 200));
            assert!((timing.frame_rate() - 20.0).abs() < 0.01, "{sensor} {timing:?}");
            assert!((exposure - 0.010).abs() < 1e-4, "{sensor} {timing:?}");
            let faster = change(&after, "fps=50").unwrap();
            assert!((faster.setup().output().timing.frame_rate() - 50.0).abs() < 0.01, "{sensor}");
        }
    }
}

#[test]
fn a_small_window_on_an_unknown_board_can_grow_and_the_bayer_order_follows() {
    let setup = found_on_a_board(&set_up(Mt9v034, Lvds10, "window=64x16 colour=on").unwrap());
    let grown = change(&setup, "window=750x480+1+0").unwrap();
    let output = grown.setup().output();
    assert_eq!((output.timing.row_clocks, output.timing.exposure_rows), (750 + 94, 480));
    assert_eq!(output.format.bayer(), Some(Bayer::Gbrg));
}

#[test]
fn what_a_running_sensor_cannot_take_is_refused() {
    for (link, flags, settings, words) in [
        (Lvds10, "", "trigger=snapshot", "cannot change while the sensor runs"),
        (Lvds10, "fps=50", "exposure=30ms", "frame rate 50 is outside"),
        (Lvds10, "", "flash=led", "has no flash"),
        (Lvds10, "trigger=slave", "exposure=1ms", "in slave mode"),
        (Stereo, "context-b=64x48", "context=b", "stereo pair"),
    ] {
        let refusal = change(&set_up(Mt9v034, link, flags).unwrap(), settings).unwrap_err();
        assert!(refusal.to_string().contains(words), "{settings}: {refusal}");
    }
    let slave = set_up(Mt9v034, Lvds10, "trigger=slave exposure=1ms").unwrap();
    assert_eq!(change(&slave, "fps=10").unwrap().setup().output().timing.period().as_millis(), 100);
}
