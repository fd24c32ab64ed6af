"""Every path between two clocks goes through our synchroniser or our FIFO.

Usage: crossings TOP FILE.v...

The design is flattened to gates, with the vendors' primitives as black boxes. A flip-flop may take
a signal from another clock only if it is a synchroniser's `metastable`, takes it from one bit with
no logic to glitch, and feeds nothing but `stable`. Only the FIFO's memory may be written on one
clock and read on another. Pads belong to no clock, so the constraints answer for them.
"""

import json
import re
import sys
import tempfile
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .tools import ROOT, yosys

Cell = dict[str, Any]
Net = int | str
"""A bit's number, or a constant's value."""

ASYNCHRONOUS = "asynchronous"
"""An output that belongs to no clock, or an input that takes any."""
CLOCK = "clock"
FRONT_PANEL = "okHost.ti_clk"
"""FrontPanel's endpoints get their clock inside the `ok1` bus."""

# For each black box, the first pattern that fits a pin says which pin has its clock.
PRIMITIVES = {
    "EHXPLLL": {"CLK.*": CLOCK, ".*": ASYNCHRONOUS},
    "ECLKSYNCB": {"ECLK.": CLOCK, "STOP": ASYNCHRONOUS},
    "CLKDIVF": {"CLKI|CDIVX": CLOCK, ".*": ASYNCHRONOUS},
    "DELAY[FG]": {".*": ASYNCHRONOUS},
    "IDDRX1F": {"SCLK": CLOCK, "D": ASYNCHRONOUS, ".*": "SCLK"},
    "IDDRX2F": {".CLK": CLOCK, "D|RST": ASYNCHRONOUS, ".*": "SCLK"},
    "ODDRX1F": {"SCLK": CLOCK, ".*": "SCLK"},
    "PLL_BASE": {"CLK.*": CLOCK, ".*": ASYNCHRONOUS},
    "BUFPLL": {"PLLIN|GCLK|IOCLK|SERDESSTROBE": CLOCK, ".*": ASYNCHRONOUS},
    "IBUFDS": {".*": ASYNCHRONOUS},
    "IODELAY2": {".*CLK.?": CLOCK, ".*DATA.*": ASYNCHRONOUS, ".*": "CLK"},
    "ISERDES2": {"CLK.*|IOCE": CLOCK, "D|RST": ASYNCHRONOUS, ".*": "CLKDIV"},
    "ODDR2": {"C[01]": CLOCK, ".*": "C0"},
    "BUFIO2": {".*": CLOCK},
    "MMCME2_ADV": {"PS(EN|DONE|INCDEC)": "PSCLK", ".*CLK.*": CLOCK, ".*": ASYNCHRONOUS},
    "IDDR": {"C": CLOCK, "D": ASYNCHRONOUS, ".*": "C"},
    # Xilinx and Gowin each have a cell of this name.
    "ODDR": {"C|CLK": CLOCK, ".*": "C|CLK"},
    "rPLL": {"CLK.*": CLOCK, ".*": ASYNCHRONOUS},
    "DHCEN|CLKDIV": {".*CLK.*": CLOCK, ".*": ASYNCHRONOUS},
    "TLVDS_IBUF|IODELAY": {".*": ASYNCHRONOUS},
    "IDES8": {".CLK": CLOCK, "D|RESET": ASYNCHRONOUS, ".*": "PCLK"},
    "SB_PLL40_.*": {"REFERENCECLK|PACKAGEPIN|PLLOUT.*": CLOCK, ".*": ASYNCHRONOUS},
    "SB_IO": {".*_CLK": CLOCK, "PACKAGE_PIN": ASYNCHRONOUS, ".*": "OUTPUT_CLK"},
    "ok.*": {"ti_clk|ep_clk": CLOCK, ".*": FRONT_PANEL},
    "mig": {
        ".*clk0?": CLOCK,
        "c3_p0_cmd_.*": "c3_p0_cmd_clk",
        "c3_p0_wr_.*": "c3_p0_wr_clk",
        "c3_p0_rd_.*": "c3_p0_rd_clk",
        ".*": ASYNCHRONOUS,
    },
}
# Where a family's primitives are declared, by the name of its PLL. yosys 0.23 lacks most of Gowin's,
# so our own models stand in.
XILINX = ["+/xilinx/cells_sim.v", "+/xilinx/cells_xtra.v"]
LIBRARIES = {
    "EHXPLLL": ["+/ecp5/cells_bb.v"],
    "PLL_BASE": XILINX,
    "MMCME2_ADV": XILINX,
    "rPLL": [f'"{ROOT}/bsp/src/family/gowin/cells.v"'],
    "SB_PLL40": ["+/ice40/cells_sim.v"],
}
# Two outputs of a PLL that are in phase, so that the tools time the paths between them.
IN_PHASE = {("MMCME2_ADV", "CLKOUT1"): "CLKOUT2"}
BUFFERS = {"$_NOT_": "A", "$_BUF_": "A", "BUFG": "I"}
FIFO_MEMORY = re.compile(r"\\(.*)u_memory\.words")


