//! A board's default pins with a user's changes, checked.

use super::file::Row;
use super::{Ball, Connector, PinError, PinFile, signals};

/// Crossed wires only invert the shift clock, which training takes in its stride.
const PAIRS: [&str; 2] = ["serial", "shift_clock"];

/// The differential input that a serial link comes in on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pair<'a> {
    /// The FPGA's positive ball.
    pub p: &'a Ball,
    /// Its negative ball.
    pub n: &'a Ball,
    /// The sensor's positive wire is on the negative ball, so the bits come inverted.
    pub swapped: bool,
}

/// The ball of each signal in use. No ball is used twice, and a serial link is on a true pair.
#[derive(Clone, Debug)]
pub struct Wiring {
    balls: Vec<(String, Ball)>,
}

/// A row with its ball looked up, and where it came from.
struct Placed<'a> {
    row: &'a Row,
    ball: Option<&'a Ball>,
    is_default: bool,
}

impl Wiring {
    /// Places the signals in `used`: by the user's file where it names them, else by the defaults.
    /// All of the user's rows are checked, also those that this camera has no use for.
    pub fn new(
        connector: &Connector,
        defaults: &PinFile,
        user: Option<&PinFile>,
        used: &[impl AsRef<str>],
    ) -> Result<Self, PinError> {
        let is_used = |signal: &str| used.iter().any(|used| used.as_ref() == signal);
        let own = user.map_or(&[][..], |file| &file.rows);
        let is_left =
            |row: &&Row| is_used(&row.signal) && own.iter().all(|o| o.signal != row.signal);
        let rows = defaults.rows.iter().filter(is_left).map(|row| (row, true));
        let rows = rows.chain(own.iter().map(|row| (row, false)));
        let placed = rows.map(|(row, is_default)| Placed::new(connector, row, is_default));
        let mut placed = placed.collect::<Result<Vec<_>, _>>()?;
        let taken: Vec<_> = placed.iter().filter(|it| !it.is_default).map(|it| it.ball).collect();
        placed.retain(|it| {
            !(it.is_default && signals::gives_way(&it.row.signal) && taken.contains(&it.ball))
        });
        for (index, second) in placed.iter().enumerate() {
            placed[..index].iter().try_for_each(|first| first.check_apart(second))?;
        }

        let mut balls = Vec::new();
        for signal in used.iter().map(AsRef::as_ref) {
            match placed.iter().find(|placed| placed.row.signal == signal).and_then(|p| p.ball) {
                Some(ball) => balls.push((signal.to_owned(), ball.clone())),
                None if signals::is_optional(signal) => {}
                None => return Err(PinError::Needed { signal: signal.to_owned() }),
            }
        }
        let wiring = Self { balls };
        for name in PAIRS {
            if let (Some([p, n]), None) = (wiring.sides(name), wiring.pair_of(name)) {
                let both =
                    |ball: &Ball| Some(format!("{}/{}", ball.name, ball.complement.as_ref()?));
                let known =
                    connector.balls().iter().filter_map(both).collect::<Vec<_>>().join(", ");
                return Err(PinError::NotAPair { p: p.name.clone(), n: n.name.clone(), known });
            }
        }
        Ok(wiring)
    }

    /// The ball of a signal, if it is in use and connected.
    pub fn ball(&self, signal: &str) -> Option<&Ball> {
        self.signals().find(|(name, _)| *name == signal).map(|(_, ball)| ball)
    }

    /// Each connected signal and its ball.
    pub fn signals(&self) -> impl Iterator<Item = (&str, &Ball)> {
        self.balls.iter().map(|(signal, ball)| (signal.as_str(), ball))
    }

    /// The serial link's pair, if there is one.
    pub fn pair(&self) -> Option<Pair<'_>> {
        self.pair_of("serial")
    }

    /// The balls of the sensor's P and N wires.
    fn sides(&self, pair: &str) -> Option<[&Ball; 2]> {
        Some([self.ball(&format!("{pair}_p"))?, self.ball(&format!("{pair}_n"))?])
    }

    fn pair_of(&self, name: &str) -> Option<Pair<'_>> {
        let [plus, minus] = self.sides(name)?;
        let pairs =
            [Pair { p: plus, n: minus, swapped: false }, Pair { p: minus, n: plus, swapped: true }];
        pairs.into_iter().find(|pair| pair.p.complement.as_ref() == Some(&pair.n.name))
    }

    /// Fills in a file of constraints, line by line.
    ///
    /// A line with `{pad}` is repeated for each single-ended signal, with its name in the
    /// [`PadRing`](super::PadRing) and its `{ball}`. A line with a signal in braces, such as
    /// `{scl}`, gets that signal's ball, or is dropped if it has none; a pair's `_p` is always the
    /// FPGA's positive ball. Only names from the board's own connector list are ever written.
    pub fn fill(&self, template: &str) -> String {
        let mut filled = String::new();
        for line in template.split_inclusive('\n') {
            if line.contains("{pad}") {
                for (signal, ball) in self.signals().filter(|(name, _)| side_of(name).is_none()) {
                    filled +=
                        &line.replace("{pad}", &pad_name(signal)).replace("{ball}", &ball.name);
                }
            } else if let Some(line) = self.fill_line(line) {
                filled += &line;
            }
        }
        filled
    }

    fn fill_line(&self, line: &str) -> Option<String> {
        let mut parts = line.split('{');
        let mut filled = parts.next()?.to_owned();
        for part in parts {
            let (signal, rest) = part.split_once('}')?;
            let ball = match side_of(signal) {
                Some((pair, "p")) => self.pair_of(pair)?.p,
                Some((pair, _)) => self.pair_of(pair)?.n,
                None => self.ball(signal)?,
            };
            filled.extend([&ball.name, rest]);
        }
        Some(filled)
    }
}

/// The pair that a signal belongs to, and its side.
fn side_of(signal: &str) -> Option<(&str, &str)> {
    signal.rsplit_once('_').filter(|(pair, _)| PAIRS.contains(pair))
}

/// A signal's port on the outermost module: `dout[3]` is `dout_3`.
pub(super) fn pad_name(signal: &str) -> String {
    signal.replace('[', "_").replace(']', "")
}

impl<'a> Placed<'a> {
    fn new(connector: &'a Connector, row: &'a Row, is_default: bool) -> Result<Self, PinError> {
        let find = |word: &String| {
            connector.find(word).ok_or_else(|| PinError::UnknownBall {
                line: row.line,
                signal: row.signal.clone(),
                ball: word.clone(),
                known: connector.balls().iter().map(|b| &*b.name).collect::<Vec<_>>().join(" "),
            })
        };
        Ok(Self { row, ball: row.ball.as_ref().map(find).transpose()?, is_default })
    }

    fn check_apart(&self, other: &Self) -> Result<(), PinError> {
        let can_meet = || signals::can_meet(&self.row.signal, &other.row.signal);
        match self.ball.filter(|&ball| other.ball == Some(ball) && can_meet()) {
            Some(ball) => Err(PinError::DoubledBall {
                ball: ball.name.clone(),
                first: self.describe(),
                second: other.describe(),
            }),
            None => Ok(()),
        }
    }

    fn describe(&self) -> String {
        match self.is_default {
            true => format!("{} (by default, until the file moves it)", self.row.signal),
            false => format!("{} (line {})", self.row.signal, self.row.line),
        }
    }
}
