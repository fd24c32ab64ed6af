//! The controls beyond the basic ones. An entry is the field, its help, its flag's form, and its
//! home in each sensor that has it.

use std::ops::RangeInclusive;
use std::time::Duration;

use super::Form::{File, Repeated, Switch, Value};
use super::home::on;
use super::value::{self, Parsed, Slot};
use super::{Access, Control, Form};
use crate::Sensor::{self, *};
use crate::family::v138;
use crate::host::{Call, Variable};
use crate::named::named;
use crate::script::Script;
use crate::{Exposure, Window};

/// Declares a struct, and a control for each of its fields. The struct is `$owner.$member`.
macro_rules! controls {
    ($(#[$meta:meta])* $type:ident in $owner:ident.$member:ident, $group:literal {
        $($(#[doc = $help:literal])+ $field:ident: $slot:ty = $form:expr, $homes:expr;)+
    }) => {
        $(#[$meta])*
        #[derive(Clone, Debug, Default, PartialEq)]
        #[non_exhaustive]
        pub struct $type {
            $($(#[doc = $help])+ pub $field: $slot,)+
        }

        impl $type {
            pub(super) fn controls() -> Vec<Control> {
                vec![$({
                    let access = Access::$owner(
                        |owner, text| owner.$member.$field.put(text),
                        |owner| Slot::numbers(&owner.$member.$field),
                    );
                    let form: Form = $form;
                    Control {
                        group: $group,
                        words: <<$slot as Slot>::Value as value::Value>::words(),
                        is_live: form != File,
                        homes: $homes.into(),
                        ..Control::new(stringify!($field), form, concat!($($help),+), access)
                    }
                }),+]
            }
        }
    };
}

pub(super) const V03X: &[Sensor] = &[Mt9v022, Mt9v032, Mt9v034];
pub(super) const V034: &[Sensor] = &[Mt9v034];
pub(super) const V138: &[Sensor] = &[Mt9v138];
const V032: &[Sensor] = &[Mt9v022, Mt9v032];
const V012: &[Sensor] = &[Mt9v012];

/// The 25 tiles, row by row.
const TILES: RangeInclusive<u16> = 0x80..=0x98;
const KNEES_B: u16 = 0xCF - 0x08;

controls! {
    /// The tuning that both contexts share. `None` leaves a control as the sensor powers up.
    Tuning in Settings.tuning, "Sensor tuning" {
        /// The brightness that automatic exposure and gain aim for, in percent of full scale.
        auto_target: Option<f64> = Value("PERCENT"),
            [on(V03X).at([0xA5], 0x003F).scale(1..=63, |bin| bin * 100.0 / 64.0)];
        /// The longest automatic exposure, in rows or as a time. It never outlasts the frame.
        auto_exposure_max: Option<Exposure> = Value("ROWS|TIME"), [on(V03X)];
        /// The shortest automatic exposure, in rows or as a time.
        auto_exposure_min: Option<Exposure> = Value("ROWS|TIME"), [on(V034).at([0xAC], 0xFFFF)];
        /// The highest automatic gain, as a factor.
        auto_gain_max: Option<f64> = Value("FACTOR"), [
            on(V032).at([0x36], 0x007F).scale(16..=64, |code| code / 16.0),
            on(V034).at([0xAB], 0x007F).scale(16..=64, |code| code / 16.0),
        ];
        /// The frames that automatic exposure and gain skip between two updates.
        auto_skip: Option<u32> = Value("FRAMES"), [on(V03X).at([0xA6, 0xA9], 0x000F).counts(0..=15)];
        /// The part of the frame that automatic exposure and gain look at. It lays the tiles out.
        auto_region: Option<Window> = Value("WxH[+X+Y]"), [on(V03X).at(TILES, 0x00F0)];
        /// How much each of the 25 tiles counts for automatic exposure and gain, row by row.
        auto_weights: Option<Vec<u32>> = Value("WEIGHT,..."),
            [on(V03X).at(TILES, 0x00F0).counts(0..=15)];
        /// The columns of the frame at which the second to the fifth tile begin.
        tile_columns: Option<[u32; 4]> = Value("X,X,X,X"), [on(V03X).at(0x9A..=0x9D, 0x03FF)];
        /// The rows of the frame at which the second to the fifth tile begin.
        tile_rows: Option<[u32; 4]> = Value("Y,Y,Y,Y"), [on(V03X).at(0xA0..=0xA3, 0x01FF)];
        /// The band in which the sensor keeps its black level, in steps of a 10-bit sample.
        black_level: Option<[u32; 2]> = Value("LOW,HIGH"), [
            on(V03X).at([0x46], 0x00FF).at([0x46], 0xFF00).counts(0..=255).ascending(),
            on(V012).at([0x5F], 0x007F).at([0x5F], 0x7F00).counts(0..=127).ascending(),
        ];
        /// The frames over which the black level is averaged, rounded to a power of two.
        black_frames: Option<u32> = Value("FRAMES"), [
            on(V03X).at([0x47], 0x00E0).scale(0..=7, f64::exp2),
            on(V012).at([0x60], 0x00E0).scale(0..=7, f64::exp2),
        ];
        /// A fixed offset in millivolts, in place of the automatic black level. The MT9V012 also
        /// takes four: red, the green in its rows, the other green, and blue.
        black_offset: Option<Vec<f64>> = Value("MV,..."), [
            on(V032).at([0x48], 0x00FF).scale(-127..=127, |code| code / 2.0).also(0x47, 1, 1),
            on(V034).at([0x48], 0x00FF).scale(-127..=127, |code| code / 4.0).also(0x47, 1, 1),
            on(V012).at([0x63, 0x61, 0x64, 0x62], 0x01FF).counts(-255..=255).also(0x60, 1, 1),
        ];
        /// The value of black after row noise correction, in steps of a 10-bit sample.
        row_noise_level: Option<u32> = Value("LEVEL"), [
            on(V032).at([0x72], 0x00FF).counts(0..=255),
            on(V034).at([0x71], 0x03FF).counts(0..=1023),
            on(V012).at([0x30], 0x03FF).counts(0..=1023),
        ];
        /// Monitor mode: send so many frames, sleep for five minutes, and repeat.
        monitor: Option<u32> = Value("FRAMES"), [
            on(V032).at([0xC0], 0x00FF).counts(1..=255).also(0x0E, 1, 1),
            on(V034).at([0xC0], 0x00FF).counts(1..=255).also(0xD9, 1, 1),
        ];
        /// The factors by which the gain is multiplied for red, green and blue; at power-up 1,1,2.
        /// With four, the second is the green in the red rows.
        colour_gains: Option<Vec<f64>> = Value("R,G,B"), [on(V012)];
        /// Four more pixels on each side of the window, shown or only read.
        border: Option<Border> = Value("KIND"),
            [on(V012).at([0x20], 1 << 8).at([0x20], 1 << 9).counts(0..=1)];
        /// What the FLASH pin drives.
        flash: Option<Flash> = Value("KIND"),
            [on(V012).at([0x23], 1 << 8).at([0x23], 1 << 13).counts(0..=1)];
        /// The length of a xenon flash's pulse, rounded to 1,024 pixel clocks.
        flash_time: Option<Duration> = Value("TIME"), [on(V012).at([0x23], 0x00FF)];
        /// The frames before the first flash.
        flash_delay: Option<u32> = Value("FRAMES"), [on(V012).at([0x23], 0x1800).counts(0..=3)];
        /// Whether the flash fires in every frame, as at power-up, or only in one.
        flash_repeat: Option<bool> = Value("STATE"), [on(V012).at([0x23], 1 << 9).counts(0..=1)];
    }
}

controls! {
    /// How one context turns light into samples. `None` leaves a control as context A powers up.
    Tone in Context.tone, "Sensor tuning" {
        /// With high dynamic range, the exposure after the first and after the second knee are the
        /// whole divided by these, rounded to powers of two; at power-up 16,64.
        hdr_ratios: Option<[u32; 2]> = Value("N,N"), [
            on(V03X).at([0x0A], 0x000F).at([0x0A], 0x00F0).scale(0..=15, f64::exp2)
                .also(0x0A, 1 << 8, 1 << 8).in_b(KNEES_B, 0),
        ];
        /// With high dynamic range and a fixed exposure, when the two knees come, in rows or as
        /// times from the exposure's start.
        hdr_knees: Option<[Exposure; 2]> = Value("ROWS|TIME,ROWS|TIME"),
            [on(V03X).also(0x0A, 1 << 8, 0).in_b(KNEES_B, 0)];
        /// With high dynamic range, leave the second knee out.
        hdr_single_knee: Option<bool> = Switch,
            [on(V03X).at([0x0A], 1 << 9).counts(0..=1).in_b(KNEES_B, 0)];
        /// The four levels V1 to V4 of the pixels' gate, which set the knees' heights. In volts; on
        /// the MT9V034, whose datasheet gives none, in steps of the register.
        hdr_levels: Option<[f64; 4]> = Value("V1,V2,V3,V4"), [
            on(V032).at(0x31..=0x34, 0x001F).scale(0..=31, |code| 0.5625 + code / 16.0),
            on(V034).at(0x31..=0x34, 0x003F).counts(0..=63).in_b(8, 0),
        ];
        /// Convert with 12 bits and compress them to 10, for finer steps in the shadows.
        companding: Option<bool> = Switch, [on(V03X).at([0x1C], 1).counts(0..=1).in_b(0, 8)];
        /// Digital gain as a factor: one for the frame, or one for each of the 25 tiles, row by row.
        tile_gain: Option<Vec<f64>> = Value("FACTOR,..."),
            [on(V03X).at(TILES, 0x000F).scale(1..=15, |code| code / 4.0).in_b(0, 8)];
        /// Whether each row's dark pixels correct its noise.
        row_noise: Option<bool> = Value("STATE"), [
            on(V032).at([0x70], 1 << 5).counts(0..=1),
            on(V034).at([0x70], 1).counts(0..=1).in_b(0, 8),
            on(V012).at([0x30], 1 << 10).counts(0..=1),
        ];
    }
}

controls! {
    /// What the MT9V138's firmware is given, in this order.
    Firmware in Settings.firmware, "MT9V138 firmware" {
        /// A script that loads a patch. It runs right after the reset, with every command checked.
        patch: Option<Script> = File, [on(V138)];
        /// The frequency of the mains, 50 or 60, so that lamps do not flicker in the picture.
        flicker: Option<u32> = Value("HZ"), [on(V138).by(v138::flicker)];
        /// Write a word of the firmware's variables, or a byte.
        variable: Vec<Variable> = Repeated("PAGE,OFFSET=VALUE[,byte]"), [on(V138).by(v138::variables)];
        /// Give a host command by name or code, such as refresh-mode, and check its result.
        command: Vec<Call> = Repeated("NAME[,PARAMETER...]"), [on(V138).by(v138::commands)];
    }
}

named! {
    /// The MT9V012's border.
    #[non_exhaustive]
    Border, "border" {
        /// None.
        Off = "off",
        /// It is a part of the frame.
        Shown = "shown",
        /// It is read, and counts as blanking.
        Hidden = "hidden",
    }
}

named! {
    /// What the MT9V012's FLASH pin drives.
    #[non_exhaustive]
    Flash, "flash" {
        /// Nothing.
        Off = "off",
        /// High from the reset of a frame's first row to the end of its readout.
        Led = "led",
        /// A pulse once all rows are exposing.
        Xenon = "xenon",
    }
}

/// A choice that two bits hold.
macro_rules! two_bits {
    ($type:ty, $first:pat, $second:pat) => {
        impl value::Value for $type {
            fn parse(text: &str) -> Parsed<Self> {
                text.parse::<Self>().map_err(|error| error.to_string())
            }

            fn words() -> Vec<&'static str> {
                Self::ALL.iter().map(|value| value.name()).collect()
            }

            fn numbers(&self) -> Vec<f64> {
                value::Value::numbers(&[matches!(self, $first), matches!(self, $second)])
            }
        }
    };
}

two_bits!(Border, Border::Shown | Border::Hidden, Border::Shown);
two_bits!(Flash, Flash::Led, Flash::Xenon);
