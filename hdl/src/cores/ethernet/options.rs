//! What the Ethernet core needs to know beyond its camera.

use std::time::Duration;

use crate::ParameterError;

/// The parameters of an [`Ethernet`](super::Ethernet).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct EthernetOptions {
    /// The frequency of `clock`, from 2 to 400 MHz.
    pub clock_hz: u32,
    /// A host's video stops within this time of its last command, and any video within this time of
    /// its receiver's last ARP packet: from 0.1 ms to an hour. The default is 3 s.
    pub lease: Duration,
}

impl EthernetOptions {
    /// The defaults, for a clock of this frequency.
    pub const fn new(clock_hz: u32) -> Self {
        Self { clock_hz, lease: Duration::from_secs(3) }
    }

    pub(super) fn check(&self) -> Result<(), ParameterError> {
        ParameterError::check("clock_hz", self.clock_hz, 2_000_000..=400_000_000)?;
        ParameterError::check("lease", self.lease.as_secs_f64(), 1e-4..=3600.0)
    }
}
