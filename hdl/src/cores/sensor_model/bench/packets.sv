    // The wire is 0 until the link is on, so its first 1 is a start bit. A real receiver must find
    // the packets in a stream that is already running.
    localparam PACKET_BITS = {packet_bits};
    reg serial_clock = 0;
    always #{half_bit} serial_clock = !serial_clock;
    wire serial;
    reg [PACKET_BITS - 1:0] packet;
    integer bits_taken = 0;

    always @(negedge serial_clock) if (bits_taken > 0 || serial) begin
        packet[bits_taken] = serial;
        bits_taken = (bits_taken + 1) % PACKET_BITS;
        if (bits_taken == 0) begin
            if (serial) $fatal(1, "FAIL: a packet has no stop bit");
            take(packet[PACKET_BITS - 2:1]);
        end
    end

