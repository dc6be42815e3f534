//! Finds Verilog that a simulator and a synthesizer read differently.
//!
//! ```
//! let source = "module m(input a, b, output reg y);
//!                   always @(a) y = a & b;
//!               endmodule";
//! let flaw = &fhtgen_lint::lint(source).flaws[0];
//! assert!(flaw.to_string().starts_with("line 2: b is missing from the sensitivity list"));
//! ```
//!
//! Verilator's lint names few of these, and Yosys has chosen one reading before it shows anything.
//! So this reads the text itself: statements as a tree, and expressions only as tokens. Where it
//! cannot tell that two readings agree, it reports a flaw.
//!
//! It serves fhtgen's other crates, and may change with them.
#![doc(hidden)]

mod lexer;
mod parser;
mod preprocessor;
mod rules;
mod tree;

use std::collections::HashMap;
use std::fmt;

/// Something on which tools disagree.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Flaw {
    /// Where it is, counting from 1.
    pub line: u32,
    /// What kind of thing it is.
    pub kind: FlawKind,
    what: String,
}

/// The kinds of flaw that a caller treats apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum FlawKind {
    /// A signal certainly has more than one driver.
    Drivers,
    /// Tools may give it different meanings.
    Readings,
    /// It could not be parsed, so nothing was checked.
    Syntax,
}

impl Flaw {
    fn at(token: &lexer::Token, what: impl Into<String>) -> Self {
        Self { line: token.line, kind: FlawKind::Readings, what: what.into() }
    }

    /// The flaw of a `case` on this line, in one of whose items synthesis has found an x or a z.
    pub fn unmatchable_item(line: u32) -> Self {
        let what = "an item of this case has a ?, z or x that not every tool takes for a \
                    wildcard; use casez, with each ? in the item itself";
        Self { line, kind: FlawKind::Readings, what: what.into() }
    }

    fn syntax(token: &lexer::Token) -> Self {
        let what = format!("{} cannot be checked here; write it more plainly", token.text);
        Self { kind: FlawKind::Syntax, ..Self::at(token, what) }
    }
}

impl fmt::Display for Flaw {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}: {}", self.line, self.what)
    }
}

/// What [`lint`] made of a file.
#[derive(Default)]
#[non_exhaustive]
pub struct Lint {
    /// In the order of their lines.
    pub flaws: Vec<Flaw>,
    /// The file without what only prints, asserts or sets a power-up value. No line has moved.
    pub circuit: String,
    /// For each module and signal, the lines that drive it. A loop's counter has none.
    drivers: HashMap<(String, String), Vec<u32>>,
    /// Each array whose index is a signal, with the line, and the index's bits if they are plain.
    indices: Vec<(String, u32, Option<u32>)>,
}

impl Lint {
    /// The flaw of a signal on which synthesis has found several drivers, unless it counts loops.
    pub fn several_drivers(&self, module: &str, signal: &str) -> Option<Flaw> {
        let lines = self.drivers.get(&(module.into(), signal.into()));
        rules::several_drivers(signal, lines.cloned().unwrap_or(vec![1]))
    }

    /// The flaw of an array whose index synthesis cuts to this many bits, if one may have more.
    pub fn cut_index(&self, array: &str, bits: u32) -> Option<Flaw> {
        let mut own = self.indices.iter().filter(|index| index.0 == array);
        let &(_, line, _) = own.find(|index| index.2.is_none_or(|width| width > bits))?;
        let what = format!(
            "an index outside {array} is unknown to a simulator, and wraps in synthesis; index it \
             with a signal of {bits} bits"
        );
        Some(Flaw { line, kind: FlawKind::Readings, what })
    }
}

/// Checks one self-contained file of Verilog or SystemVerilog.
pub fn lint(source: &str) -> Lint {
    let mut lint = Lint { circuit: source.into(), ..Lint::default() };
    let tokens = preprocessor::run(&lexer::tokens(source), &mut lint.flaws);
    match parser::parse(&tokens) {
        Ok(file) => rules::check(&file, &mut lint),
        // Two branches of an `ifdef` need not make sense one after the other.
        Err(token) => lint.flaws.push(match token.region {
            0 => Flaw::syntax(token),
            _ => rules::hidden_flaw(token),
        }),
    }
    lint.flaws.sort();
    lint.flaws.dedup();
    lint
}
