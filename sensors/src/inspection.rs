//! What a running sensor's registers say about a missing picture.

use std::fmt::Write;

use crate::Setup;
use crate::registers::{Access, Register};

/// What a sensor sends in place of its link's video.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outage {
    /// Nothing, or a test signal.
    Silence,
    /// The training pattern.
    Training,
    /// Another link's packets.
    OtherLink,
}

impl Setup {
    /// Why the registers let no video onto the link, if that is so.
    pub fn outage(&self) -> Option<(Outage, String)> {
        let troubles = self.part().0.family.troubles(self.state(), Some(self.link()));
        troubles.into_iter().find_map(|trouble| trouble.outage)
    }

    /// Reads every known register, and lists them as a script, with a note on each that is not as
    /// this set-up's program leaves it. It writes those, and the program's own that shape the frames,
    /// if that is safe; the rest are comments.
    pub fn dump<E>(&self, mut read: impl FnMut(u16) -> Result<u16, E>) -> Result<String, E> {
        let (part, shaping) = (self.part(), self.part().shaping_registers());
        let mut text = format!("// The registers of an {part} over {}; format 1.\n", self.link());
        if self.wire().is_stereo() {
            text += "// Both sensors answer at once, so a bit reads 1 only if it is 1 in both.\n";
        }
        text += "[Registers]\n";
        let digits = 2 * usize::from(part.register_address_bytes());
        for register @ Register { address, name, .. } in part.registers() {
            let value = read(*address)?;
            let other = self.expected(register).filter(|it| (it ^ value) & settled(register) != 0);
            let matters = other.is_some()
                || (shaping.contains(address) && self.state().was_written(*address));
            let line = format!("0x{address:0digits$X}");
            let _ = match self.written_back(register, value).filter(|_| matters) {
                Some(value) => write!(text, "REG = {line}, 0x{value:04X} // {name}"),
                None => write!(text, "//    {line}  0x{value:04X}    {name}"),
            };
            text.extend(other.map(|it| format!("; DIFFERS from the program's 0x{it:04X}")));
            text.push('\n');
        }
        Ok(text)
    }

    fn expected(&self, register: &Register) -> Option<u16> {
        let is_known = register.default.is_some() || self.state().was_written(register.address);
        let is_own = self.part().0.trimmed.contains(&register.address);
        (is_known && !is_own).then(|| self.state().get(register.address))
    }

    /// What may be written to bring `value` back, on this die or another.
    fn written_back(&self, register: &Register, value: u16) -> Option<u16> {
        let (part, address) = (self.part(), register.address);
        let is_safe = register.mask_of(Access::ReadWrite) != 0
            && register.mask_of(Access::Volatile) == 0
            && !part.0.trimmed.contains(&address)
            && part.page_register() != Some(address)
            && self.lasting_effect(address, value).is_none();
        is_safe.then(|| value & settled(register))
    }
}

/// The bits that stay as they were written.
fn settled(register: &Register) -> u16 {
    let moving = [Access::ReadOnly, Access::SelfClearing, Access::Volatile];
    moving.into_iter().fold(u16::MAX, |mask, access| mask & !register.mask_of(access))
}
