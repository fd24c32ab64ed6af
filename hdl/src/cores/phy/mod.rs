//! Getting bits off an LVDS pair that comes with no clock.
//!
//! | The sensor's clock | Core | Needs |
//! |---|---|---|
//! | Comes from the FPGA | [`EyeTrainer`] | A delay line and a SERDES at the bit rate |
//! | Is its own oscillator | [`Oversampler`] | A SERDES at four times the bit rate |
//! | Is recovered by a deserializer chip | [`DeserializerInput`] | Plain pins |

mod deserializer;
mod edge_watch;
pub(crate) mod export;
mod gearbox;
mod oversampler;
mod polarity;
mod trainer;

pub use deserializer::DeserializerInput;
pub use oversampler::Oversampler;
pub use polarity::Polarity;
pub use trainer::EyeTrainer;
