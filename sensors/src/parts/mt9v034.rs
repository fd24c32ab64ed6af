//! The MT9V034, as changes to the MT9V032. The largest is a second set of registers, context B.
//!
//! Its datasheet has no register table. Its text gives the addresses and most fields; defaults and
//! limits that it leaves out come from the MT9V032 or from working drivers.

use super::mt9v022;
use super::mt9v032::{self, ADC_MODES};
use crate::Sensor;
use crate::family::v03x::V03x;
use crate::part::{BusTiming, Description, Feature::*};
use crate::registers::{Mark, Table, bit, bits, number};

pub(super) const DESCRIPTION: Description = Description {
    name: "mt9v034",
    code: 4,
    nearest: Sensor::Mt9v034,
    family: &FAMILY,
    features: &[
        RawControl,
        Binning,
        HighDynamicRange,
        Interlace,
        Trigger,
        GreyPatterns,
        InvertedSyncs,
        StandbyPin,
        ContextB,
        FineShutter,
        DefectCorrection,
    ],
    chip_versions: &[0x1324],
    registers: table,
    trimmed: &[0x25],
    // Table 18. The syncs change 5 to 9 ns after an edge that it does not name, so these fit either.
    bus_timing: Some(BusTiming { data_ns: [14.0; 2], syncs_ns: [7.6, 5.0] }),
    twin: Some(Sensor::Mt9v032),
    ..mt9v032::DESCRIPTION
};

const FAMILY: V03x = V03x {
    polarity: 0x72,
    longest_auto_exposure: 0xAD,
    monitor_mode: 0xD9,
    hdr: 1 << 0,
    colour: 1 << 1,
    noise_correction: 0x0101,
    // Table 8.
    recommended: &[(0x13, 0x2D2E), (0x20, 0x03C7), (0x24, 0x001B), (0x2B, 3), (0x2F, 3)],
    shortest_row: 704,
    least_blanking: [61, 71, 91],
    most_vertical_blanking: 32288,
    dark_columns: 36,
    dark_rows: 3,
    has_fine_shutter: true,
    doubles_binned_tiles: true,
    // Both second-hand.
    blanking_holds_knees: true,
    binning_shifts_pixel_clock: true,
    // Table 12.
    can_stop_lvds_driver: false,
};

/// As drivers' tables have them: the knees and the voltage steps of A and of B, B's gain, and the
/// black level calibration.
#[rustfmt::skip]
const DEFAULTS: [(u16, u16); 16] = [
    (0x08, 443), (0x09, 473), (0x0A, 0x0164), (0xCF, 478), (0xD0, 479), (0xD1, 0x0064),
    (0x31, 39), (0x32, 26), (0x33, 5), (0x34, 3), (0x39, 39), (0x3A, 38), (0x3B, 5), (0x3C, 3),
    (0x36, 0x8010), (0x47, 0x0080),
];

pub(super) fn table() -> Table {
    let mut t = mt9v022::table();
    let moved = |address| matches!(address, 0x73 | 0x74 | 0xBD | 0xBE);
    t.registers.retain(|register| !moved(register.address) && !register.fields.is_empty());

    t.cite("working drivers", Mark::SecondHand);
    let reserved = [0x10..=0x1A, 0x1D..=0x2B, 0x2D..=0x30, 0x37..=0x38, 0xC3..=0xC5];
    for address in reserved.into_iter().flatten() {
        t.add(address, "Reserved", None, []);
    }
    t.reserved(0x13, &[0x2D32]);
    t.version(0x00, 0x1324);
    t.version(0xFF, 0x1324);
    t.add(0xAA, "AGC Low Pass Filter", 2, [number(2).legal(0..=2)]).shadowed();
    t.add(0xAE, "AEC/AGC Bin Difference Threshold", 20, [number(8).legal(0..=63)]).shadowed();
    t.add(0xC2, "Analog Controls", 0x0840, [bit(7, "Anti-Eclipse Enable"), bits(15, 8, "Levels")]);
    mt9v032::ntsc(&mut t, 0xC6);

    t.cite("MT9V034 Table 8", Mark::Datasheet);
    for (address, default) in [(0x20, 0x01C1), (0x24, 0x0010), (0x2B, 4), (0x2F, 4)] {
        t.reserved(address, &[default]);
    }
    t.cite("MT9V034 Appendix B", Mark::Datasheet);
    t.status(0x6B, "CFA Type", 12);
    t.cite("MT9V034 Feature Description", Mark::SecondHand);
    features(&mut t);
    t.cite("MT9V034 Table 7", Mark::SecondHand);
    shared_by_contexts(&mut t);
    context(&mut t, "", [0x01, 0x08, 0xD3, 0x31, 0x35]);
    context(&mut t, " B", [0xC9, 0xCF, 0xD6, 0x39, 0x36]);
    // Drivers write context A's reserved bits here too.
    let read_mode = [&mt9v032::read_mode()[..4], &[bits(9, 8, "Unused")]].concat();
    t.add(0x0E, "Read Mode B", 0, read_mode).shadowed().marked(Mark::Unconfirmed);
    for (address, default) in DEFAULTS {
        let register = t.registers.iter_mut().find(|register| register.address == address);
        register.expect("it was added above").default = Some(default);
    }
    t
}

