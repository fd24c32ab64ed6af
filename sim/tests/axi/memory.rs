//! A memory on the core's AXI4 port, which stalls at random.

use std::collections::VecDeque;

use crate::rig::Dut;
use crate::rig::Port::*;

/// What a byte holds until it is written.
pub(crate) const BLANK: u8 = 0xA5;

/// A burst beyond this is answered with DECERR.
pub(crate) const MEMORY_BYTES: u32 = 4 << 20;

pub(crate) struct Memory {
    pub(crate) bytes: Vec<u8>,
    /// The share of clocks on which each channel stalls.
    pub(crate) stalls: f32,
    /// Each burst's address and beats.
    addresses: VecDeque<(u32, usize)>,
    beats: VecDeque<(u32, bool)>,
    /// Whether each burst that awaits its response has failed.
    responses: VecDeque<bool>,
    random: fastrand::Rng,
}

impl Memory {
    pub(crate) fn new() -> Self {
        Self {
            bytes: vec![BLANK; MEMORY_BYTES as usize],
            stalls: 0.5,
            addresses: VecDeque::new(),
            beats: VecDeque::new(),
            responses: VecDeque::new(),
            random: fastrand::Rng::with_seed(1),
        }
    }

    pub(crate) fn at(&self, address: u32, bytes: usize) -> &[u8] {
        &self.bytes[address as usize..][..bytes]
    }

    pub(crate) fn is_idle(&self) -> bool {
        self.addresses.is_empty() && self.beats.is_empty() && self.responses.is_empty()
    }

    /// Plays its part in the coming edge of the clock.
    pub(crate) fn serve(&mut self, dut: &mut Dut) {
        let mut goes = |is_due: bool| is_due && self.random.f32() >= self.stalls;
        let response = self.responses.front().copied().filter(|_| goes(true));
        let (takes_address, takes_beat) = (goes(dut.is(m_axi_awvalid)), goes(dut.is(m_axi_wvalid)));
        dut.set(m_axi_awready, takes_address);
        dut.set(m_axi_wready, takes_beat);
        dut.set(m_axi_bvalid, response.is_some());
        if let Some(has_failed) = response {
            dut.set(m_axi_bresp, 3 * u8::from(has_failed));
            self.responses.pop_front();
        }
        if takes_address {
            self.addresses.push_back((dut.get(m_axi_awaddr), dut.get(m_axi_awlen) as usize + 1));
        }
        if takes_beat {
            self.beats.push_back((dut.get(m_axi_wdata), dut.is(m_axi_wlast)));
        }
        if let Some(&(address, length)) = self.addresses.front()
            && length <= self.beats.len()
        {
            self.addresses.pop_front();
            for (index, (word, is_last)) in self.beats.drain(..length).enumerate() {
                assert_eq!(is_last, index + 1 == length);
                let place = address as usize + 4 * index;
                if let Some(bytes) = self.bytes.get_mut(place..place + 4) {
                    bytes.copy_from_slice(&word.to_le_bytes());
                }
            }
            self.responses.push_back(address >= MEMORY_BYTES);
        }
    }
}
