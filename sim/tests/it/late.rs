//! Cores that go wrong only after a long time, or after something has gone on for long.

use crate::support::{config, wrapped};
use fhtgen_model::Core;
use fhtgen_sim::{Longest, Subject, Verification};

/// The core, with bit 0 of its output inverted from when `n` reaches `limit` until a reset.
fn assert_caught(flags: &str, counting: &str, limit: u32) {
    let body = format!(
        "wire takes = s_axis_tvalid && s_axis_tready, gives = m_axis_tvalid && m_axis_tready;
        reg [15:0] n, beat;
        reg broken;
        always @(posedge clk) begin
            beat <= rst ? 0 : (beat + takes) % {beats};
            n <= rst ? 0 : {counting};
            broken <= !rst && (broken || n == {limit});
        end
        assign m_axis_tdata = inner_m_axis_tdata ^ broken;",
        beats = config(flags).interface().input.beats
    );
    let mut verification = Verification::new(config(flags));
    verification.subject = Subject::File { path: "late.v".into(), source: wrapped(flags, &body) };
    let report = verification.run(|_| {}).unwrap();
    assert!(!report.passed && report.frames > 64, "{counting}: {report}");
    assert_eq!(report.failure.unwrap().port.unwrap(), "m_axis_tdata");
    assert!(report.replay.unwrap().starts_with(&format!("fhtgen verify {flags} --rtl late.v")));
}

fn assert_caught_in_each_core(counting: &str, limit: u32) {
    Core::ALL.iter().for_each(|core| assert_caught(&core.to_string(), counting, limit));
}

#[test]
fn wrong_after_many_frames() {
    assert_caught_in_each_core("n + (gives && m_axis_tlast)", 1000);
}

#[test]
fn wrong_after_a_long_stall() {
    assert_caught_in_each_core("m_axis_tvalid && !m_axis_tready ? n + 1 : 0", 5000);
}

#[test]
fn wrong_after_a_long_stall_on_a_last_beat_with_no_input() {
    let counting = "m_axis_tvalid && !m_axis_tready && m_axis_tlast && !s_axis_tvalid ? n + 1 : 0";
    assert_caught("mod --size 8 --lanes 2 --detect biorthogonal --long-code", counting, 5000);
}

#[test]
fn wrong_after_a_long_idle() {
    assert_caught_in_each_core("!s_axis_tvalid && beat == 0 ? n + 1 : 0", 5000);
}

#[test]
fn wrong_after_a_long_idle_inside_a_frame() {
    for flags in ["fht", "demod", "despread"] {
        assert_caught(flags, "!s_axis_tvalid && beat != 0 ? n + 1 : 0", 5000);
    }
}

#[test]
fn wrong_after_a_long_run_at_full_rate() {
    let counting = "s_axis_tvalid && m_axis_tready ? n + 1 : 0";
    assert_caught_in_each_core(counting, 5000);
    assert_caught("fht --size 4 --lanes 4", "takes && gives ? n + 1 : 0", 5000);
}

fn longest(flags: &str, frames: Option<u64>) -> Vec<Longest> {
    let mut verification = Verification::new(config(flags));
    (verification.coverage, verification.frames) = (true, frames);
    let report = verification.run(|_| {}).unwrap();
    let longest = report.coverage.unwrap().longest;
    assert!(2 * longest[0].length >= report.frames, "{flags}: {longest:?}");
    longest
}

#[test]
fn the_long_events_last_as_promised_and_grow_with_the_frames() {
    for flags in ["fht --size 4 --lanes 2", "mod --size 4 --lanes 4", "despread --size 16384"] {
        for (frames, least) in [(None, 5000), (Some(200_000), 70_000)] {
            if frames.is_none() || !flags.starts_with("despread") {
                let runs = longest(flags, frames);
                let in_clocks: Vec<_> = runs.iter().filter(|run| run.unit == "clocks").collect();
                assert!(in_clocks.len() >= 4, "{runs:?}");
                assert!(in_clocks.iter().all(|run| run.length >= least), "{flags}: {runs:?}");
            }
        }
    }
}
