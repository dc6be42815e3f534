//! Each kind of obligation catches a planted fault.

use crate::{edited, expect, inner, prove, verilog, wrapped};
use fhtgen_model::{Config, Core};
use fhtgen_proof::Verdict::{NotProved, Proved, Refuted};
use fhtgen_proof::{Error, Prover, Report};

const FHT: &str = "fht --size 2 --lanes 2 --width 32";
const RIGHT: &str = "{difference, sum}";

/// The hand-written core for `flags`, giving `result`.
fn plain(flags: &str, result: &str) -> String {
    let config: Config = flags.parse().unwrap();
    format!(
        "`define TOP {}\n`define W {}\n`define OUT {}\n`define LATENCY {}\n`define RESULT {result}\n{}",
        config.name(),
        config.width,
        config.interface().output.width,
        config.timing().latency,
        include_str!("plain.v")
    )
}

#[track_caller]
fn prove_edit(old: &str, new: &str) -> Report {
    prove(FHT, &edited(&plain(FHT, RIGHT), old, new))
}

#[test]
fn another_style_of_verilog_proves() {
    let report = prove(FHT, &plain(FHT, RIGHT));
    assert!(report.obligations.iter().all(|obligation| obligation.verdict == Proved), "{report}");
}

#[test]
fn no_core_passes_with_its_output_tied_to_zero() {
    for core in Core::ALL {
        let flags = format!("{core} --size 8");
        let body = format!("assign m_axis_tdata = 0; {}", inner(&flags, "m_axis_tdata", ""));
        let report = prove(&flags, &wrapped(&flags, &body));
        assert!(!report.obligation("data").unwrap().verdict.holds() && !report.passed, "{report}");
        expect(&report, "timing", Proved, "any idles");
    }
}

#[test]
fn a_fault_that_comes_late() {
    let flags = "fht --size 8";
    let body = "reg [6:0] frames; wire [15:0] y;
        always @(posedge clk)
            if (rst) frames <= 0;
            else if (m_axis_tvalid && m_axis_tready && m_axis_tlast) frames <= frames + 1;
        assign m_axis_tdata = frames >= 64 ? 16'd0 : y;";
    let source = wrapped(flags, &format!("{body}\n{}", inner(flags, "m_axis_tdata", "y")));
    expect(&prove(flags, &source), "data", Refuted, "y0 of beat 0 weighs sample 0 by 0");
}

#[test]
fn one_wrong_value_in_four_billion() {
    let flags = "fht --size 8 --width 32";
    let core = inner(flags, "s_axis_tdata", "s_axis_tdata == 32'hdeadbeef ? 32'd0 : s_axis_tdata");
    let source = wrapped(flags, &core);
    let line = format!("line {},", source.lines().count() - 1);
    expect(&prove(flags, &source), "data", NotProved, &line);
}

#[test]
fn wrong_weights_and_offsets() {
    let report = prove("fht --size 8 --lanes 8 --order dyadic", &verilog("fht --size 8 --lanes 8"));
    expect(&report, "data", Refuted, "y1 of beat 0 weighs sample 1 by -1, not by 1");
    expect(&prove_edit("a - b", "a + ~b"), "data", Refuted, "y1 of beat 0 is off by -1");
}

#[test]
fn an_overflow() {
    let narrow = "wire signed [31:0] narrow = a + b; wire signed [`OUT/2-1:0] sum = narrow";
    let report = prove_edit("wire signed [`OUT/2-1:0] sum = a + b", narrow);
    expect(&report, "data", NotProved, "y0 of beat 0 is not shown to be right");
}

#[test]
fn padding_that_does_not_extend() {
    let report = prove(FHT, &plain(FHT, "{difference, 7'd0, sum[32:0]}"));
    expect(&report, "data", NotProved, "the padding of y0");
}

#[test]
fn a_beat_from_the_wrong_frame() {
    let report = prove_edit("? data[`LATENCY]", "? skid");
    expect(&report, "data", NotProved, "another frame");
}

