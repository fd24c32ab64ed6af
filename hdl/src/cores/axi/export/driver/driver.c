#include "mt9v_camera_axi.h"

// Define both if registers need more than a volatile access, such as a barrier.
#ifndef MT9V_READ
#define MT9V_READ(camera, offset) ((camera)->registers[(offset) / 4])
#define MT9V_WRITE(camera, offset, value) ((camera)->registers[(offset) / 4] = (value))
#endif

#define FIELD(word, name) (((word) & MT9V_##name) >> MT9V_##name##_SHIFT)

// What the export fixed.
// {figures}

// Waits up to ten seconds for a bit to fall. The reads are counted too, because the core's time
// stands still until the sensor has its clock.
static int wait_while(mt9v_camera *camera, uint32_t offset, uint32_t bit)
{
    uint32_t began = MT9V_READ(camera, MT9V_REG_TIME);
    for (uint32_t reads = 0; MT9V_READ(camera, offset) & bit; reads++)
        if (MT9V_READ(camera, MT9V_REG_TIME) - began > 10000000 || reads > 3 * MT9V_CLOCK_HZ)
            return MT9V_TIMEOUT;
    return MT9V_OK;
}

static int await_bring_up(mt9v_camera *camera)
{
    int result = wait_while(camera, MT9V_REG_BRING_UP, MT9V_PROGRAM_BUSY);
    return result ? result : (int)FIELD(MT9V_READ(camera, MT9V_REG_BRING_UP), PROGRAM_ERROR);
}

int mt9v_open(mt9v_camera *camera, volatile void *registers)
{
    camera->registers = (volatile uint32_t *)registers;
    uint32_t identity = MT9V_READ(camera, MT9V_REG_IDENTITY);
    if (FIELD(identity, MAGIC) != MT9V_EXPECTED_MAGIC ||
        FIELD(identity, VERSION) != MT9V_EXPECTED_VERSION)
        return MT9V_NO_CORE;
    // An earlier program may have left the core running, into memory that is no longer its own.
    // If it has made any request, it may have changed the frames' size too.
    camera->is_reshaped = MT9V_READ(camera, MT9V_REG_REQUEST) != 0;
    camera->is_changing = false;
    camera->next_event = MT9V_READ(camera, MT9V_REG_EVENTS);
    MT9V_WRITE(camera, MT9V_REG_EVENT_CHOICE, camera->next_event);
    int result = mt9v_stop(camera);
    for (mt9v_frame old; !result && mt9v_take(camera, &old);)
        continue;
    return result ? result : await_bring_up(camera);
}

int mt9v_restart(mt9v_camera *camera)
{
    camera->is_reshaped = camera->is_changing = false;
    MT9V_WRITE(camera, MT9V_REG_COMMAND, MT9V_RESTART_PROGRAM);
    return await_bring_up(camera);
}

void mt9v_get_health(const mt9v_camera *camera, mt9v_health *health)
{
    uint32_t status = MT9V_READ(camera, MT9V_REG_STATUS);
    uint32_t counts = MT9V_READ(camera, MT9V_REG_COUNTS);
    health->link_running = FIELD(status, LINK_RUNNING);
    health->locked = FIELD(status, LOCKED);
    health->eye_trained = FIELD(status, EYE_TRAINED);
    health->eye_width = (uint8_t)FIELD(status, EYE_WIDTH);
    health->program_step = (uint16_t)FIELD(MT9V_READ(camera, MT9V_REG_BRING_UP), PROGRAM_STEP);
    health->lost_frames = (uint16_t)FIELD(counts, LOST_FRAMES);
    health->damaged_frames = (uint16_t)FIELD(counts, DAMAGED_FRAMES);
    health->time_us = MT9V_READ(camera, MT9V_REG_TIME);
}

int mt9v_give(mt9v_camera *camera, uint32_t address)
{
    if (address & ~MT9V_BUFFER_ADDRESS)
        return MT9V_INVALID;
    if (MT9V_READ(camera, MT9V_REG_STATUS) & MT9V_RING_FULL)
        return MT9V_NOT_NOW;
    MT9V_WRITE(camera, MT9V_REG_GIVE, address);
    return MT9V_OK;
}

int mt9v_start(mt9v_camera *camera, uint32_t buffer_bytes)
{
    if (!buffer_bytes || (buffer_bytes & ~MT9V_BUFFER_BLOCKS))
        return MT9V_INVALID;
    if (MT9V_READ(camera, MT9V_REG_STATUS) & MT9V_BUSY)
        return MT9V_NOT_NOW;
    MT9V_WRITE(camera, MT9V_REG_BUFFER_SIZE, buffer_bytes);
    MT9V_WRITE(camera, MT9V_REG_COMMAND, MT9V_START);
    return MT9V_OK;
}

