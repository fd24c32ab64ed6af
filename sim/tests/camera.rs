//! The whole camera in both engines at once, on a sensor model.

use mt9v_hdl::camera::{Camera, CameraOptions, Pace, change};
use mt9v_hdl::video::{Assembler, Faults, Frame, Status};
use mt9v_sensors::{Factor, Link, Scan, Sensor, Settings, Setup, Size, Trigger};
use mt9v_sim::Image;
use mt9v_sim::models::{self, Inputs, Model};
use mt9v_testkit::Twin;

const CHUNK: usize = 6;
const SENSOR: u8 = 0x90;
const SIZE: Size = Size::new(24, 4);

/// Far longer than a bring-up and a frame of that size.
const PATIENCE: usize = 250_000;

struct Rig {
    dut: Twin,
    model: Box<dyn Model>,
    /// What the sensor has been told so far.
    setup: Setup,
    link: Link,
    deserialized: bool,
    triggered: bool,
    link_clock_runs: bool,
    /// The video lines are held low.
    drops_out: bool,
    /// Rows that the sensor has begun, and whether it is in one.
    rows: (u32, bool),
    assembler: Assembler,
    random: fastrand::Rng,
}

fn sample(x: u32, y: u32) -> u16 {
    (y * 250 + x * 9 + 20) as u16
}

fn picture(shift: u32) -> Vec<u16> {
    (0..SIZE.height).flat_map(|y| (0..SIZE.width).map(move |x| sample(x, y) >> shift)).collect()
}

impl Rig {
    fn new(link: Link, change: impl FnOnce(&mut Settings, &mut CameraOptions)) -> Self {
        let (mut settings, mut options) = (Settings::default(), CameraOptions::new(26_666_667));
        settings.context.window = Some(SIZE.into());
        settings.context.vertical_blanking = Some(4);
        change(&mut settings, &mut options);
        let setup = Setup::new(Sensor::Mt9v034, link, &settings, None).unwrap();
        let image = Image::from_fn(SIZE.width, SIZE.height, |x, y| [sample(x, y); 3]);
        let mut dut = Twin::of(Camera::<CHUNK>::design("mt9v_camera", &setup, &options).unwrap());
        dut.set("reset", true);
        (0..40).for_each(|_| dut.tick_of(&["clock", "link_clock"]));
        dut.set("reset", false);
        let (model, deserialized) = (models::for_setup(&setup, &[image]), options.deserialized);
        Self {
            dut,
            model,
            setup,
            link,
            deserialized,
            triggered: settings.trigger.is_external(),
            link_clock_runs: true,
            drops_out: false,
            rows: (0, false),
            assembler: Assembler::default(),
            random: fastrand::Rng::with_seed(1),
        }
    }

    /// One master clock.
    fn step(&mut self) -> Option<Frame> {
        let dut = &mut self.dut;
        let mut inputs = Inputs::default();
        (inputs.scl, inputs.sda) = (!dut.is("i2c_scl_low"), !dut.is("i2c_sda_low"));
        inputs.reset_bar = dut.is("sensor_reset_n");
        inputs.exposure = self.triggered && dut.is("trigger_exposure");
        let mut pins = self.model.step(inputs);
        self.rows = (self.rows.0 + u32::from(pins.line_valid && !self.rows.1), pins.line_valid);
        if self.drops_out {
            (pins.frame_valid, pins.line_valid, pins.serial) = (false, false, 0);
        }
        dut.set("i2c_scl", inputs.scl);
        dut.set("i2c_sda", inputs.sda && pins.sda);

        let is_ready = self.random.bool();
        dut.set("m_axis_tready", is_ready);
        if is_ready && dut.is("m_axis_tvalid") {
            self.assembler.push(
                dut.get("m_axis_tdata") as u16,
                dut.is("m_axis_tuser"),
                dut.is("m_axis_tlast"),
            );
        }
        let frame = dut.is("status_valid").then(|| {
            let [width, height, field, faults] = ["width", "height", "field", "faults"]
                .map(|port| dut.get(&format!("status_{port}")));
            self.assembler.close(Status::new(
                width as _,
                height as _,
                field as _,
                Faults::from_bits(faults as u16),
            ))
        });

        if !self.link_clock_runs {
            dut.tick_of(&["clock"]);
            return frame;
        }
        if self.link == Link::Parallel {
            dut.set("frame_valid", pins.frame_valid);
            dut.set("line_valid", pins.line_valid);
            dut.set("dout", pins.dout);
        } else if self.deserialized {
            dut.set("payload", pins.serial >> 1 & 0x3FF);
            dut.set("payload_valid", true);
            dut.set("payload_locked", pins.serial & 1);
        } else {
            dut.set("serial_valid", true);
            dut.set("serial_data", pins.serial % (1 << CHUNK));
            dut.tick_of(&["link_clock"]);
            dut.set("serial_data", pins.serial >> CHUNK);
        }
        dut.tick_of(&["clock", "link_clock"]);
        frame
    }

    fn frame_within(&mut self, steps: usize) -> Option<Frame> {
        (0..steps).find_map(|_| self.step())
    }