@dataclass(frozen=True)
class Source:
    """Where a signal starts: a flip-flop, a memory, or a primitive's output."""

    name: str
    clock: Net
    is_fifo: bool = False


class Netlist:
    def __init__(self, module: dict[str, Any]) -> None:
        self.cells: list[Cell] = [cell for cell in module["cells"].values() if pins(cell)]
        self.names: dict[Net, list[str]] = defaultdict(list)
        for name, wire in module["netnames"].items():
            for index, net in enumerate(wire["bits"] if not wire["hide_name"] else []):
                self.names[net].append(f"{name}[{index}]")
        self.drivers = {
            net: (cell, pin) for cell in self.cells for pin, net in pins(cell, "output")
        }
        self.readers: dict[Net, list[Cell]] = defaultdict(list)
        for cell in self.cells:
            for _, net in pins(cell, "input"):
                self.readers[net].append(cell)
        self.cones: dict[Net, frozenset[Source]] = {}

    def name(self, net: Net) -> str:
        return min(self.names[net], key=len, default=str(net))

    def is_named(self, flip_flop: Cell, name: str) -> bool:
        names = self.names[flip_flop["connections"]["Q"][0]]
        return any(re.search(rf"(^|\.){name}\[", alias) for alias in names)

    def root(self, net: Net) -> Net:
        """The start of a clock. Its inverse is the same clock."""
        cell, output = self.drivers.get(net, ({"type": ""}, ""))
        pin = BUFFERS.get(cell["type"]) or IN_PHASE.get((cell["type"], output))
        return self.root(cell["connections"][pin][0]) if pin else net

    def clock_of(self, cell: Cell, pin: str) -> Net:
        """The clock that a pin of a flip-flop, memory port or primitive belongs to."""
        kind = cell["type"]
        if is_flip_flop(cell):
            role = CLOCK if pin == "C" else "C"
        elif kind.startswith("$memwr"):
            role = CLOCK if pin == "CLK" else "CLK"
        elif (roles := first_match(PRIMITIVES, kind)) is None:
            raise SystemExit(f"the clocks of {kind} are not known; add it to PRIMITIVES")
        else:
            role = first_match(roles, pin)
        if role == FRONT_PANEL:
            cell, role = next(cell for cell in self.cells if cell["type"] == "okHost"), "ti_clk"
        if role in (CLOCK, ASYNCHRONOUS):
            return role
        return self.root(next(net for name, net in pins(cell) if re.fullmatch(role, name)))

    def sources(self, net: Net) -> frozenset[Source]:
        if net not in self.cones:
            self.cones[net] = frozenset()
            if net in self.drivers:
                self.cones[net] = frozenset(self.trace(net, *self.drivers[net]))
        return self.cones[net]

    def trace(self, net: Net, cell: Cell, pin: str) -> Iterator[Source]:
        if not is_logic(cell):
            yield Source(self.name(net), self.clock_of(cell, pin))
            return
        for _, operand in pins(cell, "input"):
            yield from self.sources(operand)
        if cell["type"].startswith("$memrd"):
            yield from self.contents(cell["parameters"]["MEMID"])

    def contents(self, memory: str) -> Iterator[Source]:
        fifo = FIFO_MEMORY.fullmatch(memory)
        guard = f"{fifo[1]}u_write_pointer_sync.metastable[0]" if fifo else None
        is_fifo = any(guard in names for names in self.names.values())
        for cell in self.cells:
            if cell["type"].startswith("$memwr") and cell["parameters"]["MEMID"] == memory:
                yield Source(memory.lstrip("\\"), self.clock_of(cell, "DATA"), is_fifo)

    def objection(self, cell: Cell, sources: frozenset[Source]) -> str | None:
        """Why `cell` may not take a signal from another clock."""
        if not (is_flip_flop(cell) and self.is_named(cell, "metastable")):
            return "has no synchroniser"
        if len(sources) > 1:
            return "has logic before its synchroniser"
        for reader in self.readers[cell["connections"]["Q"][0]]:
            if not (is_flip_flop(reader) and self.is_named(reader, "stable")):
                return "is used after one flip-flop"
        return None

    def crossings(self) -> Iterator[tuple[str, str | None]]:
        """Each bit that crosses, and what is wrong with it."""
        for cell in (cell for cell in self.cells if not is_logic(cell)):
            for pin, net in pins(cell, "input"):
                clock = self.clock_of(cell, pin)
                sources = self.sources(net) if clock not in (CLOCK, ASYNCHRONOUS) else frozenset()
                foreign = sorted((s for s in sources if s.clock != clock), key=lambda s: s.name)
                for source in foreign:
                    output = cell["connections"].get("Q") if is_flip_flop(cell) else None
                    end = self.name(output[0]) if output else f"{cell['type']}.{pin}"
                    fault = None if source.is_fifo else self.objection(cell, sources)
                    yield f"{source.name} -> {end}", fault


