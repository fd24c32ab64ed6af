//! `wire-recorder`: what it keeps, and what ends a recording.

use mt9v_hdl::recorder::WireRecorder;
use mt9v_sensors::Link;
use mt9v_testkit::Twin;

const DEPTH: usize = 16;

struct Bench(Twin);

impl Bench {
    /// A recorder that has been reset, and records `after` words after a trigger.
    fn new(link: Link, after: u32) -> Self {
        let core = WireRecorder::<4>::new(link.wire(), false, DEPTH).unwrap();
        let mut dut = Twin::new("mt9v_wire_recorder", core);
        dut.set("after", after);
        dut.set("reset", true);
        (0..16).for_each(|_| dut.tick_of(&["clock", "link_clock"]));
        dut.set("reset", false);
        (0..16).for_each(|_| dut.tick_of(&["clock", "link_clock"]));
        Self(dut)
    }

    fn pulse(&mut self, port: &str) {
        self.0.set(port, true);
        self.0.tick();
        self.0.set(port, false);
    }

    /// Lets the words that are on their way arrive. The link has no clock meanwhile.
    fn drain(&mut self) {
        (0..12).for_each(|_| self.0.tick());
    }

    /// Sends serial words, with a gap in each.
    fn send(&mut self, words: impl IntoIterator<Item = u64>) {
        for word in words {
            for chunk in (0..12).map(Some).chain([None]) {
                self.0.set("serial_valid", chunk.is_some());
                self.0.set("serial_data", chunk.map_or(0xF, |n| word >> (4 * n) & 0xF));
                self.0.tick_of(&["clock", "link_clock"]);
            }
        }
        self.drain();
    }

    /// One clock of a bus whose twelve lines differ at its two edges.
    fn clock_bus(&mut self, [at_rise, at_fall]: [u64; 2]) {
        for (lines, level) in [(at_rise, true), (at_fall, false)] {
            self.0.set("dout", lines & 0x3FF);
            self.0.set("line_valid", lines >> 10 & 1);
            self.0.set("frame_valid", lines >> 11);
            self.0.settle();
            self.0.set("link_clock", level);
            self.0.settle();
        }
        self.0.tick();
    }

    fn recording(&mut self) -> Vec<u64> {
        assert!(self.0.is("done"));
        let length = self.0.get("length");
        let read = |index: u64| {
            self.0.set("read_index", index);
            self.0.tick();
            self.0.get("read_data")
        };
        (0..length).map(read).collect()
    }
}

fn word(number: u64) -> u64 {
    number.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 16
}

#[test]
fn it_keeps_what_led_up_to_a_trigger_and_what_came_after() {
    let mut bench = Bench::new(Link::Lvds10, 5);
    bench.send((0..40).map(word));
    assert!(!bench.0.is("triggered"));
    bench.pulse("trigger");
    bench.send((40..60).map(word));
    assert_eq!(bench.recording(), Vec::from_iter((29..45).map(word)));
    assert_eq!(bench.0.get("words"), 60);

    bench.pulse("arm");
    bench.pulse("trigger");
    bench.send((60..70).map(word));
    assert_eq!(bench.recording(), Vec::from_iter((60..65).map(word)));
    assert_eq!(bench.0.get("words"), 10);
}

#[test]
fn it_is_read_after_the_link_s_clock_has_died() {
    let mut bench = Bench::new(Link::Lvds10, 1000);
    bench.send((0..7).map(word));
    bench.pulse("trigger");
    bench.drain();
    assert!(bench.0.is("triggered") && !bench.0.is("done"));
    bench.0.set("after", 0_u8);
    bench.drain();
    assert_eq!(bench.recording(), Vec::from_iter((0..7).map(word)));
}

#[test]
fn a_frame_starts_after_a_pause_in_packets_of_either_length() {
    // Blank packets, of the payload 4 between a start bit and a stop bit.
    for (packet, length) in [(0b1001_u64, 12), (0b1000_0000_1001, 18)] {
        let blank =
            |n: u64| (0..48).map(|bit| (packet >> ((48 * n + bit) % length) & 1) << bit).sum();
        let mut bench = Bench::new(Link::Stereo, 4);
        bench.0.set("pause", 8_u8);
        bench.send((0..9).map(blank).chain((1..4).map(word)));
        assert!(!bench.0.is("triggered"), "a gap between two rows is no pause");
        bench.send((0..15).map(blank));
        assert!(!bench.0.is("triggered"));
        bench.send((4..12).map(word));
        let kept: Vec<_> = (4..15).map(blank).chain((4..9).map(word)).collect();
        assert_eq!(bench.recording(), kept);
        assert_eq!(bench.0.get("changes"), 3 + 3 + 3 + 8);
    }
}

#[test]
fn a_bus_is_taken_at_both_edges_and_its_still_lines_are_known() {
    let mut bench = Bench::new(Link::Parallel, 0);
    bench.pulse("arm");
    let stuck = 1 << 11 | 1 << 4;
    let sent = Vec::from_iter((1..80).map(|n| [word(n) & 0xFFF & !stuck, word(n) >> 12 & 0xFFF]));
    bench.0.set("link_clock", false);
    sent.iter().for_each(|&lines| bench.clock_bus(lines));
    bench.drain();
    bench.pulse("trigger");
    bench.drain();

    let slots = bench.recording().into_iter().flat_map(|word| [word, word >> 24]);
    let kept = Vec::from_iter(slots.map(|slot| [slot & 0xFFF, slot >> 12 & 0xFFF]));
    assert_eq!(kept.len(), 2 * DEPTH);
    assert!(sent[42..].windows(kept.len()).any(|run| run == kept));
    assert_eq!(bench.0.get("moved"), 0xFFF & !stuck);
}

#[test]
fn the_timing_codes_of_blank_lines_start_no_frame() {
    let mut bench = Bench::new(Link::Bt656, 0);
    bench.0.set("pause", 20_u8);
    bench.0.set("link_clock", false);
    let mut line = |codes: [u64; 2], video: &dyn Fn(u64) -> u64| {
        let blank = |n: u64| [0x80, 0x10][n as usize % 2];
        let bytes = [0xFF, 0, 0, codes[0]].into_iter().chain((0..16).map(blank));
        let bytes = bytes.chain([0xFF, 0, 0, codes[1]]).chain((0..80).map(video));
        bytes.for_each(|byte| bench.clock_bus([byte << 2; 2]));
        bench.0.is("triggered")
    };
    assert!(!(0..3).any(|_| line([0xB6, 0xAB], &|n| [0x80, 0x10][n as usize % 2])));
    assert!(line([0x9D, 0x80], &|n| 0x20 + n));
}

#[test]
fn a_depth_that_is_no_power_of_two_is_refused_by_name() {
    let refusal = WireRecorder::<4>::new(Link::Lvds10.wire(), false, 1000).err().unwrap();
    assert!(refusal.to_string().contains("depth"));
}
