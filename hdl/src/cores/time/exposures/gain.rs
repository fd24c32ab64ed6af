//! Follows the sensor's gain from frame to frame.
//!
//! ```text
//! frame start  _/‾\________________/‾\________________    LED_OUT falls, or else the first pixel
//! latest        X ?  X of frame 1   X ?  X of frame 2     an automatic gain takes a read
//! gain             X ?X of frame 1     X ?X of frame 2    from the first pixel to the next frame
//! ```

use mt9v_sensors::{GainForm, GainLatency, Shutter};
use rust_hdl::prelude::*;

use crate::LazyBlock;
use crate::fixed::Setting;

/// Inside, a gain is its register's value, or 0 while it is not known.
#[derive(LazyBlock, Default)]
pub(super) struct GainTracker {
    pub(super) clock: Signal<In, Clock>,
    /// The program has not ended yet.
    pub(super) is_waiting: Signal<In, Bit>,
    pub(super) led_falls: Signal<In, Bit>,
    pub(super) opens_lit: Signal<In, Bit>,
    pub(super) opens_unlit: Signal<In, Bit>,
    pub(super) is_in_doubt: Signal<In, Bit>,
    pub(super) is_known: Signal<In, Bit>,
    pub(super) is_automatic: Signal<In, Bit>,
    /// The gain's register, which counts while it is not automatic.
    pub(super) setting: Signal<In, Bits<16>>,
    pub(super) rows_change: Signal<In, Bit>,
    pub(super) wants_poll: Signal<Out, Bit>,
    pub(super) has_polled: Signal<In, Bit>,
    pub(super) polled: Signal<In, Bits<16>>,
    /// The open frame's, in 256ths.
    pub(super) gain: Signal<Out, Bits<16>>,

    /// What `setting` was at the last frame start.
    earlier: DFF<Bits<16>>,
    rows_have_changed: DFF<Bit>,
    latest: DFF<Bits<16>>,
    is_polling: DFF<Bit>,
    /// The frame that the sensor has started last is the one that the camera puts out.
    is_current: DFF<Bit>,
    of_frame: DFF<Bits<16>>,
    starts: Signal<Local, Bit>,
    taken: Signal<Local, Bits<16>>,
    parts: Signal<Local, Bits<16>>,
    mask: Setting<Bits<16>>,
    has_doublers: Setting<Bit>,
    always_lags: Setting<Bit>,
    lags_with_rows: Setting<Bit>,
}

impl GainTracker {
    pub(super) fn new(shutter: &Shutter) -> Self {
        Self {
            mask: Setting::new(shutter.gain[0].mask.to_bits()),
            has_doublers: Setting::new(shutter.gain_form == GainForm::Doublers),
            always_lags: Setting::new(shutter.gain_latency == GainLatency::AfterNext),
            lags_with_rows: Setting::new(shutter.gain_latency == GainLatency::WithExposure),
            ..Self::default()
        }
    }
}

impl Logic for GainTracker {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, earlier, rows_have_changed, latest, is_polling);
        dff_setup!(self, clock, is_current, of_frame);
        self.starts.next = self.led_falls.val() | self.opens_unlit.val() | self.is_waiting.val();
        self.taken.next = self.setting.val() & self.mask.val();
        if self.opens_unlit.val() & self.is_in_doubt.val() {
            self.taken.next = 0.into();
        }
        if self.has_polled.val() & self.is_polling.q.val() {
            self.latest.d.next = self.polled.val() & self.mask.val();
        }
        if self.starts.val() {
            self.earlier.d.next = self.taken.val();
            self.rows_have_changed.d.next = false;
            self.is_polling.d.next = self.is_automatic.val();
            if self.is_automatic.val() {
                self.latest.d.next = 0.into();
            } else if self.always_lags.val()
                | (self.lags_with_rows.val() & self.rows_have_changed.q.val())
            {
                self.latest.d.next = self.earlier.q.val();
            } else {
                self.latest.d.next = self.taken.val();
            }
        }
        if self.rows_change.val() {
            self.rows_have_changed.d.next = true;
        }
        self.wants_poll.next = self.starts.val() & self.is_automatic.val();

        if self.led_falls.val() | self.is_waiting.val() {
            self.is_current.d.next = false;
        } else if self.opens_lit.val() | self.opens_unlit.val() {
            self.is_current.d.next = true;
        }
        if self.is_current.q.val() {
            self.of_frame.d.next = self.latest.q.val();
        }

        self.parts.next = self.of_frame.q.val() << 4;
        if self.has_doublers.val() {
            self.parts.next = (self.of_frame.q.val() & 127) << 3;
            for i in 7..12 {
                if self.of_frame.q.val().get_bit(i) {
                    self.parts.next = self.parts.val() << 1;
                }
            }
        } else if self.of_frame.q.val().get_bits::<2>(5).any() {
            // From twice on, the steps are eighths.
            self.parts.next = self.parts.val().replace_bit(4, false);
        }
        self.gain.next = 0.into();
        if self.is_known.val() {
            self.gain.next = self.parts.val();
        }
    }
}
