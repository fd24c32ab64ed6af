//! How software tells a running camera that its frames will have another size.
//!
//! It writes to [`DEVICE`] through the request port, and the camera answers in place of the bus:
//!
//! 1. each register and value that [`announce`] gives;
//! 2. the sensor's own registers, at the sensor's address;
//! 3. [`DONE`].
//!
//! From the first write until three frames after the last, frames are marked `reconfigured`. After
//! that only the announced size passes, until the program runs again.

use mt9v_sensors::Output;

/// The device address at which a camera takes these writes. I2C reserves it, so no chip has it.
pub const DEVICE: u8 = 0xFE;

/// The register and value that end a change.
pub const DONE: (u16, u16) = (0, 0);

pub(crate) const WIDTH: u16 = 1;
pub(crate) const HEIGHT: u16 = 2;
pub(crate) const SECOND_HEIGHT: u16 = 3;
pub(crate) const COLUMN_BIN: u16 = 4;
pub(crate) const BLANKING: u16 = 5;

/// The registers and values that begin a change, after which the sensor will send `output`.
pub fn announce(output: &Output) -> [(u16, u16); 5] {
    let values = [
        (WIDTH, output.size.width),
        (HEIGHT, output.size.height),
        (SECOND_HEIGHT, output.second_field.unwrap_or(output.size).height),
        (COLUMN_BIN, output.repeat.get().ilog2()),
        (BLANKING, output.timing.horizontal_blanking),
    ];
    values.map(|(register, value)| (register, value as u16))
}
