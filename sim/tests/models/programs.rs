//! The bring-ups that `Setup` writes, on models that do what the real chips are known to do.

use std::time::Duration;

use mt9v_sensors::Link::{Bt656, Lvds10, Parallel, Stereo};
use mt9v_sensors::Sensor::{Mt9v012, Mt9v032, Mt9v034, Mt9v138};
use mt9v_sensors::script::{ReadOptions, Script};
use mt9v_sensors::{Exposure, Factor, Link, Part, Scan, Sensor, Settings, Setup, Size, Standard};
use mt9v_sensors::{StereoDelays, TestPattern, Trigger};
use mt9v_sim::models::{Skew, Wiring};

use crate::host::{Host, at, places};

/// With a window of 12×4, where the link has one.
fn small(sensor: Sensor, link: Link, change: impl FnOnce(&mut Settings)) -> Setup {
    let mut settings = Settings::default();
    settings.context.window = sensor.window_for(link, Size::new(12, 4));
    change(&mut settings);
    Setup::new(sensor, link, &settings, None).unwrap()
}

fn with_script(setup: &Setup, text: &str) -> Setup {
    let script = Script::parse("test", text, setup.sensor(), &ReadOptions::default()).unwrap();
    Setup::new(setup.sensor(), setup.link(), setup.settings(), Some(&script)).unwrap()
}

fn on_board(setup: &Setup, change: impl FnOnce(&mut Wiring)) -> Result<Host, String> {
    let mut wiring = Wiring::of(setup);
    change(&mut wiring);
    let mut host = Host::wired(setup.part(), setup.link(), &[places()], &wiring);
    host.run_program(setup.program()).map(|()| host)
}

fn brought_up(setup: &Setup) -> Host {
    on_board(setup, |_| ()).unwrap()
}

#[test]
fn each_sensor_has_a_model_on_which_its_bring_up_succeeds() {
    for &part in Part::ALL {
        brought_up(&Setup::of_part(part, None, &Settings::default(), None).unwrap());
    }
}

/// Whether PIXCLK rises, and so does not fall, as a row's first pixel comes out.
fn pins_change_as_pixclk_rises(host: &mut Host) -> bool {
    host.until(|pins| pins.line_valid);
    host.until(|pins| !pins.line_valid);
    std::iter::repeat_with(|| host.step()).find(|pins| pins.line_valid).unwrap().pixclk[0]
}

#[test]
fn column_binning_keeps_the_edge_that_was_asked_for() {
    for (sensor, falling) in [(Mt9v034, false), (Mt9v034, true), (Mt9v032, false)] {
        let plain = small(sensor, Parallel, |s| s.signals.invert_pixel_clock = falling);
        let binned = small(sensor, Parallel, |s| {
            (s.context.column_binning, s.signals.invert_pixel_clock) = (Factor::Two, falling)
        });
        for setup in [with_script(&plain, "0x0D 0x0308"), plain, binned] {
            assert_eq!(setup.output().signals.invert_pixel_clock, falling);
            assert_eq!(pins_change_as_pixclk_rises(&mut brought_up(&setup)), falling, "{sensor}");
        }
    }
}

#[test]
fn a_binned_v034_whose_script_leaves_pixclk_alone_is_sampled_on_the_fall() {
    let setup = with_script(&small(Mt9v034, Parallel, |_| ()), "0x0D 0x030A\n0x72 0");
    assert!(setup.output().signals.invert_pixel_clock);
    assert!(pins_change_as_pixclk_rises(&mut brought_up(&setup)));
}

/// The master's stereo error flag after a few frames.
fn is_out_of_step(host: &mut Host) -> bool {
    for _ in 0..3 {
        host.pulse(|pins| &mut pins.exposure);
        host.until(|pins| pins.frame_valid);
        host.until(|pins| !pins.frame_valid);
        host.wait(Duration::from_millis(2));
    }
    host.pins.s_ctrl_adr = true;
    host.read(0xB8) != Some(0)
}

#[test]
fn a_stereo_pair_stays_in_step_when_readout_follows_exposure() {
    for trigger in [Trigger::Snapshot, Trigger::Sequential] {
        let setup = small(Mt9v032, Stereo, |s| s.trigger = trigger);
        assert!(!is_out_of_step(&mut brought_up(&setup)), "{trigger}");
        let automatic = on_board(&with_script(&setup, "0xAF 3"), |_| ());
        assert!(automatic.map_or(true, |mut host| is_out_of_step(&mut host)), "{trigger}");
    }
}

