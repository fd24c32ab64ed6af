//! The exported C driver, compiled for this machine, on the core and the sensor models.

use std::io::{BufRead, BufReader, Lines, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

use mt9v_hdl::camera::CameraOptions;
use mt9v_hdl::export::{Core, Export, ExportOptions};
use mt9v_sensors::{Link, Sensor, Settings, Setup, Size};

use crate::rig::{CHUNK, Dut, Rig};
use crate::{SIZE, SIZE_B, picture, sample, scene, small_camera};

pub(crate) const INVALID: i64 = -3;
const UNSUPPORTED: i64 = -4;
const NOT_NOW: i64 = -5;
const RECONFIGURED: i64 = 1 << 9;

pub(crate) struct Driver {
    pub(crate) rig: Rig,
    program: Child,
    lines: Lines<BufReader<ChildStdout>>,
    pixel_bytes: usize,
}

impl Driver {
    /// It has been opened and started, with no buffer.
    pub(crate) fn new(setup: &Setup, camera: CameraOptions) -> Self {
        let mut options = ExportOptions::default();
        (options.camera, options.chunk) = (camera, CHUNK);
        Self::on(Rig::new(Dut::verilator, setup, &camera, &[scene()]), setup, &options)
    }

    /// Likewise, on a rig that may be of another export.
    fn on(rig: Rig, setup: &Setup, options: &ExportOptions) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let files = Export::new(Core::CameraAxi, setup, options).unwrap().files("").unwrap();
        for (name, text) in files.into_iter().chain([("remote.c".into(), REMOTE.into())]) {
            std::fs::write(folder.path().join(name), text).unwrap();
        }
        let mut compiler = Command::new("cc");
        compiler.args(["-std=c99", "-fsanitize=undefined", "-fno-sanitize-recover", "remote.c"]);
        assert!(compiler.current_dir(&folder).status().unwrap().success());
        let mut program = Command::new(folder.path().join("a.out"));
        let mut program = program.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut driver = Self {
            rig,
            lines: BufReader::new(program.stdout.take().unwrap()).lines(),
            program,
            pixel_bytes: setup.output().format.bytes(),
        };
        driver.ok("open");
        driver.ok("start 2048");
        driver
    }

    pub(crate) fn results(&mut self, call: &str) -> Vec<i64> {
        let words = Vec::from_iter(call.split(' ').chain(["0"; 4]).take(5));
        let (input, end) = (self.program.stdin.as_mut().unwrap(), self.rig.clocks + 5_000_000);
        writeln!(input, "{}", words.join(" ")).unwrap();
        loop {
            assert!(self.rig.clocks < end, "{call} never ends");
            let line = self.lines.next().expect("the driver runs").unwrap();
            let numbers = Vec::from_iter(line[2..].split(' ').map(|it| it.parse::<i64>().unwrap()));
            match &line[..1] {
                "r" => {
                    self.rig.run(50);
                    writeln!(input, "{}", self.rig.read(numbers[0] as u32)).unwrap();
                }
                "w" => self.rig.write(numbers[0] as u32, numbers[1] as u32),
                _ => return numbers,
            }
        }
    }

    pub(crate) fn call(&mut self, call: &str) -> i64 {
        self.results(call)[0]
    }

    #[track_caller]
    pub(crate) fn ok(&mut self, call: &str) {
        assert_eq!(self.call(call), 0, "{call}");
    }

    fn read<const N: usize>(&mut self, registers: [u16; N]) -> [i64; N] {
        registers.map(|register| self.call(&format!("read {register}")))
    }

    /// The next frame's faults, size and bytes.
    fn frame(&mut self) -> (i64, Size, Vec<u8>) {
        self.ok("give 4096");
        let [address, faults, width, height, ..] = self.results("take")[..] else { panic!() };
        let bytes = ((width * height) as usize * self.pixel_bytes).min(2048);
        let bytes = self.rig.memory.at(address as u32, bytes).into();
        (faults, Size::new(width as u32, height as u32), bytes)
    }

    /// The first frame that a change has not marked. It must be clean.
    #[track_caller]
    fn settled(&mut self) -> (Size, Vec<u8>) {
        let mut frames = std::iter::repeat_with(|| self.frame()).take(4);
        let (faults, size, bytes) = frames.find(|it| it.0 & RECONFIGURED == 0).unwrap();
        assert_eq!(faults, 0, "{size}");
        (size, bytes)
    }
}

impl Drop for Driver {
    fn drop(&mut self) {
        // This closes its input, at which it ends.
        self.program.wait().unwrap();
    }
}

