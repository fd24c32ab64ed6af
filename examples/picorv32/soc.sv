// What would be in the FPGA: a PicoRV32, the camera, and 4 MiB of memory that both reach.
//
//   0x0000_0000  memory
//   0x4000_0000  the bench: each write comes out on `out_*`
//   0x8000_0000  the camera's registers
`timescale 1ns / 1ps
module soc (
    input clock, reference_clock, reset,
    output sysclk, sensor_reset_n, sensor_standby,
    inout scl, sda,
    input serial_p, led_out,
    output trap, out_valid,
    output [1:0] out_word,
    output [31:0] out_data
);
    // The CPU makes one transfer at a time, and holds its address until the response.
    wire [31:0] address, wdata, s_axi_rdata;
    wire [3:0] wstrb;
    wire awvalid, wvalid, bready, arvalid, rready, irq;
    wire s_axi_awready, s_axi_wready, s_axi_bvalid, s_axi_arready, s_axi_rvalid;
    wire to_camera = address[31], to_bench = address[30];
    reg has_written = 0, has_read = 0;
    reg [31:0] rdata;

    picorv32_axi #(.ENABLE_IRQ(1), .LATCHED_IRQ(0)) cpu (
        .clk(clock), .resetn(!reset), .trap(trap), .irq({28'd0, irq, 3'd0}),
        .mem_axi_awaddr(address), .mem_axi_wdata(wdata), .mem_axi_wstrb(wstrb),
        .mem_axi_awvalid(awvalid), .mem_axi_awready(!to_camera || s_axi_awready),
        .mem_axi_wvalid(wvalid), .mem_axi_wready(!to_camera || s_axi_wready),
        .mem_axi_bready(bready), .mem_axi_bvalid(has_written || s_axi_bvalid),
        .mem_axi_arvalid(arvalid), .mem_axi_arready(!to_camera || s_axi_arready),
        .mem_axi_rready(rready), .mem_axi_rvalid(has_read || s_axi_rvalid),
        .mem_axi_rdata(to_camera ? s_axi_rdata : rdata)
    );

    wire [31:0] m_axi_awaddr, m_axi_wdata;
    wire m_axi_awvalid, m_axi_wvalid, m_axi_wlast;
    reg in_burst = 0, is_stalled = 0, m_axi_bvalid = 0;
    wire m_axi_awready = !in_burst, m_axi_wready = in_burst && !is_stalled;

    mt9v_camera_axi camera (
        .clock, .reference_clock, .reset, .irq,
        .sysclk, .serial_p, .scl, .sda, .sensor_reset_n, .sensor_standby, .sensor_sense(2'd0),
        .led_out, .event_in(1'b0),
        .s_axi_awaddr(address[7:0]), .s_axi_awprot(3'd0), .s_axi_awvalid(awvalid && to_camera),
        .s_axi_wdata(wdata), .s_axi_wstrb(wstrb), .s_axi_wvalid(wvalid && to_camera),
        .s_axi_araddr(address[7:0]), .s_axi_arprot(3'd0), .s_axi_arvalid(arvalid && to_camera),
        .s_axi_bready(bready), .s_axi_rready(rready),
        .s_axi_awready, .s_axi_wready, .s_axi_bvalid, .s_axi_arready, .s_axi_rvalid, .s_axi_rdata,
        .m_axi_awaddr, .m_axi_awvalid, .m_axi_awready,
        .m_axi_wdata, .m_axi_wlast, .m_axi_wvalid, .m_axi_wready,
        .m_axi_bid(1'b0), .m_axi_bresp(2'd0), .m_axi_bvalid
    );

    reg [7:0] memory [0:4*1024*1024-1];
    reg [21:0] place;
    initial $readmemh("firmware.hex", memory);
    assign {out_valid, out_word, out_data} = {wvalid && to_bench, address[3:2], wdata};

    always @(posedge clock) begin
        has_written <= wvalid && !to_camera;
        has_read <= arvalid && !to_camera;
        for (int i = 0; i < 4; i++) begin
            if (arvalid) rdata[8*i +: 8] <= memory[{address[21:2], 2'(i)}];
            if (wvalid && wstrb[i] && !to_camera && !to_bench)
                memory[{address[21:2], 2'(i)}] <= wdata[8*i +: 8];
            if (m_axi_wvalid && m_axi_wready) memory[place + i] <= m_axi_wdata[8*i +: 8];
        end

        // The camera's bursts are taken one at a time, with a stall on half of the clocks.
        is_stalled <= $urandom;
        m_axi_bvalid <= m_axi_wvalid && m_axi_wready && m_axi_wlast;
        if (m_axi_awvalid && m_axi_awready) {in_burst, place} <= {1'b1, m_axi_awaddr[21:0]};
        if (m_axi_wvalid && m_axi_wready) {in_burst, place} <= {!m_axi_wlast, place + 22'd4};
    end
endmodule
