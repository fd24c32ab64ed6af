"""The exported camera between a parallel sensor and cocotbext-axi's stream sink."""

import itertools
import random

import cocotb
import pytest
from bench import Registers, export, run_program, send_frame, simulate
from cocotb.triggers import ClockCycles, RisingEdge
from cocotbext.axi import AxiStreamBus, AxiStreamSink

WIDTH, HEIGHT, FIFO_DEPTH = 16, 6, 64
IN_TIME = {"timeout_time": 50, "timeout_unit": "ms"}


class Bench:
    def __init__(self, dut):
        self.dut, self.random, self.statuses = dut, random.Random(1), []

    async def bring_up(self):
        dut, sensor = self.dut, Registers(self.dut)
        error, step = await run_program(dut)
        assert error == 0, f"at step {step}"
        assert (sensor[0x04], sensor[0x03]) == (WIDTH, HEIGHT)
        bus = AxiStreamBus.from_prefix(dut, "m_axis")
        self.sink = AxiStreamSink(bus, dut.clock, byte_size=16)
        self.sink.log.setLevel("WARNING")
        cocotb.start_soon(self.watch())
        await ClockCycles(dut.pixclk, 100)

    async def watch(self):
        """Collects the statuses, and checks that a beat which is offered stays until taken."""
        dut, waiting = self.dut, None
        beat = [dut.m_axis_tvalid, dut.m_axis_tdata, dut.m_axis_tuser, dut.m_axis_tlast]
        while True:
            await RisingEdge(dut.clock)
            offered = [int(signal.value) for signal in beat]
            assert waiting in (None, offered)
            waiting = offered if dut.m_axis_tvalid.value and not dut.m_axis_tready.value else None
            if dut.status_valid.value:
                status = [dut.status_width, dut.status_height, dut.status_faults]
                self.statuses.append(tuple(int(signal.value) for signal in status))

    async def send_frame(self):
        rows = [[self.random.getrandbits(10) for _ in range(WIDTH)] for _ in range(HEIGHT)]
        await send_frame(self.dut, rows)
        return rows

    def received(self):
        """The sink cuts the stream at `tlast`, so each of its frames is a row."""
        rows = [self.sink.recv_nowait(compact=False) for _ in range(self.sink.count())]
        starts = [n for n, user in enumerate(u for row in rows for u in row.tuser) if user]
        return [row.tdata for row in rows], starts


@cocotb.test(**IN_TIME)
async def frames_pass_whole_under_random_back_pressure(dut):
    bench = Bench(dut)
    await bench.bring_up()
    for share in [0.0, 0.3, 0.7]:
        bench.sink.set_pause_generator(bench.random.random() < share for _ in itertools.count())
        sent = await bench.send_frame() + await bench.send_frame()
        await ClockCycles(dut.clock, 200)
        assert bench.received() == (sent, [0, WIDTH * HEIGHT])
    assert bench.statuses == [(WIDTH, HEIGHT, 0)] * 6


@cocotb.test(**IN_TIME)
async def an_overflow_marks_its_frame_and_the_next_is_whole(dut):
    bench = Bench(dut)
    await bench.bring_up()
    bench.sink.pause = True
    await bench.send_frame()
    bench.sink.pause = False
    await ClockCycles(dut.clock, 200)
    bench.sink.clear()
    sent = await bench.send_frame()
    assert bench.received() == (sent, [0])
    (_, _, faults), clean = bench.statuses
    assert faults != 0 and clean == (WIDTH, HEIGHT, 0)


@pytest.mark.parametrize(
    "test",
    [
        "frames_pass_whole_under_random_back_pressure",
        "an_overflow_marks_its_frame_and_the_next_is_whole",
    ],
)
def test_the_camera(tmp_path, test):
    options = ["--link", "parallel", "--window", f"{WIDTH}x{HEIGHT}", "--depth", str(FIFO_DEPTH)]
    simulate("camera", export("camera", tmp_path / "rtl", "--sensor", "mt9v034", *options), test)