const REMOTE: &str = include_str!("remote.c");

pub(crate) fn small_driver() -> Driver {
    let (setup, options) = small_camera();
    Driver::new(&setup, options)
}

/// Another export's driver on the small camera, which saves a build where only its writes matter.
fn foreign_driver(sensor: Sensor, link: Link, master_hz: Option<u32>) -> Driver {
    let ((setup, camera), mut options) = (small_camera(), ExportOptions::default());
    options.time.master_hz = master_hz;
    let rig = Rig::new(Dut::verilator, &setup, &camera, &[scene()]);
    Driver::on(rig, &Setup::new(sensor, link, &Settings::default(), None).unwrap(), &options)
}

#[test]
fn the_checks_follow_the_driver_s_window_and_binning_until_a_restart() {
    let (mut driver, size) = (small_driver(), Size::new(40, 10));
    driver.ok("window 3 2 40 10");
    assert_eq!(driver.settled(), (size, picture(3, 2, size)));

    driver.ok("window 5 4 40 10");
    assert_eq!(driver.frame().0, 0, "a move costs no frame");
    assert_eq!(driver.frame(), (0, size, picture(5, 4, size)));

    for (x, y) in [(6, 4), (6, 5)] {
        driver.ok(&format!("window {x} {y} 40 10"));
        assert_ne!(driver.frame().0 & RECONFIGURED, 0, "the Bayer order changes");
        assert_eq!(driver.settled(), (size, picture(x, y, size)));
    }

    driver.ok("window 0 0 40 4");
    driver.ok("binning 2 2");
    let mean = |x: u32, y: u32| ((sample(2 * x, 2 * y) + sample(2 * x + 1, 2 * y + 1)) >> 3) as u8;
    let binned = (0..2).flat_map(|y| (0..20).map(move |x| mean(x, y)));
    assert_eq!(driver.settled(), (Size::new(20, 2), binned.collect()));

    driver.ok("context 1");
    assert_eq!(driver.settled(), (SIZE_B, picture(0, 0, SIZE_B)));
    driver.ok("restart");
    assert_eq!(driver.frame(), (0, SIZE, picture(0, 0, SIZE)));
}

#[test]
fn a_switch_between_the_exported_contexts_costs_no_frame() {
    let mut driver = small_driver();
    for (call, size) in [("context 1", SIZE_B), ("context 0", SIZE)] {
        driver.ok(call);
        assert_eq!(driver.frame().0, 0);
        assert_eq!(driver.frame(), (0, size, picture(0, 0, size)));
    }
}

/// A row is 704 clocks, or 26.4 µs. The registers are those of the MT9V034's Table 8.
#[test]
fn exposure_and_gain_reach_the_registers_of_the_context_in_force() {
    let mut driver = small_driver();
    let others = driver.call("read 175") & !0x0003;
    driver.ok("exposure 2640");
    driver.ok("gain 384");
    assert_eq!(driver.read([0x0B, 0x35, 0xAF]), [100, 24, others]);
    for call in ["exposure 0", "gain 0", "context 1", "exposure 1", "gain 1000"] {
        driver.ok(call);
    }
    let [shutter, gain, automatic] = driver.read([0xD2, 0x36, 0xAF]);
    assert_eq!([shutter, gain & 0x7F, automatic], [1, 62, 0x0003]);
}

/// It needs seven rows and the exposure after the first knee: a 16th and a 64th of it by default.
#[test]
fn an_mt9v034_has_the_vertical_blanking_that_its_exposure_needs() {
    let mut driver = small_driver();
    // These are 640 rows, 64, and the 8 of automatic exposure.
    for (call, rows) in [("exposure 16896", 57), ("exposure 1690", 12), ("exposure 0", 7)] {
        driver.ok(call);
        assert_eq!(driver.read([0x06, 0xCE]), [rows, 4], "{call}");
    }
    // In context B, with a first knee by hand after 50 rows.
    for call in ["context 1", "write 209 100", "write 207 50", "exposure 1690"] {
        driver.ok(call);
    }
    assert_eq!(driver.read([0x06, 0xCE]), [7, 21]);
}

/// An exposure slows the frames unless it is two rows shorter than they are (MT9V034 Table 5).
#[test]
fn the_limit_of_automatic_exposure_follows_the_lower_context_s_window() {
    let mut driver = small_driver();
    driver.ok("window 0 0 40 2");
    assert_eq!(driver.read([0xAD]), [2 + 4 - 2]);
    driver.ok("window 0 0 40 480");
    assert_eq!(driver.read([0xAD]), [8 + 4 - 2]);
    driver.ok("context 1");
    driver.ok("window 0 0 40 480");
    assert_eq!(driver.read([0xAD, 0x06, 0xCE]), [480, 44, 44]);
}

