//! Version 2 of the host protocol on a simulated ULX3S: stamps, events, the trigger and standby.

use std::cell::Cell;
use std::io;
use std::rc::Rc;
use std::time::Duration;

use mt9v_bsp::BoardOptions;
use mt9v_bsp::boards::{Choices, ulx3s};
use mt9v_bsp::host::{Delivery, Edges, HostError, Session, Transport};
use mt9v_engine::Engine;
use mt9v_hdl::camera::change;
use mt9v_hdl::host::protocol::Operation;
use mt9v_hdl::video::{ExposureSource, Frame};
use mt9v_sensors::{Exposure, Link, Sensor, Settings, Setup, Size, Trigger};
use mt9v_sim::board::simulate_with;
use mt9v_sim::{Pulses, models};

const RING: usize = 64;
const LIMIT: Duration = Duration::from_millis(20);

/// Ten rows of 704 clocks at 26.67 MHz are 264 µs.
fn setup() -> Setup {
    let mut settings = Settings::default();
    settings.context.window = Some(Size::new(24, 4).into());
    settings.context.vertical_blanking = Some(8);
    (settings.context.exposure, settings.context.gain) = (Some(Exposure::Rows(10)), Some(1.5));
    settings.trigger = Trigger::Snapshot;
    Setup::new(Sensor::Mt9v034, Link::Parallel, &settings, None).unwrap()
}

/// What a test does to the line between the board and the host.
#[derive(Default)]
struct Meddling {
    /// The host asks for version 1, as the release's does.
    is_old_host: Cell<bool>,
    /// So many answers to reads lose a byte.
    answers_to_spoil: Cell<u32>,
    /// The host's clock is ahead of the board's by this much.
    absence: Cell<Duration>,
}

struct Line {
    board: Box<dyn Transport + Send>,
    meddling: Rc<Meddling>,
    /// The bytes until one is changed.
    spoils_in: Option<usize>,
}

impl Transport for Line {
    fn command(&mut self, mut words: [u16; 3]) -> io::Result<Option<[u16; 16]>> {
        let Meddling { is_old_host, answers_to_spoil, .. } = &*self.meddling;
        if words[0] & 0xFF == Operation::Discard as u16 && is_old_host.get() {
            words[1] = 0;
        }
        if words[0] & 0xFF == Operation::ReadBoard as u16 && answers_to_spoil.get() > 0 {
            answers_to_spoil.set(answers_to_spoil.get() - 1);
            // After the status and the answer's own block.
            self.spoils_in = Some(2 * 36);
        }
        self.board.command(words)
    }

    fn receive(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.board.receive(buffer)?;
        if let Some(byte) = self.spoils_in.and_then(|place| buffer[..count].get_mut(place)) {
            *byte ^= 1;
        }
        self.spoils_in = self.spoils_in.and_then(|place| place.checked_sub(count));
        Ok(count)
    }

    fn elapsed(&self) -> Duration {
        self.board.elapsed() + self.meddling.absence.get()
    }

    fn patience(&self) -> Duration {
        self.board.patience()
    }
}

/// Events come every 50 µs.
fn board() -> (Session, Rc<Meddling>) {
    let (setup, mut options, mut pulses) = (setup(), BoardOptions::default(), Pulses::default());
    options.timing.insert(Default::default()).events = RING;
    pulses.event_hz = Some(20e3);
    let (sensor, choices) = (Some(models::for_setup(&setup, &[])), Choices::default());
    let board =
        simulate_with(ulx3s::BOARD, &setup, &options, &choices, sensor, pulses, Engine::Auto);
    let meddling = Rc::new(Meddling::default());
    let line = Line { board: board.unwrap(), meddling: meddling.clone(), spoils_in: None };
    let mut session = Session::open(Box::new(line), || false).unwrap();
    assert!(session.bring_up().unwrap().done);
    (session, meddling)
}