bool mt9v_take(mt9v_camera *camera, mt9v_frame *frame)
{
    if (!(MT9V_READ(camera, MT9V_REG_INTERRUPTS) & MT9V_FRAME_READY))
        return false;
    uint32_t status = MT9V_READ(camera, MT9V_REG_FRAME_STATUS);
    uint32_t size = MT9V_READ(camera, MT9V_REG_FRAME_SIZE);
    frame->address = MT9V_READ(camera, MT9V_REG_FRAME_BUFFER);
    frame->faults = status & (MT9V_FRAME_FAULTS | MT9V_FRAME_TRUNCATED | MT9V_FRAME_BUS_ERROR);
    frame->width = (uint16_t)FIELD(size, FRAME_WIDTH);
    frame->height = (uint16_t)FIELD(size, FRAME_HEIGHT);
    frame->number = (uint16_t)FIELD(MT9V_READ(camera, MT9V_REG_FRAME_COUNT), FRAME_NUMBER);
    frame->field = (uint8_t)FIELD(status, FRAME_FIELD);
    frame->time_us = MT9V_READ(camera, MT9V_REG_FRAME_TIME);
    uint32_t exposure = MT9V_READ(camera, MT9V_REG_EXPOSURE);
    frame->exposure_start_us = MT9V_READ(camera, MT9V_REG_EXPOSURE_FROM);
    frame->exposure_us = MT9V_READ(camera, MT9V_REG_EXPOSURE_TO) - frame->exposure_start_us;
    frame->exposure_source = (uint8_t)FIELD(exposure, EXPOSURE_SOURCE);
    frame->gain = (uint16_t)FIELD(exposure, FRAME_GAIN);
    MT9V_WRITE(camera, MT9V_REG_COMMAND, MT9V_NEXT_FRAME);
    return true;
}

int mt9v_stop(mt9v_camera *camera)
{
    MT9V_WRITE(camera, MT9V_REG_COMMAND, MT9V_STOP);
    return wait_while(camera, MT9V_REG_STATUS, MT9V_BUSY);
}

int mt9v_set_trigger_period(mt9v_camera *camera, uint32_t microseconds)
{
    uint32_t shortest = MT9V_SHORTEST_PERIOD_US;
    if (!shortest) // The sensor runs freely.
        return MT9V_UNSUPPORTED;
    bool is_too_short = microseconds && microseconds < shortest;
    if (is_too_short || microseconds > MT9V_TRIGGER_PERIOD)
        return MT9V_INVALID;
    MT9V_WRITE(camera, MT9V_REG_TRIGGER, MT9V_TRIGGER_OVERRIDE | microseconds);
    return MT9V_OK;
}

void mt9v_set_strobe(mt9v_camera *camera, uint16_t microseconds)
{
    MT9V_WRITE(camera, MT9V_REG_STROBE, microseconds);
}

void mt9v_watch_events(mt9v_camera *camera, bool rising, bool falling)
{
    MT9V_WRITE(camera, MT9V_REG_EVENT_INPUT, (rising ? 1u : 0u) | (falling ? 2u : 0u));
}

bool mt9v_take_event(mt9v_camera *camera, mt9v_event *event)
{
    if (MT9V_READ(camera, MT9V_REG_EVENTS) == camera->next_event)
        return false;
    for (;;) {
        // A newer event may have taken this one's place. The count, read after it, shows that.
        event->number = camera->next_event;
        event->time_us = MT9V_READ(camera, MT9V_REG_EVENT);
        uint32_t count = MT9V_READ(camera, MT9V_REG_EVENTS);
        bool is_intact = count - event->number <= MT9V_EVENTS_KEPT;
        // If so, skipping to the newer half leaves room for the events that keep coming.
        camera->next_event = is_intact ? event->number + 1 : count - MT9V_EVENTS_KEPT / 2;
        MT9V_WRITE(camera, MT9V_REG_EVENT_CHOICE, camera->next_event);
        if (is_intact)
            return true;
    }
}

void mt9v_enable_interrupts(mt9v_camera *camera, uint32_t causes)
{
    MT9V_WRITE(camera, MT9V_REG_INTERRUPT_ENABLE, causes);
}

uint32_t mt9v_acknowledge(mt9v_camera *camera)
{
    uint32_t causes = MT9V_READ(camera, MT9V_REG_INTERRUPTS);
    MT9V_WRITE(camera, MT9V_REG_COMMAND, causes & (MT9V_CLEAR_FRAME_LOST | MT9V_CLEAR_BUS_ERROR));
    return causes;
}

// One transfer on the two-wire bus. It writes *value if `write` is MT9V_REQUEST_WRITE.
static int transfer(mt9v_camera *camera, uint32_t device, uint32_t write, uint16_t address,
                    uint16_t *value)
{
    // A transfer that timed out may still be under way, and the core would refuse the writes.
    int result = wait_while(camera, MT9V_REG_REPLY, MT9V_REQUEST_BUSY);
    if (result)
        return result;
    uint32_t form = write | (MT9V_SENSOR_IS_WIDE ? MT9V_REQUEST_WIDE : 0);
    MT9V_WRITE(camera, MT9V_REG_REQUEST, form | device << MT9V_REQUEST_DEVICE_SHIFT | address);
    MT9V_WRITE(camera, MT9V_REG_REQUEST_WORD, write ? *value : 0u);
    MT9V_WRITE(camera, MT9V_REG_COMMAND, MT9V_START_REQUEST);
    result = wait_while(camera, MT9V_REG_REPLY, MT9V_REQUEST_BUSY);
    uint32_t reply = MT9V_READ(camera, MT9V_REG_REPLY);
    *value = (uint16_t)FIELD(reply, REQUEST_VALUE);
    return result ? result : (int)FIELD(reply, REQUEST_ERROR);
}

int mt9v_read_sensor(mt9v_camera *camera, uint16_t address, uint16_t *value)
{
    return transfer(camera, MT9V_SENSOR_ADDRESS, 0, address, value);
}

int mt9v_write_sensor(mt9v_camera *camera, uint16_t address, uint16_t value)
{
    return transfer(camera, MT9V_SENSOR_ADDRESS, MT9V_REQUEST_WRITE, address, &value);
}
