// A frame's time crosses between the clocks whole, whatever a sample that meets a change reads.
// Simulation cannot show that, since there all bits change at once.

module time_stamp (
    input        clock,
    input        hold,
    input        wants_change,
    input [31:0] noise
);
    // The upper 30 bits. At 1 MHz, one sample in four meets their change.
    reg  [29:0] count = 0;
    reg  [1:0]  clean = 0;
    wire        changes = wants_change && clean == 3;
    wire [31:0] stamp;

    mt9v_video_fifo__snapshot dut (
        .clock (clock),
        .now   (changes ? noise : {count, noise[1:0]}),
        .hold  (hold),
        .time_ (stamp)
    );

    // A sample takes three clocks to reach the output, and the stamp is read on the second of `hold`.
    reg [29:0] earlier [1:4];
    reg [29:0] last_stamp;
    reg [2:0]  age = 0;
    reg [1:0]  held = 0;
    reg        was_held = 0;
    always @(posedge clock) begin
        count <= count + changes;
        clean <= changes ? 2'd0 : clean + (clean < 3);
        {earlier[4], earlier[3], earlier[2], earlier[1]} <= {earlier[3], earlier[2], earlier[1], count};
        last_stamp <= stamp[31:2];
        age <= age + (age < 5);
        was_held <= held != 0;
        held <= hold ? held + (held < 2) : 2'd0;
    end

    always @(*) begin
        if (age < 5 || (was_held && held == 0)) assume (!hold);
        if (held == 1) is_true: assert (stamp[31:2] == earlier[3] || stamp[31:2] == earlier[4]);
        if (held == 2) stays: assert (stamp[31:2] == last_stamp);
        after_a_change: cover (held == 1 && earlier[3] != earlier[4]);
    end
endmodule
