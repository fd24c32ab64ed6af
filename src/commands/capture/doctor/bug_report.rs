//! The folder to attach to a bug report.

use std::fmt::Write;
use std::path::PathBuf;

use mt9v_bsp::host::Eye;

use super::cause::measured;
use super::findings::Findings;
use crate::output::{Folder, Tally};

/// Every file but `about.txt`. One that this run does not have is removed, so none is stale.
const FILES: [&str; 4] = ["wires.vcd", "wires.bits", "registers.ini", "eye.txt"];

/// A line of `about.txt`: its label and its text.
type Line = (&'static str, String);

/// The rows of the eye's plot.
const HEIGHT: u8 = 8;

/// Gives the folder's path. Nothing is `found` on a board that could not be opened. `remarks` are
/// the last lines of `about.txt`, with their labels.
pub(super) fn write(
    mut folder: Folder,
    found: Option<&Findings>,
    tally: &Tally,
    remarks: impl Iterator<Item = Line>,
) -> anyhow::Result<PathBuf> {
    let (mut lines, mut files) = (about_the_command(), Vec::new());
    if let Some(found) = found {
        lines.extend(about_the_board(found, tally));
        if let Some(recording) = &found.recording {
            let (name, form) = recording.usual();
            files.push((name, recording.file(form)));
        }
        files.extend(found.dump.clone().map(|dump| ("registers.ini", dump.into_bytes())));
        let picoseconds = found.status.gateware.tap_picoseconds;
        files.extend(found.eye.as_ref().map(|it| ("eye.txt", plot(it, picoseconds).into_bytes())));
    }
    let line =
        |(label, text): Line| format!("{label:10} {}\n", text.replace('\n', "\n           "));
    files.push(("about.txt", String::from_iter(lines.into_iter().chain(remarks).map(line)).into()));

    let mut stale = FILES.iter().filter(|name| files.iter().all(|(own, _)| own != *name));
    stale.try_for_each(|name| folder.remove(name))?;
    folder.write_all(files)?;
    Ok(folder.path().to_owned())
}

fn about_the_command() -> Vec<Line> {
    let words: Vec<_> =
        std::env::args_os().skip(1).map(|it| it.to_string_lossy().into_owned()).collect();
    let words = shlex::try_join(words.iter().map(String::as_str)).unwrap_or_default();
    let (system, machine) = (std::env::consts::OS, std::env::consts::ARCH);
    vec![
        ("format", "1".into()),
        ("mt9v", format!("{} on {system} {machine}", env!("CARGO_PKG_VERSION"))),
        ("command", format!("mt9v {words}")),
    ]
}

fn about_the_board(found: &Findings, tally: &Tally) -> Vec<Line> {
    let (status, gateware) = (found.status, found.status.gateware);
    let (part, link) = (gateware.part, gateware.link);
    let input = match gateware.way_in {
        _ if gateware.is_forwarded => "forwarded",
        way_in => way_in.map_or("a bus", |it| it.name()),
    };
    let program = match found.is_known {
        true => "that of the command's options",
        false => {
            "not that of the command's options, so registers.ini compares with the default one"
        }
    };
    let mut lines = vec![
        ("protocol", (1 + u8::from(status.is_extended)).to_string()),
        ("board", format!("{part} over {link}, {}; input: {input}", gateware.format.ffmpeg_name())),
        ("program", program.into()),
    ];
    lines.extend(status.done.then(|| ("chip", format!("version 0x{:04X}", status.last_read))));
    lines.extend(measured(found, tally).into_iter().map(|fact| ("measured", fact)));
    lines.extend(found.recording.as_ref().map(|recording| {
        let map = recording.map().map(|map| format!(" --map '{map}'")).unwrap_or_default();
        (
            "to decode",
            format!("mt9v decode {} --sensor {part} --link {link}{map}", recording.usual().0),
        )
    }));
    lines
}

/// A column for each tap. Any miss shows, however few.
fn plot(eye: &Eye, tap_picoseconds: u8) -> String {
    let tries = Eye::TRIES;
    let mut text = format!(
        "Packets of {tries} whose start bit was missed, at each tap of about {tap_picoseconds} ps.\n\n"
    );
    for row in (0..HEIGHT).rev() {
        let floor = row * tries.div_ceil(HEIGHT);
        let bars =
            String::from_iter(eye.misses.iter().map(|&it| if it > floor { '#' } else { ' ' }));
        let _ = writeln!(text, "{:3} |{}", floor + 1, bars.trim_end());
    }
    let marks: String = (0..eye.misses.len()).step_by(10).map(|tap| format!("{tap:<10}")).collect();
    let _ = writeln!(text, "    +{}\n     {}\n", "-".repeat(eye.misses.len()), marks.trim_end());
    let _ = match eye.opening() {
        Some((centre, width)) => writeln!(text, "Open for {width} taps, around tap {centre}."),
        None => writeln!(text, "Open at no tap."),
    };
    text
}
