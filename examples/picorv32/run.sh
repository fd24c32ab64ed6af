#!/usr/bin/env bash
# Usage: run.sh IMAGE [FOLDER]
#
# Simulates a PicoRV32 that sets an MT9V034 up through the driver and takes a frame from it, and
# compares that frame with IMAGE: an 8-bit grey picture of 752x480. It works in FOLDER, or in `out`.
#
# It needs mt9v, Verilator 5, riscv64-unknown-elf-gcc, FFmpeg, and pythondata-cpu-picorv32 from PyPI.
set -euo pipefail
here=$(realpath "$(dirname "$0")")
image=$(realpath "${1:?Usage: run.sh IMAGE [FOLDER]}")
folder=${2:-out}

# The camera starts with a small window, so the whole image shows that the firmware has set its own.
"${MT9V:-mt9v}" export camera-axi sensor-model --sensor mt9v034 --link lvds10 --window 64x16 \
    --family ecp5 --reference 25MHz --clock 50MHz --image "$image" --out "$folder"
cd "$folder"

riscv64-unknown-elf-gcc -march=rv32i -mabi=ilp32 -std=c99 -Os -Wall -Wextra -Werror \
    -ffreestanding -nostdlib -T "$here/link.ld" -I. -o firmware.elf \
    "$here/start.S" "$here/firmware.c" mt9v_camera_axi.c -lgcc
riscv64-unknown-elf-objcopy -O verilog firmware.elf firmware.hex

cpu=$(python3 -c 'import pythondata_cpu_picorv32 as cpu; print(cpu.data_file("picorv32.v"))')
verilator --binary -j 0 -Wno-fatal -Wno-lint -Wno-style --top-module bench -o bench \
    mt9v_ecp5_cells.v mt9v_camera_axi.v mt9v_sensor_model.v "$cpu" \
    "$here/soc.sv" "$here/bench.sv" >verilator.log
obj_dir/bench

python3 "$here/compare.py" "$image" frame.raw
