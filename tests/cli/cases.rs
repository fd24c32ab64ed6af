//! Small files that each stand for a kind of script or capture, with the answers of their README.

use mt9v_testkit::shared_data;
use serde_json::{Value, json};

use crate::scratch::{Run, Scratch};

/// `None` if the data is absent.
fn run(command: &str, name: &str, options: &str) -> Option<(Scratch, Run)> {
    let scratch = Scratch::new();
    scratch.write(name, std::fs::read(shared_data(&format!("cases/{name}"))?).unwrap());
    let run = scratch.mt9v(&format!("{command} {name} {options}"));
    Some((scratch, run))
}

fn write(register: u16, value: u16) -> Value {
    json!({ "op": "write", "register": register, "value": value })
}

fn steps(run: Run) -> Value {
    serde_json::from_str::<Value>(&run.ended(0).stdout).unwrap()["steps"].take()
}

#[test]
fn scripts_give_their_steps() {
    let [rows, columns] = [write(3, 300), write(4, 640)];
    let pairs =
        "calls.c flat-array.c three-members.c ifdef.c names.c python.py rom.v yaml.yml shell.sh";
    let flip = json!({ "op": "modify", "register": 13, "mask": 32, "value": 32 });
    let others = [
        ("two-value-columns.csv", json!([write(3, 256), columns])),
        ("device-column.csv", json!([write(3, 256), columns])),
        ("mask-column.csv", json!([flip, columns])),
        ("read-write-column.csv", json!([write(3, 256)])),
        ("member-order.c", json!([write(0x35, 32), write(0xAF, 3)])),
        ("calls-dropped.c", json!([rows, columns, write(0x0D, 0x330)])),
        ("delay-unit.c", json!([write(0x0C, 1), { "op": "delay", "microseconds": 800 }, columns])),
        ("bytewise.c", json!([rows, write(6, 0x40)])),
    ];
    for (name, expected) in
        pairs.split(' ').map(|name| (name, json!([rows, columns]))).chain(others)
    {
        let Some((_, run)) = run("script", name, "--sensor mt9v034 --json") else { return };
        assert_eq!(steps(run), expected, "{name}");
    }
}

#[test]
fn what_is_wrong_or_in_vain_is_named() {
    for (command, name, options, status, words) in [
        ("script", "mistyped-first-row.csv", "--sensor mt9v034", 2, "line 1:"),
        ("script", "stray-array.c", "--sensor mt9v034", 2, "line "),
        ("script", "analyser-table.csv", "--sensor mt9v034", 2, "decode --link i2c"),
        ("script", "byte-variable.ini", "--sensor mt9v138 --program", 0, "write-byte 0xC870 0x2C"),
        ("script", "script-resets.ini", "--sensor mt9v012 --window 64x16", 0, "line 2: this reset"),
        ("script", "auto-overrides.txt", "--sensor mt9v034", 0, "while automatic exposure is on"),
        ("script", "snapshot-bits.cfg", "--sensor mt9v034 --trigger snapshot", 0, "bits 2 and 9"),
        ("decode", "constant-pixels.csv", "--link parallel --engine rust", 0, "no data line moves"),
        ("decode", "dsview.dsl", "--link parallel", 2, "DSView, and export it as CSV"),
    ] {
        let Some((_, run)) = run(command, name, options) else { return };
        run.ended(status).says(words);
    }
}

#[test]
fn a_captured_bus_gives_a_script_that_reads_back() {
    let script_of = |name, sensor| {
        let (scratch, run) = run("decode", name, &format!("--link i2c --sensor {sensor}"))?;
        run.ended(0);
        Some(steps(scratch.mt9v(&format!("script out/captured.ini --sensor {sensor} --json"))))
    };
    for (name, columns) in [
        ("analyser-table.csv", 0x262),
        ("analyser-table-logic2.csv", 0x260),
        ("wire-name.csv", 0x260),
    ] {
        let Some(steps) = script_of(name, "mt9v034") else { return };
        assert_eq!(steps, json!([write(4, columns), write(3, 300)]), "{name}");
    }
    let has = |steps: Option<Value>, op| {
        steps.unwrap().as_array().unwrap().iter().any(|it| it["op"] == op)
    };
    assert!(has(script_of("byte-variable-capture.csv", "mt9v138"), "write-byte"));
    assert!(has(script_of("index-time.csv", "mt9v034"), "write"));
    assert!(!has(script_of("index-time.csv", "mt9v034"), "delay"));
}

#[test]
fn captures_give_their_frames() {
    let frame: Vec<_> =
        (0..32).map(|n| ((41 + 19 * (n % 8) + 29 * (n / 8)) % 200 + 24) as u8).collect();
    let clocked = "vcd-vhdl-values.vcd vcd-logic-type.vcd vcd-scope.vcd vcd-extras.vcd";
    for name in clocked.split(' ').chain(["split-bus.csv", "index-time.vcd"]) {
        let options = "--link parallel --raw --engine rust";
        let Some((scratch, run)) = run("decode", name, options) else { return };
        run.ended(0);
        assert_eq!(std::fs::read(scratch.path("out/frame0000.raw")).unwrap(), frame, "{name}");
        let report: Value = serde_json::from_str(&scratch.text("out/report.json")).unwrap();
        assert_eq!(report["timing"]["clock_hz"].is_null(), !clocked.contains(name), "{name}");
    }
    for name in ["first-sample.txt", "raw-dump.txt"] {
        let Some((_, run)) = run("decode", name, "--link bt656 --engine rust") else { return };
        run.ended(0).says("8x3");
    }
}

#[test]
fn a_program_is_printed_with_no_script_and_gives_itself() {
    let scratch = Scratch::new();
    let program = scratch.mt9v("script --program --sensor mt9v032 --window 64x48").ended(0).stdout;
    scratch.write("program.txt", &program);
    assert_eq!(scratch.mt9v("script program.txt --program --sensor mt9v032").stdout, program);
}
