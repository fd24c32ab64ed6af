"""Stock FFmpeg and GStreamer receive a simulated board's video bit for bit.

Usage: players [CASE...]

One simulation feeds both: `stream` sends to a relay, which passes each datagram on unchanged.
"""

import os
import queue
import re
import socket
import struct
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from .tools import ROOT, fresh_folder, require

Picture = NDArray[np.uint16]
IMAGES = ROOT.parent / "shared/data/images"
LOOPBACK = "127.0.0.1"


@dataclass
class Case:
    """`images` are what the sensor sees, and `pictures` each frame's luma, both in turn."""

    options: str
    images: list[Path]
    pictures: list[Picture]
    frames: int
    depth: int = 8
    fields: int = 1


def real_pair(folder: Path, width: int, height: int) -> tuple[list[Path], list[Picture]]:
    """The corner of each image, as a file and as FFmpeg reads it."""
    files, pictures = [], []
    for side in "01":
        source = ["-i", str(IMAGES / f"euroc_cam{side}.png"), "-vf", f"crop={width}:{height}:0:0"]
        command = ["ffmpeg", "-v", "error", *source, "-f", "rawvideo", "-pix_fmt", "gray", "-"]
        data = subprocess.run(command, check=True, capture_output=True).stdout
        files.append(folder / f"{side}.pgm")
        files[-1].write_bytes(f"P5 {width} {height} 255\n".encode() + data)
        pictures.append(np.frombuffer(data, np.uint8).reshape(height, width).astype(np.uint16))
    return files, pictures


def stereo(folder: Path, width: int = 752, height: int = 480, frames: int = 120) -> Case:
    """The sides change places in every other frame, so that no frame can pass for the next."""
    files, sides = real_pair(folder, width, height)
    pictures = [np.maximum(np.hstack(order), 4) for order in (sides, sides[::-1])]
    return Case("--link stereo", files + files[::-1], pictures, frames)


def ten_bits(folder: Path, width: int = 752, height: int = 480, frames: int = 3) -> Case:
    files, sides = real_pair(folder, width, height)
    pictures = [(side << 2 | side >> 6).astype(np.uint16) for side in sides]
    return Case("--link parallel", files, pictures, frames, depth=10)


def interlaced(folder: Path, width: int = 752, height: int = 480, frames: int = 3) -> Case:
    """For FFmpeg alone, which weaves the fields. GStreamer takes no interlaced video."""
    case = ten_bits(folder, width, height, frames)
    return replace(case, options=f"{case.options} --scan interlaced", fields=2)


def free_port() -> int:
    """An even one, as RTP wants."""
    while True:
        with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
            probe.bind((LOOPBACK, 0))
            if (port := int(probe.getsockname()[1])) % 2 == 0:
                return port


def wait_for(has_come: Callable[[], bool], what: str) -> None:
    limit = time.monotonic() + 600
    while not has_come():
        require(time.monotonic() < limit, f"{what} never came")
        time.sleep(0.02)


def ffmpeg(sdp: Path, port: int, case: Case) -> list[str]:
    copy = sdp.with_name("ffmpeg.sdp")
    copy.write_text(re.sub(r"m=video \d+", f"m=video {port}", sdp.read_text()))
    # A simulation is slow, and a short one ends before FFmpeg would have seen enough of it.
    # More threads would hold back the last frames of ten bits.
    patience = "-listen_timeout 600 -probesize 32 -threads 1"
    reading = f"-v error -protocol_whitelist file,udp,rtp -localaddr {LOOPBACK} {patience} -i"
    return [
        "ffmpeg",
        *reading.split(),
        str(copy),
        *f"-frames:v {case.frames} -fps_mode passthrough -f rawvideo -".split(),
    ]


def gstreamer(sdp: Path, port: int) -> list[str]:
    fields = re.findall(r"(sampling|width|height|depth)=([^;\s]+)", sdp.read_text())
    caps = "application/x-rtp,media=video,clock-rate=90000,encoding-name=RAW"
    caps += "".join(f",{name}=(string){value}" for name, value in fields)
    source = ["udpsrc", f"address={LOOPBACK}", f"port={port}", f"caps={caps}"]
    return ["gst-launch-1.0", "-q", *source, "!", "rtpvrawdepay", "!", "fdsink", "sync=false"]


