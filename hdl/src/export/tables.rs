//! An export's `.md` file: what an integrator needs to know of the core.

use mt9v_sensors::program::ErrorCode;

use super::front::Front;
use super::recipe::Product;
use crate::Port;
use crate::video::Faults;

/// The faults that gateware can find.
const FAULTS: [(Faults, &str); 10] = [
    (Faults::PARTIAL, "The frame's start or end was not seen"),
    (Faults::UNEVEN_ROWS, "Its rows differ in length"),
    (Faults::WRONG_SIZE, "It is not of the expected size, or too large to measure"),
    (Faults::STRAY_ROW, "A row came outside a frame"),
    (Faults::LOST_LOCK, "The link lost its packet boundary or its timing codes"),
    (Faults::FRAMING, "A reserved word, a timing code or a sync line was broken or out of order"),
    (Faults::STEREO_MISMATCH, "The two halves of a stereo packet disagreed on a reserved word"),
    (Faults::OVERFLOW, "Pixels were dropped because the FIFO was full"),
    (Faults::STALLED, "The link's clock stopped inside the frame"),
    (Faults::RECONFIGURED, "It came during a change of size, or up to three frames after"),
];

/// The sections that apply to `product`. `faults` are those that its logic can put out.
pub(super) fn sections(
    product: &Product,
    front: Option<&Front>,
    ports: &[Port],
    faults: Faults,
) -> String {
    let pairs = |pairs: &[(&str, String)]| {
        pairs.iter().map(|(name, value)| format!("{name} | {value}")).collect()
    };
    let mut clocks: Vec<String> = pairs(&product.clocks);
    let made_clocks = front.iter().flat_map(|front| &front.clocks);
    clocks.extend(made_clocks.map(|(name, rate)| format!("`{name}` | {rate}")));
    let pins = front.iter().flat_map(|front| &front.pins);
    let pins = pins.map(|[port, meets, place]| format!("`{port}` | {meets} | {place}"));
    let port_rows = ports.iter().map(|port| {
        let direction = port.direction();
        format!("`{}` | {direction} | {} | {}", port.name, port.bits, port.doc.replace('|', "\\|"))
    });
    let fault_rows =
        FAULTS.iter().filter(|(fault, _)| faults.contains(*fault)).map(|(fault, text)| {
            format!("{} | `{}` | {text}", fault.bits().ilog2(), fault.names().collect::<String>())
        });
    let errors = if product.rom.is_some() { ErrorCode::ALL } else { &[] };
    let error_rows = errors.iter().map(|error| format!("{} | {error}", error.code()));
    [
        section("This export", "", "Property | Value", pairs(&product.facts)),
        section("Clocks", "", "Clock | Rate", clocks),
        section(
            "Pins to place",
            "Take these ports to your top level under the same names, which the constraints use.\n\n",
            "Port | Goes to | Place it on",
            pins.collect(),
        ),
        section("Ports", "", "Port | Direction | Bits | Meaning", port_rows.collect()),
        section(
            "Fault bits",
            "With `status_valid`, `status_faults` is 0 if the frame is clean.\n\n",
            "Bit | Name | Meaning",
            fault_rows.collect(),
        ),
        section(
            "Error codes",
            "`program_error` and `request_error` are 0 after a success. `program_step` says which \
             step failed;\nthe `.hex` file lists the steps.\n\n",
            "Code | Meaning",
            error_rows.collect(),
        ),
        product.appendix.clone(),
    ]
    .concat()
}

/// Nothing, if there are no rows.
fn section(title: &str, opening: &str, heads: &str, rows: Vec<String>) -> String {
    if rows.is_empty() {
        return String::new();
    }
    let rule = "|---".repeat(heads.split('|').count());
    let rows: String = rows.iter().map(|row| format!("| {row} |\n")).collect();
    format!("\n## {title}\n\n{opening}| {heads} |\n{rule}|\n{rows}")
}
