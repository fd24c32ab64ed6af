//! Why talking to a board failed.

use std::io;

use mt9v_hdl::host::protocol::VERSION;

/// Why talking to a board failed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum HostError {
    /// No serial port of the board's kind is there.
    #[error("no board found: no USB serial port has the id {vendor:04x}:{product:04x}")]
    NoPort {
        /// The USB vendor looked for.
        vendor: u16,
        /// The USB product looked for.
        product: u16,
    },
    /// More than one is.
    #[error("several ports could be the board: {}", .0.join(", "))]
    SeveralPorts(Vec<String>),
    /// The serial port could not be opened.
    #[error("cannot open the serial port {port}: {cause}")]
    Port {
        /// Its name.
        port: String,
        /// What the system said.
        cause: String,
    },
    /// The transport failed.
    #[error("the connection to the board failed")]
    Transport(#[from] io::Error),
    /// Nothing that speaks the protocol answers.
    #[error(
        "the board does not answer: it needs a bitstream from `mt9v build`, and on a serial port \
         the baud rate that it was built for, or on a network its address"
    )]
    NoAnswer,
    /// The board speaks another version.
    #[error(
        "the board speaks version {0} of the host protocol, and this program version {VERSION}: \
         build its bitstream again"
    )]
    Version(u8),
    /// The board names something that this program does not know.
    #[error("the board reports the unknown {kind} code {code}")]
    UnknownCode {
        /// Sensor, link, pixel format or pixel width.
        kind: &'static str,
        /// Its code.
        code: u8,
    },
    /// The board speaks only version 1.
    #[error("the board's bitstream is too old for {0}: build it again")]
    TooOld(&'static str),
    /// The board was built without this.
    #[error("the board was built with no {0}")]
    Lacks(&'static str),
    /// The board was reset during the session.
    #[error("the board was reset")]
    Reset,
    /// The sensor refused a register access.
    #[error("register {register:#06x}: {cause}")]
    Register {
        /// Its address.
        register: u16,
        /// What happened on the bus.
        cause: String,
    },
    /// The sensor cannot take a setting.
    #[error(transparent)]
    Setting(#[from] mt9v_sensors::SetupError),
    /// The sensor's firmware refused a step of a change.
    #[error(transparent)]
    Step(#[from] mt9v_sensors::program::Failure),
    /// The caller asked to stop.
    #[error("interrupted")]
    Interrupted,
}
