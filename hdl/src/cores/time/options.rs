//! What a timekeeper needs to know beyond its sensor's set-up.

/// The parameters of a [`Timekeeper`](super::Timekeeper).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TimeOptions {
    /// The latest events that are kept: a power of two, from 2 to 65,536. The default is 256.
    pub events: usize,
    /// Work an exposure out from the trigger or the registers when LED_OUT does not show it. This is
    /// the default; without it the core is smaller.
    pub derive: bool,
    /// The sensor's master clock, if a PLL makes it only nearly as the set-up has it.
    pub master_hz: Option<u32>,
}

impl Default for TimeOptions {
    fn default() -> Self {
        Self { events: 256, derive: true, master_hz: None }
    }
}
