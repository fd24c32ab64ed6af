//! A sensor as data: one description, asked for by method.

use std::fmt;

use crate::family::Family;
use crate::registers::{Register, Table};
use crate::{Link, Sensor, Settings, Size, Window, Wire};

/// All that is known of one sensor. Each file in `parts/` holds one.
pub(crate) struct Description {
    /// The word for it on the command line and in files.
    pub(crate) name: &'static str,
    /// Its number in the host protocol. No number is ever used for another.
    pub(crate) code: u8,
    /// What stands in for it where an interface has only a [`Sensor`].
    pub(crate) nearest: Sensor,
    /// How it is brought up, and what it then sends.
    pub(crate) family: &'static dyn Family,
    pub(crate) features: &'static [Feature],
    /// The default window, which is the largest.
    pub(crate) array: Size,
    pub(crate) smallest_window: Size,
    /// A window's size is a multiple of this.
    pub(crate) window_step: u32,
    /// The default first.
    pub(crate) links: &'static [Link],
    /// Those of its links that differ from their usual form.
    pub(crate) own_wires: &'static [Wire],
    /// In write form, the default first. The address pins count through them, lowest bit first.
    pub(crate) addresses: &'static [u8],
    pub(crate) address_pins: u32,
    pub(crate) chip_versions: &'static [u16],
    /// The master clock that its datasheet's figures assume, and the range that it takes.
    pub(crate) master_hz: u32,
    pub(crate) slowest_hz: u32,
    pub(crate) fastest_hz: u32,
    pub(crate) bus_timing: Option<BusTiming>,
    pub(crate) register_address_bytes: u8,
    pub(crate) bytewise_register: Option<u16>,
    /// Its low three bits choose a page.
    pub(crate) page_register: Option<u16>,
    pub(crate) registers: fn() -> Table,
    /// Registers that are trimmed for each die, so that no script should write them.
    pub(crate) trimmed: &'static [u16],
    /// The sensor whose scripts get run on this one by mistake.
    pub(crate) twin: Option<Sensor>,
}

/// How long the parallel bus is steady before and after the edge of PIXCLK, at 27 MHz.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct BusTiming {
    /// The set-up and hold times of DOUT.
    pub data_ns: [f64; 2],
    /// Those of FRAME_VALID and LINE_VALID.
    pub syncs_ns: [f64; 2],
}

/// Something that only some sensors can do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Feature {
    /// Blanking, exposure, gain, row flip and LINE_VALID's form are the host's to set.
    RawControl,
    /// Neighbouring rows or columns are averaged.
    Binning,
    /// Rows or columns are left out, two at a time.
    Skipping,
    Zoom,
    HighDynamicRange,
    ContextB,
    FineShutter,
    Interlace,
    Trigger,
    GreyPatterns,
    InvertedSyncs,
    DefectCorrection,
    SharedBus,
    StandbyPin,
    /// Firmware takes host commands, has variables, and makes television video. Few of the
    /// registers are public.
    Firmware,
}

/// Any sensor that mt9v knows. Unlike [`Sensor`], which converts into it, the list may grow.
///
/// ```
/// use mt9v_sensors::{Link, Part, Sensor};
///
/// let part: Part = "mt9v138".parse()?;
/// assert_eq!((part, part.links()[0]), (Sensor::Mt9v138.into(), Link::Bt656));
/// # Ok::<(), mt9v_sensors::UnknownName>(())
/// ```
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Part(pub(crate) &'static Description);

/// A link that a sensor does not have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "the {sensor} has no {link} link; it has {}",
    sensor.links().iter().map(|link| link.name()).collect::<Vec<_>>().join(", ")
)]
pub struct NoSuchLink {
    sensor: Part,
    link: Link,
}

