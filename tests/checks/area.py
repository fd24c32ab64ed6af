"""Area and clock rate of each core, beside its peer and its target.

The table in docs/performance.md is the list of cores and the record of their figures.
"""

import argparse
import json
import re
import statistics
from dataclasses import dataclass
from pathlib import Path

from .tools import ROOT, export, fresh_folder, run, side_by_side, yosys

PAGE = ROOT / "docs" / "performance.md"
HEADER = "| Export | LUT | FF | Cells | RAM | MHz | Target | Peer |"
FIGURES = ["LUT", "FF", "Cells", "RAM", "MHz"]
RECORDED_WITH = "Yosys 0.23"
ALLOWED_GROWTH = 1.05
# The ct256 package cannot place a core with more port bits.
PADS = 206

Figures = dict[str, int]


@dataclass
class Row:
    line: str
    name: str
    recorded: Figures
    target: str
    peer: str

    @property
    def arguments(self) -> str:
        return self.name.split("`")[1]


def read_table() -> list[Row]:
    rows = []
    for line in PAGE.read_text().partition(HEADER)[2].partition("\n\n")[0].splitlines()[2:]:
        name, *figures, target, peer = (cell.strip() for cell in line.strip("|").split("|"))
        recorded = {key: int(text) for key, text in zip(FIGURES, figures, strict=True) if text}
        rows.append(Row(line, name, recorded, target, peer))
    return rows


def xilinx(verilog: Path, top: str, family: str = "xc6s") -> Figures:
    synthesis = f"synth_xilinx -family {family} -flatten -noiopad -top {top}"
    log = yosys(f"read_verilog {verilog.name}; {synthesis}", verilog.parent)
    cells = re.findall(r"^ +(\w+) +(\d+)$", log.rpartition("Number of cells")[2], re.MULTILINE)

    def count(kinds: str) -> int:
        return sum(int(number) for kind, number in cells if re.fullmatch(kinds, kind))

    # An inverter and a shift register take a LUT each, and a block of distributed RAM four.
    luts = count(r"LUT\d|INV|SRL\w+") + 4 * count(r"RAM\d+\w+")
    return {"LUT": luts, "FF": count(r"FD\w+")}


def ice40(verilog: Path, with_timing: bool, is_up5k: bool = False) -> Figures:
    folder, top = verilog.parent, verilog.stem
    # The UP5K has too few pins for a core's ports, so all but the clocks are cut off.
    cut = f"delete -port {top}/x:* {top}/*clock %d;" if is_up5k else ""
    synthesis = f"synth_ice40 -top {top}; {cut} write_json ice40.json"
    yosys(f"read_verilog {verilog.name}; {synthesis}", folder)
    chip = "--up5k --package sg48" if is_up5k else "--hx8k --package ct256"
    nextpnr = f"nextpnr-ice40 {chip} --freq 100 --json ice40.json".split()
    packed = run(*nextpnr, "--pack-only", cwd=folder)
    used = {kind: int(count) for kind, count in re.findall(r"(\w+): +(\d+)/", packed)}
    figures = {"Cells": used["ICESTORM_LC"], "RAM": used["ICESTORM_RAM"]}
    if with_timing and used["SB_IO"] <= PADS:
        rates = []
        for seed in "123":
            options = ["--timing-allow-fail", "--seed", seed, "--report", "timing.json"]
            run(*nextpnr, *options, "--log", f"seed{seed}.log", cwd=folder)
            clocks = json.loads((folder / "timing.json").read_text())["fmax"].values()
            rates.append(min(clock["achieved"] for clock in clocks))
        figures["MHz"] = int(statistics.median(rates))
    return figures


def measure(row: Row, with_timing: bool) -> Figures:
    folder = fresh_folder("area", re.sub(r"\W+", "-", row.name).strip("-"))
    verilog = export(row.arguments, folder)
    if row.name.endswith("for the 7 series"):
        return xilinx(verilog, verilog.stem, "xc7")
    figures = xilinx(verilog, verilog.stem)
    if row.name.endswith("with the eye trainer"):
        trainer = export(row.arguments.replace("lvds-rx", "eye-trainer"), folder)
        added = xilinx(trainer, trainer.stem)
        return {name: figures[name] + more for name, more in added.items()}
    return figures | ice40(verilog, with_timing, is_up5k=row.name.endswith("UP5K"))


def missed_targets(row: Row, figures: Figures) -> list[str]:
    by_unit = {name.lower(): figure for name, figure in figures.items()}
    return [
        f"misses {sign} {limit} {unit}"
        for sign, limit, unit in re.findall(r"([≤≥]) (\d+) (\w+)", row.target)
        if (figure := by_unit.get(unit.lower())) is not None
        and (figure > int(limit) if sign == "≤" else figure < int(limit))
    ]


def growth(row: Row, figures: Figures) -> list[str]:
    return [
        f"{name} grew from {row.recorded.get(name)} to {figure}"
        for name, figure in figures.items()
        if name != "MHz" and figure > row.recorded.get(name, 0) * ALLOWED_GROWTH
    ]


def main() -> int:
    parser = argparse.ArgumentParser(prog="tests/run area", description=__doc__)
    parser.add_argument("cores", nargs="*")
    parser.add_argument("--record", action="store_true", help="write the figures into the table")
    parser.add_argument("--growth", action="store_true", help="check the area against the table")
    options = parser.parse_args()
    if not run("yosys", "-V").startswith(RECORDED_WITH):
        print(f"The figures are those of {RECORDED_WITH}, and this is another version.")
        if options.growth:
            print("SKIPPED the check of growth")
            return 0

    rows = [row for row in read_table() if row.arguments.split()[0] in options.cores]
    rows = rows if options.cores else read_table()
    if not rows:
        parser.error(f"the table in {PAGE.name} has no such core")
    failed = False
    print(f"{'':42}" + "".join(f"{name:>6}" for name in FIGURES) + f"  {'Target':24}Peer")
    measured = side_by_side(lambda row: measure(row, with_timing=not options.growth), rows)
    for row, figures in zip(rows, measured, strict=True):
        cells = [str(figures.get(name, "")) for name in FIGURES]
        problems = growth(row, figures) if options.growth else missed_targets(row, figures)
        failed |= bool(problems)
        columns = "".join(f"{cell:>6}" for cell in cells)
        print(f"{row.name.replace('`', ''):42}{columns}  {row.target:24}{row.peer}".rstrip())
        for problem in problems:
            print(f"  FAILED: {problem}")
        if options.record:
            line = " | ".join(["", row.name, *cells, row.target, row.peer, ""])
            PAGE.write_text(PAGE.read_text().replace(row.line, line.strip()))
    return int(failed)


if __name__ == "__main__":
    raise SystemExit(main())
