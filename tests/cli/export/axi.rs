//! The files beside `camera-axi`, judged by a C compiler, PeakRDL and LiteX.

use mt9v_sensors::Sensor;

use super::export;
use crate::scratch::Scratch;

/// With the compiler's own headers alone, as on a CPU with no C library.
fn compile(scratch: &Scratch, compiler: &str, file: &str) {
    let headers = scratch.tool("cc", "-print-file-name=include").ended(0).stdout;
    let strict = "-Wall -Wextra -Wconversion -pedantic -Werror -ffreestanding -nostdinc";
    scratch.tool("cc", &format!("{compiler} {strict} -isystem {headers} -c {file}")).ended(0);
}

#[test]
fn the_driver_of_every_sensor_is_plain_c99_and_two_can_be_linked_together() {
    let scratch = Scratch::new();
    let mut objects = String::new();
    for sensor in Sensor::ALL {
        export(&scratch, &format!("camera-axi --sensor {sensor} --name my_{sensor}"));
        compile(&scratch, "-std=c99", &format!("out/my_{sensor}.c"));
        objects += &format!("my_{sensor}.o ");
    }
    scratch.tool("cc", &format!("-r -nostdlib {objects} -o all.o")).ended(0);
    assert_eq!(scratch.tool("nm", "--undefined-only all.o").ended(0).stdout, "");

    let includes = "#include \"out/my_mt9v034.h\"\n#include \"out/my_mt9v138.h\"\n";
    let checks = "static_assert(MY_MT9V034_BUFFER_BYTES == 752 * 480 * 2, \"\");\n\
                  int f(my_mt9v138_camera *camera) { return my_mt9v138_stop(camera); }\n";
    scratch.write("both.cpp", format!("{includes}{checks}"));
    compile(&scratch, "-std=c++11", "both.cpp");
}

#[test]
fn peakrdl_finds_the_registers_where_our_header_has_them() {
    let scratch = Scratch::new();
    export(&scratch, "camera-axi");
    scratch.tool("peakrdl", "c-header out/mt9v_camera_axi.rdl -o theirs.h").ended(0);
    let sheet = scratch.text("out/mt9v_camera_axi.md");
    let (mut checks, mut register) = (Vec::new(), String::new());
    for row in sheet.split_once("| Offset |").unwrap().1.lines().skip(2) {
        let cells = Vec::from_iter(row.split('|').map(|cell| cell.trim().trim_matches('`')));
        if !cells[2].is_empty() {
            register = cells[2].to_uppercase();
            checks
                .push(format!("offsetof(mt9v_camera_axi_t, {}) == MT9V_REG_{register}", cells[2]));
        }
        let field = cells[5].to_uppercase();
        checks.push(format!("MT9V_CAMERA_AXI__{register}__{field}_bm == MT9V_{field}"));
    }
    assert!(checks.len() > 50);
    let checks = checks.iter().map(|check| format!("static_assert({check}, \"\");\n"));
    let includes =
        "#include <stddef.h>\n#include \"theirs.h\"\n#include \"out/mt9v_camera_axi.h\"\n";
    scratch.write("same.c", checks.fold(includes.to_owned(), |all, check| all + &check));
    scratch.tool("cc", "-c same.c").ended(0);
}

#[test]
fn the_manual_has_the_export_s_table_of_registers() {
    let scratch = Scratch::new();
    export(&scratch, "camera-axi");
    let sheet = scratch.text("out/mt9v_camera_axi.md");
    let table = sheet.split_once("## Registers\n").unwrap().1;
    let manual = include_str!("../../../docs/cores/camera-axi.md");
    assert!(manual.contains(table), "the table is now:\n{table}");
}

#[test]
fn the_litex_wrapper_elaborates_in_a_soc_with_every_port_joined() {
    let scratch = Scratch::new();
    export(&scratch, "camera-axi --link parallel --clock 50MHz");
    scratch.write("out/soc.py", include_str!("litex_soc.py"));
    scratch.tool("python3", "out/soc.py 40e6").ended(1).says("--clock 40000000Hz");
    scratch.tool("python3", "out/soc.py 50e6").ended(0);
    let sources = scratch.text("sources");
    assert!(scratch.text("soc.v").contains("mt9v_camera_axi mt9v_camera_axi"));
    let run = scratch
        .tool("iverilog", &format!("-g2012 -Wportbind -s soc -t null soc.v {sources}"))
        .ended(0);
    assert!(!run.stderr.contains("mt9v_camera_axi"), "{}", run.stderr);
}
