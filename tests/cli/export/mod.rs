//! `mt9v export`, judged by Icarus, Verilator, yosys and FuseSoC.

mod axi;
mod families;
mod sensor_model;
mod sheet;
mod style;

use mt9v_sensors::Sensor;

use crate::scratch::{Run, Scratch};

const LINT: &str = "--lint-only -Wall -Wno-DECLFILENAME";

/// Exports, and gives the modules' names.
fn export(scratch: &Scratch, arguments: &str) -> Vec<String> {
    let run = scratch.mt9v(&format!("export {arguments}")).ended(0);
    let files = run.stdout.lines().filter_map(|line| line.strip_suffix(".v")?.rsplit('/').next());
    files.map(str::to_owned).collect()
}

fn sources(modules: &[String]) -> String {
    modules.iter().map(|module| format!("out/{module}.v ")).collect()
}

#[test]
fn the_contracts_cores_are_lint_clean_and_compile_together() {
    let scratch = Scratch::new();
    let modules = export(&scratch, "--all");
    let cores = "parallel_rx lvds_rx stereo_splitter i2c_sequencer bt656_parser i2c_master bt656_sync async_fifo camera";
    for core in cores.split(' ') {
        assert!(modules.contains(&format!("mt9v_{core}")), "{core}");
    }
    for module in &modules {
        scratch.tool("verilator", &format!("{LINT} --top-module {module} out/{module}.v")).ended(0);
        assert!(!scratch.text(&format!("out/{module}.v")).contains("lint_off"));
    }
    let together =
        scratch.tool("iverilog", &format!("-g2005 -t null {}", sources(&modules))).ended(0);
    assert_eq!(together.stderr, "");
}

#[test]
fn every_core_synthesizes_for_three_families_with_no_latch() {
    let scratch = Scratch::new();
    // The one only joins two of the others, and `tests/run area` synthesizes the other.
    let is_covered = |module: &str| ["mt9v_timed_camera", "mt9v_camera_axi"].contains(&module);
    for module in export(&scratch, "--all").into_iter().filter(|it| !is_covered(it)) {
        let read = format!("read_verilog out/{module}.v; hierarchy -top {module}; proc");
        let mut script =
            format!("{read}; check -assert; select -assert-none t:$*latch*; design -save source; ");
        for (synthesis, block_ram) in [
            ("synth_xilinx -family xc6s -flatten", "RAMB*"),
            ("synth_ecp5", "*DP*16KD"),
            ("synth_ice40", "SB_RAM*"),
        ] {
            script += &format!("design -load source; {synthesis} -top {module}; ");
            if module.ends_with("fifo") {
                script += &format!("select -assert-any t:{block_ram}; ");
            }
        }
        Run::of(scratch.command("yosys", "-q -p").arg(script)).ended(0);
    }
}

#[test]
fn the_camera_of_every_sensor_and_link_and_each_option_are_lint_clean() {
    let pairs = Sensor::ALL.iter().flat_map(|sensor| {
        sensor
            .links()
            .iter()
            .map(move |link| format!("camera lvds-rx --sensor {sensor} --link {link}"))
    });
    let options = [
        "camera --chunk 1 --depth 16 --clock 2MHz --i2c standard",
        "camera --link stereo --deserialized --depth 65536 --clock 400MHz",
        "camera trigger --link parallel --trigger slave --trigger-rate 20 --sensors 4",
        "camera-axi --link parallel --trigger snapshot --depth 16",
        "camera-axi --link lvds8 --deserialized --depth 65536",
        "timekeeper timed-camera --link stereo --trigger slave --events 2",
        "timekeeper --sensor mt9v032 --trigger snapshot --led-out-only --events 65536",
        "timekeeper --sensor mt9v012",
        "timekeeper --sensor mt9v138",
        "lvds-rx --chunk 8 --link stereo",
        "parallel-rx bt656-parser bt656-sync --bits 8",
        "bt656-parser bt656-sync --bits 10",
        "async-fifo --width 1",
        "async-fifo --width 64",
    ];
    let scratch = Scratch::new();
    for arguments in pairs.chain(options.map(String::from)) {
        for module in export(&scratch, &arguments) {
            scratch.tool("verilator", &format!("{LINT} out/{module}.v")).ended(0);
        }
    }
}

