//! Text that has the right numbers in it, but may not send them: loops, conditions, types and columns.

use mt9v_sensors::Sensor::Mt9v034;

use crate::sources::{PAIR, assert_all_give, assert_all_refused, assert_warns};

/// Tables of the pair. Each takes one line.
const ARRAY: &str = "const u16 t[][2] = {{0x03, 300}, {0x04, 640}};";
const FLAT: &str = "const u16 t[] = {0x03, 300, 0x04, 640};";
const ENDED: &str =
    "struct r { u8 reg; u16 val; }; struct r t[] = {{0x03, 300}, {0x04, 640}, {0xFF, 0xFFFF}};";
const LIST: &str = "T = [(0x03, 300), (0x04, 640)]";

/// `ROW` stands for the write of the array's row `i`.
fn after(table: &str, code: &str) -> String {
    format!("{table}\n{}", code.replace("ROW", "write_reg(t[i][0], t[i][1])"))
}

#[track_caller]
fn assert_each_gives(steps: &str, cases: &[(&str, &str)]) {
    for (table, code) in cases {
        assert_all_give(Mt9v034, &[(&after(table, code), steps)]);
    }
}

/// The line to blame is the first after the table.
#[track_caller]
fn assert_each_refused(cause: &str, cases: &[(&str, &str)]) {
    for (table, code) in cases {
        assert_all_refused(&[(&after(table, code), 2, cause)]);
    }
}

#[test]
fn a_loop_that_takes_every_row_sends_the_table_once() {
    assert_each_gives(
        PAIR,
        &[
            (ARRAY, "void f() { for (int i = 0; i < sizeof(t) / sizeof(t[0]); ++i) ROW; }"),
            (
                ARRAY,
                "void f() { for (i = 0; i < sizeof t / sizeof *t && !ret; i = i + 1) ret = ROW; }",
            ),
            (
                ARRAY,
                "#define N (sizeof(t) / 4)\nvoid f() { int i = 0; while (i != N) { ROW; i++; } }",
            ),
            (ARRAY, "void f() { int i = 0; do { ROW; } while (++i < 2); }"),
            (ARRAY, "void f() { for (auto &r : t) write_reg(r[0], r[1]); }"),
            (
                ARRAY,
                "void f() { for (i = 0; i < 2; i++) for (k = 0; k < 3; k++) if (!ROW) break; }",
            ),
            (
                ARRAY,
                "void f() { cam_table(t, 2); for (i = 0; i < 2; i++) if (read_reg(t[i][0]) != t[i][1]) fail(i); }",
            ),
            (
                FLAT,
                "void f() { for (i = 0; i < sizeof(t) / sizeof(u16); i += 2) write_reg(t[i], t[i + 1]); }",
            ),
            (FLAT, "void f() { for (i = 0; i < 2; i++) write_reg(t[2 * i], t[2 * i + 1]); }"),
            (
                ENDED,
                "void f() { struct r *p = t; while (p->reg != 0xFF) { write_reg(p->reg, p->val); p++; } }",
            ),
            (
                ENDED,
                "void f() { for (i = 0; i < 256; i++) { if (t[i].reg == 0xFF) return; write_reg(t[i].reg, t[i].val); } }",
            ),
            (
                ENDED,
                "void load(struct r *p, int n) { while (n--) { write_reg(p->reg, p->val); p++; } }\nvoid f() { load(t, ARRAY_SIZE(t) - 1); }",
            ),
            (LIST, "for i in range(len(T)):\n    write_reg(*T[i])"),
            (LIST, "def load(rows):\n    for r, v in rows:\n        write_reg(r, v)\nload(rows=T)"),
        ],
    );
}

#[test]
fn a_loop_that_may_miss_a_row_is_refused() {
    assert_each_refused(
        "each row once",
        &[
            (ARRAY, "void f() { for (i = 0; i < 1; i++) ROW; }"),
            (ARRAY, "void f() { for (i = 0; i <= 2; i++) ROW; }"),
            (ARRAY, "void f() { for (i = 1; i < 2; i++) ROW; }"),
            (ARRAY, "void f() { for (i = 0; i < 2; i += 2) ROW; }"),
            (ARRAY, "void f() { for (i = 1; i >= 0; i--) ROW; }"),
            (ARRAY, "void f() { for (i = 0; i < sizeof(t); i++) ROW; }"),
            (FLAT, "void f() { for (i = 0; i < 2; i += 2) write_reg(t[i], t[i + 1]); }"),
            (
                ENDED,
                "void f() { for (struct r *p = t + 1; p->reg != 0xFF; p++) write_reg(p->reg, p->val); }",
            ),
            (
                ENDED,
                "void load(struct r *p, int n) { for (i = 0; i < n; i++) write_reg(p[i].reg, p[i].val); }\nvoid f() { load(t, 1); }",
            ),
            (LIST, "for r, v in T[:1]:\n    write_reg(r, v)"),
            (LIST, "for i in range(1, len(T)):\n    write_reg(*T[i])"),
        ],
    );
    assert_each_refused(
        "all 2 rows",
        &[
            (ARRAY, "void f() { cam_table(t, 1); }"),
            (ARRAY, "void f() { cam_table(&t[1]); }"),
            (LIST, "load(reversed(T))"),
        ],
    );
    assert_each_refused(
        "condition",
        &[
            (ARRAY, "void f() { for (i = 0; i < 2; i++) { if (i == 1) continue; ROW; } }"),
            (ARRAY, "void f() { for (i = 0; i < 2; i++) wide && ROW; }"),
        ],
    );
}

