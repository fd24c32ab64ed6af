//! What the controls do on the models' pins.

use mt9v_sensors::Sensor::{self, *};
use mt9v_sensors::script::Script;
use mt9v_sensors::{Link, Settings, Setup};
use mt9v_sim::models::Wiring;

use crate::host::{Host, places};

/// `flags` is a list such as `window=12x4 fps=500`.
fn brought_up(sensor: Sensor, flags: &str, wire: impl FnOnce(&mut Wiring)) -> Host {
    let mut settings = Settings::default();
    for (name, value) in flags.split(' ').filter_map(|flag| flag.split_once('=')) {
        settings.set(name, value).unwrap();
    }
    let setup = Setup::new(sensor, Link::Parallel, &settings, None).unwrap();
    let mut wiring = Wiring::of(&setup);
    wire(&mut wiring);
    let mut host = Host::wired(sensor, Link::Parallel, &[places()], &wiring);
    host.run_program(setup.program()).unwrap();
    host
}

#[test]
fn frame_valid_rises_at_the_rate_that_was_asked_for() {
    for (sensor, flags) in [
        (Mt9v034, ""),
        (Mt9v034, "bin=2"),
        (Mt9v034, "exposure=1.9ms fine-shutter=on"),
        (Mt9v034, "trigger=sequential"),
        (Mt9v034, "fps=100 context-b=8x8 fps-b=500 context=b"),
        (Mt9v032, "scan=single-field"),
        (Mt9v032, "trigger=sequential exposure=20"),
        (Mt9v012, ""),
        (Mt9v012, "border=hidden exposure=1ms"),
        (Mt9v012, "bin-b=2 context=b"),
    ] {
        let mut host = brought_up(sensor, &format!("window=12x8 fps=500 {flags}"), |_| ());
        let (steps, wanted) = (host.frame_steps(), host.model.clock_hz() as usize / 500);
        assert!(steps.abs_diff(wanted) <= 3, "{sensor} {flags}: {steps}, not {wanted}");
    }
}

#[test]
fn in_monitor_mode_so_many_frames_come_and_more_once_it_ends() {
    for (sensor, register) in [(Mt9v032, 0x0E), (Mt9v034, 0xD9)] {
        let mut host = brought_up(sensor, "window=12x4 vblank=10 monitor=3", |_| ());
        let pins = host.run(8 * 14 * 704);
        assert_eq!(pins.windows(2).filter(|it| !it[0].frame_valid && it[1].frame_valid).count(), 3);
        host.write(&[(register, 0)]);
        assert_eq!(host.frame().len(), 4);
    }
}

#[test]
fn the_flash_pin_has_the_pulses_that_were_asked_for() {
    // Rows of 256 pixel clocks and frames of 33 rows, at two steps a pixel clock.
    let pulses = |flags: &str| {
        let pins = brought_up(Mt9v012, &format!("window=12x4 {flags}"), |_| ()).run(5 * 33 * 512);
        let runs = pins.chunk_by(|one, next| one.flash == next.flash).filter(|run| run[0].flash);
        runs.take(2).map(<[_]>::len).collect::<Vec<_>>()
    };
    assert_eq!(pulses(""), [0; 0]);
    assert_eq!(pulses("flash=xenon flash-time=152us"), [2 * 2048; 2]);
    assert_eq!(pulses("flash=xenon flash-time=152us flash-repeat=off"), [2 * 2048]);
    // From the reset of the first row, ten rows before its readout, to the end of the fourth.
    assert_eq!(pulses("flash=led exposure=10"), [(10 + 4) * 512; 2]);
}

#[test]
fn where_light_shows_so_do_gains_companding_and_black_level() {
    let corners = |sensor, flags: &str| {
        let flags = format!("window=10x10 gain=1 exposure=20 {flags}");
        let mut host = brought_up(sensor, &flags, |wiring| wiring.light.shows_in_pixels = true);
        host.frame();
        let frame = host.frame();
        [frame[0][0], frame[0][1], frame[1][0], frame[9][9]]
    };
    let [a, b, c, d] = corners(Mt9v034, "");
    let last_tile = format!("tile-gain={}2", "1,".repeat(24));
    assert_eq!(corners(Mt9v034, &last_tile), [a, b, c, 2 * d]);
    assert_eq!(corners(Mt9v034, "black-offset=5"), [a, b, c, d].map(|it| it + 10));
    assert_eq!(corners(Mt9v034, "row-noise=on row-noise-level=50"), [a, b, c, d].map(|it| it + 8));
    assert!(corners(Mt9v034, "companding=on")[0] > 2 * a);
    let [green, red, blue, _] = corners(Mt9v012, "");
    assert_eq!(corners(Mt9v012, "colour-gains=2,1,1")[..3], [green, 2 * red, blue / 2]);
}

#[test]
fn a_patch_is_waited_for_and_a_command_that_the_firmware_lacks_fails_the_bring_up() {
    let mut settings = Settings::default();
    let patch = "0x098A 0x6C44\n0x0990 0x1234\n0x0040 0x8702\n0x0040 0x8701";
    settings.firmware.patch = Script::parse("patch", patch, Mt9v138, &Default::default()).ok();
    settings.set("command", "refresh-mode").unwrap();
    settings.set("command", "0x8F00").unwrap();
    let setup = Setup::new(Mt9v138, Link::Bt656, &settings, None).unwrap();
    let mut host = Host::wired(Mt9v138, Link::Bt656, &[places()], &Wiring::of(&setup));
    assert!(host.run_program(setup.program()).unwrap_err().contains("must accept the command"));
    assert_eq!(host.read(0x0040), Some(15), "ENOSYS");
}
