//! The names that people usually give each wire.

use super::channel::{Channel, bracketed, leaf};
use super::{Bus, Role};

/// Groups of names, lower case and without separators, the most telling group first.
fn names(role: Role, bus: Bus) -> &'static [&'static [&'static str]] {
    match (role, bus) {
        (Role::Clock, Bus::Serial) => &[&["bitclk", "serialclk", "serclk", "clk", "clock"]],
        (Role::Clock, _) => {
            &[&["pixclk", "pclk", "pixelclock", "pixelclk", "llc"], &["clk", "clock"]]
        }
        (Role::FrameValid, _) => &[&["fv", "framevalid", "fval"], &["vsync", "vs"]],
        (Role::LineValid, _) => &[&["lv", "linevalid", "lval", "href"], &["hsync", "hs"]],
        (Role::Data, Bus::Serial) => &[
            &["serdataoutp", "serialp", "lvdsp"],
            &["serdataout", "serial", "serialdata", "lvds", "ser"],
            &["data", "dout", "d"],
        ],
        (Role::Data, _) => &[&["dout", "data", "pixdata"], &["d", "din", "pixel", "bus"]],
        (Role::Scl, _) => {
            &[&["scl", "sclk", "sioc"], &["sck", "i2cclk", "i2cclock", "scl0", "scl1", "scl2"]]
        }
        (Role::Sda, _) => &[
            &["sda", "sdata", "siod"],
            &["sdat", "sdio", "i2cdat", "i2cdata", "sda0", "sda1", "sda2"],
        ],
        (Role::Valid, _) => &[&["serialvalid"]],
    }
}

/// The channels, or for data the buses, that fit `role` best. A whole name fits better than a word
/// inside one, as `pclk` is in `CAM_PCLK`.
pub(super) fn candidates<'a>(role: Role, bus: Bus, channels: &[&'a Channel]) -> Vec<&'a str> {
    let is_bus = role == Role::Data && bus != Bus::Serial;
    // A capture of a serial link may hold the pixel clock, which is no bit clock.
    let whole_only = (role, bus) == (Role::Clock, Bus::Serial);
    let fit = |name: &str| {
        let name = leaf(name).to_lowercase();
        let words: Vec<_> = name.split(|c: char| !c.is_alphanumeric()).collect();
        names(role, bus).iter().enumerate().find_map(|(group, usual)| {
            let is_usual = |words: &[&str]| usual.contains(&&*words.concat());
            let inside = || (1..=3).any(|length| words.windows(length).any(is_usual));
            let whole = is_usual(&words);
            (whole || (!whole_only && inside())).then_some((group, !whole))
        })
    };

    let mut fitting: Vec<_> = channels
        .iter()
        .filter(|channel| role == Role::Data || channel.width.unwrap_or(1) == 1)
        .filter_map(|channel| {
            let name = if is_bus { channel.bus().0 } else { &channel.name };
            // Serial bits may come several at a time.
            let whole = bracketed(name).filter(|_| role == Role::Data).map_or(name, |(bus, _)| bus);
            Some((fit(name)?, channel.place, whole))
        })
        .collect();
    let best = fitting.iter().map(|&(fit, ..)| fit).min();
    fitting.retain(|&(fit, ..)| Some(fit) == best);
    fitting.sort_by_key(|&(_, place, name)| (place, name.len()));
    fitting.dedup_by_key(|&mut (_, place, _)| place);
    let mut names: Vec<_> = fitting.into_iter().map(|(.., name)| name).collect();
    names.sort_unstable();
    names.dedup();
    names
}
