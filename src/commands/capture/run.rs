//! Takes frames from an open board, with register accesses between them.

use std::time::Duration;

use anyhow::ensure;
use indicatif::ProgressBar;
use mt9v_bsp::host::{Delivery, HostError, Losses, Running, Session};
use mt9v_decode::picture::Layout;
use mt9v_hdl::host::protocol::board::HAS_SELF_TEST;
use mt9v_hdl::video::Faults;
use mt9v_sensors::Setup;

use super::access::Access;
use super::bring_up;
use super::doctor::Doctor;
use super::self_test::{SLOWNESS, SelfTest};
use super::timing::Timing;
use crate::changes::ChangeArgs;
use crate::output::FrameWriter;

/// So many frames lost on the way, or unfit to begin with, one after the other, are no accident.
const MOST_IN_A_ROW: u32 = 8;

/// In monitor mode the sensor sleeps for five minutes, by a clock that may be slow.
const MONITOR_SLEEP: Duration = Duration::from_secs(6 * 60);

/// How long to wait for a frame. Three frame times allow for one that has just begun, or for a
/// sensor whose clock is slower than the host was told.
pub(crate) fn frame_limit(setup: &Setup) -> Duration {
    let period = setup.output().timing.period();
    let sleep = setup.settings().tuning.monitor.map_or(Duration::ZERO, |_| MONITOR_SLEEP);
    period * 3 + sleep + (period * 10).clamp(Duration::from_millis(10), Duration::from_millis(50))
}

pub(super) struct Run<'a> {
    pub(super) setup: &'a Setup,
    pub(super) frames: u64,
    pub(super) accesses: Vec<Access>,
    pub(super) performed: Vec<Access>,
    pub(super) changes: &'a ChangeArgs,
    /// The board is known to have `setup`, as a simulated one has.
    pub(super) is_known: bool,
    pub(super) timing: Timing,
    /// `None` unless the board says that its sensor is the model inside its FPGA.
    pub(super) self_test: Option<SelfTest>,
    /// How long the sensor may take over a frame, in the board's time.
    pub(super) frame_limit: Duration,
    /// Those of the session, once it has ended.
    pub(super) losses: Losses,
    pub(super) writer: FrameWriter,
    pub(super) progress: ProgressBar,
    pub(super) doctor: Doctor<'a>,
}

