//! A board's addresses, as a user gives them.

use std::net::{Ipv4Addr, SocketAddrV4};

use mt9v_hdl::ParameterError;
use mt9v_hdl::ethernet::protocol::PORT;

use crate::boards::Choices;

/// For a board that is given none. It is link-local, so no router passes it on.
pub(super) const LINK_LOCAL: Ipv4Addr = Ipv4Addr::new(169, 254, 77, 9);

/// What a bitstream is built with.
#[derive(Clone, Copy)]
pub(super) struct Network {
    pub(super) ip: Ipv4Addr,
    /// Where video goes while no host asks for it.
    pub(super) fixed: Option<SocketAddrV4>,
}

impl Network {
    /// A simulated board's. It has no fixed destination.
    pub(super) const SIMULATED: Self = Self { ip: LINK_LOCAL, fixed: None };

    pub(super) fn new(choices: &Choices) -> Result<Self, ParameterError> {
        let text = choices.port.clone().unwrap_or_else(|| LINK_LOCAL.to_string());
        let ip = text.parse().ok().filter(|&ip| is_one_machine(ip) && !ip.is_loopback());
        let rule = "an IPv4 address for one machine on a network, such as 192.168.7.2";
        let ip = ip.ok_or_else(|| ParameterError::new("--port", text, rule))?;
        match destination(choices)? {
            Some(to) if *to.ip() == ip || to.ip().is_loopback() => Err(ParameterError::new(
                "the video's address",
                to,
                "another machine's than the board",
            )),
            fixed => Ok(Self { ip, fixed }),
        }
    }

    /// A locally administered address, which differs for boards that can share a network.
    pub(super) fn mac(&self) -> [u8; 6] {
        let [a, b, c, d] = self.ip.octets();
        [0x02, b'M', a, b, c, d]
    }
}

/// The real board that `choices` names, as `ADDRESS` or `ADDRESS:PORT`.
pub(super) fn board_address(choices: &Choices) -> Result<SocketAddrV4, ParameterError> {
    let text = choices.port.as_deref().unwrap_or("missing");
    let address = text.parse().or_else(|_| text.parse().map(|ip| SocketAddrV4::new(ip, PORT)));
    let rule = "the IPv4 address that the board was built with; or try --simulate";
    let address = address.ok().filter(|board| is_one_machine(*board.ip()) && board.port() != 0);
    address.ok_or_else(|| ParameterError::new("--port", text, rule))
}

/// Where `choices` wants the video.
pub(super) fn destination(choices: &Choices) -> Result<Option<SocketAddrV4>, ParameterError> {
    match choices.video_to {
        Some(to) if !is_one_machine(*to.ip()) || to.port() == 0 => Err(ParameterError::new(
            "the video's address",
            to,
            "one machine's, with a port above 0",
        )),
        to => Ok(to),
    }
}

fn is_one_machine(ip: Ipv4Addr) -> bool {
    !(ip.is_unspecified() || ip.is_multicast() || ip.is_broadcast())
}
