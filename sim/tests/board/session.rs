use std::cell::RefCell;
use std::collections::VecDeque;
use std::io;
use std::ops::Range;
use std::rc::Rc;
use std::time::Duration;

use mt9v_bsp::BoardOptions;
use mt9v_bsp::host::{Delivery, HostError, Session, Transport};
use mt9v_engine::Engine;
use mt9v_hdl::video::Frame;
use mt9v_sensors::program::ErrorCode;
use mt9v_sensors::{Link, PixelFormat, Sensor, Settings, Setup, Size};
use mt9v_sim::board::SimulatedUlx3s;
use mt9v_sim::{Image, models};

const SIZE: Size = Size::new(24, 4);
const LIMIT: Duration = Duration::from_millis(20);

fn pixel(x: u32, y: u32) -> u16 {
    ((x * 41 + y * 251) % 1024) as u16
}

fn setup() -> Setup {
    let mut settings = Settings::default();
    settings.context.window = Some(SIZE.into());
    Setup::new(Sensor::Mt9v034, Link::Parallel, &settings, None).unwrap()
}

/// A board behind a cable that a test can damage. The test keeps one handle, and a session another.
#[derive(Clone)]
struct Cable(Rc<RefCell<Line>>);

struct Line {
    board: SimulatedUlx3s,
    /// What came while the host was away, as far as a driver's buffer holds it.
    waiting: VecDeque<u8>,
    /// These bytes of the next frame, counted from its first, go missing.
    loses: Range<usize>,
    /// The same of the frame that began last, and the place in it of the next byte.
    losing: Range<usize>,
    place: usize,
    commands_to_lose: usize,
}

impl Cable {
    fn new(is_plugged: bool, baud: Option<u32>) -> Self {
        let image = Image::from_fn(SIZE.width, SIZE.height, |x, y| [pixel(x, y); 3]);
        let sensor = is_plugged.then(|| models::for_setup(&setup(), &[image]));
        let mut options = BoardOptions::default();
        options.timing = Some(Default::default());
        let board = SimulatedUlx3s::new(&setup(), &options, baud, sensor, Engine::Auto);
        let (board, waiting) = (board.unwrap(), VecDeque::new());
        Self(Rc::new(
            Line { board, waiting, loses: 0..0, losing: 0..0, place: 0, commands_to_lose: 0 }
                .into(),
        ))
    }

    fn session(&self) -> Session {
        let clock = self.clone();
        let is_stuck = move || clock.elapsed() > Duration::from_millis(200);
        let mut session = Session::open(Box::new(self.clone()), is_stuck).unwrap();
        session.bring_up().unwrap();
        session
    }

    /// The host is away for this long.
    fn stall(&self, time: Duration) {
        let (line, mut buffer) = (&mut *self.0.borrow_mut(), [0; 4096]);
        let end = line.board.elapsed() + time;
        while line.board.elapsed() < end {
            let count = line.board.receive(&mut buffer).unwrap();
            line.waiting.extend(&buffer[..count]);
            line.waiting.truncate(64);
        }
    }
}

impl Transport for Cable {
    fn command(&mut self, words: [u16; 3]) -> io::Result<Option<[u16; 16]>> {
        let line = &mut *self.0.borrow_mut();
        if line.commands_to_lose > 0 {
            line.commands_to_lose -= 1;
            return Ok(None);
        }
        line.board.command(words)
    }

    fn receive(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let line = &mut *self.0.borrow_mut();
        let count = line.board.receive(buffer)?;
        line.waiting.extend(&buffer[..count]);
        // Five bytes are held back while more come, so that a frame is known before its first goes.
        let (mut kept, held) = (0, if count > 0 { 5 } else { 0 });
        while line.waiting.len() > held {
            if line.waiting.iter().take(6).eq(b"MT9V\x02F") {
                line.losing = std::mem::take(&mut line.loses);
                line.place = 0;
            }
            buffer[kept] = line.waiting.pop_front().unwrap();
            kept += usize::from(!line.losing.contains(&line.place));
            line.place += 1;
        }
        Ok(kept)
    }

    fn elapsed(&self) -> Duration {
        self.0.borrow().board.elapsed()
    }

    fn patience(&self) -> Duration {
        self.0.borrow().board.patience()
    }
}

