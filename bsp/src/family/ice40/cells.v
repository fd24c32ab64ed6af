module SB_PLL40_CORE #(
    parameter FEEDBACK_PATH = "SIMPLE",
    parameter [3:0] DIVR = 0,
    parameter [6:0] DIVF = 0,
    parameter [2:0] DIVQ = 0, FILTER_RANGE = 0
) (
    input  wire       REFERENCECLK, RESETB, BYPASS, EXTFEEDBACK, LATCHINPUTVALUE, SDI, SCLK,
    input  wire [7:0] DYNAMICDELAY,
    output wire       PLLOUTGLOBAL, PLLOUTCORE, LOCK, SDO
);
    mt9v_pll_output #(.MULTIPLY({25'd0, DIVF} + 1), .DIVIDE(({28'd0, DIVR} + 1) << DIVQ)) primary (
        .in(REFERENCECLK), .reset(!RESETB), .steps(32'd0), .out(PLLOUTGLOBAL), .locked(LOCK)
    );
    assign {PLLOUTCORE, SDO} = {PLLOUTGLOBAL, 1'b0};
endmodule

module SB_PLL40_PAD #(
    parameter FEEDBACK_PATH = "SIMPLE",
    parameter [3:0] DIVR = 0,
    parameter [6:0] DIVF = 0,
    parameter [2:0] DIVQ = 0, FILTER_RANGE = 0
) (
    input  wire       PACKAGEPIN, RESETB, BYPASS, EXTFEEDBACK, LATCHINPUTVALUE, SDI, SCLK,
    input  wire [7:0] DYNAMICDELAY,
    output wire       PLLOUTGLOBAL, PLLOUTCORE, LOCK, SDO
);
    SB_PLL40_CORE #(.DIVR(DIVR), .DIVF(DIVF), .DIVQ(DIVQ)) core (
        PACKAGEPIN, RESETB, BYPASS, EXTFEEDBACK, LATCHINPUTVALUE, SDI, SCLK,
        DYNAMICDELAY, PLLOUTGLOBAL, PLLOUTCORE, LOCK, SDO
    );
endmodule

// As a DDR output, for constant D_OUT_0 and D_OUT_1.
module SB_IO #(
    parameter [5:0] PIN_TYPE = 6'b010001
) (
    input  wire OUTPUT_CLK, D_OUT_0, D_OUT_1, CLOCK_ENABLE, OUTPUT_ENABLE, INPUT_CLK, LATCH_INPUT_VALUE,
    output wire PACKAGE_PIN, D_IN_0, D_IN_1
);
    assign PACKAGE_PIN = OUTPUT_CLK ? D_OUT_0 : D_OUT_1;
    assign {D_IN_0, D_IN_1} = {PACKAGE_PIN, 1'b0};
endmodule
