// PicoRV32 starts at 0, and takes interrupts at 0x10. Its own instructions are spelled with .insn.

#define SAVED ra, t0, t1, t2, t3, t4, t5, t6, a0, a1, a2, a3, a4, a5, a6, a7

.macro each_saved operation
    .set place, 0
    .irp register, SAVED
        \operation \register, place(sp)
        .set place, place + 4
    .endr
.endm

.section .start, "ax"
.globl _start
_start:
    j begin

.org 0x10
    addi sp, sp, -64
    each_saved sw
    call on_interrupt
    each_saved lw
    addi sp, sp, 64
    .insn r 0x0B, 0, 2, x0, x0, x0 // retirq

// The memory starts out as zeros, so there is nothing to clear.
begin:
    li sp, 0x10000
    li t0, ~(1 << 3)
    .insn r 0x0B, 6, 3, x0, t0, x0 // maskirq: all but the camera's
    call main
    ebreak
