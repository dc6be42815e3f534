//! `--float` and `--mx` prove, and a fault in any of their modules or between them does not.

use crate::{edited, expect, verilog};
use fhtgen_model::Mx;
use fhtgen_proof::Verdict::{Bounded, NotProved, Proved, Refuted};
use fhtgen_proof::{Prover, Report};

const BLOCKS: &str = "fht --size 16 --width 16 --mx e2m1 --mx-scale no-clip --realtime";
const FLOATS: &str = "fht --size 16 --float fp16 --realtime";

/// With as many states as `prove --strict` has, so that nothing is left to ABC.
fn prove(flags: &str, source: &str) -> Report {
    Prover::new(&flags.parse().unwrap(), source).strict(true).prove().unwrap()
}

#[track_caller]
fn is_proved(flags: &str) {
    let report = prove(flags, &verilog(flags));
    assert!(report.passed, "{report}");
}

/// Checks that `data` is refuted or not proved, with these words.
#[track_caller]
fn does_not_hold(flags: &str, source: &str, words: &str) {
    let report = prove(flags, source);
    let verdict = report.obligation("data").unwrap().verdict;
    expect(&report, "data", if verdict == Refuted { Refuted } else { NotProved }, words);
}

#[track_caller]
fn fails(flags: &str, old: &str, new: &str, words: &str) {
    does_not_hold(flags, &edited(&verilog(flags), old, new), words);
}

#[test]
fn floats_in_and_floats_or_blocks_out() {
    is_proved("fht --size 16 --float fp16");
    is_proved("fht --size 32 --lanes 4 --float bf16 --mx e2m1");
}

#[test]
fn every_element() {
    for (mx, rule) in Mx::ALL.iter().zip(["floor", "no-clip"].iter().cycle()) {
        is_proved(&format!("fht --size 16 --lanes 2 --group 4 --mx {mx} --mx-scale {rule}"));
    }
}

#[test]
fn with_the_other_options() {
    is_proved("fht --size 16 --float fp16 --precision 8 --signs 9E37 --inverse --tune xilinx");
    is_proved("fht --size 16 --mx int4 --order sequency --packets --tune ecp5");
}

#[test]
fn idles_between_frames_of_one_beat_are_covered_unless_the_datapath_sees_them() {
    let report = |flags: &str| {
        Prover::new(&flags.parse().unwrap(), &verilog(flags)).states(2000).prove().unwrap()
    };
    let flags = "fht --size 4 --lanes 4 --float bf16 --mx e2m1";
    expect(&report(flags), "data", Proved, "cannot tell an idle clock");
    let skid_at_input = "fht --size 4 --lanes 4 --float bf16";
    expect(&report(skid_at_input), "data", Proved, "cannot tell an idle clock");
    expect(&report(&format!("{flags} --realtime --id-width 1")), "data", Bounded, "back to back");
}

/// Each module is wrong for just one value of `x`.
#[test]
fn a_fault_in_each_module() {
    for (flags, module, value) in [
        (FLOATS, "fht16_at_least_one", 9),
        (FLOATS, "fht16_align", 0x3F81),
        (BLOCKS, "fht16_sign_magnitude", 12345),
        (BLOCKS, "fht16_reach", 3 << 10),
        (BLOCKS, "fht16_exponent", (1 << 12) - 1),
        (BLOCKS, "fht16_block_scale", 17),
        (BLOCKS, "fht16_element", 5 << 10),
        (FLOATS, "fht16_encode", 0x8010),
    ] {
        let source = verilog(flags);
        let (before, rest) = source.split_at(source.find(&format!("module {module} (")).unwrap());
        let (ports, body) = rest.split_once("\n);").unwrap();
        let port = ports.lines().find(|line| line.contains("] x,")).unwrap();
        let (kind, _) = port.split_once(" x,").unwrap();
        let ports = ports.replace(" x,", " right_x,");
        let wire = format!("{} x = right_x + (right_x == {value});", kind.replace("input", ""));
        // The port has to keep its name, so the two change places.
        let module_text = format!("{ports}\n);{wire}{}", body.split_once("endmodule").unwrap().0);
        let words = module_text.split_inclusive(|c: char| !c.is_alphanumeric() && c != '_');
        let rename = |word: &str| match word.split_at(word.len() - 1) {
            ("x", end) => format!("wrong_x{end}"),
            ("right_x", end) => format!("x{end}"),
            _ => word.into(),
        };
        let after = body.split_once("endmodule").unwrap().1;
        let source = format!("{before}{}endmodule{after}", words.map(rename).collect::<String>());
        let report = prove(flags, &source);
        let evidence = report.obligation("data").unwrap().evidence.concat();
        let verdicts = [format!("{module} is wrong"), format!("{module}, taken alone, is not")];
        assert!(
            !report.passed && verdicts.iter().any(|words| evidence.contains(words)),
            "{report}"
        );
    }
}

#[test]
fn the_modules_of_another_format_shift_or_precision() {
    for (claimed, built, words) in [
        ("--mx int4", "--mx e2m1", "fht16_block_scale"),
        ("--float bf16 --shift 1", "--float bf16", "fht16_encode"),
        ("--float bf16 --precision 15", "--float bf16", "fht16_align"),
    ] {
        let [claimed, built] =
            [claimed, built].map(|own| format!("fht --size 16 --realtime {own}"));
        does_not_hold(&claimed, &verilog(&built), words);
    }
}

#[test]
fn a_frame_exponent_that_misses_a_sample() {
    let lanes = "fht --size 32 --lanes 2 --float bf16 --realtime";
    fails(lanes, ".x(peak_x)", ".x({2{peak_x[7:0]}})", "y0 of beat 0");
    fails(FLOATS, "> so_far", "< so_far", "y0 of beat 0");
}

#[test]
fn an_exponent_from_another_frame() {
    fails(FLOATS, ".e(frame_exponent)", ".e(exponents_y)", "another frame");
    fails(FLOATS, ".e(exponents_y)", ".e(frame_exponent)", "another frame");
    fails(FLOATS, ".e(exponents_y)", ".e(5'd15)", "its frame's exponent");
}

#[test]
fn a_scale_that_misses_a_value_or_is_another_blocks() {
    let lanes = "fht --size 8 --lanes 2 --mx e2m1 --mx-scale no-clip --realtime";
    fails(lanes, ".x(reach_y)", ".x({2{reach_y[11:0]}})", "just its block");
    fails(BLOCKS, "carries_on ? y | x : x", "carries_on ? y : x", "just its block");
    let flags = "fht --size 4 --lanes 4 --mx e2m1 --group 2 --realtime";
    fails(flags, "(lane/2)", "(1 - lane/2)", "its block's scale");
}
