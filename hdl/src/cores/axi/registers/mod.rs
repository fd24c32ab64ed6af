//! The register map. The gateware, the SystemRDL, the C header and the docs' table are all made
//! from this list.

mod describe;

use rust_hdl::prelude::*;

pub(super) use self::describe::{Access, Field, Register};
use self::describe::{carrier, register, registers};
use crate::LazyBlock;

/// "MT", by which software knows the core.
pub(super) const MAGIC: u16 = 0x4D54;

/// It changes only if a register changes its meaning. New ones may come without that.
pub(super) const VERSION: u16 = 1;

registers! {
    readings {
        identity @ 0x00 {
            /// The version of this map: 1.
            version: 0, 16;
            /// Always 0x4D54.
            magic: 16, 16;
        }
        status @ 0x04 {
            /// The core runs, or has not finished stopping.
            busy: 0, 1;
            /// No more free buffers can be given.
            ring_full: 1, 1;
            /// The link's clock runs, and the bring-up is done.
            link_running: 2, 1;
            /// Packets or timing codes are being found.
            locked: 3, 1;
            /// The front end samples at the centre of the eye.
            eye_trained: 4, 1;
            /// The eye's width in taps, or 0.
            eye_width: 8, 8;
        }
        bring_up @ 0x08 {
            /// The step that is running, or that the bring-up ended at.
            program_step: 0, 12;
            /// Why it failed, or 0.
            program_error: 12, 4;
            /// It is running.
            program_busy: 16, 1;
            /// It has ended well.
            program_done: 17, 1;
        }
        time @ 0x0C {
            /// The time now. It wraps after 71 minutes.
            microseconds: 0, 32;
        }
        interrupts @ 0x14 {
            /// The frame registers show a finished frame. It stays until none is left.
            frame_ready: 0, 1;
            /// A frame was lost. It stays until it is cleared.
            frame_lost: 1, 1;
            /// The bus answered a burst with an error. It stays until it is cleared.
            bus_error: 2, 1;
            /// `event_index` differs from the low half of `event_count`.
            event_ready: 3, 1;
        }
        counts @ 0x28 {
            /// Frames that came while the core ran, and reached no buffer. It wraps.
            lost_frames: 0, 16;
            /// Frames that were delivered with a fault, unless they are `reconfigured`. It wraps.
            damaged_frames: 16, 16;
        }
        reply @ 0x38 {
            /// The value that the last request read.
            request_value: 0, 16;
            /// Why the last request failed, or 0.
            request_error: 16, 4;
            /// A request is under way.
            request_busy: 20, 1;
        }
        frame_buffer @ 0x40 {
            /// The address of the oldest finished frame, whose low six bits are 0.
            frame_address: 6, 26;
        }
        frame_status @ 0x44 {
            /// Its fault bits.
            frame_faults: 0, 16;
            /// It was larger than its buffer, and its end is missing.
            frame_truncated: 16, 1;
            /// The bus answered one of its bursts with an error.
            frame_bus_error: 17, 1;
            /// Its field in interlaced video; else 0.
            frame_field: 24, 1;
        }
        frame_size @ 0x48 {
            /// Pixels in its first row.
            frame_width: 0, 12;
            /// Its rows.
            frame_height: 16, 12;
        }
        frame_count @ 0x4C {
            /// Its number since the bring-up. Lost frames have one too. It wraps.
            frame_number: 0, 16;
        }
        frame_time @ 0x50 {
            /// `microseconds` at its first pixel.
            frame_timestamp: 0, 32;
        }
        exposure_from @ 0x54 {
            /// `microseconds` when its exposure began.
            exposure_start: 0, 32;
        }
        exposure_to @ 0x58 {
            /// `microseconds` when its exposure ended.
            exposure_end: 0, 32;
        }
        exposure @ 0x5C {
            /// Its gain in 256ths, or 0 if that is not known.
            frame_gain: 0, 16;
            /// The two times are unknown (0), or from LED_OUT (1), the trigger (2) or the registers (3).
            exposure_source: 16, 2;
        }
        events @ 0x70 {
            /// The edges of `event_in` that have been stamped. It wraps.
            event_count: 0, 32;
        }
        event @ 0x74 {
            /// `microseconds` at edge number `event_index`, while `event_ready`; else 0.
            event_time: 0, 32;
        }
    }
    settings {
        interrupt_enable @ 0x18 {
            /// The bits of `interrupts` that raise `irq`.
            enabled: 0, 4;
        }
        buffer_size @ 0x20 unless busy {
            /// The bytes that every buffer has, whose low six bits are 0.
            buffer_blocks: 6, 16;
        }
        request @ 0x30 unless request_busy {
            /// The sensor register to read or write.
            request_register: 0, 16;
            /// The device's address in write form, such as 0x90.
            request_device: 16, 8;
            /// The register's address has 16 bits; else 8.
            request_wide: 24, 1;
            /// Write the register; else read it.
            request_write: 25, 1;
        }
        request_word @ 0x34 unless request_busy {
            /// The value to write.
            request_data: 0, 16;
        }
        trigger @ 0x60 {
            /// In snapshot and slave mode, microseconds between triggers; 0 leaves them to `trigger_in`.
            trigger_period: 0, 24;
            /// Use that period, and not the export's.
            trigger_override: 31, 1;
        }
        strobe @ 0x64 {
            /// The most microseconds of an exposure for which `strobe` is high, up to 65,535; 0 is off.
            strobe_limit: 0, 16;
        }
        event_input @ 0x68 {
            /// Stamp the rising edges of `event_in` (1), the falling ones (2), or both (3).
            event_edges: 0, 2;
        }
        event_choice @ 0x6C {
            /// The number of the edge to show, from 0.
            event_index: 0, 16;
        }
    }
    commands {
        command @ 0x10 {
            /// The frame registers move on to the next finished frame.
            next_frame: 0, 1;
            /// Clears `frame_lost`.
            clear_frame_lost: 1, 1;
            /// Clears `bus_error`.
            clear_bus_error: 2, 1;
            /// Starts writing frames to memory.
            start: 4, 1;
            /// Gives up the frame under way, and forgets the free buffers as `busy` falls.
            stop: 5, 1;
            /// Carries out `request`, as soon as no bring-up is running.
            start_request: 8, 1;
            /// Runs the bring-up again.
            restart_program: 9, 1;
        }
        give @ 0x24 unless ring_full {
            /// Hands the core the buffer at this address, whose low six bits are 0.
            buffer_address: 6, 26;
        }
    }
}
