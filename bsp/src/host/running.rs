//! Follows a running sensor through changes of its settings, and through plain writes.
//!
//! The gateware checks each frame's size, and can be told of a new one. It cannot see that pixels
//! now come twice, or that the colours have changed places; only the host that wrote knows that.

use std::time::Duration;

use mt9v_hdl::camera::change;
use mt9v_hdl::video::{Faults, Frame};
use mt9v_sensors::control::{Bus, Setting};
use mt9v_sensors::program::Action;
use mt9v_sensors::{Output, PixelFormat, Receiver, Setup, SetupError};

/// The frames that may still come with the old settings after a write.
const DELAY: u32 = 2;
/// More frames or fields than a change leaves marked.
const MOST_PASSED_OVER: u32 = 12;

/// A way to a running sensor, and to the gateware that takes its frames.
pub trait CameraBus: Bus {
    /// Writes to [`change::DEVICE`]. False if the gateware is too old to have it.
    fn tell(&mut self, register: u16, value: u16) -> Result<bool, Self::Error>;

    /// Sets the time between two triggers.
    fn pace(&mut self, period: Duration) -> Result<(), Self::Error>;
}

/// What a running sensor sends, and whether its camera can still take that.
pub struct Running {
    /// The sensor before the first write, and now.
    built: Setup,
    now: Setup,
    /// What the receiver counts by.
    told: Output,
    format: PixelFormat,
    /// Why a write's effect cannot be followed, or undone by another.
    lasting: Option<&'static str>,
    /// Fields still to be marked, though things are right again.
    aftermath: u32,
    /// Fields that may still be passed over, as a change is taking effect.
    unsettled: u32,
    was_set: bool,
    warnings: Vec<String>,
}

impl Running {
    /// A sensor that has just been brought up.
    pub fn new(built: Setup) -> Self {
        let (told, format) = (built.output().clone(), built.output().format);
        let (lasting, aftermath, unsettled, was_set, warnings) = Default::default();
        Self {
            now: built.clone(),
            built,
            told,
            format,
            lasting,
            aftermath,
            unsettled,
            was_set,
            warnings,
        }
    }

    /// The sensor's set-up after all that was done to it.
    pub fn setup(&self) -> &Setup {
        &self.now
    }

    /// The pixels of the clean frames from here on, with their Bayer order.
    pub fn format(&self) -> PixelFormat {
        self.format
    }

    /// What looks wrong in the last change or write.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Whether a host that comes later would find other frames than the board was built for.
    pub fn needs_restart(&self) -> bool {
        self.was_set || self.mismatch().is_some() || !self.has_known_size()
    }

    /// Gives the sensor these settings. True if frames from before it must now be thrown away, as
    /// the picture has changed.
    pub fn set<B>(&mut self, settings: &[Setting], bus: &mut B) -> Result<bool, B::Error>
    where
        B: CameraBus<Error: From<SetupError>>,
    {
        let (change, was) = (self.now.change(settings)?, self.mismatch());
        let (old, new) = (self.now.output().clone(), change.setup().output());
        let mut warnings: Vec<_> =
            change.setup().warnings().iter().map(ToString::to_string).collect();

        // The trigger waits for as long as a frame took when it was built.
        let (built, period) = (self.built.output().timing, new.timing.trigger_period);
        match period.filter(|_| period != old.timing.trigger_period) {
            Some(period) if period < built.frame_time() => {
                let cause = "the trigger cannot go faster than the frames that the camera was built \
                             for; build it with the higher --fps";
                return Err(SetupError::Conflict(cause).into());
            }
            Some(period) => bus.pace(period)?,
            None if new.trigger.is_external()
                && period.is_none()
                && new.timing.frame_time() > built.frame_time() =>
            {
                warnings.push(
                    "frames now take longer, and the sensor ignores a trigger that comes early"
                        .into(),
                );
            }
            None => {}
        }

        self.was_set = true;
        let is_new_picture = change.sleeps_or_wakes() || self.picture(&old) != self.picture(new);
        let mut is_told = is_new_picture;
        for (register, value) in change::announce(new) {
            is_told = is_told && bus.tell(register, value)?;
        }
        // If a step fails, nobody knows what the sensor sends.
        let lasting = self.lasting.replace("a change was left half done");
        let aftermath = std::mem::replace(&mut self.aftermath, DELAY);
        change.send(bus)?;
        if is_told {
            bus.tell(change::DONE.0, change::DONE.1)?;
            self.told = new.clone();
        }
        if new.format != old.format {
            self.format = new.format;
        }
        (self.now, self.aftermath) = (change.setup().clone(), aftermath);
        self.lasting =
            lasting.or(change.program().steps().iter().find_map(|step| match step.action() {
                Action::Write { register, values } => self.now.lasting_effect(*register, values[0]),
                _ => None,
            }));
        if is_new_picture {
            (self.unsettled, self.aftermath) = (MOST_PASSED_OVER, self.delay());
        }
        self.warn(warnings, &old, was);
        Ok(is_new_picture)
    }

