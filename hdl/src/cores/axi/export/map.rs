//! The register map as text: for people, for SystemRDL tools and for C.

use crate::axi::registers::{Access, Field, Register};

impl Field {
    fn high(&self) -> u32 {
        self.low + self.bits - 1
    }

    fn meaning(&self) -> &str {
        self.meaning.trim()
    }
}

impl Register {
    fn rule(&self) -> String {
        let access = match self.access {
            Access::Reading => "Read",
            Access::Setting => "Read and write",
            Access::Command => "Write",
        };
        self.unless.map_or(access.into(), |field| format!("{access}, but no write while `{field}`"))
    }
}

/// A row for each field.
pub(super) fn markdown(table: &[Register]) -> String {
    let mut text = String::from("| Offset | Register | Access | Bits | Field | Meaning |\n");
    text += "|---|---|---|---|---|---|\n";
    for register in table {
        let Register { name, offset, .. } = register;
        let mut head = format!("0x{offset:02X} | `{name}` | {}", register.rule());
        for field in register.fields {
            let bits = match field.bits {
                1 => field.low.to_string(),
                _ => format!("{}:{}", field.high(), field.low),
            };
            let meaning = field.meaning().trim_end_matches('.');
            text += &format!("| {head} | {bits} | `{}` | {meaning} |\n", field.name);
            head = "| |".into();
        }
    }
    text
}

pub(super) fn system_rdl(module: &str, table: &[Register]) -> String {
    // A backslash lets a name be one of SystemRDL's keywords.
    let mut text = format!("addrmap \\{module} {{\n    default regwidth = 32;\n");
    for register in table {
        text += &format!("\n    reg {{\n        desc = \"{}.\";\n", register.rule());
        let (access, reset) = match register.access {
            Access::Reading => ("sw = r; hw = w;", ""),
            Access::Setting => ("sw = rw; hw = r;", " = 0"),
            Access::Command => ("sw = w; hw = r; swmod;", " = 0"),
        };
        for field in register.fields {
            let is_pulse = register.access == Access::Command && field.bits == 1;
            let pulse = if is_pulse { " singlepulse;" } else { "" };
            text += &format!(
                "        field {{\n            desc = \"{}\";\n            {access}{pulse}\n        \
                 }} {}[{}:{}]{reset};\n",
                field.meaning(),
                field.name,
                field.high(),
                field.low
            );
        }
        text += &format!("    }} {} @ 0x{:02X};\n", register.name, register.offset);
    }
    text + "};\n"
}

/// Each register's offset, and each field's mask and lowest bit.
pub(super) fn c_macros(table: &[Register]) -> String {
    let mut text = String::new();
    for register in table {
        let (name, offset) = (register.name.to_uppercase(), register.offset);
        text += &format!("\n// {}.\n#define MT9V_REG_{name} 0x{offset:02X}u\n", register.rule());
        for field in register.fields {
            let (name, low) = (field.name.to_uppercase(), field.low);
            let mask = u32::MAX >> (32 - field.bits) << low;
            text += &format!(
                "#define MT9V_{name} UINT32_C(0x{mask:08X}) // {}\n#define MT9V_{name}_SHIFT {low}\n",
                field.meaning()
            );
        }
    }
    text
}
