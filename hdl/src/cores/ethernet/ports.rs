//! The Ethernet core's ports toward the PHY, and its addresses.

use rust_hdl::prelude::*;

use crate::Ports;

/// GMII's data pins. On a slow link a clock carries a nibble, as in RGMII.
#[derive(LogicInterface, Ports, Default)]
pub struct Gmii {
    /// On `phy_clock`: a byte from the PHY; on a slow link, a nibble in the low bits.
    pub rxd: Signal<In, Bits<8>>,
    /// A frame is coming in.
    pub rx_dv: Signal<In, Bit>,
    /// The PHY has found an error in it.
    pub rx_er: Signal<In, Bit>,
    /// On `phy_clock`: a byte to the PHY; on a slow link, the same nibble in both halves.
    pub txd: Signal<Out, Bits<8>>,
    /// A frame is going out.
    pub tx_en: Signal<Out, Bit>,
}

/// Tie these to constants, or change them only during a reset.
#[derive(LogicInterface, Ports, Default)]
pub struct Addresses {
    /// The board's Ethernet address, first byte highest. Change these four only during a reset.
    pub mac: Signal<In, Bits<48>>,
    /// Its IPv4 address, first byte highest.
    pub ip: Signal<In, Bits<32>>,
    /// Where video goes while no host asks for it.
    pub fixed_ip: Signal<In, Bits<32>>,
    /// The UDP port there; 0 for no such video.
    pub fixed_port: Signal<In, Bits<16>>,
}
