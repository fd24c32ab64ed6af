// The MT9V022, V032 and V034. Context B is the MT9V034's alone (its datasheet's Table 7).

enum { CHIP_CONTROL = 0x07, CONTEXT_B = 0x8000, AUTOMATIC = 0xAF, PIXEL_COUNT = 0xB0 };
enum { CORNER_X = 1, CORNER_Y = 4, INVERT_PIXEL_CLOCK = 0x10, AUTOMATIC_KNEES = 0x100 };

// The registers of a context. `automatic` is its bit for the exposure; the gain's is the next.
static const struct bank {
    uint16_t x, y, height, width, blanking, blank_rows, read_mode;
    uint16_t first_knee, knee_control, shutter, fine_shutter, gain, automatic;
} banks[2] = {
    {0x01, 0x02, 0x03, 0x04, 0x05, 0x06, 0x0D, 0x08, 0x0A, 0x0B, 0xD5, 0x35, 0x0001},
    {0xC9, 0xCA, 0xCB, 0xCC, 0xCD, 0xCE, 0x0E, 0xCF, 0xD1, 0xD2, 0xD8, 0x36, 0x0100},
};

static const uint32_t exported_blank_rows[2] = {MT9V_BLANK_ROWS_A, MT9V_BLANK_ROWS_B};

static bool is_in_b(struct job *job)
{
    return MT9V_HAS_TWO_BANKS && (get(job, CHIP_CONTROL) & CONTEXT_B);
}

static void read_bank(struct job *job, bool is_b, struct shape *shape)
{
    const struct bank *bank = &banks[is_b];
    shape->is_b = is_b;
    uint32_t read_mode = get(job, bank->read_mode);
    shape->x = get(job, bank->x) - CORNER_X;
    shape->y = get(job, bank->y) - CORNER_Y;
    shape->width = get(job, bank->width);
    shape->height = get(job, bank->height);
    shape->column_bin = read_mode & 8 ? 2 : read_mode >> 2 & 1;
    shape->row_bin = read_mode & 2 ? 2 : read_mode & 1;
}

static void read_shape(struct job *job, struct shape *shape)
{
    read_bank(job, is_in_b(job), shape);
}

static bool is_possible(const struct shape *shape)
{
    return shape->width && shape->width % (1u << shape->column_bin) == 0 && shape->height &&
           shape->height % (1u << shape->row_bin) == 0;
}

static void write_corner(struct job *job, const struct shape *shape)
{
    put(job, banks[shape->is_b].x, CORNER_X + shape->x);
    put(job, banks[shape->is_b].y, CORNER_Y + shape->y);
}

// Column binning moves an MT9V034's pixels to PIXCLK's other edge. The core's edge is fixed.
static void keep_edge(struct job *job, const struct shape *shape)
{
    bool inverts = (shape->column_bin != 0) != MT9V_SAMPLES_ON_FALL;
    if (MT9V_BINNING_SHIFTS_PIXEL_CLOCK && !MT9V_IS_SERIAL)
        modify(job, MT9V_POLARITY, INVERT_PIXEL_CLOCK, inverts ? INVERT_PIXEL_CLOCK : 0);
}

// The vertical blanking for an exposure of so many rows. An MT9V034 spoils its picture unless the
// part after the first knee fits into the blanking, with seven rows to spare.
static uint32_t blank_rows_for(struct job *job, bool is_b, uint32_t exposure)
{
    const struct bank *bank = &banks[is_b];
    if (!MT9V_BLANKING_HOLDS_KNEES)
        return get(job, bank->blank_rows);
    uint32_t control = get(job, bank->knee_control), knee = get(job, bank->first_knee), least = 7;
    if (control & AUTOMATIC_KNEES)
        least += (exposure >> (control & 15)) + (exposure >> (control >> 4 & 15));
    else if (exposure > knee)
        least += exposure - knee;
    return least > exported_blank_rows[is_b] ? least : exported_blank_rows[is_b];
}

// The longest exposure that does not slow a context's frames (Table 5), if that is under `limit`.
static uint32_t fitted(const struct shape *shape, uint32_t limit)
{
    uint32_t rows = (shape->height >> shape->row_bin) + exported_blank_rows[shape->is_b] - 2;
    return rows < limit ? rows : limit;
}

// Sets the limit of automatic exposure, which both contexts share, and the blanking that each needs.
static void fit_exposures(struct job *job, const struct shape *shape)
{
    uint32_t limit = fitted(shape, MT9V_MOST_AUTOMATIC_ROWS);
    if (MT9V_HAS_CONTEXT_B) {
        struct shape other;
        read_bank(job, !shape->is_b, &other);
        limit = fitted(&other, limit);
    }
    limit = limit > MT9V_FEWEST_AUTOMATIC_ROWS ? limit : MT9V_FEWEST_AUTOMATIC_ROWS;
    put(job, MT9V_AUTOMATIC_LIMIT, limit);
    uint32_t automatic = get(job, AUTOMATIC);
    for (int b = 0; b < 2; b++) {
        if (b != shape->is_b && !MT9V_HAS_CONTEXT_B)
            continue;
        uint32_t exposure = automatic & banks[b].automatic ? limit : get(job, banks[b].shutter);
        put(job, banks[b].blank_rows, blank_rows_for(job, b, exposure));
    }
}

