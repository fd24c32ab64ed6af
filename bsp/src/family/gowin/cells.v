module rPLL #(
    parameter DEVICE = "GW1N-9C", FCLKIN = "100.0", IDIV_SEL = 0, FBDIV_SEL = 0, ODIV_SEL = 8, DYN_SDIV_SEL = 2
) (
    input  wire       CLKIN, CLKFB, RESET, RESET_P,
    input  wire [5:0] IDSEL, FBDSEL, ODSEL,
    input  wire [3:0] PSDA, DUTYDA, FDLY,
    output wire       CLKOUT, CLKOUTP, CLKOUTD, CLKOUTD3, LOCK
);
    mt9v_pll_output #(.MULTIPLY(FBDIV_SEL + 1), .DIVIDE(IDIV_SEL + 1)) primary (
        .in(CLKIN), .reset(RESET), .steps(32'd0), .out(CLKOUT), .locked(LOCK)
    );
    mt9v_divider #(.DIVIDE(DYN_SDIV_SEL)) divider (.in(CLKOUT), .reset(RESET), .out(CLKOUTD));
    reg [2:0] halves = 3'd0;
    always @(posedge CLKOUT or negedge CLKOUT) halves <= {halves[1:0], !halves[2]};
    assign {CLKOUTP, CLKOUTD3} = {1'b0, halves[2]};
endmodule

// For constant D0 and D1.
module ODDR (input wire CLK, D0, D1, TX, output wire Q0, Q1);
    assign {Q0, Q1} = {CLK ? D0 : D1, TX};
endmodule

module TLVDS_IBUF (input wire I, IB, output wire O);
    assign O = I && !IB;
endmodule

module DHCEN (input wire CLKIN, CE, output wire CLKOUT);
    reg runs = 1'b0;
    always @(negedge CLKIN) runs <= !CE;
    assign CLKOUT = CLKIN && runs;
endmodule

module CLKDIV #(parameter DIV_MODE = "2") (input wire HCLKIN, RESETN, CALIB, output wire CLKOUT);
    mt9v_divider #(.DIVIDE(DIV_MODE == "4" ? 4 : 2)) divider (.in(HCLKIN), .reset(!RESETN), .out(CLKOUT));
endmodule

// With the taps of a GW1N.
module IODELAY #(parameter C_STATIC_DLY = 0) (input wire DI, SDTAP, SETN, VALUE, output wire DO, DF);
    mt9v_delay_line #(.FIRST_TAP(C_STATIC_DLY), .TAP_PS(30)) line (
        .in(DI), .load_n(SDTAP), .move(VALUE), .backwards(SETN), .out(DO), .at_end(DF)
    );
endmodule

module IDES8 (input wire D, FCLK, PCLK, RESET, CALIB, output wire Q0, Q1, Q2, Q3, Q4, Q5, Q6, Q7);
    mt9v_gearing #(.BITS(8)) gearing (
        .in(D), .fast(FCLK), .slow(PCLK), .reset(RESET), .word({Q7, Q6, Q5, Q4, Q3, Q2, Q1, Q0})
    );
endmodule
