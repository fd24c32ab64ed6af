//! `export --family`. `tests/checks/families.py` lints, simulates and builds these exports.

use mt9v_sensors::Sensor;

use super::export;
use crate::scratch::{Run, Scratch};

/// A file of the camera.
fn camera(arguments: &str, extension: &str) -> String {
    let scratch = Scratch::new();
    export(&scratch, &format!("camera {arguments}"));
    scratch.text(&format!("out/mt9v_camera.{extension}"))
}

#[track_caller]
fn assert_has(text: &str, lines: &[&str]) {
    for line in lines {
        assert!(text.contains(line), "no {line:?} in:\n{text}");
    }
}

fn ports(sheet: &str) -> Vec<&str> {
    let table = sheet.split_once("## Ports").unwrap().1.split("##").next().unwrap();
    table.lines().filter_map(|row| row.split('`').nth(1)).collect()
}

#[test]
fn the_pins_take_the_place_of_the_link_side_and_the_rest_stays() {
    let plain = camera("", "md");
    let joined = camera("--family xc7 --reference 125MHz --input forwarded", "md");
    let [plain, joined] = [&plain, &joined].map(|sheet| ports(sheet));
    let only = |these: &[&str], those: &[&str]| {
        these.iter().filter(|port| !those.contains(port)).copied().collect::<Vec<_>>().join(" ")
    };
    assert_eq!(
        only(&plain, &joined),
        "i2c_scl i2c_sda i2c_scl_low i2c_sda_low link_clock serial_data serial_valid link_locked"
    );
    assert_eq!(
        only(&joined, &plain),
        "sysclk shift_clock_p shift_clock_n serial_p serial_n reference_clock ready eye_trained \
         eye_width scl sda"
    );
}

#[test]
fn the_sheet_lists_the_pins_to_place_and_the_clocks_that_the_pll_makes() {
    assert_has(
        &camera("--family ecp5 --reference 25MHz --link stereo --trigger snapshot", "md"),
        &[
            "| `sysclk` | 26.852 MHz |",
            "| `serial_p` | SER_DATAOUT_P | The P side of a pair on the left or right",
            "| `scl` | SCLK.",
            "| `trigger_exposure` | EXPOSURE |",
            "| `sda` | inout | 1 |",
        ],
    );
}

/// The MT9V032's Table 14 gives 14 ns each way, and the MT9V138's Table 29 gives 8.
#[test]
fn the_constraints_have_the_datasheets_set_up_and_hold_times() {
    let bus = "--reference 50MHz --sensor mt9v032 --link parallel --sensor-mhz 25";
    assert_has(
        &camera(&format!("--family xc7 {bus} --sample-edge falling"), "xdc"),
        &[
            "create_clock -name reference_clock -period 20.000 [get_ports {reference_clock}]",
            "create_clock -name pixclk -period 40.000 [get_ports {pixclk}]",
            "set_input_delay -clock pixclk -clock_fall -min 14.000 [get_ports {dout[9]}]",
            "set_input_delay -clock pixclk -clock_fall -max 26.000 [get_ports {line_valid}]",
            "[get_cells -hierarchical metastable_reg*] 4.0",
        ],
    );
    assert_has(
        &camera(&format!("--family xc6s {bus}"), "ucf"),
        &[
            "\"dout<0>\" OFFSET = IN 14.000 ns VALID 28.000 ns BEFORE \"pixclk\" RISING",
            "WRITE_FIRST",
        ],
    );
    let lpf = camera("--family ecp5 --reference 25MHz --link bt656", "lpf");
    assert_has(&lpf, &["PORT \"dout[2]\" 8.000 NS HOLD 8.000 NS CLKPORT \"pixclk\""]);
    assert!(!lpf.contains("pair") && !lpf.contains('{'), "{lpf}");
}

#[test]
fn every_core_of_a_family_compiles_together_and_has_the_same_bytes_alone() {
    let scratch = Scratch::new();
    let modules = export(&scratch, "--all --family gowin --reference 27MHz");
    assert!(modules.contains(&"mt9v_front_end".to_owned()));
    let sources = super::sources(&modules);
    let all = scratch.tool("iverilog", &format!("-g2005 -t null out/mt9v_gowin_cells.v {sources}"));
    assert_eq!(all.ended(0).stderr, "");
    assert_has(&scratch.text("out/mt9v_lvds_rx.md"), &["| `serial_data` | in | 8 |"]);

    export(&scratch, "camera --family gowin --reference 27MHz --out alone");
    for file in ["mt9v_camera.v", "mt9v_camera.sdc", "mt9v_gowin_cells.v"] {
        assert_eq!(scratch.text(&format!("alone/{file}")), scratch.text(&format!("out/{file}")));
    }
    let lint = "--cores-root alone run --target lint mt9v:cores:mt9v_camera";
    scratch.tool("fusesoc", lint).ended(0);
}

