use mt9v_sensors::Sensor;
use mt9v_sensors::script::{ReadOptions, Script};

use crate::parse;

#[track_caller]
fn assert_refused(text: &str, line: Option<usize>, cause: &str) {
    let error = parse(Sensor::Mt9v034, text).unwrap_err();
    assert!(error.line == line && error.cause.contains(cause), "{error}");
}

#[test]
fn an_error_names_the_file_the_line_and_the_cause() {
    let error = parse(Sensor::Mt9v034, "REG=3, 1\n\nREG=4, 0x10000").unwrap_err();
    assert_eq!(error.to_string(), "test, line 3: \"0x10000\" is too wide for 16 bits");
}

#[test]
fn what_does_not_fit_is_refused_in_every_form() {
    assert_refused("0x03 1\n0x104 1", Some(2), "8 bits");
    assert_refused("{3, 1},\n{4, 1 << 16},", Some(2), "too wide");
    assert_refused(
        "{\"a\": [[1], \"]\"],\n\"register_parameter\": [[3, 1],\n\n[4, 70000]]}",
        Some(4),
        "too wide",
    );
    assert_refused("BITFIELD=0x0D, 0x0030, 4", Some(1), "too wide for the mask");
    assert_refused("REG=1, 0x03, 4", Some(1), "no page 1");
    assert_refused("mt9v-program 1\ndevice 0x90 narrow\n\nwrite 0x100 1", Some(4), "end at 0xFF");
}

#[test]
fn no_line_that_may_be_meant_for_the_sensor_is_dropped() {
    assert_refused("[A]\nREG=3, 1\nFIELD_WR=READ_MODE, 1", Some(3), "FIELD_WR");
    assert_refused("REGG=3, 1\nREG=4, 1", Some(1), "unknown command");
    assert_refused("[A]\nREG=3, 1\nREG 4, 1", Some(3), "not a command");
    assert_refused("0x03 48O\n0x04 640", Some(1), "not a number");
    assert_refused("Ox03 0x10\n0x04 640", Some(1), "not a number");
    assert_refused("0x03 480\n0x04", Some(2), "not an address and a value");
    assert_refused("0, 0x03, 480", Some(1), "three numbers");
    assert_refused("name,address,value\na,3,400\nTotal,3,400", Some(3), "totals");
    assert_refused(
        "#include \"a.h\"\n{3, 1},\n#ifdef WIDE\n{4, 1},\n#endif\n{5, 99},",
        Some(3),
        "condition",
    );
    assert_refused("x t[] = {\n{3, 1},\n{4, ", Some(3), "never closed");
    assert_refused("REG=3, 1\n/* REG=4, 1", Some(2), "never closed");
    assert_refused("POLL_REG=0x40, 0x00F0, ==3", Some(1), "no single value");
    assert_refused("", None, "sets no register");
    assert_refused("\u{89}PNG\n\0", Some(2), "not a text file");
}

#[test]
fn an_ambiguous_base_is_not_guessed() {
    assert_refused("35 0020", Some(1), "--radix");
    assert_refused("REG=3, 0100", Some(1), "--radix");
    assert_refused("{\"register_parameter\": [[\"0x03\", \"480\"]]}", Some(1), "--radix");
}

#[test]
fn a_missing_section_lists_those_there_are() {
    assert_refused(
        "[A]\nLOAD=C\n[B]\nSTATE=x",
        Some(2),
        "no section \"C\"; the file has \"A\", \"B\"",
    );
    assert_refused("[A]\nREG=3, 1\n[B]\nREG=3, 2", None, "--section; the file has \"A\", \"B\"");
    let mut options = ReadOptions::default();
    options.section = Some("A".to_owned());
    let error = Script::parse("test", "0x03 1", Sensor::Mt9v034, &options).unwrap_err();
    assert!(error.cause.ends_with("the file has no sections"));
}

#[test]
fn a_load_loop_is_named() {
    assert_refused("[A]\nLOAD=B\n[B]\nLOAD=a", Some(4), "\"A\" loads \"B\" loads \"A\"");
}

#[test]
fn limits_stop_expansion_and_size() {
    let doubling = |levels: usize, leaf: &str| {
        let level = |n| format!("[{n}]\nLOAD={0}\nLOAD={0}\n", n + 1);
        (0..levels).map(level).collect::<String>() + &format!("[{levels}]\n{leaf}\n")
    };
    let cause = |text: String| parse(Sensor::Mt9v034, &text).unwrap_err().cause;
    assert!(cause(doubling(40, "REG=3, 1")).contains("4000 steps"));
    assert!(cause(doubling(40, "STATE=x")).contains("200000 lines"));
    assert!(cause(doubling(100, "REG=3, 1")).contains("64 levels"));
    assert!(cause("0x03 1\n".repeat(4001)).contains("4000 steps"));
    assert!(cause("DELAY=40000\nDELAY=40000".to_owned()).contains("60 s"));
    assert!(cause("#define A A A\n{A, 1}".to_owned()).contains("500 tokens"));

    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len(1 << 32).unwrap();
    let error = Script::read(file.path(), Sensor::Mt9v034, &ReadOptions::default()).unwrap_err();
    assert!(error.cause.contains("8 MiB"));
}
