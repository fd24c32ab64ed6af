"""Running the command, and reading what it wrote."""

import os
import subprocess
from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from rosbags.highlevel import AnyReader
from rosbags.typesys import Stores, get_typestore

MT9V = os.environ["MT9V"]
MONO, MASTER, SLAVE = (f"/camera/{side}image_raw" for side in ["", "master/", "slave/"])
ROS = get_typestore(Stores.ROS2_JAZZY)


def mt9v(command: list[str], more: str, status: int = 0, **options: Any) -> Any:
    """Runs it to its end. In the result, `stdout` is bytes and `stderr` is text."""
    arguments = [MT9V, *command, *more.split()]
    done = subprocess.run(arguments, capture_output=True, timeout=600, check=False, **options)
    done.stderr = done.stderr.decode()
    assert done.returncode == status, (done.stdout[:2000], done.stderr)
    return done


def read() -> dict[str, list[Any]]:
    """Each topic's messages in `run.mcap`. The file's own definitions must be those of ROS."""
    topics = defaultdict(list)
    with AnyReader([Path("run.mcap")]) as bag:
        for connection, stamp, data in bag.messages():
            message = ROS.deserialize_cdr(data, connection.msgtype)
            assert bytes(ROS.serialize_cdr(message, connection.msgtype)) == data
            assert not hasattr(message, "header") or nanoseconds(message) == stamp
            topics[connection.topic].append(message)
        for connection in bag.connections:
            kind = connection.msgtype
            assert bag.typestore.hash_rihs01(kind) == ROS.hash_rihs01(kind)
            assert connection.msgcount == len(topics[connection.topic])
    return topics


def nanoseconds(message: Any) -> int:
    return int(message.header.stamp.sec * 10**9 + message.header.stamp.nanosec)


def pixels(images: list[Any]) -> list[bytes]:
    return [image.data.tobytes() for image in images]


def noise(seed: int, count: int, top: int = 256) -> NDArray[np.uint16]:
    return np.random.default_rng(seed).integers(top, size=count, dtype=np.uint16)


def write_images(count: int) -> list[NDArray[np.uint16]]:
    """Writes `0.pgm` and so on, of 16x4 pixels, and gives their 10-bit samples."""
    images = [noise(number, 16 * 4, 1024) for number in range(count)]
    for number, image in enumerate(images):
        samples = (image << 6).astype(">u2").tobytes()
        Path(f"{number}.pgm").write_bytes(b"P5 16 4 65535\n" + samples)
    return images
