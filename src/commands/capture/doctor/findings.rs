//! What can be measured on a board: its sensor's registers, its link's clock and eye, and its wires.

use std::time::Duration;

use mt9v_bsp::host::{Eye, HostError, Losses, RecorderState, RecorderTrigger, Session, Status};
use mt9v_decode::{Cause, Diagnosis};
use mt9v_engine::Engine;
use mt9v_hdl::host::protocol::board::{HAS_RECORDER, HAS_TRIGGER};
use mt9v_sensors::{Settings, Setup};

use super::recording::Recording;

/// The time over which the link's clock is counted.
const GATE: Duration = Duration::from_millis(1);

/// The lines in [`RecorderState::moved`].
pub(super) const DOUT: u16 = 0x3FF;
pub(super) const LINE_VALID: u16 = 1 << 10;
pub(super) const FRAME_VALID: u16 = 1 << 11;

/// How far an examination goes.
#[derive(Clone, Copy)]
pub(super) struct Scope {
    /// It dumps the registers and scans the eye, and does not only record.
    pub(super) is_thorough: bool,
    /// This run has set the recorder to wait for a fault. Otherwise what it holds is an earlier run's.
    pub(super) is_armed: bool,
    /// With one, it records a frame's start and decodes that.
    pub(super) engine: Option<Engine>,
}

/// Each part is `None` if the board could not give it.
pub(super) struct Findings {
    pub(super) status: Status,
    pub(super) losses: Losses,
    /// What the board was built from if `is_known`, and else the default for its sensor and link.
    pub(super) built: Setup,
    pub(super) is_known: bool,
    /// The set-up that the sensor's registers hold.
    pub(super) sensor: Option<Setup>,
    pub(super) dump: Option<String>,
    /// Why `sensor` or `dump` could not be read.
    pub(super) refusal: Option<String>,
    pub(super) lacks_recorder: bool,
    /// The recorder's words a second.
    pub(super) word_hz: Option<f64>,
    pub(super) eye: Option<Eye>,
    /// What the recorder counted while it waited for a frame.
    pub(super) activity: Option<RecorderState>,
    pub(super) recording: Option<Recording>,
    /// What `decode` makes of the recording.
    pub(super) decoded: Option<Diagnosis>,
    /// The error that cut the examination short.
    pub(super) failure: Option<String>,
}

impl Findings {
    /// `likely` is the command line's set-up.
    pub(super) fn new(session: &Session, likely: &Setup) -> anyhow::Result<Self> {
        let status = session.status();
        let gateware = status.gateware;
        let is_known = gateware.runs(likely.program()) && gateware.part == likely.part();
        let built = match is_known {
            true => likely.clone(),
            false => {
                Setup::of_part(gateware.part, Some(gateware.link), &Settings::default(), None)?
            }
        };
        Ok(Self {
            status,
            losses: session.losses(),
            built,
            is_known,
            sensor: None,
            dump: None,
            refusal: None,
            lacks_recorder: false,
            word_hz: None,
            eye: None,
            activity: None,
            recording: None,
            decoded: None,
            failure: None,
        })
    }

    /// The best that is known of what the sensor sends.
    pub(super) fn sent(&self) -> &Setup {
        self.sensor.as_ref().unwrap_or(&self.built)
    }

    pub(super) fn gather(&mut self, session: &mut Session, scope: Scope) -> anyhow::Result<()> {
        let Scope { is_thorough, is_armed, engine } = scope;
        self.lacks_recorder = !session.has(HAS_RECORDER)?;
        if !self.status.busy {
            match self.read_registers(session, is_thorough) {
                Err(error @ HostError::Register { .. }) => self.refusal = Some(error.to_string()),
                result => result?,
            }
        }
        if self.lacks_recorder {
            return Ok(());
        }

        let word_hz = *self.word_hz.insert(count_words(session)?);
        // Where frames come, or the clock has died, the moment of a fault says more than any later
        // recording.
        if is_armed && (engine.is_none() || word_hz == 0.0) {
            let state = session.await_recorder(Duration::ZERO, |_| true)?;
            if state.triggered && state.length > 0 {
                self.recording = Some(Recording::new(session.fetch_recording()?, self));
            }
        }
        if word_hz == 0.0 {
            // A trainer with no clock cannot take back what it has found.
            self.status.eye = 0;
            return Ok(());
        }
        let result = self.look_at_the_wires(session, is_thorough, engine);
        let released = if is_thorough { session.hold_tap(None) } else { Ok(()) };
        result.and(Ok(released?))
    }

