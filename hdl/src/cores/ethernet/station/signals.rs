//! What the station's blocks tell each other.

use rust_hdl::prelude::*;

/// The kinds of packet that the station sends, the most urgent first.
#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
pub(super) enum Kind {
    Nothing,
    Video,
    /// A frame's last packet, which has the marker and the header extension.
    LastVideo,
    /// The reply to a command that had the key.
    Answer,
    ArpRequest,
    ArpReply,
    /// The reply to a command that did not.
    Challenge,
    Echo,
}

/// Where a byte comes from. From `OwnMacHigh` on each is a word, and an odd index takes its low byte.
#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
pub(super) enum Source {
    /// The index itself.
    Literal,
    /// That byte of the frame which is being answered.
    Request,
    /// That byte of the words which came with a row, or with an answer.
    Note,
    /// The next byte of the pixels.
    Sample,
    OwnMacHigh,
    OwnMacMiddle,
    OwnMacLow,
    OwnIpHigh,
    OwnIpLow,
    TheirMacHigh,
    TheirMacMiddle,
    TheirMacLow,
    TheirIpHigh,
    TheirIpLow,
    TheirPort,
    KeyHigh,
    KeyLow,
    EchoChecksum,
    IpLength,
    UdpLength,
    SampleLength,
    SampleOffset,
    SequenceHigh,
    SequenceLow,
}

/// What the transmitter does with a byte.
#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
pub(super) enum Mode {
    Silent,
    /// It is not sent, but added to the IP header's checksum.
    Summed,
    Preamble,
    Data,
    /// A byte of that checksum is sent in its place.
    Checksum,
}

/// The bytes of an incoming frame, with its check sequence.
#[derive(LogicInterface, Default)]
#[join = "BytesIn"]
pub(super) struct BytesOut {
    pub(super) data: Signal<Out, Bits<8>>,
    pub(super) valid: Signal<Out, Bit>,
    /// The place of `data` in the frame.
    pub(super) offset: Signal<Out, Bits<11>>,
    /// The first 64 bytes have gone by.
    pub(super) is_past_head: Signal<Out, Bit>,
    /// For one clock after the frame.
    pub(super) ends: Signal<Out, Bit>,
    /// With `ends`: its size and its check sequence are right, and the PHY saw no error.
    pub(super) is_intact: Signal<Out, Bit>,
}

#[derive(LogicInterface, Default)]
#[join = "BytesOut"]
pub(super) struct BytesIn {
    pub(super) data: Signal<In, Bits<8>>,
    pub(super) valid: Signal<In, Bit>,
    pub(super) offset: Signal<In, Bits<11>>,
    pub(super) is_past_head: Signal<In, Bit>,
    pub(super) ends: Signal<In, Bit>,
    pub(super) is_intact: Signal<In, Bit>,
}

/// The parser's view of an incoming frame.
#[derive(LogicInterface, Default)]
#[join = "WindowIn"]
pub(super) struct WindowOut {
    /// The bytes that have come, up to 63.
    pub(super) seen: Signal<Out, Bits<6>>,
    /// The last four of them, as a number in the network's byte order.
    pub(super) recent: Signal<Out, Bits<32>>,
}

#[derive(LogicInterface, Default)]
#[join = "WindowOut"]
pub(super) struct WindowIn {
    pub(super) seen: Signal<In, Bits<6>>,
    pub(super) recent: Signal<In, Bits<32>>,
}

/// What the composer is sending, and the byte that it wants.
#[derive(LogicInterface, Default)]
#[join = "CueIn"]
pub(super) struct CueOut {
    pub(super) kind: Signal<Out, Kind>,
    /// For one clock, before any of the packet's addresses is read.
    pub(super) starts: Signal<Out, Bit>,
    /// For one clock, when all of the packet has been read.
    pub(super) done: Signal<Out, Bit>,
    pub(super) source: Signal<Out, Source>,
    pub(super) index: Signal<Out, Bits<11>>,
}

#[derive(LogicInterface, Default)]
#[join = "CueOut"]
pub(super) struct CueIn {
    pub(super) kind: Signal<In, Kind>,
    pub(super) starts: Signal<In, Bit>,
    pub(super) done: Signal<In, Bit>,
    pub(super) source: Signal<In, Source>,
    pub(super) index: Signal<In, Bits<11>>,
}
