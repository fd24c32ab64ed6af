//! Why there is no picture. A cause is named only on evidence that fits no other.

mod score;
mod texture;
mod trials;
mod wires;

use std::fmt;

pub(super) use score::Score;
pub(super) use texture::Texture;

use super::clocking::Clocking;
use super::pass::Pass;
use super::{DecodeError, Options};
use crate::capture::Bus;

/// A usual mistake.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cause {
    /// The pins are taken while they change: the wrong clock edge or phase.
    ClockPhase,
    /// The analyser is too slow for the clock.
    TooFewSamples,
    /// The clock never runs, or stops.
    StoppedClock,
    /// FRAME_VALID is low during a frame.
    FrameValidInverted,
    /// LINE_VALID is low during a row.
    LineValidInverted,
    /// Both are inverted.
    SyncInverted,
    /// FRAME_VALID and LINE_VALID are on each other's wires.
    SyncSwapped,
    /// LINE_VALID goes on through vertical blanking.
    LineValidForm,
    /// One data line never changes.
    StuckDataLine,
    /// The bus is wired top to bottom.
    ReversedBits,
    /// The two wires of the LVDS pair are swapped.
    SwappedPair,
    /// The packets are those of another serial link.
    WrongLink,
    /// The frames are sound, but not of the size that was asked for.
    WrongSize,
    /// The sensor sends its training pattern.
    TrainingPattern,
    /// The wires carry nothing.
    IdleWire,
    /// None of these fits.
    Unknown,
    /// FRAME_VALID or LINE_VALID never changes, while the other does.
    StuckSyncLine,
    /// The two sensors of a stereo pair are not in step.
    OutOfLockstep,
    /// The sensor waits for a trigger.
    NoTrigger,
    /// The sensor does not answer on its two-wire bus.
    NoAnswer,
}

impl Cause {
    /// Its name in a report.
    pub const fn name(self) -> &'static str {
        match self {
            Self::ClockPhase => "clock_phase",
            Self::TooFewSamples => "too_few_samples",
            Self::StoppedClock => "stopped_clock",
            Self::FrameValidInverted => "frame_valid_inverted",
            Self::LineValidInverted => "line_valid_inverted",
            Self::SyncInverted => "sync_inverted",
            Self::SyncSwapped => "sync_swapped",
            Self::LineValidForm => "line_valid_form",
            Self::StuckDataLine => "stuck_data_line",
            Self::ReversedBits => "reversed_bits",
            Self::SwappedPair => "swapped_pair",
            Self::WrongLink => "wrong_link",
            Self::WrongSize => "wrong_size",
            Self::TrainingPattern => "training_pattern",
            Self::IdleWire => "idle_wire",
            Self::Unknown => "unknown",
            Self::StuckSyncLine => "stuck_sync_line",
            Self::OutOfLockstep => "out_of_lockstep",
            Self::NoTrigger => "no_trigger",
            Self::NoAnswer => "no_answer",
        }
    }
}

/// The cause of a missing or wrong picture, and what mends it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnosis {
    /// The mistake.
    pub cause: Cause,
    /// What was measured.
    pub evidence: String,
    /// What to change on the sensor or the bench.
    pub remedy: Option<String>,
    /// The options of `mt9v decode` that read this same capture rightly, if any do.
    pub options: Option<String>,
    /// The frames are well formed, and an unusual scene or bus could give the same evidence.
    pub is_hint: bool,
}

impl Diagnosis {
    /// A cause that is more than a hint, and that no option of `mt9v decode` undoes.
    pub fn new(cause: Cause, evidence: impl Into<String>, remedy: impl Into<String>) -> Self {
        let (evidence, remedy) = (evidence.into(), Some(remedy.into()));
        Self { cause, evidence, remedy, options: None, is_hint: false }
    }

    /// The two sensors of a stereo pair are not in step, by this `evidence`.
    pub fn out_of_lockstep(evidence: impl Into<String>) -> Self {
        let remedy = "check the two pairs from the slave to the master, and that both sensors share \
                      SYSCLK and RESET_BAR; then run the bring-up again, without --stereo-delays";
        Self::new(Cause::OutOfLockstep, evidence, remedy)
    }

    /// A hint of a fault that leaves a parallel bus's frames whole, from the `rows` of one. The
    /// bus has `bits` lines, 8 or 10. A picture of one value gives none.
    pub fn of_pixels<R>(rows: impl IntoIterator<Item = R>, bits: u32) -> Option<Self>
    where
        R: IntoIterator<Item = u16>,
    {
        let bits = bits.clamp(8, 10);
        let mut texture = Texture::new(bits);
        for row in rows {
            let mut row = row.into_iter().peekable();
            while let Some(sample) = row.next() {
                texture.add(sample & ((1 << bits) - 1), row.peek().is_none());
            }
        }
        texture.miswiring()
    }

    fn with_options(self, options: impl Into<String>) -> Self {
        Self { options: Some(options.into()), ..self }
    }
}

impl fmt::Display for Diagnosis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}.", self.cause.name().replace('_', " "), self.evidence)?;
        if let Some(options) = &self.options {
            write!(f, "\nTo read this capture: {options}")?;
        }
        self.remedy.iter().try_for_each(|remedy| write!(f, "\nTo mend the set-up: {remedy}."))
    }
}

/// `pass` is the whole capture as the user asked for it.
pub(super) fn diagnose(
    clocking: &Clocking,
    options: &Options,
    pass: &Pass,
) -> Result<Option<Diagnosis>, DecodeError> {
    let score = &pass.score;
    let is_parallel = options.bus() == Bus::Parallel;
    if let Some(found) = wires::stopped_clock(clocking, pass) {
        return Ok(Some(found));
    }
    if !score.is_healthy() {
        if let Some(found) = wires::silence(clocking, options).filter(|_| score.pixels() == 0) {
            return Ok(Some(found));
        } else if let Some(found) = trials::explain(clocking, options)? {
            return Ok(Some(found));
        } else if score.is_out_of_lockstep() {
            let evidence = "the packets are sound, but the two sensors' reserved words differ";
            return Ok(Some(Diagnosis::out_of_lockstep(evidence)));
        }
    }

    // A parallel bus frames its pixels rightly even when they are wrong.
    let looks_right = score.whole > 0 && score.is_healthy();
    let found = wires::too_few_samples(clocking).filter(|_| is_parallel || !looks_right);
    let found = found.map(|found| Diagnosis { is_hint: looks_right, ..found });
    let found = found.or_else(|| wires::unsettled_data(clocking, options));
    let found = match found {
        None if is_parallel => pass.texture.hint(),
        None if options.bus() == Bus::Bt656 && !score.is_healthy() => {
            wires::stuck_line(clocking, options)
        }
        found => found,
    };
    let has_no_picture = score.whole == 0 && (score.damaged > 0 || score.pixels() == 0);
    Ok(found.or_else(|| has_no_picture.then(|| unknown(clocking, options, pass))))
}

fn unknown(clocking: &Clocking, options: &Options, pass: &Pass) -> Diagnosis {
    let evidence = format!(
        "no usual mistake explains this capture. Measured: {}; {}",
        wires::activity(clocking, options),
        pass.score
    );
    let remedy = options.mt9v012.filter(|_| options.bus() == Bus::Serial).map(|_| {
        "this link does not carry its size: --size, --blanking and --first-pixel must be the \
         sensor's (R0x04, R0x03, R0x05)"
            .to_owned()
    });
    Diagnosis { cause: Cause::Unknown, evidence, remedy, options: None, is_hint: false }
}
