    // The receiver. Only a frame's start is marked, with 3FF, 0, 3FF. The rest is counted: the first
    // pixel is the seventh packet, and a row has 244 blank ones.
    reg [29:0] earlier = 0;
    reg in_frame = 0;
    integer column = 0;

    task take(input [9:0] payload);
        earlier = {earlier[19:0], payload};
        column = (column + 1) % (WIDTH + 244);
        if (!in_frame && earlier == {10'h3FF, 10'h000, 10'h3FF}) begin
            in_frame = 1;
            column = 2;
        end else if (in_frame && column >= 6 && column < 6 + WIDTH) begin
            check(payload, seen(0) % 1024);
            x = x + 1;
        end else if (x != 0) begin
            end_row;
            in_frame = y < HEIGHT;
            if (!in_frame) end_frame;
        end
    endtask
