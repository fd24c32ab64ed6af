//! The MT9V012: 640×480 Bayer, with a rolling shutter. All its registers are in page 0.

use crate::family::v012::V012;
use crate::part::{Description, Feature::*};
use crate::registers::{Access, Mark, Table, bit, bits, number};
use crate::{Link, Sensor, Size, Wire};

pub(super) const DESCRIPTION: Description = Description {
    name: "mt9v012",
    code: 1,
    nearest: Sensor::Mt9v012,
    family: &V012,
    features: &[RawControl, Skipping, Zoom, ContextB, SharedBus, StandbyPin],
    array: Size::new(640, 480),
    smallest_window: Size::new(9, 2),
    window_step: 1,
    links: &[Link::Parallel, Link::Lvds10],
    own_wires: &[Wire::COUNTED],
    // A register, not a pin, chooses the second.
    addresses: &[0xBA, 0x90],
    address_pins: 0,
    chip_versions: &[0x1222],
    master_hz: 27_000_000,
    slowest_hz: 1_000_000,
    fastest_hz: 27_000_000,
    // Its tables leave them open.
    bus_timing: None,
    register_address_bytes: 1,
    bytewise_register: Some(0xF1),
    page_register: Some(0xF0),
    registers: table,
    trimmed: &[],
    twin: None,
};

const COLOURS: [&str; 4] = ["Green1", "Blue", "Red", "Green2"];

fn table() -> Table {
    let mut t = Table::new("MT9V012 Table 5");
    t.reserved(0x31, &[0x1C00, 0x002A, 0x0341, 0xC009, 0x2022, 0xF0F0, 0]);
    t.reserved(0x3B, &[0x0021, 0x1A20, 0x201E, 0x2020, 0x1020, 0x2000, 0x00D7, 0x0777]);
    t.reserved(0x58, &[0]);
    t.reserved(0x5A, &[0xE00A]);
    t.reserved(0x65, &[0]);
    t.reserved(0x70, &[0x7B0A, 0x7B0A, 0x190E, 0x750F, 0x5732, 0x5634, 0x7335, 0x3012]);
    t.reserved(0x78, &[0x3012, 0x7506, 0x770A, 0x7809, 0x7D06, 0x3110, 0x007E, 0x7C01]);
    t.reserved(0x80, &[0x5904, 0x5904, 0x570A, 0x2D0B, 0x580B, 0x480E, 0x5B02, 0x005C]);
    t.reserved(0xF5, &[0x03FF, 0x01FF, 0, 0, 0, 0, 0, 0, 0]);
    t.add(0x59, "Black Rows", 0x000C, [number(8)]);
    t.add(0xF0, "Page Map", 0, [number(3)]);
    t.add(0xF1, "Byte-wise Address", 0, [number(16).access(Access::Volatile)]);
    t.cite("MT9V012 Table 6", Mark::Datasheet);
    t.version(0x00, 0x1222);
    t.version(0xFF, 0x1222);
    frame(&mut t);
    control(&mut t);
    read_modes(&mut t);
    flash(&mut t);
    signal_path(&mut t);
    t
}

fn frame(t: &mut Table) {
    // Table 5 gives 0x0E as its default; Table 6 and the text give 0x12.
    t.add(0x01, "Row Start", 0x12, [number(9).legal(0..=503)]).shadowed().marked(Mark::Unconfirmed);
    t.add(0x02, "Column Start", 0x26, [number(10).legal(0..=694)]).shadowed();
    t.add(0x03, "Row Width", 480, [number(9).legal(2..=504)]).shadowed();
    t.add(0x04, "Column Width", 640, [number(10).legal(9..=695)]).shadowed();
    t.add(0x05, "Horizontal Blanking B", 244, [number(11)]).shadowed();
    t.add(0x06, "Vertical Blanking B", 29, [number(15).legal(6..=32767)]).shadowed();
    t.add(0x07, "Horizontal Blanking A", 564, [number(11)]).shadowed();
    t.add(0x08, "Vertical Blanking A", 269, [number(15).legal(6..=32767)]).shadowed();
    t.add(0x09, "Shutter Width", 509, [number(16)]).shadowed();
    let speed = [
        bits(2, 0, "Pixel Clock Speed").access(Access::Volatile).shadowed(),
        bits(7, 4, "Delay Pixel Clock"),
        bit(8, "Invert Pixel Clock"),
    ];
    t.add(0x0A, "Row Speed", 0x0011, speed);
    t.add(0x0B, "Extra Delay", 0, [number(14)]).shadowed();
    t.add(0x0C, "Shutter Delay", 0, [number(11)]).shadowed();
}

