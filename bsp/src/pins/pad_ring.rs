//! The outermost Verilog module of a board: only the pins in use, and the tristate buffers.

use std::collections::BTreeMap;
use std::fmt::Write;

use mt9v_hdl::{Design, VerilogError};

use super::Wiring;
use super::signals::TIME;
use super::wiring::pad_name;

/// Wraps a top level, whose ports are all one-way and the same for every link, in a module whose
/// ports are the board's pins. An input that is given no pin is 0.
///
/// The top level has the front end's pads as `pads`, and [`SensorWires`](crate::SensorWires) as
/// `wires`. For a board with a timing it also has one [`TimeWires`](crate::TimeWires) in `time_wires`.
pub struct PadRing<'a> {
    design: &'a Design,
    ports: Vec<String>,
    body: String,
    /// What each port of the design is joined to.
    joined: BTreeMap<String, String>,
}

impl<'a> PadRing<'a> {
    /// A ring with the camera's pins. With `both_sides`, a serial link has the ports `serial_p`
    /// and `serial_n`; without, the tools find the negative side by themselves.
    pub fn new(design: &'a Design, wiring: &Wiring, both_sides: bool) -> Self {
        let mut ring = Self { design, ports: vec![], body: String::new(), joined: BTreeMap::new() };
        let mut data = vec!["1'b0".to_owned(); 16];
        for (signal, _) in wiring.signals() {
            let pad = pad_name(signal);
            match signal {
                "serial_n" | "shift_clock_n" if !both_sides => {}
                "scl" | "sda" => {
                    let (level, low) = (format!("wires_{pad}"), format!("wires_{pad}_low"));
                    ring.tristate(&pad, &level, None, &low);
                }
                _ if TIME.contains(&signal) => ring.pin(&pad, &format!("time_wires_0_{pad}")),
                "sysclk" => ring.pin(&pad, "pads_sensor_clock"),
                "pixclk" | "rclk" | "shift_clock_p" => ring.pin(&pad, "pads_pixel_clock"),
                "shift_clock_n" => ring.pin(&pad, "pads_lock_n"),
                "frame_valid" | "line_valid" | "lock_n" | "serial_p" | "serial_n" => {
                    ring.pin(&pad, &format!("pads_{pad}"));
                }
                _ => match pad.rsplit('_').next().and_then(|bit| bit.parse::<usize>().ok()) {
                    Some(bit) => {
                        ring.ports.push(format!("input wire {pad}"));
                        data[15 - bit] = pad;
                    }
                    None => ring.pin(&pad, &format!("wires_{pad}")),
                },
            }
        }
        ring.joined.insert("pads_data".to_owned(), format!("{{{}}}", data.join(", ")));
        ring
    }

    /// A pin, or a bus of them, joined to a port of the design, whose direction and width it takes.
    ///
    /// # Panics
    ///
    /// If the design has no such port.
    pub fn pin(&mut self, pad: &str, port: &str) {
        let (is_input, bits) = self.shape(port);
        let direction = if is_input { "input" } else { "output" };
        self.ports.push(format!("{direction} wire {}{pad}", range(bits)));
        self.joined.insert(port.to_owned(), pad.to_owned());
    }

    /// Output pins that never change.
    pub fn constant(&mut self, pad: &str, bits: usize, value: u64) {
        self.ports.push(format!("output wire {}{pad}", range(bits)));
        let _ = writeln!(self.body, "    assign {pad} = {bits}'d{value};");
    }

    /// An input that nothing reads. It is there so that the constraints can give it a pull-up.
    pub fn unread(&mut self, pad: &str) {
        self.ports.push(format!("input wire {pad}"));
    }

    /// An output that is never driven: the same, for tools that drop an input which nothing reads.
    pub fn released(&mut self, pad: &str) {
        self.ports.push(format!("output wire {pad}"));
        let _ = writeln!(self.body, "    assign {pad} = 1'bz;");
    }

    /// Pins that go both ways. The port `level` reads them; while the port `enable` is high they
    /// carry the port `drive`, or with `None` are pulled low.
    ///
    /// # Panics
    ///
    /// If the design has no such ports.
    pub fn tristate(&mut self, pad: &str, level: &str, drive: Option<&str>, enable: &str) {
        let (_, bits) = self.shape(level);
        self.ports.push(format!("inout wire {}{pad}", range(bits)));
        self.joined.insert(level.to_owned(), pad.to_owned());
        for port in drive.into_iter().chain([enable]) {
            let (_, bits) = self.shape(port);
            let _ = writeln!(self.body, "    wire {}{port};", range(bits));
            self.joined.insert(port.to_owned(), port.to_owned());
        }
        let drive = drive.map_or_else(|| format!("{bits}'d0"), str::to_owned);
        let _ = writeln!(self.body, "    assign {pad} = {enable} ? {drive} : {bits}'bz;");
    }

    /// A second module beside the design, such as a vendor's cores. Each of its ports meets the
    /// design's port of the same name; `pads` declares the others, which become pins.
    pub fn partner(&mut self, partner: &Design, pads: &[String]) {
        let mut names: Vec<_> = pads.iter().filter_map(|pad| pad.rsplit(' ').next()).collect();
        for port in partner.ports() {
            let _ = writeln!(self.body, "    wire {}{};", range(port.bits), port.name);
            self.joined.insert(port.name.clone(), port.name.clone());
            names.push(&port.name);
        }
        let joined: Vec<_> = names.iter().map(|name| format!(".{name}({name})")).collect();
        let joined = joined.join(",\n        ");
        let _ = writeln!(self.body, "\n    {} partner (\n        {joined}\n    );", partner.name());
        self.ports.extend_from_slice(pads);
    }

    /// The ring as the module `name`, with the design as its instance `top`, and the design after it.
    pub fn verilog(mut self, name: &str) -> Result<String, VerilogError> {
        for port in self.design.ports() {
            let idle = if port.is_input { format!("{}'d0", port.bits) } else { String::new() };
            self.joined.entry(port.name.clone()).or_insert(idle);
        }
        let joined = self.joined.iter().map(|(port, net)| format!(".{port}({net})"));
        Ok(format!(
            "module {name} (\n    {}\n);\n{}\n    {} top (\n        {}\n    );\nendmodule\n\n{}",
            self.ports.join(",\n    "),
            self.body,
            self.design.name(),
            joined.collect::<Vec<_>>().join(",\n        "),
            self.design.verilog()?,
        ))
    }

    fn shape(&self, name: &str) -> (bool, usize) {
        let port = self.design.ports().iter().find(|port| port.name == name);
        let port = port.unwrap_or_else(|| panic!("{} has no port {name}", self.design.name()));
        (port.is_input, port.bits)
    }
}

fn range(bits: usize) -> String {
    if bits == 1 { String::new() } else { format!("[{}:0] ", bits - 1) }
}