#[test]
fn a_stereo_pair_with_no_skew_comes_into_step_though_its_pll_is_slow() {
    let slow = |wiring: &mut Wiring| {
        (wiring.skew, wiring.pll_lock) = (Skew { delay: 0, latency: 0 }, Duration::from_millis(200))
    };
    for delays in [None, Some(StereoDelays::default())] {
        let setup = small(Mt9v032, Stereo, |s| s.stereo_delays = delays);
        let mut host = on_board(&setup, slow).unwrap();
        assert!(host.run(100).iter().all(|pins| pins.serial != 0), "{delays:?}");
        assert!(!is_out_of_step(&mut host), "{delays:?}");
    }
}

#[test]
fn a_stereo_bring_up_fails_if_its_script_takes_the_pair_out_of_step() {
    let setup = with_script(&small(Mt9v032, Stereo, |_| ()), "0xB4 2");
    assert!(on_board(&setup, |_| ()).err().unwrap().contains("out of step with the whole set-up"));
}

#[test]
fn both_contexts_have_the_same_tone_curve() {
    let by_settings = small(Mt9v034, Lvds10, |s| {
        s.context.hdr = true;
        s.context_b = Some(s.context.clone());
    });
    let by_script = with_script(&small(Mt9v034, Lvds10, |_| ()), "0x0A 0x0153\n0xCB 2");
    for (setup, steps) in [(by_settings, 4), (by_script, 0)] {
        let mut host = brought_up(&setup);
        let mut read = |register| host.read(register).unwrap();
        assert_eq!(read(0x1C), 0x0202);
        assert_eq!(read(0x0F) & 1, read(0x0F) >> 8);
        let knees_and_gain = [(0x08, 0xCF), (0x09, 0xD0), (0x0A, 0xD1), (0x35, 0x36)];
        for (a, b) in knees_and_gain.into_iter().chain((0x31..).zip(0x39..).take(steps)) {
            assert_eq!(read(a), read(b), "{a:#X}");
        }
    }
}

#[test]
fn a_v034_gives_a_valid_picture_unless_a_warning_names_the_blanking_that_would() {
    let run = |exposure: Option<u32>, blanking| {
        let setup = small(Mt9v034, Parallel, |s| {
            s.context.window = Some(Size::new(2, 13).into());
            (s.context.exposure, s.context.vertical_blanking) =
                (exposure.map(Exposure::Rows), blanking);
            s.trigger = if exposure.is_some() { Trigger::Sequential } else { Trigger::Master };
        });
        let mut host =
            on_board(&setup, |wiring| wiring.dark_rows_from_short_blanking = true).unwrap();
        let needed =
            setup.warnings().first().map(|warning| warning.text.rsplit(' ').next().unwrap());
        assert_eq!(host.frame()[0] == [100, 101], needed.is_none(), "{exposure:?} {blanking:?}");
        needed.map(|rows| rows.parse::<u32>().unwrap())
    };
    assert_eq!([run(None, None), run(Some(800), None)], [None, None]);
    // 800 / 16 + 800 / 64 + 7.
    assert_eq!([run(Some(800), Some(68)), run(Some(800), Some(69))], [Some(69), None]);
    assert_eq!([4, 7, 8].map(|rows| run(None, Some(rows))), [Some(8), Some(8), None]);
}

#[test]
fn with_no_reset_wire_nothing_of_an_earlier_set_up_shapes_the_frames() {
    for sensor in [Mt9v032, Mt9v034, Mt9v012] {
        let earlier = small(sensor, Parallel, |s| {
            s.context.window = "16x8+2+2".parse().ok();
            (s.context.flip_rows, s.context.row_binning) = (true, Factor::Two);
            (s.context.exposure, s.context.gain) = (Some(Exposure::Rows(90)), Some(2.0));
            s.signals.invert_pixel_clock = true;
            if sensor != Mt9v012 {
                (s.test_pattern, s.trigger) = (Some(TestPattern::Diagonal), Trigger::Snapshot);
                (s.context.hdr, s.colour) = (true, true);
            }
        });
        let earlier =
            if sensor == Mt9v012 { earlier } else { with_script(&earlier, "0xFE 0xDEAD") };
        let setup = small(sensor, Parallel, |_| ());
        let (mut fresh, mut used) = (brought_up(&setup), brought_up(&earlier));
        used.has_reset_wire = false;
        used.run_program(setup.program()).unwrap();
        assert_eq!(used.frame()[3], at(&[3], &Vec::from_iter(0..12))[0], "{sensor}");
        // R0xBA to R0xBC show what automatic control has seen.
        for register in (0..0xBA).chain(0xBD..0xF0).chain([0xFE]) {
            assert_eq!(used.read(register), fresh.read(register), "{sensor} {register:#X}");
        }
    }
}

