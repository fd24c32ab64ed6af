// The writer of camera-axi, with any pixels, any commands and any legal slave, and a reset at any time.
module ring (
    input clock, reset, start, stop, give, take,
    input [15:0] size,
    input [25:0] address,
    input pixel_valid, word_valid, frame_ends, has_overflowed,
    input [31:0] word,
    input m_axi_awready, m_axi_wready, m_axi_bvalid, m_axi_bid,
    input [1:0] m_axi_bresp,
    input watch  // Follow the buffer that is being given. It can be any, so the claims hold for all.
);
    wire busy, is_full, keeps, loses, delivers, is_incomplete, fails, has_filled;
    wire [27:0] filled;
    wire m_axi_awid, m_axi_awburst, m_axi_awlock, m_axi_awprot, m_axi_awvalid;
    wire m_axi_wlast, m_axi_wvalid, m_axi_bready;
    wire [31:0] m_axi_awaddr, m_axi_wdata;
    wire [3:0] m_axi_awlen, m_axi_wstrb;
    wire [1:0] m_axi_awsize, m_axi_awcache;
    mt9v_camera_axi__ring dut (.*);

    reg has_run = 0;
    always @(posedge clock) has_run <= 1;
    always @* if (!has_run) assume (reset);
    // The registers refuse a new size while the core is busy.
    always @(posedge clock) if (has_run && $past(busy)) assume ($stable(size));
`ifdef PLANTED_BUG
    // One trace is enough, and is found sooner among few.
    always @* begin
        assume (size <= 1 && address == 63 && word == 0 && reset == !has_run);
        assume (word_valid && m_axi_wready && watch && !take && !has_overflowed);
    end
`endif

    // The bus: bursts whose address, and whose data, a slave has taken and not yet answered.
    reg [4:0] addressed = 0, sent = 0;
    reg [3:0] beats = 0;
    reg saw_error = 0;
    wire beat_moves = m_axi_wvalid && m_axi_wready;
    wire is_quiet = !m_axi_awvalid && !m_axi_wvalid && !addressed && !sent;
    always @* if (m_axi_bvalid) assume (addressed && sent);
    always @(posedge clock) begin
        addressed <= addressed + (m_axi_awvalid && m_axi_awready) - m_axi_bvalid;
        sent <= sent + (beat_moves && m_axi_wlast) - m_axi_bvalid;
        beats <= beats + beat_moves;
        if (reset) {addressed, sent, beats} <= 0;
    end

    // The CPU: how many buffers it has given and not got back, and how many precede the watched one.
    (* probe = "dut.has_stopped" *) wire forgets;
    (* probe = "dut.u_intake.is_over" *) wire frame_is_over;
    (* probe = "dut.u_full.entry" *) wire [27:0] delivered;
    (* probe = "dut.u_full.has_room" *) wire can_deliver;
    reg [4:0] owned = 0, ahead = 0;
    reg [25:0] watched;
    reg is_watching = 0;
    wire is_oldest = is_watching && ahead == 0;
    wire [31:0] offset = m_axi_awaddr - {watched, 6'd0};
    always @(posedge clock) begin
        owned <= owned + (give && !is_full) - delivers;
        if (delivers) {is_watching, ahead} <= {is_watching && !is_oldest, ahead - 5'd1};
        if (give && !is_full && watch && !is_watching)
            {is_watching, ahead, watched} <= {1'b1, owned - delivers, address};
        if (reset || forgets) {owned, is_watching} <= 0;
        saw_error <= !reset && !frame_is_over && (saw_error || m_axi_bvalid && m_axi_bresp[1]);
    end

    always @(posedge clock) if (has_run) begin
        // AXI4, A3.2.1 and A3.1.2: what is offered stays until it is taken; a reset withdraws it.
        if ($past(reset)) assert (!m_axi_awvalid && !m_axi_wvalid);
        else begin
            if ($past(m_axi_awvalid && !m_axi_awready))
                assert (m_axi_awvalid && $stable(m_axi_awaddr));
            if ($past(m_axi_wvalid && !m_axi_wready))
                assert (m_axi_wvalid && $stable({m_axi_wdata, m_axi_wlast}));
        end
        // A3.4.1: aligned bursts of 16 words, within 4 KiB, each with one address.
        assert ({m_axi_awlen, m_axi_awsize, m_axi_awburst, m_axi_wstrb} == {4'd15, 2'd2, 1'b1, 4'hF});
        assert (m_axi_awaddr[1:0] == 0 && m_axi_awaddr[11:0] + 13'd64 <= 13'd4096);
        assert (m_axi_wlast == (beats == 15) && m_axi_bready);
        assert (addressed + m_axi_awvalid == sent + m_axi_wvalid);
        if (beats != 0) assert (m_axi_wvalid);

        // Every burst lies within the oldest buffer that the core owns.
        if (!is_quiet) assert (owned != 0 && busy);
        if (m_axi_awvalid && is_oldest) assert (offset + 33'd64 <= {size, 6'd0});
        // That buffer goes back only when the bus is done with it, and with any error.
        if (delivers) assert (is_quiet && owned != 0 && can_deliver);
        assert (delivered[27] == saw_error);
        if (delivers && is_oldest) assert (delivered[25:0] == watched);
        // A stop gives the others back.
        if (forgets) assert (is_quiet);
        if ($past(busy) && !busy) assert (owned == 0);
        assert (!(keeps && loses));

        cover (delivers && is_oldest && is_incomplete && size == 1);
        cover (m_axi_wvalid && $past(stop));
        cover (loses && owned != 0);
    end

`include "inside.svh"
endmodule
