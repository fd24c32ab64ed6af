//! The protocol over a serial port.

use std::io::{self, ErrorKind};
use std::time::{Duration, Instant};

use mt9v_hdl::host::protocol::{BLOCK_WORDS, COMMAND_WORDS};
use serialport::{SerialPort, SerialPortType};

use super::{HostError, Transport};

/// The bytes of a command on a serial line.
pub fn serial_command(words: [u16; COMMAND_WORDS]) -> Vec<u8> {
    let body = words.map(u16::to_le_bytes).concat();
    [b"MT", &body[..], &crc32fast::hash(&body).to_le_bytes()].concat()
}

/// A board on a serial port: 8 data bits, no parity, no flow control.
pub struct SerialTransport {
    port: Box<dyn SerialPort>,
    opened: Instant,
}

impl SerialTransport {
    /// Opens the port that the system calls `name`.
    pub fn open(name: &str, baud: u32) -> Result<Self, HostError> {
        let port = serialport::new(name, baud).timeout(Duration::from_millis(10)).open();
        let refused = |error: serialport::Error| HostError::Port {
            port: name.to_owned(),
            cause: error.description,
        };
        Ok(Self { port: port.map_err(refused)?, opened: Instant::now() })
    }

    /// The name of the only USB serial port with these ids. No port is opened to find it.
    pub fn find(vendor: u16, product: u16) -> Result<String, HostError> {
        // On Linux the listing panics where sysfs is not mounted.
        let can_list =
            !cfg!(target_os = "linux") || std::path::Path::new("/sys/class/tty").is_dir();
        let ports = can_list.then(serialport::available_ports).and_then(Result::ok);
        let fits = |kind: &SerialPortType| matches!(kind, SerialPortType::UsbPort(usb) if (usb.vid, usb.pid) == (vendor, product));
        let ports = ports.into_iter().flatten().filter(|port| fits(&port.port_type));
        // macOS lists each port twice, as /dev/tty.* and as /dev/cu.*.
        let names = ports.map(|port| port.port_name).filter(|name| !name.starts_with("/dev/tty."));
        match <[String; 1]>::try_from(names.collect::<Vec<_>>()) {
            Ok([name]) => Ok(name),
            Err(names) if names.is_empty() => Err(HostError::NoPort { vendor, product }),
            Err(names) => Err(HostError::SeveralPorts(names)),
        }
    }
}

impl Transport for SerialTransport {
    fn command(&mut self, words: [u16; COMMAND_WORDS]) -> io::Result<Option<[u16; BLOCK_WORDS]>> {
        self.port.write_all(&serial_command(words))?;
        Ok(None)
    }

    fn receive(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.port.read(buffer) {
            Err(error) if matches!(error.kind(), ErrorKind::TimedOut | ErrorKind::Interrupted) => {
                Ok(0)
            }
            result => result,
        }
    }

    fn elapsed(&self) -> Duration {
        self.opened.elapsed()
    }
}
