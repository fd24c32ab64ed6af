//! A board's own registers, and what a host sets through them. All of it needs protocol version 2,
//! and gives [`HostError::TooOld`] without. Settings last until the bring-up runs again.

use std::time::Duration;

use mt9v_hdl::host::protocol::board::*;
use mt9v_hdl::host::protocol::{MAX_READ, Operation};

use super::channel::TRIES;
use super::{HostError, Session};

/// The number that `words` make, lowest first.
pub(super) fn joined(words: &[u16]) -> u64 {
    words.iter().rev().fold(0, |number, &word| number << 16 | u64::from(word))
}

impl Session {
    /// Reads `count` of the board's registers from `address` on.
    pub fn read_board(&mut self, address: u16, count: usize) -> Result<Vec<u16>, HostError> {
        self.need_version_2("registers of its own")?;
        let mut words = Vec::with_capacity(count);
        let most = self.channel.transport.board_words().map_or(MAX_READ.into(), <[u16]>::len);
        while words.len() < count {
            let wanted = (count - words.len()).min(most) as u16;
            words.extend(self.read_run(address.wrapping_add(words.len() as u16), wanted)?);
        }
        Ok(words)
    }

    /// Writes one of them.
    pub fn write_board(&mut self, address: u16, value: u16) -> Result<(), HostError> {
        self.need_version_2("registers of its own")?;
        self.ask(Operation::WriteBoard, [address, value]).map(drop)
    }

    /// Makes one of the writes by which a camera learns of a [change](mt9v_hdl::camera::change).
    pub fn tell_camera(&mut self, register: u16, value: u16) -> Result<(), HostError> {
        self.need_version_2("a change of the frames' size")?;
        self.request(Operation::TellCamera, register, value).map(drop)
    }

    /// Whether the board has all these [capabilities](CAPABILITIES). An old one has none.
    pub fn has(&mut self, capabilities: u16) -> Result<bool, HostError> {
        if self.capabilities.is_none() && self.status().is_extended {
            self.capabilities = Some(self.read_board(CAPABILITIES, 1)?[0]);
        }
        Ok(self.capabilities.unwrap_or(0) & capabilities == capabilities)
    }

    /// The time from one trigger to the next; `None` if only the trigger input starts frames.
    pub fn trigger_period(&mut self) -> Result<Option<Duration>, HostError> {
        self.need(HAS_TRIGGER, TRIGGER)?;
        let period = joined(&self.read_board(TRIGGER_PERIOD, 2)?);
        Ok((period > 0).then(|| Duration::from_micros(period)))
    }

    /// Sets that period, and gives the one that the board now has: it is never less than a frame
    /// needs. When this returns, no frame that was started before is still under way.
    pub fn set_trigger_period(
        &mut self,
        period: Option<Duration>,
    ) -> Result<Option<Duration>, HostError> {
        self.need(HAS_TRIGGER, TRIGGER)?;
        let shortest = joined(&self.read_board(SHORTEST_PERIOD, 2)?);
        let rounded = |period: Duration| (period.as_nanos() + 500) / 1000;
        let period = period.map(|it| rounded(it).clamp(shortest.into(), u32::MAX.into()) as u64);
        let words = period.unwrap_or(0);
        self.write_board(TRIGGER_PERIOD, words as u16)?;
        self.write_board(TRIGGER_PERIOD + 1, (words >> 16) as u16)?;
        let end = self.channel.elapsed() + Duration::from_micros(shortest);
        while self.channel.elapsed() < end {
            self.ask(Operation::Status, [0, 0])?;
        }
        Ok(period.map(Duration::from_micros))
    }

    /// Sets the longest that the strobe is high in an exposure, up to 65.535 ms. Zero turns it off.
    pub fn set_strobe(&mut self, limit: Duration) -> Result<(), HostError> {
        self.need(HAS_STROBE, "strobe pin")?;
        self.write_board(STROBE_LIMIT, limit.as_micros().try_into().unwrap_or(u16::MAX))
    }

    /// Holds the sensor's STANDBY pin high, or lets it go.
    pub fn set_standby(&mut self, sleeps: bool) -> Result<(), HostError> {
        self.need(HAS_STANDBY, "STANDBY pin")?;
        self.write_board(STANDBY, sleeps.into())
    }

    pub(super) fn need(&mut self, capability: u16, what: &'static str) -> Result<(), HostError> {
        self.need_version_2("a trigger rate, a strobe, standby or events")?;
        if self.has(capability)? { Ok(()) } else { Err(HostError::Lacks(what)) }
    }

    fn need_version_2(&self, what: &'static str) -> Result<(), HostError> {
        if self.status().is_extended { Ok(()) } else { Err(HostError::TooOld(what)) }
    }

    /// A read changes nothing, so one whose answer is lost is simply made again.
    fn read_run(&mut self, address: u16, count: u16) -> Result<Vec<u16>, HostError> {
        for _ in 0..TRIES {
            self.ask(Operation::ReadBoard, [address, count])?;
            if let Some(words) = self.channel.transport.board_words() {
                return Ok(words[..count.into()].to_vec());
            }
            self.channel.listen(|channel| channel.data.is_some())?;
            if let Some(words) =
                self.channel.data.take().filter(|it| it.len() == usize::from(count))
            {
                return Ok(words);
            }
        }
        Err(HostError::NoAnswer)
    }
}

const TRIGGER: &str = "trigger: its sensor is in neither snapshot nor slave mode";