#[test]
fn a_loop_that_changes_its_rows_is_refused() {
    assert_each_refused(
        "as they stand",
        &[
            (ARRAY, "void f() { for (i = 0; i < 2; i++) write_reg(t[i][0], (t[i][1] | 1)); }"),
            (
                ARRAY,
                "void f() { for (i = 0; i < 2; i++) { v = t[i][1] / 2; write_reg(t[i][0], v); } }",
            ),
            (ARRAY, "void write_reg(u8 reg, u8 val); void f() { for (i = 0; i < 2; i++) ROW; }"),
        ],
    );
}

#[test]
fn the_delays_around_a_table_are_kept() {
    assert_each_gives(
        &format!("{PAIR}; delay 10 ms"),
        &[
            (ARRAY, "void f() { for (i = 0; i < 2; i++) ROW; mdelay(10); }"),
            (ARRAY, "void f() { cam_table(t); mdelay(10); }"),
            (
                ENDED,
                "void write_array(struct c *c, struct r *p) { for (; p->reg != 0xFF; p++) write_reg(c, p->reg, p->val); msleep(10); }\nvoid f() { write_array(c, t); }",
            ),
            (LIST, "for row in T:\n    write_reg(row[0], row[1])\ntime.sleep(0.01)"),
        ],
    );
}

#[test]
fn break_and_continue_are_followed_row_by_row() {
    let (first, second) = ("write 0x03 0x012C", "write 0x04 0x0280");
    let code = |word| format!("for r, v in T:\n    if r == {word}\n    write_reg(r, v)");
    assert_each_gives(first, &[(LIST, &code("4: break"))]);
    assert_each_gives(second, &[(LIST, &code("3: continue"))]);
    assert_all_refused(&[(&after(LIST, &code("last: break")), 3, "program runs")]);
}

#[test]
fn a_write_in_an_expression_is_taken_only_if_it_surely_runs() {
    assert_each_gives(
        PAIR,
        &[
            ("", "bool f() { return write_reg(3, 300) && write_reg(4, 640); }"),
            ("", "void f() { bool ok = write_reg(3, 300); ok = ok && write_reg(4, 640); }"),
            ("", "int f() { if (write_reg(3, 300) < 0 || write_reg(4, 640) < 0) return -1; }"),
        ],
    );
    assert_each_refused(
        "program runs",
        &[
            ("write_reg(3, 300);", "wide && write_reg(4, 640);"),
            ("write_reg(3, 300);", "if (narrow || write_reg(4, 640)) fail();"),
            ("write_reg(3, 300);", "wide ? (void)(write_reg(4, 640)) : 0;"),
            ("write_reg(3, 300)", "wide and write_reg(4, 640)"),
        ],
    );
    assert_each_refused(
        "outside any condition",
        &[
            ("WIDE=false", "$WIDE && i2cset -y 1 0x48 4 0x8002 w"),
            ("wide() { [ -e /x ]; }", "wide && i2cset -y 1 0x48 4 0x8002 w"),
        ],
    );
}

#[test]
fn a_variable_that_may_have_changed_has_no_value() {
    assert_each_refused(
        "no one value",
        &[
            ("int w;", "void f() { if (half) w = 320; write_reg(4, w); }"),
            ("int w = 640;", "void f() { std::cin >> w; write_reg(4, w); }"),
            ("V=300; let V=V/2", "i2cset -y 1 0x48 3 $V w"),
            ("V=300; ((V++))", "i2cset -y 1 0x48 3 $V w"),
        ],
    );
}

#[test]
fn a_value_too_wide_for_its_type_is_refused() {
    assert_each_refused(
        "too wide",
        &[
            ("void rows(uint8_t n) { write_reg(3, n); }", "void f() { rows(300); }"),
            ("const uint8_t rows = 300;", "void f() { write_reg(3, rows); }"),
            ("u8 rows;", "void f() { rows = 300; write_reg(3, rows); }"),
            ("struct r { uint8_t reg, val; };", "struct r t[] = {{0x03, 300}};"),
            ("struct r { u8 reg; u8 val; };", "struct r t[] = {{.val = 300, .reg = 0x03}};"),
            ("const uint8_t t[][2] = {", "{0x03, 300}};"),
            ("reg [15:0] w;", "case (i) 0: w = 24'h03012C;\nendcase"),
            ("localparam [7:0] H = 300;", "case (i) 0: begin addr = 8'h03; data = H; end\nendcase"),
        ],
    );
}

