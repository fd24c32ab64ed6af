//! However the wires were saved, they give the same frames; and damage gets a clear message.

use std::ops::ControlFlow;

use mt9v_decode::Options;
use mt9v_decode::capture::{self, Bus, Capture, Radix};
use mt9v_sensors::Link;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::decode;
use crate::files::{self, Saved, WRITERS};
use crate::wires::{self, Pins, Rows};

fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(5),
        failure_persistence: None,
        max_shrink_iters: 50,
        ..Default::default()
    }
}

fn parallel() -> Options {
    Options::new(Link::Parallel)
}

fn small() -> (Rows, Vec<Pins>) {
    let picture = wires::scene(16, 4, 8);
    let samples = wires::sampled(&wires::parallel(&picture, 2), 3.3, 0.0);
    (picture, samples)
}

/// The data of each sample, or the message that refuses the file.
fn data(csv: &str, bus: Bus, options: &capture::Options) -> Result<Vec<u16>, String> {
    let (file, mut data) = (Saved::new("a.csv", csv), Vec::new());
    let capture = Capture::open(&file.path(), bus, options).map_err(|error| error.to_string())?;
    let read = capture.read(|sample| {
        data.push(sample.data());
        ControlFlow::Continue(())
    });
    read.map(|()| data).map_err(|error| error.to_string())
}

fn mapped(map: &str) -> capture::Options {
    let mut options = capture::Options::default();
    options.map = map.parse().unwrap();
    options
}

#[track_caller]
fn assert_says(message: &str, words: &[&str]) {
    assert!(words.iter().all(|word| message.contains(word)), "{message}");
}