#[test]
fn a_core_has_the_same_bytes_however_and_wherever_it_is_exported() {
    let scratch = Scratch::new();
    export(&scratch, "--all --out first");
    export(&scratch, "--out=second lvds-rx camera");
    for file in ["mt9v_camera.v", "mt9v_camera.hex", "mt9v_lvds_rx.v", "mt9v_lvds_rx.core"] {
        assert_eq!(scratch.text(&format!("first/{file}")), scratch.text(&format!("second/{file}")));
    }
}

#[test]
fn the_command_in_the_header_makes_the_file_again() {
    let scratch = Scratch::new();
    let script = "it's $0 & \"é\" (1).txt";
    scratch.write(script, "0x0B 0x0100\n");
    scratch.write("rig.toml", "format = 1\nlink = 'lvds8'\nchunk = 6\ngain = 2\n");
    for (arguments, module, sign) in [
        ("lvds-rx --config rig.toml --script", "mt9v_lvds_rx", "[5:0]  serial_data"),
        ("i2c-sequencer --config rig.toml --gain 1.5 --script", "mt9v_i2c_sequencer", "--gain 1.5"),
        ("--all --bits 10 --script", "mt9v_bt656_sync", "[9:0]"),
        ("trigger --trigger snapshot --script", "mt9v_trigger", "--trigger snapshot"),
    ] {
        Run::of(scratch.command("mt9v", &format!("export --out first {arguments}")).arg(script))
            .ended(0);
        let verilog = scratch.text(&format!("first/{module}.v"));
        let command = verilog.lines().find_map(|line| line.split_once("with: mt9v ")).unwrap().1;
        let again = [&format!("\"$0\" {command}"), env!("CARGO_BIN_EXE_mt9v")];
        Run::of(scratch.command("sh", "-c").args(again)).ended(0);
        assert_eq!(scratch.text(&format!("out/{module}.v")), verilog);
        assert!(verilog.contains(sign) && !command.contains("rig.toml"), "{command}");
    }
}

#[test]
fn two_copies_of_a_core_live_in_one_design_by_their_instantiation_examples() {
    let scratch = Scratch::new();
    let mut modules = export(&scratch, "async-fifo");
    modules.extend(export(&scratch, "async-fifo --width 32 --depth 512 --name wide"));
    assert!(scratch.text("out/mt9v_async_fifo.md").contains("| `m_axis_tdata` | out | 18 |"));
    assert!(scratch.text("out/mt9v_async_fifo.v").contains("[0:1023]"));
    assert!(scratch.text("out/wide.md").contains("| `m_axis_tdata` | out | 32 |"));
    assert!(scratch.text("out/wide.v").contains("[0:511]"));
    scratch.write(
        "top.v",
        "module a;\n`include \"out/wide.veo\"\nendmodule\nmodule b;\n`include \"out/mt9v_async_fifo.veo\"\nendmodule\n",
    );
    let run = scratch
        .tool("iverilog", &format!("-g2005 -Wportbind -t null top.v {}", sources(&modules)))
        .ended(0);
    assert_eq!(run.stderr, "");
}

#[test]
fn fusesoc_lints_a_core_and_fails_a_spoilt_one() {
    let scratch = Scratch::new();
    export(&scratch, "camera");
    let lint = "--cores-root out run --target lint mt9v:cores:mt9v_camera";
    scratch.tool("fusesoc", lint).ended(0);
    let verilog = scratch.text("out/mt9v_camera.v");
    scratch.write("out/mt9v_camera.v", verilog.replacen("endmodule", "wire spare;\nendmodule", 1));
    assert_ne!(scratch.tool("fusesoc", lint).says("spare").status, 0);
}