impl Part {
    /// The word for it on the command line and in files.
    pub const fn name(self) -> &'static str {
        self.0.name
    }

    /// Its number in the host protocol.
    pub const fn code(self) -> u8 {
        self.0.code
    }

    /// Itself as a [`Sensor`], or else the one that it is most like.
    pub const fn nearest(self) -> Sensor {
        self.0.nearest
    }

    /// The name of its family, whose members share a bring-up and a model.
    pub fn family(self) -> &'static str {
        self.0.family.name()
    }

    /// The links that it has, its default first.
    pub const fn links(self) -> &'static [Link] {
        self.0.links
    }

    /// Refuses a link that it does not have.
    pub fn check_link(self, link: Link) -> Result<(), NoSuchLink> {
        if self.links().contains(&link) { Ok(()) } else { Err(NoSuchLink { sensor: self, link }) }
    }

    /// What `link` puts on the wires of this sensor.
    pub fn wire(self, link: Link) -> Wire {
        self.0.own_wires.iter().copied().find(|wire| wire.link() == link).unwrap_or(link.wire())
    }

    /// The default window: the largest picture, in pixels of the array.
    pub const fn array(self) -> Size {
        self.0.array
    }

    /// The smallest window at the default corner that holds all it can of an image. BT.656 has
    /// one size, and no window.
    pub fn window_for(self, link: Link, image: Size) -> Option<Window> {
        let Description { array, smallest_window: least, window_step, .. } = *self.0;
        let fit =
            |length: u32, least, most| length.clamp(least, most).next_multiple_of(window_step);
        let width = fit(image.width, least.width, array.width);
        let height = fit(image.height, least.height, array.height);
        (!self.wire(link).has_timing_codes()).then_some(Size::new(width, height).into())
    }

    /// Whether it makes a frame smaller by leaving lines out, and not by averaging them.
    pub fn skips_lines(self) -> bool {
        self.has(Feature::Skipping)
    }

    /// Whether it has a STANDBY pin.
    pub fn has_standby_pin(self) -> bool {
        self.has(Feature::StandbyPin)
    }

    /// The I2C addresses that it can have, in write form, the default first.
    pub const fn addresses(self) -> &'static [u8] {
        self.0.addresses
    }

    /// What its register 0 can read.
    pub const fn chip_versions(self) -> &'static [u16] {
        self.0.chip_versions
    }

    /// The master clock that its datasheet's figures assume.
    pub const fn master_hz(self) -> u32 {
        self.0.master_hz
    }

    /// The slowest master clock that it takes.
    pub const fn slowest_hz(self) -> u32 {
        self.0.slowest_hz
    }

    /// The set-up and hold times of its parallel bus, if its datasheet gives them.
    pub const fn bus_timing(self) -> Option<BusTiming> {
        self.0.bus_timing
    }

    /// The bytes of a register's address on the bus.
    pub const fn register_address_bytes(self) -> u8 {
        self.0.register_address_bytes
    }

    /// The register through which a master reaches the low byte of another.
    pub const fn bytewise_register(self) -> Option<u16> {
        self.0.bytewise_register
    }

    /// The register that chooses a page of registers.
    pub const fn page_register(self) -> Option<u16> {
        self.0.page_register
    }

    /// The register at `address`, if it is known.
    pub fn register(self, address: u16) -> Option<&'static Register> {
        let all = self.registers();
        all.binary_search_by_key(&address, |register| register.address).ok().map(|at| &all[at])
    }

    /// The registers that decide what a running sensor sends, for a host to read. One that can lock
    /// or hide the others comes last.
    pub fn shaping_registers(self) -> Vec<u16> {
        self.0.family.shaping_registers(self)
    }

    pub(crate) fn has(self, feature: Feature) -> bool {
        self.0.features.contains(&feature)
    }

    pub(crate) fn master_hz_with(self, settings: &Settings) -> u32 {
        settings.master_hz.unwrap_or(self.master_hz())
    }

    /// Such as `R0x0D Read Mode`.
    pub(crate) fn register_label(self, address: u16) -> String {
        let digits = 2 * usize::from(self.register_address_bytes());
        match self.register(address) {
            Some(register) => format!("R0x{address:0digits$X} {}", register.name),
            None => format!("R0x{address:0digits$X}"),
        }
    }
}

impl PartialEq for Part {
    fn eq(&self, other: &Self) -> bool {
        self.name() == other.name()
    }
}

impl Eq for Part {}

impl fmt::Debug for Part {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl fmt::Display for Part {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
