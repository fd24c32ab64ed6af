"""`--stdout` and `--mcap`, as rosbags, FFmpeg and NumPy read them."""

import json
import os
import re
import resource
import signal
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest
from checks.fake_board import BUSY, INTERLACED, STEREO, Board, Frame
from readers import MASTER, MONO, MT9V, SLAVE, mt9v, nanoseconds, noise, pixels, read, write_images

SIM = ["sim", "--link=parallel", "--vblank=4", "--image=0.pgm", "--image=1.pgm"]
OVERFLOW = 1 << 7


def grey(number, width=8, height=4, **more):
    return Frame(width, height, noise(number, width * height).astype(np.uint8).tobytes(), **more)


def test_sim_gives_each_image_to_both_and_makes_no_folder():
    images = write_images(2)
    done = mt9v(SIM, "--frames 4 --stdout --mcap run.mcap")
    assert done.stdout == b"".join(image.astype("<u2").tobytes() for image in images * 2)
    assert "-pixel_format gray10le -video_size 16x4" in done.stderr
    assert "4 of 4 clean" in done.stderr
    assert pixels(read()[MONO]) == [(image << 6).astype("<u2").tobytes() for image in images * 2]
    assert sorted(os.listdir()) == ["0.pgm", "1.pgm", "run.mcap"]


def test_a_damaged_frame_is_counted_and_listed_and_not_passed_on():
    with Board(lambda n: grey(n, faults=OVERFLOW * (n == 1))) as board:
        done = mt9v(board.command, "--frames 3 --stdout --mcap run.mcap --out out", status=1)
    clean, topics = [grey(0).payload, grey(2).payload], read()
    assert (done.stdout, pixels(topics[MONO])) == (b"".join(clean), clean)
    assert "3 of 8x4, 2 clean" in done.stderr
    entries = json.loads(Path("out/report.json").read_text())["frames"]
    assert [entry["errors"] for entry in entries] == [[], ["overflow"], []]
    assert [json.loads(text.data) for text in topics["/camera/frames"]] == entries
    assert [nanoseconds(image) for image in topics[MONO]] == [1_000_000, 3_000_000]


ORDERS = ["rggb", "grbg", "gbrg", "bggr"]
# In the order of the protocol's codes: bits on the wire, bits of data, FFmpeg's name and ROS's.
FORMATS = [
    (8, 8, "gray", "mono8"),
    (10, 10, "gray10le", "mono16"),
    *[(8, 8, f"bayer_{order}8", f"bayer_{order}8") for order in ORDERS],
    *[(10, 10, f"bayer_{order}16le", f"bayer_{order}16") for order in ORDERS],
    (16, 16, "uyvy422", "yuv422"),
    (16, 16, "yuyv422", "yuv422_yuy2"),
    (16, 16, "yvyu422", "yuv422_yuy2"),
    (16, 16, "rgb565le", "rgb8"),
    (16, 15, "rgb555le", "rgb8"),
    (12, 12, "rgb444le", "rgb8"),
]


def ffmpeg(raw, source, target):
    command = f"ffmpeg -v error -f rawvideo -pixel_format {source} -video_size 8x4 -i - "
    command += f"-sws_flags neighbor+accurate_rnd -pix_fmt {target} -f rawvideo -"
    return subprocess.run(command.split(), input=raw, capture_output=True, check=True).stdout


@pytest.mark.parametrize("code", range(1, 1 + len(FORMATS)))
def test_every_pixel_format(code):
    bits, depth, name, encoding = FORMATS[code - 1]
    samples = noise(code, 32, 1 << depth)
    packed = sum(int(sample) << bits * place for place, sample in enumerate(samples))
    with Board(lambda _: Frame(8, 4, packed.to_bytes(4 * bits, "little")), code, bits) as board:
        done = mt9v(board.command, "--stdout --mcap run.mcap")
    raw = samples.astype("u1" if bits == 8 else "<u2").tobytes()
    assert done.stdout == raw
    assert f"-pixel_format {name} " in done.stderr

    expected = raw
    if depth == 10:
        expected = (samples << 6).astype("<u2").tobytes()
    elif name == "yvyu422":
        expected = ffmpeg(raw, name, "yuyv422")
    elif name == "rgb444le":
        expected = bytes(17 * (int(pixel) >> at & 15) for pixel in samples for at in (8, 4, 0))
    elif encoding == "rgb8":
        expected = ffmpeg(raw, name, "rgb24")
    [image] = read()[MONO]
    assert (image.encoding, image.width, image.height) == (encoding, 8, 4)
    assert (image.data.tobytes(), image.step * 4, image.is_bigendian) == (
        expected,
        len(expected),
        0,
    )


def test_a_stereo_pair_has_two_topics_and_is_twice_as_tall():
    pair = grey(0, 16).payload
    with Board(lambda _: Frame(8, 4, pair), bits=16, link=STEREO) as board:
        done = mt9v(board.command, "--stdout --mcap run.mcap")
    topics = read()
    assert pixels(topics[MASTER] + topics[SLAVE]) == [pair[0::2], pair[1::2]]
    assert done.stdout == pair[0::2] + pair[1::2]
    assert "-video_size 8x8" in done.stderr


