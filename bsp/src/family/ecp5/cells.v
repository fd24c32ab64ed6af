// With the loop closed inside, from CLKOS3.
module EHXPLLL #(
    parameter CLKI_DIV = 1, CLKFB_DIV = 1, FEEDBK_PATH = "INT_OS3", PLLRST_ENA = "ENABLED",
    parameter CLKOP_ENABLE = "ENABLED", CLKOP_DIV = 8, CLKOP_CPHASE = 0,
    parameter CLKOS_ENABLE = "ENABLED", CLKOS_DIV = 8, CLKOS_CPHASE = 0,
    parameter CLKOS3_ENABLE = "ENABLED", CLKOS3_DIV = 8, CLKOS3_CPHASE = 0
) (
    input  wire CLKI, CLKFB, RST, STDBY, PLLWAKESYNC, ENCLKOP, ENCLKOS, ENCLKOS2, ENCLKOS3,
    input  wire PHASESEL0, PHASESEL1, PHASEDIR, PHASESTEP, PHASELOADREG,
    output wire CLKOP, CLKOS, CLKOS2, CLKOS3, LOCK, INTLOCK, REFCLK, CLKINTFB
);
    wire [1:0] locked;
    mt9v_pll_output #(.MULTIPLY(CLKFB_DIV * CLKOS3_DIV), .DIVIDE(CLKI_DIV * CLKOP_DIV)) primary (
        .in(CLKI), .reset(RST), .steps(32'd0), .out(CLKOP), .locked(locked[0])
    );
    mt9v_pll_output #(.MULTIPLY(CLKFB_DIV * CLKOS3_DIV), .DIVIDE(CLKI_DIV * CLKOS_DIV)) secondary (
        .in(CLKI), .reset(RST), .steps(32'd0), .out(CLKOS), .locked(locked[1])
    );
    assign LOCK = &locked;
    assign {CLKOS2, CLKOS3, INTLOCK, REFCLK, CLKINTFB} = 5'd0;
endmodule

// For constant D0 and D1.
module ODDRX1F (input wire SCLK, RST, D0, D1, output wire Q);
    assign Q = SCLK ? D0 : D1;
endmodule

module ECLKSYNCB (input wire ECLKI, STOP, output wire ECLKO);
    reg runs = 1'b0;
    always @(negedge ECLKI) runs <= !STOP;
    assign ECLKO = ECLKI && runs;
endmodule

module CLKDIVF #(parameter DIV = "2.0") (input wire CLKI, RST, ALIGNWD, output wire CDIVX);
    mt9v_divider divider (.in(CLKI), .reset(RST), .out(CDIVX));
endmodule

module DELAYF #(
    parameter DEL_MODE = "USER_DEFINED", DEL_VALUE = 0
) (
    input  wire A, LOADN, MOVE, DIRECTION,
    output wire Z, CFLAG
);
    mt9v_delay_line #(.FIRST_TAP(DEL_VALUE), .TAP_PS(25)) line (
        .in(A), .load_n(LOADN), .move(MOVE), .backwards(DIRECTION), .out(Z), .at_end(CFLAG)
    );
endmodule

module IDDRX2F (input wire D, ECLK, SCLK, RST, ALIGNWD, output wire Q0, Q1, Q2, Q3);
    mt9v_gearing #(.BITS(4)) gearing (.in(D), .fast(ECLK), .slow(SCLK), .reset(RST), .word({Q3, Q2, Q1, Q0}));
endmodule
