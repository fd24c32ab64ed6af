//! Shell scripts: their commands (`split`) are followed to those of i2c-tools (`tools`).

mod split;
mod tools;

use std::collections::HashMap;
use std::time::Duration;

use self::split::Command;
pub(super) use self::split::without_prompt;
use self::tools::Tools;
use crate::Part;
use crate::script::entries::wait;
use crate::script::error::{Fault, Parsed, quote};
use crate::script::name::Name;
use crate::script::number::Number;
use crate::script::{Found, ReadOptions};

/// The longest command, with its variables expanded.
const MAX_LINE: usize = 4096;
const MAX_CALL_DEPTH: usize = 16;
const MAX_COMMANDS: usize = 100_000;
/// These may stand before a command, and change nothing.
const PREFIXES: [&str; 6] = ["sudo", "busybox", "export", "readonly", "local", "$"];
const OPENERS: [&str; 5] = ["if", "for", "while", "until", "case"];

pub(super) fn has_command(text: &str) -> bool {
    text.contains("i2cset") || text.contains("i2ctransfer")
}

struct Shell<'s> {
    tools: Tools,
    variables: HashMap<String, String>,
    functions: HashMap<&'s str, &'s [Command]>,
    /// The line and the arguments of each call that is being followed.
    calls: Vec<(usize, Vec<String>)>,
    followed: usize,
    has_exited: bool,
}

pub(super) fn read(text: &str, sensor: Part, options: &ReadOptions) -> Parsed<Found> {
    let (commands, tools) = (split::commands(text)?, Tools::new(sensor, options));
    let (variables, functions, calls) = Default::default();
    let mut shell = Shell { tools, variables, functions, calls, followed: 0, has_exited: false };
    shell.run(&commands, true)?;
    Ok(shell.tools.entries.found)
}

/// The name and the body of the function that the commands begin to define, and their count.
fn definition(commands: &[Command]) -> Option<(&str, &[Command], usize)> {
    let head = commands[0].text.trim_end_matches([' ', '{']);
    let name = head.strip_prefix("function ").or(head.strip_suffix("()"))?;
    let first = commands.iter().take(2).position(|command| command.text.ends_with('{'))? + 1;
    let mut depth = 1;
    let length = commands[first..].iter().position(|Command { text, .. }| {
        depth += i32::from(text.ends_with('{')) - i32::from(text.starts_with('}'));
        depth == 0
    });
    let end = length.map_or(commands.len(), |length| first + length);
    Some((name.trim_matches([' ', '(', ')']), &commands[first..end], end + 1))
}

impl<'s> Shell<'s> {
    /// Follows commands, which surely run only if `is_reached`.
    fn run(&mut self, mut commands: &'s [Command], is_reached: bool) -> Parsed<()> {
        // `depth` counts the open conditions and loops.
        let (mut depth, mut follows) = (0_usize, true);
        while let Some(command) = commands.first().filter(|_| !self.has_exited) {
            let line = self.calls.first().map_or(command.line, |call| call.0);
            let at_line = |cause| Fault::at(line, cause);
            let defined = definition(commands);
            let count = defined.map_or(1, |it| it.2);
            let unclosed =
                || at_line("this function is never closed: is the file cut short?".into());
            commands = commands.get(count..).ok_or_else(unclosed)?;
            self.followed += count;
            if self.followed > MAX_COMMANDS || self.calls.len() > MAX_CALL_DEPTH {
                return Err(at_line(format!(
                    "the script passes the limit of {MAX_COMMANDS} commands, or of \
                     {MAX_CALL_DEPTH} levels of calls"
                )));
            } else if let Some((name, body, _)) = defined {
                self.functions.insert(name, body);
                continue;
            }

            let text = self.expand(&command.text).map_err(at_line)?;
            let words = text.split_whitespace().take_while(|word| !word.contains('>'));
            let words: Vec<_> = words.skip_while(|word| PREFIXES.contains(word)).collect();
            let is_link = |word: &&&str| {
                ["then", "else", "do", "if", "!"].contains(*word)
                    || (depth > 0 && word.ends_with(')') && !word.contains('('))
            };
            let (links, words) = words.split_at(words.iter().take_while(is_link).count());
            let [first, arguments @ ..] = words else { continue };
            let opens = links.contains(&"if") || OPENERS.contains(first) || text.ends_with('{');
            let closes = ["fi", "done", "esac", "}"].contains(first);
            depth = (depth + usize::from(opens)).saturating_sub(closes.into());
            let is_sure = is_reached && depth == 0 && follows;
            // What is no test is taken to succeed.
            let is_test = ["[", "[[", "test", "grep", "false"].contains(first)
                || first.starts_with(['(', '$'])
                || links.contains(&"!");
            follows = match command.then {
                "&&" => follows && !is_test,
                "|" => follows,
                then => then != "||",
            };

            if let Some(&body) = self.functions.get(*first) {
                self.calls.push((line, arguments.iter().map(|it| it.to_string()).collect()));
                let steps = self.tools.entries.found.steps.len();
                self.run(body, is_sure)?;
                // A function that writes nothing may be a test.
                follows &= command.then != "&&" || self.tools.entries.found.steps.len() > steps;
                self.calls.pop();
            } else if is_sure && matches!(*first, "exit" | "return") {
                self.has_exited = *first == "exit";
                break;
            } else {
                self.command(line, words, is_sure).map_err(at_line)?;
            }
        }
        Ok(())
    }

