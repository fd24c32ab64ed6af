//! Numbers as people write them.

use std::time::Duration;

use super::error::quote;
use crate::named::named;

named! {
    /// The base of numbers that have no prefix.
    Radix, "radix" {
        /// 16.
        Hex = "hex",
        /// 10.
        Decimal = "decimal",
    }
}

/// A number, perhaps in a base that is yet to be settled.
#[derive(Clone, Copy, Debug)]
pub(super) struct Number<'a> {
    text: &'a str,
    digits: &'a str,
    /// The base that a prefix or a suffix gives it.
    base: Option<u32>,
}

impl<'a> Number<'a> {
    /// Takes `0x1E0`, `R0x0D`, `$1E0`, `1E0h`, `16'h01E0`, `480`, `480.0`, and a bare `01E0`.
    pub(super) fn new(text: &'a str) -> Option<Self> {
        const PREFIXES: [(&str, u32); 9] = [
            ("0x", 16),
            ("r0x", 16),
            ("reg0x", 16),
            ("$", 16),
            ("&h", 16),
            ("8'h", 16),
            ("16'h", 16),
            ("8'd", 10),
            ("16'd", 10),
        ];
        let text = text.trim();
        let after = |(prefix, base): (&str, u32)| {
            let (start, digits) = text.split_at_checked(prefix.len())?;
            start.eq_ignore_ascii_case(prefix).then_some((digits, Some(base)))
        };
        let whole = || {
            let (digits, zeros) = text.split_once('.')?;
            // `1.000` may be a thousand.
            matches!(zeros, "0" | "00").then_some((digits, Some(10)))
        };
        // Up to four digits after `0b` are more likely hexadecimal, as in `0B10`.
        let binary = || after(("0b", 2)).filter(|(digits, _)| digits.len() > 2);
        let (digits, base) = (PREFIXES.into_iter().find_map(after))
            .or_else(binary)
            .or_else(|| Some((text.strip_suffix(['h', 'H'])?, Some(16))))
            .or_else(whole)
            .unwrap_or((text, None));
        let is_digit = |c: char| c.is_digit(base.unwrap_or(16));
        (!digits.is_empty() && digits.chars().all(is_digit)).then_some(Self { text, digits, base })
    }

    pub(super) fn parse(text: &'a str) -> Result<Self, String> {
        Self::new(text).ok_or_else(|| match text.trim() {
            "" => "a number is missing".to_owned(),
            text => format!("{} is not a number from 0 to 0xFFFF", quote(text)),
        })
    }

    pub(super) fn shows_its_base(self) -> bool {
        self.base.is_some()
    }

    pub(super) fn shows_hex(self) -> bool {
        self.base == Some(16)
    }

    /// As a byte is written.
    pub(super) fn is_two_hex_digits(self) -> bool {
        self.shows_hex() && self.digits.len() == 2
    }

    /// Bare, but hexadecimal by its digits.
    pub(super) fn has_letters(self) -> bool {
        self.base.is_none() && self.digits.bytes().any(|digit| digit.is_ascii_alphabetic())
    }

    /// Bare, with leading zeros, as dumps in hexadecimal are.
    pub(super) fn is_padded(self) -> bool {
        self.base.is_none() && self.digits.len() > 1 && self.digits.starts_with('0')
    }

    /// Whether its value depends on a base that it does not show.
    pub(super) fn has_two_values(self) -> bool {
        self.base.is_none() && !self.has_letters() && self.digits.trim_start_matches('0').len() > 1
    }

    /// Its value, with `radix` as its base unless it shows one.
    pub(super) fn wide(self, radix: Radix) -> Result<u64, String> {
        let base = self.base.unwrap_or(if radix == Radix::Hex { 16 } else { 10 });
        if base == 10 && self.has_letters() {
            return Err(format!("{} is not decimal; write 0x before it", quote(self.text)));
        }
        Ok(u64::from_str_radix(self.digits, base).unwrap_or(u64::MAX))
    }

    pub(super) fn word(self, radix: Radix) -> Result<u16, String> {
        let too_wide = |_| format!("{} is too wide for 16 bits", quote(self.text));
        u16::try_from(self.wide(radix)?).map_err(too_wide)
    }

    pub(super) fn ambiguity(self) -> String {
        format!(
            "the base of {} is ambiguous: it may be hexadecimal or decimal; write 0x before \
             hexadecimal numbers, or give --radix hex or --radix decimal",
            quote(self.text)
        )
    }
}

/// A number in a form whose bare numbers are decimal, unless their leading zeros put that in doubt.
pub(super) fn word(text: &str, radix: Option<Radix>) -> Result<u16, String> {
    let number = Number::parse(text)?;
    if radix.is_none() && number.is_padded() && number.has_two_values() {
        return Err(number.ambiguity());
    }
    number.word(radix.unwrap_or(Radix::Decimal))
}

/// `10`, `0x100`, `0.5` or `10 ms`.
pub(super) fn milliseconds(text: &str) -> Result<Duration, String> {
    let lower = text.trim().to_ascii_lowercase();
    let count = lower.trim_end_matches("ms").trim_end();
    if let Some(number) = Number::new(count) {
        return number.wide(Radix::Decimal).map(Duration::from_millis);
    }
    let microseconds = count.parse::<f64>().ok().filter(|ms| *ms >= 0.0).map(|ms| ms * 1e3);
    let time = microseconds.map(|count| Duration::from_micros(count.round() as u64));
    time.ok_or_else(|| format!("{} is not a time in milliseconds", quote(text)))
}
