//! The controls by name, against the datasheets' register tables.

use std::collections::HashMap;

use mt9v_sensors::Link::{Bt656, Lvds10, Parallel};
use mt9v_sensors::Sensor::{self, *};
use mt9v_sensors::control::Control;
use mt9v_sensors::program::{Action, Program};
use mt9v_sensors::{Link, Settings, Setup, SetupError, Size};

use crate::{listing, parse, with_script};

/// `flags` is a list such as `window=64x48 hdr=on`.
pub(crate) fn settings(flags: &str) -> Result<Settings, SetupError> {
    let mut settings = Settings::default();
    for (name, value) in flags.split_whitespace().filter_map(|flag| flag.split_once('=')) {
        settings.set(name, value)?;
    }
    Ok(settings)
}

pub(crate) fn set_up(sensor: Sensor, link: Link, flags: &str) -> Result<Setup, SetupError> {
    Setup::new(sensor, link, &settings(flags)?, None)
}

/// The last value that each register is given.
pub(crate) fn writes(program: &Program) -> HashMap<u16, u16> {
    let writes = program.steps().iter().filter_map(|step| match step.action() {
        Action::Write { register, values } => Some((*register..).zip(values.clone())),
        _ => None,
    });
    writes.flatten().collect()
}

#[test]
fn each_control_reaches_its_field_in_the_datasheets_units() {
    let cases: [(_, _, &[(u16, u16)]); _] = [
        // The MT9V032's Table 8 gives these values for its defaults.
        (
            Mt9v032,
            "hdr-levels=2.375,2.0625,1.875,0.8125",
            &[(0x31, 29), (0x32, 24), (0x33, 21), (0x34, 4)],
        ),
        (Mt9v032, "hdr=on hdr-ratios=16,64", &[(0x0A, 0x0164)]),
        (Mt9v032, "black-level=29,35 black-frames=16", &[(0x46, 0x231D), (0x47, 0x8080)]),
        (
            Mt9v032,
            "auto-target=90.6 auto-gain-max=4 auto-skip=2",
            &[(0xA5, 58), (0x36, 64), (0xA6, 2), (0xA9, 2)],
        ),
        (
            Mt9v032,
            "auto-weights=15 tile-gain=1",
            &[(0x80, 0xF4), (0x98, 0xF4), (0x9A, 150), (0xA3, 384), (0xA4, 480)],
        ),
        (
            Mt9v022,
            "companding=on row-noise=off row-noise-level=50",
            &[(0x1C, 3), (0x70, 0x14), (0x72, 50)],
        ),
        (
            Mt9v032,
            "black-offset=-63.5 monitor=3",
            &[(0x48, 0x81), (0x47, 0x8081), (0xC0, 3), (0x0E, 1)],
        ),
        (
            Mt9v034,
            "black-offset=-0.25 monitor=3",
            &[(0x48, 0xFF), (0x47, 0x0081), (0xC0, 3), (0xD9, 1)],
        ),
        (
            Mt9v034,
            "row-noise=on row-noise-level=300 auto-gain-max=2",
            &[(0x70, 1), (0x71, 300), (0xAB, 32)],
        ),
        // Rows of 31.725 µs.
        (Mt9v034, "auto-exposure-min=1ms auto-exposure-max=5ms", &[(0xAC, 32), (0xAD, 158)]),
        (Mt9v034, "exposure=100us fine-shutter=on", &[(0x0B, 3), (0xD5, 2667 - 3 * 846)]),
        (Mt9v034, "exposure=20us fine-shutter=on", &[(0x0B, 0), (0xD5, 533)]),
        (
            Mt9v034,
            "hdr=on exposure=480 hdr-knees=443,15ms",
            &[(0x08, 443), (0x09, 473), (0x0A, 0x0064)],
        ),
        (
            Mt9v034,
            "auto-region=300x120+30+60",
            &[(0x80, 0x404), (0x86, 0x4F4), (0x9A, 30), (0x9D, 330), (0xA3, 180)],
        ),
        (Mt9v034, "bin=4 tile-columns=10,20,30,40", &[(0x9A, 20), (0xA0, 24)]),
        // The MT9V012's Tables 6 and 8.
        (
            Mt9v012,
            "gain=2 colour-gains=1.5,1,4",
            &[(0x2D, 0x0B0), (0x2B, 0x0A0), (0x2E, 0x0A0), (0x2C, 0x1C0)],
        ),
        (
            Mt9v012,
            "black-offset=1,2,3,-1",
            &[(0x63, 1), (0x61, 2), (0x64, 3), (0x62, 0x1FF), (0x60, 0x81)],
        ),
        (Mt9v012, "flash=xenon flash-time=1.2ms flash-delay=1 flash-repeat=off", &[(0x23, 0x2C10)]),
        (
            Mt9v012,
            "flash=led border=shown bin-b=2",
            &[(0x23, 0x0708), (0x20, 0x070C), (0xC8, 0x0004)],
        ),
        // "Context Switching": a preview with the row and the frame of the full picture.
        (Mt9v012, "bin=2 bin-b=1 context=b", &[(0x21, 0x040C), (0xC8, 0x000B)]),
    ];
    for (sensor, flags, expected) in cases {
        let written = writes(set_up(sensor, Parallel, flags).unwrap().program());
        for (register, value) in expected {
            assert_eq!(written.get(register), Some(value), "{sensor} {flags}: {register:#X}");
        }
    }
    let both = set_up(Mt9v012, Parallel, "bin=2 bin-b=1").unwrap();
    let timing = |b| both.context_output(b).unwrap().timing;
    assert_eq!(
        (timing(false).horizontal_blanking, timing(false).vertical_blanking),
        (0x234, 0x10D)
    );
    assert_eq!((both.output().size, timing(true).frame_clocks), (Size::new(320, 240), 899_912));
}

