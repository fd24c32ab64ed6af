//! The MT9V032: 752×480, with a global shutter.

use crate::family::v03x::V03x;
use crate::part::{BusTiming, Description, Feature::*};
use crate::registers::{Access, Field, Mark, Table, bit, bits, number};
use crate::{Link, Sensor, Size};

pub(super) const DESCRIPTION: Description = Description {
    name: "mt9v032",
    code: 3,
    nearest: Sensor::Mt9v032,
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
    ],
    array: Size::new(752, 480),
    smallest_window: Size::new(1, 1),
    window_step: 1,
    links: &[Link::Lvds10, Link::Lvds8, Link::Parallel, Link::Stereo],
    own_wires: &[],
    addresses: &[0x90, 0x98, 0xB0, 0xB8],
    address_pins: 2,
    chip_versions: &[0x1311, 0x1313],
    master_hz: 26_666_667,
    slowest_hz: 13_000_000,
    fastest_hz: 27_000_000,
    // Table 14.
    bus_timing: Some(BusTiming { data_ns: [14.0; 2], syncs_ns: [14.0; 2] }),
    register_address_bytes: 1,
    bytewise_register: Some(0xF0),
    page_register: None,
    registers: table,
    trimmed: &[],
    twin: Some(Sensor::Mt9v034),
};

const FAMILY: V03x = V03x {
    polarity: 0x74,
    longest_auto_exposure: 0xBD,
    monitor_mode: 0x0E,
    hdr: 1 << 6,
    colour: 1 << 2,
    noise_correction: 1 << 5,
    recommended: &[],
    shortest_row: 660,
    least_blanking: [43; 3],
    most_vertical_blanking: 3000,
    dark_columns: 18,
    dark_rows: 4,
    has_fine_shutter: false,
    doubles_binned_tiles: false,
    blanking_holds_knees: false,
    binning_shifts_pixel_clock: false,
    can_stop_lvds_driver: true,
};

const SCAN_MODES: &[(u16, &str)] = &[(0, "progressive"), (2, "two fields"), (3, "one field")];
pub(super) const ADC_MODES: &[(u16, &str)] = &[(2, "10-bit linear"), (3, "companding")];
const BINS: &[(u16, &str)] = &[(0, "none"), (1, "by 2"), (2, "by 4")];
const SHADES: &[(u16, &str)] = &[(0, "none"), (1, "vertical"), (2, "horizontal"), (3, "diagonal")];
const DARK_PIXELS: &[(u16, &str)] = &[(0, "2"), (1, "4"), (2, "6"), (4, "10"), (8, "18")];
const LOCKS: &[(u16, &str)] =
    &[(0xBEEF, "unlocked"), (0xDEAD, "all locked"), (0xDEAF, "read mode locked")];

pub(super) fn table() -> Table {
    let mut t = Table::new("MT9V032 Table 7");
    t.reserved(0x10, &[0x0040, 0x8042, 0x0022, 0x2D32, 0x0E02, 0x7F32, 0x2802, 0x3E38]);
    t.reserved(0x18, &[0x3E38, 0x2802, 0x0428]);
    t.reserved(0x1D, &[0, 0, 0, 0x01D1, 0x0020, 0x0020]);
    t.reserved(0xA7, &[0]);
    t.reserved(0xAA, &[0]);
    t.cite("MT9V032 Table 8", Mark::Datasheet);
    readout(&mut t);
    exposure(&mut t);
    signal_path(&mut t);
    automatic(&mut t);
    lvds(&mut t);
    other(&mut t);
    t
}

pub(super) fn read_mode() -> Vec<Field> {
    vec![
        bits(1, 0, "Row Bin").one_of(BINS),
        bits(3, 2, "Column Bin").one_of(BINS),
        bit(4, "Row Flip"),
        bit(5, "Column Flip"),
        bit(6, "Show Dark Rows"),
        bit(7, "Show Dark Columns"),
    ]
}

pub(super) fn chip_control() -> Vec<Field> {
    vec![
        bits(2, 0, "Scan Mode").one_of(SCAN_MODES),
        bit(3, "Master Mode"),
        bit(4, "Snapshot Mode"),
        bit(5, "Stereoscopy Mode"),
        bit(6, "Stereoscopic Slave"),
        bit(7, "Parallel Output Enable"),
        bit(8, "Simultaneous Mode"),
    ]
}

pub(super) fn polarity() -> [Field; 5] {
    [
        bit(0, "Invert Line Valid"),
        bit(1, "Invert Frame Valid"),
        bit(2, "XOR Line Valid"),
        bit(3, "Continuous Line Valid"),
        bit(4, "Invert Pixel Clock"),
    ]
}

