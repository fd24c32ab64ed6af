//! Finds each frame's exposure and gain.
//!
//! ```text
//! user's writes ── mirror ──┬── gain tracker ───────────── gain
//! LED_OUT ─────── edges ────┼── stamper ────────────────── exposure, source
//! pixels, status ─ arrivals ┘      └── reckoner            only while LED_OUT shows nothing
//! ```
//!
//! An exposure ends shortly before its frame's first pixel, and the next cannot end until that
//! frame has been read out. So a frame's exposure is the last that ended before its first pixel,
//! whatever frames were lost in between.

mod arrivals;
mod edges;
mod gain;
mod mirror;
mod reckoner;
mod stamper;
mod strobe;

use mt9v_sensors::{Setup, Shutter, Trigger};
use rust_hdl::prelude::*;

use self::arrivals::Arrivals;
use self::edges::Edges;
use self::gain::GainTracker;
use self::mirror::Mirror;
use self::reckoner::Reckoner;
use self::stamper::Stamper;
use self::strobe::Strobe;
use super::{CameraView, TimeOptions};
use crate::fixed::Setting;
use crate::{LazyBlock, ParameterError, with_defaults};

#[derive(LazyBlock)]
pub(super) struct Exposures {
    pub(super) clock: Signal<In, Clock>,
    pub(super) reset: Signal<In, Bit>,
    /// High for one clock in each microsecond.
    pub(super) tick: Signal<In, Bit>,
    pub(super) camera: CameraView,
    pub(super) led_out: Signal<In, Bit>,
    /// For one clock: the sensor has taken `data` for `register`.
    pub(super) has_written: Signal<In, Bit>,
    pub(super) register: Signal<In, Bits<8>>,
    pub(super) data: Signal<In, Bits<16>>,
    /// Asks for a read of what automatic control has chosen.
    pub(super) wants_gain: Signal<Out, Bit>,
    pub(super) wants_rows: Signal<Out, Bit>,
    /// For one clock: `polled` is the answer.
    pub(super) has_gain: Signal<In, Bit>,
    pub(super) has_rows: Signal<In, Bit>,
    pub(super) polled: Signal<In, Bits<16>>,
    pub(super) exposure_start: Signal<Out, Bits<32>>,
    pub(super) exposure_end: Signal<Out, Bits<32>>,
    pub(super) gain: Signal<Out, Bits<16>>,
    pub(super) source: Signal<Out, Bits<2>>,
    pub(super) strobe_limit: Signal<In, Bits<16>>,
    pub(super) strobe: Signal<Out, Bit>,

    mirror: Mirror,
    edges: Edges,
    arrivals: Arrivals,
    tracker: GainTracker,
    stamper: Stamper,
    /// There is one if an exposure may have to be worked out, and the sensor times its own.
    reckoner: Vec<Reckoner>,
    flash: Strobe,
    /// A flip-flop, since an inverted reset costs a gate at each register that it reaches.
    is_waiting: DFF<Bit>,
    is_triggered: Setting<Bit>,
    is_slave: Setting<Bit>,
}

impl Exposures {
    pub(super) fn new(
        setup: &Setup,
        shutter: &Shutter,
        clock_hz: u32,
        options: &TimeOptions,
    ) -> Result<Self, ParameterError> {
        let output = setup.output();
        let is_slave = output.trigger == Trigger::Slave;
        let reckoner = (options.derive && !is_slave)
            .then(|| Reckoner::new(output, shutter, clock_hz, options.master_hz));
        Ok(with_defaults!(Exposures {
            mirror: Mirror::new(shutter),
            edges: Edges::new(shutter),
            arrivals: Arrivals::new(output),
            tracker: GainTracker::new(shutter),
            stamper: Stamper::new(output.trigger, options.derive),
            reckoner: Vec::from_iter(reckoner.transpose()?),
            is_triggered: Setting::new(output.trigger.is_external()),
            is_slave: Setting::new(is_slave),
        }))
    }
}

