"""Plays each core's tests on its iCE40 netlist, and in Icarus from unknown state."""

import shutil
import sys
from pathlib import Path

from .recordings import Player, Recording, recordings_of
from .tools import fresh_folder, module_of, run, side_by_side, yosys

CORES = [
    "parallel-rx",
    "lvds-rx",
    "stereo-splitter",
    "i2c-sequencer",
    "bt656-parser",
    "i2c-master",
    "bt656-sync",
    "async-fifo",
    "video-fifo",
    "pixel-packer",
    "trigger",
    "timekeeper",
    "wire-recorder",
    "camera",
]

# Icarus is slow, so it plays the start of a few runs.
UNKNOWN_RUNS = 3
UNKNOWN_RECORDS = 12_000

# No reset reaches the recorder's link side, where this flip-flop asks for a flush. Either value is
# harmless, since a flush clears it, but an X stays.
POWERED_UP = {"mt9v_wire_recorder": ["u_fifo.u_flush.wanted"]}

UNKNOWN_BENCH = """
module bench;
    reg [{bits}:0] record;
    reg was_reset = 0, is_checked = 0;
    integer file, count = 0, checked = 0;
    reg [1023:0] path;
{declarations}
    {top} dut({connections});

    initial begin
        if ($value$plusargs("run=%s", path)) file = $fopen(path, "rb");
        while (count < {records} && $fread(record, file) != 0) begin
{inputs}
            #1;
            if ({resets}) was_reset = 1;
            else if (was_reset) is_checked = 1;
            if (is_checked) begin
{checks}
                checked = checked + 1;
            end
            count = count + 1;
        end
        $display("checked %0d", checked);
    end
endmodule
"""


def netlist_difference(top: str, recording: Recording, folder: Path) -> str | None:
    shutil.copy(recording.verilog, folder)
    yosys(f"read_verilog design.v; synth_ice40 -top {top}; write_verilog netlist.v", folder)
    cells = Path(str(shutil.which("yosys"))).resolve().parents[1] / "share/yosys/ice40/cells_sim.v"
    sources: list[str | Path] = ["-DNO_ICE40_DEFAULT_ASSIGNMENTS", cells, "netlist.v"]
    return Player(folder, top, recording.ports, *sources).difference(recording.runs)


def unknown_bench(top: str, recording: Recording) -> str:
    """A bench that wants every output as recorded, with no X, from the end of the first reset."""
    declarations, inputs, checks = [], [], []
    # $fread puts a record's first byte at the top.
    above = 8 * recording.record_size
    for port in recording.ports:
        places = range(above - 8 * port.size, above, 8)
        value = "{" + ", ".join(f"record[{place} +: 8]" for place in places) + "}"
        above = places.start
        declarations.append(
            f"{'reg' if port.is_input else 'wire'} [{port.bits - 1}:0] {port.name};"
        )
        if port.is_input:
            inputs.append(f"{port.name} = {value};")
        else:
            complaint = f'"{port.name} is %b at record %0d", {port.name}, count'
            checks.append(f"if ({port.name} !== {value}) begin $display({complaint}); $finish; end")
    declarations += [f"initial dut.{name} = 0;" for name in POWERED_UP.get(top, [])]
    resets = [port.name for port in recording.ports if port.name.endswith("reset")]
    return UNKNOWN_BENCH.format(
        top=top,
        bits=8 * recording.record_size - 1,
        records=UNKNOWN_RECORDS,
        declarations="\n".join(declarations),
        connections=", ".join(f".{port.name}({port.name})" for port in recording.ports),
        inputs="\n".join(inputs),
        resets=" | ".join(resets),
        checks="\n".join(checks),
    )


def unknown_difference(top: str, recording: Recording, folder: Path) -> str | None:
    (folder / "bench.v").write_text(unknown_bench(top, recording))
    options = ["-g2005", "-DMT9V_NO_POWER_UP_VALUES", "-o", "bench"]
    run("iverilog", *options, "bench.v", recording.verilog, cwd=folder)
    for path in recording.runs[:UNKNOWN_RUNS]:
        shutil.copy(path, folder / "test.run")
        verdict = run("vvp", "-n", "bench", "+run=test.run", cwd=folder).splitlines()[0]
        if not verdict.startswith("checked") or verdict == "checked 0":
            return f"{verdict} of {path.stem}"
    return None


def check(core: str) -> tuple[bool, str]:
    top, recording, folder = module_of(core), recordings_of(core)[0], fresh_folder("replay", core)
    records = sum(path.stat().st_size for path in recording.runs) // recording.record_size
    netlist = netlist_difference(top, recording, folder)
    unknown = unknown_difference(top, recording, folder)
    return not (netlist or unknown), (
        f"{core:16} netlist: {f'FAILED, {netlist}' if netlist else f'{records} steps alike'};"
        f" from unknown state: {f'FAILED, {unknown}' if unknown else 'no X'}"
    )


def main() -> int:
    failed = False
    for passed, line in side_by_side(check, sys.argv[1:] or CORES):
        print(line, flush=True)
        failed |= not passed
    return int(failed)


if __name__ == "__main__":
    raise SystemExit(main())
