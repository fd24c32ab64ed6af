    // The receiver. The values 0 to 3 mark frames and rows, and no pixel is below 4.
    localparam PIXEL_BITS = {pixel_bits};
    reg in_row = 0;

    function integer sent(input integer side);
        sent = seen(side) % 1024 >> (10 - PIXEL_BITS);
        if (sent < 4) sent = 4;
    endfunction

    task take(input [15:0] payload);
        case (payload[PIXEL_BITS - 1:0])
            0: check(y, 0);
            1: in_row = 1;
            2: begin
                in_row = 0;
                end_row;
            end
            3: end_frame;
            default: if (in_row) begin
                check(payload[PIXEL_BITS - 1:0], sent(0));
                if (PACKET_BITS == 18) check(payload[15:8], sent(1));
                x = x + 1;
            end
        endcase
    endtask
