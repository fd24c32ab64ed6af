//! An analyser's decoded I2C bytes, played back onto SCL and SDA.

mod rows;

use std::ops::ControlFlow;
use std::path::Path;

use self::rows::{Event, Rows};
use super::{CaptureError, Channel, Options, Reader, Sample, Sink, Tap, Timebase};

pub(super) struct Traffic {
    rows: Rows,
    /// The addresses have 8 bits. Every sensor's is then above 0x7F.
    has_direction_bit: bool,
    channels: [Channel; 2],
}

impl Traffic {
    /// `None` if the file holds no decoded bytes.
    pub(super) fn open(path: &Path, options: &Options) -> Result<Option<Self>, CaptureError> {
        let Some(rows) = Rows::open(path, options.radix)? else { return Ok(None) };
        let (mut has_direction_bit, mut is_empty) = (false, true);
        // Damage is reported when it is reached in earnest.
        let ending = rows.events(&mut |_, event| {
            is_empty = false;
            has_direction_bit = matches!(event, Event::Address { value: 0x80.., .. });
            crate::clocking::until(has_direction_bit)
        });
        if is_empty {
            return ending.and(Err(CaptureError::Empty));
        }
        let channel = |name: &str, place| Channel { name: name.to_owned(), width: Some(1), place };
        Ok(Some(Self { rows, has_direction_bit, channels: [channel("scl", 0), channel("sda", 1)] }))
    }
}

impl Reader for Traffic {
    fn channels(&self) -> &[Channel] {
        &self.channels
    }

    fn timebase(&self) -> Timebase {
        Timebase { seconds_per_unit: self.rows.seconds_per_unit, counts_samples: true }
    }

    fn read(&self, taps: &[Tap], sink: Sink) -> Result<(), CaptureError> {
        const START: [[u8; 2]; 3] = [[0, 1], [1, 1], [1, 0]];
        const STOP: [[u8; 2]; 3] = [[0, 0], [1, 0], [1, 1]];
        let bit = |level| [[0, level], [1, level]];
        let byte = |value: u8| (0..8).rev().flat_map(move |at| bit(value >> at & 1));
        let (mut awaits_answer, mut now, mut flow) = (false, 0.0, ControlFlow::Continue(()));
        let mut play = |time: f64, event: Option<Event>| {
            let mut levels = Vec::new();
            let is_byte = matches!(event, Some(Event::Address { .. } | Event::Data(_)));
            // Some exports leave the acknowledgements out.
            if std::mem::replace(&mut awaits_answer, is_byte) {
                levels.extend(bit(u8::from(event == Some(Event::Answer(false)))));
            }
            match event {
                Some(Event::Address { value, is_read }) => {
                    let address = if self.has_direction_bit { value & !1 } else { value << 1 };
                    levels.extend(START.into_iter().chain(byte(address | u8::from(is_read))));
                }
                Some(Event::Data(value)) => levels.extend(byte(value)),
                Some(Event::Stop) => levels.extend(STOP),
                Some(Event::Answer(_)) | None => {}
            }
            levels.into_iter().try_for_each(|levels| {
                let pins = taps.iter().map(|tap| tap.pins(levels[tap.channel].into())).sum();
                sink(Sample { time, pins })
            })
        };
        let ending = self.rows.events(&mut |time, event| {
            (now, flow) = (time, play(time, Some(event)));
            flow
        });
        if flow.is_continue() {
            let _ = play(now, None);
        }
        ending
    }
}
