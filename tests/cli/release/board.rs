//! A ULX3S that was built by the release, and so speaks host protocol 1.
//!
//! Its status, its frame and its sensor's registers were recorded from the release's gateware in
//! simulation. Only the counts and the answers change here, as that protocol's page gave them.
//! It uses none of the project's own protocol code.

use std::fs;
use std::io::{Read, Write};
use std::time::Duration;

use serde_json::{Value, json};
use serialport::{SerialPort, TTYPort};

use super::{frozen, sections};
use crate::scratch::{Run, Scratch};

const CRC: crc::Crc<u32> = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC);

// Words of the status.
const FLAGS_AND_TAG: usize = 7;
const ACCESS_ERROR: usize = 11;
const VALUE_READ: usize = 12;
const STORED: usize = 13;
const SENT: usize = 14;
// Words of a frame's header.
const FAULTS: usize = 6;
const COUNT: usize = 7;
const SEQUENCE: usize = 10;

fn with_crc(words: &[u16]) -> Vec<u8> {
    let bytes: Vec<_> = words.iter().flat_map(|word| word.to_le_bytes()).collect();
    [&bytes[..], &CRC.checksum(&bytes).to_le_bytes()].concat()
}

struct Board {
    status: Vec<u16>,
    header: Vec<u16>,
    payload: Vec<u16>,
    registers: Vec<u16>,
}

impl Board {
    fn new() -> Self {
        let words = |(_, lines): (_, Vec<String>)| {
            lines.join(" ").split(' ').map(|word| u16::from_str_radix(word, 16).unwrap()).collect()
        };
        let parts: Vec<Vec<u16>> = sections("board.txt").into_iter().map(words).collect();
        let [status, header, payload, registers] = parts.try_into().unwrap();
        Self { status, header, payload, registers }
    }

    /// Takes a command's twelve bytes, and gives what the board then sends.
    fn answer(&mut self, command: &[u8]) -> Vec<u8> {
        let words = [2, 4, 6].map(|at| u16::from_le_bytes([command[at], command[at + 1]]));
        assert_eq!(command, [b"MT", &with_crc(&words)[..]].concat());
        let [first, second, third] = words;
        let is_repeated = first >> 8 == self.status[FLAGS_AND_TAG] >> 8;
        self.status[FLAGS_AND_TAG] = first & 0xFF00 | self.status[FLAGS_AND_TAG] & 0xFF;
        let mut frames = Vec::new();
        match first & 0xFF {
            _ if is_repeated => {}
            0 | 5 => {}
            1 => {
                self.status[FLAGS_AND_TAG] |= 1;
                self.status[SENT] = self.status[STORED];
            }
            2 => {
                self.status[STORED] = self.status[STORED].max(second);
                while self.status[SENT] < third.min(self.status[STORED]) {
                    self.status[SENT] += 1;
                    self.header[SEQUENCE] = self.status[SENT];
                    self.header[COUNT] += 1;
                    frames.extend([with_crc(&self.header), with_crc(&self.payload)].concat());
                }
            }
            3 => self.status[VALUE_READ] = self.registers[usize::from(second)],
            4 => self.registers[usize::from(second)] = third,
            other => panic!("protocol 1 has no operation {other}"),
        }
        [with_crc(&self.status), frames].concat()
    }

    /// Answers a `capture` that has these `options`.
    fn serve(&mut self, scratch: &Scratch, options: &str) -> Run {
        let (mut line, port) = TTYPort::pair().unwrap();
        let arguments = format!("capture --board ulx3s --port {} {options}", port.name().unwrap());
        let (mut buffer, mut heard) = ([0; 64], Vec::new());
        line.set_timeout(Duration::from_millis(10)).unwrap();
        std::thread::scope(|scope| {
            let command = scope.spawn(|| scratch.mt9v(&format!("{arguments} --time-limit 600")));
            while !command.is_finished() {
                let count = line.read(&mut buffer).unwrap_or(0);
                heard.extend(&buffer[..count]);
                while heard.len() >= 12 {
                    line.write_all(&self.answer(heard.drain(..12).as_slice())).unwrap();
                }
            }
            command.join().unwrap()
        })
    }
}

#[test]
fn a_board_built_by_the_release_gives_its_frames_and_registers() {
    let (scratch, mut board) = (Scratch::new(), Board::new());
    board.serve(&scratch, "--frames 3 --raw --read 4 --write 0x35=32@1").ended(0);

    let report: Value = serde_json::from_str(&scratch.text("out/report.json")).unwrap();
    assert_eq!(report["bring_up"]["chip_version"], 0x1324);
    assert_eq!(report["registers"][0]["value"], 24);
    assert_eq!(board.registers[0x35], 32);
    let sent = fs::read(frozen("out/frame0000.raw")).unwrap();
    for frame in 0..3 {
        assert_eq!(report["frames"][frame]["errors"], json!([]));
        assert_eq!(fs::read(scratch.path(&format!("out/frame000{frame}.raw"))).unwrap(), sent);
    }
}

#[test]
fn a_board_built_by_the_release_is_diagnosed_by_its_status_and_registers() {
    type Harm = fn(&mut Board);
    let cases: [(Harm, &str, &str); 5] = [
        (|board| board.registers[0x07] = 0x0308, "idle_wire", "R0x07[7] = 0"),
        (|board| board.status[FLAGS_AND_TAG] &= !(1 << 3), "stopped_clock", "PIXCLK"),
        (|board| board.status[ACCESS_ERROR] = 1, "no_answer", "no longer answers"),
        (|board| board.header[FAULTS] = 1 << 2, "wrong_size", "is set to 24x4"),
        (|_| {}, "unknown", "again with its wire recorder"),
    ];
    for (harm, cause, words) in cases {
        let (scratch, mut board) = (Scratch::new(), Board::new());
        // Frames that are marked `framing` spare the test the wait for one.
        board.header[FAULTS] = 1 << 5;
        harm(&mut board);
        board.serve(&scratch, "").ended(1).says(words);
        let report: Value = serde_json::from_str(&scratch.text("out/report.json")).unwrap();
        assert_eq!(report["diagnosis"]["cause"], cause);
        assert!(scratch.text("out/bug-report/about.txt").contains("protocol   1"));
        assert_eq!(scratch.path("out/bug-report/registers.ini").exists(), cause != "no_answer");
    }
}

#[test]
fn a_board_built_by_the_release_has_no_recording_but_gives_a_bug_report() {
    let scratch = Scratch::new();
    Board::new().serve(&scratch, "--wires wires.vcd --bug-report bug").ended(2).says("too old");
    assert!(scratch.text("bug/about.txt").contains("error      the board's bitstream is too old"));
    assert!(scratch.text("bug/registers.ini").contains("0x1324"));
}
