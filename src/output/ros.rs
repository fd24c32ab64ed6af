//! ROS 2's standard messages, in its wire format: little-endian CDR.

use mt9v_decode::picture::Picture;
use mt9v_sensors::PixelFormat;

use super::report::Entry;

/// A message type, and its definition with those of the types inside it.
pub(super) struct Type {
    pub(super) name: &'static str,
    pub(super) definition: &'static str,
}

macro_rules! with_header {
    ($fields:literal) => {
        concat!(
            "std_msgs/Header header\n",
            $fields,
            "================================================================================\n",
            "MSG: std_msgs/Header\nbuiltin_interfaces/Time stamp\nstring frame_id\n",
            "================================================================================\n",
            "MSG: builtin_interfaces/Time\nint32 sec\nuint32 nanosec\n",
        )
    };
}

const IMAGE: Type = Type {
    name: "sensor_msgs/msg/Image",
    definition: with_header!(
        "uint32 height\nuint32 width\nstring encoding\nuint8 is_bigendian\nuint32 step\nuint8[] data\n"
    ),
};

const TIME_REFERENCE: Type = Type {
    name: "sensor_msgs/msg/TimeReference",
    definition: with_header!("builtin_interfaces/Time time_ref\nstring source\n"),
};

const STRING: Type = Type { name: "std_msgs/msg/String", definition: "string data\n" };

/// Each side's topic and `frame_id`.
const MONO: &[(&str, &str)] = &[("/camera/image_raw", "camera")];
const STEREO: &[(&str, &str)] =
    &[("/camera/master/image_raw", "camera_master"), ("/camera/slave/image_raw", "camera_slave")];

pub(super) struct Message {
    pub(super) topic: &'static str,
    pub(super) kind: &'static Type,
    /// In nanoseconds.
    pub(super) stamp: u64,
    pub(super) bytes: Vec<u8>,
}

impl Message {
    fn new(topic: &'static str, kind: &'static Type, stamp: u64) -> Self {
        const LITTLE_ENDIAN_CDR: [u8; 4] = [0, 1, 0, 0];
        Self { topic, kind, stamp, bytes: LITTLE_ENDIAN_CDR.into() }
    }

    fn byte(mut self, value: u8) -> Self {
        self.bytes.push(value);
        self
    }

    fn number(mut self, value: u32) -> Self {
        self.bytes.resize(self.bytes.len().next_multiple_of(4), 0);
        self.bytes.extend(value.to_le_bytes());
        self
    }

    fn sequence(self, bytes: &[u8]) -> Self {
        let mut message = self.number(bytes.len() as u32);
        message.bytes.extend_from_slice(bytes);
        message
    }

    fn string(self, text: &str) -> Self {
        self.sequence(&[text.as_bytes(), b"\0"].concat())
    }

    fn time(self) -> Self {
        let stamp = std::time::Duration::from_nanos(self.stamp);
        self.number(stamp.as_secs() as u32).number(stamp.subsec_nanos())
    }
}

/// An image for each side of a frame.
pub(super) fn images(sides: &[Picture], format: PixelFormat, stamp: u64) -> Vec<Message> {
    let image = |(picture, &(topic, frame_id)): (&Picture, _)| {
        let (size, (encoding, data)) = (picture.size(), encode(picture, format));
        let header = Message::new(topic, &IMAGE, stamp).time().string(frame_id);
        let form = header.number(size.height).number(size.width).string(&encoding);
        form.byte(0).number(data.len() as u32 / size.height).sequence(&data)
    };
    sides.iter().zip(if sides.len() == 2 { STEREO } else { MONO }).map(image).collect()
}

/// An edge on the event input.
pub(super) fn event(microseconds: u64) -> Message {
    let message =
        Message::new("/camera/events", &TIME_REFERENCE, microseconds.saturating_mul(1000));
    message.time().string("camera").time().string("event")
}

/// A frame's entry in the report, as JSON text.
pub(super) fn entry(entry: &Entry) -> serde_json::Result<Message> {
    let json = serde_json::to_string(entry)?;
    Ok(Message::new("/camera/frames", &STRING, entry.stamp).string(&json))
}

/// The picture in the nearest of ROS's encodings that loses nothing.
fn encode(picture: &Picture, format: PixelFormat) -> (String, Vec<u8>) {
    let mut data = picture.raw();
    if format.bits() == 10 {
        for sample in data.as_chunks_mut().0 {
            *sample = (u16::from_le_bytes(*sample) << 6).to_le_bytes();
        }
    }
    let encoding = match format {
        PixelFormat::Gray8 => "mono8".into(),
        PixelFormat::Gray10 => "mono16".into(),
        PixelFormat::Bayer8(order) => format!("bayer_{order}8"),
        PixelFormat::Bayer10(order) => format!("bayer_{order}16"),
        PixelFormat::Uyvy => "yuv422".into(),
        PixelFormat::Yuyv => "yuv422_yuy2".into(),
        PixelFormat::Yvyu => {
            let rows = data.chunks_exact_mut(2 * picture.size().width as usize);
            rows.flat_map(|row| row.chunks_exact_mut(4)).for_each(|pair| pair.swap(1, 3));
            "yuv422_yuy2".into()
        }
        PixelFormat::Rgb565 | PixelFormat::Rgb555 | PixelFormat::Rgb444 => {
            data = picture.rgb8();
            "rgb8".into()
        }
    };
    (encoding, data)
}
