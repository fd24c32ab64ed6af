// The sensor model on a parallel link, with its clock and an open-drain bus. cocotb drives the
// `reg`s.
module sensor_model_bench;
    reg sysclk = 0, reset_bar = 1, exposure = 0;
    always #19 sysclk = !sysclk;

    reg scl = 1, master_sda = 1;
    wire sda_low, led_out, pixclk, frame_valid, line_valid;
    wire sda = master_sda && !sda_low;
    wire [9:0] dout;

    mt9v_sensor_model sensor (
        .sysclk(sysclk), .reset_bar(reset_bar), .standby(1'b0), .exposure(exposure),
        .scl(scl), .sda(sda), .sda_low(sda_low), .led_out(led_out),
        .pixclk(pixclk), .frame_valid(frame_valid), .line_valid(line_valid), .dout(dout)
    );
endmodule
