"""The exported camera-axi between cocotbext-axi's AXI4-Lite master and its AXI4 memory."""

import itertools
import logging
import random
import struct

import cocotb
from bench import Registers, export, send_frame, simulate
from cocotb.triggers import ClockCycles, Timer
from cocotbext.axi import (
    AddressSpace,
    AxiLiteBus,
    AxiLiteMaster,
    AxiResp,
    AxiSlaveWrite,
    AxiWriteBus,
    MemoryRegion,
)

# A frame ends inside a word and inside a burst.
WIDTH, HEIGHT, BUFFER_BYTES, MEMORY_BYTES = 15, 7, 256, 0x3000
STATUS, BRING_UP, COMMAND, INTERRUPT_ENABLE = 0x04, 0x08, 0x10, 0x18
BUFFER_SIZE, GIVE, COUNTS, FRAME = 0x20, 0x24, 0x28, 0x40
NEXT_FRAME, START, STOP = 0x01, 0x10, 0x20


class Bench:
    def __init__(self, dut):
        self.dut, self.random = dut, random.Random(1)

    async def bring_up(self):
        dut, self.memory, space = self.dut, MemoryRegion(MEMORY_BYTES), AddressSpace()
        logging.getLogger(f"cocotb.{dut._name}").setLevel("ERROR")
        space.register_region(self.memory, 0)
        await ClockCycles(dut.clock, 8)
        Registers(dut)
        self.cpu = AxiLiteMaster(AxiLiteBus.from_prefix(dut, "s_axi"), dut.clock)
        self.bus = AxiSlaveWrite(AxiWriteBus.from_prefix(dut, "m_axi"), dut.clock, target=space)
        dut.reset.value = 0
        # No register may hold an unknown value, which would raise an error here.
        await self.cpu.read_dwords(0, 64)
        while await self.cpu.read_dword(BRING_UP) >> 16 == 1:
            await Timer(200, "us")
        assert await self.cpu.read_dword(BRING_UP) >> 12 == 0x20
        await ClockCycles(dut.pixclk, 100)

    def stall(self, share):
        writes, reads = [self.cpu.write_if, self.bus], self.cpu.read_if
        channels = [getattr(end, f"{name}_channel") for end in writes for name in ["aw", "w", "b"]]
        for channel in [*channels, reads.ar_channel, reads.r_channel]:
            channel.set_pause_generator(self.random.random() < share for _ in itertools.count())

    async def capture(self, address):
        """Sends a frame into a buffer there. Gives its status, and the bytes that were sent."""
        await self.cpu.write_dword(GIVE, address)
        rows = [[self.random.getrandbits(10) for _ in range(WIDTH)] for _ in range(HEIGHT)]
        assert not self.dut.irq.value
        await send_frame(self.dut, rows)
        while not self.dut.irq.value:
            await ClockCycles(self.dut.clock, 10)
        buffer, status, size = await self.cpu.read_dwords(FRAME, 3)
        await self.cpu.write_dword(COMMAND, NEXT_FRAME)
        assert (buffer, size) == (address, HEIGHT << 16 | WIDTH)
        return status, struct.pack(f"<{WIDTH * HEIGHT}H", *itertools.chain(*rows))


@cocotb.test(timeout_time=50, timeout_unit="ms")
async def frames_reach_their_buffers_under_random_stalls(dut):
    bench = Bench(dut)
    await bench.bring_up()
    cpu, memory = bench.cpu, bench.memory
    await cpu.write_dword(BUFFER_SIZE, BUFFER_BYTES)
    await cpu.write_dword(INTERRUPT_ENABLE, 1)
    await cpu.write_dword(COMMAND, START)

    # The memory itself refuses a burst that crosses 4 KiB, as these buffers do.
    for share, address in itertools.product([0.0, 0.5, 0.8], [0x0F40, 0x1FC0]):
        bench.stall(share)
        memory[:] = bytes(MEMORY_BYTES)
        status, sent = await bench.capture(address)
        assert status == 0 and memory[address : address + len(sent)] == sent
        assert not any(memory[:address] + memory[address + BUFFER_BYTES :])

    status, _ = await bench.capture(MEMORY_BYTES - 64)
    assert status == 1 << 17 and await cpu.read_dword(COUNTS) == 1 << 16
    assert (await cpu.write(BUFFER_SIZE, bytes(4))).resp == AxiResp.SLVERR, "it is busy"
    assert (await cpu.write(COMMAND, bytes([STOP]))).resp == AxiResp.SLVERR, "one byte"
    assert await cpu.read_dword(STATUS) & 1
    await cpu.write_dword(COMMAND, STOP)
    assert not await cpu.read_dword(STATUS) & 1


def test_camera_axi(tmp_path):
    options = ["--link", "parallel", "--window", f"{WIDTH}x{HEIGHT}"]
    core = export("camera-axi", tmp_path / "rtl", *options)
    simulate("axi", core, "frames_reach_their_buffers_under_random_stalls")
