// The exported core behind the Colorlight's RGMII module, whose ECP5 cells are modelled below.
module ethernet_bench;
    reg clock = 0, rx_clk = 0, reset = 1;
    integer half_period = 4;
    always #10 clock = !clock;
    always #(half_period) rx_clk = !rx_clk;

    reg [3:0] rxd = 0;
    reg rx_ctl = 0, is_slow = 0;
    wire [3:0] txd;
    wire tx_ctl, forwarded, tx_clk;
    // The PHY delays the transmit clock.
    assign #2 tx_clk = forwarded;

    wire [7:0] gmii_rxd, gmii_txd;
    wire gmii_rx_dv, gmii_rx_er, gmii_tx_en;
    mt9v_colorlight_top__rgmii rgmii (
        .clock(rx_clk), .pins_rxd(rxd), .pins_rx_ctl(rx_ctl),
        .pins_tx_clk(forwarded), .pins_txd(txd), .pins_tx_ctl(tx_ctl),
        .rxd(gmii_rxd), .rx_dv(gmii_rx_dv), .rx_er(gmii_rx_er), .txd(gmii_txd), .tx_en(gmii_tx_en)
    );

    reg [15:0] s_axis_tdata = 0;
    reg s_axis_tvalid = 0, s_axis_tlast = 0, status_valid = 0;
    wire s_axis_tready, streaming;
    mt9v_ethernet core (
        .clock(clock), .reset(reset), .phy_clock(rx_clk), .streaming(streaming),
        .s_axis_tdata(s_axis_tdata), .s_axis_tvalid(s_axis_tvalid), .s_axis_tuser(1'b0),
        .s_axis_tlast(s_axis_tlast), .s_axis_tready(s_axis_tready),
        .status_valid(status_valid), .status_width(12'd514), .status_height(12'd2),
        .status_field(1'b0), .status_faults(16'd0), .frame_count(16'd7), .frame_timestamp(32'd0),
        .stamp_epoch(32'd0), .stamp_exposure_start(32'd0), .stamp_exposure_end(32'd0),
        .stamp_gain(16'd0), .stamp_source(2'd0), .bus_word(16'd0),
        .camera_busy(1'b0), .camera_done(1'b1), .camera_error(4'd0), .camera_step(12'd0),
        .camera_value(16'd0), .camera_locked(1'b1), .camera_eye(8'd0), .camera_request_ready(1'b1),
        .camera_request_error(4'd0), .camera_request_value(16'd0),
        .address_mac(48'h024DC0000209), .address_ip(32'hC0000209),
        .address_fixed_ip(32'd0), .address_fixed_port(16'd0),
        .gmii_rxd(gmii_rxd), .gmii_rx_dv(gmii_rx_dv), .gmii_rx_er(gmii_rx_er),
        .gmii_txd(gmii_txd), .gmii_tx_en(gmii_tx_en)
    );
endmodule

// On the chip this delay makes up for the clock's own, which is not modelled.
module DELAYG #(parameter DEL_MODE = "", DEL_VALUE = 0) (input A, output Z);
    assign Z = A;
endmodule

// Q0 is taken at a rising edge and Q1 at the falling edge after it.
module IDDRX1F (input D, SCLK, RST, output reg Q0, output reg Q1);
    reg at_rise = 0, at_fall = 0;
    always @(posedge SCLK) {at_rise, Q0, Q1} <= {D, at_rise, at_fall};
    always @(negedge SCLK) at_fall <= D;
endmodule

// D0 goes out while the clock is high, and D1 after it.
module ODDRX1F (input D0, D1, SCLK, RST, output reg Q);
    reg second = 0;
    always @(posedge SCLK) {Q, second} <= {D0, D1};
    always @(negedge SCLK) Q <= second;
endmodule
