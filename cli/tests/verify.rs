//! `fhtgen verify` and `fhtgen regress`, as a user runs them.

use assert_cmd::Command;
use assert_cmd::assert::Assert;
use serde_json::Value;
use std::path::Path;
use std::{env, fs};
use tempfile::{TempDir, tempdir};

/// Runs a line of shell in `folder`, with fhtgen on the path.
fn shell(folder: &TempDir, line: &str) -> Assert {
    let binaries = Path::new(env!("CARGO_BIN_EXE_fhtgen")).parent().unwrap();
    let path = format!("{}:{}", binaries.display(), env::var("PATH").unwrap());
    Command::new("sh").args(["-c", line]).current_dir(folder).env("PATH", path).assert()
}

fn stdout(run: &Assert) -> String {
    String::from_utf8_lossy(&run.get_output().stdout).into_owned()
}

fn json(run: &Assert) -> Value {
    serde_json::from_str(&stdout(run)).unwrap()
}

/// A folder with `it's wrong.v`: the default `fht`, in which one register is never reset.
fn with_a_wrong_core() -> TempDir {
    let folder = tempdir().unwrap();
    let core = fhtgen_hdl::verilog(&"fht --name inner".parse().unwrap());
    let wrapper = "module fht64(input clk, rst, s_axis_tvalid, m_axis_tready,
            input [7:0] s_axis_tdata, output [15:0] m_axis_tdata,
            output s_axis_tready, m_axis_tvalid, m_axis_tlast);
        reg [7:0] count, spare;
        wire last;
        always @(posedge clk) {count, spare} <= {count + 8'd1, ~spare};
        assign m_axis_tlast = last ^ (count == 0);
        inner core(.*, .m_axis_tlast(last));
    endmodule";
    fs::write(folder.path().join("it's wrong.v"), core + wrapper).unwrap();
    folder
}

#[test]
fn the_json_has_the_promised_keys() {
    let folder = tempdir().unwrap();
    let report = json(&shell(&folder, "fhtgen verify fht --frames 50 --seed 7 --json").success());
    assert_eq!([&report["frames"], &report["seed"]], [50, 7]);
    assert!(report["passed"] == true && report["cycles"].as_u64().unwrap() > 50 * 64);
}

#[test]
fn a_replay_works_as_printed_and_fails_on_the_same_clock() {
    let folder = with_a_wrong_core();
    let first = stdout(&shell(&folder, "fhtgen verify fht --rtl it*.v --seed 5").code(1));
    let replay = first.lines().find_map(|line| line.strip_prefix("  replay: ")).unwrap();
    assert!(first.contains(", m_axis_tlast: expected "), "{first}");
    assert_eq!(stdout(&shell(&folder, replay).code(1)), first);
    assert!(fs::read_to_string(folder.path().join("fht64.vcd")).unwrap().contains("m_axis_tlast"));
}

#[test]
fn the_timing_is_the_flags_or_the_manifests_or_the_headers() {
    let folder = tempdir().unwrap();
    let flags = "fht --size 8 --realtime";
    let config: fhtgen_model::Config = format!("{flags} --name inner").parse().unwrap();
    let (usual, later) = (config.timing().latency, config.timing().latency + 1);
    let one_clock_later = "module fht8(input clk, rst, s_axis_tvalid, input [7:0] s_axis_tdata,
            output reg [15:0] m_axis_tdata, output s_axis_tready, output reg m_axis_tvalid, m_axis_tlast);
        wire [15:0] data;
        wire valid, last;
        always @(posedge clk) {m_axis_tdata, m_axis_tvalid, m_axis_tlast} <= {data, valid && !rst, last};
        inner core(.*, .m_axis_tdata(data), .m_axis_tvalid(valid), .m_axis_tlast(last));
    endmodule";
    let source = fhtgen_hdl::verilog(&config) + one_clock_later;
    let restated = |text: &str, key: &str| {
        assert!(text.contains(&format!("{key}{usual}")));
        text.replace(&format!("{key}{usual}"), &format!("{key}{later}"))
    };
    let write = |name: &str, text: &str| fs::write(folder.path().join(name), text).unwrap();
    write("plain.v", &source);
    write("stated.v", &restated(&source, "Latency "));
    write("usual.json", &config.manifest());
    write("later.json", &restated(&config.manifest(), "\"latency\": "));
    write(
        "s.toml",
        &format!("[[case]]\ncore='fht'\nsize=8\nrealtime=true\nrtl='plain.v'\nlatency={later}"),
    );
    let cases = [
        (format!("{flags} --rtl plain.v"), 1),
        (format!("{flags} --rtl plain.v --latency {later}"), 0),
        (format!("{flags} --rtl stated.v"), 0),
        (format!("{flags} --rtl stated.v --latency {usual}"), 1),
        (format!("{flags} --rtl stated.v --ram auto"), 1),
        ("--config later.json --rtl plain.v".into(), 0),
        ("--config later.json --rtl plain.v --ram auto".into(), 1),
        ("--config usual.json --rtl stated.v".into(), 1),
    ];
    for (line, status) in cases {
        let run = shell(&folder, &format!("fhtgen verify {line} --name fht8 --frames 50 --json"));
        let notes = String::from_utf8_lossy(&run.get_output().stderr);
        assert_eq!(notes.contains(&format!("or --latency {later}")), line.contains("usual.json"));
        let replay = json(&run.code(status))["replay"].as_str().map(String::from);
        if let Some(replay) = replay.filter(|_| line.contains("usual.json")) {
            shell(&folder, &replay).code(1);
        }
    }
    shell(&folder, "fhtgen regress --suite s.toml").success();
    let proof = shell(&folder, "fhtgen prove --config usual.json --rtl stated.v --name fht8 2>&1");
    assert!(stdout(&proof.code(1)).contains(&format!("usual.json gives a latency of {usual}")));
}

