//! One fault after another on a camera that keeps running.

use std::sync::LazyLock;

use fastrand::Rng;
use mt9v_engine::Engine;
use mt9v_sensors::{Link, Setup};

use super::draw::{MOST_ROWS, Target, WIDTH};
use super::judge::Judge;
use super::ledger::{Ledger, Picture, Receipt};
use crate::bench::BenchOptions;
use crate::bench::rig::Rig;
use crate::bench::run::RESET_STEPS;
use crate::faults::{Aim, Injector};
use crate::models::{self, Skew, Wiring};
use crate::steps::{row_and_frame_steps, steps_per_pixel_clock};
use crate::{Fault, Image};

const FAULTS: [Fault; 8] = [
    Fault::Slip,
    Fault::Dropout,
    Fault::Glitch,
    Fault::BitFlip,
    Fault::StoppedClock,
    Fault::Stall,
    Fault::SensorReset,
    Fault::CameraReset,
];

/// Longer than any bring-up or frame here: half a second of the fastest model.
const LIMIT: u64 = 27_000_000;

/// The frames after a switch in which the camera lets both of two heights pass, and one under way.
const SWITCH_FRAMES: u64 = 4;

static SMALL_IMAGES: LazyLock<Vec<Image>> = LazyLock::new(|| noise(MOST_ROWS));
static FULL_IMAGES: LazyLock<Vec<Image>> = LazyLock::new(|| noise(480));

/// From the best to the worst. `docs/simulation.md` defines them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Verdict {
    Harmless,
    Caught,
    Doubted,
    Invisible,
    Silent,
    Disputed,
    Hung,
    NextWrong,
}

impl Verdict {
    pub(super) const ALL: [Self; 8] = [
        Self::Harmless,
        Self::Caught,
        Self::Doubted,
        Self::Invisible,
        Self::Silent,
        Self::Disputed,
        Self::Hung,
        Self::NextWrong,
    ];
}

fn noise(rows: u32) -> Vec<Image> {
    let mut rng = Rng::with_seed(0);
    let mut image = |_| Image::from_fn(WIDTH, rows, |_, _| [(); 3].map(|()| rng.u16(..1024)));
    (0..6).map(&mut image).collect()
}

/// A running camera to shoot faults at.
pub(super) struct Range<'a> {
    setup: &'a Setup,
    images: &'static [Image],
    rig: Rig,
    ledger: Ledger<'a>,
    /// Where a row or a frame begins or ends, in steps from a frame's first pixel.
    edges: Vec<u64>,
}

/// What the wire and the camera's `locked` did during a fault.
struct Sighting {
    fault: Fault,
    shows: bool,
    unlocked: bool,
}

impl<'a> Range<'a> {
    pub(super) fn new(Target { setup, build }: &'a Target) -> Self {
        let images = if setup.link() == Link::Bt656 { &FULL_IMAGES } else { &SMALL_IMAGES };
        // With no skew, a stereo pair's bring-up is soonest over.
        let wiring = Wiring { skew: Skew { delay: 0, latency: 0 }, ..Wiring::of(setup) };
        let model = models::wired(setup, images, &wiring);
        let options = BenchOptions { engine: Engine::Verilator, ..BenchOptions::default() };
        let rig = Rig::new(setup, *build, model, &options).unwrap();
        let ledger = Ledger::new(setup, images);
        let mut range = Self { setup, images, rig, ledger, edges: Vec::new() };
        range.bring_up().expect("the first bring-up");
        range.survey();
        range
    }

    fn step(&mut self) {
        let is_hidden = self.rig.injector.as_ref().is_some_and(Injector::hides_the_wire);
        self.rig.watched_step().unwrap();
        self.ledger.watch(&self.rig, is_hidden);
    }

    fn bring_up(&mut self) -> Option<()> {
        let limit = self.rig.now + LIMIT;
        while self.rig.bring_up(self.setup).is_none() {
            self.rig.run(128).ok().filter(|()| self.rig.now < limit)?;
        }
        self.rig.bring_up(self.setup)?.ok()?;
        self.rig.model.rewind();
        self.rig.closed.clear();
        self.ledger = Ledger::new(self.setup, self.images);
        Some(())
    }

    /// Runs until frame `number`, counted from 1, has left the camera, and gives all that came.
    fn finish_frame(&mut self, number: u64) -> Option<Vec<Picture>> {
        let limit = self.rig.now + LIMIT;
        while self.rig.model.progress().ended < number {
            (0..128).for_each(|_| self.step());
            (self.rig.now < limit).then_some(())?;
        }
        (0..2 * row_and_frame_steps(self.setup).0).for_each(|_| self.step());
        Some(self.ledger.settle(&mut self.rig))
    }

    fn survey(&mut self) {
        while !self.rig.sent.in_picture || self.rig.model.progress().begun == 0 {
            self.step();
        }
        for step in 0..row_and_frame_steps(self.setup).1 {
            let before = self.rig.sent;
            self.step();
            let now = self.rig.sent;
            if (before.in_picture, before.frame_valid) != (now.in_picture, now.frame_valid) {
                self.edges.push(step + 1);
            }
        }
        let pictures = self.finish_frame(2).unwrap();
        assert!(pictures.len() >= 2 && pictures.iter().all(is_right), "{pictures:?}");
    }

