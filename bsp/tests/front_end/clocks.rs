//! The clocks that each family makes, and those that it refuses.

use mt9v_bsp::front_end::{FrontEndError, Plan, Primitives, WayIn};
use mt9v_sensors::{Link, Sensor};

use crate::rig::{Case, FAMILIES, Family};

fn plan(case: &Case) -> Result<Plan, FrontEndError> {
    case.build(Primitives::Vendor).map(|(_, plan)| plan)
}

#[test]
fn each_link_gets_the_documented_clocks() {
    use {Family::*, Link::*, Sensor::*};
    for (family, sensor, link, sensor_clock_hz, link_clock_hz) in [
        (Ecp5, Mt9v034, Lvds10, 26_666_667, 80_000_000),
        (Ecp5, Mt9v034, Stereo, 26_851_852, 120_833_333),
        (Ecp5, Mt9v012, Lvds10, 160_000_000, 40_000_000),
        (Ecp5, Mt9v138, Bt656, 27_000_000, 27_000_000),
        (Spartan6, Mt9v034, Lvds10, 26_666_667, 40_000_000),
        (Spartan6, Mt9v034, Stereo, 26_666_667, 60_000_000),
        (Spartan6, Mt9v012, Lvds10, 162_000_000, 81_000_000),
        (Spartan6, Mt9v138, Bt656, 27_000_000, 27_000_000),
    ] {
        let plan = plan(&Case::new(family, sensor, link, WayIn::Trained)).unwrap();
        assert_eq!(
            (plan.sensor_clock_hz, plan.link_clock_hz),
            (sensor_clock_hz, link_clock_hz),
            "{family:?} {sensor} {link}"
        );
    }
}

#[test]
fn spartan6_oversamples_a_link_too_slow_for_its_delay_s_calibration() {
    let case = Case::new(Family::Spartan6, Sensor::Mt9v012, Link::Lvds10, WayIn::Trained);
    assert_eq!(plan(&case).unwrap().way_in, Some(WayIn::Oversampled));
}

/// 188 Mb/s is 15.67 MHz, and the PLL makes 15.6 MHz of 15.7.
#[test]
fn spartan6_never_trains_below_188_megabits() {
    let mut case = Case::new(Family::Spartan6, Sensor::Mt9v034, Link::Lvds10, WayIn::Trained);
    for (master_hz, way_in) in [(15_700_000, WayIn::Oversampled), (15_900_000, WayIn::Trained)] {
        case.settings.master_hz = Some(master_hz);
        let plan = plan(&case).unwrap();
        assert_eq!(plan.way_in, Some(way_in));
        assert_eq!(plan.bit_rate().unwrap() >= 188e6, way_in == WayIn::Trained);
    }
}

#[test]
fn a_link_too_fast_to_oversample_is_refused_with_the_limit() {
    for (family, limit) in
        FAMILIES.into_iter().zip(["156 Mb/s", "238 Mb/s", "162 Mb/s", "125 Mb/s"])
    {
        let error = plan(&Case::new(family, Sensor::Mt9v034, Link::Lvds10, WayIn::Oversampled))
            .unwrap_err();
        assert!(error.to_string().contains(limit), "{error}");
    }
}

#[test]
fn an_oscillator_that_the_pll_cannot_match_is_refused_with_the_nearest() {
    let mut case = Case::new(Family::Ecp5, Sensor::Mt9v012, Link::Lvds10, WayIn::Oversampled);
    case.settings.master_hz = Some(24_900_000);
    assert!(plan(&case).unwrap_err().to_string().contains("the nearest is 25.0000 MHz"));
}

/// The limits are the datasheets', and the dividers are read back from the Verilog.
#[test]
fn every_vco_is_in_range_and_no_master_clock_is_too_fast() {
    for (family, reference_mhz, [multiply, pre_divide], vco_mhz) in [
        (Family::Ecp5, 25.0, [".CLKOS3_DIV(", ".CLKI_DIV("], 400.0..=800.0),
        (Family::Series7, 100.0, [".CLKFBOUT_MULT_F(", ".DIVCLK_DIVIDE("], 600.0..=1200.0),
        (Family::Spartan6, 48.0, [".CLKFBOUT_MULT(", ".DIVCLK_DIVIDE("], 400.0..=1000.0),
    ] {
        for (sensor, link) in Sensor::ALL
            .iter()
            .flat_map(|&sensor| sensor.links().iter().map(move |&link| (sensor, link)))
        {
            let (design, plan) =
                Case::new(family, sensor, link, WayIn::Trained).build(Primitives::Vendor).unwrap();
            let verilog = design.verilog().unwrap();
            let value = |key| -> f64 {
                verilog.split_once(key).unwrap().1.split_once(')').unwrap().0.parse().unwrap()
            };
            assert!(
                vco_mhz.contains(&(reference_mhz * value(multiply) / value(pre_divide))),
                "{family:?} {sensor} {link}"
            );
            assert!(
                (26_000_000..=27_000_000).contains(&plan.master_hz),
                "{family:?} {sensor} {link}"
            );
        }
    }
}

