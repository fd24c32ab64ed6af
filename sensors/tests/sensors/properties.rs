use mt9v_sensors::program::Program;
use mt9v_sensors::{Exposure, Factor, Link, Scan, Sensor, Settings, Setup, Size, Window, text};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};

use crate::{pairs, parse};

const PIECES: &[&str] = &[
    "REG=",
    "BITFIELD=",
    "BITSET=",
    "POLL_REG=",
    "REG_BURST=",
    "DELAY=",
    "LOAD=",
    "TIMEOUT=",
    "[A]",
    "[",
    "]",
    "[register parameter]",
    "{",
    "}",
    "{\"register_parameter\":[",
    "\"",
    "0x",
    "0x0D",
    "0xFFFF",
    "0",
    "7",
    "010",
    "99999999999999999999",
    "1e400",
    "A",
    "é",
    ",",
    ",",
    ";",
    " ",
    "\t",
    "\n",
    "\n",
    "==",
    "<=",
    "<<",
    "(",
    ")",
    "~",
    "/",
    "-",
    "/*",
    "*/",
    "//",
    "#",
    "#if 0",
    "#else",
    "#endif",
    "#define A ",
    "address,value\n",
    "=",
    "mt9v-program 1\ndevice 0x90 narrow\n",
    "write ",
    "write-byte ",
    "delay ",
    "\\",
];

fn pair() -> impl Strategy<Value = (Sensor, Link)> {
    select(pairs().collect::<Vec<_>>())
}

/// Reads, runs and explains `text`, if it can be read.
fn exercise(sensor: Sensor, link: Link, text: &str) -> Option<Setup> {
    let script = parse(sensor, text).ok()?;
    assert!(script.steps().iter().all(|step| !step.explain(sensor).is_empty()));
    let setup = Setup::new(sensor, link, &Settings::default(), Some(&script)).ok()?;
    let timing = setup.output().timing;
    assert!(timing.frame_rate().is_finite() && timing.frame_time() >= timing.row_time());
    Some(setup)
}

fn number() -> impl Strategy<Value = u32> {
    prop_oneof![4 => 0..100u32, 2 => 0..800u32, 1 => any::<u32>(), 1 => Just(u32::MAX)]
}

proptest! {
    #![proptest_config(Config { cases: 2000, rng_seed: RngSeed::Fixed(1324), failure_persistence: None, ..Config::default() })]

    #[test]
    fn no_bytes_cause_a_panic((sensor, link) in pair(), bytes in prop::collection::vec(any::<u8>(), 0..200)) {
        exercise(sensor, link, &text::decode(&bytes));
    }

    #[test]
    fn no_mix_of_the_forms_causes_a_panic((sensor, link) in pair(), pieces in prop::collection::vec(select(PIECES), 0..24)) {
        exercise(sensor, link, &pieces.concat());
    }

    #[test]
    fn any_writes_give_the_same_program_in_every_form_and_it_reads_back(
        (sensor, link) in pair(),
        writes in prop::collection::vec((any::<prop::sample::Index>(), prop_oneof![0..8u16, any::<u16>()]), 1..12),
    ) {
        let is_whole = |address| mt9v_sensors::Part::from(sensor).bytewise_register() != Some(address);
        let registers = &sensor.registers()[1..sensor.registers().len() - 1];
        let registers: Vec<_> = registers.iter().filter(|register| is_whole(register.address)).collect();
        let print = |form: fn(u16, u16) -> String| {
            writes.iter().map(|(index, value)| form(index.get(&registers).address, *value)).collect::<String>()
        };
        let forms = [
            print(|register, value| format!("REG = {register}, {value}\n")),
            print(|register, value| format!("{register:#x};{value:#X}\n")),
            print(|register, value| format!("{{{register}, {value:#x}}},\n")),
            format!("{{\"register_parameter\": [{}]}}", print(|register, value| format!("[\"{register:#x}\", {value}],\n"))),
        ];
        let programs = forms.map(|text| exercise(sensor, link, &text).unwrap().program().clone());
        prop_assert!(programs.iter().all(|program| *program == programs[0]));
        prop_assert_eq!(&programs[0].to_string().parse::<Program>()?, &programs[0]);
        let script = parse(sensor, &programs[0].to_string())?;
        prop_assert!(script.steps().iter().map(|step| &step.action).eq(programs[0].steps().iter().map(|step| step.action())));
    }

    #[test]
    fn settings_are_refused_or_give_what_they_ask_for(
        (sensor, link) in pair(),
        [x, y, width, height] in [number(), number(), number(), number()],
        [columns, rows, exposure] in [(); 3].map(|()| prop::option::weighted(0.3, number())),
        binning in select(Factor::ALL),
    ) {
        let mut settings = Settings::default();
        let context = &mut settings.context;
        context.window = Some(Window { x, y, size: Size::new(width, height) });
        (context.horizontal_blanking, context.vertical_blanking) = (columns, rows);
        (context.column_binning, context.exposure) = (binning, exposure.map(Exposure::Rows));
        if let Ok(setup) = Setup::new(sensor, link, &settings, None) {
            let output = setup.output();
            prop_assert_eq!((output.size, output.scan), (Size::new(width / binning.get(), height), Scan::Progressive));
            prop_assert_eq!(Some(output.window), settings.context.window);
            let nothing = parse(sensor, "DELAY=0")?;
            let with_script = Setup::new(sensor, link, &settings, Some(&nothing))?;
            prop_assert_eq!(with_script.warnings(), setup.warnings());
        }
    }
}
