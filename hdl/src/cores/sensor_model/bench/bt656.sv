    // The receiver. A frame is always 720 wide, and long, so it checks only the corner of WIDTH by
    // HEIGHT in field 0. That field has the even rows.
    wire pixclk, frame_valid, line_valid;
    wire [9:0] dout;
    reg [23:0] earlier = 0;
    reg [33:0] pixel;
    reg is_checked = 0, is_wanted = 0;
    integer bytes = 0;

    always @(posedge pixclk) begin
        if (is_checked && bytes < 2 * WIDTH) begin
            x = bytes / 2;
            pixel = seen(0);
            check(dout[9:2], bytes % 2 ? pixel[17:10] : x % 2 ? pixel[33:26] : pixel[25:18]);
        end
        bytes = bytes + 1;
        // A timing code: F is bit 6, V bit 5, and H bit 4.
        if (earlier == 24'hFF0000) begin
            if (is_checked) begin
                check(bytes, 1440 + 4);
                y = y + 2;
                if (y >= HEIGHT) begin
                    is_wanted = 0;
                    y = HEIGHT;
                    end_frame;
                end
            end
            if (dout[8:7] == 2'b01) is_wanted = 1;
            is_checked = is_wanted && dout[8:6] == 3'b000;
            bytes = 0;
        end
        earlier = {earlier[15:0], dout[9:2]};
    end
