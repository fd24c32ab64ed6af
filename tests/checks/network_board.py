"""A board on loopback, written from docs/network-protocol.md, with a stereo pair of MT9V034.

It can do what a simulation cannot: run at a real board's pace, or behind a bad network.
"""

import random
import socket
import struct
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Self

from .fake_board import ALLOW, DISCARD, DONE, LOCKED, MAGIC, MT9V034, STARTED, STEREO

STEREO_GRAY = 0x1001
Address = tuple[str, int]


def side(number: int, slave: int, row: int, width: int) -> bytes:
    """A row of one sensor's picture in frame `number`."""
    return random.Random(f"{number} {slave} {row}").randbytes(width)


class Board:
    """Runs inside a `with`. `network` turns each datagram, in or out, into those that arrive."""

    def __init__(self, width: int, height: int, rate: float) -> None:
        self.width, self.height, self.rate = width, height, rate
        self.megabits, self.reaches_video = 1000, True
        self.network: Callable[[bytes], list[bytes]] = lambda datagram: [datagram]
        self.socket = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        self.socket.bind(("127.0.0.1", 0))
        self.port = f"127.0.0.1:{self.socket.getsockname()[1]}"
        self.key, self.tag, self.flags = b"open", 0, DONE | LOCKED
        self.video: Address | None = None
        self.frames = self.sent = self.dropped = self.limit = self.packets = 0
        self.is_running = True
        self.thread = threading.Thread(target=self.run)

    def __enter__(self) -> Self:
        self.thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.is_running = False
        self.thread.join()
        self.socket.close()

    def run(self) -> None:
        due = time.monotonic()
        while self.is_running:
            self.serve(due)
            can_send = self.megabits == 1000 and self.reaches_video
            if self.video and can_send and self.sent != self.limit:
                self.send_frame(self.video, due)
                self.sent = self.sent + 1 & 0xFFFF
            else:
                self.dropped += 1
            self.frames += 1
            due += 1 / self.rate

    def serve(self, until: float) -> None:
        """Takes commands until then, and those that wait even if that time has passed."""
        with suppress(TimeoutError, BlockingIOError):
            while True:
                self.socket.settimeout(max(0, until - time.monotonic()))
                datagram, host = self.socket.recvfrom(99)
                for command in self.network(datagram):
                    self.send(self.reply(command), host)

    def send(self, datagram: bytes, to: Address) -> None:
        for arriving in self.network(datagram):
            self.socket.sendto(arriving, to)

    def reply(self, command: bytes) -> bytes:
        operation, tag, first, _, ip, port = struct.unpack("<2x2B2H4x4s2s", command)
        key = command[8:12]
        if key != self.key:
            return b"MT9V\x01K" + key + self.key + bytes(4)
        self.key = random.randbytes(4)
        if any(port):
            self.video = (socket.inet_ntoa(ip), int.from_bytes(port))
            assert self.video[0] == "127.0.0.1"
        if tag != self.tag and operation in (DISCARD, ALLOW):
            self.flags |= STARTED
            self.limit = first if operation == ALLOW else self.sent
        self.tag = tag
        status = [*MAGIC, 0x5301, STEREO_GRAY, STEREO << 8 | MT9V034, 0, 0, tag << 8 | self.flags]
        status += [0, 0x1324, 0, 0, 0, self.sent, self.sent, self.dropped & 0xFFFF]
        words = struct.pack("<18H64x", self.megabits, self.reaches_video, *status)
        return b"MT9V\x01A" + key + self.key + words

    def timestamp(self) -> int:
        return 1 + round(self.frames * 90_000 / self.rate)

    def packet(self, row: int, offset: int, luma: bytes, is_last: bool) -> bytes:
        high, low = divmod(self.packets % 2**32, 2**16)
        self.packets += 1
        kind = 0x90E0 if is_last else 0x8060
        header = struct.pack(">2H2I", kind, low, self.timestamp(), 1)
        if is_last:
            sequence, dropped = self.sent + 1 & 0xFFFF, self.dropped & 0xFFFF
            header += struct.pack(">2H2B", 0x1000, 10, 1, 36)
            header += struct.pack(
                "<6H", 0x4601, STEREO_GRAY, self.width, self.height, 0, self.frames
            )
            header += struct.pack(
                "<I2H18x", round(self.frames * 1e6 / self.rate), sequence, dropped
            )
        samples = bytearray([128] * 2 * len(luma))
        samples[1::2] = luma
        return header + struct.pack(">4H", high, len(samples), row, offset) + samples

    def frame(self, number: int) -> list[bytes]:
        places = [
            (row, slave, start)
            for row in range(self.height)
            for slave in (0, 1)
            for start in range(0, self.width, 512)
        ]
        return [
            self.packet(
                row,
                slave * self.width + start,
                side(number, slave, row, self.width)[start : start + 512],
                is_last=(row, slave, start) == places[-1],
            )
            for row, slave, start in places
        ]

    def send_frame(self, to: Address, _start: float) -> None:
        for packet in self.frame(self.sent):
            self.send(packet, to)
