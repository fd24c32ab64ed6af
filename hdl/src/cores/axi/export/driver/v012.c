// The MT9V012 (its datasheet's Table 6). It skips lines in place of binning them, and has no
// automatic control. Its contexts have their own blanking and skipping by two, and share the rest.

enum { ROW_START = 0x01, COLUMN_START = 0x02, HEIGHT = 0x03, WIDTH = 0x04, SHUTTER = 0x09 };
enum { BLANKING_B = 0x05, BLANKING_A = 0x07, ROW_SPEED = 0x0A, SHUTTER_DELAY = 0x0C };
enum { READ_MODE_B = 0x20, READ_MODE_A = 0x21, BLUE_GAIN = 0x2C, GLOBAL_GAIN = 0x2F };
enum { CONTEXT = 0xC8, CORNER_X = 38, CORNER_Y = 18 };

static void read_shape(struct job *job, struct shape *shape)
{
    shape->is_b = get(job, CONTEXT) & 0x08;
    uint32_t by_four = get(job, READ_MODE_B);
    uint32_t by_two = shape->is_b ? by_four : get(job, READ_MODE_A);
    shape->x = get(job, COLUMN_START) - CORNER_X;
    shape->y = get(job, ROW_START) - CORNER_Y;
    shape->width = get(job, WIDTH);
    shape->height = get(job, HEIGHT);
    shape->column_bin = by_four & 0x20 ? 2 : by_two >> 3 & 1;
    shape->row_bin = by_four & 0x10 ? 2 : by_two >> 2 & 1;
}

// Lines are read and skipped in pairs, to keep the colours.
static bool is_possible(const struct shape *shape)
{
    return shape->width >= 9 && shape->width % (2u << shape->column_bin) == 0 && shape->height &&
           shape->height % (2u << shape->row_bin) == 0;
}

static void write_corner(struct job *job, const struct shape *shape)
{
    put(job, COLUMN_START, CORNER_X + shape->x);
    put(job, ROW_START, CORNER_Y + shape->y);
}

static void write_size(struct job *job, const struct shape *shape)
{
    put(job, WIDTH, shape->width);
    put(job, HEIGHT, shape->height);
    modify(job, READ_MODE_B, 0x30, (shape->column_bin & 2) << 4 | (shape->row_bin & 2) << 3);
    modify(job, shape->is_b ? READ_MODE_B : READ_MODE_A, 0x0C,
           (shape->column_bin & 1) << 3 | (shape->row_bin & 1) << 2);
}

// In pixel clocks. A border takes its time even when it is not shown.
static uint32_t read_blanking(struct job *job)
{
    uint32_t border = get(job, READ_MODE_B) & 0x0100 ? 8 : 0;
    return border + get(job, get(job, CONTEXT) & 0x01 ? BLANKING_B : BLANKING_A);
}

int mt9v_set_exposure(mt9v_camera *camera, uint32_t microseconds)
{
    if (microseconds == MT9V_AUTOMATIC)
        return MT9V_UNSUPPORTED;
    struct job job = {camera, MT9V_OK};
    struct shape shape;
    read_shape(&job, &shape);
    uint32_t pixels = (shape.width >> shape.column_bin) + read_blanking(&job);
    uint32_t speed = get(&job, ROW_SPEED) & 7, delay = get(&job, SHUTTER_DELAY) & 0x7FF;
    if (job.result)
        return job.result;
    speed = speed ? speed : 1;
    // An exposure is shorter than its rows ("Integration Time").
    uint64_t rows = rows_in(microseconds, -(int32_t)(182 + delay * speed), pixels * 2 * speed);
    if (rows > 65535)
        return MT9V_INVALID;
    put(&job, SHUTTER, (uint32_t)rows);
    return job.result;
}

// Table 8, for a gain from 1 to 15.875.
static uint32_t gain_word(uint32_t gain)
{
    if (gain < 508)
        return (gain + 4) / 8;
    return gain < 2038 ? 0x080 | (gain + 8) / 16 : 0x180 | (gain + 16) / 32;
}

// Blue gets twice the others' gain, as it has by default.
int mt9v_set_gain(mt9v_camera *camera, uint32_t gain)
{
    if (gain < 256 || gain > 4064)
        return gain == MT9V_AUTOMATIC ? MT9V_UNSUPPORTED : MT9V_INVALID;
    struct job job = {camera, MT9V_OK};
    put(&job, GLOBAL_GAIN, gain_word(gain));
    put(&job, BLUE_GAIN, 2 * gain <= 4064 ? gain_word(2 * gain) : 0x200 | gain_word(gain));
    return job.result;
}

int mt9v_set_context(mt9v_camera *camera, bool b)
{
    if (!MT9V_CAN_RESHAPE)
        return MT9V_UNSUPPORTED;
    struct job job = {camera, MT9V_OK};
    begin_change(&job);
    modify(&job, CONTEXT, 0x0B, b ? 0x0B : 0);
    put_to(&job, MT9V_CHANGE_DEVICE, MT9V_CHANGE_BLANKING, read_blanking(&job));
    struct shape shape;
    read_shape(&job, &shape);
    return end_change(&job, &shape);
}
