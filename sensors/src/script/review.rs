//! Follows a script as it runs, and collects its warnings.

use std::collections::{HashMap, HashSet};

use super::error::Fault;
use super::{Form, Script, ScriptStep, Warning, lint};
use crate::family::{State, Trouble};
use crate::part::Feature;
use crate::program::Bits;
use crate::{Link, Output, Part, Settings, Trigger};

pub(crate) struct Review<'a> {
    script: &'a Script,
    sensor: Part,
    faults: Vec<Fault>,
    /// The writes that reach the sensor, with their lines.
    writes: Vec<(usize, Bits)>,
    /// The last line that wrote each register.
    last_lines: HashMap<u16, usize>,
}

impl<'a> Review<'a> {
    pub(crate) fn new(script: &'a Script, sensor: Part) -> Self {
        let faults = script.found.doubts.clone();
        Self { script, sensor, faults, writes: Vec::new(), last_lines: HashMap::new() }
    }

    /// Takes note of a step, given the state before it.
    pub(crate) fn step(&mut self, step: &ScriptStep, state: &State) {
        if !state.is_addressed() {
            return;
        }
        for write in state.writes_of(&step.action) {
            if let Some(cause) = state.ignores(write) {
                self.faults.push(Fault::at(step.line, cause));
            } else {
                self.writes.push((step.line, write));
                self.last_lines.insert(write.register, step.line);
            }
        }
    }

    /// Blames each trouble on the last line that had a part in it, and gives back those in which no
    /// line had one.
    pub(crate) fn blame(&mut self, mut troubles: Vec<Trouble>) -> Vec<Trouble> {
        troubles.retain(|Trouble { registers, text, .. }| {
            let line = registers.iter().filter_map(|register| self.last_lines.get(register)).max();
            self.faults.extend(line.map(|&line| Fault::at(line, text)));
            line.is_none()
        });
        troubles
    }

    /// Warns of a reset on `line`, after which nothing sets these registers again.
    pub(crate) fn undone(&mut self, line: usize, registers: &[u16]) {
        let labels: Vec<_> = registers.iter().map(|&it| self.sensor.register_label(it)).collect();
        let text = format!(
            "this reset undoes the settings, which come before the script: remove it, or have the \
             script set {}",
            labels.join(", ")
        );
        self.faults.extend((!registers.is_empty()).then(|| Fault::at(line, text)));
    }

    /// The warnings, in the file's order.
    pub(crate) fn finish(
        mut self,
        link: Link,
        output: &Output,
        settings: &Settings,
    ) -> Vec<Warning> {
        self.judge_writes();
        if output.trigger.is_external() && output.trigger != settings.trigger {
            let pins = match output.trigger {
                Trigger::Snapshot => "EXPOSURE",
                _ => "EXPOSURE, STFRM_OUT and STLN_OUT",
            };
            let mode = output.trigger;
            let text = format!(
                "R0x07 chooses {mode} mode, which gives no frame with nothing to trigger it: wire \
                 {pins} to the camera's trigger pins, and say so with --trigger {mode}"
            );
            self.blame(vec![Trouble::new(&[0x07], text)]);
        }
        let delays = [0xB2, 0xB3, 0xB4];
        let is_own_search = self.script.form() == Form::Program;
        if link == Link::Stereo
            && !is_own_search
            && self
                .writes
                .iter()
                .any(|(_, write)| delays.contains(&write.register) && write.mask & 7 != 0)
        {
            let text = "R0xB2 to R0xB4 hold the delays that bring the stereo pair into step, and this overwrites them";
            self.blame(vec![Trouble::new(&delays, text)]);
        }
        // A preset that is loaded twice is wrong only once.
        let mut seen = HashSet::new();
        self.faults.retain(|fault| seen.insert(fault.clone()));
        self.faults.sort_by_key(|fault| fault.line);
        self.faults.into_iter().map(|fault| fault.into_warning(self.script.name())).collect()
    }

    fn judge_writes(&mut self) {
        let sensor = self.sensor;
        if sensor.has(Feature::Firmware) {
            self.count_unknown_writes();
        }
        // One write that fits the other chip better casts doubt on all that the two take apart.
        let is_for_twin = self.script.form() != Form::Program
            && self.writes.iter().any(|&(_, write)| lint::suits_twin(sensor, write));
        for &(line, write) in &self.writes {
            let difference = lint::difference(sensor, write).filter(|_| is_for_twin);
            let fault = difference.or_else(|| lint::fault(sensor, write));
            self.faults.extend(fault.map(|cause| Fault::at(line, cause)));
        }
    }

    /// Most of the MT9V138's registers are in no public table, so they get one warning together.
    fn count_unknown_writes(&mut self) {
        let sensor = self.sensor;
        let is_unknown = |(_, write): &mut (usize, Bits)| sensor.register(write.register).is_none();
        let unknown: Vec<_> = self.writes.extract_if(.., is_unknown).collect();
        if let Some(&(line, first)) = unknown.first() {
            let (label, more) = (sensor.register_label(first.register), unknown.len() - 1);
            let others = if more == 0 { String::new() } else { format!(" ({more} more follow)") };
            let cause =
                format!("{label} is an unknown register, so the write cannot be checked{others}");
            self.faults.push(Fault::at(line, cause));
        }
    }
}
