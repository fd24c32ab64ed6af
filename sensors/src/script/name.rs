//! What a heading, or the name of a member, a parameter or a function, says.

use std::time::Duration;

pub(super) const PAUSES: [&str; 4] = ["delay", "wait", "sleep", "pause"];
const UNITS: [(&[&str], Duration); 4] = [
    (&["s", "sec", "secs", "second", "seconds"], Duration::from_secs(1)),
    (&["ms", "msec", "msecs", "millis", "millisecond", "milliseconds"], Duration::from_millis(1)),
    (
        &["us", "µs", "μs", "usec", "usecs", "micros", "microsecond", "microseconds"],
        Duration::from_micros(1),
    ),
    (&["ns", "nsec", "nanosecond", "nanoseconds"], Duration::from_nanos(1)),
];
/// These say how a number is written, and not what it is.
pub(super) const NOTATIONS: [&str; 6] = ["hex", "hexadecimal", "dec", "decimal", "bit", "u"];

/// A name as words in lower case: `MT9V_WriteReg16` is `mt 9 v write reg 16`.
pub(super) struct Name(Vec<String>);

impl Name {
    pub(super) fn new(text: &str) -> Self {
        let text = text.replace("i2c", "iic").replace("I2C", "Iic").replace("(h)", " hex");
        let letters: Vec<_> = text.chars().collect();
        let mut spaced = String::new();
        for (at, &letter) in letters.iter().enumerate() {
            let before = letters[at.saturating_sub(1)];
            let is_hump = letter.is_uppercase()
                && (before.is_lowercase() || letters.get(at + 1).is_some_and(|c| c.is_lowercase()));
            if is_hump || letter.is_numeric() != before.is_numeric() {
                spaced.push(' ');
            }
            spaced.push(if letter.is_alphanumeric() { letter } else { ' ' });
        }
        Self(spaced.to_lowercase().split_whitespace().map(str::to_owned).collect())
    }

    pub(super) fn has(&self, words: &[&str]) -> bool {
        self.0.iter().any(|word| words.contains(&word.as_str()))
    }

    pub(super) fn has_start(&self, starts: &[&str]) -> bool {
        self.0.iter().any(|word| starts.iter().any(|start| word.starts_with(start)))
    }

    /// Also finds what no hump or underscore marks, as `write` in `regwrite`.
    pub(super) fn has_part(&self, parts: &[&str]) -> bool {
        self.0.iter().any(|word| parts.iter().any(|part| word.contains(part)))
    }

    /// Its words in one, but for numbers and `fillers`.
    pub(super) fn without(&self, fillers: &[&str]) -> String {
        let counts = |word: &&str| !fillers.contains(word) && !word.starts_with(char::is_numeric);
        self.0.iter().map(String::as_str).filter(counts).collect()
    }

    pub(super) fn is_pause(&self) -> bool {
        self.has_part(&PAUSES)
    }

    /// The unit of time in `wait (us)`, `DELAYMS` or `msleep`.
    pub(super) fn unit(&self) -> Option<Duration> {
        self.0.iter().find_map(|word| {
            let around = PAUSES.iter().find_map(|pause| word.split_once(pause));
            let unit = match around {
                Some((prefix @ ("m" | "u" | "n"), "")) => &format!("{prefix}s"),
                Some((_, "s")) => return None,
                Some(("", unit) | (unit, _)) => unit,
                None => word,
            };
            UNITS.iter().find(|(names, _)| names.contains(&unit)).map(|&(_, time)| time)
        })
    }

    /// The unit of a row such as `delay 10`, which is the millisecond unless it names another.
    pub(super) fn unit_of_row(&self) -> Result<Duration, String> {
        let counts = ["tick", "frame", "clock", "clk", "cycle", "loop", "jiff"];
        match self.unit() {
            None if self.has_part(&counts) => Err("a delay must be in s, ms or us".to_owned()),
            unit => Ok(unit.unwrap_or(Duration::from_millis(1))),
        }
    }

    pub(super) fn role(&self) -> Role {
        let is_register = self.has_start(&["reg", "sub"]);
        let is_address = self.has_part(&["addr"]) || self.has_start(&["adr", "offset"]);
        let is_value = self.has_start(&["val", "data", "setting", "content"])
            || self.has(&["dat", "regval", "regvalue", "regdata", "wdata"]);
        let is_device = self.has_start(&["dev", "slave", "chip", "client"])
            || (is_address && self.has_start(&["iic", "sccb"]));
        let fillers = ["val", "value", "data", "dat", "byte", "reg", "register"];
        match self.without(&[&fillers[..], &NOTATIONS].concat()).as_str() {
            _ if self.has_start(&["name", "default", "descr", "comment", "note"]) => Role::Other,
            _ if self.has(&["ack", "nak", "nack", "packet"]) => Role::Traffic,
            _ if self.has_part(&["mask", "msk"]) => Role::Mask,
            _ if self.is_pause() => Role::Delay(self.unit()),
            "ms" | "us" => Role::Delay(self.unit()),
            "high" | "hi" | "h" | "msb" | "upper" => Role::High,
            "low" | "lo" | "l" | "lsb" | "lower" => Role::Low,
            "width" | "size" | "len" | "length" | "bytes" => Role::Width,
            "rw" | "wr" | "readwrite" | "writeread" | "rdwr" | "readorwrite" => Role::Access,
            "op" | "operation" | "dir" | "direction" | "cmd" | "command" => Role::Access,
            "action" | "access" => Role::Access,
            "read" | "write" if !is_value && !is_register => Role::Access,
            "type" | "kind" | "mode" => Role::Kind,
            "enable" | "enabled" | "use" | "used" | "active" | "apply" | "send" => Role::Enable,
            "skip" | "disable" | "disabled" | "ignore" | "shift" => Role::Unusable,
            "and" | "or" | "xor" | "repeat" => Role::Unusable,
            "new" => Role::Value,
            _ if is_value => Role::Value,
            _ if self.has(&["page", "bank"]) => Role::Page,
            _ if is_device && !is_register => Role::Device,
            _ if is_address => Role::Register,
            _ if self.has(&["bit", "bits", "bitfield"]) => Role::Bits,
            _ if self.has_start(&["reg"]) => Role::Register,
            _ => Role::Other,
        }
    }
}

/// What a column, a member or an argument is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Register,
    Value,
    /// The value's high byte.
    High,
    /// The value's low byte.
    Low,
    /// The bits that change. The value is in register position.
    Mask,
    /// The bits that change. The value counts from the lowest.
    Bits,
    Page,
    /// The sensor's address on the bus.
    Device,
    /// Of the value, in bits or bytes.
    Width,
    /// A wait after the write, and its unit.
    Delay(Option<Duration>),
    /// Read or write.
    Access,
    /// Perhaps read or write.
    Kind,
    /// Whether the row counts.
    Enable,
    /// It changes a row's meaning in a way that is not followed.
    Unusable,
    /// Only an analyser's table has it.
    Traffic,
    Other,
}
