// The bare loop of speed.py: replays so many words of stimulus.bin, and prints the pixels counted.

#include <cstdio>
#include <cstdlib>
#include <vector>

#include "Vmt9v_timed_camera.h"

int main(int, char** arguments) {
    std::vector<uint16_t> words(std::atol(arguments[1]));
    FILE* file = std::fopen("stimulus.bin", "rb");
    if (!file || std::fread(words.data(), 2, words.size(), file) != words.size()) return 1;

    Vmt9v_timed_camera camera;
    auto tick = [&](bool system, bool link) {
        if (system) camera.clock = 0;
        if (link) camera.link_clock = 0;
        camera.eval();
        if (system) camera.clock = 1;
        if (link) camera.link_clock = 1;
        camera.eval();
    };
    camera.i2c_scl = camera.i2c_sda = camera.serial_valid = camera.m_axis_tready = 1;
    camera.reset = 1;
    for (int clock = 0; clock < 16; clock++) tick(true, false);
    camera.reset = 0;

    long pixels = 0;
    for (uint16_t word : words) {
        camera.i2c_scl = word >> 12 & 1;
        camera.i2c_sda = word >> 13 & 1;
        camera.led_out = word >> 14 & 1;
        pixels += camera.m_axis_tvalid;
        camera.serial_data = word & 63;
        tick(true, true);
        camera.serial_data = word >> 6 & 63;
        tick(false, true);
    }
    std::printf("%ld\n", pixels);
}
