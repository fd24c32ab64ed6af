// The packet parser on any bytes, at any speed, with a reset at any time: six clocks after the line
// falls silent, nothing of what came before is left in it.
module idle (
    input clock,
    input reset,
    input [7:0] gmii_rxd,
    input gmii_rx_dv,
    input gmii_rx_er,
    input [47:0] address_mac,
    input [31:0] address_ip
);
    localparam IDLE = 1, FRAME = 2;

    // The parser sees the other clock only through the reset and the speed, so one clock serves.
    mt9v_ethernet dut (
        .clock, .reset, .phy_clock(clock), .gmii_rxd, .gmii_rx_dv, .gmii_rx_er, .address_mac,
        .address_ip
    );

    (* probe = "dut.phy_reset" *) wire phy_reset;
    (* probe = "dut.u_station.u_receiver.state" *) wire [1:0] state;
    (* probe = "dut.u_station.u_receiver.valid" *) wire valid;
    (* probe = "dut.u_station.u_receiver.offset" *) wire [10:0] offset;
    (* probe = "dut.u_station.u_receiver.is_past_head" *) wire is_past_head;
    (* probe = "dut.u_station.u_receiver.is_spoilt" *) wire is_spoilt;
    (* probe = "dut.u_station.u_parser.seen" *) wire [5:0] seen;
    (* probe = "dut.u_station.u_parser.in_header" *) wire in_header;
    (* probe = "dut.u_station.u_parser.in_body" *) wire in_body;
    (* probe = "dut.u_station.u_parser.in_pseudo_header" *) wire in_pseudo_header;
    (* probe = "dut.u_station.u_parser.left" *) wire [10:0] left;
    (* probe = "dut.u_station.u_parser.is_last" *) wire is_last;
    (* probe = "dut.u_station.u_parser.beyond" *) wire [3:0] beyond;
    (* probe = "dut.u_station.u_parser.u_header_sum.added" *) wire [8:0] header_sum;
    (* probe = "dut.u_station.u_parser.u_body_sum.added" *) wire [8:0] body_sum;
    (* probe = "dut.u_station.u_parser.arp" *) wire arp;
    (* probe = "dut.u_station.u_parser.ping" *) wire ping;
    (* probe = "dut.u_station.u_parser.command" *) wire command;
    (* probe = "dut.u_station.u_requests.u_command.in_frame" *) wire slot_in_frame;

    // Which of the last six clocks had a carrier, and the most bytes that a frame has had.
    reg [5:0] carrier = 6'b111111;
    reg was_reset = 0;
    reg [5:0] most = 0;
    always @(posedge clock) begin
        carrier <= {carrier, gmii_rx_dv};
        was_reset <= phy_reset;
        if (seen > most) most <= seen;
    end

    always @* begin
        if (carrier == 0) begin
            assert (state == IDLE || was_reset);
            assert (!valid && offset == 0 && !is_past_head && !is_spoilt);
            assert (seen == 0 && !in_header && !in_body && !in_pseudo_header);
            assert (left == 0 && !is_last && beyond == 0 && header_sum == 0 && body_sum == 0);
            assert (!arp && !ping && !command && !slot_in_frame);
        end

        cover (carrier == 0 && most > 15);
        cover (state == FRAME && is_spoilt);
    end
endmodule