def pins(cell: Cell, direction: str | None = None) -> list[tuple[str, Net]]:
    directions = cell.get("port_directions", {})
    return [
        (pin, net)
        for pin, nets in cell["connections"].items()
        if direction in (None, directions.get(pin))
        for net in nets
    ]


def first_match(table: dict[str, Any], word: str) -> Any:
    return next((value for pattern, value in table.items() if re.fullmatch(pattern, word)), None)


def is_flip_flop(cell: Cell) -> bool:
    return bool(re.match(r"\$_(S|AL)?DFF", cell["type"]))


def is_logic(cell: Cell) -> bool:
    kind: str = cell["type"]
    is_storage = is_flip_flop(cell) or kind.startswith("$memwr")
    return kind in BUFFERS or (kind.startswith("$") and not is_storage)


def crossings(top: str, files: Sequence[Path]) -> list[tuple[str, str | None]]:
    """Each bit that goes from one clock to another, with its fault or `None`."""
    text = "".join(file.read_text() for file in files)
    libraries = [name for pll, names in LIBRARIES.items() if pll in text for name in names]
    with tempfile.TemporaryDirectory() as scratch:
        steps = [f"read_verilog -lib {library}" for library in libraries]
        steps += [f'read_verilog "{file.resolve()}"' for file in files]
        # No pass may merge flip-flops, or move one into a memory.
        steps += [f"hierarchy -check -top {top}", "proc -norom", "flatten", "opt_expr", "opt_clean"]
        steps += ["simplemap", "opt_clean", "hierarchy -purge_lib", "write_json out.json"]
        yosys("; ".join(steps), Path(scratch))
        module = json.loads(Path(scratch, "out.json").read_text())["modules"][top]
    sys.setrecursionlimit(20_000)
    return list(Netlist(module).crossings())


def check(top: str, files: Sequence[Path]) -> int:
    """Fails on a bad crossing, and gives the number of good ones."""
    found = crossings(top, files)
    faults = [f"{path} {fault}" for path, fault in found if fault]
    if faults:
        raise SystemExit("\n".join([f"{top}: {len(faults)} unsafe clock crossings", *faults[:20]]))
    return len(found)


if __name__ == "__main__":
    if len(sys.argv) < 3:
        raise SystemExit(__doc__)
    count = check(sys.argv[1], [Path(name) for name in sys.argv[2:]])
    print(f"{count} bits cross between clocks, all through a synchroniser or the FIFO")