#[test]
fn synthesis_sees_the_vendor_s_cells_even_if_it_is_given_our_models() {
    let scratch = Scratch::new();
    export(&scratch, "front-end --family ecp5 --reference 25MHz");
    let script = "read_verilog out/mt9v_ecp5_cells.v out/mt9v_front_end.v; synth_ecp5 -run :coarse \
                  -top mt9v_front_end; flatten; select -assert-count 3 t:EHXPLLL t:DELAYF t:IDDRX2F";
    Run::of(scratch.command("yosys", "-q -p").arg(script)).ended(0);
}

/// R0xB2 bit 4 powers SHFT_CLKOUT down (MT9V034 Table 13).
#[test]
fn a_forwarded_input_has_the_program_turn_the_clock_on_whatever_the_script_does() {
    let scratch = Scratch::new();
    scratch.write("defaults.txt", "0xB2 0x0010\n");
    for (input, last) in [("trained", "0x0010"), ("forwarded", "0x0000")] {
        export(&scratch, &format!("i2c-sequencer --script defaults.txt --input {input}"));
        let program = scratch.text("out/mt9v_i2c_sequencer.hex");
        let write = program.lines().rfind(|line| line.contains("write 0xB2"));
        assert!(write.unwrap().contains(&format!("0xB2 {last}")), "{program}");
    }
}

#[test]
fn what_a_family_cannot_do_is_refused_with_what_would_work() {
    let scratch = Scratch::new();
    for (arguments, cause) in [
        ("camera --family ecp5", "--reference"),
        ("camera --reference 25MHz", "--family"),
        ("front-end", "it needs --family and --reference"),
        ("camera --family max10 --reference 50MHz", "ecp5, xc6s, xc7, gowin, ice40"),
        ("camera --family xc6s --reference 12MHz", "must be from 19 MHz to 450 MHz"),
        ("camera --family ice40 --reference 12MHz", "--input deserializer, or --link parallel"),
        (
            "camera --family xc6s --reference 19.2MHz --sensor mt9v012 --link lvds10 --sensor-mhz 27",
            "the nearest is 26.4000 MHz",
        ),
        ("camera --family xc7 --reference 50MHz --input oversampled", "ends at 162 Mb/s"),
        ("camera --sensor mt9v012 --link lvds10 --input forwarded", "SHFT_CLKOUT"),
        ("eye-trainer --taps 300", "taps is 300"),
    ] {
        scratch.mt9v(&format!("export {arguments}")).ended(2).says(cause);
        assert!(!scratch.path("out").exists(), "{arguments}");
    }
}

#[test]
fn what_is_unwise_or_idle_gets_a_warning() {
    let ecp5 = "--family ecp5 --reference 25MHz";
    for (arguments, warning) in [
        (format!("front-end {ecp5} --link stereo --input forwarded"), "rated for 400 MHz"),
        ("camera --family ice40 --reference 13MHz --link bt656".into(), "the sensor needs 27 MHz"),
        (format!("async-fifo {ecp5}"), "--family puts pins only into"),
        (format!("front-end {ecp5} --chunk 8"), "--chunk changes nothing"),
        ("eye-trainer --chunk 1".into(), "it is made for 2"),
    ] {
        Scratch::new().mt9v(&format!("export {arguments}")).ended(0).says(warning);
    }
}

/// 19.2 MHz times 33, over 4, is the nearest that a Spartan-6 comes to 162 MHz.
#[test]
fn a_sensor_is_set_up_for_another_clock_if_the_pll_cannot_make_its_usual_one() {
    let scratch = Scratch::new();
    let arguments = "--family xc6s --reference 19.2MHz --sensor mt9v012 --link lvds10";
    scratch.mt9v(&format!("export camera {arguments}")).ended(0).says("it gets 26.400 MHz");
    assert_has(&scratch.text("out/mt9v_camera.md"), &["| `sysclk` | 158.4 MHz |"]);
}

#[test]
fn an_ice40_takes_every_sensor_s_bus() {
    for sensor in Sensor::ALL {
        let target = "--family ice40 --reference 12MHz --link parallel";
        assert_has(
            &camera(&format!("{target} --sensor {sensor}"), "pcf"),
            &["set_frequency pixclk"],
        );
    }
}
