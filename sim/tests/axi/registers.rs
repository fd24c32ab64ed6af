//! The core as docs/cores/camera-axi.md describes it, from where the offsets and bits are.

use mt9v_hdl::Design;
use mt9v_hdl::camera::CameraOptions;
use mt9v_sensors::{Link, Sensor, Settings, Setup};
use mt9v_sim::Image;

use crate::memory::{BLANK, MEMORY_BYTES};
use crate::rig::{Dut, Port, Rig};
use crate::{SIZE, picture, scene, small_camera};

const STATUS: u32 = 0x04;
const BRING_UP: u32 = 0x08;
const COMMAND: u32 = 0x10;
const INTERRUPTS: u32 = 0x14;
const INTERRUPT_ENABLE: u32 = 0x18;
const BUFFER_SIZE: u32 = 0x20;
const GIVE: u32 = 0x24;
const COUNTS: u32 = 0x28;
const REQUEST: u32 = 0x30;
const REPLY: u32 = 0x38;

const NEXT_FRAME: u32 = 1 << 0;
const START: u32 = 1 << 4;
const STOP: u32 = 1 << 5;
const START_REQUEST: u32 = 1 << 8;

const TRUNCATED: u32 = 1 << 16;
const BUS_ERROR: u32 = 1 << 17;

/// The small frame, in whole bursts.
const BYTES: u32 = 320;
/// The first lies across a boundary of 4 KiB.
const BUFFERS: [u32; 3] = [0x0F80, 0x3000, 0x2000];

#[derive(Debug)]
struct Finished {
    address: u32,
    status: u32,
    size: u32,
    number: u32,
    time: u32,
}

impl Rig {
    fn small(engines: fn(Design) -> Dut) -> Self {
        let (setup, options) = small_camera();
        let mut rig = Self::new(engines, &setup, &options, &[scene()]);
        // The link's clock would be two thirds of the bring-up's cost.
        rig.clocks_link = false;
        rig = rig.brought_up();
        rig.clocks_link = true;
        rig
    }

    fn brought_up(mut self) -> Self {
        self.run_until(|rig| rig.read(BRING_UP) >> 16 != 1);
        assert_eq!(self.read(BRING_UP) >> 12, 0x20, "done, with no error");
        self
    }

    /// Starts between two frames. Gives the counts so far.
    fn start(&mut self, bytes: u32, buffers: &[u32]) -> u32 {
        self.pass_frames(1);
        self.memory.bytes.fill(BLANK);
        buffers.iter().for_each(|&address| self.write(GIVE, address));
        self.write(BUFFER_SIZE, bytes);
        self.write(COMMAND, START | 0b110);
        self.read(COUNTS)
    }

    fn stop(&mut self) {
        self.write(COMMAND, STOP);
        self.run_until(|rig| rig.read(STATUS) & 1 == 0);
        assert!(self.memory.is_idle());
    }

    fn has_frame(&mut self) -> bool {
        self.read(INTERRUPTS) & 1 != 0
    }

    fn take(&mut self) -> Finished {
        self.run_until(Self::has_frame);
        let [address, status, size, number, time] =
            [0x40, 0x44, 0x48, 0x4C, 0x50].map(|offset| self.read(offset));
        self.write(COMMAND, NEXT_FRAME);
        Finished { address, status, size, number, time }
    }

    #[track_caller]
    fn take_picture(&mut self, address: u32) -> Finished {
        let (frame, picture) = (self.take(), picture(0, 0, SIZE));
        assert_eq!((frame.address, frame.status), (address, 0));
        assert_eq!(frame.size, SIZE.height << 16 | SIZE.width);
        assert_eq!(self.memory.at(address, picture.len()), picture);
        frame
    }

    /// Nothing but these buffers has been written.
    #[track_caller]
    fn expect_writes_within(&self, bytes: u32, buffers: &[u32]) {
        let is_inside = |at| buffers.iter().any(|&first| (first..first + bytes).contains(&at));
        let stray = (0..0x4000).find(|&at| self.memory.at(at, 1) != [BLANK] && !is_inside(at));
        assert_eq!(stray, None);
    }
}

