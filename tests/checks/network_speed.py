"""`capture` on one core, from a board on loopback that sends twice a stereo pair's 60 frames a second."""

import os
import re
import resource
import socket
import struct
import subprocess
import time

import numpy as np

from .network_board import Address, Board
from .tools import require

WIDTH, HEIGHT, RATE, FRAMES = 752, 480, 120, 1200
# Python cannot send 230,400 packets a second one by one, so Linux cuts them out of larger sends.
UDP_SEGMENT = 103
BURST = 30


class FastBoard(Board):
    """Sends one picture again and again, evenly over each frame's time."""

    def __init__(self) -> None:
        super().__init__(WIDTH, HEIGHT, RATE)
        packets = self.frame(0)
        self.count, self.last_luma = len(packets), packets[-1][65::2]
        # A send's packets are all of one size, so the rows' long and short pieces go apart.
        self.pieces = [
            np.array([np.frombuffer(packet, np.uint8) for packet in packets[first:-1:2]])
            for first in (0, 1)
        ]
        self.late = 0.0

    def send_frame(self, to: Address, start: float) -> None:
        self.late = max(self.late, time.monotonic() - start)
        for first, pieces in enumerate(self.pieces):
            numbers = (self.packets + first + 2 * np.arange(len(pieces))).astype(">u4")
            pieces[:, [12, 13, 2, 3]] = numbers.view(np.uint8).reshape(-1, 4)
            pieces[:, 4:8] = list(self.timestamp().to_bytes(4))
        for first in range(0, 2 * HEIGHT, BURST):
            self.serve(start + first / (2 * HEIGHT * RATE) * 0.9)
            for pieces in self.pieces:
                size = [(socket.SOL_UDP, UDP_SEGMENT, struct.pack("H", pieces.shape[1]))]
                self.socket.sendmsg([pieces[first : first + BURST].tobytes()], size, 0, to)
        self.packets += self.count - 1
        self.send(self.packet(HEIGHT - 1, WIDTH + 512, self.last_luma, is_last=True), to)


def main() -> None:
    cores = sorted(os.sched_getaffinity(0))
    require(len(cores) > 1, "the board needs a core of its own")
    os.sched_setaffinity(0, cores[1:])
    with FastBoard() as board:
        words = f"capture --board colorlight-i5 --port {board.port} --frames {FRAMES} --stdout"
        command = ["taskset", "-c", str(cores[0]), os.environ["MT9V"], *words.split()]
        began = time.monotonic()
        done = subprocess.run(
            command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True, check=False
        )
        seconds = time.monotonic() - began

    require(done.returncode == 0, done.stderr)
    [lost] = re.findall(r"^lost +(.*)", done.stderr, re.MULTILINE)
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    share = (usage.ru_utime + usage.ru_stime) * RATE / FRAMES
    print(
        f"{FRAMES} frames in {seconds:.2f} s, with the board {board.late * 1e3:.0f} ms late at most"
    )
    print(f"capture needs {share:.2f} of its core for {RATE} frames a second; lost: {lost}")
    require(re.findall(r"\d+", lost) == ["0", "0"], "frames were lost")
    require(seconds < 1.05 * FRAMES / RATE, "the board fell behind, so this run shows nothing")


if __name__ == "__main__":
    main()
