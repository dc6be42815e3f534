//! `fhtgen gen`.

use crate::args::CoreArgs;
use crate::exit::Outcome;
use anyhow::{Context, Result, bail};
use fhtgen_hdl::export::{self, Extras, Timescale};
use fhtgen_model::{Config, Tune};
use std::io::{self, Write};
use std::path::PathBuf;

/// Write a core as NAME.v, with its manifest NAME.json
#[derive(clap::Args)]
#[command(after_help = "Example:\n  fhtgen gen fht --size 256 --width 12 --lanes 4 -o rtl")]
pub struct Args {
    /// The folder to write to; it is made if need be
    #[arg(short, long, value_name = "DIR", default_value = ".")]
    output: PathBuf,
    /// Add NAME_tb.v, a self-checking testbench that runs in any simulator
    #[arg(long)]
    testbench: bool,
    /// Add NAME_axi.v, the core with aclk, aresetn and the attributes for Vivado's block design
    #[arg(long)]
    wrapper: bool,
    /// Add NAME_pkg.vhd, a VHDL package with the core's component and its numbers
    #[arg(long)]
    vhdl: bool,
    /// Add NAME.h, with the core's numbers and, under --layout words, a C type for each beat
    #[arg(long)]
    c_header: bool,
    /// With --tune ecp5, add NAME_ecp5.v: the same module with its block RAMs instantiated, to
    /// synthesize in place of NAME.v
    #[arg(long)]
    primitives: bool,
    /// Add NAME.core, for FuseSoC
    #[arg(long)]
    fusesoc: bool,
    /// Write this `timescale directive in each Verilog file, as in 1ns/1ps
    #[arg(long, value_name = "UNIT/PRECISION")]
    timescale: Option<Timescale>,
    /// List the files as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    core: CoreArgs,
}

pub fn run(args: Args) -> Result<Outcome> {
    let config = args.core.config()?;
    let files = args.files(&config)?;

    // A header's command names no manifest, but may be about to replace one.
    let replaced = args.output.join(format!("{}.json", config.name()));
    let mut older = args.core.options.config.iter().chain([&replaced]);
    if let Some(change) = older.find_map(|path| fhtgen_sim::timing_change(&config, path)) {
        let _ = writeln!(io::stderr(), "warning: {change}\n  check any logic that counts on it");
    }
    std::fs::create_dir_all(&args.output)
        .with_context(|| format!("cannot make the folder {}", args.output.display()))?;
    fhtgen_tools::write_files(files.iter().map(|(path, text)| (path, text)))?;

    let paths: Vec<_> = files.iter().map(|(path, _)| path.display().to_string()).collect();
    if args.json {
        writeln!(
            io::stdout(),
            "{:#}",
            serde_json::json!({ "name": config.name(), "files": paths })
        )?;
    } else {
        writeln!(io::stdout(), "{}", paths.join("\n"))?;
    }
    Ok(Outcome::Done)
}

impl Args {
    /// The path and the text of each file that was asked for.
    fn files(&self, config: &Config) -> Result<Vec<(PathBuf, String)>> {
        let path = |ending: &str| self.output.join(format!("{}{ending}", config.name()));
        let verilog = |ending: &str, text: String| match &self.timescale {
            Some(timescale) => (path(ending), timescale.apply(&text)),
            None => (path(ending), text),
        };
        let mut files =
            vec![verilog(".v", fhtgen_hdl::verilog(config)), (path(".json"), config.manifest())];
        let primitives = if self.primitives { with_primitives(config)? } else { None };
        let has_primitives = primitives.is_some();
        files.extend(primitives.map(|text| verilog("_ecp5.v", text)));
        if self.testbench {
            let stimulus = fhtgen_sim::vectors(config).map(|vector| vector.inputs);
            files.push(verilog("_tb.v", export::testbench(config, stimulus)));
        }
        if self.wrapper {
            files.push(verilog("_axi.v", export::wrapper(config)));
        }
        if self.vhdl {
            files.push((path("_pkg.vhd"), export::vhdl(config, self.wrapper)?));
        }
        if self.c_header {
            files.push((path(".h"), export::c_header(config)));
        }
        if self.fusesoc {
            let mut extras = Extras::default();
            (extras.testbench, extras.wrapper, extras.vhdl, extras.primitives) =
                (self.testbench, self.wrapper, self.vhdl, has_primitives);
            files.push((path(".core"), export::fusesoc_with(config, extras)));
        }
        Ok(files)
    }
}

/// The text of `NAME_ecp5.v`, if the core needs one.
fn with_primitives(config: &Config) -> Result<Option<String>> {
    if config.tune != Tune::Ecp5 {
        bail!(
            "--primitives is for the ECP5's block RAM, and --tune {} leaves no clock for its \
             output register\n  try --tune ecp5, or leave out --primitives",
            config.tune
        );
    }
    let (text, name) = (fhtgen_hdl::ecp5_verilog(config), config.name());
    if text.is_none() {
        let note = format!("{name} has no block RAM, so it needs no {name}_ecp5.v: use {name}.v");
        let _ = writeln!(io::stderr(), "note: {note}");
    }
    Ok(text)
}
