"""The exported Ethernet core at the Colorlight's RGMII pins: cocotbext-eth, tshark and Linux."""

import fcntl
import os
import random
import re
import socket
import struct
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import cocotb
import pytest
from bench import HERE, simulate
from cocotb.triggers import ClockCycles, FallingEdge, RisingEdge, Timer
from cocotbext.eth import GmiiFrame, RgmiiSink, RgmiiSource
from scapy.layers.inet import ICMP, IP, UDP
from scapy.layers.l2 import ARP, Ether
from scapy.utils import wrpcap

BOARD_MAC, BOARD_IP, BOARD_PORT = "02:4d:c0:00:02:09", "192.0.2.9", 19796
HOST_MAC, HOST_IP, VIDEO_PORT = "02:00:00:00:00:01", "192.0.2.1", 5004
TO_BOARD = Ether(src=HOST_MAC, dst=BOARD_MAC) / IP(src=HOST_IP, dst=BOARD_IP)
WIDTH, HEIGHT = 514, 2
DISCARD, ALLOW = 1, 2
IN_TIME = {"timeout_time": 500, "timeout_unit": "us"}


class Bench:
    def __init__(self, dut):
        self.dut, self.key, self.left_the_pins = dut, bytes(4), []
        self.source = RgmiiSource(dut.rxd, dut.rx_ctl, dut.rx_clk, mii_select=dut.is_slow)
        self.sink = RgmiiSink(dut.txd, dut.tx_ctl, dut.tx_clk, dut.reset, mii_select=dut.is_slow)
        for end in self.source, self.sink:
            end.log.setLevel("WARNING")

    async def start(self, megabits=1000):
        self.dut.half_period.value = {1000: 4, 100: 20}[megabits]
        self.dut.is_slow.value = megabits < 1000
        await ClockCycles(self.dut.clock, 16)
        self.dut.reset.value = 0
        await Timer(1 if megabits == 1000 else 14, "us")

    def send(self, packet):
        self.source.send_nowait(GmiiFrame.from_payload(bytes(packet)))

    async def receive(self):
        frame = await self.sink.recv()
        assert frame.check_fcs() and frame.error is None
        assert frame.get_preamble() == bytes(7 * [0x55] + [0xD5])
        self.left_the_pins.append(bytes(frame.get_payload(strip_fcs=False)))
        return Ether(bytes(frame.get_payload()))

    async def arp_and_ping(self):
        question = ARP(hwsrc=HOST_MAC, psrc=HOST_IP, pdst=BOARD_IP)
        self.send(Ether(src=HOST_MAC, dst="ff:ff:ff:ff:ff:ff") / question)
        answer = await self.receive()
        assert (answer.dst, answer.op, answer.hwsrc) == (HOST_MAC, 2, BOARD_MAC)

        # Only the last of these pings is whole.
        pings = [bytes(TO_BOARD / ICMP(id=1, seq=seq) / b"an odd length") for seq in range(3)]
        frames = [GmiiFrame.from_payload(ping) for ping in pings]
        frames[0].data[-1] ^= 1
        frames[1].error = [place == 30 for place in range(len(frames[1].data))]
        for frame in frames:
            self.source.send_nowait(frame)
        echo = (await self.receive())[ICMP]
        assert (echo.type, echo.seq, echo.load) == (0, 2, b"an odd length")

    async def command(self, operation, first=0):
        """Gives the reply's data. The operation serves as the tag too."""
        video = socket.inet_aton(HOST_IP) + struct.pack(">H", VIDEO_PORT)
        data = b"MT" + struct.pack("<2B2H", operation, operation, first, 0) + self.key + video
        self.send(TO_BOARD / UDP(sport=50000, dport=BOARD_PORT) / data)
        reply = (await self.receive()).load
        self.key = reply[10:14]
        return reply

    async def show(self, rows):
        dut = self.dut
        for row in rows:
            for column, pixel in enumerate(row):
                await FallingEdge(dut.clock)
                dut.s_axis_tdata.value, dut.s_axis_tlast.value = pixel, column == WIDTH - 1
                dut.s_axis_tvalid.value = 1
                while not dut.s_axis_tready.value:
                    await FallingEdge(dut.clock)
        await FallingEdge(dut.clock)
        dut.s_axis_tvalid.value, dut.status_valid.value = 0, 1
        await FallingEdge(dut.clock)
        dut.status_valid.value = 0


@cocotb.test(**IN_TIME)
async def every_kind_of_packet_crosses_a_gigabit_link(dut):
    bench = Bench(dut)
    await bench.start()
    await bench.arp_and_ping()
    assert [(await bench.command(DISCARD))[5:6] for _ in range(2)] == [b"K", b"A"]
    question = await bench.receive()
    assert (question.op, question.pdst) == (1, HOST_IP)
    answer = ARP(op=2, hwsrc=HOST_MAC, psrc=HOST_IP, hwdst=BOARD_MAC, pdst=BOARD_IP)
    bench.send(Ether(src=HOST_MAC, dst=BOARD_MAC) / answer)
    await bench.command(ALLOW, 1)
    assert dut.streaming.value

    generator = random.Random(1)
    rows = [[generator.getrandbits(16) for _ in range(WIDTH)] for _ in range(HEIGHT)]
    cocotb.start_soon(bench.show(rows))
    packets = [(await bench.receive()).load for _ in range(4 * HEIGHT)]
    samples = b"".join(packet[20:] for packet in packets[:-1]) + packets[-1][64:]
    luma = bytes(pixel >> side & 255 for row in rows for side in (0, 8) for pixel in row)
    assert (samples[1::2], set(samples[::2])) == (luma, {128})
    wrpcap("pins.pcap", bench.left_the_pins, linktype=1)


