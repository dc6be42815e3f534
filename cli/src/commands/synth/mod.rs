//! `fhtgen synth`

mod board;
pub mod progress;
pub mod show;

use crate::args::CoreArgs;
use crate::exit::Outcome;
use anyhow::{Result, anyhow, bail};
use fhtgen_constraints::{Board, Family, Part, xdc_clock};
use fhtgen_model::Config;
use fhtgen_synth::{Synthesis, tuned_for};
use fhtgen_tools::write_file;
use progress::Progress;
use serde_json::{Value, json};
use show::Row;
use std::io::{self, Write};
use std::num::NonZeroU32;
use std::path::PathBuf;

/// The clock in an XDC file when --freq gives none.
const XDC_MHZ: f64 = 100.0;

/// Report a core's area and clock on a part, or make a bitstream for a board
#[derive(clap::Args)]
#[command(after_help = "Example:
  fhtgen synth fht --size 256 --target ice40-hx8k
  fhtgen synth demod --board icebreaker -o build")]
pub struct Args {
    /// The part to measure on [default: ice40-hx8k]
    #[arg(long, value_name = "PART", value_parser = named(Part::ALL))]
    target: Option<Part>,
    /// Put the core behind a UART bridge, and write this board's bitstream into -o
    #[arg(long, value_parser = named(Board::ALL), conflicts_with = "target", requires = "output")]
    board: Option<Board>,
    /// The folder for the bitstream, constraints and logs [default: logs go to the cache]
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    /// Fail unless the clock reaches this rate; on xilinx-7, the rate for the XDC file
    #[arg(long, value_name = "MHZ", value_parser = megahertz, allow_negative_numbers = true)]
    freq: Option<f64>,
    /// Placements to take the median of, or to try for a board [default: 3]
    #[arg(long, value_name = "COUNT", value_parser = seeds, allow_negative_numbers = true)]
    seeds: Option<NonZeroU32>,
    /// The bridge's bits a second [default: 115200]
    #[arg(
        long,
        value_name = "RATE",
        requires = "board",
        conflicts_with = "target",
        allow_negative_numbers = true
    )]
    baud: Option<u32>,
    /// Print the report as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    core: CoreArgs,
}

/// What a run has to say.
struct Findings {
    title: String,
    rows: Vec<Row>,
    json: Value,
    /// Why timing was not met.
    miss: Option<String>,
}

pub fn run(args: Args) -> Result<Outcome> {
    let config = args.core.config()?;
    let part = args.board.map_or(args.target.unwrap_or(Part::ICE40_HX8K), |board| board.part);
    let mut findings = match (args.board, &args.output) {
        (Some(board), Some(folder)) => board::build(&args, &config, board, folder)?,
        _ => measure(&args, &config, part)?,
    };
    let suggestion = tuned_for(&config, part.family).map(|tuned| tuned.tune.to_string());
    findings.rows.extend(suggestion.iter().map(|tune| {
        ("suggestion", format!("try --tune {tune}, whose structure is made for this family"))
    }));
    findings.json["suggested_tune"] = json!(suggestion);
    let mut out = io::stdout().lock();
    let printed = if args.json {
        writeln!(out, "{:#}", findings.json)
    } else {
        let rows = findings.rows.iter().map(|(name, value)| format!("  {name:<14} {value}\n"));
        write!(out, "{}\n{}", findings.title, rows.collect::<String>())
    };
    // A closed pipe must not hide a failed check.
    if let Some(miss) = findings.miss {
        let _ = writeln!(io::stderr(), "timing is not met: {miss}");
        return Ok(Outcome::Failed);
    }
    printed?;
    Ok(Outcome::Done)
}

/// The Verilog to synthesize for a part: with its primitives, if the core is tuned for them.
pub fn verilog_for(config: &Config, part: Part) -> String {
    let primitives = (part.family == Family::Ecp5).then(|| fhtgen_hdl::ecp5_verilog(config));
    primitives.flatten().unwrap_or_else(|| fhtgen_hdl::verilog(config))
}

