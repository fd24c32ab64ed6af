//! Each picture that the sensor sent, and what the camera said of that very picture.
//!
//! A picture is a frame, or a field. A status belongs to one picture only, so the pieces of a
//! damaged one cannot stand in for another that is missing.

use mt9v_hdl::video::{Faults, Frame};
use mt9v_sensors::Setup;

use crate::Image;
use crate::bench::camera::Closed;
use crate::bench::expect::equals_input;
use crate::bench::rig::Rig;
use crate::steps::row_and_frame_steps;

/// The packets that a receiver may take to lock. A row that begins sooner is not owed.
const LOCK_STEPS: u64 = 64;

/// A row that is cut sooner has not left the receiver yet.
const PIPELINE_STEPS: u64 = 32;

/// How much earlier than a picture's first pixel its timestamp may be: a fault can forge a pixel in
/// the blanking before it. This is about a row.
const STAMP_SLACK_US: u32 = 25;

#[derive(Debug, Default)]
pub(super) struct Picture {
    /// The model's number of its frame, from 1.
    pub(super) frame: u64,
    pub(super) field: u8,
    rows: usize,
    /// The camera's time, and the bench's step, at its first pixel.
    start: (u32, u64),
    /// The start of one of its rows reached the receiver.
    pub(super) is_owed: bool,
    /// What the gateware gave for it.
    pub(super) receipts: Vec<Receipt>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Receipt {
    /// Clean, and equal to the input.
    Right,
    /// Clean, and the right pixels under the other field's number.
    Misnumbered,
    /// Clean, and anything else.
    Wrong,
    /// Clean by the gateware's status, though its own stream shows the host that it is not.
    Disputed,
    Marked(Faults),
    /// No status, but a gap in the frame counter.
    Counted,
}

pub(super) struct Ledger<'a> {
    setup: &'a Setup,
    images: &'a [Image],
    pictures: Vec<Picture>,
    /// Steps since the last pixel, since the row's first, and since the wire was last hidden.
    pause: u64,
    in_row: u64,
    alive: u64,
    /// The frame counter of the last status, and what the next must be if none is skipped.
    count: Option<(u16, u16)>,
}

impl<'a> Ledger<'a> {
    pub(super) fn new(setup: &'a Setup, images: &'a [Image]) -> Self {
        let (pictures, alive) = (Vec::new(), LOCK_STEPS);
        Self { setup, images, pictures, pause: 0, in_row: 0, alive, count: None }
    }

    /// Takes note of the step that `rig` has just run.
    #[inline]
    pub(super) fn watch(&mut self, rig: &Rig, is_hidden: bool) {
        self.alive = if is_hidden { 0 } else { self.alive + 1 };
        if !rig.sent.in_picture {
            (self.pause, self.in_row) = (self.pause + 1, 0);
            return;
        }
        if self.in_row == 0 {
            self.begin_row(rig);
        }
        (self.pause, self.in_row) = (0, self.in_row + 1);
        if self.in_row == PIPELINE_STEPS && self.alive >= LOCK_STEPS + PIPELINE_STEPS {
            self.pictures.last_mut().unwrap().is_owed = true;
        }
    }

    fn begin_row(&mut self, rig: &Rig) {
        let frame = rig.model.progress().begun;
        let is_new_frame = self.pictures.last().is_none_or(|last| last.frame != frame);
        let has_fields = self.setup.output().second_field.is_some();
        if is_new_frame || (has_fields && self.pause > 8 * row_and_frame_steps(self.setup).0) {
            let camera = &rig.gateware.device;
            let microseconds = camera.get(camera.pin("microseconds").unwrap()) as u32;
            let (field, start) = (u8::from(!is_new_frame), (microseconds, rig.now));
            self.pictures.push(Picture { frame, field, start, ..Picture::default() });
        }
        self.pictures.last_mut().unwrap().rows += 1;
    }

    /// The pictures so far, each with its share of the frames that `rig` has closed.
    pub(super) fn settle(&mut self, rig: &mut Rig) -> Vec<Picture> {
        let mut pictures = std::mem::take(&mut self.pictures);
        for closed in rig.closed.drain(..) {
            let (is_stamped, skipped) = self.follow_count(&closed);
            if closed.begun == 0 {
                continue;
            }
            let stamp = closed.frame.timestamp.filter(|_| is_stamped);
            let had_begun = |picture: &Picture| {
                picture.start.1 <= closed.step
                    && stamp.is_none_or(|time| picture.start.0 <= time + STAMP_SLACK_US)
            };
            let place = pictures.iter().rposition(had_begun).unwrap_or(0);
            let (earlier, rest) = pictures.split_at_mut(place);
            let missing =
                earlier.iter_mut().rev().take(skipped).filter(|it| it.receipts.is_empty());
            missing.for_each(|picture| picture.receipts.push(Receipt::Counted));
            if let Some(picture) = rest.first_mut() {
                picture.receipts.push(self.receipt(&closed, picture));
            }
        }
        // One that began before the bring-up ended is no part of the trial.
        pictures.retain(|picture| picture.frame > 0);
        pictures
    }

    /// Whether the status has a count and a time of its own, and how many counts came before it.
    fn follow_count(&mut self, closed: &Closed) -> (bool, usize) {
        let count = closed.frame.count.unwrap_or(0);
        let (last, due) = self.count.unwrap_or((count.wrapping_sub(1), count));
        if count == last {
            // A frame that stalls in its first row has used up a count that it could not show.
            self.count = Some((last, due.wrapping_add((closed.frame.height > 0).into())));
            return (false, 0);
        }
        self.count = Some((count, count.wrapping_add(1)));
        (!closed.reported.contains(Faults::STALLED), count.saturating_sub(due).into())
    }

    fn receipt(&self, Closed { frame, reported, .. }: &Closed, picture: &Picture) -> Receipt {
        let shows = |frame: &Frame| {
            let index = picture.frame.saturating_sub(1);
            frame.height == picture.rows
                && [false, true].into_iter().any(|b| {
                    let output = self.setup.context_output(b).unwrap_or(self.setup.output());
                    equals_input(frame, self.setup, output, self.images, index) == Some(true)
                })
        };
        let mut renumbered = frame.clone();
        renumbered.field = picture.field;
        match () {
            () if !reported.is_empty() => Receipt::Marked(*reported),
            () if !frame.is_ok() => Receipt::Disputed,
            () if !shows(&renumbered) => Receipt::Wrong,
            () if frame.field != picture.field => Receipt::Misnumbered,
            () => Receipt::Right,
        }
    }
}
