//! Each rule, on what it must flag and on the right code that looks most like it.

use fhtgen_lint::{FlawKind, lint};

/// `body` starts on line 2.
fn module(body: &str) -> String {
    format!(
        "module m(input wire clk, a, b, input [1:0] s, output reg y = 0, output reg [3:0] v, output w);
        {body}
        endmodule
        module flop(input c, d, output reg q); always @(posedge c) q <= d; endmodule"
    )
}

/// Each body, whose last line has a flaw with these words.
const WRONG: &[(&str, &str)] = &[
    ("assign w = a;\n assign w = 1;", "w has several drivers; see line 2"),
    ("wire [7:0] t; assign t[3:0] = 0;\n assign t[2 +: 4] = 0;", "several drivers"),
    ("always @(posedge clk) y <= a;\n always @(posedge clk) if (b) y <= 0;", "several drivers"),
    ("flop f(clk, a, w);\n assign w = b;", "several drivers"),
    ("wire u, t = a;\n assign t = b;", "several drivers"),
    ("assign a = b;", "several drivers"),
    (
        "always @* (* parallel_case *) case (1) a: y = 0; b: y = 1; default: y = 0; endcase",
        "overlap",
    ),
    (
        "always @* casez (s) // synopsys parallel_case\n 2'b1?: y = 0; 2'b?1: y = 1; endcase",
        "overlap",
    ),
    ("always @* unique casez (s) 2'b?: y = 0; 2'b11: y = 1; endcase", "overlap"),
    ("always @* begin y = 0; case (s) /* synthesis full_case */ 0: y = 1; endcase end", "leave"),
    ("always @* priority case (s) 2'd0, 2'd1, 2'd2: y = 1; endcase", "leave"),
    ("always @(posedge clk) y = a;", "use <="),
    ("reg t; assign w = t;\n always_ff @(posedge clk) t ^= a;", "use <="),
    ("reg d; flop f(.c(clk), .q(w), .*);\n always @(posedge clk) d = a;", "use <="),
    ("reg t; always @(posedge clk) begin t <= a; y <= t; t = b; end", "both = and <="),
    ("always @(a) y = a & b;", "b is missing"),
    ("always @(s[0]) y = s[1];", "s is missing"),
    ("always @(a) v[s] = a;", "s is missing"),
    ("always @* y = 1;", "no signal"),
    ("always y = a;", "no signal"),
    ("reg t; always @* begin y = t; t = a; end", "t may be read before"),
    ("reg t; always @* begin if (b) t = 0; y = t; t = a; end", "t may be read before"),
    ("always @* begin v[0] = a; y = v[1]; v[1] = b; end", "v may be read before"),
    ("function f(input x); reg t; begin f = t; t = x; end endfunction", "t may be read before"),
    ("function f(input x); f = x & b; endfunction\n assign w = f(a);", "f reads signals"),
    (
        "function f(input x); f = b; endfunction function g(input x); g = f(x); endfunction
         always @* y = g(a);",
        "g reads signals",
    ),
    ("task t; y = a; endtask", "changed by a call"),
    ("wire copy = clk;\n always @(posedge copy) y <= a;", "not a port"),
    ("wire copy = clk;\n flop f(.c(copy), .d(a), .q(w));", "not a port"),
    ("flop f(clk & 1'b1, a, w);", "not a port"),
    ("reg m [0:3]; reg signed [1:0] at;\n assign w = m[at];", "index of m is signed"),
    ("reg m [0:3];\n always @(posedge clk) m[$signed(s)] <= a;", "index of m is signed"),
    ("always @(posedge clk) y <= #12 a;", "delays"),
    ("always @(posedge clk) #1 y <= a;", "delays"),
    ("assign #3 w = a;", "delays"),
    ("wire #3 t;", "delays"),
    ("specify (a => w) = 7; endspecify", "delays"),
    ("flop f(clk, a, w);\n always @(posedge clk) f.q <= 0;", "reaches into f"),
    ("always @(posedge clk) force y = 0;", "forces"),
    ("initial assign y = 0;", "synthesis leaves this out"),
    ("initial #50 y = 0;", "synthesis leaves this out"),
    ("always @(posedge clk) assert (a) else y <= 0;", "synthesis leaves this out"),
    ("`ifdef SYNTHESIS assign w = a; `else assign w = b; `endif", "only some tools"),
    ("`ifdef VERILATOR `elsif OTHER assign w = a; `endif", "only some tools"),
    ("assign w = a `ifndef YOSYS & b `endif ;", "only some tools"),
    (
        "always @(posedge clk) /* synthesis translate_off */ if (b) /* synthesis translate_on */ y <= a;",
        "only some tools",
    ),
    ("always @(posedge clk) begin if (b) `ifdef S $stop; `endif y <= a; end", "only some tools"),
    ("`ifdef SIM\n `define X b\n `else\n `define X a\n `endif\n assign w = `X;", "only some tools"),
    ("`ifdef SIM\n `define X\n `endif\n `ifdef X assign w = a; `endif", "only some tools"),
    ("assign w = P;\n `ifdef SIM localparam P = 0; `endif", "only some tools"),
    ("`ifdef SIM flop f(clk, a, w); `endif", "only some tools"),
    ("`ifdef SIM defparam f.P = 1; `endif", "only some tools"),
    ("`define SET(q, d) q = d\n always @(posedge clk) `SET(y, a);", "use <="),
    ("// synthesis read_comments_as_HDL on", "comments as code"),
    ("`include \"more.v\"", "includes"),
    ("logic t = a & b;", "only once"),
    ("reg u = 0, t = a;", "only once"),
    ("integer t = s;", "only once"),
    ("typedef logic bit_t; bit_t t = a;", "only once"),
    ("genvar i; for (i = 0; i < 2; i = i + 1) begin : g reg t = s[i]; end", "only once"),
    ("function f(input x); f = b; endfunction reg t = f(0);", "only once"),
    ("always @(posedge clk) begin : n reg t = a; y <= t; end", "only once"),
    (
        "reg m [0:3]; typedef logic signed [1:0] p; typedef p q; q t; assign w = m[t];",
        "m is signed",
    ),
    ("reg m [0:3]; typedef logic signed [1:0] p; p [1:0] t; assign w = m[t[0]];", "m is signed"),
    ("reg m [0:3]; typedef logic signed [1:0] p; assign w = m[p'(s)];", "m is signed"),
    ("reg m [0:3]; assign w = m[signed'(s)];", "m is signed"),
    ("reg m [0:3]; assign w = m[2'(3)];", "m is signed"),
    ("reg m [0:3]; assign w = m[2'sd3];", "m is signed"),
    ("reg m [0:3]; assign w = m[{a} ? $signed(s) : 0];", "m is signed"),
    (
        "reg m [0:3]; function signed [1:0] f(input [1:0] x); f = x; endfunction assign w = m[f(s)];",
        "m is signed",
    ),
    ("reg m [0:3]; struct packed { logic signed [1:0] at; } t; assign w = m[t.at];", "m is signed"),
    ("reg m [0:3]; parameter signed [1:0] P = 3; assign w = m[P];", "m is signed"),
    ("reg m [0:3]; localparam P = 2'sd3, Q = P; assign w = m[Q];", "m is signed"),
    ("reg m [0:3]; localparam P = P + P; assign w = m[P];", "m is signed"),
    ("reg m [0:3]; integer t; assign w = m[t];", "m is signed"),
    ("reg m [0:3]; unknown_t t; assign w = m[t];", "m is signed"),
    ("reg m [0:3]; reg signed [1:0] t [0:1][0:1]; assign w = m[t[0][1]];", "m is signed"),
    (
        "reg m [0:3]; genvar i; for (i = 0; i < 2; i = i + 1) begin : g wire signed [1:0] t = s; end assign w = m[g[0].t];",
        "m is signed",
    ),
    (
        "genvar i; for (i = 0; i < 2; i = i + 1) begin : g reg m [0:3]; end assign w = g[0].m[$signed(s)];",
        "m is signed",
    ),
    (
        "genvar i; for (i = 0; i < 2; i = i + 1) begin : g reg t; always @(posedge clk) t = a; end assign w = g[0].t;",
        "use <=",
    ),
    (
        "genvar i; for (i = 0; i < 2; i = i + 1) begin : g reg t; always @(posedge clk) begin t = a; v[i] <= g[1 - i].t; end end",
        "use <=",
    ),
    ("if (1) begin : g reg t; assign w = t; end always @(posedge clk) g.t = a;", "use <="),
    (
        "genvar i; for (i = 0; i < 2; i = i + 1) begin : g always @(posedge clk) begin : n reg t; t = a; end end assign w = g[0].n.t;",
        "reaches into n",
    ),
    (
        "genvar i; for (i = 0; i < 2; i = i + 1) begin : g always @(posedge clk) y <= s[i]; end",
        "several drivers",
    ),
    (
        "genvar i; for (i = 0; i < 2; i = i + 1) begin : g always @(posedge clk) v[s] <= a; end",
        "several drivers",
    ),
    (
        "genvar i; for (i = 0; i < 2; i = i + 1) begin : g if (1) assign w = a; end",
        "several drivers",
    ),
    ("genvar i; for (i = 0; i < 2; i = i + 1) begin : g flop f(clk, a, w); end", "several drivers"),
    (
        "genvar i; for (i = 0; i < 2; i = i + 1) begin : g for (genvar j = 0; j < 2; j++) always @* v[j] = a; end",
        "several drivers",
    ),
    (
        "genvar i; for (i = 0; i < 2; i = i + 1) begin : g always @* v[i +: 2] = s; end",
        "several drivers",
    ),
    (
        "genvar i; for (i = 0; i < 2; i = i + 1) begin : g always @* v[2*i +: 2] = s; end\n always @* v[3] = a;",
        "v has several drivers; see line 2",
    ),
    ("integer i; always @(s[i]) for (i = 0; i < 2; i = i + 1) v[i] = s[i];", "s is missing"),
    ("if (1) begin : g wire clk = a; always @(posedge clk) y <= b; end", "not a port"),
];

