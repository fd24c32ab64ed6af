"""`capture --simulate` from a Colorlight. MT9V_EVERY_CAMERA adds the slow cameras."""

import json
import os
import subprocess
from itertools import pairwise

import pytest

CAMERAS = ["--link stereo --window 33x3"]
if os.environ.get("MT9V_EVERY_CAMERA"):
    CAMERAS += [
        "--link lvds10 --colour",
        "--link lvds8 --sensor mt9v032 --bin 4",
        "--link stereo --sensor mt9v022 --hblank 43 --input deserializer",
        "--link parallel --scan interlaced --window 1x9",
        "--link parallel --trigger snapshot --window 64x8",
        "--link parallel --sensor mt9v012",
        "--link lvds10 --sensor mt9v012 --window 99x8 --sensor-mhz 25 --input oversampled",
        "--link bt656 --sensor mt9v138",
        *(
            f"--link parallel --sensor mt9v138 --window 64x8 --pixel-format {name}"
            for name in ["yuyv", "vyuy", "rgb565", "rgb444x", "bayer10"]
        ),
    ]


def frames(folder, words):
    """Each clean frame's entry in the report, with its samples."""
    command = [os.environ["MT9V"], *words.split(), "--raw", "--out", folder]
    subprocess.run(command, check=True)
    entries = json.loads((folder / "report.json").read_text())["frames"]
    return [it | {"raw": [(folder / name).read_bytes() for name in it["raw"]]} for it in entries]


@pytest.mark.parametrize("camera", CAMERAS)
def test_the_board_gives_the_same_frames_as_the_camera_alone(tmp_path, camera):
    board = frames(tmp_path / "board", f"capture --board colorlight-i5 --simulate {camera}")
    alone = frames(tmp_path / "alone", f"sim --frames 1 {camera.partition('--input')[0]}")
    keys = ["width", "height", "pixel_format", "field", "ok", "raw"]
    assert [[it[key] for key in keys] for it in board] == [
        [it[key] for key in keys] for it in alone
    ]


def test_registers_times_and_events_cross_the_network(tmp_path):
    words = "capture --board colorlight-i9 --simulate --link parallel --window 32x4 --frames 4"
    taken = frames(
        tmp_path, f"{words} --exposure 3 --gain 2 --imu-rate 20000 --write 0x0B=5@2 --read 0x0B@4"
    )
    report = json.loads((tmp_path / "report.json").read_text())
    assert report["registers"][-1]["value"] == 5
    assert [it["gain"] for it in taken] == [2] * 4
    # A row of this window lasts 704 periods of the sensor's clock.
    assert taken[0]["exposure_us"] == pytest.approx(3 * 704 / 26.667, abs=1)
    events = report["events_us"]
    assert len(events) > 32, "more than one answer holds"
    assert {later - earlier for earlier, later in pairwise(events)} == {50}
