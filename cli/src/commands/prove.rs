//! `fhtgen prove`.

use super::verify::conclude;
use crate::args::{CoreArgs, TimingArgs};
use crate::exit::Outcome;
use anyhow::{Context, Result, bail};
use fhtgen_model::Config;
use fhtgen_proof::Prover;
use fhtgen_tools::{AtomicFile, Text};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

/// Prove a core's data and handshake for every input, and say what lies outside the proof
#[derive(clap::Args)]
#[command(after_help = "Example:\n  fhtgen prove fht --size 256 --lanes 8 --strict\n  \
    fhtgen prove demod --rtl edited/demod64.v --json")]
pub struct Args {
    /// Prove this Verilog, not the generated one
    #[arg(long, value_name = "FILE")]
    rtl: Option<PathBuf>,
    /// The most control states to explore; more cover more schedules, in more time and memory
    #[arg(long, value_name = "COUNT", default_value_t = Prover::STATES as u32)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=100_000_000))]
    states: u32,
    /// Fail unless every obligation is proved without a bound
    #[arg(long)]
    strict: bool,
    /// If a claim is refuted, write a Verilog testbench that replays the inputs
    #[arg(long, value_name = "FILE")]
    counterexample: Option<PathBuf>,
    /// Print the report as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    timing: TimingArgs,
    #[command(flatten)]
    core: CoreArgs,
}

pub fn run(args: Args) -> Result<Outcome> {
    let config = args.core.config()?;
    let (verilog, subject) = match &args.rtl {
        Some(path) => (Text::Verilog.read(path)?, path.display().to_string()),
        None => (fhtgen_hdl::verilog(&config), config.name().into()),
    };
    let config =
        args.timing.given(&args.core).resolve(&config, args.rtl.as_ref().map(|_| &verilog[..]))?;

    let real = |path: &Option<PathBuf>| path.as_ref()?.canonicalize().ok();
    if real(&args.rtl).is_some() && real(&args.rtl) == real(&args.counterexample) {
        bail!(
            "--counterexample would replace the Verilog that --rtl names\n  give it another name"
        );
    }
    let testbench = args.counterexample.as_ref().map(AtomicFile::create).transpose()?;

    let style = ProgressStyle::with_template("{spinner} {elapsed:>3} {wide_msg}")?;
    let spinner =
        ProgressBar::new_spinner().with_style(style).with_finish(ProgressFinish::AndClear);
    spinner.enable_steady_tick(Duration::from_millis(120));
    let mut report = Prover::new(&config, &verilog)
        .states(args.states as usize)
        .strict(args.strict)
        .progress(&|step| spinner.set_message(step.to_string()))
        .prove()
        .map_err(super::synth::explain_primitives)
        .context(subject)?;
    drop(spinner);
    if !report.passed && args.rtl.is_some() {
        args.timing.note_conflict(&args.core, &config, &verilog);
    }
    if let Some(counterexample) = report.counterexample() {
        if let Some(mut file) = testbench {
            file.write_all(counterexample.testbench().as_bytes())?;
            file.commit()?;
        }
        report.replay = Some(replay(&args, &config));
    }

    conclude(report.passed, || match args.json {
        true => writeln!(io::stdout(), "{:#}", serde_json::json!(report)),
        false => writeln!(io::stdout(), "{report}"),
    })
}

/// A shell command that simulates the counterexample, having first written what is not there yet.
fn replay(args: &Args, config: &Config) -> String {
    // A name that starts with a dash would be taken for a flag.
    let quoted = |path: &Path| {
        let path = path.to_string_lossy();
        let folder = if path.starts_with('-') { "./" } else { "" };
        format!("{folder}{}", shlex::try_quote(&path).unwrap_or_default())
    };
    let (name, timing) = (config.name(), config.timing());
    let (mut writes, mut prove) = (String::new(), format!("fhtgen prove {}", config.flags()));
    let core = args.rtl.as_deref().map_or(format!("{name}_replay/{name}.v"), quoted);
    match args.rtl {
        None => writes += &format!("fhtgen gen {} -o {name}_replay; ", config.flags()),
        Some(_) => {
            prove += &format!(" --rtl {core} --latency {}", timing.latency);
            prove += &format!(" --interval {}", timing.interval);
        }
    }
    if args.states as usize != Prover::STATES {
        prove += &format!(" --states {}", args.states);
    }
    let bench = args.counterexample.as_deref().map_or(format!("{name}_replay.v"), quoted);
    if args.counterexample.is_none() {
        writes += &format!("{prove} --counterexample {bench} > /dev/null; ");
    }
    format!("{writes}iverilog -g2012 -o {name}_replay.vvp {bench} {core} && vvp {name}_replay.vvp")
}
