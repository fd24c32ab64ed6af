//! What particular simulators and analysers save.

use std::fmt::Write;
use std::process::Command;

use mt9v_decode::Options;
use mt9v_sensors::Link;

use crate::decode;
use crate::files::{self, Saved};
use crate::wires::{self, Rows};

fn dump() -> (Rows, Saved) {
    let picture = wires::scene(16, 4, 8);
    let samples = wires::sampled(&wires::parallel(&picture, 2), 2.0, 0.0);
    (picture, files::vcd(&samples, 8))
}

#[test]
fn a_dump_may_have_any_signal_beside_the_wires() {
    let (picture, file) = dump();
    let extras = "$attrbegin misc 04 9 3 $end\n$scope vhdl_record r $end\n$var string 1 s state $end\n\
                  $var real 64 r data $end\n$var logic 2 u spare[1:0] $end\n$upscope $end\n";
    let text = file.text();
    for text in [
        format!("{extras}{}", text.replace("#0\n", "#0\nsidle s\nr1.5 r\nbU? u\n")),
        text.replace("$enddefinitions $end\n", "$dumpvars\n$end\n").replace("0\n1c", "0.5\n1c"),
        text.replace("\n1f", "\nHf").replace("\n0f", "\nLf").replace('\n', " "),
    ] {
        decode(&file.edited(|_| text.into()), Options::new(Link::Parallel))
            .unwrap()
            .assert_is(&picture, 2);
    }
}

#[test]
fn two_names_are_one_net_only_if_they_carry_the_same() {
    let (picture, file) = dump();
    let with_copy = |of: &str| {
        let text = file
            .text()
            .replace("$var wire 1 c pixclk $end\n$upscope", "$var wire 1 k pixclk $end\n$upscope");
        let text = text.replace(&format!("0{of}\n"), &format!("0{of} 0k\n"));
        let text = text.replace(&format!("1{of}\n"), &format!("1{of} 1k\n"));
        decode(&file.edited(|_| text.into()), Options::new(Link::Parallel))
    };
    with_copy("c").unwrap().assert_is(&picture, 2);
    assert!(with_copy("l").err().unwrap().to_string().contains("ambiguous"));
}

#[test]
fn icarus_s_fst_gives_the_frames() {
    let picture = wires::scene(16, 4, 8);
    let mut bench = "`timescale 1ns/1ns\nmodule bench;\nreg pixclk, fv, lv; reg [7:0] dout;\n\
                     initial begin $dumpfile(\"dump.fst\"); $dumpvars;\n"
        .to_owned();
    for pins in wires::sampled(&wires::parallel(&picture, 2), 2.0, 0.0) {
        let [clk, fv, lv] = [pins.clk, pins.fv, pins.lv].map(u8::from);
        writeln!(bench, "pixclk = {clk}; fv = {fv}; lv = {lv}; dout = {}; #20;", pins.data)
            .unwrap();
    }
    let bench = Saved::new("bench.v", bench + "end endmodule\n");
    let folder = bench.path().parent().unwrap().to_owned();
    for (tool, arguments) in [("iverilog", &["bench.v"][..]), ("vvp", &["a.out", "-fst"])] {
        assert!(
            Command::new(tool)
                .args(arguments)
                .current_dir(&folder)
                .output()
                .unwrap()
                .status
                .success()
        );
    }
    let file = Saved::new("waves", std::fs::read(folder.join("dump.fst")).unwrap());
    let decoded = decode(&file, Options::new(Link::Parallel)).unwrap();
    decoded.assert_is(&picture, 2);
    assert_eq!(decoded.timing.clock_hz.map(f64::round), Some(25e6));
    let cut = decode(&file.edited(|bytes| bytes[..400].to_vec()), Options::new(Link::Parallel));
    assert!(cut.err().unwrap().to_string().contains("FST"));
}

#[test]
fn serial_bits_may_come_several_a_sample() {
    let picture = wires::scene(8, 3, 10);
    let wire = wires::lvds10(&picture, 2);
    for (chunk, has_valid) in [(4, false), (4, true), (2, false), (6, true), (8, false), (1, true)]
    {
        let mut csv = format!("Sample in Buffer,TRIGGER,rx/serial_data[{}:0]", chunk - 1);
        csv += if has_valid { ",rx/serial_valid\n" } else { "\n" };
        csv += "Radix - UNSIGNED,UNSIGNED,HEX,HEX\n";
        let rows = wire.chunks_exact(chunk).enumerate().flat_map(|(at, bits)| {
            let word = bits.iter().rev().fold(0, |word, &bit| word << 1 | u8::from(bit));
            let row = format!("{word:x}{}", if has_valid { ",1" } else { "" });
            [row].into_iter().chain((has_valid && at % 3 == 0).then(|| "1,0".to_owned()))
        });
        csv.extend(rows.enumerate().map(|(sample, row)| format!("{sample},0,{row}\n")));
        let file = Saved::new("ila.csv", csv);
        decode(&file, Options::new(Link::Lvds10)).unwrap().assert_is(&picture, 2);
    }
}

#[test]
fn bt656_as_hexadecimal_words_gives_what_its_bytes_give() {
    let pins = wires::bt656(&wires::scene(16, 4, 8), 2);
    let bytes: Vec<_> = pins.iter().map(|pins| pins.data as u8).collect();
    let frames = |file| decode(&file, Options::new(Link::Bt656)).unwrap().frames;
    let expected = frames(Saved::new("a.656", &bytes[..bytes.len() / 4 * 4]));
    assert!(!expected.is_empty());
    let lines: [fn(&[u8]) -> String; 5] = [
        |b| format!("{:02x}{:02x}{:02x}{:02x}\n", b[3], b[2], b[1], b[0]),
        |b| format!("0x{:02X}, 0x{:02X}, 0x{:02X}, 0x{:02X},\n", b[0], b[1], b[2], b[3]),
        |b| format!("00000000: {:02x}{:02x} {:02x}{:02x}  ....\n", b[0], b[1], b[2], b[3]),
        |b| format!("00000000  {:02x} {:02x} {:02x} {:02x}  |.:..|\n", b[0], b[1], b[2], b[3]),
        |b| format!("0000000 {:02x}{:02x} {:02x}{:02x}\n", b[1], b[0], b[3], b[2]),
    ];
    for line in lines {
        assert_eq!(
            frames(Saved::new("a.txt", bytes.chunks_exact(4).map(line).collect::<String>())),
            expected
        );
    }
}

#[test]
fn half_a_bus_is_not_taken_for_all_of_it() {
    for header in ["dout[3:0],probe3[3:0]", "dout_lo[3:0],dout_hi[3:0]"] {
        let file = Saved::new("a.csv", format!("fv,lv,{header}\n0,0,0,0\n1,1,a,5\n"));
        let message = decode(&file, Options::new(Link::Parallel)).err().unwrap().to_string();
        assert!(message.contains('+'), "{message}");
    }
}
