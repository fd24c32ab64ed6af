//! What the controls do on the models' pins.

use mt9v_sensors::Sensor::{self, *};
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
