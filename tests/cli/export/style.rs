//! Every export reads as Verilog that was written by hand.

use mt9v_sensors::Sensor;

use super::export;
use crate::scratch::{Run, Scratch};

/// The name and text of each core, and of the camera of each sensor and link.
fn every_export() -> Vec<(String, String)> {
    let pairs = Sensor::ALL.iter().flat_map(|sensor| {
        sensor.links().iter().map(move |link| format!("camera --sensor {sensor} --link {link}"))
    });
    let others = ["--all", "camera --link parallel --trigger slave", "camera --deserialized"];
    let scratch = Scratch::new();
    let mut files = Vec::new();
    for arguments in others.map(String::from).into_iter().chain(pairs) {
        for module in export(&scratch, &arguments) {
            files.push((module.clone(), scratch.text(&format!("out/{module}.v"))));
        }
    }
    files
}

fn code(line: &str) -> &str {
    line.split("//").next().unwrap().trim()
}

#[test]
fn lines_are_short_and_plain_and_have_nothing_of_rust() {
    for (module, text) in every_export() {
        for line in text.lines() {
            assert!(line.len() <= 120 && line.is_ascii(), "{module}: {line}");
            assert_eq!(line, line.trim_end(), "{module}");
            for rust in ["```", "[`", "](", "::", ".rs`", "rust-hdl", "Rust"] {
                assert!(!line.contains(rust), "{module}: {line}");
            }
        }
    }
}

#[test]
fn every_module_has_a_contract_and_is_named_by_its_type() {
    for (top, text) in every_export() {
        let lines: Vec<_> = text.lines().collect();
        for pair in lines.windows(2).filter(|pair| pair[1].starts_with("module ")) {
            assert!(pair[0].starts_with("// "), "{}", pair[1]);
            let name = pair[1].split(' ').nth(1).unwrap();
            let kind = name.strip_prefix(&format!("{top}__"));
            assert!(name == top || kind.is_some_and(|kind| !kind.contains("__")), "{name}");
            let has_synchronizer = pair[0].contains("`metastable`");
            assert_eq!(name.contains("__synchronizer"), has_synchronizer, "{name}");
        }
    }
}

/// The one way to lose a kernel's comments is for the derive to miscount its statements.
#[test]
fn the_comments_of_the_source_are_in_the_verilog() {
    let words =
        |text: &str| text.replace("//", " ").split_whitespace().collect::<Vec<_>>().join(" ");
    let all: String = every_export().iter().map(|(_, text)| words(text)).collect();
    let sources =
        Scratch::new().tool("find", concat!(env!("CARGO_MANIFEST_DIR"), "/hdl/src -name *.rs"));
    let mut kernels = 0;
    for path in sources.ended(0).stdout.lines() {
        let source = std::fs::read_to_string(path).unwrap();
        let head = source.lines().next().unwrap().trim_start_matches("//!");
        let Some((_, kernel)) = source.split_once("\n    #[hdl_gen]\n") else { continue };
        let comments = kernel.lines().filter_map(|line| line.trim().strip_prefix("// "));
        let comments: Vec<_> = comments.map(words).collect();
        if all.contains(&words(head)) && !comments.is_empty() {
            assert!(comments.iter().any(|comment| all.contains(comment)), "{path}");
            kernels += 1;
        }
    }
    assert!(kernels >= 20, "{kernels}");
    assert!(all.contains("reg has_word; The memory has a word for the output register."));
    assert!(all.contains("sig_out _________/------- at the second or third rising edge"));
}

#[test]
fn a_match_is_a_case_with_named_states() {
    for (module, text) in every_export() {
        for statement in text.lines().map(code).collect::<String>().split(';') {
            assert!(statement.matches('?').count() <= 1, "{module}: {statement}");
        }
        for (register, prefix) in [("phase", "PHASE_"), ("place", "PLACE_"), ("op", "OP_")] {
            for case in text.split(&format!("case ({register})\n")).skip(1) {
                assert!(case.trim_start().starts_with(prefix), "{module}: {register}");
            }
        }
        if module == "mt9v_trigger" {
            assert!(text.contains("STEP_IDLE: step_ends = 1'b1;"));
        }
    }
}

/// yosys is the judge. A camera is made of the other cores, and ties off some of their inputs.
#[test]
fn no_register_has_top_bits_that_synthesis_drops() {
    let scratch = Scratch::new();
    for module in export(&scratch, "--all").into_iter().filter(|name| !name.contains("camera")) {
        let script = format!(
            "read_verilog out/{module}.v; hierarchy -top {module}; proc; \
             tee -q -o declared dump t:$dff %x:+[Q] t:$dff %d; flatten; opt -full; wreduce; \
             simplemap; opt -full; opt_clean; write_json gates.json"
        );
        Run::of(scratch.command("yosys", "-q -p").arg(script)).ended(0);
        let declared = scratch.text("declared");
        let is_register = |path: &str| {
            let name = format!(" \\{}", path.rsplit('.').next().unwrap());
            declared.lines().any(|line| line.ends_with(&name))
        };
        let gates: serde_json::Value = serde_json::from_str(&scratch.text("gates.json")).unwrap();
        let top = &gates["modules"][&module];
        let cells = top["cells"].as_object().unwrap().values();
        let stored: Vec<_> =
            cells.filter_map(|cell| cell["connections"].get("Q")?.get(0)).collect();
        let mut spare = Vec::new();
        for (path, net) in top["netnames"].as_object().unwrap() {
            let bits = net["bits"].as_array().unwrap();
            let is_stored = |bit| stored.contains(&bit);
            if is_register(path) && is_stored(&bits[0]) && !is_stored(bits.last().unwrap()) {
                spare.push(path);
            }
        }
        assert!(spare.is_empty(), "{module}: {spare:?}");
    }
}

#[test]
fn a_fifo_s_pointers_have_one_bit_more_than_its_addresses() {
    let scratch = Scratch::new();
    for (depth, range) in [(16, "[4:0]  "), (1024, "[10:0] "), (65536, "[16:0] ")] {
        export(&scratch, &format!("async-fifo --depth {depth}"));
        let text = scratch.text("out/mt9v_async_fifo.v");
        for register in ["count", "code", "metastable", "stable"] {
            assert!(text.contains(&format!("reg  {range}{register};")), "{depth}: {register}");
        }
    }
}
