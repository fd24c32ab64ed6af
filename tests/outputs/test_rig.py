"""A stereo rig with an IMU, from the sensors' pins to a ROS 2 recording."""

import json
import re
from pathlib import Path

import numpy as np
from readers import MASTER, SLAVE, mt9v, nanoseconds, pixels, read, write_images

FRAMES, IMU_HZ = 5, 1000
RIG = f"""format = 1
link = "stereo"
fps = 20
image = ["0.pgm", "1.pgm", "2.pgm", "3.pgm"]
light = [1, 3, 0.7, 5]
auto-skip = 0
imu-rate = {IMU_HZ}
frames = {FRAMES}
"""


def edges(waves, name):
    """The times, in nanoseconds, at which a wire rose and at which it fell."""
    code = re.search(rb"\$var wire 1 (\S+) " + name + rb" ", waves)[1]

    def times(level):
        places = (found.start() for found in re.finditer(re.escape(level + code + b"\n"), waves))
        places = [place for place in places if waves[place - 1] == ord("\n")]
        starts = [waves.rindex(b"\n#", 0, place) + 2 for place in places]
        return [int(waves[start : waves.index(b"\n", start)]) for start in starts]

    return times(b"1"), times(b"0")


def test_each_image_is_exact_and_stamped_at_the_middle_of_its_exposure_and_no_pulse_is_lost():
    images = [(image >> 2).clip(4).astype(np.uint8).tobytes() for image in write_images(4)]
    Path("rig.toml").write_text(RIG)
    mt9v(["sim"], "--config rig.toml --mcap run.mcap --vcd pins.vcd")
    topics, waves = read(), Path("pins.vcd").read_bytes()
    Path("pins.vcd").unlink()

    assert pixels(topics[MASTER]) == (images[0::2] * FRAMES)[:FRAMES]
    assert pixels(topics[SLAVE]) == (images[1::2] * FRAMES)[:FRAMES]

    # A frame's exposure is the last pulse of LED_OUT before its FRAME_VALID.
    readouts, (rises, falls) = edges(waves, b"fv")[0][-FRAMES:], edges(waves, b"led_out")
    ends = np.array([max(fall for fall in falls if fall <= readout) for readout in readouts])
    starts = np.array([max(rise for rise in rises if rise < end) for end in ends])
    assert len(set((ends - starts) // 10_000)) >= 3, "the exposure changes"
    assert np.allclose(np.diff(readouts), 50e6, rtol=1e-3)
    for side in MASTER, SLAVE:
        errors = [nanoseconds(image) for image in topics[side]] - (starts + ends) / 2
        assert abs(errors).max() <= 2000

    entries = [json.loads(text.data) for text in topics["/camera/frames"]]
    lengths = [1000 * entry["exposure_us"] for entry in entries]
    assert abs(lengths - (ends - starts)).max() <= 2000
    assert all(entry["exposure_source"] == "led_out" and entry["gain"] >= 1 for entry in entries)

    # The pin rises at each whole period, from power-up to the end of the waves.
    period, end = 10**9 // IMU_HZ, int(waves[waves.rindex(b"#") + 1 :])
    pulses = np.arange(period, end - 20_000, period)
    stamps = [nanoseconds(event) for event in topics["/camera/events"]]
    assert len(stamps) == len(pulses) > 200
    assert abs(stamps - pulses).max() <= 2000
