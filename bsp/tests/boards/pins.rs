use mt9v_bsp::pins::PinFile;
use mt9v_sensors::{Link, Sensor, Setup};

use crate::wired;

const CLEAN: &str = "format,1\nsignal,ball\nscl,B13\ndout[3],C13\nstandby,none\n";

fn rows(bytes: &[u8]) -> Vec<(String, Option<String>)> {
    let file = PinFile::parse(bytes).unwrap_or_else(|e| panic!("{}: {e}", bytes.escape_ascii()));
    file.rows().map(|(signal, ball)| (signal.into(), ball.map(str::to_uppercase))).collect()
}

fn refusal(link: Link, pins: &str) -> String {
    wired(link, pins).unwrap_err().to_string()
}

#[test]
fn however_a_file_was_saved_it_reads_the_same() {
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    let forms = [
        format!("\u{FEFF}{}", CLEAN.replace('\n', "\r\n")).into_bytes(),
        utf16(&format!("\u{FEFF}{}", CLEAN.replace(',', "\t"))),
        CLEAN.replace('\n', "\r").into_bytes(),
        CLEAN.replace(',', ";").to_uppercase().into_bytes(),
        CLEAN.replace(',', " , ").to_lowercase().into_bytes(),
        CLEAN.replace(',', "   ").into_bytes(),
        CLEAN.replace(',', " = ").into_bytes(),
        b"scl,B13\nDOUT3,C13\nstandby,None".to_vec(),
        b"sep=;\nMy caf\xE9 camera, rev. 2;;\n;;\nformat;1;\nBall;Note;Signal\nB13;\"a; b\";scl\n\
          \"C13\";;\"dout<3>\"\n;just a note;\n\"# off; for now\"\nnone;;standby # tied low\n"
            .to_vec(),
        b",format,1\n,signal,ball\n,scl,B13,,\n\n,dout_3,C13\n,standby,none\n,,\n".to_vec(),
    ];
    let expected = [("scl", Some("B13")), ("dout[3]", Some("C13")), ("standby", None)];
    for form in forms {
        let found = rows(&form);
        let found: Vec<_> =
            found.iter().map(|(signal, ball)| (&**signal, ball.as_deref())).collect();
        assert_eq!(found, expected, "{}", form.escape_ascii());
    }
}

#[test]
fn a_file_moves_only_what_it_names() {
    let project = wired(Link::Parallel, "scl,gp[26]\ndout[3],c13\nstandby,none").unwrap();
    let balls = ["scl", "sda", "dout[3]", "standby"]
        .map(|signal| project.wiring().ball(signal).map(|ball| ball.name.as_str()));
    assert_eq!(balls, [Some("B13"), Some("C15"), Some("C13"), None]);
}

#[test]
fn each_mistake_is_refused_by_name() {
    let cases = [
        ("scl,Z99", "line 1: unknown ball \"Z99\" for scl; the board's connectors have B11 C11"),
        ("scl,J16", "line 1: unknown ball \"J16\" for scl"),
        ("dout[0],Z99", "line 1: unknown ball \"Z99\" for dout[0]"),
        ("scl,B13\nsda,gp26", "ball B13 is used twice: for scl (line 1) and for sda (line 2)"),
        ("scl,C15", "ball C15 is used twice: for sda (by default"),
        ("scl,B13\n\nSCL,C13", "line 3: scl is given twice, first on line 1"),
        ("signal,ball\nsck,B13", "line 2: unknown signal \"sck\""),
        ("dout[10],B13", "line 1: unknown signal \"dout[10]\""),
        ("scl,", "line 1: scl has no ball"),
        ("sda,none", "sda needs a ball"),
        ("serial_p,B13\nserial_n,C13", "the two wires of a pair are on B13 and C13, which are no"),
        ("format,2\nscl,B13", "line 1: format \"2\" is not known"),
        ("# nothing\n", "it names no signal"),
    ];
    for (pins, message) in cases {
        let refusal = refusal(Link::Lvds10, pins);
        assert!(refusal.starts_with(message), "{pins:?}: {refusal}");
    }
    assert!(refusal(Link::Lvds10, &"\n".repeat(300_000)).contains("256 KiB"));
}

#[test]
fn the_default_file_serves_as_a_users_own() {
    let setup = Setup::new(Sensor::Mt9v034, Link::Stereo, &Default::default(), None).unwrap();
    for board in mt9v_bsp::boards::BOARDS {
        let mut options = mt9v_bsp::BoardOptions::default();
        let plain = board.project(&setup, &options, &Default::default()).unwrap();
        options.pins = Some(PinFile::parse(board.pins()[1].as_bytes()).unwrap());
        let own = board.project(&setup, &options, &Default::default()).unwrap();
        assert!(own.files() == plain.files(), "{}", board.name());
    }
}

#[test]
fn a_crossed_pair_builds_as_a_swapped_polarity() {
    let crossed = wired(Link::Lvds10, "serial_p,D17\nserial_n,C18").unwrap();
    let mut options = mt9v_bsp::BoardOptions::default();
    assert!(crossed.files() != crate::project(Link::Lvds10, &options).unwrap().files());
    options.front_end.swap_polarity = true;
    assert!(crossed.files() == crate::project(Link::Lvds10, &options).unwrap().files());
}

#[test]
fn no_garbled_file_panics() {
    let mut random = fastrand::Rng::with_seed(6);
    for _ in 0..3_000 {
        let mut bytes = CLEAN.as_bytes().to_vec();
        for _ in 0..random.usize(1..6) {
            let byte = random.choice([b'"', b'#', b';', b'\t', b'\n', 0, random.clone().u8(..)]);
            bytes.insert(random.usize(..bytes.len()), byte.unwrap());
            bytes.remove(random.usize(..bytes.len()));
        }
        match PinFile::parse(&bytes) {
            Ok(file) => assert!((1..=3).contains(&file.rows().count())),
            Err(error) => assert!(error.to_string().len() < 600),
        }
    }
}

#[test]
fn a_file_that_is_older_than_the_time_pins_keeps_its_balls() {
    let wired = |pins: &str, strobe| {
        let mut options = mt9v_bsp::BoardOptions::default();
        options.pins = Some(PinFile::parse(pins.as_bytes()).unwrap());
        options.timing.insert(Default::default()).strobe = strobe;
        crate::project(Link::Lvds10, &options).map(|project| project.wiring().clone())
    };
    let has = |wiring: &mt9v_bsp::pins::Wiring| {
        ["led_out", "event_in", "strobe"].map(|signal| wiring.ball(signal).is_some())
    };
    // These are their default balls. The wire of `dout[3]` may be there though the link is serial.
    assert_eq!(has(&wired("scl,B13\ndout[3],D13\nsda,E13", None).unwrap()), [false; 3]);
    let strobe = Some(std::time::Duration::from_millis(1));
    assert_eq!(has(&wired("standby,none", strobe).unwrap()), [true; 3]);
    assert!(wired("sda,E13", strobe).unwrap_err().to_string().contains("E13 is used twice"));
}
