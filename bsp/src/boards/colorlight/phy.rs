//! A model of the PHY on a gigabit link: frames in and out at the top level's RGMII pins.

use std::collections::VecDeque;
use std::io;

use mt9v_engine::{Device, EngineError, Pin};

use super::top::{CLOCK_HZ, PHY_HZ};
use crate::boards::Harness;

const PREAMBLE: [u8; 8] = [0x55, 0x55, 0x55, 0x55, 0x55, 0x55, 0x55, 0xD5];

/// The shortest frame without its check sequence, and the shortest gap, in bytes.
const SHORTEST: usize = 60;
const GAP: usize = 12;

const EDGES_A_CLOCK: u32 = 2 * PHY_HZ / CLOCK_HZ;

pub(super) struct Phy {
    rx_clk: Pin,
    rxd: Pin,
    rx_ctl: Pin,
    txd: Pin,
    tx_ctl: Pin,
    is_high: bool,
    /// The byte of each coming period of the clock, or a gap.
    incoming: VecDeque<Option<u8>>,
    /// The nibbles of the frame that is leaving.
    outgoing: Vec<u8>,
}

impl Phy {
    pub(super) fn new(device: &Device) -> Result<Self, EngineError> {
        let pin = |name| device.pin(&format!("eth_{name}"));
        Ok(Self {
            rx_clk: pin("rx_clk")?,
            rxd: pin("rxd")?,
            rx_ctl: pin("rx_ctl")?,
            txd: pin("txd")?,
            tx_ctl: pin("tx_ctl")?,
            is_high: false,
            incoming: VecDeque::new(),
            outgoing: Vec::new(),
        })
    }

    /// Queues a frame, with its padding and check sequence.
    pub(super) fn send(&mut self, mut frame: Vec<u8>) {
        frame.resize(frame.len().max(SHORTEST), 0);
        frame.extend(crc32fast::hash(&frame).to_le_bytes());
        // The first gap lets the clock come round to its rising edge.
        let bytes = PREAMBLE.into_iter().chain(frame).map(Some);
        self.incoming.extend([None].into_iter().chain(bytes).chain([None; GAP]));
    }

    /// Runs so many periods of the system clock, and gives the frames that left in them.
    pub(super) fn run(
        &mut self,
        harness: &mut dyn Harness,
        clocks: u32,
    ) -> io::Result<Vec<Vec<u8>>> {
        let mut frames = Vec::new();
        for _ in 0..clocks {
            let device = harness.device();
            for _ in 0..EDGES_A_CLOCK {
                self.edge(device);
                if device.is_high(self.tx_ctl) {
                    self.outgoing.push(device.get(self.txd) as u8);
                } else if !self.outgoing.is_empty() {
                    frames.push(self.take_frame()?);
                }
            }
            harness.clock();
        }
        Ok(frames)
    }

    #[inline(always)]
    fn edge(&mut self, device: &mut Device) {
        self.is_high = !self.is_high;
        if let Some(&byte) = self.incoming.front() {
            device.set(self.rx_ctl, byte.is_some().into());
            device.set(self.rxd, (byte.unwrap_or(0) >> if self.is_high { 0 } else { 4 }).into());
            device.settle();
            if !self.is_high {
                self.incoming.pop_front();
            }
        }
        device.set(self.rx_clk, self.is_high.into());
        device.settle();
    }

    fn take_frame(&mut self) -> io::Result<Vec<u8>> {
        let bytes = self.outgoing.as_chunks().0.iter().map(|&[low, high]| high << 4 | low);
        let bytes: Vec<_> = bytes.collect();
        self.outgoing.clear();
        match bytes.strip_prefix(&PREAMBLE).and_then(<[u8]>::split_last_chunk) {
            Some((frame, crc))
                if frame.len() >= SHORTEST && crc32fast::hash(frame).to_le_bytes() == *crc =>
            {
                Ok(frame.to_vec())
            }
            _ => Err(io::Error::other("the simulated board sent a damaged Ethernet frame")),
        }
    }
}
