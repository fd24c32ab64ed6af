// camera-axi for a parallel link, with its two clocks and an open-drain bus. cocotb drives the `reg`s.
module axi_bench;
    reg clock = 0, reset = 1, pixclk = 0;
    always #50 clock = !clock;
    always #61 pixclk = !pixclk;

    reg slave_scl = 1, slave_sda = 1;
    wire i2c_scl_low, i2c_sda_low;
    tri1 scl, sda;
    assign scl = i2c_scl_low === 1'b1 || !slave_scl ? 1'b0 : 1'bz;
    assign sda = i2c_sda_low === 1'b1 || !slave_sda ? 1'b0 : 1'bz;

    reg frame_valid = 0, line_valid = 0;
    reg [9:0] dout = 0;
    wire irq;

    reg s_axi_awvalid = 0, s_axi_wvalid = 0, s_axi_bready = 0, s_axi_arvalid = 0, s_axi_rready = 0;
    reg [7:0] s_axi_awaddr = 0, s_axi_araddr = 0;
    reg [2:0] s_axi_awprot = 0, s_axi_arprot = 0;
    reg [3:0] s_axi_wstrb = 0;
    reg [31:0] s_axi_wdata = 0;
    wire s_axi_awready, s_axi_wready, s_axi_bvalid, s_axi_arready, s_axi_rvalid;
    wire [1:0] s_axi_bresp, s_axi_rresp;
    wire [31:0] s_axi_rdata;

    reg m_axi_awready = 0, m_axi_wready = 0, m_axi_bvalid = 0, m_axi_bid = 0;
    reg [1:0] m_axi_bresp = 0;
    wire m_axi_awid, m_axi_awlock, m_axi_awvalid, m_axi_wlast, m_axi_wvalid, m_axi_bready;
    wire [1:0] m_axi_awburst;
    wire [2:0] m_axi_awsize, m_axi_awprot;
    wire [3:0] m_axi_awcache, m_axi_wstrb;
    wire [7:0] m_axi_awlen;
    wire [31:0] m_axi_awaddr, m_axi_wdata;

    mt9v_camera_axi camera (
        .*, .i2c_scl(scl), .i2c_sda(sda), .link_clock(pixclk), .link_locked(),
        .led_out(1'b0), .event_in(1'b0), .strobe(),
        .not_ready(1'b0), .eye_trained(1'b0), .eye_width(8'd0), .sensor_sense(2'b00),
        .sensor_reset_n(), .sensor_standby(), .sensor_adr(), .sensor_second_adr()
    );
endmodule