static void write_size(struct job *job, const struct shape *shape)
{
    static const uint32_t least[] = {MT9V_LEAST_BLANKING_1, MT9V_LEAST_BLANKING_2,
                                     MT9V_LEAST_BLANKING_4};
    const struct bank *bank = &banks[shape->is_b];
    // A row keeps the export's time where it can, and so does an exposure.
    uint32_t blanking = least[shape->column_bin];
    if (shape->width + blanking < MT9V_ROW_CLOCKS)
        blanking = MT9V_ROW_CLOCKS - shape->width;
    put(job, bank->width, shape->width);
    put(job, bank->height, shape->height);
    put(job, bank->blanking, blanking < 1023 ? blanking : 1023);
    modify(job, bank->read_mode, 0x000F, shape->column_bin << 2 | shape->row_bin);
    keep_edge(job, shape);
    // Automatic exposure looks at 44,000 pixels of the whole array, and at that share of less.
    uint32_t pixels = (shape->width >> shape->column_bin) * (shape->height >> shape->row_bin);
    put(job, PIXEL_COUNT, 1 + pixels * 440 / (MT9V_ARRAY_WIDTH * MT9V_ARRAY_HEIGHT / 100 + 1));
    fit_exposures(job, shape);
}

static uint64_t shutter_rows(struct job *job, const struct bank *bank, uint32_t microseconds)
{
    uint32_t row = get(job, bank->width) + get(job, bank->blanking);
    row = row < MT9V_SHORTEST_ROW ? MT9V_SHORTEST_ROW : row;
    // With no fine shutter, an exposure is longer than its rows by a row less 255 clocks.
    return rows_in(microseconds, MT9V_HAS_FINE_SHUTTER ? 0 : (int32_t)row - 255, row);
}

int mt9v_set_exposure(mt9v_camera *camera, uint32_t microseconds)
{
    bool adapts = microseconds == MT9V_AUTOMATIC;
    if (!MT9V_TIMES_EXPOSURE || (adapts && !MT9V_MAY_ADAPT_EXPOSURE))
        return MT9V_UNSUPPORTED;
    struct job job = {camera, MT9V_OK};
    bool is_b = is_in_b(&job);
    const struct bank *bank = &banks[is_b];
    uint64_t rows =
        adapts ? get(&job, MT9V_AUTOMATIC_LIMIT) : shutter_rows(&job, bank, microseconds);
    uint32_t had = get(&job, bank->blank_rows), wanted = blank_rows_for(&job, is_b, (uint32_t)rows);
    if (job.result)
        return job.result;
    if (rows > 32765 || (wanted > had && wanted > MT9V_MOST_BLANK_ROWS))
        return MT9V_INVALID;
    // The blanking grows first and shrinks last, so that a frame in between has enough.
    if (wanted > had)
        put(&job, bank->blank_rows, wanted);
    if (!adapts)
        put(&job, bank->shutter, (uint32_t)rows);
    if (!adapts && MT9V_HAS_FINE_SHUTTER)
        put(&job, bank->fine_shutter, 0);
    modify(&job, AUTOMATIC, bank->automatic, adapts ? bank->automatic : 0);
    if (wanted < had)
        put(&job, bank->blank_rows, wanted);
    return job.result;
}

// From 1 to 4 in sixteenths, and from 2 on only in even ones (MT9V032 Table 8).
int mt9v_set_gain(mt9v_camera *camera, uint32_t gain)
{
    if (gain != MT9V_AUTOMATIC && (gain < 256 || gain > 1024))
        return MT9V_INVALID;
    struct job job = {camera, MT9V_OK};
    const struct bank *bank = &banks[is_in_b(&job)];
    uint32_t automatic = 2u * bank->automatic;
    if (gain != MT9V_AUTOMATIC)
        modify(&job, bank->gain, 0x007F, gain < 512 ? (gain + 8) / 16 : (gain + 16) / 32 * 2);
    modify(&job, AUTOMATIC, automatic, gain == MT9V_AUTOMATIC ? automatic : 0);
    return job.result;
}

int mt9v_set_context(mt9v_camera *camera, bool b)
{
    // The core follows a switch between the contexts that it was exported with, at no cost.
    bool is_followed = MT9V_CONTEXTS_READ_ALIKE && !camera->is_reshaped;
    if (!MT9V_HAS_CONTEXT_B || !(is_followed || MT9V_CAN_RESHAPE))
        return MT9V_UNSUPPORTED;
    struct job job = {camera, MT9V_OK};
    if (!is_followed)
        begin_change(&job);
    modify(&job, CHIP_CONTROL, CONTEXT_B, b ? CONTEXT_B : 0);
    if (is_followed)
        return job.result;
    struct shape shape;
    read_shape(&job, &shape);
    keep_edge(&job, &shape);
    return end_change(&job, &shape);
}
