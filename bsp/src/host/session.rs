//! A conversation with a board.
//!
//! The host hands out two allowances: how many frames the board may store, and how many it may
//! send. It asks for a frame only when it is ready to read it, so a slow host makes the board drop
//! whole frames before they are stored, and never overruns a port that has no flow control.

mod settings;

use std::time::Duration;

use mt9v_hdl::host::protocol::{EXTENDED, MAX_WAITING, Operation};
use mt9v_hdl::video::Frame;
use mt9v_sensors::program::ErrorCode;

use super::channel::Channel;
use super::events::Watch;
use super::{Arrival, HostError, Running, Status, Transport};

/// What came of asking for a frame.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Delivery {
    /// The frame, as the board stored it.
    Frame(Frame),
    /// The board sent one, and it did not arrive intact.
    Lost,
    /// The board had none to send in the time given.
    Nothing,
}

/// Whole frames that the host did not get.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Losses {
    /// Dropped by the board between two delivered frames, because the host was slow.
    pub dropped: u64,
    /// Sent, but with bytes lost or changed on the way.
    pub in_transit: u64,
}

/// An open board. See the [module](super) for an example.
pub struct Session {
    pub(super) channel: Channel,
    status: Status,
    /// The board's `sent` when the frame last asked for has been dealt with.
    taken: u16,
    store_until: u16,
    /// The board's `dropped` in the last frame's header.
    dropped: Option<u16>,
    losses: Losses,
    running: Option<Running>,
    /// The last frame's time, and when it came.
    last_frame: Option<(u64, Duration)>,
    pub(super) watch: Option<Watch>,
    /// The board's register, once it has been read.
    pub(super) capabilities: Option<u16>,
}

impl Session {
    /// Greets the board and clears out the frames of an earlier session. Whenever it waits, the
    /// session asks `should_stop`, and gives [`HostError::Interrupted`] if it says so.
    pub fn open(
        transport: Box<dyn Transport>,
        should_stop: impl FnMut() -> bool + 'static,
    ) -> Result<Self, HostError> {
        let mut channel = Channel::new(transport, Box::new(should_stop));
        let status = channel.ask(Operation::Status, [0, 0])?;
        let (taken, store_until, dropped, losses, last_frame, watch, capabilities) =
            Default::default();
        let mut session = Self {
            channel,
            status,
            taken,
            store_until,
            dropped,
            losses,
            running: None,
            last_frame,
            watch,
            capabilities,
        };
        session.discard()?;
        Ok(session)
    }

    /// The status that came last.
    pub fn status(&self) -> Status {
        self.status
    }

    /// The frames lost so far.
    pub fn losses(&self) -> Losses {
        self.losses
    }

    /// Waits for the sensor's bring-up to end, well or not. If it had failed before this call, as
    /// when the sensor was plugged in late, it is run again first.
    pub fn bring_up(&mut self) -> Result<Status, HostError> {
        self.bring_up_within(Duration::MAX)
    }

    /// As [`bring_up`](Self::bring_up), but after `limit` it gives a status that is still busy.
    pub fn bring_up_within(&mut self, limit: Duration) -> Result<Status, HostError> {
        if !self.status.busy && !self.status.done {
            self.restart()?;
        }
        let began = self.channel.elapsed();
        while self.status.busy && self.channel.elapsed() - began < limit {
            self.ask(Operation::Status, [0, 0])?;
        }
        self.ask(Operation::Status, [0, 0])
    }

    /// Starts the bring-up again, which resets the sensor and so undoes every write, and all that
    /// was set on the board. The command
    /// goes out even if the session has been told to stop.
    pub fn restart(&mut self) -> Result<(), HostError> {
        self.running = None;
        self.ask(Operation::BringUp, [0, 0])?;
        self.ask(Operation::Status, [0, 0]).map(drop)
    }

    /// Waits until the receiver is locked, but for no longer than `limit`.
    pub fn await_lock(&mut self, limit: Duration) -> Result<Status, HostError> {
        let began = self.channel.elapsed();
        while !self.status.locked && self.channel.elapsed() - began < limit {
            self.poll_events_if_due()?;
            self.ask(Operation::Status, [0, 0])?;
        }
        self.ask(Operation::Status, [0, 0])
    }

    /// Reads a register of the sensor.
    pub fn read_register(&mut self, register: u16) -> Result<u16, HostError> {
        self.request(Operation::Read, register, 0)
    }

    /// Writes a register of the sensor. Frames that wait on the board are older than the write;
    /// [`discard`](Self::discard) throws them away.
    ///
    /// The board goes on taking frames as it was built to. If a write changes their form but not
    /// their size, as column binning does on a serial link, they are wrong, and are
    /// marked only after [`follow`](Self::follow) or [`set`](Self::set).
    pub fn write_register(&mut self, register: u16, value: u16) -> Result<(), HostError> {
        self.running.iter_mut().for_each(|running| running.follow(register, value));
        self.request(Operation::Write, register, value).map(drop)
    }

    /// Throws away the frames that wait on the board. They do not count as lost.
    pub fn discard(&mut self) -> Result<(), HostError> {
        let version = if self.status.is_extended { EXTENDED } else { 0 };
        self.ask(Operation::Discard, [version.into(), 0])?;
        self.ask(Operation::Status, [0, 0])?;
        let status = self.poll_until(|status| status.sent == status.stored)?;
        (self.taken, self.store_until, self.dropped) = (status.sent, status.sent, None);
        Ok(())
    }

    /// Lets the board store the sensor's next frames until `ahead` of them wait, 63 at most.
    pub fn record(&mut self, ahead: u16) -> Result<(), HostError> {
        self.allow(ahead, self.taken)
    }