/// 2,640 µs are 100 rows of 704 clocks. An MT9V032 adds a row less 255 clocks ("Total Integration").
#[test]
fn an_exposure_allows_for_the_sensor_s_overhead_and_its_true_clock() {
    let cases = [(Sensor::Mt9v032, None, 99), (Sensor::Mt9v034, Some(24_000_000), 90)];
    for (sensor, master_hz, rows) in cases {
        let mut driver = foreign_driver(sensor, Link::Lvds8, master_hz);
        driver.ok("exposure 2640");
        assert_eq!(driver.read([0x0B]), [rows], "{sensor}");
    }
}

/// R0x72 bit 4 inverts PIXCLK (MT9V034 Table 8).
#[test]
fn column_binning_inverts_an_mt9v034_s_pixel_clock_on_the_parallel_link() {
    let mut driver = foreign_driver(Sensor::Mt9v034, Link::Parallel, None);
    driver.ok("window 0 0 40 4");
    for (call, polarity) in [("binning 2 1", 0x10), ("binning 1 2", 0)] {
        driver.ok(call);
        assert_eq!(driver.read([0x72]), [polarity], "{call}");
    }
}

#[test]
fn a_wrong_argument_is_refused_and_changes_nothing() {
    let mut driver = small_driver();
    let windows = ["window 0 0 753 8", "window 745 0 8 8", "window 0 4294967295 8 8", "window"];
    let others = ["binning 3 1", "binning 2 1", "gain 255", "gain 1025", "exposure 4294967295"];
    for call in windows.into_iter().chain(others).chain(["give 4100", "start 100", "start 0"]) {
        assert_eq!(driver.call(call), INVALID, "{call}");
    }
    assert_eq!(driver.call("start 64"), NOT_NOW);
    assert_eq!(driver.frame(), (0, SIZE, picture(0, 0, SIZE)));
    assert_eq!((0..20).map(|_| driver.call("give 4096")).last(), Some(NOT_NOW));
    driver.ok("stop");
}

/// Its serial link carries no size, so the receiver counts by what the driver announces.
#[test]
fn the_mt9v012_s_receiver_follows_its_window_skipping_and_context() {
    let mut settings = Settings::default();
    settings.context.window = Some(Size::new(16, 4).into());
    let setup = Setup::new(Sensor::Mt9v012, Link::Lvds10, &settings, None).unwrap();
    let mut driver = Driver::new(&setup, CameraOptions::new(13_500_000));
    let of = |columns: &[u32], rows: &[u32]| {
        let row = |&y| columns.iter().flat_map(move |&x| sample(x, y).to_le_bytes());
        (
            Size::new(columns.len() as u32, rows.len() as u32),
            Vec::from_iter(rows.iter().flat_map(row)),
        )
    };
    driver.ok("window 2 4 12 8");
    assert_eq!(driver.settled(), of(&Vec::from_iter(2..14), &Vec::from_iter(4..12)));

    // The exposure is still known: 10 rows of 2 × (12 + 244) clocks, less 182 ("Integration Time").
    driver.ok("exposure 190");
    driver.rig.pass_frames(4);
    driver.ok("give 4096");
    let [.., length, source, _] = driver.results("take")[..] else { panic!() };
    assert!(source == 3 && length.abs_diff(183) <= 1, "{length} µs, from {source}");

    driver.ok("binning 2 2");
    let skipped = of(&[2, 3, 6, 7, 10, 11], &[4, 5, 8, 9]);
    assert_eq!(driver.settled(), skipped);

    // A row is 2 × (6 + 244) clocks at 27 MHz, so 20 rows expose for 364 µs and 21 for 382.
    // The gains are those of its Table 8.
    driver.ok("exposure 376");
    driver.ok("gain 768");
    assert_eq!(driver.read([0x09, 0x2B, 0x2C]), [21, 0xB0, 0xE0]);
    assert_eq!(driver.call("gain 0"), UNSUPPORTED);

    driver.ok("context 0");
    driver.ok("binning 1 2");
    assert_eq!(driver.settled(), of(&Vec::from_iter(2..14), &[4, 5, 8, 9]));
    driver.ok("context 1");
    assert_eq!(driver.settled(), skipped);
}
