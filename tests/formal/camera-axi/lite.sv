// The AXI4-Lite port of camera-axi, with any legal master and a reset at any time.
module lite (
    input clock, reset, refuses,
    input s_axi_awvalid, s_axi_wvalid, s_axi_bready, s_axi_arvalid, s_axi_rready,
    input [7:0] s_axi_awaddr, s_axi_araddr,
    input [2:0] s_axi_awprot, s_axi_arprot,
    input [3:0] s_axi_wstrb,
    input [31:0] s_axi_wdata, read_word
);
    wire s_axi_awready, s_axi_wready, s_axi_bvalid, s_axi_arready, s_axi_rvalid, s_axi_rresp, writes;
    wire [1:0] s_axi_bresp;
    wire [7:0] write_offset, read_offset;
    wire [31:0] s_axi_rdata, write_word;
    mt9v_camera_axi__lite_port dut (.*);

    reg has_run = 0;
    always @(posedge clock) has_run <= 1;
    always @* if (!has_run) assume (reset);

    wire takes_address = s_axi_awvalid && s_axi_awready, takes_data = s_axi_wvalid && s_axi_wready;
    wire takes_read = s_axi_arvalid && s_axi_arready;
    wire offers_write = s_axi_awvalid && s_axi_wvalid && !s_axi_bvalid;

    always @(posedge clock) if (has_run) begin
        if ($past(reset)) assert (!s_axi_bvalid && !s_axi_rvalid);
        else begin
            if ($past(s_axi_awvalid && !s_axi_awready)) assume (s_axi_awvalid);
            if ($past(s_axi_wvalid && !s_axi_wready)) assume (s_axi_wvalid);

            // AXI4, A3.3.1: one response for each transfer, after it, and held until it is taken.
            assert (s_axi_bvalid == $past(takes_address || s_axi_bvalid && !s_axi_bready));
            assert (s_axi_rvalid == $past(takes_read || s_axi_rvalid && !s_axi_rready));
            if ($past(s_axi_bvalid)) assert ($stable(s_axi_bresp));
            if ($past(s_axi_rvalid)) assert ($stable(s_axi_rdata));
            if ($past(takes_read)) assert (s_axi_rdata == $past(read_word));
            if ($past(takes_address)) assert (s_axi_bresp == ($past(refuses || !writes) ? 2 : 0));
            // No transfer waits for longer than a clock, unless its master holds up a response.
            if ($past(offers_write && !takes_address)) assert (takes_address);
        end
        assert (takes_address == takes_data && writes == (takes_data && &s_axi_wstrb));
        assert (!(takes_address && s_axi_bvalid) && s_axi_arready == !s_axi_rvalid);
        assert (write_word == s_axi_wdata && write_offset == {s_axi_awaddr[7:2], 2'd0});
        assert (read_offset == {s_axi_araddr[7:2], 2'd0} && s_axi_rresp == 0);

        cover (s_axi_bvalid && s_axi_bresp == 0 && s_axi_rvalid);
        cover (s_axi_bvalid && s_axi_bresp == 2);
    end
endmodule
