//! The ways in which tools write a level or a bus value.

use std::str::FromStr;

/// The base of a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Radix {
    /// `bin`
    Binary = 2,
    /// `oct`
    Octal = 8,
    /// `dec`
    Decimal = 10,
    /// `hex`
    Hex = 16,
}

impl FromStr for Radix {
    type Err = UnknownRadix;

    /// Takes the words of Vivado's radix row too.
    fn from_str(word: &str) -> Result<Self, UnknownRadix> {
        match word.trim().to_lowercase().as_str() {
            "bin" | "binary" => Ok(Self::Binary),
            "oct" | "octal" => Ok(Self::Octal),
            "dec" | "decimal" | "unsigned" | "signed" => Ok(Self::Decimal),
            "hex" | "hexadecimal" => Ok(Self::Hex),
            _ => Err(UnknownRadix),
        }
    }
}

/// A word that names no radix.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("a radix is hex, dec, oct or bin")]
#[non_exhaustive]
pub struct UnknownRadix;

/// A number as it is written.
#[derive(Clone, Copy)]
pub(crate) struct Number<'a> {
    /// What its own prefix or suffix says.
    pub(crate) radix: Option<Radix>,
    pub(crate) digits: &'a [u8],
    pub(crate) negative: bool,
}

impl<'a> Number<'a> {
    pub(crate) fn parse(cell: &'a [u8]) -> Option<Self> {
        let all_bits = |digits: &[u8]| digits.iter().all(|digit| b"01xXzZ".contains(digit));
        let sized = cell.iter().position(|&byte| byte == b'\'').map(|quote| &cell[quote + 1..]);
        let (radix, digits) = match (sized, cell) {
            (Some([b'b' | b'B', digits @ ..]), _) => (Some(Radix::Binary), digits),
            (Some([b'd' | b'D', digits @ ..]), _) => (Some(Radix::Decimal), digits),
            (Some([b'h' | b'H', digits @ ..]), _) => (Some(Radix::Hex), digits),
            (_, [b'0', b'x' | b'X', digits @ ..] | [b'h' | b'$', digits @ ..])
            | (_, [digits @ .., b'h' | b'H']) => (Some(Radix::Hex), digits),
            // Up to four characters, such as `0b1` or `101b`, these are good hexadecimal too.
            (_, [b'0', b'b' | b'B', digits @ ..] | [digits @ .., b'b' | b'B'])
                if cell.len() > 4 && all_bits(digits) =>
            {
                (Some(Radix::Binary), digits)
            }
            _ if cell.iter().any(|byte| b".,+".contains(byte)) => {
                let number = Self { radix: Some(Radix::Decimal), digits: cell, negative: false };
                return whole(cell).map(|_| number);
            }
            (_, [b'-', digits @ ..]) => (Some(Radix::Decimal), digits),
            _ => (None, cell),
        };
        let is_digit = |digit: &u8| digit.is_ascii_hexdigit() || is_unknown(*digit);
        let negative = cell.starts_with(b"-");
        (!digits.is_empty() && digits.iter().all(is_digit)).then_some(Self {
            radix,
            digits,
            negative,
        })
    }

    /// Whether the analyser did not know any of its digits.
    pub(super) fn is_unknown(self) -> bool {
        self.digits.iter().copied().all(is_unknown)
    }

    /// Its size, in `radix` unless it has its own. A digit that is not known counts as 0.
    pub(super) fn magnitude(self, radix: Radix) -> Option<u64> {
        let radix = self.radix.unwrap_or(radix);
        let digits = match (radix, self.digits) {
            (Radix::Binary, [b'0', b'b' | b'B', digits @ ..] | [digits @ .., b'b']) => digits,
            (_, digits) => digits,
        };
        let value = digits.iter().try_fold(0u64, |value, &digit| {
            let digit =
                if is_unknown(digit) { 0 } else { char::from(digit).to_digit(radix as u32)? };
            value.checked_mul(radix as u64)?.checked_add(digit.into())
        });
        value.or_else(|| whole(digits).filter(|_| self.radix == Some(Radix::Decimal)))
    }

    /// The bits that it takes, a negative one in two's complement.
    pub(super) fn width(self, radix: Radix) -> Option<u32> {
        let magnitude = self.magnitude(radix)?.saturating_sub(self.negative.into());
        Some(u64::BITS - magnitude.leading_zeros() + u32::from(self.negative))
    }

    /// Its value on a bus of `width` lines, if it fits.
    pub(crate) fn value(self, radix: Radix, width: u32) -> Option<u64> {
        let magnitude = self.magnitude(radix)?;
        let unsigned_fit = magnitude.checked_shr(width).unwrap_or(0) == 0;
        unsigned_fit.then_some(if self.negative { magnitude.wrapping_neg() } else { magnitude })
    }
}

/// A whole number as a spreadsheet or NumPy writes it: `128.0`, `1.28E+02`.
fn whole(cell: &[u8]) -> Option<u64> {
    let value: f64 = str::from_utf8(cell).ok()?.replace(',', ".").parse().ok()?;
    (value >= 0.0 && value.fract() == 0.0).then_some(value as u64)
}

fn is_unknown(digit: u8) -> bool {
    matches!(digit, b'x' | b'X' | b'z' | b'Z' | b'u' | b'U')
}

/// The level of one wire.
pub(super) fn level(cell: &[u8]) -> Option<u64> {
    let is_any =
        |words: [&str; 3]| words.iter().any(|word| cell.eq_ignore_ascii_case(word.as_bytes()));
    match cell {
        b"0" => Some(0),
        b"1" => Some(1),
        _ if is_any(["false", "low", "l"]) => Some(0),
        _ if is_any(["true", "high", "h"]) => Some(1),
        _ => Number::parse(cell)?.value(Radix::Binary, 1).map(|value| value & 1),
    }
}
