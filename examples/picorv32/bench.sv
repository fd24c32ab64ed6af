// What would be around the FPGA: two oscillators, the sensor, its cable, and the pull-up resistors.
`timescale 1ns / 1ps
module bench;
    reg clock = 0, reference_clock = 0, reset = 1;
    always #10 clock = !clock;
    always #20 reference_clock = !reference_clock;
    initial #1000 reset = 0;

    wire sysclk, sensor_reset_n, sensor_standby, serial_clock, serial, serial_p, sda_low, led_out;
    wire trap, out_valid;
    wire [1:0] out_word;
    wire [31:0] out_data;
    tri1 scl, sda;
    assign sda = sda_low ? 1'b0 : 1'bz;

    soc soc (.*);
    mt9v_clock_multiplier #(.MULTIPLY(12)) sensor_pll (.in(sysclk), .out(serial_clock));
    mt9v_sensor_model sensor (.*, .reset_bar(sensor_reset_n), .standby(sensor_standby), .exposure(1'b0));
    mt9v_cable #(.DELAY_PS(1700), .JITTER_PS(400)) cable (.in(serial), .p(serial_p), .n());

    // The sensor's LED_OUT is high while it exposes.
    realtime lit_at, exposure_us;
    always @(posedge led_out) lit_at = $realtime;
    always @(negedge led_out) exposure_us = ($realtime - lit_at) / 1000;

    int first, file;
    always @(posedge clock) begin
        if (trap) $fatal(1, "the firmware has stopped");
        if (out_valid && out_word == 0) $write("%c", out_data[7:0]);
        if (out_valid && out_word == 1) first = out_data;
        if (out_valid && out_word == 2) begin
            file = $fopen("frame.raw", "wb");
            for (int i = first; i < first + out_data; i += 4)
                $fwrite(file, "%u", {soc.memory[i+3], soc.memory[i+2], soc.memory[i+1], soc.memory[i]});
            $fclose(file);
            // The firmware asks for 2,000 us, and a row takes 30.5.
            $display("LED_OUT, us:    %0.1f", exposure_us);
            if (exposure_us < 1984 || exposure_us > 2016) $fatal(1, "the exposure is wrong");
            $finish;
        end
    end

    initial begin
        repeat (120) #1000000;
        $fatal(1, "no clean frame came in 120 ms");
    end
endmodule
