//! `--read` and `--write`: register accesses, each after some number of frames.

use anyhow::{Context, ensure};
use mt9v_bsp::host::{Running, Session};
use mt9v_sensors::Part;
use serde::Serialize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub(super) struct Access {
    op: &'static str,
    register: u16,
    /// What to write, or what was read.
    value: u16,
    pub(super) after_frames: u32,
}

impl Access {
    /// `REGISTER[@FRAMES]`
    pub(super) fn read(text: &str) -> anyhow::Result<Self> {
        let (register, frames) = text.split_once('@').unwrap_or((text, "0"));
        let after_frames = frames.trim().parse().context("after @ comes a count of frames")?;
        Ok(Self { op: "read", register: number(register)?, value: 0, after_frames })
    }

    /// `REGISTER=VALUE[@FRAMES]`
    pub(super) fn write(text: &str) -> anyhow::Result<Self> {
        let (register, rest) = text.split_once('=').context("it needs the form REGISTER=VALUE")?;
        let Self { register: value, after_frames, .. } = Self::read(rest)?;
        Ok(Self { op: "write", register: number(register)?, value, after_frames })
    }

    pub(super) fn is_write(&self) -> bool {
        self.op == "write"
    }

    /// A wider address would be cut short on the bus, and reach another register.
    pub(super) fn check(&self, sensor: Part) -> anyhow::Result<()> {
        let (register, is_wide) = (self.register, sensor.register_address_bytes() == 2);
        ensure!(
            is_wide || register <= 0xFF,
            "the {sensor}'s registers end at 0xFF, not {register:#X}"
        );
        Ok(())
    }

    /// Does it, says so, and gives it back with what was read.
    pub(super) fn perform(mut self, session: &mut Session) -> anyhow::Result<Self> {
        if self.is_write() {
            let Self { register, value, .. } = self;
            session.write_register(register, value)?;
            for warning in session.running().map_or(&[][..], Running::warnings) {
                note!("warning: --write 0x{register:02X}=0x{value:04X}: {warning}");
            }
        } else {
            self.value = session.read_register(self.register)?;
        }
        let Self { op, register, value, .. } = self;
        let name =
            session.status().gateware.part.register(register).map_or("", |known| &known.name);
        say!(
            "{}",
            format!("{op:<10} R0x{register:02X} = 0x{value:04X} ({value})  {name}").trim_end()
        );
        Ok(self)
    }
}

/// Decimal, or hexadecimal after `0x`; the datasheets' `R0x0B` too.
fn number(text: &str) -> anyhow::Result<u16> {
    let lower = text.trim().to_lowercase();
    let parsed = match lower.strip_prefix("r0x").or(lower.strip_prefix("0x")) {
        Some(digits) => u16::from_str_radix(digits, 16),
        None => lower.parse(),
    };
    parsed.ok().with_context(|| format!("{text:?} is no number from 0 to 65535 or 0xFFFF"))
}
