// The exported driver, with its registers in a test at the other end of two pipes.
//
// A line in is a function's name and four numbers. A line out is "r OFFSET", which a number answers,
// "w OFFSET VALUE", or "= RESULT...".

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static uint32_t remote_read(uint32_t offset)
{
    unsigned long word;
    printf("r %lu\n", (unsigned long)offset);
    fflush(stdout);
    if (scanf("%lu", &word) != 1)
        exit(1);
    return (uint32_t)word;
}

#define MT9V_READ(camera, offset) ((void)(camera), remote_read(offset))
#define MT9V_WRITE(camera, offset, value) \
    ((void)(camera), printf("w %lu %lu\n", (unsigned long)(offset), (unsigned long)(value)))
#include "mt9v_camera_axi.c"

#define ON(word, call) else if (!strcmp(name, word)) printf("= %ld\n", (long)(call))

int main(void)
{
    mt9v_camera camera;
    mt9v_frame frame;
    mt9v_event event;
    uint16_t value;
    char name[32];
    for (unsigned a, b, c, d; scanf("%31s %u %u %u %u", name, &a, &b, &c, &d) == 5; fflush(stdout)) {
        if (!strcmp(name, "take")) {
            while (!mt9v_take(&camera, &frame))
                continue;
            printf("= %lu %lu %u %u %lu %lu %lu %u %u\n", (unsigned long)frame.address,
                   (unsigned long)frame.faults, frame.width, frame.height,
                   (unsigned long)frame.time_us, (unsigned long)frame.exposure_start_us,
                   (unsigned long)frame.exposure_us, frame.exposure_source, frame.gain);
        } else if (!strcmp(name, "event")) {
            if (mt9v_take_event(&camera, &event))
                printf("= %lu %lu\n", (unsigned long)event.number, (unsigned long)event.time_us);
            else
                printf("= -1\n");
        }
        ON("period", mt9v_set_trigger_period(&camera, a));
        ON("strobe", (mt9v_set_strobe(&camera, (uint16_t)a), 0));
        ON("watch", (mt9v_watch_events(&camera, a, b), 0));
        ON("enable", (mt9v_enable_interrupts(&camera, a), 0));
        ON("acknowledge", mt9v_acknowledge(&camera));
        ON("open", mt9v_open(&camera, NULL));
        ON("restart", mt9v_restart(&camera));
        ON("give", mt9v_give(&camera, a));
        ON("start", mt9v_start(&camera, a));
        ON("stop", mt9v_stop(&camera));
        ON("read", mt9v_read_sensor(&camera, (uint16_t)a, &value) ? -1 : value);
        ON("write", mt9v_write_sensor(&camera, (uint16_t)a, (uint16_t)b));
        ON("exposure", mt9v_set_exposure(&camera, a));
        ON("gain", mt9v_set_gain(&camera, a));
        ON("window", mt9v_set_window(&camera, a, b, c, d));
        ON("binning", mt9v_set_binning(&camera, a, b));
        ON("context", mt9v_set_context(&camera, a));
        else
            return 1;
    }
    return 0;
}
