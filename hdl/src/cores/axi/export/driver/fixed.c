// This sensor's firmware chooses its exposure, gain and size.

int mt9v_set_exposure(mt9v_camera *camera, uint32_t microseconds)
{
    (void)camera, (void)microseconds;
    return MT9V_UNSUPPORTED;
}

int mt9v_set_gain(mt9v_camera *camera, uint32_t gain)
{
    (void)camera, (void)gain;
    return MT9V_UNSUPPORTED;
}

int mt9v_set_window(mt9v_camera *camera, unsigned x, unsigned y, unsigned width, unsigned height)
{
    (void)camera, (void)x, (void)y, (void)width, (void)height;
    return MT9V_UNSUPPORTED;
}

int mt9v_set_binning(mt9v_camera *camera, unsigned columns, unsigned rows)
{
    (void)camera, (void)columns, (void)rows;
    return MT9V_UNSUPPORTED;
}

int mt9v_set_context(mt9v_camera *camera, bool b)
{
    (void)camera, (void)b;
    return MT9V_UNSUPPORTED;
}
