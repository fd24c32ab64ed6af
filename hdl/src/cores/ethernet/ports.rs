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

/// What is known of a frame's time. Tie it to 0 if nothing is.
#[derive(LogicInterface, Ports, Default)]
pub struct StampIn {
    /// With `status_valid`: the bits of the frame's time above `frame_timestamp`.
    pub epoch: Signal<In, Bits<32>>,
    /// With `status_valid`: when the frame's exposure began.
    pub exposure_start: Signal<In, Bits<32>>,
    /// With `status_valid`: when it ended.
    pub exposure_end: Signal<In, Bits<32>>,
    /// With `status_valid`: the frame's gain in 256ths, or 0 if it is not known.
    pub gain: Signal<In, Bits<16>>,
    /// With `status_valid`: where the exposure's times come from, or 0 if they are not known.
    pub source: Signal<In, Bits<2>>,
}