#[test]
fn a_fault_that_needs_a_rare_schedule() {
    // Thirty idles in a row before a frame's last beat are more than any seeded schedule has.
    let flags = "fht --size 8";
    let body = "reg [4:0] idles; reg [2:0] beat;
        wire takes = s_axis_tvalid && s_axis_tready;
        always @(posedge clk) begin
            beat <= rst ? 3'd0 : beat + takes;
            idles <= rst || takes || beat != 7 ? 5'd0 : idles + (idles != 31);
        end";
    let core = inner(flags, "s_axis_tdata", "idles == 31 ? ~s_axis_tdata : s_axis_tdata");
    let source = wrapped(flags, &format!("{body}\n{core}"));
    assert!(!prove(flags, &source).obligation("data").unwrap().verdict.holds());
    let few_states = Prover::new(&flags.parse().unwrap(), &source).states(1).prove().unwrap();
    assert!(few_states.passed, "only the exploration finds it");
}

#[test]
fn a_ram_that_is_read_as_it_is_written() {
    let ram = |address| {
        let memory = format!(
            "reg [`OUT-1:0] ram [0:1]; reg turn; wire [`OUT-1:0] word = ram[{address}];
            always @(posedge clk) begin turn <= !rst && !turn; ram[turn] <= m_axis_tdata; end
            assign m_axis_tlast"
        );
        prove(
            FHT,
            &edited(
                &edited(&plain(FHT, RIGHT), ": skid;", ": word;"),
                "assign m_axis_tlast",
                &memory,
            ),
        )
    };
    expect(&ram("!turn"), "data", Proved, "any stalls");
    expect(&ram("turn"), "data", NotProved, "RAM collision");
}

