"""The memory and speed of `--stdout` and `--mcap`.

`capture` takes stereo frames from a fake board. Its CPU time is counted, which includes reading the
port and checking each CRC, so the outputs alone are faster still.
"""

import os
import random
import subprocess
from pathlib import Path

from .fake_board import STEREO, Board, Frame
from .tools import fresh_folder

# The datasheet's default timing: rows of 846 clocks, 525 rows and 4 clocks, at 26.67 MHz.
SENSOR_RATE = 26.666e6 / (846 * 525 + 4)
LEAST_SPEED = 2
# The index of a recording's open chunk may fill up meanwhile.
MOST_GROWTH_KIB = 1024


def measure(arguments: list[str], frames: int) -> tuple[int, float]:
    """The command's peak memory in KiB, and its CPU seconds."""
    folder = fresh_folder("streams")
    # Python's own memory would count as that of a child that it forked.
    timer = ["/usr/bin/time", "--format", "%M %U %S", "--output", "cost"]
    command = [*timer, os.environ["MT9V"], *arguments, "--frames", str(frames)]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, cwd=folder, stdout=pipe, stderr=subprocess.DEVNULL) as child:
        while child.stdout and child.stdout.read(1 << 20):
            pass
    if child.returncode != 0:
        raise SystemExit(f"failed: {' '.join(command)}")
    memory, user, system = Path(folder, "cost").read_text().split()
    fresh_folder("streams")
    return int(memory), float(user) + float(system)


def capture(output: str, width: int, height: int, frames: int) -> tuple[int, float]:
    frame = Frame(width, height, random.Random(1).randbytes(2 * width * height))
    with Board(lambda _: frame, bits=16, link=STEREO) as board:
        return measure(board.command + output.split(), frames)


def main() -> None:
    failed = False
    outputs = ["--stdout", "--mcap run.mcap"]
    for output in outputs:
        rate = 600 / capture(output, 752, 480, 600)[1]
        print(f"{output}: {rate:.0f} pairs of 752x480 a CPU second, {rate / SENSOR_RATE:.1f} times")
        failed |= rate < LEAST_SPEED * SENSOR_RATE

    lengths = (600, 6000)
    peaks = {
        f"capture {output}": [capture(output, 94, 60, frames)[0] for frames in lengths]
        for output in [*outputs, "--mcap run.mcap --out out"]
    }
    options = "--link parallel --window 16x4 --vblank 4 --stdout --mcap run.mcap"
    sim = ["sim", *options.split()]
    measure(sim, 1)  # It may have to compile.
    peaks["sim --stdout --mcap run.mcap"] = [measure(sim, frames)[0] for frames in lengths]
    for name, (short, long) in peaks.items():
        print(f"{name}: {short} KiB at 600 frames, {long} KiB at 6,000")
        failed |= long - short > MOST_GROWTH_KIB
    if failed:
        raise SystemExit(f"under {LEAST_SPEED} times the sensors' rate, or the memory grows")


if __name__ == "__main__":
    main()