    /// The next frames that have rows: the height of each and, if it is clean, its field.
    fn next_frames<const N: usize>(&mut self) -> [(usize, Option<u8>); N] {
        let mut frames =
            std::iter::from_fn(|| self.frame_within(PATIENCE)).filter(|it| it.height > 0);
        [(); N]
            .map(|()| frames.next().map(|it| (it.height, it.is_ok().then_some(it.field))).unwrap())
    }

    /// Runs to the end of so many more rows, and gives the frames that came.
    fn pass_rows(&mut self, rows: u32) -> Vec<Frame> {
        let end = (self.rows.0 + rows, false);
        let mut frames = Vec::from_iter(
            std::iter::from_fn(|| (self.rows != end).then(|| self.step())).flatten(),
        );
        frames.extend((0..100).filter_map(|_| self.step()));
        frames
    }

    /// Holds the lines low from the end of so many rows, for so many more. Gives the frames of that time.
    fn drop_out(&mut self, after: u32, rows: u32) -> Vec<Frame> {
        let mut frames = self.pass_rows(after);
        self.drops_out = true;
        frames.extend(self.pass_rows(rows));
        self.drops_out = false;
        frames
    }

    /// Writes a register, and gives the frames that came meanwhile.
    fn write(&mut self, device: u8, (register, data): (u16, u16)) -> Vec<Frame> {
        let request = [("device", device.into()), ("register", register), ("data", data)];
        for (port, value) in request.into_iter().chain([("write", 1), ("valid", 1)]) {
            self.dut.set(&format!("request_{port}"), value);
        }
        let mut frames = Vec::new();
        while !self.dut.is("request_ready") {
            frames.extend(self.step());
        }
        assert_eq!(self.dut.get("request_error"), 0);
        frames.extend(self.step());
        self.dut.set("request_valid", false);
        frames
    }

    fn choose_context(&mut self, b: bool) {
        self.write(SENSOR, (7, 0x0388 | u16::from(b) << 15));
    }

    /// Announces and makes these writes. Gives the first frame after those that must be marked.
    #[track_caller]
    fn change(&mut self, writes: &[(u16, u16)]) -> Frame {
        for &(register, value) in writes {
            self.setup = self.setup.after_write(register, value);
        }
        let announced = change::announce(self.setup.output()).map(|it| (change::DEVICE, it));
        let made = writes.iter().map(|&it| (self.setup.device().address, it));
        let requests = announced.into_iter().chain(made).chain([(change::DEVICE, change::DONE)]);
        let requests = Vec::from_iter(requests);
        let mut frames = Vec::from_iter(requests.iter().flat_map(|it| self.write(it.0, it.1)));
        let mut later =
            std::iter::from_fn(|| self.frame_within(PATIENCE)).filter(|it| it.height > 0);
        frames.extend(later.by_ref().take(3));
        assert!(frames.iter().all(|it| it.faults.contains(Faults::RECONFIGURED)), "{frames:?}");
        later.next().expect("a frame comes")
    }

    #[track_caller]
    fn expect_picture(&mut self, shift: u32) {
        let frame = self.frame_within(PATIENCE).expect("a frame comes");
        assert_eq!((frame.faults, frame.pixels), (Faults::NONE, picture(shift)));
    }
}

#[test]
fn a_second_run_of_the_program_cuts_the_open_frame_and_the_next_is_whole() {
    let mut rig = Rig::new(Link::Lvds10, |_, _| {});
    rig.expect_picture(0);
    assert!(rig.dut.is("program_done") && rig.dut.is("locked") && rig.dut.is("link_running"));

    while !rig.dut.is("m_axis_tvalid") {
        rig.step();
    }
    rig.dut.set("program_restart", true);
    rig.step();
    rig.dut.set("program_restart", false);
    assert!(rig.frame_within(200).unwrap().faults.contains(Faults::PARTIAL));
    rig.expect_picture(0);
}

fn with_context_b(link: Link, size: Size) -> Rig {
    Rig::new(link, |settings, _| {
        let mut b = settings.context.clone();
        b.window = Some(size.into());
        settings.context_b = Some(b);
    })
}

#[test]
fn the_width_of_one_context_with_the_height_of_the_other_is_a_wrong_size() {
    let mut rig = with_context_b(Link::Parallel, Size::new(12, 2));
    rig.expect_picture(0);
    let [head] = &rig.drop_out(2, 2)[..] else { panic!() };
    assert_eq!((head.width, head.height, head.faults), (24, 2, Faults::WRONG_SIZE));
    rig.expect_picture(0);
}

#[test]
fn the_shorter_of_two_contexts_passes_only_around_a_switch_to_it() {
    let mut rig = with_context_b(Link::Parallel, Size::new(SIZE.width, 8));
    rig.expect_picture(0);
    rig.choose_context(true);
    let frames = rig.next_frames::<5>();
    assert!(frames.iter().all(|frame| frame.1.is_some()) && frames[2].0 == 8, "{frames:?}");

    let [head] = &rig.drop_out(4, 4)[..] else { panic!() };
    assert_eq!((head.height, head.faults), (4, Faults::WRONG_SIZE));
    rig.choose_context(false);
    let frames = rig.next_frames::<3>();
    assert!(frames.iter().all(|frame| frame.1.is_some()) && frames[2].0 == 4, "{frames:?}");
}

