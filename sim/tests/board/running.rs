//! How the host follows a running sensor where the gateware cannot.

use std::time::Duration;

use mt9v_bsp::host::{CameraBus, HostError, Running};
use mt9v_hdl::video::Frame;
use mt9v_sensors::Link::{self, *};
use mt9v_sensors::Scan;
use mt9v_sensors::Sensor::{self, *};

use mt9v_sensors::control::Bus;
use mt9v_sensors::{BusFormat, Settings, Setup};

const PLAIN: fn(&mut Settings) = |_| {};
const COLOUR: fn(&mut Settings) = |it| it.colour = true;
const FIELDS: fn(&mut Settings) = |it| it.scan = Scan::Interlaced;
const BAYER: fn(&mut Settings) = |it| it.bus_format = Some(BusFormat::Bayer10);

type Case = (Sensor, Link, fn(&mut Settings), &'static [(u16, u16)]);

/// Which of the next four frames are marked.
fn marks((sensor, link, change, steps): Case) -> [bool; 4] {
    let mut settings = Settings::default();
    change(&mut settings);
    let mut running = Running::new(Setup::new(sensor, link, &settings, None).unwrap());
    for &(register, value) in steps {
        running.follow(register, value);
    }
    [(); 4].map(|()| {
        let mut frame = Frame::default();
        running.judge(&mut frame);
        !frame.is_ok()
    })
}

#[test]
fn a_write_that_the_receiver_cannot_follow_marks_every_later_frame() {
    let cases: [Case; _] = [
        (Mt9v034, Lvds10, PLAIN, &[(0x0D, 0x0304)]),
        (Mt9v034, Lvds8, PLAIN, &[(0x0E, 0x0304), (0x07, 0x8388)]),
        (Mt9v034, Lvds10, PLAIN, &[(0xB6, 0)]),
        (Mt9v034, Lvds10, PLAIN, &[(0xF0, 0x0400)]),
        (Mt9v034, Lvds10, COLOUR, &[(0x0D, 0x0300), (0x01, 2)]),
        (Mt9v034, Parallel, COLOUR, &[(0x03, 479), (0x0D, 0x0310), (0x03, 480), (0x02, 5)]),
        (Mt9v034, Parallel, PLAIN, &[(0x72, 0x0010)]),
        (Mt9v032, Parallel, PLAIN, &[(0x74, 0x0001)]),
        (Mt9v034, Parallel, PLAIN, &[(0x07, 0x0308)]),
        (Mt9v034, Parallel, PLAIN, &[(0x07, 0x038A)]),
        (Mt9v034, Parallel, FIELDS, &[(0x0C, 1)]),
        (Mt9v034, Parallel, FIELDS, &[(0xBF, 10)]),
        (Mt9v034, Stereo, PLAIN, &[(0xB4, 1)]),
        (Mt9v012, Lvds10, PLAIN, &[(0x05, 250)]),
        (Mt9v012, Lvds10, PLAIN, &[(0x03, 400)]),
        (Mt9v012, Parallel, PLAIN, &[(0x02, 39)]),
        (Mt9v012, Parallel, PLAIN, &[(0x0D, 0x0408), (0x02, 39)]),
        (Mt9v138, Parallel, PLAIN, &[(0x332E, 1)]),
        (Mt9v138, Parallel, BAYER, &[(0xFC00, 0x0100), (0x0040, 0x8604)]),
        (Mt9v138, Bt656, PLAIN, &[(0xFC00, 0x3000), (0x0040, 0x8801)]),
    ];
    for case in cases {
        assert_eq!(marks(case), [true; 4], "{} {} {:X?}", case.0, case.1, case.3);
    }
}

#[test]
fn a_write_that_only_changes_the_picture_marks_none() {
    let cases: [Case; _] = [
        (Mt9v034, Lvds10, COLOUR, &[(0xAF, 0), (0x35, 32), (0x0B, 100), (0x06, 100)]),
        (Mt9v034, Lvds10, PLAIN, &[(0x0D, 0x0330), (0x0C, 1)]),
        (Mt9v034, Lvds10, PLAIN, &[(0xFE, 0xDEAF), (0x0D, 0x0304)]),
        (Mt9v012, Parallel, PLAIN, &[(0x05, 250), (0x02, 40)]),
        (Mt9v138, Bt656, PLAIN, &[(0xFC00, 0x0100), (0x0040, 0x8604)]),
    ];
    for case in cases {
        assert_eq!(marks(case), [false; 4], "{} {} {:X?}", case.0, case.1, case.3);
    }
}

#[test]
fn frames_are_clean_again_two_after_the_write_is_undone() {
    let case: Case = (Mt9v034, Lvds10, PLAIN, &[(0x0D, 0x0304), (0x0D, 0x0300)]);
    assert_eq!(marks(case), [true, true, false, false]);
}

/// A board that was built by the release, and a sensor that takes anything.
struct OldBoard;

impl Bus for OldBoard {
    type Error = HostError;

    fn read(&mut self, _: u16) -> Result<u16, Self::Error> {
        Ok(0)
    }

    fn write(&mut self, _: u16, _: u16) -> Result<(), Self::Error> {
        Ok(())
    }

    fn standby(&mut self, _: bool) -> Result<(), Self::Error> {
        Err(Self::Error::NoAnswer)
    }

    fn wait(&mut self, _: Duration) -> Result<(), Self::Error> {
        Ok(())
    }
}

impl CameraBus for OldBoard {
    fn tell(&mut self, _: u16, _: u16) -> Result<bool, Self::Error> {
        Ok(false)
    }

    fn pace(&mut self, _: Duration) -> Result<(), Self::Error> {
        Err(Self::Error::NoAnswer)
    }
}

#[test]
fn on_an_old_board_the_host_follows_what_it_can_and_marks_the_rest() {
    // Of the next four frames: passed over, clean, or marked.
    for (setting, frames, format, warning) in [
        ("gain=2", "cccc", "bayer_bggr10", ""),
        ("window=750x480+1+0", "ppcc", "bayer_gbrg10", "wrong_size"),
        ("flip=both", "ppcc", "bayer_bggr10", ""),
        ("bin=2x1", "mmmm", "gray10", "another number of times"),
        ("standby=on", "mmmm", "bayer_bggr10", ""),
    ] {
        let mut settings = Settings::default();
        settings.colour = true;
        let mut running = Running::new(Setup::new(Mt9v034, Lvds10, &settings, None).unwrap());
        let result = running.set(&[setting.parse().unwrap()], &mut OldBoard);
        assert_eq!(result.is_err(), setting == "standby=on");
        let fate = |_| {
            let mut frame = Frame::default();
            if !running.judge(&mut frame) {
                'p'
            } else if frame.is_ok() {
                'c'
            } else {
                'm'
            }
        };
        assert_eq!((0..4).map(fate).collect::<String>(), frames, "{setting}");
        let order =
            running.format().bayer().map(|order| format!("bayer_{order:?}10").to_lowercase());
        assert_eq!(order.as_deref().unwrap_or("gray10"), format, "{setting}");
        let warnings = running.warnings().join(" ");
        assert!(
            warnings.contains(warning) && warnings.is_empty() == warning.is_empty(),
            "{warnings}"
        );
    }
}
