"""Checks the exports that have an FPGA family's pins inside.

Usage: families [--few] [WORD...]

| Part | Does |
|---|---|
| design | Lints a camera with our models of the cells, and checks its clock crossings |
| netlist | Synthesizes a camera for a Xilinx family, against yosys's list of the cells' ports |
| bench | Simulates a front end on those models, from a pair with jitter to its bits |
| camera | Simulates a camera and the sensor model, and compares the first frame with the image |
| bitstream | Builds examples/bitstream with the open tools, and checks that each clock was timed |

`--few` takes the quick cases. Words choose the cases that have them all, such as `bench xc7`.
"""

import json
import random
import re
import sys
from collections.abc import Callable
from pathlib import Path

from . import crossings
from .tools import ROOT, export, fresh_folder, require, run, side_by_side, yosys

REFERENCE_MHZ = {"ecp5": 25, "xc6s": 50, "xc7": 125, "gowin": 27, "ice40": 12}
SERIAL_FAMILIES = ["ecp5", "xc6s", "xc7", "gowin"]
MT9V012 = "--sensor mt9v012 --link lvds10"
BUSES = ["--link parallel", "--link bt656", "--link stereo --input deserializer"]
PAIRS = ["--link lvds10", "--link stereo", MT9V012, "--link lvds10 --input forwarded"]
STEREO_FORWARDED = "--link stereo --input forwarded"
HERE = Path(__file__).parent

Values = dict[str, float]


def exported(core: str, family: str, options: str, folder: Path) -> list[Path]:
    """The models of the cells, and the module."""
    target = f"--family {family} --reference {REFERENCE_MHZ[family]}MHz"
    return [folder / f"mt9v_{family}_cells.v", export(f"{core} {target} {options}", folder)]


def design(family: str, options: str, folder: Path) -> str:
    cells, module = exported("camera", family, options, folder)
    lint = ["--lint-only", "--timing", "-Wall", "-Wno-DECLFILENAME", "--top-module", module.stem]
    run("verilator", *lint, cells, module)
    count = crossings.check(module.stem, [module])
    require(count, "no crossing was found, though every camera has two clocks")
    return f"lint clean, {count} safe crossings"


def netlist(family: str, options: str, folder: Path) -> str:
    _, module = exported("camera", family, options, folder)
    synthesis = f"synth_xilinx -family {family} -flatten -noclkbuf -top {module.stem}"
    log = yosys(f"read_verilog {module.name}; {synthesis}; check -assert; stat", folder)
    cells = dict(
        re.findall(r"^ +(\S+) +(\d+)$", log.rpartition("Number of cells")[2], re.MULTILINE)
    )
    require(not any(re.match(r"\$|LD.E", kind) for kind in cells), f"a latch or unmapped: {cells}")
    return ", ".join(f"{cells[kind]} {kind}" for kind in cells if re.match("PLL|MMCM|ID|IS", kind))


def bench_options(family: str, front_end: Path) -> tuple[list[str], Values]:
    """The macros and parameters that fit the bench to a front end, by what its sheet says."""
    sheet = front_end.with_suffix(".md").read_text()
    megabits = float(re.findall(r"at ([\d.]+) Mbit/s", sheet)[0])
    sysclk_mhz = float(re.findall(r"`sysclk` \| ([\d.]+) MHz", sheet)[0])
    ports = {"TRAINED": "eye_width", "FORWARDED": "shift_clock_p", "BOTH_SIDES": "serial_n"}
    multiply = round(megabits / sysclk_mhz)
    return [f"-D{macro}" for macro, port in ports.items() if f"| `{port}` |" in sheet], {
        "REFERENCE_NS": 1000 / REFERENCE_MHZ[family],
        "MULTIPLY": multiply,
        "PACKET": max(multiply, 12),
        "CHUNK": int(re.findall(r"`serial_data` \| out \| (\d)", sheet)[0]),
        "BIT_PS": round(1e6 / megabits),
    }


def simulate(simulator: str, sources: list[str | Path], values: Values, folder: Path) -> str:
    """Runs the module `bench` with these values of its parameters."""
    if simulator == "icarus":
        given = [f"-Pbench.{name}={value}" for name, value in values.items()]
        run("iverilog", "-g2005", "-s", "bench", "-o", "bench.vvp", *given, *sources, cwd=folder)
        return run("vvp", "-n", "bench.vvp", cwd=folder)
    given = [f"-G{name}={value}" for name, value in values.items()]
    run("verilator", "--binary", "-Wno-lint", "--top-module", "bench", *given, *sources, cwd=folder)
    return run(folder / "obj_dir/Vbench", cwd=folder)


