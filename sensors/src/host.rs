//! The MT9V138's host commands: parameters, the doorbell, and the result.
//!
//! ```
//! use mt9v_sensors::host::{self, Command};
//! use mt9v_sensors::program::{Device, Program};
//!
//! let mut steps = Program::builder(Device::wide(0x90));
//! Command::SET_PARALLEL_MODE.append_to(&mut steps, &[0x1000]);
//! assert!(steps.build()?.to_string().contains("write 0x40 0x8801"));
//! assert_eq!(host::result_name(12), Some("EINVAL"));
//! # Ok::<(), mt9v_sensors::program::ProgramError>(())
//! ```

mod call;

use std::time::Duration;

pub use self::call::{Call, Variable};
use crate::program::{Action, Bits, Builder, Step};

pub(crate) const COMMAND: u16 = 0x0040;
pub(crate) const DOORBELL: u16 = 0x8000;
pub(crate) const PARAMETERS: u16 = 0xFC00;

/// Second-hand: the firmware may answer EAGAIN, and drivers then repeat the command.
const TRIES: u16 = 10;
const PAUSE: Duration = Duration::from_millis(10);

/// The firmware answers within a few frames.
const TIME_LIMIT: Duration = Duration::from_millis(500);

/// Tables 16 to 21.
const NAMES: &[(u16, &[&str])] = &[
    (0x8100, &["Set State", "Get State"]),
    (0x8200, &["Enable Overlay", "Get Overlay State", "Set Calibration", "Set Bitmap Property"]),
    (0x8204, &["Get Bitmap Property", "Set String Property", "Load Buffer", "Load Status"]),
    (0x8208, &["Write Buffer", "Read Buffer", "Enable Layer", "Get Layer Status", "Set String"]),
    (0x820E, &["Load String"]),
    (0x8400, &["Set GPIO Property", "Get GPIO Property", "Set GPO State", "Get GPIO State"]),
    (0x8404, &["Set GPI Association"]),
    (0x8500, &["Get Lock", "Lock Status", "Release Lock", "Flash Config", "Flash Read"]),
    (0x8505, &["Flash Write", "Erase Block", "Erase Device", "Query Device", "Flash Status"]),
    (0x8603, &["Set Encoding Mode", "Enable Horizontal Flip", "Set Flicker Frequency"]),
    (0x8606, &["Refresh Mode"]),
    // Second-hand.
    (0x8701, &["Patch Status", "Apply Patch"]),
    (0x8800, &["Config DAC", "Set Parallel Mode"]),
];

/// Second-hand.
const RESULTS: [(&str, &str); 17] = [
    ("ENOERR", "success"),
    ("ENOENT", "no such entity"),
    ("EINTR", "it was interrupted"),
    ("EIO", "an input or output failed"),
    ("E2BIG", "something is too big"),
    ("EBADF", "a bad handle"),
    ("EAGAIN", "not now; try again"),
    ("ENOMEM", "no memory is left"),
    ("EACCES", "it is not allowed"),
    ("EBUSY", "the firmware is busy"),
    ("EEXIST", "it exists already"),
    ("ENODEV", "no such device"),
    ("EINVAL", "a parameter is wrong"),
    ("ENOSPC", "no room is left"),
    ("ERANGE", "a parameter is out of range"),
    ("ENOSYS", "the firmware has no such command"),
    ("EALREADY", "it is done already"),
];

/// A host command, by its code with the doorbell bit set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Command(pub u16);

impl Command {
    /// Asks for a system state.
    pub const SET_STATE: Self = Self(0x8100);
    /// Leaves the system state in the first parameter's high byte.
    pub const GET_STATE: Self = Self(0x8101);
    /// Chooses NTSC or PAL.
    pub const SET_ENCODING_MODE: Self = Self(0x8603);
    /// Mirrors the picture.
    pub const ENABLE_HORIZONTAL_FLIP: Self = Self(0x8604);
    /// Gives the mains' frequency in hertz (second-hand).
    pub const SET_FLICKER_FREQUENCY: Self = Self(0x8605);
    /// Chooses what the parallel port carries.
    pub const SET_PARALLEL_MODE: Self = Self(0x8801);

    /// Its name, as in the datasheet's Tables 16 to 21.
    pub fn name(self) -> Option<&'static str> {
        let within = |&(first, names): &(u16, &[&'static str])| {
            names.get(usize::from(self.0.checked_sub(first)?)).copied()
        };
        NAMES.iter().find_map(within)
    }

    /// Adds the whole exchange to a program. It fails unless the result is success in one of ten
    /// tries. Loops do not nest, so inside one there is a single try.
    pub fn append_to(self, program: &mut Builder, parameters: &[u16]) {
        let steps = if program.is_in_loop() {
            let success = Action::Expect(Bits { register: COMMAND, mask: u16::MAX, value: 0 });
            [self.one_try(parameters), vec![self.verdict(success)]].concat()
        } else {
            self.tries(parameters, u16::MAX)
        };
        for step in [wait_until_idle()].into_iter().chain(steps) {
            program.push(step.action().clone()).note(step.note());
        }
    }

    /// Repeats the exchange until the bits of `result_mask` are clear in its result.
    pub(crate) fn tries(self, parameters: &[u16], result_mask: u16) -> Vec<Step> {
        let start = [Action::Repeat { tries: TRIES }, Action::Delay(PAUSE)];
        let accepted = Action::Until(Bits { register: COMMAND, mask: result_mask, value: 0 });
        let start = start.into_iter().map(|action| Step::new(action, ""));
        start.chain(self.one_try(parameters)).chain([self.verdict(accepted)]).collect()
    }

    /// The exchange up to its result, once the doorbell is known to be clear.
    pub(crate) fn one_try(self, parameters: &[u16]) -> Vec<Step> {
        let write = |register, values: &[u16]| Action::Write { register, values: values.to_vec() };
        let mut steps = vec![
            Step::new(write(PARAMETERS, parameters), &format!("parameters of {}", self.title())),
            Step::new(write(COMMAND, &[self.0 | DOORBELL]), self.title()),
            wait_until_idle(),
        ];
        steps.split_off(usize::from(parameters.is_empty()))
    }

    fn verdict(self, action: Action) -> Step {
        Step::new(action, &format!("the firmware must accept {}", self.title()))
    }

    fn title(self) -> &'static str {
        self.name().unwrap_or("the command")
    }
}

/// The address of the firmware variable at `offset` in `page` (second-hand).
pub(crate) fn variable(page: u16, offset: u16) -> Option<u16> {
    (page < 32 && offset < 1024).then(|| 0x8000 + 1024 * page + offset)
}

pub(crate) fn wait_until_idle() -> Step {
    let clear = Bits { register: COMMAND, mask: DOORBELL, value: 0 };
    let note = "the firmware must clear the doorbell; it needs 27 MHz on EXTCLK";
    Step::new(Action::Poll(clear, TIME_LIMIT), note)
}

/// The name of a command's result, such as `EINVAL`. The names are second-hand.
pub fn result_name(code: u16) -> Option<&'static str> {
    RESULTS.get(usize::from(code)).map(|result| result.0)
}

pub(crate) fn describe_result(code: u16) -> Option<String> {
    let (name, meaning) = RESULTS.get(usize::from(code))?;
    Some(format!("the command's result is {name}: {meaning}"))
}