fn control(t: &mut Table) {
    let reset = [
        bit(0, "Reset"),
        bit(1, "Restart").access(Access::SelfClearing),
        bit(2, "Standby"),
        bit(4, "Output Disable"),
        bit(6, "Drive Outputs"),
        bit(7, "Inhibit Standby"),
        bit(8, "Show Bad Frames"),
        bit(9, "Restart Bad Frames"),
        bit(10, "Toggle SADDR"),
        bit(15, "Synchronize Changes"),
    ];
    t.add(0x0D, "Reset", 0x0008, reset);
    t.add(0x24, "Extra Reset", 0x4000, [bit(14, "Next Row Reset")]);
    let context = [
        bit(0, "Horizontal Blanking B").shadowed(),
        bit(1, "Vertical Blanking B").shadowed(),
        bit(2, "LED Flash").shadowed(),
        bit(3, "Read Mode B").shadowed(),
        bit(7, "Xenon Flash").shadowed(),
        bit(15, "Restart").access(Access::SelfClearing),
    ];
    t.add(0xC8, "Context Control", 0x000B, context);
}

fn read_modes(t: &mut Table) {
    let b = [
        bit(0, "Mirror Rows").shadowed(),
        bit(1, "Mirror Columns").shadowed(),
        bit(2, "Row Skip 2x").shadowed(),
        bit(3, "Column Skip 2x").shadowed(),
        bit(4, "Row Skip 4x").shadowed(),
        bit(5, "Column Skip 4x").shadowed(),
        bits(7, 6, "Zoom").one_of(&[(0, "none"), (1, "2x"), (2, "4x"), (3, "2x")]).shadowed(),
        bit(8, "Over-Sized").shadowed(),
        bit(9, "Show Border"),
        bit(14, "Continuous LINE_VALID"),
        bit(15, "XOR LINE_VALID"),
    ];
    t.add(0x20, "Read Mode B", 0x0400, b);
    let a = [bit(2, "Row Skip 2x"), bit(3, "Column Skip 2x")];
    t.add(0x21, "Read Mode A", 0x040C, a).shadowed();
    let show = [
        bits(2, 0, "Number of Dark Rows"),
        bits(6, 4, "Dark Start Address"),
        bit(7, "Show Dark and Extra Rows"),
        bit(8, "Read Dark Columns"),
        bit(9, "Show Dark Columns"),
    ];
    // Table 6 gives 7 as the default of bits 2:0; Table 5 and the text's timing give 3.
    t.add(0x22, "Show Control", 0x012B, show);
}

fn flash(t: &mut Table) {
    let fields = [
        bits(7, 0, "Xenon Count"),
        bit(8, "LED Flash").shadowed(),
        bit(9, "Every Frame"),
        bit(10, "End of Reset"),
        bits(12, 11, "Frame Delay"),
        bit(13, "Xenon Flash").shadowed(),
        bit(14, "Triggered").access(Access::ReadOnly),
        bit(15, "Flash").access(Access::ReadOnly),
    ];
    t.add(0x23, "Flash Control", 0x0608, fields);
}

fn signal_path(t: &mut Table) {
    let gain =
        || [bits(6, 0, "Initial Gain"), bits(8, 7, "Analog Gain"), bits(11, 9, "Digital Gain")];
    for (index, colour) in (0..).zip(COLOURS) {
        let default = if colour == "Blue" { 0x40 } else { 0x20 };
        t.add(0x2B + index, format!("{colour} Gain"), default, gain()).shadowed();
        t.status(0x5B + index, &format!("{colour} Frame Average"), 7);
        let offset = [number(9).access(Access::Volatile)];
        t.add(0x61 + index, format!("{colour} Calibration Value"), 0, offset);
    }
    t.add(0x2F, "Global Gain", 0x20, gain().map(|field| field.access(Access::Volatile))).shadowed();
    let noise = [
        bits(9, 0, "Row Noise Constant"),
        bit(10, "Enable Correction"),
        bit(11, "Use Black Level Average"),
        bits(14, 12, "Gain Threshold"),
        bit(15, "Frame-Wise Correction"),
    ];
    t.add(0x30, "Row Noise", 0x042A, noise);
    let thresholds = [bits(6, 0, "Lower Threshold"), bits(14, 8, "Upper Threshold")];
    t.add(0x5F, "Calibration Threshold", 0x231D, thresholds);
    let calibration = [
        bit(0, "Manual Override"),
        bit(1, "Same Green"),
        bit(2, "Same Red/Blue"),
        bit(4, "Step Size Forced to One"),
        bits(7, 5, "Frames to Average Over"),
        bit(8, "Sweep Mode"),
        bit(12, "Recalculate").access(Access::SelfClearing).shadowed(),
        bit(15, "Disable Rapid Sweep").shadowed(),
    ];
    t.add(0x60, "Calibration Control", 0x0080, calibration);
}
