//! `mt9v script`

use std::path::PathBuf;

use mt9v_sensors::program::{Action, Bits};
use mt9v_sensors::script::{Script, ScriptStep};
use mt9v_sensors::{Link, Part, Setup};
use serde_json::{Value, json};

use super::Outcome;
use crate::idle::Maker;
use crate::settings::SettingsArgs;
use crate::setup::{ReadingArgs, effect};
use crate::values::one_of;

/// Explain and check a register script
///
/// It reads ArduCAM and DevWare files, two-column text or CSV, printed programs, and constant
/// writes in C, C++, Python, Verilog or shell scripts. It tells them apart by their content.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  mt9v script camera.ini --sensor mt9v034 --section VGA")]
pub(crate) struct Args {
    /// The script; --program needs none
    #[arg(required_unless_present = "program")]
    file: Option<PathBuf>,

    /// The sensor that it is to run on
    #[arg(long, value_name = "S", ignore_case = true, value_parser = one_of(Part::ALL, Part::name))]
    sensor: Part,

    /// Warn if the script turns this link off
    #[arg(long, value_name = "L", ignore_case = true, value_parser = one_of(Link::ALL, Link::name))]
    link: Option<Link>,

    #[command(flatten)]
    reading: ReadingArgs,

    /// Print the file's own steps and the warnings as JSON
    #[arg(long)]
    json: bool,

    /// Print the sequencer's whole program, bring-up and all
    #[arg(long, conflicts_with = "json")]
    program: bool,

    #[command(flatten)]
    settings: SettingsArgs,
}

impl Maker for Args {
    fn shaping_options(command: clap::Command) -> clap::Command {
        <SettingsArgs as clap::Args>::augment_args(command)
    }

    fn product(&self) -> anyhow::Result<String> {
        Ok(effect(&self.read()?.1))
    }
}

impl Args {
    fn read(&self) -> anyhow::Result<(Option<Script>, Setup)> {
        let script =
            self.file.as_ref().map(|file| self.reading.read(file, self.sensor)).transpose()?;
        let settings = self.settings.settings(None)?;
        let link = self.link.or(self.program.then_some(self.sensor.links()[0]));
        let setup = Setup::of_part(self.sensor, link, &settings, script.as_ref())?;
        Ok((script, setup))
    }

    pub(crate) fn run(self) -> anyhow::Result<Outcome> {
        let (script, setup) = self.read()?;
        match script.filter(|_| !self.program) {
            Some(script) if self.json => {
                print_json(&script, &setup);
                return Ok(Outcome::Done);
            }
            Some(script) => explain(&script, &setup),
            None => say!("{}", setup.program().to_string().trim_end()),
        }
        setup.warnings().iter().for_each(|warning| note!("warning: {warning}"));
        Ok(Outcome::Done)
    }
}

fn explain(script: &Script, setup: &Setup) {
    let section = script.section().map_or(String::new(), |name| format!(", section {name:?}"));
    say!("{}{section}, on the {}", script.form(), setup.part());
    for step in script.steps() {
        say!("  line {:<4} {}", step.line, step.explain_for(setup.part()));
    }
    let output = setup.output();
    let mut traits = vec![output.size.to_string()];
    traits.extend(output.second_field.map(|size| format!("then a field of {size}")));
    traits.extend(output.other_context.map(|size| format!("{size} in the other context")));
    traits.extend(output.flip_columns.then(|| "mirrored".to_owned()));
    traits.extend(output.flip_rows.then(|| "upside down".to_owned()));
    traits.extend(output.test_pattern.then(|| "a test pattern".to_owned()));
    say!("size: {}", traits.join(", "));

    let timing = output.timing;
    let bound = if output.trigger.is_external() && timing.trigger_period.is_none() {
        "at most "
    } else {
        ""
    };
    say!(
        "frame rate: {bound}{:.2} fps at {:.2} MHz (a row is {} clocks, a frame {})",
        timing.frame_rate(),
        f64::from(timing.master_hz) / 1e6,
        timing.row_clocks,
        timing.frame_clocks,
    );
}

/// A step a line, so that two scripts can be compared with `diff`.
fn print_json(script: &Script, setup: &Setup) {
    let list = |items: Vec<Value>| {
        let lines: Vec<_> = items.iter().map(|item| format!("\n    {item}")).collect();
        format!("[{}{}]", lines.join(","), if lines.is_empty() { "" } else { "\n  " })
    };
    let warnings = setup.warnings().iter().map(|warning| match warning.line {
        Some(line) => format!("line {line}: {}", warning.text).into(),
        None => warning.text.as_str().into(),
    });
    let steps = script.steps().iter().flat_map(|step| to_json(step, setup.part()));
    let (warnings, steps) = (list(warnings.collect()), list(steps.collect()));
    say!("{{\n  \"format\": 1,\n  \"warnings\": {warnings},\n  \"steps\": {steps}\n}}");
}

fn to_json(step: &ScriptStep, sensor: Part) -> Vec<Value> {
    let masked = |op, Bits { register, mask, value }| {
        vec![json!({ "op": op, "register": register, "mask": mask, "value": value })]
    };
    let mut steps = match step.action {
        Action::Write { register, ref values } => {
            let registers = (u32::from(register)..).step_by(sensor.register_address_bytes().into());
            let write =
                |(register, value)| json!({ "op": "write", "register": register, "value": value });
            registers.zip(values).map(write).collect()
        }
        Action::Modify(bits) => masked("modify", bits),
        Action::Poll(bits, _) => masked("poll", bits),
        Action::Delay(time) => {
            vec![json!({ "op": "delay", "microseconds": time.as_nanos().div_ceil(1000) as u64 })]
        }
        Action::WriteByte { register, value } => {
            let text = step.action.to_string();
            vec![json!({ "op": "write-byte", "text": text, "register": register, "value": value })]
        }
        // Only a printed program has other steps.
        ref other => {
            let text = other.to_string();
            vec![json!({ "op": text.split(' ').next(), "text": text })]
        }
    };
    if let Some(page @ 1..) = step.page {
        steps.iter_mut().for_each(|step| step["page"] = page.into());
    }
    steps
}
