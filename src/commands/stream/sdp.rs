//! What a player must be told of a board's video: RFC 4175's parameters, in an SDP file.

use std::fmt;
use std::net::SocketAddrV4;
use std::time::Duration;

use mt9v_bsp::front_end::Plan;
use mt9v_bsp::host::{Delivery, HostError, Session};
use mt9v_hdl::ethernet::protocol::{Carriage, PAYLOAD_TYPE, RTP_HZ};
use mt9v_hdl::video::Frame;
use mt9v_sensors::Setup;

/// The frames or fields among which a real board must give a few clean ones in a row.
const MOST_TRIES: usize = 12;

pub(super) struct Video {
    carriage: Carriage,
    /// The sensor's.
    width: usize,
    /// The rows of a frame; or of field 0 and field 1.
    heights: [usize; 2],
    /// So many frames come in so many seconds, unless a trigger starts them.
    rate: Option<(u64, u64)>,
}

impl Video {
    /// What a simulated board will send.
    pub(super) fn planned(setup: &Setup, plan: &Plan) -> Self {
        let (output, is_stereo) = (setup.output(), setup.wire().is_stereo());
        let rate = (plan.master_hz.into(), output.timing.frame_clocks);
        Self {
            carriage: Carriage::new(output.format, is_stereo, output.second_field.is_some()),
            width: output.size.width as usize,
            heights: [Some(output.size), output.second_field]
                .map(|size| size.map_or(0, |size| size.height as usize)),
            rate: (!output.trigger.is_external()).then_some(rate),
        }
    }

    /// Takes frames from a board until it has a whole one and the start of the next.
    pub(super) fn measured(
        session: &mut Session,
        limit: Duration,
    ) -> Result<Option<Self>, HostError> {
        let gateware = session.status().gateware;
        let (fields, mut run) = (1 + usize::from(gateware.interlaced), Vec::<Frame>::new());
        for _ in 0..MOST_TRIES {
            match session.next_frame(3, limit)? {
                Delivery::Frame(frame) if frame.is_ok() => run.push(frame),
                Delivery::Nothing => break,
                _ => run.clear(),
            }
            if let Some([first, rest @ .., next]) = run.get(run.len().wrapping_sub(fields + 1)..)
                && first.field == 0
            {
                let since = |frame: &Frame| Some((frame.count?, frame.time?));
                let period = since(first).zip(since(next)).map(|(first, next)| {
                    let frames = usize::from(next.0.wrapping_sub(first.0)) / fields;
                    (frames as u64 * 1_000_000, next.1.saturating_sub(first.1))
                });
                let is_stereo = gateware.link.wire().is_stereo();
                return Ok(Some(Self {
                    carriage: Carriage::new(gateware.format, is_stereo, gateware.interlaced),
                    width: first.width,
                    heights: [first.height, rest.first().map_or(0, |second| second.height)],
                    rate: period.filter(|&(frames, time)| frames > 0 && time > 0),
                }));
            }
        }
        Ok(None)
    }

    /// Field 0 has the even rows, counted from 0.
    fn height(&self) -> usize {
        let [first, second] = self.heights;
        if self.carriage.is_interlaced { (2 * first - 1).max(2 * second) } else { first }
    }

    pub(super) fn sdp(&self, to: SocketAddrV4) -> String {
        let (ip, port) = (to.ip(), to.port());
        let (width, depth) = (self.carriage.width(self.width), self.carriage.depth());
        let mut format = format!(
            "sampling=YCbCr-4:2:2; width={width}; height={}; depth={depth}; colorimetry=BT601-5",
            self.height()
        );
        format.extend(self.rate.map(|(frames, time)| format!("; exactframerate={frames}/{time}")));
        format.extend(self.carriage.is_interlaced.then_some("; interlace"));
        let lines = [
            "v=0".to_owned(),
            format!("o=- 0 0 IN IP4 {ip}"),
            "s=mt9v".into(),
            format!("c=IN IP4 {ip}"),
            "t=0 0".into(),
            format!("m=video {port} RTP/AVP {PAYLOAD_TYPE}"),
            format!("a=rtpmap:{PAYLOAD_TYPE} raw/{RTP_HZ}"),
            format!("a=fmtp:{PAYLOAD_TYPE} {format}"),
            "a=extmap:1 urn:x-mt9v:frame".into(),
        ];
        lines.map(|line| line + "\r\n").concat()
    }
}

impl fmt::Display for Video {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (width, depth) = (self.carriage.width(self.width), self.carriage.depth());
        write!(f, "{width}x{} of {depth} bits", self.height())?;
        self.rate.map_or(Ok(()), |(frames, time)| {
            write!(f, " at {:.2} frames a second", frames as f64 / time as f64)
        })
    }
}