#[test]
fn verilog_arms_that_are_not_alike_are_refused() {
    let first = "case (i) 0: w = 24'h03012C;";
    assert_each_gives(PAIR, &[(first, "1: w = 24'h040280;\n2: done = 1'b1;\nendcase")]);
    assert_each_refused("assigns \"x\"", &[(first, "1: x = 16'h0280;\nendcase")]);
    assert_each_refused(
        "second case",
        &[(first, "endcase else case (i) 1: w = 24'h040280;\nendcase")],
    );
    assert_each_refused(
        "no fixed place",
        &[
            (first, "1: begin if (wide) begin x = 1; w = 24'h040280; end end\nendcase"),
            ("initial begin rom[0] = 24'h03012C;", "if (WIDE) rom[1] = 24'h040280;\nend"),
        ],
    );
    let first = "case (i) 0: begin w = 24'h03012C; rw = 0; end";
    assert_each_refused(
        "\"rw\" may change",
        &[(first, "1: begin w = 24'h040280; rw = 1; end\nendcase")],
    );
}

#[test]
fn what_may_be_a_write_or_may_change_one_is_refused() {
    assert_all_refused(&[
        ("write_reg(3, 300);\nmt9v034_set(WIDTH, 640);", 2, "not in this file"),
        ("write_reg(3, 300);\nmt9v034_set_exposure(100);", 2, "not in this file"),
        (
            "void wr(u8 reg, u16 val) { i2c_write(0x50, reg, val); }\nvoid f() { wr(3, 300); }",
            2,
            "no address of",
        ),
        ("T = {0x03: 300, 0x04: 640}\ndel T[0x03]", 2, "looks like a write"),
        ("i2cset -y 1 0x48 3 0x2c01 w\nwr 4 640", 2, "only a plain i2cset"),
        ("ROWS,300\n0x04,640", 1, "may be a write"),
        ("0x03 300\n0x0D |= 0x20", 2, "whole value"),
        ("0x03 300\n0x04 640 / 2", 2, "a sum"),
        ("No,Address,Value,AND\n1,0x0D,0x0320,0x20", 2, "\"AND\""),
        ("Address,Reset value,Value\n0x03,480,", 2, "missing"),
        ("register_parameter:\n  - [3, 300]\nregister_parameter:\n  - [3, 200]", 3, "twice"),
    ]);
    assert_all_give(
        Mt9v034,
        &[
            ("CAM_PWDN(0);\nwrite_reg(3, 300); write_reg(4, 640);", PAIR),
            ("Step,Address,Value\n10,0x03,300\n20,0x04,640", PAIR),
            ("address,value,send\n0x03,300,yes\n0x04,640,yes\n0x05,99,no", PAIR),
        ],
    );
}

/// The release took a C file's one table whatever the code around it, and passed over other columns.
#[test]
fn what_the_release_read_rightly_still_opens_and_a_doubt_is_a_warning() {
    let table = |code| after(ARRAY, code);
    for (text, warning) in [
        (table("void f() { if (on) cam_table(t); }"), "once and whole"),
        (table("void f() { cam_table(t); } void g() { cam_table(t); }"), "once and whole"),
        (
            table("void f() { for (k = 0; k < 2; k++) for (i = 0; i < 2; i++) ROW; }"),
            "once and whole",
        ),
        (table("void f() { for (i = 0; i < COUNT; i++) ROW; }"), "once and whole"),
        (table("void f() { for (k = 0; k < 3; k++) if (!cam_table(t)) break; }"), "once and whole"),
        ("address,value,revision\n0x03,300,7\n0x04,640,2".into(), "\"revision\" are not used"),
        ("address,value,checked\n0x03,300,yes\n0x04,640,no".into(), "\"checked\" are not used"),
        ("address,reset value\n0x03,300\n0x04,640".into(), "\"reset value\" are written"),
    ] {
        assert_all_give(Mt9v034, &[(&text, PAIR)]);
        assert_warns(&text, warning);
    }
    let exit = "int f() { for (i = 0; i < 2; i++) { int r = ROW; if (r) return r; } }";
    assert_each_gives(PAIR, &[(ARRAY, exit)]);
    // With a write beside it, the table is not all.
    let beside = "void f() { if (on) cam_table(t); write_reg(5, 99); }";
    assert_each_refused("program runs", &[(ARRAY, beside)]);
}
