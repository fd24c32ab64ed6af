// An exported camera with its pins inside, wired to the exported sensor model. It prints the pixels
// of the first clean frame.
`timescale 1ns / 1ps
module bench;
    parameter real REFERENCE_NS = 40.0;

    reg reference_clock = 0, clock = 0, reset = 1;
    always #(REFERENCE_NS / 2) reference_clock = !reference_clock;
    always #20 clock = !clock;
    initial #1000 reset = 0;

    tri1 scl, sda;
    wire sysclk, reset_bar, standby, sda_low;
    assign sda = sda_low ? 1'b0 : 1'bz;

`ifdef BUS
    wire pixclk, frame_valid, line_valid;
    wire [9:0] dout;
    `define VIDEO .pixclk(pixclk), .frame_valid(frame_valid), .line_valid(line_valid), .dout(dout)
`else
    wire bit_clock, serial, serial_p, serial_n;
    mt9v_clock_multiplier #(.MULTIPLY(12)) pll (.in(sysclk), .out(bit_clock));
    mt9v_cable #(.DELAY_PS(1700), .JITTER_PS(600)) cable (.in(serial), .p(serial_p), .n(serial_n));
`endif

    mt9v_sensor_model sensor (
`ifdef BUS
        `VIDEO,
`else
        .serial_clock(bit_clock), .serial(serial),
`endif
        .sysclk(sysclk), .reset_bar(reset_bar), .standby(standby), .exposure(1'b0),
        .scl(scl), .sda(sda), .sda_low(sda_low)
    );

    wire [15:0] pixel, faults;
    wire pixel_valid, status_valid;
    mt9v_camera camera (
`ifdef BUS
        `VIDEO,
`else
        .serial_p(serial_p), .serial_n(serial_n), .shift_clock_p(bit_clock), .shift_clock_n(!bit_clock),
`endif
        .reference_clock(reference_clock), .clock(clock), .reset(reset),
        .sysclk(sysclk), .scl(scl), .sda(sda), .sensor_reset_n(reset_bar), .sensor_standby(standby),
        .m_axis_tdata(pixel), .m_axis_tvalid(pixel_valid), .m_axis_tready(1'b1),
        .status_valid(status_valid), .status_faults(faults), .status_hold(1'b0),
        .sensor_sense(2'd0), .program_restart(1'b0), .request_valid(1'b0), .request_write(1'b0),
        .request_wide(1'b0), .request_device(8'd0), .request_register(16'd0), .request_data(16'd0)
    );

    always @(posedge clock) begin
        if (pixel_valid) $display("pixel %0d", pixel);
        if (status_valid && faults != 0) $fatal(1, "the frame has the faults %x", faults);
        if (status_valid) $finish;
    end

    initial begin
        repeat (30) #1000000;
        $fatal(1, "no frame came");
    end
endmodule
