    // The receiver. In colour a pixel is two bytes: Cb or Cr, then Y.
    localparam IN_COLOUR = {in_colour};
    wire pixclk, frame_valid, line_valid;
    wire [9:0] dout;
    reg is_luma = 0;
    reg [33:0] pixel;

    always @(posedge pixclk) begin
        pixel = seen(0);
        if (frame_valid && line_valid) begin
            if (!IN_COLOUR) check(dout, pixel[9:0]);
            else check(dout[9:2], is_luma ? pixel[17:10] : x % 2 ? pixel[33:26] : pixel[25:18]);
            if (!IN_COLOUR || is_luma) x = x + 1;
            is_luma = !is_luma;
        end else if (x != 0) end_row;
        else if (y != 0 && !frame_valid) end_frame;
    end