#[test]
fn the_usual_oscillators_serve_every_link_of_every_family() {
    use mt9v_bsp::family::{ECP5, GOWIN, ICE40, SERIES7, SPARTAN6};
    use mt9v_bsp::front_end::FrontEnd;
    let (options, vendor) = (Default::default(), Primitives::Vendor);
    let oscillators = [12e6, 16e6, 24e6, 25e6, 27e6, 33.333e6, 48e6, 50e6, 100e6, 125e6];
    for (sensor, link) in [
        (Sensor::Mt9v034, Link::Parallel),
        (Sensor::Mt9v034, Link::Lvds10),
        (Sensor::Mt9v034, Link::Stereo),
        (Sensor::Mt9v012, Link::Lvds10),
        (Sensor::Mt9v138, Link::Bt656),
    ] {
        let setup = mt9v_sensors::Setup::new(sensor, link, &Default::default(), None).unwrap();
        for hz in oscillators.map(|hz: f64| hz as u32) {
            let narrow = |family| FrontEnd::<4>::new(family, hz, &setup, &options, vendor).err();
            let wide = |family| FrontEnd::<8>::new(family, hz, &setup, &options, vendor).err();
            let errors = [
                narrow(&ECP5),
                narrow(&SERIES7),
                wide(&GOWIN),
                wide(&SPARTAN6).filter(|_| hz >= 20_000_000),
                narrow(&ICE40).filter(|_| !setup.wire().is_serial()),
            ];
            for error in errors.into_iter().flatten() {
                // `export` then sets the sensor up for the nearest clock.
                let FrontEndError::NoClock { wanted_hz, nearest_hz: Some(nearest_hz), .. } = error
                else {
                    panic!("{sensor} {link}: {error}");
                };
                let is_near = nearest_hz > 0.9 * wanted_hz;
                assert!(sensor == Sensor::Mt9v012 && is_near, "{sensor} {link}: {error}");
            }
        }
    }
}

#[test]
fn a_family_with_no_serdes_takes_a_serial_link_only_from_a_deserializer() {
    use mt9v_bsp::front_end::{FrontEnd, FrontEndOptions};
    let setup = mt9v_sensors::Setup::new(Sensor::Mt9v034, Link::Lvds10, &Default::default(), None);
    let (setup, mut options) = (setup.unwrap(), FrontEndOptions::default());
    for &way_in in WayIn::ALL {
        options.way_in = way_in;
        let ice40 = &mt9v_bsp::family::ICE40;
        let refusal = FrontEnd::<4>::new(ice40, 12_000_000, &setup, &options, Primitives::Vendor);
        let wanted = FrontEndError::NoSerialInput { family: "iCE40" };
        assert_eq!(refusal.err(), (way_in != WayIn::Deserializer).then_some(wanted));
    }
}

#[test]
fn a_family_is_found_by_name_and_takes_only_its_own_chunk() {
    use mt9v_bsp::front_end::FrontEnd;
    let setup = mt9v_sensors::Setup::new(Sensor::Mt9v034, Link::Lvds10, &Default::default(), None);
    let (setup, options) = (setup.unwrap(), Default::default());
    let made = |name| {
        let family = mt9v_bsp::family::named(name).map_err(|error| error.to_string())?;
        let front = FrontEnd::<4>::new(family, 25_000_000, &setup, &options, Primitives::Vendor);
        front.map(|front| front.plan().link_clock_hz).map_err(|error| error.to_string())
    };
    assert_eq!(made("ECP5"), Ok(80_000_000));
    assert_eq!(made("xc6s").unwrap_err(), "CHUNK is 4, but must be 8 on the Spartan-6");
    assert!(made("max10").unwrap_err().contains("ecp5, xc6s"));
}
