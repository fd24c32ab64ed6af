module BUFG (input wire I, output wire O);
    assign O = I;
endmodule

module IBUFDS #(parameter DIFF_TERM = "FALSE") (input wire I, IB, output wire O);
    assign O = I && !IB;
endmodule
