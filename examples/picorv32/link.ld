/* Everything lies in one RAM, with start.S at address 0. */
SECTIONS {
    .text 0 : { *(.start) *(.text*) *(.*rodata*) }
    .data ALIGN(0x1000) : { *(.*data*) *(.*bss*) }
}
