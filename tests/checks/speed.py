"""How fast `mt9v sim` is, as ratios in one run. A benchmark: it fails only if it cannot measure.

The design is the timed MT9V034 camera on lvds10 with whole frames. The bare C++ loop replays the wires
that `sim` recorded into the same Verilog, edge for edge, and must count the same pixels.
"""

import os
import random
import statistics
import subprocess
import time
from array import array
from dataclasses import dataclass
from pathlib import Path

from .tools import export, fresh_folder, run

HERE = Path(__file__).parent
WIDTH, HEIGHT = 752, 480
MASTER_HZ = 26_666_667
FRAMES = 6
ROUNDS = 9
PINS = {"scl": 1 << 12, "sda": 1 << 13, "led_out": 1 << 14}


@dataclass
class Cost:
    cpu: float
    wall: float
    megabytes: float


def cost(folder: Path, *command: str | Path, tries: int = 3) -> Cost:
    """The cheapest of some runs."""

    def once() -> Cost:
        start = time.perf_counter()
        process = subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        if status != 0:
            raise SystemExit(f"{command[0]} failed in {folder}")
        cpu, wall = usage.ru_utime + usage.ru_stime, time.perf_counter() - start
        return Cost(cpu, wall, usage.ru_maxrss / 1024)

    return min((once() for _ in range(tries)), key=lambda cost: cost.cpu)


def sim(folder: Path, arguments: str, tries: int = 3) -> Cost:
    words = f"sim --image image.pgm {arguments}".split()
    return cost(folder, os.environ["MT9V"], *words, tries=tries)


def race(folder: Path, clocks: int) -> float:
    """The CPU time of `sim` over the bare loop's.

    A shared machine's pace changes by the minute, so the two take turns and the median counts.
    """
    return statistics.median(
        sim(folder, f"--engine verilator --frames {FRAMES}", tries=1).cpu
        / cost(folder, "obj_dir/bare", str(clocks), tries=1).cpu
        for _ in range(ROUNDS)
    )


def write_image(path: Path) -> None:
    """A ramp with about as much noise as a photograph has."""
    noise = random.Random(0)
    pixels = bytes((x + y) // 6 + noise.randrange(16) for y in range(HEIGHT) for x in range(WIDTH))
    path.write_bytes(f"P5 {WIDTH} {HEIGHT} 255\n".encode() + pixels)


def pin_levels(vcd: Path) -> list[int]:
    """SCL, SDA and LED_OUT at each master clock."""
    masks: dict[str, int] = {}
    levels: list[int] = []
    level = 0
    with vcd.open() as lines:
        for line in lines:
            words = line.split()
            if line.startswith("$var") and words[4] in PINS:
                masks[words[3]] = PINS[words[4]]
            elif line.startswith("#"):
                levels += [level] * (round(int(line[1:]) * MASTER_HZ / 1e9) - len(levels))
            elif mask := masks.get(line[1:].strip()):
                level = level | mask if line[0] == "1" else level & ~mask
    return levels


def write_stimulus(folder: Path) -> int:
    """A word a master clock: the packet and the other pins. Gives their number."""
    sim(folder, f"--engine verilator --frames {FRAMES} --vcd pins.vcd --wire wire.bits", tries=1)
    wire = (folder / "wire.bits").read_bytes()
    words = array("H")
    for start in range(0, len(wire) - 2, 3):
        two = int.from_bytes(wire[start : start + 3], "little")
        words.extend((two & 0xFFF, two >> 12))
    for clock, level in enumerate(pin_levels(folder / "pins.vcd")[: len(words)]):
        words[clock] |= level
    (folder / "stimulus.bin").write_bytes(words.tobytes())
    return len(words)


def main() -> None:
    folder = fresh_folder("speed")
    write_image(folder / "image.pgm")
    verilog = export(f"timed-camera --chunk 6 --clock {MASTER_HZ}", folder / "export")
    flags = "--cc --exe --build -O3 --x-assign fast --x-initial fast -MAKEFLAGS OPT_FAST=-O2"
    run("verilator", *flags.split(), verilog, HERE / "speed.cpp", "-o", "bare", cwd=folder)

    # Python is still small here, and a child's peak memory is never less than its parent's.
    sim(folder, "--engine verilator", tries=1)
    one = sim(folder, "--engine verilator")
    six = sim(folder, f"--engine verilator --frames {FRAMES}")
    sixty = sim(folder, "--engine verilator --frames 60", tries=1)
    rust = sim(folder, "--engine rust", tries=1)

    clocks = write_stimulus(folder)
    pixels = run("obj_dir/bare", str(clocks), cwd=folder).strip()
    if pixels != str(FRAMES * WIDTH * HEIGHT):
        raise SystemExit(f"the bare loop counts other pixels: {pixels}")

    print(f"sim on Verilator, against a bare C++ loop  {race(folder, clocks):7.2f} times the time")
    print(f"sim on Verilator, against the rust engine  {rust.cpu / one.cpu:7.0f} times the speed")
    print(f"first frame with a cached build            {one.wall:7.2f} s ({one.cpu:.2f} s of CPU)")
    print(f"peak memory, 6 and 60 frames               {six.megabytes:7.1f} MB", end="")
    print(f" and {sixty.megabytes:.1f} MB")


if __name__ == "__main__":
    main()
