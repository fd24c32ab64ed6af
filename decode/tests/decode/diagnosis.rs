//! Each usual mistake is named, and nothing else is taken for one.

use mt9v_decode::{Cause, Diagnosis, Options};
use mt9v_sensors::{Link, Size};

use crate::decode;
use crate::files::{self, Saved};
use crate::wires::{self, BLANK, Pins};

fn diagnosis(file: &Saved, link: Link) -> Option<Diagnosis> {
    decode(file, Options::new(link)).unwrap().diagnosis
}

/// Checks the cause, and a part of the options or of the evidence.
#[track_caller]
fn assert_names(file: &Saved, link: Link, cause: Cause, words: &str) {
    let found = diagnosis(file, link).unwrap_or_else(|| panic!("no {cause:?} on {link}"));
    assert!(found.cause == cause && found.to_string().contains(words), "{link}: {found}");
}

fn bus() -> Vec<Pins> {
    wires::parallel(&wires::scene(96, 8, 8), 2)
}

fn bt656() -> Vec<Pins> {
    wires::bt656(&wires::scene(96, 8, 8), 2)
}

fn miswired(clocks: &[Pins], wire: impl Fn(Pins) -> Pins) -> Saved {
    files::sr(&wires::sampled(clocks, 4.0, 0.0).into_iter().map(wire).collect::<Vec<_>>(), 8)
}

#[test]
fn inverted_and_swapped_sync_lines() {
    let check = |wire: fn(Pins) -> Pins, cause, words| {
        assert_names(&miswired(&bus(), wire), Link::Parallel, cause, words);
    };
    check(|p| Pins { fv: !p.fv, ..p }, Cause::FrameValidInverted, "fv=!FV,lv=LV");
    check(|p| Pins { lv: !p.lv, ..p }, Cause::LineValidInverted, "fv=FV,lv=!LV");
    check(|p| Pins { fv: !p.fv, lv: !p.lv, ..p }, Cause::SyncInverted, "fv=!FV,lv=!LV");
    check(|p| Pins { fv: p.lv, lv: p.fv, ..p }, Cause::SyncSwapped, "fv=LV,lv=FV");
    check(|p| Pins { fv: p.lv, lv: !p.fv, ..p }, Cause::SyncSwapped, "fv=!LV,lv=FV");
}

#[test]
fn line_valid_that_runs_through_vertical_blanking() {
    for (xor, words) in [(false, "--line-valid continuous"), (true, "--line-valid xor")] {
        let mut clocks = bus();
        for (index, pins) in clocks.iter_mut().enumerate() {
            pins.lv = (BLANK - 4..BLANK + 92).contains(&(index % (96 + BLANK))) ^ (xor && pins.fv);
        }
        assert_names(&miswired(&clocks, |p| p), Link::Parallel, Cause::LineValidForm, words);
    }
}

#[test]
fn a_stuck_data_line_is_named_by_its_number() {
    for (link, clocks) in [(Link::Parallel, bus()), (Link::Bt656, bt656())] {
        for (line, high) in [(0, false), (3, true), (5, false), (7, false), (7, true)] {
            let stick =
                |p: Pins| Pins { data: p.data & !(1 << line) | u16::from(high) << line, ..p };
            let words = format!("bit {line} is stuck {}", if high { "high" } else { "low" });
            assert_names(&miswired(&clocks, stick), link, Cause::StuckDataLine, &words);
        }
    }
}

#[test]
fn reversed_bit_order() {
    for (link, clocks) in [(Link::Parallel, bus()), (Link::Bt656, bt656())] {
        let file = miswired(&clocks, |p| Pins { data: p.data.reverse_bits() >> 8, ..p });
        assert_names(&file, link, Cause::ReversedBits, "--reverse-bits");
    }
}

#[test]
fn pins_that_change_on_the_clock_edge() {
    for (link, clocks) in [(Link::Parallel, bus()), (Link::Bt656, bt656())] {
        let mut samples = wires::sampled(&clocks, 5.0, 0.15);
        samples.iter_mut().for_each(|pins| pins.clk ^= true);
        let file = files::sr(&samples, 8);
        assert_names(&file, link, Cause::ClockPhase, "--phase -1");

        let mut mended = Options::new(link);
        mended.phase = -1;
        let right = decode(&miswired(&clocks, |p| p), Options::new(link)).unwrap();
        assert_eq!(decode(&file, mended).unwrap().frames, right.frames);
    }
}

#[test]
fn too_few_samples() {
    for rate in [1.15, 1.3, 1.85] {
        for (link, clocks) in [(Link::Parallel, bus()), (Link::Bt656, bt656())] {
            println!("{rate} {link}");
            assert_names(
                &files::sr(&wires::sampled(&clocks, rate, 0.0), 8),
                link,
                Cause::TooFewSamples,
                "four times",
            );
        }
    }
}

#[test]
fn just_over_two_samples_a_clock_are_enough() {
    let file = files::sr(&wires::sampled(&bus(), 2.18, 0.0), 8);
    assert_eq!(diagnosis(&file, Link::Parallel), None);
}

