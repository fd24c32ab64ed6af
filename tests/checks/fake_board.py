"""A board on a pseudo-terminal, written from docs/host-protocol.md, version 1.

It sends what it is told to, as fast as the host asks, so it can do what a simulation cannot: every
pixel format in a moment, thousands of frames, or vanishing.
"""

import os
import struct
import threading
import time
import tty
import zlib
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Self

MAGIC = [0x544D, 0x5639]
STARTED, BUSY, DONE, LOCKED = 1, 2, 4, 8
DISCARD, ALLOW, READ = 1, 2, 3
MT9V034, PARALLEL, STEREO = 4, 1, 4
INTERLACED = 0x80


@dataclass
class Frame:
    width: int
    height: int
    payload: bytes
    faults: int = 0
    field: int = 0


def with_crc(data: bytes) -> bytes:
    return data + struct.pack("<I", zlib.crc32(data))


def message(words: list[int]) -> bytes:
    return with_crc(struct.pack("<16H", *(word & 0xFFFF for word in MAGIC + words)))


class Board:
    """`frames` gives frame number n, or `None` to unplug the board. Frame n starts at n + 1 ms."""

    def __init__(
        self,
        frames: Callable[[int], Frame | None],
        code: int = 1,
        bits: int = 8,
        link: int = PARALLEL,
    ) -> None:
        self.frames, self.format, self.link = frames, code | bits << 8, link
        self.flags = DONE | LOCKED
        self.registers: dict[int, int] = {}
        self.silent_until = 0.0
        self.sent = self.wanted = self.value = 0
        self.line, self.port_end = os.openpty()
        tty.setraw(self.port_end)
        self.command = ["capture", "--board", "ulx3s", "--port", os.ttyname(self.port_end)]
        self.thread = threading.Thread(target=self.serve, daemon=True)

    def __enter__(self) -> Self:
        self.thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        os.close(self.port_end)

    def serve(self) -> None:
        with suppress(OSError), open(self.line, "rb") as heard:
            while len(command := heard.read(12)) == 12:
                answer = self.answer(*struct.unpack("<2xBBHH4x", command))
                if answer is None:
                    return
                rest = memoryview(answer)
                while rest:
                    rest = rest[os.write(self.line, rest) :]

    def answer(self, operation: int, tag: int, first: int, second: int) -> bytes | None:
        if operation == DISCARD:
            self.flags |= STARTED
        elif operation == ALLOW:
            self.wanted = second
        elif operation == READ:
            self.value = self.registers.get(first, 0)
        sent = b""
        if self.wanted != self.sent & 0xFFFF and time.monotonic() >= self.silent_until:
            if (frame := self.frames(self.sent)) is None:
                return None
            self.sent += 1
            sent = self.header(frame) + with_crc(frame.payload)
        identity = [0x5301, self.format, MT9V034 | self.link << 8, 0, 0]
        state = [self.flags | tag << 8, 7, 0x1324, 0, 0, self.value, self.sent, self.sent, 0]
        return message(identity + state) + sent

    def header(self, frame: Frame) -> bytes:
        def halves(value: int) -> list[int]:
            return [value, value >> 16]

        size = [frame.width, frame.height | frame.field << 15]
        counts = [self.sent, *halves(1000 * self.sent), self.sent, 0]
        lengths = halves(frame.width * frame.height) + halves(len(frame.payload) // 2)
        return message([0x4601, self.format, *size, frame.faults, *counts, *lengths])
