//! Fills in a family's constraints.
//!
//! A line of a template that has one of these words is written once for each thing of that kind. A
//! paragraph whose lines all come to nothing is left out, with its comment.
//!
//! | Word | For each | With |
//! |---|---|---|
//! | `{clock}` | Clock of the user's | `{mhz}`, `{period}` |
//! | `{sent_clock}` | Clock from the sensor | The same |
//! | `{input}` | Line of a bus | `{strobe}`, `{setup}`, `{hold}`, `{valid}`, `{settled}`, `{EDGE}`, `{clock_fall}` |
//! | `{pair}` | LVDS pair, without its `_p` | |
//! | `{wire}` | Pair that carries data | |
//! | `{pin}` | Other pin | |
//!
//! Any line may have `{module}`, `{clock_period}` and `{link_period}`. `{crossings}` is left to
//! [`Front`](super::Front).

use mt9v_hdl::export::front::SideFile;

use super::pins::{Pin, Role};
use crate::family::Template;
use crate::front_end::Plan;

const KINDS: [&str; 6] = ["{clock}", "{sent_clock}", "{input}", "{pair}", "{wire}", "{pin}"];

/// Words and their values. The first word is one of [`KINDS`].
type Thing = Vec<(&'static str, String)>;

pub(super) fn files(module: &str, plan: &Plan, clock_hz: u32, pins: &[Pin]) -> Vec<SideFile> {
    let file = |&Template { extension, file_type, tools, text }| {
        let brackets = if extension == "ucf" { ['<', '>'] } else { ['[', ']'] };
        let text = fill(text, &things(plan, clock_hz, pins, brackets))
            .replace("{module}", module)
            .replace("{clock_period}", &nanoseconds(1e9 / f64::from(clock_hz)))
            .replace("{link_period}", &nanoseconds(1e9 / f64::from(plan.link_clock_hz)));
        SideFile { name: format!("{module}.{extension}"), text, file_type, tools }
    };
    plan.family.constraints.iter().map(file).collect()
}

fn things(plan: &Plan, clock_hz: u32, pins: &[Pin], [open, close]: [char; 2]) -> Vec<Thing> {
    let clock = |kind, name: &str, hz: f64| {
        let (mhz, period) = (format!("{:.3}", hz / 1e6), nanoseconds(1e9 / hz));
        vec![(kind, name.to_owned()), ("{mhz}", mhz), ("{period}", period)]
    };
    let strobe = pins.iter().find(|pin| matches!(pin.role, Role::SentClock(_)));
    let (edge, clock_fall) =
        if plan.invert_pixel_clock { ("FALLING", " -clock_fall") } else { ("RISING", "") };
    let input = |line: String, [setup, hold]: [f64; 2]| {
        vec![
            ("{input}", line),
            ("{strobe}", strobe.map_or("", |pin| pin.name).to_owned()),
            ("{setup}", nanoseconds(setup)),
            ("{hold}", nanoseconds(hold)),
            ("{valid}", nanoseconds(setup + hold)),
            ("{settled}", nanoseconds(1e9 / f64::from(plan.link_clock_hz) - setup)),
            ("{EDGE}", edge.to_owned()),
            ("{clock_fall}", clock_fall.to_owned()),
        ]
    };

    let mut things = vec![clock("{clock}", "clock", clock_hz.into())];
    for pin in pins {
        let lines = (0..pin.bits).map(|bit| match pin.bits {
            1 => pin.name.to_owned(),
            _ => format!("{}{open}{bit}{close}", pin.name),
        });
        let pair = ["serial", "shift_clock"].into_iter().find(|pair| pin.name.starts_with(pair));
        match pin.role {
            Role::Reference(hz) => things.push(clock("{clock}", pin.name, hz)),
            Role::SentClock(hz) => things.push(clock("{sent_clock}", pin.name, hz)),
            Role::Bus(times) => things.extend(lines.clone().map(|line| input(line, times))),
            Role::Wire => things.extend(pair.map(|pair| vec![("{wire}", pair.to_owned())])),
            Role::GivenClock(_) | Role::Other => {}
        }
        match pair {
            Some(pair) if pin.name.ends_with("_p") => things.push(vec![("{pair}", pair.into())]),
            Some(_) => {}
            None => things.extend(lines.map(|line| vec![("{pin}", line)])),
        }
    }
    things
}

fn nanoseconds(time: f64) -> String {
    format!("{time:.3}")
}

fn fill(template: &str, things: &[Thing]) -> String {
    let kind_of = |text: &str| KINDS.into_iter().find(|kind| text.contains(kind));
    let of_kind = |kind| things.iter().filter(move |thing| thing[0].0 == kind);
    let line = |line: &str| match kind_of(line) {
        None => format!("{line}\n"),
        Some(kind) => (of_kind(kind))
            .map(|thing| {
                thing
                    .iter()
                    .fold(format!("{line}\n"), |line, (word, value)| line.replace(word, value))
            })
            .collect(),
    };
    let says_something = |paragraph: &&str| {
        let mut kinds = paragraph.lines().filter_map(kind_of).peekable();
        kinds.peek().is_none() || kinds.any(|kind| of_kind(kind).next().is_some())
    };
    let paragraphs = template.split("\n\n").filter(says_something);
    let paragraphs = paragraphs.map(|paragraph| paragraph.lines().map(line).collect::<String>());
    paragraphs.collect::<Vec<_>>().join("\n")
}
