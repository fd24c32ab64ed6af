//! The test bench that comes with the export: a frame, and a part for each link and picture.

use mt9v_sensors::{Link, Receiver, Sensor, Setup};

use super::export::{address, master_hz};
use super::image::Film;

/// The section of the `.md` file.
pub(super) fn commands(module: &str) -> String {
    format!(
        "\n## Test bench\n\n\
         Run either command in this folder. The bench prints `PASS`, or else fails at the first wrong value.\n\n\
         ```sh\n\
         iverilog -g2012 -o bench {module}.tb.sv {module}.v && vvp bench\n\
         verilator --binary -o bench {module}.tb.sv {module}.v && obj_dir/bench\n\
         ```\n"
    )
}

pub(super) fn text(module: &str, setup: &Setup, films: &[Film]) -> String {
    let (part, wire) = (setup.part(), setup.wire());
    let receiver = match wire.receiver() {
        Receiver::Bt656 => include_str!("bt656.sv"),
        Receiver::Parallel => include_str!("parallel.sv"),
        Receiver::Counted => concat!(include_str!("packets.sv"), include_str!("counted.sv")),
        _ => concat!(include_str!("packets.sv"), include_str!("lvds.sv")),
    };
    let picture =
        if films.is_empty() { include_str!("pattern.sv") } else { include_str!("images.sv") };
    let pins = match wire.is_serial() {
        true => ".serial_clock, .serial",
        false => ".pixclk, .frame_valid, .line_valid, .dout",
    };
    let bits = wire.bits_per_master_clock().unwrap_or(1);
    let is_v138 = setup.sensor() == Sensor::Mt9v138;
    let mut values = vec![
        ("address", format!("{:02X}", address(setup))),
        ("address_bytes", part.register_address_bytes().to_string()),
        ("version", format!("{:04X}", part.register(0).and_then(|it| it.default).unwrap_or(0))),
        ("half_bit", (500_000_000_000 / u64::from(master_hz(setup) * bits)).to_string()),
        ("bits", bits.to_string()),
        ("packet_bits", wire.packet_bits().unwrap_or(0).to_string()),
        ("pixel_bits", wire.pixel_bits().to_string()),
        ("in_colour", u8::from(is_v138).to_string()),
        // An MT9V138's frames are never short.
        ("frames", (if is_v138 { 1 } else { 2 }).to_string()),
        ("pins", pins.into()),
        ("bring_up", bring_up(setup).join("\n        ")),
        ("module", module.into()),
    ];
    if let Some((master, slave)) = films.first().zip(films.last()) {
        values.extend([
            ("image_width", master.width.to_string()),
            ("image_height", master.height.to_string()),
            ("images", master.images().to_string()),
            ("file", master.file.clone()),
            ("slave_file", slave.file.clone()),
        ]);
    }
    let text = include_str!("frame.sv").replace("{picture}\n", picture);
    let command = if is_v138 { include_str!("command.sv") } else { "\n" };
    let text = text.replace("{receiver}\n", receiver).replace("{command}\n", command);
    values.iter().fold(text, |text, (name, value)| text.replace(&format!("{{{name}}}"), value))
}

fn bring_up(setup: &Setup) -> Vec<&'static str> {
    const WINDOW: [&str; 3] = [
        "write('h03, HEIGHT);",
        "write('h04, WIDTH);",
        "write('h06, 8);       // Vertical blanking",
    ];
    const LVDS_ON: [&str; 2] =
        ["write('hB3, 0);       // The LVDS driver is on", "write('hB1, 0);       // LVDS is on"];
    let link: &[_] = match (setup.sensor(), setup.link()) {
        (Sensor::Mt9v138, Link::Bt656) => {
            return vec![
                "command('h8603, 'h00);  // Set Encoding Mode: NTSC",
                "command('h8801, 'h10);  // Set Parallel Mode: BT.656",
            ];
        }
        (Sensor::Mt9v138, _) => {
            return vec![
                "write('h3006, 20 + HEIGHT - 1);  // The last row",
                "write('h3008, 24 + WIDTH - 1);   // The last column",
                "command('h8801, 'h30);           // Set Parallel Mode: Cb Y Cr Y",
            ];
        }
        (Sensor::Mt9v012, _) => {
            let start = [
                "write('h05, 244);     // Horizontal blanking",
                "write('h09, 8);       // Shutter width",
                "write('h0D, 'h000A);  // Restart",
            ];
            return [WINDOW, start].concat();
        }
        (_, Link::Parallel) => &[],
        (_, Link::Lvds10) => &[LVDS_ON[0], LVDS_ON[1], "write('hB6, 1);       // 10-bit pixels"],
        (_, Link::Stereo) => &[LVDS_ON[0], LVDS_ON[1], "write('h07, 'h03A8);  // Stereoscopy mode"],
        _ => &LVDS_ON,
    };
    [&WINDOW, link, &["write('h0C, 1);       // Soft reset"]].concat()
}
