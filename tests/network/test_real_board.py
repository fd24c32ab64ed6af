"""`capture` and `stream` with `--port`, against a board that is written from the protocol's page."""

import json
import os
import random
import socket
import subprocess

import pytest
from checks.network_board import Board, side

WIDTH, HEIGHT = 516, 3


@pytest.fixture
def board():
    with Board(WIDTH, HEIGHT, rate=100) as running:
        yield running


def mt9v(folder, words, status):
    command = [os.environ["MT9V"], *words.split(), "--board", "colorlight-i9"]
    done = subprocess.run(
        command, cwd=folder, capture_output=True, text=True, check=False, timeout=120
    )
    assert done.returncode == status, done.stdout + done.stderr
    return done.stdout + done.stderr


def capture(folder, board, frames, status):
    """Gives the number of the picture in each frame, and the count of lost ones."""
    mt9v(folder, f"capture --port {board.port} --frames {frames} --raw", status)
    report = json.loads((folder / "out/report.json").read_text())
    pictures = [
        [b"".join(side(number, slave, row, WIDTH) for row in range(HEIGHT)) for slave in (0, 1)]
        for number in range(board.sent + 1)
    ]
    raw = [[(folder / "out" / name).read_bytes() for name in it["raw"]] for it in report["frames"]]
    return [pictures.index(sides) for sides in raw], report["lost"]["in_transit"]


def is_video(datagram):
    return datagram[0] >> 6 == 2


def test_doubled_and_reordered_packets_and_lost_commands_cost_no_frame(tmp_path, board):
    generator, late = random.Random(1), []

    def network(datagram):
        # A packet that is held back comes after the next one, unless it is a frame's last.
        if is_video(datagram) and not datagram[1] & 0x80 and generator.random() < 0.3:
            late.append(datagram)
            return []
        if not is_video(datagram) and generator.random() < 0.1:
            return []
        overtaken = [late.pop() for _ in late.copy() if is_video(datagram)]
        return [datagram] * generator.choice([1, 2]) + overtaken

    board.network = network
    assert capture(tmp_path, board, 8, status=0) == (list(range(8)), 0)


def test_control_goes_on_when_every_answer_is_overtaken_by_its_double_s_challenge(tmp_path, board):
    late = []

    def network(datagram):
        if datagram.startswith(b"MT9V\x01A"):
            late.append(datagram)
            return []
        if datagram.startswith(b"MT9V\x01K"):
            return [datagram, *(late.pop() for _ in late.copy())]
        return [datagram] * (1 if is_video(datagram) else 2)

    board.network = network
    assert capture(tmp_path, board, 4, status=0) == (list(range(4)), 0)


def test_a_lost_packet_loses_its_frame_alone_and_is_counted(tmp_path, board):
    # Of 12 packets a frame: frame 1's first, one in the middle of 2, and the last of 4 and of 7.
    lost = {12, 29, 59, 95}
    board.network = lambda it: [] if is_video(it) and int.from_bytes(it[2:4]) in lost else [it]
    assert capture(tmp_path, board, 5, status=1) == ([0, 3, 5, 6, 8], 4)


@pytest.mark.parametrize(
    ("trouble", "value", "cause"),
    [
        ("megabits", 100, "runs at 100 Mb/s"),
        ("reaches_video", False, "no ARP answer from 127.0.0.1"),
    ],
)
def test_a_board_that_cannot_send_video_says_why(tmp_path, board, trouble, value, cause):
    setattr(board, trouble, value)
    assert cause in mt9v(tmp_path, f"capture --port {board.port}", 2)


def test_stream_measures_the_video_and_has_it_sent_elsewhere(tmp_path, board):
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as player:
        player.bind(("127.0.0.1", 0))
        port = player.getsockname()[1]
        words = f"stream --port {board.port} --to 127.0.0.1:{port} --sdp video.sdp --frames 3"
        mt9v(tmp_path, words, 0)
        player.setblocking(False)
        assert sum(player.recv(2048)[1] >> 7 for _ in range(3 * 12)) == 3
        with pytest.raises(BlockingIOError):
            player.recv(2048)
    sdp = (tmp_path / "video.sdp").read_text()
    for fact in (
        f"m=video {port} ",
        f"width={2 * WIDTH}; height={HEIGHT};",
        "exactframerate=1000000/10000",
    ):
        assert fact in sdp


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("capture", "--port is missing"),
        ("capture --port serial", "IPv4 address"),
        ("stream --simulate --to 127.0.0.1:0 --sdp a.sdp", "a port above 0"),
        ("stream --simulate --to BOARD --sdp mine.sdp", "not written by mt9v"),
        ("build --sources-only --port 127.0.0.1", "for one machine on a network"),
        ("build --sources-only --stream-to 239.0.0.1:5004", "one machine's"),
    ],
)
def test_a_wrong_address_or_file_is_refused(tmp_path, board, words, cause):
    (tmp_path / "mine.sdp").write_text("mine")
    assert cause in mt9v(tmp_path, words.replace("BOARD", board.port), 2)
    assert (tmp_path / "mine.sdp").read_text() == "mine"
