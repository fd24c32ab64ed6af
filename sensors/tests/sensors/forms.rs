use mt9v_sensors::Sensor;
use mt9v_sensors::script::{Form, Radix, ReadOptions, Script};

use crate::parse;

const VGA: [&str; 3] = ["write 0x03 0x0190", "write 0x04 0x0280", "write 0x0D 0x0320"];

const SAMPLES: [(Form, &str); 6] = [
    (
        Form::ArducamCfg,
        "[board parameter]\nVRCMD = 0xD7, 1\n[register parameter]\nREG = 0x03, 400\nREG = 0x04, 640\nREG = 0x0D, 0x320\n[register parameter][dev2]\nREG = 0x03, 1\n",
    ),
    (
        Form::DevWare,
        "[Size]\nREG=0x03, 400 // café\nREG=0, 0x04, 640\n[Demo]\nLOAD=Size\nSTATE=Master Clock, 27\nREG=0x0D, 0x0320 ; 1 flip\n",
    ),
    (
        Form::Json,
        "{ \"register_parameter\": [\n[\"0x0003\", \"0x0190\"],\n[\"0x0004\", 640],\n[\"0x000d\", \"0x0320\"],\n] }\n",
    ),
    (
        Form::CTable,
        "#define MODE 0x0D\nstruct reg { int a, v; };\nconst struct reg vga[] = {\n{0x03, 400}, /* rows */\n#if 0\n{0x04, 1},\n#else\n{4, 0x280u},\n#endif\n{MODE, 0x300 | (1 << 5)},\n{0xFF, 0xFFFF}\n};\n",
    ),
    (Form::Columns, "address,value\n0x03,400\n0x04,0x0280\n0x0D,0x0320\n"),
    (Form::Columns, "0x03 400\n0x04 0x0280\n0x0D 0x0320\n"),
];

fn steps(script: &Script) -> Vec<String> {
    script.steps().iter().map(|step| step.action.to_string()).collect()
}

fn steps_of(text: &str) -> Vec<String> {
    steps(&parse(Sensor::Mt9v034, text).unwrap_or_else(|error| panic!("{error} in\n{text}")))
}

fn with_options(text: &str, section: Option<&str>, radix: Option<Radix>) -> Vec<String> {
    let mut options = ReadOptions::default();
    (options.section, options.radix) = (section.map(str::to_owned), radix);
    steps(&Script::parse("test", text, Sensor::Mt9v034, &options).unwrap())
}

#[test]
fn each_form_is_told_by_its_content() {
    for (form, text) in SAMPLES {
        let script = parse(Sensor::Mt9v034, text).unwrap();
        assert_eq!((script.form(), steps(&script)), (form, VGA.map(String::from).to_vec()));
    }
}

#[test]
fn the_way_a_file_was_saved_changes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("script");
    for (form, text) in SAMPLES {
        let utf16 = |mark: &str, bytes: fn(u16) -> [u8; 2]| {
            format!("{mark}{text}").encode_utf16().flat_map(bytes).collect()
        };
        let mut files: Vec<Vec<u8>> = vec![
            format!("\u{FEFF}{text}").into(),
            utf16("\u{FEFF}", u16::to_le_bytes),
            utf16("\u{FEFF}", u16::to_be_bytes),
            utf16("", u16::to_le_bytes),
            text.chars().map(|c| c as u8).collect(),
            text.replace('\n', "\r\n").into(),
            text.replace('\n', "\r").into(),
            text.replace('\n', " \n\n// remark {1, 2}\n").into(),
            text.replace(", ", ",\t").into(),
            format!("```\n{text}```\n").into(),
        ];
        if form != Form::CTable {
            files.extend([text.to_uppercase().into(), text.to_lowercase().into()]);
        }
        if form != Form::Json {
            files.push(format!("MT9V034 set-up, version 2\n\n; REG = 1, 2\n{text}").into());
        }
        if !matches!(form, Form::Json | Form::CTable) {
            files.extend(
                [';', '\t'].map(|separator| text.replace(',', &separator.to_string()).into()),
            );
        }
        for bytes in files {
            std::fs::write(&path, &bytes).unwrap();
            let script = Script::read(&path, Sensor::Mt9v034, &ReadOptions::default());
            assert_eq!(
                script.map(|script| steps(&script)),
                Ok(VGA.map(String::from).to_vec()),
                "{}",
                bytes.escape_ascii()
            );
        }
    }
}

