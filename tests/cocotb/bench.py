"""What the benches share: exporting a core, running Icarus, and a sensor's registers."""

import os
import subprocess
from pathlib import Path
from typing import Any

from cocotb.triggers import ClockCycles, FallingEdge
from cocotb_tools.check_results import get_results
from cocotb_tools.runner import get_runner
from cocotbext.i2c import I2cMemory

HERE = Path(__file__).resolve().parent


def export(core: str, folder: Path, *options: str | Path) -> Path:
    """Gives the Verilog file. The benches' clock is slow, because Icarus is."""
    command = [os.environ.get("MT9V", "mt9v"), "export", core, "--clock", "10MHz"]
    subprocess.run([*command, *options, "--out", folder], check=True)
    return folder / f"mt9v_{core.replace('-', '_')}.v"


def simulate(name: str, core: Path, test: str, **parameters: str) -> None:
    """Runs one cocotb test of test_NAME.py on NAME_bench.v, in the core's folder."""
    top, runner = f"{name}_bench", get_runner("icarus")
    runner.build(
        sources=[HERE / f"{top}.v", core],
        hdl_toplevel=top,
        parameters={key: f'"{value}"' for key, value in parameters.items()},
        build_dir=core.parent / "icarus",
        timescale=("1ns", "1ns"),
    )
    results = runner.test(f"test_{name}", top, test_filter=rf"\.{test}$", test_dir=core.parent)
    assert get_results(results) == (1, 0), "one test must run, and none fail"


async def run_program(dut: Any) -> tuple[int, int]:
    """Resets the core and waits for its program to end. Gives the error and the step."""
    dut.reset.value = 1
    await ClockCycles(dut.clock, 8)
    dut.reset.value = 0
    await FallingEdge(dut.program_busy)
    await FallingEdge(dut.clock)
    return int(dut.program_error.value), int(dut.program_step.value)


async def send_frame(dut: Any, rows: list[list[int]]) -> None:
    """Plays a sensor on the parallel bus."""

    async def drive(frame_valid: int, line_valid: int, pixels: list[int]) -> None:
        for pixel in pixels:
            await FallingEdge(dut.pixclk)
            dut.frame_valid.value, dut.line_valid.value = frame_valid, line_valid
            dut.dout.value = pixel

    for row in rows:
        await drive(1, 0, [0] * 24)
        await drive(1, 1, row)
    await drive(1, 0, [0] * 4)
    await drive(0, 0, [0] * 150)


def slave_pins(dut: Any) -> dict[str, Any]:
    return {"sda": dut.sda, "sda_o": dut.slave_sda, "scl": dut.scl, "scl_o": dut.slave_scl}


class Registers(I2cMemory):
    """cocotbext-i2c's memory as an MT9V034 at 0x90: each register is two of its bytes."""

    def __init__(self, dut: Any, chip_version: int = 0x1324) -> None:
        super().__init__(**slave_pins(dut), addr=0x90 >> 1, size=512)
        self.log.setLevel("WARNING")
        self.expects_register = False
        self[0x00] = chip_version

    def handle_start(self) -> None:
        self.addr_ptr, self.expects_register = -1, True

    async def handle_write(self, data: int) -> None:
        if self.expects_register:
            self.ptr, self.expects_register = 2 * data, False
        else:
            await super().handle_write(data)

    def __getitem__(self, register: int) -> int:
        return int.from_bytes(self.read_mem(2 * register, 2), "big")

    def __setitem__(self, register: int, value: int) -> None:
        self.write_mem(2 * register, value.to_bytes(2, "big"))