def bench(family: str, options: str, folder: Path) -> str:
    options, simulator = options.rsplit(" in ", 1)
    cells, front_end = exported("front-end", family, options, folder)
    macros, values = bench_options(family, front_end)
    said = simulate(
        simulator, [*macros, cells, front_end, HERE / "front_end_bench.v"], values, folder
    )
    require("carried" in said, f"the bench in {folder} says: {said}")
    return said.splitlines()[0]


def camera(family: str, options: str, folder: Path) -> str:
    image = random.Random(1).randbytes(64 * 4)
    (folder / "image.pgm").write_bytes(b"P5 64 4 255 " + image)
    options += f" --clock 25MHz --exposure 2 --image {folder}/image.pgm"
    files = exported("camera sensor-model", family, options, folder)
    is_bus = "parallel" in options
    macros = ["-DBUS"] if is_bus else []
    sources: list[str | Path] = [*macros, *files, "mt9v_sensor_model.v", HERE / "camera_bench.v"]
    said = simulate("verilator", sources, {"REFERENCE_NS": 1000 / REFERENCE_MHZ[family]}, folder)
    # A serial link keeps the values below 4 for its framing.
    wanted = [max(value << 2 | value >> 6, 0 if is_bus else 4) for value in image]
    require(list(map(int, re.findall(r"pixel (\d+)", said))) == wanted, f"wrong pixels in {folder}")
    return "the image, bit for bit"


def bitstream(family: str, options: str, folder: Path) -> str:
    example = ROOT / "examples/bitstream"
    run("make", "-C", example, family, f"OUT={folder}", *options.split())
    [bits] = [file for kind in ("bit", "fs", "bin") for file in folder.glob(f"top.{kind}")]
    timed = json.loads((folder / "timing.json").read_text())["fmax"].values()
    figures = []
    # nextpnr times a clock that it knows nothing of at 12 MHz, and is content.
    sheet = (folder / "mt9v_camera.md").read_text()
    for name, mhz in re.findall(r"`(clock|link_clock)` \| ([\d.]+) MHz", sheet):
        rates = [it["achieved"] for it in timed if abs(it["constraint"] / float(mhz) - 1) < 0.01]
        require(rates and min(rates) >= float(mhz), f"{name} in {folder} is not timed at {mhz} MHz")
        figures.append(f"{name} {min(rates):.0f} of {mhz} MHz")
    return f"{bits.name}; {', '.join(figures)}"


Case = tuple[Callable[[str, str, Path], str], str, str]

FEW: list[Case] = [
    *[(design, family, STEREO_FORWARDED) for family in SERIAL_FAMILIES],
    (design, "ice40", "--link parallel"),
    *[(bench, family, "--link stereo in icarus") for family in SERIAL_FAMILIES],
]
EVERY: list[Case] = [
    *[(design, family, options) for family in REFERENCE_MHZ for options in BUSES],
    *[(design, family, options) for family in SERIAL_FAMILIES for options in PAIRS],
    *[(netlist, it, options) for it in ("xc6s", "xc7") for options in (PAIRS[0], STEREO_FORWARDED)],
    *[
        (bench, family, f"{options} in verilator")
        for family in SERIAL_FAMILIES
        for options in (PAIRS[0], MT9V012, STEREO_FORWARDED)
    ],
    (camera, "ice40", "--link parallel"),
    (camera, "xc7", "--link lvds10 --input forwarded"),
    *[
        (bitstream, family, options)
        for family in ("ecp5", "gowin")
        for options in ("LINK=stereo", "INPUT=forwarded")
    ],
    (bitstream, "ice40", ""),
]


def title(case: Case) -> str:
    part, family, options = case
    return f"{part.__name__:10}{family:6}{options:48}"


def check(case: Case) -> str:
    part, family, options = case
    folder = fresh_folder("families", re.sub(r"\W+", "-", title(case)).strip("-"))
    return title(case) + part(family, options, folder)


def main() -> None:
    words = [word for word in sys.argv[1:] if word != "--few"]
    cases = FEW if "--few" in sys.argv else FEW + EVERY
    cases = [case for case in cases if all(word in title(case) for word in words)]
    require(cases, f"no case has the words {words}")
    for line in side_by_side(check, cases):
        print(line, flush=True)


if __name__ == "__main__":
    main()
