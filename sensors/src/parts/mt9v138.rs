//! The MT9V138, a system on a chip that sends colour video. Its datasheet has no register table,
//! so few registers are known.

use crate::family::v138::V138;
use crate::part::{BusTiming, Description, Feature};
use crate::registers::{Access, Field, Mark, Table, bit, bits, number};
use crate::{Link, Sensor, Size};

pub(super) const DESCRIPTION: Description = Description {
    name: "mt9v138",
    code: 5,
    nearest: Sensor::Mt9v138,
    family: &V138,
    features: &[Feature::Firmware],
    array: Size::new(640, 480),
    smallest_window: Size::new(2, 2),
    window_step: 2,
    links: &[Link::Bt656, Link::Parallel],
    own_wires: &[],
    addresses: &[0x90, 0xBA],
    address_pins: 1,
    // Second-hand: its die's, and a sibling's.
    chip_versions: &[0x2281, 0x2285],
    master_hz: 27_000_000,
    slowest_hz: 27_000_000,
    fastest_hz: 27_000_000,
    // Table 29.
    bus_timing: Some(BusTiming { data_ns: [8.0; 2], syncs_ns: [8.0; 2] }),
    register_address_bytes: 2,
    bytewise_register: None,
    page_register: None,
    registers: table,
    trimmed: &[],
    twin: None,
};

const RGB_TYPES: &[(u16, &str)] = &[(0, "565"), (1, "555"), (2, "444x"), (3, "x444")];

fn table() -> Table {
    let mut t = Table::new("MT9V138 text");
    t.add(0x0014, "PLL Control", None, with_rest(bit(14, "Clock-in Bias Enable")));
    t.add(0x0016, "Clocks Control", None, with_rest(bit(14, "Invert PIXCLK")));
    t.cite("MT9V138 Table 30", Mark::Datasheet);
    t.add(
        0x0030,
        "Pad Slew",
        None,
        [bits(2, 0, "DOUT"), bits(7, 3, "Other"), bits(10, 8, "PIXCLK")],
    );
    t.cite("MT9V138 Table 5", Mark::Datasheet);
    t.add(0x0032, "Pad Control", None, with_rest(bit(9, "SPI Output Enable")));
    t.cite("MT9V138 Host Command Interface", Mark::Datasheet);
    let doorbell = bit(15, "Doorbell").access(Access::SelfClearing);
    t.add(0x0040, "Command", 0, [bits(14, 0, "Code").access(Access::Volatile), doorbell]);
    for word in 0..8 {
        let fields = [number(16).access(Access::Volatile)];
        t.add(0xFC00 + 2 * word, format!("Parameter {word}"), None, fields);
    }

    t.cite("drivers of the MT9V126", Mark::SecondHand);
    t.add(0x001A, "Reset and Miscellaneous Control", None, [number(16).access(Access::Volatile)]);
    t.add(0x0982, "Access Control", None, [number(16)]);
    t.add(0x098A, "Physical Address Access", None, [number(16).access(Access::Volatile)]);
    t.add(0x098E, "Logical Address Access", None, [number(16).access(Access::Volatile)]);
    for word in 0..8 {
        let fields = [number(16).access(Access::Volatile)];
        t.add(0x0990 + 2 * word, format!("Variable Data {word}"), None, fields);
    }
    t.version(0x0000, 0x2281);

    t.cite("drivers of the MT9V126", Mark::Unconfirmed);
    t.add(0x3002, "Y Address Start", 0x14, [number(10)]).shadowed();
    t.add(0x3004, "X Address Start", 0x18, [number(10)]).shadowed();
    t.add(0x3006, "Y Address End", 0x14 + 479, [number(10)]).shadowed();
    t.add(0x3008, "X Address End", 0x18 + 639, [number(10)]).shadowed();
    let format = [
        bit(0, "Swap Cb/Cr"),
        bit(1, "Swap Y/C"),
        bit(5, "RGB"),
        bits(7, 6, "RGB Type").one_of(RGB_TYPES),
    ];
    t.add(0x332E, "Output Format Configuration", 0, format);
    t
}

/// A register of which one bit is described. The others are in use, not reserved.
fn with_rest(known: Field) -> [Field; 3] {
    let position = known.mask.trailing_zeros();
    [bits(position - 1, 0, "Lower Bits"), known, bits(15, position + 1, "Upper Bits")]
}
