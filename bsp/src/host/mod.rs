//! The host's side of the link to a board: bring-up result, register access and frames.
//!
//! ```no_run
//! use std::time::Duration;
//!
//! use mt9v_bsp::host::{Delivery, SerialTransport, Session};
//!
//! let port = SerialTransport::open("/dev/ttyUSB0", 3_000_000)?;
//! let mut session = Session::open(Box::new(port), || false)?;
//! println!("chip {:#06x}", session.bring_up()?.last_read);
//! session.set(&["exposure=5ms".parse()?, "window=640x400".parse()?])?;
//! if let Delivery::Frame(frame) = session.next_frame(1, Duration::from_secs(5))? {
//!     println!("{}x{}", frame.width, frame.height);
//! }
//! # Ok::<(), mt9v_bsp::host::HostError>(())
//! ```

mod board;
mod channel;
mod deframer;
mod error;
mod events;
mod identity;
mod message;
mod recorder;
mod rtp;
mod running;
mod serial;
mod session;
mod transport;
mod udp;

pub use error::HostError;
pub use events::{Edges, Events};
pub use identity::Gateware;
pub use message::Status;
pub use recorder::{Eye, RecorderState, RecorderTrigger};
pub use running::{CameraBus, Running};
pub use serial::{SerialTransport, serial_command};
pub use session::{Delivery, Losses, Session};
pub use transport::{Arrival, Transport};
pub use udp::UdpTransport;
