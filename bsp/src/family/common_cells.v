// For a test bench: the PLL of a sensor, which makes its bit clock of `sysclk`.
module mt9v_clock_multiplier #(
    parameter MULTIPLY = 1,
    parameter DIVIDE = 1
) (
    input  wire in,
    output wire out
);
    wire locked;
    mt9v_pll_output #(.MULTIPLY(MULTIPLY), .DIVIDE(DIVIDE)) made (
        .in(in), .reset(1'b0), .steps(32'd0), .out(out), .locked(locked)
    );
endmodule

// For a test bench: an LVDS pair. Each edge comes DELAY_PS late, and up to JITTER_PS later still.
module mt9v_cable #(
    parameter DELAY_PS = 1000,
    parameter JITTER_PS = 0,
    parameter SEED = 1
) (
    input  wire in,
    output wire p,
    output wire n
);
    mt9v_delay #(.JITTER_PS(JITTER_PS), .SEED(SEED)) line (.in(in), .picoseconds(DELAY_PS), .out(p));
    assign n = !p;
endmodule

// Delays every edge, however short the pulse. Up to 255 edges can be on their way.
module mt9v_delay #(
    parameter JITTER_PS = 0,
    parameter SEED = 1
) (
    input  wire        in,
    input  wire [31:0] picoseconds,
    output reg         out = 1'b0
);
    // Once inlined, a module's delays would be in its parent's unit under Verilator 5.006.
    /* verilator no_inline_module */
    real due [0:255];
    reg level [0:255];
    reg [7:0] newest = 8'd0, oldest = 8'd0;
    reg [31:0] random = SEED;
    real left;

    always @(posedge in or negedge in) begin
        random = random * 32'd1664525 + 32'd1013904223;
        due[newest] = $realtime + 0.001 * (picoseconds + JITTER_PS * (random[31:16] / 65536.0));
        level[newest] = in === 1'b1;
        newest = newest + 8'd1;
    end

    always begin
        wait (oldest != newest);
        left = due[oldest] - $realtime;
        #(left > 0.001 ? left : 0.001);
        out = level[oldest];
        oldest = oldest + 8'd1;
    end
endmodule

// One output of a PLL: MULTIPLY periods in each group of DIVIDE periods of `in`. It locks when two
// groups have been equally long, and unlocks when `in` changes its rate or stops.
module mt9v_pll_output #(
    parameter MULTIPLY = 1,
    parameter DIVIDE = 1,
    // Once it has lost its lock, only a reset brings it back.
    parameter NEEDS_RESET = 0,
    // The output is this late, and each of `steps` makes it earlier by STEP of its period.
    parameter real LATE_NS = 0.0,
    parameter real STEP = 0.0
) (
    input  wire        in,
    input  wire        reset,
    input  wire [31:0] steps,
    output reg         out = 1'b0,
    output reg         locked = 1'b0
);
    /* verilator no_inline_module */
    // When this group began, and the length of the last one.
    real start = 0.0, length = 0.0, change, left;
    // Periods of `in`, and half periods of `out`, since the group began.
    integer periods = 0, halves = 0;
    reg was_locked = 1'b0;

    always @(posedge in or posedge reset) begin
        if (reset) begin
            {locked, was_locked} = 2'b00;
            periods = 0;
        end else begin
            if (periods == 0) begin
                change = $realtime - start - length;
                length = $realtime - start;
                start = $realtime;
                halves = halves - 2 * MULTIPLY;
                if (change > 0.05 * length || change < -0.05 * length || length == 0.0) begin
                    locked = 1'b0;
                end else if (!locked && !(was_locked && NEEDS_RESET != 0)) begin
                    {locked, was_locked} = 2'b11;
                    halves = 2;
                end
            end
            periods = (periods + 1) % DIVIDE;
        end
    end

    always begin
        wait (locked);
        left = start + LATE_NS + length * (0.5 * halves - STEP * steps) / MULTIPLY - $realtime;
        #(left > 0.001 ? left : 0.001);
        out = !halves[0];
        halves = halves + 1;
        if ($realtime - start > 2.0 * length) locked = 1'b0;
    end
endmodule

// A delay line of 128 taps. It moves on the fall of `move`, and stops at its ends.
module mt9v_delay_line #(
    parameter FIRST_TAP = 0,
    parameter TAP_PS = 25
) (
    input  wire in, load_n, move, backwards,
    output wire out, at_end
);
    integer tap = FIRST_TAP;
    assign at_end = tap == (backwards ? 0 : 127);
    always @(negedge move or negedge load_n) begin
        if (!load_n) tap <= FIRST_TAP;
        else if (!at_end) tap <= backwards ? tap - 1 : tap + 1;
    end
    mt9v_delay line (.in(in), .picoseconds(tap * TAP_PS), .out(out));
endmodule

// Samples on both edges of `fast`, and gives a word on `slow`, with the first sample in bit 0.
module mt9v_gearing #(
    parameter BITS = 4
) (
    input  wire            in, fast, slow, reset,
    output reg  [BITS-1:0] word = 0
);
    reg [BITS-1:0] recent = 0;
    always @(posedge fast or negedge fast) recent <= {in, recent[BITS-1:1]};
    always @(posedge slow or posedge reset) word <= reset ? 0 : recent;
endmodule

// Divides a clock by an even number.
module mt9v_divider #(
    parameter DIVIDE = 2
) (
    input  wire in, reset,
    output reg  out = 1'b0
);
    integer count = 0;
    always @(posedge in or posedge reset) begin
        count <= reset ? 0 : (count + 1) % DIVIDE;
        out <= !reset && count < DIVIDE / 2;
    end
endmodule
