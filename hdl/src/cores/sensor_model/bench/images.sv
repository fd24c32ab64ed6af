    localparam IMAGE_WIDTH = {image_width}, IMAGE_HEIGHT = {image_height}, IMAGES = {images};
    reg [49:0] masters [0:IMAGE_WIDTH * IMAGE_HEIGHT * IMAGES - 1];
    reg [49:0] slaves [0:IMAGE_WIDTH * IMAGE_HEIGHT * IMAGES - 1];
    initial $readmemh("{file}", masters);
    initial $readmemh("{slave_file}", slaves);

    // The image at that place: in colour Cr, Cb and Y, and in the low ten bits the raw sample.
    function [33:0] seen(input integer side);
        integer at;
        at = ((frame % IMAGES) * IMAGE_HEIGHT + y) * IMAGE_WIDTH + x;
        if (x >= IMAGE_WIDTH || y >= IMAGE_HEIGHT) seen = {24'h808010, 10'd0};
        else seen = side ? slaves[at] : masters[at];
    endfunction
