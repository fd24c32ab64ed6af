"""A few small frames of `tests/run players`."""

import pytest
from checks.players import IMAGES, interlaced, play, stereo, ten_bits


@pytest.mark.skipif(not IMAGES.is_dir(), reason=f"the real images are not in {IMAGES}")
@pytest.mark.parametrize("camera", [stereo, ten_bits, interlaced])
def test_ffmpeg_and_gstreamer_get_every_frame_bit_for_bit(tmp_path, camera):
    play(camera(tmp_path, width=520, height=6, frames=4), tmp_path)