@cocotb.test(**IN_TIME)
async def a_link_of_100_megabits_is_reported(dut):
    bench = Bench(dut)
    await bench.start(100)
    await bench.arp_and_ping()
    await bench.command(DISCARD)
    assert (await bench.command(DISCARD))[14:16] == struct.pack("<H", 100)


def ip(words):
    return subprocess.run(["ip", *words.split()], check=True, capture_output=True, text=True).stdout


def open_tap():
    assert not ip("route"), "this test runs only in a network namespace of its own"
    tap = os.open("/dev/net/tun", os.O_RDWR | os.O_NONBLOCK)
    set_interface, plain_tap = 0x400454CA, 0x1002
    fcntl.ioctl(tap, set_interface, struct.pack("16sH", b"board", plain_tap))
    ip(f"address add {HOST_IP}/24 dev board")
    ip("link set board up")
    return tap


def start_ping(size):
    """It is patient, since the simulation is slow."""
    return subprocess.Popen(["ping", "-n", "-c1", "-w120", "-i10", f"-s{size}", BOARD_IP])


@cocotb.test()
async def linux_s_ping_is_answered_through_a_tap(dut):
    bench, tap = Bench(dut), open_tap()
    await bench.start()
    for size in 56, 1472:
        ping = start_ping(size)
        while ping.poll() is None:
            with suppress(BlockingIOError):
                bench.send(os.read(tap, 2048))
            await RisingEdge(dut.clock)
            if not bench.sink.empty():
                os.write(tap, bytes(await bench.receive()))
        assert ping.returncode == 0
    assert BOARD_MAC in ip("neighbour")


@pytest.fixture
def core(tmp_path):
    """The core's Verilog, followed by the board's modules that have to do with RGMII."""
    for command in "export ethernet --clock 50MHz", "build --board colorlight-i5 --sources-only":
        words = [os.environ.get("MT9V", "mt9v"), *command.split(), "--link", "stereo"]
        subprocess.run([*words, "--out", tmp_path], check=True)
    board = (tmp_path / "mt9v_colorlight_i5.v").read_text()
    modules = re.findall(
        r"(?ms)^module \w+__(?:rgmii|registers|clock_output)\w* .*?^endmodule\n", board
    )
    joined = tmp_path / "joined.v"
    joined.write_text((tmp_path / "mt9v_ethernet.v").read_text() + "".join(modules))
    return joined


def tshark(capture: Path, condition: str) -> int:
    """Counts the packets that meet a condition, with every checksum checked."""
    settings = [
        "eth.fcs:Always",
        "eth.check_fcs:TRUE",
        "ip.check_checksum:TRUE",
        "udp.check_checksum:TRUE",
    ]
    options = [word for setting in settings for word in ("-o", setting)]
    command = [
        "tshark",
        "-n",
        "-r",
        capture,
        *options,
        "-d",
        f"udp.port=={VIDEO_PORT},rtp",
        "-Y",
        condition,
    ]
    return len(subprocess.run(command, check=True, capture_output=True).stdout.splitlines())


def test_a_gigabit_link_carries_nothing_that_tshark_objects_to(core):
    simulate("ethernet", core, "every_kind_of_packet_crosses_a_gigabit_link")
    capture = core.with_name("pins.pcap")
    objection = "(_ws.malformed || _ws.expert.severity >= warning)"
    checked = "eth.fcs.status == 1 && (arp || ip.checksum.status == 1) && (!icmp || icmp.checksum.status == 1)"
    assert tshark(capture, f"{checked} && !{objection}") == 6 + 4 * HEIGHT
    assert (
        tshark(capture, "rtp.marker == 1 && rtp.ext.rfc5285.id == 1 && rtp.ext.rfc5285.len == 36")
        == 1
    )

    capture.write_bytes(capture.read_bytes()[:-1] + bytes([capture.read_bytes()[-1] ^ 1]))
    assert tshark(capture, objection) == 1, "it would have seen a wrong bit"


def test_a_slow_link(core):
    simulate("ethernet", core, "a_link_of_100_megabits_is_reported")


def test_linux_s_own_arp_and_ping(core):
    namespace = ["unshare", "--map-root-user", "--net"]
    trial = subprocess.run(
        [*namespace, "ip", "tuntap", "add", "mode", "tap"],
        check=False,
        capture_output=True,
        text=True,
    )
    if trial.returncode != 0:
        pytest.skip(f"no right to make a network namespace with a tap: {trial.stderr.strip()}")
    test = "linux_s_ping_is_answered_through_a_tap"
    program = f"import bench, sys; bench.simulate('ethernet', bench.Path(sys.argv[1]), '{test}')"
    environment = {**os.environ, "PYTHONPATH": str(HERE)}
    subprocess.run([*namespace, sys.executable, "-c", program, core], check=True, env=environment)