pub(super) fn knee_control() -> [Field; 4] {
    let auto = bit(8, "Knee Point Auto Adjust");
    [bits(3, 0, "T2 Ratio"), bits(7, 4, "T3 Ratio"), auto, bit(9, "Single Knee")]
}

/// The three registers of NTSC timing, from `first`.
pub(super) fn ntsc(t: &mut Table, first: u16) {
    let valid = [bit(0, "Extend Frame Valid"), bit(1, "Replace FV/LV with Ped/Sync")];
    t.add(first, "NTSC Frame Valid Control", None, valid).shadowed();
    let row = [bits(7, 0, "Front Porch Width"), bits(15, 8, "Sync Width")];
    t.add(first + 1, "NTSC Horizontal Blanking Control", 0x4416, row).shadowed();
    let frame = [bits(7, 0, "Equalizing Pulse Width"), bits(15, 8, "Vertical Serration Width")];
    t.add(first + 2, "NTSC Vertical Blanking Control", 0x4421, frame).shadowed();
}

fn readout(t: &mut Table) {
    t.add(0x01, "Column Start", 1, [number(10).legal(1..=752)]).shadowed();
    t.add(0x02, "Row Start", 4, [number(9).legal(4..=482)]).shadowed();
    t.add(0x03, "Window Height", 480, [number(9).legal(1..=480)]).shadowed();
    t.add(0x04, "Window Width", 752, [number(10).legal(1..=752)]).shadowed();
    t.add(0x05, "Horizontal Blanking", 94, [number(10).legal(43..=1023)]).shadowed();
    t.add(0x06, "Vertical Blanking", 45, [number(15).legal(4..=3000)]).shadowed();
    t.add(0x07, "Chip Control", 0x0388, chip_control()).shadowed();
    t.add(0x0D, "Read Mode", 0x0300, read_mode()).shadowed();
    t.add(0x74, "Pixel Clock, FRAME and LINE VALID Control", 0, polarity()).shadowed();
    t.add(0xBF, "Field Vertical Blank", 22, [number(9).legal(0..=255)]).shadowed();
    ntsc(t, 0xC3);
}

fn exposure(t: &mut Table) {
    let rows = || [number(15).legal(1..=32767)];
    t.add(0x08, "Shutter Width 1", 443, rows());
    t.add(0x09, "Shutter Width 2", 473, rows());
    t.add(0x0A, "Shutter Width Control", 0x0164, knee_control());
    t.add(0x0B, "Total Shutter Width", 480, rows());
    let mode = [bit(2, "Color"), bit(6, "High Dynamic Range")];
    t.add(0x0F, "Pixel Operation Mode", 0x0011, mode).shadowed();
    let led = [bit(0, "Disable LED_OUT"), bit(1, "Invert LED_OUT")];
    t.add(0x1B, "LED_OUT Control", 0, led).shadowed();
    for (step, default) in (1..).zip([29, 24, 21, 4]) {
        t.add(0x30 + step, format!("V{step} Control"), default, [number(5)]);
    }
}

fn signal_path(t: &mut Table) {
    t.add(0x1C, "ADC Resolution Control", 2, [number(2).one_of(ADC_MODES)]).shadowed();
    t.add(0x2C, "VREF_ADC Control", 4, [number(3)]);
    t.add(0x35, "Analog Gain", 16, [number(7).legal(16..=64)]).shadowed();
    t.status(0x42, "Frame Dark Average", 8);
    let thresholds = [bits(7, 0, "Lower Threshold"), bits(15, 8, "Upper Threshold")];
    t.add(0x46, "Dark Average Thresholds", 0x231D, thresholds);
    let calibration = [bit(0, "Manual Override"), bits(7, 5, "Frames to Average Over")];
    t.add(0x47, "Black Level Calibration Control", 0x8080, calibration);
    t.add(0x48, "Black Level Calibration Value", 0, [number(8).access(Access::Volatile)]);
    t.add(0x4C, "Black Level Calibration Step Size", 2, [number(5)]);
    let noise = [
        bits(3, 0, "Number of Dark Pixels").one_of(DARK_PIXELS),
        bit(5, "Enable Noise Correction"),
        bit(11, "Use Black Level Average"),
    ];
    t.add(0x70, "Row Noise Correction Control 1", 0x0034, noise).shadowed();
    t.add(0x72, "Row Noise Constant", 42, [number(8)]).shadowed();
    t.add(0x73, "Row Noise Correction Control 2", 759, [number(10).legal(759..=775)]).shadowed();
    let pattern = [
        bits(9, 0, "Test Data"),
        bit(10, "Use Test Data"),
        bits(12, 11, "Gray Shade").one_of(SHADES),
        bit(13, "Test Enable").shadowed(),
        bit(14, "Flip Test Data"),
    ];
    t.add(0x7F, "Digital Test Pattern", 0, pattern);
    tiles(t, 0x00F4, &[]);
    for (edge, x) in (0..).zip([0, 150, 300, 450, 600, 752]) {
        let (columns, rows) = ([number(10).legal(0..=752)], [number(9).legal(0..=480)]);
        t.add(0x99 + edge, format!("Tile Coordinate X {edge}/5"), x, columns).shadowed();
        t.add(0x9F + edge, format!("Tile Coordinate Y {edge}/5"), 96 * edge, rows).shadowed();
    }
}

