//! Co-simulates fhtgen's Verilog against its model.
//!
//! - [`Verification`] checks one core, clock by clock and frame by frame.
//! - [`regress`] does so for a whole suite.
//! - [`Rtl`] puts a user's frames through the Verilog.
//! - [`vectors`] gives a run to bake into a bench.
//! - [`backend`] drives Verilator and Icarus, and knows nothing of the cores.

pub mod backend;
mod coverage;
mod error;
pub mod regress;
mod rtl;
mod stimulus;
mod timing;
mod vectors;
mod verify;
mod wiring;

pub use coverage::{Coverage, Longest, Tally};
pub use error::Error;
pub use rtl::Rtl;
#[doc(hidden)]
pub use timing::{GivenTiming, timing_change};
pub use vectors::{Vector, vectors};
pub use verify::{Failure, Report, RoundingError, Subject, Verification};