#[test]
fn every_register_of_table_7_can_differ_in_context_b() {
    let a = "hdr=on exposure=100 gain=1 hdr-levels=1,2,3,4";
    let b = "context-b=320x240+2+4 hblank-b=500 vblank-b=60 flip-b=both bin-b=2 hdr-b=off gain-b=2 \
             exposure-b=2ms fine-shutter-b=on hdr-knees-b=1ms,1.5ms hdr-levels-b=5,6,7,8 \
             companding-b=on row-noise-b=on tile-gain-b=2";
    let written = writes(set_up(Mt9v034, Lvds10, &format!("{a} {b}")).unwrap().program());
    let words = [
        (0x01, 0xC9, 6),
        (0x08, 0xCF, 4),
        (0xD3, 0xD6, 3),
        (0x0D, 0x0E, 1),
        (0x31, 0x39, 4),
        (0x35, 0x36, 1),
    ];
    for (a, b) in words.into_iter().flat_map(|(a, b, count)| (a..).zip(b..).take(count)) {
        assert_ne!(written.get(&a).unwrap_or(&0), &written[&b], "{b:#X}");
    }
    let halves = [0x0F, 0x1C, 0x70, 0x80, 0x98].map(|register| written[&register]);
    assert_eq!(halves, [0x0001, 0x0302, 0x0100, 0x08F4, 0x08F4]);
    let automatic = set_up(Mt9v034, Lvds10, "exposure=100 gain-b=2 exposure-b=auto").unwrap();
    assert_eq!(writes(automatic.program())[&0xAF], 0x0102);
}

#[test]
fn what_cannot_be_is_refused_by_name() {
    for (sensor, link, flags, words) in [
        (Mt9v012, Parallel, "tile-gain=2", "the mt9v012 on the parallel link has no tile-gain"),
        (Mt9v032, Lvds10, "auto-exposure-min=2", "has no auto-exposure-min"),
        (Mt9v032, Lvds10, "fine-shutter=on", "has no fine shutter"),
        (Mt9v032, Lvds10, "gain-b=2", "has no context B"),
        (Mt9v012, Lvds10, "bin-b=2", "has no context B"),
        (Mt9v012, Parallel, "gain-b=2", "differ only in"),
        (Mt9v034, Lvds10, "flicker=50", "has no flicker"),
        (Mt9v034, Lvds10, "tile-gain=4", "tile-gain 4 is outside 0.25 to 3.75"),
        (Mt9v034, Lvds10, "tile-gain=NaN", "outside"),
        (Mt9v034, Lvds10, "tile-gain=1,2", "give one value, or 25, not 2"),
        (Mt9v034, Lvds10, "black-level=40,30", "rising order"),
        (
            Mt9v032,
            Lvds10,
            "auto-exposure-max=3000",
            "auto-exposure-max: exposure in rows 3000 is outside 1 to 2047",
        ),
        (Mt9v034, Lvds10, "auto-region=700x10+100+0", "auto-region x 100 is outside 0 to 52"),
        (Mt9v034, Lvds10, "hdr-knees=1,2", "needs a fixed --exposure"),
        (Mt9v034, Lvds10, "exposure=9 hdr-knees=1,10", "within the exposure"),
        (Mt9v034, Lvds10, "brightness=1", "no such setting"),
        (Mt9v138, Bt656, "flicker=55", "give 50 or 60"),
        (Mt9v138, Bt656, "command=explode", "refresh-mode"),
        (Mt9v138, Bt656, "variable=32,0=1", "below 32"),
        (Mt9v138, Bt656, "fps=25", "here 29.97"),
        // 26,666,667 clocks over 484 rows of 795 and 4, and over 3,480 rows of 1,775 and 4.
        (Mt9v032, Lvds10, "fps=70", "70 is outside 4.32 to 69.3; the nearest legal value is 69.3"),
        (Mt9v032, Lvds10, "fps=0", "the nearest legal value is 4.32"),
        (Mt9v034, Lvds10, "fps=20 exposure=60ms", "a shorter exposure"),
    ] {
        let refusal = set_up(sensor, link, flags).unwrap_err().to_string();
        assert!(refusal.contains(words), "{flags}: {refusal}");
    }
}

