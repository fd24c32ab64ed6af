use std::collections::BTreeSet;

use mt9v_bsp::BoardOptions;
use mt9v_bsp::boards::Choices;
use mt9v_bsp::front_end::WayIn;
use mt9v_bsp::pins::Connector;
use mt9v_bsp::ulx3s::BOARD;
use mt9v_sensors::Link;

use crate::project;

/// The port and ball of each LOCATE.
pub(crate) fn located(lpf: &str) -> Vec<(&str, &str)> {
    let lines = lpf.lines().filter(|line| line.starts_with("LOCATE"));
    lines
        .map(|line| line.split('"').collect::<Vec<_>>())
        .map(|parts| (parts[1], parts[3]))
        .collect()
}

/// Each bit of each port of the first module.
pub(crate) fn ports(verilog: &str) -> BTreeSet<String> {
    let header = verilog.lines().skip_while(|line| !line.starts_with("module")).skip(1);
    let bits =
        |line: &str| match line.trim_end_matches(',').split_whitespace().collect::<Vec<_>>()[..] {
            [_, _, range, name] => {
                let top: usize = range[1..range.find(':').unwrap()].parse().unwrap();
                (0..=top).map(|bit| format!("{name}[{bit}]")).collect()
            }
            [.., name] => vec![name.to_owned()],
            [] => vec![],
        };
    header.take_while(|line| *line != ");").flat_map(bits).collect()
}

#[test]
fn ports_and_constraints_match_one_to_one_on_every_link() {
    let ways = Link::ALL.iter().map(|&link| (link, WayIn::Trained));
    for (link, way_in) in ways.chain([(Link::Stereo, WayIn::Deserializer)]) {
        let mut options = BoardOptions::default();
        options.front_end.way_in = way_in;
        let project = project(link, &options).unwrap();
        let [(_, verilog), (_, lpf)] = project.files();
        let located = located(lpf);
        assert_eq!(ports(verilog), located.iter().map(|(port, _)| port.to_string()).collect());
        let balls: BTreeSet<_> = located.iter().map(|(_, ball)| ball).collect();
        assert_eq!(balls.len(), located.len(), "{link}: a ball is used twice");
        assert!(located.iter().all(|(port, _)| lpf.contains(&format!("PORT \"{port}\" IO_TYPE"))));
    }
}

#[test]
fn every_ball_is_the_one_in_the_boards_published_list() {
    let Some(path) = mt9v_testkit::shared_data("boards/ulx3s_pins.csv") else { return };
    let published = std::fs::read_to_string(path).unwrap();
    let row = |net: &str, ball: &str| {
        published.lines().find(|row| row.starts_with(&format!("{net},{ball},")))
    };

    let connector = Connector::parse(BOARD.pins()[0]);
    assert_eq!(connector.balls().len(), 56);
    for ball in connector.balls() {
        let row = row(&ball.label, &ball.name).unwrap_or_else(|| panic!("{ball:?}"));
        assert_eq!(ball.complement.is_some(), row.starts_with("gp") && row.contains("DIFF"));
    }
    let lpf = include_str!("../../src/boards/ulx3s/constraints/ulx3s.lpf");
    for (port, ball) in located(lpf).into_iter().filter(|(_, ball)| !ball.contains('{')) {
        let net = match port {
            "button" => "btn[1]",
            "esp32_l2" => "wifi_gpio0",
            "esp32_f1" => "wifi_en",
            port => port,
        };
        assert!(row(net, ball).is_some(), "{port} on {ball}");
    }
}

/// The board's own constraint files have it on L2 for v2 and v3.0, and on F1 for v3.1.
#[test]
fn the_esp32_s_boot_pin_is_pulled_up_and_not_driven_on_every_version_of_the_board() {
    let project = project(Link::Parallel, &BoardOptions::default()).unwrap();
    let [(_, verilog), (_, lpf)] = project.files();
    for ball in ["L2", "F1"] {
        let (port, _) = *located(lpf).iter().find(|place| place.1 == ball).unwrap();
        assert!(lpf.contains(&format!("PORT \"{port}\" IO_TYPE=LVCMOS33 PULLMODE=UP;")));
        assert!(verilog.contains(&format!("input wire {port}")));
    }
}

#[test]
fn a_rate_that_the_serial_chip_cannot_make_is_warned_of_with_the_nearest() {
    let baud_warning = |baud| {
        let mut choices = Choices::default();
        choices.baud = Some(baud);
        BOARD.warnings(&choices).pop()
    };
    for baud in [115_200, 921_600, 1_000_000, 1_500_000, 2_000_000, 3_000_000] {
        assert_eq!(baud_warning(baud), None);
    }
    for (baud, nearest) in [(1_700_000, "1500000"), (2_400_000, "2000000"), (2_800_000, "3000000")]
    {
        assert!(baud_warning(baud).unwrap().ends_with(nearest));
    }
}
