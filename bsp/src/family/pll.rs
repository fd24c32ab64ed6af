//! The limits of a PLL, and the search for dividers within them.

use std::ops::RangeInclusive;

pub(crate) struct PllLimits {
    pub(crate) reference_hz: RangeInclusive<f64>,
    /// The reference after its divider.
    pub(crate) detector_hz: RangeInclusive<f64>,
    pub(crate) vco_hz: RangeInclusive<f64>,
    pub(crate) most_multiply: u32,
    /// The largest output divider.
    pub(crate) most_divide: u32,
    /// Any further rule.
    pub(crate) allows: fn(&Dividers) -> bool,
}

/// A PLL's setting. The VCO runs at `reference_hz * multiply / pre_divide`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Dividers {
    pub(crate) reference_hz: u32,
    pub(crate) pre_divide: u32,
    pub(crate) multiply: u32,
    /// From the VCO to the main output.
    pub(crate) output: u32,
    /// From the VCO to the SERDES's fast clock.
    pub(crate) serdes: Option<u32>,
}

impl Dividers {
    pub(crate) fn vco_hz(&self) -> f64 {
        f64::from(self.reference_hz) * f64::from(self.multiply) / f64::from(self.pre_divide)
    }

    pub(crate) fn reference_period_ns(&self) -> f64 {
        1e9 / f64::from(self.reference_hz)
    }

    pub(crate) fn output_hz(&self) -> f64 {
        self.vco_hz() / f64::from(self.output)
    }
}

impl PllLimits {
    /// The legal setting that comes nearest to `wanted_hz`, and the frequency that it gives, which
    /// is within `legal_hz`. The outputs are exact multiples of that frequency.
    pub(crate) fn dividers(
        &self,
        reference_hz: u32,
        wanted_hz: f64,
        legal_hz: RangeInclusive<f64>,
        output_ratio: u32,
        serdes_ratio: Option<u32>,
    ) -> Option<(f64, Dividers)> {
        let settings = self.loops(reference_hz).flat_map(|locked| {
            (1..=self.most_divide).filter_map(move |output| {
                let base = output * output_ratio;
                let serdes = serdes_ratio.map(|ratio| base / ratio);
                let is_exact = serdes_ratio.is_none_or(|ratio| base.is_multiple_of(ratio));
                let hz = locked.vco_hz() / f64::from(base);
                is_exact.then_some((hz, Dividers { output, serdes, ..locked }))
            })
        });
        settings
            .filter(|(hz, dividers)| legal_hz.contains(hz) && (self.allows)(dividers))
            .min_by_key(|(hz, _)| (hz - wanted_hz).abs().round() as u64)
    }

    /// Each setting at which the loop locks, with outputs that do not divide. The fastest detector
    /// and VCO come first, for they have the least jitter.
    pub(crate) fn loops(&self, reference_hz: u32) -> impl Iterator<Item = Dividers> {
        let most_pre_divide = (f64::from(reference_hz) / self.detector_hz.start()) as u32;
        let is_slow_enough = move |pre_divide: &u32| {
            f64::from(reference_hz) / f64::from(*pre_divide) <= *self.detector_hz.end()
        };
        let settings = (1..=most_pre_divide).filter(is_slow_enough).flat_map(move |pre_divide| {
            let with = move |multiply| Dividers {
                reference_hz,
                pre_divide,
                multiply,
                output: 1,
                serdes: None,
            };
            (1..=self.most_multiply).rev().map(with)
        });
        settings.filter(|dividers| self.vco_hz.contains(&dividers.vco_hz()))
    }
}