#[test]
fn ties_margins_and_soft_values() {
    let flags = "demod --size 2 --lanes 2 --margin --soft";
    let with = |wins: &str, margin: &str, soft: &str| {
        let fields = format!(
            "wire signed [15:0] y0 = a + b, y1 = a - b; wire wins = {wins};
            wire [15:0] best = wins ? y1 : y0, other = wins ? y0 : y1;
            wire [8:0] margin = {margin}; wire [15:0] soft = {soft};
            wire [`OUT-1:0] result"
        );
        let source = plain(flags, "{soft, 7'd0, margin, best, 7'd0, wins}");
        prove(flags, &edited(&source, "wire [`OUT-1:0] result", &fields))
    };
    expect(&with("y1 > y0", "best - other", "y0 - y1"), "argmax", Proved, "any stalls");
    let report = with("y1 >= y0", "best - other", "y0 - y1");
    expect(&report, "data", Proved, "any stalls");
    expect(&report, "argmax", NotProved, "symbol");
    expect(&with("y1 > y0", "best - y1", "y0 - y1"), "argmax", NotProved, "margin");
    expect(&with("y1 > y0", "best - other", "y1 - y0"), "argmax", Refuted, "soft0");
}

#[test]
fn a_metric_that_is_no_rows() {
    let flags = "demod --size 8";
    let source = wrapped(flags, &inner(flags, "s_axis_tdata", "~s_axis_tdata"));
    let report = prove(flags, &source);
    expect(&report, "data", NotProved, "no row's metric");
    expect(&report, "argmax", NotProved, "rests on data");
}

#[test]
fn the_wrong_rounding() {
    let report =
        prove("fht --size 4 --shift 2", &verilog("fht --size 4 --shift 2 --round half-up"));
    expect(&report, "rounding", Refuted, "fht4_round");
    expect(&report, "data", NotProved, "rests on a block");
}

#[test]
fn the_wrong_rails() {
    let report = prove("fht --size 4 --out-width 7", &verilog("fht --size 4 --out-width 6"));
    expect(&report, "saturation", Refuted, "fht4_saturate");
}

#[test]
fn other_signs_another_base_and_other_groups() {
    let data = |flags, built, verdict, words| {
        expect(&prove(flags, &verilog(built)), "data", verdict, words)
    };
    data("fht --size 8 --signs 06", "fht --size 8 --signs 86", Refuted, "weighs sample 7 by -1");
    // The same rows, with the first two exchanged.
    data(
        "fht --size 4 --base-rows 0,A,C,6",
        "fht --size 4 --base-rows A,0,C,6",
        Refuted,
        "y0 of beat 0",
    );
    let grouped = "fht --size 8 --group 4 --out-width 4";
    data(grouped, "fht --size 8 --group 4 --out-width 4 --round half-up", Refuted, "fht8_scale");
}

#[test]
fn an_exponent_that_misses_a_value() {
    let flags = "fht --size 2 --lanes 2 --group 2 --out-width 4 --round floor";
    let with = |spread: &str| {
        let blocks = format!(
            "wire [8:0] y0 = sum, y1 = difference; wire [2:0] e; wire signed [3:0] z0, z1;
            fht2_exponent length(.x({spread}), .y(e));
            fht2_scale scale(.x0(y0), .x1(y1), .e(e), .y0(z0), .y1(z1));
            wire signed [7:0] out0 = z0, out1 = z1; reg [3*`LATENCY-1:0] late; reg [2:0] held;
            assign m_axis_tuser = moving ? late[3*`LATENCY-1-:3] : held;
            always @(posedge clk) begin held <= m_axis_tuser; if (moving) late <= {{late, e}}; end
            wire [`OUT-1:0] result"
        );
        let mut source = plain(flags, "{out1, out0}");
        source = edited(&source, "wire [`OUT-1:0] result", &blocks);
        source = edited(&source, "[`OUT/2-1:0] sum", "[8:0] sum");
        source = edited(&source, "output [`OUT", "output [7:0] m_axis_tuser, output [`OUT");
        source += "module fht2_exponent(input [4:0] x, output [2:0] y);
                assign y = x[4] ? 5 : x[3] ? 4 : x[2] ? 3 : x[1] ? 2 : x[0];
            endmodule
            module fht2_scale(input signed [8:0] x0, x1, input [2:0] e, output [3:0] y0, y1);
                assign y0 = x0 >>> e, y1 = x1 >>> e;
            endmodule";
        prove(flags, &source)
    };
    let (first, second) = ("(y0[7:3] ^ {5{y0[8]}})", "(y1[7:3] ^ {5{y1[8]}})");
    expect(&with(&format!("{first} | {second}")), "data", Proved, "any stalls");
    expect(&with(first), "data", NotProved, "exponent");
}

#[test]
fn a_squarer_that_is_wrong() {
    let flags = "demod --size 2 --detect noncoherent --tune xilinx";
    let source = edited(&verilog(flags), "module demod2_square", "module right");
    let ports = "input clk, move, input signed [8:0] x, output [16:0] y";
    let with = |operand: &str| {
        let body = format!("right square(.clk(clk), .move(move), .x({operand}), .y(y));");
        prove(flags, &format!("{source}\nmodule demod2_square({ports}); {body} endmodule"))
    };
    expect(&with("x"), "data", Proved, "any stalls");
    expect(&with("{x[8:1], 1'b0}"), "data", Refuted, "demod2_square is wrong");
}

#[test]
fn each_instance_of_the_squarer_in_logic_counts() {
    let flags = "demod --size 2 --detect noncoherent";
    let with = |old: &str, new: &str| prove(flags, &edited(&verilog(flags), old, new));
    expect(&prove(flags, &verilog(flags)), "data", Proved, "any stalls");
    expect(&with("<= x;", "<= {x[8:1], 1'b0};"), "data", Refuted, "demod2_square is wrong");
    assert!(!with("_y[9*lane +: 9]),", "_y[8:0]),").passed);
}

#[test]
fn a_block_that_is_not_there() {
    let flags = "fht --size 4 --out-width 7";
    let source = edited(&verilog(flags), "fht4_saturate", "limiter");
    expect(&prove(flags, &source), "saturation", NotProved, "no module");
}

#[test]
fn lost_and_invented_beats() {
    let lost = prove_edit("else if (moving) valid", "else valid");
    expect(&lost, "timing", Refuted, "m_axis_tvalid is wrong");
    let invented = prove_edit("(s_axis_tvalid && s_axis_tready)", "s_axis_tvalid");
    expect(&invented, "timing", Refuted, "m_axis_tvalid is wrong");
    let silent = prove_edit("!moving || valid[`LATENCY-1]", "0");
    expect(&silent, "timing", Refuted, "m_axis_tvalid is wrong");
    expect(&prove_edit("tlast = 1", "tlast = moving"), "timing", Refuted, "m_axis_tlast");
    expect(&prove_edit("moving && !was_reset", "!was_reset"), "timing", Refuted, "s_axis_tready");
}

#[test]
fn control_that_leans_on_data_or_on_power_up() {
    let report = prove_edit(
        "(s_axis_tvalid && s_axis_tready)",
        "(s_axis_tvalid && s_axis_tready && a != 7)",
    );
    expect(&report, "timing", NotProved, "may depend on data");
    let source = edited(&plain(FHT, RIGHT), "if (rst) valid <= 0;\n        else if", "if");
    let report = prove(FHT, &edited(&source, "] valid;", "] valid = 0;"));
    expect(&report, "timing", NotProved, "power-up");
}

#[test]
fn a_beat_that_changes_in_a_stall() {
    expect(
        &prove_edit("skid <= m_axis_tdata", "skid <= result"),
        "hold",
        NotProved,
        "ABC breaks it",
    );
}

#[test]
fn a_missed_frame_error() {
    let flags = "despread --size 8 --check-last";
    let source = wrapped(flags, &inner(flags, "s_axis_tlast", "1'b0"));
    let report = prove(flags, &source);
    expect(&report, "timing", Proved, "any stalls");
    expect(&report, "framing", Refuted, "frame_error is wrong");
}

#[test]
fn circuits_outside_the_method_never_pass() {
    let last = "assign m_axis_tlast = 1;";
    for (old, new, words) in [
        ("posedge clk", "negedge clk", "rising edge"),
        (last, "reg r; always @* if (rst) r = moving; assign m_axis_tlast = r;", "$dlatch"),
        (last, "wire w = !w || rst; assign m_axis_tlast = w;", "loop"),
        (last, "assign m_axis_tlast = !rst, m_axis_tlast = !moving;", "several drivers"),
    ] {
        let report = prove_edit(old, new);
        report.obligations.iter().for_each(|o| expect(&report, o.name, NotProved, words));
    }
    for unknown in ["1'bx", "1'bz", "rst == 1'b?"] {
        let report = prove_edit("tlast = 1", &format!("tlast = {unknown}"));
        expect(&report, "timing", NotProved, "m_axis_tlast");
    }
}

#[test]
fn a_wildcard_counts_only_in_a_case_that_has_them() {
    let last = "assign m_axis_tlast = 1;";
    let prove_case = |case: &str| {
        let head = "parameter P = 2'b1?; wire [1:0] s = {m_axis_tvalid, 1'b0}; reg t;";
        prove_edit(last, &format!("{head} assign m_axis_tlast = t;\nalways @* {case} endcase"))
    };
    let line = plain(FHT, RIGHT).lines().position(|line| line.contains(last)).unwrap() + 2;
    for (kind, item) in
        [("case", "2'b1?"), ("case", "P"), ("case", "{1'b1, 1'bz}"), ("casez", "2'b1x")]
    {
        let nested = "case (rst)\n1: t = 1; default t = 1; endcase";
        let report = prove_case(&format!("{kind} (s) 0: {nested} {item}: t = 1; default t = 0;"));
        expect(&report, "data", NotProved, &format!("line {line}: an item of this case"));
    }
    for right in [
        "casez (s) 0: t = 1; P: t = 1; default t = 0;",
        "casex (s) 0, 2'b1x: t = 1; default t = 0;",
        "case (s[1]) 0, 1: t = 1; 1'bx: t = 1'bx;",
        "t = s[1]; always @* case (rst) 1'bx, 1'bz: $display(\"unknown\"); default ;",
    ] {
        let report = prove_case(right);
        assert!(report.passed, "{right}: {report}");
    }
}

#[test]
fn files_that_are_not_this_core() {
    let config = "fht --size 4".parse().unwrap();
    let refuse = |source: &str| Prover::new(&config, source).prove().unwrap_err();
    assert!(
        matches!(refuse("module fht4(;"), Error::Unreadable(why) if why.starts_with("line 1:"))
    );
    assert!(matches!(refuse(&verilog("fht --size 8")), Error::Unreadable(_)));
    let message = refuse(&verilog("fht --size 4 --width 9")).to_string();
    assert!(message.starts_with("module fht4 has 16 bits in s_axis_tdata, not 8\n"), "{message}");
    let message = refuse(&verilog("fht --size 4 --check-last")).to_string();
    assert!(message.starts_with("module fht4 has a port frame_error"), "{message}");
}