    /// Takes note of a plain write, of which the gateware is not told.
    pub fn follow(&mut self, register: u16, value: u16) {
        let (was, old) = (self.mismatch(), self.now.output().clone());
        self.now = self.now.after_write(register, value);
        self.lasting = self.lasting.or(self.now.lasting_effect(register, value));
        self.warn(self.now.warnings().iter().map(ToString::to_string).collect(), &old, was);
    }

    /// Marks the next frame or field if it may be wrong. False if it is to be passed over, as it
    /// came while a change took effect.
    pub fn judge(&mut self, frame: &mut Frame) -> bool {
        let is_right = self.aftermath == 0 || self.mismatch().is_none();
        if self.aftermath > 0 {
            frame.faults = frame.faults | Faults::RECONFIGURED;
            self.aftermath -= u32::from(is_right);
        }
        let is_marked = frame.faults | Faults::RECONFIGURED == frame.faults;
        let passes = self.unsettled > 0 && is_right && (is_marked || frame.field == 1);
        self.unsettled = if passes { self.unsettled - 1 } else { 0 };
        !passes
    }

    fn delay(&self) -> u32 {
        DELAY * (1 + u32::from(self.told.second_field.is_some()))
    }

    /// All that a frame must have whole, the old or the new.
    fn picture(&self, output: &Output) -> (Output, Option<u32>) {
        let mut picture = output.clone();
        (picture.timing, picture.other_context) = (self.told.timing, None);
        (picture, self.is_counted_out().then_some(output.timing.horizontal_blanking))
    }

    fn is_counted_out(&self) -> bool {
        self.built.wire().receiver() == Receiver::Counted
    }

    fn has_known_size(&self) -> bool {
        let other = self.told.other_context.filter(|_| self.told == *self.built.output());
        [Some(self.told.size), other].contains(&Some(self.now.output().size))
    }

    fn warn(&mut self, mut warnings: Vec<String>, old: &Output, was: Option<&'static str>) {
        let size = self.now.output().size;
        if size != old.size && !self.has_known_size() {
            warnings.push(format!(
                "frames will be {size}, a size that the board was not built for or told of, so they \
                 are marked `wrong_size`"
            ));
        }
        if let Some(cause) = self.mismatch() {
            self.aftermath = self.delay();
            if was != Some(cause) {
                warnings.push(format!("{cause}, so frames are marked `reconfigured`"));
            }
        }
        self.warnings = warnings;
    }

    /// Why a frame of the right size would now be wrong, if it would.
    fn mismatch(&self) -> Option<&'static str> {
        let (built, told, now) = (self.built.output(), &self.told, self.now.output());
        let raster = |it: &Output| (it.size, it.timing.horizontal_blanking);
        let pause = |it: &Output| it.timing.field_blanking * it.timing.row_clocks;
        let is_raw_v138 = built.bus_format.is_some() && built.format.bayer().is_some();
        let parity = |it: &Output| (it.corner.0 & 1, it.corner.1 & 1);
        let old_troubles = self.built.troubles();
        let causes = [
            (now.repeat != told.repeat, "the link now sends each pixel another number of times"),
            (now.signals != built.signals, "the polarity or form of a sync line has changed"),
            (
                now.second_field.is_some() != built.second_field.is_some(),
                "interlacing has been turned on or off",
            ),
            (
                (now.format, now.bus_format) != (self.format, built.bus_format)
                    || (is_raw_v138 && parity(now) != parity(built)),
                "the pixel format or the Bayer order has changed",
            ),
            (
                self.is_counted_out() && raster(now) != raster(told),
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
