// Every chosen edge on the event pin is counted once, and the ring gives back its time until so
// many later ones have come as the ring holds. One edge, of any number, is followed.

module edges (
    input clock, reset, event_in,
    input [1:0] event_edges,
    input [31:0] microseconds
);
    localparam RING = 4;

    (* anyconst *) wire [15:0] number;
    wire [31:0] event_count, event_time;
    mt9v_timekeeper dut (
        .clock, .reset, .event_in, .event_edges, .event_count, .event_time, .event_index(number),
        .camera_microseconds(microseconds), .camera_frame_timestamp(32'd0), .led_out(1'b0),
        .camera_program_done(1'b0), .camera_link_running(1'b0), .camera_m_axis_tvalid(1'b0),
        .camera_status_valid(1'b0), .camera_status_field(1'b0), .camera_status_faults(16'd0),
        .camera_request_ready(1'b0), .camera_request_error(4'd0), .camera_request_value(16'd0),
        .request_valid(1'b0), .request_write(1'b0), .request_wide(1'b0), .request_device(8'd0),
        .request_register(16'd0), .request_data(16'd0), .strobe_limit(16'd0)
    );
    (* probe = "dut.u_events.u_ring.entries[0]" *) wire [31:0] slot_0;
    (* probe = "dut.u_events.u_ring.entries[1]" *) wire [31:0] slot_1;
    (* probe = "dut.u_events.u_ring.entries[2]" *) wire [31:0] slot_2;
    (* probe = "dut.u_events.u_ring.entries[3]" *) wire [31:0] slot_3;
    (* probe = "dut.u_events.has_any" *) wire has_any;
    wire [127:0] slots = {slot_3, slot_2, slot_1, slot_0};

    // The pin, as it was one, two and three clocks ago.
    reg [2:0] pin = 0;
    wire is_edge = pin[1] != pin[2] && event_edges[pin[2]];
    reg [31:0] count = 0, noted;
    reg is_kept = 0, was_kept = 0;
    wire [15:0] later = count[15:0] - number - 16'd1;
    wire is_followed = is_edge && count[15:0] == number;
    always @(posedge clock) begin
        pin <= {pin[1:0], event_in};
        count <= reset ? 0 : count + is_edge;
        if (is_followed) noted <= microseconds;
        is_kept <= !reset && (is_followed || (is_kept && !(is_edge && later == RING - 1)));
        was_kept <= is_kept;
    end

    always @* begin
        assert (event_count == count);
        if (is_kept && was_kept) assert (event_time == noted);
`ifndef PLANTED_BUG
        if (is_kept) assert (has_any && later < RING && slots[32 * number[1:0] +: 32] == noted);
`endif
        cover (is_kept && was_kept && later == RING - 1 && noted != 0);
    end
endmodule