impl Run<'_> {
    /// False if the board ran out of frames, or its bring-up failed.
    pub(super) fn capture(
        &mut self,
        session: &mut Session,
        bring_up_limit: Duration,
    ) -> anyhow::Result<bool> {
        let gateware = session.status().gateware;
        self.accesses.iter().try_for_each(|access| access.check(gateware.part))?;
        let fields = 1 + u32::from(gateware.interlaced);

        self.doctor.greet(session)?;
        let mut status = session.bring_up_within(bring_up_limit)?;
        if self.is_known {
            session.follow(self.setup.clone());
        }
        if status.done {
            let trigger_wait = self.progress.suspend(|| self.timing.apply(session))?;
            // The frame that brings the lock may already be a good one.
            let is_due = self.changes.times().any(|time| time == 0);
            session.record(if is_due { 0 } else { self.ahead(0, fields) })?;
            status = session.await_lock(self.frame_limit)?;
            if !status.locked && self.extend_limit(session)? {
                status = session.await_lock(self.frame_limit)?;
            }
            self.frame_limit += trigger_wait;
        }
        self.writer.set("bring_up", bring_up::show(&status, self.setup))?;
        self.doctor.watch(session, status)?;
        if !status.done {
            return Ok(false);
        }

        let mut layout = Layout::new(gateware.format);
        (layout.stereo, layout.interlaced) =
            (gateware.link.wire().is_stereo(), gateware.interlaced);
        self.expect_pattern(session)?;
        for frame in 0..=self.frames {
            self.between(frame, session)?;
            layout.format = session.running().map_or(layout.format, Running::format);
            self.expect_pattern(session)?;
            let to_take = if frame < self.frames { fields } else { 0 };
            for field in 0..to_take {
                if !self.take(session, layout, self.ahead(frame, fields) - field as u16, field)? {
                    return Ok(false);
                }
            }
            if self.writer.is_closed() {
                break;
            }
            self.progress.inc(1);
        }
        session.poll_events()?;
        Ok(true)
    }

    /// Asks whether the board was built for a self-test. If that `is_asked` for, it must have been.
    pub(super) fn detect_self_test(
        &mut self,
        session: &mut Session,
        is_asked: bool,
        streams: bool,
    ) -> anyhow::Result<()> {
        if !session.has(HAS_SELF_TEST)? {
            ensure!(!is_asked, "this board's bitstream was not built with --self-test");
            return Ok(());
        }
        let has_options = session.status().gateware.runs(self.setup.program());
        let test = SelfTest::begin(has_options, self.is_known, streams, &mut self.writer)?;
        self.self_test = Some(test);
        self.frame_limit *= SLOWNESS;
        Ok(())
    }

    /// Tells a self-test what the sensor is set up to send now.
    fn expect_pattern(&mut self, session: &mut Session) -> Result<(), HostError> {
        if self.self_test.is_some() {
            self.learn_setup(session)?;
        }
        if let Some((test, running)) = self.self_test.as_mut().zip(session.running()) {
            test.expect(running.setup());
        }
        Ok(())
    }

    /// Writes the events that have come from the board.
    pub(super) fn keep_events(&mut self, session: &mut Session) -> anyhow::Result<()> {
        let events = session.take_events();
        self.writer.events(&events.times, events.lost)
    }

    /// Makes the changes and the accesses that are due after `frame` frames.
    fn between(&mut self, frame: u64, session: &mut Session) -> anyhow::Result<()> {
        let due: Vec<_> =
            self.accesses.extract_if(.., |due| u64::from(due.after_frames) == frame).collect();
        if due.iter().any(Access::is_write) || self.changes.times().any(|time| time == frame) {
            self.learn_setup(session)?;
            // A frame of the old length may still be on its way.
            self.extend_limit(session)?;
        }
        let set = |settings: &_| Ok(session.set(settings)?.warnings().to_vec());
        self.progress.suspend(|| self.changes.make(frame, &mut self.writer, set))?;
        for access in due {
            self.performed.push(self.progress.suspend(|| access.perform(session))?);
            self.writer.set("registers", &self.performed)?;
        }
        Ok(())
    }

    /// The command line need not repeat a real board's options, so the sensor is asked.
    fn learn_setup(&self, session: &mut Session) -> Result<(), HostError> {
        if session.running().is_none() {
            let setup = session.read_setup(Some(self.setup))?;
            session.follow(setup);
        }
        Ok(())
    }

    /// Whether the sensor's set-up calls for a longer wait than there has been.
    fn extend_limit(&mut self, session: &mut Session) -> anyhow::Result<bool> {
        match self.learn_setup(session) {
            Err(HostError::Register { .. }) => return Ok(false),
            learnt => learnt?,
        }
        let before = self.frame_limit;
        self.frame_limit =
            session.running().map_or(before, |it| before.max(frame_limit(it.setup())));
        Ok(self.frame_limit > before)
    }

    /// Undoes changes that the next run would not know of, and so would misjudge its frames by.
    pub(super) fn tidy(&self, session: &mut Session) -> anyhow::Result<()> {
        let is_changed = session.running().is_some_and(Running::needs_restart);
        if is_changed || (self.timing.changes_board() && session.status().is_extended) {
            self.progress.suspend(|| note!("note: the bring-up runs again, to undo the changes"));
            session.restart()?;
        }
        Ok(())
    }

    /// What the board may store from `frame` on: nothing that a coming write should have changed.
    fn ahead(&self, frame: u64, fields: u32) -> u16 {
        let writes = self.accesses.iter().filter(|access| access.is_write());
        let until = writes.map(|write| write.after_frames.into());
        let until = until
            .chain(self.changes.times().filter(|&time| time > frame))
            .fold(self.frames, u64::min);
        (until - frame).saturating_mul(fields.into()).try_into().unwrap_or(u16::MAX)
    }

    /// A trigger may be long in coming, and the events until then must not pile up.
    fn await_frame(&mut self, session: &mut Session, ahead: u16) -> anyhow::Result<Delivery> {
        let mut left = self.frame_limit;
        loop {
            let slice = left.min(Duration::from_secs(1));
            left -= slice;
            let delivery = session.next_frame(ahead, slice)?;
            self.keep_events(session)?;
            if left.is_zero() || !matches!(delivery, Delivery::Nothing) {
                return Ok(delivery);
            }
        }
    }

    /// Writes the next frame or field. One that is merely cut at its start, or a second field where
    /// a first is due, is passed over.
    fn take(
        &mut self,
        session: &mut Session,
        layout: Layout,
        ahead: u16,
        field: u32,
    ) -> anyhow::Result<bool> {
        for tries in 1..=MOST_IN_A_ROW {
            match self.await_frame(session, ahead)? {
                Delivery::Frame(mut frame) => {
                    let is_early = layout.interlaced && u32::from(frame.field) > field;
                    let is_unfit = frame.faults == Faults::PARTIAL || (frame.is_ok() && is_early);
                    if !is_unfit || tries == MOST_IN_A_ROW {
                        let index = self.writer.tally().all;
                        self.self_test.iter_mut().for_each(|test| test.check(index, &mut frame));
                        self.doctor.sees(&frame, session);
                        self.progress.suspend(|| self.writer.write(&frame, layout))?;
                        return Ok(true);
                    }
                }
                Delivery::Lost => {}
                Delivery::Nothing if self.extend_limit(session)? => {}
                Delivery::Nothing => {
                    let seconds = self.frame_limit.as_secs_f64();
                    self.progress.suspend(|| note!("the sensor sent no frame for {seconds:.2} s"));
                    return Ok(false);
                }
            }
        }
        self.progress.suspend(|| note!("frames keep being lost on their way from the board"));
        Ok(false)
    }
}
