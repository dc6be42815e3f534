use crate::args::engine::{EngineArgs, EngineFailed, On};
use crate::args::{CoreArgs, TimingArgs};
use crate::exit::Outcome;
use anyhow::bail;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use fhtgen_constraints::Part;
use fhtgen_model::Config;
use fhtgen_sim::backend::Simulator;
use fhtgen_sim::{Report, Subject, Verification};
use fhtgen_synth::Synthesis;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use std::io::{self, Write};
use std::path::PathBuf;

/// Check a core's Verilog against the model on every clock, under stalls and resets
#[derive(clap::Args)]
#[command(after_help = "Example:\n  fhtgen verify demod --lanes 4\n  \
    fhtgen verify fht --rtl edited/fht64.v --wave fht64.vcd\n  \
    fhtgen verify demod --netlist ice40-hx8k")]
#[command(mut_arg("on", |on| on.help(
    "Check frames alone on a board or the model, not clocks on the Verilog [default: rtl]"
)))]
pub struct Args {
    /// Frames to check [default: from thousands for a small core to 20 for the largest]
    #[arg(long, value_name = "COUNT", allow_negative_numbers = true, value_parser = count)]
    frames: Option<u64>,
    /// Seed of the stimulus and of the registers' power-up values
    #[arg(long, default_value_t = 1, allow_negative_numbers = true)]
    seed: u64,
    /// Verilator is fast; Icarus has four states, and reports X
    /// [default: verilator, and with --rtl then icarus too]
    #[arg(long, value_parser = simulator())]
    sim: Option<Simulator>,
    /// Check this Verilog, not the generated one
    #[arg(long, value_name = "FILE")]
    rtl: Option<PathBuf>,
    #[command(flatten)]
    timing: TimingArgs,
    /// Synthesize for this part, and check the gates
    #[arg(long, value_name = "PART")]
    netlist: Option<Part>,
    #[command(flatten)]
    engine: EngineArgs,
    /// Write a waveform, as VCD
    #[arg(long, value_name = "FILE")]
    wave: Option<PathBuf>,
    /// Report line and toggle coverage, and the situations reached
    #[arg(long)]
    coverage: bool,
    /// Report in JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    core: CoreArgs,
}

pub fn run(args: Args) -> anyhow::Result<Outcome> {
    let mut verification = Verification::new(args.core.config()?);
    verification.frames = args.frames;
    verification.seed = args.seed;
    let report = match (args.engine.port()?, &args.engine.on) {
        (Some(port), _) => on_engine(&args, &verification, &format!("serial:{port}"))?,
        (None, Some(On::Model)) => on_engine(&args, &verification, "model")?,
        (None, _) => simulate(&args, verification)?,
    };
    conclude(report.passed, || match args.json {
        true => writeln!(io::stdout(), "{}", serde_json::to_string_pretty(&report)?),
        false => write!(io::stdout(), "{report}"),
    })
}

fn simulate(args: &Args, mut verification: Verification) -> anyhow::Result<Report> {
    verification.simulator = args.sim.unwrap_or_default();
    verification.four_states = args.sim.is_none();
    verification.wave = args.wave.clone();
    verification.coverage = args.coverage;
    if let Some(path) = &args.rtl {
        verification.subject = Subject::read(path)?;
    }
    let given = args.timing.given(&args.core);
    (verification.latency, verification.interval) = (given.latency, given.interval);
    // A replay names no manifest, and gates have no header, so those runs spell the timing out.
    if args.rtl.is_some() && (given.manifest.is_some() || args.netlist.is_some()) {
        let timing = given.resolve(&verification.config, Some(&verification.source()))?.timing();
        (verification.latency, verification.interval) =
            (Some(timing.latency), Some(timing.interval));
    }
    verification.check()?;
    if let Some(part) = args.netlist {
        let _ = writeln!(io::stderr(), "synthesizing for {part}");
        let source = match args.rtl {
            Some(_) => verification.source(),
            None => super::synth::verilog_for(&verification.config, part),
        };
        let gates = Synthesis::new(&verification.config, &source, part).gates()?;
        verification.subject =
            Subject::Netlist { part: part.to_string(), of: args.rtl.clone(), source: gates };
    }
    let bar = progress_bar(verification.frames(), "frames")?;
    let report = verification.run(|frames| bar.set_position(frames));
    drop(bar);
    if args.rtl.is_none() || args.netlist.is_some() {
        return Ok(report?);
    }
    let report = report.map_err(super::synth::explain_primitives)?;
    if !report.passed {
        args.timing.note_conflict(&args.core, &verification.config, &verification.source());
    }
    Ok(report)
}

fn on_engine(args: &Args, verification: &Verification, on: &str) -> anyhow::Result<Report> {
    let for_simulators = [
        ("--sim", args.sim.is_some_and(|sim| sim != Simulator::default())),
        ("--rtl", args.rtl.is_some()),
        ("--netlist", args.netlist.is_some()),
        ("--wave", args.wave.is_some()),
        ("--coverage", args.coverage),
    ];
    if let Some((flag, _)) = for_simulators.iter().find(|(_, is_given)| *is_given) {
        bail!("{flag} is for a simulation, and --on {on} runs none\n  leave out one of the two");
    }
    args.timing.given(&args.core).resolve(&verification.config, None)?;
    let open = |config: &Config, settings| {
        let engine = args.engine.open(config, settings);
        engine.map_err(anyhow::Error::reallocate_into_boxed_dyn_error_without_backtrace)
    };
    let bar = progress_bar(verification.frames_on_engine(), "frames")?;
    let report = verification.run_on_each_size(on, open, |frames| bar.set_position(frames));
    let mut report = report.map_err(EngineFailed)?;
    if let (Some(replay), Some(baud)) = (&mut report.replay, args.engine.baud) {
        *replay += &format!(" --baud {baud}");
    }
    Ok(report)
}

/// Prints a verdict. A reader that leaves early must not turn a failure into a pass.
pub(super) fn conclude(
    passed: bool,
    print: impl Fn() -> io::Result<()>,
) -> anyhow::Result<Outcome> {
    let printed = print();
    if !passed {
        return Ok(Outcome::Failed);
    }
    printed?;
    Ok(Outcome::Done)
}

/// A bar on a terminal, which goes when it is dropped.
pub(super) fn progress_bar(total: u64, unit: &str) -> anyhow::Result<ProgressBar> {
    let template = format!("{{bar:30}} {{pos}}/{{len}} {unit}, {{elapsed}}");
    let bar = ProgressBar::new(total).with_style(ProgressStyle::with_template(&template)?);
    bar.enable_steady_tick(std::time::Duration::from_millis(200));
    Ok(bar.with_finish(ProgressFinish::AndClear))
}

pub(super) fn count(text: &str) -> Result<u64, &'static str> {
    text.parse().ok().filter(|&count| count > 0).ok_or("expected a whole number from 1 up")
}

fn simulator() -> impl TypedValueParser<Value = Simulator> {
    PossibleValuesParser::new(["verilator", "icarus"]).try_map(|name| name.parse())
}
