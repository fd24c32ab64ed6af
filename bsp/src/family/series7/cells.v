// CLKOUT1 and CLKOUT2 have the fine phase shift, which here only moves earlier: a 56th of the VCO's
// period at each PSEN, with PSDONE 12 clocks later. CLKOUT1 is a little late, so that its edges never
// race with those of CLKOUT2.
module MMCME2_ADV #(
    parameter real CLKIN1_PERIOD = 0.0, CLKFBOUT_MULT_F = 5.0, CLKOUT0_DIVIDE_F = 1.0,
    parameter DIVCLK_DIVIDE = 1, CLKOUT1_DIVIDE = 1, CLKOUT2_DIVIDE = 1,
    parameter CLKOUT1_USE_FINE_PS = "TRUE", CLKOUT2_USE_FINE_PS = "TRUE"
) (
    input  wire        CLKIN1, CLKIN2, CLKINSEL, CLKFBIN, RST, PWRDWN, PSCLK, PSEN, PSINCDEC, DCLK, DEN, DWE,
    input  wire [6:0]  DADDR,
    input  wire [15:0] DI,
    output wire        CLKOUT0, CLKOUT0B, CLKOUT1, CLKOUT1B, CLKOUT2, CLKOUT2B, CLKOUT3, CLKOUT3B, CLKOUT4,
    output wire        CLKOUT5, CLKOUT6, CLKFBOUT, CLKFBOUTB, CLKINSTOPPED, CLKFBSTOPPED, LOCKED, PSDONE, DRDY,
    output wire [15:0] DO
);
    localparam MULTIPLY = $rtoi(CLKFBOUT_MULT_F);
    wire [2:0] locked;
    reg [31:0] steps = 32'd0;
    reg [11:0] shifting = 12'd0;

    always @(posedge PSCLK or posedge RST) begin
        shifting <= RST ? 12'd0 : {shifting[10:0], PSEN && shifting[10:0] == 11'd0};
        steps <= RST ? 32'd0 : steps + {31'd0, shifting[0]};
    end
    mt9v_pll_output #(
        .MULTIPLY(MULTIPLY), .DIVIDE(DIVCLK_DIVIDE * $rtoi(CLKOUT0_DIVIDE_F)), .NEEDS_RESET(1)
    ) output0 (.in(CLKIN1), .reset(RST), .steps(32'd0), .out(CLKOUT0), .locked(locked[0]));
    mt9v_pll_output #(
        .MULTIPLY(MULTIPLY), .DIVIDE(DIVCLK_DIVIDE * CLKOUT1_DIVIDE), .NEEDS_RESET(1),
        .STEP(1.0 / 56 / CLKOUT1_DIVIDE), .LATE_NS(0.2)
    ) output1 (.in(CLKIN1), .reset(RST), .steps(steps), .out(CLKOUT1), .locked(locked[1]));
    mt9v_pll_output #(
        .MULTIPLY(MULTIPLY), .DIVIDE(DIVCLK_DIVIDE * CLKOUT2_DIVIDE), .NEEDS_RESET(1),
        .STEP(1.0 / 56 / CLKOUT2_DIVIDE)
    ) output2 (.in(CLKIN1), .reset(RST), .steps(steps), .out(CLKOUT2), .locked(locked[2]));
    assign {LOCKED, PSDONE} = {&locked, shifting[11]};
    assign {CLKOUT0B, CLKOUT1B, CLKOUT2B, CLKOUT3, CLKOUT3B, CLKOUT4, CLKOUT5, CLKOUT6} = 8'd0;
    assign {CLKFBOUT, CLKFBOUTB, CLKINSTOPPED, CLKFBSTOPPED, DRDY, DO} = 21'd0;
endmodule

// For constant D1 and D2.
module ODDR #(parameter DDR_CLK_EDGE = "SAME_EDGE") (input wire C, CE, D1, D2, R, S, output wire Q);
    assign Q = C ? D1 : D2;
endmodule

// At each rise, Q1 takes the sample of the rise before, and Q2 that of the fall between the two.
module IDDR #(
    parameter DDR_CLK_EDGE = "SAME_EDGE_PIPELINED"
) (
    input  wire D, C, CE, R, S,
    output reg  Q1 = 1'b0,
    output reg  Q2 = 1'b0
);
    reg at_rise = 1'b0, at_fall = 1'b0;
    always @(negedge C) at_fall <= D;
    always @(posedge C) {Q1, Q2, at_rise} <= {at_rise, at_fall, D};
endmodule
