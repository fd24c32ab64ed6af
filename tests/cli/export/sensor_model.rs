//! `mt9v export sensor-model`: its images, and the test bench that comes with it.

use mt9v_sensors::Sensor;

use super::{LINT, export};
use crate::scratch::{Run, Scratch};

/// A folder with two images of 3x2: one of 8 bits, and one of 16.
fn with_images() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("a.pgm", "P2 3 2 255 0 1 64 128 200 255\n");
    scratch.write("b.pgm", "P2 3 2 65535 0 63 64 32768 65472 65535\n");
    scratch
}

/// Runs the command that the export's `.md` file gives for `simulator`.
fn bench(scratch: &Scratch, simulator: &str) -> Run {
    let sheet = scratch.text("out/mt9v_sensor_model.md");
    let command = sheet.lines().find(|line| line.starts_with(simulator)).unwrap();
    Run::of(scratch.command("sh", "-c").arg(command).current_dir(scratch.path("out")))
}

fn every_pair() -> impl Iterator<Item = String> {
    Sensor::ALL.iter().flat_map(|sensor| {
        let pair = move |link| format!("sensor-model --sensor {sensor} --link {link}");
        sensor.links().iter().map(pair)
    })
}

#[test]
fn it_has_the_pins_of_its_link_and_is_lint_clean() {
    let scratch = with_images();
    for (index, arguments) in every_pair().enumerate() {
        export(&scratch, &(arguments.clone() + [" --image a.pgm", ""][index % 2]));
        scratch.tool("verilator", &format!("{LINT} out/mt9v_sensor_model.v")).ended(0);
        let sheet = scratch.text("out/mt9v_sensor_model.md");
        let rows = sheet.split("## Ports").nth(1).unwrap().lines();
        let ports: Vec<_> =
            rows.filter_map(|row| row.strip_prefix("| `")?.split('`').next()).collect();
        let is_bus = arguments.ends_with("parallel") || arguments.ends_with("bt656");
        let own = if is_bus { "pixclk frame_valid line_valid dout" } else { "serial_clock serial" };
        let common = "sysclk reset_bar standby exposure scl sda sda_low led_out";
        assert_eq!(ports.join(" "), format!("{common} {own}"));
    }
}

#[test]
fn images_become_ten_bit_words_and_set_a_cameras_window() {
    let scratch = with_images();
    export(&scratch, "camera sensor-model --link stereo --image a.pgm --image b.pgm");
    assert_eq!(scratch.text("out/mt9v_sensor_model.mem"), "000\n004\n101\n202\n323\n3FF\n");
    assert_eq!(scratch.text("out/mt9v_sensor_model.slave.mem"), "000\n000\n001\n200\n3FF\n3FF\n");
    assert!(scratch.text("out/mt9v_camera.md").contains("| Frame size | 3x2 |"));
    let script = "read_verilog mt9v_sensor_model.v; synth_ecp5 -run :map_ram; check -assert";
    Run::of(scratch.command("yosys", "-q -p").arg(script).current_dir(scratch.path("out")))
        .ended(0);

    scratch.write("wide.pgm", [&b"P5 1504 2 255\n"[..], &[9; 3008]].concat());
    scratch.mt9v("export sensor-model --image wide.pgm").ended(0).says("scaled down to 752x1");
    scratch.mt9v("export sensor-model --image none.png").ended(2).says("none.png");
    let three = "export sensor-model --link stereo --image a.pgm --image b.pgm --image a.pgm";
    scratch.mt9v(three).ended(2).says("in pairs");
}

#[test]
fn an_mt9v138_has_the_colours_that_ffmpeg_makes() {
    let scratch = Scratch::new();
    let mut random = fastrand::Rng::with_seed(1);
    let pairs = (0..64).flat_map(|_| [(); 3].map(|()| random.u8(..)).repeat(2));
    scratch.write("c.ppm", b"P6 128 1 255\n".iter().copied().chain(pairs).collect::<Vec<_>>());
    export(&scratch, "sensor-model --sensor mt9v138 --link parallel --image c.ppm");
    scratch.tool("ffmpeg", "-i c.ppm -pix_fmt yuv444p -f rawvideo c.yuv").ended(0);
    let planes = std::fs::read(scratch.path("c.yuv")).unwrap();
    let text = scratch.text("out/mt9v_sensor_model.mem");
    let words: Vec<_> = text.lines().map(|line| u64::from_str_radix(line, 16).unwrap()).collect();
    assert_eq!(planes.len(), 3 * 128);
    for (at, wanted) in planes.into_iter().enumerate() {
        let got = (words[at % 128] >> (10 + 8 * (at / 128))) as u8;
        assert!(got.abs_diff(wanted) <= 1, "{got} is not {wanted}, at {at}");
    }
}

#[test]
fn the_bench_passes_in_both_simulators_and_fails_a_spoilt_model() {
    let scratch = with_images();
    for arguments in [
        "--sensor mt9v012 --link lvds10",
        "--link parallel",
        "--link stereo --image a.pgm --image b.pgm",
    ] {
        export(&scratch, &format!("sensor-model {arguments}"));
        bench(&scratch, "iverilog").ended(0).says("PASS");
    }
    bench(&scratch, "verilator").ended(0).says("PASS: 1026 values in 2 frames");

    let verilog = scratch.text("out/mt9v_sensor_model.v");
    scratch.write("out/mt9v_sensor_model.v", verilog.replace("model.slave.mem", "model.mem"));
    bench(&scratch, "iverilog").ended(1).says("FAIL: 64 in place of 4 at x 2, y 0");
}

#[test]
#[ignore = "it is long; `tests/run sensor-model` runs it"]
fn the_bench_of_every_sensor_and_link_passes() {
    let scratch = with_images();
    for arguments in every_pair() {
        for picture in ["", "--image a.pgm --image b.pgm"] {
            export(&scratch, &format!("{arguments} {picture}"));
            bench(&scratch, "iverilog").ended(0).says("PASS");
        }
        bench(&scratch, "verilator").ended(0).says("PASS");
    }
}
