// A test bench: it sets the sensor up over I2C, takes its frames, and checks every pixel.
// To test your own design, put that in place of the I2C master and the receiver below.
//
//     iverilog -g2012 -o bench {module}.tb.sv {module}.v && vvp bench
//     (or) verilator --binary -o bench {module}.tb.sv {module}.v && obj_dir/bench

`timescale 1ps / 1ps
// The bench counts in plain integers.
/* verilator lint_off WIDTH */

module {module}_tb;
    parameter WIDTH = 32, HEIGHT = 8, FRAMES = {frames};

    reg sysclk = 0, reset_bar = 0, standby = 0, exposure = 0;
    always #({half_bit} * {bits}) sysclk = !sysclk;

    // The bus is open-drain: SDA is low if either side pulls it low.
    reg scl = 1, master_sda = 1;
    wire sda_low, led_out;
    wire sda = master_sda && !sda_low;

    // The place of the next pixel.
    integer x = 0, y = 0, frame = 0, checked = 0;

{picture}

    task check(input integer got, input integer wanted);
        if (got !== wanted)
            $fatal(1, "FAIL: %0d in place of %0d at x %0d, y %0d of frame %0d", got, wanted, x, y, frame);
        checked = checked + 1;
    endtask

    task end_row;
        if (x != WIDTH) $fatal(1, "FAIL: row %0d of frame %0d has %0d pixels", y, frame, x);
        x = 0;
        y = y + 1;
    endtask

    task end_frame;
        if (y != HEIGHT) $fatal(1, "FAIL: frame %0d has %0d rows", frame, y);
        y = 0;
        frame = frame + 1;
    endtask

{receiver}

    {module} sensor (
        .sysclk, .reset_bar, .standby, .exposure, .scl, .sda, .sda_low, .led_out,
        {pins}
    );

    // An I2C master at about 330 kHz.
    localparam US = 1_000_000;
    localparam [7:0] ADDRESS = 8'h{address};
    reg [15:0] heard;

    // One pulse of SCL. SDA changing from `first` to `second` makes a start or a stop.
    task pulse(input first, input second);
        scl = 0;
        #(US / 2) master_sda = first;
        #(US) scl = 1;
        #(3 * US / 4) master_sda = second;
        #(3 * US / 4);
    endtask

    task send(input [7:0] data);
        for (integer i = 7; i >= 0; i = i - 1) pulse(data[i], data[i]);
        pulse(1, 1);
        if (sda !== 0) $fatal(1, "FAIL: the byte %h is not acknowledged", data);
    endtask

    task point_at(input [15:0] register);
        pulse(1, 0);
        send(ADDRESS);
        if ({address_bytes} == 2) send(register[15:8]);
        send(register[7:0]);
    endtask

    task write(input [15:0] register, input [15:0] value);
        point_at(register);
        send(value[15:8]);
        send(value[7:0]);
        pulse(0, 1);
    endtask

    // Leaves the value in `heard`.
    task read(input [15:0] register);
        point_at(register);
        pulse(1, 0);
        send(ADDRESS | 1);
        for (integer i = 15; i >= 0; i = i - 1) begin
            pulse(1, 1);
            heard[i] = sda;
            if (i % 8 == 0) pulse(i == 0, i == 0);
        end
        pulse(0, 1);
    endtask
{command}
    initial begin
        #(2 * US) reset_bar = 1;
        #(2 * US) read(0);
        if (heard !== 'h{version}) $fatal(1, "FAIL: the chip version is %h", heard);
        {bring_up}
        wait (frame >= FRAMES);
        $display("PASS: %0d values in %0d frames of %0dx%0d", checked, frame, WIDTH, HEIGHT);
        $finish;
    end

    initial begin
        repeat (50 * (FRAMES + 1)) #(1000 * US);
        $fatal(1, "FAIL: only %0d frames came", frame);
    end
endmodule
