//! `--set`: settings that change while the sensor runs, each after some number of frames.

use anyhow::{Context, ensure};
use mt9v_sensors::Setup;
use mt9v_sensors::control::Setting;
use serde_json::json;

use crate::output::FrameWriter;

#[derive(clap::Args, Clone)]
pub(crate) struct ChangeArgs {
    /// Change a setting while the sensor runs, first or after N frames, as in exposure=5ms@10. The
    /// names are those of the flags, and standby
    #[arg(long, value_name = "NAME=VALUE[@N]", value_parser = parse)]
    set: Vec<(u64, Setting)>,
}

fn parse(text: &str) -> anyhow::Result<(u64, Setting)> {
    let (setting, frames) = text.split_once('@').unwrap_or((text, "0"));
    let frames: u32 = frames.trim().parse().context("after @ comes a count of frames")?;
    Ok((frames.into(), setting.parse()?))
}

impl ChangeArgs {
    /// The counts of frames after which something is due.
    pub(crate) fn times(&self) -> impl Iterator<Item = u64> {
        self.set.iter().map(|&(frames, _)| frames)
    }

    /// The frames that show every change.
    pub(crate) fn least_frames(&self) -> u64 {
        self.times().max().map_or(0, |last| last + 1)
    }

    pub(crate) fn due(&self, frames: u64) -> Vec<Setting> {
        self.set.iter().filter(|(due, _)| *due == frames).map(|(_, it)| it.clone()).collect()
    }

    /// Refuses, before the run, what a sensor that starts as `setup` would refuse in it.
    pub(crate) fn check(&self, setup: Option<&Setup>, frames: u64) -> anyhow::Result<()> {
        let last = self.least_frames().saturating_sub(1);
        ensure!(last <= frames, "a --set is due after {last} frames, but --frames is {frames}");
        let Some(mut setup) = setup.cloned() else { return Ok(()) };
        for time in self.times().collect::<std::collections::BTreeSet<_>>() {
            let change = setup.change(&self.due(time)).with_context(|| self.label(time))?;
            setup = change.setup().clone();
        }
        Ok(())
    }

    /// Has `set` make the changes that are due after `frames`, and give its warnings.
    pub(crate) fn make(
        &self,
        frames: u64,
        writer: &mut FrameWriter,
        set: impl FnOnce(&[Setting]) -> anyhow::Result<Vec<String>>,
    ) -> anyhow::Result<()> {
        let (due, label) = (self.due(frames), || self.label(frames));
        if !due.is_empty() {
            let warnings = set(&due).with_context(label)?;
            warnings.iter().for_each(|warning| note!("warning: {}: {warning}", label()));
            let set: Vec<_> = due.iter().map(Setting::to_string).collect();
            writer.push("changes", json!({ "after_frames": frames, "set": set }))?;
        }
        Ok(())
    }

    fn label(&self, frames: u64) -> String {
        let flags: Vec<_> =
            self.due(frames).iter().map(|it| format!("--set {it}@{frames}")).collect();
        flags.join(" ")
    }
}
