//! What a bitstream was built for, and the codes by which it says so.

use mt9v_hdl::host::Identity;
use mt9v_hdl::host::protocol::{FORMATS, INTERLACED};
use mt9v_sensors::program::Program;
use mt9v_sensors::{Link, Part, PixelFormat, Sensor, Setup};

use super::HostError;
use crate::front_end::{Plan, WayIn};

// A value's code is its place, counted from 1. The list may only grow at the end.
const WAYS_IN: [WayIn; 3] = [WayIn::Trained, WayIn::Oversampled, WayIn::Deserializer];

/// The input's code for a trained one that SHFT_CLKOUT clocks. `WAYS_IN` cannot grow to it.
const FORWARDED: u8 = 4;

/// What the bitstream on a board was built for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Gateware {
    /// The sensor.
    pub part: Part,
    /// The sensor, or the one that `part` is most like.
    pub sensor: Sensor,
    /// The link.
    pub link: Link,
    /// The pixels; in stereo, those of each side.
    pub format: PixelFormat,
    /// Whether frames are fields.
    pub interlaced: bool,
    /// How a serial link gets in.
    pub way_in: Option<WayIn>,
    /// A trained input is clocked by the sensor's SHFT_CLKOUT.
    pub is_forwarded: bool,
    /// The unit of [`Status::eye`](super::Status::eye).
    pub tap_picoseconds: u8,
    program_check: u16,
}

impl Gateware {
    pub(crate) fn new(setup: &Setup, plan: &Plan) -> Self {
        let output = setup.output();
        Self {
            part: setup.part(),
            sensor: setup.sensor(),
            link: setup.link(),
            format: output.format,
            interlaced: output.second_field.is_some(),
            way_in: plan.way_in,
            is_forwarded: plan.is_forwarded,
            tap_picoseconds: u8::try_from(plan.tap_picoseconds).unwrap_or(u8::MAX),
            program_check: check(setup.program()),
        }
    }

    /// Whether the board's bring-up is this program, so that a step's number can be looked up in it.
    pub fn runs(&self, program: &Program) -> bool {
        self.program_check == check(program)
    }

    pub(crate) fn identity(&self) -> Identity {
        let mut identity = Identity::new(self.part, self.link, self.format, self.interlaced);
        identity.way_in = match self.way_in {
            _ if self.is_forwarded => FORWARDED,
            way_in => way_in.map_or(0, |way_in| code(&WAYS_IN, way_in)),
        };
        identity.tap_picoseconds = self.tap_picoseconds;
        identity.program_check = self.program_check;
        identity.is_extended = true;
        identity
    }

    /// From words 3 to 6 of the status.
    pub(super) fn from_words([format, parts, input, check]: [u16; 4]) -> Result<Self, HostError> {
        let [format, _] = format.to_le_bytes();
        let [sensor, link] = parts.to_le_bytes();
        let [way_in, tap_picoseconds] = input.to_le_bytes();
        let is_forwarded = way_in == FORWARDED;
        let unknown = |kind, code| HostError::UnknownCode { kind, code };
        let part =
            *Part::ALL.iter().find(|it| it.code() == sensor).ok_or(unknown("sensor", sensor))?;
        Ok(Self {
            part,
            sensor: part.nearest(),
            link: *Link::ALL
                .iter()
                .find(|it| it.wire().code() == link)
                .ok_or(unknown("link", link))?,
            format: value(FORMATS, "pixel format", format & !INTERLACED)?,
            interlaced: format & INTERLACED != 0,
            way_in: value(&WAYS_IN, "input", way_in)
                .ok()
                .or(is_forwarded.then_some(WayIn::Trained)),
            is_forwarded,
            tap_picoseconds,
            program_check: check,
        })
    }
}

fn check(program: &Program) -> u16 {
    crc32fast::hash(program.to_string().as_bytes()) as u16
}

fn code<T: PartialEq>(list: &[T], value: T) -> u8 {
    list.iter().position(|known| *known == value).map_or(0, |place| place as u8 + 1)
}

fn value<T: Copy>(list: &[T], kind: &'static str, code: u8) -> Result<T, HostError> {
    let known = usize::from(code).checked_sub(1).and_then(|place| list.get(place));
    known.copied().ok_or(HostError::UnknownCode { kind, code })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_way_in_has_a_code() {
        assert!(WayIn::ALL.iter().all(|way_in| WAYS_IN.contains(way_in)));
    }

    #[test]
    fn the_documented_codes_name_an_interlaced_mt9v138() {
        let gateware = Gateware::from_words([0x108B, 0x0505, 0, 0]).unwrap();
        assert_eq!((gateware.part.name(), gateware.link.name()), ("mt9v138", "bt656"));
        assert_eq!(
            (gateware.format, gateware.interlaced, gateware.way_in),
            (PixelFormat::Uyvy, true, None)
        );
    }

    #[test]
    fn input_4_is_a_trained_one_on_the_sensor_s_clock() {
        let gateware = Gateware::from_words([0x0A02, 0x0304, 0x1904, 0]).unwrap();
        assert_eq!((gateware.way_in, gateware.is_forwarded), (Some(WayIn::Trained), true));
        assert_eq!(gateware.identity().way_in, 4);
    }

    #[test]
    fn an_unknown_code_is_an_error() {
        let error = Gateware::from_words([0x0A02, 0x03F9, 0, 0]).unwrap_err();
        assert_eq!(error.to_string(), "the board reports the unknown sensor code 249");
    }
}