#[test]
fn every_command_reads_a_file_in_utf_16() {
    let folder = tempdir().unwrap();
    let write = |name: &str, text: &str| {
        let units = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        let bytes: Vec<u8> = units.encode_utf16().flat_map(u16::to_le_bytes).collect();
        fs::write(folder.path().join(name), bytes).unwrap();
    };
    write("fht4.v", &fhtgen_hdl::verilog(&"fht --size 4".parse().unwrap()));
    write("core.toml", "core = 'fht'\nsize = 4\n");
    write("suite.toml", "[[case]]\ncore = 'fht'\nsize = 4\nrtl = 'fht4.v'\nframes = 9\n");
    shell(&folder, "fhtgen verify --config core.toml --rtl fht4.v --frames 9").success();
    shell(&folder, "fhtgen prove --config core.toml --rtl fht4.v").success();
    shell(&folder, "fhtgen regress --suite suite.toml").success();
}

#[test]
fn the_gates_pass() {
    let folder = tempdir().unwrap();
    for line in ["demod --netlist ice40-hx8k", "fht --size 16 --netlist ecp5-25k"] {
        let run = shell(&folder, &format!("fhtgen verify {line} --frames 60")).success();
        assert!(stdout(&run).contains("gates for"));
    }
}

#[test]
fn bad_input_is_refused_with_its_cause() {
    let folder = with_a_wrong_core();
    fs::write(folder.path().join("empty.v"), "").unwrap();
    fs::write(folder.path().join("s.toml"), "[[case]]\ncore = 'fht'\nsize = 50").unwrap();
    let cases = [
        ("verify fht --frames 0", "from 1 up"),
        ("verify fht --rtl nowhere.v", "cannot read nowhere.v"),
        ("verify fht --rtl empty.v", "empty.v is empty"),
        ("verify fht --rtl s.toml", "cannot compile s.toml"),
        ("verify demod --rtl it*.v", "has no module demod64"),
        ("verify fht --lanes 2 --rtl it*.v", "s_axis_tdata is an input of width 8"),
        ("verify fht --rtl it*.v --wave it*.v", "would replace"),
        ("verify fht --wave no/such.vcd", "cannot write no/such.vcd"),
        ("verify fht --wave w.fst", "try --wave w.vcd"),
        ("verify fht --sim icarus --coverage", "needs Verilator"),
        ("verify fht --on model --wave w.vcd", "--wave is for a simulation"),
        ("verify fht --latency 9", "--latency is the timing of an --rtl file"),
        ("verify fht --on model --interval 64", "--interval is the timing of an --rtl file"),
        ("verify fht --rtl it*.v --latency 0", "--latency 0"),
        ("verify fht --rtl it*.v --latency -1", "a whole number of clocks"),
        ("verify fht --rtl it*.v --interval 63", "--interval 63"),
        ("verify fht --netlist virtex", "ice40-hx8k"),
        ("regress --shard 5/4", "from 1/4 to 4/4"),
        ("regress --shard 9999/9999", "selects no case"),
        ("regress --filter fft", "selects no case"),
        ("regress --suite s.toml", "s.toml, line 3: --size 50"),
        ("regress --junit no/such.xml", "cannot write no/such.xml"),
    ];
    for (line, cause) in cases {
        let run = shell(&folder, &format!("fhtgen {line}")).code(2).stdout("");
        let message = String::from_utf8_lossy(&run.get_output().stderr);
        assert!(message.contains(cause), "{line}: {message}");
    }
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 3);
}