    fn command(&mut self, line: usize, words: &[&str], is_sure: bool) -> Result<(), String> {
        let (first, arguments, text) = (words[0], &words[1..], words.join(" "));
        let is_hex = |word: &&&str| Number::new(word).is_some_and(Number::shows_hex);
        let is_all_numbers =
            arguments.iter().all(|word| word.starts_with(|c: char| c.is_ascii_digit()));
        let has_numbers =
            arguments.iter().filter(is_hex).count() > 1 || (arguments.len() > 1 && is_all_numbers);
        let is_call = text.contains(['(', '`']);
        match (first.rsplit('/').next().unwrap_or_default(), first.split_once('=')) {
            (
                "echo" | "printf" | "command" | "which" | "i2cget" | "i2cdump" | "i2cdetect"
                | "seq",
                _,
            ) => {}
            ("for" | "read" | "unset", _) => {
                self.variables.retain(|name, _| !arguments.contains(&name.as_str()));
            }
            _ if !has_command(&text)
                && (["let", "declare", "eval"].contains(&first)
                    || first.starts_with("((")
                    || first.contains("+=")) =>
            {
                for name in text.split(|c: char| !c.is_alphanumeric() && c != '_') {
                    self.variables.remove(name);
                }
            }
            ("." | "source", _) => {
                let text = "this file is not followed, so any write that it makes is left out";
                self.tools.entries.found.doubts.push(Fault::at(line, text));
            }
            ("shift", _) => self.calls.last_mut().into_iter().for_each(|call| call.1.clear()),
            ("i2cset", None) if is_sure => self.tools.set(line, arguments)?,
            ("i2ctransfer", None) if is_sure => self.tools.transfer(line, arguments)?,
            ("sleep" | "usleep", _) if !is_sure => {
                let text = "this wait is under a condition or in a loop, and is left out";
                self.tools.entries.found.doubts.push(Fault::at(line, text));
            }
            (command @ ("sleep" | "usleep"), _) => {
                let unit = Name::new(command).unit().unwrap_or(Duration::from_secs(1));
                let time = arguments.join(" ");
                let count = time.trim_end_matches('s').parse();
                let count = count.map_err(|_| format!("{} is not a time", quote(&time)))?;
                self.tools.entries.push(line, wait(count, unit)?)?;
            }
            (_, Some((name, _))) if !is_call && !has_numbers => {
                let value = if is_sure { &text[name.len() + 1..] } else { "$?" };
                self.variables.insert(name.to_owned(), value.to_owned());
            }
            (name, _)
                if has_command(&text)
                    || (name.starts_with("i2c") && arguments.len() > 2)
                    || (has_numbers && !text.contains("i2cget")) =>
            {
                return Err(
                    "only a plain i2cset or i2ctransfer is followed, outside any condition \
                            or loop: write each one out"
                        .to_owned(),
                );
            }
            (_, assigned) => drop(assigned.map(|(name, _)| self.variables.remove(name))),
        }
        Ok(())
    }

    /// Without quotes, and with the values of the variables and the sums that have one.
    fn expand(&self, text: &str) -> Result<String, String> {
        let value = |name: &str| match name.parse::<usize>() {
            Ok(place) => self.calls.last()?.1.get(place.checked_sub(1)?),
            Err(_) => self.variables.get(name),
        };
        let text = text.replace(['"', '\''], "");
        let mut parts = text.split('$');
        let mut done = parts.next().unwrap_or_default().to_owned();
        for part in parts {
            let end = part.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(part.len());
            let braced = part.strip_prefix('{').and_then(|part| part.split_once('}'));
            let (name, rest) = braced.unwrap_or(part.split_at(end));
            done += &value(name).map_or(format!("${part}"), |it| format!("{it}{rest}"));
            if done.len() > MAX_LINE {
                return Err(format!("the line passes the limit of {MAX_LINE} bytes"));
            }
        }
        while let Some((before, rest)) = done.rsplit_once("$((")
            && let Some((number, after)) = sum(rest)
        {
            done = format!("{before}{number}{after}");
        }
        Ok(done)
    }
}

/// The value of what follows `$((`, and the text after its end.
fn sum(text: &str) -> Option<(i64, &str)> {
    let mut depth = 2;
    let (inner, after) = text.split_once(|letter| {
        depth += i32::from(letter == '(') - i32::from(letter == ')');
        depth == 0
    })?;
    Some((super::sum(inner.strip_suffix(')')?)?, after))
}
