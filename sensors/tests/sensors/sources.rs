//! Source code and tables with more columns: read as a compiler or a person would, or refused.

use mt9v_sensors::Sensor::{self, Mt9v012, Mt9v034, Mt9v138};
use mt9v_sensors::script::{ReadOptions, Script};
use mt9v_sensors::{Link, Settings, Setup};

use crate::{pairs, parse, with_script};

pub(crate) const PAIR: &str = "write 0x03 0x012C; write 0x04 0x0280";

fn listing(script: &Script) -> String {
    script.steps().iter().map(|step| step.action.to_string()).collect::<Vec<_>>().join("; ")
}

/// Names every text that does not give its steps.
#[track_caller]
pub(crate) fn assert_all_give(sensor: Sensor, cases: &[(&str, &str)]) {
    let wrong = cases.iter().filter_map(|&(text, steps)| {
        let read = parse(sensor, text).map_or_else(|error| error.to_string(), |it| listing(&it));
        (read != steps).then(|| format!("{text}\n=> {read}\n"))
    });
    let wrong: Vec<_> = wrong.collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[track_caller]
pub(crate) fn assert_all_refused(cases: &[(&str, usize, &str)]) {
    let wrong = cases.iter().filter_map(|&(text, line, cause)| match parse(Mt9v034, text) {
        Err(error) if error.line == Some(line) && error.cause.contains(cause) => None,
        read => Some(format!("{text}\n=> {:?}\n", read.map(|script| listing(&script)))),
    });
    let wrong: Vec<_> = wrong.collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn every_shape_of_source_code_gives_the_same_writes() {
    let texts = [
        "set_reg(3, 300);\nset_reg(0x04, 0x280);",
        "void Cam::init() {\n  pinMode(4, 1); digitalWrite(4, 0); Serial.write(0x55);\n  if (!writeReg(0x03, 300)) return;\n  CHECK(this->writeReg(0x04, 640));\n}",
        "int start(struct i2c_client *c) { int r = reg_write(c, 0x03, 300); if (r < 0) goto out; return reg_write(c, 0x04, 640); }",
        "void f() { cam_write(0x90, 0x03, 300); cam_write(0x90, 0x04, 640); }",
        "void f() { cam_write(0x03, 0x01, 0x2C); cam_write(0x04, 0x02, 0x80); }",
        "void put(u16 value, u8 reg) { i2c_write(reg, value); }\nvoid f() { put(300, 0x03); put(640, 0x04); }",
        "void wr(uint8_t reg, uint8_t data);\nvoid f() { wr(3, 1); wr(0xF0, 0x2C); wr(4, 2); wr(0xF0, 0x80); }",
        "void size(int w, int h) { write_reg(3, h); write_reg(4, w); }\nint main() { size(320 * 2, 300); }",
        "#define HALF(x) ((x) / 2)\nconst int rows = HALF(600);\nenum class R : u8 { Rows = 3, Columns };\nvoid f() { write_reg(R::Rows, rows); write_reg((uint8_t)R::Columns, BIT(9) | BIT(7)); }",
        "void f() { if (read_reg(0) == 0x1324) { write_reg(3, 300); } else { write_reg(3, 1); } if (0) write_reg(5, 1); else write_reg(4, 640); }",
        "u16 t[][2] = {{3, 300}};\nvoid f() { for (i = 0; i < ARRAY_SIZE(t); i++) write_reg(t[i][0], t[i][1]); write_reg(4, 640); }",
        "u16 t[][2] = {{300, 3}, {640, 4}};\nvoid f() { for (i = 0; i < 2; i++) write_reg(t[i][1], t[i][0]); }",
        "typedef struct { u16 data; u8 addr; } row_t;\nrow_t t[] = {{300, 3}, {640, 4}, {0, 0}};",
        "struct r t[] = {{.val = 300, .reg = 3}, {.reg = 4, .val = 640}, {}};",
        "struct r { u8 addr, reg; u16 val; const char *name; };\nstruct r t[] = {{0x48, 3, 300, \"a\"}, {0x48, 4, 640, \"b\"}};",
        "std::array<Row, 2> t{{ {0x03, 300}, {0x04, 640} }};",
        "uint8_t t[] = {\n0x03, 0x01, 0x2C,\n0x04, 0x02, 0x80,\n};\nu8 gamma[] = {0x01, 0x02, 0x04, 0x08};",
        "#ifndef CAM_H\n#define CAM_H\n#define MODE 2\nu16 t[][2] = {{3, 300},\n#if MODE == 1\n{4, 1},\n#elif defined(MODE) && MODE > 1\n{4, 640},\n#else\n{4, 2},\n#endif\n};\n#endif",
        "u16 t[][2] = {{3, 300},\n#ifdef WIDE\n{4, 752},\n#else\n{4, 640},\n#endif\n};",
        "const u16 t[] = {3, 300, 4, 640, 0xFF, 0xFFFF};",
        "t = [\n[3, 300],\n[4, 640]\n]",
        "REGS = {0x03: 300, 0x04: 1280 // 2}  # it's VGA",
        "import smbus\nbus = smbus.SMBus(1)\nbus.write_word_data(0x48, 0x03, 0x2C01)\nbus.write_i2c_block_data(0x48, 0x04, [0x02, 0x80])",
        "import time\nT = [(300, 3), (640, 4)]\nclass Cam:\n    def start(self):\n        \"\"\"It's (VGA.\"\"\"\n        for value, reg in T:\n            self.write_reg(reg, value)\nif __name__ == '__main__':\n    Cam().start()",
        "write_reg(0x03, 300)\nwrite_reg(value=640, reg=4)",
        "module r;\nparameter W = 640;\n`define H 16'd300\nalways @* case (i)\n 1: d <= {8'h04, W};\n 0: d <= {8'h03, `H};\n default: d <= 24'hFFFFFF;\nendcase\nendmodule",
        "initial begin\n rom[0] = 32'h90_03_012C;\n rom[1] = 32'h90_04_0280;\nend",
        "case (i)\n 0: begin addr <= 8'h03; data <= 16'd300; end\n 1: begin addr <= 8'h04; data <= 16'd640; end\nendcase",
        "case (i)\n 0: w = 16'h0301;\n 1: w = 16'hF02C;\n 2: w = {8'h04, 8'h02};\n 3: w = {8'hF0, 8'h80};\nendcase",
        "BUS=1 # it's /dev/*\nSET=\"sudo i2cset -f -y $BUS 0x48\"\n$SET 3 1 && $SET 0xF0 0x2c\ni2cget -y 1 0x48 0x00 w\ni2ctransfer -y ${BUS} w3@0x48 \\\n 0x04 0x02 0x80",
        "i2cset -y 2 0x5c 0x03 0x01 0x2c 0x02 0x80 i",
        "void f() { i2c_write(0, 0x48, 0x03, 300); i2c_write(0, 0x48, 0x04, 640); }",
        "int f() { if (write_reg(3, 300) < 0) return -1; else if (write_reg(4, 640)) return -1; }",
        "void f() { do { write_reg(3, 300); } while (0); i2c_wait_idle(bus); write_reg(4, 640); }",
        "#define REG(a, v) {a, v}\n#define END {0, 0}\nstruct r t[] = {REG(0x03, 300), REG(0x04, 640), END};",
        "void f() { write_reg(3, static_cast<uint16_t>(300)); write_reg(4, uint16_t(640)); }",
        "void wr(u8 reg, u16 val) { i2c_smbus_write_word_data(c, reg, val); }\nvoid f() { wr(3, 0x2C01); wr(4, 0x8002); }",
        "void wr(u8 reg, u16 val) { i2c_smbus_write_word_data(c, reg, swab16(val)); }\nvoid f() { wr(3, 300); wr(4, 640); }",
        "u16 t[][2] = {{0x03, 300}, {0x04, 640}, {0xFE, 0}};\nvoid f() { for (i = 0; t[i][0] != 0xFE; i++) write_reg(t[i][0], t[i][1]); }",
        "import sys\nROWS = const(3)\nwrite_reg(ROWS, 300)\nwrite_reg(4, 2**9 + 128)\nsys.exit(0)\nwrite_reg(5, 1)",
        "import machine\ni2c.writeto_mem(0x48, 3, b'\\x01\\x2c')\ni2c.writeto(0x48, bytes([4, 2, 0x80]))",
        "T = [{'reg': 0x03, 'val': 300}, {'reg': 0x04, 'val': 640}]",
        "case (i)\n 0: d <= #1 24'h03_012C;\n 1: d <= #1 24'h04_0280;\nendcase",
        "wr() {\n i2cset -y 1 0x48 $1 $(($2 >> 8)) $(( ($2) & 0xFF )) i\n}\nfunction all { wr 3 300; wr 4 640; }\nall",
        "[ -e /dev/i2c-1 ] || { echo none; exit 1; }\ni2cset -y 1 0x48 3 0x2c01 w\n[ -z \"$1\" ] && exit 1\necho y | i2cset 1 0x48 4 0x8002 w",
        "echo \"#1; i2cset\"\nbusybox i2cset -y 1 0x48 3 0x2c01 w >/dev/null 2>&1 &&\necho \"step #2\"; i2cset -y 1 0x48 4 0x8002 w",
        "root@board:~# i2cset -y 1 0x48 3 0x2c01 w\nroot@board:~# i2cset -y 1 0x48 4 0x8002 w",
        "u16 t[][2] = {{0x03, 0x2C01}, {0x04, 0x8002}};\nvoid f() { for (i = 0; i < 2; i++) i2c_smbus_write_word_data(c, t[i][0], t[i][1]); }",
        "struct r { u16 val; u8 reg; };\ntypedef struct r row_t;\nrow_t t[] = {{300, 3}, {640, 4}};",
        "W 0x03 300\nwrite 0x04 -> 640",
        "register_parameter:\n  - [0x03, 300] # rows\n  - ['0x04', '0x280']\nregister_parameter_dev2:\n  - [3, 1]",
    ];
    assert_all_give(Mt9v034, &texts.map(|text| (text, PAIR)));
}

#[test]
fn a_delay_has_the_unit_that_its_name_gives() {
    let texts = [
        "write_reg(3, 1); usleep(2000);",
        "write_reg(3, 1); HAL_Delay(2);",
        "void pause_for(int ms);\nvoid wait(int ms) { pause_for(ms); }\nvoid f() { write_reg(3, 1); wait(2); }",
        "import time\nwrite_reg(3, 1)\ntime.sleep(2e-3)",
        "i2cset -y 1 0x48 3 0x100 w; sleep 0.002",
        "write_reg(3, 1); delay_100us(20);",
        "write_reg(3, 1); Delay2ms();",
        "write_reg(3, 1); vTaskDelay(pdMS_TO_TICKS(2));",
        "write_reg(3, 1); vTaskDelay(2 / portTICK_PERIOD_MS);",
        "write_reg(3, 1); std::this_thread::sleep_for(std::chrono::microseconds(2000));",
        "write_reg(3, 1); std::this_thread::sleep_for(2ms);",
        "import time\nwrite_reg(3, 1)\ntime.sleep(2 / 1000)",
        "#define WAIT 0xFF\nu16 t[][2] = {{0x03, 1}, {WAIT, 2000}};\nvoid f() { for (i = 0; i < 2; i++) { if (t[i][0] == WAIT) udelay(t[i][1]); else write_reg(t[i][0], t[i][1]); } }",
        "T = [(0x03, 1), (0xFF, 2)]\ndef load(rows):\n    for reg, val in rows:\n        if reg == 0xFF:\n            sleep_ms(val)\n        else:\n            write_reg(reg, val)",
        "u16 t[][2] = {{0x03, 1}, {0xFF, 2000}};\nvoid f(struct r *p) { while (n--) { switch (p->reg) { case 0xFF: udelay(p->val); break; default: write_reg(p->reg, p->val); } } }",
        "address,value,pause (ms)\n0x03,1,2",
        "{3, 1}, {TABLE_WAIT_US, 2000},",
        "struct r { u8 reg; u16 val; int delay_us; } t[] = {{3, 1, 2000}};",
        "0x03 1\ndelay 2000 us",
        "address,value,unit\n0x03,1,\nwait,0.002,s",
        "address,value,delay (us)\n0x03,1,2000",
    ];
    assert_all_give(Mt9v034, &texts.map(|text| (text, "write 0x03 0x0001; delay 2 ms")));
}

#[test]
fn a_column_that_changes_a_rows_meaning_is_honoured() {
    assert_all_give(
        Mt9v034,
        &[
            ("Register,Address,Old value,Value\nrows,0x03,1,300\ncolumns,0x04,2,640", PAIR),
            ("#,Addr,Value (hex),Value (dec)\n1,0x03,12C,300\n2,0x04,280,640", PAIR),
            ("Slave,Reg,LSB,MSB\n0x48,0x03,0x2C,0x01\n0x48,0x04,0x80,0x02", PAIR),
            ("op;reg;data\nwrite;0x03;300\nread;0x00;\nW;0x04;640", PAIR),
            ("address,value\n0x03,0x01\n0xF0,0x2C\n0x04,0x02\n0xF0,0x80", PAIR),
            ("Address,Default,New\n0x03,480,300\n0x04,752,640", PAIR),
            ("Addr,Data[15:8],Data[7:0]\n0x03,0x01,0x2C\n0x04,0x02,0x80", PAIR),
            ("Address,Value,Transfer\n0x03,300,write\n0x05,9,read\n0x04,640,write", PAIR),
            ("Address,Range,Value\n0x0D,5:4,2", "modify 0x0D 0x0020 mask 0x0030"),
            ("address,bits,value\n0x0D,[5:4],2", "modify 0x0D 0x0020 mask 0x0030"),
        ],
    );
    assert_eq!(parse(Mt9v012, "page,address,value\n1,0x03,1").unwrap().steps()[0].page, Some(1));
    assert_all_give(
        Mt9v138,
        &[
            ("REG=0xC871, 0x2C\nREG=0xC872, 0x002C", "write-byte 0xC871 0x2C; write 0xC872 0x002C"),
            ("address,value,width\n0xC870,0x2C,8", "write-byte 0xC870 0x2C"),
            ("i2ctransfer -y 0 w3@0x48 0xC8 0x70 0x2C", "write-byte 0xC870 0x2C"),
        ],
    );
}

#[test]
fn what_cannot_be_known_is_refused_by_line() {
    assert_all_refused(&[
        ("void f(int w) {\n write_reg(3, 300);\n write_reg(4, w);\n}", 3, "no one value"),
        ("void f() {\n int w = 640;\n w /= 2;\n write_reg(4, w);\n}", 4, "no one value"),
        ("#include \"regs.h\"\nvoid f() {\n write_reg(ROWS, 300);\n}", 3, "header"),
        (
            "void f() {\n write_reg(3, 1);\n if (flip)\n  write_reg(0x0D, 0x330);\n}",
            3,
            "program runs",
        ),
        ("import a\nwrite_reg(3, 1)\nfor n in range(2):\n    write_reg(4, 1)", 3, "program runs"),
        ("u16 t[][2] = {{3, 300}};\nvoid f() {\n cam_write(4, 640);\n}", 3, "--section"),
        ("T = [(3, 300)]\nT.append((4, 640))", 2, "looks like a write"),
        ("write_reg(3, 1);\nadv_write(4, 1);", 2, "another chip"),
        ("write_reg(0x90, 3, 1);\nwrite_reg(0xA0, 4, 1);", 2, "entry must be"),
        ("write_reg(3, 1);\ncam(0x04, 1);", 2, "looks like a write"),
        ("write_reg(3, 1);\nregs[0x04] = 1;", 2, "looks like a write"),
        ("write_reg(3, 1);\nreg_set_bits(0x0D, 0x20);", 2, "some bits"),
        ("write_reg(3, 1);\nDelay(1000);", 2, "unit"),
        ("void f() {\n Wire.write(0x03);\n}", 2, "part of a write"),
        ("int sizes[][2] = {{64, 48}, {32, 24}};", 1, "no table of registers"),
        ("u16 lut[] = {0x01, 0x02, 0x04, 0x08};", 1, "no table of registers"),
        ("{0x03, 300, 5},", 1, "entry must be"),
        ("{0x03, 0x01},\n{0xF0, 0x2C},\n{0x04, 0x02},", 3, "half a register"),
        ("case (i)\n0: w = {8'h03, 16'd300};\n1: w = {8'h04, width};\nendcase", 3, "no one value"),
        ("i2cset -y 1 0x48 0x03 0x10", 1, "half a register"),
        ("i2cset -y 1 0x50 0x03 0x10 w", 1, "no address of"),
        ("if true; then\n i2cset -y 1 0x48 3 1 w\nfi", 2, "outside any condition"),
        (
            "i2cset -y 1 0x48 3 1 w\n[ $1 = wide ] &&\ni2cset -y 1 0x48 4 1 w",
            3,
            "outside any condition",
        ),
        (
            "wr() { i2cset -y 1 0x48 $1 1 w; }\nfor r in 3 4; do wr $r; done",
            2,
            "outside any condition",
        ),
        ("i2cset -y 1 0x48 3 1 w\n: <<'END'\ni2cset -y 1 0x48 4 1 w\nEND", 3, "here-document"),
        (
            "wr() { i2cset -y 1 0x48 $1 1 w; }\ncase $1 in\na) wr 4;;\nesac",
            3,
            "outside any condition",
        ),
        ("wr() { shift; i2cset -y 1 0x48 $1 1 w; }\nwr 3 4", 2, "no one value"),
        ("R=3\nfor R in 4 5; do :; done\ni2cset -y 1 0x48 $R 1 w", 3, "no one value"),
        ("i2cset -y 1 0x48 3 1 w\nf() {\ni2cset -y 1 0x48 4 1 w", 2, "never closed"),
        ("f() { f; }\ni2cset -y 1 0x48 3 1 w\nf", 3, "limit"),
        ("write_reg(3, 1);\ndo { write_reg(4, 1); } while (again);", 2, "program runs"),
        ("write_reg(3, 1);\nHAL_I2C_Master_Transmit(&bus, 0x90, bytes, 3, 100);", 2, "buffer"),
        ("import a\nw = 752\nw, h = 640, 300\nwrite_reg(4, w)", 4, "no one value"),
        ("import a\ncam.write_reg(3, 1)\ncam.write_reg('WIDTH', 640)", 3, "not a number"),
        (
            "u16 t[][2] = {{0x03, 1},\n{0xFE, 2}, {0x04, 1}};\nvoid f(struct r *p) { for (; p->reg != 0xFE; p++) write_reg(p->reg, p->val); }",
            2,
            "a mark",
        ),
        (
            "case (i)\n0: begin addr <= 8'h03; data <= 16'd300; end\n1: data <= 16'd9;\nendcase",
            3,
            "no register",
        ),
        ("Address,Reset value,Custom\n0x03,480,300", 1, "\"Reset value\" and \"Custom\""),
        ("Sensor,Register,Value\n0x90,0x03,2\n0x98,0x03,2", 3, "keep the writes of one"),
        ("Err:502,300\n0x04,640", 1, "three numbers"),
        (",300\n0x04,640", 1, "not an address"),
        ("0x03,300\n#REF!,640", 2, "not an address"),
        ("Address,Value A,Value B\n0x03,1,2", 1, "\"Value A\" and \"Value B\""),
        ("Address,Register,Value\n0x90,0x03,2", 1, "\"Address\" and \"Register\""),
        ("Device,Register,Value\n0x90,0x03,2\n0x98,0x03,2", 3, "keep the writes of one"),
        ("address,mask,value\n0x0D,0x20,1", 2, "inside the mask"),
        ("address,value,delay\n0x03,1,5", 2, "no unit"),
        ("address,op,value\n0x03,poll,5", 2, "not followed"),
        (
            "Time [s],Packet ID,Address,Data,Read/Write,ACK/NAK\n0.1,0,0x90,0x04,Write,ACK",
            1,
            "decode",
        ),
    ]);
}

#[test]
fn what_may_matter_and_is_left_out_gets_a_warning() {
    for (text, warning) in [
        ("void f(int flip) { if (!flip) return; write_reg(0x0D, 0x320); }", "error exit"),
        ("void f() { for (i = 0; i < 2; i++) mdelay(1); write_reg(3, 300); }", "left out"),
        ("void f() { Delay(); write_reg(3, 300); while (1) mdelay(1); }", "left out"),
        ("write_reg(3, 300);\nmt9v034_reset();", "not in this file"),
        (
            "void wr(u8 reg, u16 val) { i2c_write(reg, val); mdelay(1); }\nvoid f() { wr(3, 300); wr(4, 640); }",
            "left out",
        ),
        ("i2cset -y 1 0x48 3 0x2c01 w\n. ./more.sh", "left out"),
        ("i2cset -y 1 0x48 3 0x2c01 w\n[ $1 ] && sleep 1", "left out"),
        (
            "u16 t[][2] = {{0x03, 300}};\nvoid f() { for (i = 0; i < 1; i++) { write_reg(t[i][0], t[i][1]); mdelay(1); } }",
            "left out",
        ),
    ] {
        assert_warns(text, warning);
    }
}

#[track_caller]
pub(crate) fn assert_warns(text: &str, warning: &str) {
    let setup = with_script(Mt9v034, Link::Parallel, text);
    let all: Vec<_> = setup.warnings().iter().map(ToString::to_string).collect();
    assert!(matches!(&all[..], [only] if only.contains(warning)), "{text}: {all:?}");
}

#[test]
fn a_section_chooses_a_function_or_a_table() {
    let text = "u16 t[][2] = {{3, 300}};\nvoid wide() { write_reg(4, 752); }";
    for (section, steps) in [("t", "write 0x03 0x012C"), ("wide", "write 0x04 0x02F0")] {
        let mut options = ReadOptions::default();
        options.section = Some(section.to_owned());
        assert_eq!(listing(&Script::parse("test", text, Mt9v034, &options).unwrap()), steps);
    }
}

#[test]
fn a_printed_program_gives_itself_and_is_refused_when_cut() {
    for (sensor, link) in pairs() {
        let program =
            Setup::new(sensor, link, &Settings::default(), None).unwrap().program().clone();
        let text = program.to_string();
        assert_eq!(with_script(sensor, link, &text).program(), &program, "{sensor} {link}");
        // Past its last step's last word, only a note is lost.
        for end in (0..text.rfind("0x").unwrap() + 4).step_by(7) {
            let is_first_step = text[..end].lines().count() == 2;
            assert!(is_first_step || parse(sensor, &text[..end]).is_err(), "{}", &text[..end]);
        }
    }
}
