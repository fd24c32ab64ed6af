//! The two AXI interfaces, under the names that vendors' tools recognise.

use rust_hdl::prelude::*;

use crate::Ports;

/// An AXI4-Lite slave of 32 bits and 256 bytes.
#[derive(LogicInterface, Ports, Default)]
#[non_exhaustive]
pub struct LiteSlave {
    /// The offset of the register to write.
    pub awaddr: Signal<In, Bits<8>>,
    /// Ignored.
    pub awprot: Signal<In, Bits<3>>,
    /// A write's address is here.
    pub awvalid: Signal<In, Bit>,
    /// It is taken, together with the data.
    pub awready: Signal<Out, Bit>,
    /// The value to write.
    pub wdata: Signal<In, Bits<32>>,
    /// A write of less than four bytes is refused.
    pub wstrb: Signal<In, Bits<4>>,
    /// A write's data is here.
    pub wvalid: Signal<In, Bit>,
    /// It is taken, together with the address.
    pub wready: Signal<Out, Bit>,
    /// OKAY, or SLVERR if the write was refused.
    pub bresp: Signal<Out, Bits<2>>,
    /// A write's response is here.
    pub bvalid: Signal<Out, Bit>,
    /// It is taken.
    pub bready: Signal<In, Bit>,
    /// The offset of the register to read.
    pub araddr: Signal<In, Bits<8>>,
    /// Ignored.
    pub arprot: Signal<In, Bits<3>>,
    /// A read's address is here.
    pub arvalid: Signal<In, Bit>,
    /// It is taken.
    pub arready: Signal<Out, Bit>,
    /// The register's value; 0 where there is none.
    pub rdata: Signal<Out, Bits<32>>,
    /// Always OKAY.
    pub rresp: Signal<Out, Bits<2>>,
    /// A read's data is here.
    pub rvalid: Signal<Out, Bit>,
    /// It is taken.
    pub rready: Signal<In, Bit>,
}

/// The write channels of an AXI4 master of 32 bits. It never reads.
#[derive(LogicInterface, Ports, Default)]
#[non_exhaustive]
pub struct WriteMaster {
    /// Always 0.
    pub awid: Signal<Out, Bit>,
    /// A burst's address: a multiple of 64.
    pub awaddr: Signal<Out, Bits<32>>,
    /// Always 15: a burst has 16 beats, which AXI3 allows too.
    pub awlen: Signal<Out, Bits<8>>,
    /// Always 2: a beat has four bytes.
    pub awsize: Signal<Out, Bits<3>>,
    /// Always INCR.
    pub awburst: Signal<Out, Bits<2>>,
    /// Always 0.
    pub awlock: Signal<Out, Bit>,
    /// Always 2: not bufferable, so that a response means that the data is in memory.
    pub awcache: Signal<Out, Bits<4>>,
    /// Always 0.
    pub awprot: Signal<Out, Bits<3>>,
    /// A burst's address is here.
    pub awvalid: Signal<Out, Bit>,
    /// It is taken.
    pub awready: Signal<In, Bit>,
    /// Pixels, the first in the low bits.
    pub wdata: Signal<Out, Bits<32>>,
    /// Always 15.
    pub wstrb: Signal<Out, Bits<4>>,
    /// The last beat of a burst.
    pub wlast: Signal<Out, Bit>,
    /// A beat is here. It stays high for a whole burst.
    pub wvalid: Signal<Out, Bit>,
    /// It is taken.
    pub wready: Signal<In, Bit>,
    /// Ignored.
    pub bid: Signal<In, Bit>,
    /// SLVERR and DECERR mark the frame.
    pub bresp: Signal<In, Bits<2>>,
    /// A burst's response is here.
    pub bvalid: Signal<In, Bit>,
    /// Always 1.
    pub bready: Signal<Out, Bit>,
}