#[test]
fn a_clock_that_never_runs_or_stops() {
    let never = miswired(&bus(), |p| Pins { clk: false, ..p });
    assert_names(&never, Link::Parallel, Cause::StoppedClock, "does not run");

    // Exactly three rows go unclocked, so those that are left are all whole.
    let mut samples = wires::sampled(&bus(), 4.0, 0.0);
    let row = 4 * (96 + BLANK);
    samples[6 * row..9 * row].iter_mut().for_each(|pins| pins.clk = false);
    let file = files::sr(&samples, 8);
    assert_names(&file, Link::Parallel, Cause::StoppedClock, "inside a frame");
    let frames = decode(&file, Options::new(Link::Parallel)).unwrap().frames;
    assert_eq!(frames.iter().map(|frame| frame.is_ok()).collect::<Vec<_>>(), [false, true]);
}

#[test]
fn each_serial_link_taken_for_another_or_with_its_pair_swapped() {
    let (ten, eight) = (wires::scene(96, 6, 10), wires::scene(96, 6, 8));
    let all = [
        (Link::Lvds10, wires::lvds10(&ten, 2)),
        (Link::Lvds8, wires::lvds8(&eight, 2)),
        (Link::Stereo, wires::stereo(&eight, 2)),
    ];
    for (sent, wire) in &all {
        for (asked, _) in all.iter().filter(|(asked, _)| asked != sent) {
            assert_names(&files::bits(wire), *asked, Cause::WrongLink, &format!("--link {sent}"));
        }
        let swapped: Vec<_> = wire.iter().map(|bit| !bit).collect();
        assert_names(&files::bits(&swapped), *sent, Cause::SwappedPair, "data=!data");
    }
}

#[test]
fn the_training_pattern_and_an_idle_wire() {
    let training = wires::packets([0; 500], 10);
    assert_names(&files::bits(&training), Link::Lvds10, Cause::TrainingPattern, "R0xB5");
    let sampled = files::wire_csv(&wires::oversampled(&training, 3.3, 0.1, 1));
    assert_names(&sampled, Link::Lvds8, Cause::TrainingPattern, "R0xB5");
    assert_names(&files::bits(&[true; 4000]), Link::Lvds10, Cause::IdleWire, "R0xB1");
    assert_names(
        &miswired(&[Pins::default(); 500], |p| p),
        Link::Parallel,
        Cause::IdleWire,
        "R0x07",
    );
}

#[test]
fn a_size_that_is_not_the_sensor_s() {
    let mut options = Options::new(Link::Parallel);
    options.size = Some(Size::new(96, 9));
    let found = decode(&miswired(&bus(), |p| p), options).unwrap().diagnosis.unwrap();
    assert!(found.cause == Cause::WrongSize && found.evidence.contains("96x8"), "{found}");
}

#[test]
fn noise_and_blanking_are_unknown() {
    let mut random = fastrand::Rng::with_seed(3);
    let wire: Vec<_> = (0..60_000).map(|_| random.bool()).collect();
    for link in [Link::Lvds10, Link::Lvds8, Link::Stereo] {
        assert_names(&files::bits(&wire), link, Cause::Unknown, "60000 samples");
        assert_names(&files::bits(&wires::packets([4; 500], 10)), link, Cause::Unknown, "edges");
    }
    let mut noise = || Pins {
        clk: random.bool(),
        fv: random.bool(),
        lv: random.bool(),
        data: random.u16(..256),
    };
    let samples: Vec<_> = (0..20_000).map(|_| noise()).collect();
    assert_names(&files::sr(&samples, 8), Link::Parallel, Cause::Unknown, "changes of FRAME_VALID");
    assert_names(&miswired(&samples, |p| p), Link::Bt656, Cause::Unknown, "changes of the data");
}

#[test]
fn one_glitch_is_not_blamed_on_the_clock_s_phase() {
    let mut samples = wires::sampled(&wires::parallel(&wires::scene(96, 8, 8), 1), 4.0, 0.0);
    samples[4 * (6 * (96 + BLANK) + 50) + 2].lv = false;
    assert_names(&files::sr(&samples, 8), Link::Parallel, Cause::Unknown, "uneven_rows");
}

#[test]
fn drawn_dark_and_noisy_pictures_get_no_hint() {
    let scene = wires::scene(96, 8, 8);
    let pictures: [&dyn Fn(usize, usize) -> usize; 6] = [
        &|x, _| x % 2,
        &|x, y| (2 * x + 6 * y) % 256,
        &|x, y| (x + y) % 128,
        &|x, y| (37 * x + 11 * y) % 256,
        &|x, y| usize::from(scene[y][x] / 2),
        &|x, y| fastrand::Rng::with_seed((y * 96 + x) as u64).usize(..128),
    ];
    for (index, pixel) in pictures.iter().enumerate() {
        let rows = (0..8).map(|y| (0..96).map(|x| pixel(x, y) as u16).collect()).collect();
        let file = miswired(&wires::parallel(&rows, 1), |p| p);
        assert_eq!((index, diagnosis(&file, Link::Parallel)), (index, None));
    }
}