/// The next frame, which must be the image.
fn whole_frame(session: &mut Session, ahead: u16) -> Frame {
    let Delivery::Frame(frame) = session.next_frame(ahead, LIMIT).unwrap() else {
        panic!("no frame")
    };
    let image: Vec<_> =
        (0..SIZE.height).flat_map(|y| (0..SIZE.width).map(move |x| pixel(x, y))).collect();
    assert_eq!((frame.is_ok(), frame.width, &frame.pixels), (true, 24, &image));
    frame
}

#[test]
fn the_board_says_what_it_is_and_gives_the_image_at_the_real_baud_rate() {
    let mut session = Cable::new(true, Some(3_000_000)).session();
    let status = session.status();
    assert_eq!((status.done, status.last_read), (true, 0x1324));
    let gateware = status.gateware;
    assert_eq!((gateware.sensor, gateware.link), (Sensor::Mt9v034, Link::Parallel));
    assert!(gateware.format == PixelFormat::Gray10 && gateware.runs(setup().program()));

    let [first, second] = [2, 1].map(|ahead| whole_frame(&mut session, ahead));
    assert_eq!(second.count.unwrap() - first.count.unwrap(), 1);
    let period = second.timestamp.unwrap() - first.timestamp.unwrap();
    let expected = setup().output().timing.frame_time().as_micros() as u32;
    assert!(
        period.abs_diff(expected) <= expected / 50,
        "{period} us between frames, not {expected}"
    );
}

#[test]
fn a_stalling_host_loses_whole_frames_and_they_are_counted() {
    let cable = Cable::new(true, None);
    let mut session = cable.session();
    let first = whole_frame(&mut session, 3);
    cable.stall(setup().output().timing.frame_time() * 6);
    let counts =
        [(); 3].map(|()| whole_frame(&mut session, 3).count.unwrap() - first.count.unwrap());

    assert_eq!(counts[..2], [1, 2], "the frames that had room waited on the board");
    assert!(counts[2] >= 6);
    let losses = session.losses();
    assert_eq!((losses.dropped, losses.in_transit), (u64::from(counts[2]) - 3, 0));
}

#[test]
fn lost_bytes_cost_one_frame_and_the_next_is_right() {
    let cable = Cable::new(true, None);
    let mut session = cable.session();
    // A frame is 36 bytes of header, 16 of notes, 320 of pixels and padding, and a CRC.
    let cuts = [0..1, 10..11, 40..41, 100..101, 50..300, 375..376, 0..376];
    for (cut, lost) in cuts.into_iter().zip(1..) {
        cable.0.borrow_mut().loses = cut.clone();
        assert_eq!(session.next_frame(2, LIMIT).unwrap(), Delivery::Lost, "bytes {cut:?}");
        whole_frame(&mut session, 1);
        assert_eq!(session.losses().in_transit, lost);
    }
}

#[test]
fn registers_are_read_and_written_between_frames_over_a_line_that_loses_commands() {
    let cable = Cable::new(true, None);
    let mut session = cable.session();
    whole_frame(&mut session, 1);
    cable.0.borrow_mut().commands_to_lose = 3;
    session.write_register(0x35, 33).unwrap();
    assert_eq!([0x35, 0x04].map(|register| session.read_register(register).unwrap()), [33, 24]);
    whole_frame(&mut session, 1);

    cable.0.borrow_mut().commands_to_lose = usize::MAX;
    assert!(matches!(session.read_register(0x35), Err(HostError::NoAnswer)));
}

#[test]
fn a_new_session_gets_none_of_the_old_ones_frames() {
    let cable = Cable::new(true, None);
    let first = whole_frame(&mut cable.session(), 3);
    cable.stall(setup().output().timing.frame_time() * 4);
    let next = whole_frame(&mut cable.session(), 1);
    assert!(next.count.unwrap() - first.count.unwrap() >= 4);
}

#[test]
fn an_unplugged_sensor_fails_the_bring_up_and_hangs_nothing() {
    let cable = Cable::new(false, None);
    // The second session finds the failure, and has the bring-up run again.
    for _ in 0..2 {
        let mut session = cable.session();
        let status = session.status();
        assert_eq!((status.done, status.locked), (false, false));
        assert_eq!(ErrorCode::from_code(status.error), Some(ErrorCode::NoDevice));
        let refusal = session.read_register(0).unwrap_err().to_string();
        assert_eq!(refusal, "register 0x0000: no device acknowledges its address");
        assert_eq!(session.next_frame(1, Duration::from_millis(1)).unwrap(), Delivery::Nothing);
    }
}
