"""The exported sensor model under cocotbext-i2c's master. The figures are the MT9V034 sheet's."""

import cocotb
from bench import export, simulate
from cocotb.triggers import ClockCycles, FallingEdge, RisingEdge
from cocotb.utils import get_sim_time
from cocotbext.i2c import I2cMaster

ADDRESS, CLOCK_NS, SHORTEST_ROW = 0x90 >> 1, 38, 704
IMAGE = [[(37 * x + 101 * y) % 256 for x in range(8)] for y in range(4)]


async def write(bus, register, *values):
    words = b"".join(value.to_bytes(2, "big") for value in values)
    await bus.write(ADDRESS, bytes([register]) + words)
    await bus.send_stop()


async def read(bus, register):
    await bus.write(ADDRESS, bytes([register]))
    word = await bus.read(ADDRESS, 2)
    await bus.send_stop()
    return int.from_bytes(word, "big")


async def frame(dut):
    rows = []
    await RisingEdge(dut.frame_valid)
    was_in_row = False
    while dut.frame_valid.value:
        await RisingEdge(dut.pixclk)
        if dut.line_valid.value:
            if not was_in_row:
                rows.append([])
            rows[-1].append(int(dut.dout.value))
        was_in_row = bool(dut.line_valid.value)
    return rows


@cocotb.test(timeout_time=20, timeout_unit="ms")
async def a_snapshot_has_its_window_and_exposure(dut):
    await ClockCycles(dut.sysclk, 20)
    bus = I2cMaster(sda=dut.sda, sda_o=dut.master_sda, scl=dut.scl, scl_o=dut.scl, speed=800e3)
    bus.log.setLevel("WARNING")
    assert [await read(bus, 0x00), await read(bus, 0x04)] == [0x1324, 752]
    # Column and row start, height, width, both blankings and the mode, in one burst.
    await write(bus, 0x01, 1 + 2, 4 + 1, 3, 5, 94, 4, 0x0398)
    for register, value in [(0xAF, 0), (0x0B, 2), (0xD5, 100), (0x0C, 1)]:
        await write(bus, register, value)
    assert await read(bus, 0x04) == 5

    dut.exposure.value = 1
    await RisingEdge(dut.led_out)
    start = get_sim_time("ns")
    await FallingEdge(dut.led_out)
    assert get_sim_time("ns") - start == (2 * SHORTEST_ROW + 100) * CLOCK_NS
    assert await frame(dut) == [[v << 2 | v >> 6 for v in row[2:7]] for row in IMAGE[1:]]


def test_the_sensor_model(tmp_path):
    image = tmp_path / "image.pgm"
    image.write_bytes(b"P5 8 4 255\n" + b"".join(bytes(row) for row in IMAGE))
    model = export("sensor-model", tmp_path / "rtl", "--link", "parallel", "--image", image)
    simulate("sensor_model", model, "a_snapshot_has_its_window_and_exposure")