/// Gives the way out, if a simulator or the prover stopped at those primitives.
pub fn explain_primitives(error: impl Into<anyhow::Error>) -> anyhow::Error {
    let error = error.into();
    if !format!("{error:#}").contains("DP16KD") {
        return error;
    }
    anyhow!(
        "--rtl names a file that instantiates the ECP5's block RAM, DP16KD\n  \
         give NAME.v in place of NAME_ecp5.v, or try verify --netlist ecp5-25k"
    )
}

fn synthesis<'a>(args: &Args, config: &'a Config, verilog: &'a str, part: Part) -> Synthesis<'a> {
    let seeds = args.seeds.unwrap_or(Synthesis::DEFAULT_SEEDS);
    let synthesis = Synthesis::new(config, verilog, part).seeds(seeds);
    let place = args.board.map_or(part.name, |board| board.name);
    match &args.output {
        Some(folder) => synthesis.logs(folder.join(format!("{}-{place}-logs", config.name()))),
        None => synthesis,
    }
}

fn measure(args: &Args, config: &Config, part: Part) -> Result<Findings> {
    if args.seeds.is_some() && !part.is_placed() {
        bail!("{part} is not placed, so it takes no --seeds\n  leave it out");
    }
    let verilog = verilog_for(config, part);
    let progress = Progress::new();
    let step = |step: &str| progress.step(config.name(), step);
    let report = synthesis(args, config, &verilog, part).progress(&step).measure()?;

    let mut title = format!("{} on {part} ({})", config.name(), part.title);
    let mut rows = [show::area(&report), show::speed(&report)].concat();
    let mut json = show::json(config, &report);
    if !part.is_placed() {
        title += ": an estimate, by Yosys alone";
        let mhz = args.freq.unwrap_or(XDC_MHZ);
        let xdc =
            args.output.as_ref().unwrap_or(&report.logs).join(format!("{}.xdc", config.name()));
        write_file(&xdc, xdc_clock(mhz))?;
        rows.push(("constraint", format!("{}, for Vivado to check {mhz} MHz", xdc.display())));
        json["xdc"] = json!(xdc.to_string_lossy());
    }
    let verdict = args.freq.and_then(|mhz| Some((mhz, report.meets(mhz)?)));
    rows.extend(verdict.map(|(mhz, met)| timing_row(mhz, met)));
    rows.push(("logs", report.logs.display().to_string()));
    json["timing_met"] = json!(verdict.map(|(_, met)| met));
    let miss = verdict.filter(|(_, met)| !met).map(|(mhz, _)| miss(report.mhz(), mhz));
    Ok(Findings { title, rows, json, miss })
}

fn timing_row(mhz: f64, met: bool) -> Row {
    ("timing", format!("{} at {mhz} MHz", if met { "met" } else { "NOT met" }))
}

fn miss(reached: Option<f64>, wanted: f64) -> String {
    format!(
        "the clock reaches {:.1} MHz, not {wanted}\n  \
         try a smaller --width or --size, or more --lanes at a lower clock",
        reached.unwrap_or_default()
    )
}

/// A parser that lists the names in `--help`, in errors and in shell completions.
pub fn named<T>(all: &[T]) -> impl clap::builder::TypedValueParser<Value = T> + use<T>
where
    T: ToString + std::str::FromStr<Err = fhtgen_constraints::UnknownName>,
    T: Clone + Send + Sync + 'static,
{
    use clap::builder::{PossibleValuesParser, TypedValueParser};
    PossibleValuesParser::new(all.iter().map(T::to_string)).try_map(|name| name.parse())
}

pub fn seeds(text: &str) -> Result<NonZeroU32, &'static str> {
    let count = text.parse().ok().filter(|count: &NonZeroU32| count.get() <= 100);
    count.ok_or("expected a count from 1 to 100")
}

fn megahertz(text: &str) -> Result<f64, &'static str> {
    let mhz = text.parse().ok().filter(|mhz| (0.001..=10_000.0).contains(mhz));
    mhz.ok_or("expected a number of MHz from 0.001 to 10000, such as 125")
}