#[test]
fn a_context_that_repeats_pixels_otherwise_is_never_clean() {
    let mut rig = Rig::new(Link::Lvds8, |settings, options| {
        let mut b = settings.context.clone();
        b.column_binning = Factor::Two;
        (settings.context_b, options.deserialized) = (Some(b), true);
    });
    rig.expect_picture(2);
    rig.choose_context(true);
    assert_eq!(rig.next_frames(), [(4, None); 4]);
}

#[test]
fn the_checks_follow_an_announced_window_until_the_program_runs_again() {
    let mut rig = with_context_b(Link::Parallel, Size::new(SIZE.width, 8));
    rig.expect_picture(0);
    let frame = rig.change(&[(0x04, 10), (0x03, 3)]);
    let corner = (0..3).flat_map(|y| (0..10).map(move |x| sample(x, y)));
    assert_eq!((frame.faults, frame.pixels), (Faults::NONE, corner.collect()));
    assert_eq!(rig.drop_out(2, 1)[0].faults, Faults::WRONG_SIZE);

    // The other context has a size that was exported, but not announced.
    rig.choose_context(true);
    assert_eq!(rig.next_frames::<3>()[2], (8, None));

    rig.dut.set("program_restart", true);
    rig.step();
    rig.dut.set("program_restart", false);
    while !rig.dut.is("program_done") {
        rig.step();
    }
    rig.expect_picture(0);
}

#[test]
fn a_serial_receiver_follows_an_announced_column_binning() {
    let mut rig = Rig::new(Link::Lvds10, |_, _| {});
    rig.expect_picture(0);
    let frame = rig.change(&[(0x0D, 0x0304)]);
    let mean = |x, y| (sample(2 * x, y) + sample(2 * x + 1, y)) / 2;
    let binned = (0..SIZE.height).flat_map(|y| (0..SIZE.width / 2).map(move |x| mean(x, y)));
    assert_eq!((frame.faults, frame.pixels), (Faults::NONE, binned.collect()));
    let frame = rig.change(&[(0x0D, 0x0300)]);
    assert_eq!((frame.faults, frame.pixels), (Faults::NONE, picture(0)));
}

#[test]
fn no_lost_or_split_field_swaps_the_fields_that_follow() {
    let mut rig = Rig::new(Link::Parallel, |settings, _| {
        settings.context.window = Some(Size::new(SIZE.width, 7).into());
        (settings.scan, settings.context.vertical_blanking) = (Scan::Interlaced, Some(32));
    });
    let frame = [(4, Some(0)), (3, Some(1))];
    assert_eq!(rig.next_frames(), frame);

    // Field 0 less its last row is no field 1, and leaves the number of that in doubt.
    assert!(!rig.drop_out(3, 1)[0].is_ok());
    assert_eq!(rig.next_frames(), [(3, None), frame[0], frame[1]]);

    assert!(!rig.drop_out(1, 1)[0].is_ok());
    assert_eq!(rig.next_frames(), [(2, None), frame[1]]);

    assert!(rig.drop_out(4, 3)[0].is_ok());
    assert_eq!(rig.next_frames(), frame);
}

#[test]
fn with_two_heights_the_rows_lost_to_a_stopped_clock_still_mark_their_frame() {
    for (link, shift) in [(Link::Parallel, 0), (Link::Lvds8, 2)] {
        let mut rig = with_context_b(link, Size::new(SIZE.width, 8));
        rig.expect_picture(shift);

        // From vertical blanking to the blanking after the first row.
        rig.link_clock_runs = false;
        let begun = rig.model.progress().begun;
        while rig.model.progress().begun == begun {
            rig.step();
        }
        assert!(rig.frame_within(800).is_none());
        rig.link_clock_runs = true;
        let marked = std::iter::from_fn(|| rig.frame_within(PATIENCE)).find(|it| it.height > 0);
        assert!(marked.unwrap().faults.contains(Faults::PARTIAL), "{link}");
        rig.expect_picture(shift);
    }
}

#[test]
fn an_external_deserializer_gives_the_same_picture() {
    Rig::new(Link::Lvds8, |_, options| options.deserialized = true).expect_picture(2);
}

#[test]
fn in_snapshot_mode_an_outside_pulse_gives_one_frame() {
    let mut rig = Rig::new(Link::Parallel, |settings, options| {
        settings.trigger = Trigger::Snapshot;
        options.pace = Pace::Outside;
    });
    assert!((0..PATIENCE).any(|_| rig.step().is_none() && rig.dut.is("link_running")));
    assert!(rig.frame_within(20_000).is_none());
    rig.dut.set("trigger_in", true);
    rig.expect_picture(0);
    assert!(rig.frame_within(20_000).is_none());
}
