//! Fetches the times of the edges on a board's event pin.
//!
//! The board keeps the latest in a ring, and counts them all. The host reads the count, then the
//! ring, and then the count again, which tells what was overwritten meanwhile.

use std::time::Duration;

use mt9v_hdl::host::protocol::board::{EVENT_COUNT, EVENT_EDGES, EVENTS, EVENTS_KEPT, HAS_EVENTS};

use super::board::joined;
use super::{HostError, Session};

/// How often the ring is emptied while frames are taken.
const INTERVAL: Duration = Duration::from_millis(100);

/// Which edges are events. The numbers are those of the board's register.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Edges {
    /// Those that rise.
    #[default]
    Rising = 1,
    /// Those that fall.
    Falling = 2,
    /// All.
    Both = 3,
}

/// Edges on the event pin.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Events {
    /// Their times in microseconds, on the frames' clock, oldest first.
    pub times: Vec<u64>,
    /// Those that the board could not keep until the host came for them.
    pub lost: u64,
}

pub(super) struct Watch {
    ring: u32,
    /// The board's count and time at the last look, and the host's time then.
    count: u32,
    uptime: u64,
    polled_at: Duration,
    events: Events,
}

impl Session {
    /// From now on, collects the times of these edges for [`take_events`](Self::take_events).
    /// [`next_frame`](Self::next_frame) fetches them from the board as it goes.
    pub fn watch_events(&mut self, edges: Edges) -> Result<(), HostError> {
        self.need(HAS_EVENTS, "event pin")?;
        self.write_board(EVENT_EDGES, edges as u16)?;
        let (ring, count, uptime) = self.look()?;
        let (polled_at, events) = (self.channel.elapsed(), Events::default());
        self.watch = Some(Watch { ring, count, uptime, polled_at, events });
        Ok(())
    }

    /// The events that have been fetched since the last call.
    pub fn take_events(&mut self) -> Events {
        self.watch.as_mut().map(|watch| std::mem::take(&mut watch.events)).unwrap_or_default()
    }

    /// Fetches the events that wait on the board, if they are being watched.
    pub fn poll_events(&mut self) -> Result<(), HostError> {
        let Some(Watch { ring, count: taken, uptime: before, .. }) = self.watch else {
            return Ok(());
        };
        let (_, count, uptime) = self.look()?;
        let waiting = count.wrapping_sub(taken);
        // The ring has 32 bits of each time, which cannot be placed after a longer absence.
        let kept = if uptime.saturating_sub(before) >> 32 == 0 { waiting.min(ring) } else { 0 };
        let first = count.wrapping_sub(kept);
        let before_the_turn = kept.min(ring - first % ring);
        let mut words = self.read_events(first % ring, before_the_turn)?;
        words.extend(self.read_events(0, kept - before_the_turn)?);
        let overwritten = match kept {
            0 => 0,
            _ => self.look()?.1.wrapping_sub(first).saturating_sub(ring).min(kept),
        };

        let age = |time: &[u16]| u64::from((uptime as u32).wrapping_sub(joined(time) as u32));
        let times = words.chunks(2).skip(overwritten as usize);
        if let Some(watch) = &mut self.watch {
            watch.events.times.extend(times.map(|time| uptime.saturating_sub(age(time))));
            watch.events.lost += u64::from(waiting - kept + overwritten);
            (watch.count, watch.uptime, watch.polled_at) = (count, uptime, self.channel.elapsed());
        }
        Ok(())
    }

    pub(super) fn poll_events_if_due(&mut self) -> Result<(), HostError> {
        match &self.watch {
            Some(watch) if self.channel.elapsed() - watch.polled_at > INTERVAL => {
                self.poll_events()
            }
            _ => Ok(()),
        }
    }

    /// The ring's size, the count and the time, all of one moment.
    fn look(&mut self) -> Result<(u32, u32, u64), HostError> {
        let words = self.read_board(EVENTS_KEPT, 7)?;
        let (count, uptime) = words[usize::from(EVENT_COUNT - EVENTS_KEPT)..].split_at(2);
        Ok((words[0].clamp(1, EVENTS / 2).into(), joined(count) as u32, joined(uptime)))
    }

    fn read_events(&mut self, place: u32, count: u32) -> Result<Vec<u16>, HostError> {
        self.read_board(EVENTS + 2 * place as u16, 2 * count as usize)
    }
}
