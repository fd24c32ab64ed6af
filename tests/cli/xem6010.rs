//! `build` and `capture` for the XEM6010.

use std::fs;

use mt9v_testkit::shared_data;

use crate::scratch::{Run, Scratch};

/// Stands in for each of ISE's tools: it notes its name, and makes what the next step reads.
#[cfg(unix)]
const TOOL: &str = r#"#!/bin/sh
tool=${0##*/}
[ "$1" = -help ] && echo "Release 13.4 - xst" && exit
echo "ran $tool"
case $tool in
coregen)
    mkdir -p mig/user_design/rtl
    printf '   localparam %s = 2;\n' C3_CLKFBOUT_MULT C3_DIVCLK_DIVIDE C3_INCLK_PERIOD >mig/user_design/rtl/mig.v ;;
xst) grep -q okLibrary.v mt9v_xem6010.prj ;;
par) echo "$VERDICT" >mt9v_xem6010.par ;;
trce) echo "the worst path" >mt9v_xem6010.twr ;;
bitgen) echo bits >mt9v_xem6010.bit && cat mig.v ;;
esac
"#;

impl Scratch {
    /// Builds with stand-ins for ISE, whose router ends with `verdict`.
    #[cfg(unix)]
    fn build_with_ise(&self, front_panel: &str, verdict: &str) -> Run {
        use std::os::unix::fs::symlink;
        if !self.path("ise").exists() {
            // A child writes the script, so that no thread of ours holds it open while it is run.
            self.write("tool.txt", TOOL);
            self.tool("install", "-D tool.txt ise/tool").ended(0);
            for tool in ["coregen", "xst", "ngdbuild", "map", "par", "trce", "bitgen"] {
                symlink("tool", self.path("ise").join(tool)).unwrap();
            }
            fs::create_dir(self.path("the sdk")).unwrap();
            self.write("the sdk/okLibrary.v", "");
            self.write("the sdk/okWireIn.ngc", "");
        }
        let path = format!("{}:{}", self.path("ise").display(), std::env::var("PATH").unwrap());
        let mut command = self.command("mt9v", "build --board xem6010");
        Run::of(
            command.env("PATH", path).env("FRONTPANEL_HDL", front_panel).env("VERDICT", verdict),
        )
    }

    fn build_without_ise(&self, arguments: &str) -> Run {
        Run::of(self.command("mt9v", &format!("build --board xem6010 {arguments}")).env("PATH", ""))
    }

    /// A picture in which every pixel differs from its neighbours, and its 8-bit samples.
    fn noise(&self, name: &str, seed: u64) -> Vec<u8> {
        let mut random = fastrand::Rng::with_seed(seed);
        let samples: Vec<_> = (0..40 * 12).map(|_| random.u8(..)).collect();
        self.write(name, [b"P5 40 12 255\n", &samples[..]].concat());
        samples
    }

    fn captured(&self) -> Vec<Vec<u8>> {
        let report: serde_json::Value =
            serde_json::from_str(&self.text("out/report.json")).unwrap();
        let names = report["frames"]
            .as_array()
            .unwrap()
            .iter()
            .flat_map(|frame| frame["raw"].as_array().unwrap());
        names.map(|name| fs::read(self.path("out").join(name.as_str().unwrap())).unwrap()).collect()
    }
}

/// What a link returns for 8-bit samples.
fn returned(link: &str, samples: &[u8]) -> Vec<u8> {
    let widened = samples.iter().map(|&sample| u16::from(sample) << 2 | u16::from(sample) >> 6);
    match link {
        "parallel" => widened.flat_map(u16::to_le_bytes).collect(),
        "lvds10" => widened.flat_map(|sample| sample.max(4).to_le_bytes()).collect(),
        _ => samples.iter().map(|&sample| sample.max(4)).collect(),
    }
}