#[test]
fn no_value_of_any_control_causes_a_panic() {
    let values = ["0", "-1", "4294967295", "1e300", "NaN", "1e9s", "0us", "0,0", "9999x1", "on"];
    for (sensor, link) in [(Mt9v034, Lvds10), (Mt9v012, Parallel), (Mt9v138, Bt656)] {
        for control in Control::all() {
            for value in values {
                drop(set_up(sensor, link, &format!("{}={value}", control.name)));
            }
        }
    }
}

#[test]
fn the_rate_is_met_within_ten_parts_in_a_million_and_automatic_exposure_fits_the_frame() {
    for (sensor, flags) in [
        (Mt9v034, "fps=20"),
        (Mt9v034, "fps=59.94"),
        (Mt9v034, "fps=1 auto-exposure-max=900ms"),
        (Mt9v034, "fps=200 bin=4"),
        (Mt9v034, "fps=25 exposure=39ms"),
        (Mt9v032, "fps=25 scan=interlaced"),
        (Mt9v032, "fps=10 trigger=sequential exposure=5ms"),
        (Mt9v034, "fps=50 trigger=snapshot"),
        (Mt9v034, "fps=50 trigger=slave exposure=1ms"),
        (Mt9v012, "fps=24"),
        (Mt9v012, "fps=33 border=hidden"),
    ] {
        let (setup, fps) =
            (set_up(sensor, Parallel, flags).unwrap(), settings(flags).unwrap().context.fps);
        let timing = setup.output().timing;
        assert!((timing.frame_rate() / fps.unwrap() - 1.0).abs() < 1e-5, "{flags}: {timing:?}");
        assert!(timing.frame_time() <= timing.period(), "{flags}");
        assert!(timing.row_time() * timing.exposure_rows <= timing.period(), "{flags}");
        assert_eq!(setup.warnings(), [], "{flags}");
    }
}

#[test]
fn the_rate_holds_for_the_window_that_a_script_sets() {
    for sensor in [Mt9v034, Mt9v012] {
        let script = parse(sensor, "0x03 100\n0x06 200").unwrap();
        let setup =
            Setup::new(sensor, Parallel, &settings("fps=100").unwrap(), Some(&script)).unwrap();
        assert_eq!(setup.output().size.height, 100);
        assert!((setup.output().timing.frame_rate() - 100.0).abs() < 0.01, "{sensor}");
        assert_eq!(setup.warnings(), [], "{sensor}");
    }
}

#[test]
fn a_host_command_by_name_is_repeated_until_its_result_is_success() {
    let exchange = [
        "write 0xFC00 0x3200",
        "write 0x40 0x8605",
        "poll 0x40 0x0000 mask 0x8000 within 500 ms",
        "until 0x40 0x0000",
    ];
    for setup in [
        set_up(Mt9v138, Bt656, "flicker=50").unwrap(),
        set_up(Mt9v138, Bt656, "command=set-flicker-frequency,50").unwrap(),
        set_up(Mt9v138, Bt656, "command=0x8605,0x3200").unwrap(),
        with_script(Mt9v138, Bt656, "COMMAND = Set Flicker Frequency, 50 // Europe"),
    ] {
        assert!(
            listing(setup.program()).windows(4).any(|steps| steps == exchange),
            "{}",
            setup.program()
        );
    }
    let variables =
        set_up(Mt9v138, Bt656, "variable=18,0x34=0x100 variable=18,0x37=5,byte").unwrap();
    assert!(
        listing(variables.program())
            .windows(2)
            .any(|steps| steps == ["write 0xC834 0x0100", "write-byte 0xC837 0x05"])
    );
    assert!(parse(Mt9v034, "COMMAND = Refresh Mode").unwrap_err().cause.contains("has none"));
}

#[test]
fn a_patch_runs_first_and_is_waited_for() {
    let mut settings = Settings::default();
    settings.firmware.patch = parse(Mt9v138, "0x098A 0x6C44\n0x0990 0x1234\n0x0040 0x8702").ok();
    let steps = listing(Setup::new(Mt9v138, Bt656, &settings, None).unwrap().program());
    let commands =
        steps.iter().filter(|step| step.starts_with("write 0x40") || step.starts_with("until"));
    let expected = [
        "write 0x40 0x8702",
        "until 0x40 0x0000 mask 0xFFEF",
        "write 0x40 0x8701",
        "until 0x40 0x0000",
        "write 0x40 0x8603",
    ];
    assert_eq!(commands.take(5).collect::<Vec<_>>(), expected);
}

#[test]
fn the_manual_has_each_control_s_row() {
    let manual = include_str!("../../../docs/controls.md");
    let row = |control: &Control| {
        let form = format!("{:?}", control.form);
        let value = form.split('"').nth(1).unwrap_or(if form == "File" { "FILE" } else { "" });
        let flag = format!("--{} {}", control.name, value.replace('|', "\\|"));
        format!("| `{}` | {} | {} |\n", flag.trim_end(), control.help, control.limits())
    };
    let rows = Control::all().iter().filter(|control| !control.limits().is_empty()).map(row);
    let missing: String = rows.filter(|row| !manual.contains(row)).collect();
    assert!(missing.is_empty(), "docs/controls.md lacks:\n{missing}");
}
