//! Changes to a running sensor, and how they are sent.

use std::time::Duration;

use super::value::{Parsed, Value};
use super::{Access, Setting};
use crate::family::{self, Plan};
use crate::program::{Action, Bits, ErrorCode, Failure, Pin, Program, Step};
use crate::{Settings, Setup, SetupError, Trigger};

/// The steps that change settings of a running sensor, and what it is like afterwards.
#[derive(Clone, Debug)]
pub struct Change {
    program: Program,
    setup: Setup,
    sleeps: bool,
}

/// A way to a running sensor.
pub trait Bus {
    /// What can go wrong on the way.
    type Error: From<Failure>;

    /// Reads a register.
    fn read(&mut self, register: u16) -> Result<u16, Self::Error>;

    /// Writes a register.
    fn write(&mut self, register: u16, value: u16) -> Result<(), Self::Error>;

    /// Drives the STANDBY pin.
    fn standby(&mut self, high: bool) -> Result<(), Self::Error>;

    /// Lets time pass.
    fn wait(&mut self, time: Duration) -> Result<(), Self::Error>;
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Standby {
    On,
    Off,
    For(Duration),
}

impl Standby {
    pub(super) const NAME: &str = "standby";
}

impl Value for Standby {
    fn parse(text: &str) -> Parsed<Self> {
        let switched = bool::parse(text).map(|on| if on { Self::On } else { Self::Off });
        let standby = switched.or_else(|_| Duration::parse(text).map(Self::For));
        standby.map_err(|_| "give on, off, or a time such as 500ms".to_owned())
    }
}

impl Setup {
    /// What it takes to give the running sensor these settings, all at once.
    ///
    /// A control of a context acts on the one in use, unless its name ends in `-b`. All else stays
    /// as the registers have it, whether the settings or a script put it there. A frame rate, and an
    /// exposure that was given as a time, hold when the window changes.
    pub fn change(&self, settings: &[Setting]) -> Result<Change, SetupError> {
        let (part, link, before) = (self.part(), self.link(), self.output());
        let (family, mut plan) = (part.0.family, Plan::resume(self.state()));
        let (sleeps, settings): (Vec<_>, Vec<_>) =
            settings.iter().partition(|setting| setting.control.name == Standby::NAME);
        let standby = sleeps.last().and_then(|setting| Standby::parse(&setting.value).ok());
        let is_slave = before.trigger == Trigger::Slave;

        let mut now = self.settings().clone();
        if !settings.is_empty() {
            let own = if is_slave { family::literal(self.state(), link, &now) } else { now };
            now = family::adjust(&mut plan, link, &own, |plan, wanted| {
                settings.iter().try_for_each(|setting| setting.apply(plan, link, wanted))
            })?;
        }
        let setup = self.after(&mut plan, now);
        let pulses = |setup: &Self| {
            let (size, timing) = (setup.output().size, setup.output().timing);
            (size.height, timing.row_clocks, timing.exposure_rows, timing.vertical_blanking)
        };
        if is_slave && pulses(&setup) != pulses(self) {
            return Err(SetupError::Conflict(
                "in slave mode the camera's pulses time the exposure and the rows, so those cannot \
                 change while it runs",
            ));
        }
        let mut steps = plan.finish()?.steps().to_vec();
        let writes = steps.iter().flat_map(|step| self.state().writes_of(step.action()));
        if writes
            .into_iter()
            .any(|write| family.trouble_at_run_time(link, write.register).is_some())
        {
            return Err(SetupError::Conflict(
                "a running stereo pair cannot take this: its register tells the master from the slave",
            ));
        }

        let sleep = |on| family.standby(self.state(), on);
        match standby {
            Some(Standby::On) => steps.extend(sleep(true)),
            Some(Standby::Off) => drop(steps.splice(1..1, sleep(false))),
            Some(Standby::For(time)) => {
                steps.extend(
                    [sleep(true), vec![Step::new(Action::Delay(time), "")], sleep(false)].concat(),
                );
            }
            None => {}
        }
        Ok(Change { program: Program::new(steps)?, setup, sleeps: standby.is_some() })
    }
}

impl Setting {
    /// Puts it into `wanted`, and writes those registers that are its alone.
    fn apply(
        &self,
        plan: &mut Plan,
        link: crate::Link,
        wanted: &mut Settings,
    ) -> Result<(), SetupError> {
        let (control, part) = (self.control, plan.state.sensor);
        let b = control.is_b || wanted.start_in_context_b;
        // A command is given once.
        wanted.firmware = Default::default();
        control.set(wanted, &self.value, b)?;
        if let (Access::Context(..), Some(other)) = (control.access, &mut wanted.context_b) {
            let (from, to) =
                if b { (other, &mut wanted.context) } else { (&mut wanted.context, other) };
            part.0.family.share(from, to);
        }
        control.check(part, link)?;
        family::check_settings(part, link, wanted)?;
        control.write(plan, link, wanted, b)
    }
}

impl Change {
    /// How long a poll waits between two reads.
    const POLL: Duration = Duration::from_millis(1);

    /// The steps. A `modify` keeps the bits of a register that the host may not know.
    pub fn program(&self) -> &Program {
        &self.program
    }

    /// The set-up once the steps have run. Its warnings are those of the change alone.
    pub fn setup(&self) -> &Setup {
        &self.setup
    }

    /// Whether the sensor enters or leaves standby, which may cut a frame.
    pub fn sleeps_or_wakes(&self) -> bool {
        self.sleeps
    }

    /// Runs the steps, a register at a time. A step whose check fails gives a [`Failure`].
    pub fn send<B: Bus>(&self, bus: &mut B) -> Result<(), B::Error> {
        let (mut next, mut again, mut tries_left) = (0, 0, 0);
        while let Some(step) = self.program.steps().get(next) {
            next += 1;
            let fail = |error: ErrorCode, value| {
                Failure::new(&self.program, error.code(), next as u16, value).map_or(Ok(()), Err)
            };
            match *step.action() {
                Action::Write { register, ref values } => {
                    let stride = self.setup.part().register_address_bytes().into();
                    let mut writes = (register..=u16::MAX).step_by(stride).zip(values);
                    writes.try_for_each(|(register, &value)| bus.write(register, value))?;
                }
                Action::Modify(_) | Action::WriteByte { .. } => {
                    for Bits { register, mask, value } in
                        self.setup.state().writes_of(step.action())
                    {
                        let old = bus.read(register)?;
                        bus.write(register, old & !mask | value)?;
                    }
                }
                Action::Poll(Bits { register, mask, value }, limit) => {
                    let (mut found, mut waited) = (bus.read(register)?, Duration::ZERO);
                    while found & mask != value && waited < limit {
                        bus.wait(Self::POLL)?;
                        (found, waited) = (bus.read(register)?, waited + Self::POLL);
                    }
                    if found & mask != value {
                        fail(ErrorCode::PollTimeout, found)?;
                    }
                }
                Action::Repeat { tries } => (again, tries_left) = (next, tries - 1),
                Action::Until(Bits { register, mask, value }) => match bus.read(register)? {
                    found if found & mask == value => {}
                    found if tries_left == 0 => fail(ErrorCode::Exhausted, found)?,
                    _ => (next, tries_left) = (again, tries_left - 1),
                },
                Action::Delay(time) => bus.wait(time)?,
                Action::Drive(Pin::Standby, high) => bus.standby(high)?,
                // A change has no other step but its first, which names the device.
                _ => {}
            }
        }
        Ok(())
    }
}
