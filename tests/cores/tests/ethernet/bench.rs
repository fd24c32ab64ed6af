//! The core between a camera and a PHY, with a host that speaks to it.

use std::collections::VecDeque;
use std::time::Duration;

use mt9v_engine::{Device, Engine, Pin};
use mt9v_hdl::Design;
use mt9v_hdl::ethernet::{Ethernet, EthernetOptions};
use mt9v_hdl::host::Identity;
use mt9v_sensors::{Link, PixelFormat, Sensor};
use mt9v_testkit::Twin;

use crate::camera::{Beat, Camera, PIXEL_NS, Shot};
use crate::packets::{self, BOARD, Bytes, HOST, Node, PLAYER, Reply, Rtp, be};

static FCS: crc::Crc<u32> = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC);

const PREAMBLE: [u8; 8] = [0x55, 0x55, 0x55, 0x55, 0x55, 0x55, 0x55, 0xD5];
const CLOCK_NS: u64 = 20;

/// The lease that every bench's core is made with, in microseconds.
pub(crate) const LEASE: u64 = 720;

pub(crate) const STATUS: u8 = 0;
pub(crate) const DISCARD: u8 = 1;
pub(crate) const ALLOW: u8 = 2;
pub(crate) const WRITE: u8 = 4;

/// Long runs take Verilator alone, and designs that differ little the rust engine alone.
enum Core {
    Both(Box<Twin>),
    One(Device, Vec<(&'static str, Pin)>),
}

impl Core {
    fn pin(device: &Device, known: &mut Vec<(&'static str, Pin)>, port: &'static str) -> Pin {
        let found = known.iter().find(|(name, _)| std::ptr::eq(*name, port));
        found.map(|&(_, pin)| pin).unwrap_or_else(|| {
            known.push((port, device.pin(port).unwrap()));
            known[known.len() - 1].1
        })
    }

    fn set(&mut self, port: &'static str, value: impl Into<u64>) {
        match self {
            Self::Both(twin) => twin.set(port, value),
            Self::One(device, known) => device.set(Self::pin(device, known, port), value.into()),
        }
    }

    fn get(&mut self, port: &'static str) -> u64 {
        match self {
            Self::Both(twin) => twin.get(port),
            Self::One(device, known) => device.get(Self::pin(device, known, port)),
        }
    }

    fn tick(&mut self, clock: &'static str) {
        match self {
            Self::Both(twin) => twin.tick_of(&[clock]),
            Self::One(device, known) => device.tick(Self::pin(device, known, clock)),
        }
    }
}

pub(crate) struct Bench {
    core: Core,
    /// Nanoseconds.
    pub(crate) now: u64,
    next_clock: u64,
    next_phy_clock: u64,
    /// 1000, 100 or 10; 0 stops the PHY's clock.
    pub(crate) megabits: u64,
    /// `rxd`, `rx_dv` and `rx_er` for each coming clock.
    pub(crate) line: VecDeque<(u8, bool, bool)>,
    leaving: Bytes,
    silent_clocks: u64,
    /// Each frame that has left, and when it ended.
    pub(crate) sent: Vec<(u64, Bytes)>,
    /// The speed is changing: packets may be cut short, and the camera's FIFO may overflow.
    pub(crate) is_lenient: bool,
    /// Those that answer ARP.
    pub(crate) neighbours: Vec<Node>,
    pub(crate) camera: Camera,
    /// Each register that was written, and its value.
    pub(crate) writes: Vec<(u64, u64)>,
    pub(crate) key: [u8; 4],
    pub(crate) tag: u8,
}

/// A frame as it is on the line.
pub(crate) fn sealed(frame: &[u8]) -> Bytes {
    [&PREAMBLE, frame, &FCS.checksum(frame).to_le_bytes()].concat()
}

impl Bench {
    /// `None` is both engines.
    pub(crate) fn new(engine: Option<Engine>, identity: Identity, fixed: Option<Node>) -> Self {
        let mut options = EthernetOptions::new(50_000_000);
        options.lease = Duration::from_micros(LEASE);
        let design = Design::new("mt9v_ethernet", Ethernet::new(&identity, &options).unwrap());
        let mut core = match engine {
            None => Core::Both(Twin::of(design).into()),
            Some(engine) => Core::One(Device::new(design, engine).unwrap(), Vec::new()),
        };
        core.set("address_mac", be(&BOARD.mac) as u64);
        core.set("address_ip", be(&BOARD.ip) as u64);
        core.set("address_fixed_ip", fixed.map_or(0, |to| be(&to.ip) as u64));
        core.set("address_fixed_port", fixed.map_or(0, |to| to.port));
        let mut bench = Self {
            core,
            now: 0,
            next_clock: 0,
            next_phy_clock: 0,
            megabits: 1000,
            line: VecDeque::new(),
            leaving: Vec::new(),
            silent_clocks: 0,
            sent: Vec::new(),
            is_lenient: false,
            neighbours: vec![HOST, PLAYER],
            camera: Camera::default(),
            writes: Vec::new(),
            key: [0; 4],
            tag: 0,
        };
        bench.core.set("reset", true);
        (0..8).for_each(|_| ["clock", "phy_clock"].into_iter().for_each(|it| bench.core.tick(it)));
        bench.core.set("reset", false);
        bench.run(1);
        bench
    }

    /// A stereo pair's core.
    pub(crate) fn stereo(engine: Option<Engine>, fixed: Option<Node>) -> Self {
        Self::new(engine, identity(Link::Stereo, PixelFormat::Gray8), fixed)
    }

    pub(crate) fn port(&mut self, name: &'static str) -> u64 {
        self.core.get(name)
    }

    pub(crate) fn send(&mut self, frame: &[u8]) {
        self.send_raw(&sealed(frame));
    }

    /// These bytes, and the shortest gap.
    pub(crate) fn send_raw(&mut self, bytes: &[u8]) {
        let is_slow = self.megabits < 1000;
        for &byte in bytes {
            let beats = if is_slow { &[byte & 15, byte >> 4][..] } else { &[byte] };
            self.line.extend(beats.iter().map(|&beat| (beat, true, false)));
        }
        self.line.extend(vec![(0xDD, false, false); 12 << usize::from(is_slow)]);
    }

    /// Sends a frame, and gives what leaves until the line has been quiet for a while.
    pub(crate) fn exchange(&mut self, frame: &[u8]) -> Vec<Bytes> {
        self.send(frame);
        self.settle()
    }

    pub(crate) fn settle(&mut self) -> Vec<Bytes> {
        self.run_until(|bench| bench.line.is_empty());
        self.silent_clocks = self.silent_clocks.min(24);
        self.run_until(|bench| bench.silent_clocks > 100);
        self.sent.drain(..).map(|(_, frame)| frame).collect()
    }

    pub(crate) fn run(&mut self, microseconds: u64) {
        let end = self.now + 1000 * microseconds;
        while self.now < end {
            self.step();
        }
    }

    #[track_caller]
    pub(crate) fn run_until(&mut self, is_over: impl Fn(&Self) -> bool) {
        let limit = self.now + 5_000_000;
        while !is_over(self) {
            assert!(self.now < limit, "it never came");
            self.step();
        }
    }

    /// Waits for the reply to the host's command with `key`.
    #[track_caller]
    pub(crate) fn reply_to(&mut self, key: [u8; 4]) -> Reply {
        let mut looked_at = self.sent.len();
        loop {
            self.run_until(|bench| bench.sent.len() > looked_at);
            match Reply::parse(&self.sent[looked_at].1, HOST) {
                Some(reply) if reply.used_key == key => return reply,
                _ => looked_at += 1,
            }
        }
    }

    /// The host's next command, with the key that it has.
    pub(crate) fn next_command(&mut self, op: u8, [a, b]: [u16; 2], video: Option<Node>) -> Bytes {
        self.tag += 1;
        packets::command(HOST, [u16::from_le_bytes([op, self.tag]), a, b], self.key, video)
    }

    /// Has a command carried out, after a challenge if need be.
    #[track_caller]
    pub(crate) fn ask(&mut self, op: u8, arguments: [u16; 2], video: Option<Node>) -> Reply {
        for _ in 0..2 {
            let command = self.next_command(op, arguments, video);
            self.send(&command);
            let reply = self.reply_to(self.key);
            self.key = reply.next_key;
            if reply.is_answer {
                assert_eq!(reply.status(7) >> 8, u16::from(self.tag));
                return reply;
            }
        }
        panic!("the challenge's key does not fit");
    }

    /// Asks for so many frames.
    pub(crate) fn start(&mut self, frames: u16, to: Node) {
        let stored = self.ask(DISCARD, [0, 0], Some(to)).status(13);
        self.ask(ALLOW, [stored + frames, 0], Some(to));
        self.run(3);
        assert_eq!(self.port("streaming"), 1);
    }

    pub(crate) fn show(&mut self, shot: &Shot, blanking: u64) {
        self.camera.show(self.now, shot, blanking);
    }

    /// Runs until the camera has no more and the line is quiet, and takes the video for `to`.
    pub(crate) fn video(&mut self, to: Node) -> Vec<Rtp> {
        self.run_until(|bench| bench.camera.beats.is_empty());
        self.run(2);
        self.settle().iter().filter_map(|frame| Rtp::parse(frame, to)).collect()
    }

    fn step(&mut self) {
        if self.megabits == 0 {
            self.next_phy_clock = self.next_clock + 1;
        }
        self.now = self.next_clock.min(self.next_phy_clock);
        if self.next_clock == self.now {
            self.next_clock += CLOCK_NS;
            self.camera_clock();
        } else {
            self.next_phy_clock += if self.megabits == 1000 { 8 } else { 4000 / self.megabits };
            self.phy_clock();
        }
    }

    fn camera_clock(&mut self) {
        let Self { core, camera, now, .. } = self;
        let due = camera.beats.front().filter(|(time, _)| time <= now);
        let overflows = due.is_some_and(|(time, _)| *now - time > 1000 * PIXEL_NS);
        assert!(!overflows || self.is_lenient, "the camera's FIFO overflows");
        let (mut has_pixel, mut has_status, mut is_taken) = (false, false, false);
        match due {
            Some(&(_, Beat::Pixel { data, is_first, is_last })) => {
                (has_pixel, is_taken) = (true, core.get("s_axis_tready") != 0);
                core.set("s_axis_tdata", data);
                core.set("s_axis_tuser", is_first);
                core.set("s_axis_tlast", is_last);
            }
            Some(&(_, Beat::Status { width, height, field, faults })) => {
                has_status = core.get("status_hold") == 0;
                core.set("status_width", width as u64);
                core.set("status_height", height as u64);
                core.set("status_field", field);
                core.set("status_faults", faults);
                core.set("frame_count", camera.frames);
                core.set("frame_timestamp", 0x0201_0000 + u64::from(camera.frames));
                core.set("stamp_epoch", 0x0004_0003u64);
                core.set("stamp_exposure_start", 0x0006_0005u64);
                core.set("stamp_exposure_end", 0x0008_0007u64);
                core.set("stamp_gain", 9u64);
                core.set("stamp_source", 2u64);
                camera.frames += u16::from(has_status);
            }
            None => {}
        }
        core.set("s_axis_tvalid", has_pixel);
        core.set("status_valid", has_status);
        if is_taken || has_status {
            camera.beats.pop_front();
        }

        let is_writing = core.get("camera_request_valid") != 0;
        core.set("camera_request_ready", is_writing);
        if is_writing {
            self.writes
                .push((core.get("camera_request_register"), core.get("camera_request_data")));
        }
        core.tick("clock");
    }

    fn phy_clock(&mut self) {
        let (rxd, rx_dv, rx_er) = self.line.pop_front().unwrap_or_default();
        self.core.set("gmii_rxd", rxd);
        self.core.set("gmii_rx_dv", rx_dv);
        self.core.set("gmii_rx_er", rx_er);
        self.core.tick("phy_clock");
        if self.core.get("gmii_tx_en") != 0 {
            let gap = if self.megabits == 1000 { 12 } else { 24 };
            assert!(!self.leaving.is_empty() || self.silent_clocks >= gap || self.is_lenient);
            self.leaving.push(self.core.get("gmii_txd") as u8);
            self.silent_clocks = 0;
        } else {
            self.silent_clocks += 1;
            if !self.leaving.is_empty() {
                self.take_frame();
            }
        }
    }

    fn take_frame(&mut self) {
        let mut bytes = std::mem::take(&mut self.leaving);
        if self.megabits < 1000 {
            assert!(bytes.iter().all(|beat| beat >> 4 == beat & 15) || self.is_lenient);
            bytes = bytes.chunks_exact(2).map(|pair| pair[0] & 15 | pair[1] << 4).collect();
        }
        let frame = bytes.get(8..bytes.len().saturating_sub(4)).unwrap_or_default();
        let is_whole = (60..=1514).contains(&frame.len())
            && sealed(frame) == bytes
            && (frame[13] == 6 || be(&frame[16..18]) + 14 <= frame.len());
        if !is_whole {
            return assert!(self.is_lenient, "{bytes:02x?}");
        }
        let is_asked = |node: &Node| frame == packets::arp(1, BOARD, *node);
        if let Some(node) = self.neighbours.iter().copied().find(is_asked) {
            self.send(&packets::arp(2, node, BOARD));
        }
        self.sent.push((self.now, frame.to_vec()));
    }
}

pub(crate) fn identity(link: Link, format: PixelFormat) -> Identity {
    Identity::new(Sensor::Mt9v034.into(), link, format, false)
}