fn frame(session: &mut Session) -> Frame {
    match session.next_frame(2, LIMIT).unwrap() {
        Delivery::Frame(frame) => frame,
        other => panic!("{other:?}"),
    }
}

#[test]
fn frames_come_stamped_at_the_rate_that_the_host_sets() {
    let (mut session, _) = board();
    let period = Some(Duration::from_micros(1500));
    assert_eq!(session.set_trigger_period(period).unwrap(), period);
    let [first, second] = [(); 2].map(|()| frame(&mut session));
    let exposures = [&first, &second].map(|frame| frame.exposure.unwrap());
    assert_eq!(exposures[1].start - exposures[0].start, 1500);
    assert!(
        exposures[0].length.abs_diff(264) <= 1 && exposures[0].source == ExposureSource::Measured
    );
    assert_eq!(first.gain.unwrap().factor(), 1.5);

    // Exposure, readout and blanking are 22 rows.
    let least = session.set_trigger_period(Some(Duration::from_micros(1))).unwrap().unwrap();
    assert!(least.as_micros().abs_diff(581) <= 1, "{least:?}");
    session.set_trigger_period(None).unwrap();
    session.discard().unwrap();
    assert_eq!(session.next_frame(1, Duration::from_millis(2)).unwrap(), Delivery::Nothing);
    session.restart().unwrap();
    assert_eq!(session.trigger_period().unwrap(), Some(least), "a bring-up undoes it");
}

#[test]
fn events_come_whole_over_a_bad_line_and_those_beyond_the_ring_are_counted() {
    let (mut session, meddling) = board();
    session.watch_events(Edges::Rising).unwrap();
    meddling.answers_to_spoil.set(3);
    for _ in 0..8 {
        frame(&mut session);
        session.poll_events().unwrap();
    }
    let events = session.take_events();
    assert!(events.lost == 0 && events.times.len() > RING, "{events:?}");
    assert!(events.times.windows(2).all(|pair| pair[1] - pair[0] == 50));

    let last_frame = [(); 10].map(|()| frame(&mut session))[9].time.unwrap();
    session.poll_events().unwrap();
    let later = session.take_events();
    assert!(later.lost > 0 && later.times.last() > Some(&(last_frame - 50)));
    assert_eq!(later.times[0] - events.times.last().unwrap(), 50 * (later.lost + 1));
    assert!(later.times.windows(2).all(|pair| pair[1] - pair[0] == 50));
}

#[test]
fn frames_of_version_1_come_on_request_and_their_time_outlasts_any_gap() {
    let (mut session, meddling) = board();
    meddling.is_old_host.set(true);
    session.discard().unwrap();
    let [first, second] = [(); 2].map(|()| frame(&mut session));
    assert_eq!((first.is_ok(), first.exposure, first.gain), (true, None, None));
    assert!(second.time.unwrap() - first.time.unwrap() < 1000);

    meddling.absence.set(Duration::from_micros(3 << 32));
    let third = frame(&mut session);
    assert_eq!(third.time.unwrap(), (3 << 32) + u64::from(third.timestamp.unwrap()));
}

#[test]
fn the_host_reaches_the_camera_and_the_standby_pin_and_is_told_of_a_missing_strobe() {
    let (mut session, _) = board();
    let (register, value) = change::announce(setup().output())[0];
    session.tell_camera(register, value).unwrap();
    assert_eq!(frame(&mut session).faults.names().collect::<Vec<_>>(), ["reconfigured"]);

    session.set_standby(true).unwrap();
    // The frame that is under way ends first.
    assert!((0..10).any(|_| matches!(session.read_register(0), Err(HostError::Register { .. }))));
    session.set_standby(false).unwrap();
    assert_eq!(session.read_register(0).unwrap(), 0x1324);
    let refusal = session.set_strobe(Duration::from_millis(1)).unwrap_err();
    assert_eq!(refusal.to_string(), "the board was built with no strobe pin");
}
