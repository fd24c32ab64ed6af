//! A captured I2C bus as transfers and as a script.

use std::ops::ControlFlow;
use std::path::Path;

use mt9v_decode::capture::{Bus, Capture, Options};
use mt9v_decode::i2c::{self, Byte, Ending, ScriptWriter, Transfer};
use mt9v_sensors::Sensor;
use mt9v_testkit::shared_data;

use crate::files::Saved;

fn transfers(path: &Path) -> Vec<Transfer> {
    let (capture, mut all) =
        (Capture::open(path, Bus::I2c, &Options::default()).unwrap(), Vec::new());
    let push = |transfer| {
        all.push(transfer);
        ControlFlow::Continue(())
    };
    i2c::transfers(&capture, push).unwrap();
    all
}

/// The transfers in the words of sigrok's decoder.
fn annotations(transfers: &[Transfer]) -> Vec<String> {
    let (mut lines, mut start) = (Vec::new(), "Start");
    for transfer in transfers {
        let (title, way) = if transfer.is_read() { ("Read", "read") } else { ("Write", "write") };
        let answer = |byte: &Byte| if byte.acknowledged { "ACK" } else { "NACK" }.to_owned();
        let address = format!("Address {way}: {:02X}", transfer.address.value >> 1);
        lines.extend([start.to_owned(), title.to_owned(), address, answer(&transfer.address)]);
        lines.extend(
            transfer
                .data
                .iter()
                .flat_map(|byte| [format!("Data {way}: {:02X}", byte.value), answer(byte)]),
        );
        lines.extend((transfer.ending == Ending::Stop).then(|| "Stop".to_owned()));
        start = if transfer.ending == Ending::Stop { "Start" } else { "Start repeat" };
    }
    lines.into_iter().map(|line| format!("i2c-1: {line}")).collect()
}

#[test]
fn real_buses_give_the_transfers_that_sigrok_finds() {
    for name in ["address16_read", "clock_stretch", "nack_then_ack"] {
        let Some(path) = shared_data(&format!("i2c/{name}.sr")) else { return };
        let expected = std::fs::read_to_string(path.with_extension("txt")).unwrap();
        assert_eq!(annotations(&transfers(&path)), expected.lines().collect::<Vec<_>>(), "{name}");
        let of_words = transfers(&path.with_extension("txt"));
        assert_eq!(annotations(&of_words), expected.lines().collect::<Vec<_>>(), "{name}");
    }
}

/// A bus at 1 µs a sample. A word is a byte in hexadecimal, with `-` if it is refused; `.` is a
/// stop and the next start, and `wait` 5 ms before that start.
fn bus(words: &str) -> Saved {
    let mut levels = vec![(1, 1), (1, 0)];
    for word in words.split(' ') {
        if let "." | "wait" = word {
            levels.extend([(0, 0), (1, 0)]);
            levels.extend(vec![(1, 1); if word == "wait" { 5000 } else { 1 }]);
            levels.push((1, 0));
        } else {
            let nine =
                u16::from_str_radix(&word[..2], 16).unwrap() << 1 | u16::from(word.ends_with('-'));
            levels.extend((0..9).rev().flat_map(|bit| [0, 1, 0].map(|scl| (scl, nine >> bit & 1))));
        }
    }
    let rows = levels.iter().enumerate().map(|(time, (scl, sda))| format!("{time},{scl},{sda}\n"));
    Saved::new("bus.csv", "time (us),scl,sda\n".to_owned() + &rows.collect::<String>())
}

fn script(sensor: Sensor, words: &str) -> String {
    let mut writer = ScriptWriter::new(sensor, None);
    transfers(&bus(words).path()).iter().map(|transfer| writer.lines(transfer)).collect()
}

fn commands(script: &str) -> Vec<&str> {
    let code = script.lines().map(|line| line.split("//").next().unwrap().trim());
    code.filter(|code| !code.is_empty()).collect()
}

#[test]
fn only_the_writes_that_the_sensor_took_become_commands() {
    let script = script(
        Sensor::Mt9v034,
        "90- . 90 00 . 91 13 24- . A0 03 00 01 . 90 03 01 E0 02 80 wait 90 0D 03 . 90 F0 20 . 90 05 00 5E- .",
    );
    assert_eq!(
        commands(&script),
        ["REG=0x03, 0x01E0", "REG=0x04, 0x0280", "DELAY=6", "REG=0x0D, 0x0320"]
    );
    for comment in
        ["write 0x90 (7-bit 0x48): NACK", "read 0x00 = 0x1324  // Chip Version", "// Read Mode"]
    {
        assert!(script.contains(comment), "{script}");
    }
}

#[test]
fn the_mt9v138_s_addresses_are_sixteen_bits_and_count_bytes() {
    let script = script(Sensor::Mt9v138, "BA FC 00 12 34 56 78 .");
    assert_eq!(commands(&script), ["REG=0xFC00, 0x1234", "REG=0xFC02, 0x5678"]);
    let bytes = self::script(Sensor::Mt9v138, "BA C8 71 2C . BA 09 90 05 .");
    assert_eq!(commands(&bytes), ["REG=0xC871, 0x2C", "BITFIELD=0x0990, 0xFF00, 0x05"]);
}

#[test]
fn an_analyser_s_decoded_bytes_give_the_transfers() {
    let packets = "Time [s],Packet ID,Address,Data,Read/Write,ACK/NAK\n";
    for table in [
        format!("{packets}0.1,,0x92,,Write,NAK\n0.2,0,0x90,0x03,Write,ACK\n\
                 0.3,0,0x90,0x01,Write,ACK\n0.4,0,0x90,COMMA (0x2C),Write,ACK\n"),
        "Time,Address,R/W,Data\n0.1,0x48,W,0x03 0x01 0x2C\n0.2,0x48,R,0x00 0x00\n".to_owned(),
        "Time[s],Packet ID,Address,Read/Write,Data\n0.1,0,0x48,Write,0x03 0x01 0x2C\n".to_owned(),
        "Time [s], Analyzer Name, Decoded Protocol Result\n0.1,I2C,Setup Write to [0x90] + ACK\n\
         0.2,I2C,0x03 + ACK\n0.3,I2C,0x01 + ACK\n0.4,I2C,0x2C + ACK\n"
            .to_owned(),
        "Id,Time[ns],1:I²C: Address/Data\n0,10,Start\n1,20,Address write: 48\n2,30,Data write: 03\n\
         3,40,Data write: 01\n4,50,Data write: 2C\n5,60,Stop\n"
            .to_owned(),
    ] {
        let mut writer = ScriptWriter::new(Sensor::Mt9v034, None);
        let all = transfers(&Saved::new("bus.csv", &*table).path());
        let script: String = all.iter().map(|transfer| writer.lines(transfer)).collect();
        assert_eq!(commands(&script), ["REG=0x03, 0x012C"], "{table}");
    }
}

#[test]
fn a_bus_with_no_transfer_says_why() {
    let why = |csv: String| {
        let file = Saved::new("bus.csv", csv);
        assert_eq!(transfers(&file.path()), []);
        i2c::why_silent(&Capture::open(&file.path(), Bus::I2c, &Options::default()).unwrap())
    };
    assert!(why(bus("90 0D 03 20 .").text().replace("scl,sda", "sda,scl")).contains("swapped"));
    assert!(why("scl,sda\n1,0\n0,0\n1,0\n".to_owned()).contains("SDA is always low"));
    assert!(why("scl,sda\n1,1\n".to_owned()).contains("idle"));
}