/// Each runs alone in Verilator, and all of them one after another in both engines.
macro_rules! scenarios {
    ($(fn $name:ident($rig:ident) $body:block)+) => {
        $(fn $name($rig: &mut Rig) $body)+

        mod alone {
            $(#[test]
            fn $name() {
                super::$name(&mut super::Rig::small(super::Dut::verilator));
            })+
        }

        #[test]
        fn both_engines_agree_in_every_scenario() {
            let mut rig = Rig::small(Dut::both);
            $($name(&mut rig);)+
        }
    };
}

scenarios! {
    fn a_full_ring_loses_whole_frames_and_leaves_held_buffers_alone(rig) {
        let counts = rig.start(BYTES, &BUFFERS);
        rig.pass_frames(5);
        let frames = BUFFERS.map(|address| rig.take_picture(address));
        assert!(!rig.has_frame());
        assert_eq!(rig.read(COUNTS) - counts, 2);
        rig.expect_writes_within(BYTES, &BUFFERS);
        // Ten rows of 704 clocks and four more, at 26.67 MHz (MT9V034 Tables 4 and 5).
        assert!((frames[2].time - frames[0].time).abs_diff(528) <= 1, "{frames:?}");

        rig.memory.bytes.fill(BLANK);
        rig.write(GIVE, BUFFERS[1]);
        assert_eq!(rig.take_picture(BUFFERS[1]).number, frames[0].number + 5);
        rig.expect_writes_within(BYTES, &BUFFERS[1..2]);
        rig.stop();
    }

    fn a_slow_bus_loses_whole_frames_and_the_next_is_exact(rig) {
        let counts = rig.start(BYTES, &BUFFERS[..1]);
        rig.write(INTERRUPT_ENABLE, 0b010);
        rig.memory.stalls = 1.0;
        rig.pass_frames(2);
        assert!(rig.dut.is(Port::irq) && !rig.has_frame());
        rig.write(COMMAND, 0b010);
        rig.run(1);
        assert!(!rig.dut.is(Port::irq));
        rig.memory.stalls = 0.5;
        rig.take_picture(BUFFERS[0]);
        assert_eq!(rig.read(COUNTS) - counts, 2);
        rig.stop();
    }

    fn an_oversize_frame_fills_its_buffer_and_no_more(rig) {
        let counts = rig.start(192, &BUFFERS[..1]);
        assert_eq!(rig.take().status, TRUNCATED);
        assert_eq!(rig.memory.at(BUFFERS[0], 192), &picture(0, 0, SIZE)[..192]);
        rig.expect_writes_within(192, &BUFFERS[..1]);
        assert_eq!(rig.read(COUNTS) - counts, 1 << 16);
        rig.stop();
    }

    fn a_damaged_frame_comes_marked_and_is_counted(rig) {
        let counts = rig.start(BYTES, &BUFFERS);
        rig.run_until(|rig| !rig.memory.is_idle());
        rig.drops_out = true;
        rig.pass_frames(1);
        rig.drops_out = false;
        assert_ne!(rig.take().status & 1 << 4, 0, "lost_lock");
        rig.take_picture(BUFFERS[1]);
        assert_eq!(rig.read(COUNTS) - counts, 1 << 16);
        rig.stop();
    }

    fn a_bus_error_marks_its_frame_and_interrupts(rig) {
        let counts = rig.start(BYTES, &[MEMORY_BYTES - 128, BUFFERS[0]]);
        rig.write(INTERRUPT_ENABLE, 0b100);
        rig.run_until(|rig| rig.dut.is(Port::irq));
        assert_eq!(rig.take().status, BUS_ERROR);
        rig.take_picture(BUFFERS[0]);
        assert_eq!((rig.read(INTERRUPTS), rig.read(COUNTS) - counts), (0b100, 1 << 16));
        rig.stop();
    }

    fn a_stop_in_mid_frame_finishes_its_bursts_and_returns_the_buffers(rig) {
        let counts = rig.start(BYTES, &BUFFERS);
        rig.run_until(|rig| !rig.memory.is_idle());
        rig.memory.stalls = 1.0;
        rig.write(COMMAND, STOP);
        rig.run(100);
        assert!(!rig.try_write(BUFFER_SIZE, 64), "the core is still busy");
        rig.memory.stalls = 0.5;
        rig.stop();
        assert!(!rig.has_frame());

        assert_eq!(rig.start(BYTES, &BUFFERS[2..]), counts);
        rig.take_picture(BUFFERS[2]);
        rig.expect_writes_within(BYTES, &BUFFERS[2..]);
        rig.stop();
    }

    fn a_start_in_mid_frame_waits_for_the_next(rig) {
        rig.write(GIVE, BUFFERS[0]);
        rig.write(BUFFER_SIZE, BYTES);
        rig.pass_frames(1);
        let (counts, begun) = (rig.read(COUNTS), rig.model.progress().begun);
        rig.run_until(|rig| rig.model.progress().begun > begun);
        rig.run(1500);
        rig.write(COMMAND, START);
        rig.take_picture(BUFFERS[0]);
        assert_eq!(rig.read(COUNTS), counts);
        rig.stop();
    }

    fn the_registers_show_the_link_and_reach_the_sensor(rig) {
        rig.pass_frames(1);
        rig.dut.set(Port::eye_trained, true);
        rig.dut.set(Port::eye_width, 0x5Au8);
        assert_eq!([0x00, STATUS, 0xFC].map(|offset| rig.read(offset)), [0x4D54_0001, 0x5A1C, 0]);
        // The chip version, and no answer from an address at which there is no chip.
        for (device, is_there) in [(0x90, true), (0x42, false)] {
            rig.write(REQUEST, device << 16);
            rig.write(COMMAND, START_REQUEST);
            assert!(!rig.try_write(REQUEST, 0));
            rig.run_until(|rig| rig.read(REPLY) >> 20 == 0);
            let reply = rig.read(REPLY);
            assert!(if is_there { reply == 0x1324 } else { reply >> 16 != 0 }, "{reply:#x}");
        }
        assert_eq!((0..20).filter(|_| rig.try_write(GIVE, 0)).count(), 17);
        rig.stop();
        assert_eq!(rig.read(STATUS) & 2, 0);
    }
}

