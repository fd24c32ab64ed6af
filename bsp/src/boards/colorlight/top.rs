//! The Colorlight's top level.
//!
//! ```text
//! pads ─ front end ─ camera ─ Ethernet core ─ RGMII ─ eth
//! wires ───────────────┘
//! ```

use mt9v_hdl::ethernet::{Ethernet, EthernetOptions};
use mt9v_hdl::host::BoardBus;
use mt9v_hdl::time::StampOut;
use mt9v_hdl::video::{StatusOut, VideoOut};
use mt9v_hdl::{PlainBlock, Ports, with_defaults};
use mt9v_sensors::Setup;
use rust_hdl::prelude::*;

use super::network::Network;
use super::rgmii::{Rgmii, RgmiiPins};
use crate::boards::BoardTiming;
use crate::boards::ecp5::Clocking;
use crate::front_end::{
    FrontEnd, FrontEndOptions, Plan, Primitives, SensorPads, SystemPll, WireProbe,
};
use crate::host::Gateware;
use crate::hosted::{Controlled, WiredCamera};
use crate::pins::Wiring;
use crate::{BoardError, SensorWires, TimeWires};

/// The system clock.
pub(super) const CLOCK_HZ: u32 = 50_000_000;
/// The PHY's receive clock on a gigabit link.
pub(super) const PHY_HZ: u32 = 125_000_000;
const OSCILLATOR_HZ: u32 = 25_000_000;

/// All of the FPGA but its tristate buffers.
#[derive(PlainBlock, Ports)]
pub(super) struct Colorlight {
    /// The 25 MHz oscillator. With models for primitives, a bench ticks it at the system clock's rate.
    pub oscillator: Signal<In, Clock>,
    /// The sensor's clock and video.
    pub pads: SensorPads,
    /// Its other pins.
    pub wires: SensorWires,
    /// There is one if the board's options have a timing.
    pub time_wires: Vec<TimeWires>,
    /// The PHY's receive clock.
    pub eth_rx_clk: Signal<In, Clock>,
    /// Its other pins.
    pub eth: RgmiiPins,
    /// Low lights the LED: steadily on a gigabit link, and blinking on a slower one.
    pub led_n: Signal<Out, Bit>,
    /// A frame that starts now is sent.
    pub recording: Signal<Out, Bit>,
    system: SystemPll,
    shares_pll: Constant<Bit>,
    front: FrontEnd<4>,
    camera: WiredCamera<4>,
    ethernet: Box<Ethernet>,
    rgmii: Rgmii,
    mac_address: Constant<Bits<48>>,
    ip_address: Constant<Bits<32>>,
    fixed_ip: Constant<Bits<32>>,
    fixed_port: Constant<Bits<16>>,
    blinker: DFF<Bits<24>>,
    clock: Signal<Local, Clock>,
}

impl Colorlight {
    pub(super) fn new(
        setup: &Setup,
        options: &FrontEndOptions,
        network: &Network,
        primitives: Primitives,
        timing: Option<(&BoardTiming, &Wiring)>,
    ) -> Result<Self, BoardError> {
        let Clocking { system, shares_pll, front } =
            Clocking::new([OSCILLATOR_HZ, CLOCK_HZ], setup, options, primitives)?;
        let identity = Gateware::new(setup, front.plan()).identity();
        let mac = network.mac().iter().fold(0, |number, &byte| number << 8 | u64::from(byte));
        Ok(with_defaults!(Colorlight {
            time_wires: Vec::from_iter(timing.map(|_| TimeWires::default())),
            system,
            shares_pll,
            camera: WiredCamera::new(setup, front.plan(), CLOCK_HZ, timing)?,
            front,
            ethernet: Box::new(Ethernet::new(&identity, &EthernetOptions::new(CLOCK_HZ))?),
            rgmii: Rgmii::new(primitives),
            mac_address: Constant::new(mac.into()),
            ip_address: Constant::new(u32::from(network.ip).to_bits()),
            fixed_ip: Constant::new(network.fixed.map_or(0, |to| u32::from(*to.ip())).to_bits()),
            fixed_port: Constant::new(network.fixed.map_or(0, |to| to.port()).to_bits()),
        }))
    }

