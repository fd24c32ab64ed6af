//! A shell script as a list of commands.

use super::has_command;
use crate::script::error::{Fault, Parsed};

pub(super) struct Command {
    pub(super) line: usize,
    pub(super) text: String,
    /// The operator after it: `&&`, `||`, `|`, or any other for none.
    pub(super) then: &'static str,
}

/// A line that was pasted from a terminal begins with a prompt, such as `root@board:~#`.
pub(in super::super) fn without_prompt(line: &str) -> &str {
    let is_prompt = |word: &str| word.ends_with(['#', '$']) && word.contains(['@', ':']);
    line.split_once(' ').filter(|(word, _)| is_prompt(word)).map_or(line, |(_, rest)| rest)
}

pub(super) fn commands(script: &str) -> Parsed<Vec<Command>> {
    let (mut all, mut lines) = (Vec::new(), (1..).zip(script.lines()));
    while let Some((line, text)) = lines.next() {
        let mut text = without_prompt(text).to_owned();
        while text.ends_with('\\') && !text.trim_start().starts_with('#') {
            text.pop();
            text += lines.next().map_or("", |(_, more)| more);
        }
        let parts = parts(&text);
        if let Some(end) = parts.iter().find_map(|(part, _)| end_of_document(part)) {
            let mut document = lines.by_ref().take_while(|(_, text)| text.trim() != end);
            if let Some((line, _)) = document.find(|(_, it)| has_command(it) && it.contains("0x")) {
                return Err(Fault::at(line, "a command in a here-document is not followed"));
            }
        }
        let filled = parts.into_iter().filter(|(text, _)| !text.trim().is_empty());
        all.extend(filled.map(|(text, then)| Command { line, text: text.trim().to_owned(), then }));
    }
    Ok(all)
}

/// The word after `<<`.
fn end_of_document(command: &str) -> Option<&str> {
    let (before, after) = command.split_once("<<")?;
    let word = after.trim_start_matches('-').split_whitespace().next()?;
    let is_text = before.contains("((") || before.matches(['"', '\'']).count() % 2 == 1;
    (!is_text && !word.starts_with('<')).then(|| word.trim_matches(['"', '\'', '\\']))
}

/// Splits at operators and after an opening brace, but not in quotes, brackets or a comment.
fn parts(line: &str) -> Vec<(&str, &'static str)> {
    let (mut all, mut start, mut quote, mut depth) = (Vec::new(), 0, None, 0_usize);
    let mut end = line.len();
    for (at, letter) in line.char_indices() {
        let (before, after) = (&line[..at], &line[at + letter.len_utf8()..]);
        match (quote, letter) {
            _ if at < start || before.ends_with('\\') => {}
            (Some(_), _) => quote = quote.filter(|&open| open != letter),
            (_, '"' | '\'' | '`') => quote = Some(letter),
            (_, '(') => depth += 1,
            (_, ')') => depth = depth.saturating_sub(1),
            (_, '#') if at == start || before.ends_with(char::is_whitespace) => {
                end = at;
                break;
            }
            _ if depth > 0 || before.ends_with('>') || after.starts_with('>') => {}
            (_, '{') if after.starts_with(char::is_whitespace) => {
                all.push((&line[start..=at], ";"));
                start = at + 1;
            }
            (_, ';' | '|' | '&') => {
                let operator = ["&&", "||", "|"].into_iter().find(|it| line[at..].starts_with(it));
                let operator = operator.unwrap_or(";");
                all.push((&line[start..at], operator));
                start = at + operator.len();
            }
            _ => {}
        }
    }
    all.push((&line[start..end], ";"));
    all
}
