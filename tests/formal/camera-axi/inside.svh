// Facts about the writer's registers, which make the claims of ring.sv inductive.

(* probe = "dut.is_running" *) wire is_running;
(* probe = "dut.is_stopping" *) wire is_stopping;
(* probe = "dut.u_intake.stage" *) wire [1:0] stage;
(* probe = "dut.u_intake.words" *) wire [19:0] words;
(* probe = "dut.u_bursts.begun" *) wire [15:0] begun;
(* probe = "dut.u_bursts.unanswered" *) wire [3:0] unanswered;
(* probe = "dut.u_bursts.beat" *) wire [3:0] beat;
(* probe = "dut.u_words.written" *) wire [$clog2(`WORDS):0] words_written;
(* probe = "dut.u_words.fetched" *) wire [$clog2(`WORDS):0] words_fetched;
(* probe = "dut.u_words.is_shown" *) wire has_word;
(* probe = "dut.u_full.written" *) wire [4:0] full_written;
(* probe = "dut.u_full.fetched" *) wire [4:0] full_fetched;
(* probe = "dut.u_free.written" *) wire [4:0] free_written;
(* probe = "dut.u_free.fetched" *) wire [4:0] free_fetched;
(* probe = "dut.u_free.is_shown" *) wire has_buffer;
(* probe = "dut.u_free.head" *) wire [25:0] buffer;
(* probe = "dut.u_free.u_store.entries[0]" *) wire [25:0] free_0;
(* probe = "dut.u_free.u_store.entries[1]" *) wire [25:0] free_1;
(* probe = "dut.u_free.u_store.entries[2]" *) wire [25:0] free_2;
(* probe = "dut.u_free.u_store.entries[3]" *) wire [25:0] free_3;
(* probe = "dut.u_free.u_store.entries[4]" *) wire [25:0] free_4;
(* probe = "dut.u_free.u_store.entries[5]" *) wire [25:0] free_5;
(* probe = "dut.u_free.u_store.entries[6]" *) wire [25:0] free_6;
(* probe = "dut.u_free.u_store.entries[7]" *) wire [25:0] free_7;
(* probe = "dut.u_free.u_store.entries[8]" *) wire [25:0] free_8;
(* probe = "dut.u_free.u_store.entries[9]" *) wire [25:0] free_9;
(* probe = "dut.u_free.u_store.entries[10]" *) wire [25:0] free_10;
(* probe = "dut.u_free.u_store.entries[11]" *) wire [25:0] free_11;
(* probe = "dut.u_free.u_store.entries[12]" *) wire [25:0] free_12;
(* probe = "dut.u_free.u_store.entries[13]" *) wire [25:0] free_13;
(* probe = "dut.u_free.u_store.entries[14]" *) wire [25:0] free_14;
(* probe = "dut.u_free.u_store.entries[15]" *) wire [25:0] free_15;

localparam IDLE = 0, DRAINING = 3;
wire [16*26-1:0] free = {
    free_15, free_14, free_13, free_12, free_11, free_10, free_9, free_8,
    free_7, free_6, free_5, free_4, free_3, free_2, free_1, free_0
};
wire [$clog2(`WORDS):0] words_stored = words_written - words_fetched;
wire [4:0] free_stored = free_written - free_fetched, full_stored = full_written - full_fetched;
wire [3:0] place = free_fetched + ahead - has_buffer;
wire [19:0] words_gone = {begun - m_axi_wvalid, beat};

`ifndef PLANTED_BUG
always @* if (has_run) begin
    assert (!(is_running && is_stopping) && beat == beats);
    assert (unanswered == addressed + m_axi_awvalid && addressed < 16 && sent < 16);

    assert (words_stored <= `WORDS && (has_word || words_stored <= 1 && !m_axi_wvalid));
    assert (begun <= words[19:4] && begun >= unanswered);
    assert (words - words_gone == words_stored + has_word);
    if (stage == IDLE) assert (words == 0);
    else assert (busy && has_buffer && can_deliver && words <= {size, 4'd0});
    if (stage == DRAINING) assert (words[3:0] == 0);
    if (m_axi_awvalid) assert (m_axi_awaddr[31:6] == buffer + begun - 26'd1);

    assert (full_stored <= 16 && free_stored <= 16 && owned == free_stored + has_buffer);
    if (is_watching) begin
        assert (ahead < owned);
        if (is_oldest && has_buffer) assert (buffer == watched);
        else assert (free[26*place +: 26] == watched);
    end
end
`endif