impl Logic for Exposures {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, mirror, edges, arrivals, tracker, stamper, flash);
        dff_setup!(self, clock, is_waiting);
        self.is_waiting.d.next = !self.camera.program_done.val();
        self.mirror.reset.next = self.is_waiting.q.val();
        self.mirror.has_written.next = self.has_written.val();
        self.mirror.register.next = self.register.val();
        self.mirror.data.next = self.data.val();

        self.edges.led_out.next = self.led_out.val();
        self.edges.led_control.next = self.mirror.led_control.val();
        self.edges.exposure.next = self.camera.trigger_exposure.val() & self.is_triggered.val();
        self.edges.stfrm_out.next = self.camera.trigger_stfrm_out.val() & self.is_slave.val();

        self.arrivals.reset.next = self.reset.val();
        self.arrivals.is_waiting.next = self.is_waiting.q.val();
        self.arrivals.has_pixel.next = self.camera.m_axis_tvalid.val();
        self.arrivals.closes.next = self.camera.status_valid.val();
        self.arrivals.field.next = self.camera.status_field.val();
        self.arrivals.led_falls.next = self.edges.led_falls.val();
        self.arrivals.is_changed.next = self.mirror.is_changed.val();

        self.tracker.is_waiting.next = self.is_waiting.q.val();
        self.tracker.led_falls.next = self.edges.led_falls.val();
        self.tracker.opens_unlit.next = self.arrivals.opens_unlit.val();
        self.tracker.opens_lit.next = self.arrivals.opens_lit.val();
        self.tracker.is_in_doubt.next = self.arrivals.is_in_doubt.val();
        self.tracker.is_automatic.next = self.mirror.gain_is_automatic.val();
        self.tracker.setting.next = self.mirror.gain.val();
        self.tracker.rows_change.next = self.mirror.rows_change.val();
        self.tracker.has_polled.next = self.has_gain.val();
        self.tracker.polled.next = self.polled.val();
        self.tracker.is_known.next = self.arrivals.is_known.val();
        self.wants_gain.next = self.tracker.wants_poll.val();
        self.gain.next = self.tracker.gain.val();

        self.stamper.reset.next = self.reset.val();
        self.stamper.is_waiting.next = self.is_waiting.q.val();
        self.stamper.microseconds.next = self.camera.microseconds.val();
        self.stamper.led_rises.next = self.edges.led_rises.val();
        self.stamper.led_falls.next = self.edges.led_falls.val();
        self.stamper.exposure_rises.next = self.edges.exposure_rises.val();
        self.stamper.stfrm_rises.next = self.edges.stfrm_rises.val();
        self.stamper.opens_lit.next = self.arrivals.opens_lit.val();
        self.stamper.opens_unlit.next = self.arrivals.opens_unlit.val();
        self.stamper.is_known.next = self.arrivals.is_known.val();
        self.stamper.closes.next = self.camera.status_valid.val();
        self.stamper.field.next = self.camera.status_field.val();
        self.stamper.is_damaged.next = self.camera.status_faults.val().any();
        self.exposure_start.next = self.stamper.exposure_start.val();
        self.exposure_end.next = self.stamper.exposure_end.val();
        self.source.next = self.stamper.source.val();

        self.wants_rows.next = false;
        self.stamper.is_reckoned.next = self.is_slave.val();
        self.stamper.since_end.next = 0.into();
        self.stamper.since_start.next = 0.into();
        for i in 0..self.reckoner.len() {
            self.reckoner[i].clock.next = self.clock.val();
            self.reckoner[i].begins.next = self.stamper.has_taken.val() | self.is_waiting.q.val();
            self.reckoner[i].is_in_doubt.next = self.arrivals.is_in_doubt.val();
            // A frame may have gone by that the result was meant for.
            self.reckoner[i].is_upset.next = self.mirror.is_retimed.val()
                | self.arrivals.opens_lit.val()
                | (self.camera.status_valid.val()
                    & (self.camera.status_faults.val().any() | !self.arrivals.is_known.val()));
            self.reckoner[i].is_automatic.next = self.mirror.exposure_is_automatic.val();
            self.reckoner[i].rows.next = self.mirror.rows.val();
            self.reckoner[i].fine.next = self.mirror.fine.val();
            self.reckoner[i].width.next = self.mirror.width.val();
            self.reckoner[i].blanking.next = self.mirror.blanking.val();
            self.reckoner[i].has_polled.next = self.has_rows.val();
            self.reckoner[i].polled.next = self.polled.val();
            self.wants_rows.next = self.reckoner[i].wants_poll.val();
            self.stamper.is_reckoned.next = self.reckoner[i].is_ready.val();
            self.stamper.since_end.next = self.reckoner[i].since_end.val();
            self.stamper.since_start.next = self.reckoner[i].since_start.val();
        }

        self.flash.tick.next = self.tick.val();
        self.flash.limit.next = self.strobe_limit.val();
        self.flash.starts.next = self.edges.led_rises.val() | self.edges.exposure_rises.val();
        self.flash.ends.next = self.reset.val()
            | self.edges.led_falls.val()
            | self.edges.stfrm_rises.val()
            | (self.arrivals.opens_unlit.val() & self.is_triggered.val());
        self.strobe.next = self.flash.strobe.val();
    }
}