pub(super) fn tiles(t: &mut Table, default: u16, more: &[Field]) {
    let fields = [&[bits(3, 0, "Tile Gain").legal(1..=15), bits(7, 4, "Sample Weight")], more];
    for tile in 0..25 {
        let name = format!("Tile Weight/Gain X{}_Y{}", tile % 5, tile / 5);
        t.add(0x80 + tile, name, default, fields.concat()).shadowed();
    }
}

fn automatic(t: &mut Table) {
    t.add(0x36, "Maximum Analog Gain", 64, [number(7).legal(16..=64)]).shadowed();
    t.add(0xA5, "AEC/AGC Desired Bin", 58, [number(6).legal(1..=63)]).shadowed();
    t.add(0xA6, "AEC Update Frequency", 2, [number(4)]).shadowed();
    // Table 7 gives 0 as its default, and Table 8 gives 2. Drivers find 0.
    let filter = || [number(2).legal(0..=2)];
    t.add(0xA8, "AEC Low Pass Filter", 0, filter()).shadowed().marked(Mark::SecondHand);
    t.add(0xA9, "AGC Update Frequency", 2, [number(4)]).shadowed();
    t.add(0xAB, "AGC Low Pass Filter", 2, filter()).shadowed();
    t.add(0xAF, "AEC/AGC Enable", 3, [bit(0, "AEC Enable"), bit(1, "AGC Enable")]).shadowed();
    t.add(0xB0, "AEC/AGC Pixel Count", 44000, [number(16)]).shadowed();
    t.status(0xBA, "AGC Gain Output", 7);
    t.status(0xBB, "AEC Exposure Output", 16);
    t.status(0xBC, "AEC/AGC Current Bin", 6);
    t.add(0xBD, "Maximum Total Shutter Width", 480, [number(16).legal(1..=2047)]).shadowed();
    t.add(0xBE, "AEC/AGC Bin Difference Threshold", 20, [number(8).legal(0..=63)]).shadowed();
}

fn lvds(t: &mut Table) {
    let master = [
        bit(0, "PLL Bypass"),
        bit(1, "LVDS Power-down"),
        bit(2, "PLL Test Mode"),
        bit(3, "LVDS Test Mode"),
    ];
    t.add(0xB1, "LVDS Master Control", 0x0002, master).shadowed();
    let clock = [bits(2, 0, "Shift-clk Delay"), bit(4, "LVDS Receiver Power-down")];
    t.add(0xB2, "LVDS Shift Clock Control", 0x0010, clock).shadowed();
    let data = [bits(2, 0, "Data Delay"), bit(4, "LVDS Driver Power-down")];
    t.add(0xB3, "LVDS Data Control", 0x0010, data).shadowed();
    t.add(0xB4, "LVDS Latency", 0, [number(2)]).shadowed();
    t.add(0xB5, "LVDS Internal Sync", 0, [number(1)]).shadowed();
    t.add(0xB6, "LVDS Payload Control", 0, [bit(0, "Use 10-bit Pixels")]).shadowed();
    let errors = [bit(0, "Enable Error Detect"), bit(1, "Sticky Flag"), bit(2, "Clear Flag")];
    t.add(0xB7, "Stereoscopy Error Control", 0, errors).shadowed();
    t.status(0xB8, "Stereoscopy Error Flag", 1);
    t.status(0xB9, "LVDS Data Output", 16);
}

fn other(t: &mut Table) {
    t.version(0x00, 0x1313);
    t.version(0xFF, 0x1313);
    let resets = [bit(0, "Soft Reset"), bit(1, "Auto Block Soft Reset").shadowed()];
    t.add(0x0C, "Reset", 0, resets.map(|field| field.access(Access::SelfClearing)));
    t.add(0x0E, "Monitor Mode", 0, [number(1)]).shadowed();
    t.add(0xC0, "Monitor Mode Capture Control", 10, [number(8)]).shadowed();
    t.status(0xC1, "Thermal Information", 10);
    let analog = [bit(7, "Anti-Eclipse Enable"), bits(13, 11, "V_rst_lim")];
    t.add(0xC2, "Analog Controls", 0x0840, analog);
    t.add(0xF0, "Byte-wise Address", 0, [number(16).access(Access::Volatile)]);
    t.add(0xFE, "Register Lock", 0xBEEF, [number(16).one_of(LOCKS)]);
}