def test_two_clean_fields_are_one_frame():
    def field(n):
        return grey(n, height=3 - n % 2, field=n % 2, faults=OVERFLOW * (n in (2, 5)))

    def woven(n):
        rows = np.zeros((5, 8), np.uint8)
        rows[0::2].flat, rows[1::2].flat = list(field(n).payload), list(field(n + 1).payload)
        return rows.tobytes()

    with Board(field, 1 | INTERLACED) as board:
        done = mt9v(board.command, "--frames 4 --stdout --mcap run.mcap", status=1)
    images = read()[MONO]
    assert (done.stdout, pixels(images)) == (woven(0) + woven(6), [woven(0), woven(6)])
    assert [nanoseconds(image) for image in images] == [1_000_000, 7_000_000]


def test_a_change_of_size_ends_stdout_and_not_a_recording():
    with Board(lambda n: grey(n, height=4 if n < 2 else 2)) as board:
        done = mt9v(board.command, "--frames 0 --stdout", status=2)
    assert done.stdout == grey(0).payload + grey(1).payload
    assert re.search("changed from .*8x4 to .*8x2", done.stderr)
    with Board(lambda n: grey(n, height=4 - n)) as board:
        mt9v(board.command, "--frames 3 --mcap run.mcap")
    assert [image.height for image in read()[MONO]] == [4, 3, 2]


@pytest.mark.parametrize("signals", [[signal.SIGINT], [signal.SIGINT] * 2, [signal.SIGTERM], []])
def test_a_run_with_no_end_stops_at_a_signal_or_when_its_reader_leaves(signals):
    images = write_images(2)
    command = [MT9V, *SIM, "--frames=0", "--stdout", "--mcap=run.mcap"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as child:
        piped = child.stdout.read(3 * 128)
        for number in signals:
            child.send_signal(number)
            time.sleep(0.002)
        piped += child.stdout.read() if signals else b""
    assert child.returncode == 0
    recorded = pixels(read()[MONO])
    assert len(recorded) == len(piped) / 128 if signals else len(recorded) >= 3
    assert all(data == (images[n % 2] << 6).tobytes() for n, data in enumerate(recorded))


@pytest.mark.parametrize(("side", "room"), [(8, 30_000), (8, 300_001), (512, 20_000_000)])
def test_a_full_disk_leaves_a_whole_recording_that_fills_it(side, room):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))

    with Board(lambda n: grey(n, side, side)) as board:
        done = mt9v(board.command, "--frames 0 --mcap run.mcap", status=2, preexec_fn=limit)
    recorded = pixels(read()[MONO])
    assert recorded == [grey(n, side, side).payload for n in range(len(recorded))]
    assert "run.mcap, which ends here" in done.stderr
    assert f"{len(recorded)} clean" in done.stdout.decode()
    assert room - side * side - 16_000 < Path("run.mcap").stat().st_size < room


def test_a_lost_board_leaves_a_whole_recording():
    with Board(lambda n: grey(n) if n < 5 else None) as board:
        done = mt9v(board.command, "--frames 0 --mcap run.mcap", status=2)
    assert "the connection to the board failed" in done.stderr
    assert pixels(read()[MONO]) == [grey(n).payload for n in range(5)]


def test_only_an_untouched_recording_is_replaced_and_only_by_a_run_that_starts():
    def record(frames, status):
        with Board(grey) as board:
            return mt9v(board.command, f"--frames {frames} --mcap run.mcap", status).stderr

    record(3, 0)
    record(2, 0)
    mt9v(["capture"], "--board ulx3s --port nowhere --mcap run.mcap", status=2)
    assert len(read()[MONO]) == 2
    path = Path("run.mcap")
    ours = path.read_bytes()
    for theirs in [b"notes", ours + b"notes", ours.replace(b"mt9v ", b"other")]:
        path.write_bytes(theirs)
        assert "left alone" in record(1, 2)
        assert path.read_bytes() == theirs


def test_a_bring_up_that_never_ends_is_given_up():
    with Board(grey) as board:
        board.flags = BUSY
        done = mt9v(board.command, "--bring-up-limit 0.05 --mcap run.mcap", status=1)
    assert b"step 7: the bring-up did not end in time" in done.stdout
    assert not read()


def test_capture_asks_a_slow_sensor_how_long_to_wait():
    # 32,768 rows of 1,775 clocks are 4.5 s at the slowest clock, and one may just have begun.
    with Board(grey) as board:
        board.registers = {0x01: 1, 0x02: 4, 0x03: 480, 0x04: 752, 0x05: 1023, 0x06: 32288}
        board.registers |= {0x07: 0x0188, 0x0B: 480, 0x0D: 0x0300}
        board.silent_until = time.monotonic() + 7
        assert mt9v(board.command, "--stdout").stdout == grey(0).payload
