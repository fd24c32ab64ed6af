//! One token of a good script is changed. The result must be an error, a warning, or the steps
//! that the new text means.
//!
//! The oracle reads no text. It knows where it put each number, and what each token that it puts in
//! is worth.

use mt9v_sensors::program::Action;
use mt9v_sensors::{Link, Sensor, Settings, Setup};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};

use crate::parse;

/// What comes before the rows, a row, and what comes after, with a space between tokens. `R` is the
/// register, `V` the value, `H` and `L` its bytes, and `N` the row's number.
const FORMS: [[&str; 3]; 13] = [
    ["", "R , V \n", ""],
    ["", "R V \n", ""],
    ["name , address , value \n", "x , R , V \n", ""],
    ["value ; register \n", "V ; R \n", ""],
    ["[Demo] \n", "REG = R , V \n", ""],
    ["{ \"register_parameter\" : [ \n", "[ \"R\" , \"V\" ] , \n", "] }"],
    ["register_parameter: \n", "- [ \"R\" , \"V\" ] \n", ""],
    ["u16 t [ ] [ 2 ] = { \n", "{ R , V } , \n", "} ;"],
    ["u8 t [ ] [ 3 ] = { \n", "{ R , H , L } , \n", "} ;"],
    ["void start ( ) { \n", "write_reg ( R , V ) ; \n", "}"],
    ["t = [ \n", "( R , V ) , \n", "]"],
    ["case ( i ) \n", "N : w = { 8'hR , 16'hV } ; \n", "endcase"],
    ["", "i2cset -y 1 0x48 R H L i \n", ""],
];

/// Registers that take each of the values without a warning.
const REGISTERS: [u16; 3] = [0x01, 0x02, 0x03];
const SLIPS: [&str; 17] = [
    "",
    "Ox03",
    "0x",
    "0x1G",
    "l0",
    "#REF!",
    "#N/A",
    "zz",
    "-",
    "?",
    "0x02 0x02",
    "1.5",
    ",",
    ";",
    "}",
    ")",
    "(",
];

#[derive(Clone)]
struct Token {
    text: String,
    /// The row, and the letter that stands for it there.
    number: Option<(usize, char)>,
    pattern: &'static str,
}

fn spell(pattern: &str, letter: char, number: u16) -> String {
    let digits = if letter == 'V' { format!("{number:04X}") } else { format!("{number:02X}") };
    let prefix = if pattern.contains("'h") { "" } else { "0x" };
    pattern.replace(letter, &format!("{prefix}{digits}"))
}

fn tokens([head, row, tail]: [&'static str; 3], writes: &[(u16, u16)]) -> Vec<Token> {
    let plain = |pattern: &'static str| Token { text: pattern.to_owned(), number: None, pattern };
    let rows = writes.iter().enumerate().flat_map(|(at, &(register, value))| {
        row.split(' ').map(move |pattern| {
            let numbers = [('R', register), ('V', value), ('H', value >> 8), ('L', value & 0xFF)];
            match numbers.into_iter().find(|it| pattern.trim_end_matches('"').ends_with(it.0)) {
                Some((letter, number)) => Token {
                    text: spell(pattern, letter, number),
                    number: Some((at, letter)),
                    pattern,
                },
                None => Token { text: pattern.replace('N', &at.to_string()), ..plain(pattern) },
            }
        })
    });
    head.split(' ').map(plain).chain(rows).chain(tail.split(' ').map(plain)).collect()
}

/// The writes, unless there is an error or a warning.
fn silent_reading(tokens: &[Token]) -> (String, Option<Vec<Action>>) {
    let words: Vec<_> = tokens.iter().map(|token| token.text.as_str()).collect();
    let text = words.join(" ").replace("\n ", "\n").trim_start().to_owned();
    let actions = parse(Sensor::Mt9v034, &text).ok().and_then(|script| {
        let mut settings = Settings::default();
        settings.context.window = "320x240".parse().ok();
        let setup = Setup::new(Sensor::Mt9v034, Link::Parallel, &settings, Some(&script)).ok()?;
        let actions = script.steps().iter().map(|step| step.action.clone());
        setup.warnings().is_empty().then(|| actions.collect())
    });
    (text, actions)
}

fn actions(writes: &[(u16, u16)]) -> Vec<Action> {
    writes
        .iter()
        .map(|&(register, value)| Action::Write { register, values: vec![value] })
        .collect()
}

/// Each text with one token changed that is silently read as something else than it means.
fn misreadings(form: [&'static str; 3], writes: &[(u16, u16)], other: u16) -> Vec<String> {
    let good = tokens(form, writes);
    let (text, read) = silent_reading(&good);
    assert_eq!(read, Some(actions(writes)), "{text}");

    let mut wrong = Vec::new();
    for (at, token) in good.iter().enumerate().filter(|(_, token)| !token.text.trim().is_empty()) {
        // A semicolon in front makes a line a remark. So does `#`, unless it may be a spreadsheet's.
        let is_first = at == 0 || good[at - 1].text.trim().is_empty();
        let is_remark =
            |slip: &str| slip == ";" || (slip.starts_with('#') && !FORMS[..4].contains(&form));
        let slips = SLIPS.iter().filter(|slip| !is_first || !is_remark(slip));
        // A slip in a number's place means nothing. Elsewhere, it may leave the meaning whole.
        let meaning = token.number.is_none().then(|| actions(writes));
        let mut changes: Vec<_> = slips.map(|slip| (slip.to_string(), meaning.clone())).collect();
        if let Some((row, letter)) = token.number {
            let mut writes = writes.to_vec();
            let (register, value) = &mut writes[row];
            match letter {
                'R' => *register = other,
                'V' => *value = other,
                'H' => *value = other << 8 | *value & 0xFF,
                _ => *value = *value & 0xFF00 | other,
            }
            changes.push((spell(token.pattern, letter, other), Some(actions(&writes))));
        }
        for (text, meaning) in changes {
            let mut tokens = good.clone();
            tokens[at].text = text;
            let (text, read) = silent_reading(&tokens);
            if read.is_some() && read != meaning {
                wrong.push(format!("{text:?} => {read:?}"));
            }
        }
    }
    wrong
}

proptest! {
    #![proptest_config(Config { cases: 1, max_shrink_iters: 0, rng_seed: RngSeed::Fixed(656), failure_persistence: None, ..Config::default() })]

    #[test]
    fn one_changed_token_gives_an_error_a_warning_or_what_it_means(
        scripts in prop::collection::vec(prop::collection::vec((select(&REGISTERS[..]), 4..200u16), 3), FORMS.len()),
        other in 1..4u16,
    ) {
        let wrong: Vec<_> = FORMS.iter().zip(scripts).flat_map(|(form, writes)| misreadings(*form, &writes, other)).collect();
        prop_assert!(wrong.is_empty(), "{}", wrong.join("\n"));
    }
}
