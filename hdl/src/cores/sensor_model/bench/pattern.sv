    // The pattern at that place: Cr, Cb, Y and, in the low ten bits, the raw sample.
    function [33:0] seen(input integer side);
        reg [7:0] shade;
        shade = (x + frame + 16 * side) ^ y;
        seen[9:0] = 4 * shade + (x + y) % 4;
        seen[17:10] = shade < 16 ? 16 : shade > 235 ? 235 : shade;
        seen[25:18] = 64 + (x / 2) % 128;
        seen[33:26] = 64 + y % 128;
    endfunction