fn features(t: &mut Table) {
    let more = vec![bit(9, "Defective Pixel Correction"), bit(15, "Context B")];
    t.add(0x07, "Chip Control", 0x0388, [mt9v032::chip_control(), more].concat()).shadowed();
    t.add(0x71, "Row Noise Constant", 42, [number(10)]).shadowed();
    t.add(0x72, "Pixel Clock, FRAME and LINE VALID Control", 0, mt9v032::polarity()).shadowed();
    t.add(0xAB, "Maximum Analog Gain", 64, [number(7).legal(16..=64)]).shadowed();
    t.add(0xAC, "Minimum Total Shutter Width", 1, [number(16).legal(0..=32765)]).shadowed();
    t.add(0xAD, "Maximum Total Shutter Width", 480, [number(16).legal(1..=32765)]).shadowed();
    t.add(0xD9, "Monitor Mode", 0, [number(1)]).shadowed();
}

/// Registers with context A in the low byte and context B in the high byte.
fn shared_by_contexts(t: &mut Table) {
    let mode = [bit(0, "High Dynamic Range"), bit(1, "Color"), bit(8, "High Dynamic Range B")];
    t.add(0x0F, "Pixel Operation Mode", 0x0100, mode).shadowed();
    let adc = [bits(1, 0, "ADC Mode").one_of(ADC_MODES), bits(9, 8, "ADC Mode B")];
    t.add(0x1C, "ADC Resolution Control", 0x0302, adc).shadowed();
    let noise = [bits(1, 0, "Noise Correction"), bits(9, 8, "Noise Correction B")];
    t.add(0x70, "Row Noise Correction Control 1", 0, noise).shadowed();
    mt9v032::tiles(t, 0x04F4, &[bits(11, 8, "Tile Gain B")]);
    let enables = [
        bit(0, "AEC Enable"),
        bit(1, "AGC Enable"),
        bit(8, "AEC Enable B"),
        bit(9, "AGC Enable B"),
    ];
    t.add(0xAF, "AEC/AGC Enable", 3, enables).shadowed();
}

/// One context, given the first address of each of its groups.
fn context(t: &mut Table, suffix: &str, [window, coarse, fine, voltage, gain]: [u16; 5]) {
    let frame = [
        ("Column Start", 1, number(10).legal(1..=752)),
        ("Row Start", 4, number(9).legal(4..=482)),
        ("Window Height", 480, number(9).legal(1..=480)),
        ("Window Width", 752, number(10).legal(1..=752)),
        ("Horizontal Blanking", 94, number(10).legal(61..=1023)),
        ("Vertical Blanking", 45, number(15).legal(4..=32288)),
    ];
    for (address, (name, default, field)) in (window..).zip(frame) {
        t.add(address, format!("{name}{suffix}"), default, [field]).shadowed();
    }
    let rows = || [number(15).legal(0..=32765)];
    t.add(coarse, format!("Coarse Shutter Width 1{suffix}"), None, rows());
    t.add(coarse + 1, format!("Coarse Shutter Width 2{suffix}"), None, rows());
    t.add(coarse + 2, format!("Shutter Width Control{suffix}"), None, mt9v032::knee_control());
    t.add(coarse + 3, format!("Coarse Shutter Width Total{suffix}"), 480, rows());
    for (address, part) in (fine..).zip(["1", "2", "Total"]) {
        let name = format!("Fine Shutter Width {part}{suffix}");
        t.add(address, name, 0, [number(11).legal(0..=1774)]);
    }
    for step in 0..4 {
        t.add(voltage + step, format!("V{} Control{suffix}", step + 1), None, [number(6)]);
    }
    let fields = [bits(6, 0, "Gain").legal(16..=64), bit(15, "Attenuate")];
    t.add(gain, format!("Analog Gain{suffix}"), 16, fields).shadowed();
}
