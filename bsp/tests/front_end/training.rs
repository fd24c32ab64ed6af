//! The trained input. The right tap and width follow from the channel's phase and jitter alone.

use mt9v_bsp::front_end::WayIn;
use mt9v_sensors::{Link, Sensor};

use crate::rig::{Case, Dut, FAMILIES, Family, Payload, Rig};

/// Packets that training may take: under 1.5 ms.
const PATIENCE: usize = 40_000;

fn lvds(family: Family, link: Link) -> Case {
    Case::new(family, Sensor::Mt9v034, link, WayIn::Trained)
}

impl Rig {
    fn tap_ui(&self) -> f64 {
        f64::from(self.plan.tap_picoseconds) * 1e-12 * self.plan.bit_rate().unwrap()
    }

    /// How far the sample is from the nearest edge; 0.5 at the eye's centre.
    fn margin_ui(&self, phase_ui: f64, tap_scale: f64) -> f64 {
        let delay_ui = self.dut.get("pads_model_tap") as f64 * self.tap_ui() * tap_scale;
        0.5 - ((phase_ui - delay_ui).rem_euclid(1.0) - 0.5).abs()
    }

    fn width_ui(&self) -> f64 {
        self.dut.get("eye_width") as f64 * self.tap_ui()
    }
}

#[test]
fn both_engines_train_alike() {
    for family in FAMILIES {
        let mut rig = Rig::new(&lvds(family, Link::Stereo), Dut::both);
        rig.connect(|channel| channel.phase_ui = 0.6);
        assert!(rig.train(PATIENCE).is_some() && rig.carries(50), "{family:?}");
    }
}

#[test]
fn it_finds_the_centre_and_the_width_of_the_eye_at_any_phase() {
    for (family, link) in
        FAMILIES.into_iter().flat_map(|family| [(family, Link::Lvds10), (family, Link::Stereo)])
    {
        let mut rig = Rig::new(&lvds(family, link), Dut::fast);
        for step in 0..12_u32 {
            let (phase_ui, jitter_ui) =
                (f64::from(step) / 12.0 + 0.004, [0.0, 0.1, 0.3, 0.5][step as usize % 4]);
            let case = format!("{family:?} {link}, phase {phase_ui}, jitter {jitter_ui}");
            rig.connect(|channel| (channel.phase_ui, channel.jitter_ui) = (phase_ui, jitter_ui));
            assert!(rig.train(PATIENCE).is_some(), "{case}");
            assert!(
                rig.margin_ui(phase_ui, 1.0) > 0.45,
                "{case}: {}",
                rig.margin_ui(phase_ui, 1.0)
            );
            assert!(
                (rig.width_ui() - (1.0 - jitter_ui)).abs() < 0.06,
                "{case}: {}",
                rig.width_ui()
            );
            assert!(rig.carries(500), "{case}");
        }
    }
}

#[test]
fn it_trains_on_blanking_and_on_flat_pictures() {
    let mut rig = Rig::new(&lvds(Family::Ecp5, Link::Lvds10), Dut::fast);
    for value in [0, 4, 0x155, 0x2aa, 0x3ff] {
        rig.payload = Payload::Always(value);
        rig.connect(|channel| channel.phase_ui = 0.3);
        assert!(rig.train(PATIENCE).is_some(), "{value:#x}");
        assert!(rig.margin_ui(0.3, 1.0) > 0.44, "{value:#x}: {}", rig.margin_ui(0.3, 1.0));
    }
}

#[test]
fn a_sensor_that_starts_in_the_middle_of_the_eye_does_not_mislead_it() {
    for family in FAMILIES {
        let mut rig = Rig::new(&lvds(family, Link::Lvds10), Dut::fast);
        for silence in [700, 1900, 3100, 4300] {
            rig.payload = Payload::Silence;
            rig.connect(|_| {});
            assert_eq!(rig.train(silence), None);
            assert_eq!(rig.dut.get("eye_width"), 0);
            rig.payload = Payload::Random;
            assert!(rig.train(PATIENCE).is_some());
            assert!(rig.margin_ui(0.0, 1.0) > 0.45, "{family:?} after {silence} packets");
        }
    }
}

/// A Gowin's tap is 18 ps or 30 ps.
#[test]
fn taps_that_are_not_the_nominal_25_ps_still_leave_a_third_of_a_bit() {
    for (family, tap_scales) in [(Family::Ecp5, [0.8, 1.2]), (Family::Gowin, [0.72, 1.2])] {
        let mut rig = Rig::new(&lvds(family, Link::Lvds10), Dut::fast);
        for (tap_scale, phase_ui) in tap_scales
            .into_iter()
            .flat_map(|scale| [0.02, 0.1, 0.3, 0.5, 0.7, 0.9].map(|phase| (scale, phase)))
        {
            rig.connect(|channel| (channel.phase_ui, channel.tap_scale) = (phase_ui, tap_scale));
            assert!(rig.train(PATIENCE).is_some());
            let margin = rig.margin_ui(phase_ui, tap_scale);
            assert!(margin > 0.33, "{family:?}, scale {tap_scale}, phase {phase_ui}: {margin}");
        }
    }
}

/// A bit of 162 Mb/s has more steps of the MMCM's phase than the trainer can count.
#[test]
fn the_7_series_finds_the_centre_of_a_slow_link_too() {
    let case = Case::new(Family::Series7, Sensor::Mt9v012, Link::Lvds10, WayIn::Trained);
    let mut rig = Rig::new(&case, Dut::fast);
    rig.connect(|channel| channel.phase_ui = 0.3);
    assert!(rig.train(PATIENCE).is_some() && rig.carries(200));
    assert!(rig.margin_ui(0.3, 1.0) > 0.45, "{}", rig.margin_ui(0.3, 1.0));
}