def raw_frame(player: str, luma: Picture, depth: int) -> bytes:
    """As the player writes it: UYVY, or at ten bits FFmpeg's planes and GStreamer's packed UYVP."""
    neutral = np.full_like(luma, 1 << depth - 1)
    if (player, depth) == ("ffmpeg", 10):
        return luma.astype("<u2").tobytes() + neutral.astype("<u2").tobytes()
    samples = np.stack([neutral, luma], axis=-1).reshape(-1, 1)
    return np.packbits(
        (samples >> np.arange(depth, dtype=np.uint16)[::-1] & 1).astype(bool)
    ).tobytes()


def exact_frames(player: subprocess.Popen[bytes], name: str, case: Case) -> int:
    assert player.stdout
    wanted = [raw_frame(name, picture, case.depth) for picture in case.pictures]
    frames = (wanted[number % len(wanted)] for number in range(case.frames))
    return sum(player.stdout.read(len(frame)) == frame for frame in frames)


def relay(
    inlet: socket.socket, stream: subprocess.Popen[bytes], packets: queue.Queue[bytes]
) -> None:
    inlet.settimeout(0.2)
    while True:
        try:
            packets.put(inlet.recv(2048))
        except TimeoutError:
            if stream.poll() is not None:
                return packets.put(b"")


def play(case: Case, folder: Path) -> float:
    """Fails unless both players give every frame. Returns the frames a second of sensor time."""
    sdp, packets = folder / "video.sdp", queue.Queue[bytes]()
    with ExitStack() as stack:
        pool = stack.enter_context(ThreadPoolExecutor())

        def start(command: list[str], output: int | None = None) -> subprocess.Popen[bytes]:
            child = stack.enter_context(
                subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=output)
            )
            stack.callback(child.kill)
            return child

        inlet = stack.enter_context(socket.socket(socket.AF_INET, socket.SOCK_DGRAM))
        inlet.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1 << 22)
        inlet.bind((LOOPBACK, 0))
        words = f"stream --board colorlight-i5 --simulate {case.options} --frames {case.frames}"
        words += f" --to {LOOPBACK}:{inlet.getsockname()[1]}"
        files = [f"--sdp={sdp}", *(f"--image={image}" for image in case.images)]
        stream = start([os.environ["MT9V"], *words.split(), *files])
        threading.Thread(target=relay, args=(inlet, stream, packets), daemon=True).start()
        wait_for(lambda: sdp.exists() or stream.poll() is not None, "the SDP file")

        ports = [free_port()]
        commands = {"ffmpeg": ffmpeg(sdp, ports[0], case)}
        if case.fields == 1:
            ports.append(free_port())
            commands["gstreamer"] = gstreamer(sdp, ports[1])
        players = {name: start(command, subprocess.PIPE) for name, command in commands.items()}
        counts = {name: pool.submit(exact_frames, it, name, case) for name, it in players.items()}
        sockets = Path("/proc/net/udp").read_text
        wait_for(lambda: all(f":{port:04X} " in sockets() for port in ports), "a player's socket")

        ends = []
        while packet := packets.get():
            for port in ports:
                inlet.sendto(packet, (LOOPBACK, port))
            if packet[1] & 0x80:
                ends.append(
                    struct.unpack_from(">I", packet, 4) + struct.unpack_from("<2H", packet, 26)
                )
            # What queued up while the players started must not reach them in one burst.
            time.sleep(2e-4 if packets.qsize() else 0)
        require(stream.returncode == 0, "stream failed")
        for name, count in counts.items():
            with suppress(TimeoutError):
                count.result(timeout=30)
            players[name].kill()
            require(count.result() == case.frames, f"{name}: {count.result()} frames are exact")

    times, faults, numbers = zip(*ends, strict=True)
    require(len(ends) == case.frames * case.fields and not any(faults), f"faults: {faults}")
    require(all(b == a + 1 for a, b in pairwise(numbers)), f"the board dropped some: {numbers}")
    return float(90_000 * (case.frames - 1) / (times[-case.fields] - times[0]))


CASES: dict[str, Callable[[Path], Case]] = {
    "stereo": stereo,
    "ten-bits": ten_bits,
    "interlaced": interlaced,
}


def main() -> None:
    for name in sys.argv[1:] or CASES:
        require(name in CASES, f"the cases are {', '.join(CASES)}")
        folder = fresh_folder("players", name)
        case = CASES[name](folder)
        rate = play(case, folder)
        print(f"{name}: {case.frames} exact frames in each player, at {rate:.2f} a second")
        require(rate >= 60 or name != "stereo", "that is under 60")


if __name__ == "__main__":
    main()
