//! `--vcd` and `--wire`, as outside tools read them.

use super::{Studio, sample};

/// Each change in a VCD file: nanoseconds, signal and value.
fn changes(vcd: &str) -> Vec<(u64, &str, u16)> {
    assert!(vcd.contains("$timescale 1 ns $end"));
    let (mut names, mut time, mut changes) = (std::collections::HashMap::new(), 0, Vec::new());
    for line in vcd.lines() {
        match line.split_whitespace().collect::<Vec<_>>()[..] {
            ["$var", _, _, id, name, ..] => drop(names.insert(id, name)),
            [word] if word.starts_with('#') => time = word[1..].parse().unwrap(),
            [word] if word.starts_with(['0', '1']) => {
                changes.push((time, names[&word[1..]], word[..1].parse().unwrap()));
            }
            [bits, id] if bits.starts_with('b') => {
                changes.push((time, names[id], u16::from_str_radix(&bits[1..], 2).unwrap()));
            }
            _ => {}
        }
    }
    changes
}

#[test]
fn sigrok_reads_the_bring_up() {
    let studio = Studio::with_images(16, 2);
    studio.tiny("--vcd pins.vcd");
    let decoder =
        "-P i2c:scl=scl:sda=sda -A i2c=address-read:address-write:data-read:data-write:stop";
    let text = studio.tool("sigrok-cli", &format!("-i pins.vcd {decoder}")).ended(0).stdout;
    let bytes = |transfer: &str| {
        let lines = transfer.lines().filter(|line| line.matches(':').count() == 2);
        lines.map(|line| &line[line.len() - 2..]).collect::<Vec<_>>().join(" ")
    };
    let transfers: Vec<_> = text.split_terminator("Stop\n").map(bytes).collect();

    assert_eq!(transfers[0], "48 00 48 13 24", "the chip version is read first");
    for write in ["48 B1 00 00", "48 B6 00 01", "48 03 00 02", "48 04 00 10"] {
        assert!(transfers.contains(&write.to_owned()), "no {write} in {transfers:?}");
    }
    let mut from_the_end = transfers.iter().rev().map(String::as_str);
    assert_eq!(from_the_end.next(), Some("48 BA 48 00 10"), "the frame's gain is read");
    let is_status = |transfer: &&str| ["48 BA", "48 BB"].contains(&&transfer[..5]);
    let last_step = from_the_end.find(|transfer| !is_status(transfer));
    assert_eq!(last_step, Some("48 0C 00 01"), "a soft reset ends the bring-up");
}

#[test]
fn scl_and_sda_keep_the_fast_mode_times_and_the_pixels_their_clock() {
    let studio = Studio::with_images(16, 2);
    studio.tiny("--link parallel --vcd pins.vcd");
    let vcd = studio.text("pins.vcd");

    let (mut scl_high, mut scl_since, mut sda_since, mut last_rise) = (true, 0, 0, 0);
    let (mut line_valid, mut dout, mut pixels) = (0, 0, Vec::new());
    for (time, name, value) in changes(&vcd).into_iter().filter(|change| change.0 > 0) {
        let (after_scl, after_sda) = (time - scl_since, time - sda_since);
        match (name, value) {
            ("scl", 1) => {
                assert!(after_scl >= 1300 && after_sda >= 100 && time - last_rise >= 2500, "{time}")
            }
            ("scl", _) => assert!(after_scl >= 600 && after_sda >= 600, "{time}"),
            ("sda", 1) if scl_high => assert!(after_scl >= 600, "stop at {time}"),
            ("sda", _) if scl_high => {
                assert!(after_scl >= 600 && after_sda >= 1300, "start at {time}")
            }
            ("lv", _) => line_valid = value,
            ("dout", _) => dout = value,
            ("pixclk", 1) if line_valid == 1 => pixels.push((time, dout)),
            _ => {}
        }
        match name {
            "scl" if value == 1 => (scl_high, scl_since, last_rise) = (true, time, time),
            "scl" => (scl_high, scl_since) = (false, time),
            "sda" => sda_since = time,
            _ => {}
        }
    }
    assert!(last_rise > 1_000_000);
    let values: Vec<_> = pixels.iter().map(|(_, value)| *value).collect();
    assert_eq!(values, super::grid(16, 2, |x, y| sample(0, x, y)));
    assert_eq!(pixels[16].0 - pixels[0].0, 26_400, "a row is 704 clocks of 37.5 ns");
}

#[test]
fn the_wire_file_holds_the_packets_first_bit_first() {
    let studio = Studio::with_images(4, 1);
    studio.tiny("--wire wire.bits");
    let bytes = std::fs::read(studio.path("wire.bits")).unwrap();
    let bits: String = bytes.iter().map(|byte| format!("{:08b}", byte.reverse_bits())).collect();
    let row = [
        "110000000000",
        "100100000000",
        "111111111110",
        "100100000000",
        "111110000000",
        "101000000000",
    ];
    assert_eq!(bits.matches(&row.concat()).count(), 1);
}
