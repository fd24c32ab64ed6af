"""A LiteX SoC with a PicoRV32, RAM and a camera on the parallel link. Its argument is its clock."""

import sys
from pathlib import Path

from litex.build.generic_platform import Pins
from litex.build.io import CRG
from litex.build.sim import SimPlatform
from litex.soc.integration.soc_core import SoCCore
from mt9v_camera_axi import add_camera

INPUTS = {"i2c_scl": 1, "i2c_sda": 1, "sensor_sense": 2, "link_clock": 1, "dout": 10}
INPUTS |= {"frame_valid": 1, "line_valid": 1, "not_ready": 1, "eye_trained": 1, "eye_width": 8}
INPUTS |= {"led_out": 1, "event_in": 1}

widths = {"sys_clk": 1, **INPUTS}
platform = SimPlatform("SIM", [(name, 0, Pins(bits)) for name, bits in widths.items()])
soc = SoCCore(
    platform,
    int(float(sys.argv[1])),
    cpu_type="picorv32",
    integrated_rom_size=0x1000,
    integrated_main_ram_size=0x1000,
    with_uart=False,
)
soc.crg = CRG(platform.request("sys_clk"))
add_camera(soc, **{f"i_{name}": platform.request(name) for name in INPUTS})
soc.finalize()
platform.get_verilog(soc, name="soc").write("soc.v")
assert soc.bus.regions["camera"].size == 256 and "CAMERA_INTERRUPT" in soc.constants
Path("sources").write_text(" ".join(source[0] for source in platform.sources))
