// The driver of this export: C99, with no library and no memory of its own.
//
//     mt9v_camera camera;
//     mt9v_open(&camera, (void *)0x43C00000);
//     mt9v_give(&camera, first_buffer);
//     mt9v_give(&camera, second_buffer);
//     mt9v_start(&camera, MT9V_BUFFER_BYTES);
//     for (mt9v_frame frame;;)
//         if (mt9v_take(&camera, &frame)) {
//             if (!frame.faults) use(frame.address);
//             mt9v_give(&camera, frame.address);
//         }
//
// An interrupt handler may give, take and acknowledge while other code sets the sensor. No function
// may interrupt itself, and none that sets or reads the sensor may interrupt another that does.

#ifndef MT9V_DRIVER_H
#define MT9V_DRIVER_H

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

// The core's clock; the frames that it starts with, and a buffer for them; the sensor's array;
// how many events can wait to be taken; and the trigger's shortest period, or 0 if it has none.
// {figures}

// A function that returns an int gives MT9V_OK, one of these, or why the bring-up or a transfer to
// the sensor failed:
// {errors}
enum {
    MT9V_OK = 0,
    MT9V_NO_CORE = -1,     // The registers are not this core's, or are of another version.
    MT9V_TIMEOUT = -2,     // The sensor's clock has not started, or a bus hangs.
    MT9V_INVALID = -3,     // An argument is out of range. Nothing was changed.
    MT9V_UNSUPPORTED = -4, // This sensor, or this export's mode, cannot do it.
    MT9V_NOT_NOW = -5      // The core is running already, or has all the buffers that it can hold.
};

// The bits of a frame's faults, besides MT9V_FRAME_TRUNCATED and MT9V_FRAME_BUS_ERROR.
// {faults}

typedef struct {
    volatile uint32_t *registers;
    bool is_reshaped; // The core has been told a frame size since the bring-up.
    bool is_changing; // The last change of size failed half way.
    uint32_t next_event;
} mt9v_camera;

// Times are in microseconds since the reset. They wrap after 71 minutes, so use their differences.
typedef struct {
    uint32_t address; // Of its buffer. Rows follow one another with no gap.
    uint32_t faults;  // 0 if it is whole and clean.
    uint16_t width, height;
    uint16_t number; // A gap shows frames that were lost.
    uint8_t field;
    uint32_t time_us; // Of its first pixel.
    uint32_t exposure_start_us, exposure_us;
    uint8_t exposure_source; // Where those two are from.
    uint16_t gain;           // In 256ths, or 0 if it is not known.
} mt9v_frame;

enum { MT9V_FROM_NOWHERE, MT9V_FROM_LED_OUT, MT9V_FROM_TRIGGER, MT9V_FROM_REGISTERS };

typedef struct {
    uint32_t number; // A gap shows events that were not taken in time.
    uint32_t time_us;
} mt9v_event;

typedef struct {
    bool link_running, locked, eye_trained;
    uint8_t eye_width;
    uint16_t program_step; // After a failed bring-up, look it up in the .hex file.
    uint16_t lost_frames, damaged_frames;
    uint32_t time_us;
} mt9v_health;

// Checks that the core is there, and waits for the bring-up that a reset starts.
int mt9v_open(mt9v_camera *camera, volatile void *registers);
// Runs the bring-up again, which undoes every setting of the sensor. The core keeps its own.
int mt9v_restart(mt9v_camera *camera);
void mt9v_get_health(const mt9v_camera *camera, mt9v_health *health);

// Hands the core a buffer, by the address that its bus sees: a multiple of 64. It holds at least
// 16. With a data cache, flush the buffer before this, and invalidate it after mt9v_take.
int mt9v_give(mt9v_camera *camera, uint32_t address);
// Starts with the next frame. Every buffer has this many bytes: a multiple of 64, under 4 MiB.
int mt9v_start(mt9v_camera *camera, uint32_t buffer_bytes);
// The oldest finished frame, if there is one. Its buffer is yours until you give it again.
bool mt9v_take(mt9v_camera *camera, mt9v_frame *frame);
// After MT9V_OK the bus is idle, and every buffer is yours. Finished frames can still be taken.
int mt9v_stop(mt9v_camera *camera);

// In snapshot and slave mode. With 0, only the trigger input starts a frame. Any other period is
// at least MT9V_SHORTEST_PERIOD_US. A trigger that comes during a frame is dropped.
int mt9v_set_trigger_period(mt9v_camera *camera, uint32_t microseconds);
// The strobe is high for at most so long in each exposure, up to 65,535. With 0 it is off.
void mt9v_set_strobe(mt9v_camera *camera, uint16_t microseconds);
// Chooses the edges of the event input to stamp.
void mt9v_watch_events(mt9v_camera *camera, bool rising, bool falling);
// The oldest event that has not been taken, if there is one.
bool mt9v_take_event(mt9v_camera *camera, mt9v_event *event);

// Chooses what raises the interrupt: any of MT9V_FRAME_READY, MT9V_EVENT_READY, MT9V_FRAME_LOST and
// MT9V_BUS_ERROR.
void mt9v_enable_interrupts(mt9v_camera *camera, uint32_t causes);
// Gives the causes that are there, and clears them. The first two stay until all are taken.
uint32_t mt9v_acknowledge(mt9v_camera *camera);

int mt9v_read_sensor(mt9v_camera *camera, uint16_t address, uint16_t *value);
// A write that changes the frames' size gets them marked; use the functions below for that.
int mt9v_write_sensor(mt9v_camera *camera, uint16_t address, uint16_t value);

// These set the context that is in force. An exposure or gain may be left to the sensor.
#define MT9V_AUTOMATIC 0
// To the nearest row. Set it after the window, which can change a row's time. On an MT9V034 it
// also sets the vertical blanking: the export's, or more if the exposure needs that.
int mt9v_set_exposure(mt9v_camera *camera, uint32_t microseconds);
// In 256ths, to the nearest step.
int mt9v_set_gain(mt9v_camera *camera, uint32_t gain);
// In pixels of the array; an odd x or y changes the Bayer order. Around a change of that order or
// of size, here or below, some frames have MT9V_FAULT_RECONFIGURED. After an I2C error, all do
// until a change succeeds.
int mt9v_set_window(mt9v_camera *camera, unsigned x, unsigned y, unsigned width, unsigned height);
// Each is 1, 2 or 4, and must divide the window.
int mt9v_set_binning(mt9v_camera *camera, unsigned columns, unsigned rows);
// Context A, or with true context B. An MT9V034 must have been exported with both.
int mt9v_set_context(mt9v_camera *camera, bool b);

// The registers. A field's name is its mask.
// {registers}

#ifdef __cplusplus
}
#endif

#endif
