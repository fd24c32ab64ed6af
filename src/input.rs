//! The options that say how the pixels get into the FPGA.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use mt9v_bsp::front_end::{Edge, FrontEndOptions, WayIn};

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Input {
    /// The FPGA clocks the sensor, and finds the centre of each bit
    Trained,
    /// The sensor has its own oscillator, and the FPGA takes four samples a bit
    Oversampled,
    /// A deserializer chip gives payloads and a clock
    Deserializer,
    /// The sensor sends its bit clock on a second pair, SHFT_CLKOUT
    Forwarded,
}

#[derive(clap::Args)]
pub(crate) struct InputArgs {
    /// How a serial link gets in
    #[arg(long, value_name = "WAY", default_value = "trained", ignore_case = true)]
    input: Input,
    /// The serial pair's two wires are crossed
    #[arg(long)]
    swap_polarity: bool,
    /// The PIXCLK edge on which the FPGA takes a parallel bus. The sensor is not changed
    /// [default: the edge that suits the sensor's settings]
    #[arg(long, value_name = "EDGE", ignore_case = true)]
    #[arg(value_parser = PossibleValuesParser::new(["rising", "falling"])
        .try_map(|word| word.parse::<Edge>()))]
    sample_edge: Option<Edge>,
}

impl InputArgs {
    pub(crate) fn options(&self) -> FrontEndOptions {
        let mut options = FrontEndOptions::default();
        options.way_in = match self.input {
            Input::Trained | Input::Forwarded => WayIn::Trained,
            Input::Oversampled => WayIn::Oversampled,
            Input::Deserializer => WayIn::Deserializer,
        };
        options.forwarded = self.input == Input::Forwarded;
        options.swap_polarity = self.swap_polarity;
        options.sample_edge = self.sample_edge;
        options
    }
}