#[test]
fn exposure_and_gain_get_the_values_that_drivers_give_them() {
    let register = |setup: &Setup, register| brought_up(setup).read(register).unwrap();
    // A quarter of the array gets a quarter of 44,000.
    let quarter = small(Mt9v034, Lvds10, |s| s.context.window = "376x240".parse().ok());
    assert_eq!([0xB0, 0x07].map(|address| register(&quarter, address)), [11_000, 0x0188]);
    assert_eq!(register(&with_script(&quarter, "0xB0 4096"), 0xB0), 4096);
    assert_eq!(register(&small(Mt9v034, Lvds10, |s| s.defect_correction = true), 0x07), 0x0388);
    assert_eq!(register(&small(Mt9v034, Lvds10, |s| s.trigger = Trigger::Slave), 0xAF) & 1, 0);

    // Table 5's defaults, which are a gain of 1: twice as much for blue.
    let unity = small(Mt9v012, Parallel, |s| s.context.gain = Some(1.0));
    assert_eq!([0x2B, 0x2D, 0x2E].map(|colour| register(&unity, colour)), [0x20; 3]);
    let blue = register(&unity, 0x2C);
    assert_eq!((blue & 0x7F) << (blue >> 7).count_ones(), 0x40);
}

#[test]
fn the_frame_time_is_the_models_in_the_modes_that_add_to_it() {
    let sequential = small(Mt9v032, Parallel, |s| {
        (s.trigger, s.context.exposure) = (Trigger::Sequential, Some(Exposure::Rows(10)))
    });
    let expected = (4 + 45 + 10) * 660 + (660 - 255) + 4;
    assert_eq!(brought_up(&sequential).frame_steps(), expected);
    assert_eq!(sequential.output().timing.frame_clocks, expected as u64);

    let fields = small(Mt9v032, Parallel, |s| {
        (s.scan, s.context.vertical_blanking) = (Scan::Interlaced, Some(512 + 30))
    });
    let mut host = brought_up(&fields);
    let both = host.frame_steps()
        + host.until(|pins| !pins.frame_valid)
        + host.until(|pins| pins.frame_valid);
    assert_eq!(
        [both as u64, fields.output().timing.frame_clocks].map(|clocks| clocks / 660),
        [34; 2]
    );
}

/// The steps from one BT.656 line to the next. The first must come within 10 ms.
fn line_steps(host: &mut Host) -> usize {
    let mut code = || host.until(|pins| pins.pixclk_rose && pins.dout == 0x3FC);
    assert!(code() < 540_000, "video is late");
    code() + code()
}

#[test]
fn the_v138_is_asked_again_while_it_is_busy_and_streams_when_the_program_ends() {
    let pal = small(Mt9v138, Bt656, |s| s.standard = Some(Standard::Pal));
    assert_eq!(line_steps(&mut brought_up(&pal)), 2 * 1728);
    assert_eq!(
        line_steps(&mut on_board(&pal, |wiring| wiring.busy_answers = 9).unwrap()),
        2 * 1728
    );
    let failure = on_board(&pal, |wiring| wiring.busy_answers = 10).err().unwrap();
    assert!(failure.contains("must accept Set Encoding Mode"), "{failure}");
}

#[test]
fn a_v138_that_has_configured_itself_keeps_the_standard_of_its_pin() {
    let pal = small(Mt9v138, Bt656, |s| s.standard = Some(Standard::Pal));
    let strapped = |wiring: &mut Wiring| {
        (wiring.host_configuration, wiring.standard) = (false, Some(Standard::Pal))
    };
    assert_eq!(line_steps(&mut on_board(&pal, strapped).unwrap()), 2 * 1728);
}

#[test]
fn with_no_reset_wire_the_v138_starts_afresh() {
    let mut host = brought_up(&small(Mt9v138, Bt656, |s| {
        (s.standard, s.context.flip_columns) = (Some(Standard::Pal), true)
    }));
    host.has_reset_wire = false;
    host.run_program(small(Mt9v138, Bt656, |_| ()).program()).unwrap();
    assert_eq!(line_steps(&mut host), 2 * 1716);
}