#[test]
fn without_ise_it_writes_the_project_and_says_what_is_left() {
    let scratch = Scratch::new();
    scratch.build_without_ise("--link stereo").ended(0).says("What is left to do");
    assert!(scratch.text("out/mt9v_xem6010.ucf").contains(r#"NET "serial_p" LOC = "D7""#));
    assert!(scratch.text("out/mt9v_xem6010.v").contains("ISERDES2"));
    assert!(!scratch.text("out/opal_kelly.v").contains("module okHost"));
    scratch.build_without_ise("--program").ended(2).says("--program needs a bitstream");
}

#[cfg(unix)]
#[test]
fn with_ise_it_leaves_a_bitstream_only_if_timing_is_met() {
    let scratch = Scratch::new();
    scratch.build_with_ise("nowhere", "").ended(2).says("set FRONTPANEL_HDL");
    scratch.build_with_ise("the sdk", "All constraints were met.").ended(0);
    assert_eq!(scratch.text("out/mt9v_xem6010.bit"), "bits\n");
    let ran = "ran coregen\nran xst\nran ngdbuild\nran map\nran par\nran trce\nran bitgen\n";
    assert!(scratch.text("out/ise.log").starts_with(ran));

    scratch.build_with_ise("the sdk", "1 constraint not met.").ended(1).says("timing is not met");
    assert!(scratch.text("out/ise.log").contains("the worst path"));
    assert!(!scratch.path("out/mt9v_xem6010.bit").exists());
}

/// The controller counts its refreshes in periods of the length that `mig.prj` states.
#[cfg(unix)]
#[test]
fn the_ddr2_runs_at_the_period_that_its_controller_was_made_for() {
    let scratch = Scratch::new();
    let run = scratch.build_with_ise("the sdk", "All constraints were met.").ended(0);
    run.says("warning: xst is version 13.4").says("14.7 or later");
    let number = |file: &str, after: &str| -> u32 {
        let text = scratch.text(file);
        text.split_once(after).unwrap().1.split([';', '<']).next().unwrap().parse().unwrap()
    };
    let [input, divide, multiply] = ["INCLK_PERIOD = ", "DIVCLK_DIVIDE = ", "CLKFBOUT_MULT = "]
        .map(|name| number("out/ise.log", name));
    // The PLL runs at twice the memory's rate.
    let period = 2 * input * divide / multiply;
    assert_eq!((input, period), (10_000, number("out/mig.prj", "<TimePeriod>")));
}

#[test]
fn pins_that_the_fpga_shares_are_not_simply_driven() {
    let scratch = Scratch::new();
    scratch.build_without_ise("").ended(0);
    let [top, cores, ucf] = ["mt9v_xem6010.v", "opal_kelly.v", "mt9v_xem6010.ucf"]
        .map(|name| scratch.text(&format!("out/{name}")));
    for (net, ball) in [("i2c_scl", "Y9"), ("i2c_sda", "AB9")] {
        assert!(top.contains(&format!("assign {net} = 1'bz;")));
        assert!(
            ucf.contains(&format!(r#""{net}" LOC = "{ball}" | IOSTANDARD = LVCMOS33 | PULLUP"#))
        );
    }
    assert_eq!(top.matches("inout wire mcb_upper_byte_data_strobe").count(), 2);
    let one_way = |line: &&str| line.contains("output") || line.contains("assign");
    assert_eq!(cores.lines().filter(one_way).find(|line| line.contains("data_strobe")), None);
}

#[test]
fn the_input_timing_follows_the_sample_edge() {
    let scratch = Scratch::new();
    for (options, edge) in [
        ("", "RISING"),
        ("--invert pixclk", "FALLING"),
        ("--sample-edge falling", "FALLING"),
        ("--invert pixclk --sample-edge rising", "RISING"),
    ] {
        scratch.build_without_ise(&format!("--link parallel {options}")).ended(0);
        let ucf = scratch.text("out/mt9v_xem6010.ucf");
        assert!(ucf.contains(&format!(r#"BEFORE "pixclk" {edge};"#)), "{options}");
        let is_inverted = scratch.text("out/mt9v_xem6010.v").contains("clock = ~buffered");
        assert_eq!(is_inverted, edge == "FALLING", "{options}");
    }
}

#[test]
fn a_pin_file_moves_the_pair_but_only_to_a_true_one() {
    let scratch = Scratch::new();
    scratch.write("crossed.csv", "format,1\nsignal,ball\nserial_p,W22\nserial_n,W20\n");
    scratch.build_without_ise("--pins crossed.csv").ended(0);
    assert!(scratch.text("out/mt9v_xem6010.ucf").contains(r#"NET "serial_p" LOC = "W20""#));
    scratch.write("apart.csv", "format,1\nsignal,ball\nserial_p,W20\nserial_n,V20\n");
    scratch.build_without_ise("--pins apart.csv").ended(2).says("apart.csv").says("V20");
    scratch.mt9v("capture --board xem6010 --simulate --pins apart.csv").ended(2).says("apart.csv");
}

#[test]
fn without_the_library_capture_says_so() {
    let scratch = Scratch::new();
    let mut command = scratch.command("mt9v", "capture --board xem6010");
    Run::of(command.env("FRONTPANEL_LIBRARY", "./lost.so"))
        .ended(2)
        .says("cannot load the FrontPanel library");
}

#[test]
fn a_real_image_comes_back_bit_for_bit() {
    let Some(path) = shared_data("images/euroc_cam0.png") else { return };
    let scratch = Scratch::new();
    let mut command =
        scratch.command("mt9v", "capture --board xem6010 --simulate --link lvds10 --raw --image");
    Run::of(command.arg(&path)).ended(0);
    assert!(scratch.captured() == [returned("lvds10", &image::open(path).unwrap().into_luma8())]);
}

#[test]
fn two_images_come_back_in_turn_on_the_other_inputs() {
    for (link, options) in [
        ("parallel", ""),
        ("stereo", "--swap-polarity"),
        ("lvds8", "--input deserializer"),
        ("lvds10", "--input forwarded"),
    ] {
        let scratch = Scratch::new();
        let wanted = [scratch.noise("a.pgm", 1), scratch.noise("b.pgm", 2)]
            .map(|samples| returned(link, &samples));
        let images = "--raw --image a.pgm --image b.pgm";
        scratch
            .mt9v(&format!("capture --board xem6010 --simulate --link {link} {options} {images}"))
            .ended(0);
        assert_eq!(scratch.captured(), wanted, "{link}");
    }
}

/// R0x72 bit 4 inverts the sensor's PIXCLK. Written at run time, it is unknown to the FPGA.
#[test]
fn only_the_edge_on_which_the_bus_is_steady_gives_the_image() {
    for (options, is_steady) in [
        ("--sample-edge falling", false),
        ("--write 0x72=0x10", false),
        ("--write 0x72=0x10 --sample-edge falling", true),
    ] {
        let scratch = Scratch::new();
        let wanted = returned("parallel", &scratch.noise("a.pgm", 1));
        let capture = "capture --board xem6010 --simulate --link parallel --raw --frames 2";
        let run = scratch.mt9v(&format!("{capture} --image a.pgm {options}"));
        let last = scratch.captured().pop().unwrap_or_else(|| panic!("{}", run.stderr));
        assert_eq!(last == wanted, is_steady, "{options}");
    }
}
