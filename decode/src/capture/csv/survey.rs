//! Works out the radix and the width of a bus column from its values.

use std::collections::BTreeSet;

use super::number::{Number, Radix};

/// More different values than a bus of ten lines can have.
const MAX_VALUES: usize = 4096;
/// Among this many different hexadecimal values of three digits, a letter is as good as certain.
const MANY: usize = 32;

/// What is known of a column before its values are read.
#[derive(Clone, Copy, Default)]
pub(super) struct Known {
    pub(super) radix: Option<Radix>,
    pub(super) width: Option<u32>,
    /// The link would show a hexadecimal letter in every row, as BT.656 does with `FF`.
    pub(super) expects_letters: bool,
}

/// The different values of a column.
#[derive(Default)]
pub(super) struct Survey {
    cells: BTreeSet<Vec<u8>>,
}

impl Survey {
    pub(super) fn add(&mut self, cell: &[u8]) {
        if self.cells.len() < MAX_VALUES && !self.cells.contains(cell) {
            self.cells.insert(cell.to_vec());
        }
    }

    fn numbers(&self) -> impl Iterator<Item = Number<'_>> + Clone {
        self.cells.iter().filter_map(|cell| Number::parse(cell)).filter(|n| !n.is_unknown())
    }

    /// The radix of the values that state none, if only one fits. Values of one digit fit all.
    pub(super) fn radix(&self, known: Known) -> Option<Radix> {
        if let Some(radix) = known.radix {
            return Some(radix);
        }
        let bare: Vec<_> = self.numbers().filter(|number| number.radix.is_none()).collect();
        let stated = self.numbers().find_map(|number| number.radix);
        let fits = |radix, width| bare.iter().all(|number| number.value(radix, width).is_some());
        let longest = bare.iter().map(|number| number.digits.len()).max().unwrap_or(0);
        let lettered = bare.iter().filter(|n| n.digits.iter().any(u8::is_ascii_alphabetic)).count();
        let bits = bare.iter().filter(|number| number.magnitude(Radix::Binary).is_some()).count();

        // A few garbled values must not change how all the others are read.
        let is_long = longest > 4 || (longest > 1 && known.width == Some(longest as u32));
        let is_binary = is_long && bits * 2 > bare.len();
        if is_binary || (stated == Some(Radix::Binary) && bits == bare.len()) {
            Some(Radix::Binary)
        } else if lettered > 0 && (lettered * 16 > bare.len() || lettered > 2) {
            Some(Radix::Hex)
        } else if stated.is_some() {
            stated
        } else if known
            .width
            .is_some_and(|it| it < 8 && !fits(Radix::Hex, it) && fits(Radix::Decimal, it))
        {
            Some(Radix::Decimal)
        } else if longest < 3 || bits == bare.len() {
            None
        } else {
            let has = |digits: &[u8]| self.cells.contains(digits);
            let is_decimal = !fits(Radix::Hex, known.width.unwrap_or(10))
                || (known.expects_letters && (has(b"255") || has(b"1023")))
                || (bare.len() >= MANY && padded_length(bare.iter().copied()).is_none());
            is_decimal.then_some(Radix::Decimal)
        }
    }

    /// A value that reads differently in hexadecimal and in decimal.
    pub(super) fn is_telling(cell: &[u8]) -> bool {
        Number::parse(cell).is_some_and(|n| n.magnitude(Radix::Hex) != n.magnitude(Radix::Decimal))
    }

    /// The width, if no later value can change it: padding shows it, or a value needs ten bits.
    pub(super) fn settled_width(&self, radix: Radix) -> Option<u32> {
        let written = self.numbers().next()?.radix.unwrap_or(radix);
        let padded = match (written, padded_length(self.numbers())) {
            (Radix::Binary, Some(digits)) => digits as u32,
            (Radix::Hex, Some(2)) => 8,
            (Radix::Hex, Some(3)) => 10,
            _ => 0,
        };
        let needed = self.needed_width(radix);
        (padded > 0 || needed > 8).then_some(padded.max(if needed == 9 { 10 } else { needed }))
    }

    /// The bits of the widest value.
    pub(super) fn needed_width(&self, radix: Radix) -> u32 {
        self.numbers().filter_map(|number| number.width(radix)).max().unwrap_or(0)
    }
}

/// The length of a column's numbers, if most are filled to one length with zeros.
fn padded_length<'a>(numbers: impl Iterator<Item = Number<'a>> + Clone) -> Option<usize> {
    let padded = numbers.clone().find(|n| n.digits.len() > 1 && n.digits[0] == b'0')?.digits.len();
    let alike = numbers.clone().filter(|number| number.digits.len() == padded).count();
    (alike * 2 > numbers.count()).then_some(padded)
}