    /// Asks for the oldest frame that waits, or else the sensor's next, and lets the board store
    /// up to `ahead` frames, this one included. `limit` is how long to wait for one to begin coming.
    pub fn next_frame(&mut self, ahead: u16, limit: Duration) -> Result<Delivery, HostError> {
        loop {
            let mut delivery = self.fetch(ahead, limit)?;
            let (Delivery::Frame(frame), Some(running)) = (&mut delivery, &mut self.running) else {
                return Ok(delivery);
            };
            if running.judge(frame) {
                return Ok(delivery);
            }
        }
    }

    fn wait(&mut self, time: Duration) -> Result<(), HostError> {
        let began = self.channel.elapsed();
        while self.channel.elapsed() - began < time {
            self.poll_events_if_due()?;
            self.ask(Operation::Status, [0, 0])?;
        }
        Ok(())
    }

    fn fetch(&mut self, ahead: u16, limit: Duration) -> Result<Delivery, HostError> {
        self.poll_events_if_due()?;
        let (began, wanted) = (self.channel.elapsed(), self.taken.wrapping_add(1));
        self.allow(ahead.max(1), wanted)?;
        // A board with no frame buffer does not wait to be asked, so it may be further on.
        let is_due = |count: u16| count.wrapping_sub(wanted) <= MAX_WAITING;
        loop {
            // Once the board has sent the frame, it is here by the time the line falls silent.
            let was_sent = is_due(self.status.sent);
            self.channel.listen(|channel| channel.frame.is_some())?;
            if self.channel.frame.take_if(|it| !is_due(it.sequence)).is_some() {
                continue;
            }
            if let Some(Arrival { mut frame, dropped, has_stamp, .. }) =
                self.channel.frame.take_if(|it| it.sequence == wanted)
            {
                if !has_stamp {
                    frame.time = frame.timestamp.map(|it| self.count_wraps(it));
                }
                let before = self.dropped.replace(dropped).unwrap_or(dropped);
                self.losses.dropped += u64::from(dropped.wrapping_sub(before));
                self.taken = wanted;
                return Ok(Delivery::Frame(frame));
            }
            if was_sent || self.channel.frame.is_some() {
                self.losses.in_transit += 1;
                self.taken = wanted;
                return Ok(Delivery::Lost);
            }
            self.poll_events_if_due()?;
            let is_late = self.channel.elapsed() - began > limit;
            if !is_due(self.ask(Operation::Status, [0, 0])?.sent) && is_late {
                return Ok(Delivery::Nothing);
            }
        }
    }

    /// For a board whose video goes elsewhere: lets it send up to `ahead` more frames, and gives the
    /// number that it has sent since the last call. It waits up to `limit` for that to be above 0.
    /// The video stops unless this is called every second or two.
    pub fn send_on(&mut self, ahead: u16, limit: Duration) -> Result<u16, HostError> {
        let began = self.channel.elapsed();
        let until = self.taken.wrapping_add(ahead.min(u16::MAX / 2));
        loop {
            self.ask(Operation::Allow, [until, self.taken])?;
            self.channel.listen(|_| false)?;
            let sent = self.ask(Operation::Status, [0, 0])?.sent;
            if sent != self.taken || self.channel.elapsed() - began > limit {
                self.store_until = until;
                return Ok(sent.wrapping_sub(std::mem::replace(&mut self.taken, sent)));
            }
        }
    }

    /// A frame of version 1 has only 32 bits of time. The host's own clock tells how often they have
    /// wrapped since the last.
    fn count_wraps(&mut self, timestamp: u32) -> u64 {
        let now = self.channel.elapsed();
        let time = self.last_frame.map_or(timestamp.into(), |(before, then)| {
            let least = u64::from(timestamp.wrapping_sub(before as u32));
            let gap = (now - then).as_micros() as u64;
            before + least + ((gap + (1 << 31)).saturating_sub(least) >> 32 << 32)
        });
        self.last_frame = Some((time, now));
        time
    }

    fn allow(&mut self, ahead: u16, send_until: u16) -> Result<(), HostError> {
        // An allowance is never taken back: the board may have used it.
        let ahead = ahead.min(MAX_WAITING).max(self.store_until.wrapping_sub(self.taken));
        self.store_until = self.taken.wrapping_add(ahead);
        self.ask(Operation::Allow, [self.store_until, send_until]).map(drop)
    }

    pub(super) fn request(
        &mut self,
        how: Operation,
        register: u16,
        value: u16,
    ) -> Result<u16, HostError> {
        self.ask(how, [register, value])?;
        let status = self.poll_until(|status| !status.requesting)?;
        if status.request_error == 0 {
            return Ok(status.request_value);
        }
        let cause = ErrorCode::from_code(status.request_error)
            .map_or_else(|| format!("error {}", status.request_error), |code| code.to_string());
        Err(HostError::Register { register, cause })
    }

    /// The words of a status are not sampled together, so the one after the first that satisfies
    /// `is_over` is returned: all of that is later than the event.
    fn poll_until(&mut self, is_over: impl Fn(&Status) -> bool) -> Result<Status, HostError> {
        while !is_over(&self.status) {
            self.ask(Operation::Status, [0, 0])?;
        }
        self.ask(Operation::Status, [0, 0])
    }

    pub(super) fn ask(
        &mut self,
        operation: Operation,
        arguments: [u16; 2],
    ) -> Result<Status, HostError> {
        self.status = self.channel.ask(operation, arguments)?;
        if self.status.started { Ok(self.status) } else { Err(HostError::Reset) }
    }
}
