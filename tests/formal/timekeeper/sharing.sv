// The timekeeper between any user and any camera that keep the request port's rules.
//
// The camera sees each request steady until it answers. That request is the user's own, or a read
// of R0xBA or R0xBB, for which alone a stereo pair is parted. The user gets only its own answers,
// and waits for no more than one of those reads.

module sharing (
    input clock, reset, led_out, program_done, tvalid, status_valid,
    input valid, write, ready,
    input [7:0] device,
    input [15:0] register
);
    wire answered, asked, asked_write, master_alone;
    wire [7:0] asked_device;
    wire [15:0] asked_register;
    mt9v_timekeeper dut (
        .clock, .reset, .led_out, .master_alone,
        .camera_program_done(program_done), .camera_m_axis_tvalid(tvalid),
        .camera_status_valid(status_valid), .camera_status_field(1'b0),
        .camera_status_faults(16'd0), .camera_microseconds(32'd0), .camera_frame_timestamp(32'd0),
        .camera_link_running(1'b1),
        .request_valid(valid), .request_write(write), .request_wide(1'b0), .request_device(device),
        .request_register(register), .request_data(16'd3), .request_ready(answered),
        .camera_request_valid(asked), .camera_request_write(asked_write),
        .camera_request_device(asked_device), .camera_request_register(asked_register),
        .camera_request_ready(ready), .camera_request_error(4'd0), .camera_request_value(16'd0),
        .strobe_limit(16'd0), .event_in(1'b0), .event_edges(2'd0), .event_index(16'd0)
    );

    wire [24:0] wanted = {write, device, register};
    wire [24:0] seen = {asked_write, asked_device, asked_register};
    wire is_poll = seen[24:1] == {1'b0, 8'h90, 15'h5D};

    reg started = 0, user_waits = 0, camera_works = 0;
    reg [24:0] was_wanted, was_seen;
    reg [1:0] overtaken = 0;
    always @(posedge clock) begin
        started <= 1;
        {was_wanted, was_seen} <= {wanted, seen};
        user_waits <= valid && !answered && !reset;
        camera_works <= asked && !ready && !reset;
        overtaken <= valid && !answered && !reset ? overtaken + ready : 0;
    end

    always @* begin
        if (!started) assume (reset);
        if (user_waits) assume (valid && wanted == was_wanted);
        if (ready) assume (camera_works);
        if (started) begin
            if (camera_works) assert (asked && seen == was_seen);
            if (answered) assert (valid && ready && seen == wanted && !master_alone);
            if (ready && !answered) assert (is_poll && master_alone == program_done);
            assert (overtaken <= 1);

            cover (answered && overtaken == 1);
            cover (ready && master_alone && asked_register == 16'hBB);
        end
    end
endmodule
