//! The oversampled input, against a sensor with its own oscillator.

use mt9v_bsp::front_end::WayIn;
use mt9v_sensors::{Link, Sensor};

use crate::rig::{Case, Dut, FAMILIES, Family, Payload, Rig};

fn serial_mode(family: Family) -> Case {
    let mut case = Case::new(family, Sensor::Mt9v012, Link::Lvds10, WayIn::Oversampled);
    case.settings.master_hz = match family {
        Family::Ecp5 | Family::Series7 => Some(25_000_000),
        Family::Gowin => Some(18_000_000),
        Family::Spartan6 => None,
    };
    case
}

#[test]
fn both_engines_follow_the_phase_round_in_both_directions() {
    for family in FAMILIES {
        let mut rig = Rig::new(&serial_mode(family), Dut::both);
        for ppm in [-2000.0, 2000.0] {
            rig.connect(|channel| channel.ppm = ppm);
            assert!(rig.carries(150), "{family:?} at {ppm} ppm");
        }
    }
}

/// 10,000 packets drift by 24 bits. A payload of 0 has the fewest edges.
#[test]
fn it_holds_200_ppm_with_three_tenths_of_a_bit_of_jitter() {
    for family in FAMILIES {
        let mut rig = Rig::new(&serial_mode(family), Dut::fast);
        for payload in [Payload::Random, Payload::Always(0), Payload::Always(0x3ff)] {
            for ppm in [-200.0, 0.0, 200.0] {
                rig.payload = payload;
                rig.connect(|channel| (channel.ppm, channel.jitter_ui) = (ppm, 0.3));
                assert!(rig.carries(10_000), "{family:?}, {payload:?}, {ppm} ppm");
            }
        }
    }
}

#[test]
fn more_than_half_a_bit_of_jitter_is_beyond_it() {
    let mut rig = Rig::new(&serial_mode(Family::Spartan6), Dut::fast);
    rig.connect(|channel| (channel.ppm, channel.jitter_ui) = (200.0, 0.7));
    assert!(!rig.carries(2000));
}

#[test]
fn crossed_wires_need_the_polarity_swap() {
    let mut case = serial_mode(Family::Spartan6);
    for swap_polarity in [false, true] {
        case.options.swap_polarity = swap_polarity;
        let mut rig = Rig::new(&case, Dut::fast);
        rig.connect(|channel| channel.swapped = true);
        assert_eq!(rig.carries(100), swap_polarity);
    }
}
