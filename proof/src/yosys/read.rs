//! The first reading of the core, which must be the one that every tool makes.

use super::json::{Design, Module};
use super::{TO_CELLS, Workspace};
use crate::Error;
use fhtgen_lint::{Flaw, FlawKind, Lint};
use fhtgen_model::{Config, Direction};
use fhtgen_tools::Scratch;

impl Workspace {
    /// Reads the core and checks its ports. Also gives the ports of each of its modules. The inner
    /// error has the places that tools may read differently.
    pub fn read(
        config: &Config,
        verilog: &str,
    ) -> Result<Result<(Self, Design), Vec<Flaw>>, Error> {
        let (workspace, lint) = (Self(Scratch::new()?), fhtgen_lint::lint(verilog));
        std::fs::write(workspace.path().join("core.v"), &lint.circuit)?;
        // SystemVerilog comes second, since its keywords are plain names in Verilog.
        let log = match workspace.elaborate(config, "") {
            Err(Error::Unreadable(_)) => workspace.elaborate(config, "-sv"),
            result => result,
        };
        let is_understood = lint.flaws.iter().all(|flaw| flaw.kind != FlawKind::Syntax);
        if matches!(log, Err(Error::Unreadable(_))) && is_understood && !lint.flaws.is_empty() {
            return Ok(Err(lint.flaws));
        }
        let (log, design) = (log?, workspace.design("ports.json")?);
        check_ports(config, design.modules.get(config.name()).unwrap_or(&Module::default()))?;

        let mut flaws = lint.flaws.clone();
        if flaws.is_empty() {
            let netlist = workspace.text("core.il")?;
            flaws.extend(unmatchable_items(&workspace.text("cases.il")?));
            flaws.extend(log.lines().filter_map(|warning| conflict(&lint, warning)));
            flaws.extend(netlist.lines().filter_map(|wire| cut_index(&lint, wire)));
            flaws.sort();
            flaws.dedup();
        }
        Ok(if flaws.is_empty() { Ok((workspace, design)) } else { Err(flaws) })
    }

    fn text(&self, file: &str) -> std::io::Result<String> {
        Ok(String::from_utf8_lossy(&std::fs::read(self.path().join(file))?).into())
    }

    /// Writes `cases.il`, `core.il` and `ports.json`, and gives Yosys's warnings.
    fn elaborate(&self, config: &Config, language: &str) -> Result<String, Error> {
        // Without their initial values, the registers power up as anything. Without their own
        // places, instances leave those of their cells alone. Without a buffer, a constant or a
        // plain wire does not count as a driver.
        let script = format!(
            "read_verilog {language} core.v; hierarchy -check -top {}; \
             proc_clean; proc_rmdead; dump -o cases.il p:*; {TO_CELLS}; \
             chformal -remove; setattr -unset init -unset keep -unset keep_hierarchy; \
             setattr -mod -unset keep_hierarchy -unset top; \
             setattr -unset src t:* t:$* %d t:$paramod* %u; write_rtlil core.il; \
             insbuf; check; blackbox *; write_json ports.json",
            config.name()
        );
        let finished = self.job(&script)?.try_run()?;
        let complaint = finished.log.lines().find(|line| line.contains("ERROR: "));
        if let Some(complaint) = complaint.filter(|line| is_about_the_core(line)) {
            return Err(Error::Unreadable(
                complaint.replace("ERROR: ", "").replace("core.v:", "line "),
            ));
        }
        Ok(finished.check()?)
    }
}

/// Reads the items that can be reached, such as `case 2'1z`. A true wildcard would be a `-`.
fn unmatchable_items(processes: &str) -> Vec<Flaw> {
    let (mut flaws, mut line, mut open) = (Vec::new(), 1, Vec::new());
    let is_unknown = |word: &str| {
        word.split_once('\'')
            .is_some_and(|(width, bits)| width.parse::<u32>().is_ok() && bits.contains(['x', 'z']))
    };
    for statement in processes.lines() {
        let mut words = statement.split_whitespace();
        match words.next() {
            Some("attribute") => {
                let place = statement.split_once("core.v:").and_then(|(_, at)| at.split_once('.'));
                line = place.and_then(|(line, _)| line.parse().ok()).unwrap_or(line);
            }
            Some("switch") => open.push(line),
            Some("end") => drop(open.pop()),
            Some("case") if words.any(is_unknown) => {
                flaws.push(Flaw::unmatchable_item(open.last().copied().unwrap_or(line)));
            }
            _ => {}
        }
    }
    flaws
}

/// Reads a warning such as `multiple conflicting drivers for stage.\lanes[0].sum [7]:`.
fn conflict(lint: &Lint, warning: &str) -> Option<Flaw> {
    let place = warning.split_once("multiple conflicting drivers for ")?.1;
    let (module, signal) = place.rsplit_once(".\\").unwrap_or(("", place));
    // A module with parameters is called `$paramod\name\...`.
    let module = module.split('\\').find(|part| !part.starts_with('$')).unwrap_or(module);
    lint.several_drivers(module, own_name(signal.split([' ', ':']).next()?))
}

/// Reads the wire that indexes an array of which Yosys has made plain registers, such as
/// `wire width 2 $mem2reg_rd$\taps$core.v:5$3_ADDR`.
fn cut_index(lint: &Lint, wire: &str) -> Option<Flaw> {
    let (declaration, name) = wire.strip_suffix("_ADDR")?.split_once(" $mem2reg_")?;
    let bits = declaration.trim().strip_prefix("wire")?.trim_start_matches(" width ");
    let array = name.split_once('\\')?.1.split_once("$core.v")?.0;
    lint.cut_index(own_name(array), bits.parse().unwrap_or(1))
}

/// A signal's name, without the blocks that it is in or the index of its word.
fn own_name(path: &str) -> &str {
    let name = path.rsplit('.').next().unwrap_or(path);
    name.split('[').next().unwrap_or(name)
}

/// Whether an error is the Verilog's fault. Any other means that Yosys itself broke.
fn is_about_the_core(complaint: &str) -> bool {
    // Yosys quotes a module, a signal or a process of the design as `name'.
    let broke = ["Assert", "No such command", "Command syntax error", "Unknown option"];
    let names_design = ["core.v:", "`", "\\"].iter().any(|mark| complaint.contains(mark));
    names_design && !broke.iter().any(|words| complaint.contains(words))
}

fn check_ports(config: &Config, module: &Module) -> Result<(), Error> {
    let interface = config.interface();
    let differs = |what| Err(Error::Ports { module: config.name().into(), what });
    for port in &interface.ports {
        let (name, width) = (port.name, port.width);
        let direction = if port.direction == Direction::Input { "input" } else { "output" };
        match module.ports.get(name) {
            None => return differs(format!("has no port {name}")),
            Some(found) if found.direction != direction => {
                return differs(format!(
                    "has {name} as an {}, not an {direction}",
                    found.direction
                ));
            }
            Some(found) if found.bits.len() != width => {
                return differs(format!("has {} bits in {name}, not {width}", found.bits.len()));
            }
            Some(_) => {}
        }
    }
    match module.ports.keys().find(|name| interface.port(name).is_none()) {
        Some(name) => differs(format!("has a port {name} that this core does not")),
        None => Ok(()),
    }
}
