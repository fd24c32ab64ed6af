//! How each family of sensors is brought up, and what it then sends.

mod limits;
mod plan;
mod rate;
mod running;
mod state;
pub(crate) mod v012;
pub(crate) mod v03x;
pub(crate) mod v138;

use std::any::Any;

pub(crate) use limits::{check as check_settings, within_real};
pub(crate) use plan::Plan;
pub(crate) use running::{adjust, literal, set_rates};
pub(crate) use state::State;

use crate::program::{Bits, Step};
use crate::{Context, Link, Output, Part, Settings, SetupError};

/// What differs between the families. The methods with a body are for what only some have.
pub(crate) trait Family: Any + Sync + std::panic::RefUnwindSafe {
    /// The name by which the simulation finds its model.
    fn name(&self) -> &'static str;

    /// The steps before the script: reset, chip version, link and settings.
    fn begin(&self, part: Part, link: Link, settings: &Settings) -> Result<Plan, SetupError>;

    /// The steps after the script. Once they end, the next frame has the whole set-up.
    fn end(&self, plan: &mut Plan, link: Link, settings: &Settings);

    /// Sets the window, the times and the gain of a sensor that has been through `begin`.
    fn reframe(&self, plan: &mut Plan, link: Link, settings: &Settings) -> Result<(), SetupError>;

    /// The steps that put a running sensor in standby, or with `on` false that wake it.
    fn standby(&self, state: &State, on: bool) -> Vec<Step>;

    /// What a sensor in this state sends.
    fn output(&self, state: &State, link: Link, master_hz: u32) -> Output;

    /// What keeps a sensor in this state from sending good frames on `link`, or on any link.
    fn troubles(&self, state: &State, link: Option<Link>) -> Vec<Trouble>;

    /// See [`Part::shaping_registers`].
    fn shaping_registers(&self, part: Part) -> Vec<u16>;

    /// See [`Setup::shutter`](crate::Setup::shutter).
    fn shutter(&self, _: &State) -> Option<crate::Shutter> {
        None
    }

    /// Reads into `settings` what `reframe` writes and an [`Output`] does not tell.
    fn read_back(&self, _: &State, _: &mut Settings) {}

    /// Copies the settings of a context that this sensor holds only once.
    fn share(&self, _from: &Context, _to: &mut Context) {}

    /// The address that a register has moved the sensor to.
    fn moved_address(&self, _: &State) -> Option<u8> {
        None
    }

    /// Why the sensor ignores `write`.
    fn ignores(&self, _: &State, _write: Bits) -> Option<String> {
        None
    }

    /// What `write` does besides changing its register, which it has just done.
    fn on_write(&self, _: &mut State, _write: Bits) {}

    /// Adds what must follow a step of a script that made these writes.
    fn after_script_step(&self, _: &mut Plan, _writes: &[Bits]) {}

    /// What matters only if a script wrote the register: a write in vain, or bits that it lost.
    fn script_troubles(&self, _: &State) -> Vec<Trouble> {
        Vec::new()
    }

    /// Whether there is good reason for this change to a reserved register.
    fn advises(&self, _write: Bits) -> bool {
        false
    }

    /// The link that the state chooses, where the same pins can carry several.
    fn link_of(&self, _: &State) -> Option<Link> {
        None
    }

    /// What it sends in contexts A and B, if both are set up.
    fn contexts(&self, _: &State, _: Link, _master_hz: u32) -> Option<[Output; 2]> {
        None
    }

    /// The register and the value that choose context A, or with `b` context B.
    fn context_switch(&self, _: &State, _b: bool) -> Option<(u16, u16)> {
        None
    }

    /// See [`Setup::driver_facts`](crate::Setup::driver_facts).
    fn driver_facts(&self, _: &State, _: Link, _: &Settings) -> Vec<(&'static str, u32)> {
        Vec::new()
    }

    /// The trouble with a write that the bring-up would put right, but that comes after it.
    fn trouble_at_run_time(&self, _: Link, _register: u16) -> Option<Trouble> {
        None
    }

    /// See [`Setup::lasting_effect`](crate::Setup::lasting_effect).
    fn lasting_effect(
        &self,
        _: Link,
        _: &Output,
        _register: u16,
        _value: u16,
    ) -> Option<&'static str> {
        None
    }
}

/// A fault in a sensor's state.
pub(crate) struct Trouble {
    /// The registers that make it.
    pub(crate) registers: Vec<u16>,
    pub(crate) text: String,
    /// It spoils no frame, and is only a remark on this control.
    pub(crate) remark_on: Option<&'static str>,
    /// It turns the link off: what is sent then, and why.
    pub(crate) outage: Option<(crate::Outage, String)>,
}

impl Trouble {
    pub(crate) fn new(registers: &[u16], text: impl Into<String>) -> Self {
        Self { registers: registers.to_vec(), text: text.into(), remark_on: None, outage: None }
    }

    fn remark(control: &'static str, registers: &[u16], text: impl Into<String>) -> Self {
        Self { remark_on: Some(control), ..Self::new(registers, text) }
    }

    fn link_off(link: Link, register: u16, cause: &str) -> Self {
        Self::sending(crate::Outage::Silence, link, register, cause)
    }

    fn sending(outage: crate::Outage, link: Link, register: u16, cause: &str) -> Self {
        let text = format!("this turns the {link} link off: {cause}");
        Self { outage: Some((outage, cause.into())), ..Self::new(&[register], text) }
    }
}

fn flag(on: bool, mask: u16) -> u16 {
    if on { mask } else { 0 }
}
