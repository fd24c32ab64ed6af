"""The core for a LiteX SoC. Keep this file beside the Verilog.

    from mt9v_camera_axi import add_camera
    add_camera(soc, i_link_clock=pixclk, i_dout=pads.dout, ...)

Give every port other than `clock`, `reset`, `s_axi_*`, `m_axi_*` and `irq` as for Migen's
`Instance`. The `.md` file lists them. LiteX's headers then have CAMERA_BASE, to pass to the
driver's open function, and CAMERA_INTERRUPT.
"""

from pathlib import Path
from types import SimpleNamespace

from litex.soc.integration.soc import SoCRegion
from litex.soc.interconnect.axi import AXIInterface, AXILiteInterface
from migen import ClockSignal, Instance, Module, ResetSignal, Signal

MODULE = "mt9v_camera_axi"
CLOCK_HZ = 100_000_000

# Each channel's signals from the master, and from the slave.
REGISTERS = {
    "aw": ("addr valid", "ready"),
    "w": ("data strb valid", "ready"),
    "b": ("ready", "resp valid"),
    "ar": ("addr valid", "ready"),
    "r": ("ready", "data resp valid"),
}
MEMORY = {
    "aw": ("id addr len size burst lock cache prot valid", "ready"),
    "w": ("data strb last valid", "ready"),
    "b": ("ready", "id resp valid"),
}


def connections(bus, channels, prefixes):
    return {
        f"{prefix}{channel}{name}": getattr(getattr(bus, channel), name)
        for channel, sides in channels.items()
        for prefix, names in zip(prefixes, sides, strict=True)
        for name in names.split()
    }


class Camera(Module):
    """On the clock domain `sys`. `registers` is a slave, and `memory` a master."""

    def __init__(self, platform, **pins):
        self.registers = AXILiteInterface(data_width=32, address_width=32)
        self.memory = AXIInterface(data_width=32, address_width=32, id_width=1)
        # LiteX looks for an interrupt here. The core has its own enable bits.
        self.ev = SimpleNamespace(irq=Signal())
        ports = connections(self.registers, REGISTERS, ["i_s_axi_", "o_s_axi_"])
        ports |= connections(self.memory, MEMORY, ["o_m_axi_", "i_m_axi_"])
        for channel in "aw", "ar":
            ports[f"i_s_axi_{channel}addr"] = getattr(self.registers, channel).addr[:8]
            ports[f"i_s_axi_{channel}prot"] = Signal(3)
        ports |= {"i_clock": ClockSignal(), "i_reset": ResetSignal(), "o_irq": self.ev.irq}
        self.specials += Instance(MODULE, **ports, **pins)
        platform.add_source(str(Path(__file__).resolve().with_name(f"{MODULE}.v")))


def add_camera(soc, name="camera", origin=None, **pins):
    """Puts a camera on the SoC's buses, and gives it."""
    if round(soc.sys_clk_freq) != CLOCK_HZ:
        raise ValueError(
            f"{MODULE} was made for {CLOCK_HZ} Hz: export it with --clock {soc.sys_clk_freq:.0f}Hz"
        )
    camera = Camera(soc.platform, **pins)
    soc.add_module(name=name, module=camera)
    soc.bus.add_slave(name, camera.registers, SoCRegion(origin=origin, size=256, cached=False))
    getattr(soc, "dma_bus", soc.bus).add_master(name, camera.memory)
    if soc.irq.enabled:
        soc.irq.add(name, use_loc_if_exists=True)
    return camera