#[test]
fn constraints_name_flip_flops_that_are_there() {
    let scratch = Scratch::new();
    export(&scratch, "async-fifo parallel-rx");
    for kind in ["ucf", "xdc", "sdc"] {
        let rules = |module: &str| {
            let text = scratch.text(&format!("out/{module}.{kind}"));
            text.lines().filter(|line| !line.starts_with('#')).collect::<String>()
        };
        assert!(rules("mt9v_async_fifo").contains("metastable"));
        assert_eq!(rules("mt9v_parallel_rx"), "");
    }
    let script =
        "read_verilog out/mt9v_async_fifo.v; prep -flatten; select -assert-min 2 w:u_*.metastable";
    Run::of(scratch.command("yosys", "-q -p").arg(script)).ended(0);
}

#[test]
fn the_smallest_fifo_is_block_ram_too_and_ise_is_told_its_write_mode() {
    let scratch = Scratch::new();
    export(&scratch, "async-fifo i2c-master --depth 16");
    let script = "read_verilog out/mt9v_async_fifo.v; synth_ecp5 -run :map_ffram; \
                  select -assert-count 1 t:*16KD c:u_memory.words* %i";
    Run::of(scratch.command("yosys", "-q -p").arg(script)).ended(0);
    let has_mode = |module| scratch.text(&format!("out/{module}.ucf")).contains("WRITE_FIRST");
    assert!(has_mode("mt9v_async_fifo") && !has_mode("mt9v_i2c_master"));
    // A scoped search for cells would miss the sender of `s_reset`.
    assert!(scratch.text("out/mt9v_async_fifo.xdc").contains("-from [all_clocks]"));
}

#[test]
fn a_scripts_name_stays_a_comment() {
    let scratch = Scratch::new();
    let name = "a\nmodule b; `x \\ [c] $d.txt";
    scratch.write(name, "0x0B 0x0100\n");
    Run::of(scratch.command("mt9v", "export i2c-sequencer --script").arg(name)).ended(0);
    assert!(
        scratch
            .text("out/mt9v_i2c_sequencer.v")
            .contains(r#"--script 'a?module b; ?x '"\\ [c] "'$d.txt'"#)
    );
    scratch.tool("iverilog", "-t null out/mt9v_i2c_sequencer.v").ended(0);
}

#[test]
fn a_link_that_lvds_rx_cannot_take_is_noted() {
    Scratch::new().mt9v("export lvds-rx --link parallel").ended(0).says("made for lvds10");
}

#[test]
fn a_wrong_request_is_refused_by_name_and_writes_nothing() {
    let scratch = Scratch::new();
    for (arguments, cause) in [
        ("", "<CORE>"),
        ("lvds", "lvds-rx"),
        ("lvds-rx --chunk 3", "chunk is 3, but must be one of 1, 2, 4, 6, 8"),
        ("async-fifo --depth 1000", "depth is 1000"),
        ("async-fifo --width 65", "width is 65"),
        ("async-fifo --name ../x", "cannot be a name"),
        ("async-fifo --name wire", "cannot be a name"),
        ("i2c-master --name clock", "inside it has that name"),
        ("async-fifo --name has_room", "inside it has that name"),
        ("--all --name one", "one core"),
        ("camera --clock 27", "with its unit"),
        ("camera --rom-words 4", "rom_words is 4"),
        ("camera --sensor mt9v138 --link lvds10", "it has bt656, parallel"),
    ] {
        scratch.mt9v(&format!("export {arguments}")).ended(2).says(cause);
        assert!(!scratch.path("out").exists(), "{arguments}");
    }
}

#[test]
fn a_file_that_the_user_changed_is_not_overwritten() {
    let scratch = Scratch::new();
    export(&scratch, "async-fifo");
    export(&scratch, "async-fifo --width 8");
    scratch.write("out/mt9v_async_fifo.v", "mine");
    scratch.mt9v("export async-fifo").ended(2).says("mt9v_async_fifo.v");
    assert_eq!(scratch.text("out/mt9v_async_fifo.v"), "mine");
}