#[test]
fn the_bring_up_waits_for_the_sensor_s_clock() {
    let (setup, options) = small_camera();
    let mut rig = Rig::new(Dut::verilator, &setup, &options, &[scene()]);
    rig.dut.set(Port::not_ready, true);
    rig.dut.set(Port::reset, true);
    rig.run(4);
    rig.dut.set(Port::reset, false);
    rig.run(200_000);
    assert_eq!(rig.read(BRING_UP) >> 16, 1);
    rig.dut.set(Port::not_ready, false);
    rig.brought_up();
}

#[test]
fn sixty_stereo_frames_a_second_pass_a_bus_at_50_mhz_that_stalls_half_the_time() {
    const PIXELS: u32 = 752 * 480;
    let byte = |x: u32, y: u32, side: u32| ((x * 7 + y * 13 + side * 101) % 251 + 4) as u8;
    let image = |side| Image::from_fn(752, 480, |x, y| [u16::from(byte(x, y, side)) << 2; 3]);
    let pair = (0..PIXELS).flat_map(|at| [0, 1].map(|side| byte(at % 752, at / 752, side)));
    let pair = Vec::from_iter(pair);

    let setup = Setup::new(Sensor::Mt9v034, Link::Stereo, &Settings::default(), None).unwrap();
    let options = CameraOptions::new(50_000_000);
    let mut rig = Rig::new(Dut::verilator, &setup, &options, &[image(0), image(1)]).brought_up();
    [0, 1, 2].into_iter().for_each(|index| rig.write(GIVE, index << 20));
    rig.write(BUFFER_SIZE, 2 * PIXELS);
    rig.write(COMMAND, START);
    let frames = [(); 3].map(|()| rig.take());
    for frame in &frames {
        assert!(frame.status == 0 && rig.memory.at(frame.address, pair.len()) == pair, "{frame:?}");
    }
    assert_eq!((rig.read(COUNTS), frames[2].number - frames[0].number), (0, 2));
    assert!(frames[2].time - frames[0].time <= 2_000_000 / 60, "{frames:?}");
}
