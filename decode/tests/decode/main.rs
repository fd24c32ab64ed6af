//! Captures in, pictures out.

mod diagnosis;
mod files;
mod i2c;
mod links;
mod pictures;
mod readers;
mod tools;
mod wires;

use std::ops::ControlFlow;

use mt9v_decode::{DecodeError, Decoder, Diagnosis, Options, Timing};
use mt9v_hdl::video::Frame;

use files::Saved;

struct Decoded {
    frames: Vec<Frame>,
    timing: Timing,
    damage: Option<String>,
    diagnosis: Option<Diagnosis>,
}

fn decode(file: &Saved, options: Options) -> Result<Decoded, DecodeError> {
    let (decoder, mut frames) = (Decoder::open(&file.path(), options)?, Vec::new());
    let run = decoder.run(|_, frame| {
        frames.extend(frame.filter(|frame| frame.height > 0 || frame.is_damaged()));
        ControlFlow::Continue(())
    })?;
    let damage = run.damage().map(ToString::to_string);
    Ok(Decoded { frames, timing: run.timing(), damage, diagnosis: run.diagnose()? })
}

impl Decoded {
    #[track_caller]
    fn assert_is(&self, picture: &[Vec<u16>], times: usize) {
        assert_eq!((&self.damage, &self.diagnosis), (&None, &None));
        let faults: Vec<_> = self.frames.iter().map(|frame| frame.faults.bits()).collect();
        assert_eq!(faults, vec![0; times]);
        for frame in &self.frames {
            assert_eq!(frame.rows().collect::<Vec<_>>(), picture);
        }
    }
}