proptest! {
    #![proptest_config(seeded(6))]

    #[test]
    fn the_same_wires_give_the_same_frames_in_every_format(
        (bits, picture) in (prop::sample::select(&[8, 10][..]), 2..20usize).prop_flat_map(|(bits, width)| {
            let row = prop::collection::vec(0..1u16 << bits, width);
            (Just(bits), prop::collection::vec(row, 2..5))
        }),
        rate in 2.2..6.0,
    ) {
        let samples = wires::sampled(&wires::parallel(&picture, 2), rate, 0.0);
        for (name, write) in WRITERS {
            println!("{name}");
            let decoded = decode(&write(&samples, bits), parallel()).unwrap();
            decoded.assert_is(&picture, 2);
            if let Some(hertz) = decoded.timing.clock_hz {
                prop_assert!((hertz * rate / 1e8 - 1.0).abs() < 0.02, "{name}: {hertz}");
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn no_damage_to_any_format_panics(
        format in 0..WRITERS.len(),
        edits in prop::collection::vec((0.0..1.0f64, any::<u8>(), 0..4), 1..8),
    ) {
        let file = WRITERS[format].1(&small().1[300..500], 8).edited(|bytes| {
            let mut bytes = bytes.to_vec();
            for (place, byte, kind) in edits {
                // Headers are short and hold most of the syntax, so they get most of the damage.
                let at = (place.powi(3) * bytes.len() as f64) as usize;
                match kind {
                    0 => bytes.insert(at, byte),
                    1 => bytes.insert(at, b"\n,;\"#$[]-9 "[usize::from(byte) % 11]),
                    2 => drop(bytes.drain(at..bytes.len().min(at + usize::from(byte) % 16))),
                    _ => bytes.truncate(at),
                }
            }
            bytes
        });
        let message = decode(&file, parallel()).map_or_else(|error| Some(error.to_string()), |run| run.damage);
        prop_assert!(message.is_none_or(|message| !message.is_empty() && !message.contains('\n')));
    }
}

#[test]
fn how_a_csv_was_saved_changes_nothing() {
    let (picture, samples) = small();
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    let quoted = |text: &str| {
        text.lines().map(|line| format!("\"{}\"\n", line.replace(',', "\",\""))).collect()
    };
    for file in [files::plain(&samples, 8), files::saleae(&samples, 8)] {
        let text = file.text();
        let texts: [String; 12] = [
            format!("\u{FEFF}{text}"),
            text.replace('\n', "\r\n"),
            text.replace('\n', "\r"),
            text.replace(',', ";").replace('.', ","),
            text.replace(',', "\t"),
            text.replace(',', " , "),
            text.to_uppercase(),
            text.replacen('\n', "\ns,-,-,-\n", 1),
            text.replace('\n', "\n\n,,,\n# it's \"noted, 1\n"),
            format!("Camera 2, run 7,,\n2026-01-05,,\n\n{text}"),
            text.trim_end().to_owned(),
            quoted(text),
        ];
        let wide = [
            utf16(text),
            utf16(&format!("\u{FEFF}{text}")),
            [b"# 5 \xB5s\n", text.as_bytes()].concat(),
        ];
        for bytes in texts.map(String::into_bytes).into_iter().chain(wide) {
            println!("{:?}", String::from_utf8_lossy(&bytes[..60]));
            decode(&file.edited(|_| bytes), parallel()).unwrap().assert_is(&picture, 2);
        }
    }
}

#[test]
fn vcd_and_sr_are_known_by_their_content() {
    let (picture, samples) = small();
    let vcd = files::vcd(&samples, 8).bytes;
    let with_banner = [b"META samplerate: 100000000\n", &vcd[..]].concat();
    for bytes in [vcd, with_banner, files::sr(&samples, 8).bytes] {
        decode(&Saved::new("capture.txt", bytes), parallel()).unwrap().assert_is(&picture, 2);
    }
}

#[test]
fn a_capture_taken_on_the_pixel_clock_needs_no_clock_column() {
    let picture = wires::scene(16, 4, 10);
    let clocks = wires::parallel(&picture, 1);
    let file = files::plain(&clocks, 10);
    let unclocked: String =
        file.text().lines().map(|line| line.split_once(',').unwrap().1.to_owned() + "\n").collect();
    decode(&Saved::new("ila.csv", unclocked), parallel()).unwrap().assert_is(&picture, 1);

    let mut options = parallel();
    options.capture = mapped("clk=none");
    decode(&files::vcd(&[clocks, vec![Pins { data: 1, ..Pins::default() }]].concat(), 10), options)
        .unwrap()
        .assert_is(&picture, 1);
}

#[test]
fn a_clock_with_an_unusual_name_is_asked_for() {
    let file = files::plain(&small().1, 8);
    let file = Saved::new("a.csv", file.text().replace("pixclk", "probe7"));
    let message = decode(&file, parallel()).err().unwrap().to_string();
    assert_says(&message, &["--map clk=NAME", "probe7"]);
}

#[test]
fn a_radix_is_read_from_the_values_only_when_one_fits() {
    let read = |csv| data(csv, Bus::Bt656, &capture::Options::default());
    assert_eq!(read("data\nFF\n10\n").unwrap(), [255, 16]);
    assert_eq!(read("data\n00010000\n00000010\n").unwrap(), [16, 2]);
    assert_eq!(read("data[7:0]\n128\n16\n").unwrap(), [128, 16]);
    assert_eq!(read("t,data\n0 ns,1.28e+02\n10 ns,16.0\n").unwrap(), [128, 16]);
    assert_eq!(read("data\n8'h80\n8'd16\n").unwrap(), [128, 16]);
    assert_eq!(read("Time[s], Data[Hex]\n0.0, 80\n0.1, 10\n").unwrap(), [128, 16]);
    assert_says(
        &read("data\n0\n80\n10\n").unwrap_err(),
        &["ambiguous", "\"80\"", "line 3", "--radix"],
    );

    let mut options = capture::Options::default();
    options.radix = Some(Radix::Decimal);
    assert_eq!(data("data\n80\n10\n", Bus::Bt656, &options).unwrap(), [80, 10]);
}

#[test]
fn a_ten_bit_bus_is_known_even_when_the_picture_starts_dark() {
    let csv = format!("data\n{}0x3FF\n", "0xA\n".repeat(20_000));
    let read = data(&csv, Bus::Bt656, &capture::Options::default()).unwrap();
    assert_eq!((read[0], read[20_000]), (10, 1023));
}

#[test]
fn a_map_takes_slices_spans_and_lists() {
    let word = "w\n0x1A53\n";
    assert_eq!(data(word, Bus::Bt656, &mapped("data=w[11:4]")).unwrap(), [0xA5]);
    assert_eq!(data(word, Bus::Bt656, &mapped("data=!w[3:0]+w[7:4]")).unwrap(), [0xCA]);
    let lines = "D0,D1,D2,D3,D4,D5,D6,D7,D8\n1,0,1,1,0,0,0,0,1\n";
    assert_eq!(data(lines, Bus::Bt656, &mapped("data=D1..D8")).unwrap(), [0x86]);
    assert_eq!(data(lines, Bus::Bt656, &mapped("clk=d8")).unwrap(), [0x0D]);
    assert_eq!(
        data("A,B,C,D\n0,1,1,FE\n", Bus::Parallel, &mapped("clk=A,fv=!B,lv=C,data=D")).unwrap(),
        [0xFE]
    );
}

#[test]
fn an_unknown_or_ambiguous_name_lists_the_channels() {
    let csv = "a/clk,b/clk,bus\n0,1,0xFF\n";
    let refusal = |map| data(csv, Bus::Bt656, &mapped(map)).unwrap_err();
    assert_says(&refusal(""), &["ambiguous", "a/clk", "b/clk", "--map clk="]);
    assert_says(&refusal("clk=a/clk,data=pixels"), &["pixels", "a/clk", "b/clk", "bus"]);
}

#[test]
fn frames_before_the_damage_are_kept_and_its_place_is_named() {
    let (picture, samples) = small();
    for (file, junk) in [
        (files::plain(&samples, 8), "1,0,?,0x00"),
        (files::plain(&samples, 8), "1,0"),
        (files::plain(&samples, 8), "#REF!,0,0,0x00"),
        (files::vcd(&samples, 8), "?!"),
    ] {
        let mut lines: Vec<_> = file.text().lines().collect();
        let line = lines.len() * 11 / 20;
        lines[line - 1] = junk;
        let decoded = decode(&file.edited(|_| lines.join("\n").into_bytes()), parallel()).unwrap();
        assert_says(&decoded.damage.unwrap(), &[&format!("line {line}:")]);
        assert_eq!(decoded.frames[0].pixels, picture.concat());
    }
    let cut = files::sr(&samples, 8).edited(|bytes| bytes[..500].to_vec());
    assert_says(&decode(&cut, parallel()).err().unwrap().to_string(), &["byte 500"]);
}

#[test]
fn files_past_a_limit_are_refused() {
    let refusal = |file: Saved| decode(&file, parallel()).err().unwrap().to_string();
    assert_says(&refusal(Saved::new("a.csv", "")), &["empty"]);
    assert_says(&refusal(Saved::new("a.csv", "1".repeat(2 << 20))), &["line 1", "limit"]);
    assert_says(&refusal(Saved::new("a.csv", "1,".repeat(5000))), &["4096 columns"]);
    assert_says(
        &refusal(Saved::new("a.vcd", format!("$comment {}", "a\n".repeat(1 << 20)))),
        &["limit"],
    );

    // Each entry of the zip's directory now claims nearly 4 GiB.
    let bomb = files::sr(&small().1, 8).edited(|bytes| {
        let mut bytes = bytes.to_vec();
        let entries = (0..bytes.len() - 4).filter(|&at| bytes[at..].starts_with(b"PK\x01\x02"));
        for at in entries.skip(2).collect::<Vec<_>>() {
            bytes[at + 27] = 0xF0;
        }
        bytes
    });
    assert_says(&refusal(bomb), &["expand", "limit"]);
}
