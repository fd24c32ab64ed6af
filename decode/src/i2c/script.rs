//! Turns transfers into a register script.

use std::collections::BTreeSet;
use std::ops::Range;

use mt9v_sensors::{Part, Sensor};

use super::{Ending, Transfer};

/// The longest wait that a script repeats, in milliseconds. A longer one was a person's.
const LONGEST_DELAY: f64 = 1000.0;
/// After this many milliseconds of waits in all, each is cut to one, so that a program holds them.
const ALL_DELAYS: f64 = 50_000.0;

/// The firmware's variables, where a script's value of two digits is a byte.
const VARIABLES: Range<u16> = 0x8000..0xFC00;

/// Writes a script in DevWare's form, a transfer at a time. Each transfer becomes a comment, and
/// each register that the sensor took becomes a `REG` line.
pub struct ScriptWriter {
    sensor: Part,
    address: Option<u8>,
    /// The register that the sensor reads or writes next.
    pointer: Option<u16>,
    /// A register, and the high byte that waits for the byte-wise register.
    half: Option<(u16, u8)>,
    page: u16,
    last_write: Option<f64>,
    delays: f64,
    writes: u64,
    answered: BTreeSet<u8>,
    called: BTreeSet<u8>,
}

impl ScriptWriter {
    /// `address` is the sensor's, in write form; by default, any that it can have.
    pub fn new(sensor: Sensor, address: Option<u8>) -> Self {
        Self::of_part(sensor.into(), address)
    }

    /// As [`new`](Self::new), for any [`Part`].
    pub fn of_part(sensor: Part, address: Option<u8>) -> Self {
        let (answered, called) = (BTreeSet::new(), BTreeSet::new());
        let (pointer, half, last_write) = (None, None, None);
        Self {
            sensor,
            address,
            pointer,
            half,
            page: 0,
            delays: 0.0,
            last_write,
            writes: 0,
            answered,
            called,
        }
    }

    /// The lines before the first transfer.
    pub fn header(&self) -> String {
        format!(
            "// {} registers from a captured I2C bus, by mt9v decode\n[captured]\n",
            self.sensor
        )
    }

    /// The registers written so far.
    pub fn writes(&self) -> u64 {
        self.writes
    }

    /// Every address on the bus so far, in write form, and whether it ever answered.
    pub fn devices(&self) -> impl Iterator<Item = (u8, bool)> {
        self.called.iter().map(|address| (*address, self.answered.contains(address)))
    }

    /// Whether an address in write form is the sensor's.
    pub fn is_sensor(&self, address: u8) -> bool {
        self.address.map_or(self.sensor.addresses().contains(&address), |own| own & !1 == address)
    }

    /// The lines for the next transfer.
    pub fn lines(&mut self, transfer: &Transfer) -> String {
        let time = transfer.time.map(|time| format!("{:.3} ms: ", time * 1e3)).unwrap_or_default();
        let mut text = format!("// {time}{transfer}\n");
        let address = transfer.address.value & !1;
        self.called.insert(address);
        if !transfer.address.acknowledged {
            return text;
        }
        self.answered.insert(address);
        if !self.is_sensor(address) {
            return text;
        }
        // A master refuses the last byte that it reads, and has it all the same.
        let taken = transfer.data.iter().take_while(|byte| byte.acknowledged || transfer.is_read());
        let bytes: Vec<u8> = taken.map(|byte| byte.value).collect();
        if transfer.is_read() {
            self.read(&bytes, &mut text);
        } else {
            self.write(&bytes, transfer, &mut text);
        }
        text
    }

    fn read(&mut self, bytes: &[u8], text: &mut String) {
        for (register, value) in self.words(bytes) {
            *text += &format!(
                "//   read {} = {value:#06X}{}\n",
                self.hex(register),
                self.name(register)
            );
        }
    }

    fn write(&mut self, bytes: &[u8], transfer: &Transfer, text: &mut String) {
        let split = bytes.split_at_checked(self.sensor.register_address_bytes().into());
        let Some((register, data)) = split else { return };
        let register = register.iter().fold(0, |sum, &byte| sum << 8 | u16::from(byte));
        self.pointer = Some(register);
        let bytewise = self.sensor.bytewise_register();
        let words = match (data, self.half) {
            (&[low], Some((first, high))) if Some(register) == bytewise => {
                vec![(first, u16::from_be_bytes([high, low]))]
            }
            _ => self.words(data),
        };
        self.half = match (data, self.pointer) {
            ([], _) => self.half,
            (&[.., high], Some(next)) if data.len() % 2 == 1 && Some(register) != bytewise => {
                Some((next, high))
            }
            _ => None,
        };
        // With no byte-wise register, a lone byte is written by itself.
        let lone_byte = self.half.filter(|_| bytewise.is_none() && !data.is_empty());
        let lone_byte = lone_byte.filter(|_| transfer.ending != Ending::Cut);

        if !words.is_empty() || lone_byte.is_some() {
            let waited = transfer.time.zip(self.last_write).map(|(now, then)| (now - then) * 1e3);
            // A single write takes up to half a millisecond by itself.
            if let Some(waited) = waited.filter(|&waited| waited >= 1.0) {
                let longest = if self.delays < ALL_DELAYS { LONGEST_DELAY } else { 1.0 };
                let delay = waited.min(longest).ceil();
                self.delays += delay;
                *text += &format!("DELAY={delay}\n");
            }
            self.last_write = transfer.time;
        }
        for (register, value) in words {
            *text += &format!("REG={}, {value:#06X}{}\n", self.hex(register), self.name(register));
            self.writes += 1;
            if self.sensor.page_register() == Some(register) {
                self.page = value;
            }
        }
        if let Some((address, value)) = lone_byte {
            let (word, mask) = (self.hex(address & !1), 0xFF00 >> (8 * (address & 1)));
            *text += &match VARIABLES.contains(&address) {
                true => format!("REG={}, {value:#04X}  // one byte\n", self.hex(address)),
                false => format!("BITFIELD={word}, {mask:#06X}, {value:#04X}  // one byte\n"),
            };
            self.writes += 1;
        }
    }

    /// The whole registers in `bytes`, from the pointer on.
    fn words(&mut self, bytes: &[u8]) -> Vec<(u16, u16)> {
        // Where addresses are 16 bits wide, they count bytes.
        let step = u16::from(self.sensor.register_address_bytes());
        let mask = u16::MAX >> (16 - 8 * step);
        let word = |pair: &[u8]| {
            let register = self.pointer?;
            self.pointer = Some(register.wrapping_add(step) & mask);
            Some((register, u16::from_be_bytes([pair[0], pair[1]])))
        };
        bytes.chunks_exact(2).filter_map(word).collect()
    }

    fn hex(&self, register: u16) -> String {
        format!("0x{register:00$X}", 2 * usize::from(self.sensor.register_address_bytes()))
    }

    fn name(&self, register: u16) -> String {
        let is_in_table = self.page == 0 || self.sensor.page_register() == Some(register);
        let known = self.sensor.register(register).filter(|_| is_in_table);
        known.map(|register| format!("  // {}", register.name)).unwrap_or_default()
    }
}