    /// Half the faults fall anywhere in a frame time, and half within eight clocks of an edge.
    fn draw(&self, rng: &mut Rng) -> (Fault, Aim, u64) {
        let (row, frame) = row_and_frame_steps(self.setup);
        let near = 8 * u64::from(steps_per_pixel_clock(self.setup));
        let edge = self.edges[rng.usize(..self.edges.len())];
        let start = if rng.bool() {
            rng.u64(..frame)
        } else {
            (edge + rng.u64(..=2 * near)).saturating_sub(near)
        };
        let longest = [4, 64, 2 * row, frame + frame / 2][rng.usize(..4)];
        let fault = FAULTS[rng.usize(..FAULTS.len())];
        let steps = match fault {
            // Whole rows are the loss that leaves the least trace.
            Fault::Dropout | Fault::StoppedClock if rng.u8(..4) == 0 => row * rng.u64(1..=6),
            Fault::Dropout | Fault::StoppedClock => rng.u64(1..=longest),
            Fault::Stall => rng.u64(1..=longest.max(2 * row)),
            Fault::SensorReset | Fault::CameraReset => RESET_STEPS,
            _ => u64::MAX,
        };
        (fault, Aim { rows: 1, steps: start }, steps)
    }

    /// The verdict, and what was done.
    pub(super) fn trial(&mut self, rng: &mut Rng) -> (Verdict, String) {
        let (fault, aim, steps) = self.draw(rng);
        let mut story = format!("{fault} at step {} for {}", aim.steps, steps as i64);
        if rng.u8(..3) == 0 && self.choose_context(rng.bool()).is_none() {
            return (Verdict::NextWrong, "a switch of contexts with no fault".to_owned());
        }
        self.rig.inject(Injector::new(fault, self.setup, aim, steps, rng));
        (self.follow(fault, &mut story).unwrap_or(Verdict::Hung), story)
    }

    /// Asks for a context, if there are two. With two widths, the fault may fall into the switch.
    fn choose_context(&mut self, b: bool) -> Option<()> {
        let Some((register, value)) = self.setup.context_switch(b) else { return Some(()) };
        self.rig.request(self.setup.device(), register, Some(value));
        if self.setup.output().fixed_width().is_none() {
            return Some(());
        }
        let pictures = self.finish_frame(self.rig.model.progress().ended + SWITCH_FRAMES)?;
        pictures.iter().all(is_right).then_some(())
    }

    fn follow(&mut self, fault: Fault, story: &mut String) -> Option<Verdict> {
        let sighting = self.watch_fault(fault);
        let (touched, next) = match fault {
            Fault::SensorReset | Fault::CameraReset => self.recover_from_reset(fault)?,
            _ => {
                let last_touched = self.rig.model.progress().begun;
                let pictures = self.finish_frame(last_touched + 1)?;
                pictures.into_iter().partition(|picture| picture.frame <= last_touched)
            }
        };
        *story += &format!(": {touched:?}, then {next:?}");

        let fields = 1 + usize::from(self.setup.output().second_field.is_some());
        let is_doubted = fields == 2
            && self.setup.link() != Link::Bt656
            && matches!(next.first()?.receipts[..], [Receipt::Marked(_)]);
        if next.len() != fields || !next[usize::from(is_doubted)..].iter().all(is_right) {
            return Some(Verdict::NextWrong);
        }
        let verdicts = touched.iter().map(|picture| {
            let is_first_field = |it: &&Picture| (it.frame, it.field) == (picture.frame, 0);
            sighting.verdict(picture, touched.iter().find(is_first_field).unwrap_or(picture))
        });
        let least = if is_doubted { Verdict::Doubted } else { Verdict::Harmless };
        Some(verdicts.fold(least, Verdict::max))
    }

    /// Runs until a row after the fault: a frame that begins sooner is not yet the next clean one.
    fn watch_fault(&mut self, fault: Fault) -> Sighting {
        let (mut judge, mut unlocked, mut steps_after) = (Judge::new(self.setup), false, 0);
        let row = row_and_frame_steps(self.setup).0;
        while steps_after < row {
            steps_after += u64::from(self.rig.injector.as_ref().unwrap().is_over());
            self.step();
            judge.watch(&self.rig.sent, &self.rig.wires);
            unlocked |= !self.rig.gateware.is(self.rig.gateware.pins.locked);
        }
        self.rig.injector = None;
        Sighting { fault, shows: judge.shows, unlocked }
    }

    /// What came before the bring-up ran again, and the first frame after it.
    fn recover_from_reset(&mut self, fault: Fault) -> Option<(Vec<Picture>, Vec<Picture>)> {
        if fault == Fault::SensorReset {
            self.rig.recover_from_sensor_reset().ok()?;
        } else {
            self.rig.gateware.assembler.finish();
        }
        let touched = self.ledger.settle(&mut self.rig);
        self.bring_up()?;
        Some((touched, self.finish_frame(1)?))
    }
}

impl Sighting {
    /// The worst that became of one picture, whose frame opened with `first_field`.
    fn verdict(&self, picture: &Picture, first_field: &Picture) -> Verdict {
        let of_receipt = |receipt: &Receipt| match receipt {
            Receipt::Right => Verdict::Harmless,
            Receipt::Marked(_) | Receipt::Counted => Verdict::Caught,
            Receipt::Disputed => Verdict::Disputed,
            // To the receiver, the sensor paused and then began a frame.
            Receipt::Misnumbered if picture.field == 1 && !first_field.is_owed => {
                Verdict::Invisible
            }
            Receipt::Wrong if !self.shows => Verdict::Invisible,
            Receipt::Misnumbered | Receipt::Wrong => Verdict::Silent,
        };
        picture.receipts.iter().map(of_receipt).max().unwrap_or(match () {
            () if self.fault == Fault::CameraReset => Verdict::Caught,
            () if picture.is_owed => Verdict::Silent,
            () if self.unlocked => Verdict::Caught,
            () => Verdict::Invisible,
        })
    }
}

fn is_right(picture: &Picture) -> bool {
    picture.receipts == [Receipt::Right]
}