    /// The way in and the clocks that the front end chose.
    pub(super) fn plan(&self) -> &Plan {
        self.front.plan()
    }
}

impl Logic for Colorlight {
    #[hdl_gen]
    fn update(&mut self) {
        self.system.reference.next = self.oscillator.val();
        self.clock.next = self.system.clock.val();
        clock!(self, clock, front, camera, ethernet, blinker);
        self.front.reference.next = self.oscillator.val();
        if self.shares_pll.val() {
            self.front.reference.next = self.system.master_clock.val();
        }
        self.front.reset.next = self.system.reset.val();
        self.camera.reset.next = !self.front.ready.val();
        self.ethernet.reset.next = !self.front.ready.val();

        SensorPads::link(&mut self.pads, &mut self.front.pads);
        SensorWires::link(&mut self.wires, &mut self.camera.wires);
        for i in 0..self.time_wires.len() {
            TimeWires::link(&mut self.time_wires[i], &mut self.camera.time_wires[i]);
        }
        for i in 0..self.front.probe.len() {
            WireProbe::join(&mut self.front.probe[i], &mut self.camera.probe[i]);
        }
        self.camera.link_clock.next = self.front.link_clock.val();
        self.camera.frame_valid.next = self.front.frame_valid.val();
        self.camera.line_valid.next = self.front.line_valid.val();
        self.camera.dout.next = self.front.dout.val();
        self.camera.serial_data.next = self.front.serial_data.val();
        self.camera.serial_valid.next = self.front.serial_valid.val();
        self.camera.payload.next = self.front.payload.val();
        self.camera.payload_valid.next = self.front.payload_valid.val();
        self.camera.payload_locked.next = self.front.payload_locked.val();
        self.camera.eye.next = self.front.eye_width.val();
        self.front.link_locked.next = self.camera.link_locked.val();

        VideoOut::<16>::join(&mut self.camera.m_axis, &mut self.ethernet.s_axis);
        StatusOut::join(&mut self.camera.status, &mut self.ethernet.status);
        StampOut::join(&mut self.camera.stamp, &mut self.ethernet.stamp);
        self.camera.m_axis_tready.next = self.ethernet.s_axis_tready.val();
        self.camera.status_hold.next = self.ethernet.status_hold.val();
        self.ethernet.frame_count.next = self.camera.frame_count.val();
        self.ethernet.frame_timestamp.next = self.camera.frame_timestamp.val();
        Controlled::join(&mut self.camera.control, &mut self.ethernet.camera);
        self.camera.tells_camera.next = self.ethernet.tells_camera.val();
        BoardBus::join(&mut self.ethernet.bus, &mut self.camera.bus);

        self.ethernet.address.mac.next = self.mac_address.val();
        self.ethernet.address.ip.next = self.ip_address.val();
        self.ethernet.address.fixed_ip.next = self.fixed_ip.val();
        self.ethernet.address.fixed_port.next = self.fixed_port.val();
        self.ethernet.phy_clock.next = self.eth_rx_clk.val();
        self.rgmii.clock.next = self.eth_rx_clk.val();
        RgmiiPins::link(&mut self.eth, &mut self.rgmii.pins);
        self.ethernet.gmii.rxd.next = self.rgmii.rxd.val();
        self.ethernet.gmii.rx_dv.next = self.rgmii.rx_dv.val();
        self.ethernet.gmii.rx_er.next = self.rgmii.rx_er.val();
        self.rgmii.txd.next = self.ethernet.gmii.txd.val();
        self.rgmii.tx_en.next = self.ethernet.gmii.tx_en.val();

        self.recording.next = self.ethernet.streaming.val();
        self.blinker.d.next = self.blinker.q.val() + 1;
        self.led_n.next = !(self.ethernet.link_gigabit.val()
            | (self.ethernet.link_slow.val() & self.blinker.q.val().get_bit(23)));
    }
}
