
    // A host command: its parameter, the doorbell, and the wait for its result.
    task command(input [15:0] code, input [7:0] argument);
        write('hFC00, argument << 8);
        write('h0040, code);
        heard = code;
        while (heard[15]) read('h0040);
        if (heard !== 0) $fatal(1, "FAIL: the command %h gives %0d", code, heard);
    endtask

