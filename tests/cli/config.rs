//! `--config`: a set-up file does what its flags do.

use std::fs;

use crate::scratch::Scratch;

const RIG: &str = r#"# The camera on the mast.
format = 1
link = "parallel"
window = "64x16"
gain = 1.5
address = 0x98
hdr = true
color = false
invert = ["fv", "lv"]
script = "scripts/exposure.txt"
board = "ulx3s"
port = "/dev/ttyUSB7"
frames = 3

[sim]
frames = 2
"#;

const AS_FLAGS: &str = "--link parallel --window 64x16 --gain 1.5 --address 152 --hdr \
    --invert fv,lv --script rig/scripts/exposure.txt";

fn with_rig() -> Scratch {
    let scratch = Scratch::new();
    fs::create_dir_all(scratch.path("rig/scripts")).unwrap();
    scratch.write("rig/scripts/exposure.txt", "0x0B 0x0010\n");
    scratch.write("rig/rig.toml", RIG);
    scratch
}

fn printed(scratch: &Scratch, arguments: &str) -> String {
    scratch.mt9v(&format!("{arguments} --print-config")).ended(0).stdout
}

#[test]
fn a_file_however_it_was_saved_makes_what_its_flags_make() {
    let scratch = with_rig();
    let export = |options: &str| {
        let run = scratch.mt9v(&format!("export i2c-sequencer {options}")).ended(0);
        (scratch.text("out/mt9v_i2c_sequencer.v"), run.stderr)
    };
    let expected = export(AS_FLAGS);
    assert_ne!(export("").0, expected.0);
    let windows = format!("\u{FEFF}{}", RIG.replace('\n', "\r\n"));
    let wide = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [RIG.into(), windows.into_bytes(), wide] {
        scratch.write("rig/rig.toml", bytes);
        assert_eq!(export("--config rig/rig.toml"), expected);
    }
}

#[test]
fn a_flag_overrides_the_file_and_a_command_s_table_overrides_the_top() {
    let scratch = with_rig();
    for (arguments, has, lacks) in [
        ("sim", "frames = 2", "board"),
        ("capture", "frames = 3", "frames = 2"),
        ("build", "board = \"ulx3s\"", "frames"),
        ("sim --frames 7", "frames = 7", "frames = 2"),
        ("sim --invert pixclk", "invert = [\"pixclk\"]", "fv"),
        ("sim --colour", "colour = true", "false"),
        ("sim --unset hdr", "gain = 1.5", "hdr"),
        ("capture --simulate", "simulate = true", "port"),
        ("doctor", "format = 1", "link"),
    ] {
        let text = printed(&scratch, &format!("{arguments} --config rig/rig.toml"));
        assert!(
            text.lines().any(|line| line == has) && !text.contains(lacks),
            "{arguments}:\n{text}"
        );
    }
}

#[test]
fn a_setting_that_is_on_or_off_takes_true_and_false() {
    let scratch = Scratch::new();
    scratch.write("a.toml", "format = 1\nrow-noise = false");
    assert!(printed(&scratch, "sim --config a.toml").contains("row-noise = "));
}

#[test]
fn what_a_command_prints_reads_back_from_any_folder() {
    let scratch = with_rig();
    let sim = format!("sim {AS_FLAGS} --skew -2,1 --image a\"b.png --image 1.50 --exposure 800µs");
    let decode = "decode --link parallel --phase -1 --size 8x2 --size 8x3 --map fv=!A --raw";
    for arguments in [&sim, decode, "export --all --name 007 --clock 1e8"] {
        let text = printed(&scratch, arguments);
        assert_eq!(text.lines().count(), 1 + distinct_flags(arguments), "{text}");
        scratch.write("rig/scripts/again.toml", &text);
        let command = arguments.split(' ').next().unwrap();
        assert_eq!(printed(&scratch, &format!("{command} --config rig/scripts/again.toml")), text);
    }
    assert!(!scratch.path("out").exists());
}

fn distinct_flags(arguments: &str) -> usize {
    let flags = arguments.split(' ').filter(|word| word.starts_with("--"));
    flags.collect::<std::collections::HashSet<_>>().len()
}

#[test]
fn a_mistake_is_refused_with_its_line() {
    let scratch = Scratch::new();
    for (text, message) in [
        ("format = 1\n\nwindwo = '8x2'", "line 3: unknown key `windwo`; the nearest is `window`"),
        ("format = 1\ntest_pattern = 5", "the nearest is `test-pattern`"),
        ("format = 1\nconfig = 'other.toml'", "line 2: unknown key `config`"),
        ("format = 1\n[export]\nvcd = 'a.vcd'", "line 3: unknown key `vcd`"),
        ("format = 1\n[camera]\ngain = 2", "line 2: [camera] is no command"),
        ("format = 1\nlink = 'lvds9'", "line 2: invalid value 'lvds9'"),
        ("format = 1\ninvert = [\n'fv',\n'dv']", "line 4: invalid value 'dv'"),
        ("format = 1\nhblank = -5", "line 2: invalid value '-5'"),
        ("format = 1\nscript = ''", "line 2: a value is required"),
        ("format = 1\nhdr = 'yes'", "line 2: `hdr` is true or false"),
        ("format = 1\ngain = [1, 2]", "line 2: `gain` takes a number, or text"),
        ("format = 1\nwindow = 640x480", "line 2: "),
        ("format = 1\nbin = 2\nskip = 4", "line 3: `skip` cannot go with `bin` of line 2"),
        ("format = 1\nport = 'a'\nsimulate = true", "line 3: `simulate` cannot go with `port`"),
        ("\nformat = 2", "line 2: this mt9v reads only `format = 1`"),
        ("gain = 2", "needs the line `format = 1`"),
    ] {
        scratch.write("a.toml", text);
        scratch
            .mt9v("capture --config a.toml --print-config")
            .ended(2)
            .says("a.toml")
            .says(message);
    }
    scratch.mt9v("sim --config absent.toml").ended(2).says("cannot read the set-up file");
    scratch.write("a.toml", "format = 1");
    scratch.mt9v("sim --config a.toml --unset hrd").ended(2).says("the nearest is `hdr`");
    scratch.mt9v("build --config a.toml").ended(2).says("--board");
}
