//! Follows `--write`, to know when the sensor no longer sends what the board was built for.
//!
//! The gateware checks each frame's size. It cannot see that pixels now come twice, or that the
//! colours have changed places; only the host that wrote knows that.

use mt9v_bsp::host::{Gateware, Session};
use mt9v_hdl::video::{Faults, Frame};
use mt9v_sensors::{BusFormat, Output, Receiver, Settings, Setup};

/// The frames that may still come with the old settings after a write.
const DELAY: u32 = 2;

pub(super) struct Writes {
    /// The sensor before the first write, and now.
    built: Setup,
    now: Setup,
    /// Why a write's effect cannot be followed, or undone by another.
    lasting: Option<&'static str>,
    /// Fields still to be marked, though a later write has put things right.
    aftermath: u32,
}

impl Writes {
    pub(super) fn new(built: Setup) -> Self {
        Self { now: built.clone(), built, lasting: None, aftermath: 0 }
    }

    /// Asks the sensor for its set-up, since the command line need not repeat the board's options.
    pub(super) fn read_from(session: &mut Session) -> anyhow::Result<Self> {
        let Gateware { part, link, format, .. } = session.status().gateware;
        let mut settings = Settings::default();
        let mut built = Setup::of_part(part, Some(link), &settings, None)?;
        if built.output().bus_format.is_some() && built.wire().has_sync_lines() {
            // Two formats that give the same pixels and differ in no register differ in width.
            let gives_it = |bus: &BusFormat| bus.pixel_format() == format;
            settings.bus_format = BusFormat::ALL.iter().copied().find(gives_it);
            built = Setup::of_part(part, Some(link), &settings, None)?;
        }
        for register in part.shaping_registers() {
            built = built.after_write(register, session.read_register(register)?);
        }
        Ok(Self::new(built))
    }

    /// The sensor after the writes so far.
    pub(super) fn now(&self) -> &Setup {
        &self.now
    }

    /// Takes note of a write, and gives its warnings.
    pub(super) fn follow(&mut self, register: u16, value: u16) -> Vec<String> {
        let (was, size) = (self.mismatch(), self.now.output().size);
        self.now = self.now.after_write(register, value);
        self.lasting = self.lasting.or(self.now.lasting_effect(register, value));

        let mut warnings: Vec<_> = self.now.warnings().iter().map(ToString::to_string).collect();
        let (built, now) = (self.built.output(), self.now.output());
        if ![Some(size), Some(built.size), built.other_context].contains(&Some(now.size)) {
            let size = now.size;
            warnings
                .push(format!("frames will be {size}, a size that the board was not built for"));
        }
        if let Some(cause) = self.mismatch() {
            self.aftermath = DELAY * (1 + u32::from(built.second_field.is_some()));
            if was != Some(cause) {
                warnings.push(format!("{cause}, so frames are marked `reconfigured`"));
            }
        }
        warnings
    }

    /// Marks the next frame or field, if a write may have made it wrong.
    pub(super) fn judge(&mut self, frame: &mut Frame) {
        if self.aftermath > 0 {
            frame.faults = frame.faults | Faults::RECONFIGURED;
            self.aftermath -= u32::from(self.mismatch().is_none());
        }
    }

    /// Why a frame of the right size would now be wrong, if it would.
    pub(super) fn mismatch(&self) -> Option<&'static str> {
        let (built, now) = (self.built.output(), self.now.output());
        let is_counted_out = self.built.wire().receiver() == Receiver::Counted;
        let raster = |it: &Output| (it.size, it.timing.horizontal_blanking);
        let pause = |it: &Output| it.timing.field_blanking * it.timing.row_clocks;
        let is_raw_v138 = built.bus_format.is_some() && built.format.bayer().is_some();
        let parity = |it: &Output| (it.corner.0 & 1, it.corner.1 & 1);
        let old_troubles = self.built.troubles();
        let causes = [
            (now.repeat != built.repeat, "the link now sends each pixel another number of times"),
            (now.signals != built.signals, "the polarity or form of a sync line has changed"),
            (
                now.second_field.is_some() != built.second_field.is_some(),
                "interlacing has been turned on or off",
            ),
            (
                (now.format, now.bus_format) != (built.format, built.bus_format)
                    || (is_raw_v138 && parity(now) != parity(built)),
                "the pixel format or the Bayer order has changed",
            ),
            (
                is_counted_out && raster(now) != raster(built),
                "the receiver counts by the old size and blanking",
            ),
            (pause(now) != pause(built), "the receiver tells fields apart by the old blanking"),
            (
                self.now.troubles().iter().any(|trouble| !old_troubles.contains(trouble)),
                "the sensor cannot send good frames like this",
            ),
        ];
        self.lasting.or(causes.into_iter().find_map(|(holds, cause)| holds.then_some(cause)))
    }
}

#[cfg(test)]
mod tests {
    use mt9v_sensors::Link::{self, *};
    use mt9v_sensors::Scan;
    use mt9v_sensors::Sensor::{self, *};

    use super::*;

    const PLAIN: fn(&mut Settings) = |_| {};
    const COLOUR: fn(&mut Settings) = |it| it.colour = true;
    const FIELDS: fn(&mut Settings) = |it| it.scan = Scan::Interlaced;
    const BAYER: fn(&mut Settings) = |it| it.bus_format = Some(BusFormat::Bayer10);

    type Case = (Sensor, Link, fn(&mut Settings), &'static [(u16, u16)]);

    /// Which of the next four frames are marked.
    fn marks((sensor, link, change, steps): Case) -> [bool; 4] {
        let mut settings = Settings::default();
        change(&mut settings);
        let mut writes = Writes::new(Setup::new(sensor, link, &settings, None).unwrap());
        for &(register, value) in steps {
            writes.follow(register, value);
        }
        [(); 4].map(|()| {
            let mut frame = Frame::default();
            writes.judge(&mut frame);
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
}