const RIGHT: &[&str] = &[
    "localparam N = 2; logic [1:0] t = N - 1, u = '0; wire logic x = a;",
    "function automatic f(input x); reg t = x; f = t; endfunction",
    "always @(posedge clk) begin automatic logic t = a; for (int i = s; i < 4; i++) v[i] <= t; end",
    "reg m [0:3]; typedef logic [1:0] p; p t; struct packed { p at; logic on; } u; assign w = m[t] & m[p'(s)] & m[u.at];",
    "reg m [0:3]; localparam N = 4; assign w = m[N - 1] & m[2'(s + 1)] & m[unsigned'(s)] & m[{a, b}] & m[(s)];",
    "reg m [0:3]; function [1:0] f(input signed [1:0] x); f = x; endfunction assign w = m[f(s)];",
    "reg m [0:3]; integer i; always @(posedge clk) for (i = 0; i < 4; i = i + 1) m[i] <= a;",
    "genvar i; for (i = 0; i < 2; i = i + 1) begin : g reg t; always @(posedge clk) begin t = a; v[i] <= t; end end",
    "genvar i; for (i = 0; i < 2; i = i + 1) begin : g if (i == 0) assign w = a; localparam J = 2 * i; always @* v[J +: 2] = s; end",
    "genvar i; for (i = 0; i < 2; i = i + 1) begin : g always @* v[i] = a; end always @* v[3:2] = s;",
    "genvar i; for (i = 0; i < 1; i = i + 1) assign w = a;",
    "wire [7:0] t; assign t[3:0] = 0, t[4 +: 4] = 0;",
    "generate if (1) begin assign w = a; end else assign w = b; endgenerate",
    "genvar i; for (i = 0; i < 4; i = i + 1) begin : lanes wire t = a; always @(posedge clk) v[i] <= t; end
     assign w = lanes[0].t;",
    "always @* unique casez (s) 2'b1?: y = 0; 2'b01: y = 1; 2'b00: y = a; endcase",
    "localparam A = 2'd0, B = 2'd1; always @* (* parallel_case *) case (s) A: y = 0; B: y = 1; default y = a; endcase",
    "always @* case (1'b1) a ? b : 1'b0: y = 0; b: y = 1; default: y = 0; endcase",
    "reg t; integer i; always @(posedge clk) begin t = a; for (i = 0; i < 4; i = i + 1) v[i] <= t; end
     always @* begin y = 0; for (i = 0; i < 2; i++) y |= s[i]; end",
    "always @(posedge clk) begin : named reg t; t = a; y <= t; end",
    "reg t; always @(a or b, s) begin if (a) t = b; else t = 0; y = t & s[0]; end",
    "always @(*) y <= a;",
    "generate begin : one wire t = a; end begin : two wire t = b; end endgenerate",
    "default clocking @(posedge clk); endclocking default disable iff (a); cover property (b);",
    "typedef enum logic {IDLE, BUSY} state_t; state_t state; always @(state) y = state == BUSY;",
    "localparam N = 2; function automatic [1:0] f(input [1:0] x); integer i;
         begin f = 0; for (i = 0; i < N; i = i + 1) if (x[i]) f = f + 1; x = 0; end
     endfunction assign w = f(s) > 0;",
    "function f(input x); f = x & b; endfunction always @(posedge clk) y <= f(a);",
    "flop #() f(.c(clk), .d(a), .q(w));",
    "reg m [0:3]; reg signed [2:0] at; assign w = m[at[1:0]] & m[$unsigned(at)];",
    "initial y = 0; reg t = 1; always @(posedge clk) t <= a;",
    "`ifndef GUARD\n`define GUARD\n assign w = a;\n`endif",
    "`define FAST\n`ifdef FAST assign w = a; `else assign w = b; `endif",
    "`ifdef VIVADO (* keep *) `endif reg t; // Synthesis may translate this off.",
    "`ifndef SYNTHESIS integer n = 0; always @(posedge clk) begin n = n + 1; #1 $display(n); end `endif",
    "// synopsys translate_off\n check: assert property (@(posedge clk) a |=> b) else $fatal(1, \"a;\\\"\");\n // synopsys translate_on",
    "`ifdef SYNTHESIS\n`define CHECK(x)\n`else\n`define CHECK(x) \\\n if (!(x)) $error(\"no\")\n`endif
     always @(posedge clk) if (a) `CHECK(b);",
    "always @* case (s) 0: y = a; `ifdef SIM default: $stop; `endif endcase",
];

#[test]
fn each_flaw_is_named_with_its_line() {
    for (body, words) in WRONG {
        let (flaws, line) = (lint(&module(body)).flaws, 1 + body.lines().count() as u32);
        let line = line - u32::from(body.contains("synopsys"));
        let is_named = flaws.iter().any(|f| f.line == line && f.to_string().contains(words));
        assert!(is_named, "{body}\n{flaws:?}");
    }
}

#[test]
fn right_code_has_none() {
    for body in RIGHT {
        assert_eq!(lint(&module(body)).flaws, [], "{body}");
    }
}

#[test]
fn the_circuit_keeps_its_lines_and_loses_its_printing() {
    let source = module("always @(posedge clk) if (a) $error(\"%d\",\n b); else y <= b;");
    let circuit = lint(&source).circuit;
    assert_eq!(circuit.lines().count(), source.lines().count());
    let words: Vec<_> = circuit.split_whitespace().collect();
    assert!(words.join(" ").contains("if (a) begin end else y <= b;"), "{circuit}");

    let both = module("`define BOTH $stop; y <= a;\n always @(posedge clk) begin `BOTH end");
    assert_eq!(lint(&both).circuit, both);
}

#[test]
fn broken_text_is_a_flaw_and_never_a_panic() {
    let all: Vec<_> = WRONG.iter().map(|wrong| wrong.0).chain(RIGHT.iter().copied()).collect();
    for source in all.into_iter().map(module) {
        for at in (0..source.len()).step_by(5) {
            lint(&source[..at]);
            lint(&format!("{}é{}", &source[..at], &source[at + 1..]));
        }
    }
    let deep = format!("always @* {}", "begin ".repeat(10_000));
    for body in ["`define A `A `A\n `A", "assign w = a\n always @* y = b;", &deep] {
        let flaws = lint(&module(body)).flaws;
        assert!(flaws.iter().any(|flaw| flaw.kind == FlawKind::Syntax), "{flaws:?}");
    }
}

#[test]
fn what_synthesis_finds_is_given_its_line() {
    let found = lint(&module(
        "integer i; wire t [0:3]; always @* for (i = 0; i < 4; i = i + 1) v[i] = t[i];
         assign w = t[s];
         always @* y = t[v[2:0]];",
    ));
    let lines = [1, 2, 3].map(|bits| found.cut_index("t", bits).map(|flaw| flaw.line));
    assert_eq!(lines, [Some(3), Some(4), None]);
    assert_eq!(found.several_drivers("m", "y").map(|flaw| flaw.line), Some(4));
    assert_eq!(found.several_drivers("m", "i"), None);
}
