// A camera and two lights, around `mt9v export camera --family ...`.
// The Makefile defines ECP5, GOWIN or ICE40, and FORWARDED if the sensor sends its clock.
module top (
    input  wire       reference_clock,
    output wire       sysclk,
    inout  wire       scl,
    inout  wire       sda,
    output wire       sensor_reset_n,
`ifdef ICE40
    input  wire       pixclk,
    input  wire       frame_valid,
    input  wire       line_valid,
    input  wire [9:0] dout,
`else
    input  wire       serial_p,
`endif
`ifdef GOWIN
    input  wire       serial_n,
`endif
`ifdef FORWARDED
    input  wire       shift_clock_p,
`ifdef GOWIN
    input  wire       shift_clock_n,
`endif
`endif
    // The first blinks while clean frames come. The second follows the brightness of the picture.
    output wire [1:0] led
);
    wire clock;
`ifdef ICE40
    // The PLL keeps the board's oscillator for itself, so the logic runs on the FPGA's own.
    SB_HFOSC oscillator (.CLKHFPU(1'b1), .CLKHFEN(1'b1), .CLKHF(clock));
    defparam u_mt9v_camera.REFERENCE_ON_PLL_PIN = 1;
`else
    assign clock = reference_clock;
`endif

    reg [4:0] age = 0;
    wire reset = !age[4];
    always @(posedge clock) if (reset) age <= age + 1;

    wire [15:0] pixel, faults;
    wire pixel_valid, status_valid;

    mt9v_camera u_mt9v_camera (
        .clock(clock), .reset(reset), .reference_clock(reference_clock),
        .sysclk(sysclk), .scl(scl), .sda(sda), .sensor_reset_n(sensor_reset_n),
`ifdef ICE40
        .pixclk(pixclk), .frame_valid(frame_valid), .line_valid(line_valid), .dout(dout),
`else
        .serial_p(serial_p),
`endif
`ifdef GOWIN
        .serial_n(serial_n),
`endif
`ifdef FORWARDED
        .shift_clock_p(shift_clock_p),
`ifdef GOWIN
        .shift_clock_n(shift_clock_n),
`endif
`endif
        .m_axis_tdata(pixel), .m_axis_tvalid(pixel_valid), .m_axis_tready(1'b1),
        .status_valid(status_valid), .status_faults(faults), .status_hold(1'b0),
        .sensor_sense(2'd0), .program_restart(1'b0), .request_valid(1'b0), .request_write(1'b0),
        .request_wide(1'b0), .request_device(8'd0), .request_register(16'd0), .request_data(16'd0)
    );

    reg [4:0] clean_frames = 0;
    always @(posedge clock) if (status_valid && faults == 0) clean_frames <= clean_frames + 1;

    // The sum of the pixels overflows more often when they are brighter.
    reg [10:0] sum = 0;
    always @(posedge clock) if (pixel_valid) sum <= sum[9:0] + pixel[9:0];

    assign led = {sum[10], clean_frames[4]};
endmodule
