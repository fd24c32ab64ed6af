//! The timing constraints that go with a core's Verilog.

use super::front::SideFile;
use super::sheets::About;

/// Each file's extension, its type and tool in FuseSoC, and its text.
const CROSSINGS: [(&str, &str, &[&str], &str); 3] = [
    ("ucf", "UCF", &["ise"], include_str!("../../constraints/crossing.ucf")),
    ("xdc", "xdc", &["vivado"], include_str!("../../constraints/crossing.xdc")),
    ("sdc", "SDC", &["quartus"], include_str!("../../constraints/crossing.sdc")),
];

const FIFO_UCF: &str = include_str!("../../constraints/fifo.ucf");

const NO_CROSSING: &str = "# {module} has one clock, and so no crossing.\n";

/// The constraints of the crossings in `verilog`: alone, or inside a family's `own` files.
pub(super) fn files(about: &About, verilog: &str, own: Option<&[SideFile]>) -> Vec<SideFile> {
    let crossings = CROSSINGS.map(|(kind, file_type, tools, template)| {
        let text = if verilog.contains(" metastable;") { template } else { NO_CROSSING };
        let fifo = if kind == "ucf" && verilog.contains("ram_style") { FIFO_UCF } else { "" };
        let text = text.replace("{module}", about.module) + fifo;
        SideFile { name: format!("{}.{kind}", about.module), text, file_type, tools }
    });
    let mut files = own.unwrap_or(&crossings).to_vec();
    for file in files.iter_mut().filter(|file| !file.is_verilog()) {
        if let Some(alone) = crossings.iter().find(|alone| alone.name == file.name) {
            // Its first paragraph says how to use it as a file of its own.
            let rules = alone.text.split_once("\n#\n").map_or("", |(_, rules)| rules);
            file.text = file.text.replace("{crossings}\n", rules);
        }
        let comment = if file.text.starts_with("//") { "//" } else { "#" };
        file.text.insert_str(0, &about.header(comment));
    }
    files
}