#[test]
fn a_missing_simulator_says_how_to_install_it() {
    let folder = tempdir().unwrap();
    for line in ["verify fht", "verify fht --sim icarus", "regress"] {
        let run = shell(&folder, &format!("f=$(command -v fhtgen); PATH=/nowhere \"$f\" {line}"));
        let message = String::from_utf8_lossy(&run.get_output().stderr).into_owned();
        assert!(message.contains("apt-get install"), "{message}");
        run.code(3);
    }
}

#[test]
fn a_file_runs_in_icarus_too_or_the_last_line_says_why_not() {
    let folder = tempdir().unwrap();
    let core = fhtgen_hdl::verilog(&"mod --size 4 --name inner".parse().unwrap());
    let write = |name: &str, last: &str| {
        let wrapper = format!(
            "module mod4(input clk, rst, s_axis_tvalid, m_axis_tready, input [7:0] s_axis_tdata,
                output [7:0] m_axis_tdata, output s_axis_tready, m_axis_tvalid, m_axis_tlast);
            reg never_set; wire last; assign m_axis_tlast = {last};
            inner core(.*, .m_axis_tlast(last));
            endmodule"
        );
        fs::write(folder.path().join(name), format!("{core}{wrapper}")).unwrap();
    };
    write("x.v", "last ^ never_set ^ never_set");
    write("c.v", "last & $c1(1)");
    let verify = "fhtgen verify mod --size 4 --frames 20 --rtl";
    let failed = stdout(&shell(&folder, &format!("{verify} x.v --wave x.vcd")).code(1));
    assert!(failed.contains("actual x") && failed.contains(" --sim icarus "), "{failed}");
    assert!(fs::read_to_string(folder.path().join("x.vcd")).unwrap().contains("Icarus"));
    shell(&folder, &format!("{verify} x.v --sim verilator")).success();
    let passed = stdout(&shell(&folder, &format!("{verify} c.v")).success());
    assert!(passed.ends_with("Icarus cannot run this file; --sim icarus says why\n"), "{passed}");

    let without_icarus = r#"mkdir bin; IFS=:; for d in $PATH; do ln -s "$d"/* bin 2> /dev/null; done
        rm bin/iverilog; PATH=$PWD/bin"#;
    let passed = stdout(&shell(&folder, &format!("{without_icarus} {verify} x.v")).success());
    assert!(passed.ends_with("four states, since Icarus is not installed\n"), "{passed}");
}

#[test]
fn no_edit_that_tools_read_differently_passes() {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/../scripts/mutate");
    let mut mutate = Command::new(script);
    mutate.args(["--count", "0", "--late", "0"]).env("FHTGEN", env!("CARGO_BIN_EXE_fhtgen"));
    assert!(stdout(&mutate.assert().success()).contains("edits  in all"));
}

#[test]
fn a_suite_reports_each_case_in_json_and_junit() {
    let folder = with_a_wrong_core();
    let suite = "[[case]]\ncore = 'fht'\nrtl = \"it's wrong.v\"\n[[case]]\ncore = 'spread'";
    fs::write(folder.path().join("s.toml"), suite).unwrap();
    let summary =
        json(&shell(&folder, "fhtgen regress --suite s.toml --json --junit r.xml").code(1));
    assert_eq!([&summary["total"], &summary["failed"]], [2, 1]);
    shell(&folder, summary["cases"][0]["replay"].as_str().unwrap()).code(1);
    let parse =
        "import xml.etree.ElementTree as x; print(len(x.parse('r.xml').findall('.//failure')))";
    shell(&folder, &format!("python3 -c \"{parse}\"")).success().stdout("1\n");
    shell(&folder, "fhtgen regress --suite s.toml --shard 2/2").success();
}

#[test]
fn mutation_catches_faults_and_exposes_a_weak_check() {
    let folder = tempdir().unwrap();
    let mutate = |fhtgen: &Path| {
        let script = concat!(env!("CARGO_MANIFEST_DIR"), "/../scripts/mutate");
        let arguments = ["spread --size 4", "--count", "12", "--late", "8"];
        Command::new(script).args(arguments).env("FHTGEN", fhtgen).assert()
    };
    let real = env!("CARGO_BIN_EXE_fhtgen");
    mutate(Path::new(real)).success();

    let weak =
        format!("#!/bin/sh\n[ $1 = verify ] && set -- \"$@\" --frames 1\nexec '{real}' \"$@\"\n");
    fs::write(folder.path().join("weak"), weak).unwrap();
    shell(&folder, "chmod +x weak").success();
    let run = mutate(&folder.path().join("weak")).code(1);
    let misses = String::from_utf8_lossy(&run.get_output().stderr);
    assert!(misses.contains("missed, mutant") && misses.contains("missed, late mutant"));
}
