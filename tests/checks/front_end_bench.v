// An exported `front-end`, a cable, and a sensor that sends numbered packets.
//
// The front end must carry them with no error, also when the wire's edges then move a fifth of a bit
// either way. With FORWARDED, the sensor has its own oscillator, starts late, and stops once.
`timescale 1ns / 1ps
module bench;
    parameter real REFERENCE_NS = 40.0;
    // Bits in a packet, in a period of `sysclk`, and in a word of the front end.
    parameter PACKET = 12, MULTIPLY = 12, CHUNK = 4;
    parameter BIT_PS = 3125, DELAY_PS = 1000;
    localparam ENOUGH = 300;
    // A delay line that is shorter than a slow link's bit cannot reach its centre.
    localparam DRIFT_PS = BIT_PS > 3200 ? BIT_PS / 10 : BIT_PS / 5;

    reg reference_clock = 0, clock = 0, reset = 1;
    always #(REFERENCE_NS / 2) reference_clock = !reference_clock;
    always #20 clock = !clock;

    wire sysclk, bit_clock;
`ifdef FORWARDED
    reg oscillator = 0, is_on = 0;
    always #18.8 oscillator = is_on && !oscillator;
    mt9v_clock_multiplier #(.MULTIPLY(MULTIPLY)) pll (.in(oscillator), .out(bit_clock));
`else
    mt9v_clock_multiplier #(.MULTIPLY(MULTIPLY)) pll (.in(sysclk), .out(bit_clock));
`endif

    // A start bit 1, a payload that follows from the last one, and a stop bit 0.
    function [PACKET-1:0] after(input [PACKET-1:0] packet);
        after = {1'b0, packet[PACKET-2:1] * 5'd5 + 1'b1, 1'b1};
    endfunction

    reg [PACKET-1:0] packet = 1;
    reg serial = 0;
    integer place = 0;
    always @(posedge bit_clock) begin
        serial <= packet[place];
        place <= (place + 1) % PACKET;
        if (place == PACKET - 1) packet <= after(packet);
    end

    integer drift_ps = BIT_PS / 2;
    wire drifted, serial_p, serial_n;
    mt9v_delay drift (.in(serial), .picoseconds(drift_ps), .out(drifted));
    mt9v_cable #(.DELAY_PS(DELAY_PS), .JITTER_PS(BIT_PS / 5)) cable (.in(drifted), .p(serial_p), .n(serial_n));

    wire link_clock, serial_valid;
    wire [CHUNK-1:0] serial_data;
    mt9v_front_end front_end (
        .reference_clock(reference_clock), .clock(clock), .reset(reset), .ready(), .sysclk(sysclk),
`ifdef TRAINED
        .link_locked(1'b0), .eye_trained(), .eye_width(),
`endif
`ifdef FORWARDED
        .shift_clock_p(bit_clock),
`ifdef BOTH_SIDES
        .shift_clock_n(!bit_clock),
`endif
`endif
`ifdef BOTH_SIDES
        .serial_n(serial_n),
`endif
        .serial_p(serial_p), .link_clock(link_clock), .serial_data(serial_data), .serial_valid(serial_valid)
    );

    // `streak` counts the packets in a row that each follow from the one before.
    reg [2*PACKET-1:0] window = 0;
    integer streak = 0, errors = 0, due = 0, i;
    always @(posedge link_clock) begin
        for (i = 0; i < CHUNK && serial_valid === 1'b1; i = i + 1) begin
            window = {serial_data[i], window[2*PACKET-1:1]};
            if (due > 0) begin
                due = due - 1;
            end else if (window[0] === 1'b1 && window[2*PACKET-1:PACKET] === after(window[PACKET-1:0])) begin
                streak = streak + 1;
                due = PACKET - 1;
            end else begin
                if (streak >= ENOUGH) errors = errors + 1;
                streak = 0;
            end
        end
    end

    task carry;
        begin
            wait (streak >= ENOUGH);
            errors = 0;
`ifdef TRAINED
            drift_ps = BIT_PS / 2 + DRIFT_PS;
            wait (streak >= 2 * ENOUGH || errors != 0);
            drift_ps = BIT_PS / 2 - DRIFT_PS;
`endif
            wait (streak >= 3 * ENOUGH || errors != 0);
            drift_ps = BIT_PS / 2;
            if (errors != 0) $fatal(1, "a packet was damaged");
        end
    endtask

    initial begin
        #1000 reset = 0;
`ifdef FORWARDED
        #30000 is_on = 1;
        carry;
        is_on = 0;
        #5000 streak = 0;
        is_on = 1;
`endif
        carry;
        $display("carried at %0d us", $rtoi($realtime / 1000));
        $finish;
    end

    initial begin
        repeat (6) #1000000;
        $fatal(1, "no packets came");
    end
endmodule
