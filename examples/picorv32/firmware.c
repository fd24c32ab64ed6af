// Sets the window and the exposure, and waits for an interrupt that brings a clean frame.

#include "mt9v_camera_axi.h"

#define CAMERA ((void *)0x80000000)
// The bench prints a character that is written here. The next two words make it save memory.
#define BENCH ((volatile uint32_t *)0x40000000)

enum { WIDTH = 752, HEIGHT = 480, EXPOSURE_US = 2000, FRAME_BYTES = WIDTH * HEIGHT * 2 };

static mt9v_camera camera;
static mt9v_frame picture;
static volatile bool has_picture;

static void print_number(uint32_t number)
{
    if (number >= 10)
        print_number(number / 10);
    BENCH[0] = '0' + number % 10;
}

static void print(const char *name, uint32_t number)
{
    while (*name)
        BENCH[0] = *name++;
    print_number(number);
    BENCH[0] = '\n';
}

static void must(int result)
{
    if (result == MT9V_OK)
        return;
    print(result < 0 ? "The driver gave -" : "The driver gave ", result < 0 ? -result : result);
    __builtin_trap();
}

// Keeps the first clean frame. Those around the change of window are marked, and go back.
void on_interrupt(void)
{
    while (!has_picture && mt9v_take(&camera, &picture)) {
        has_picture = !picture.faults;
        if (picture.faults)
            must(mt9v_give(&camera, picture.address));
    }
    if (has_picture)
        mt9v_enable_interrupts(&camera, 0);
}

int main(void)
{
    must(mt9v_open(&camera, CAMERA));
    must(mt9v_set_window(&camera, 0, 0, WIDTH, HEIGHT));
    must(mt9v_set_exposure(&camera, EXPOSURE_US));
    must(mt9v_give(&camera, 0x100000));
    must(mt9v_give(&camera, 0x200000));
    mt9v_enable_interrupts(&camera, MT9V_FRAME_READY);
    must(mt9v_start(&camera, FRAME_BYTES));
    while (!has_picture)
        continue;
    must(mt9v_stop(&camera));

    mt9v_health health;
    mt9v_get_health(&camera, &health);
    print("Eye, taps:      ", health.eye_width);
    print("Lost frames:    ", health.lost_frames);
    print("Damaged frames: ", health.damaged_frames);
    print("Width:          ", picture.width);
    print("Height:         ", picture.height);
    print("Time, us:       ", picture.time_us);
    print("Exposure, us:   ", picture.exposure_us);
    print("First pixel:    ", *(const uint16_t *)picture.address);
    BENCH[1] = picture.address;
    BENCH[2] = picture.width * picture.height * MT9V_PIXEL_BYTES;
    return 0;
}
