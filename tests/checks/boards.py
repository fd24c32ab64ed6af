"""Checks what `mt9v build` writes, without the vendors' tools.

Usage: boards [--few]

Every board's design gets the crossing check. The XEM6010's is also synthesized for Spartan-6, and
held against its constraints. `--few` takes one serial and one parallel camera, and not all.
"""

import csv
import json
import os
import re
import sys
from collections import Counter
from pathlib import Path
from typing import Any

from . import crossings, planted
from .tools import ROOT, fresh_folder, module_of, require, run, side_by_side, yosys

FEW = [
    ("xem6010", "--link lvds10"),
    ("xem6010", "--link parallel"),
    ("ulx3s", "--link stereo"),
    ("colorlight-i5", "--link lvds10"),
]
CAMERAS = [
    "--link parallel",
    "--link lvds8",
    "--link lvds10",
    "--link stereo",
    "--link bt656 --sensor mt9v138",
    "--link lvds10 --sensor mt9v012",
    "--link stereo --input deserializer",
    "--link lvds10 --input forwarded",
    "--link stereo --self-test",
    "--link parallel --sensor mt9v012 --self-test",
]

# What an LX45 has (DS160). Half of it is left for FrontPanel and the memory controller, which are
# black boxes here.
LX45 = {"LUT": 27_288, "FF": 54_576, "RAMB16": 116, "BUFG": 16, "PLL": 4}
CELLS = {
    r"LUT\d|INV|SRLC?\d+E": ("LUT", 1.0),
    r"RAM\d+(M|X1.)": ("LUT", 4.0),
    r"FD.E(_1)?": ("FF", 1.0),
    r"RAMB16.*": ("RAMB16", 1.0),
    r"RAMB8.*": ("RAMB16", 0.5),
    r"BUFG": ("BUFG", 1.0),
    r"PLL_BASE": ("PLL", 1.0),
}
PLACE = re.compile(r'NET "(\S+)" LOC = "(\w+)" \| IOSTANDARD = (\w+)')


def synthesize(folder: Path) -> dict[str, Any]:
    script = "read_verilog mt9v_xem6010.v opal_kelly.v black_boxes.v; "
    script += "synth_xilinx -family xc6s -flatten -noclkbuf -top mt9v_xem6010; "
    yosys(script + "check -assert; hierarchy -purge_lib; write_json netlist.json", folder)
    netlist = json.loads((folder / "netlist.json").read_text())
    module: dict[str, Any] = netlist["modules"]["mt9v_xem6010"]
    return module


def check_area(module: dict[str, Any]) -> str:
    used = dict.fromkeys(LX45, 0.0)
    for cell in module["cells"].values():
        require(not re.match(r"\$|LD.E", cell["type"]), f"{cell['type']} is a latch or unmapped")
        if cost := crossings.first_match(CELLS, cell["type"]):
            used[cost[0]] += cost[1]
    for kind, count in used.items():
        require(count <= LX45[kind] / 2, f"{count} {kind} is more than half of an LX45")
    return ", ".join(f"{count:g} {kind}" for kind, count in used.items())


def check_pins(module: dict[str, Any], ucf: str) -> None:
    places = PLACE.findall(ucf)
    ports = [
        f"{name}<{bit}>" if len(port["bits"]) > 1 else name
        for name, port in module["ports"].items()
        for bit in range(len(port["bits"]))
    ]
    nets = [net for net, _, _ in places]
    require(sorted(nets) == sorted(ports), f"ports and pins differ: {set(nets) ^ set(ports)}")
    doubled = [ball for ball, uses in Counter(ball for _, ball, _ in places).items() if uses > 1]
    require(not doubled, f"balls used twice: {doubled}")
    # A leading star names a net inside the memory controller.
    for net in re.findall(
        r'(?:NET|BEFORE|AFTER) "([^*"][^"]*)"', re.sub(r"TNM_NET = \S+", "", ucf)
    ):
        require(net.replace("<*>", "<0>") in ports, f"the constraints name {net}, which is no port")

    rows = (ROOT / "constraints/xem6010/connector.csv").read_text().splitlines()
    connector = csv.DictReader(row for row in rows if not row.startswith("#"))
    pairs = [[row["ball"], row["pair"]] for row in connector if row["side"] == "p"]
    lvds = [ball for _, ball, standard in places if standard.startswith("LVDS")]
    wanted = {"serial_p", "shift_clock_p"} & set(ports)
    found = [lvds[at : at + 2] for at in range(0, len(lvds), 2)]
    require(sum(it in pairs for it in found) == len(found) == len(wanted), f"no true pairs: {lvds}")


def check_timing(module: dict[str, Any], ucf: str) -> None:
    groups = dict(re.findall(r'NET "(\S+)" TNM_NET = "(\w+)"', ucf))
    for clock in {"hi_sig_in<0>", "sys_clk"} | {"pixclk", "rclk", "shift_clock_p"} & set(
        module["ports"]
    ):
        require(f'PERIOD "{groups.get(clock)}"' in ucf, f"the clock {clock} has no period")
    require('INST "*metastable*"' in ucf and "DATAPATHONLY" in ucf, "no bound on the crossings")
    require(any("metastable" in name for name in module["netnames"]), "that bound meets nothing")
    rams = [name for name, cell in module["cells"].items() if cell["type"].startswith("RAMB")]
    require('INST "*u_memory/Mram_words*" WRITE_MODE' in ucf, "the FIFO's write mode is not set")
    require(any("u_memory.words" in name for name in rams), "that write mode meets nothing")


def check_camera(camera: tuple[str, str]) -> str:
    board, options = camera
    top = module_of(board)
    folder = fresh_folder("boards", board + re.sub(r"\W+", "-", options))
    command = ["build", "--board", board, *options.split(), "--sources-only", "--out"]
    run(os.environ["MT9V"], *command, folder)
    count = crossings.check(top, sorted(folder.glob("*.v")))
    require(count, "no crossing was found, though every camera has two clocks")
    line = f"{board:13} {options:36} {count} safe crossings"
    if board == "xem6010":
        module, ucf = synthesize(folder), (folder / "mt9v_xem6010.ucf").read_text()
        check_pins(module, ucf)
        check_timing(module, ucf)
        line += f"; pins match; {check_area(module)}"
    elif "stereo" in options:
        planted.check_in_design(top, folder / f"{top}.v")
        line += "; a planted one is caught"
    return line


def boards() -> list[str]:
    """The values of `--board`, which is the first option that lists some."""
    listed = re.findall(r"possible\s+values:([^]]+)", run(os.environ["MT9V"], "build", "-h"))
    return [name.strip() for name in listed[0].split(",")]


def main() -> None:
    planted.check_small_designs()
    print("The crossing check catches each planted fault.")
    every = [(board, options) for board in boards() for options in CAMERAS]
    for line in side_by_side(check_camera, FEW if "--few" in sys.argv else every):
        print(line, flush=True)


if __name__ == "__main__":
    main()