    fn read_registers(&mut self, session: &mut Session, dumps: bool) -> Result<(), HostError> {
        self.sensor = Some(session.read_setup(Some(&self.built))?);
        self.dump = dumps.then(|| self.built.dump(|it| session.read_register(it))).transpose()?;
        Ok(())
    }

    fn look_at_the_wires(
        &mut self,
        session: &mut Session,
        scans: bool,
        engine: Option<Engine>,
    ) -> anyhow::Result<()> {
        if scans {
            self.eye = session.scan_eye()?;
        }
        // A trainer never settles on packets that it does not expect, so the scan chooses the tap.
        if let Some((centre, _)) = self.eye.as_ref().and_then(Eye::opening) {
            session.hold_tap(Some(centre))?;
        }
        if self.recording.is_some() {
            return Ok(());
        }

        let (output, wire) = (self.sent().output().clone(), self.built.wire());
        let row_seconds = f64::from(output.timing.row_clocks) / f64::from(output.timing.master_hz);
        let row = self.word_hz.unwrap_or(0.0) * row_seconds;
        // BT.656 has timing codes between its frames too, so its longest pause is under a line.
        let pause = (row * if wire.has_timing_codes() { 0.25 } else { 1.25 }) as u16;
        let triggers = if session.has(HAS_TRIGGER)? { session.trigger_period()? } else { None };
        let period = output.timing.period().max(triggers.unwrap_or_default());
        let limit = GATE + period * if self.status.done { 3 } else { 0 };
        let sync_lines = if wire.has_sync_lines() { FRAME_VALID | LINE_VALID } else { 0 };
        let has_seen_all = |it: &RecorderState| it.done && it.moved & sync_lines == sync_lines;

        // A frame's first rows may be blank, and then they prove no reading right. Its middle is next.
        let depth = u32::from(session.await_recorder(Duration::ZERO, |_| true)?.depth);
        let middle = (row * f64::from(output.size.height / 2)) as u32;
        for after in [Some(depth * 7 / 8), (middle > depth).then_some(middle)].into_iter().flatten()
        {
            session.arm_recorder(RecorderTrigger::FrameStart(pause.max(1)), after)?;
            let activity = session.await_recorder(limit, has_seen_all)?;
            let recording = Recording::new(session.fetch_recording()?, self);
            let engine = engine.filter(|_| self.status.done);
            let decoded =
                engine.map(|it| recording.diagnose(self.sent(), it)).transpose()?.flatten();
            let is_named =
                decoded.as_ref().is_some_and(|it| it.cause != Cause::Unknown && !it.is_hint);
            if is_named || self.recording.is_none() {
                (self.activity, self.recording) = (Some(activity), Some(recording));
                self.decoded = decoded;
            }
            if is_named || engine.is_none() || activity.changes == 0 {
                break;
            }
        }
        Ok(())
    }
}

/// The recorder's words a second, by the board's own clock.
fn count_words(session: &mut Session) -> Result<f64, HostError> {
    let first = session.await_recorder(Duration::ZERO, |_| true)?;
    let last = session.await_recorder(GATE, |_| false)?;
    let microseconds = last.microseconds.wrapping_sub(first.microseconds).max(1);
    Ok(f64::from(last.words.wrapping_sub(first.words)) * 1e6 / f64::from(microseconds))
}
