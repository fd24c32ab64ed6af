//! Chooses the clocks and the delay range for a sensor, a link and an FPGA family.

use mt9v_hdl::ParameterError;
use mt9v_hdl::export::front::megahertz;
use mt9v_hdl::phy::Polarity;
use mt9v_sensors::Setup;

use super::error::{FrontEndError, within};
use super::options::{Edge, FrontEndOptions, WayIn};
use crate::family::{Delay, Dividers, Family, SerialInput};

/// No sensor takes a faster master clock.
pub(super) const FASTEST_MASTER_HZ: f64 = 27e6;
/// The MT9V022, V032 and V034 take no slower one.
const SLOWEST_MASTER_HZ: f64 = 13e6;
/// How far the clock that we give the sensor may be from the one asked for.
const GIVEN_CLOCK_TOLERANCE: f64 = 0.02;
/// How far the sampling clock may be from a sensor's own oscillator, on top of both crystals.
const OWN_CLOCK_TOLERANCE: f64 = 20e-6;
/// How far below its slowest clock a sensor may run (MT9V138 Table 29).
const CRYSTAL_TOLERANCE: f64 = 100e-6;

/// What a front end does, and at which rates.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Plan {
    /// `None` on a parallel bus. A link too slow for the family's delay line is oversampled even
    /// though the FPGA clocks the sensor.
    pub way_in: Option<WayIn>,
    /// The sensor's master clock, as the PLL really makes it.
    pub master_hz: u32,
    /// The clock on the pad: `master_hz`, or six times that for an MT9V012 in serial mode.
    pub sensor_clock_hz: u32,
    /// The camera's link clock.
    pub link_clock_hz: u32,
    /// The nominal length of a delay tap; 0 unless the input is trained.
    pub tap_picoseconds: u32,
    /// Pixels are taken on the falling edge of their clock.
    pub invert_pixel_clock: bool,
    /// The SERDES's clocks are made of the sensor's SHFT_CLKOUT.
    pub is_forwarded: bool,
    /// The sensor is the model inside the FPGA, and all three clocks above are the model's.
    pub is_self_test: bool,
    pub(crate) has_recorder: bool,
    pub(crate) family: &'static Family,
    /// `None` if the reference goes to the sensor as it is.
    pub(super) dividers: Option<Dividers>,
    /// The PLL that clocks the SERDES: that one, or a second one behind SHFT_CLKOUT.
    pub(super) serdes_dividers: Option<Dividers>,
    pub(super) delay: Delay,
    slowest_master_hz: u32,
    pub(super) packet_bits: usize,
    pub(super) polarity: Polarity,
}

impl Plan {
    pub(crate) fn new(
        family: &'static Family,
        reference_hz: u32,
        setup: &Setup,
        options: &FrontEndOptions,
    ) -> Result<Self, FrontEndError> {
        if options.self_test {
            return super::self_test::plan(family, reference_hz, setup);
        }
        let taking = |way_in| Self::taking(way_in, family, reference_hz, setup, options);
        let plan = taking(options.way_in)?;
        // What counts is the rate that the PLL really makes, which may be below the one asked for.
        let is_too_slow = plan.bit_rate().is_some_and(|rate| is_too_slow_to_train(family, rate));
        if options.way_in == WayIn::Trained && is_too_slow {
            return taking(WayIn::Oversampled);
        }
        Ok(plan)
    }

