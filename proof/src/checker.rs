//! ABC's model checkers, on the monitor's properties with every input free.

use crate::yosys::Workspace;
use fhtgen_model::Config;
use fhtgen_tools::{Tool, ToolError};
use std::time::Duration;

/// The clocks that induction may look back over, and those that `pdr` may.
const INDUCTION: usize = 4;
const LOOK_BACK: usize = 12;

/// What a bounded check may spend, so that its depth is the same on every computer.
const CONFLICTS: usize = 30_000;

/// Only backstops: the limits above end a run long before.
const PDR_SECONDS: u32 = 30;
const TIME_LIMIT: Duration = Duration::from_secs(1200);

/// The deepest bounded check that is tried.
const MAX_DEPTH: usize = 2000;

/// A bit of the monitor's output `broken`.
#[derive(Clone, Copy)]
pub enum Property {
    Timing,
    Hold,
    Framing,
}

#[derive(Clone, Copy)]
pub enum Answer {
    /// It holds for ever, as this engine showed.
    Holds(&'static str),
    /// It holds for this many clocks from power-up.
    HoldsFor(usize),
    /// It fails on this clock, counting from 1, in the circuit with its datapath cut.
    Fails(usize),
}

/// The monitored core as an and-inverter graph.
pub struct Checker<'a> {
    workspace: &'a Workspace,
    /// Whether adders are left in it, on which `pdr` would not end.
    has_sums: bool,
    /// The clocks that `pdr` may look back over.
    look_back: usize,
}

impl<'a> Checker<'a> {
    /// Cuts the datapath away: every word read from a memory, every product and every sum of
    /// samples may be anything, on each clock anew.
    pub fn new(workspace: &'a Workspace, config: &Config) -> Result<Self, ToolError> {
        // A margin holds because it is worked out again from the same metrics, so its sum stays.
        let has_sums = config.margin || config.soft;
        let kept = if has_sums { "o:m_axis_tdata %ci*:-$dff %ci2 %ci*:-$dff %d" } else { "" };
        // Only an x can become a free input, so each z is first made one.
        workspace.run(&format!(
            "read_rtlil monitor.il; setattr -mod -unset keep_hierarchy; flatten; \
             delete t:$scopeinfo; \
             select -set sums i:s_axis_tdata t:$memrd %u %co* t:$add t:$sub %u %i {kept}; \
             cutpoint @sums t:$mul t:$memrd; delete t:$memwr_v2 t:$meminit_v2; \
             delete -output o:* o:broken %d; opt_clean -purge; \
             setundef -undef; setundef -undriven -anyseq; \
             aigmap; techmap; setundef -undriven -anyseq; aigmap; opt_clean -purge; \
             write_aiger -zinit monitor.aig"
        ))?;
        // With a frame on every clock the control is only shift registers, which `pdr` finds easy.
        let timing = config.timing();
        let look_back = LOOK_BACK + if timing.interval == 1 { 3 * timing.latency } else { 0 };
        Ok(Self { workspace, has_sums, look_back })
    }

    /// Tries for a full proof, and falls back on a bounded one of at most `depth` clocks.
    pub fn prove(&self, property: Property, depth: usize) -> Result<Answer, ToolError> {
        // `ind` shows only the step; the bounded check is its base.
        if self
            .run(property, &format!("ind -F {INDUCTION} -C 10000"))?
            .contains("Networks are equivalent")
        {
            return Ok(match self.bounded(property, LOOK_BACK)? {
                Answer::HoldsFor(depth) if depth > INDUCTION => Answer::Holds("induction"),
                answer => answer,
            });
        }
        let pdr = format!("pdr -F {} -C 1000 -T {PDR_SECONDS}", self.look_back);
        let meets_sums = self.has_sums && !matches!(property, Property::Framing);
        if !meets_sums && self.run(property, &pdr)?.contains("Property proved") {
            return Ok(Answer::Holds("pdr"));
        }
        self.bounded(property, depth.min(MAX_DEPTH))
    }

    fn bounded(&self, property: Property, depth: usize) -> Result<Answer, ToolError> {
        let log = self.run(property, &format!("bmc2 -F {depth} -G {CONFLICTS}"))?;
        let number_after = |words: &str| {
            let mut rest = log.split_once(words)?.1.split(|c: char| !c.is_ascii_digit());
            rest.next()?.parse::<usize>().ok()
        };
        let failure = number_after("was asserted in frame ").map(|frame| Answer::Fails(frame + 1));
        let answer = failure.or(number_after("No output failed in ").map(Answer::HoldsFor));
        answer.ok_or_else(|| ToolError::broke("yosys-abc", format!("gave no answer: {log}")))
    }

    fn run(&self, property: Property, command: &str) -> Result<String, ToolError> {
        let script =
            format!("&r monitor.aig; &cone -O {}; &put; scleanup; {command}", property as u8);
        let job = Tool::YosysAbc.job()?.current_dir(self.workspace.path()).time_limit(TIME_LIMIT);
        job.args(["-s", "-q", &script]).run()
    }
}