#[test]
fn tables_come_in_many_layouts() {
    for text in [
        "Register settings for December\nValue;Name;Address\n400;rows;3\n;;\n0x280;\"a; b\";4\n0x320;;0x0D\n",
        "name;address;value\n;0x03;400\n; a comment\n;0x04;640\nmode;0x0D;800\n",
        "Address (hex)\tValue (hex)\n3\t190\n4\t280\nD\t320\n",
        "Address (hex);Value (hex)\n3;190\n4;280\nD;320\n",
        "03 0190 rows\n04 0280 # columns\n0D 0320\n",
        "R0x03 = 400\nR0x04 = 280h\nR0x0D: 16'h0320 ; 800\n",
        "| reg | data |\n|---|---|\n| 0x03 | 400 |\n| 0x04 | 640 |\n| 0x0D | 800 |\n",
        "sep=,\naddr,val\n3,400.0\naddr,val\n\"4\",\"640\"\n13,800\n",
        "{0x03, 400}, {0x04, 640},\n{0x0D, 0b1100100000},",
    ] {
        assert_eq!(steps_of(text), VGA, "{text}");
    }
}

#[test]
fn a_bitfields_value_counts_from_the_masks_lowest_bit() {
    assert_eq!(
        steps_of(
            "BITFIELD=0x0D, 0x0030, 1\nBITSET=0x0D, 0x0C\nBITCLR=0x07, 0x0200\nDELAY=0x10\nDELAY=0.5\nREG_BURST=0x03, 1, 2"
        ),
        [
            "modify 0x0D 0x0010 mask 0x0030",
            "modify 0x0D 0x000C mask 0x000C",
            "modify 0x07 0x0000 mask 0x0200",
            "delay 16 ms",
            "delay 500 us",
            "write 0x03 0x0001",
            "write 0x04 0x0002",
        ]
    );
}

#[test]
fn a_poll_ends_when_its_condition_no_longer_holds() {
    for (condition, ends_on) in [
        ("0x8000, ==1", "0x0000 mask 0x8000"),
        ("0x8000, ==0", "0x8000 mask 0x8000"),
        ("0x8000, ==0x8000", "0x0000 mask 0x8000"),
        ("0x00F0, !=3", "0x0030 mask 0x00F0"),
        ("0x00F0, >0", "0x0000 mask 0x00F0"),
        ("0x00F0, <15", "0x00F0 mask 0x00F0"),
    ] {
        let text = format!("POLL_REG=0x40, {condition}, DELAY=10, TIMEOUT=20");
        assert_eq!(steps_of(&text), [format!("poll 0x40 {ends_on} within 200 ms")]);
    }
}

#[test]
fn a_section_is_chosen_by_name() {
    assert_eq!(with_options(SAMPLES[1].1, Some("size"), None), VGA[..2]);
    let usb2 = with_options(SAMPLES[0].1, Some("[register parameter][dev2]"), None);
    assert_eq!(usb2[..], [VGA[0], VGA[1], VGA[2], "write 0x03 0x0001"]);
    let tables = "u16 a[][2] = {{3, 1}};\nu16 b[2][2] = {{3, 400}, {REG_DELAY, 5}};";
    assert_eq!(with_options(tables, Some("b"), None), [VGA[0], "delay 5 ms"]);
}

#[test]
fn a_given_radix_settles_bare_numbers() {
    assert_eq!(with_options("35 0020", None, Some(Radix::Hex)), ["write 0x35 0x0020"]);
    assert_eq!(with_options("35 0020", None, Some(Radix::Decimal)), ["write 0x23 0x0014"]);
}

#[test]
fn a_firmware_variable_is_reached_by_page_and_offset_or_through_the_data_registers() {
    use mt9v_sensors::{Link, Sensor::Mt9v138, Standard};
    let text = "VAR = 18, 0x70, 0x1234\nVAR8 = 18, 0x71, 5\nPOLL_VAR8 = 18, 0x70, 0x01, ==1";
    let script = crate::parse(Mt9v138, text).unwrap();
    let steps: Vec<_> = script.steps().iter().map(|step| step.action.to_string()).collect();
    assert_eq!(steps[..2], ["write 0xC870 0x1234", "write-byte 0xC871 0x05"]);
    assert!(steps[2].starts_with("poll 0xC870 0x0000 mask 0x0100"), "{steps:?}");
    assert!(crate::parse(Mt9v138, "VAR = 32, 0, 1").unwrap_err().cause.contains("below 32"));

    let standard = |text| crate::with_script(Mt9v138, Link::Bt656, text).output().standard;
    assert_eq!(standard("0x098E 0x7C00\n0x0990 0x0100\n0x0040 0x8603"), Some(Standard::Pal));
    let patch = "0xFC00 0\n0x098A 0x7C00\n0x0990 0x0100\n0x0040 0x8603";
    assert_eq!(standard(patch), Some(Standard::Ntsc));
}