    fn taking(
        way_in: WayIn,
        family: &'static Family,
        reference_hz: u32,
        setup: &Setup,
        options: &FrontEndOptions,
    ) -> Result<Self, FrontEndError> {
        let timing = setup.output().timing;
        let wanted_hz = f64::from(timing.master_hz);
        let wire = setup.wire();
        let (serial, sensor_ratio) = (wire.is_serial(), wire.input_clocks());
        let bit_ratio = wire.bits_per_master_clock().unwrap_or(1);
        let bit_rate = wanted_hz * f64::from(bit_ratio);

        let way_in = serial.then_some(match way_in {
            WayIn::Trained if is_too_slow_to_train(family, bit_rate) => WayIn::Oversampled,
            way_in => way_in,
        });
        let is_forwarded = serial && options.forwarded && options.way_in == WayIn::Trained;
        if is_forwarded && !setup.settings().shift_clock {
            let rule = "on for a forwarded input";
            return Err(ParameterError::new("the setting shift_clock", "off", rule).into());
        }
        let sample_ratio = bit_ratio * samples_a_bit(way_in);
        let input = serdes_for(family, options, way_in, bit_rate)?;

        let own_clock = serial && options.way_in == WayIn::Oversampled;
        let tolerance_hz =
            wanted_hz * if own_clock { OWN_CLOCK_TOLERANCE } else { GIVEN_CLOCK_TOLERANCE };
        let floor = if wanted_hz >= SLOWEST_MASTER_HZ { SLOWEST_MASTER_HZ } else { 0.0 };
        let (legal_hz, reference) = (floor..=FASTEST_MASTER_HZ, f64::from(reference_hz));
        let needs_no_pll = is_forwarded
            && legal_hz.contains(&reference)
            && (reference - wanted_hz).abs() <= tolerance_hz;
        let find = || {
            let own_serdes = input.filter(|_| !is_forwarded);
            let ratio = own_serdes.map(|input| sample_ratio / input.samples_a_period);
            let limits = &family.pll_limits;
            let nearest = limits.dividers(reference_hz, wanted_hz, legal_hz, sensor_ratio, ratio);
            within(tolerance_hz, family, reference_hz, wanted_hz, nearest)
        };
        let dividers = (!needs_no_pll).then(find).transpose()?;

        let sensor_clock_hz = dividers.map_or(reference, |dividers| dividers.output_hz());
        let master_hz = sensor_clock_hz / f64::from(sensor_ratio);
        let serdes_dividers = match input {
            Some(input) if is_forwarded => {
                let rate = master_hz * f64::from(bit_ratio);
                Some(behind_shift_clock(family, input, rate, samples_a_bit(way_in))?)
            }
            _ => input.and(dividers),
        };
        let delay = input.zip(serdes_dividers).map(|(input, dividers)| (input.delay)(&dividers));
        let delay = delay.unwrap_or_default();
        let link_clock_hz = match sample_ratio {
            0 => master_hz * f64::from(timing.pixel_hz) / wanted_hz,
            _ => master_hz * f64::from(sample_ratio) / f64::from(family.chunk),
        };
        let on_fall = match options.sample_edge {
            Some(edge) => edge == Edge::Falling,
            None => setup.output().signals.invert_pixel_clock,
        };
        Ok(Self {
            way_in,
            master_hz: master_hz.round() as u32,
            sensor_clock_hz: sensor_clock_hz.round() as u32,
            link_clock_hz: link_clock_hz.round() as u32,
            tap_picoseconds: if way_in == Some(WayIn::Trained) { delay.tap_picoseconds } else { 0 },
            is_forwarded,
            is_self_test: false,
            has_recorder: options.recorder,
            family,
            dividers,
            serdes_dividers,
            delay,
            slowest_master_hz: setup.part().slowest_hz(),
            packet_bits: wire.packet_bits().unwrap_or(0) as usize,
            polarity: if options.swap_polarity { Polarity::Swapped } else { Polarity::Straight },
            invert_pixel_clock: !serial && on_fall,
        })
    }

    /// Bits a second on the pair, if it comes to the FPGA.
    pub fn bit_rate(&self) -> Option<f64> {
        let sample_rate = f64::from(self.link_clock_hz) * f64::from(self.family.chunk);
        let samples_a_bit = samples_a_bit(self.way_in);
        (samples_a_bit > 0).then(|| sample_rate / f64::from(samples_a_bit))
    }