#[test]
fn a_forwarded_input_trains_only_once_the_sensor_sends_its_clock() {
    for family in [Family::Series7, Family::Gowin] {
        let mut rig = Rig::new(&lvds(family, Link::Stereo).forwarded(), Dut::both);
        rig.connect(|channel| channel.phase_ui = 0.4);
        rig.sends_clock = false;
        rig.send(400);
        assert_eq!(rig.dut.get("pads_model_tap"), 0, "{family:?}");
        rig.sends_clock = true;
        assert!(rig.train(PATIENCE).is_some() && rig.carries(50), "{family:?}");
        assert!(rig.margin_ui(0.4, 1.0) > 0.45, "{family:?}");
    }
}

/// Short taps leave a gap between the line's last tap and its first, and the edges lie in it.
#[test]
fn with_no_bad_tap_it_stops_half_a_turn_from_the_first() {
    let lines = FAMILIES.into_iter().filter(|&family| family != Family::Series7);
    for (family, link) in lines.flat_map(|family| [(family, Link::Lvds10), (family, Link::Stereo)])
    {
        let mut rig = Rig::new(&lvds(family, link), Dut::fast);
        rig.connect(|channel| {
            (channel.phase_ui, channel.tap_scale, channel.jitter_ui) = (0.97, 0.95, 0.003);
        });
        assert!(rig.train(PATIENCE).is_some() && rig.carries(200), "{family:?} {link}");
        assert!((rig.width_ui() - 1.0).abs() < 0.02, "{family:?} {link}: {}", rig.width_ui());
        // The same tap must serve with the shortest and the longest taps of a Spartan-6.
        for tap_scale in [21.0 / 40.0, 1.0, 53.0 / 40.0] {
            assert!(rig.margin_ui(0.0, tap_scale) > 0.25, "{family:?} {link} {tap_scale}");
        }
    }
}

#[test]
fn a_delay_line_of_half_a_bit_leaves_a_quarter_of_a_bit() {
    let case = Case::new(Family::Ecp5, Sensor::Mt9v012, Link::Lvds10, WayIn::Trained);
    let mut rig = Rig::new(&case, Dut::fast);
    for step in 0..10 {
        let phase_ui = f64::from(step) / 10.0;
        rig.connect(|channel| channel.phase_ui = phase_ui);
        assert!(rig.train(PATIENCE).is_some(), "phase {phase_ui}");
        assert!(
            rig.margin_ui(phase_ui, 1.0) > 0.24,
            "phase {phase_ui}: {}",
            rig.margin_ui(phase_ui, 1.0)
        );
        assert!(rig.carries(200));
    }
}

#[test]
fn it_trains_again_when_the_eye_moves_away() {
    for family in FAMILIES {
        let mut rig = Rig::new(&lvds(family, Link::Lvds10), Dut::fast);
        rig.connect(|_| {});
        rig.train(PATIENCE).unwrap();
        rig.pair.drift(0.3);
        assert!(rig.carries(500), "a drift inside the eye is harmless");

        rig.pair.drift(0.2);
        rig.send(50);
        assert_eq!((rig.dut.get("eye_trained"), rig.dut.get("serial_data")), (0, 0));
        rig.train(PATIENCE).unwrap();
        assert!(rig.margin_ui(0.5, 1.0) > 0.45 && rig.carries(500), "{family:?}");
    }
}

#[test]
fn it_trains_again_when_the_receiver_loses_its_lock() {
    let mut rig = Rig::new(&lvds(Family::Spartan6, Link::Lvds10), Dut::fast);
    rig.connect(|_| {});
    rig.train(PATIENCE).unwrap();
    rig.dut.set("link_locked", true);
    assert!(rig.carries(100));
    rig.dut.set("link_locked", false);
    rig.send(10);
    assert_eq!(rig.dut.get("eye_trained"), 0);
    assert!(rig.train(PATIENCE).is_some() && rig.carries(100));
}

#[test]
fn a_closed_eye_is_never_reported_as_trained() {
    let mut rig = Rig::new(&lvds(Family::Ecp5, Link::Lvds10), Dut::fast);
    rig.connect(|channel| channel.jitter_ui = 0.9);
    assert_eq!(rig.train(PATIENCE), None);
}

#[test]
fn crossed_wires_need_the_polarity_swap() {
    let mut case = lvds(Family::Ecp5, Link::Lvds10);
    for swap_polarity in [false, true] {
        case.options.swap_polarity = swap_polarity;
        let mut rig = Rig::new(&case, Dut::fast);
        rig.connect(|channel| channel.swapped = true);
        assert_eq!(rig.train(PATIENCE).is_some() && rig.carries(100), swap_polarity);
    }
}

#[test]
fn an_illegal_parameter_is_refused_by_name() {
    use mt9v_hdl::phy::{DeserializerInput, EyeTrainer, Oversampler, Polarity::Straight};
    let errors = [
        EyeTrainer::<4>::new(19, 8..=64, Straight).err(),
        EyeTrainer::<4>::new(12, 1..=64, Straight).err(),
        Oversampler::<6>::new(Straight).err(),
        DeserializerInput::new(17, Straight).err(),
    ];
    assert_eq!(
        errors.map(|error| error.unwrap().name()),
        ["packet_bits", "the narrowest eye", "CHUNK", "payload_bits"]
    );
}
