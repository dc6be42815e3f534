//! `--latency` and `--interval`: the timing that an `--rtl` file keeps.

use super::core::CoreArgs;
use fhtgen_model::Config;
use fhtgen_sim::GivenTiming;
use std::io::{self, Write};

/// `--latency` and `--interval`.
#[derive(clap::Args, Clone, Debug)]
pub struct TimingArgs {
    /// Clocks from a frame's last beat in to its first beat out, in the --rtl file
    /// [default: as the --config manifest or the file's header says, or else as generated]
    #[arg(long, value_name = "CLOCKS", allow_negative_numbers = true, value_parser = clocks)]
    latency: Option<usize>,
    /// Clocks from one frame to the next, in the --rtl file [default: as for --latency]
    #[arg(long, value_name = "CLOCKS", allow_negative_numbers = true, value_parser = clocks)]
    interval: Option<usize>,
}

impl TimingArgs {
    /// All that the command line says of the timing.
    pub fn given<'a>(&self, core: &'a CoreArgs) -> GivenTiming<'a> {
        let manifest = core.options.config.as_deref();
        GivenTiming { latency: self.latency, interval: self.interval, manifest }
    }

    /// For a file that has failed, says if its header and the manifest disagree.
    pub fn note_conflict(&self, core: &CoreArgs, config: &Config, rtl: &str) {
        if let Some(conflict) = self.given(core).conflict(config, rtl) {
            let _ = writeln!(io::stderr(), "note: {conflict}");
        }
    }
}

fn clocks(text: &str) -> Result<usize, &'static str> {
    text.parse().map_err(|_| "expected a whole number of clocks")
}