    /// What is beyond the ratings of the sensor or the FPGA, and yet may work.
    pub fn warning(&self) -> Option<String> {
        let [made_hz, least_hz] = [self.master_hz, self.slowest_master_hz].map(f64::from);
        if made_hz < least_hz * (1.0 - CRYSTAL_TOLERANCE) {
            let [made, least] = [made_hz, least_hz].map(megahertz);
            return Some(format!(
                "the PLL makes {made}, but the sensor needs {least}; another reference may give that"
            ));
        }
        let (rate, rated_hz) = (self.bit_rate()?, self.serial_input()?.shift_clock.rated_hz);
        (self.is_forwarded && rate > rated_hz).then(|| {
            format!(
                "SHFT_CLKOUT runs at {:.0} MHz, but the {} is rated for {:.0} MHz there; \
                 --input trained is within its ratings",
                rate / 1e6,
                self.family,
                rated_hz / 1e6
            )
        })
    }

    /// The family's SERDES, if this plan uses it.
    pub(crate) fn serial_input(&self) -> Option<&'static SerialInput> {
        self.bit_rate().and(self.family.serial_input.as_ref())
    }

    /// The taps in a turn of the delay line, if a recorder may hold it.
    pub(crate) fn probed_taps(&self) -> Option<u8> {
        let is_probed = self.has_recorder && self.way_in == Some(WayIn::Trained);
        is_probed.then(|| self.taps_a_bit(self.tap_picoseconds))
    }

    /// Taps of `picoseconds` in one bit, as far as the delay line has them.
    pub(super) fn taps_a_bit(&self, picoseconds: u32) -> u8 {
        let Some(rate) = self.bit_rate() else { return 0 };
        ((1e12 / rate / f64::from(picoseconds)).round() as u8).min(self.delay.taps)
    }
}

/// The family's SERDES, if `way_in` needs one and it is fast enough.
fn serdes_for(
    family: &'static Family,
    options: &FrontEndOptions,
    way_in: Option<WayIn>,
    bit_rate: f64,
) -> Result<Option<&'static SerialInput>, FrontEndError> {
    let (samples_a_bit, title) = (samples_a_bit(way_in), family.title);
    if samples_a_bit == 0 {
        return Ok(None);
    }
    let input =
        family.serial_input.as_ref().ok_or(FrontEndError::NoSerialInput { family: title })?;
    let limit = input.fastest_sample_rate / f64::from(samples_a_bit);
    if bit_rate > limit {
        return Err(FrontEndError::TooFast {
            family: title,
            way_in: options.way_in,
            bit_rate,
            limit,
        });
    }
    Ok(Some(input))
}

/// The PLL whose reference is SHFT_CLKOUT. Its main output, which nothing uses, has 8 bits a period.
fn behind_shift_clock(
    family: &Family,
    input: &SerialInput,
    bit_rate: f64,
    samples_a_bit: u32,
) -> Result<Dividers, FrontEndError> {
    let divide = f64::from(input.shift_clock.divide);
    let reference_hz = (bit_rate / divide).round() as u32;
    let hz = f64::from(reference_hz) * divide / 8.0;
    let ratio = Some(8 * samples_a_bit / input.samples_a_period);
    let nearest = family.pll_limits.dividers(reference_hz, hz, 0.0..=f64::MAX, 1, ratio);
    within(1e-3, family, reference_hz, hz, nearest)
}

fn is_too_slow_to_train(family: &Family, bit_rate: f64) -> bool {
    family.serial_input.as_ref().is_some_and(|input| bit_rate < input.slowest_trained_rate)
}

/// 0 where there is no SERDES.
pub(super) fn samples_a_bit(way_in: Option<WayIn>) -> u32 {
    match way_in {
        Some(WayIn::Trained) => 1,
        Some(WayIn::Oversampled) => 4,
        Some(WayIn::Deserializer) | None => 0,
    }
}
