//! Pin files, and the ECP5 boards' projects.

mod colorlight;
mod pins;
mod ulx3s;

use mt9v_bsp::pins::PinFile;
use mt9v_bsp::ulx3s::{BAUD, Project};
use mt9v_bsp::{BoardError, BoardOptions};
use mt9v_sensors::{Link, Sensor, Settings, Setup};

fn project(link: Link, options: &BoardOptions) -> Result<Project, BoardError> {
    let sensor = if link == Link::Bt656 { Sensor::Mt9v138 } else { Sensor::Mt9v034 };
    Project::new(&Setup::new(sensor, link, &Settings::default(), None).unwrap(), options, BAUD)
}

fn wired(link: Link, pins: &str) -> Result<Project, BoardError> {
    let mut options = BoardOptions::default();
    options.pins = Some(PinFile::parse(pins.as_bytes())?);
    project(link, &options)
}
