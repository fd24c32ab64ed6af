// Several transfers in a row. After one has failed, the rest do nothing.
struct job {
    mt9v_camera *camera;
    int result;
};

static uint32_t get(struct job *job, unsigned address)
{
    uint16_t value = 0;
    if (!job->result)
        job->result = mt9v_read_sensor(job->camera, (uint16_t)address, &value);
    return value;
}

static void put_to(struct job *job, uint32_t device, uint32_t address, uint32_t value)
{
    uint16_t word = (uint16_t)value;
    if (!job->result)
        job->result = transfer(job->camera, device, MT9V_REQUEST_WRITE, (uint16_t)address, &word);
}

static void put(struct job *job, unsigned address, uint32_t value)
{
    put_to(job, MT9V_SENSOR_ADDRESS, address, value);
}

// It writes only a change: after any write to some registers, the core cannot time the exposures.
static void modify(struct job *job, unsigned address, uint32_t mask, uint32_t value)
{
    uint32_t word = get(job, address);
    if ((word & mask) != value)
        put(job, address, (word & ~mask) | value);
}

// The rows, one at least, of the exposure that is nearest to a time. The sensor adds `overhead`.
static uint64_t rows_in(uint32_t microseconds, int32_t overhead, uint32_t row_clocks)
{
    int64_t clocks = (int64_t)microseconds * MT9V_MASTER_HZ / 1000000 - overhead;
    return clocks < row_clocks ? 1 : ((uint64_t)clocks + row_clocks / 2) / row_clocks;
}

// What a context reads out. A binning is 0 for none, 1 for two and 2 for four.
struct shape {
    bool is_b;
    uint32_t x, y, width, height, column_bin, row_bin;
};

// Each family of sensors has these.
static void read_shape(struct job *job, struct shape *shape);
static bool is_possible(const struct shape *shape);
static void write_corner(struct job *job, const struct shape *shape);
static void write_size(struct job *job, const struct shape *shape);

// The core marks frames from its first word of a change, and expects the new size after the last.
static void begin_change(struct job *job)
{
    job->camera->is_reshaped = true;
    put_to(job, MT9V_CHANGE_DEVICE, MT9V_CHANGE_WIDTH, 0);
}

static int end_change(struct job *job, const struct shape *shape)
{
    put_to(job, MT9V_CHANGE_DEVICE, MT9V_CHANGE_WIDTH, shape->width >> shape->column_bin);
    put_to(job, MT9V_CHANGE_DEVICE, MT9V_CHANGE_HEIGHT, shape->height >> shape->row_bin);
    put_to(job, MT9V_CHANGE_DEVICE, MT9V_CHANGE_COLUMN_BIN, shape->column_bin);
    put_to(job, MT9V_CHANGE_DEVICE, MT9V_CHANGE_DONE, 0);
    job->camera->is_changing = job->result != MT9V_OK;
    return job->result;
}

// A window that only moves changes nothing that the core checks, and so costs no frame.
static int reshape(struct job *job, const struct shape *shape, bool only_moves)
{
    if (job->result)
        return job->result;
    if (!only_moves && !MT9V_CAN_RESHAPE)
        return MT9V_UNSUPPORTED;
    if (!only_moves && !is_possible(shape))
        return MT9V_INVALID;
    if (only_moves && !job->camera->is_changing) {
        write_corner(job, shape);
        return job->result;
    }
    begin_change(job);
    write_corner(job, shape);
    write_size(job, shape);
    return end_change(job, shape);
}

int mt9v_set_window(mt9v_camera *camera, unsigned x, unsigned y, unsigned width, unsigned height)
{
    if (width > MT9V_ARRAY_WIDTH || x > MT9V_ARRAY_WIDTH - width || height > MT9V_ARRAY_HEIGHT ||
        y > MT9V_ARRAY_HEIGHT - height)
        return MT9V_INVALID;
    struct job job = {camera, MT9V_OK};
    struct shape shape;
    read_shape(&job, &shape);
    // A frame may start between the two writes of a move, so one that changes the Bayer order must
    // have its frames marked.
    bool keeps_order = shape.x % 2 == x % 2 && shape.y % 2 == y % 2;
    bool only_moves = keeps_order && shape.width == width && shape.height == height;
    shape.x = x, shape.y = y, shape.width = width, shape.height = height;
    return reshape(&job, &shape, only_moves);
}

int mt9v_set_binning(mt9v_camera *camera, unsigned columns, unsigned rows)
{
    if ((columns != 1 && columns != 2 && columns != 4) || (rows != 1 && rows != 2 && rows != 4))
        return MT9V_INVALID;
    struct job job = {camera, MT9V_OK};
    struct shape shape;
    read_shape(&job, &shape);
    shape.column_bin = columns / 2, shape.row_bin = rows / 2;
    return reshape(&job, &shape, false);
}
