// CLKOUT0 is a little late, so that its edges never race with those of CLKOUT2.
module PLL_BASE #(
    parameter BANDWIDTH = "OPTIMIZED", CLK_FEEDBACK = "CLKFBOUT", COMPENSATION = "INTERNAL",
    parameter real CLKIN_PERIOD = 0.0,
    parameter DIVCLK_DIVIDE = 1, CLKFBOUT_MULT = 1, CLKOUT0_DIVIDE = 1, CLKOUT2_DIVIDE = 1, CLKOUT3_DIVIDE = 1
) (
    input  wire CLKIN, CLKFBIN, RST,
    output wire CLKOUT0, CLKOUT1, CLKOUT2, CLKOUT3, CLKOUT4, CLKOUT5, CLKFBOUT, LOCKED
);
    wire [2:0] locked;
    mt9v_pll_output #(
        .MULTIPLY(CLKFBOUT_MULT), .DIVIDE(DIVCLK_DIVIDE * CLKOUT0_DIVIDE), .NEEDS_RESET(1), .LATE_NS(0.1)
    ) output0 (.in(CLKIN), .reset(RST), .steps(32'd0), .out(CLKOUT0), .locked(locked[0]));
    mt9v_pll_output #(
        .MULTIPLY(CLKFBOUT_MULT), .DIVIDE(DIVCLK_DIVIDE * CLKOUT2_DIVIDE), .NEEDS_RESET(1)
    ) output2 (.in(CLKIN), .reset(RST), .steps(32'd0), .out(CLKOUT2), .locked(locked[1]));
    mt9v_pll_output #(
        .MULTIPLY(CLKFBOUT_MULT), .DIVIDE(DIVCLK_DIVIDE * CLKOUT3_DIVIDE), .NEEDS_RESET(1)
    ) output3 (.in(CLKIN), .reset(RST), .steps(32'd0), .out(CLKOUT3), .locked(locked[2]));
    assign LOCKED = &locked;
    assign {CLKOUT1, CLKOUT4, CLKOUT5, CLKFBOUT} = 4'd0;
endmodule

// For constant D0 and D1.
module ODDR2 #(
    parameter DDR_ALIGNMENT = "NONE", INIT = 1'b0, SRTYPE = "SYNC"
) (
    input  wire C0, C1, CE, D0, D1, R, S,
    output wire Q
);
    assign Q = C0 ? D0 : D1;
endmodule

// As a divider before a PLL.
module BUFIO2 #(
    parameter DIVIDE = 4, DIVIDE_BYPASS = "FALSE"
) (
    input  wire I,
    output wire DIVCLK, IOCLK, SERDESSTROBE
);
    mt9v_divider #(.DIVIDE(DIVIDE)) divider (.in(I), .reset(1'b0), .out(DIVCLK));
    assign {IOCLK, SERDESSTROBE} = {I, 1'b0};
endmodule

// The strobe is high for one period of IOCLK after each rise of GCLK.
module BUFPLL #(
    parameter DIVIDE = 8
) (
    input  wire PLLIN, GCLK, LOCKED,
    output wire IOCLK, LOCK,
    output reg  SERDESSTROBE = 1'b0
);
    reg words = 1'b0, seen = 1'b0;
    always @(posedge GCLK) words <= !words;
    always @(posedge PLLIN) {seen, SERDESSTROBE} <= {words, seen != words};
    assign {IOCLK, LOCK} = {PLLIN, LOCKED};
endmodule

// With taps of 40 ps. CAL measures a period of IOCLK0, and after the next RST the delay wraps round
// there. Until then it does not move.
module IODELAY2 #(
    parameter DATA_RATE = "SDR", DELAY_SRC = "IDATAIN", IDELAY_MODE = "NORMAL", SERDES_MODE = "NONE",
    parameter IDELAY_TYPE = "VARIABLE_FROM_ZERO", COUNTER_WRAPAROUND = "WRAPAROUND"
) (
    input  wire IDATAIN, ODATAIN, T, IOCLK0, IOCLK1, CLK, CAL, RST, CE, INC,
    output wire DATAOUT, DATAOUT2, DOUT, TOUT, BUSY
);
    localparam TAP_PS = 40;
    real last_edge = 0.0, period = 0.0;
    integer measured = 1, turn = 1, tap = 0;
    reg [2:0] working = 3'd0;

    always @(posedge IOCLK0) begin
        period = $realtime - last_edge;
        last_edge = $realtime;
    end
    always @(posedge CLK) begin
        working <= {working[1:0], CAL || CE};
        if (CAL) measured <= $rtoi(period * 1000.0 / TAP_PS + 0.5);
        else if (RST) {turn, tap} <= {measured, 32'd0};
        else if (CE) tap <= (tap + (INC ? 1 : turn - 1)) % turn;
    end
    mt9v_delay line (.in(IDATAIN), .picoseconds(tap * TAP_PS), .out(DATAOUT));
    assign BUSY = |working;
    assign {DATAOUT2, DOUT, TOUT} = 3'd0;
endmodule

// Four bits of a single-rate word, the newest on Q4. A slave takes the bits that leave its master.
module ISERDES2 #(
    parameter DATA_RATE = "SDR", DATA_WIDTH = 8, INTERFACE_TYPE = "RETIMED", BITSLIP_ENABLE = "FALSE",
    parameter [47:0] SERDES_MODE = "MASTER"
) (
    input  wire D, SHIFTIN, BITSLIP, RST, CE0, CLK0, CLK1, IOCE, CLKDIV,
    output wire Q1, Q2, Q3, Q4, SHIFTOUT, CFB0, CFB1, DFB, FABRICOUT, INCDEC, VALID
);
    reg [3:0] recent = 4'd0, held = 4'd0, word = 4'd0;
    always @(posedge CLK0) begin
        recent <= {SERDES_MODE == "MASTER" ? D : SHIFTIN, recent[3:1]};
        if (IOCE) held <= recent;
    end
    always @(posedge CLKDIV) word <= held;
    assign {Q4, Q3, Q2, Q1, SHIFTOUT} = {word, recent[0]};
    assign {CFB0, CFB1, DFB, FABRICOUT, INCDEC, VALID} = 6'd0;
endmodule
