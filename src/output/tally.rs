//! What came, counted in memory that does not grow with the run.

use mt9v_sensors::Size;

use super::report::Entry;

/// The most items that a summary lists; the report has them all.
const MOST_ITEMS: usize = 8;

/// Only noise makes more. Frames of further kinds are in the totals alone.
const MOST_KINDS: usize = 1000;

/// Counts of frames; of interlaced video, of fields.
#[derive(Default)]
pub(crate) struct Tally {
    pub(crate) all: usize,
    pub(crate) clean: usize,
    /// Those with an error other than `partial`.
    pub(super) damaged: usize,
    /// Those with any pixels.
    pub(super) pictures: usize,
    /// Edges on the event input that came, and that did not.
    pub(crate) events: u64,
    pub(crate) events_lost: u64,
    /// The first entry of each size, format and set of errors, and how many are like it.
    pub(crate) kinds: Vec<(Entry, usize)>,
}

/// The frames, or fields, of one size.
pub(crate) struct SizeCount {
    pub(crate) size: Size,
    pub(crate) all: usize,
    pub(crate) clean: usize,
}

impl Tally {
    pub(super) fn add(&mut self, entry: Entry) {
        self.all += 1;
        self.clean += usize::from(entry.ok);
        let kind = (entry.size(), entry.pixel_format, &entry.errors);
        match self.kinds.iter().position(|(it, _)| (it.size(), it.pixel_format, &it.errors) == kind)
        {
            Some(place) => self.kinds[place].1 += 1,
            None if self.kinds.len() < MOST_KINDS => self.kinds.push((entry, 1)),
            None => {}
        }
    }

    /// The first entry of each kind that has an error.
    pub(crate) fn marked(&self) -> impl Iterator<Item = &Entry> {
        self.kinds.iter().map(|(first, _)| first).filter(|first| !first.ok)
    }

    /// Each size, in the order in which they first came.
    pub(crate) fn sizes(&self) -> Vec<SizeCount> {
        let mut counts = Vec::<SizeCount>::new();
        for (first, count) in &self.kinds {
            let size = first.size();
            let place = counts.iter().position(|it| it.size == size).unwrap_or_else(|| {
                counts.push(SizeCount { size, all: 0, clean: 0 });
                counts.len() - 1
            });
            counts[place].all += count;
            counts[place].clean += if first.ok { *count } else { 0 };
        }
        counts
    }
}

/// Joins the first few items, and counts the rest.
pub(crate) fn abridged(mut items: impl Iterator<Item = String>, separator: &str) -> String {
    let mut shown: Vec<_> = items.by_ref().take(MOST_ITEMS).collect();
    shown.extend(Some(items.count()).filter(|&rest| rest > 0).map(|rest| format!("{rest} more")));
    shown.join(separator)
}
