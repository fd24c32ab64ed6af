use std::collections::BTreeSet;

use mt9v_bsp::BoardOptions;
use mt9v_bsp::boards::colorlight::{I5, I9};
use mt9v_bsp::boards::{Board, BoardTiming, Choices};
use mt9v_bsp::front_end::WayIn;
use mt9v_bsp::pins::Connector;
use mt9v_sensors::{Link, Sensor, Settings, Setup};

use crate::ulx3s::{located, ports};

/// The Verilog and the constraints.
fn files(board: &dyn Board, link: Link, way_in: WayIn, choices: &Choices) -> [String; 2] {
    let setup = Setup::new(Sensor::Mt9v034, link, &Settings::default(), None).unwrap();
    let mut options = BoardOptions::default();
    (options.front_end.way_in, options.timing) = (way_in, Some(BoardTiming::default()));
    let project = board.project(&setup, &options, choices).unwrap();
    [0, 1].map(|file| project.files()[file].1.to_owned())
}

#[test]
fn every_port_has_one_ball_and_it_is_in_the_published_list() {
    let Some(path) = mt9v_testkit::shared_data("boards/colorlight_pins.csv") else { return };
    let published = std::fs::read_to_string(path).unwrap();
    let row = |net: &str, ball: &str| {
        published.lines().find(|row| row.starts_with(&format!("{net},{ball},")))
    };
    let connector = Connector::parse(I5.pins()[0]);
    for ball in connector.balls() {
        let row = row(&ball.label, &ball.name).unwrap_or_else(|| panic!("{ball:?}"));
        let pair = row.split_once("true pair with ").and_then(|(_, rest)| rest.split(';').next());
        assert_eq!(ball.complement.as_deref(), pair);
    }

    for (board, link, way_in) in [
        (I5, Link::Parallel, WayIn::Trained),
        (I9, Link::Lvds10, WayIn::Trained),
        (I5, Link::Stereo, WayIn::Deserializer),
    ] {
        let [verilog, lpf] = files(board, link, way_in, &Choices::default());
        let located = located(&lpf);
        assert_eq!(ports(&verilog), located.iter().map(|(port, _)| port.to_string()).collect());
        let balls: BTreeSet<_> = located.iter().map(|(_, ball)| ball).collect();
        assert_eq!(balls.len(), located.len(), "{link}: a ball is used twice");
        for (port, ball) in located {
            let is_camera_s = connector.balls().iter().any(|known| known.name == ball);
            let row = row(port, ball);
            assert!(is_camera_s != row.is_some(), "{port} on {ball}");
            assert!(
                port != "led_n" || row.unwrap().ends_with(&board.name()["colorlight-".len()..])
            );
        }
    }
}

#[test]
fn the_addresses_are_built_in() {
    let mut choices = Choices::default();
    (choices.port, choices.video_to) = (Some("192.0.2.9".into()), "192.0.2.77:5004".parse().ok());
    let [verilog, _] = files(I5, Link::Parallel, WayIn::Trained, &choices);
    for constant in [
        "MAC_ADDRESS = 48'h24dc0000209",
        "IP_ADDRESS = 32'hc0000209",
        "FIXED_IP = 32'hc000024d",
        "FIXED_PORT = 16'd5004",
    ] {
        assert!(verilog.contains(constant), "{constant}");
    }
}
