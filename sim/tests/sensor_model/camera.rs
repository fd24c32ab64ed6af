//! The camera brings the model up with its own program, and gets the image. Both run in Verilator.

use mt9v_engine::Device;
use mt9v_hdl::camera::{Camera, CameraOptions};
use mt9v_sensors::{Link, Sensor, Settings, Setup, Size, Standard};
use mt9v_sim::Image;

use crate::exported;

const SIZE: Size = Size::new(24, 6);

fn grey(x: u32, y: u32, side: u32) -> u16 {
    let is_inside = x < SIZE.width && y < SIZE.height;
    if is_inside { ((x * x * 3 + y * 171 + side * 500) % 1024) as u16 } else { 0 }
}

/// The camera's word for a pixel, by the rules of docs/simulation.md. `y` is a row of the field.
fn expected(setup: &Setup, x: u32, y: u32, field: u32) -> u16 {
    let uyvy = |x, y| (16.5 + 219.0 * f64::from(grey(x, y, 0)) / 1023.0) as u16 * 256 + 128;
    let byte = |side| (grey(x, y, side) >> 2).max(4);
    let nearest = |at: u32, from: u32, to: u32| (2 * at + 1) * from / (2 * to);
    match (setup.sensor(), setup.link(), setup.settings().standard) {
        (_, Link::Bt656, Some(Standard::Pal)) => {
            uyvy(nearest(x, 640, 720), nearest(2 * y + field, 480, 576))
        }
        (_, Link::Bt656, _) => uyvy(nearest(x, 640, 720), 2 * y + field),
        (Sensor::Mt9v138, ..) => uyvy(x, y),
        (Sensor::Mt9v012, ..) | (_, Link::Parallel, _) => grey(x, y, 0),
        (_, Link::Lvds10, _) => grey(x, y, 0).max(4),
        (_, Link::Lvds8, _) => byte(0),
        (_, Link::Stereo, _) => byte(1) << 8 | byte(0),
    }
}

/// The first two frames or fields must be clean and exact.
fn brings_up(sensor: Sensor, link: Link, standard: Option<Standard>) {
    let mut settings = Settings::default();
    settings.context.window = (link != Link::Bt656).then(|| SIZE.into());
    settings.standard = standard;
    let setup = Setup::new(sensor, link, &settings, None).unwrap();
    let image = |side| Image::from_fn(SIZE.width, SIZE.height, |x, y| [grey(x, y, side); 3]);
    let images: Vec<_> = (0..setup.wire().sides()).map(image).collect();
    let name = format!("{sensor}_{link}_{}", u8::from(standard.is_some()));
    let mut model = Device::verilated(&exported(&name, &setup, &images)).unwrap();
    // One clock serves as the camera's and the sensor's.
    let hertz = setup.output().timing.pixel_hz.max(setup.part().master_hz());
    let design = Camera::<1>::design("camera", &setup, &CameraOptions::new(hertz)).unwrap();
    let mut camera = Device::verilated(&design).unwrap();

    let wires = |device: &Device, names: &str| -> Vec<_> {
        names.split(' ').filter_map(|name| device.pin(name).ok()).collect()
    };
    let pins = |device: &Device, names: &str| wires(device, names).try_into().unwrap();
    let [sysclk, reset_bar, scl, sda, sda_low] = pins(&model, "sysclk reset_bar scl sda sda_low");
    let [clock, reset, link_clock, ready, error] =
        pins(&camera, "clock reset link_clock m_axis_tready program_error");
    let [reset_n, bus_scl, bus_sda, pulls_scl, pulls_sda] =
        pins(&camera, "sensor_reset_n i2c_scl i2c_sda i2c_scl_low i2c_sda_low");
    let [has_pixel, pixel, has_status, faults, field] =
        pins(&camera, "m_axis_tvalid m_axis_tdata status_valid status_faults status_field");
    let source = wires(&model, "pixclk serial_clock")[0];
    let video = wires(&model, "serial dout frame_valid line_valid");
    let video = video.into_iter().zip(wires(&camera, "serial_data dout frame_valid line_valid"));
    let video: Vec<_> = video.collect();
    wires(&camera, "serial_valid").iter().chain([&ready]).for_each(|&pin| camera.set(pin, 1));
    let bits = setup.wire().bits_per_master_clock().unwrap_or(0);

    let (mut pixels, mut frames) = (Vec::new(), 0);
    for time in 0..hertz / 2 {
        let levels =
            [!camera.is_high(pulls_scl), !camera.is_high(pulls_sda) && !model.is_high(sda_low)];
        for ((own, theirs), level) in [(scl, bus_scl), (sda, bus_sda)].into_iter().zip(levels) {
            model.set(own, level.into());
            camera.set(theirs, level.into());
        }
        model.set(reset_bar, camera.get(reset_n));
        camera.set(reset, (time < 8).into());
        for level in [0, 1] {
            model.set(sysclk, level);
            model.settle();
            camera.set(clock, level);
            if bits == 0 {
                camera.set(link_clock, model.get(source));
            }
            camera.settle();
            video.iter().for_each(|&(from, to)| camera.set(to, model.get(from)));
            camera.settle();
        }
        for _ in 0..bits {
            model.tick(source);
            camera.set(video[0].1, model.get(video[0].0));
            camera.tick(link_clock);
        }

        assert_eq!(camera.get(error), 0, "{name}: the program fails");
        pixels.extend(camera.is_high(has_pixel).then(|| camera.get(pixel) as u16));
        if camera.is_high(has_status) {
            let (output, field) = (setup.output(), camera.get(field) as u32);
            let size = output.second_field.filter(|_| field == 1).unwrap_or(output.size);
            let places = (0..size.height).flat_map(|y| (0..size.width).map(move |x| (x, y)));
            let wanted: Vec<_> = places.map(|(x, y)| expected(&setup, x, y, field)).collect();
            assert_eq!(camera.get(faults), 0, "{name}: frame {frames}");
            assert!(std::mem::take(&mut pixels) == wanted, "{name}: frame {frames} differs");
            frames += 1;
            if frames == 2 {
                return;
            }
        }
    }
    panic!("{name}: {frames} frames came in half a second");
}

#[test]
fn the_stereo_search_ends_and_the_pair_arrives_exact() {
    brings_up(Sensor::Mt9v034, Link::Stereo, None);
}

fn brings_up_every_link(sensor: Sensor) {
    sensor.links().iter().for_each(|&link| brings_up(sensor, link, None));
}

#[test]
#[ignore = "it is long; `tests/run sensor-model` runs it"]
fn every_link_of_the_mt9v012_and_mt9v138_arrives_exact() {
    [Sensor::Mt9v012, Sensor::Mt9v138].into_iter().for_each(brings_up_every_link);
    brings_up(Sensor::Mt9v138, Link::Bt656, Some(Standard::Pal));
}

#[test]
#[ignore = "it is long; `tests/run sensor-model` runs it"]
fn every_link_of_the_wide_vga_sensors_arrives_exact() {
    [Sensor::Mt9v034, Sensor::Mt9v032, Sensor::Mt9v022].into_iter().for_each(brings_up_every_link);
}
